//! A line of an interactive session as a command. It is read as the command line would read it,
//! except that a term needs no quotes and the rule set may be left out.

use super::args::{Cli, Command, Options};
use super::console::SESSION;
use crate::syntax::Diagnostic;
use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches};

/// Whether the session's rules are those that a command takes when none are named.
#[derive(Clone, Copy, PartialEq)]
pub enum RulesChoice {
    Default,
    Own,
}

/// The commands that a session takes, by each of their names.
pub fn verbs() -> Vec<String> {
    let cli = Cli::command();
    let commands =
        cli.get_subcommands().filter(|it| !["repl", "completions"].contains(&it.get_name()));
    commands
        .flat_map(|it| std::iter::once(it.get_name()).chain(it.get_all_aliases()))
        .map(str::to_owned)
        .collect()
}

fn unquoted(text: &str) -> String {
    let inside =
        ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    inside.unwrap_or(text).to_owned()
}

/// The command, and the session's `options` with those of the line.
pub fn parse(
    verb: &str,
    rest: &str,
    setting: RulesChoice,
    options: &Options,
) -> Result<(Command, Options), Diagnostic> {
    let mut cli = Cli::command().no_binary_name(true);
    cli.build();
    let args: Vec<_> =
        cli.find_subcommand(verb).into_iter().flat_map(|it| it.get_arguments()).collect();
    let mut words = rest.split_whitespace();
    let mut flags = vec![verb.to_owned()];
    let mut plain = Vec::new();
    let mut named = Vec::new();
    while let Some(word) = words.next() {
        let key = word.split('=').next().unwrap_or(word);
        let is_it = |arg: &&&clap::Arg| {
            arg.get_long().is_some_and(|it| key == format!("--{it}"))
                || arg.get_short().is_some_and(|it| key == format!("-{it}"))
        };
        let known = args.iter().find(is_it);
        if known.is_none()
            && !word.strip_prefix("--").is_some_and(|it| it.starts_with(char::is_alphabetic))
        {
            plain.push(word);
            continue;
        }
        flags.push(word.to_owned());
        named.extend(known.map(|it| it.get_id().as_str()));
        flags.extend(
            known
                .filter(|it| it.get_action().takes_values() && key == word)
                .and_then(|_| words.next())
                .map(unquoted),
        );
    }
    let positional: Vec<&str> =
        args.iter().filter(|it| it.is_positional()).map(|it| it.get_id().as_str()).collect();
    let takes_rules = args.iter().any(|it| it.get_long() == Some("rules"));
    if takes_rules && setting == RulesChoice::Own && !named.contains(&"rules") {
        flags.extend(["--rules", SESSION].map(str::to_owned));
    }
    let mut values: Vec<String> = if positional.first() == Some(&"text") && !plain.is_empty() {
        let text = unquoted(&plain.join(" "));
        let pieces = ["\" \"", "' '"].into_iter().find_map(|gap| text.split_once(gap));
        match pieces {
            Some((term, formula)) if positional.len() == 2 => {
                vec![term.to_owned(), formula.to_owned()]
            }
            _ => vec![text],
        }
    } else {
        plain.into_iter().map(unquoted).collect()
    };
    if matches!(positional[..], ["rules"] | ["first", _]) && values.len() + 1 == positional.len() {
        values.insert(0, SESSION.to_owned());
    }
    let refused = |cause: clap::Error| {
        let text = cause.render().to_string();
        let first = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        Diagnostic::error(first.split_whitespace().collect::<Vec<_>>().join(" "))
            .hint(format!("`eqbase {verb} --help` lists what it takes"))
    };
    let matches = cli
        .clone()
        .try_get_matches_from(flags.into_iter().chain(["--".to_owned()]).chain(values))
        .map_err(refused)?;
    let Cli { command, options: own } = Cli::from_arg_matches(&matches).map_err(refused)?;
    let given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    if given("threads") || given("color") {
        return Err(Diagnostic::error("`--threads` and `--color` hold for a whole session")
            .hint("give them to `eqbase repl`"));
    }
    let pick = |id: &str| if given(id) { &own } else { options };
    let options = Options {
        json: pick("json").json,
        timeout: pick("timeout").timeout,
        max_nodes: pick("max_nodes").max_nodes,
        max_steps: pick("max_steps").max_steps,
        effort: pick("effort").effort,
        max_size: pick("max_size").max_size,
        ..options.clone()
    };
    Ok((command, options))
}
