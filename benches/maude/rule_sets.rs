//! The rule files of the benchmark.

/// The CCS axioms under other names, in reverse order and the other way round, with no lemmas.
pub fn disguised() -> String {
    let axioms =
        [include_str!("../../rules/core.rules"), include_str!("../../rules/ccs.rules")].concat();
    let statements =
        axioms.lines().filter_map(|line| line.strip_prefix("axiom ")?.split_once(": ")).rev();
    let disguise = |(number, (_, statement)): (usize, (&str, &str))| {
        let (equation, binders) =
            statement.split_at(statement.find(" for ").unwrap_or(statement.len()));
        let (left, right) = equation.split_once(" = ").expect("an axiom is an equation");
        format!("axiom Q{number}: {right} = {left}{binders}\n")
    };
    "communication ccs\n".to_owned() + &statements.enumerate().map(disguise).collect::<String>()
}

pub fn table(pairs: usize) -> String {
    let entries: Vec<String> = (0..pairs).map(|i| format!("s{i} | r{i} -> c{i}")).collect();
    format!("communication {{ {} }}\n", entries.join(", "))
}

pub fn handshakes(pairs: usize) -> String {
    format!("include \"core\" {} axiom H: x | (y | z) = 0", table(pairs))
}

pub fn ccs_over(actions: usize) -> String {
    let actions: Vec<String> = (0..actions).map(|i| format!("a{i}")).collect();
    format!("include \"ccs\" actions {}", actions.join(", "))
}

/// An axiom of `ccs` with the instances of it that a prover has to derive, and what takes its place.
const REWORDINGS: [(&str, &[&str], &[&str]); 10] = [
    ("A2", &["(x + y) + z = x + (y + z)"], &["(x + y) + z = (y + z) + x"]),
    ("A3", &["x + x = x"], &["x + (x + y) = x + y"]),
    ("L1", &["0 ||_ x = 0"], &[]),
    (
        "L2",
        &["a.x ||_ y = a.(x || y)", "'a.x ||_ y = 'a.(x || y)", "tau.x ||_ y = tau.(x || y)"],
        &["m ||_ x = m.x for m: action"],
    ),
    (
        "L3",
        &["(x + y) ||_ z = x ||_ z + y ||_ z"],
        &["(x + (y + u)) ||_ z = x ||_ z + (u + y) ||_ z"],
    ),
    ("C1", &["0 | x = 0"], &[]),
    ("C4", &["(x + y) | z = x | z + y | z"], &["x | (y + z) = x | y + x | z"]),
    ("C6", &["(x | y) | z = x | (y | z)"], &[]),
    ("C7", &["(x ||_ y) | z = (x | z) ||_ y"], &["(x ||_ y) | (z ||_ u) = (x | z) ||_ (y || u)"]),
    ("H", &["x | (y | z) = 0"], &["(x | y) | z = 0"]),
];

/// Seeded bases in which some axioms are reworded, each with the goals that make it one.
pub fn reworded(count: usize) -> Vec<(String, Vec<&'static str>)> {
    let mut random = fastrand::Rng::with_seed(16);
    let base = |at: usize| {
        let mut rules = "include \"ccs\" actions a\ndrop P2, P3, P4, C8, C9, K1\n".to_owned();
        let mut goals = Vec::new();
        for (name, instances, wordings) in random.choose_multiple(REWORDINGS, 2 + at % 3) {
            rules += &format!("drop {name}\n");
            rules.extend(wordings.iter().map(|it| format!("axiom N{name}: {it}\n")));
            goals.extend(instances);
        }
        (rules, goals)
    };
    (0..count).map(base).collect()
}
