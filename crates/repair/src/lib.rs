//! The search for a small, proved repair, and the hints that explain one ([`hint`]).
//!
//! ```text
//! tree ─▶ edits ─▶ evaluator ─▶ search ─▶ judge ─▶ finish ─▶ Found
//!            ▲      (runs)   (several    │     (trims, lays out, proves)
//!          ingredients              mistakes) ◀┘ a new failing input
//! ```
//!
//! ```
//! # use std::time::{Duration, Instant};
//! # use prove::{Prover, Specification};
//! # use task::assignment::Assignment;
//! # use task::inputs::{Subject, Suite, Tier};
//! # let assignment = Assignment::bundled("prime").unwrap();
//! # let reference = assignment.reference.compile(&assignment.brief).unwrap();
//! # let mut suite = Suite::new(&assignment, &reference).unwrap();
//! # let mut prover = Prover::new(Specification::of(&assignment, &reference, &[]), suite.samples());
//! let student = "int is_prime(int n) { for (int d = 2; d <= n; d++) if (n % d == 0) return 0; return n > 1; }";
//! let surroundings = assignment.brief.surroundings();
//! let program = c::compile(student, surroundings).unwrap().program;
//! let failing = suite.refute(&Subject::new(student, &program), Tier::Standard).unwrap();
//! let task = verifix_repair::Task {
//!     student,
//!     reference: &assignment.reference.text,
//!     surroundings,
//!     reference_surroundings: surroundings,
//!     earlier: None,
//!     mended: None,
//!     is_evasive: &|_, _| false,
//!     deadline: Instant::now() + Duration::from_secs(60),
//! };
//! let mut best = None;
//! verifix_repair::search(task, failing.case(), &mut suite, &mut prover, &mut |found, _, _| best = found);
//! assert_eq!(best.unwrap().repair.source, Some(student.replace("<=", "<")));
//! ```
#![forbid(unsafe_code)]

mod change;
mod cost;
mod edit;
mod evaluator;
mod finish;
mod format;
pub mod hint;
mod ingredients;
mod judge;
mod likeness;
mod localise;
mod log;
pub mod mistakes;
mod mutations;
mod patch;
mod search;
mod synthesis;
#[cfg(test)]
mod tests;
mod trace;
mod tuning;
mod words;

use std::time::Instant;

use c::Surroundings;
use prove::{BoundedProof, Proof, Prover};
use task::inputs::{Case, Suite};
use task::report::{Edit, MethodStep, Repair};

use c::tree::Tree;
use evaluator::{Candidate, Evaluator};
use finish::{Finisher, SizeMetric};
use ingredients::Ingredients;
use judge::Judge;
use localise::{Parting, first_parting};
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
    /// The student's text with its known mistakes mended. The search goes on from there too.
    pub mended: Option<&'a mistakes::Mended>,
    /// Whether a repaired program, made by these edits, works round a mistake that is plain to see.
    pub is_evasive: &'a dyn Fn(&Tree, &[Edit]) -> bool,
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
    let stop = prepared(task, failing, suite, prover, |finisher, ingredients| {
        Search::new(Judge::new(finisher, report), ingredients).run()
    });
    stop.unwrap_or(Stop::Finished)
}

/// What the solver makes of the student's program alone, for a lecture.
pub fn synthesis_steps(task: Task, failing: &Case, suite: &mut Suite, prover: &mut Prover) -> Vec<MethodStep> {
    let mut steps: Vec<MethodStep> = Vec::new();
    prepared(task, failing, suite, prover, |mut finisher, ingredients| {
        synthesis::synthesise(&mut finisher, ingredients, task.student, &mut |step| steps.push(step))
    });
    steps
}

fn prepared<'p, T>(
    task: Task,
    failing: &Case,
    suite: &mut Suite,
    prover: &mut Prover<'p>,
    work: impl for<'a> FnOnce(Finisher<'a, 'p>, &'a Ingredients) -> T,
) -> Option<T> {
    let original = Candidate::new(task.student, task.surroundings)?;
    let reference = Tree::parse(task.reference, task.reference_surroundings)?;
    let mut probes = suite.filter();
    probes.retain(|case| case != failing);
    probes.insert(probes.partition_point(|case| case.cost() < failing.cost()), failing.clone());
    let (student, ingredients) = (original.tree.clone(), Ingredients::new(reference, suite.traced()));
    let metric = SizeMetric::new(&student, &ingredients.tree);
    Some(work(Finisher::new(task, Evaluator::new(probes), suite, prover, metric, original), &ingredients))
}
