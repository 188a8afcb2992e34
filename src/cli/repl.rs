//! An interactive session. Its state is the text of a rule file: an `include` and the statements
//! typed since. A statement that does not load is not kept.

use super::args::{Command, Rules, Under};
use super::console::{Console, Done, Failure};
use super::line::{self, RulesChoice};
use super::listing;
use crate::load;
use crate::load::catalogue;
use crate::report::Report;
use crate::syntax::{self, Diagnostic, did_you_mean};
use crate::term::Relation;
use crate::theory::{Equivalence, Theory};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::collections::VecDeque;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

const HELP: &str = "\
load RULES          start again from a file or a bundled set
axiom N: x + x = x  add an axiom; any statement of a rule file works, such as `drop L4`
undo                take the last statement back
list                the rules, axioms and lemmas in force
show                the session as a rule file
prove, valid, spectrum EQUATION
normalize, inspect, lts TERM
check, sound, complete, independent, suggest, axiomatize [RULES], compare RULES
help, quit
The commands take their usual flags, and terms need no quotes.
A line with `=` alone is proved, and any other term is normalised.
";

#[derive(Clone, Copy)]
enum Verb {
    Command,
    Load,
    Statement,
    Undo,
    List,
    Show,
    Help,
    Quit,
}

fn verbs() -> Vec<(String, Verb)> {
    let own = [
        ("load", Verb::Load),
        ("undo", Verb::Undo),
        ("list", Verb::List),
        ("show", Verb::Show),
        ("help", Verb::Help),
        ("quit", Verb::Quit),
        ("exit", Verb::Quit),
    ];
    // `normalize` is a statement of rule files too, and here it is the command.
    let commands = line::verbs().into_iter().map(|name| (name, Verb::Command));
    let statements = syntax::keywords().map(|keyword| (keyword, Verb::Statement));
    commands
        .chain(own.into_iter().chain(statements).map(|(name, verb)| (name.to_owned(), verb)))
        .collect()
}

/// Runs a command as the command line does.
pub type Dispatch = dyn Fn(Command, &mut Console) -> Done;

struct Session {
    setting: RulesChoice,
    lines: Vec<String>,
    theory: Theory,
}

/// Completes a verb at the start of a line, and names after it.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor]
            .trim_end_matches(|c: char| c.is_alphanumeric() || c == '-' || c == '_')
            .len();
        let words = if line[..start].trim().is_empty() {
            verbs().into_iter().map(|(verb, _)| verb).collect()
        } else {
            self.0.clone()
        };
        let mut fitting: Vec<String> =
            words.into_iter().filter(|word| word.starts_with(&line[start..cursor])).collect();
        fitting.sort();
        fitting.dedup();
        Ok((start, fitting))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}

impl Session {
    fn load(rules: &Path, console: &mut Console) -> Result<Session, Failure> {
        Ok(Session {
            setting: RulesChoice::Own,
            theory: console.load(rules, Under::default())?,
            lines: vec![format!("include \"{}\"", rules.display())],
        })
    }

    fn words(&self) -> Words {
        let schemata = self
            .theory
            .axioms()
            .iter()
            .chain(self.theory.lemmas().iter().map(|lemma| &lemma.schema));
        let names = schemata
            .map(|schema| schema.name)
            .chain(self.theory.scope().names())
            .map(|name| name.as_str());
        Words(
            names
                .chain(catalogue::sets().iter().map(|set| set.name))
                .chain(Equivalence::USUAL.map(Equivalence::name))
                .map(str::to_owned)
                .collect(),
        )
    }

    fn text(lines: &[String]) -> String {
        lines.iter().map(|line| format!("{line}\n")).collect()
    }

    fn replace(&mut self, lines: Vec<String>, console: &mut Console) -> Done {
        *self = Session {
            setting: RulesChoice::Own,
            theory: load::text("session", &Session::text(&lines))?,
            lines,
        };
        console.review_lemmas(&console.workbench(self.theory.clone()));
        self.announce(console)
    }

    fn announce(&self, console: &Console) -> Done {
        console.remark(&format!("{} axioms in force\n", self.theory.axioms().len()));
        Ok(())
    }

