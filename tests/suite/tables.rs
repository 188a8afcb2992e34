//! Every finite communication table has a base.

use crate::random::Terms;
use crate::support::{Scratch, strings, verdicts};

const ACTIONS: [&str; 4] = ["a", "b", "c", "d"];

/// A commutative and associative table over `size` actions, with at least one entry.
fn random_table(size: usize, random: &mut fastrand::Rng) -> String {
    loop {
        let mut table = vec![vec![None; size]; size];
        let mut entries = Vec::new();
        for (a, b) in (0..size)
            .flat_map(|a| (a..size).map(move |b| (a, b)))
            .filter(|_| random.bool())
            .collect::<Vec<_>>()
        {
            let result = random.usize(..size);
            (table[a][b], table[b][a]) = (Some(result), Some(result));
            entries.push(format!("{} | {} -> {}", ACTIONS[a], ACTIONS[b], ACTIONS[result]));
        }
        let meet = |a: Option<usize>, b: Option<usize>| table[a?][b?];
        let mut triples =
            (0..size.pow(3)).map(|at| [1, size, size * size].map(|unit| Some(at / unit % size)));
        if !entries.is_empty()
            && triples.all(|[a, b, c]| meet(meet(a, b), c) == meet(a, meet(b, c)))
        {
            return format!(
                "actions {} communication {{ {} }}",
                ACTIONS[..size].join(", "),
                entries.join(", ")
            );
        }
    }
}

/// An equation between sums of heads, of which many hold under some tables only.
fn head_equation(terms: &mut Terms) -> String {
    let variables = ["x", "x | y", "x | x"][terms.random.usize(..3)];
    let body = terms.term(2);
    let mut head = || match terms.random.usize(..4) {
        0 => format!("({variables}) ||_ {body}"),
        _ => format!("(({variables}) | {}) ||_ {body}", terms.pick(terms.actions)),
    };
    let first = head();
    let second = head();
    format!("{first} + {second} = {second}")
}

#[test]
fn a_random_table_is_decided_and_its_computed_base_is_one() {
    let mut random = fastrand::Rng::with_seed(24);
    let mut counts = [0, 0];
    for size in [1, 2, 2, 2, 3, 3, 3, 4, 4, 4] {
        let core = format!("include \"core\" {}\n", random_table(size, &mut random));
        let scratch = Scratch::with_rules(&core);
        let mut terms = Terms {
            variables: &["x", "y"],
            actions: &ACTIONS[..size],
            ..Terms::open(random.u64(..))
        };
        let equations: Vec<String> = (0..30).map(|_| head_equation(&mut terms)).collect();
        let symbolic = scratch.batch(&["valid", "-r", "my.rules", "--no-evidence"], &equations);
        let valued = scratch.batch(
            &["valid", "-r", "my.rules", "--no-evidence", "--valuation", "paper"],
            &equations,
        );
        assert_eq!(symbolic, valued, "{core}");
        scratch.write("my.rules", core.clone() + &scratch.run(&["suggest", "my.rules"]).stdout);
        let answer = scratch.json(&["complete", "my.rules"]);
        assert!(
            answer["sound"] == "yes"
                && answer["complete"] == "yes"
                && strings(&answer["rests_on"]).contains(&"table-base"),
            "{core}{answer}"
        );
        for (answer, symbolic) in
            scratch.batch(&["prove", "-r", "my.rules"], &equations).iter().zip(&symbolic)
        {
            assert_eq!(
                verdicts(answer),
                [symbolic["valid"].as_str().unwrap(); 2],
                "{core}{answer}"
            );
            counts[usize::from(symbolic["valid"] == "yes")] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 50), "{counts:?}");
}

#[test]
fn suggest_prints_the_base_of_a_table_without_what_follows() {
    let bases: [(&str, &[&str]); 2] = [
        (
            "communication { a | b -> c }",
            &["x | m = 0 for m: action if m not in {a, b}", "x | (y | z) = 0"],
        ),
        (
            "actions a communication { a | a -> a }",
            &["x | tau = 0", "x + x | a = x", "x | (y | a) = x | y"],
        ),
    ];
    for (table, base) in bases {
        let scratch = Scratch::with_rules(&format!("include \"core\" {table}"));
        assert_eq!(scratch.json(&["complete", "my.rules"])["complete"], "no");
        assert_eq!(strings(&scratch.json(&["suggest", "my.rules"])["axioms"]), base);
    }
}
