//! The checker's test for rearrangements: two terms are equal by a set of structural laws if they
//! have the same canonical form. Each operation below applies only where its law is in the set.

use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::{Head, Operator, OrderedSet, Term};
use crate::theory::{Law, LawKind, Laws};
use rustc_hash::FxHashMap;

/// A canonical form, by its position in the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CanonicalForm(usize);

#[derive(Default)]
pub struct Canonical {
    forms: OrderedSet<(Head, Vec<CanonicalForm>)>,
    known: FxHashMap<Vec<Law>, FxHashMap<Term, CanonicalForm>>,
}

impl Canonical {
    pub fn form(
        &mut self,
        laws: &[Law],
        term: &Term,
        meter: &mut Meter,
    ) -> Result<CanonicalForm, Stop> {
        let known = self.known.entry(laws.to_vec()).or_default();
        Reducer { laws, forms: &mut self.forms, known, meter }.form(term)
    }

    pub fn equal(
        &mut self,
        laws: &[Law],
        left: &Term,
        right: &Term,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        Ok(self.form(laws, left, meter)? == self.form(laws, right, meter)?)
    }
}

struct Reducer<'a> {
    laws: &'a [Law],
    forms: &'a mut OrderedSet<(Head, Vec<CanonicalForm>)>,
    known: &'a mut FxHashMap<Term, CanonicalForm>,
    meter: &'a mut Meter,
}

impl Reducer<'_> {
    fn form(&mut self, term: &Term) -> Result<CanonicalForm, Stop> {
        if let Some(&form) = self.known.get(term) {
            return Ok(form);
        }
        let form = deep(|| match term.head().operator() {
            Some(operator) if term.args().len() == 2 => self.binary(operator, term),
            _ => {
                let args =
                    term.args().iter().map(|arg| self.form(arg)).collect::<Result<_, _>>()?;
                self.intern(term.head(), args)
            }
        })?;
        self.meter.store(2)?;
        self.known.insert(term.clone(), form);
        Ok(form)
    }

    fn binary(&mut self, operator: Operator, term: &Term) -> Result<CanonicalForm, Stop> {
        let laws = Laws::of(operator, self.laws.iter().copied());
        let associative = laws.has(LawKind::Associative);
        let commutative = laws.has(LawKind::Commutative);
        let mut operands = Vec::new();
        for part in if associative { term.spine(operator) } else { term.args().iter().collect() } {
            let form = self.form(part)?;
            match &self.forms[form.0] {
                (head, inner) if associative && *head == Head::Op(operator) => {
                    operands.extend(inner)
                }
                _ => operands.push(form),
            }
            self.meter.fits(operands.len())?;
        }
        self.meter.tick(operands.len())?;
        if let Some(unit) = laws.unit {
            // A unit on one side only cannot be removed at the other end.
            let last = operands.len() - 1;
            let keeps_first = !commutative && !laws.has(LawKind::LeftUnit);
            let keeps_last = !commutative && !laws.has(LawKind::RightUnit);
            let stuck = |at| at == 0 && keeps_first || at == last && keeps_last;
            let is_unit = |form: &CanonicalForm| self.forms[form.0].0 == unit;
            let kept =
                operands.iter().enumerate().filter(|(at, form)| !is_unit(form) || stuck(*at));
            operands = kept.map(|(_, form)| *form).collect();
        }
        if commutative {
            operands.sort_unstable();
        }
        if laws.has(LawKind::Idempotent) {
            operands.dedup();
        }
        match operands[..] {
            [] if let Some(unit) = laws.unit => self.intern(unit, operands),
            [single] => Ok(single),
            _ => self.intern(Head::Op(operator), operands),
        }
    }

    fn intern(&mut self, head: Head, args: Vec<CanonicalForm>) -> Result<CanonicalForm, Stop> {
        let references = args.len();
        let (position, is_new) = self.forms.insert_full((head, args));
        if is_new {
            self.meter.store(Meter::CELLS_PER_NODE / 2 + references)?
        }
        self.meter.tick(1).map(|()| CanonicalForm(position))
    }
}
