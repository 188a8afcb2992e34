//! Names and symbols in LaTeX. They need `amsmath` and nothing else, under any engine: a character
//! for which that has no command is written by its code.

use crate::term::print::{PrintStyle, Spelling};
use crate::term::{Action, Effect, Name, Operator};
use unicode_normalization::UnicodeNormalization;

/// Each character with its command in math mode.
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi \
    οmathit{o} πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta ΘTheta ΛLambda ΞXi ΠPi \
    ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega Αmathrm{A} Βmathrm{B} Εmathrm{E} Ζmathrm{Z} Ηmathrm{H} Ιmathrm{I} Κmathrm{K} Μmathrm{M} \
    Νmathrm{N} Οmathrm{O} Ρmathrm{P} Τmathrm{T} Χmathrm{X} ⊕oplus ⊖ominus ⊗otimes ⊘oslash ⊙odot ×times ÷div ±pm ∓mp ·cdot ⋅cdot ∘circ \
    ◦circ •bullet ∙bullet ⋆star ★star ∗ast ⋄diamond ◇diamond ◊diamond △bigtriangleup ▵bigtriangleup ▽bigtriangledown ◁triangleleft \
    ⊲triangleleft ◃triangleleft ▷triangleright ⊳triangleright ▹triangleright ○bigcirc ◯bigcirc ⊓sqcap ⊔sqcup ∩cap ∪cup ⊎uplus ∧wedge ∨vee \
    ∖setminus ≀wr †dagger ‡ddagger ⨿amalg ⋈bowtie ∥| ‖| ∣vert ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ⟨langle ⟩rangle →rightarrow ←leftarrow \
    ↔leftrightarrow ↑uparrow ↓downarrow ↕updownarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⇑Uparrow ⇓Downarrow ↦mapsto ↗nearrow ↘searrow \
    ↙swarrow ↖nwarrow ↪hookrightarrow ↩hookleftarrow ⇀rightharpoonup ⇌rightleftharpoons ≪ll ≫gg ≤leq ≥geq ≺prec ≻succ ⪯preceq ⪰succeq \
    ⊂subset ⊃supset ⊆subseteq ⊇supseteq ⊑sqsubseteq ⊒sqsupseteq ∈in ∋ni ⊢vdash ⊣dashv ⊨models ⊥bot ⊤top ≡equiv ∼sim ≃simeq ≅cong ≈approx \
    ≍asymp ∝propto ⌣smile ⌢frown ∂partial ∇nabla ∞infty ∅emptyset ¬neg ∀forall ∃exists √surd ✓surd ℓell ℘wp ℵaleph ♯sharp ♭flat ♮natural \
    ♣clubsuit ♠spadesuit ♡heartsuit ♢diamondsuit ∑Sigma ∏Pi ∠angle ′prime …ldots \
    □mathord{\\rlap{$\\sqcap$}\\sqcup} ◻mathord{\\rlap{$\\sqcap$}\\sqcup} ⫴mathord{|\\!|\\!|} ⦀mathord{|\\!|\\!|}";
/// The same for letters, in text mode.
const LETTERS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi";
const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \u{30b}H \u{30c}v \u{327}c";

fn command(table: &'static str, c: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// Any text, for text mode.
pub fn escape(text: &str) -> String {
    let mut pieces: Vec<String> = Vec::new();
    for c in text.nfd() {
        let piece = match c {
            _ if c.is_ascii_alphanumeric() || " .,:;()+-=/!?@*'".contains(c) => c.to_string(),
            '_' | '#' | '%' | '&' => format!("\\{c}"),
            '[' | ']' => format!("{{{c}}}"),
            _ if c.is_ascii_graphic() => format!("\\texttt{{\\char{}}}", u32::from(c)),
            '\u{2b9}' => "\\ensuremath{'}".to_owned(),
            '₀'..='₉' => format!("\\ensuremath{{_{}}}", c as u32 - '₀' as u32),
            _ if let Some(accent) = command(ACCENTS, c) => {
                format!("\\{accent}{{{}}}", pieces.pop().unwrap_or_default())
            }
            _ if let Some(letter) = command(LETTERS, c) => format!("{{\\{letter}}}"),
            _ if let Some(symbol) = command(SYMBOLS, c) => format!("\\ensuremath{{\\{symbol}}}"),
            _ => format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
        };
        pieces.push(piece);
    }
    pieces.concat()
}

/// An upper estimate of how wide the source is set, in ems.
pub fn width(source: &str) -> f64 {
    const WRAPPERS: [&str; 7] =
        ["text", "textit", "textbf", "texttt", "ensuremath", "overline", "mathbf"];
    let plain = |text: &str| {
        text.chars()
            .map(|c| match c {
                '{' | '}' | '_' | '$' => 0.0,
                '.' | ',' | '(' | ')' | ' ' | '[' | ']' => 0.33,
                '+' | '=' | 'A'..='Z' | 'm' | 'w' => 0.85,
                _ => 0.53,
            })
            .sum::<f64>()
    };
    let mut parts = source.split('\\');
    let first = parts.next().map_or(0.0, plain);
    let commands = parts.map(|part| {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        match &part[..part.len() - rest.len()] {
            "mkern" | "allowbreak" => 0.0,
            "mathbin" | "lfloor" => 0.3 + plain(rest),
            name if WRAPPERS.contains(&name) => plain(rest),
            _ => 0.8 + plain(rest),
        }
    });
    first + commands.sum::<f64>()
}

pub struct Latex;

impl PrintStyle for Latex {
    fn name(&self, name: Name) -> Spelling {
        let stem = name.as_str().trim_end_matches(|c: char| c.is_ascii_digit());
        let index = &name.as_str()[stem.len()..];
        let stem = if stem.len() == 1 && stem != "_" {
            stem.to_owned()
        } else {
            format!("\\textit{{{}}}", escape(stem))
        };
        if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }.into()
    }

    fn action(&self, action: Action) -> Spelling {
        match action {
            Action::Joint(parties) => self.action(Action::Name(parties.name())),
            Action::Name(name) => match name.as_str().strip_prefix('\'') {
                Some(bound) => self.action(Action::Co(Name::new(bound))),
                None => self.name(name),
            },
            Action::Unpaired(_) => self.action(action.written()),
            Action::Co(name) => format!("\\overline{{{}}}", self.name(name)).into(),
            Action::Tau => "\\tau".into(),
            Action::Done => "\\surd".into(),
        }
    }

    fn operator(&self, operator: Operator) -> Spelling {
        match operator {
            Operator::Sum => "+".into(),
            Operator::Parallel => "\\mathbin{\\|}".into(),
            Operator::LeftMerge => "\\mathbin{\\lfloor\\mkern-5mu\\lfloor}".into(),
            Operator::CommMerge => "\\mathbin{|}".into(),
            Operator::Infix(symbol) => {
                let sign = match symbol.as_str() {
                    "|~|" => "⊓",
                    "[]" => "□",
                    other => other,
                };
                format!("\\mathbin{{\\text{{{}}}}}", escape(sign)).into()
            }
            Operator::Sequence => "\\cdot ".into(),
            Operator::Empty => "\\mathbf{1}".into(),
            Operator::Deadlock => "\\delta".into(),
            Operator::Map(Effect::Block, _) => "\\partial".into(),
            named => format!("\\text{{{}}}", escape(named.symbol())).into(),
        }
    }

    fn arrow(&self) -> &'static str {
        " \\mapsto "
    }

    fn nil(&self) -> &'static str {
        "\\mathbf{0}"
    }

    fn set_signs(&self) -> [&'static str; 3] {
        ["\\{", "\\}", "\\setminus"]
    }
}
