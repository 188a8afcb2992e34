//! The checkers of coverage and size-change termination, against all small basic terms.

use super::{budget, equation, theory};
use crate::kernel::completeness::size_change::{Call, Change, Measures};
use crate::kernel::*;
use crate::term::{Head, Name, Operator, Substitution, Term};
use crate::theory::Theory;
use itertools::Itertools;

const SETTINGS: [&str; 3] = [
    "signature +, || actions a, b without tau",
    "calculus acp signature +, ., || actions a, b without tau",
    "calculus acp signature +, ., ||, delta, 1 actions a without tau",
];

/// All basic terms with up to `largest` symbols. An action with its dot counts as one.
fn basic_terms(theory: &Theory, largest: usize) -> Vec<Term> {
    let calculus = theory.calculus();
    let actions = theory.alphabet().listed().collect_vec();
    let ending = theory.signature().has(Operator::Empty).then(|| calculus.end());
    let atoms =
        actions.iter().filter(|_| calculus.has_termination()).map(|it| calculus.action(*it));
    let mut levels =
        vec![Vec::new(), theory.zero().into_iter().chain(ending).chain(atoms).collect_vec()];
    for size in 2..=largest {
        let steps = actions
            .iter()
            .cartesian_product(&levels[size - 1])
            .map(|(action, body)| calculus.step(*action, body.clone()));
        let sums = (1..size - 1)
            .flat_map(|left| levels[left].iter().cartesian_product(&levels[size - 1 - left]));
        levels.push(
            steps
                .chain(sums.map(|(p, q)| Term::binary(Operator::Sum, p.clone(), q.clone())))
                .collect(),
        );
    }
    levels.concat()
}

fn summands(term: &Term) -> Vec<Term> {
    term.operands(Operator::Sum)
        .filter(|it| !matches!(it.head(), Head::Nil | Head::DEADLOCK))
        .cloned()
        .collect()
}

/// The term with its summands in order and without zeros, if the reading allows that.
fn read(theory: &Theory, reading: Reading, term: &Term) -> Term {
    let inside =
        |it: &Term| Term::new(it.head(), it.args().iter().map(|arg| read(theory, reading, arg)));
    match reading {
        Reading::AsWritten => term.clone(),
        Reading::AsSummands => theory.calculus().sum(summands(term).iter().map(inside).sorted()),
    }
}

/// Nothing tells `a` from `b`, so a case stands for its image with the two exchanged as well.
fn swapped(term: &Term) -> Term {
    let [a, b] = ["a", "b"].map(|it| Head::Action(crate::term::Action::Name(Name::new(it))));
    term.with_heads(&|head| {
        if head == a {
            b
        } else if head == b {
            a
        } else {
            head
        }
    })
}

/// The valuations of the pattern's variables by `terms` that keep to what it says of them.
fn valuations(pattern: &CasePattern, terms: &[Term]) -> Vec<Substitution> {
    let values = |(name, range): (&Name, &completeness::pattern::Range)| {
        let first = |summand: &Term| match summand.head() {
            Head::SEQUENCE => summand.args()[0].head().action(),
            Head::EMPTY => Some(crate::term::Action::Done),
            head => head.action(),
        };
        let fits = |term: &&Term| {
            let firsts = summands(term).iter().filter_map(first).collect_vec();
            (!range.has_summand || !firsts.is_empty())
                && firsts.iter().all(|it| !range.lacks.contains(it))
        };
        terms.iter().filter(fits).map(|term| (*name, term.clone())).collect_vec()
    };
    pattern
        .ranges
        .iter()
        .map(values)
        .multi_cartesian_product()
        .map(Substitution::from_iter)
        .collect()
}

/// The cases after some random splits.
fn random_cases(
    theory: &Theory,
    start: CasePattern,
    splits: usize,
    random: &mut fastrand::Rng,
) -> Vec<CasePattern> {
    let mut cases = vec![start];
    for _ in 0..splits {
        let at = random.usize(..cases.len());
        let Some(&name) =
            random.choice(cases[at].ranges.keys()).filter(|_| cases[at].ranges.len() < 3)
        else {
            continue;
        };
        if let Some(parts) = cases[at]
            .split(theory, if random.bool() { Split::Shape(name) } else { Split::Least(name) })
        {
            cases.splice(at..=at, parts);
        }
    }
    cases
}

#[apply(unit_test)]
fn the_parts_of_every_split_have_all_basic_terms_among_their_instances() {
    let mut random = fastrand::Rng::with_seed(1);
    for (theory, reading) in
        SETTINGS.map(theory).iter().cartesian_product([Reading::AsWritten, Reading::AsSummands])
    {
        let wanted = basic_terms(theory, 5);
        let values = basic_terms(theory, 4);
        let values =
            [values, wanted.iter().filter(|it| it.head() != Head::SUM).cloned().collect()].concat();
        for splits in [1, 1, 1, 2, 3, 4, 6, 8] {
            let cases = random_cases(
                theory,
                CasePattern::new(theory, reading, &[Name::new("x")], None, Vec::new()),
                splits,
                &mut random,
            );
            let instances = |case: &CasePattern| {
                let values = match case.ranges.len() {
                    ..=1 => wanted.clone(),
                    2 => values.clone(),
                    _ => basic_terms(theory, 3),
                };
                valuations(case, &values)
                    .iter()
                    .map(|it| read(theory, reading, &it.apply(&case.values[0])))
                    .collect_vec()
            };
            let covered: rustc_hash::FxHashSet<Term> = cases.iter().flat_map(instances).collect();
            assert_eq!(
                wanted.iter().find(|it| ![(*it).clone(), swapped(it)]
                    .iter()
                    .any(|it| covered.contains(&read(theory, reading, it)))),
                None,
                "{cases:?}"
            );
        }
    }
}

