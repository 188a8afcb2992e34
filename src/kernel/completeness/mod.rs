//! The checkers of completeness. Each works out by itself what a theorem of the manual needs, and
//! accepts evidence that has a proof of all that. A conclusion adds that the axioms are sound.

pub mod conclusion;
pub mod expansion;
pub mod fragment;
pub mod induction;
pub mod loops;
pub mod pattern;
pub mod size_change;
mod subject;

use super::gate::{Argument, admit_all};
use super::proof::Proof;
use super::proof::unchecked::UncheckedProof;
use super::rejection::{Fault, Rejection, require, require_of};
use super::validity::Valid;
use crate::budget::{Meter, Stop};
use crate::known;
use crate::known::KnownSet;
use crate::term::{self, Action, Equation, Head, Name, Operator, OrderedSet, Term};
use crate::theory::{Equivalence, Features, Schema, Theory, instances, well_formed};
use induction::{Cases, Claim, Induction};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use subject::Subject;

/// The cases of those schemata that no axiom states.
pub fn obligations(
    theory: &Theory,
    schemata: &[Arc<Schema>],
    meter: &mut Meter,
) -> Result<Vec<Equation>, Stop> {
    let unstated = schemata.iter().filter(|schema| theory.stating(schema).is_none());
    let cases = unstated.map(|schema| instances::cases(theory, schema, meter));
    cases.flatten_ok().map_ok(|(_, case)| case).collect()
}

/// Passes the theorems by which the set is known through the gate.
fn admit_known(set: &KnownSet, theory: &Theory) -> Result<(), Stop> {
    let arguments = set.theorems.iter().copied().map(Argument::of_known_set);
    admit_all(arguments, Features::of_file(theory)).map(drop)
}

/// Accepts the arguments if they prove each of the `needed` equations, for every alphabet.
fn prove_all(
    theory: &Theory,
    needed: &[Equation],
    derivations: &[UncheckedProof],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let mut proved = FxHashSet::default();
    for unchecked in derivations {
        let goal = unchecked.goal();
        let proof = Proof::check(theory, &goal, unchecked.clone(), meter)
            .map_err(|it| it.within(format!("`{goal}`")))?;
        proved.extend(proof.spare_actions().is_empty().then_some(goal));
    }
    needed.iter().try_for_each(|goal| require_of(goal, proved.contains(goal), Fault::NotProved))
}

/// How the signature comes down to that of a known base.
#[derive(Clone, Debug, Default)]
pub struct Reduct {
    /// Declared operators, each with the built-in one that it behaves like.
    pub equivalents: Vec<(Operator, Operator)>,
    /// Equations `f(x, y, …) = t` that remove an operator from every term.
    pub definitions: Vec<Equation>,
}

/// The equation that says that two operators of one arity behave alike.
pub fn equal_operators(theory: &Theory, (declared, built_in): (Operator, Operator)) -> Equation {
    Equation::new(theory.applied(declared), theory.applied(built_in))
}

impl Reduct {
    /// Accepts `equivalent` as the evidence that each declared operator can stand for its built-in one.
    fn check_equivalents(&self, theory: &Theory, equivalent: &[Valid]) -> Result<(), Rejection> {
        for &(declared, built_in) in &self.equivalents {
            let overlaps = |(own, other): &&(_, _)| *own == declared || *other == built_in;
            let is_single = self.equivalents.iter().filter(overlaps).count() == 1;
            let can_stand_for = is_single
                && declared.is_declared()
                && theory.signature().has(declared)
                && !self.defined().contains(&declared)
                && theory.calculus().default_operators().contains(&built_in)
                && theory.signature().arity(declared) == theory.signature().arity(built_in);
            require_of(declared, can_stand_for, Fault::BadRepresentative)?;
            let is_it = |valid: &Valid| {
                valid.equation == equal_operators(theory, (declared, built_in))
                    && valid.equivalence == Equivalence::Bisimilarity
                    && valid.theory.has_semantics_of(theory.identity())
            };
            require(equivalent.iter().any(is_it), Fault::NotEquivalent)?;
        }
        Ok(())
    }

    fn defined(&self) -> Vec<Operator> {
        self.definitions.iter().filter_map(|it| it.left.head().operator()).collect()
    }

