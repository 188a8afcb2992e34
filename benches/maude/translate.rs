//! Terms in the syntax of the hand-tuned modules.

const QUIET: &str = "set show command off .\nset show stats off .\n";

/// A cycle of components under `acp`, as eqbase reads it and as a script for `acp.maude`.
pub fn acp_ring(size: usize) -> (String, String) {
    let parts = (0..size).map(|i| (i, (i + 1) % size));
    let ours: Vec<String> = parts.clone().map(|(i, next)| format!("r{i}.d{i}.s{next}")).collect();
    let theirs = parts.map(|(i, next)| format!("pre(rcv({i}), pre(own({i}), snd({next})))"));
    let theirs = theirs.reduce(|ring, part| format!("par({ring}, {part})")).unwrap_or_default();
    (
        ours.join(" || "),
        format!("{}\n{QUIET}red {theirs} == delta .\nquit\n", include_str!("acp.maude")),
    )
}

/// A Maude script that decides each line. A lone term is compared with `0`, which makes Maude
/// normalise it without printing it.
pub fn script(lines: &str) -> String {
    let command = |line: &str| {
        let (left, right) = line.split_once('=').unwrap_or((line, "0"));
        format!("red {} == {} .\n", Reader(left).sum(), Reader(right).sum())
    };
    let commands: String = lines.lines().map(command).collect();
    format!("{}\n{QUIET}{commands}quit\n", include_str!("ccs.maude"))
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn sum(&mut self) -> String {
        let mut summands = vec![self.merge()];
        while self.take("+") {
            summands.push(self.merge());
        }
        if summands.len() == 1 {
            summands.remove(0)
        } else {
            format!("_+_({})", summands.join(", "))
        }
    }

    fn merge(&mut self) -> String {
        let mut left = self.atom();
        while let Some((_, function)) = [("||_", "lm"), ("||", "par"), ("|", "cm")]
            .into_iter()
            .find(|(symbol, _)| self.take(symbol))
        {
            left = format!("{function}({left}, {})", self.atom());
        }
        left
    }

    fn atom(&mut self) -> String {
        if self.take("(") {
            let inner = self.sum();
            assert!(self.take(")"), "a parenthesis is not closed");
            return inner;
        }
        let kind = if self.take("'") { "co" } else { "n" };
        let text = self.0.trim_start();
        let (name, rest) =
            text.split_at(text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len()));
        self.0 = rest;
        let action = match name.as_bytes() {
            b"0" => return "nil".to_owned(),
            [b'u'..=b'z', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => {
                return format!("hd(v('{name}), nil)");
            }
            b"tau" => "tau".to_owned(),
            _ => format!("{kind}('{name})"),
        };
        format!("pre({action}, {})", if self.take(".") { self.atom() } else { "nil".to_owned() })
    }
}