/// What a call claims of sizes and depths is true of each instance.
#[apply(unit_test)]
fn a_measure_falls_wherever_a_call_says_so() {
    const ARGUMENTS: [&str; 8] = [
        "x = y",
        "y = x",
        "x = x",
        "x + y = z",
        "a.x = y",
        "x || y = z",
        "z = x || x",
        "a.y = x + z",
    ];
    let mut random = fastrand::Rng::with_seed(2);
    let mut falls = 0;
    for (theory, reading) in
        SETTINGS.map(theory).iter().cartesian_product([Reading::AsWritten, Reading::AsSummands])
    {
        let size = |term: &Term| {
            let counts = |it: &&Term| {
                !matches!(it.head(), Head::Nil | Head::DEADLOCK)
                    && (it.head() != Head::SUM || reading == Reading::AsWritten)
            };
            term.occurrences().filter(counts).count()
        };
        let budget = budget();
        let mut rules = Transitions::new(theory, budget.meter());
        let mut measures = |args: [Term; 2]| {
            let [p, q] = args.each_ref().map(size);
            let [d, e] = args.each_ref().map(|it| depth(&mut rules, it));
            [p, q, p + q, d, e, d + e]
        };
        let start = CasePattern::new(theory, reading, &["x", "y"].map(Name::new), None, Vec::new());
        for (case, text) in
            random_cases(theory, start, 8, &mut random).iter().cartesian_product(ARGUMENTS)
        {
            let args = equation(theory, text);
            if !args.variables().iter().all(|it| case.ranges.contains_key(it)) {
                continue;
            }
            let call = Call::new(
                [0, 0],
                case,
                (&args.sides().map(Term::clone), None),
                Measures::SizeAndDepth,
            );
            for values in valuations(case, &basic_terms(theory, 2)) {
                let before = measures([0, 1].map(|at| values.apply(&case.values[at])));
                let after = measures(args.sides().map(|it| values.apply(it)));
                for (old, new) in (0..6).cartesian_product(0..6) {
                    let least = match call.changes[old][new] {
                        Change::Unknown => continue,
                        Change::Stays => 0,
                        Change::Falls => 1,
                    };
                    assert!(
                        after[new] + least <= before[old],
                        "{:?} to {args} at {values}",
                        case.values
                    );
                    falls += least;
                }
            }
        }
    }
    assert!(falls > 1000, "{falls}");
}

fn depth(rules: &mut Transitions, term: &Term) -> usize {
    let moves = rules.of(term).unwrap();
    let steps = moves.iter().filter(|(action, _)| *action != crate::term::Action::Done);
    steps.map(|(_, rest)| 1 + depth(rules, rest)).max().unwrap_or(0)
}

/// Whether the calls can go on for ever on measures below 7.
fn has_endless_run(calls: &[Call]) -> bool {
    let allows = |call: &Call, old: [usize; 2], new: [usize; 2]| {
        (0..2).cartesian_product(0..2).all(|(from, to)| match call.changes[from][to] {
            Change::Unknown => true,
            Change::Stays => new[to] <= old[from],
            Change::Falls => new[to] < old[from],
        })
    };
    let mut alive =
        itertools::iproduct!(0..2, 0..7, 0..7).map(|(claim, p, q)| (claim, [p, q])).collect_vec();
    loop {
        let before = alive.clone();
        alive.retain(|(caller, old)| {
            before.iter().cartesian_product(calls).any(|((callee, new), it)| {
                (it.caller, it.callee) == (*caller, *callee) && allows(it, *old, *new)
            })
        });
        if alive.len() == before.len() {
            return !alive.is_empty();
        }
    }
}

#[apply(unit_test)]
fn calls_are_admitted_exactly_if_no_run_of_them_is_endless() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut admitted = 0;
    for round in 0..2000 {
        let call = |_| {
            let changes = [(); 2].map(|()| {
                [(); 2]
                    .map(|()| {
                        [Change::Unknown, Change::Unknown, Change::Stays, Change::Falls]
                            [random.usize(..4)]
                    })
                    .to_vec()
            });
            Call { caller: random.usize(..2), callee: random.usize(..2), changes: changes.to_vec() }
        };
        let calls = (0..1 + round % 4).map(call).collect_vec();
        let mut size_change = SizeChange::default();
        let mut meter = budget().meter();
        let ends = calls.iter().all(|it| size_change.admit([it.clone()], &mut meter).unwrap());
        assert_eq!(ends, !has_endless_run(&calls), "{calls:?}");
        admitted += usize::from(ends);
    }
    assert!((500..1900).contains(&admitted), "{admitted}");
}
