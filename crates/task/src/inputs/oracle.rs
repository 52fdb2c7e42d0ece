//! The reference, as the judge of which inputs are valid and of what to print for them.

use anyhow::Result;
use c::Rules;
use c::typed::Program;
use exec::{Code, Compare, Draw, End, Ending, Limit, Machine, Options, Outcome};
use rustc_hash::FxHashMap;

use super::case::{Case, STEPS_PER_BYTE};
use super::coverage::Census;
use super::rounding::CoarseReferences;
use crate::assignment::{Assignment, Pattern, Test};

/// The most that a run of the reference may cost, on an input that someone chose.
pub const LONGEST_RUN: u64 = 400_000_000;

/// How long the reference runs on a test that comes with its output, only to see what the test costs.
const GLANCE: u64 = 200_000;

pub struct Oracle {
    code: Code,
    machine: Machine,
    pub pattern: Option<Pattern>,
    tests: Vec<Test>,
    compare: Compare,
    rules: Rules,
    /// Present where floating-point numbers are read or printed, and the assignment sets no tolerance of its own.
    coarse: Option<CoarseReferences>,
    pub census: Census,
    /// For the cases that it makes from now on.
    pub minds_overruns: bool,
    /// What `case_at_the_limits` has found.
    at_the_limits: FxHashMap<Vec<u8>, Option<Case>>,
}

impl Oracle {
    pub fn new(assignment: &Assignment, reference: &Program, has_floats: bool) -> Result<Self> {
        Ok(Self {
            code: exec::compile(reference),
            machine: Machine::new(),
            pattern: assignment.pattern()?,
            rules: assignment.brief.rules,
            tests: assignment.tests.clone(),
            compare: assignment.brief.compare,
            coarse: (has_floats && assignment.brief.compare.tolerance.is_none())
                .then(|| CoarseReferences::new(reference)),
            census: Census::of(reference),
            minds_overruns: false,
            at_the_limits: FxHashMap::default(),
        })
    }

    /// The tests that have a right output: their own, or else that of a reference that runs to its end.
    pub fn tests(&mut self) -> Vec<Case> {
        let inputs: Vec<_> = self.tests.iter().map(|test| test.input.clone()).collect();
        inputs.iter().filter_map(|input| self.case(input.as_bytes(), LONGEST_RUN)).collect()
    }

    /// `None` where the input is not valid, or costs the reference more than this.
    pub fn case(&mut self, input: &[u8], most_cost: u64) -> Option<Case> {
        if let Some(Some(known)) = self.at_the_limits.get(input) {
            return Some(known.clone());
        }
        let is_told = self.tests.iter().any(|test| test.output.is_some() && test.input.as_bytes() == input);
        let outcome = self.run(input, &limits(if is_told && self.rules.are_plain() { GLANCE } else { most_cost }));
        self.judge(input, outcome)
    }

    /// As `case`, but an input that the reference is too slow to answer may be valid all the same: it has been read to
    /// its end, every `assert` has been passed, and the reference has since worked for long without coming to another.
    pub fn case_at_the_limits(&mut self, input: &[u8]) -> Option<Case> {
        if !self.at_the_limits.contains_key(input) {
            let case: Option<Case> = self.judge_at_the_limits(input);
            self.at_the_limits.insert(input.to_vec(), case);
        }
        self.at_the_limits[input].clone()
    }

    fn judge_at_the_limits(&mut self, input: &[u8]) -> Option<Case> {
        let late: Outcome = self.run(input, &Options { coverage: true, ..limits(LONGEST_RUN / 10) });
        if !matches!(late.end, End::Limit(Limit::Steps, _)) {
            return self.judge(input, late);
        }
        let early: Outcome = self.run(input, &Options { coverage: true, ..limits(LONGEST_RUN / 40) });
        let checks: Vec<u64> = self.census.assertions(&late.coverage);
        let is_settled: bool = early.consumed == late.consumed
            && !checks.is_empty()
            && !checks.contains(&0)
            && checks == self.census.assertions(&early.coverage);
        let case: Case = self.judge(input, Outcome { end: End::Finished, ..early }).filter(|_| is_settled)?;
        Some(Case { is_answered: false, steps: STEPS_PER_BYTE * input.len() as u64, rounding: None, ..case })
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The case for an input, from the reference's run on it.
    pub fn judge(&self, input: &[u8], outcome: Outcome) -> Option<Case> {
        let test = self.tests.iter().find(|test| test.input.as_bytes() == input);
        let is_valid = match test {
            Some(test) => (test.output.is_some() && self.rules.are_plain()) || outcome.end == End::Finished,
            None => outcome.accepts_input() && self.fits_pattern(input),
        };
        is_valid.then(|| Case {
            input: input.to_vec(),
            test: test.map(|test| test.name.clone()),
            steps: outcome.steps,
            is_answered: true,
            minds_overruns: self.minds_overruns,
            compare: self.compare,
            rounding: self.coarse.as_ref().filter(|_| test.is_none()).map(CoarseReferences::tolerance),
            // A `.out` file has no status and no files, and does not say which of its lines are prompts.
            expected: match test
                .and_then(|test| test.output.as_ref())
                .filter(|_| Ending::is_all_text_compared(self.rules, &outcome.output))
            {
                Some(told) => [told.as_bytes(), Ending::split(&outcome.output).1].concat(),
                None => outcome.output,
            },
        })
    }

    /// The case for a valid input that is not a test, from an earlier run of the reference.
    pub fn generated(&self, input: Vec<u8>, expected: Vec<u8>, steps: u64) -> Case {
        let rounding = self.coarse.as_ref().map(CoarseReferences::tolerance);
        Case {
            input,
            expected,
            test: None,
            steps,
            is_answered: true,
            minds_overruns: false,
            compare: self.compare,
            rounding,
        }
    }

    /// Whether a test would be valid even if it were not one. A reference that has read it all, and is still at work
    /// on it after this cost, is taken to have accepted it.
    pub fn is_within_limits(&mut self, test: &[u8], most_cost: u64) -> bool {
        let outcome = self.run(test, &limits(most_cost));
        let end = if matches!(outcome.end, End::Limit(..)) { End::Finished } else { outcome.end.clone() };
        self.fits_pattern(test) && Outcome { end, ..outcome }.accepts_input()
    }

    /// An input must also be text, to be reported as it is.
    pub fn fits_pattern(&self, input: &[u8]) -> bool {
        str::from_utf8(input).is_ok() && self.pattern.as_ref().is_none_or(|pattern| pattern.matches(input))
    }

    pub fn run(&mut self, input: &[u8], options: &Options) -> Outcome {
        self.machine.run(&self.code, input, options)
    }

    pub fn run_drawing(&mut self, source: &mut dyn Draw, options: &Options) -> Outcome {
        self.machine.run_drawing(&self.code, source, options).0
    }
}

/// For a run that costs about this much at most.
pub fn limits(most_cost: u64) -> Options<'static> {
    let most_output = ((most_cost / STEPS_PER_BYTE) as usize).min(8 << 20);
    Options { most_steps: most_cost, most_output, ..Options::default() }
}
