//! LaTeX for axioms and evidence, as blocks that need `amsmath`. What may be too wide for a page
//! goes into a box of a share of the line, where TeX breaks it.

mod family;
mod spelling;

use super::Budget;
use crate::kernel::{Calculation, Cited, Counterexample, Countermodel, UncheckedProof};
use crate::proof::Citation;
use crate::term::print::{Grouped, PrintStyle};
use crate::term::{Equation, Head, MapSort, Operator, Sharing, Term};
use crate::theory::{Schema, Sort, Theory};
use family::FamilyLatex;
use itertools::Itertools;
use spelling::{Latex, escape, width};

/// The width of a line of `article`, in ems, at its largest type.
const LINE: f64 = 32.5;
/// The shares of the line for a term and for the reason beside it, and for what has a row alone.
const TERM: f64 = 0.64;
const REASON: f64 = 0.22;
const WHOLE: f64 = 0.8;
/// A table of more elements than this is set small.
const LARGEST_TABLE: usize = 12;
/// A block of more rows than this may break across pages.
const MOST_UNBROKEN: usize = 6;

/// For `=`, `<=` and `=>`.
const SIGNS: [&str; 3] = ["\\approx", "\\preceq", "\\Rightarrow"];

fn align(rows: impl IntoIterator<Item = String>) -> String {
    let rows = rows.into_iter().collect_vec();
    let is_short = rows.len() <= MOST_UNBROKEN && rows.iter().all(|row| !row.contains("\\parbox"));
    let between = if is_short { " \\\\\n" } else { " \\displaybreak[1]\\\\\n" };
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(between))
}

/// Text-mode material that keeps to a share of the line.
fn boxed(text: &str, share: f64) -> String {
    if width(text) <= share * LINE {
        format!("\\text{{{text}}}")
    } else {
        format!("\\parbox[t]{{{share}\\linewidth}}{{\\raggedright {text}\\strut}}")
    }
}

/// The same for mathematics, which may also break after a prefix or a comma.
fn fitted(math: &str, share: f64) -> String {
    if width(math) <= share * LINE {
        return math.to_owned();
    }
    let breakable = [".", ", ", ")"].iter().fold(math.replace("\\.{", "\u{1}"), |math, sign| {
        math.replace(sign, &format!("{sign}\\penalty5000{{}}"))
    });
    boxed(&format!("${}$", breakable.replace('\u{1}', "\\.{")), share)
}

fn definitions(sharing: &Sharing) -> impl Iterator<Item = String> {
    sharing.recursive_definitions(&Latex).chain(sharing.definitions(&Latex)).map(|(name, text)| {
        format!("& {}", fitted(&format!("{} := {text}", Latex.name(name)), TERM))
    })
}

fn citation(citation: &Citation) -> String {
    citation.spelled(|name| escape(name.as_str()), ["~$\\rightarrow$", "~$\\leftarrow$"])
}

/// The goal's calculation, after those of the `lemmas` at the given positions.
pub fn proof(theory: &Theory, unchecked: &UncheckedProof, lemmas: &[usize]) -> String {
    let titled = lemmas.iter().map(|at| {
        (Some(format!("Lemma {}", unchecked.lemmas[*at].name)), &unchecked.lemmas[*at].calculation)
    });
    let shown: Vec<(Option<String>, &Calculation)> = titled
        .chain([((!lemmas.is_empty()).then(|| "The goal".to_owned()), &unchecked.main)])
        .collect();
    let sharing = Sharing::of(
        &shown.iter().flat_map(|(_, calculation)| calculation.terms()).collect_vec(),
        Sharing::IN_A_PROOF,
    );
    let spell = |term: &Term| fitted(&sharing.spell(term, &Latex), TERM);
    let mut rows: Vec<String> = definitions(&sharing).collect();
    for (at, premise) in unchecked.premises.iter().enumerate() {
        let math = premise.written(SIGNS, |it| it.sides().map(|side| sharing.spell(side, &Latex)));
        let name = format!("({})", unchecked.name(Cited::Premise(at)));
        rows.push(format!("& {} && {}", fitted(&math, TERM), boxed(&name, REASON)));
    }
    for system in unchecked.solved_systems(theory) {
        rows.push(format!("& \\textbf{{Equations {}.}}", escape(system.name.as_str())));
        for (equation, solutions) in &system.equations {
            let math =
                equation.written(SIGNS, |it| it.sides().map(|side| sharing.spell(side, &Latex)));
            let by = format!(
                "(solved in {})",
                solutions.iter().map(|(_, lemma)| escape(lemma.as_str())).format(" and ")
            );
            rows.push(format!("& {} && {}", fitted(&math, TERM), boxed(&by, REASON)));
        }
    }
    for (title, calculation) in shown {
        rows.extend(title.map(|title| format!("& \\textbf{{{}.}}", escape(&title))));
        rows.push(format!("& {}", spell(&calculation.start)));
        for line in unchecked.lines(theory, calculation) {
            let by = format!("(by {})", line.by.iter().map(citation).format(", "));
            let sign = SIGNS[line.step.1.relation as usize];
            rows.push(format!("{{}}{sign}{{}} & {} && {}", spell(&line.to), boxed(&by, REASON)));
        }
    }
    align(rows)
}

