//! Open laws that are nearly valid, over random settings and random operators. Each yes must hold of
//! closed instances, where validity is decided and needs no theorem about open terms.

use crate::support::{Scratch, strings};
use fastrand::Rng;
use itertools::Itertools;

const LAWS: &[&str] = &[
    "a.(x + y) = a.x + a.y",
    "a.(x + y) = a.(x + y) + a.x",
    "a.x + a.y = a.x + a.y + a.(x + y)",
    "a.x + x = a.x",
    "a.tau.x = a.x",
    "tau.x + x = tau.x",
    "a.(tau.(x + y) + x) = a.(x + y)",
    "x = x + y",
    "a.x = a.x + b.y",
    "x || y = x ||_ y + y ||_ x + x | y",
    "(x + y) || z = x || z + y || z",
    "x ||_ tau.y = x ||_ y",
    "a | y = (a + b) | y",
    "x | a = x",
    "x.(y + z) = x.y + x.z",
    "x.tau = x",
    "x || 1 = x",
    "hide({a}, x || y) = hide({a}, x) || hide({a}, y)",
    "block({a}, x + y) = block({a}, x) + block({a}, y)",
    "f(x + y) = f(x) + f(y)",
    "f(x) = x",
    "f(x) = tau",
    "f(f(x)) = f(x)",
    "f(x) = g(x, x)",
    "f(x).f(y) = g(x, y)",
    "g(x, y) = g(y, x)",
    "g(x + y, z) = g(x, z) + g(y, z)",
    "g(x, y) = x + y",
];

const CONTEXTS: &[&str] =
    &["_", "_", "_", "f(_)", "g(_, z)", "(_) || z", "(_) | z", "z + _", "block({b}, _)"];

const VALUES: &[&str] = &[
    "0",
    "1",
    "a",
    "b",
    "'a",
    "tau",
    "a + b",
    "a + tau",
    "a + 1",
    "a.a",
    "a.b + a",
    "tau.a",
    "a.0",
    "a + b + tau",
    "f(a)",
    "hide({a}, a)",
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// A rule for `f(x)` or `g(x, y)`. The loader refuses some, such as those that could loop.
fn rule(random: &mut Rng, source: &str, is_sequential: bool) -> String {
    let arguments: &[&str] = if source == "f(x)" { &["x"] } else { &["x", "y"] };
    let tested = pick(random, arguments);
    let other = pick(random, arguments);
    let mut second = vec![
        String::new(),
        String::new(),
        format!(", not {other} -m->"),
        format!(", {other} -m-> u"),
    ];
    second.push(if is_sequential {
        format!(", {other} -> ok")
    } else {
        format!(", {other} -'m-> u")
    });
    let second = &second[random.usize(..second.len())];
    let moved = source.replace(tested, "z");
    let target = pick(random, &[&moved, &moved, "z", other, "z + z", "hide({a}, z)"]).to_owned();
    let conclusion = match random.u8(..6) {
        0 if is_sequential => "-> ok".to_owned(),
        1 => format!("-tau-> {target}"),
        _ => format!("-m-> {target}"),
    };
    let sort = pick(random, &["action", "action", "visible"]);
    format!("{tested} -m-> z{second} => {source} {conclusion} for m: {sort}")
}

fn setting(random: &mut Rng) -> String {
    let is_sequential = random.u8(..3) == 0;
    let mut operators = vec!["+", "||", "||_", "|", "block", "hide"];
    operators.extend(if is_sequential { &["delta", "1"][..] } else { &[] });
    operators.retain(|_| random.u8(..4) > 0);
    operators.push(if is_sequential { "." } else { "f" });
    let rules = ["f(x)", "g(x, y)", "g(x, y)"].map(|source| rule(random, source, is_sequential));
    format!(
        "calculus {} signature {} {} communication {} operator f(x) operator g(x, y) {}",
        if is_sequential { "acp" } else { "prefix" },
        operators.join(", "),
        pick(
            random,
            &[
                "",
                "actions a, b",
                "actions a, b, c",
                "actions a, b without tau",
                "actions a without tau"
            ]
        ),
        pick(random, &["none", "none", "ccs", "{ a | a -> a }", "{ a | b -> tau }"]),
        rules.iter().zip(1..).map(|(rule, number)| format!("rule R{number}: {rule}")).join(" "),
    )
}

fn question(random: &mut Rng) -> String {
    let (left, right) = pick(random, LAWS).split_once(" = ").unwrap();
    let mut sides = [left, right];
    random.shuffle(&mut sides);
    let context = pick(random, CONTEXTS);
    sides.map(|side| context.replace('_', side)).join(pick(random, &[" = ", " <= "]))
}

fn instance(random: &mut Rng, question: &str, values: &[&str]) -> String {
    let definitions = ["x", "y", "z"].map(|name| format!("{name} = {}", pick(random, values)));
    format!("let {} in {question}", definitions.join(", "))
}

#[test]
fn no_closed_instance_refutes_an_open_yes() {
    const SPECTRUM: [&str; 6] = ["spectrum", "--all", "-r", "my.rules", "--max-steps", "100000"];
    let mut random = Rng::with_seed(20);
    let mut settings = 0;
    let mut confirmed = 0;
    while settings < 24 {
        let rules = setting(&mut random);
        let scratch = Scratch::with_rules(&rules);
        if scratch.run(&["valid", "-r", "my.rules", "x = x"]).code != 0 {
            continue;
        }
        settings += 1;
        // A value must be a term of the signature, which `export` holds its goal to.
        let is_term = |value: &&str| {
            scratch
                .run(&["export", "my.rules", "--to", "latex", "--goal", &format!("x = {value}")])
                .code
                == 0
        };
        let values = VALUES.iter().copied().filter(is_term).collect_vec();
        let questions = (0..20).map(|_| question(&mut random)).collect_vec();
        let mut claims = Vec::new();
        for (question, answer) in questions.iter().zip(scratch.batch(&SPECTRUM, &questions)) {
            assert!(!answer.to_string().contains("internal error"), "{rules}\n{answer}");
            if answer["holds"].as_array().is_some_and(|it| !it.is_empty()) {
                claims.extend(
                    (0..8).map(|_| {
                        (instance(&mut random, question, &values), answer["holds"].clone())
                    }),
                );
            }
        }
        let instances = claims.iter().map(|(instance, _)| instance).collect_vec();
        for ((instance, holds), answer) in claims.iter().zip(scratch.batch(&SPECTRUM, &instances)) {
            let refuted =
                strings(&answer["fails"]).into_iter().find(|it| strings(holds).contains(it));
            assert_eq!(refuted, None, "{rules}\n{instance}");
            confirmed += 1;
        }
    }
    assert!(confirmed > 600, "{confirmed}");
}
