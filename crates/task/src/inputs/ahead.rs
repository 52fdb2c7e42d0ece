//! Makes the deep tiers on another core, and runs a fix through them, while this one proves. The work is the same
//! whenever it is done, so no answer depends on how the two keep pace.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use c::typed::Program;
use exec::Code;

use super::cache::Cache;
use super::case::Case;
use super::generate::Made;
use super::search::Search;
use super::suite::Suite;
use super::survey::Number;
use super::tiers::Tier;
use crate::assignment::Assignment;

/// Deeply nested code is walked by recursion. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 512 << 20;
/// Most proofs are found within this time, and then none of this work is needed.
const HEAD_START: Duration = Duration::from_millis(60);

/// What another suite with the same cases is made from.
pub struct Job {
    pub origin: Arc<(Assignment, Program)>,
    pub cache: Option<Cache>,
    pub constants: Vec<Number>,
    /// The tiers that there are already, and those to make.
    pub known: Vec<(Tier, Made)>,
    pub wanted: Vec<Tier>,
    /// A program to search a failing input for, with the cases that have been admitted.
    pub suspect: Option<(Code, Vec<Case>)>,
}

/// The thread ends after the tier that it is making when this is dropped.
pub struct Ahead {
    tiers: Vec<(Tier, Receiver<Made>)>,
    search: Option<(Code, Receiver<Search>)>,
    /// Ends the head start.
    hurry: Sender<()>,
}

impl Ahead {
    /// `None` where no thread can be had.
    pub fn start(job: Job) -> Option<Self> {
        let (senders, receivers): (Vec<Sender<Made>>, Vec<_>) = job.wanted.iter().map(|_| mpsc::channel()).unzip();
        let ((found, search), (hurry, hurried)) = (mpsc::channel::<Search>(), mpsc::channel::<()>());
        let ahead = Self {
            tiers: job.wanted.iter().copied().zip(receivers).collect(),
            search: job.suspect.as_ref().map(|(code, _)| (code.clone(), search)),
            hurry,
        };
        let work = move || {
            let is_wanted = |wait: Duration| hurried.recv_timeout(wait) != Err(RecvTimeoutError::Disconnected);
            is_wanted(if job.suspect.is_some() { HEAD_START } else { Duration::ZERO }).then_some(())?;
            let mut suite: Suite = Suite::twin(&job.origin, job.cache, job.constants, job.known)?;
            for (tier, sender) in job.wanted.into_iter().zip(senders) {
                sender.send(suite.made(tier).clone()).ok()?;
            }
            let (code, admitted) = job.suspect.filter(|_| is_wanted(Duration::ZERO))?;
            found.send(suite.search_past_the_limits(&code, admitted)).ok()
        };
        thread::Builder::new().stack_size(crate::ulimit::stack_bytes(STACK_BYTES)).spawn(work).ok().map(|_| ahead)
    }

    /// Waits for a tier. `None` if it is not being made.
    pub fn take(&self, tier: Tier) -> Option<Made> {
        self.wait(&self.tiers.iter().find(|it| it.0 == tier)?.1)
    }

    /// Waits for the search. `None` if there is none for this program.
    pub fn take_search(&self, code: &Code) -> Option<Search> {
        self.wait(&self.search.as_ref().filter(|it| it.0 == *code)?.1)
    }

    fn wait<T>(&self, receiver: &Receiver<T>) -> Option<T> {
        _ = self.hurry.send(());
        receiver.recv().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn suites() -> [Suite; 2] {
        let assignment = Assignment::bundled("prime").unwrap();
        [(); 2].map(|()| Suite::new(&assignment, &assignment.reference.compile(&assignment.brief).unwrap()).unwrap())
    }

    #[test]
    fn another_thread_makes_the_same_cases() {
        let [mut helped, mut alone] = suites();
        helped.work_ahead();
        assert!(!alone.cases(Tier::Dense).is_empty());
        assert_eq!(helped.cases(Tier::Dense), alone.cases(Tier::Dense));
    }

    #[test]
    fn another_thread_finds_the_same_rare_failure() {
        let text = "int is_prime(int n) { if (n * n % 100003 == 10869) return 0;
            for (int d = 2; d <= n / d; d++) if (n % d == 0) return 0; return n > 1; }";
        let assignment = Assignment::bundled("prime").unwrap();
        let code = exec::compile(&c::compile(text, assignment.brief.surroundings()).unwrap().program);
        let [mut helped, mut alone] = suites();
        assert_eq!(helped.obstacle(&code, Tier::Limits), None);
        helped.search_ahead(&code);
        let found = helped.obstacle(&code, Tier::Deep);
        assert!(found.is_some());
        assert_eq!(found, alone.obstacle(&code, Tier::Deep));
    }
}
