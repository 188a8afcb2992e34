//! Runs the binary in a scratch folder.

use crate::random::Terms;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const BINARY: &str = env!("CARGO_BIN_EXE_eqbase");
/// The limits for a search that is expected to find nothing.
pub const BRIEF: &[&str] = &["--effort", "1", "--max-size", "3"];
pub const ACP: &str = "include \"acp\" communication { a | b -> c }";
pub const C8: &str = "(x ||_ y) | (z ||_ u) = (x | z) ||_ (y || u)";
pub const L4: &str = "(x ||_ y) ||_ z = x ||_ (y || z)";
pub const P2: &str = "(x || y) || z = x || (y || z)";

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(&path)
        .unwrap_or_else(|cause| panic!("{}: {cause}", path.as_ref().display()))
}

/// The files in a folder of the project that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = in_project(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|it| it == extension)).collect();
    assert!(!files.is_empty(), "no .{extension} files in {folder}");
    files.sort();
    files
}

/// The label and the equation of each line of a file of cases.
pub fn cases(name: &str) -> Vec<(String, String)> {
    let text = read(in_project(&format!("tests/cases/{name}.tsv")));
    text.lines()
        .map(|line| line.split_once('\t').unwrap())
        .map(|(label, equation)| (label.into(), equation.into()))
        .collect()
}

/// The lines of a file of cases with three columns, by their first: each with its label and question.
pub fn grouped_cases(name: &str) -> BTreeMap<String, (Vec<String>, Vec<String>)> {
    let mut groups = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for (group, rest) in cases(name) {
        let (label, question) = rest.split_once('\t').unwrap();
        groups.entry(group).or_default().extend([(label.to_owned(), question.to_owned())]);
    }
    groups
}

pub fn bundled_sets() -> Vec<String> {
    run(&["rules", "--json"])
        .lines()
        .iter()
        .map(|set| set["name"].as_str().unwrap().to_owned())
        .collect()
}

/// The value of a comment `# field: value` in a rule file.
pub fn header<'a>(text: &'a str, field: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix("# ")?.strip_prefix(field)?.strip_prefix(": "))
}

pub fn valid_cases(name: &str) -> Vec<String> {
    cases(name)
        .into_iter()
        .filter(|(label, _)| label == "valid")
        .map(|(_, equation)| equation)
        .collect()
}

/// The `axiom` lines of the CCS base, as name and statement.
pub fn ccs_axioms() -> Vec<(String, String)> {
    let text = read(in_project("rules/core.rules")) + &read(in_project("rules/ccs.rules"));
    let axioms = text.lines().filter_map(|line| line.strip_prefix("axiom ")?.split_once(": "));
    axioms.map(|(name, statement)| (name.into(), statement.into())).collect()
}

/// The CCS base without lemmas, and without the axioms named in `dropped`.
pub fn bare_ccs(dropped: &[&str]) -> String {
    let kept = ccs_axioms().into_iter().filter(|(name, _)| !dropped.contains(&name.as_str()));
    kept.fold("communication ccs\n".to_owned(), |text, (name, statement)| {
        text + &format!("axiom {name}: {statement}\n")
    })
}

/// The eight derivations that need no lemma: each goal with the rule file for it.
pub fn classic_derivations() -> Vec<(&'static str, String)> {
    let derived = [C8, "tau.x | y = 0", P2, "x || y = y || x", "x || 0 = x"]
        .map(|goal| (goal, bare_ccs(&[])));
    let redundant =
        [("L1", "0 ||_ x = 0"), ("C1", "0 | x = 0"), ("C6", "(x | y) | z = x | (y | z)")];
    derived.into_iter().chain(redundant.map(|(name, goal)| (goal, bare_ccs(&[name])))).collect()
}

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Run {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: status.code().expect("no signal ends the process"),
            stdout: text(stdout),
            stderr: text(stderr),
        }
    }
}

impl Run {
    pub fn lines(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}")))
            .collect()
    }

    pub fn json(&self) -> Value {
        let [object] =
            self.lines().try_into().unwrap_or_else(|_| panic!("not one object: {self:?}"));
        object
    }

    /// All that a user would see.
    pub fn transcript(&self) -> String {
        format!("{}{}[exit {}]", self.stdout, self.stderr, self.code)
    }
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    /// A folder with `text` in the file `my.rules`.
    pub fn with_rules(text: &str) -> Scratch {
        let scratch = Scratch::new();
        scratch.write("my.rules", text);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.command(BINARY).args(args).output().unwrap().into()
    }

    /// Runs a shell command in which `eqbase` is the binary under test.
    pub fn shell(&self, script: &str) -> Run {
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        self.command("sh").args(["-c", script]).env("PATH", path).output().unwrap().into()
    }

    pub fn json(&self, args: &[&str]) -> Value {
        self.run(&[args, &["--json"]].concat()).json()
    }

    /// The answers to `inputs`, given one a line.
    pub fn batch(&self, args: &[&str], inputs: &[impl AsRef<str>]) -> Vec<Value> {
        self.write(
            "input.txt",
            inputs.iter().map(|input| format!("{}\n", input.as_ref())).collect::<String>(),
        );
        let answers = self.run(&[args, &["--json", "--file", "input.txt"]].concat()).lines();
        assert_eq!(answers.len(), inputs.len());
        answers
    }
}

pub fn run(args: &[&str]) -> Run {
    Scratch::new().run(args)
}

pub fn json(args: &[&str]) -> Value {
    Scratch::new().json(args)
}

/// `derivable` and `valid` of an answer.
pub fn verdicts(answer: &Value) -> [&str; 2] {
    ["derivable", "valid"]
        .map(|field| answer[field].as_str().unwrap_or_else(|| panic!("no {field} in {answer}")))
}

pub fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// Compares text with the file of that name in `snapshots/`.
pub fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(in_project("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

/// Each goal is valid under `my.rules`, and follows by a checked proof.
pub fn assert_all_proved(scratch: &Scratch, goals: &[String]) {
    let rules = read(scratch.path("my.rules"));
    assert!(goals.len() > 40, "{rules}");
    for answer in scratch.batch(&["prove", "-r", "my.rules"], goals) {
        assert!(verdicts(&answer) == ["yes"; 2] && answer["checked"] == true, "{rules}: {answer}");
    }
}

/// Seeded closed equations that are valid under a rule file.
pub fn valid_equations(scratch: &Scratch, terms: &mut Terms, count: usize) -> Vec<String> {
    let near: Vec<String> = (0..count).map(|_| terms.near_equation()).collect();
    let answers = scratch.batch(&["valid", "--no-evidence", "-r", "my.rules"], &near);
    near.into_iter()
        .zip(answers)
        .filter(|(_, answer)| answer["valid"] == "yes")
        .map(|(it, _)| it)
        .collect()
}
