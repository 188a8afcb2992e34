//! The tables for processes with loops: compositions, a derivation, and files of states beside MERC.

use crate::measure::{Files, Job, measure};
use crate::{FEW_RUNS, PROVED, batch, protocols, unit};
use itertools::Itertools;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

const VALID: &str = "\"valid\":\"yes\",\"checked\":true";
const ROOM: &str = "--max-nodes 50000000 --max-steps 100000000000";

/// Two files with the states of the scheduler, each numbered at random, and the number of transitions.
fn shuffled_schedulers(files: &mut Files, tasks: usize) -> ([OsString; 2], usize) {
    let system = protocols::scheduler_system(tasks).join(" ");
    let (_, listed) = Job::eqbase(&format!("lts --format aut {ROOM}"), &[&system.into()]).run();
    let (header, steps) = listed.split_once('\n').expect("an aut file has a header");
    let parts = |line| -> (usize, &str, usize) {
        let (from, label, to) = str::trim_matches(line, ['(', ')'])
            .split(',')
            .collect_tuple()
            .expect("a step has three parts");
        (from.parse().expect("a state"), label, to.parse().expect("a state"))
    };
    let steps = steps.lines().map(parts).collect_vec();
    let shuffled = [1, 2].map(|seed| {
        let mut numbers = (0..=steps.iter().map(|(_, _, to)| *to).max().unwrap_or(0)).collect_vec();
        fastrand::Rng::with_seed(seed).shuffle(&mut numbers[1..]);
        let lines =
            steps.iter().map(|(from, label, to)| (numbers[*from], label, numbers[*to])).sorted();
        files.write(&format!(
            "{header}\n{}\n",
            lines.map(|(from, label, to)| format!("({from},{label},{to})")).format("\n")
        ))
    });
    (shuffled, steps.len())
}

/// Builds a copy of the program in `benches/merc`.
fn merc() -> String {
    let package = Path::new(env!("CARGO_TARGET_TMPDIR")).join("merc");
    std::fs::create_dir_all(package.join("src")).expect("the folder can be made");
    for (name, text) in [
        ("Cargo.toml", include_str!("../merc/manifest.toml")),
        ("Cargo.lock", include_str!("../merc/manifest.lock")),
        ("src/main.rs", include_str!("../merc/src/main.rs")),
    ] {
        std::fs::write(package.join(name), text).expect("the file can be written");
    }
    let built = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--release", "--target-dir", "target"])
        .current_dir(&package)
        .status();
    assert!(built.is_ok_and(|it| it.success()), "cannot build {}", package.display());
    package.join("target/release/merc-peer").display().to_string()
}

pub fn protocols(files: &mut Files) {
    let valid = |files: &mut Files, question: String| {
        batch(
            files,
            "valid --json --equivalence branching-bisimilarity",
            &"regular".into(),
            &question,
        )
        .printing(VALID, 1)
    };
    let rules = files.write(&protocols::alternating_bit(3));
    let rows = [
        ("`valid`, 40 buffers in a row", valid(files, protocols::buffers(40))),
        ("`valid`, the scheduler of 12 tasks", valid(files, protocols::scheduler(12))),
        (
            "`prove`, the alternating bit protocol over 3 data",
            batch(files, "prove --json", &rules, "Protocol = Buffer").printing(PROVED, 1),
        ),
    ];
    println!("| Work | eqbase | In M |\n|---|---|---|");
    for (title, ours) in rows {
        let [unit, ours] = measure([unit(files), ours], FEW_RUNS);
        println!("| {title} | {ours} | {:.2} |", ours.seconds / unit.seconds);
    }
}

pub fn states(files: &mut Files) {
    let merc = merc();
    println!(
        "| Tasks | Transitions | Relation | MERC | eqbase | Times faster |\n|---|---|---|---|---|---|"
    );
    for (tasks, relations) in [(10, 1), (12, 3), (14, 1)] {
        let ([left, right], transitions) = shuffled_schedulers(files, tasks);
        let question =
            format!("aut(\"{}\") <= aut(\"{}\")", left.display(), right.display()).into();
        for relation in &["bisimilarity", "branching-bisimilarity", "weak-trace"][..relations] {
            let theirs = Job::new(&merc, relation, &[&left, &right]).printing("related: true", 1);
            let ours =
                Job::eqbase(&format!("valid --json {ROOM} --equivalence {relation}"), &[&question])
                    .printing(VALID, 1);
            let [theirs, ours] = measure([theirs, ours], FEW_RUNS);
            println!(
                "| {tasks} | {transitions} | {relation} | {theirs} | {ours} | {:.1} |",
                theirs.seconds / ours.seconds
            );
        }
    }
}
