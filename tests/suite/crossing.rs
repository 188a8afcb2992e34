//! Each two features in one rule file. The test makes instances of the axioms by itself, and holds the
//! answers about them against each other.

use crate::support::{Scratch, verdicts};
use fastrand::Rng;
use itertools::Itertools;

/// What a feature adds to a file. In an instance, `X` and `Y` stand for terms.
struct Feature {
    setting: &'static str,
    operators: &'static str,
    statements: &'static str,
    instance: &'static str,
    /// A term that only this feature can write.
    value: &'static str,
}

const fn setting(setting: &'static str, operators: &'static str, value: &'static str) -> Feature {
    Feature { setting, operators, statements: "", instance: "X + X = X", value }
}

const fn axiom(
    operators: &'static str,
    [statements, instance, value]: [&'static str; 3],
) -> Feature {
    Feature { setting: "", operators, statements, instance, value }
}

const EXPANSION: &str =
    "axiom CM: m.x | n.y = comm(m, n).(x || y) for m, n: visible if defined(comm(m, n))";

const FEATURES: [Feature; 19] = [
    setting("calculus acp", ", ., delta", "delta"),
    setting("calculus acp", ", ., delta, 1", "1"),
    setting("prefixes visible", "", "b"),
    setting("actions a, b, c", "", "c"),
    setting("actions a, b, c without tau", "", "c"),
    setting("equivalence rooted-branching", "", "b"),
    setting("communication any", ", ||, |", "a || b"),
    Feature {
        setting: "communication ccs",
        ..axiom(", ||, |", [EXPANSION, "a.X | 'a.Y + a.X | 'a.Y = a.X | 'a.Y", "'a"])
    },
    Feature {
        setting: "communication { a | b -> c }",
        ..axiom(", ||, |", [EXPANSION, "a.X | b.Y = c.(X || Y)", "a | b"])
    },
    Feature {
        setting: "preorder simulation",
        ..axiom("", ["axiom S: x <= x + y", "X <= X + Y", "b"])
    },
    axiom("", ["axiom K: x = y => m.x + m.y = m.x for m: visible", "a.X + a.X = a.X", "b"]),
    axiom(
        "",
        [
            "axiom H: m.x + m.0 = m.x for m, n: visible, L: set if m != n and n in L",
            "a.X + a.0 + b.0 = a.X + b.0",
            "b",
        ],
    ),
    axiom(
        "",
        [
            "axiom F: sum(i in 1..p) m.x_i + m.y = m.y + sum(i in 1..p) m.x_i for p: nat, m: visible",
            "a.X + a.Y + a.0 = a.0 + (a.X + a.Y)",
            "b",
        ],
    ),
    axiom(
        ", block",
        [
            "axiom B: block(L, m.x) = m.block(L, x) for m: visible, L: set if m not in L",
            "block({b}, a.X) = a.block({b}, X)",
            "block({a}, a + b)",
        ],
    ),
    axiom(
        "",
        [
            "operator flip(x) rule FL: x -m-> y => flip(x) -'m-> flip(y) for m: visible\naxiom FF: flip(x + y) = flip(x) + flip(y)",
            "flip(X + Y) = flip(X) + flip(Y)",
            "flip(a)",
        ],
    ),
    axiom(
        "",
        [
            "operator pi(n: nat, x) rule PI: x -m-> y => pi(n + 1, x) -m-> pi(n, y) for m: action, n: nat\naxiom P: pi(n + 1, m.x) = m.pi(n, x) for m: visible, n, k: nat if k <= n",
            "pi(2, a.X) = a.pi(1, X)",
            "pi(1, a.b)",
        ],
    ),
    axiom(
        "",
        [
            "operator unless(x, y) rule UN: x -m-> z, not y -m-> => unless(x, y) -m-> z for m: action\naxiom U: unless(m.x, m.y) = 0 for m: visible",
            "unless(a.X, a.Y) = 0",
            "unless(a, b)",
        ],
    ),
    axiom(
        "",
        [
            "operator star(x) rule ST: x -m-> y => star(x) -m-> star(x) for m: action\naxiom I: star(m.x) = m.star(m.x) for m: visible",
            "star(a.X) = a.star(a.X)",
            "star(a)",
        ],
    ),
    axiom(
        ", rec",
        [
            "include \"./again.rules\"\nprinciple RDP\naxiom R: N = x + N",
            "(rec M. X + a.M) = X + (rec K. X + a.K)",
            "rec N. a.N",
        ],
    ),
];

/// The rule file, unless both features set one thing.
fn crossed([first, second]: [&Feature; 2]) -> Option<String> {
    let keyword =
        |it: &Feature| it.setting.split(' ').next().unwrap().replace("preorder", "equivalence");
    let text = [
        first.setting,
        second.setting,
        &format!("signature +{}{}", first.operators, second.operators),
        "axiom A3: x + x = x",
        first.statements,
        second.statements,
    ];
    (keyword(first).is_empty() || keyword(first) != keyword(second)).then(|| text.join("\n"))
}

fn instances(features: [&Feature; 2], random: &mut Rng) -> Vec<String> {
    let values = ["a", "a.b + b", "x", features[0].value, features[1].value];
    let mut value = || format!("({})", random.choice(values).unwrap());
    let templates = features.into_iter().flat_map(|it| [it.instance; 2]);
    templates.map(|it| it.replace('X', &value()).replace('Y', &value())).collect()
}

#[test]
fn no_answers_about_two_features_contradict_each_other() {
    const LIMITS: [&str; 4] = ["--effort", "1", "--max-steps", "100000"];
    let mut random = Rng::with_seed(33);
    let mut refused = Vec::new();
    let mut derived = 0;
    for features in FEATURES.iter().array_combinations() {
        let Some(rules) = crossed(features) else { continue };
        let calculus = features.into_iter().find(|it| it.setting == "calculus acp");
        let scratch = Scratch::with_rules(&rules);
        // An axiom can name an action that the file does not declare only through a definition.
        scratch.write(
            "again.rules",
            format!("{}\nlet rec N = x + a.N", calculus.map_or("", |it| it.setting)),
        );
        let ask = |args: &[&str]| scratch.json(&[args, &LIMITS].concat());
        let soundness = ask(&["sound", "my.rules"]);
        if !soundness["error"].is_null() {
            refused.push(soundness["error"].to_string());
            continue;
        }
        let itself = ask(&["compare", "my.rules", "my.rules"]);
        assert!(
            itself["relation"] == "equivalent" || itself["relation"] == "unknown",
            "{rules}\n{itself}"
        );
        let goals = instances(features, &mut random);
        let mut answers =
            scratch.batch(&[&["prove", "-r", "my.rules"], &LIMITS[..]].concat(), &goals);
        for answer in &answers {
            let [derivable, valid] = verdicts(answer);
            assert_ne!(derivable, "no", "{rules}\n{answer}");
            assert!(soundness["sound"] != "yes" || valid != "no", "{rules}\n{answer}");
        }
        let said = format!("{soundness}{itself}{}", answers.iter().join(""));
        assert!(!said.contains("internal error"), "{rules}\n{said}");
        answers.retain(|it| !it["proof"].is_null());
        derived += answers.len();
        scratch.write("proofs.json", answers.iter().join("\n"));
        let verified = scratch.run(&["verify", "-r", "my.rules", "proofs.json"]);
        assert!(verified.code == 0 || answers.is_empty(), "{rules}\n{verified:?}");
    }
    // `calculus acp` has no prefixes, and CCS needs `tau`.
    assert_eq!(refused.len(), 3, "{refused:#?}");
    assert!(derived > 500, "{derived}");
}
