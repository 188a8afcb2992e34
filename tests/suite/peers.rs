//! Other tools read our exports and agree with us. Run these with `cargo test -- --ignored`.

use crate::support::{L4, Scratch, bundled_sets, cases, classic_derivations, valid_cases};

/// Names that no other tool would take as they are, and an operator of six arguments.
const AWKWARD: &str = "include \"bccsp\" actions fun, 'é_1, 中  var forall, X
    operator infix \"%\\&\"  operator wide(x, y, z, u, v, w)
    rule R: x -m-> x1 => x %\\& y -m-> y for m: action
    axiom Qed-1': m.forall %\\& X = m.X for m: action";
const AWKWARD_GOAL: &str =
    "wide(0, 0, 0, 0, 0, 中.forall %\\& 'é_1.fun) = wide(0, 0, 0, 0, 0, 中.'é_1.fun)";

fn awkward() -> Scratch {
    Scratch::with_rules(AWKWARD)
}

/// Writes what `args` print to `file`, and gives that to `tool`.
fn pass(scratch: &Scratch, args: &[&str], file: &str, tool: &str) -> String {
    scratch.write(file, scratch.run(args).stdout);
    let answer = scratch.shell(&format!("{tool} {file} 2>&1 </dev/null"));
    format!("{}[exit {}]", answer.stdout, answer.code)
}

