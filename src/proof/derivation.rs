//! Derivations as the engine builds them: a graph of inferences that shares sub-derivations.
//! Nothing here is checked, and nothing here is shown.

use crate::budget::Meter;
use crate::kernel::{Cited, Direction, antisymmetry, fixed};
use crate::sorting::order_by;
use crate::stack::deep;
use crate::term::{
    Equation, Head, Instantiation, Name, Operator, Parameter, Relation, Substitution, Term,
};
use crate::theory::{Assignment, Law, Laws, Principle, Schema, Symmetry, Theory, quantifier};
use crate::trial;
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The tests stop at the step that spoils a derivation. Elsewhere the kernel rejects the whole.
const IS_TESTED: bool = cfg!(feature = "unit-tests");

/// An equation that may be used: an axiom, or a lemma with a derivation of each of its cases.
pub struct Fact {
    pub schema: Arc<Schema>,
    pub basis: Basis,
}

pub enum Basis {
    Axiom,
    /// The member of an axiom for this selection.
    Member(Vec<(Name, Parameter)>),
    /// A premise of the goal, or a rule of the logic.
    Given(Cited),
    Written(Vec<(Assignment, Derivation)>),
    Found(Vec<(Assignment, Derivation)>),
}

impl Fact {
    /// A derived equation as a fact without binders.
    pub fn found(derivation: Derivation) -> Fact {
        let schema = Arc::new(Schema::plain(Name::new("found"), derivation.equation().clone()));
        Fact { schema, basis: Basis::Found(vec![(Assignment::new(), derivation)]) }
    }

    fn given(source: Cited, equation: Equation) -> Fact {
        Fact {
            schema: Arc::new(Schema::plain(Name::new("given"), equation)),
            basis: Basis::Given(source),
        }
    }

    /// The premises of a goal, and the conclusion that is to be derived from them.
    pub fn assumptions(goal: &Equation) -> (Vec<Fact>, Equation) {
        let goal = if goal.is_conditional() { fixed(goal) } else { goal.clone() };
        let premises = goal.premises().iter().cloned().enumerate();
        (premises.map(|(at, it)| Fact::given(Cited::Premise(at), it)).collect(), goal.conclusion())
    }

    /// A derived equation as a fact about all actions that are like its own.
    pub fn generalised(symmetry: &Symmetry, derivation: Derivation) -> Fact {
        let (schema, case) =
            trial::generalised(symmetry, Name::new("found"), derivation.equation());
        Fact { schema: Arc::new(schema), basis: Basis::Found(vec![(case, derivation)]) }
    }

    pub fn law(&self) -> Option<Law> {
        if self.schema.over == Default::default() && !matches!(self.basis, Basis::Member(_)) {
            Law::of(&self.schema.equation)
        } else {
            None
        }
    }

    /// The derivation of one instance of a lemma, got from its case by renaming actions.
    pub fn derivation(&self, theory: &Theory, assignment: &[Parameter]) -> Option<Derivation> {
        let (Basis::Written(cases) | Basis::Found(cases)) = &self.basis else { return None };
        if let Some((_, derivation)) = cases.iter().find(|(case, _)| **case == *assignment) {
            return Some(derivation.clone());
        }
        let symmetry = theory.symmetry([], &[&self.schema]);
        cases.iter().find_map(|(case, derivation)| {
            Some(derivation.instantiate(
                &Substitution::default(),
                &trial::mapping(&symmetry, case, assignment)?,
            ))
        })
    }
}

/// The facts that state structural laws, one for each law.
#[derive(Clone, Default)]
pub struct LawBook(Arc<Vec<(Law, Arc<Fact>)>>);

