//! The search for a small, proved repair, and the hints that explain one ([`hint`]).
//!
//! ```text
//! alignment ─▶ proposers ─▶ evaluator ─▶ search ─▶ finish ─▶ rank ─▶ judge ─▶ Found
//!  (states)     slips        (runs)    (several    (trims,           (proves
//!               diff, edges             mistakes)   lays out)         the best)
//!                                           ▲─────── a new failing input ─┘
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
//! # let mut prover = Prover::new(Specification::of(&assignment, &reference), suite.samples());
//! let student = "int is_prime(int n) { for (int d = 2; d <= n; d++) if (n % d == 0) return 0; return n > 1; }";
//! let surroundings = assignment.brief.surroundings();
//! let program = c::compile(student, surroundings).unwrap().program;
//! let failing = suite.refute(&Subject::new(student, &program), Tier::Standard).unwrap();
//! let task = verifix_repair::Task {
//!     student,
//!     reference: &assignment.reference.text,
//!     surroundings,
//!     reference_surroundings: surroundings,
//!     nearby: &Default::default(),
//!     starter: "",
//!     proposers: Default::default(),
//!     earlier: None,
//!     mended: None,
//!     is_evasive: &|_, _| false,
//!     deadline: Instant::now() + Duration::from_secs(60),
//! };
//! let mut best: Option<verifix_repair::Found> = None;
//! verifix_repair::search(task, failing.case(), &mut suite, &mut prover, &mut best);
//! assert_eq!(best.unwrap().repair.source, Some(student.replace("<=", "<")));
//! ```
#![forbid(unsafe_code)]

mod change;
mod earlier;
mod edges;
mod edit;
mod evaluator;
mod finish;
mod format;
pub mod hint;
mod ingredients;
mod judge;
mod likeness;
mod log;
pub mod mistakes;
mod mutations;
mod patch;
mod proposers;
pub mod rank;
mod search;
mod states;
mod suspects;
#[cfg(test)]
mod tests;
mod trace;
mod tuning;
mod words;

use std::time::Instant;

use c::Surroundings;
use prove::{BoundedProof, Proof, Prover};
use task::class::Nearby;
use task::inputs::{Case, Suite};
use task::report::{Edit, Formula, MethodStep, Repair};

use c::tree::Tree;
pub use earlier::Earlier;
use evaluator::{Candidate, Evaluator};
use finish::{Finisher, SizeMetric};
use ingredients::Ingredients;
use judge::Judge;
pub use proposers::Proposers;
use search::Search;
use states::{Parting, States};

/// A failing program, and what it is held against.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub student: &'a str,
    pub reference: &'a str,
    /// The generated `main`, where a function is compared.
    pub surroundings: Surroundings<'a>,
    pub reference_surroundings: Surroundings<'a>,
    /// The other right programs that are most like the student's.
    pub nearby: &'a Nearby<'a>,
    /// What the student was given to start from.
    pub starter: &'a str,
    pub proposers: Proposers,
    /// Its fix wins a tie, so that hints stay put.
    pub earlier: Option<Earlier<'a>>,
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

/// Is told how the search goes.
pub trait Listener {
    /// The best fix, and again as more of it is proved. Each replaces the one before.
    fn found(&mut self, found: Found, suite: &mut Suite, prover: &mut Prover);
    /// An input has shown the last suggestion wrong.
    fn withdrawn(&mut self);
    /// The suggestion's bounded proof has come through the inputs of this size.
    fn level(&mut self, _size: u32) {}
}

/// Keeps the answer.
impl Listener for Option<Found> {
    fn found(&mut self, found: Found, _: &mut Suite, _: &mut Prover) {
        *self = Some(found);
    }

    fn withdrawn(&mut self) {
        *self = None;
    }
}

/// Why the search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Finished,
    Deadline,
}

pub fn search(task: Task, failing: &Case, suite: &mut Suite, prover: &mut Prover, listener: &mut dyn Listener) -> Stop {
    let stop = prepared(task, failing, suite, prover, |finisher, ingredients| {
        Search::new(Judge::new(finisher, listener), ingredients).run()
    });
    stop.unwrap_or(Stop::Finished)
}

/// What the paper's method makes of the student's program, for a lecture. `None` where it finds no fix.
pub fn edge_steps(task: Task, failing: &Case, suite: &mut Suite, prover: &mut Prover) -> Option<MethodStep> {
    prepared(task, failing, suite, prover, |mut finisher, ingredients| {
        edges::FILLINGS.into_iter().find_map(|allowed| {
            let (mut fillings, mut formulas): (usize, Vec<Formula>) = (0, Vec::new());
            let mut note = |formula: Formula, is_filling: bool| {
                fillings += usize::from(is_filling);
                formulas.push(formula);
            };
            edges::repair(&mut finisher, ingredients, task.student, allowed, Some(&mut note))?;
            Some(MethodStep::Repair { fillings, formulas })
        })
    })?
}

fn prepared<'p, T>(
    task: Task,
    failing: &Case,
    suite: &mut Suite,
    prover: &mut Prover<'p>,
    work: impl for<'a> FnOnce(Finisher<'a, 'p>, &'a Ingredients) -> T,
) -> Option<T> {
    let original = Candidate::new(task.student, task.surroundings)?;
    let mut probes = suite.filter();
    probes.retain(|case| case != failing);
    probes.insert(probes.partition_point(|case| case.cost() < failing.cost()), failing.clone());
    let (student, ingredients) = (original.tree.clone(), ingredients(task, suite, usize::MAX)?);
    let metric = SizeMetric::new(&student, &ingredients.tree);
    let states: States = states(&student, &ingredients, &probes);
    Some(work(
        Finisher::new(task, Evaluator::new(probes, states), suite, prover, metric, original, &ingredients),
        &ingredients,
    ))
}

/// With up to `most` neighbours.
fn ingredients(task: Task, suite: &mut Suite, most: usize) -> Option<Ingredients> {
    let mut of = |text: &str, around: Surroundings| Some(Ingredients::new(Tree::parse(text, around)?, suite.traced()));
    // One that is further than the reference would only draw the student away from their method.
    let nearer = task.nearby.programs.iter().filter(|it| it.is_nearer && task.proposers.class);
    let neighbours: Vec<Ingredients> = nearer.filter_map(|it| of(it.text, it.surroundings)).take(most).collect();
    Some(of(task.reference, task.reference_surroundings)?.beside(neighbours))
}

/// The variables are paired with those of the nearest right program.
fn states(student: &Tree, reference: &Ingredients, probes: &[Case]) -> States {
    let partner: &Ingredients = reference.neighbours.first().unwrap_or(reference);
    States::new(student, &partner.tree, &partner.alignment(student), probes)
}

/// Where a variable first takes another value than its partner.
fn first_parting(task: Task, failing: &Case, suite: &mut Suite) -> Option<Parting> {
    let student: Tree = Tree::parse(task.student, task.surroundings)?;
    states(&student, &ingredients(task, suite, 1)?, &suite.filter()).parting(&student, failing)
}
