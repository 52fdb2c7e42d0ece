//! Trying one input on the reference, and keeping it if it is valid and new.

use std::hash::{BuildHasher, Hash, Hasher};

use exec::{Coverage, End, Options, Outcome};
use rand::RngExt;
use rustc_hash::{FxBuildHasher, FxHashSet, FxHasher};

use super::drawer::{Drawer, Drawn};
use super::{Generator, Plan};
use crate::inputs::breach::breach_in;
use crate::inputs::case::{Case, cost_of, simplicity};
use crate::inputs::oracle::limits;

/// What one tier holds.
#[derive(Clone, Default)]
pub struct Made {
    pub cases: Vec<Case>,
    /// As in `Batch`.
    pub unjudged: Vec<Vec<u8>>,
}

/// Cases that are being made, and what they have cost.
#[derive(Default)]
pub struct Batch {
    pub cases: Vec<Case>,
    /// Of those, the ones that take the reference a new way.
    pub novel: Vec<Case>,
    /// Inputs at the limits that the reference was not given the time to finish.
    pub unjudged: Vec<Vec<u8>>,
    seen: FxHashSet<u64>,
    paths: FxHashSet<u64>,
    pub(super) spent: u64,
    /// How many inputs in a row were not new.
    pub(super) repeats: usize,
}

impl Batch {
    /// A batch that repeats none of these cases.
    pub fn after<'a>(known: impl Iterator<Item = &'a Case>) -> Self {
        Self { seen: known.map(|case| FxBuildHasher.hash_one(&case.input)).collect(), ..Self::default() }
    }

    pub(super) fn push(&mut self, case: Case, coverage: &Coverage) {
        self.novel.extend(self.paths.insert(path(coverage)).then(|| case.clone()));
        self.cases.push(case);
    }

    /// For a case whose run was not watched.
    pub(super) fn add_long(&mut self, case: Option<Case>) {
        let new: Option<Case> = case.filter(|case| self.is_new(&case.input));
        self.cases.extend(new);
    }

    pub(super) fn is_new(&mut self, input: &[u8]) -> bool {
        let is_new = self.seen.insert(FxBuildHasher.hash_one(input));
        self.repeats = if is_new { 0 } else { self.repeats + 1 };
        is_new
    }
}

impl Generator {
    /// Text comes best from the pattern, and numbers from the reads.
    pub(super) fn attempt(&mut self, batch: &mut Batch, plan: &Plan, most_cost: u64) {
        let share = if self.singles.is_empty() { 0.9 } else { 0.2 };
        let from_pattern = plan.forced.is_empty() && self.random.random_bool(share);
        match &self.oracle.pattern {
            Some(pattern) if from_pattern && pattern.describes_input() => {
                let input: Vec<u8> =
                    self.knowledge.writer(&mut self.random, plan.scale).input(&mut self.random, pattern);
                let most_cost = most_cost + 100 * input.len() as u64;
                self.add(batch, &input, most_cost);
            }
            _ => self.add_drawn(batch, plan, most_cost),
        }
    }

    pub(super) fn draw(&mut self, plan: &Plan, most_cost: u64) -> (Drawn, Outcome) {
        let mut drawer = Drawer::new(&mut self.knowledge, &mut self.random, plan);
        let outcome = self.oracle.run_drawing(&mut drawer, &covered(most_cost));
        (drawer.finish(), outcome)
    }

    pub(super) fn add_drawn(&mut self, batch: &mut Batch, plan: &Plan, most_cost: u64) {
        let (Drawn { input, is_all_words, .. }, outcome) = self.draw(plan, most_cost);
        batch.spent += cost_of(&input, &outcome);
        // The spacing is put right after the run, and a reader of characters could tell.
        if (!is_all_words || self.oracle.code().has_variants()) && outcome.accepts_input() {
            self.add(batch, &input, most_cost);
        } else if batch.is_new(&input) {
            self.keep(batch, &input, outcome);
        }
    }

    pub(super) fn add(&mut self, batch: &mut Batch, input: &[u8], most_cost: u64) {
        if batch.is_new(input) && self.oracle.fits_pattern(input) {
            let outcome = self.oracle.run(input, &covered(most_cost));
            batch.spent += cost_of(input, &outcome);
            self.keep(batch, input, outcome);
        }
    }

    /// The reference is given this long to read it.
    pub(super) fn add_unjudged(&mut self, batch: &mut Batch, plan: &Plan, most_cost: u64) {
        let (Drawn { input, .. }, outcome) = self.draw(plan, most_cost);
        if matches!(outcome.end, End::Limit(..)) && !batch.unjudged.contains(&input) {
            batch.unjudged.push(input);
        }
    }

    pub(super) fn note_breach(&mut self, input: &[u8], outcome: &Outcome) {
        let rank = |input: &[u8]| (simplicity(input.trim_ascii_end()), !input.ends_with(b"\n"), input.len());
        if let Some(fault) = breach_in(outcome)
            && self.breaches.get(&fault.span).is_none_or(|(known, _)| rank(input) < rank(known))
            && self.oracle.fits_pattern(input)
        {
            self.breaches.insert(fault.span, (input.to_vec(), fault.kind.clone()));
        }
    }

    fn keep(&mut self, batch: &mut Batch, input: &[u8], mut outcome: Outcome) {
        self.note_breach(input, &outcome);
        let coverage: Coverage = std::mem::take(&mut outcome.coverage);
        self.oracle.judge(input, outcome).into_iter().for_each(|case| batch.push(case, &coverage));
    }
}

fn covered(most_cost: u64) -> Options<'static> {
    Options { coverage: true, ..limits(most_cost) }
}

/// Tells runs apart by whether each branch was taken never, once or more.
fn path(coverage: &Coverage) -> u64 {
    let mut hasher = FxHasher::default();
    coverage.branches.iter().for_each(|branch| (branch.times_true.min(2), branch.times_false.min(2)).hash(&mut hasher));
    hasher.finish()
}
