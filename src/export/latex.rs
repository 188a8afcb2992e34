//! LaTeX for axioms and evidence. The blocks need `amsmath` and nothing else, under any engine:
//! a character that it might not know is written by its code.

use crate::kernel::Counterexample;
use crate::kernel::Countermodel;
use crate::kernel::{Argument, Calculation, Direction};
use crate::proof::Citation;
use crate::term::print::{Grouped, Notation, Spelling};
use crate::term::{Action, Equation, Head, Name, Operator, Sharing, Term};
use crate::theory::{Sort, Theory};
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

/// Terms up to this size are written out at every use.
const LARGEST_TREE: usize = 200;
/// A row is broken at a `+` once its source is longer than this.
const LONGEST_ROW: usize = 220;

const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathit{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];

/// Any text, for text mode.
fn escape(text: &str) -> String {
    let mut pieces: Vec<String> = Vec::new();
    for c in text.nfd() {
        let accent = ['\u{300}', '\u{301}', '\u{302}', '\u{303}', '\u{308}']
            .iter()
            .zip("`'^~\"".chars())
            .find(|(mark, _)| **mark == c);
        let piece = match (c, accent) {
            (_, Some((_, command))) => {
                format!("\\{command}{{{}}}", pieces.pop().unwrap_or_default())
            }
            _ if c.is_ascii_alphanumeric() || " .,:;()+-=/!?@*'".contains(c) => c.to_string(),
            ('_' | '#' | '%' | '&', _) => format!("\\{c}"),
            ('[' | ']', _) => format!("{{{c}}}"),
            ('α'..='ω', _) => format!("\\ensuremath{{\\{}}}", GREEK[c as usize - 'α' as usize]),
            _ if c.is_ascii_graphic() => format!("\\texttt{{\\char{}}}", u32::from(c)),
            _ => format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
        };
        pieces.push(piece);
    }
    pieces.concat()
}

struct Latex;

impl Notation for Latex {
    fn name(&self, name: Name) -> Spelling {
        let stem = name.as_str().trim_end_matches(|c: char| c.is_ascii_digit());
        let index = &name.as_str()[stem.len()..];
        let stem =
            if stem.len() == 1 { stem.to_owned() } else { format!("\\textit{{{}}}", escape(stem)) };
        if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }.into()
    }

    fn action(&self, action: Action) -> Spelling {
        match action {
            Action::Name(name) => self.name(name),
            Action::Co(name) => format!("\\overline{{{}}}", self.name(name)).into(),
            Action::Tau => "\\tau".into(),
            Action::Done => "\\surd".into(),
        }
    }

    fn operator(&self, operator: Operator) -> Spelling {
        match operator {
            Operator::Sum => "+".into(),
            Operator::Parallel => "\\parallel".into(),
            Operator::LeftMerge => "\\mathrel{\\lfloor\\mkern-5mu\\lfloor}".into(),
            Operator::CommMerge => "\\mid".into(),
            Operator::Infix(symbol) => {
                format!("\\mathrel{{\\text{{{}}}}}", escape(symbol.as_str())).into()
            }
            Operator::Sequence => "\\cdot ".into(),
            Operator::Empty => "\\mathbf{1}".into(),
            Operator::Deadlock => "\\delta".into(),
            named => format!("\\text{{{}}}", escape(named.symbol())).into(),
        }
    }

    fn nil(&self) -> &'static str {
        "\\mathbf{0}"
    }
}

fn align(rows: impl IntoIterator<Item = String>) -> String {
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.into_iter().format(" \\\\\n"))
}

fn wrapped(term: String) -> String {
    let (mut text, mut row) = (String::new(), 0);
    for (at, summand) in term.split(" + ").enumerate() {
        if at > 0 && row + summand.len() > LONGEST_ROW {
            (text, row) = (text + " \\\\\n&\\qquad {}", 0);
        }
        text += if at > 0 { " + " } else { "" };
        (text, row) = (text + summand, row + summand.len());
    }
    text
}

fn definitions(sharing: &Sharing) -> impl Iterator<Item = String> {
    sharing
        .definitions(&Latex)
        .map(|(name, text)| format!("& {} := {}", Latex.name(name), wrapped(text)))
}

fn citation(citation: &Citation) -> String {
    let arrow = match citation.direction {
        Some(Direction::LeftToRight) => " $\\rightarrow$",
        Some(Direction::RightToLeft) => " $\\leftarrow$",
        None => "",
    };
    escape(citation.name.as_str()) + arrow
}

