//! A run written down: the variables before each statement.

use std::ops::ControlFlow;

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, Stmt, StmtKind, UnaryOp};
use c::tree::{Tree, own_expressions};
use c::typed::{ArithmeticOp, FunctionId, Name, Program, VarId};

use crate::{Code, Machine, Moment, Options, Outcome, PointKind, Value};

/// A snapshot takes about as much room as this many values, before its own.
const SNAPSHOT_WEIGHT: usize = 20;

/// How much of a run to write down.
#[derive(Clone, Copy)]
pub struct Recorder {
    pub most_snapshots: usize,
    /// In all the snapshots together.
    pub most_values: usize,
    /// In each dimension of an array.
    pub most_elements: usize,
    /// Whether a pointer to numbers or characters is written down as the array that starts where it points.
    pub follows_pointers: bool,
}

pub struct Recording {
    pub snapshots: Vec<Snapshot>,
    /// How the run ended, or `None` if the recorder was full before that.
    pub outcome: Option<Outcome>,
}

/// A run, just before it does the code at `span`.
pub struct Snapshot {
    pub span: Span,
    pub kind: PointKind,
    pub function: FunctionId,
    /// The calls in progress; 1 in `main`.
    pub depth: usize,
    /// How many bytes have been printed.
    pub printed: usize,
    /// The variables in scope, the innermost last.
    pub variables: Vec<Held>,
}

/// A variable, with its value.
pub struct Held {
    pub id: VarId,
    pub name: Name,
    pub value: Value,
}

impl Recorder {
    pub const UNLIMITED: Recorder = Recorder {
        most_snapshots: usize::MAX,
        most_values: usize::MAX,
        most_elements: usize::MAX,
        follows_pointers: false,
    };

    pub fn record(
        self,
        machine: &mut Machine,
        program: &Program,
        code: &Code,
        input: &[u8],
        options: &Options,
    ) -> Recording {
        let (mut snapshots, mut values, mut is_full): (Vec<Snapshot>, usize, bool) = (Vec::new(), 0, false);
        let outcome: Outcome = machine.run_observed(code, input, options, &mut |moment| {
            let snapshot: Snapshot = self.snapshot(program, moment);
            values += SNAPSHOT_WEIGHT + snapshot.variables.iter().map(|held| weight(&held.value)).sum::<usize>();
            snapshots.push(snapshot);
            is_full = snapshots.len() >= self.most_snapshots || values >= self.most_values;
            if is_full { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        Recording { snapshots, outcome: (!is_full).then_some(outcome) }
    }

    /// For an observer that chooses its own moments.
    pub fn snapshot(self, program: &Program, moment: &Moment) -> Snapshot {
        let held = |id: VarId| {
            let value: Value = match self.follows_pointers {
                true => moment.contents(program, id, self.most_elements),
                false => moment.value(program, id, self.most_elements),
            };
            Held { id, name: program.variable(id).name.clone(), value }
        };
        let Moment { span, kind, function, depth, .. } = *moment;
        let variables: Vec<Held> = moment.variables(program).into_iter().map(held).collect();
        Snapshot { span, kind, function, depth, printed: moment.output.len(), variables }
    }
}

fn weight(value: &Value) -> usize {
    match value {
        Value::Array { elements, .. } => elements.iter().map(weight).sum(),
        _ => 1,
    }
}

impl Snapshot {
    /// Of a variable, or of a part of one, such as `a[2].x`.
    pub fn value(&self, path: &str) -> Option<&Value> {
        let mut steps = path.split(['[', ']', '.']).filter(|step| !step.is_empty());
        let name: &str = steps.next()?;
        let whole: &Value = &self.variables.iter().rev().find(|held| *held.name == *name)?.value;
        steps.try_fold(whole, |value, step| match value {
            Value::Array { elements, .. } => elements.get(step.parse::<usize>().ok()?),
            Value::Struct(fields) => fields.iter().find(|named| *named.0 == *step).map(|named| &named.1),
            _ => None,
        })
    }

    /// The innermost statement that holds this step.
    pub fn statement<'f>(&self, tree: &'f Tree) -> Option<&'f Stmt> {
        tree.statement_at(self.span)
    }

    /// The expressions that are about to be worked out.
    pub fn expressions<'f>(&self, tree: &'f Tree) -> Vec<&'f Expr> {
        let own: Vec<&Expr> = self.statement(tree).map(own_expressions).unwrap_or_default();
        own.into_iter().filter(|expression| self.span.contains(expression.span)).collect()
    }

    /// Whether it is the test of a loop, an `if` or a `switch`.
    pub fn is_test(&self, tree: &Tree) -> bool {
        let is_branch = |own: &Stmt| matches!(own.kind, StmtKind::If { .. } | StmtKind::Switch { .. });
        self.kind == PointKind::LoopTest || self.statement(tree).is_some_and(is_branch)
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
