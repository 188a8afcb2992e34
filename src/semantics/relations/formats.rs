//! The rule formats against brute force, on seeded random operators that are in a format or just outside it.

use crate::budget::{Budget, Limits};
use crate::kernel::Preservation;
use crate::kernel::lts::State;
use crate::semantics::lts::store::Processes;
use crate::syntax::Source;
use crate::term::{Head, Relation, Term};
use crate::theory::{Equivalence, Theory, instances};
use crate::{load, trial};
use fastrand::Rng;
use itertools::Itertools;

const SETTINGS: [&str; 4] = [
    "communication { a | b -> tau } signature +, ||, ||_, |, block, hide, rename actions a, b",
    "signature +, ||, ||_, |, block, hide, rename actions a, b",
    "calculus acp signature +, ., ||, ||_, |, delta, block, hide actions a, b",
    "calculus acp signature +, ., ||, ||_, |, delta, 1, block, hide actions a, b",
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn random_rules(random: &mut Rng, is_sequential: bool) -> Vec<String> {
    let mut rules = Vec::new();
    for (x, moved) in [("x", "f(z, y)"), ("y", "f(x, z)")] {
        let target = pick(random, &[moved, moved, moved, "z", "z || u", ""])
            .replace('u', if x == "x" { "y" } else { "x" });
        let (label, binder) = if random.bool() { ("m", " for m: action") } else { ("tau", "") };
        rules.extend(
            (!target.is_empty())
                .then(|| format!("{x} -{label}-> z => f(x, y) -{label}-> {target}{binder}")),
        );
        rules.extend(
            (is_sequential && random.bool()).then(|| format!("{x} -> ok => f(x, y) -> ok")),
        );
    }
    for _ in 0..random.usize(..3) {
        let first = pick(random, &["x -a-> z", "x -a-> z", "y -b-> z", "x -tau-> z"]);
        let second = pick(
            random,
            &[
                "",
                "",
                "",
                ", y -a-> u",
                ", x -b-> u",
                ", not x -tau->",
                ", not y -b->",
                ", not x -b->",
            ],
        );
        let target = pick(
            random,
            &[
                "z", "z", "y", "x", "a.z", "z + y", "z || y", "z || z", "z || x", "y ||_ z",
                "z ||_ y", "f(z, y)", "y || y", "b.z + a",
            ],
        );
        rules.push(format!(
            "{first}{second} => f(x, y) -{}-> {target}",
            pick(random, &["a", "b", "tau"])
        ));
    }
    rules.extend(
        (random.u8(..4) == 0)
            .then(|| format!("=> f(x, y) -tau-> {}", pick(random, &["x", "y", "y + y"]))),
    );
    rules
}

fn values(theory: &Theory, random: &mut Rng) -> Vec<Term> {
    let mut texts = ["0", "1", "a", "b", "tau"].map(str::to_owned).to_vec();
    for round in 0..160 {
        let [p, q] =
            [(); 2].map(|()| texts[random.usize(..texts.len().min(8 + round / 2))].clone());
        let action = pick(random, &["a", "a", "b", "tau", "tau"]);
        let text = if random.bool() { format!("{action}.({p})") } else { format!("{p} + {q}") };
        texts.push(text);
    }
    let read = |text: &String| load::read_term(theory, &Source::new("test", text)).ok();
    texts.iter().filter_map(read).filter(|it| it.height() < 5).collect()
}

#[apply(unit_test)]
fn each_operator_in_a_format_preserves_its_relation() {
    let budget = Budget::from(Limits::default()).uncounted();
    let mut random = Rng::with_seed(25);
    let mut tried = [0; Equivalence::ALL.len()];
    for setting in SETTINGS {
        let plain = load::text("test", setting).unwrap();
        let values = values(&plain, &mut random);
        let mut store = Processes::new(&plain, budget.meter());
        let states = values.iter().map(|it| store.of_term(it).unwrap()).collect_vec();
        let distinct = (0..values.len()).unique_by(|at| states[*at]).collect_vec();
        let related = Equivalence::ALL.map(|equivalence| {
            let pairs = distinct.iter().copied().cartesian_product(distinct.iter().copied());
            pairs
                .filter(|&(p, q)| {
                    p != q
                        && store
                            .relate((equivalence, Relation::Below), states[p], states[q])
                            .unwrap()
                            .is_some()
                })
                .collect_vec()
        });
        for round in 0..120 {
            let rules = random_rules(&mut random, plain.calculus().has_sequencing());
            let text = rules
                .iter()
                .zip(1..)
                .map(|(rule, number)| format!("rule R{number}: {rule}"))
                .join("\n");
            let Ok(theory) = load::text("test", &format!("{setting}\noperator f(x, y)\n{text}"))
            else {
                continue;
            };
            // The store has finite processes only.
            if theory.behaviour() == crate::theory::Behaviour::Looping {
                continue;
            }
            let mut store = Processes::new(&theory, budget.meter());
            let states = values.iter().map(|it| store.of_term(it).unwrap()).collect_vec();
            let parameters =
                trial::some_parameters(&theory, &instances::finite_alphabet(&theory, []), 2);
            let is_tried =
                |head: &Head| head.operator().is_some_and(|it| it.is_declared() || round < 8);
            for (head, arity) in trial::heads_over(&theory, &parameters)
                .into_iter()
                .filter(|(head, _)| is_tried(head))
            {
                let call = Term::new(head, theory.variables::<2>().into_iter().take(arity));
                for (equivalence, at) in Equivalence::all().cartesian_product(0..arity) {
                    let asked = (equivalence, Relation::Below);
                    let Some(needed) = Preservation::new(&theory, asked).inside([&call; 2], at)
                    else {
                        continue;
                    };
                    for (p, q) in
                        random.choose_multiple(related[needed as usize].iter().copied(), 12)
                    {
                        let other = states[random.usize(..states.len())];
                        let [ours, theirs]: [State; 2] = [p, q].map(|value| {
                            let mut args = vec![other; arity];
                            args[at] = states[value];
                            store.apply(head, &args).unwrap()
                        });
                        let is_related = store.relate(asked, ours, theirs).unwrap().is_some();
                        assert!(
                            is_related,
                            "{equivalence}: {call} at {at} on {} and {}\n{setting}\n{text}",
                            values[p], values[q]
                        );
                        tried[equivalence as usize] +=
                            usize::from(head.operator().is_some_and(|it| it.is_declared()));
                    }
                }
            }
        }
    }
    use Equivalence::*;
    let has_format = |it: &Equivalence| {
        !matches!(it, Bisimilarity | CompletedSimulation | CompletedTrace | PossibleWorlds)
    };
    assert!(Equivalence::all().filter(has_format).all(|it| tried[it as usize] > 100), "{tried:?}");
}
