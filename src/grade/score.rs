//! What a submission earns, and whether a person must look at it.

use super::class::Checked;
use crate::assignment::{Achievement, Assignment, Disclosure, Policy};
use crate::c::Source;
use crate::report::{Report, Verdict};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    /// For what is known so far.
    pub earned: f64,
    /// Why a person must look.
    pub review: Option<&'static str>,
}

impl Score {
    pub const UNCHECKED: Self = Self { earned: 0., review: Some("could not be checked") };

    pub fn of(assignment: &Assignment, points: f64, program: &[u8], checked: &Checked) -> Self {
        let (report, tests) = (&checked.report, assignment.tests.len());
        let tests_passed = checked.tests.as_ref().map(|results| results.passed);
        // A proof is not asked for, but a program that is too slow to finish a test has not passed it.
        let is_right = tests_passed == Some(tests) && report.counterexample.is_none();
        let share = assignment.rubric.map_or(f64::from(is_right), |rubric| {
            let mistakes = if is_right { Some(0) } else { small_mistakes(assignment, program, report) };
            let (tests_passed, is_proved) = (tests_passed.unwrap_or(0), report.proof.is_some());
            rubric.share(Achievement { tests_passed, tests, mistakes, is_proved })
        });
        let tests_count = assignment.rubric.is_some() || report.counterexample.is_none();
        let review = match report.verdict {
            Verdict::Unsupported => Some("uses C that verifix does not model"),
            _ if report.cut_short => Some("the check was cut short"),
            Verdict::Invalid => None,
            _ if tests_passed.is_none() && tests_count => Some("the tests did not finish"),
            Verdict::Unproven if !is_right => Some("a test did not finish"),
            _ => None,
        };
        Self { earned: if share == 1. { points } else { (points * share * 100.).round() / 100. }, review }
    }

    /// The mark for a gradebook. A zero that a person has yet to look at is left blank.
    pub fn mark(&self) -> Option<f64> {
        (self.review.is_none() || self.earned > 0.).then_some(self.earned)
    }

    pub fn cell(&self) -> String {
        self.mark().map(|mark| mark.to_string()).unwrap_or_default()
    }
}

/// Small means what the usual hint policy would show, so that a missing program is never "one mistake".
fn small_mistakes(assignment: &Assignment, program: &[u8], report: &Report) -> Option<usize> {
    report.repair.as_ref().or(report.suggestion.as_ref())?;
    let fix = Disclosure::new(Policy::default(), assignment, Source::decode(program).text(), report);
    fix.withheld.is_none().then_some(report.hints.len().max(1))
}
