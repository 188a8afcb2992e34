//! Case analysis on basic terms: those built from actions, prefixes, constants and choices alone. Each
//! way to split a pattern gives parts that together have all of its instances.

use crate::term::{
    Action, Head, Instantiation, MapSort, Name, Operator, OrderedMap, Parameter, Substitution,
    Term, Undecided, zero_or_successor,
};
use crate::theory::communication::KnownEntries;
use crate::theory::{Calculus, Sort, Theory};
use itertools::Itertools;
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
        Range {
            has_summand: theory.zero().is_none(),
            may_choose: theory.calculus().internal_choice().is_some(),
            lacks: Vec::new(),
        }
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
        CasePattern {
            calculus: theory.calculus(),
            reading,
            values: variables.iter().copied().map(Term::var).collect(),
            sort,
            parameter: name.zip(sort).map(|(name, sort)| theory.generic(sort, name)),
            entries: theory.communication().known().to_vec(),
            ranges,
            given,
        }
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
        summands.all(|it| {
            !self.calculus.is_choice(it.head())
                && it.as_var().is_none_or(|name| !self.ranges[&name].may_choose)
        })
    }

    /// The actions that the case is about.
    pub fn actions(&self) -> Vec<Action> {
        let in_map = self.parameter.into_iter().flat_map(Parameter::actions);
        self.given
            .iter()
            .copied()
            .chain(crate::term::actions(&self.values))
            .chain(in_map)
            .chain(self.entries.iter().flat_map(|(_, result)| *result))
            .collect()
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
        let symmetry = theory.symmetry([], &[]);
        let variable = match split {
            Split::Least(_) | Split::Stable(_)
                if self.reading == Reading::AsWritten || !theory.has_choice() =>
            {
                return None;
            }
            Split::Shape(variable) | Split::Least(variable) | Split::Stable(variable) => variable,
            Split::Entry([a, b]) => {
                let actions = self.actions();
                let is_open = actions.contains(&a)
                    && actions.contains(&b)
                    && theory.knowing(&self.entries).communication().is_undecided(a, b);
                let extended =
                    is_open.then(|| theory.next_entries(&self.entries, [a, b], &actions))?;
                return Some(
                    extended
                        .into_iter()
                        .map(|entries| CasePattern { entries, ..self.clone() })
                        .collect(),
                );
            }
            Split::Parameter => {
                let values = match (self.sort?, self.parameter) {
                    (Sort::Action, None) => {
                        let (known, fresh) = symmetry.choices(self.actions());
                        fresh.into_iter().chain(known).map(Parameter::from).collect()
                    }
                    (_, number) => {
                        let number = number?;
                        let cases = zero_or_successor(*number.unknowns().first()?);
                        cases.map(|it| Instantiation::renaming(&it).parameter(number)).to_vec()
                    }
                };
                return Some(
                    values
                        .into_iter()
                        .map(|it| CasePattern { parameter: Some(it), ..self.clone() })
                        .collect(),
                );
            }
            Split::Image(action) => {
                let open: Undecided = self.parameter?.map()?.image(action).err()?;
                let maps = symmetry.refinements(open, self.actions()).into_iter();
                let is_known = self.actions().contains(&action);
                return is_known.then(|| {
                    maps.map(|map| CasePattern {
                        parameter: Some(Parameter::Map(map)),
                        ..self.clone()
                    })
                    .collect()
                });
            }
        };
        let range = self.ranges.get(&variable)?;
        let calculus = theory.calculus();
        let other = theory.scope().variable_names().find(|name| !self.ranges.contains_key(name))?;
        let any = Range::any(theory);
        let stable = Range {
            may_choose: range.may_choose && self.reading == Reading::AsWritten,
            ..range.clone()
        };
        let chosen = calculus.internal_choice().filter(|_| range.may_choose).map(|internal| {
            let choice = Term::binary(internal, Term::var(variable), Term::var(other));
            self.with(variable, choice, &[(variable, any.clone()), (other, any.clone())])
        });
        if split == Split::Stable(variable) {
            return Some(vec![
                chosen?,
                self.with(variable, Term::var(variable), &[(variable, stable)]),
            ]);
        }
        let (known, fresh) = symmetry.choices(self.actions());
        let ending = theory.signature().has(Operator::Empty).then_some(Action::Done);
        // An action that is not known comes last, so that "none with an earlier one" is about known ones.
        let kinds = ending
            .into_iter()
            .chain(known)
            .chain(fresh)
            .filter(|it| !range.lacks.contains(it) && (it.is_visible() || theory.has_prefix(*it)))
            .collect_vec();
        let summands = |action: Action| match (action, calculus) {
            (Action::Done, _) => vec![calculus.end()],
            _ if calculus.has_prefixes() => vec![calculus.step(action, Term::var(variable))],
            _ => {
                let step = theory
                    .signature()
                    .has(Operator::Sequence)
                    .then(|| calculus.step(action, Term::var(variable)));
                std::iter::once(calculus.action(action)).chain(step).collect()
            }
        };
        let plus = |first: Term| Term::binary(calculus.choice(), first, Term::var(other));
        let zero = if range.has_summand { None } else { theory.zero() };
        let mut parts =
            zero.map(|zero| self.with(variable, zero, &[])).into_iter().chain(chosen).collect_vec();
        for (at, action) in kinds.iter().enumerate() {
            for summand in summands(*action) {
                let is_least = matches!(split, Split::Least(_));
                if !is_least || theory.zero().is_none() {
                    parts.push(self.with(variable, summand.clone(), &[(variable, any.clone())]));
                }
                if is_least {
                    let rest = Range {
                        lacks: [&range.lacks, &kinds[..at]].concat(),
                        may_choose: false,
                        ..any.clone()
                    };
                    parts.push(self.with(
                        variable,
                        plus(summand),
                        &[(variable, any.clone()), (other, rest)],
                    ));
                }
            }
        }
        if matches!(split, Split::Shape(_)) && theory.has_choice() {
            let half = Range {
                has_summand: any.has_summand || self.reading == Reading::AsSummands,
                ..stable
            };
            parts.push(self.with(
                variable,
                plus(Term::var(variable)),
                &[(variable, half.clone()), (other, half)],
            ));
        }
        Some(parts)
    }

    /// The operator with the pattern's parameter, if it takes one.
    pub fn head(&self, theory: &Theory, operator: Operator) -> Head {
        self.parameter.map_or(Head::Op(operator), |it| theory.signature().given(operator, it))
    }
}
