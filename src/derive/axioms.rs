//! What the semantic back-end alone says of axioms.

use super::Workbench;
use super::workbench::{SchemaValidity, Validities};
use crate::budget::{Budget, Stop};
use crate::kernel::{Sound, check_principle, is_congruence};
use crate::semantics::{Semantics, Validity};
use crate::term::{Equation, Name, Relation};
use crate::theory::{Equivalence, Principle, Schema, complements};
use crate::trial;
use crate::verdict::{Evidence, Want};
use std::sync::{Arc, PoisonError};

/// The checked validity of an axiom, of an axiom in a context, or of a principle.
pub struct Judgement {
    pub name: Name,
    pub validity: Validity<()>,
    /// The instance that is not valid, or is not settled.
    pub instance: Option<Equation>,
}

impl Judgement {
    /// For what the kernel has accepted.
    pub fn valid(name: Name) -> Judgement {
        Judgement { name, validity: Validity::Valid(Evidence::Checked(())), instance: None }
    }

    fn unknown(name: Name, stop: Stop, instance: Option<Equation>) -> Judgement {
        Judgement { name, validity: Validity::Unknown(stop), instance }
    }

    /// The judgement on a case that is not proved valid.
    pub fn against(name: Name, case: &Equation, validity: &Validity) -> Judgement {
        match validity.counterexample() {
            Some(why) => Judgement {
                name,
                validity: Validity::Invalid(Evidence::Checked(why.clone())),
                instance: Some(why.equation().clone()),
            },
            None => Judgement::unknown(
                name,
                validity.stop().unwrap_or(Stop::Tested(0)),
                Some(case.clone()),
            ),
        }
    }
}

fn schema_validity(
    bench: &Workbench,
    equivalence: Equivalence,
    schema: &Arc<Schema>,
) -> SchemaValidity {
    let Validities { theory, known } = &*bench.validities;
    let known = || known.lock().unwrap_or_else(PoisonError::into_inner);
    let key = (equivalence, Arc::as_ptr(schema).addr());
    if let Some((_, validity)) = known().get(&key) {
        return validity.clone();
    }
    let semantics = Semantics::new(theory, &bench.budget).under(equivalence);
    let validity = semantics.valid_schema(schema).map(|valid| valid.map(Arc::new));
    known().insert(key, (schema.clone(), validity.clone()));
    validity
}

pub fn is_proved_valid(bench: &Workbench, equivalence: Equivalence, schema: &Schema) -> bool {
    let validity = bench.semantics().under(equivalence).valid_schema(&Arc::new(schema.clone()));
    matches!(validity, Ok(Some(_)))
}

/// The soundness of the axioms, if they are proved valid for an equivalence that is a congruence.
pub fn sound_for(
    bench: &Workbench,
    equivalence: Equivalence,
    axioms: &[Arc<Schema>],
) -> Option<Arc<Sound>> {
    let theory = &*bench.theory;
    if !is_congruence(theory, (equivalence, Relation::Equal))
        || theory.principles().iter().any(|it| check_principle(theory, it, equivalence).is_err())
    {
        return None;
    }
    let valid =
        axioms.iter().map(|axiom| schema_validity(bench, equivalence, axiom).ok().flatten());
    let valid = valid.collect::<Option<Vec<_>>>()?;
    Sound::check(&bench.theory, equivalence, &valid).ok().map(Arc::new)
}

/// The soundness of the axioms for an equivalence or for a finer one.
pub fn sound_within(
    bench: &Workbench,
    equivalence: Equivalence,
    axioms: &[Arc<Schema>],
) -> Option<Arc<Sound>> {
    equivalence
        .and_finer(bench.theory.behaviour())
        .find_map(|finer| sound_for(bench, finer, axioms))
}

/// The soundness of the file's own axioms, as far as the semantics alone proves it.
pub fn proved_sound(bench: &Workbench) -> Option<&Arc<Sound>> {
    let theory = &bench.theory;
    bench
        .cache
        .sound
        .get_or_init(|| sound_within(bench, theory.equivalence(), theory.axioms()))
        .as_ref()
}

fn judge_for_all_tables(bench: &Workbench, axiom: &Arc<Schema>) -> Judgement {
    let stop = match schema_validity(bench, bench.theory.equivalence(), axiom) {
        Ok(Some(_)) => return Judgement::valid(axiom.name),
        Ok(None) => Stop::Tables,
        Err(stop) => stop,
    };
    let mut judgements = trial::sample_tables(&bench.theory, axiom.constants())
        .map(|theory| judge(&bench.on(theory), axiom));
    let refuted = judgements.find(|it| it.validity.counterexample().is_some());
    refuted.unwrap_or_else(|| {
        Judgement::unknown(axiom.name, bench.budget.poll().err().unwrap_or(stop), None)
    })
}

/// The validity of every case of an axiom.
pub fn judge(bench: &Workbench, axiom: &Arc<Schema>) -> Judgement {
    let name = axiom.name;
    if bench.theory.communication().is_any() {
        return judge_for_all_tables(bench, axiom);
    }
    let semantics = bench.semantics();
    let meter = &mut bench.budget.meter();
    let cases = match complements::refuting_cases(&bench.theory, axiom, meter) {
        Ok(cases) => cases,
        Err(stop) => return Judgement::unknown(name, stop, None),
    };
    let stop = match schema_validity(bench, bench.theory.equivalence(), axiom) {
        Ok(Some(_)) => {
            let stride = cases.len().div_ceil(Budget::SPOT_CHECKED_CASES).max(1);
            for (_, case) in cases.into_iter().step_by(stride) {
                if let Err(defect) = semantics.spot_check(&case) {
                    return Judgement::unknown(name, defect, Some(case));
                }
            }
            return Judgement::valid(name);
        }
        Ok(None) => Stop::Tested(0),
        Err(Stop::EndlessFamily) => Stop::Members(axiom.over.first_members()),
        Err(stop) => stop,
    };
    let mut judgement = Judgement::unknown(name, stop, None);
    for (_, case) in cases {
        if let Some(objection) = semantics.objection(&case, Want::Evidence) {
            judgement = Judgement::against(name, &case, &objection);
            if judgement.validity.is_checked() {
                break;
            }
        }
    }
    judgement
}

pub fn judge_principle(bench: &Workbench, principle: Principle) -> Judgement {
    let theory = &*bench.theory;
    if check_principle(theory, principle, theory.equivalence()).is_ok() {
        return Judgement::valid(principle.name());
    }
    let against = |sample: Equation| {
        Judgement::against(
            principle.name(),
            &sample,
            &bench.semantics().validity(&sample, Want::Evidence),
        )
    };
    let refuted = principle.sample(theory).map(against).filter(|it| it.validity.is_checked());
    refuted.unwrap_or_else(|| Judgement::unknown(principle.name(), Stop::Principle, None))
}
