//! Whether a schema follows from the axioms: proofs that cover all its cases, or a refutation of one
//! instance. The manual has the argument under `symmetry`.

use super::gate::Argument;
use super::proof::Proof;
use super::refutation::Refutation;
use super::rejection::{Fault, Rejection, require, require_of};
use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::{ActionMap, Equation, Head, Nameless, OrderedMap, Parameter, Term};
use crate::theory::{
    Features, Identity, Schema, Theory, are_among, complements, instances, tables,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Some cases, with the theory that assumes what their bindings need: entries of the table, and actions
/// that the equations do not have.
pub struct CaseGroup {
    pub theory: Arc<Theory>,
    pub goals: Vec<Equation>,
}

/// Equations that follow exactly if each instance of the schema does. Of a family without end they are
/// those of its first members.
pub struct SchemaCases {
    schema: Arc<Schema>,
    reading: Arc<Identity>,
    groups: Vec<CaseGroup>,
    is_whole: bool,
}

/// Every instance of the schema follows.
#[derive(Clone, Debug)]
pub struct Covered {
    pub(super) schema: Arc<Schema>,
    /// The theory that the instances are read under.
    pub(super) reading: Arc<Identity>,
    proofs: Vec<Proof>,
}

/// An instance of the schema does not follow, over an alphabet for which it is an instance.
#[derive(Clone, Debug)]
pub struct Uncovered(Refutation);

/// Whether `instance` is `case`, with one set or renaming for each generic one that agrees with it.
fn has_maps_of(case: &Term, instance: &Term, maps: &mut FxHashMap<ActionMap, ActionMap>) -> bool {
    let map = |head: Head| head.parameter().and_then(Parameter::map);
    let is_same_symbol = match (map(case.head()), map(instance.head())) {
        (Some(generic), Some(own)) if generic.is_generic() => {
            let mut entries = generic.contents().entries.iter();
            case.head().is_like(instance.head())
                && entries.all(|(action, image)| own.image(*action) == Ok(*image))
                && *maps.entry(generic).or_insert(own) == own
        }
        _ => case.head() == instance.head(),
    };
    let mut args = case.args().iter().zip(instance.args());
    is_same_symbol && deep(|| args.all(|(case, instance)| has_maps_of(case, instance, maps)))
}

/// Whether the equation is the case, with values for its generic sets, renamings and numbers.
pub(super) fn is_instance(case: &Equation, equation: &Equation) -> bool {
    if case == equation {
        return true;
    }
    let mut nameless = Nameless::default();
    let equation = nameless.equation(equation);
    let Some(case) = nameless.equation(case).with_numbers_of(&equation) else { return false };
    let mut maps = FxHashMap::default();
    let mut pairs = case.terms().into_iter().zip(equation.terms());
    case.has_signs_of(&equation) && pairs.all(|(case, own)| has_maps_of(case, own, &mut maps))
}

impl SchemaCases {
    /// The cases to derive in `theory` of a schema that is read under `owner`, which may be the same.
    pub fn of(
        theory: &Arc<Theory>,
        owner: &Theory,
        schema: &Arc<Schema>,
        meter: &mut Meter,
    ) -> Result<SchemaCases, Stop> {
        Argument::Symmetry.admit(Features::of_file(theory).with_claim(&schema.equation))?;
        let listed = schema.listed();
        let owner = if tables::needs_entries(owner, schema) { &**theory } else { owner };
        let cases = if tables::needs_entries(owner, schema) {
            tables::cases_by_table(owner, &listed, meter)?
        } else {
            let mut cases = match listed.over.is_empty() {
                true => instances::cases(owner, &listed, meter)?,
                false => owner.joint_symmetry(theory, &listed).instances(&listed, meter)?,
            };
            cases.extend(complements::cases_without(owner, &listed, meter)?);
            cases.into_iter().map(|case| (Vec::new(), case)).collect()
        };
        let mut groups = OrderedMap::<_, Vec<Equation>>::default();
        for (entries, (binding, goal)) in cases {
            let assumed =
                instances::assumed_by(&theory.knowing(&entries), &listed, &binding, &goal);
            groups.entry((entries, assumed)).or_default().push(goal);
        }
        let group = |((entries, assumed), goals): ((Vec<_>, Vec<_>), _)| {
            if entries.is_empty() && assumed.is_empty() {
                return CaseGroup { theory: theory.clone(), goals };
            }
            let own = theory.knowing(&entries).assuming([theory.assumed(), &assumed].concat());
            CaseGroup { theory: Arc::new(own), goals }
        };
        let groups = groups.into_iter().map(group).collect();
        let is_whole = !schema.over.is_endless() || theory.stating(schema).is_some();
        let reading = owner.identity().clone();
        Ok(SchemaCases { schema: schema.clone(), reading, groups, is_whole })
    }

    pub fn groups(&self) -> &[CaseGroup] {
        &self.groups
    }

    /// Accepts the proofs if each case has one, which holds for every alphabet that has its binding.
    pub fn covered_by(&self, proofs: Vec<Proof>) -> Result<Covered, Rejection> {
        if !self.is_whole {
            return Err(Stop::Members(self.schema.over.first_members()).into());
        }
        let mut nameless = Nameless::default();
        for CaseGroup { theory, goals } in &self.groups {
            let theory = theory.identity();
            let is_usable = |proof: &&Proof| {
                proof.theory().has_semantics_of(theory)
                    && proof.theory().assumed() == theory.assumed()
                    && proof.spare_actions().is_empty()
                    && are_among(proof.axioms(), theory.axioms())
            };
            let usable = proofs.iter().filter(is_usable);
            let proved: FxHashSet<_> =
                usable.map(|it| nameless.equation(&it.unchecked().goal())).collect();
            for goal in goals {
                require_of(goal, proved.contains(&nameless.equation(goal)), Fault::NotProved)?;
            }
        }
        Ok(Covered { schema: self.schema.clone(), reading: self.reading.clone(), proofs })
    }

    /// Accepts the refutation of an instance of a case, if its alphabet has all that the binding needs.
    pub fn refuted_by(&self, refutation: Refutation) -> Result<Uncovered, Rejection> {
        let has_it = |group: &&CaseGroup| {
            group.goals.iter().any(|it| is_instance(it, refutation.equation()))
        };
        let mut groups = self.groups.iter().filter(has_it).peekable();
        require_of(self.schema.name, groups.peek().is_some(), Fault::NoInstance)?;
        let is_own = |group: &CaseGroup| {
            let own = refutation.theory();
            let asked = group.theory.identity();
            own.is_case_of(asked)
                && own.assumed() == asked.assumed()
                && are_among(asked.axioms(), own.axioms())
        };
        require(groups.any(is_own), Fault::OtherTheory)?;
        Ok(Uncovered(refutation))
    }
}

impl Covered {
    pub fn proofs(&self) -> &[Proof] {
        &self.proofs
    }
}

impl Uncovered {
    pub fn refutation(&self) -> &Refutation {
        &self.0
    }
}
