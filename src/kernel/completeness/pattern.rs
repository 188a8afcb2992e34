//! Case analysis on basic terms: those built from actions, prefixes, constants and choices alone. Each
//! way to split a pattern gives parts that together have all of its instances.

use crate::term::{
    Action, Head, Instantiation, MapSort, Name, Operator, OrderedMap, Parameter, Substitution,
    Term, Undecided, zero_or_successor,
};
use crate::theory::communication::KnownEntries;
use crate::theory::{Calculus, Sort, Theory, tables};

use serde::{Deserialize, Serialize};

/// How terms are taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reading {
    /// As they are written. This needs no law.
    AsWritten,
    /// As lists of summands, in any order and without the zero, and with no internal choice among them.
    AsSummands,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Split {
    /// The variable is the zero, one summand, or a sum of two parts.
    Shape(Name),
    /// The variable is the zero, or has a summand with some action and none with an earlier one.
    Least(Name),
    /// The variable is an internal choice, or a sum. The first is a part of the two splits above as well.
    Stable(Name),
    /// What the operator's set or renaming does with this action.
    Image(Action),
    /// The operator's parameter is each action, or its number is 0 or a successor.
    Parameter,
    /// What these actions give together, under `communication any`.
    Entry([Action; 2]),
}

/// What is known of the terms that a variable stands for.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub has_summand: bool,
    /// Whether they may be internal choices. Nothing else is known of them then.
    pub may_choose: bool,
    /// Actions that no summand starts with.
    pub(in crate::kernel) lacks: Vec<Action>,
}

#[derive(Clone, Debug)]
pub struct CasePattern {
    pub calculus: Calculus,
    pub reading: Reading,
    /// A term for each variable of the claim.
    pub values: Vec<Term>,
    /// The sort of the parameter of the claim's operator.
    sort: Option<Sort>,
    /// That parameter, as far as it is known. An action is known only after a split.
    pub parameter: Option<Parameter>,
    /// What is known of the table, where the file allows any.
    pub entries: KnownEntries,
    pub ranges: OrderedMap<Name, Range>,
    /// The actions that the claim mentions.
    given: Vec<Action>,
}

impl Range {
    fn any(theory: &Theory) -> Range {
        let may_choose = theory.calculus().internal_choice().is_some();
        Range { has_summand: theory.zero().is_none(), may_choose, lacks: Vec::new() }
    }
}

impl CasePattern {
    pub fn new(
        theory: &Theory,
        reading: Reading,
        variables: &[Name],
        sort: Option<Sort>,
        given: Vec<Action>,
    ) -> CasePattern {
        let range = Range::any(theory);
        let name = match sort {
            Some(Sort::Map(MapSort::Set)) => Some(Name::new("L")),
            Some(Sort::Map(MapSort::Renaming)) => Some(Name::new("f")),
            Some(Sort::Nat) => theory.binder_names().nth(1),
            _ => None,
        };
        let ranges = variables.iter().map(|name| (*name, range.clone())).collect();
        let values = variables.iter().copied().map(Term::var).collect();
        let parameter = name.zip(sort).map(|(name, sort)| theory.generic(sort, name));
        let entries = theory.communication().known().to_vec();
        let calculus = theory.calculus();
        CasePattern { calculus, reading, values, sort, parameter, entries, ranges, given }
    }

    /// Whether `term` is basic whenever the pattern's variables are.
    pub fn is_basic(&self, term: &Term) -> bool {
        crate::term::subterms([term]).iter().all(|it| {
            self.calculus.is_constructor(it)
                && it.as_var().is_none_or(|it| self.ranges.contains_key(&it))
        })
    }

    /// Whether each value is a sum of steps.
    pub fn is_stable(&self) -> bool {
        let mut summands = self.values.iter().flat_map(|it| self.calculus.summands(it));
        let may_choose = |it: &Term| it.as_var().is_some_and(|name| self.ranges[&name].may_choose);
        summands.all(|it| !self.calculus.is_choice(it.head()) && !may_choose(&it))
    }

