//! Names for repeated subterms, so that printed text grows with the number of distinct subterms
//! and not with the tree.

use super::print::{PrintStyle, spell};
use super::{Name, OrderedMap, Term};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// A term with more symbols than this prints with `let`.
const LARGEST_TREE: usize = 20_000;
/// A repeated subterm gets a name once it would print more symbols than this.
const WORTH_A_NAME: u32 = 8;

/// Subterms with their names, each after those that it mentions.
#[derive(Default)]
pub struct Sharing(OrderedMap<Term, Name>);

impl Sharing {
    /// In a proof, terms up to this size are written out at every use.
    pub const IN_A_PROOF: usize = 200;

    /// Names the repeated subterms of `roots`, unless none has more than `largest_tree` symbols.
    pub fn of(roots: &[&Term], largest_tree: usize) -> Sharing {
        if roots.iter().all(|root| root.size() <= largest_tree) {
            return Sharing::default();
        }
        // For each subterm, how often it is used and how many symbols a use prints.
        let (mut seen, mut order) = (FxHashMap::<&Term, (u32, u32)>::default(), Vec::new());
        let mut pending = roots.iter().rev().map(|root| (*root, false)).collect_vec();
        let mut taken = FxHashSet::default();
        while let Some((term, is_open)) = pending.pop() {
            if is_open {
                taken.extend(term.head().name());
                order.push(term);
            } else if seen.entry(term).and_modify(|(uses, _)| *uses += 1).or_insert((1, 0)).0 == 1 {
                pending.push((term, true));
                pending.extend(term.args().iter().rev().map(|arg| (arg, false)));
            }
        }
        let mut names = Name::series("N").skip(1).filter(|name| !taken.contains(name));
        let mut sharing = Sharing::default();
        for term in order {
            let size = 1 + term.args().iter().map(|arg| seen[arg].1).sum::<u32>();
            let Some((uses, printed)) = seen.get_mut(term) else { continue };
            let is_named = size > WORTH_A_NAME && *uses > 1;
            sharing.0.extend(is_named.then(|| Some((term.clone(), names.next()?))).flatten());
            *printed = if is_named { 1 } else { size };
        }
        sharing
    }

    /// One term as text that reads back by itself.
    pub fn standalone(term: &Term, notation: &dyn PrintStyle) -> String {
        let sharing = Sharing::of(&[term], LARGEST_TREE);
        let body = sharing.spell(term, notation);
        if sharing.0.is_empty() {
            return body;
        }
        let definitions =
            sharing.definitions(notation).map(|(name, text)| format!("{name} = {text}"));
        format!("let {} in {body}", definitions.format(", "))
    }

    pub fn name(&self, term: &Term) -> Option<Name> {
        self.0.get(term).copied()
    }

    pub fn named(&self) -> impl Iterator<Item = (&Term, Name)> {
        self.0.iter().map(|(term, name)| (term, *name))
    }

    pub fn spell(&self, term: &Term, notation: &dyn PrintStyle) -> String {
        match self.name(term) {
            Some(name) => notation.name(name).into_owned(),
            None => spell(term, notation, &|subterm| self.name(subterm)),
        }
    }

    pub fn definitions<'a>(
        &'a self,
        notation: &'a dyn PrintStyle,
    ) -> impl Iterator<Item = (Name, String)> + 'a {
        self.named()
            .map(|(term, name)| (name, spell(term, notation, &|subterm| self.name(subterm))))
    }
}
