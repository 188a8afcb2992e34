//! Reads what another file states in the setting of this one.

use crate::term::{ActionMap, Head, Instantiation, MapContents, Parameter, Renaming, Substitution};
use crate::theory::{
    Lemma, Meaning, Origin, Prefixes, Quantifier, Schema, Scope, Theory, well_formed,
};
use crate::{Term, term};
use std::sync::Arc;

/// New names for those of the variables of `terms` that mean something else here.
fn unclash<'a>(theory: &Theory, terms: impl IntoIterator<Item = &'a Term>) -> Substitution {
    let variables = term::variables(terms);
    let clashing = variables.iter().filter(|name| !theory.scope().is_variable(**name));
    let free = theory.scope().variable_names().filter(|name| !variables.contains(name));
    clashing.zip(free).map(|(old, new)| (*old, Term::var(new))).collect()
}

/// The sets and renamings of `terms` as they are read here, where co-actions go with their actions
/// and did not there, or the other way round.
fn repaired<'a>(theory: &Theory, terms: impl IntoIterator<Item = &'a Term>) -> Renaming {
    let maps = term::parameters(terms).into_iter().filter_map(Parameter::map);
    let repair = |map: ActionMap| {
        let new =
            ActionMap::new(MapContents { pairing: theory.pairing(), ..map.contents().clone() })?;
        (new != map).then_some((Parameter::Map(map), Parameter::Map(new)))
    };
    maps.filter_map(repair).collect()
}

/// The quantifier with only such actions as can be prefixes.
fn narrowed(theory: &Theory, over: &Quantifier) -> Quantifier {
    let binders = over.binders.iter().map(|&(name, sort)| (name, theory.prefixes().narrowed(sort)));
    Quantifier { binders: binders.collect(), ..over.clone() }
}

/// A schema from another file, with variables that read as variables here.
pub fn adopt(theory: &Theory, schema: &Arc<Schema>) -> Arc<Schema> {
    if theory.prefixes() == Prefixes::Visible {
        let mut visible = Schema { over: narrowed(theory, &schema.over), ..Schema::clone(schema) };
        visible.keep_prefixes_visible(theory);
        if visible.over != schema.over {
            return adopt(theory, &Arc::new(visible));
        }
    }
    let maps = repaired(theory, schema.equation.terms());
    if let Some(family) = &schema.over.family {
        let mut terms = Instantiation::renaming(&maps);
        let family = Some(Arc::new(family.over(&theory.prefix_actions())));
        let over = Quantifier { family, ..schema.over.with_placeholders(&terms) };
        let equation = terms.equation(&schema.equation);
        return Arc::new(Schema { equation, over, ..Schema::clone(schema) });
    }
    let renaming = unclash(theory, schema.equation.terms());
    if renaming.is_empty() && maps.is_empty() {
        return schema.clone();
    }
    let earlier = schema.renamed.iter().map(|(old, new)| (old, renaming.apply(new)));
    let renamed = earlier.chain(renaming.iter().map(|(old, new)| (old, new.clone()))).collect();
    let mut terms = Instantiation::new(&renaming, &maps);
    let over = schema.over.with_placeholders(&terms);
    Arc::new(Schema {
        equation: terms.equation(&schema.equation),
        over,
        renamed,
        ..Schema::clone(schema)
    })
}

pub fn adopt_lemma(theory: &Theory, lemma: &Lemma) -> Lemma {
    if lemma.schema.is_family() {
        return Lemma { schema: adopt(theory, &lemma.schema), ..lemma.inherited() };
    }
    let terms = || lemma.schema.equation.terms().into_iter().chain(&lemma.steps);
    let mut here = Instantiation::new(&unclash(theory, terms()), &repaired(theory, terms()));
    let schema = Schema {
        equation: here.equation(&lemma.schema.equation),
        over: narrowed(theory, &lemma.schema.over.with_placeholders(&here)),
        ..Schema::clone(&lemma.schema)
    };
    Lemma {
        schema: Arc::new(schema),
        steps: lemma.steps.iter().map(|step| here.term(step)).collect(),
        steps_over: narrowed(theory, &lemma.steps_over.with_placeholders(&here)),
        origin: Origin::Included,
    }
}

/// The theory with another scope, and with new names for the variables that this takes away.
pub fn in_scope(mut theory: Theory, scope: Scope) -> Theory {
    theory.setting_mut().scope = scope;
    let lemmas = theory.lemmas().iter();
    let lemmas = lemmas.map(|it| Lemma { origin: it.origin, ..adopt_lemma(&theory, it) }).collect();
    let mut adopted =
        theory.with_axioms(theory.axioms().iter().map(|it| adopt(&theory, it)).collect());
    *adopted.lemmas_mut() = lemmas;
    adopted
}

/// Reads the sets and renamings of included rules as those of included axioms are read.
pub fn adopt_rules(theory: &mut Theory) {
    let rules = theory.signature().all_rules();
    let terms: Vec<Term> = rules.flat_map(|rule| [rule.source(), rule.target.clone()]).collect();
    let maps = repaired(theory, &terms);
    if maps.is_empty() {
        return;
    }
    let mut here = Instantiation::renaming(&maps);
    for rule in
        theory.setting_mut().signature.declarations.values_mut().flat_map(|it| &mut it.rules)
    {
        let rule = Arc::make_mut(rule);
        rule.operator = here.head(Head::Op(rule.operator)).operator().unwrap_or(rule.operator);
        rule.target = here.term(&rule.target);
        rule.over = rule.over.with_placeholders(&here);
    }
}

/// Takes included `let` terms out of scope if this setting has no room for them.
pub fn forget_ill_formed_terms(theory: &mut Theory) {
    let defined = theory.scope().terms().map(|(_, term)| term);
    let mut ill_formed = rustc_hash::FxHashSet::default();
    let is_foreign = |head: Head| {
        let is_repaired = head
            .parameter()
            .and_then(Parameter::map)
            .is_some_and(|it| it.contents().pairing != theory.pairing());
        is_repaired
            || !matches!(head, Head::Op(term::Operator::Recursive(_)))
                && well_formed::fault(theory, head).is_some()
    };
    let mut defining = rustc_hash::FxHashMap::default();
    for term in term::subterms(defined) {
        let has_foreign_body = term.as_recursive().is_some_and(|it| {
            *defining
                .entry(it.contents().definitions)
                .or_insert_with(|| term::heads([&it.general()]).into_iter().any(is_foreign))
        });
        if has_foreign_body
            || is_foreign(term.head())
            || term.args().iter().any(|arg| ill_formed.contains(arg))
        {
            ill_formed.insert(term);
        }
    }
    let names = theory.scope().terms().filter(|(_, term)| ill_formed.contains(*term));
    let mut changes = names.map(|(name, _)| (name, Meaning::IllFormed)).collect::<Vec<_>>();
    if !theory.signature().has_recursion {
        let terms = theory.scope().terms();
        let recursive = terms.filter(|(_, it)| it.is_recursive() && !ill_formed.contains(*it));
        changes.extend(recursive.map(|(name, term)| (name, Meaning::Semantic(term.clone()))));
    }
    for (name, meaning) in changes {
        theory.setting_mut().scope.define(name, meaning);
    }
}
