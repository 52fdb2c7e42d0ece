//! What a hint may say about a run. Whoever finds something to tell makes a `Claim`; only `Claim::check` makes a
//! `Checked` of it, by looking for it in the run; and only a `Checked` has words.
//!
//! ```text
//! with `i` = 1 and `n` = 1,   the loop on line 4 stops   when it should go on.
//! └─────── setting ───────┘   └─────── event ────────┘   └─ borne out by the mended run ─┘
//! ```

mod output;
mod setting;
#[cfg(test)]
mod tests;
mod wording;

use c::Span;
use c::syntax::StmtKind;
use c::tree::{Tree, own_expressions};
use exec::{End, PointKind, Snapshot, Value};
use task::inputs::Case;
use task::report::FaultSummary;

use crate::trace::Trace;
pub use output::{Gap, Row};
pub use setting::Setting;

#[derive(Clone, Debug)]
pub enum Claim {
    /// At some time the run comes to `code`, which is one step or a stretch of statements, and this happens.
    At {
        code: Span,
        setting: Setting,
        event: Event,
    },
    /// The first line of the output that is wrong.
    Row(Row),
    /// Nothing but white space is wrong, and this is the first of it.
    Spacing(Gap),
    /// The program ends with this much of its input not read.
    Unread(Vec<u8>),
    Fault(FaultSummary),
}

#[derive(Clone, Debug)]
pub enum Event {
    /// `wanted` is what belongs at that point of the output, which may be nothing.
    Prints { text: Vec<u8>, wanted: Option<Vec<u8>> },
    /// This text belongs in the output by now, and is not there.
    Lacks(Vec<u8>),
    /// A variable as it is before the code.
    Finds(Holding),
    /// A variable as it is after the code.
    Leaves(Holding),
    /// Of the test of an `if` or a loop. `is_wrong` says that it should go the other way.
    Decides { is_true: bool, is_wrong: bool },
    /// It is a `return`, and the result is the wrong one.
    Returns,
    /// Only that the run gets there, with the setting.
    Reached,
    /// The code runs when it should not.
    Runs,
    /// It is the step or the test of a loop that should have been left.
    Repeats,
    /// The run has come here without passing through this code, as it should have.
    Skips(Span),
}

#[derive(Clone, Debug)]
pub struct Holding {
    /// It may be a part of a variable, such as `a[2]`.
    pub name: String,
    pub held: Value,
    pub wanted: Wanted,
}

#[derive(Clone, Debug)]
pub enum Wanted {
    Unknown,
    Told(Value),
    /// The value would give the fix away, so only that it differs is told.
    Secret(Value),
}

/// The runs on one input that claims are about.
#[derive(Clone, Copy)]
pub struct Runs<'a> {
    pub tree: &'a Tree,
    pub case: &'a Case,
    pub faulty: &'a Trace,
    /// That of the repaired program. Without it, no claim can say what a value or a decision should be.
    pub mended: Option<&'a Trace>,
}

pub struct Checked(Claim);

impl Checked {
    pub fn claim(&self) -> &Claim {
        &self.0
    }
}

impl Claim {
    pub fn check(self, runs: Runs) -> Option<Checked> {
        let is_true: bool = match &self {
            Claim::At { code, setting, event } => {
                // A decision is judged by its setting alone, so one sighting stands for all.
                let most: usize = if matches!(event, Event::Decides { .. }) { 1 } else { usize::MAX };
                let mut seen = sightings(runs.tree, runs.faulty, *code, setting, event).take(most);
                seen.any(|at| is_wrong(runs, at, *code, setting, event))
            }
            _ => self.is_seen(runs.tree, runs.case, runs.faulty),
        };
        is_true.then_some(Checked(self))
    }

    /// Whether a run does what the claim says that it does, whatever it should do instead.
    pub fn is_seen(&self, tree: &Tree, case: &Case, run: &Trace) -> bool {
        match self {
            Claim::At { code, setting, event } => sightings(tree, run, *code, setting, event).next().is_some(),
            Claim::Row(row) => row.is_in(&run.outcome.output, case),
            Claim::Spacing(gap) => run.outcome.end == End::Finished && gap.is_in(&run.outcome.output, case),
            Claim::Unread(rest) => {
                let left: &[u8] = case.input.get(run.outcome.consumed..).unwrap_or_default();
                run.outcome.end == End::Finished && !rest.is_empty() && left.trim_ascii() == &rest[..]
            }
            Claim::Fault(fault) => run.fault.as_ref() == Some(fault),
        }
    }
}

/// A value that is not a number is the same as itself here.
pub fn are_same(one: &Value, other: &Value) -> bool {
    one == other || matches!((one, other), (Value::Float(one), Value::Float(other)) if one.is_nan() && other.is_nan())
}

