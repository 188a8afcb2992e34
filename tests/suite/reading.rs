//! A question is answered as it was meant, or the answer says how it was read.

use crate::support::{Scratch, cases, json, run, strings};

#[test]
fn a_likely_misreading_gets_a_warning_with_what_to_type() {
    for (typed, advice) in [
        ("P | Q = 0", "--var P,Q"),
        ("x_1 | x_2 = 0", "--var x_1,x_2"),
        ("a.0 | b.0 = a.b.0 + b.a.0", "`||`"),
        ("x + delta = x", "`0`"),
        ("x + δ = x", "`0`"),
        ("x + STOP = x", "`0`"),
        ("x + Nil = x", "`0`"),
        ("x + ε = x", "calculus acp"),
        ("Tau.x = tau.x", "`tau`"),
        ("τx + x = τx", "`tau.x`"),
        ("a || b = ab + ba", "`a.b`"),
        ("P = a.P", "not as a definition"),
        ("a.tau.b ≈ a.b", "--equivalence weak-bisimilarity"),
        ("(a || 'a) \\ {a} ≈ 0", "--equivalence weak-bisimilarity"),
        ("(a || 'a) \\ L = tau", "not as a set"),
        ("let x = a.x in x = a.x", "not the one that the `let` defines"),
    ] {
        assert!(
            strings(&json(&["valid", typed])["warnings"]).iter().any(|it| it.contains(advice)),
            "{typed}"
        );
        assert!(run(&["prove", typed]).stderr.contains(advice), "{typed}");
    }
    assert!(run(&["normalize", "a.b | c"]).stderr.contains("communication merge"));
}

#[test]
fn a_declaration_silences_a_warning_and_a_batch_gives_each_once() {
    let scratch = Scratch::with_rules("include \"ccs\" actions delta, ab, P");
    assert_eq!(scratch.run(&["valid", "-r", "my.rules", "P + delta = ab"]).stderr, "");
    let declared = json(&["valid", "--var", "P,Q", "P | Q = 0"]);
    assert!(declared["valid"] == "no" && declared["warnings"].is_null());
    scratch.write("lines", "P = Q\nR + 0 = R\nx + STOP = x\n");
    assert_eq!(scratch.run(&["valid", "--file", "lines"]).stderr.matches("warning:").count(), 2);
}

#[test]
fn the_cases_get_a_warning_only_for_a_communication_merge_between_processes() {
    for name in ["ccs", "interleaving", "spectrum"] {
        let equations: Vec<String> = cases(name).into_iter().map(|(_, it)| it).collect();
        let answers = Scratch::new().batch(&["valid", "--no-evidence"], &equations);
        let warned: Vec<_> = answers.iter().filter(|it| !it["warnings"].is_null()).collect();
        assert!(warned.len() * 20 < answers.len(), "{name}: {}", warned.len());
        assert!(
            warned
                .iter()
                .flat_map(|it| strings(&it["warnings"]))
                .all(|it| it.contains("communication merge"))
        );
    }
}

#[test]
fn a_name_can_be_made_an_action_and_its_proof_verifies() {
    let scratch = Scratch::new();
    let semaphore = "(p.v.y || x) \\ {x} = p.v.y";
    assert!(scratch.run(&["prove", "p.v.0 = 0"]).stderr.contains("`--action v`"));
    let answer = scratch.run(&["prove", "--json", "--action", "v,x,y", semaphore]);
    assert!(answer.code == 0 && answer.json()["checked"] == true, "{answer:?}");
    scratch.write("proof.json", answer.stdout);
    assert_eq!(scratch.run(&["verify", "proof.json", "--action", "v,x,y"]).code, 0);
    assert_eq!(scratch.run(&["verify", "proof.json"]).code, 1);
    assert_eq!(scratch.run(&["valid", "--action", "P", "--var", "P", "P = P"]).code, 2);
}

