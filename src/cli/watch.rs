//! `--watch`: runs a command again whenever one of its files has changed.

use super::console::{Console, Done};
use super::snapshot;
use crate::report::{Format, Report};
use crate::syntax::Diagnostic;
use itertools::Itertools;
use notify::{RecursiveMode, Watcher};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Editors save in several steps, so a run waits until there has been no event for this long.
const QUIET: Duration = Duration::from_millis(100);

/// The output without colour and alignment, which an edit to another line may change.
fn comparable(output: &str) -> String {
    anstream::adapter::strip_str(output)
        .to_string()
        .lines()
        .map(|line| line.split_whitespace().join(" ") + "\n")
        .collect()
}

fn changes(before: &str, after: &str) -> String {
    let diff = snapshot::diff(before, after);
    let changed: String = diff
        .lines()
        .filter(|line| !line.starts_with("  "))
        .map(|line| format!("  {line}\n"))
        .collect();
    if changed.is_empty() {
        "\nnothing changed since the last run\n".to_owned()
    } else {
        format!("\nchanged since the last run:\n{changed}")
    }
}

/// `files` lists what the command reads, and new ones may turn up in `folders`. It ends on Ctrl-C.
pub fn run(
    files: &dyn Fn() -> Vec<PathBuf>,
    folders: &[PathBuf],
    once: &dyn Fn(&mut Console) -> Done,
    console: &mut Console,
) -> Done {
    let broken =
        |cause: notify::Error| Diagnostic::error(format!("cannot watch the files: {cause}"));
    let (sender, events) = std::sync::mpsc::channel();
    let on_event = move |event: notify::Result<notify::Event>| {
        if !event.is_ok_and(|it| it.kind.is_access()) {
            sender.send(()).ok();
        }
    };
    let mut watcher = notify::recommended_watcher(on_event).map_err(broken)?;
    for folder in folders.iter().filter(|it| it.is_dir()) {
        watcher.watch(folder, RecursiveMode::Recursive).map_err(broken)?;
    }
    let mut seen = None;
    let mut last = None::<String>;
    let mut watched = Vec::new();
    loop {
        let contents =
            files().into_iter().map(|file| (std::fs::read(&file).ok(), file)).collect_vec();
        if seen.is_none() && contents.is_empty() && folders.is_empty() {
            return Err(Diagnostic::error("a bundled set never changes")
                .hint("watch a file of your own: `eqbase rules ccs > mine.rules`")
                .into());
        }
        // A file that is saved is often replaced, so it is its folder that is watched.
        let parents = contents
            .iter()
            .filter_map(|(_, file)| file.parent())
            .map(|it| if it.as_os_str().is_empty() { Path::new(".") } else { it });
        for parent in parents.filter(|it| it.is_dir()).filter_map(|it| it.canonicalize().ok()) {
            if !watched.contains(&parent)
                && !folders
                    .iter()
                    .filter_map(|it| it.canonicalize().ok())
                    .any(|it| parent.starts_with(it))
            {
                watcher.watch(&parent, RecursiveMode::NonRecursive).map_err(broken)?;
                watched.push(parent);
            }
        }
        if seen.as_ref() != Some(&contents) {
            seen = Some(contents);
            console.restart();
            let output =
                comparable(&console.recorded(|console| {
                    once(console).or_else(|failure| console.recover(failure))
                })?);
            if console.format() == Format::Text && !output.is_empty() && !console.is_interrupted() {
                console.emit(last.map(|last| Report::plain(changes(&last, &output))))?;
                last = Some(output);
            }
            console.remark("watching for changes; Ctrl-C ends\n");
        }
        while events.recv_timeout(QUIET).is_err() {
            if console.is_interrupted() {
                return Ok(());
            }
        }
        while events.recv_timeout(QUIET).is_ok() && !console.is_interrupted() {}
        if console.is_interrupted() {
            return Ok(());
        }
    }
}
