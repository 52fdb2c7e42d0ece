//! A run, with the variables before each statement.

use std::ops::ControlFlow;

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, Stmt, StmtKind, UnaryOp};
use c::typed::{ArithmeticOp, Name};
use exec::{Agreement, End, Limit, Machine, Moment, Options, Outcome, PointKind, Value};
use task::inputs::{Case, Subject, runaway};
use task::report::FaultSummary;

use super::File;
use super::change::own_expressions;

/// A trace ends after this many values, and holds this many elements of an array.
const MOST_VALUES: usize = 150_000;
const MOST_ELEMENTS: usize = 12;

/// A run that is cut off with this many calls in progress is given the steps that it takes to fill the stack.
const SUSPECT_DEPTH: usize = 200;
const STEPS_TO_FILL_THE_STACK: u64 = 20_000_000;

pub(super) struct Snapshot {
    pub span: Span,
    pub kind: PointKind,
    pub depth: usize,
    /// How many bytes were printed.
    pub printed: usize,
    /// The innermost last.
    pub values: Vec<(Name, Value)>,
}

pub(super) struct Trace {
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
pub(super) fn is_read_by_character<'a>(words: impl Iterator<Item = &'a str>, name: &str) -> bool {
    let words: Vec<&str> = words.collect();
    words.windows(3).any(|it| it[..2] == [name, "="] && matches!(it[2], "getchar" | "getc" | "fgetc"))
}

fn is_empty(statement: &Stmt) -> bool {
    matches!(&statement.kind, StmtKind::Empty | StmtKind::Block(_)) && statement.children().is_empty()
}

fn weight(value: &Value) -> usize {
    match value {
        Value::Array { elements, .. } => elements.iter().map(weight).sum(),
        _ => 1,
    }
}

impl Trace {
    pub fn of(machine: &mut Machine, subject: &Subject, case: &Case) -> Self {
        let Subject { program, code, .. } = subject;
        let (mut snapshots, mut spent): (Vec<Snapshot>, usize) = (Vec::new(), 0);
        let mut options: Options = Options { expected: None, record: true, ..case.options() };
        let observed: Outcome = machine.run_observed(code, &case.input, &options, &mut |moment: &Moment| {
            let value = |id| (program.variable(id).name.clone(), moment.contents(program, id, MOST_ELEMENTS));
            let values: Vec<_> = moment.variables(program).into_iter().map(value).collect();
            spent += 20 + values.iter().map(|named| weight(&named.1)).sum::<usize>();
            let Moment { span, kind, depth, .. } = *moment;
            snapshots.push(Snapshot { span, kind, depth, printed: moment.output.len(), values });
            if spent < MOST_VALUES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if snapshots.last().is_some_and(|last| last.depth > SUSPECT_DEPTH) {
            options.most_steps = options.most_steps.max(STEPS_TO_FILL_THE_STACK);
        }
        let is_whole: bool = spent < MOST_VALUES;
        let outcome: Outcome = if is_whole { observed } else { machine.run(code, &case.input, &options) };
        let fault: Option<FaultSummary> = match outcome.end {
            End::Limit(Limit::Steps | Limit::Output, _) => runaway(machine, subject, &case.input),
            _ => subject.fault(&outcome),
        };
        let judged: Options = Options { expected: Some(&case.expected), ..case.options() };
        let agreement: Agreement = machine.run(code, &case.input, &judged).agreement;
        Self { snapshots, is_whole, outcome, fault, agreement }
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

impl Snapshot {
    /// Of a variable, or of a part of one, such as `a[2].x`.
    pub fn value(&self, path: &str) -> Option<&Value> {
        let mut steps = path.split(['[', ']', '.']).filter(|step| !step.is_empty());
        let name: &str = steps.next()?;
        let whole: &Value = &self.values.iter().rev().find(|named| *named.0 == *name)?.1;
        steps.try_fold(whole, |value, step| match value {
            Value::Array { elements, .. } => elements.get(step.parse::<usize>().ok()?),
            Value::Struct(fields) => fields.iter().find(|named| *named.0 == *step).map(|named| &named.1),
            _ => None,
        })
    }

    /// The innermost statement that holds this step.
    pub fn statement<'f>(&self, file: &'f File) -> Option<&'f Stmt> {
        file.statement_at(self.span)
    }

    /// The expressions that are about to be worked out.
    pub fn expressions<'f>(&self, file: &'f File) -> Vec<&'f Expr> {
        let own: Vec<&Expr> = self.statement(file).map(own_expressions).unwrap_or_default();
        own.into_iter().filter(|expression| self.span.contains(expression.span)).collect()
    }

    /// Whether it is the test of a loop, an `if` or a `switch`.
    pub fn is_test(&self, file: &File) -> bool {
        let is_branch = |own: &Stmt| matches!(own.kind, StmtKind::If { .. } | StmtKind::Switch { .. });
        self.kind == PointKind::LoopTest || self.statement(file).is_some_and(is_branch)
    }

    /// The variable or the part of one that an expression stands for now, such as `a[2]` for `a[i + 1]`.
    pub fn path(&self, expression: &Expr) -> Option<String> {
        match &expression.without_parentheses().kind {
            ExprKind::Name(name) => Some(name.to_string()),
            ExprKind::Index(array, index) => Some(format!("{}[{}]", self.path(array)?, self.whole(index)?)),
            ExprKind::Member { base, field, .. } => Some(format!("{}.{}", self.path(base)?, field.name)),
            ExprKind::Unary(UnaryOp::Deref, pointer) => match &pointer.without_parentheses().kind {
                ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Add), left, right, .. } => {
                    Some(format!("{}[{}]", self.path(left)?, self.whole(right)?))
                }
                _ => Some(format!("{}[0]", self.path(pointer)?)),
            },
            _ => None,
        }
    }

    /// Only what can be read off the variables, and the simplest indexes.
    pub fn evaluate(&self, expression: &Expr) -> Option<Value> {
        match &expression.without_parentheses().kind {
            ExprKind::Int(number, _) => Some(Value::Int((*number).into())),
            ExprKind::Binary { op: BinaryOp::Arithmetic(op), left, right, .. } => match op {
                ArithmeticOp::Add => Some(Value::Int(self.whole(left)? + self.whole(right)?)),
                ArithmeticOp::Subtract => Some(Value::Int(self.whole(left)? - self.whole(right)?)),
                _ => None,
            },
            _ => self.value(&self.path(expression)?).cloned(),
        }
    }

    fn whole(&self, expression: &Expr) -> Option<i128> {
        if let Value::Int(number) = self.evaluate(expression)? { Some(number) } else { None }
    }
}
