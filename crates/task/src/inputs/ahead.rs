//! Makes the deep tiers on another core, while this one proves. They are the same cases, so no answer depends on it.

use std::sync::mpsc::{self, Receiver};
use std::thread;

use c::typed::Program;

use super::cache::Cache;
use super::case::Case;
use super::generate::Made;
use super::oracle::Oracle;
use super::suite::Suite;
use super::tiers::Tier;
use crate::assignment::Assignment;

/// In the order in which a search comes to them.
pub const TIERS: [Tier; 4] = [Tier::Guided, Tier::Deep, Tier::Dense, Tier::Long];
/// Deeply nested code is walked by recursion. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 512 << 20;

/// A tier as it crosses between threads.
struct Sent {
    /// Each input, its output and the reference's steps.
    cases: Vec<(Vec<u8>, Vec<u8>, u64)>,
    unjudged: Vec<Vec<u8>>,
}

/// The thread ends after the tier that it is making when this is dropped.
pub struct Ahead(Vec<(Tier, Receiver<Sent>)>);

impl Ahead {
    /// `None` where no thread can be had.
    pub fn start(
        tiers: &[Tier],
        assignment: &Assignment,
        programs: [&Program; 2],
        cache: Option<Cache>,
    ) -> Option<Self> {
        let (assignment, [reference, student]) = (assignment.clone(), programs.map(Program::clone));
        let channel = |&tier: &Tier| {
            let (sender, receiver) = mpsc::channel::<Sent>();
            ((tier, sender), (tier, receiver))
        };
        let (senders, receivers): (Vec<_>, Vec<_>) = tiers.iter().map(channel).unzip();
        let work = move || {
            let mut suite: Suite = Suite::new(&assignment, &reference).ok()?.cached(cache);
            suite.tailor(&student);
            senders.into_iter().try_for_each(|(tier, sender)| {
                let sent = |case: &Case| (case.input.clone(), case.expected.clone(), case.steps);
                let made: &Made = suite.made(tier);
                sender.send(Sent { cases: made.cases.iter().map(sent).collect(), unjudged: made.unjudged.clone() }).ok()
            })
        };
        thread::Builder::new()
            .stack_size(crate::ulimit::stack_bytes(STACK_BYTES))
            .spawn(work)
            .ok()
            .map(|_| Self(receivers))
    }

    /// Waits for a tier. `None` if it is not being made.
    pub fn take(&self, tier: Tier, oracle: &Oracle) -> Option<Made> {
        let Sent { cases, unjudged } = self.0.iter().find(|it| it.0 == tier)?.1.recv().ok()?;
        let cases = cases.into_iter().map(|(input, output, steps)| oracle.generated(input, output, steps)).collect();
        Some(Made { cases, unjudged })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_thread_makes_the_same_cases() {
        let assignment = Assignment::bundled("prime").unwrap();
        let reference = assignment.reference.compile(&assignment.brief).unwrap();
        let ahead = Ahead::start(&[Tier::Dense], &assignment, [&reference; 2], None).unwrap();
        let mut suite = Suite::new(&assignment, &reference).unwrap();
        let oracle = Oracle::new(&assignment, &reference, false).unwrap();
        assert!(!suite.cases(Tier::Dense).is_empty());
        assert_eq!(ahead.take(Tier::Dense, &oracle).unwrap().cases, suite.cases(Tier::Dense));
        assert!(ahead.take(Tier::Long, &oracle).is_none());
    }
}
