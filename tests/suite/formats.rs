//! What users have stored keeps working. The files in `tests/formats/` were written by the release
//! that brought in their format: never change them, and add new ones for a new format.

use crate::support::{Scratch, files, in_project, read, run};

#[test]
fn stored_proofs_of_every_format_verify() {
    for path in files("tests/formats", "jsonl") {
        let (name, _) = path.file_stem().unwrap().to_str().unwrap().rsplit_once('-').unwrap();
        let rules = if name == "proofs" { &[][..] } else { &["-r", name] };
        let answer = run(&[&["verify", path.to_str().unwrap(), "--json"], rules].concat());
        assert!(
            answer.code == 0 && answer.lines().len() == read(&path).lines().count(),
            "{answer:?}"
        );
    }
}

#[test]
fn stored_rule_files_and_snapshots_of_every_format_pass() {
    let answer = run(&["test", in_project("tests/formats").to_str().unwrap(), "--json"]);
    let unchanged = answer.lines().into_iter().filter(|file| file["snapshot"] == "unchanged");
    assert_eq!(
        (answer.code, unchanged.count()),
        (0, files("tests/formats", "snap").len()),
        "{answer:?}"
    );
}

#[test]
fn a_later_format_is_refused_and_left_alone() {
    const LATER: &str = "# eqbase snapshot, format 99\n";
    let scratch = Scratch::with_rules("normalize a");
    scratch.write("my.rules.snap", LATER);
    scratch.write("proof.json", r#"{"proof": {"format": 99}}"#);
    scratch.write("certificate.json", r#"{"certificate": 99}"#);
    for args in [
        &["test", "my.rules", "--accept"][..],
        &["verify", "proof.json"],
        &["verify", "certificate.json"],
    ] {
        let answer = scratch.run(args);
        assert!(answer.code == 2 && answer.stderr.contains("has format 99"), "{answer:?}");
    }
    assert_eq!(read(scratch.path("my.rules.snap")), LATER);
}

#[test]
fn stored_certificates_of_every_format_verify() {
    for path in files("tests/formats", "json") {
        let (name, _) = path.file_stem().unwrap().to_str().unwrap().rsplit_once('-').unwrap();
        let answer = run(&["verify", "-r", name, path.to_str().unwrap(), "--json"]);
        assert!(answer.code == 0 && answer.json()["verified"] == "yes", "{answer:?}");
    }
}

#[test]
fn an_index_of_format_1_says_whose_each_snapshot_is() {
    let scratch = Scratch::new();
    for (rules, snapshot, action) in [("r/x", "kept/r/x", "a"), ("r/sub/x", "kept/x", "b")] {
        let statement = format!("normalize {action} + {action}");
        scratch.write(&format!("{rules}.rules"), format!("include \"bccsp\" {statement}"));
        let stored = format!("# eqbase snapshot, format 1\n\n{statement}\n  {action}\n");
        scratch.write(&format!("{snapshot}.rules.snap"), stored);
    }
    scratch.write(
        "kept/.eqbase-index.json",
        r#"{"format": 1, "snapshots": {"r/x.rules.snap": "../r/x.rules", "x.rules.snap": "../r/sub/x.rules"}}"#,
    );
    let answer = scratch.run(&["test", "r", "--snapshots", "kept", "--json"]);
    let states: Vec<_> = answer.lines().iter().map(|it| it["snapshot"].clone()).collect();
    assert_eq!(states, ["unchanged"; 2], "{answer:?}");
}