    /// The actions that the case is about.
    pub fn actions(&self) -> Vec<Action> {
        let in_map = self.parameter.into_iter().flat_map(Parameter::actions);
        let in_values = crate::term::actions(&self.values);
        let results = self.entries.iter().flat_map(|(_, result)| *result);
        self.given.iter().copied().chain(in_values).chain(in_map).chain(results).collect()
    }

    /// The pattern with `value` for the variable. `ranges` has those of the value's own variables.
    fn with(&self, variable: Name, value: Term, ranges: &[(Name, Range)]) -> CasePattern {
        let mut part = self.clone();
        let used = crate::term::variables([&value]);
        let substitution = Substitution::from_iter([(variable, value)]);
        let mut terms = Instantiation::new(&substitution, &[]);
        for value in part.values.iter_mut() {
            *value = terms.term(value);
        }
        part.ranges.shift_remove(&variable);
        part.ranges.extend(ranges.iter().filter(|(name, _)| used.contains(name)).cloned());
        part
    }

    /// The parts, or `None` if the pattern cannot be split in this way.
    pub fn split(&self, theory: &Theory, split: Split) -> Option<Vec<CasePattern>> {
        let has_summands = self.reading == Reading::AsSummands && theory.has_choice();
        match split {
            Split::Least(_) | Split::Stable(_) if !has_summands => None,
            Split::Shape(variable) => Some(Splitting::of(self, theory, variable)?.by_shape()),
            Split::Least(variable) => {
                Some(Splitting::of(self, theory, variable)?.by_least_action())
            }
            Split::Stable(variable) => Splitting::of(self, theory, variable)?.by_stability(),
            Split::Image(action) => self.by_image(theory, action),
            Split::Parameter => self.by_parameter(theory),
            Split::Entry(pair) => self.by_entry(theory, pair),
        }
    }

    fn with_parameter(&self, parameter: Parameter) -> CasePattern {
        CasePattern { parameter: Some(parameter), ..self.clone() }
    }

    fn by_image(&self, theory: &Theory, action: Action) -> Option<Vec<CasePattern>> {
        let open: Undecided = self.parameter?.map()?.image(action).err()?;
        let maps = theory.symmetry([], &[]).refinements(open, self.actions());
        let parts = maps.into_iter().map(|map| self.with_parameter(Parameter::Map(map)));
        self.actions().contains(&action).then(|| parts.collect())
    }

    fn by_parameter(&self, theory: &Theory) -> Option<Vec<CasePattern>> {
        if self.sort? == Sort::Action && self.parameter.is_none() {
            let (known, fresh) = theory.symmetry([], &[]).choices(self.actions());
            return Some(
                fresh.into_iter().chain(known).map(|it| self.with_parameter(it.into())).collect(),
            );
        }
        let number = self.parameter?;
        let cases = zero_or_successor(*number.unknowns().first()?);
        let numbers = cases.map(|it| Instantiation::renaming(&it).parameter(number));
        Some(numbers.map(|it| self.with_parameter(it)).to_vec())
    }

    fn by_entry(&self, theory: &Theory, [a, b]: [Action; 2]) -> Option<Vec<CasePattern>> {
        let actions = self.actions();
        let is_open = theory.knowing(&self.entries).communication().is_undecided(a, b);
        if !is_open || !actions.contains(&a) || !actions.contains(&b) {
            return None;
        }
        let extended = tables::next_entries(theory, &self.entries, [a, b], &actions).into_iter();
        Some(extended.map(|entries| CasePattern { entries, ..self.clone() }).collect())
    }

    /// The operator with the pattern's parameter, if it takes one.
    pub fn head(&self, theory: &Theory, operator: Operator) -> Head {
        self.parameter.map_or(Head::Op(operator), |it| theory.signature().given(operator, it))
    }
}

/// The splits of one variable. Its first part keeps its name, and the second is the `other`.
struct Splitting<'a> {
    pattern: &'a CasePattern,
    theory: &'a Theory,
    variable: Name,
    other: Name,
    range: &'a Range,
}

