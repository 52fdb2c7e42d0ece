//! The course of a student who has no server: bundled assignments and folders, checked by a child of this process.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};
use task::assignment::{Assignment, Brief, LAST_STEP};
use task::report::{Event, Withheld};

use super::{Cancel, Course, Earlier, Request, Reveal, Sink, Trial, Worker};

/// A worker that has had no job for this long, and holds more than this, is replaced.
const IDLE_AFTER: Duration = Duration::from_secs(2);
const IDLE_MEMORY: u64 = 26 << 20;

/// Its answers hold every step that the policy allows, so the wait between steps is for the tutor to keep.
#[derive(Default)]
pub struct Local {
    checker: Arc<Mutex<Checker>>,
}

#[derive(Default)]
struct Checker {
    worker: Worker,
    earlier: Option<Earlier>,
    checks: u64,
}

impl Course for Local {
    fn list(&self) -> Result<Vec<Brief>> {
        Assignment::bundled_names().into_iter().map(|name| Ok(Assignment::bundled(name)?.brief)).collect()
    }

    fn brief(&self, assignment: &str) -> Result<Brief> {
        Ok(find(assignment)?.brief)
    }

    fn reference(&self, assignment: &str) -> Result<String> {
        Ok(find(assignment)?.reference.text)
    }

    fn check(&self, request: Request, mut sink: Sink) -> Cancel {
        let cancel = Cancel::default();
        let (checker, handle) = (self.checker.clone(), cancel.clone());
        std::thread::spawn(move || match find(&request.assignment) {
            Ok(assignment) => {
                let number = lock(&checker).check(&assignment, &request, &cancel, sink);
                std::thread::sleep(IDLE_AFTER);
                lock(&checker).rest(&assignment, number);
            }
            Err(error) => sink(Event::Failed(format!("{error:#}"))),
        });
        handle
    }

    fn reveal(&self, request: &Request, _mistake_id: &str) -> Result<Reveal> {
        let furthest = self.brief(&request.assignment)?.policy.furthest_step;
        Ok(Reveal::Refused(if furthest < LAST_STEP {
            format!("Hints for this assignment stop at step {furthest}.")
        } else {
            Withheld::TooLarge.to_string()
        }))
    }

    fn run(&self, request: &Request, input: &str) -> Result<Trial> {
        // A worker of its own, as the other may be in the middle of a check.
        let trials = Worker::default().run(&find(&request.assignment)?, request, &[input.into()])?;
        trials.into_iter().next().context("the run gave no answer")
    }
}

impl Checker {
    /// Returns the check's number, unless it never began.
    fn check(&mut self, assignment: &Assignment, request: &Request, cancel: &Cancel, mut sink: Sink) -> Option<u64> {
        if cancel.is_cancelled() {
            return None;
        }
        self.worker.check(assignment, request, self.earlier.clone(), cancel, |event| {
            if let Event::Answer(report) = &event {
                self.earlier = Earlier::of(&request.text, report).or(self.earlier.take());
            }
            let allowed = if request.lecture { Some(event) } else { assignment.strip_event(&request.text, event) };
            allowed.into_iter().for_each(&mut sink);
        });
        self.checks += 1;
        Some(self.checks)
    }

    /// A solver never hands its memory back, and a student may think for an hour between saves.
    fn rest(&mut self, assignment: &Assignment, since_check: Option<u64>) {
        if since_check == Some(self.checks) && self.worker.memory() > IDLE_MEMORY {
            self.worker.refresh(assignment);
        }
    }
}

fn find(assignment: &str) -> Result<Assignment> {
    Assignment::find(Path::new(assignment))
}

fn lock(checker: &Mutex<Checker>) -> MutexGuard<'_, Checker> {
    checker.lock().unwrap_or_else(PoisonError::into_inner)
}