    /// The known base, in the theory's own operators.
    pub fn base(&self, theory: &Theory, meter: &mut Meter) -> Result<Option<KnownSet>, Stop> {
        let own = theory.signature().operators.iter().filter(|it| !self.defined().contains(it));
        let built_in = |own: &Operator| {
            let pair = self.equivalents.iter().find(|(declared, _)| declared == own);
            pair.map_or(*own, |(_, it)| *it)
        };
        let operators: OrderedSet<Operator> = own.clone().map(built_in).collect();
        if operators.len() != own.count() {
            return Ok(None);
        }
        let Some(mut base) = known::known_base(theory, &operators, meter)? else {
            return Ok(None);
        };
        admit_known(&base, &known::with_operators(theory, &operators))?;
        let equivalent = |head| {
            let pair = self.equivalents.iter().find(|(_, it)| Head::Op(*it) == head);
            pair.map_or(head, |(declared, _)| Head::Op(*declared))
        };
        for axiom in &mut base.axioms {
            let equation = axiom.equation.map(|side| side.with_heads(&equivalent));
            *axiom = Arc::new(Schema { equation, ..Schema::clone(axiom) });
        }
        Ok(Some(base))
    }

    fn is_definition(&self, theory: &Theory, equation: &Equation) -> bool {
        let [left, right] = equation.sides();
        equation.is_plain()
            && well_formed::are_own_terms(theory, [left, right])
            && left.head().operator().is_some()
            && left.head().parameter().is_none()
            && left.args().iter().all(|arg| arg.as_var().is_some())
            && left.args().iter().all_unique()
            && term::actions([right]).iter().all(|action| !action.is_visible())
            && !term::operators([right]).iter().any(|it| self.defined().contains(it))
    }
}

/// The axioms derive a known base.
#[derive(Debug)]
pub struct Base {
    pub(super) subject: Subject,
    assumed: Vec<Action>,
    set: KnownSet,
    reduct: Reduct,
    derivations: Vec<UncheckedProof>,
}

impl Base {
    pub fn check(
        theory: &Theory,
        reduct: Reduct,
        equivalent: &[Valid],
        derivations: Vec<UncheckedProof>,
        meter: &mut Meter,
    ) -> Result<Base, Rejection> {
        Argument::Reducts.admit(Features::of_file(theory))?;
        // An infinite alphabet has any number of actions to spare, and need not have a complement.
        for action in theory.assumed() {
            let is_spare = matches!(action, Action::Name(_))
                && theory.communication().entries().flatten().all(|it| it.name() != action.name());
            require_of(action, is_spare, Fault::OldAction)?;
        }
        reduct.check_equivalents(theory, equivalent)?;
        let are_definitions = reduct.definitions.iter().all(|it| reduct.is_definition(theory, it));
        require(are_definitions, Fault::BadDefinition)?;
        let set = reduct.base(theory, meter)?.ok_or(Fault::NoBase)?;
        let needed =
            [obligations(theory, &set.axioms, meter)?, reduct.definitions.clone()].concat();
        prove_all(theory, &needed, &derivations, meter)?;
        let assumed = theory.assumed().to_vec();
        Ok(Base { subject: Subject::of(theory), assumed, set, reduct, derivations })
    }

    /// The actions that the derivations take the alphabet to have.
    pub fn assumed(&self) -> &[Action] {
        &self.assumed
    }

    pub fn parts(&self) -> (&KnownSet, &Reduct, &[UncheckedProof]) {
        (&self.set, &self.reduct, &self.derivations)
    }
}

/// The axioms take every closed term to a basic one, and derive the valid equations between those.
#[derive(Debug)]
pub struct Elimination {
    pub(super) subject: Subject,
    set: KnownSet,
    inductions: Vec<Induction>,
}

/// The operators that basic terms lack. Sequential composition is among them, though `a.P` is basic.
pub fn to_remove(theory: &Theory) -> impl Iterator<Item = Operator> {
    theory.signature().operators.iter().copied().filter(|it| {
        !theory.calculus().is_choice(Head::Op(*it))
            && !matches!(it, Operator::Deadlock | Operator::Empty)
    })
}

