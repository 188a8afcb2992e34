//! Replaces each use of a lemma by the lemma's own derivation, down to the axioms.

use super::derivation::{Basis, Derivation, Inference, LawBook};
use super::explicit::spell_out;
use super::tidy::needed_laws;
use crate::budget::{Meter, Stop};
use crate::kernel::Canonical;
use crate::stack::deep;
use crate::theory::Theory;
use rustc_hash::FxHashMap;

pub fn expand(
    theory: &Theory,
    derivation: &Derivation,
    meter: &mut Meter,
) -> Result<Derivation, Stop> {
    Expander { theory, done: FxHashMap::default(), canonical: Canonical::default(), meter }
        .expand(derivation)
}

struct Expander<'a> {
    theory: &'a Theory,
    done: FxHashMap<Derivation, Derivation>,
    canonical: Canonical,
    meter: &'a mut Meter,
}

impl Expander<'_> {
    fn expand(&mut self, derivation: &Derivation) -> Result<Derivation, Stop> {
        if let Some(done) = self.done.get(derivation) {
            return Ok(done.clone());
        }
        self.meter.node(0)?;
        let expanded = deep(|| self.unfold(derivation))?;
        self.done.insert(derivation.clone(), expanded.clone());
        Ok(expanded)
    }

    fn unfold(&mut self, derivation: &Derivation) -> Result<Derivation, Stop> {
        let inference = match derivation.inference() {
            Inference::Same => Inference::Same,
            Inference::Cite(fact, assignment, substitution) => {
                match fact.derivation(self.theory, assignment) {
                    Some(lemma) => Inference::Instance(self.expand(&lemma)?, substitution.clone()),
                    None => return Ok(derivation.clone()),
                }
            }
            Inference::Instance(general, substitution) => {
                Inference::Instance(self.expand(general)?, substitution.clone())
            }
            Inference::Reverse(premise) => Inference::Reverse(self.expand(premise)?),
            Inference::Chain(first, second) => {
                Inference::Chain(self.expand(first)?, self.expand(second)?)
            }
            Inference::Inside(args) => Inference::Inside(
                args.iter().map(|arg| self.expand(arg)).collect::<Result<_, _>>()?,
            ),
            Inference::Detach(parts) => Inference::Detach(
                parts.iter().map(|part| self.expand(part)).collect::<Result<_, _>>()?,
            ),
            Inference::Conclude(inner) => Inference::Conclude(self.expand(inner)?),
            Inference::Rearrange(book) => {
                let from = derivation.from();
                let to = derivation.to();
                let needed =
                    LawBook::new(&needed_laws(book, from, to, &mut self.canonical, self.meter)?);
                if needed.facts().any(|fact| !matches!(fact.basis, Basis::Axiom))
                    && let Some(steps) = spell_out(&needed, from, to, self.meter)?
                {
                    return self.expand(&steps);
                }
                Inference::Rearrange(needed)
            }
        };
        Ok(Derivation::new(derivation.equation().clone(), inference))
    }
}
