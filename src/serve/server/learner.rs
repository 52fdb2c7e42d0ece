//! Learning from the programs that the server checks, where an assignment says `learn = true`.
//!
//! The course's folder may be closed to writing, so what is learnt is kept beside the ledger.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;
use engine::{Request, Study, Worker};
use rustix::process::{Pid, setpriority_pgrp};
use task::assignment::Assignment;
use task::report::{Report, Verdict};

use super::{Server, User, lock, log};
use crate::learn;

/// How long the server must have had nothing to do.
const QUIET: Duration = Duration::from_secs(1);
const LOWEST_PRIORITY: i32 = 19;
/// So that nobody's habits pass for the class's.
const MOST_OF_A_STUDENT: usize = 2;
const LONGEST_FILE: usize = 64 << 10;

#[derive(Default)]
pub struct Learner {
    /// By assignment.
    offers: Mutex<BTreeMap<String, BTreeMap<User, Offer>>>,
    changed: Condvar,
}

#[derive(Default)]
struct Offer {
    /// The student's latest program that has not been learnt from.
    waiting: Option<String>,
    taken: usize,
}

impl Learner {
    /// Takes note of a program on which no input has failed.
    pub fn offer(&self, user: User, assignment: &Assignment, request: &Request, report: &Report) {
        let Request { text, may_be_kept, .. } = request;
        let seems_right: bool = matches!(report.verdict, Verdict::Verified | Verdict::Unproven);
        if assignment.brief.is_learning && *may_be_kept && seems_right && text.len() <= LONGEST_FILE {
            let mut offers = lock(&self.offers);
            let offer: &mut Offer = offers.entry(assignment.brief.name.clone()).or_default().entry(user).or_default();
            offer.waiting = (offer.taken < MOST_OF_A_STUDENT).then(|| text.into());
            self.changed.notify_one();
        }
    }

    /// Waits for an assignment that has programs to learn from.
    fn next(&self) -> String {
        let mut offers = lock(&self.offers);
        loop {
            if let Some((name, _)) = offers.iter().find(|it| it.1.values().any(|offer| offer.waiting.is_some())) {
                return name.clone();
            }
            offers = self.changed.wait(offers).unwrap_or_else(PoisonError::into_inner);
        }
    }

    fn take(&self, name: &str) -> Vec<String> {
        let take = |offer: &mut Offer| offer.waiting.take().inspect(|_| offer.taken += 1);
        lock(&self.offers).get_mut(name).into_iter().flat_map(BTreeMap::values_mut).filter_map(take).collect()
    }
}

/// The life of the thread that learns.
pub fn run(server: &Server) -> ! {
    loop {
        let name: String = server.learner.next();
        wait_until_idle(server);
        if let Err(error) = learn_from(server, &name, &server.learner.take(&name)) {
            log(format_args!("{name}: cannot learn from the class: {error:#}"));
        }
    }
}

fn wait_until_idle(server: &Server) {
    while server.pool.idle_for() < QUIET {
        std::thread::sleep(QUIET / 4);
    }
}

fn learn_from(server: &Server, name: &str, programs: &[String]) -> Result<()> {
    let Some(assignment) = server.catalog.as_written(name).ok().filter(|it| it.may_learn) else { return Ok(()) };
    let Some(store) = server.catalog.own_store(name) else { return Ok(()) };
    let mut worker = Worker::default();
    let mut check = |assignment: &Assignment, study: Study, requests: &[Request]| {
        let one = |request: &Request| {
            wait_until_idle(server);
            if worker.id().is_none() {
                worker.refresh(assignment);
            }
            // A worker leads a process group of its own. With no id, this would lower the server's.
            if let Some(process) = worker.id().and_then(|id| Pid::from_raw(id as i32)) {
                let _ = setpriority_pgrp(Some(process), LOWEST_PRIORITY);
            }
            worker.study(assignment, request, study)
        };
        requests.iter().map(one).collect()
    };
    let _lock = store.lock()?;
    let (learnt, tally) = learn::learn(&assignment, store.read(&assignment)?, programs, &mut check)?;
    store.write(&assignment, &learnt)?;
    log(format_args!("{name}: learnt from the class (right: {}, kept: {})", tally.right, learnt.class.programs.len()));
    Ok(())
}