impl<'a> Splitting<'a> {
    fn of(pattern: &'a CasePattern, theory: &'a Theory, variable: Name) -> Option<Splitting<'a>> {
        let other = theory.scope().variable_names().find(|it| !pattern.ranges.contains_key(it))?;
        Some(Splitting { pattern, theory, variable, other, range: pattern.ranges.get(&variable)? })
    }

    fn part(&self, value: Term, [own, other]: [&Range; 2]) -> CasePattern {
        let ranges = [(self.variable, own.clone()), (self.other, other.clone())];
        self.pattern.with(self.variable, value, &ranges)
    }

    fn any_part(&self, value: Term) -> CasePattern {
        self.part(value, [&Range::any(self.theory); 2])
    }

    fn beside_other(&self, operator: Operator, first: Term) -> Term {
        Term::binary(operator, first, Term::var(self.other))
    }

    fn internal_choice(&self) -> Option<CasePattern> {
        let internal = self.pattern.calculus.internal_choice()?;
        let choice = self.beside_other(internal, Term::var(self.variable));
        self.range.may_choose.then(|| self.any_part(choice))
    }

    /// The parts that are the zero or an internal choice.
    fn without_summand(&self) -> Vec<CasePattern> {
        let zero = if self.range.has_summand { None } else { self.theory.zero() };
        zero.map(|it| self.any_part(it)).into_iter().chain(self.internal_choice()).collect()
    }

    /// One that is not known comes last, so that "none with an earlier one" is about known ones.
    fn first_actions(&self) -> Vec<Action> {
        let (known, fresh) = self.theory.symmetry([], &[]).choices(self.pattern.actions());
        let ending = self.theory.signature().has(Operator::Empty).then_some(Action::Done);
        let is_possible = |it: &Action| {
            !self.range.lacks.contains(it) && (it.is_visible() || self.theory.has_prefix(*it))
        };
        ending.into_iter().chain(known).chain(fresh).filter(is_possible).collect()
    }

    fn summands(&self, action: Action) -> Vec<Term> {
        let calculus = self.pattern.calculus;
        let step = || calculus.step(action, Term::var(self.variable));
        match action {
            Action::Done => vec![calculus.end()],
            _ if calculus.has_prefixes() => vec![step()],
            _ if self.theory.signature().has(Operator::Sequence) => {
                vec![calculus.action(action), step()]
            }
            _ => vec![calculus.action(action)],
        }
    }

    fn by_stability(&self) -> Option<Vec<CasePattern>> {
        let stable = Range { may_choose: false, ..self.range.clone() };
        Some(vec![self.internal_choice()?, self.part(Term::var(self.variable), [&stable; 2])])
    }

    fn by_shape(&self) -> Vec<CasePattern> {
        let mut parts = self.without_summand();
        let summands = self.first_actions().into_iter().flat_map(|it| self.summands(it));
        parts.extend(summands.map(|it| self.any_part(it)));
        if self.theory.has_choice() {
            let is_written = self.pattern.reading == Reading::AsWritten;
            let half = Range {
                has_summand: !is_written || self.theory.zero().is_none(),
                may_choose: is_written && self.range.may_choose,
                lacks: self.range.lacks.clone(),
            };
            let sum = self.beside_other(self.pattern.calculus.choice(), Term::var(self.variable));
            parts.push(self.part(sum, [&half; 2]));
        }
        parts
    }

    fn by_least_action(&self) -> Vec<CasePattern> {
        let mut parts = self.without_summand();
        let any = Range::any(self.theory);
        let mut rest = Range { may_choose: false, lacks: self.range.lacks.clone(), ..any };
        for action in self.first_actions() {
            for summand in self.summands(action) {
                if self.theory.zero().is_none() {
                    parts.push(self.any_part(summand.clone()));
                }
                let sum = self.beside_other(self.pattern.calculus.choice(), summand);
                parts.push(self.part(sum, [&any, &rest]));
            }
            rest.lacks.push(action);
        }
        parts
    }
}
