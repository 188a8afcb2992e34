//! Hands a derivation to the kernel, in a form that needs no more actions than any alphabet has.

use super::derivation::Derivation;
use super::layout::lay_out;
use crate::budget::{Budget, Stop};
use crate::kernel::{Cited, Proof, Reason, Rejection, UncheckedProof};
use crate::term::{
    self, Action, Head, Instantiation, Name, Operator, Parameter, Renaming, Substitution, Term,
};
use crate::theory::{Theory, instances};

pub fn certify(theory: &Theory, derivation: Derivation, budget: &Budget) -> Result<Proof, Stop> {
    let goal = derivation.equation().clone();
    let check = |unchecked| Proof::check(theory, &goal, unchecked, &mut budget.meter());
    let laid_out = lay_out(theory, derivation, &mut budget.meter())?;
    let proof = check(with_variables_apart(theory, laid_out))
        .map_err(|rejection| rejection.or_defect("a proof failed its check"))?;
    let spare = proof.spare_actions();
    if spare.is_empty() {
        return Ok(proof);
    }
    // A lemma that needed some visible action brings its own, though the goal has one that will do.
    let symmetry = theory.symmetry([], &[]);
    let own = instances::least_alphabet(theory, goal.actions());
    let collapsed =
        own.into_iter().filter(|action| action.is_visible()).filter_map(|equivalent_term| {
            let names = spare.iter().filter_map(|action| action.name()).map(Action::Name);
            let renaming =
                names.flat_map(|name| symmetry.pair(name).zip(symmetry.pair(equivalent_term)));
            let renaming: Renaming = renaming.map(|(from, to)| (from.into(), to.into())).collect();
            check(renamed(proof.unchecked().clone(), &Substitution::default(), &renaming)).ok()
        });
    let found = collapsed.into_iter().find(|proof| proof.spare_actions().is_empty());
    found.ok_or_else(|| budget.poll().err().unwrap_or(Stop::SpareActions))
}

/// Renames each variable of a lemma that is spelled like one which the goal holds fixed.
fn with_variables_apart(theory: &Theory, unchecked: UncheckedProof) -> UncheckedProof {
    if unchecked.lemmas.is_empty() {
        return unchecked;
    }
    let claim = unchecked.claim();
    let own = term::heads(claim.terms());
    let constants = own.iter().filter(|head| matches!(head, Head::Op(Operator::Fixed(_))));
    let mut fixed: Vec<Name> = constants.filter_map(|head| head.name()).collect();
    fixed.retain(|name| !own.contains(&Head::Var(*name)));
    if fixed.is_empty() {
        return unchecked;
    }
    let heads = term::heads(unchecked.terms());
    let clashing = fixed.into_iter().filter(|name| heads.contains(&Head::Var(*name)));
    let is_unused = |name: &Name| heads.iter().all(|head| head.name() != Some(*name));
    let unused = theory.scope().variable_names().filter(is_unused);
    let variables = clashing.zip(unused.map(Term::var)).collect();
    renamed(unchecked, &variables, &[])
}

/// The proof with other variables, and other actions.
fn renamed(
    mut unchecked: UncheckedProof,
    variables: &Substitution,
    actions: &[(Parameter, Parameter)],
) -> UncheckedProof {
    let mut change = Instantiation::new(variables, actions);
    let lemmas = unchecked.lemmas.iter_mut().map(|lemma| &mut lemma.calculation);
    for calculation in lemmas.chain([&mut unchecked.main]) {
        calculation.start = change.term(&calculation.start);
        for step in &mut calculation.steps {
            step.to = change.term(&step.to);
            let Reason::Rewrite(uses) = &mut step.reason else { continue };
            for cited in uses {
                for (_, action) in cited.actions.iter_mut() {
                    *action = change.parameter(*action);
                }
                let is_lemma = matches!(cited.source, Cited::Lemma(_));
                let entry =
                    |(name, value): (Name, &Term)| match variables.get(name).and_then(Term::as_var)
                    {
                        Some(new) if is_lemma => (new, change.term(value)),
                        _ => (name, change.term(value)),
                    };
                cited.substitution = cited.substitution.iter().map(entry).collect();
            }
        }
    }
    unchecked
}

impl Rejection {
    /// For evidence that the tool made itself, where a fault is the `defect`.
    pub fn or_defect(self, defect: &'static str) -> Stop {
        match self {
            Rejection::Wrong(..) => Stop::Defect(defect),
            Rejection::Stopped(stop) => stop,
        }
    }
}