impl Elimination {
    pub fn check(
        theory: &Theory,
        inductions: Vec<Induction>,
        meter: &mut Meter,
    ) -> Result<Elimination, Rejection> {
        Argument::Elimination.admit(Features::of_file(theory))?;
        let set = known::basic_set(theory, meter)?.ok_or(Fault::NoBasicSet)?;
        admit_known(&set, theory)?;
        let mut proved = FxHashSet::default();
        let mut removed = Vec::new();
        for induction in &inductions {
            match &induction.claim {
                Claim::Holds(equation) => {
                    proved.insert(equation);
                }
                Claim::Reduces(operator) => removed.push(*operator),
            }
        }
        for goal in obligations(theory, &set.axioms, meter)? {
            require_of(&goal, proved.contains(&goal), Fault::NotProved)?;
        }
        for operator in to_remove(theory) {
            require_of(operator, removed.contains(&operator), Fault::NotRemoved)?;
        }
        require(removed.iter().all(|it| to_remove(theory).contains(it)), Fault::RemovesForeign)?;
        induction::check(theory, &inductions, meter)?;
        Ok(Elimination { subject: Subject::of(theory), set, inductions })
    }

    pub fn parts(&self) -> (&KnownSet, &[Induction]) {
        (&self.set, &self.inductions)
    }

    /// The axioms that closed derivations need.
    fn axioms(&self, theory: &Theory) -> OrderedSet<Name> {
        let mut used: OrderedSet<Name> =
            self.set.axioms.iter().filter_map(|it| Some(theory.stating(it)?.name)).collect();
        let mut pending = self.inductions.iter().map(|it| &it.cases).collect_vec();
        while let Some(cases) = pending.pop() {
            match cases {
                Cases::Split(_, parts) => pending.extend(parts),
                Cases::Settled(unchecked, _) => used.extend(unchecked.axioms()),
                Cases::Expanded(family) => used.extend([*family]),
            }
        }
        used
    }

    /// What must follow for closed derivations to carry over to open terms: each axiom with variables
    /// for any of the actions that nothing mentions.
    pub fn inversions(&self, theory: &Theory, meter: &mut Meter) -> Result<Vec<Equation>, Stop> {
        let merge = Some(Operator::LeftMerge)
            .filter(|it| theory.calculus().has_prefixes() && theory.signature().has(*it));
        let [x] = theory.variables();
        let unit = merge.map(|it| Equation::new(Term::binary(it, x.clone(), Term::nil()), x));
        let mut needed = OrderedSet::from_iter(unit);
        let symmetry = theory.symmetry([], &[]);
        for axiom in self.axioms(theory).into_iter().filter_map(|name| theory.axiom(name)) {
            for (_, case) in instances::cases(theory, axiom, meter)? {
                let actions = case.parameters().into_iter().filter_map(|it| it.action());
                let generic = actions.filter(|it| !symmetry.named.contains(it));
                for fresh in generic.powerset().skip(1) {
                    let variables = case.variables();
                    let names =
                        theory.scope().variable_names().filter(|name| !variables.contains(name));
                    let values = fresh.into_iter().zip(names.map(Term::var)).collect_vec();
                    meter.node(case.size())?;
                    needed.insert(theory.tidy(&case.map(|side| inverted(side, &values, merge))));
                }
            }
        }
        Ok(needed.into_iter().filter(|it| it.left != it.right).collect())
    }
}

/// The term with a variable for each step of a fresh action. The body stays behind the `merge`, if there is one.
fn inverted(term: &Term, values: &[(Action, Term)], merge: Option<Operator>) -> Term {
    let mut args =
        term.args().iter().map(|arg| crate::stack::deep(|| inverted(arg, values, merge)));
    match values.iter().find(|(action, _)| term.head() == Head::Action(*action)) {
        Some((_, variable)) if let Some((merge, body)) = merge.zip(args.next()) => {
            Term::binary(merge, variable.clone(), body)
        }
        Some((_, variable)) => variable.clone(),
        None => Term::new(term.head(), args),
    }
}

/// The axioms are ground-complete, and their closed derivations carry over to open terms.
#[derive(Debug)]
pub struct Inversion {
    pub(super) subject: Subject,
    ground: Arc<Elimination>,
    derivations: Vec<UncheckedProof>,
}

impl Inversion {
    pub fn check(
        theory: &Theory,
        ground: Arc<Elimination>,
        derivations: Vec<UncheckedProof>,
        meter: &mut Meter,
    ) -> Result<Inversion, Rejection> {
        Argument::InvertedSubstitutions.admit(Features::of_file(theory))?;
        require(theory.alphabet().is_any(), Fault::FiniteAlphabet)?;
        ground.subject.check_is(theory)?;
        prove_all(theory, &ground.inversions(theory, meter)?, &derivations, meter)?;
        Ok(Inversion { subject: Subject::of(theory), ground, derivations })
    }

    pub fn ground(&self) -> &Elimination {
        &self.ground
    }

    pub fn derivations(&self) -> &[UncheckedProof] {
        &self.derivations
    }
}