#[test]
fn valid_names_its_relation() {
    assert!(run(&["valid", "a = a"]).stdout.contains("relation: bisimilarity\n"));
    assert!(run(&["valid", "-e", "trace", "a <= a"]).stdout.contains("relation: trace preorder\n"));
    assert_eq!(json(&["valid", "-r", "tau-laws", "a = a"])["equivalence"], "rooted-weak");
}

#[test]
fn a_leading_let_covers_both_sides() {
    for equation in [
        "let P = a in P = P",
        "let P = a in P + P = let Q = P in Q",
        "let P = a in b = let P = b in P",
    ] {
        assert_eq!(json(&["valid", equation])["valid"], "yes", "{equation}");
    }
}

#[test]
fn a_let_uses_itself_or_a_later_one_in_textbook_notation_only() {
    for typed in ["let A = a.A in A = a.A", "let A = a.B, B = b in A = a.b"] {
        let answer = run(&["valid", typed]);
        assert!(answer.code == 2 && answer.stderr.contains("before its definition"), "{answer:?}");
        assert_eq!(json(&["valid", "--notation", "ccs", typed])["valid"], "yes");
    }
    let stored = Scratch::with_rules("expect invalid: let A = a.B, B = b in A = a.b");
    let answer = stored.run(&["sound", "my.rules"]);
    assert!(answer.code == 0 && answer.stderr.contains("this `B` is not the one"), "{answer:?}");
}

#[test]
fn other_likely_misreadings_get_a_warning_too() {
    let scratch = Scratch::new();
    scratch.write("terms.txt", "a || b");
    for (args, advice) in [
        (&["valid", "--notation", "ccs", "P = a.b.0"][..], "not as a definition"),
        (&["normalize", "-r", "bpa", "(ab)·c"], "`a.b`"),
        (&["normalize", "terms.txt"], "`--file`"),
    ] {
        assert!(scratch.run(args).stderr.contains(advice), "{args:?}");
    }
    for (text, advice) in [
        ("include \"bccsp\" operator f(x)", "`f` has no rules, so it is `0`"),
        ("include \"pa\" operator hide(x)", "write `signature +, ., ||, ||_, hide`"),
        ("include \"bpa\" signature +, hide", "write `signature +, hide, .`"),
        ("include \"acp\" axiom G: m | n = comm(m, n) for m, n: action", "G: there is no instance"),
    ] {
        let answer = Scratch::with_rules(text).run(&["sound", "my.rules"]);
        assert!(answer.code == 0 && answer.stderr.contains(advice), "{answer:?}");
    }
}

#[test]
fn what_means_what_it_says_gets_no_warning() {
    for args in [
        &["valid", "tau.x | y ≈ 0"][..],
        &["valid", "-e", "rooted-weak", "tau.a ≈ a"],
        &["valid", "(A.b) \\ A = 0"],
        &["valid", "let P = a, Q = P.0 in Q = a", "-r", "bpa-delta-one"],
    ] {
        assert_eq!(run(args).stderr, "", "{args:?}");
    }
    assert_eq!(Scratch::with_rules("operator stop").run(&["sound", "my.rules"]).stderr, "");
}

