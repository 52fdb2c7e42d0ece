//! The graded class: what every output is made from.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use c::Source;
use serde::{Deserialize, Serialize};
use task::report::{FailingInput, Places, Repair, Report, Severity, Verdict};

use super::intake::PassedOver;
use super::mark::Mark;
use super::test_results::TestResults;
use super::words::{clipped, counted};

pub struct Class {
    pub title: String,
    /// How many tests the assignment has.
    pub tests: usize,
    /// Full marks.
    pub points: f64,
    pub rows: Vec<Row>,
    pub passed_over: Vec<PassedOver>,
}

/// What checking one file found.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checked {
    pub report: Report,
    /// `None` for a program that cannot be run.
    pub tests: Option<TestResults>,
}

impl Checked {
    /// Whether a limit stopped the check or the run of the tests, so that more time may tell more.
    pub fn is_cut_short(&self) -> bool {
        let can_run = !matches!(self.report.verdict, Verdict::Invalid | Verdict::Unsupported);
        self.report.cut_short || can_run && self.tests.is_none()
    }
}

pub struct Row {
    pub name: String,
    pub student_id: Option<String>,
    pub is_late: bool,
    pub mark: Mark,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// An error says why the file has no verdict.
    pub result: Result<Arc<Checked>, String>,
    /// The first submission with the same bytes, if that is another.
    pub same_as: Option<String>,
}

/// The verdicts that a row may have, in the order that summaries use, with what each means.
pub const VERDICTS: [(&str, &str); 7] = [
    ("verified", "proved right on every valid input"),
    ("unproven", "no failing input, and no proof"),
    ("repaired", "fails; a fix is proved"),
    ("wrong", "fails; no fix is proved"),
    ("invalid", "does not compile"),
    ("unsupported", "uses C that verifix does not model"),
    ("error", "could not be checked"),
];

impl Class {
    pub fn count(&self, verdict: &str) -> usize {
        self.rows.iter().filter(|row| row.verdict() == verdict).count()
    }

    /// The indices of the rows that a person must look at, by the reason.
    pub fn for_review(&self) -> BTreeMap<&'static str, Vec<usize>> {
        let mut groups: BTreeMap<&'static str, Vec<usize>> = BTreeMap::new();
        for (index, reason) in self.rows.iter().enumerate().filter_map(|(at, row)| Some((at, row.mark.review()?))) {
            groups.entry(reason).or_default().push(index);
        }
        groups
    }

    pub fn files_passed_over(&self) -> usize {
        self.passed_over.iter().map(|it| it.files).sum()
    }

    pub fn passes_tests_but_wrong(&self, row: &Row) -> bool {
        self.tests > 0 && row.tests_passed() == Some(self.tests) && row.failing_input().is_some()
    }

    /// No test shows a wrong output, so a compiled build may pass them all in spite of its undefined behaviour.
    pub fn may_pass_by_luck(&self, row: &Row) -> bool {
        row.tests().is_some_and(|tests| tests.passed > 0 && tests.undefined > 0 && tests.missed == 0)
    }

    /// For each distinct content, the indices of the rows that have it.
    pub fn distinct_files(&self) -> Vec<Vec<usize>> {
        let mut copies: BTreeMap<&[u8], Vec<usize>> = BTreeMap::new();
        for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| row.result.is_ok()) {
            copies.entry(&row.bytes).or_default().push(index);
        }
        copies.into_values().collect()
    }

    /// Such as `3/5`.
    pub fn test_score(&self, row: &Row) -> String {
        let passed = row.tests_passed().filter(|_| self.tests > 0);
        passed.map_or_else(String::new, |passed| format!("{passed}/{}", self.tests))
    }
}

impl Row {
    pub fn report(&self) -> Option<&Report> {
        self.result.as_ref().ok().map(|checked| &checked.report)
    }

    pub fn verdict(&self) -> &'static str {
        match self.report().map(|report| report.verdict) {
            Some(Verdict::Verified) => "verified",
            Some(Verdict::Unproven) => "unproven",
            Some(Verdict::Repaired) => "repaired",
            Some(Verdict::Wrong) => "wrong",
            Some(Verdict::Invalid) => "invalid",
            Some(Verdict::Unsupported) => "unsupported",
            None => "error",
        }
    }

    pub fn source(&self) -> Source {
        Source::decode(&self.bytes)
    }

    pub fn places(&self) -> Places {
        Places::of(self.source().text())
    }

    pub fn tests(&self) -> Option<&TestResults> {
        self.result.as_ref().ok()?.tests.as_ref()
    }

    pub fn tests_passed(&self) -> Option<usize> {
        Some(self.tests()?.passed)
    }

    pub fn failing_input(&self) -> Option<&FailingInput> {
        self.report()?.counterexample.as_ref()
    }

    /// The proved repair, never a suggestion.
    pub fn repair(&self) -> Option<&Repair> {
        self.report()?.repair.as_ref()
    }

    /// Such as `3 tokens, 4%`.
    pub fn fix_size(&self) -> String {
        let words =
            |fix: &Repair| format!("{}, {:.0}%", counted(fix.tokens_changed as usize, "token"), fix.size * 100.);
        self.repair().map(words).unwrap_or_default()
    }

    /// What is wrong, in a line.
    pub fn note(&self) -> String {
        let report = match &self.result {
            Ok(checked) => &checked.report,
            Err(problem) => return problem.clone(),
        };
        let mut titles: Vec<&str> = Vec::new();
        for explanation in report.hints.iter().filter_map(|mistake| mistake.explanation.as_ref()) {
            if !titles.contains(&explanation.title.as_str()) {
                titles.push(&explanation.title);
            }
        }
        match (report.verdict, self.failing_input()) {
            (Verdict::Verified, _) => String::new(),
            (Verdict::Repaired, _) if !titles.is_empty() => titles.join("; "),
            (Verdict::Invalid | Verdict::Unsupported, _) => {
                first_error(report, &self.places()).unwrap_or_else(|| report.summary.clone())
            }
            (_, Some(FailingInput { fault: Some(fault), .. })) => {
                format!("line {}: {}", self.places().name(fault.line), fault.message)
            }
            (_, Some(failing)) => format!("wrong output for `{}`", clipped(&failing.input)),
            (_, None) => report.summary.clone(),
        }
    }
}

fn first_error(report: &Report, places: &Places) -> Option<String> {
    let error = report.diagnostics.iter().find(|diagnostic| diagnostic.severity != Severity::Warning)?;
    Some(format!("line {}: {}", places.name(error.line), error.message))
}
