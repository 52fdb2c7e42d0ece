//! How an assignment's marks are shared out: `[rubric]` in `assignment.toml`.

use anyhow::{Result, ensure};
use serde::Deserialize;

/// The three parts are weights, so they need not add up to anything.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rubric {
    /// For passing the tests, in proportion.
    tests: f64,
    /// For being right on every valid input.
    proof: f64,
    /// For being right, or a few small mistakes from it.
    near: f64,
    /// With more mistakes than this, a program is not near.
    most_mistakes: u32,
    /// What a program or a fix earns that passes every input tried, as a share of what a proved one earns.
    unproved: f64,
}

/// What a program has to show for itself.
#[derive(Clone, Copy, Debug)]
pub struct Achievement {
    pub tests_passed: usize,
    pub tests: usize,
    /// How many small mistakes it is from right, if that is known. None are left in a right program.
    pub mistakes: Option<usize>,
    /// Of the program, or of its fix.
    pub is_proved: bool,
}

impl Default for Rubric {
    /// A proof that is not found is the prover's failing, so it costs the student nothing.
    fn default() -> Self {
        Self { tests: 40., proof: 20., near: 40., most_mistakes: 3, unproved: 1. }
    }
}

impl Rubric {
    pub(super) fn check(&self) -> Result<()> {
        let weights = [self.tests, self.proof, self.near];
        ensure!(weights.iter().all(|it| (0.0..=1e6).contains(it)), "tests, proof and near are marks from 0 to 1000000");
        ensure!(weights.iter().any(|it| *it > 0.), "one of tests, proof and near must be above 0");
        ensure!(self.most_mistakes > 0, "most_mistakes must be at least 1; for no such marks, set near = 0");
        ensure!((0.0..=1.).contains(&self.unproved), "unproved is a share from 0 to 1");
        Ok(())
    }

    pub fn counts_nearness(&self) -> bool {
        self.near > 0.
    }

    /// How many mistakes a program may have, and still be near.
    pub fn most_mistakes(&self) -> usize {
        self.most_mistakes as usize
    }

    /// From 0 to 1. In an assignment with no tests, the other two parts share out the marks.
    pub fn share(&self, work: Achievement) -> f64 {
        let trust = if work.is_proved { 1. } else { self.unproved };
        let (is_right, most) = (f64::from(work.mistakes == Some(0)), f64::from(self.most_mistakes));
        let nearness = work.mistakes.map_or(0., |mistakes| ((most + 1. - mistakes as f64) / most).clamp(0., 1.));
        let earned = trust * (self.proof * is_right + self.near * nearness);
        match (work.tests, self.proof + self.near) {
            (0, 0.) => is_right,
            (0, rest) => earned / rest,
            (tests, rest) => (earned + self.tests * work.tests_passed as f64 / tests as f64) / (rest + self.tests),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn percent(rubric: Rubric, (tests_passed, tests): (usize, usize), mistakes: Option<usize>, is_proved: bool) -> f64 {
        (100. * rubric.share(Achievement { tests_passed, tests, mistakes, is_proved })).round()
    }

    #[test]
    fn the_preset_gives_less_for_each_mistake() {
        let marks = [0, 1, 2, 3, 4].map(|mistakes| percent(Rubric::default(), (4, 4), Some(mistakes), true));
        assert_eq!(marks, [100., 80., 67., 53., 40.]);
        assert_eq!(percent(Rubric::default(), (1, 4), None, false), 10.);
    }

    #[test]
    fn a_right_program_gets_full_marks_without_tests_too() {
        assert_eq!(percent(Rubric::default(), (0, 0), Some(0), false), 100.);
        assert_eq!(percent(Rubric { proof: 0., near: 0., ..Rubric::default() }, (0, 0), Some(0), true), 100.);
        assert_eq!(percent(Rubric { unproved: 0.5, ..Rubric::default() }, (2, 2), Some(0), false), 70.);
    }
}