#[test]
fn textbook_notation_is_read_on_request() {
    for equation in ["(a.P | 'a.Q) \\ {a} ~ tau.((P | Q) \\ {a})", "a? | a! ~ a.'a + 'a.a + tau"] {
        let answer = json(&["valid", "--notation", "ccs", equation]);
        assert!(answer["valid"] == "yes" && answer["warnings"].is_null(), "{answer}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    for (typed, cause) in [
        ("P ~ Q", "--notation ccs"),
        ("x \\parallel y = y", "LaTeX"),
        ("\\tau.x = x", "LaTeX"),
        ("x + y &=& y + x", "LaTeX"),
        ("x [] y = x", "external choice"),
        ("P = a.0; Q = b.0", "CAAL"),
        ("x + y = y + x (A1)", "label"),
        ("new a. a.0 = 0", "restriction"),
        ("a^ = a", "co-action"),
        ("a <= a + b", "inequation"),
        ("∂_H(a || b) = a", "`block({a, b}, x)`"),
        ("encap({a}, a) = a", "`block({a, b}, x)`"),
        ("τ_I(a) = a", "`hide({a, b}, x)`"),
        ("tau_{a}(a) = a", "`hide({a, b}, x)`"),
        ("a ~~ tau.a", "weak bisimilarity"),
        ("r(d).0 = a", "no data"),
        ("a.r(d) = a", "no data"),
        ("r(2).0 = a", "no data"),
        ("a?x.0 = a", "no data"),
        ("sum d:D. r(d) = a", "no data"),
        ("a⋅b = a", "write `.`"),
        ("(x + y)z = x", "`(x + y).z`"),
        ("P := a.0", "plain `=`"),
        ("P =def a.0", "plain `=`"),
        ("a |= <a>tt", "eqbase holds"),
        ("a ⊨ <a>tt", "eqbase holds"),
    ] {
        let answer = run(&["prove", typed]);
        assert!(answer.code == 2 && answer.stderr.contains(cause), "{answer:?}");
    }
    for (text, cause) in [
        ("axiom K: x + y = y if x = y", "premises come first"),
        ("include \"bccsp\" lemma K: x <= x + y", "`preorder`"),
        ("des (0,1,2)\n(0,\"a\",1)\n", "Aldebaran"),
        ("act a;\nproc P = a.P;\ninit P;\n", "mCRL2"),
        ("-- a clock\nchannel tick\nP = tick -> P\n", "CSP script"),
        ("P = a -> b -> STOP\nQ = a -> Q\n", "CSP script"),
        ("*** choice\nfmod BCCSP is\n  sort P .\nendfm\n", "Maude module"),
        ("% choice\ncnf(a3, axiom, plus(X, X) = X).\n", "TPTP problem"),
        ("operator f(x) rule R: x -m-> x' => f(x) -m-> x' for m: action", "no primes"),
        (
            "include \"bpa\" operator f(x) rule R: x -m-> ok => f(x) -m-> ok for m: action",
            "`x -> ok =>",
        ),
        ("include \"bccsp\"; axiom K: x = x", "on a new line"),
        ("include \"bccsp\" axiom K x = x", "`axiom NAME: TERM = TERM`"),
    ] {
        let answer = Scratch::with_rules(text).run(&["check", "my.rules"]);
        assert!(answer.code == 2 && answer.stderr.contains(cause), "{answer:?}");
    }
}

#[test]
fn usual_spellings_are_accepted() {
    assert_eq!(json(&["valid", "-e", "bisimulation", "a + a = a"])["valid"], "yes");
    let scratch = Scratch::new();
    scratch.write(
        "two.json",
        ["x + y = y + x", "x + x = x"].map(|it| format!("{:#}\n", json(&["prove", it]))).concat(),
    );
    let answer = scratch.run(&["verify", "two.json", "--json"]);
    assert_eq!((answer.code, answer.lines().len()), (0, 2));
}

#[test]
fn an_answer_points_to_the_next_step() {
    let first = Scratch::with_rules(
        "axiom A1: x + y = y + x axiom A2: (x + y) + z = x + (y + z) axiom A3: x + x = x axiom A4: x + 0 = x",
    );
    assert!(first.run(&["complete", "my.rules"]).stdout.contains("write `signature +`"));
    let left = first.run(&["normalize", "-r", "my.rules", "a || b"]).stderr;
    assert!(left.contains("do not remove `||`") && left.contains("axiomatize"), "{left}");
    assert_eq!(run(&["normalize", "a.x || y"]).stderr, "");
    assert_eq!(run(&["normalize", "-r", "bpa", "(a + b).c.x"]).stderr, "");
    let refusal = run(&["normalize", "-r", "pa", "hide({a}, a)"]).stderr;
    assert!(refusal.contains("write `signature +, ., ||, ||_, hide`"), "{refusal}");
    assert!(run(&["spectrum", "tau.a = a"]).stderr.contains("`--all`"));
    assert_eq!(run(&["spectrum", "a + a = a"]).stderr, "");
}
