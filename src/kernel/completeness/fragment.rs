//! The closed terms that ground-completeness is about. A yes and a witness against it are held to the same
//! ones. The manual has them under `regular-terms`.

use crate::budget::Budget;
use crate::kernel::lts::TransitionSystem;
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::kernel::validity::StateSpace;
use crate::term::{self, Effect, Equation, Head, Operator, Term, Traversal};
use crate::theory::{Equivalence, Theory};

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fragment {
    /// The signature has no `rec`.
    All,
    /// The term has finitely many states, and so has the argument of each `hide`.
    FiniteState,
    /// The same, and only `hide` makes a silent cycle.
    GuardedFiniteState,
}

fn is_hiding(head: Head) -> bool {
    matches!(head, Head::Op(Operator::Map(Effect::Hide, _)))
}

/// The sides, and each closed argument of a `hide` in them or in their definitions.
fn parts(equation: &Equation) -> Vec<Term> {
    let defining = term::definitions(equation.sides()).into_iter().flat_map(|it| it.equations());
    let mut roots: Vec<Term> = defining.map(|(_, body)| body).collect();
    roots.extend(equation.sides().map(Term::clone));
    let hiding = term::subterms(&roots).into_iter().filter(|it| is_hiding(it.head()));
    let hidden = hiding.map(|it| it.args()[0].clone());
    equation.sides().map(Term::clone).into_iter().chain(hidden).collect()
}

impl Fragment {
    pub fn of(theory: &Theory) -> Fragment {
        match (theory.signature().has_recursion, theory.equivalence()) {
            (false, _) => Fragment::All,
            (true, Equivalence::RootedBranching) => Fragment::GuardedFiniteState,
            (true, _) => Fragment::FiniteState,
        }
    }

    /// Accepts an equation whose sides are in the fragment.
    pub fn check(theory: &Theory, equation: &Equation, budget: &Budget) -> Result<(), Rejection> {
        let fragment = Fragment::of(theory);
        require_of(equation, equation.is_closed(), Fault::OutsideFragment)?;
        if fragment == Fragment::All || !theory.has_loops_in(equation.sides()) {
            return Ok(());
        }
        let states = |term: &Term| {
            require_of(equation, term.is_closed(), Fault::OutsideFragment)?;
            let space = StateSpace::explore(theory, term, Budget::FRAGMENT_STATES, budget.meter())?;
            space.ok_or_else(|| Fault::OutsideFragment.about(equation))
        };
        let unhidden = |head, mut args: Vec<Term>| {
            if is_hiding(head) { args.remove(0) } else { Term::new(head, args) }
        };
        for part in parts(equation) {
            states(&part)?;
            if fragment == Fragment::GuardedFiniteState {
                let space = states(&Traversal::default().term(&part, &unhidden))?;
                let diverges = space.graph().states().any(|it| space.graph().diverges(it));
                require_of(equation, !diverges, Fault::OutsideFragment)?;
            }
        }
        Ok(())
    }
}
