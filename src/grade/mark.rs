//! What a submission earns. A mark is final, with the evidence for it, or it is for review and has no number at all.

use c::Source;
use task::assignment::{Achievement, Assignment, Disclosure, Policy};
use task::report::{FailingInput, Report, Verdict};

use super::class::Checked;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Final(Final),
    ForReview(Review),
}

/// Only this module can make one, and only these reach a sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Final {
    points: f64,
    evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    Proof,
    /// It finished and passed every input tried, and those took nearly all of the reference's branches.
    WellTested,
    FailingInput,
    CompileError,
}

/// Why a person must give the mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Review {
    NotChecked,
    Unsupported,
    CutShort,
    TestUnfinished,
    InputUnfinished,
    Undefined,
    LittleTested,
    Encoding,
    Unread,
    SeveralFiles,
    OtherProgram,
}

/// What every mark of a class is given by.
pub struct Scheme<'a> {
    pub assignment: &'a Assignment,
    /// Full marks.
    pub points: f64,
    /// The reference is in a code page that had to be guessed.
    pub is_reference_guessed: bool,
}

/// A program that does not compile, with the punctuation that it lacks put in.
pub struct Mended<'a> {
    pub slips: usize,
    pub bytes: &'a [u8],
    pub checked: Option<&'a Checked>,
}

impl Final {
    pub fn points(self) -> f64 {
        self.points
    }
}

impl Evidence {
    pub fn name(self) -> &'static str {
        match self {
            Self::Proof => "proof",
            Self::WellTested => "well-tested",
            Self::FailingInput => "failing-input",
            Self::CompileError => "compile-error",
        }
    }
}

impl Review {
    pub fn reason(self) -> &'static str {
        match self {
            Self::NotChecked => "could not be checked",
            Self::Unsupported => "uses C that verifix does not model",
            Self::CutShort => "the check was cut short",
            Self::TestUnfinished => "a test did not finish",
            Self::InputUnfinished => "it did not finish on a valid input",
            Self::Undefined => "it does something undefined on a valid input, which may work by luck",
            Self::LittleTested => "it is not proved, and the inputs tried cover too little of the reference",
            Self::Encoding => "the output differs in text from a file that is not UTF-8",
            Self::Unread => "some of what they handed in was not read",
            Self::SeveralFiles => "the program is in several files",
            Self::OtherProgram => "another of their programs could not be judged",
        }
    }
}

impl Mark {
    pub fn settled(self) -> Option<Final> {
        if let Self::Final(mark) = self { Some(mark) } else { None }
    }

    pub fn points(self) -> Option<f64> {
        self.settled().map(Final::points)
    }

    pub fn evidence(self) -> Option<Evidence> {
        self.settled().map(|mark| mark.evidence)
    }

    pub fn review(self) -> Option<&'static str> {
        if let Self::ForReview(review) = self { Some(review.reason()) } else { None }
    }

    /// Blank where it is for review.
    pub fn cell(self) -> String {
        self.points().map(|points| points.to_string()).unwrap_or_default()
    }
}

