//! The search for a small, proved repair.
//!
//! ```text
//! draft ─▶ edits ─▶ bench ─▶ search ─▶ judge ─▶ finish ─▶ Found
//!            ▲      (runs)   (several    │     (trims, lays out, proves)
//!          donor              mistakes) ◀┘ a new failing input
//! ```

mod bench;
mod cost;
mod donor;
pub mod draft;
mod edits;
mod finish;
mod format;
mod judge;
mod likeness;
mod localise;
mod patch;
mod search;
mod synthesis;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Instant;

use crate::c::Surroundings;
use crate::inputs::{Case, Suite};
use crate::prove::{BoundedProof, Proof, Prover};
use crate::report::{MethodStep, Repair};
use bench::{Bench, Workpiece};
use donor::Donor;
use draft::Draft;
use finish::{Finisher, Ruler};
use judge::Judge;
pub use localise::{Parting, first_parting};
use search::Search;

/// A failing program, and what it is held against.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub student: &'a str,
    pub reference: &'a str,
    /// The generated `main`, where a function is compared.
    pub surroundings: Surroundings<'a>,
    pub reference_surroundings: Surroundings<'a>,
    /// The repaired text of an earlier save. A repair that leads towards it is preferred, so that hints stay put.
    pub earlier: Option<&'a str>,
    /// Only a backstop: the search ends by its own counted budget.
    pub deadline: Instant,
}

/// A repair that was parsed afresh from its text and passed every input.
pub struct Found {
    pub repair: Repair,
    /// `None` for a suggestion.
    pub proof: Option<Proof>,
    /// For a suggestion.
    pub bounded: Option<BoundedProof>,
}

/// Takes each repair, or `None` when an input has shown the last suggestion wrong. It may use the suite and the prover.
pub type Reporter<'a> = &'a mut dyn FnMut(Option<Found>, &mut Suite, &mut Prover);

/// Why the search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Finished,
    Deadline,
}

/// Calls `report` with ever better answers: each replaces the one before, and no suggestion follows a proved repair.
pub fn search(task: Task, failing: &Case, suite: &mut Suite, prover: &mut Prover, report: Reporter) -> Stop {
    let stop = prepared(task, failing, suite, prover, |finisher, donor| {
        Search::new(Judge::new(finisher, report), donor).run()
    });
    stop.unwrap_or(Stop::Finished)
}

/// What the solver makes of the student's program alone, for a lecture.
pub fn synthesis_steps(task: Task, failing: &Case, suite: &mut Suite, prover: &mut Prover) -> Vec<MethodStep> {
    let mut steps: Vec<MethodStep> = Vec::new();
    prepared(task, failing, suite, prover, |mut finisher, donor| {
        synthesis::synthesise(&mut finisher, donor, task.student, &mut |step| steps.push(step))
    });
    steps
}

fn prepared<'p, T>(
    task: Task,
    failing: &Case,
    suite: &mut Suite,
    prover: &mut Prover<'p>,
    work: impl for<'a> FnOnce(Finisher<'a, 'p>, &'a Donor) -> T,
) -> Option<T> {
    let original = Workpiece::new(task.student, task.surroundings)?;
    let reference = Draft::parse(task.reference, task.reference_surroundings)?;
    let mut probes = suite.filter();
    probes.retain(|case| case != failing);
    probes.insert(probes.partition_point(|case| case.cost() < failing.cost()), failing.clone());
    let (student, donor) = (original.draft.clone(), Donor::new(reference, suite.traced()));
    let ruler = Ruler::new(&student, &donor.draft);
    Some(work(Finisher::new(task, Bench::new(probes), suite, prover, ruler, original), &donor))
}
