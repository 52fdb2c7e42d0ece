//! Loops that count away from their end, such as `for (i = n; i >= 1; i++)`.
//!
//! No state repeats in one, and its counter overflows only after billions of steps, so no run can show what is wrong.
//! This argument does: the loop has no other way out, its counter only ever moves one way, its bound stays put, and a
//! run reaches its test with the counter on the side that it is moving towards.

use std::ops::ControlFlow;

use c::library::Library;
use c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, Place, PlaceKind, Program, Stmt, StmtKind, VarId};
use c::types::{IntType, Type};
use c::walk::{all_statements, children, expressions, place_of, subexpressions, substatements};
use c::{Lines, Span};
use exec::{Machine, Moment, Options, PointKind, Value};

use super::counterexample::Subject;
use crate::report::FaultSummary;

const MOST_STEPS: u64 = 100_000;

/// A loop that goes on while `counter op bound`.
struct Drift<'a> {
    test: Span,
    counter: VarId,
    op: CompareOp,
    bound: &'a Expr,
    rises: bool,
}

/// The fault that a run on this input is certain to meet, if it enters such a loop.
pub fn runaway(machine: &mut Machine, subject: &Subject, input: &[u8]) -> Option<FaultSummary> {
    let program = subject.program;
    let drifts: Vec<Drift> = all_statements(program).flat_map(|statement| drifts(program, statement)).collect();
    if drifts.is_empty() {
        return None;
    }
    let mut fault = None;
    let options = Options { most_steps: MOST_STEPS, ..Options::default() };
    machine.run_observed(&subject.code, input, &options, &mut |moment| {
        let mut here = drifts.iter().filter(|drift| moment.kind == PointKind::LoopTest && moment.span == drift.test);
        fault = here.find_map(|drift| drift.fault(subject, moment));
        if fault.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    fault
}

impl Drift<'_> {
    fn fault(&self, subject: &Subject, moment: &Moment) -> Option<FaultSummary> {
        let Value::Int(value) = moment.value(subject.program, self.counter, 0) else { return None };
        let bound = evaluate(self.bound, &|variable| match moment.value(subject.program, variable, 0) {
            Value::Int(number) => Some(number),
            _ => None,
        })?;
        let is_past = match (self.op, self.rises) {
            (CompareOp::Greater | CompareOp::NotEqual, true) => value > bound,
            (CompareOp::GreaterOrEqual, true) => value >= bound,
            (CompareOp::Less | CompareOp::NotEqual, false) => value < bound,
            (CompareOp::LessOrEqual, false) => value <= bound,
            _ => false,
        };
        let name = &subject.program.variable(self.counter).name;
        let way = if self.rises { "up" } else { "down" };
        is_past.then(|| FaultSummary {
            kind: "endless-loop".into(),
            line: Lines::new(subject.text).line(self.test.start),
            message: format!(
                "This loop runs away from its end: `{name}` is {value} and only goes {way}, so its test against {bound} \
                 stays true until `{name}` overflows."
            ),
        })
    }
}

fn drifts<'a>(program: &'a Program, statement: &'a Stmt) -> Vec<Drift<'a>> {
    let StmtKind::Loop(repeated) = &statement.kind else { return Vec::new() };
    let Some(Expr { kind: ExprKind::Compare(op, left, right), span, .. }) = &repeated.condition else {
        return Vec::new();
    };
    if has_way_out(program, &repeated.body) {
        return Vec::new();
    }
    let inside: Vec<&Expr> = substatements(statement).flat_map(expressions).collect();
    let has_calls =
        inside.iter().any(|expr| matches!(expr.kind, ExprKind::Call(..) | ExprKind::Library(Library::CallThrough, _)));
    // Every write to such a variable is an assignment that names it.
    let writes = |variable: VarId| {
        let declared = program.variable(variable);
        let is_write = |expr: &&&Expr| matches!(expr.kind, ExprKind::Assign(..) | ExprKind::Update { .. });
        let own = inside.iter().filter(is_write).filter(|expr| place_of(expr).and_then(plain) == Some(variable));
        (!(declared.address_taken && may_be_aliased(program, &inside) || declared.is_static && has_calls))
            .then(|| own.map(|write| stride(write, variable)).collect::<Vec<_>>())
    };
    let drift = |(counter, op, bound): (&'a Expr, CompareOp, &'a Expr)| {
        let counter = loaded(counter).filter(|_| matches!(counter.ty, Type::Int(IntType::I32 | IntType::I64)))?;
        let mut read = subexpressions(bound).filter_map(loaded);
        read.all(|variable| writes(variable).is_some_and(|writes| writes.is_empty())).then_some(())?;
        let strides: Vec<i128> = writes(counter)?.into_iter().collect::<Option<_>>()?;
        let rises = *strides.first()? > 0;
        strides.iter().all(|&stride| (stride > 0) == rises).then_some(Drift { test: *span, counter, op, bound, rises })
    };
    [(&**left, *op, &**right), (&**right, mirrored(*op), &**left)].into_iter().filter_map(drift).collect()
}

/// A `scanf` before the loop takes a variable's address, but cannot write to it later. Anything else might.
fn may_be_aliased(program: &Program, inside: &[&Expr]) -> bool {
    let is_address = |expr: &Expr| matches!(&expr.kind, ExprKind::Address(place) if plain(place).is_some());
    let scanned = |expr: &Expr| match &expr.kind {
        ExprKind::Library(Library::Scanf, arguments) => {
            arguments.iter().filter(|argument| is_address(argument)).count()
        }
        _ => 0,
    };
    let all = || all_statements(program).flat_map(expressions);
    inside.iter().any(|expr| is_address(expr))
        || all().filter(|expr| is_address(expr)).count() > all().map(scanned).sum()
}

fn has_way_out(program: &Program, body: &Stmt) -> bool {
    let exits =
        |expr: &Expr| matches!(expr.kind, ExprKind::Library(Library::Exit | Library::Longjmp | Library::Unmodelled, _));
    breaks_out(body)
        || substatements(body).any(|statement| matches!(statement.kind, StmtKind::Return(_) | StmtKind::Goto(_)))
        || all_statements(program).flat_map(expressions).any(exits)
}

fn breaks_out(statement: &Stmt) -> bool {
    match statement.kind {
        StmtKind::Break => true,
        StmtKind::Loop(_) | StmtKind::Switch(_) => false,
        _ => children(statement).into_iter().any(breaks_out),
    }
}

/// What a write adds to its variable, where that is a constant other than zero.
fn stride(write: &Expr, variable: VarId) -> Option<i128> {
    let (ExprKind::Assign(_, value) | ExprKind::Update { value, .. }) = &write.kind else { return None };
    let ExprKind::Arithmetic(op, old, amount) = &value.kind else { return None };
    let is_own = matches!(old.kind, ExprKind::Current) || loaded(old) == Some(variable);
    match (op, &amount.kind) {
        (ArithmeticOp::Add, ExprKind::Int(amount)) if is_own && *amount != 0 => Some(*amount),
        (ArithmeticOp::Subtract, ExprKind::Int(amount)) if is_own && *amount != 0 => Some(-amount),
        _ => None,
    }
}

fn plain(place: &Place) -> Option<VarId> {
    if let PlaceKind::Variable(variable) = place.kind { Some(variable) } else { None }
}

fn loaded(expr: &Expr) -> Option<VarId> {
    if let ExprKind::Load(place) = &expr.kind { plain(place) } else { None }
}

fn mirrored(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Less => CompareOp::Greater,
        CompareOp::LessOrEqual => CompareOp::GreaterOrEqual,
        CompareOp::Greater => CompareOp::Less,
        CompareOp::GreaterOrEqual => CompareOp::LessOrEqual,
        CompareOp::Equal | CompareOp::NotEqual => op,
    }
}

fn evaluate(expr: &Expr, value_of: &dyn Fn(VarId) -> Option<i128>) -> Option<i128> {
    let Type::Int(ty) = expr.ty else { return None };
    let number = match &expr.kind {
        ExprKind::Int(number) => *number,
        ExprKind::Load(place) => value_of(plain(place)?)?,
        ExprKind::Convert(inner) => evaluate(inner, value_of)?,
        ExprKind::Arithmetic(op, left, right) => {
            let (left, right) = (evaluate(left, value_of)?, evaluate(right, value_of)?);
            match op {
                ArithmeticOp::Add => left + right,
                ArithmeticOp::Subtract => left - right,
                ArithmeticOp::Multiply => left.checked_mul(right)?,
                ArithmeticOp::Divide => left.checked_div(right)?,
                _ => return None,
            }
        }
        _ => return None,
    };
    (ty.wrap(number) == number).then_some(number)
}
