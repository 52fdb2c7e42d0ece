//! Running one program through cases until it goes wrong.

use super::case::{Case, Finding};
use crate::exec::{Code, Machine};

/// What one tier may spend on runs that do not finish, in steps.
const MOST_WASTED: u64 = 3_000_000;

/// After a fault, how many more cases are tried for a wrong output, which is easier to believe and to follow.
const TRIES_FOR_PLAINER: usize = 24;

#[derive(Default)]
pub struct Search {
    pub failing: Option<Case>,
    /// The cases on which it met a limit with nothing wrong yet.
    pub unfinished: Vec<Case>,
    pub passed: u64,
}

impl Search {
    pub fn through<'a>(&mut self, machine: &mut Machine, code: &Code, cases: impl Iterator<Item = &'a Case>) {
        let (mut wasted, mut since_fault) = (0, 0);
        for case in cases {
            since_fault += usize::from(self.failing.is_some());
            if since_fault > TRIES_FOR_PLAINER {
                return;
            }
            // A slow program still gets a short run on every case.
            let most_steps = if wasted < MOST_WASTED { case.options().most_steps } else { 2 * case.steps + 2000 };
            match case.examine(machine, code, most_steps) {
                (Finding::Passes, _) => self.passed += 1,
                (Finding::WrongOutput, _) => return self.failing = Some(case.clone()),
                (Finding::Fault, _) => self.failing = self.failing.take().or_else(|| Some(case.clone())),
                (Finding::Inconclusive, cost) => wasted += cost,
                (Finding::Unfinished, cost) => {
                    self.unfinished.extend((wasted < MOST_WASTED).then(|| case.clone()));
                    wasted += cost;
                }
            }
        }
    }
}
