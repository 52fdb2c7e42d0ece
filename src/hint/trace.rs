//! A run, with the variables before each statement.

use std::ops::ControlFlow;

use super::File;
use super::change::{enclosing, own_expressions};
use super::words;
use crate::base::Span;
use crate::c::syntax::{BinaryOp, Expr, ExprKind, Item, Stmt, UnaryOp};
use crate::c::typed::{ArithmeticOp, Name, Program};
use crate::exec::{Code, Machine, Moment, Options, Outcome, PointKind, Value};
use crate::inputs::Case;

/// A trace ends after this many values, and holds this many elements of an array.
const MOST_VALUES: usize = 150_000;
const MOST_ELEMENTS: usize = 12;

/// How many values one sentence quotes.
const MOST_QUOTED: usize = 4;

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
}

/// Whether these tokens store the result of `getchar` or its kin in this variable.
pub(super) fn is_read_by_character<'a>(words: impl Iterator<Item = &'a str>, name: &str) -> bool {
    let words: Vec<&str> = words.collect();
    words.windows(3).any(|it| it[..2] == [name, "="] && matches!(it[2], "getchar" | "getc" | "fgetc"))
}

fn weight(value: &Value) -> usize {
    match value {
        Value::Array { elements, .. } => elements.iter().map(weight).sum(),
        _ => 1,
    }
}

impl Trace {
    pub fn of(machine: &mut Machine, program: &Program, code: &Code, case: &Case) -> Self {
        let (mut snapshots, mut spent) = (Vec::new(), 0);
        let options = Options { expected: None, record: true, ..case.options() };
        let observed = machine.run_observed(code, &case.input, &options, &mut |moment: &Moment| {
            let value = |id| (program.variable(id).name.clone(), moment.contents(program, id, MOST_ELEMENTS));
            let values: Vec<_> = moment.variables(program).into_iter().map(value).collect();
            spent += 20 + values.iter().map(|named| weight(&named.1)).sum::<usize>();
            let Moment { span, kind, depth, .. } = *moment;
            snapshots.push(Snapshot { span, kind, depth, printed: moment.output.len(), values });
            if spent < MOST_VALUES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let is_whole = spent < MOST_VALUES;
        Self {
            snapshots,
            is_whole,
            outcome: if is_whole { observed } else { machine.run(code, &case.input, &options) },
        }
    }
}

impl Snapshot {
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.values.iter().rev().find(|named| *named.0 == *name).map(|named| &named.1)
    }

    /// The statements that hold this one, the outermost first, and then itself.
    pub fn statements<'f>(&self, file: &'f File) -> Vec<&'f Stmt> {
        let found = file.unit.items.iter().find_map(|item| match item {
            Item::Function(function) if function.span.contains(self.span) => Some(enclosing(&function.body, self.span)),
            _ => None,
        });
        found.unwrap_or_default()
    }

    /// The expressions that are about to be worked out.
    pub fn expressions<'f>(&self, file: &'f File) -> Vec<&'f Expr> {
        let own = self.statements(file).pop().map(own_expressions).unwrap_or_default();
        own.into_iter().filter(|expression| self.span.contains(expression.span)).collect()
    }

    /// "with `i` = 3 and `a[i]` = 7, " for what `expressions` read; empty if they read nothing.
    pub fn setting(&self, file: &File, expressions: &[&Expr]) -> String {
        let mut quoted = Vec::new();
        expressions.iter().for_each(|expression| self.quote(file, expression, &mut quoted));
        quoted.truncate(MOST_QUOTED);
        if quoted.is_empty() { String::new() } else { format!("with {}, ", words::listed(quoted)) }
    }

    fn quote(&self, file: &File, expression: &Expr, quoted: &mut Vec<String>) {
        let is_plain = matches!(expression.kind, ExprKind::Name(_) | ExprKind::Index(..) | ExprKind::Member { .. });
        let value =
            self.evaluate(expression).filter(|value| is_plain && !value.is_unset() && !expression.origin.is_partial);
        if let Some((code, value)) = words::code(file.source(expression.span)).zip(value) {
            let said = format!("{code} = {}", file.shown(file.source(expression.span), &value));
            if said.len() < 50 && !quoted.contains(&said) && !matches!(value, Value::Pointer(_)) {
                quoted.push(said);
            }
        }
        let read = match &expression.kind {
            ExprKind::Index(array, index) if matches!(array.kind, ExprKind::Name(_)) => vec![index],
            ExprKind::Assign { op: None, target, value, .. } if matches!(target.kind, ExprKind::Name(_)) => vec![value],
            ExprKind::Member { .. } | ExprKind::Unary(UnaryOp::Address, _) => Vec::new(),
            _ => expression.children(),
        };
        read.into_iter().for_each(|child| self.quote(file, child, quoted));
    }

    /// Only what can be read off the variables, and the simplest indexes.
    fn evaluate(&self, expression: &Expr) -> Option<Value> {
        let whole = |operand: &Expr| match self.evaluate(operand)? {
            Value::Int(number) => Some(number),
            _ => None,
        };
        match &expression.without_parentheses().kind {
            ExprKind::Int(number, _) => Some(Value::Int((*number).into())),
            ExprKind::Name(name) => self.value(name).cloned(),
            ExprKind::Binary { op: BinaryOp::Arithmetic(op), left, right, .. } => match op {
                ArithmeticOp::Add => Some(Value::Int(whole(left)? + whole(right)?)),
                ArithmeticOp::Subtract => Some(Value::Int(whole(left)? - whole(right)?)),
                _ => None,
            },
            ExprKind::Index(array, index) => match self.evaluate(array)? {
                Value::Array { elements, .. } => elements.get(usize::try_from(whole(index)?).ok()?).cloned(),
                _ => None,
            },
            ExprKind::Member { base, field, .. } => match self.evaluate(base)? {
                Value::Struct(fields) => fields.into_iter().find(|named| named.0 == field.name).map(|named| named.1),
                _ => None,
            },
            _ => None,
        }
    }
}
