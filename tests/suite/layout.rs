//! The source keeps to its layers, and to its names.

use crate::support::{in_project, read};
use itertools::Itertools;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Each module may import only those before it.
const LAYERS: [&str; 26] = [
    "unit",
    "sorting",
    "stack",
    "components",
    "threads",
    "budget",
    "verdict",
    "term",
    "syntax",
    "theory",
    "load",
    "known",
    "kernel",
    "form",
    "trial",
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
        .filter(|other| {
            *other != module
                && [format!("crate::{other}::"), format!("crate::{other};")]
                    .iter()
                    .any(|it| text.contains(it))
        })
        .collect()
}

#[test]
fn each_layer_imports_only_those_before_it() {
    for (at, module) in LAYERS.into_iter().enumerate() {
        assert_eq!(
            imports(module).into_iter().find(|it| !LAYERS[..at].contains(it)),
            None,
            "{module}"
        );
    }
    assert!(imports("cli").contains(&"questions"));
}

/// What a file takes from its parent by `use super::name;` or in a list.
fn imported_modules(text: &str) -> Vec<String> {
    let uses = text.split("\nuse super::").skip(1).filter_map(|it| it.split(';').next());
    let names = uses.flat_map(|it| it.trim_matches(['{', '}']).split(','));
    names.map(|it| it.trim().split("::").next().unwrap().to_owned()).collect()
}

/// Checks the modules of a folder, and of each folder below it. Returns how many imports it saw.
fn assert_no_circle(folder: &Path, prefix: &str) -> usize {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect_vec();
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let mut imports = BTreeMap::new();
    let mut seen = 0;
    for path in paths.iter().filter(|path| name(path) != "mod") {
        let whole = source(path);
        let top = source(&if path.is_dir() { path.join("mod.rs") } else { path.clone() });
        let is_imported = |other: &String| {
            *other != name(path)
                && (whole.contains(&format!("{prefix}::{other}::"))
                    || top.contains(&format!("super::{other}::"))
                    || imported_modules(&top).contains(other))
        };
        imports
            .insert(name(path), paths.iter().map(|it| name(it)).filter(is_imported).collect_vec());
        if path.is_dir() {
            seen += assert_no_circle(path, &format!("{prefix}::{}", name(path)));
        }
    }
    seen += imports.values().flatten().count();
    while let Some(leaf) =
        imports.iter().find(|(_, it)| it.iter().all(|it| !imports.contains_key(it)))
    {
        imports.remove(&leaf.0.clone());
    }
    assert!(imports.is_empty(), "{prefix}: {imports:?}");
    seen
}

#[test]
fn no_imports_go_round_in_a_circle() {
    assert!(assert_no_circle(&in_project("src"), "crate") > 200);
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

fn manifests(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let is_source = |path: &PathBuf| !path.ends_with(".git") && !path.join("CACHEDIR.TAG").exists();
    let found =
        |path: PathBuf| if path.ends_with("Cargo.toml") { vec![path] } else { manifests(&path) };
    entries.filter(is_source).filter(|it| *it != in_project("target")).flat_map(found).collect()
}

/// `cargo install --git` looks at every manifest, and wants a name if it finds a second binary.
#[test]
fn there_is_one_package_with_one_binary() {
    assert_eq!(manifests(&in_project("")), [in_project("Cargo.toml")]);
    assert_eq!(read(in_project("Cargo.toml")).matches("[[bin]]").count(), 1);
    assert!(!in_project("src/bin").exists());
}

/// The library is not built as a test, so nothing would run these.
#[test]
fn no_test_in_the_source_waits_for_the_standard_harness() {
    let text = source(&in_project("src"));
    assert!(text.contains("#[apply(unit_test)]"));
    assert!(!text.contains("#[test]") && !text.contains("cfg(test)"));
}
