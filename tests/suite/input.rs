//! Input as people type and save it.

use crate::support::{Scratch, assert_snapshot, files, read};
use eqbase::RuleSet;

const CLEAN: &str =
    "include \"ccs\"  # Ingólfsdóttir\nlet P = 'a.tau\t||_ (x | b)\nnormalize P || é\n";

fn result(contents: impl AsRef<[u8]>) -> String {
    let scratch = Scratch::new();
    scratch.write("my.rules", contents);
    let answer = scratch.run(&["normalize", "-r", "my.rules", "P || é"]);
    assert_eq!(answer.code, 0, "{answer:?}");
    answer.stdout
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let marked = format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n"));
    let variants: [Vec<u8>; 7] = [
        marked.clone().into(),
        CLEAN.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        CLEAN.replace(' ', "\u{A0}").chars().map(|c| c as u8).collect(),
    ];
    variants.iter().for_each(|bytes| assert_eq!(result(bytes), result(CLEAN)));
}

#[test]
fn symbols_from_a_pdf_change_nothing() {
    let spellings = [
        ("\"ccs\"", "“ccs”"),
        ("'a", "ā"),
        ("'a", "a\u{304}"),
        ("'a", "a\u{305}"),
        ("'a", "’a"),
        ("'a", "¯a"),
        ("tau", "τ.nil"),
        ("tau", "𝜏.𝟎"),
        ("||_", "|_"),
        ("||_", "⌊⌊"),
        ("||_", "╙"),
        ("x | b", "𝑥 ∣ b"),
        ("P || é", "P ∥ e\u{301}"),
        ("P || é", "P\u{200B}‖\u{2009}é"),
        ("P =", "P ≈"),
    ];
    for (plain, pasted) in spellings {
        assert_eq!(result(CLEAN.replace(plain, pasted)), result(CLEAN), "{pasted}");
    }
}

#[test]
fn one_run_reports_every_error_with_its_place_and_a_hint() {
    let mistakes = [
        "include \"ccs\"",
        "axoim Q: x = x",
        "axiom R: x + 0 => x",
        "axiom S: a.x = x",
        "axiom L2: x = x",
        "drop L44",
        "let P = a.P",
        "normalize (a || b) \\ {a}",
        "normalize x.y",
        "normalize a;b",
        "normalize ?x + y",
        "normalize a || b | c",
        "normalize rec X. a.X",
        "expect derivible: x = x",
        "equivalence trase",
        "axiom T: (x + y = y",
        "lemma U: x = y for a: visble",
    ];
    assert_snapshot(
        "errors",
        &Scratch::with_rules(&mistakes.join("\n")).run(&["check", "my.rules"]).transcript(),
    );
}

#[test]
fn bad_settings_and_includes_show_their_places() {
    let scratch = Scratch::new();
    scratch.write("other.rules", "include \"my.rules\"");
    let files = [
        "include \"other.rules\"",
        "include \"interleavng\"",
        "include \"ccs\"\ninclude \"interleaving\"",
        "communication { a | b -> c, c | d -> e }",
        "communication { a | b -> c, b | a -> d }",
        "include \"bccsp\"\nactions a\nnormalize a || b\nnormalize b",
        "include \"ccs\"\nactions a without tau",
    ];
    let report = |text: &str| {
        scratch.write("my.rules", text);
        scratch.run(&["sound", "my.rules"]).transcript()
    };
    assert_snapshot("bad_settings", &files.map(report).join("\n\n"));
}

#[test]
fn a_bad_line_does_not_stop_a_batch() {
    let answer = Scratch::new().shell(
        "printf '# a comment\\nx = x\\n\\nx + = y\\na = b\\n' | eqbase prove --json --file -",
    );
    let lines = answer.lines();
    assert!(
        answer.code == 2
            && lines.len() == 3
            && lines[0]["valid"] == "yes"
            && lines[2]["valid"] == "no",
        "{answer:?}"
    );
    assert!(lines[1]["error"].as_str().unwrap().starts_with("<stdin>:4:5: expected a term"));
}

#[test]
fn mutated_rule_files_never_panic() {
    const PIECES: [&str; 24] = [
        "(",
        ")",
        ".",
        "'",
        "+",
        "||",
        "|",
        "||_",
        "=",
        ",",
        ":",
        "{",
        "}",
        "\"",
        "-",
        "->",
        "=>",
        "0",
        "x",
        "tau",
        "é",
        "\n",
        " for m: action ",
        " comm(a, b) ",
    ];
    let mut random = fastrand::Rng::with_seed(15);
    let mut loaded = 0;
    let mut refused = 0;
    for path in files("rules", "rules") {
        let text: String = read(path)
            .lines()
            .filter(|line| !line.starts_with('#'))
            .map(|line| format!("{line}\n"))
            .collect();
        for _ in 0..60 {
            let mut words: Vec<&str> = text.split_inclusive([' ', '.', '(', ')', '\n']).collect();
            for _ in 0..random.usize(1..3) {
                let at = random.usize(..words.len());
                let other = random.usize(..words.len());
                words[at] = [PIECES[other % PIECES.len()], words[other], words[other], ""]
                    [random.usize(..4)];
            }
            match RuleSet::parse(&words.concat()) {
                Err(error) => refused += usize::from(error.to_string().starts_with("error")),
                Ok(rules) => {
                    let rules = rules.with_limits(
                        eqbase::Limits::default().with_effort(1).with_max_steps(20_000),
                    );
                    let answers = (
                        rules.normalize("a.x + (b + 0)").is_ok(),
                        rules.prove("a.(x + x) = a.x + a").is_ok(),
                        rules.sound(),
                    );
                    loaded += usize::from(answers.0 == answers.1);
                }
            }
        }
    }
    assert!(loaded > 50 && refused > 500, "{loaded} loaded, {refused} refused");
}

#[test]
fn no_escape_sequence_of_a_user_reaches_the_terminal() {
    const ESCAPES: &str = "\x1b]0;title\x07\x1b[41m\x1b[2J\u{9b}2J";
    let scratch = Scratch::new();
    let name = format!("{ESCAPES}.rules");
    scratch.write(&name, "include \"bccsp\" expect unsound");
    scratch.write(&format!("gone{name}.snap"), "");
    scratch.write("bad.rules", format!("axiom A: x = {ESCAPES}\ninclude \"{ESCAPES}\""));
    scratch.write("lines", format!("a = a # {ESCAPES}\na = {ESCAPES}\n"));
    let commands: [&[&str]; 8] = [
        &["check", &name],
        &["compare", &name, "bccsp"],
        &["test", "."],
        &["check", "bad.rules"],
        &["check", "bad.rules", "--json"],
        &["valid", "--file", "lines"],
        &["valid", "--file", ESCAPES],
        &["valid", "-e", ESCAPES, "a = a"],
    ];
    for command in commands {
        let answer = scratch.run(&[&["--color", "always"], command].concat());
        let shown = answer.stdout + &answer.stderr;
        let obeyed = ["\x1b]", "\x07", "\x1b[41m", "\x1b[2J", "\u{9b}"];
        assert!(
            shown.contains("title") && !obeyed.iter().any(|it| shown.contains(it)),
            "{shown:?}"
        );
    }
}
