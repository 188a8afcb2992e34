//! Takes a term over CSP's two choices to its normal form: an internal choice of menus, in which each action
//! has one body. The menus are the least ones and their union.

use crate::derive::basic::Basics;
use crate::derive::workbench::ChoiceLaw;
use crate::proof::Derivation;
use crate::stack::deep;
use crate::term::{Action, Equation, Head, Operator, Relation, Substitution, Term};
use itertools::Itertools;
use std::sync::PoisonError;

/// The work on one theory's choices.
pub struct ChoiceForms<'a, 'b> {
    basics: &'b mut Basics<'a>,
    external: Operator,
    internal: Operator,
}

impl<'a, 'b> ChoiceForms<'a, 'b> {
    pub fn new(basics: &'b mut Basics<'a>) -> Option<ChoiceForms<'a, 'b>> {
        let calculus = basics.bench.theory.calculus();
        Some(ChoiceForms {
            external: calculus.choice(),
            internal: calculus.internal_choice()?,
            basics,
        })
    }

    fn either(&self, left: &Term, right: &Term) -> Term {
        Term::binary(self.internal, left.clone(), right.clone())
    }

    fn both(&self, left: &Term, right: &Term) -> Term {
        Term::binary(self.external, left.clone(), right.clone())
    }

    fn menus(&self, term: &Term) -> Vec<Term> {
        term.operands(self.internal).cloned().collect()
    }

    fn offers(&self, menu: &Term) -> Vec<Term> {
        self.basics.bench.theory.calculus().summands(menu)
    }

    /// `x outer (y inner z) = (x outer y) inner (x outer z)`, for these values.
    fn distributed(
        &mut self,
        [outer, inner]: [Operator; 2],
        values: [Term; 3],
    ) -> Option<Derivation> {
        let [x, y, z] = self.basics.bench.theory.variables();
        let of = |operator, left: &Term, right: &Term| {
            Term::binary(operator, left.clone(), right.clone())
        };
        let law = Equation::new(
            of(outer, &x, &of(inner, &y, &z)),
            of(inner, &of(outer, &x, &y), &of(outer, &x, &z)),
        );
        self.basics.by_law(law, &[&x, &y, &z].into_iter().zip(values).collect_vec())
    }

    /// Continues a derivation until no internal choice stands under an external one.
    fn flattened(&mut self, mut so_far: Derivation) -> Option<Derivation> {
        loop {
            let nested = self.menus(so_far.to()).into_iter().find_map(|menu| {
                let choice = self
                    .offers(&menu)
                    .into_iter()
                    .find(|it| it.head() == Head::Op(self.internal))?;
                Some((self.basics.without(&menu, &[&choice]), choice))
            });
            let Some((rest, choice)) = nested else { return Some(so_far) };
            let [first, second] = [0, 1].map(|at| choice.args()[at].clone());
            let step = self.distributed([self.external, self.internal], [rest, first, second])?;
            so_far = self.basics.replaced(self.internal, so_far, step);
        }
    }

    /// `a.x [] a.y = a.x |~| a.y`
    fn indifference(&mut self, a: Action) -> Option<Derivation> {
        let [x, y] = self.basics.bench.theory.variables();
        let [first, second] = [x, y].map(|it| Term::prefix(a, it));
        let general = self
            .basics
            .derived(Equation::new(self.both(&first, &second), self.either(&first, &second)))?;
        Some(self.basics.instance(&general, identity(&general)))
    }

    fn derive(&mut self, law: ChoiceLaw) -> Option<Derivation> {
        let [x, y, z, u] = self.basics.bench.theory.variables();
        let external = self.external;
        let internal = self.internal;
        match law {
            ChoiceLaw::Union => {
                let whole = self.basics.tidy(&self.either(&x, &y), &[]);
                let step = self.distributed([external, internal], [whole, x, y])?;
                self.flattened(step)
            }
            ChoiceLaw::Convexity => {
                let spread = self.distributed([internal, external], [Term::nil(), y, z])?;
                let start = Derivation::same(self.basics.sum([&x, spread.from()]));
                let there = self.basics.replaced(external, start.clone(), spread);
                Some(self.flattened(start)?.reversed().then(self.flattened(there)?))
            }
            ChoiceLaw::Sharing(a) => {
                let [first, second] = [x, y].map(|it| Term::prefix(a, it));
                let start = self.distributed(
                    [internal, external],
                    [self.basics.sum([&first, &z]), second.clone(), u.clone()],
                )?;
                let spread = self.distributed(
                    [internal, external],
                    [second.clone(), first.clone(), z.clone()],
                )?;
                let joined = self.indifference(a)?.reversed();
                let spread = self.basics.replaced(external, spread, joined);
                let there = self.basics.replaced(external, start, spread);
                let union = self.instance(
                    ChoiceLaw::Union,
                    [z, u].map(|it| self.basics.sum([&first, &second, &it])).to_vec(),
                )?;
                Some(self.flattened(there)?.then(union.reversed()))
            }
            ChoiceLaw::Merging(a) => {
                let apart = self.either(&Term::prefix(a, x.clone()), &Term::prefix(a, y.clone()));
                let general = self
                    .basics
                    .derived(Equation::new(apart, Term::prefix(a, self.either(&x, &y))))?;
                Some(self.indifference(a)?.then(self.basics.instance(&general, identity(&general))))
            }
        }
    }