pub fn counterexample(counterexample: &Counterexample) -> String {
    let sharing = Sharing::of(
        &counterexample.valuation().iter().map(|(_, value)| value).collect_vec(),
        Sharing::IN_A_PROOF,
    );
    let values = counterexample.valuation().iter().map(|(name, value)| {
        format!(
            "& {}",
            fitted(
                &format!("{} \\mapsto {}", Latex.name(name), sharing.spell(value, &Latex)),
                WHOLE
            )
        )
    });
    let spelled = counterexample.witness().spelled();
    let formula = spelled.split_inclusive(['>', ']']).map(escape).join("\\allowbreak{}");
    let rows =
        [format!("\\texttt{{{formula}}}"), format!("is {}", counterexample.witness().reading())];
    align(
        definitions(&sharing)
            .chain(values)
            .chain(rows.map(|it| format!("& {}", boxed(&it, WHOLE)))),
    )
}

pub fn countermodel(model: &Countermodel) -> String {
    let size = model.algebra().size;
    let mut rows = Vec::new();
    for (head, table) in &model.algebra().tables {
        let symbol = match head {
            Head::Action(action) => Latex.action(*action) + if table.arity == 1 { "." } else { "" },
            _ if head.parameter().is_some() || matches!(head, Head::Op(Operator::Recursive(_))) => {
                format!("\\text{{{}}}", escape(&head.title(1))).into()
            }
            _ => head.operator().map(|operator| Latex.operator(operator)).unwrap_or_default(),
        };
        let lines = table.rows(size).map(|(args, values)| {
            format!("{} & {}", args.iter().format(","), values.iter().format(" & "))
        });
        let header = (0..table.values.len().min(size))
            .map(|element| if table.arity == 0 { String::new() } else { element.to_string() })
            .join(" & ");
        let array = format!(
            "\\begin{{array}}{{c|{}}} {{{symbol}}} & {header} \\\\ \\hline {} \\end{{array}}",
            "c".repeat(size),
            lines.format(" \\\\ ")
        );
        rows.push(if size > LARGEST_TABLE {
            format!("& \\text{{\\fontsize{{5}}{{6}}\\selectfont\\arraycolsep=0.8pt ${array}$}}")
        } else {
            format!("& {array}")
        });
    }
    if model.algebra().order.is_some() {
        let pairs = model
            .algebra()
            .covering_pairs()
            .into_iter()
            .map(|[p, q]| format!("${p} \\prec {q}$"))
            .join(", ");
        let order =
            if pairs.is_empty() { "is equality".to_owned() } else { format!("has {pairs}") };
        rows.push(format!("& {}", boxed(&format!("the order {order}"), WHOLE)));
    }
    let assignment = model
        .assignment()
        .iter()
        .map(|(name, element)| format!("${} \\mapsto {element}$, ", Latex.name(*name)))
        .join("");
    let [left, right] = model.values();
    rows.push(format!(
        "& {}",
        boxed(&format!("{assignment}the sides are {left} and {right}"), WHOLE)
    ));
    align(rows)
}

