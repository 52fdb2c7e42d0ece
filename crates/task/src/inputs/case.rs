//! A valid input with its right output, and how a run stands to it.

use exec::{Code, Compare, End, Machine, Options, Outcome};

use super::rounding::Tolerance;

/// Reading or printing a byte takes about as long as this many steps.
pub const STEPS_PER_BYTE: u64 = 10;

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// Always UTF-8.
    pub input: Vec<u8>,
    pub expected: Vec<u8>,
    /// The instructor's test that this is, if it is one.
    pub test: Option<String>,
    /// The reference's.
    pub steps: u64,
    /// False where the reference is too slow to finish. `expected` is then only the start, and only a fault fails.
    pub is_answered: bool,
    /// For `Options::stops_at_overrun`.
    pub(super) minds_overruns: bool,
    pub(super) compare: Compare,
    /// Present where a difference from rounding alone does not count.
    pub(super) rounding: Option<Tolerance>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Passes,
    WrongOutput,
    /// Undefined behaviour or an endless loop, before any output went wrong.
    Fault,
    /// It met a limit with nothing wrong yet, so it may be only slow.
    Unfinished,
    /// The run has a doubt, or it fails in some of the ways that it could go and not in others.
    Inconclusive,
}

impl Case {
    /// For a run that stops as soon as it goes wrong, and that a correct program seldom outlasts.
    pub fn options(&self) -> Options<'_> {
        Options {
            most_steps: 20 * self.steps + 100_000,
            most_output: 2 * self.expected.len() + 4096,
            expected: (self.rounding.is_none() && self.is_answered).then_some(&self.expected),
            stops_at_overrun: self.minds_overruns,
            compare: self.compare,
            ..Options::default()
        }
    }

    pub fn passed_by(&self, outcome: &Outcome) -> bool {
        match self.is_answered {
            true => outcome.end == End::Finished && self.accepts(&outcome.output) && !outcome.depends_on_a_choice(),
            false => outcome.fault().is_none(),
        }
    }

    /// Not the opposite of `passed_by`: a run that met a limit with nothing wrong yet has done neither.
    pub fn is_failed_by(&self, outcome: &Outcome) -> bool {
        self.finding(outcome).is_failure()
    }

    /// In steps, input and output included.
    pub fn cost(&self) -> u64 {
        self.steps + STEPS_PER_BYTE * (self.input.len() + self.expected.len()) as u64
    }

    pub(super) fn examine(&self, machine: &mut Machine, code: &Code, most_steps: u64) -> (Finding, u64) {
        let outcome = machine.run(code, &self.input, &Options { most_steps, ..self.options() });
        (self.finding(&outcome), cost_of(&self.input, &outcome))
    }

    pub(super) fn finding(&self, outcome: &Outcome) -> Finding {
        match &outcome.end {
            _ if self.passed_by(outcome) => {
                if outcome.doubt.is_none() {
                    Finding::Passes
                } else {
                    Finding::Inconclusive
                }
            }
            End::Finished if self.accepts(&outcome.output) => Finding::Inconclusive,
            _ if !outcome.alternatives.iter().all(|it| self.is_failed_by(it)) => Finding::Inconclusive,
            End::Finished | End::Departed => Finding::WrongOutput,
            End::Fault(fault) if outcome.doubt.as_ref().is_some_and(|doubt| doubt.kind == fault.kind) => {
                Finding::Inconclusive
            }
            // The reference may yet overflow as well.
            End::Fault(fault) if !self.is_answered && fault.kind.name() == "overflow" => Finding::Inconclusive,
            End::Fault(_) => Finding::Fault,
            End::Limit(..) | End::Stopped if self.has_left(outcome) => Finding::WrongOutput,
            End::Limit(..) | End::Stopped => Finding::Unfinished,
        }
    }

    /// Orders inputs from the easiest to follow by hand: short ones, then those with small digits and early letters.
    pub(super) fn simplicity(&self) -> (usize, usize) {
        simplicity(&self.input)
    }

    /// Whether this output is the right one, or differs only as rounding excuses.
    pub fn accepts(&self, output: &[u8]) -> bool {
        self.compare.same(output, &self.expected)
            || self.rounding.as_ref().is_some_and(|tolerance| tolerance.excuses(self, output))
    }

    fn has_left(&self, outcome: &Outcome) -> bool {
        match self.rounding {
            None => !self.compare.could_become(&outcome.output, &self.expected),
            Some(_) => self.compare.normalise(&outcome.output).len() > 2 * self.expected.len(),
        }
    }
}

impl Finding {
    pub fn is_failure(self) -> bool {
        matches!(self, Self::WrongOutput | Self::Fault)
    }
}

pub fn cost_of(input: &[u8], outcome: &Outcome) -> u64 {
    outcome.steps + STEPS_PER_BYTE * (input.len() + outcome.output.len()) as u64
}

pub fn simplicity(input: &[u8]) -> (usize, usize) {
    let weight = |byte: &u8| match byte {
        // Zero hides too much to be the first choice.
        b'0' => 4,
        b'1'..=b'9' => byte - b'0',
        b'a'..=b'z' => byte - b'a',
        b'A'..=b'Z' => byte - b'A' + 26,
        b' ' | b'\n' => 0,
        _ => 52,
    };
    // An empty input looks like no example at all.
    let length = if input.trim_ascii().is_empty() { input.len() + 8 } else { input.len() };
    (length, input.iter().map(|byte| usize::from(weight(byte))).sum())
}
