//! Every term reads back as itself, from each format that has brackets to leave out.

use crate::random::Terms;
use crate::support::{Scratch, in_project, run};
use itertools::Itertools;

const SEQUENTIAL: &str =
    "include \"acp\" signature +, ., ||, ||_, |, delta, 1, block, rename, hide";

/// Terms with restriction, relabelling and hiding in random places.
fn mapped_terms(infixes: &'static [&'static str], count: usize) -> Vec<String> {
    let mut terms = Terms { infixes, ..Terms::open(22) };
    let mut term = |_| {
        let mut text = terms.term(4);
        for _ in 0..3 {
            let other = terms.term(2);
            let infix = terms.pick(infixes);
            text = match terms.random.usize(..6) {
                0 => format!("({text}) \\ {{a}}"),
                1 => format!("({text})[b/a]"),
                2 => format!("hide({{b}}, {text})"),
                3 => format!("a.({text})"),
                4 => format!("({other}) {infix} ({text})"),
                _ => format!("({text}) {infix} ({other})"),
            };
        }
        text
    };
    (0..count).map(&mut term).collect()
}

fn settings(count: usize) -> [(&'static str, Vec<String>); 2] {
    [
        ("include \"full-ccs\"", mapped_terms(&["+", "||", "||_", "|"], count)),
        (SEQUENTIAL, mapped_terms(&["+", ".", "||", "||_", "|"], count)),
    ]
}

fn from_latex(latex: &str) -> String {
    let signs = [
        ("\\mathbin{\\lfloor\\mkern-5mu\\lfloor}", "||_"),
        ("\\mathbin{\\|}", "||"),
        ("\\mathbin{|}", "|"),
        ("\\penalty5000{}", ""),
        ("\\overline{a}", "'a"),
        ("\\mathbf{0}", "0"),
        ("\\text{hide}", "hide"),
        ("\\partial", "block"),
        ("\\delta", "delta"),
        ("\\tau", "tau"),
        ("\\cdot", "."),
        ("\\{", "{"),
        ("\\}", "}"),
        ("\\setminus", "\\"),
    ];
    signs.iter().fold(latex.to_owned(), |text, (old, new)| text.replace(old, new))
}

/// The lines of each calculation on a page.
fn calculations(page: &str) -> Vec<Vec<String>> {
    let term = |item: &str| {
        let markup =
            item.split("<span class=\"by\">").next().unwrap().split("</li>").next().unwrap();
        let copied: String =
            markup.split('<').filter_map(|it| Some(it.split_once('>')?.1)).collect();
        copied.replace("&lt;", "<").replace("&gt;", ">").replace("&#39;", "'").replace("&amp;", "&")
    };
    let lists = page.split("<ol class=\"steps\">").skip(1);
    lists
        .map(|list| list.split("</ol>").next().unwrap().split("<li>").skip(1).map(term).collect())
        .collect()
}

#[test]
fn a_term_reads_back_from_text() {
    for (setting, terms) in settings(400) {
        let rules = eqbase::RuleSet::parse(setting).unwrap();
        for text in terms {
            let term = rules.term(&text).unwrap();
            assert_eq!(rules.term(&term.to_string()).unwrap(), term, "{text}");
        }
    }
}

#[test]
fn a_term_reads_back_from_latex() {
    for (setting, terms) in settings(60) {
        let rules = eqbase::RuleSet::parse(setting).unwrap();
        let scratch = Scratch::with_rules(setting);
        scratch.write("lines", terms.iter().map(|term| format!("{term} = {term}\n")).join(""));
        let blocks =
            scratch.run(&["prove", "-r", "my.rules", "--format", "latex", "-f", "lines"]).stdout;
        let rows = blocks.lines().filter_map(|line| line.strip_prefix("& "));
        for (row, text) in rows.zip_eq(&terms) {
            let math = row.split('$').nth(1).unwrap_or(row);
            assert_eq!(rules.term(&from_latex(math)).unwrap(), rules.term(text).unwrap(), "{row}");
        }
    }
}

#[test]
fn a_page_has_the_terms_of_the_text() {
    for (setting, terms) in settings(25) {
        let rules = eqbase::RuleSet::parse(setting).unwrap();
        let scratch = Scratch::with_rules(setting);
        for text in terms {
            let goal = format!("{text} = {}", rules.normalize(&text).unwrap().form.unwrap());
            let prove = |flags: &[&str]| {
                scratch.run(&[&["prove", "-r", "my.rules", &goal], flags].concat()).stdout
            };
            let proof = prove(&["--full"]);
            if proof.contains("\nlet ") {
                assert!(
                    prove(&["--format", "html"]).contains("<span class=\"math\">let "),
                    "{goal}"
                );
                continue;
            }
            let lines = proof.lines().filter_map(|line| line.strip_prefix("    "));
            let written = lines.map(|line| rules.term(line).unwrap()).collect_vec();
            for line in calculations(&prove(&["--format", "html"])).concat() {
                assert!(written.contains(&rules.term(&line).unwrap()), "{goal}: {line}");
            }
        }
    }
}

#[test]
fn a_marked_prefix_under_a_restriction_keeps_its_brackets() {
    let rules = in_project("tests/cases/faults/mark.rules");
    let goal = "(a.x) \\ {a} = (a.tau.x) \\ {a}";
    let page = run(&["prove", "-r", rules.to_str().unwrap(), goal, "--format", "html"]).stdout;
    assert_eq!(calculations(&page), [["(a.x) \\ {a}", "(a.τ.x) \\ {a}"]]);
}

#[test]
fn a_bound_action_is_written_apart_from_the_particular_one_of_its_name() {
    let rules = crate::support::in_project("tests/cases/verdicts/names/captured.rules");
    let shown = crate::support::run(&["sound", rules.to_str().unwrap()]).stdout;
    assert!(
        shown.contains("let rec Clock = a.Clock in aʹ.Clock = Clock for aʹ: visible"),
        "{shown}"
    );
}
