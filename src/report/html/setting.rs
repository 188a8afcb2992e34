//! What a reader needs who has only the page: the meaning of each operator, and of each theorem that is named.

use super::math::math;
use super::{code, sentence, text};
use crate::report::manual;
use crate::term::{self, Effect, Operator};
use crate::theory::{SosRule, Theorem, Theory};
use itertools::Itertools;

/// A built-in operator over variables, and what it does.
fn meaning(operator: Operator) -> Option<(&'static str, &'static str)> {
    Some(match operator {
        Operator::Sum => ("x + y", "choice: it behaves as either side, and the first step decides"),
        Operator::Sequence => {
            ("x.y", "sequential composition: the right side starts once the left has terminated")
        }
        Operator::Parallel => {
            ("x || y", "parallel composition: a step of either side, or a communication of both")
        }
        Operator::LeftMerge => {
            ("x ||_ y", "left merge: parallel composition whose first step is one of the left side")
        }
        Operator::CommMerge => (
            "x | y",
            "communication merge: parallel composition whose first step is a communication",
        ),
        Operator::Deadlock => ("delta", "deadlock: it has no step, and does not terminate"),
        Operator::Empty => ("1", "the empty process: it terminates at once"),
        Operator::Map(Effect::Restrict, _) => {
            ("x \\ L", "restriction: the steps with an action of the set are removed")
        }
        Operator::Map(Effect::Block, _) => {
            ("block(H, x)", "encapsulation: the steps with an action of the set are removed")
        }
        Operator::Map(Effect::Hide, _) => {
            ("hide(I, x)", "hiding: each action of the set becomes the silent one")
        }
        Operator::Map(Effect::Rename, _) => {
            ("x[f]", "relabelling: each action is replaced by its image")
        }
        _ => return None,
    })
}

fn inference(rule: &SosRule) -> String {
    let [premises, conclusion] = rule.premises_and_conclusion().map(math);
    format!(
        "<div class=\"rule\"><b>{}</b><span class=\"inference\">{premises}{conclusion}</span>{}</div>\n",
        text(rule.name),
        math(rule.over.to_string().trim())
    )
}

pub fn operators(theory: &Theory) -> String {
    let signature = theory.signature();
    let steps = match theory.calculus().has_prefixes() {
        true => vec![
            ("0", "inaction: it has no step"),
            ("a.x", "prefix: it takes the action, and goes on as its body"),
        ],
        false => vec![("a", "an action: it takes that step, and terminates")],
    };
    let silent = ("tau", "the silent action");
    let complement = theory.communication().pairs().then_some((
        "'a",
        "a co-action: it communicates with its action, and the result is silent",
    ));
    let recursion = signature.has_recursion.then_some((
        "rec X. t",
        "recursion: the process that behaves as the body, with itself for the name",
    ));
    let meanings = steps
        .into_iter()
        .chain([silent])
        .chain(complement)
        .chain(signature.operators.iter().filter_map(|it| meaning(*it)))
        .chain(recursion);
    let rows = meanings
        .map(|(term, meaning)| format!("<tr><td>{}</td><td>{meaning}</td></tr>\n", math(term)));
    let rules = signature.all_rules().map(|it| inference(it)).join("");
    let stuck = signature
        .operators
        .iter()
        .filter(|it| it.is_declared() && signature.rules(**it).is_empty());
    let stuck =
        stuck.map(|it| format!("<p>{} has no rules, and so no steps.</p>\n", math(it))).join("");
    let declared = if signature.has_declared() {
        format!(
            "<p>The other operators have the steps that these rules give, and no more.</p>\n<div class=\"rules\">\n{rules}</div>\n{stuck}"
        )
    } else {
        String::new()
    };
    let processes = term::definitions(theory.axioms().iter().flat_map(|it| it.equation.terms()))
        .into_iter()
        .flat_map(|it| it.equations().collect_vec());
    let definitions = processes
        .map(|(process, body)| format!("<p>{}</p>\n", math(term::Equation::new(process, body))))
        .join("");
    format!(
        "<h2 id=\"operators\">Operators</h2>\n<table class=\"legend\">\n{}</table>\n{declared}{definitions}",
        rows.format("")
    )
}

pub fn theorems(used: impl IntoIterator<Item = Theorem>) -> String {
    let row = |it| {
        format!(
            "<tr id=\"theorem-{it}\"><th scope=\"row\">{it}</th><td>{}</td></tr>\n",
            sentence(manual::gist(it))
        )
    };
    let rows: String = used.into_iter().unique().map(row).collect();
    if rows.is_empty() {
        return rows;
    }
    format!(
        "<h2 id=\"theorems\">Theorems that the verdicts rest on</h2>\n<table class=\"legend\">\n{rows}</table>\n<p class=\"soft\">{} prints one with its proof.</p>\n",
        code("eqbase explain NAME")
    )
}
