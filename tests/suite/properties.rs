//! What holds of all terms, tried on seeded random ones under both of the paper's theories.

use crate::random::Terms;
use crate::support::{Scratch, bare_ccs, verdicts};
use eqbase::{CrossCheck, RuleSet, Verdict};

const THEORIES: [&str; 2] = ["ccs", "interleaving"];

/// Reads the paper's grammar of normal forms, to the letter.
struct Grammar<'a> {
    rest: &'a str,
    has_communications: bool,
}

impl Grammar<'_> {
    fn take(&mut self, choices: &[&str]) -> bool {
        choices
            .iter()
            .find_map(|choice| self.rest.strip_prefix(choice))
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn form(&mut self) -> bool {
        self.take(&["0"]) || self.summand() && (!self.take(&[" + "]) || self.form())
    }

    fn body(&mut self) -> bool {
        if self.take(&["("]) {
            self.form() && self.take(&[")"])
        } else {
            self.take(&["0"]) || self.prefix()
        }
    }

    fn prefix(&mut self) -> bool {
        self.take(&["a.", "'a.", "b.", "tau."]) && self.body()
    }

    fn summand(&mut self) -> bool {
        let is_head = self.take(&["x", "y", "z"])
            || self.has_communications
                && self.take(&["(x | ", "(y | ", "(z | "])
                && self.take(&["x)", "y)", "z)", "a)", "'a)", "b)"]);
        if is_head { self.take(&[" ||_ "]) && self.body() } else { self.prefix() }
    }
}

#[test]
fn normal_forms_keep_to_the_papers_grammar() {
    let scratch = Scratch::with_rules(&bare_ccs(&[]));
    let terms = Terms::open(1).many(400, 9);
    for rules in ["ccs", "interleaving", "my.rules"] {
        for answer in scratch.batch(&["normalize", "--strict", "-r", rules], &terms) {
            let form = answer["normal_form"].as_str().unwrap();
            let mut grammar = Grammar { rest: form, has_communications: rules != "interleaving" };
            assert!(grammar.form() && grammar.rest.is_empty(), "{rules}: {form}");
        }
    }
}

#[test]
fn a_normal_form_equals_its_term_and_is_its_own_normal_form() {
    for rules in THEORIES.map(|name| RuleSet::load(name).unwrap()) {
        for term in Terms::open(2).many(400, 12) {
            let normalized = rules.normalize(&term).unwrap();
            let form = normalized.form.unwrap();
            assert_eq!(normalized.cross_check, CrossCheck::Agree, "{term}");
            assert_eq!(rules.valid(&format!("{term} = {form}")).unwrap(), Verdict::Yes, "{term}");
            assert_eq!(rules.normalize(&form.to_string()).unwrap().form, Some(form));
        }
    }
}

#[test]
fn forms_are_the_same_text_exactly_when_terms_are_equal() {
    for rules in THEORIES.map(|name| RuleSet::load(name).unwrap()) {
        let terms =
            Terms { variables: &["x", "y"], actions: &["a", "'a"], ..Terms::open(3) }.many(120, 6);
        let forms: Vec<String> = terms
            .iter()
            .map(|term| rules.normalize(term).unwrap().form.unwrap().to_string())
            .collect();
        let mut equal = 0;
        for (p, q) in (0..terms.len())
            .flat_map(|p| (0..p).map(move |q| (p, q)))
            .filter(|(p, q)| terms[*p] != terms[*q])
        {
            let is_valid =
                rules.valid(&format!("{} = {}", terms[p], terms[q])).unwrap() == Verdict::Yes;
            assert_eq!(forms[p] == forms[q], is_valid, "{} and {}", terms[p], terms[q]);
            equal += usize::from(is_valid);
        }
        assert!(equal > 50, "only {equal} pairs were equal");
    }
}

