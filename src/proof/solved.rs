//! The uses of RSP in a proof as a reader sees them: the equations, and the two solutions.

use crate::budget::{Budget, Limits};
use crate::kernel::{Cited, UncheckedProof, Use, solved_equations};
use crate::term::{self, Definitions, Equation, Head, Name, OrderedSet, Term};
use crate::theory::{Principle, Theory};
use itertools::Itertools;

pub struct SolvedSystem {
    pub name: Name,
    /// Each with its two solutions, and the names of the lemmas which show that they are.
    pub equations: Vec<(Equation, [(Term, Name); 2])>,
}

impl UncheckedProof {
    fn uses_of_rsp(&self) -> impl Iterator<Item = &Use> {
        self.uses()
            .filter(|it| it.source == Cited::Principle(Principle::Rsp))
            .unique_by(|it| &it.premises)
    }

    /// The name of the equations that a use of RSP is about.
    pub fn system_name(&self, cited: &Use) -> Option<Name> {
        let at = (cited.source == Cited::Principle(Principle::Rsp))
            .then(|| self.uses_of_rsp().position(|it| it.premises == cited.premises))??;
        Some(Name::new(&format!("(E{})", at + 1)))
    }

    pub fn solved_systems(&self, theory: &Theory) -> Vec<SolvedSystem> {
        let uses = self.uses_of_rsp().collect_vec();
        let taken: OrderedSet<Name> = if uses.is_empty() {
            OrderedSet::default()
        } else {
            term::heads(self.terms()).into_iter().filter_map(Head::name).collect()
        };
        let letter = ["X", "Y", "Z", "U"].into_iter().find(|letter| {
            !taken.iter().any(|it| {
                it.as_str().strip_prefix(letter).is_some_and(|it| it.starts_with(char::is_numeric))
            })
        });
        let unknown = |at: usize| {
            Term::var(
                Name::new(&format!("{}{}", letter.unwrap_or("X"), at + 1))
                    .primed_until(|it| !taken.contains(&it)),
            )
        };
        let system = |cited: &Use| {
            let premises = self.premises_of(cited)?;
            let meter = &mut Budget::from(Limits::default()).uncounted().meter();
            let sides = solved_equations(
                theory.calculus().named(),
                theory.principles().guards,
                &premises,
                meter,
            )
            .ok()?;
            let equation = |(at, right): (usize, Term)| {
                let right =
                    right.with_variables(&|name| Some(unknown(Definitions::position(name)?)));
                (
                    Equation::new(unknown(at), right),
                    [2 * at, 2 * at + 1].map(|at| {
                        (premises[at].left.clone(), self.lemmas[cited.premises[at]].name)
                    }),
                )
            };
            Some(SolvedSystem {
                name: self.system_name(cited)?,
                equations: sides.into_iter().enumerate().map(equation).collect(),
            })
        };
        uses.into_iter().filter_map(system).collect()
    }
}