impl LawBook {
    /// Where two facts state one law, an axiom is preferred.
    pub fn new<'a>(facts: impl IntoIterator<Item = &'a Arc<Fact>>) -> LawBook {
        let mut entries: Vec<_> =
            facts.into_iter().filter_map(|fact| Some((fact.law()?, fact.clone()))).collect();
        order_by(&mut entries, |(law, fact)| (*law, !matches!(fact.basis, Basis::Axiom)));
        entries.dedup_by_key(|(law, _)| *law);
        let all: Vec<Law> = entries.iter().map(|(law, _)| *law).collect();
        entries.retain(|(law, _)| {
            law.unit.is_none() || law.unit == Laws::of(law.operator, all.iter().copied()).unit
        });
        LawBook(Arc::new(entries))
    }

    pub fn facts(&self) -> impl DoubleEndedIterator<Item = &Arc<Fact>> {
        self.0.iter().map(|(_, fact)| fact)
    }

    pub fn laws(&self) -> impl Iterator<Item = Law> + Clone {
        self.0.iter().map(|(law, _)| *law)
    }

    pub fn of(&self, operator: Operator) -> Laws {
        Laws::of(operator, self.laws())
    }

    /// The law that a fact states, if the book has it.
    pub fn law_of(&self, fact: &Fact) -> Option<Law> {
        fact.law().filter(|law| self.get(*law).is_some())
    }

    pub fn get(&self, law: Law) -> Option<&Arc<Fact>> {
        self.0.iter().find(|(known, _)| *known == law).map(|(_, fact)| fact)
    }

    pub fn union(&self, other: &LawBook) -> LawBook {
        if Arc::ptr_eq(&self.0, &other.0) || other.laws().all(|law| self.get(law).is_some()) {
            return self.clone();
        }
        LawBook::new(self.facts().chain(other.facts()))
    }
}

/// Substitutions here bind every variable of the equation that they instantiate.
pub enum Inference {
    Same,
    Cite(Arc<Fact>, Assignment, Substitution),
    Instance(Derivation, Substitution),
    Reverse(Derivation),
    Chain(Derivation, Derivation),
    /// One derivation for each argument.
    Inside(Vec<Derivation>),
    Rearrange(LawBook),
    /// A citation that has premises, and then a derivation of each.
    Detach(Vec<Derivation>),
    /// A stronger claim, or the conclusion from the [assumptions](Fact::assumptions).
    Conclude(Derivation),
}

struct DerivationNode {
    equation: Equation,
    inference: Inference,
    citations: usize,
}

impl Drop for DerivationNode {
    fn drop(&mut self) {
        let inference = std::mem::replace(&mut self.inference, Inference::Same);
        deep(|| drop(inference));
    }
}

/// Two derivations are equal if they are the same object.
#[derive(Clone)]
pub struct Derivation(Arc<DerivationNode>);

impl PartialEq for Derivation {
    fn eq(&self, other: &Derivation) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Derivation {}

impl Hash for Derivation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl Inference {
    pub fn premises(&self) -> impl Iterator<Item = &Derivation> {
        let (first, second): (&[Derivation], Option<&Derivation>) = match self {
            Inference::Instance(premise, _)
            | Inference::Reverse(premise)
            | Inference::Conclude(premise) => (&[], Some(premise)),
            Inference::Chain(first, second) => (std::slice::from_ref(first), Some(second)),
            Inference::Inside(premises) | Inference::Detach(premises) => (premises, None),
            Inference::Same | Inference::Cite(..) | Inference::Rearrange(_) => (&[], None),
        };
        first.iter().chain(second)
    }
}

impl Derivation {
    pub(super) fn new(equation: Equation, inference: Inference) -> Derivation {
        let inference = if equation.left == equation.right { Inference::Same } else { inference };
        let own = usize::from(matches!(inference, Inference::Cite(..)));
        let citations =
            inference.premises().map(Derivation::citations).fold(own, usize::saturating_add);
        Derivation(Arc::new(DerivationNode { equation, inference, citations }))
    }

    pub fn same(term: Term) -> Derivation {
        Derivation::new(Equation::new(term.clone(), term), Inference::Same)
    }

    pub fn cite(
        theory: &Theory,
        fact: &Arc<Fact>,
        assignment: &[Parameter],
        substitution: Substitution,
    ) -> Derivation {
        let renaming = quantifier::renaming(theory, &fact.schema.over, assignment);
        let equation = Instantiation::new(&substitution, &renaming).equation(&fact.schema.equation);
        Derivation::new(equation, Inference::Cite(fact.clone(), assignment.into(), substitution))
    }

    /// The instance of `fact` for `assignment`, with its own variables.
    pub fn restate(theory: &Theory, fact: &Arc<Fact>, assignment: &[Parameter]) -> Derivation {
        let identity =
            fact.schema.equation.variables().into_iter().map(|name| (name, Term::var(name)));
        Derivation::cite(theory, fact, assignment, identity.collect())
    }

    pub fn rearrange(from: Term, to: Term, laws: &LawBook) -> Derivation {
        Derivation::new(Equation::new(from, to), Inference::Rearrange(laws.clone()))
    }

    pub fn inside(head: Head, args: Vec<Derivation>) -> Derivation {
        let from = Term::new(head, args.iter().map(|arg| arg.from().clone()));
        let to = Term::new(head, args.iter().map(|arg| arg.to().clone()));
        let relation = Relation::of_all(args.iter().map(Derivation::relation));
        Derivation::new(Equation::new(from, to).with(relation), Inference::Inside(args))
    }

