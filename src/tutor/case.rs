//! An input, and what the two programs did with it.

use engine::Trial;
use exec::Compare;
use task::report::{FailingInput, Report};

use super::Session;
use super::difference::Difference;
use super::passage::{Notice, Tone};

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub input: String,
    pub trial: Trial,
    /// The student typed it.
    pub is_own: bool,
}

impl From<&FailingInput> for Case {
    fn from(failing: &FailingInput) -> Self {
        let FailingInput { input, expected, actual, fault, .. } = failing.clone();
        Self {
            input,
            trial: Trial { expected: Some(expected), actual, fault, fails: true, passes: false },
            is_own: false,
        }
    }
}

impl Case {
    /// A failing input of the answer's as that, and any other as one that has not been run.
    pub fn named(input: &str, report: &Report) -> Self {
        let mut failing = report.counterexample.iter().chain(report.hints.iter().flat_map(|hint| &hint.failing_input));
        let trial = Trial { expected: None, actual: String::new(), fault: None, fails: false, passes: false };
        failing
            .find(|failing| failing.input == input)
            .map_or(Self { input: input.into(), trial, is_own: false }, Self::from)
    }

    /// Where the outputs part. Output that a fault only cut short has no such place worth pointing at.
    pub fn difference(&self, compare: Compare) -> Option<Difference> {
        let Trial { expected, actual, fault, fails, .. } = &self.trial;
        let difference = Difference::find(expected.as_ref()?, actual, compare)?;
        (*fails && (fault.is_none() || !actual[difference.actual..].trim().is_empty())).then_some(difference)
    }

    /// What there is to say about the run, apart from a difference in its output.
    pub fn outcome(&self, session: &Session) -> Option<Notice> {
        let is_solo: bool = session.is_solo();
        let (tone, text) = match (&self.trial.fault, &self.trial.expected) {
            (None, _) if is_solo && self.trial.passes => (Tone::Plain, "The run ended with no fault.".into()),
            (None, _) if is_solo => (Tone::Unsure, "The run was stopped, as it took too long or too much room.".into()),
            (_, None) if !is_solo => {
                (Tone::Unsure, "This input is outside the task's limits, so no output is expected.".into())
            }
            (Some(fault), _) => {
                (Tone::Bad, session.places().reword(&format!("Line {}: {}", fault.line, fault.message)))
            }
            _ if self.trial.fails => return None,
            _ if self.trial.passes => (Tone::Good, "Your program is right on this input.".into()),
            _ => (Tone::Unsure, "This run shows nothing: it took too long, or differs only by rounding.".into()),
        };
        Some(Notice { tone, text })
    }
}