    /// The law with these values for `x`, `y` and so on.
    fn instance(&mut self, law: ChoiceLaw, values: Vec<Term>) -> Option<Derivation> {
        let bench = self.basics.bench;
        self.basics.meter.node(values.len()).ok()?;
        let cache = || bench.cache.choice_laws.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache().get(&law).cloned();
        let general = known.or_else(|| self.derive(law))?;
        cache().insert(law, general.clone());
        Some(
            self.basics
                .instance(&general, bench.theory.scope().variable_names().zip(values).collect()),
        )
    }

    /// Continues a derivation by one that keeps its left side among the menus.
    fn grown(&self, so_far: Derivation, step: Derivation) -> Derivation {
        self.basics.replaced(self.internal, so_far, step)
    }

    /// Continues a derivation until its menus have their union among them, and gives that too.
    fn with_union(&mut self, mut so_far: Derivation) -> Option<(Derivation, Term)> {
        let menus = self.menus(so_far.to());
        let mut union = menus.first()?.clone();
        for menu in &menus {
            let larger = self.basics.sum([&union, menu]);
            if larger != union && larger != *menu {
                let step = self.instance(ChoiceLaw::Union, vec![union, menu.clone()])?;
                so_far = self.grown(so_far, step);
            }
            union = larger;
        }
        Some((so_far, union))
    }

    /// Gives each menu all steps of the union with its own actions.
    fn shared(&mut self, mut so_far: Derivation, union: &Term) -> Option<Derivation> {
        loop {
            let lacking = self.menus(so_far.to()).into_iter().find_map(|menu| {
                let own = self.offers(&menu);
                let others = self.offers(union).into_iter().filter(|it| !own.contains(it));
                let (other, alike) = others
                    .cartesian_product(&own)
                    .find(|(other, alike)| other.head() == alike.head())?;
                Some((
                    other.head().action()?,
                    vec![alike.args()[0].clone(), other.args()[0].clone(), menu, union.clone()],
                ))
            });
            let Some((action, values)) = lacking else { return Some(so_far) };
            let step = self.instance(ChoiceLaw::Sharing(action), values)?;
            so_far = self.grown(so_far, step);
        }
    }

    /// Drops each menu that lies between another one and the union.
    fn thinned(&mut self, mut so_far: Derivation, union: &Term) -> Option<Derivation> {
        loop {
            let menus = self.menus(so_far.to());
            let is_between = |(small, large): &(&Term, &Term)| {
                small != large && *large != union && self.basics.sum([*small, *large]) == **large
            };
            let Some((small, large)) = menus.iter().cartesian_product(&menus).find(is_between)
            else {
                return Some(so_far);
            };
            let less = |whole: &Term, part: &Term| {
                self.basics.without(whole, &self.offers(part).iter().collect_vec())
            };
            let values = vec![small.clone(), less(large, small), less(union, large)];
            let step = self.instance(ChoiceLaw::Convexity, values)?;
            so_far = self.grown(self.grown(so_far, step.clone()), step.reversed());
        }
    }

    /// A menu with one step for each action, to a normal form.
    fn merged(&mut self, menu: &Term) -> Option<Derivation> {
        let mut so_far = Derivation::same(menu.clone());
        while let Some([first, second]) = self
            .offers(so_far.to())
            .into_iter()
            .array_combinations()
            .find(|[p, q]| p.head() == q.head())
        {
            let bodies = [&first, &second].map(|it| it.args()[0].clone());
            let step =
                self.instance(ChoiceLaw::Merging(first.head().action()?), bodies.to_vec())?;
            let body = deep(|| self.basics.expanded(&step.to().args()[0]))?;
            so_far = self.basics.replaced(
                self.external,
                so_far,
                step.then(Derivation::inside(first.head(), vec![body])),
            );
        }
        Some(so_far)
    }

    /// Continues a derivation that ends in a choice between normal forms.
    pub fn normal(&mut self, so_far: Derivation) -> Option<Derivation> {
        let tidy = self.basics.tidy(so_far.to(), so_far.to().args());
        let so_far = self.flattened(self.basics.rearranged(so_far, tidy))?;
        let (so_far, union) = self.with_union(so_far)?;
        let so_far = self.shared(so_far, &union)?;
        let mut so_far = self.thinned(so_far, &union)?;
        for menu in self.menus(so_far.to()) {
            let step = self.merged(&menu)?;
            so_far = self.grown(so_far, step);
        }
        Some(so_far)
    }

    /// `p <= q` between normal forms, where `p |~| q` has the normal form `q`.
    pub fn below(&mut self, p: &Term, q: &Term) -> Option<Derivation> {
        let [x, y] = self.basics.bench.theory.variables();
        let law = Equation::new(x.clone(), self.either(&x, &y)).with(Relation::Below);
        let widened = self.basics.by_law(law, &[(&x, p.clone()), (&y, q.clone())])?;
        let rest = self.basics.expanded(widened.to())?;
        (rest.to() == q).then(|| widened.then(rest))
    }
}

fn identity(general: &Derivation) -> Substitution {
    general.equation().variables().into_iter().map(|name| (name, Term::var(name))).collect()
}
