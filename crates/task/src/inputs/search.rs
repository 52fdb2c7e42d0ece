//! Running one program through cases until it goes wrong.

use exec::{Code, Machine, Options, Outcome};

use super::case::{Case, Finding, cost_of};
use super::suite::Doubt;

/// What one tier may spend on runs that do not finish, in steps.
const MOST_WASTED: u64 = 3_000_000;

/// After a fault, how many more cases are tried for a wrong output, which is easier to believe and to follow.
const TRIES_FOR_PLAINER: usize = 24;

#[derive(Default)]
pub struct Search {
    pub failing: Option<Case>,
    /// The cases on which it met a limit with nothing wrong yet.
    pub unfinished: Vec<Case>,
    /// The first of each kind.
    pub doubtful: Vec<Doubt>,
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
            let outcome: Outcome = machine.run(code, &case.input, &Options { most_steps, ..case.options() });
            match case.finding(&outcome) {
                Finding::Passes => self.passed += 1,
                Finding::WrongOutput => return self.failing = Some(case.clone()),
                Finding::Fault => self.failing = self.failing.take().or_else(|| Some(case.clone())),
                Finding::Inconclusive => {
                    wasted += if case.passed_by(&outcome) { 0 } else { cost_of(&case.input, &outcome) };
                    let new = outcome.doubt.filter(|fault| self.doubtful.iter().all(|known| !known.is_like(fault)));
                    self.doubtful.extend(new.map(|fault| Doubt { case: case.clone(), fault }));
                }
                Finding::Unfinished => {
                    self.unfinished.push(case.clone());
                    wasted += cost_of(&case.input, &outcome);
                }
            }
        }
    }
}