fn assert_coq_accepts(scratch: &Scratch, rules: &str, goal: &str) {
    let verdict =
        pass(scratch, &["prove", "-r", rules, goal, "--format", "coq"], "Proof.v", "coqc");
    let script = crate::support::read(scratch.path("Proof.v"));
    assert!(
        verdict == "[exit 0]"
            && script.contains("Theorem goal")
            && !script.to_lowercase().contains("admit"),
        "{goal}: {verdict}"
    );
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_the_classic_derivations() {
    classic_derivations().iter().for_each(|(goal, rules)| {
        assert_coq_accepts(&Scratch::with_rules(rules), "my.rules", goal)
    });
    assert_coq_accepts(&awkward(), "my.rules", AWKWARD_GOAL);
    assert_coq_accepts(&Scratch::new(), "simulation", "a.b.(c + d) + a.b.c = a.b.(c + d)");
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_fifty_cases() {
    valid_cases("ccs")
        .iter()
        .step_by(10)
        .for_each(|goal| assert_coq_accepts(&Scratch::new(), "ccs", goal));
}

#[test]
#[ignore = "needs maude"]
fn maude_agrees_on_a_sample() {
    let decides = |scratch: &Scratch, rules: &str, goal: &str, holds: bool| {
        let verdict = pass(
            scratch,
            &["export", rules, "--to", "maude", "--goal", goal],
            "goal.maude",
            "maude -no-banner",
        );
        assert!(
            verdict.contains(&format!("result Bool: {holds}")) && !verdict.contains("Warning"),
            "{goal}: {verdict}"
        );
    };
    for name in ["ccs", "interleaving"] {
        cases(name)
            .iter()
            .take(60)
            .for_each(|(label, goal)| decides(&Scratch::new(), name, goal, label == "valid"));
    }
    decides(&awkward(), "my.rules", AWKWARD_GOAL, true);
}

#[test]
#[ignore = "needs eprover"]
fn eprover_agrees_on_a_sample() {
    let status = |scratch: &Scratch, goal: &str, status: &str| {
        let verdict = pass(
            scratch,
            &["export", "my.rules", "--to", "tptp", "--goal", goal],
            "goal.p",
            "eprover --auto --silent --cpu-limit=120",
        );
        assert!(verdict.contains(&format!("SZS status {status}")), "{goal}: {verdict}");
    };
    for (goal, rules) in
        classic_derivations().iter().filter(|(goal, _)| *goal != crate::support::P2)
    {
        status(&Scratch::with_rules(rules), goal, "Theorem");
    }
    status(&awkward(), AWKWARD_GOAL, "Theorem");
    status(
        &Scratch::with_rules("axiom L1: 0 ||_ x = 0 axiom L5: x ||_ 0 = x"),
        L4,
        "CounterSatisfiable",
    );
}

/// Valid goals that follow, with restriction, relabelling, hiding and sequential composition.
const CALCULI: [(&str, &str); 5] = [
    ("include \"full-ccs\"", "(a.b || 'a) \\ {a} = tau.b"),
    ("include \"full-ccs\"", "hide({c}, (a.x + b)[c/a]) = tau.hide({c}, x[c/a]) + b"),
    ("include \"bpa-delta-one\"", "(a + 1).(b.x + delta.c) = a.b.x + b.x"),
    ("include \"pa\"", "(a.b || c).x = a.(b.c.x + c.b.x) + c.a.b.x"),
    ("include \"acp\" communication { a | b -> c }", "block({a, b}, a.a || b) = c.delta"),
];

#[test]
#[ignore = "needs coqc, maude and eprover"]
fn the_other_calculi_reach_each_prover() {
    for (rules, goal) in CALCULI {
        let scratch = Scratch::with_rules(rules);
        assert_coq_accepts(&scratch, "my.rules", goal);
        let peers = [
            ("maude", "maude -no-banner", "result Bool: true"),
            ("tptp", "eprover --auto --silent --cpu-limit=120", "SZS status Theorem"),
        ];
        for (format, tool, expected) in peers {
            let export = ["export", "my.rules", "--to", format, "--goal", goal];
            let verdict = pass(&scratch, &export, &format!("goal.{format}"), tool);
            assert!(
                verdict.contains(expected) && !verdict.contains("Warning"),
                "{goal}: {verdict}"
            );
        }
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_and_keeps_to_the_page() {
    let scratch = awkward();
    scratch.write("weak.rules", "include \"ccs\" drop L4");
    scratch.write("signs.rules", "operator infix \"⊕\" operator Δ(x) axiom Γ: Δ(x ⊕ y) = x");
    let long = valid_cases("ccs").swap_remove(4);
    let sets = bundled_sets();
    let mut commands = vec![
        vec!["export", "my.rules", "--to", "latex", "--goal", AWKWARD_GOAL],
        vec!["export", "signs.rules", "--to", "latex"],
        vec!["prove", "-r", "my.rules", AWKWARD_GOAL, "--format", "latex"],
        vec!["prove", &long, "--full", "--format", "latex"],
        vec!["prove", "(x || y) || z = x || (y || z)", "--expand", "--format", "latex"],
        vec!["prove", "x | x = 0", "--format", "latex"],
        vec!["prove", "-r", "weak.rules", L4, "--format", "latex"],
        vec!["prove", "-r", "pa", L4, "--format", "latex"],
        vec!["prove", "-r", "pa", CALCULI[3].1, "--format", "latex"],
        vec!["prove", CALCULI[0].1, "--format", "latex"],
    ];
    commands.extend(sets.iter().map(|name| vec!["export", name, "--to", "latex"]));
    let blocks: Vec<String> = commands.iter().map(|args| scratch.run(args).stdout).collect();
    assert!(blocks.iter().all(|block| block.starts_with("\\begin{align*}")));
    assert!(
        ["\\oplus", "\\Delta", "\\Gamma"].iter().all(|it| blocks[1].contains(it)),
        "{}",
        blocks[1]
    );
    let body = blocks.join("Text.\n");
    scratch.write("paper.tex", format!("\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}"));
    let compiled = scratch.shell("pdflatex -halt-on-error -interaction=nonstopmode paper.tex");
    assert!(compiled.code == 0 && !compiled.stdout.contains("Overfull"), "{}", compiled.stdout);
}

#[test]
#[ignore = "needs maude"]
fn maude_lets_a_variable_summand_be_empty() {
    let axiomatized = crate::support::in_project("tests/cases/faults/axiomatized-priority.rules");
    for rules in ["priority", axiomatized.to_str().unwrap()] {
        for goal in ["theta(a + b) = b", "theta(a) = a", "theta(a.(a + b) + a.a) = a.b + a.a"] {
            let export = ["export", rules, "--to", "maude", "--goal", goal];
            let verdict = pass(&Scratch::new(), &export, "goal.maude", "maude -no-banner");
            assert!(
                verdict.contains("result Bool: true") && !verdict.contains("Warning"),
                "{goal}: {verdict}"
            );
        }
    }
}

/// Goals with `<=` or premises, each with its rules and whether it follows. The one that does not
/// has no `<=`, since E does not saturate the clauses for monotonicity.
const ORDERED: [(&str, &str, bool); 7] = [
    ("simulation-preorder", "a.x + a.y <= a.(x + y)", true),
    ("simulation-preorder", "a.(x + y) + a.y = a.(x + y)", true),
    ("simulation-preorder", "x <= z, y <= z => x + y <= z", true),
    ("failures-preorder", "a.x <= a.x + a.y", true),
    ("trace-preorder", "a.(b + c) <= a.b + a.c + d", true),
    ("ready-trace-conditional", "a.(b.c + b.d) = a.b.c + a.b.d", true),
    ("./bare.rules", "x + y = x", false),
];

#[test]
#[ignore = "needs coqc and eprover"]
fn coq_and_eprover_agree_on_inequations_and_premises() {
    let scratch = Scratch::new();
    scratch.write("bare.rules", "signature + axiom Z: x + y = 0 => x = 0");
    for (rules, goal, follows) in ORDERED {
        assert_eq!(
            scratch.json(&["prove", "-r", rules, goal])["derivable"] == "yes",
            follows,
            "{goal}"
        );
        if follows {
            assert_coq_accepts(&scratch, rules, goal);
        }
        let export = ["export", rules, "--to", "tptp", "--goal", goal];
        let verdict = pass(&scratch, &export, "goal.p", "eprover --auto --silent --cpu-limit=60");
        let status = if follows { "SZS status Theorem" } else { "SZS status CounterSatisfiable" };
        assert!(verdict.contains(status), "{goal}: {verdict}");
    }
}

#[test]
#[ignore = "needs maude"]
fn maude_runs_a_simplifying_axiom_with_a_premise_and_names_what_it_lacks() {
    let scratch = Scratch::with_rules(
        "include \"bccsp\" axiom S: x + y = y => m.x + m.y = m.y for m: action axiom B: 0 <= x",
    );
    let export = ["export", "my.rules", "--to", "maude", "--goal", "a.b + a.(b + c) = a.(b + c)"];
    assert!(scratch.run(&export).stderr.contains("leaves out B:"));
    let verdict = pass(&scratch, &export, "goal.maude", "maude -no-banner");
    assert!(verdict.contains("result Bool: true") && !verdict.contains("Warning"), "{verdict}");
}
