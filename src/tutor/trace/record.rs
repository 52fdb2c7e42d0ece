//! Making a trace: the run is replayed once to count its steps, and again to keep those that matter.

use std::ops::ControlFlow;

use anyhow::{Result, anyhow};
use c::typed::Program;
use c::{Lines, Span};
use exec::scene::{Scene, Sketcher};
use exec::{Code, End, FaultKind, Machine, Moment, Options, Outcome};
use prove::align::{Side, followed};
use task::assignment::Brief;

use super::narrator::Narrator;
use super::{FINISHED, Habits, Step, Trace};
use crate::tutor::case::Case;
use crate::tutor::difference::Difference;

/// Of a long run, this many steps are kept from its start, and as many again around where it goes wrong.
const KEPT: u64 = 600;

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
        let side = Side { program: &run.program, text };
        let (automaton, visits) = followed(side, steps.iter().map(|step| (step.span, step.depth)));
        Ok(Self {
            wrong: wrong.and_then(index_of),
            habits: Habits::of(&run.program, &steps),
            automaton,
            visits,
            case,
            steps,
            output: exec::Ending::split(&outcome.output).0.into(),
            ending,
        })
    }
}

impl Replay<'_> {
    /// Shows `observer` each of the student's steps with its number, and counts them. A driver's steps are skipped.
    fn observe(&self, mut observer: impl FnMut(u64, &Moment) -> ControlFlow<()>) -> (Outcome, u64) {
        let mut number = 0;
        let outcome = Machine::new().run_observed(&self.code, &self.input, &Options::default(), &mut |moment| {
            if !self.program.is_own(moment.span) {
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
        let (lines, mut sketcher) = (Lines::new(self.text), Sketcher::new(&self.program));
        let mut narrator = Narrator::new(Side { program: &self.program, text: self.text });
        let around = centre.saturating_sub(KEPT / 2)..=KEPT.max(centre + KEPT / 2);
        let (mut steps, mut number): (Vec<Step>, u64) = (Vec::new(), 0);
        let is_kept = |number: u64| number <= KEPT || around.contains(&number);
        let options = Options { notes_events: true, ..Options::default() };
        Machine::new().run_observed(&self.code, &self.input, &options, &mut |moment| {
            if is_kept(number) {
                narrator.take_in(moment, &sketcher, &mut steps);
            }
            number += u64::from(self.program.is_own(moment.span));
            if self.program.is_own(moment.span) && is_kept(number) {
                let Moment { span, depth, consumed, .. } = *moment;
                let (line, scene, printed) = (lines.line(span.start), sketcher.scene(moment), moment.output.len());
                let lines: Vec<u32> = scene.calls.iter().map(|call| lines.line(call.span.start)).collect();
                steps.push(Step { number, span, line, depth, scene, lines, sentences: Vec::new(), printed, consumed });
            }
            if number <= *around.end() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        sketcher.mark_leaks(steps.iter_mut().map(|step| &mut step.scene));
        steps
    }
}

/// The first two visits to the loop's test that look the same, within its last call.
fn first_repeat(steps: &[Step], test: Span) -> Option<(usize, usize)> {
    let at_test = |step: &Step| step.span.contains(test) || test.contains(step.span);
    let depth = steps.iter().rfind(|step| at_test(step))?.depth;
    let start = steps.iter().rposition(|step| step.depth < depth).map_or(0, |left| left + 1);
    let visits: Vec<usize> =
        (start..steps.len()).filter(|&at| at_test(&steps[at]) && steps[at].depth == depth).collect();
    let hold_the_same = |a: &Scene, b: &Scene| a.objects().map(|it| &it.content).eq(b.objects().map(|it| &it.content));
    let are_alike =
        |a: &Step, b: &Step| (a.span, a.consumed) == (b.span, b.consumed) && hold_the_same(&a.scene, &b.scene);
    visits.iter().enumerate().find_map(|(count, &again)| {
        Some((*visits[..count].iter().find(|&&first| are_alike(&steps[first], &steps[again]))?, again))
    })
}