/// The goal's calculation, after those of the `lemmas` at the given positions.
pub fn proof(theory: &Theory, argument: &Argument, lemmas: &[usize]) -> String {
    let titled = lemmas.iter().map(|at| {
        (Some(format!("Lemma {}", argument.lemmas[*at].name)), &argument.lemmas[*at].calculation)
    });
    let shown: Vec<(Option<String>, &Calculation)> = titled
        .chain([((!lemmas.is_empty()).then(|| "The goal".to_owned()), &argument.main)])
        .collect();
    let sharing = Sharing::of(
        &shown.iter().flat_map(|(_, calculation)| calculation.terms()).collect_vec(),
        LARGEST_TREE,
    );
    let spell = |term: &Term| wrapped(sharing.spell(term, &Latex));
    let mut rows: Vec<String> = definitions(&sharing).collect();
    for (title, calculation) in shown {
        rows.extend(title.map(|title| format!("& \\textbf{{{}.}}", escape(&title))));
        rows.push(format!("& {}", spell(&calculation.start)));
        for line in argument.lines(theory, calculation) {
            rows.push(format!(
                "{{}}\\approx{{}} & {} && \\text{{(by {})}}",
                spell(&line.to),
                line.by.iter().map(citation).format(", ")
            ));
        }
    }
    align(rows)
}

pub fn counterexample(counterexample: &Counterexample) -> String {
    let sharing = Sharing::of(
        &counterexample.valuation().iter().map(|(_, value)| value).collect_vec(),
        LARGEST_TREE,
    );
    let values = counterexample.valuation().iter().map(|(name, value)| {
        format!("& {} \\mapsto {}", Latex.name(name), wrapped(sharing.spell(value, &Latex)))
    });
    let formula = format!(
        "& \\texttt{{{}}} && \\text{{({})}}",
        escape(&counterexample.witness().spelled()),
        counterexample.witness().reading()
    );
    align(definitions(&sharing).chain(values).chain([formula]))
}

pub fn countermodel(model: &Countermodel) -> String {
    let size = model.algebra().size;
    let mut rows = Vec::new();
    for (head, table) in &model.algebra().tables {
        let symbol = match head {
            Head::Action(action) => Latex.action(*action) + ".",
            _ => head.operator().map(|operator| Latex.operator(operator)).unwrap_or_default(),
        };
        let lines = table.rows(size).map(|(args, values)| {
            format!("{} & {}", args.iter().format(","), values.iter().format(" & "))
        });
        let header = (0..table.values.len().min(size))
            .map(|element| if table.arity == 0 { String::new() } else { element.to_string() })
            .join(" & ");
        rows.push(format!(
            "& \\begin{{array}}{{c|{}}} {{{symbol}}} & {header} \\\\ \\hline {} \\end{{array}}",
            "c".repeat(size),
            lines.format(" \\\\ ")
        ));
    }
    let assignment = model
        .assignment()
        .iter()
        .map(|(name, element)| format!("{} \\mapsto {element},\\ ", Latex.name(*name)))
        .join("");
    rows.push(format!(
        "& {assignment}\\text{{the sides are {} and {}}}",
        model.values()[0],
        model.values()[1]
    ));
    align(rows)
}

/// The axioms as a table, with the goal below them.
pub fn axioms(theory: &Theory, goal: Option<&Equation>) -> String {
    let sides = theory
        .axioms
        .iter()
        .map(|axiom| &axiom.equation)
        .chain(goal)
        .flat_map(Equation::sides)
        .collect_vec();
    let sharing = Sharing::of(&sides, LARGEST_TREE);
    let row = |name: &str, equation: &Equation| {
        let notation: &dyn Notation =
            if equation.is_about_grouping() { &Grouped(&Latex) } else { &Latex };
        let [left, right] = equation.sides().map(|side| sharing.spell(side, notation));
        format!("&\\text{{{}}} & {left} &\\approx {right}", escape(name))
    };
    let axioms = theory.axioms.iter().map(|axiom| {
        let binders = axiom.over.binders.iter().map(|(name, sort)| {
            format!(
                "{} \\in \\mathcal{{A}}{}",
                Latex.name(*name),
                if *sort == Sort::Action { "_\\tau" } else { "" }
            )
        });
        let condition = axiom
            .over
            .spelled_condition()
            .map(|condition| format!("\\text{{if {}}}", escape(&condition)));
        let remark = binders.chain(condition).join(",\\ ");
        row(axiom.name.as_str(), &axiom.equation)
            + if remark.is_empty() { "" } else { " && " }
            + &remark
    });
    align(definitions(&sharing).chain(axioms).chain(goal.map(|goal| row("Goal", goal))))
}