#[test]
fn the_papers_valuation_agrees_with_symbolic_steps() {
    let mut terms =
        Terms { variables: &["x", "y"], actions: &["a", "'a", "tau"], ..Terms::open(4) };
    let equation = |at: usize| {
        let p = terms.term(1 + at % 4);
        let q = terms.term(1 + at % 3);
        if at.is_multiple_of(2) {
            format!("{p} = {q}")
        } else {
            format!("{p} || {q} = {p} ||_ {q} + {q} ||_ {p}")
        }
    };
    let equations: Vec<String> = (0..200).map(equation).collect();
    let scratch = Scratch::new();
    for rules in THEORIES {
        let symbolic = scratch.batch(&["valid", "-r", rules], &equations);
        let paper = scratch.batch(&["valid", "-r", rules, "--valuation", "paper"], &equations);
        for (symbolic, paper) in symbolic.iter().zip(&paper) {
            assert_eq!(symbolic["valid"], paper["valid"], "{paper}");
            assert_eq!(paper["valid"] == "no", paper["counterexample"].is_object(), "{paper}");
        }
        assert!(paper.iter().filter(|answer| answer["valid"] == "yes").count() > 10);
    }
}

#[test]
fn printing_and_parsing_round_trip() {
    let rules = RuleSet::parse("operator f(x) operator infix \"<|\"").unwrap();
    let mut terms =
        Terms { infixes: &["+", "||", "||_", "|", "<|"], functions: &["f"], ..Terms::open(5) };
    for text in terms.many(1000, 20) {
        let term = rules.term(&text).unwrap();
        assert_eq!(rules.term(&term.to_string()).unwrap(), term, "{text}");
    }
}

#[test]
fn a_form_that_is_printed_with_let_parses_back() {
    let ccs = RuleSet::load("ccs").unwrap();
    let form = ccs.normalize(&crate::workloads::Family::Interleave.left(9)).unwrap().form.unwrap();
    let text = form.to_string();
    assert!(text.starts_with("let N1 = ") && text.len() < 40_000, "{} bytes", text.len());
    assert_eq!(ccs.term(&text).unwrap(), form);
}

#[test]
fn prime_factors_multiply_back() {
    for rules in THEORIES.map(|name| RuleSet::load(name).unwrap()) {
        let inspect = |term: &str| rules.inspect(term).unwrap().unwrap();
        let mut terms = Terms::closed(6);
        for (p, q) in terms.many(150, 7).into_iter().zip(terms.many(150, 5)) {
            let product = inspect(&format!("{p} || {q}"));
            let factors: Vec<String> =
                product.primes.iter().map(|prime| format!("({prime}) || ")).collect();
            assert_eq!(
                rules.valid(&format!("{}0 = {p} || {q}", factors.concat())).unwrap(),
                Verdict::Yes
            );
            let mut separately = [inspect(&p).primes, inspect(&q).primes].concat();
            separately.sort();
            assert_eq!(product.primes, separately, "{p} and {q}");
            assert_eq!(product.depth, inspect(&p).depth + inspect(&q).depth);
        }
    }
}

#[test]
fn every_term_is_proved_equal_to_its_form_with_lemmas_cited_or_expanded() {
    let scratch = Scratch::new();
    let terms = Terms::open(7).many(120, 10);
    let forms = scratch.batch(&["normalize"], &terms);
    let equations: Vec<String> = terms
        .iter()
        .zip(&forms)
        .map(|(term, form)| format!("{term} = {}", form["normal_form"].as_str().unwrap()))
        .collect();
    for answer in scratch.batch(&["prove"], &equations) {
        assert!(verdicts(&answer) == ["yes"; 2] && answer["proof"].is_object(), "{answer}");
    }
    for answer in scratch.batch(&["prove", "--expand"], &equations) {
        assert!(
            answer["proof"]["lemmas"]
                .as_array()
                .unwrap()
                .iter()
                .all(|lemma| lemma["origin"] == "found"),
            "{answer}"
        );
    }
}