    /// The conclusion of a citation, from a derivation of each of its premises.
    pub fn detached(self, premises: Vec<Derivation>) -> Derivation {
        if !self.equation().is_conditional() {
            return self;
        }
        let conclusion = self.equation().conclusion();
        Derivation::new(conclusion, Inference::Detach([vec![self], premises].concat()))
    }

    /// What a principle gives for the subject, if the theory has it and the premises fit it.
    pub fn by_principle(
        theory: &Theory,
        principle: Principle,
        subject: &Term,
        premises: Vec<Derivation>,
        meter: &mut Meter,
    ) -> Option<Derivation> {
        // Steps go side by side only if they cite one fact. It states nothing, since each instance has a shape of its own.
        static FACTS: std::sync::LazyLock<[Arc<Fact>; 3]> = std::sync::LazyLock::new(|| {
            Principle::ALL.map(|it| {
                Arc::new(Fact::given(Cited::Principle(it), Equation::new(Term::nil(), Term::nil())))
            })
        });
        let given: Vec<Equation> = premises.iter().map(|it| it.equation().clone()).collect();
        let instance =
            crate::kernel::principle_instance(theory, principle, subject, &given, meter).ok()?;
        let values =
            Substitution::from_iter([(Name::new(crate::kernel::Use::SUBJECT), subject.clone())]);
        Some(
            Derivation::new(
                instance,
                Inference::Cite(FACTS[principle as usize].clone(), Assignment::new(), values),
            )
            .detached(premises),
        )
    }

    /// The equation from its two directions.
    pub fn both_ways(forth: Derivation, back: Derivation) -> Derivation {
        if let Some(equal) =
            [forth.clone(), back.clone()].iter().position(|it| it.relation().is_equal())
        {
            return if equal == 0 { forth } else { back.reversed() };
        }
        let rule = antisymmetry();
        let values: Substitution =
            rule.variables().into_iter().zip(forth.equation().sides().map(Term::clone)).collect();
        let instance = values.apply_to(&rule);
        let fact = Arc::new(Fact::given(Cited::Antisymmetry, rule));
        Derivation::new(instance, Inference::Cite(fact, Assignment::new(), values))
            .detached(vec![forth, back])
    }

    /// This derivation as one of `goal`, which has the same sides and claims no more.
    pub fn concluding(self, goal: &Equation) -> Derivation {
        if self.equation() == goal {
            return self;
        }
        let constant = |name| (name, Term::constant(Operator::Fixed(name)));
        let inner = match goal.is_conditional() && !self.equation().is_closed() {
            true => self.instance(self.equation().variables().into_iter().map(constant).collect()),
            false => self,
        };
        Derivation::new(goal.clone(), Inference::Conclude(inner))
    }

    pub fn reversed(self) -> Derivation {
        assert!(!IS_TESTED || self.relation().is_equal() || self.from() == self.to());
        match self.inference() {
            Inference::Same => self,
            Inference::Reverse(premise) => premise.clone(),
            _ => Derivation::new(self.equation().reversed(), Inference::Reverse(self)),
        }
    }

    pub fn directed(self, direction: Direction) -> Derivation {
        if direction == Direction::LeftToRight { self } else { self.reversed() }
    }

    pub fn then(self, next: Derivation) -> Derivation {
        assert!(
            !IS_TESTED || self.to() == next.from(),
            "{} is not followed by {}",
            self.equation(),
            next.equation()
        );
        match (self.inference(), next.inference()) {
            (Inference::Same, _) => next,
            (_, Inference::Same) => self,
            _ => Derivation::new(
                Equation::new(self.from().clone(), next.to().clone())
                    .with(self.relation().max(next.relation())),
                Inference::Chain(self, next),
            ),
        }
    }

    /// This derivation, continued by a rearrangement to `term`.
    pub fn rearranged(self, term: Term, laws: &LawBook) -> Derivation {
        if *self.to() == term {
            return self;
        }
        let rearrangement = Derivation::rearrange(self.to().clone(), term, laws);
        self.then(rearrangement)
    }

    /// The instance of this derivation's equation for a value of each of its variables.
    pub fn instance(&self, substitution: Substitution) -> Derivation {
        Derivation::new(
            substitution.apply_to(self.equation()),
            Inference::Instance(self.clone(), substitution),
        )
    }

