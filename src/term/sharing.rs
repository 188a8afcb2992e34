//! Names for repeated subterms, so that printed text grows with the number of distinct subterms
//! and not with the tree.

use super::print::{PrintStyle, spell};
use super::{Action, Head, Name, Operator, OrderedMap, Parameter, Term};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// A term with more symbols than this prints with `let`.
const LARGEST_TREE: usize = 20_000;
/// A repeated subterm gets a name once it would print more symbols than this.
const WORTH_A_NAME: u32 = 8;

#[derive(Default)]
pub struct Sharing {
    /// Subterms with their names, each after those that it mentions.
    shared: OrderedMap<Term, Name>,
    /// The processes that the terms need the definitions of. A name that is taken gets a prime, and each is
    /// over the variables that its body is written with.
    defined: OrderedMap<Term, Name>,
    /// The same names, by the symbol alone.
    symbols: FxHashMap<Head, Name>,
}

fn defined(roots: &[&Term]) -> OrderedMap<Term, Name> {
    let definitions = super::definitions(roots.iter().copied());
    if definitions.is_empty() {
        return OrderedMap::default();
    }
    let heads = super::heads(roots.iter().copied());
    let names = |is_wanted: fn(&Head) -> bool| {
        heads.iter().copied().filter(is_wanted).filter_map(Head::name)
    };
    let actions = super::actions(roots.iter().copied()).into_iter().filter_map(Action::name);
    let constants = names(|it| !matches!(it, Head::Var(_) | Head::Op(Operator::Recursive(_))));
    let constants: FxHashSet<Name> = constants.chain(actions).collect();
    let mut taken = constants.clone();
    taken.extend(names(|it| matches!(it, Head::Var(_))));
    let mut defined = OrderedMap::default();
    for own in definitions {
        // A variable of a definition must not be written as a constant beside it is.
        let mut free = Name::series("x").skip(1).filter(|it| !taken.contains(it));
        let variable =
            |name: &Name| if constants.contains(name) { free.next() } else { Some(*name) };
        let variables = own.parameters().iter().filter_map(variable).map(Term::var).collect_vec();
        for (process, _) in own.equations() {
            let Some(name) = process.head().name() else { continue };
            let name = name.primed_until(|it| !taken.contains(&it));
            taken.insert(name);
            defined.insert(Term::new(process.head(), variables.clone()), name);
        }
    }
    defined
}

impl Sharing {
    /// In a proof, terms up to this size are written out at every use.
    pub const IN_A_PROOF: usize = 200;

    /// Names the repeated subterms of `roots`, unless none has more than `largest_tree` symbols.
    pub fn of(roots: &[&Term], largest_tree: usize) -> Sharing {
        let defined = defined(roots);
        let symbols = defined.iter().map(|(process, name)| (process.head(), *name)).collect();
        let mut sharing = Sharing { shared: OrderedMap::default(), defined, symbols };
        if roots.iter().all(|root| root.size() <= largest_tree) {
            return sharing;
        }
        // For each subterm, how often it is used and how many symbols a use prints.
        let mut seen = FxHashMap::<&Term, (u32, u32)>::default();
        let mut order = Vec::new();
        let mut pending = roots.iter().rev().map(|root| (*root, false)).collect_vec();
        let mut taken: FxHashSet<Name> = sharing.defined.values().copied().collect();
        taken.extend(super::heads(sharing.defined.keys()).into_iter().filter_map(Head::name));
        while let Some((term, is_open)) = pending.pop() {
            if is_open {
                let actions = term.head().parameter().into_iter().flat_map(Parameter::actions);
                taken.extend(actions.filter_map(Action::name).chain(term.head().name()));
                order.push(term);
            } else if seen.entry(term).and_modify(|(uses, _)| *uses += 1).or_insert((1, 0)).0 == 1 {
                pending.push((term, true));
                pending.extend(term.args().iter().rev().map(|arg| (arg, false)));
            }
        }
        let mut names = Name::series("N").skip(1).filter(|name| !taken.contains(name));

        for term in order {
            let size = 1 + term.args().iter().map(|arg| seen[arg].1).sum::<u32>();
            let Some((uses, printed)) = seen.get_mut(term) else { continue };
            let is_named = size > WORTH_A_NAME && *uses > 1;
            sharing.shared.extend(is_named.then(|| Some((term.clone(), names.next()?))).flatten());
            *printed = if is_named { 1 } else { size };
        }
        sharing
    }

    /// The names that terms need in order to read back by themselves.
    pub fn to_read_back(roots: &[&Term]) -> Sharing {
        Sharing::of(roots, LARGEST_TREE)
    }

    /// One term as text that reads back by itself.
    pub fn standalone(term: &Term, notation: &dyn PrintStyle) -> String {
        let sharing = Sharing::to_read_back(&[term]);
        sharing.opening(notation) + &sharing.spell(term, notation)
    }

    /// `let … in`, if there is anything to define.
    pub fn opening(&self, notation: &dyn PrintStyle) -> String {
        let all = self.recursive_definitions(notation).chain(self.definitions(notation));
        let all = all.map(|(name, text)| format!("{name} = {text}")).join(", ");
        let keyword = if self.defined.is_empty() { "let" } else { "let rec" };
        if all.is_empty() { all } else { format!("{keyword} {all} in ") }
    }

    /// The name of a process with a definition. Its symbol without arguments has that too.
    fn defined_name(&self, term: &Term) -> Option<Name> {
        if term.args().is_empty() { self.symbols.get(&term.head()) } else { self.defined.get(term) }
            .copied()
    }

    pub fn name(&self, term: &Term) -> Option<Name> {
        self.shared.get(term).copied().or_else(|| self.defined_name(term))
    }

    /// The shared subterms.
    pub fn named(&self) -> impl Iterator<Item = (&Term, Name)> {
        self.shared.iter().map(|(term, name)| (term, *name))
    }

    /// These use no name of a shared subterm.
    pub fn recursive_definitions<'a>(
        &'a self,
        notation: &'a dyn PrintStyle,
    ) -> impl Iterator<Item = (Name, String)> + 'a {
        let name = |term: &Term| self.defined_name(term);
        self.defined.iter().filter_map(move |(process, own)| {
            Some((*own, spell(&process.body()?, notation, &name)))
        })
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
