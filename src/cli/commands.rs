//! Runs one command.

use super::args::{Cli, Command, Input, Rules, Subject, Target, Under};
use super::console::{Console, Done, Lifetime, read_input};
use super::questions::{Company, Question};
use super::{batch, listing, repl, suite, verify};
use crate::analysis;
use crate::export::{latex, maude, tptp};
use crate::report::{self, Detail, Report};
use crate::syntax::Source;
use crate::theory::Theory;
use clap::CommandFactory;
use std::path::Path;

/// The questions about a whole rule set.
#[derive(Clone, Copy)]
pub enum Analysis {
    Check,
    Sound,
    Complete,
    Independent(Detail),
    Suggest,
}

pub fn lifetime(command: &Command) -> Lifetime {
    Lifetime::OneAnswer(match command {
        Command::Repl(_) => return Lifetime::Interactive,
        Command::Check(_) => &["sound", "complete", "ground_complete", "independent"],
        Command::Complete(_) => &["sound", "complete", "ground_complete"],
        Command::Sound(_) | Command::Suggest(_) => &["sound"],
        Command::Independent { .. } => &["independent"],
        Command::Compare { .. } => &["relation"],
        Command::Prove { flags, .. } => Question::Prove(*flags).verdicts(),
        Command::Valid { flags, .. } => Question::Valid(*flags).verdicts(),
        Command::Normalize { flags, .. } => Question::Normalize(*flags).verdicts(),
        Command::Verify { .. } => verify::VERDICTS,
        Command::Test { .. } => &["passed"],
        _ => &[],
    })
}

pub fn dispatch(command: Command, console: &mut Console) -> Done {
    let mut on_set = |Subject { rules, under }, analysis| {
        analyse(console.load(&rules, under)?, analysis, console)
    };
    match command {
        Command::Check(subject) => on_set(subject, Analysis::Check),
        Command::Sound(subject) => on_set(subject, Analysis::Sound),
        Command::Complete(subject) => on_set(subject, Analysis::Complete),
        Command::Suggest(subject) => on_set(subject, Analysis::Suggest),
        Command::Independent { subject, full } => {
            on_set(subject, Analysis::Independent(if full { Detail::Full } else { Detail::Normal }))
        }
        Command::Prove { rules, input, under, flags } => {
            ask(&rules, under, input, Question::Prove(flags), console)
        }
        Command::Normalize { rules, input, under, flags } => {
            ask(&rules, under, input, Question::Normalize(flags), console)
        }
        Command::Valid { rules, input, under, flags } => {
            ask(&rules, under, input, Question::Valid(flags), console)
        }
        Command::Spectrum { rules, input } => {
            ask(&rules, Under::default(), input, Question::Spectrum, console)
        }
        Command::Inspect { rules, input } => {
            ask(&rules, Under::default(), input, Question::Inspect, console)
        }
        Command::Lts { rules, input, flags } => {
            ask(&rules, Under::default(), input, Question::Lts(flags), console)
        }
        Command::Verify { rules, proofs } => {
            verify::run(&console.load(&rules.rules, Under::default())?, &proofs, console)
        }
        Command::Compare { first, second } => {
            compare(console.load(&first, Under::default())?, &second, console)
        }
        Command::Test { paths, accept } => suite::run(
            &paths,
            if accept { suite::Mode::Accept } else { suite::Mode::Compare },
            console,
        ),
        Command::Export { rules, to, goal } => export(&rules, to, goal.as_deref(), console),
        Command::Rules { name } => {
            console.emit([listing::bundled(console.format(), name.as_deref())?])
        }
        Command::Repl(rules) => repl::run(&rules.rules, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "eqbase", &mut script);
            console.emit([Report::plain(String::from_utf8_lossy(&script).into_owned())])
        }
    }
}

fn ask(
    rules: &Rules,
    under: Under,
    input: Input,
    question: Question,
    console: &mut Console,
) -> Done {
    let theory = console.load(&rules.rules, under)?;
    let lines = input.file.as_deref().map(read_input).transpose()?;
    let (bench, format) = (console.workbench(theory), console.format());
    if question.rewrites() {
        console.review_lemmas(&bench);
    }
    let Some(lines) = lines else {
        let source = Source::new("<input>", &input.text.unwrap_or_default());
        return console.emit([question.answer(&bench, &source, format, Company::Alone)?]);
    };
    batch::each_line(console, &lines, question.verdicts(), |source| {
        question.answer(&bench, source, format, Company::Batch)
    })
}

pub fn analyse(theory: Theory, analysis: Analysis, console: &mut Console) -> Done {
    let (bench, format) = (console.workbench(theory), console.format());
    let theory = &*bench.theory;
    console.review_lemmas(&bench);
    let report = match analysis {
        Analysis::Check => report::check(
            format,
            theory,
            &analysis::completeness(&bench),
            &analysis::independence(&bench),
        ),
        Analysis::Sound => report::soundness(format, theory, &analysis::soundness(&bench)),
        Analysis::Complete => report::completeness(format, theory, &analysis::completeness(&bench)),
        Analysis::Independent(detail) => {
            report::independence(format, theory, &analysis::independence(&bench), detail)
        }
        Analysis::Suggest => report::suggestions(format, &analysis::suggestions(&bench)),
    };
    console.emit([report])
}

pub fn compare(first: Theory, second: &Path, console: &mut Console) -> Done {
    let second = console.load(second, Under::default())?;
    let bench = console.workbench(first);
    let report =
        report::comparison(console.format(), &bench.theory, &analysis::compare(&bench, &second)?);
    console.emit([report])
}

fn export(rules: &Path, target: Target, goal: Option<&str>, console: &mut Console) -> Done {
    let bench = console.workbench(console.load(rules, Under::default())?);
    let goal =
        goal.map(|text| bench.theory.read_equation(&Source::new("<goal>", text))).transpose()?;
    let meter = &mut bench.budget.meter();
    let text = match target {
        Target::Tptp => tptp::problem(&bench.theory, goal.as_ref(), meter),
        Target::Maude => analysis::textbook_prover(&bench)
            .and_then(|prover| maude::module(prover, goal.as_ref(), meter)),
        Target::Latex => Ok(latex::axioms(&bench.theory, goal.as_ref())),
    };
    console.emit([
        text.map_or_else(|stop| report::stopped(console.format(), &[], stop), Report::plain)
    ])
}
