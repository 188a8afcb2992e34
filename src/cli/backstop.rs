//! Ends the process soon after the time limit or Ctrl-C, in a stage that does not look at the
//! clock, such as reading a large file. Stages that do look end first, with what they have settled.

use crate::budget::Stop;
use crate::report::{self, Format, Status};

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long the command may stay silent after the signal.
const GRACE: Duration = Duration::from_millis(400);

pub struct Output {
    pub status: Status,
    pub last_written: Instant,
    /// The verdicts that the command still owes; `None` once it has answered.
    pub owed: Option<&'static [&'static str]>,
}

/// Whoever writes holds the lock, so the process never ends in the middle of a line.
#[derive(Clone)]
pub struct Backstop {
    output: Arc<Mutex<Output>>,
    format: Format,
}

impl Backstop {
    pub fn new(format: Format, owed: &'static [&'static str]) -> Backstop {
        let output = Output { status: Status::Yes, last_written: Instant::now(), owed: Some(owed) };
        Backstop { output: Arc::new(Mutex::new(output)), format }
    }

    pub fn output(&self) -> MutexGuard<'_, Output> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the grace after `delay`. If no thread can be started, the stages' own checks remain.
    pub fn arm(&self, delay: Duration, stop: Stop) {
        let backstop = self.clone();
        let wait = move || {
            std::thread::sleep(delay.saturating_add(GRACE));
            loop {
                let output = backstop.output();
                let Some(left) = GRACE.checked_sub(output.last_written.elapsed()) else {
                    backstop.end(&output, stop)
                };
                drop(output);
                std::thread::sleep(left);
            }
        };
        std::thread::Builder::new().spawn(wait).ok();
    }

    fn end(&self, output: &Output, stop: Stop) -> ! {
        let report =
            output.owed.map(|owed| report::stopped(self.format, owed, stop)).unwrap_or_default();
        super::terminal::print(&report.body).ok();
        super::terminal::remark(&report.remark);
        std::process::exit(output.status.max(report.status) as i32)
    }
}
