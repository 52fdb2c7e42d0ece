//! A recording of the student's run on one input, to step through.

use std::ops::ControlFlow;

use anyhow::{Result, anyhow};
use c::typed::Program;
use c::{Lines, Span};
use exec::{Code, End, FaultKind, Held, Machine, Moment, Options, Outcome, Recorder, Snapshot};
use rustc_hash::FxHashMap;
use task::assignment::Brief;

use super::case::Case;
use super::difference::Difference;

/// Of a long run, this many steps are kept from its start, and as many again around where it goes wrong.
const KEPT: u64 = 600;
const RECORDER: Recorder = Recorder { most_elements: 32, ..Recorder::UNLIMITED };
const LONGEST_VALUE: usize = 300;
const MOST_VARIABLES: usize = 40;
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
}

/// The run, just before it does the code at `span`.
#[derive(Clone, Debug)]
pub struct Step {
    /// Counting from 1, and counting the steps that were not kept.
    pub number: u64,
    pub span: Span,
    pub line: u32,
    pub function: String,
    /// The calls in progress.
    pub depth: usize,
    /// Names and values.
    pub variables: Vec<(String, String)>,
    /// How many bytes have been printed, and read.
    pub printed: usize,
    consumed: usize,
}

struct Replay<'a> {
    text: &'a str,
    program: Program,
    code: Code,
    input: Vec<u8>,
}

impl Trace {
    pub fn record(text: &str, brief: &Brief, case: Case) -> Result<Self> {
        let program = c::compile(text, brief.surroundings()).map_err(|_| anyhow!("it does not compile"))?.program;
        let run = Replay { text, code: exec::compile(&program), program, input: brief.standard_input(&case.input)? };
        let (outcome, total) = run.observe(|_, _| ControlFlow::Continue(()));
        let mut wrong = case.trial.fails.then(|| run.first_wrong(&outcome, total, brief, &case)).flatten();
        let mut steps = run.keep_steps(wrong.as_ref().map_or(total, |(number, _)| *number));
        let endless = outcome.fault().filter(|fault| matches!(fault.kind, FaultKind::EndlessLoop { .. }));
        if let Some((first, again)) = endless.and_then(|fault| first_repeat(&steps, fault.span)) {
            let (first, again_number) = (steps[first].number, steps[again].number);
            if wrong.as_ref().is_none_or(|(number, _)| *number >= again_number) {
                let why = format!("The variables are just as they were at step {first}. This loop never ends.");
                wrong = Some((again_number, why));
                steps.truncate(again + 1);
            }
        }
        anyhow::ensure!(!steps.is_empty(), "none of your code runs on this input");
        let index_of = |(number, why)| Some((steps.iter().position(|step| step.number == number)?, why));
        let ending = match outcome.end {
            _ if endless.is_some() => "The run goes on for ever.",
            _ if steps.last().is_some_and(|step| step.number < total) => "The rest of the run is not kept.",
            End::Finished => FINISHED,
            End::Fault(_) => "The run cannot go on.",
            _ => "The run was stopped here, as it took too long or too much room.",
        };
        Ok(Self {
            wrong: wrong.and_then(index_of),
            case,
            steps,
            output: exec::Ending::split(&outcome.output).0.into(),
            ending,
        })
    }

    /// What has been printed before this step; at the last, also what the step prints.
    pub fn output_at(&self, index: usize) -> String {
        let printed = if index + 1 == self.steps.len() && self.ending == FINISHED {
            usize::MAX
        } else {
            self.steps[index].printed
        };
        String::from_utf8_lossy(&self.output[..printed.min(self.output.len())]).into_owned()
    }

    /// Whether the variable has a value that it did not have at the call's previous step.
    pub fn has_changed(&self, index: usize, variable: &(String, String)) -> bool {
        let depth = self.steps[index].depth;
        let earlier = self.steps[..index].iter().rev().find(|step| step.depth <= depth);
        earlier.is_some_and(|step| step.depth == depth && !step.variables.contains(variable))
    }
}

