//! From one equation to a schema about all actions that are like its own, and from a case to an instance.

use crate::budget::Budget;
use crate::term::{
    self, Action, ActionMap, Equation, Instantiation, Linear, Name, Parameter, Renaming,
    match_numbers,
};
use crate::theory::{Assignment, Condition, LabelExpr, Quantifier, Schema, Sort, Symmetry};
use itertools::Itertools;

/// A permutation of actions that takes `from` to `to`.
fn permutation(
    symmetry: &Symmetry,
    from: &[Action],
    to: &[Action],
) -> Option<Vec<(Action, Action)>> {
    let touched = from.iter().chain(to).flat_map(|action| symmetry.pair(*action)).unique();
    let mut mapping: Vec<(Action, Action)> = touched.map(|action| (action, action)).collect();
    let image = |mapping: &[(Action, Action)], action| {
        mapping.iter().find(|(it, _)| *it == action).map(|it| it.1)
    };
    for (&source, &target) in from.iter().zip(to) {
        let now = image(&mapping, source)?;
        if now != target && (symmetry.named.contains(&now) || symmetry.named.contains(&target)) {
            return None;
        }
        let swaps: Vec<_> = symmetry
            .pair(now)
            .zip(symmetry.pair(target))
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .collect();
        for (_, value) in mapping.iter_mut() {
            *value = image(&swaps, *value).unwrap_or(*value);
        }
    }
    let fits =
        from.iter().zip(to).all(|(&source, &target)| image(&mapping, source) == Some(target));
    mapping.retain(|(source, target)| source != target);
    fits.then_some(mapping)
}

/// A symmetry that takes the case `from` to the assignment `to`, if that is one of its own.
pub fn mapping(symmetry: &Symmetry, from: &[Parameter], to: &[Parameter]) -> Option<Renaming> {
    let pairs = || from.iter().zip(to);
    let (mut sources, mut targets): (Vec<Action>, Vec<Action>) =
        pairs().filter_map(|(from, to)| from.action().zip(to.action())).unzip();
    let maps = pairs().filter_map(|(from, to)| from.map().zip(to.map())).collect_vec();
    let mut entries = maps
        .iter()
        .flat_map(|(from, to)| from.contents().entries.iter().map(move |entry| (*entry, *to)))
        .collect_vec();
    // An entry can be compared once its action is placed, and may place its image.
    loop {
        let permutation = permutation(symmetry, &sources, &targets)?;
        let is_placed = |action: Action| {
            symmetry.named.contains(&action)
                || symmetry.pair(action).any(|it| sources.contains(&it))
        };
        let Some(at) = entries.iter().position(|((action, _), _)| is_placed(*action)) else {
            let actions = permutation.into_iter().map(|(from, to)| (from.into(), to.into()));
            let maps = maps.iter().map(|(from, to)| (Parameter::Map(*from), Parameter::Map(*to)));
            let numbers = match_numbers(pairs().map(|(from, to)| (*from, *to)))?;
            return entries.is_empty().then(|| actions.chain(maps).chain(numbers).collect());
        };
        let ((action, image), target) = entries.remove(at);
        let moved = permutation.iter().find(|(from, _)| *from == action).map_or(action, |it| it.1);
        match (image, target.image(moved).ok()?) {
            (Some(source), Some(target)) => (sources.push(source), targets.push(target)),
            (None, None) => continue,
            _ => return None,
        };
    }
}

