//! Commutativity, associativity, idempotence and units, recognised by the shape of an equation.

use crate::term::{Equation, Head, Operator, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum LawKind {
    Commutative,
    Associative,
    Idempotent,
    /// `e ∘ x = x`
    LeftUnit,
    /// `x ∘ e = x`
    RightUnit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Law {
    pub operator: Operator,
    pub kind: LawKind,
    /// The constant `e` of a unit law.
    pub unit: Option<Head>,
}

impl Law {
    /// The law that `equation` states, either way round.
    pub fn of(equation: &Equation) -> Option<Law> {
        if !equation.is_plain() {
            return None;
        }
        Law::stated(&equation.left, &equation.right)
            .or_else(|| Law::stated(&equation.right, &equation.left))
    }

    fn stated(left: &Term, right: &Term) -> Option<Law> {
        let operator = left.head().operator().filter(|it| it.parameter().is_none())?;
        let (p, q) = left.split(operator)?;
        let distinct = |terms: &[&Term]| {
            terms
                .iter()
                .enumerate()
                .all(|(at, term)| term.as_var().is_some() && !terms[..at].contains(term))
        };
        let is_constant =
            |term: &Term| term.args().is_empty() && matches!(term.head(), Head::Nil | Head::Op(_));
        let (kind, unit) = match (p.split(operator), right.split(operator)) {
            (None, Some(swapped)) if distinct(&[p, q]) && swapped == (q, p) => {
                (LawKind::Commutative, None)
            }
            (Some((x, y)), Some((first, rest)))
                if distinct(&[x, y, q]) && first == x && rest.split(operator) == Some((y, q)) =>
            {
                (LawKind::Associative, None)
            }
            _ if !distinct(&[right]) => return None,
            _ if p == right && q == right => (LawKind::Idempotent, None),
            _ if is_constant(p) && q == right => (LawKind::LeftUnit, Some(p.head())),
            _ if p == right && is_constant(q) => (LawKind::RightUnit, Some(q.head())),
            _ => return None,
        };
        Some(Law { operator, kind, unit })
    }
}

/// The laws that hold of one operator. Of several units, only the least counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Laws {
    kinds: u8,
    pub unit: Option<Head>,
}

impl Laws {
    pub fn of(operator: Operator, laws: impl IntoIterator<Item = Law, IntoIter: Clone>) -> Laws {
        let own = laws.into_iter().filter(move |law| law.operator == operator);
        let unit = own.clone().filter_map(|law| law.unit).min();
        let counted = own.filter(|law| law.unit.is_none() || law.unit == unit);
        Laws { kinds: counted.fold(0, |bits, law| bits | 1 << law.kind as u8), unit }
    }

    #[inline]
    pub fn has(self, kind: LawKind) -> bool {
        self.kinds & 1 << kind as u8 != 0
    }

    #[inline]
    pub fn is_ac(self) -> bool {
        self.has(LawKind::Associative) && self.has(LawKind::Commutative)
    }
}
