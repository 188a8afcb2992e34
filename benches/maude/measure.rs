//! Runs whole processes in turn, checks what they print, and takes median times and peak memory.

use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::time::Instant;

/// A command line, and how to tell from its output that it did the work.
pub struct Job {
    words: Vec<OsString>,
    /// Texts that the output must hold, and how often.
    expected: Vec<(String, usize)>,
}

pub struct Measure {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Job {
    /// `words` are split at spaces, and `rest` follow as they are.
    pub fn new(program: &str, words: &str, rest: &[&OsString]) -> Job {
        let words = std::iter::once(program).chain(words.split(' ')).map(OsString::from);
        Job { words: words.chain(rest.iter().copied().cloned()).collect(), expected: Vec::new() }
    }

    pub fn eqbase(words: &str, rest: &[&OsString]) -> Job {
        Job::new(env!("CARGO_BIN_EXE_eqbase"), words, rest)
    }

    pub fn printing(mut self, text: &str, count: usize) -> Job {
        self.expected.push((text.to_owned(), count));
        self
    }

    /// The time of one run, and what it printed.
    pub fn run(&self) -> (f64, String) {
        let started = Instant::now();
        let output =
            Command::new(&self.words[0]).args(&self.words[1..]).stdin(Stdio::null()).output();
        let seconds = started.elapsed().as_secs_f64();
        let output =
            output.unwrap_or_else(|cause| panic!("cannot run {:?}: {cause}", self.words[0]));
        let printed = String::from_utf8_lossy(&output.stdout).into_owned();
        for (text, count) in &self.expected {
            assert_eq!(printed.matches(text).count(), *count, "{text} in {:?}", self.words);
        }
        (seconds, printed)
    }

    fn megabytes(&self) -> f64 {
        let output = Command::new("time")
            .args(["-f", "%M"])
            .args(&self.words)
            .stdout(Stdio::null())
            .output()
            .expect("GNU time is installed");
        let kilobytes = String::from_utf8_lossy(&output.stderr)
            .lines()
            .last()
            .and_then(|line| line.parse::<f64>().ok());
        kilobytes.expect("GNU time prints the peak memory") / 1024.0
    }
}

/// The jobs take turns, so that a change in the machine's load touches them alike.
pub fn measure<const N: usize>(jobs: [Job; N], runs: usize) -> [Measure; N] {
    let rounds: Vec<[f64; N]> = (0..runs).map(|_| jobs.each_ref().map(|job| job.run().0)).collect();
    std::array::from_fn(|job| {
        let mut seconds: Vec<f64> = rounds.iter().map(|round| round[job]).collect();
        seconds.sort_by(f64::total_cmp);
        Measure { seconds: seconds[runs / 2], megabytes: jobs[job].megabytes() }
    })
}

impl std::fmt::Display for Measure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.3} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// Scratch files.
pub struct Files(tempfile::TempDir, usize);

impl Files {
    pub fn new() -> Files {
        Files(tempfile::tempdir().expect("a scratch folder can be made"), 0)
    }

    pub fn write(&mut self, text: &str) -> OsString {
        self.1 += 1;
        let path = self.0.path().join(format!("{}.maude", self.1));
        std::fs::write(&path, text).expect("the scratch folder is writable");
        path.into()
    }
}