/// `equation` with a binder of `sort` in the place of each of `actions` and its complement.
pub fn abstracted(
    symmetry: &Symmetry,
    name: Name,
    equation: &Equation,
    actions: &[Action],
    sort: Sort,
) -> Schema {
    let written = equation.actions();
    let kept = |letter: &Name| {
        written.iter().any(|it| {
            it.name() == Some(*letter)
                && !actions.iter().any(|bound| symmetry.pair(*bound).contains(it))
        })
    };
    let numbers = equation.unknown_numbers();
    let is_named = |letter: &Name| {
        numbers.contains(letter) || symmetry.named.iter().any(|it| it.name() == Some(*letter))
    };
    let letters = Name::series(if sort == Sort::Action { "mnk" } else { "abcd" })
        .filter(|letter| !kept(letter) && !is_named(letter));
    let mut over = Quantifier::default();
    let mut renaming = Renaming::new();
    for (binder, (action, letter)) in actions.iter().zip(letters).enumerate() {
        over.binders.push((letter, sort));
        let labels = [
            (Action::Name(letter), LabelExpr::Bound(binder)),
            (Action::Co(letter), LabelExpr::Co(Box::new(LabelExpr::Bound(binder)))),
        ];
        for (action, (placeholder, label)) in
            symmetry.pair(*action).zip(labels).filter(|(action, _)| written.contains(action))
        {
            renaming.push((action.into(), placeholder.into()));
            over.placeholders.push((placeholder.into(), label));
        }
    }
    // A set or renaming that names a bound action is a label of its own.
    let instantiation = Instantiation::renaming(&renaming);
    for map in equation.parameters().into_iter().filter_map(Parameter::map) {
        let sort = map.contents().sort;
        let entries = map.actions().into_iter().map(|it| over.label(instantiation.action(it)));
        let label = if let Some(name) = map.contents().name {
            over.binders.push((name, Sort::Map(sort)));
            LabelExpr::Bound(over.binders.len() - 1)
        } else {
            LabelExpr::Listed(sort, entries.collect())
        };
        if label.parts().iter().any(|part| matches!(part, LabelExpr::Bound(_))) {
            let placeholder =
                ActionMap::generic(sort, Name::new(&over.spell(&label)), map.contents().pairing);
            renaming.push((Parameter::Map(map), Parameter::Map(placeholder)));
            over.placeholders.push((Parameter::Map(placeholder), label));
        }
    }
    for number in equation.parameters().into_iter().filter(|it| matches!(it, Parameter::Open(_))) {
        let Linear { constant, variables } = number.linear().unwrap_or_default();
        let [unknown] = variables[..] else { continue };
        let binder = (unknown, Sort::Nat);
        over.binders.extend((!over.binders.contains(&binder)).then_some(binder));
        let own =
            LabelExpr::Bound(over.binders.iter().position(|it| *it == binder).unwrap_or_default());
        over.placeholders.push((
            number,
            if constant == 0 { own } else { LabelExpr::Plus(Box::new(own), constant as u32) },
        ));
    }
    Schema::new(name, Instantiation::renaming(&renaming).equation(equation), over)
}

/// The schema whose instances are exactly the images of `equation` under the symmetries, and
/// the assignment that gives `equation` back. The equation must have no generic parameter.
pub fn generalised(symmetry: &Symmetry, name: Name, equation: &Equation) -> (Schema, Assignment) {
    // A definition is matched as it stands, so its actions stay.
    let defined = term::definitions(equation.terms()).into_iter().map(|it| it.process(0));
    let defined = term::actions(&defined.collect_vec());
    let is_generic = |action: &Action| {
        !symmetry.named.contains(action) && !symmetry.pair(*action).any(|it| defined.contains(&it))
    };
    let generic = equation.actions().into_iter().filter(is_generic);
    let actions = generic
        .unique_by(|action| symmetry.pair(*action).min())
        .take(Budget::BINDERS)
        .collect_vec();
    let mut schema = abstracted(symmetry, name, equation, &actions, Sort::Visible);
    let named =
        symmetry.named.iter().filter(|it| it.is_visible()).map(|it| LabelExpr::Fixed((*it).into()));
    let distinct = (0..actions.len()).filter_map(|binder| {
        let earlier = (0..binder).map(LabelExpr::Bound);
        let mut others = named.clone().chain(earlier.clone()).collect_vec();
        if symmetry.paired {
            others.extend(earlier.map(LabelExpr::barred));
        }
        (!others.is_empty())
            .then(|| Condition::Not(Box::new(Condition::In(LabelExpr::Bound(binder), others))))
    });
    schema.over.condition = distinct.reduce(|all, next| Condition::All(vec![all, next]));
    (schema, actions.into_iter().map(Parameter::from).collect())
}
