//! A run, with the variables before each statement.

use c::Span;
use c::syntax::{Stmt, StmtKind};
use exec::{Agreement, End, Ending, Limit, Machine, Options, Outcome, PointKind, Print, Recorder, Recording, Snapshot};
use task::inputs::{Case, Subject, runaway};
use task::report::FaultSummary;

const RECORDER: Recorder =
    Recorder { most_values: 150_000, most_elements: 12, follows_pointers: true, ..Recorder::UNLIMITED };

/// A run that is cut off with this many calls in progress is given the steps that it takes to fill the stack.
const SUSPECT_DEPTH: usize = 200;
const STEPS_TO_FILL_THE_STACK: u64 = 20_000_000;

pub struct Trace {
    pub snapshots: Vec<Snapshot>,
    /// Whether the snapshots go on to the end of the run.
    pub is_whole: bool,
    pub outcome: Outcome,
    /// The outcome's fault, or the one that a loop which runs away is certain to meet.
    pub fault: Option<FaultSummary>,
    /// Where the output leaves the expected text.
    pub agreement: Agreement,
}

/// Whether these tokens store the result of `getchar` or its kin in this variable.
pub fn is_read_by_character<'a>(words: impl Iterator<Item = &'a str>, name: &str) -> bool {
    let words: Vec<&str> = words.collect();
    words.windows(3).any(|it| it[..2] == [name, "="] && matches!(it[2], "getchar" | "getc" | "fgetc"))
}

fn is_empty(statement: &Stmt) -> bool {
    matches!(&statement.kind, StmtKind::Empty | StmtKind::Block(_)) && statement.children().is_empty()
}

impl Trace {
    pub fn of(machine: &mut Machine, subject: &Subject, case: &Case) -> Self {
        let Subject { program, code, .. } = subject;
        let mut options: Options = Options { expected: None, record: true, ..case.options() };
        let Recording { snapshots, outcome } = RECORDER.record(machine, program, code, &case.input, &options);
        if snapshots.last().is_some_and(|last| last.depth > SUSPECT_DEPTH) {
            options.most_steps = options.most_steps.max(STEPS_TO_FILL_THE_STACK);
        }
        let is_whole: bool = outcome.is_some();
        let outcome: Outcome = outcome.unwrap_or_else(|| machine.run(code, &case.input, &options));
        let fault: Option<FaultSummary> = match outcome.end {
            End::Limit(Limit::Steps | Limit::Output, _) => runaway(machine, subject, &case.input),
            _ => subject.fault(&outcome),
        };
        let judged: Options = Options { expected: Some(&case.expected), ..case.options() };
        let agreement: Agreement = machine.run(code, &case.input, &judged).agreement;
        Self { snapshots, is_whole, outcome, fault, agreement }
    }

    /// The call that prints the first wrong character.
    pub fn wrong_print(&self) -> Option<&Print> {
        let (output, wrong): (&[u8], usize) = (&self.outcome.output, self.agreement.output);
        let print: &Print = self.outcome.prints.iter().find(|print| print.output.contains(&wrong))?;
        Some(print).filter(|_| output.get(wrong..).is_some_and(|rest| !Ending::split(rest).0.trim_ascii().is_empty()))
    }

    /// How many bytes were printed before the snapshot `at`, which may be one past the last.
    pub fn printed(&self, at: usize) -> usize {
        self.snapshots.get(at).map_or(self.outcome.output.len(), |snapshot| snapshot.printed)
    }

    /// The snapshot before `at` in the same call.
    pub fn previous(&self, at: usize) -> Option<usize> {
        let depth: usize = self.snapshots.get(at)?.depth;
        self.snapshots[..at].iter().rposition(|it| it.depth <= depth).filter(|&it| self.snapshots[it].depth == depth)
    }

    /// Whether the run comes into `code`, which is one step or a stretch of statements, at the snapshot `at`.
    pub fn enters(&self, at: usize, code: Span) -> bool {
        let is_inside = |index: usize| code.contains(self.snapshots[index].span);
        self.snapshots[at].span == code || is_inside(at) && !self.previous(at).is_some_and(is_inside)
    }

    /// The first snapshot after the run has left the `code` that it enters at `at`; one past the last if it ends there.
    pub fn exit(&self, at: usize, code: Span) -> Option<usize> {
        let first: &Snapshot = &self.snapshots[at];
        let has_left = |it: &Snapshot| {
            it.depth < first.depth || it.depth == first.depth && (first.span == code || !code.contains(it.span))
        };
        let found: Option<usize> = self.snapshots[at + 1..].iter().position(has_left);
        found.map(|later| at + 1 + later).or(self.is_whole.then_some(self.snapshots.len()))
    }

    /// Which way the test of `own`, an `if` or a loop, goes at the snapshot `at`; `None` if the run does not show it.
    pub fn decision(&self, at: usize, own: &Stmt) -> Option<bool> {
        let test: &Snapshot = &self.snapshots[at];
        let next: &Snapshot = self.snapshots[at + 1..].iter().find(|next| next.depth <= test.depth)?;
        // What a fix puts just after a statement has an empty span at its end.
        let is_within = |span: Span| next.depth == test.depth && span.contains(next.span) && next.span.start < span.end;
        match &own.kind {
            StmtKind::If { then, .. } => (!is_empty(then)).then(|| is_within(then.span)),
            // A loop with an empty body goes straight to its step or its test.
            StmtKind::While { .. } | StmtKind::DoWhile { .. } | StmtKind::For { .. } => {
                (test.kind == PointKind::LoopTest).then_some(is_within(own.span))
            }
            _ => None,
        }
    }

    /// The snapshot of the statement that prints the byte at `offset`.
    pub fn printer(&self, offset: usize) -> Option<usize> {
        let print = self.outcome.prints.iter().find(|print| print.output.contains(&offset))?;
        let last: usize = self.snapshots.iter().rposition(|it| it.printed <= print.output.start)?;
        (self.is_whole || last + 1 < self.snapshots.len()).then_some(())?;
        self.snapshots[..=last].iter().rposition(|it| it.span.contains(print.span))
    }
}
