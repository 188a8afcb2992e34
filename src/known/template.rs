//! Laws with a summand for each action of an alphabet. `rules/small-alphabets.template` says how
//! they are written.

use crate::load;
use crate::term::{Action, Equation, Head, Name, Operator, OrderedMap, Term};
use crate::theory::{Schema, Theory};
use std::sync::Arc;

/// A test loads each bundled template, so none is skipped here.
pub fn axioms(text: &str) -> Vec<Arc<Schema>> {
    load::text("template", text).map(|theory| theory.axioms().to_vec()).unwrap_or_default()
}

struct TemplateWriter<'a> {
    theory: &'a Theory,
    actions: &'a [Action],
    /// Each variable of the template, with the action that it is for, and its new name.
    variables: OrderedMap<(Name, Option<Action>), Term>,
    /// The template's bound actions, each with a name that the theory's actions lack.
    bound: &'a [(Action, Action)],
}

impl TemplateWriter<'_> {
    /// `each` and `other` are the actions that the enclosing sums have reached.
    fn write(&mut self, term: &Term, each: Option<Action>, other: Option<Action>) -> Term {
        let calculus = self.theory.calculus();
        let actions = self.actions.iter().copied();
        let head = match (term.head(), term.head().name().map(Name::as_str)) {
            (Head::Op(_), Some("each")) => {
                return calculus.sum(actions.map(|it| self.write(&term.args()[0], Some(it), None)));
            }
            (Head::Op(_), Some("others")) => {
                return calculus.sum(
                    actions
                        .filter(|it| Some(*it) != each)
                        .map(|it| self.write(&term.args()[0], each, Some(it))),
                );
            }
            (Head::Var(name), _) => {
                let next =
                    self.theory.scope().variable_names().nth(self.variables.len()).unwrap_or(name);
                let key = (name, if name.as_str().ends_with('1') { each } else { None });
                return self.variables.entry(key).or_insert_with(|| Term::var(next)).clone();
            }
            (Head::Action(_), Some("a")) => self.actions.first().copied().map(Head::Action),
            (Head::Action(_), Some("b")) => each.map(Head::Action),
            (Head::Action(_), Some("c")) => other.map(Head::Action),
            (Head::Action(action), _) => {
                self.bound.iter().find(|(old, _)| *old == action).map(|(_, new)| Head::Action(*new))
            }
            _ => None,
        };
        let args: Vec<Term> = term.args().iter().map(|arg| self.write(arg, each, other)).collect();
        match term.head() {
            Head::SUM => calculus.sum(
                args.iter()
                    .flat_map(|it| it.operands(Operator::Sum))
                    .filter(|it| !it.is_nil())
                    .cloned(),
            ),
            own => Term::new(head.unwrap_or(own), args),
        }
    }
}

pub fn written_out(theory: &Theory, template: &Schema, actions: &[Action]) -> Schema {
    let mut over = template.over.clone();
    let mut bound = Vec::new();
    for (((name, _), (placeholder, _)), new) in
        over.binders.iter_mut().zip(&mut over.placeholders).zip(theory.binder_names())
    {
        bound.push((Action::Name(*name), Action::Name(new)));
        (*name, *placeholder) = (new, Action::Name(new).into());
    }
    let mut writer =
        TemplateWriter { theory, actions, variables: OrderedMap::default(), bound: &bound };
    let equation: Equation = template.equation.map(|side| writer.write(side, None, None));
    Schema::new(template.name, equation, over)
}