/// Whether the student wrote this statement or clause, and it is not what is left of one that the fix changes.
fn is_step(tree: &Tree, code: Span) -> bool {
    tree.statement_at(code).is_some_and(|own| own.span == code || own_expressions(own).iter().any(|it| it.span == code))
}

/// The snapshots at which the run enters `code` with this setting, and the event follows.
fn sightings<'a>(
    tree: &'a Tree,
    run: &'a Trace,
    code: Span,
    setting: &'a Setting,
    event: &'a Event,
) -> impl Iterator<Item = usize> {
    let happens = move |at: usize| -> Option<bool> {
        let now: &Snapshot = &run.snapshots[at];
        let holds = |then: &Snapshot, it: &Holding| then.value(&it.name).is_some_and(|value| are_same(value, &it.held));
        Some(match event {
            Event::Prints { text, .. } => {
                !text.is_empty() && run.outcome.output.get(now.printed..run.printed(run.exit(at, code)?))? == &text[..]
            }
            Event::Lacks(text) => !text.is_empty() && !run.outcome.output.get(..now.printed)?.ends_with(text),
            Event::Finds(holding) => holds(now, holding),
            Event::Leaves(holding) => {
                holds(run.snapshots.get(run.exit(at, code)?).filter(|after| after.depth == now.depth)?, holding)
            }
            Event::Decides { is_true, .. } => run.decision(at, tree.statement_at(code)?)? == *is_true,
            Event::Returns => {
                matches!(tree.statement_at(code)?.kind, StmtKind::Return(Some(_)))
                    && run.snapshots.get(run.exit(at, code)?)?.depth < now.depth
            }
            Event::Repeats => {
                matches!(now.kind, PointKind::LoopStep | PointKind::LoopTest)
                    && tree.statement_at(code)?.span.contains(run.snapshots[run.previous(at)?].span)
            }
            Event::Reached => !setting.0.is_empty(),
            Event::Runs => now.kind != PointKind::FunctionEnd && is_step(tree, code),
            Event::Skips(skipped) => {
                is_step(tree, *skipped) && !skipped.contains(run.snapshots[run.previous(at)?].span)
            }
        })
    };
    let is_own: bool = !tree.source(code).is_empty();
    (0..run.snapshots.len()).filter(move |&at| {
        is_own && run.enters(at, code) && setting.is_in(&run.snapshots[at]) && happens(at) == Some(true)
    })
}

/// Whether what the event says should have happened at the snapshot `at` is what the right run does.
fn is_wrong(runs: Runs, at: usize, code: Span, setting: &Setting, event: &Event) -> bool {
    let (output, start): (&[u8], usize) = (&runs.faulty.outcome.output, runs.faulty.printed(at));
    let right: &[u8] = runs.mended.map_or(&runs.case.expected, |mended| &mended.outcome.output);
    let shared: usize = output.iter().zip(right).take_while(|(ours, theirs)| ours == theirs).count();
    let goes_on_with = |wanted: &[u8]| shared >= start && right.get(start..).is_some_and(|it| it.starts_with(wanted));
    let mended: &[Snapshot] = runs.mended.map_or(&[], |mended| &mended.snapshots);
    match event {
        Event::Prints { wanted: None, .. } | Event::Decides { is_wrong: false, .. } | Event::Reached => true,
        // The difference must show in this very text, and not be made up for by what is printed next.
        Event::Prints { text, wanted: Some(wanted) } => {
            text != wanted && goes_on_with(wanted) && shared < start + text.len().max(wanted.len())
        }
        Event::Lacks(wanted) => goes_on_with(wanted) && shared < start + wanted.len(),
        Event::Finds(holding) | Event::Leaves(holding) => match &holding.wanted {
            Wanted::Unknown => true,
            Wanted::Told(wanted) | Wanted::Secret(wanted) => {
                let seen: Option<usize> =
                    if matches!(event, Event::Leaves(_)) { runs.faulty.exit(at, code) } else { Some(at) };
                let place: Option<u32> = seen.and_then(|seen| runs.faulty.snapshots.get(seen)).map(|it| it.span.start);
                let mut there = mended.iter().filter(|it| Some(it.span.start) == place);
                !are_same(wanted, &holding.held)
                    && there.any(|it| it.value(&holding.name).is_some_and(|value| are_same(value, wanted)))
            }
        },
        Event::Decides { is_true, .. } => runs.mended.zip(runs.tree.statement_at(code)).is_some_and(|(run, own)| {
            let is_its_test = |it: &Snapshot| it.statement(runs.tree).is_some_and(|it| it.span == own.span);
            let here = (0..mended.len()).filter(|&at| setting.is_in(&mended[at]) && is_its_test(&mended[at]));
            here.into_iter().any(|at| run.decision(at, own) == Some(!is_true))
        }),
        Event::Skips(skipped) => mended.iter().any(|it| skipped.contains(it.span)),
        Event::Returns | Event::Runs | Event::Repeats => runs.mended.is_some(),
    }
}