    fn execute(
        &mut self,
        (verb, word, argument): (Verb, &str, &str),
        dispatch: &Dispatch,
        console: &mut Console,
    ) -> Done {
        let path = Path::new(argument.trim_matches('"'));
        match verb {
            Verb::Command => {
                let (command, options) =
                    line::parse(word, argument, self.setting, &console.options)?;
                let usual = std::mem::replace(&mut console.options, options);
                console.session = Some(self.theory.clone());
                let outcome =
                    dispatch(command, console).or_else(|failure| console.recover(failure));
                console.options = usual;
                outcome
            }
            Verb::Load if argument.is_empty() => {
                Err(Diagnostic::error("this needs a rule file or the name of a bundled set").into())
            }
            Verb::Undo | Verb::List | Verb::Show | Verb::Help | Verb::Quit
                if !argument.is_empty() =>
            {
                Err(Diagnostic::error(format!("`{word}` takes no argument")).into())
            }
            Verb::Load => {
                *self = Session::load(path, console)?;
                self.announce(console)
            }
            Verb::Statement => {
                self.replace([&self.lines[..], &[format!("{word} {argument}")]].concat(), console)
            }
            Verb::Undo if self.lines.len() == 1 => {
                Err(Diagnostic::error("there is nothing to undo").into())
            }
            Verb::Undo => self.replace(self.lines[..self.lines.len() - 1].to_vec(), console),
            Verb::List => console.emit([listing::in_force(&self.theory)]),
            Verb::Show => console.emit([Report::plain(Session::text(&self.lines))]),
            Verb::Help => console.emit([Report::plain(HELP.to_owned())]),
            Verb::Quit => Ok(()),
        }
    }
}

/// The verb of a line, its name and the rest. A line without a verb is an equation or a term.
fn interpret(line: &str, judged: Relation) -> Result<(Verb, &str, &str), Diagnostic> {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let verbs = verbs();
    let name = word.trim_start_matches(':');
    // `let N = a` is a statement, and `let N = a in N` a term.
    let body = if word == "let" { line.rsplit_once(" in ").map(|(_, body)| body) } else { None };
    if let Some((_, verb)) = verbs.iter().find(|(own, _)| own == name && body.is_none()) {
        return Ok((*verb, name, rest.trim()));
    }
    let is_words = word.len() > 2
        && body.is_none()
        && word.chars().all(char::is_alphabetic)
        && rest.chars().next().is_none_or(|c| c.is_alphanumeric() || c == '(');
    if is_words && let Some(hint) = did_you_mean(word, verbs.iter().map(|(name, _)| name.as_str()))
    {
        return Err(Diagnostic::error(format!("unknown command `{word}`")).hint(hint));
    }
    let has = |signs: &[&str]| signs.iter().any(|sign| body.unwrap_or(line).contains(sign));
    let is_equation = has(&["=", "≈", "~"])
        || body.is_some()
            && line
                .split(" in ")
                .nth(1)
                .is_some_and(|it| it.contains('=') && !it.trim_start().starts_with("let "));
    Ok((
        Verb::Command,
        if has(&["<=", "≤", "⊑"]) {
            if judged.is_equal() { "valid" } else { "prove" }
        } else if is_equation {
            "prove"
        } else {
            "normalize"
        },
        line,
    ))
}

/// The lines of a text that was pasted at once. One that is indented more than the one before goes on with it.
fn entries(text: &str) -> VecDeque<String> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut entries = VecDeque::<String>::new();
    for line in text.split(['\n', '\r']).filter(|line| !syntax::is_blank(line)) {
        match entries.back_mut() {
            Some(last) if indent(line) > indent(last) => last.extend(["\n", line]),
            _ => entries.push_back(line.to_owned()),
        }
    }
    entries
}

/// Only a session at a terminal has a history.
fn history_path() -> Option<PathBuf> {
    std::io::stdin()
        .is_terminal()
        .then(std::env::home_dir)?
        .map(|home| home.join(".eqbase_history"))
}

pub fn run(rules: &Rules, dispatch: &Dispatch, console: &mut Console) -> Done {
    let broken =
        |cause: ReadlineError| Diagnostic::error(format!("cannot read from the terminal: {cause}"));
    let setting = if rules.rules.is_none() { RulesChoice::Default } else { RulesChoice::Own };
    let mut session = Session { setting, ..Session::load(rules.path(), console)? };
    let config =
        Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut editor: Editor<Words, FileHistory> = Editor::with_config(config).map_err(broken)?;
    let history = history_path();
    if let Some(path) = &history {
        // There is no history before the first session.
        editor.load_history(path).ok();
        console.remark(&format!("eqbase with {}. `|` is communication merge and `||` is parallel. `help` lists the commands.\n", session.theory.name()));
    }
    let mut pasted = VecDeque::new();
    loop {
        editor.set_helper(Some(session.words()));
        let Some(line) = pasted.pop_front() else {
            match editor.readline("eqbase> ") {
                Ok(text) => pasted = entries(&text),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => break,
                Err(cause) => return Err(broken(cause).into()),
            }
            continue;
        };
        console.restart();
        let outcome = match interpret(line.trim(), session.theory.relation()) {
            Ok((Verb::Quit, _, "")) => break,
            Ok(line) => session.execute(line, dispatch, console),
            Err(problem) => Err(problem.into()),
        };
        outcome.or_else(|failure| console.recover(failure))?;
        if console.is_interrupted() {
            pasted.clear();
        }
    }
    if let Some(Err(cause)) = history.map(|path| editor.append_history(&path)) {
        console.warn(&Diagnostic::warning(format!("the history could not be saved: {cause}")));
    }
    // The answers of a session are for its user, and none of them is the session's own.
    console.restart();
    Ok(())
}
