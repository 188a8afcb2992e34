//! What the axioms of a problem say of its operations: which distribute over choice, and which are defined by others.

use super::encode::Problem;
use crate::term::{self, Equation, Head, OrderedMap, OrderedSet, Term};
use itertools::Itertools;

/// An argument of an operation.
pub type Argument = (Head, usize);

impl Problem<'_> {
    pub(super) fn choice(&self) -> Head {
        Head::Op(self.theory.calculus().choice())
    }

    /// Each argument in the term that is a choice.
    fn choices_in(&self, term: &Term) -> Vec<Argument> {
        let calls = term::subterms([term]).into_iter().filter(|it| it.head() != self.choice());
        let arguments = |call: Term| {
            let positions = call.args().iter().positions(|it| it.head() == self.choice());
            positions.map(|at| (self.representatives.of(call.head()), at)).collect_vec()
        };
        calls.flat_map(arguments).collect()
    }

    /// The argument in which an axiom says that an operation distributes, if it says that.
    fn distributing(&self, axiom: &Equation) -> Option<Argument> {
        let (call, sum) = axiom
            .sides()
            .into_iter()
            .permutations(2)
            .map(|it| (it[0], it[1]))
            .find(|(_, sum)| sum.head() == self.choice())?;
        let (head, at) = self.choices_in(call).into_iter().exactly_one().ok()?;
        let parts = call.args().get(at)?.args().iter().map(|part| call.with_arg(at, part));
        parts.sorted().eq(sum.args().iter().cloned().sorted()).then_some((head, at))
    }

    pub(super) fn definitions(&self) -> OrderedMap<Head, [&Term; 2]> {
        let mut defined = OrderedMap::<Head, [&Term; 2]>::default();
        let heads = |term| {
            term::heads([term]).into_iter().map(|it| self.representatives.of(it)).collect_vec()
        };
        let readings = self
            .axioms
            .iter()
            .filter(|it| it.is_plain())
            .flat_map(|it| [[&it.left, &it.right], [&it.right, &it.left]]);
        for [call, body] in readings {
            let head = self.representatives.of(call.head());
            let parameters = term::variables([call]);
            let is_call = call.args().len() > 1
                && head != self.choice()
                && parameters.len() == call.args().len()
                && call.size() == 1 + parameters.len();
            let is_new = heads(body).iter().all(|it| *it != head && !defined.contains_key(it))
                && defined.values().all(|[_, other]| !heads(other).contains(&head));
            if is_call && is_new && term::variables([body]).is_subset(&parameters) {
                defined.entry(head).or_insert([call, body]);
            }
        }
        defined
    }

    /// The arguments of which no axiom says that the operation distributes in them.
    pub(super) fn free_arguments(&self) -> OrderedSet<Argument> {
        let stated = self.axioms.iter().filter_map(|it| self.distributing(it)).collect_vec();
        let all = self.heads.iter().flat_map(|&(head, arity)| (0..arity).map(move |at| (head, at)));
        all.filter(|it| it.0 != self.choice() && !stated.contains(it)).collect()
    }
}
