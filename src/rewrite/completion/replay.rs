//! Turns completion's chains of terms into derivations.

use super::bank::{CellSymbol, Ref};
use super::{Budget, Chain, ClauseId, ClauseOrigin, Completion};
use crate::proof::Derivation;
use crate::sorting::order_by;
use crate::stack::deep;
use crate::term::Term;
use rustc_hash::FxHashMap;

type Replayed = FxHashMap<ClauseId, Derivation>;

impl Completion<'_> {
    fn export(&self, term: Ref) -> Term {
        let cell = &self.bank[term];
        match cell.symbol {
            CellSymbol::Variable(number) => self
                .prover
                .theory()
                .scope()
                .variable_names()
                .nth(number as usize)
                .map_or_else(Term::nil, Term::var),
            CellSymbol::Fixed(head) => {
                Term::new(head, cell.args.iter().map(|arg| deep(|| self.export(*arg))))
            }
        }
    }

    pub(super) fn replay(&self, chain: &Chain, replayed: &mut Replayed) -> Option<Derivation> {
        chain.1.iter().try_fold(Derivation::same(self.export(chain.0)), |so_far, (clause, term)| {
            let step =
                self.derivation(*clause, replayed)?.applied(so_far.to(), &self.export(*term))?;
            Some(so_far.then(step))
        })
    }

    fn derivation(&self, clause: ClauseId, replayed: &mut Replayed) -> Option<Derivation> {
        if let Some(known) = replayed.get(&clause) {
            return Some(known.clone());
        }
        let derivation = match &self.clause(clause).origin {
            ClauseOrigin::Given(given) => given.clone(),
            ClauseOrigin::Derived(chain) => deep(|| self.replay(chain, replayed))?,
        };
        replayed.insert(clause, derivation.clone());
        Some(derivation)
    }

    /// The lightest equations that completion has found and that are not just given ones.
    pub fn lemmas(&self) -> Vec<Derivation> {
        let weight = |clause: &ClauseId| {
            self.clause(*clause).sides.iter().map(|side| self.bank[*side].weight).sum::<u32>()
        };
        let mut light: Vec<ClauseId> = self
            .active
            .iter()
            .copied()
            .filter(|clause| weight(clause) <= Budget::COMPLETION_LEMMA_WEIGHT)
            .collect();
        order_by(&mut light, weight);
        let mut replayed = Replayed::default();
        let derived = light.into_iter().filter_map(|clause| self.derivation(clause, &mut replayed));
        derived
            .filter(|derivation| derivation.citations() > 1)
            .take(Budget::COMPLETION_LEMMAS)
            .collect()
    }
}
