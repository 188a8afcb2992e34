//! The cases of an elimination as a paper lists them. Cases that differ only in their actions are one line.

use crate::kernel::{self, Cases, Claim, Elimination, Induction};
use crate::stack::deep;
use crate::term::{
    Action, ActionMap, Equation, Head, MapContents, Name, OrderedMap, Parameter, Term,
};
use crate::theory::Theory;
use itertools::Itertools;

/// The most choices of actions that one line lists.
const MOST_CHOICES: usize = 4;

pub struct Case {
    pub equation: String,
    /// What it is derived from.
    pub by: Vec<String>,
    /// Which actions it is for, where another line has the same left side.
    pub condition: Option<String>,
}

pub struct Section {
    pub title: String,
    pub cases: Vec<Case>,
}

fn settled(cases: &Cases, found: &mut Vec<(Equation, Vec<String>)>) {
    match cases {
        Cases::Split(_, parts) => parts.iter().for_each(|part| deep(|| settled(part, found))),
        Cases::Expanded(_) => {}
        Cases::Settled(argument, hypotheses) => {
            let is_hypothesis =
                |name: &Name| (1..=hypotheses.len()).map(kernel::hypothesis_name).contains(name);
            let axioms = argument
                .axioms()
                .into_iter()
                .filter(|it| !is_hypothesis(it))
                .sorted()
                .map(|it| it.to_string());
            let by = axioms.chain((!hypotheses.is_empty()).then(|| "induction".to_owned()));
            found.push((kernel::freed(&argument.goal()), by.collect()));
        }
    }
}

fn written_actions(equation: &Equation) -> Vec<Action> {
    equation
        .sides()
        .into_iter()
        .flat_map(Term::occurrences)
        .filter_map(|it| it.head().action())
        .collect()
}

/// The equation with these actions, in the order of its text, and its sets and renamings by name alone.
fn with_actions(equation: &Equation, actions: impl IntoIterator<Item = Action>) -> Equation {
    fn write(term: &Term, actions: &mut dyn Iterator<Item = Action>) -> Term {
        let head = match term.head() {
            Head::Action(own) => Head::Action(actions.next().unwrap_or(own)),
            head if let Some(map) =
                head.parameter().and_then(Parameter::map).filter(|it| it.is_generic()) =>
            {
                let MapContents { sort, name, pairing, .. } = map.contents();
                name.map_or(head, |name| {
                    head.with(Parameter::Map(ActionMap::generic(*sort, name, *pairing)))
                })
            }
            head => head,
        };
        Term::new(head, term.args().iter().map(|arg| deep(|| write(arg, actions))))
    }
    let mut actions = actions.into_iter();
    equation.map(|side| write(side, &mut actions))
}

/// One equation for a group, with a letter for each place where its members differ or have any
/// action, and the values of the letters.
fn merged(theory: &Theory, group: &[Equation]) -> (Equation, String) {
    let rows = group.iter().map(written_actions).collect_vec();
    let named = theory.symmetry([], &[]).named;
    let mut letters = OrderedMap::<Vec<Action>, Action>::default();
    let mut names = theory.binder_names().map(Action::Name);
    let actions = (0..rows[0].len()).map(|at| {
        let column = rows.iter().map(|row| row[at]).collect_vec();
        let is_constant = column.iter().all_equal() && named.contains(&column[0]);
        if is_constant {
            column[0]
        } else {
            *letters.entry(column).or_insert_with(|| names.next().unwrap_or(Action::Tau))
        }
    });
    let equation = with_actions(&group[0], actions.collect_vec());
    let choice = |(at, member): (usize, &Equation)| {
        let values = letters.iter().map(|(column, letter)| format!("{letter} = {}", column[at]));
        values
            .chain(
                member
                    .parameters()
                    .into_iter()
                    .filter_map(|it| it.map())
                    .flat_map(|it| it.knowledge()),
            )
            .join(", ")
    };
    let choices = group.iter().enumerate().map(choice).unique().collect_vec();
    let more = (choices.len() > MOST_CHOICES)
        .then(|| format!("and {} more", choices.len() - MOST_CHOICES));
    (equation, choices.into_iter().take(MOST_CHOICES).chain(more).join("; "))
}

fn section(theory: &Theory, Induction { claim, cases, .. }: &Induction) -> Option<Section> {
    let title = match (claim, cases) {
        (Claim::Holds(_), Cases::Settled(_, hypotheses)) if hypotheses.is_empty() => return None,
        (Claim::Holds(equation), _) => format!("{equation} holds for closed terms"),
        (Claim::Reduces(operator), _) => format!("`{operator}` is removed"),
    };
    if let Cases::Expanded(family) = cases {
        let equation = theory.axiom(*family)?.equation.to_string();
        let by = vec![family.to_string(), "induction".to_owned()];
        return Some(Section { title, cases: vec![Case { equation, by, condition: None }] });
    }
    let mut found = Vec::new();
    let mut groups = OrderedMap::<_, Vec<Equation>>::default();
    settled(cases, &mut found);
    for (equation, by) in found {
        let equation = theory.tidy(&equation);
        groups
            .entry((with_actions(&equation, std::iter::repeat(Action::Tau)), by))
            .or_default()
            .push(equation);
    }
    let case = |((shape, by), group): (&(Equation, Vec<String>), &Vec<Equation>)| {
        let (equation, choices) = merged(theory, group);
        let is_shared = groups.keys().filter(|(other, _)| other.left == shape.left).count() > 1;
        Case {
            equation: equation.to_string(),
            by: by.clone(),
            condition: (is_shared && !choices.is_empty()).then_some(choices),
        }
    };
    Some(Section { title, cases: groups.iter().map(case).collect() })
}

pub fn sections(theory: &Theory, elimination: &Elimination) -> Vec<Section> {
    elimination.parts().1.iter().filter_map(|induction| section(theory, induction)).collect()
}

impl Case {
    pub fn reason(&self) -> String {
        let by = if self.by.is_empty() {
            "it is basic".to_owned()
        } else {
            format!("by {}", self.by.iter().format(", "))
        };
        self.condition.as_ref().map_or(by.clone(), |condition| format!("{by}, for {condition}"))
    }
}