impl Scheme<'_> {
    /// Whether a mark depends on how near a wrong program is to a right one.
    pub fn counts_nearness(&self) -> bool {
        self.assignment.rubric.is_some_and(|rubric| rubric.counts_nearness())
    }

    pub fn mark(&self, program: &[u8], checked: &Checked, mended: Option<Mended>) -> Mark {
        let achieved = self.achievement(program, checked).and_then(|(achievement, evidence)| match mended {
            // Tests earn nothing for a program that cannot be run.
            Some(Mended { slips, bytes, checked }) => {
                let (rest, _) = self.achievement(bytes, checked.ok_or(Review::NotChecked)?)?;
                let mistakes = rest.mistakes.map(|others| others + slips);
                Ok((Achievement { mistakes, tests_passed: 0, ..rest }, evidence))
            }
            None => Ok((achievement, evidence)),
        });
        achieved.map_or_else(Mark::ForReview, |(achievement, evidence)| {
            let is_right = achievement.mistakes == Some(0);
            let share = self.assignment.rubric.map_or(f64::from(is_right), |rubric| rubric.share(achievement));
            let points = if share == 1. { self.points } else { (self.points * share * 100.).round() / 100. };
            Mark::Final(Final { points, evidence })
        })
    }

    fn achievement(
        &self,
        program: &[u8],
        Checked { report, tests }: &Checked,
    ) -> Result<(Achievement, Evidence), Review> {
        let (all, source) = (self.assignment.tests.len(), Source::decode(program));
        let tests_passed = tests.as_ref().map_or(0, |tests| tests.passed);
        let tests_finished = all == 0 || tests.as_ref().is_some_and(|tests| tests.unfinished == 0);
        let is_guessed = self.is_reference_guessed || source.guessed_encoding().is_some();
        let (mistakes, evidence) = match (report.verdict, &report.counterexample) {
            (Verdict::Unsupported, _) => return Err(Review::Unsupported),
            (Verdict::Invalid, _) => (None, Evidence::CompileError),
            (Verdict::Verified, _) => (Some(0), Evidence::Proof),
            (_, Some(failing)) if is_guessed && differs_beyond_ascii(failing) => return Err(Review::Encoding),
            (_, Some(_)) if report.cut_short && self.counts_nearness() => return Err(Review::CutShort),
            (_, Some(_)) if !tests_finished && self.assignment.rubric.is_some() => return Err(Review::TestUnfinished),
            (_, Some(_)) => (self.small_mistakes(source.text(), report), Evidence::FailingInput),
            (_, None) if report.unfinished.is_some() => return Err(Review::InputUnfinished),
            (_, None) if report.doubted.is_some() => return Err(Review::Undefined),
            (_, None) if report.cut_short => return Err(Review::CutShort),
            (_, None) if tests_passed < all => return Err(Review::TestUnfinished),
            (_, None) if !report.is_well_tested() => return Err(Review::LittleTested),
            (_, None) => (Some(0), Evidence::WellTested),
        };
        Ok((Achievement { tests_passed, tests: all, mistakes, is_proved: report.proof.is_some() }, evidence))
    }

    /// Small means what the usual hint policy would show, so that a missing program is never "one mistake".
    fn small_mistakes(&self, text: &str, report: &Report) -> Option<usize> {
        report.whole_fix().filter(|_| self.counts_nearness())?;
        let fix = Disclosure::new(Policy::default(), self.assignment, text, report);
        fix.withheld.is_none().then_some(report.hints.len().max(1))
    }
}

/// Whether the outputs first part where both are beyond ASCII, as they do when a code page was guessed wrongly.
fn differs_beyond_ascii(failing: &FailingInput) -> bool {
    let [expected, actual] = [&failing.expected, &failing.actual]
        .map(|output| output.chars().filter(|it| !it.is_ascii_whitespace()).map(|it| it.to_ascii_lowercase()));
    expected
        .zip(actual)
        .find(|(expected, actual)| expected != actual)
        .is_some_and(|(a, b)| !a.is_ascii() && !b.is_ascii())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grade::test_results::TestResults;
    use task::report::Coverage;

    fn mark(rubric: bool, report: Report) -> Mark {
        let mut assignment = Assignment::bundled("gcd").unwrap();
        assignment.rubric = rubric.then(Default::default);
        let tests = Some(TestResults { passed: assignment.tests.len(), ..TestResults::default() });
        let scheme = Scheme { assignment: &assignment, points: 10., is_reference_guessed: false };
        scheme.mark(b"", &Checked { report, tests }, None)
    }

    #[test]
    fn full_marks_without_a_proof_need_evidence() {
        let tested = |reference| Report {
            coverage: Some(Coverage { reference, student: 1. }),
            ..Report::new(Verdict::Unproven, "")
        };
        assert_eq!(mark(false, tested(0.9)), Mark::Final(Final { points: 10., evidence: Evidence::WellTested }));
        let lacking = [
            (tested(0.89), Review::LittleTested),
            (Report { unfinished: Some("2".into()), ..tested(1.) }, Review::InputUnfinished),
            (Report { doubted: Some("2".into()), ..tested(1.) }, Review::Undefined),
            (Report { cut_short: true, ..tested(1.) }, Review::CutShort),
        ];
        for (report, review) in lacking {
            assert_eq!([false, true].map(|rubric| mark(rubric, report.clone())), [Mark::ForReview(review); 2]);
        }
    }

    #[test]
    fn a_search_that_was_cut_short_leaves_a_mark_only_where_no_fix_could_raise_it() {
        let counterexample = Some(FailingInput::default());
        let report = Report { counterexample, cut_short: true, ..Report::new(Verdict::Wrong, "") };
        assert_eq!(mark(false, report.clone()).points(), Some(0.));
        assert_eq!(mark(true, report), Mark::ForReview(Review::CutShort));
    }
}
