//! A recording of the student's run on one input, to step through.

mod habits;
mod moves;
mod narrator;
mod record;
#[cfg(test)]
mod tests;
pub mod words;

use c::Span;
use exec::scene::Scene;
use prove::align::Visit;
use task::report::Automaton;

use super::case::Case;
pub use habits::{Habits, Subscript};

const FINISHED: &str = "The run ends with this step.";

pub struct Trace {
    pub case: Case,
    /// Never empty.
    pub steps: Vec<Step>,
    pub output: Vec<u8>,
    /// The index of the step where the run first visibly goes wrong, and how.
    pub wrong: Option<(usize, String)>,
    /// What follows the last step.
    pub ending: &'static str,
    pub habits: Habits,
    /// With no edge's state known. Its edges are numbered as those of an answer.
    pub automaton: Automaton,
    pub visits: Vec<Visit>,
}

/// The run, just before it does the code at `span`.
#[derive(Clone, Debug)]
pub struct Step {
    /// Counting from 1, and counting the steps that were not kept.
    pub number: u64,
    pub span: Span,
    pub line: u32,
    /// The calls in progress.
    pub depth: usize,
    pub scene: Scene,
    /// The line that each of the scene's calls is at.
    pub lines: Vec<u32>,
    /// What its conditions compare and how they come out, and what it returns.
    pub sentences: Vec<String>,
    /// How many bytes have been printed, and read.
    pub printed: usize,
    consumed: usize,
}

impl Trace {
    /// What has been printed before this step; at the last, also what the step prints.
    pub fn output_at(&self, index: usize) -> String {
        let printed = if index + 1 == self.steps.len() && self.ending == FINISHED {
            usize::MAX
        } else {
            self.steps[index].printed
        };
        String::from_utf8_lossy(&self.output[..printed.min(self.output.len())]).into_owned()
    }

    /// How many steps were not kept between this one and the one before it.
    pub fn skipped_before(&self, index: usize) -> u64 {
        index.checked_sub(1).map_or(0, |previous| self.steps[index].number - self.steps[previous].number - 1)
    }

    /// The memory one step earlier, against which a change shows.
    pub fn scene_before(&self, index: usize) -> Option<&Scene> {
        Some(&self.steps[index.checked_sub(1).filter(|_| self.skipped_before(index) == 0)?].scene)
    }

    /// The visit to an edge that this step is a part of.
    pub fn visit_at(&self, index: usize) -> Option<&Visit> {
        self.visits.iter().find(|visit| visit.depth == self.steps[index].depth && visit.steps.contains(&index))
    }

    /// The steps at which the run comes to an edge and has left it, after so many earlier visits if those were kept. An
    /// edge that ends its call is left at its own last step.
    pub fn around(&self, edge: usize, earlier_visits: usize) -> Option<[usize; 2]> {
        let mut visits = self.visits.iter().filter(|visit| visit.edge == edge);
        let Visit { steps, depth, .. } = visits.clone().nth(earlier_visits).or_else(|| visits.next())?;
        let next = (steps.end..self.steps.len()).find(|&index| self.steps[index].depth <= *depth);
        let is_return: bool = self.automaton.edges[edge].kind == task::report::EdgeKind::Return;
        let next: Option<usize> = next.filter(|&next| self.steps[next].depth == *depth && !is_return);
        Some([steps.start, next.unwrap_or(steps.end.saturating_sub(1).max(steps.start))])
    }
}
