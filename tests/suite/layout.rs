//! The source keeps to its layers.

use crate::support::{in_project, read};
use itertools::Itertools;
use std::path::Path;

/// Each module may import only those before it.
const LAYERS: [&str; 21] = [
    "stack",
    "threads",
    "budget",
    "verdict",
    "term",
    "syntax",
    "theory",
    "load",
    "known",
    "kernel",
    "proof",
    "semantics",
    "model",
    "rewrite",
    "derive",
    "explore",
    "questions",
    "export",
    "report",
    "cli",
    "api",
];

fn source(path: &Path) -> String {
    match path.read_dir() {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => read(path.with_extension(path.extension().unwrap_or("rs".as_ref()))),
    }
}

fn imports(module: &str) -> Vec<&'static str> {
    let text = source(&in_project(&format!("src/{module}")));
    LAYERS
        .into_iter()
        .filter(|other| *other != module && text.contains(&format!("crate::{other}::")))
        .collect()
}

#[test]
fn no_imports_go_round_in_a_circle() {
    for (at, module) in LAYERS.into_iter().enumerate() {
        assert_eq!(
            imports(module).into_iter().find(|it| !LAYERS[..at].contains(it)),
            None,
            "{module}"
        );
    }
    assert!(imports("cli").contains(&"questions"));
}

#[test]
fn the_back_ends_never_call_each_other() {
    const BACK_ENDS: [&str; 3] = ["semantics", "model", "rewrite"];
    for module in BACK_ENDS {
        assert_eq!(imports(module).into_iter().find(|it| BACK_ENDS.contains(it)), None, "{module}");
    }
}

#[test]
fn no_two_types_have_one_name() {
    let text = source(&in_project("src"));
    let names = text.lines().filter_map(|line| {
        let mut words = line.split([' ', '<', '(', ';']).skip_while(|it| it.starts_with("pub"));
        ["struct", "enum", "trait", "type"].contains(&words.next()?).then(|| words.next())?
    });
    let names = names.collect_vec();
    assert!(names.contains(&"Theory"));
    assert_eq!(names.into_iter().duplicates().collect_vec(), [""; 0]);
}
