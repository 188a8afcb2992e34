//! Ends the process soon after the time limit or Ctrl-C, in a stage that does not look at the
//! clock, such as reading a large file. Stages that do look end first. Either way, what is settled by
//! then is printed.

use super::terminal;
use crate::budget::Stop;
use crate::report::{Report, Status};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long the command may stay silent after the signal.
const GRACE: Duration = Duration::from_millis(400);

/// What to print in the place of an answer that does not come.
pub type Fallback = Box<dyn FnOnce(Stop) -> Report + Send>;

pub struct Output {
    pub status: Status,
    pub last_written: Instant,
    /// One for each answer of the command, until that is written.
    pub owed: Vec<Option<Fallback>>,
}

/// Whoever writes holds the lock, so the process never ends in the middle of a line.
#[derive(Clone)]
pub struct Backstop(Arc<Mutex<Output>>);

/// The place of one answer among those that are owed.
#[derive(Clone)]
pub struct Slot(Backstop, usize);

impl Slot {
    /// Puts in a fallback that has more of the answer than the last one.
    pub fn set(&self, fallback: impl FnOnce(Stop) -> Report + Send + 'static) {
        if let Some(owed) = self.0.output().owed.get_mut(self.1) {
            *owed = Some(Box::new(fallback));
        }
    }
}

impl Backstop {
    pub fn new() -> Backstop {
        let output = Output { status: Status::Yes, last_written: Instant::now(), owed: Vec::new() };
        Backstop(Arc::new(Mutex::new(output)))
    }

    pub fn output(&self) -> MutexGuard<'_, Output> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn owe(&self, fallbacks: impl IntoIterator<Item = Fallback>) {
        self.output().owed = fallbacks.into_iter().map(Some).collect();
    }

    pub fn slot(&self, position: usize) -> Slot {
        Slot(self.clone(), position)
    }

    /// Starts the grace after `delay`. If no thread can be started, the stages' own checks remain.
    pub fn arm(&self, delay: Duration, stop: Stop) {
        let backstop = self.clone();
        let wait = move || {
            std::thread::sleep(delay.saturating_add(GRACE));
            loop {
                let mut output = backstop.output();
                let Some(left) = GRACE.checked_sub(output.last_written.elapsed()) else {
                    output.end(stop)
                };
                drop(output);
                std::thread::sleep(left);
            }
        };
        std::thread::Builder::new().spawn(wait).ok();
    }
}

impl Output {
    fn end(&mut self, stop: Stop) -> ! {
        for fallback in self.owed.drain(..).flatten() {
            let report = fallback(stop);
            terminal::print(&report.body).ok();
            terminal::remark(&report.remark);
            self.status = self.status.max(report.status);
        }
        std::process::exit(self.status as i32)
    }
}