    /// The step from `from` to `to` by one use of this derivation's equation, either way round.
    pub fn applied(&self, from: &Term, to: &Term) -> Option<Derivation> {
        if from == to {
            return Some(Derivation::same(from.clone()));
        }
        for direction in Direction::BOTH {
            let wanted = direction.read(&Equation::new(from.clone(), to.clone()));
            if let Some(substitution) = Substitution::between(self.equation(), &wanted) {
                return Some(
                    Derivation::new(wanted, Inference::Instance(self.clone(), substitution))
                        .directed(direction),
                );
            }
        }
        let args =
            from.args().iter().zip(to.args()).map(|(from, to)| deep(|| self.applied(from, to)));
        (from.head() == to.head())
            .then(|| Some(Derivation::inside(from.head(), args.collect::<Option<_>>()?)))?
    }

    pub fn equation(&self) -> &Equation {
        &self.0.equation
    }

    pub fn relation(&self) -> Relation {
        self.0.equation.relation
    }

    pub fn from(&self) -> &Term {
        &self.0.equation.left
    }

    pub fn to(&self) -> &Term {
        &self.0.equation.right
    }

    pub fn inference(&self) -> &Inference {
        &self.0.inference
    }

    /// How many facts the derivation cites when unfolded into a tree, saturating.
    pub fn citations(&self) -> usize {
        self.0.citations
    }

    /// The same derivation with terms for its variables and its actions permuted.
    pub fn instantiate(
        &self,
        substitution: &Substitution,
        renaming: &[(Parameter, Parameter)],
    ) -> Derivation {
        Instantiator::new(substitution, renaming).derivation(self)
    }
}

struct Instantiator<'a> {
    terms: Instantiation,
    renaming: &'a [(Parameter, Parameter)],
    done: FxHashMap<Derivation, Derivation>,
    /// For general equations that are cited inside: their variables are their own.
    nested: Option<Box<Instantiator<'a>>>,
    substitutes: bool,
}

impl<'a> Instantiator<'a> {
    fn new(
        substitution: &Substitution,
        renaming: &'a [(Parameter, Parameter)],
    ) -> Instantiator<'a> {
        let terms = Instantiation::new(substitution, renaming);
        Instantiator {
            terms,
            renaming,
            done: FxHashMap::default(),
            nested: None,
            substitutes: !substitution.is_empty(),
        }
    }

    fn substitution(&mut self, inner: &Substitution) -> Substitution {
        inner.iter().map(|(name, term)| (name, self.terms.term(term))).collect()
    }

    fn general(&mut self, general: &Derivation) -> Derivation {
        let renaming = self.renaming;
        if renaming.is_empty() {
            general.clone()
        } else if self.substitutes {
            self.nested
                .get_or_insert_with(|| {
                    Box::new(Instantiator::new(&Substitution::default(), renaming))
                })
                .derivation(general)
        } else {
            self.derivation(general)
        }
    }

    fn derivation(&mut self, derivation: &Derivation) -> Derivation {
        if let Some(done) = self.done.get(derivation) {
            return done.clone();
        }
        let inference = deep(|| match derivation.inference() {
            Inference::Same => Inference::Same,
            // What search has found may be about the very actions that are being renamed.
            Inference::Cite(fact, assignment, inner)
                if let Basis::Found(cases) = &fact.basis
                    && let [(_, general)] = &cases[..]
                    && assignment.is_empty()
                    && !self.renaming.is_empty() =>
            {
                Inference::Instance(self.general(general), self.substitution(inner))
            }
            Inference::Cite(fact, assignment, inner) => {
                let assignment =
                    assignment.iter().map(|action| self.terms.parameter(*action)).collect();
                Inference::Cite(fact.clone(), assignment, self.substitution(inner))
            }
            Inference::Instance(general, inner) => {
                Inference::Instance(self.general(general), self.substitution(inner))
            }
            Inference::Reverse(premise) => Inference::Reverse(self.derivation(premise)),
            Inference::Chain(first, second) => {
                Inference::Chain(self.derivation(first), self.derivation(second))
            }
            Inference::Inside(args) => {
                Inference::Inside(args.iter().map(|arg| self.derivation(arg)).collect())
            }
            Inference::Rearrange(laws) => Inference::Rearrange(laws.clone()),
            Inference::Detach(parts) => {
                Inference::Detach(parts.iter().map(|part| self.derivation(part)).collect())
            }
            Inference::Conclude(inner) => Inference::Conclude(self.derivation(inner)),
        });
        let result = Derivation::new(self.terms.equation(derivation.equation()), inference);
        self.done.insert(derivation.clone(), result.clone());
        result
    }
}
