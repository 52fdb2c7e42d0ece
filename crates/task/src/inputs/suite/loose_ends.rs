//! Runs that have neither passed nor failed: those that were stopped, those with a doubt, and those on inputs that the
//! reference is too slow to answer.

use exec::{Code, Fault, FaultKind, Outcome, Part};

use super::Suite;
use crate::inputs::case::{Case, Finding};
use crate::inputs::counterexample::{Counterexample, Subject};
use crate::inputs::oracle::{LONGEST_RUN, limits};
use crate::inputs::search::Search;
use crate::inputs::tiers::Tier;

/// How long one run that has not finished is waited for, in steps, and how long all of them are.
const PATIENCE: u64 = 60_000_000;
const ALL_PATIENCE: u64 = 200_000_000;
/// About what runaway recursion takes to show itself.
const STEPS_TO_FILL_THE_STACK: u64 = 8_000_000;

/// Of the student's program.
#[derive(Default)]
pub struct LooseEnds {
    /// The cases that it has not been seen to finish, from the simplest.
    unfinished: Vec<Case>,
    doubtful: Vec<Doubt>,
}

/// A valid input on which something undefined or left open happens, of which gcc's build may show no sign.
#[derive(Clone)]
pub struct Doubt {
    pub case: Case,
    pub fault: Fault,
}

impl Suite {
    /// A valid input on which the reference ended, and the student's program was stopped.
    pub fn unfinished(&self) -> Option<&[u8]> {
        self.loose_ends.unfinished.first().map(|case| &case.input[..])
    }

    /// Those that `refute` has met, each of another kind.
    pub fn doubts(&self) -> &[Doubt] {
        &self.loose_ends.doubtful
    }

    /// A string that overruns a struct's field is a mistake even where the output is right. It is shown as one only when
    /// no input shows it more plainly.
    pub fn overrun_field(&mut self, subject: &Subject) -> Option<Counterexample> {
        let is_overrun =
            |it: &&Doubt| matches!(it.fault.kind, FaultKind::BufferTooSmall { part: Some(Part::Field), .. });
        let input: Vec<u8> = self.doubts().iter().find(is_overrun)?.case.input.clone();
        self.generator.oracle.minds_overruns = true;
        let case: Case = self.admit(&input)?;
        self.counterexample(subject, case)
    }

    /// Notes what a search has left open, and gives more time to the runs that it stopped.
    pub(super) fn tie_up(&mut self, subject: &Subject, search: Search, deepest: Tier) -> Option<Counterexample> {
        for doubt in search.doubtful {
            if self.doubts().iter().all(|known| !known.is_like(&doubt.fault)) {
                self.loose_ends.doubtful.push(doubt);
            }
        }
        if deepest >= Tier::Deep {
            return self.wait_for(subject, search.unfinished);
        }
        let simplest: &Case = search.unfinished.first()?;
        if self.unfinished().is_none() {
            self.loose_ends.unfinished = vec![simplest.clone()];
        }
        let is_small: bool = self.cases(Tier::Quick).iter().take(20).any(|case| case == simplest);
        let patience: u64 = if is_small { STEPS_TO_FILL_THE_STACK } else { 0 };
        Counterexample::replay(&mut self.generator.oracle, &mut self.machine, subject, &simplest.input, patience)
    }

    /// Takes the simplest first, then the tests. It gives up on a program that is stopped twice.
    fn wait_for(&mut self, subject: &Subject, mut cases: Vec<Case>) -> Option<Counterexample> {
        cases.get_mut(1..).unwrap_or_default().sort_by_key(|case| case.test.is_none());
        let (mut left, mut stopped): (u64, Vec<Case>) = (ALL_PATIENCE, Vec::new());
        let mut cases = cases.into_iter();
        while let Some(case) = cases.next() {
            if left == 0 || !stopped.is_empty() && (case.test.is_none() || stopped.len() > 1) {
                // A small one may only have been given a short run, and would be no example of too much time.
                stopped.extend(cases.chain([case]).max_by_key(Case::cost));
                break;
            }
            let patience: u64 = PATIENCE.max(case.options().most_steps);
            let (finding, cost) = case.examine(&mut self.machine, &subject.code, patience);
            left = left.saturating_sub(cost);
            if finding.is_failure() || finding == Finding::Unfinished {
                let patience: u64 = if finding.is_failure() { patience } else { 0 };
                let (oracle, machine) = (&mut self.generator.oracle, &mut self.machine);
                if let Some(found) = Counterexample::replay(oracle, machine, subject, &case.input, patience) {
                    return Some(found);
                }
                stopped.push(case);
            }
        }
        self.loose_ends.unfinished = stopped;
        None
    }

    /// A case that a proof cannot be left to speak for, and that the program was not seen to finish: a test outside the
    /// limits, or the simplest case of all, where a loop that ends only by overflowing would hide behind the assumption.
    pub fn unsettled_test(&mut self, code: &Code) -> Option<Case> {
        let quick = self.tiers[Tier::Quick as usize].iter().flat_map(|made| &made.cases);
        let cheapest = quick.clone().min_by_key(|case| case.cost());
        let mut unsettled = quick.filter(|case| case.test.is_some() || Some(*case) == cheapest).filter(|case| {
            case.examine(&mut self.machine, code, 20_000).0 != Finding::Passes
                && (Some(*case) == cheapest || !self.generator.oracle.is_within_limits(&case.input, 2 * case.cost()))
                && case.examine(&mut self.machine, code, LONGEST_RUN).0 != Finding::Passes
        });
        unsettled.next().cloned()
    }

    /// At the limits the student's program runs first. A formula can overflow at once, and an array can run out while it
    /// is read, where the reference would loop for long.
    pub(super) fn fault_at_the_limits(&mut self, code: &Code, tier: Tier) -> Option<Case> {
        let oracle = &mut self.generator.oracle;
        self.tiers[tier as usize].iter().flat_map(|made| &made.unjudged).find_map(|input| {
            let outcome: Outcome = self.machine.run(code, input, &limits(100_000 + 20 * input.len() as u64));
            outcome.fault().filter(|_| outcome.doubt.is_none())?;
            oracle.case_at_the_limits(input).filter(|case| case.is_answered || case.is_failed_by(&outcome))
        })
    }
}

impl Doubt {
    pub fn is_like(&self, other: &Fault) -> bool {
        let part = |kind: &FaultKind| if let FaultKind::BufferTooSmall { part, .. } = kind { *part } else { None };
        self.fault.kind.name() == other.kind.name() && part(&self.fault.kind) == part(&other.kind)
    }
}