/// What a schema ranges over, in text mode.
fn range(axiom: &Schema) -> String {
    let binders =
        axiom.over.declared().chunk_by(|first, second| first.1 == second.1).map(|group| {
            let names =
                group.iter().map(|(name, _)| FamilyLatex(&axiom.over).name(*name)).join(", ");
            let range = match group[0].1 {
                Sort::Action => "\\in \\mathcal{A}_\\tau",
                Sort::ActionOrDelta => "\\in \\mathcal{A}_\\tau \\cup \\{\\delta\\}",
                Sort::Visible => "\\in \\mathcal{A}",
                Sort::Nat => "\\geq 0",
                Sort::Map(MapSort::Set) => "\\subseteq \\mathcal{A}",
                Sort::Map(MapSort::Renaming) => "\\colon \\mathcal{A} \\to \\mathcal{A}",
            };
            format!("${names} {range}$")
        });
    let signs = [
        ("\\ not\\ in\\ ", "\\ $\\notin$\\ "),
        ("\\ in\\ ", "\\ $\\in$\\ "),
        ("!=", "$\\neq$"),
        ("==", "$=$"),
        ("\\texttt{\\char60}=", "$\\leq$"),
        ("\\texttt{\\char123}", "$\\{$"),
        ("\\texttt{\\char125}", "$\\}$"),
    ];
    let condition = axiom.over.spelled_condition().map(|it| {
        signs
            .iter()
            .fold(escape(&it).replace(' ', "\\ "), |text, (old, new)| text.replace(old, new))
            .replace("\\ ", " ")
    });
    binders.chain(condition.map(|it| format!("if {it}"))).join(", ")
}

/// The axioms as a table, with the goal below them.
pub fn axioms(theory: &Theory, goal: Option<&Equation>) -> String {
    let sides = theory
        .axioms()
        .iter()
        .map(|axiom| &axiom.equation)
        .chain(goal)
        .flat_map(Equation::terms)
        .filter(|side| {
            side.occurrences().take(Budget::SCHEMA_SIZE).all(|it| {
                !matches!(it.head(), Head::Op(Operator::IndexedSum(_) | Operator::Power(_)))
            })
        })
        .collect_vec();
    let sharing = Sharing::of(&sides, Sharing::IN_A_PROOF);
    let cells = |name: &str, equation: &Equation, style: &dyn PrintStyle, range: String| {
        let notation = if equation.is_about_grouping() { &Grouped(style) } else { style };
        let sides = |it: &Equation| it.sides().map(|side| sharing.spell(side, notation));
        let [left, right] = sides(equation);
        let sign = SIGNS[equation.relation as usize];
        let given = equation.premises().iter().map(|it| it.written(SIGNS, sides)).join(",\\ ");
        let left = if given.is_empty() { left } else { format!("{given} {} {left}", SIGNS[2]) };
        [escape(name), left, format!("{sign} {right}"), range]
    };
    let axioms = theory.axioms().iter().map(|it| {
        let family = FamilyLatex(&it.over);
        cells(
            it.name.as_str(),
            &it.equation,
            if it.is_family() { &family } else { &Latex },
            range(it),
        )
    });
    let table =
        axioms.chain(goal.map(|goal| cells("Goal", goal, &Latex, String::new()))).collect_vec();
    let [names, lefts, rights, _] =
        [0, 1, 2, 3].map(|column| table.iter().map(|row| width(&row[column])).fold(0.0, f64::max));
    let has_columns = names + lefts + rights < WHOLE * LINE;
    let room = if has_columns { (0.88 * LINE - names - lefts) / LINE } else { WHOLE };
    let words = |text: &str| boxed(text, (room * 100.0).floor() / 100.0 - 0.05);
    let label = |name: &str| boxed(name, (1.0 - WHOLE) * 0.7);
    let row = |[name, left, right, range]: &[String; 4]| {
        let name = label(name);
        let (start, rest) = if has_columns {
            (format!("& {name} & {left} &"), right.clone())
        } else {
            (format!("& {name} &&"), fitted(&format!("{left} {right}"), room))
        };
        match words(&format!("({range})")) {
            _ if range.is_empty() => format!("{start} {rest}"),
            beside if width(&rest) + width(range) + 2.0 < room * LINE => {
                format!("{start} {rest} \\quad {beside}")
            }
            below => format!("{start} {rest} \\\\*\n&&& \\quad {below}"),
        }
    };
    let (stated, asked) = table.split_at(theory.axioms().len());
    let principles = theory
        .principles()
        .iter()
        .map(|it| format!("& {} && {}", label(&it.to_string()), words(it.statement())));
    align(stated.iter().map(row).chain(principles).chain(asked.iter().map(row)))
        + &if definitions(&sharing).next().is_some() {
            align(definitions(&sharing))
        } else {
            String::new()
        }
}
