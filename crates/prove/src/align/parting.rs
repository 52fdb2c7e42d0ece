//! Where a failing run parts from a right one.
//!
//! With a fix, the right run is that of the mended program, which is aligned with the student's statement by statement.
//! Without one, all that is known of it is its output.

use std::ops::ControlFlow;

use c::Span;
use c::typed::Program;
use exec::{Code, Compare, End, Machine, Options, Recorder, Snapshot, Value};
use rustc_hash::FxHashSet;
use task::report::{Edit, FailingInput};

use crate::cfa::flow::Flow;

/// Failing inputs are small, so a run has taken nearly all its edges by then. One taken only later stays open.
pub const MOST_STEPS: u64 = 12_000;
const RECORDER: Recorder = Recorder { most_elements: 8, ..Recorder::UNLIMITED };

/// An input on which the student's program really fails.
#[derive(Clone, Copy)]
pub struct Failure<'a> {
    pub shown: &'a FailingInput,
    pub stdin: &'a [u8],
    pub compare: Compare,
}

/// The start of a run on a failing input.
pub struct Run {
    pub steps: Vec<Snapshot>,
    output: Vec<u8>,
    is_cut_short: bool,
    /// How many steps it had taken when its output could no longer become the expected one; or else all.
    pub right_steps: usize,
}

impl Run {
    pub fn of(program: &Program, code: &Code, failure: &Failure) -> Self {
        let (mut steps, mut departed): (Vec<Snapshot>, Option<usize>) = (Vec::new(), None);
        let options = Options { most_steps: MOST_STEPS, ..Options::default() };
        let outcome = Machine::new().run_observed(code, failure.stdin, &options, &mut |moment| {
            let has_printed: bool = steps.last().is_some_and(|last| last.printed != moment.output.len());
            if has_printed && !failure.compare.could_become(moment.output, failure.shown.expected.as_bytes()) {
                departed.get_or_insert(steps.len());
            }
            steps.push(RECORDER.snapshot(program, moment));
            ControlFlow::Continue(())
        });
        let is_cut_short: bool = matches!(outcome.end, End::Limit(..));
        Self { right_steps: departed.unwrap_or(steps.len()), steps, output: outcome.output, is_cut_short }
    }
}

/// The student's program with some edits made.
pub struct Mended<'a> {
    program: &'a Program,
    code: Code,
    /// In order.
    edits: &'a [Edit],
    /// The statements that no edit touches, where they are in the student's text.
    shared: FxHashSet<Span>,
}

impl<'a> Mended<'a> {
    pub fn new(program: &'a Program, edits: &'a [Edit]) -> Self {
        let mut mended = Self { program, code: exec::compile(program), edits, shared: FxHashSet::default() };
        let is_whole = |span: &Span| edits.iter().all(|it| it.span.end <= span.start || span.end <= it.span.start);
        let spans = Flow::new(program).points.into_iter().filter_map(|point| mended.original(point.span));
        mended.shared = spans.filter(is_whole).collect();
        mended
    }

    /// Where some code of this text was before the edits, unless they wrote a part of it.
    fn original(&self, span: Span) -> Option<Span> {
        let mut grown: i64 = 0;
        for edit in self.edits.iter().filter(|_| span.file() == 0) {
            let start: i64 = i64::from(edit.span.start) + grown;
            if i64::from(span.end) <= start {
                break;
            } else if i64::from(span.start) < start + edit.replacement.len() as i64 {
                return None;
            }
            grown += edit.replacement.len() as i64 - edit.span.range().len() as i64;
        }
        let moved = |offset: u32| u32::try_from(i64::from(offset) - grown).ok();
        Some(Span { start: moved(span.start)?, end: moved(span.end)? })
    }

    /// How many steps the student's run has taken when the two are first in different places or hold different values.
    pub fn parting(&self, ours: &Run, failure: &Failure) -> Option<usize> {
        let theirs: Run = Run::of(self.program, &self.code, failure);
        let place = |step: &Snapshot| self.original(step.span).filter(|span| self.shared.contains(span));
        let mut partners = theirs.steps.iter().filter_map(|step| Some((place(step)?, step)));
        for (index, step) in ours.steps.iter().enumerate().filter(|it| self.shared.contains(&it.1.span)) {
            let Some((span, partner)) = partners.next() else { return (!theirs.is_cut_short).then_some(index) };
            let is_beside: bool = (step.span, step.depth) == (span, partner.depth)
                && ours.output.get(..step.printed) == theirs.output.get(..partner.printed);
            if !is_beside || !hold_the_same(step, partner) {
                return Some(index);
            }
        }
        let ends_otherwise: bool = partners.next().is_some() || ours.output != theirs.output;
        (ends_otherwise && !ours.is_cut_short).then_some(ours.steps.len())
    }
}

fn hold_the_same(ours: &Snapshot, theirs: &Snapshot) -> bool {
    let agrees = |name: &str| ours.value(name).zip(theirs.value(name)).is_none_or(|(a, b)| are_same(a, b));
    ours.variables.iter().all(|held| agrees(&held.name))
}

/// A fix may give a variable another type or another length.
fn are_same(ours: &Value, theirs: &Value) -> bool {
    let number = |value: &Value| match *value {
        Value::Int(number) => Some(number as f64),
        Value::Char(byte) => Some(f64::from(byte as i8)),
        Value::Float(number) => Some(number),
        _ => None,
    };
    match (ours, theirs, number(ours).zip(number(theirs))) {
        (Value::Array { elements: a, .. }, Value::Array { elements: b, .. }, _) => {
            a.iter().zip(b).all(|(a, b)| are_same(a, b))
        }
        (Value::Struct(a), Value::Struct(b), _) => a.iter().zip(b).all(|(a, b)| are_same(&a.1, &b.1)),
        (.., Some((a, b))) => a.to_bits() == b.to_bits(),
        _ => ours == theirs,
    }
}