impl Replay<'_> {
    /// Shows `observer` each of the student's steps with its number, and counts them. A driver's steps are skipped.
    fn observe(&self, mut observer: impl FnMut(u64, &Moment) -> ControlFlow<()>) -> (Outcome, u64) {
        let mut number = 0;
        let outcome = Machine::new().run_observed(&self.code, &self.input, &Options::default(), &mut |moment| {
            if moment.span.start as usize >= self.text.len() {
                return ControlFlow::Continue(());
            }
            number += 1;
            observer(number, moment)
        });
        (outcome, number)
    }

    /// The number of the step that prints the first wrong character or else ends the run, and what is wrong there.
    fn first_wrong(&self, outcome: &Outcome, total: u64, brief: &Brief, case: &Case) -> Option<(u64, String)> {
        let Some(expected) = case.trial.expected.as_deref() else {
            return Some((total, case.trial.fault.as_ref()?.message.clone()));
        };
        let actual = exec::Ending::show(&outcome.output);
        let difference = Difference::find(expected, &actual, brief.compare);
        let misprint = difference.filter(|difference| !actual[difference.actual..].trim().is_empty());
        if let Some(difference) = misprint {
            let mut culprit = 0;
            self.observe(|number, moment| {
                if moment.output.len() > difference.actual {
                    return ControlFlow::Break(());
                }
                culprit = number;
                ControlFlow::Continue(())
            });
            let why = match &brief.driver {
                Some(_) if culprit == total => format!("This gives `{}`, not `{}`.", actual.trim(), expected.trim()),
                _ => format!("This prints the first wrong character. {}", difference.describe(expected, &actual)),
            };
            return Some((culprit, why));
        }
        let why = match (outcome.fault(), difference) {
            (Some(fault), _) => fault.message(&self.program, self.text),
            (None, Some(difference)) if outcome.end == End::Finished => {
                format!("The run ends here. {}", difference.describe(expected, &actual))
            }
            (None, _) => case.trial.fault.as_ref()?.message.clone(),
        };
        Some((total, why))
    }

    fn keep_steps(&self, centre: u64) -> Vec<Step> {
        let lines = Lines::new(self.text);
        let around = centre.saturating_sub(KEPT / 2)..=KEPT.max(centre + KEPT / 2);
        let mut steps = Vec::new();
        self.observe(|number, moment| {
            if number <= KEPT || around.contains(&number) {
                steps.push(self.step(number, moment, &lines));
            }
            if number < *around.end() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        steps
    }

    fn step(&self, number: u64, moment: &Moment, lines: &Lines) -> Step {
        let Snapshot { span, function, depth, printed, variables, .. } = RECORDER.snapshot(&self.program, moment);
        let named = |held: &Held| {
            let value: String = held.value.to_string();
            let value = match value.char_indices().nth(LONGEST_VALUE) {
                Some((cut, _)) => format!("{}...", &value[..cut]),
                None => value,
            };
            (held.name.to_string(), value)
        };
        Step {
            number,
            span,
            line: lines.line(span.start),
            function: self.program.function(function).name.to_string(),
            depth,
            variables: variables[variables.len().saturating_sub(MOST_VARIABLES)..].iter().map(named).collect(),
            printed,
            consumed: moment.consumed,
        }
    }
}

/// The first two visits to the loop's test that look the same, within its last call.
fn first_repeat(steps: &[Step], test: Span) -> Option<(usize, usize)> {
    let at_test = |step: &Step| step.span.contains(test) || test.contains(step.span);
    let depth = steps.iter().rfind(|step| at_test(step))?.depth;
    let start = steps.iter().rposition(|step| step.depth < depth).map_or(0, |left| left + 1);
    let mut seen = FxHashMap::default();
    let mut visits = steps.iter().enumerate().skip(start).filter(|(_, step)| at_test(step) && step.depth == depth);
    visits.find_map(|(index, step)| Some((seen.insert((step.span, &step.variables, step.consumed), index)?, index)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tutor::examples;
    use engine::Trial;

    fn record(body: &str, expected: &str) -> Trace {
        let text = format!("#include <stdio.h>\nint main(void) {{\n{body}\nreturn 0;\n}}\n");
        let trial =
            Trial { expected: Some(expected.into()), actual: String::new(), fault: None, fails: true, passes: false };
        let brief = Brief { driver: None, ..examples::brief() };
        Trace::record(&text, &brief, Case { input: String::new(), trial, is_own: false }).unwrap()
    }

    fn wrong_step(trace: &Trace) -> (&Step, &str) {
        let (index, why) = trace.wrong.as_ref().unwrap();
        (&trace.steps[*index], why)
    }

    #[test]
    fn it_goes_wrong_at_the_step_that_prints_the_first_wrong_character() {
        let trace = record("int a[] = {1, 2, 4};\nfor (int i = 0; i < 3; i++)\nprintf(\"%d \", a[i]);", "1 2 3");
        let (step, why) = wrong_step(&trace);
        assert_eq!((step.line, step.printed), (5, 4));
        assert_eq!(step.variables, [("a".into(), "{1, 2, 4}".into()), ("i".into(), "2".into())]);
        assert!(why.ends_with("Expected `3`, but yours has `4`."), "{why}");
    }

    #[test]
    fn a_long_run_keeps_its_start_and_its_fault() {
        let trace = record("int a[5000];\nfor (int i = 0; i <= 5000; i++)\na[i] = i;", "");
        let (step, _) = wrong_step(&trace);
        assert!(step.number > 15_000 && trace.steps.len() as u64 <= 2 * KEPT + 1);
        assert_eq!((trace.steps[0].number, step.line, step.variables[1].1.as_str()), (1, 5, "5000"));
    }

    #[test]
    fn an_endless_loop_is_shown_until_it_first_repeats() {
        let trace = record("int i = 0;\nwhile (i < 3)\ni = 1;", "");
        let (step, why) = wrong_step(&trace);
        assert_eq!((step.number, trace.steps.len()), (6, 6));
        assert!(why.contains("as they were at step 4"), "{why}");
    }
}
