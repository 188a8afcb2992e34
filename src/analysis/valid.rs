//! What the semantic back-end alone says of axioms.

use super::workbench::Workbench;
use crate::kernel::is_congruence;
use crate::semantics::Validity;
use crate::term::{Equation, Name};
use crate::theory::{Equivalence, Schema};
use crate::verdict::{Verdict, Want};
use std::sync::Arc;

/// The validity of an axiom, or of an axiom in a context.
pub struct Judgement {
    pub name: Name,
    pub validity: Validity,
    /// The instance that is not valid, or is not settled.
    pub instance: Option<Equation>,
}

pub fn is_proved_valid(bench: &Workbench, equivalence: Equivalence, schema: &Schema) -> bool {
    let semantics = bench.semantics().under(equivalence);
    let cases = bench.theory.cases(schema, &mut bench.budget.meter());
    cases.is_ok_and(|cases| {
        cases.iter().all(|(_, case)| semantics.symbolic(case) == Ok(Verdict::Yes))
    })
}

/// Whether the axioms are proved valid for an equivalence that is known to be a congruence.
pub fn are_sound_for(bench: &Workbench, equivalence: Equivalence, axioms: &[Arc<Schema>]) -> bool {
    is_congruence(&bench.theory, equivalence)
        && axioms.iter().all(|axiom| is_proved_valid(bench, equivalence, axiom))
}

/// Whether all that follows from the axioms is proved valid. A finer congruence will do.
pub fn are_sound(bench: &Workbench, axioms: &[Arc<Schema>]) -> bool {
    bench.theory.equivalence.and_finer().any(|finer| are_sound_for(bench, finer, axioms))
}

pub fn is_proved_sound(bench: &Workbench) -> bool {
    *bench.cache.is_sound.get_or_init(|| are_sound(bench, &bench.theory.axioms))
}

/// The validity of every case of an axiom.
pub fn judge(bench: &Workbench, axiom: &Schema, want: Want) -> Judgement {
    let mut judgement = Judgement { name: axiom.name, validity: Validity::Valid, instance: None };
    let cases = match bench.theory.cases(axiom, &mut bench.budget.meter()) {
        Ok(cases) => cases,
        Err(stop) => return Judgement { validity: Validity::Unknown(stop), ..judgement },
    };
    for (_, case) in cases {
        match bench.semantics().validity(&case, want) {
            Validity::Valid => {}
            validity @ Validity::Invalid(_) => {
                let instance = validity.counterexample().map_or(case, |it| it.equation().clone());
                return Judgement { validity, instance: Some(instance), ..judgement };
            }
            validity => judgement = Judgement { validity, instance: Some(case), ..judgement },
        }
    }
    judgement
}
