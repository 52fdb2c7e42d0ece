//! A loop's counter, and arithmetic on the code of its bounds.

use std::sync::Arc;

use super::{Tree, is_step, precedence};
use crate::Span;
use crate::syntax::{BinaryOp, Expr, ExprKind, Initialiser, UnaryOp};
use crate::typed::{ArithmeticOp, CompareOp, Name};

/// The variable that a loop counts with.
pub struct Counter {
    pub name: Name,
    pub rises: bool,
    pub start: Option<Arc<Expr>>,
    /// The counter is on the left of the comparison.
    pub bound: Option<(CompareOp, Arc<Expr>)>,
    pub step: Span,
}

impl Counter {
    pub fn of(tree: &Tree, index: usize) -> Option<Self> {
        let statement = &tree.statements[index];
        let condition = statement.condition()?;
        let own = tree
            .within(statement.span)
            .filter(|inner| inner.statement == index || tree.statements[inner.statement].in_loop == Some(index));
        let is_tested = |variable| tree.within(condition.span).any(|used| used.variable == Some(variable));
        let mut steps = own.filter_map(|inner| {
            direction(&inner.node).map(|(target, rises)| (tree.variable_of(target), rises, inner.span))
        });
        let (variable, rises, step) = steps.find(|step| step.0.is_some_and(is_tested))?;
        let names = |expr: &Expr| {
            matches!(expr.without_parentheses().kind, ExprKind::Name(_)) && tree.variable_of(expr) == variable
        };
        let bound = tree.within(condition.span).find_map(|test| match &test.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } if names(left) => {
                Some((*op, right.clone()))
            }
            ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } if names(right) => {
                Some((mirrored(*op), left.clone()))
            }
            _ => None,
        });
        let earlier = tree.expressions.iter().rev().filter(|earlier| earlier.span.end <= condition.span.start);
        let assigned = earlier.into_iter().find_map(|earlier| match &earlier.node.kind {
            ExprKind::Assign { op: None, target, value, .. } if names(target) => Some(value.clone()),
            _ => None,
        });
        let declared = &tree.variables[variable?];
        let start = assigned.or(match &declared.declared.initialiser {
            Some(Initialiser::Expr(value)) => Some(value.clone()),
            _ => None,
        });
        Some(Self { name: declared.name.clone(), rises, start, bound, step })
    }
}

/// What a step such as `i++` or `i = i - 1` changes, and whether upwards.
fn direction(expr: &Expr) -> Option<(&Expr, bool)> {
    let rises =
        |op: ArithmeticOp| matches!(op, ArithmeticOp::Add | ArithmeticOp::Subtract).then_some(op == ArithmeticOp::Add);
    match &expr.kind {
        ExprKind::Unary(op, target) if is_step(*op) => Some((target, op.symbol() == "++")),
        ExprKind::Assign { op: Some(op), target, .. } => Some((target, rises(*op)?)),
        ExprKind::Assign { target, value, .. } => match (&target.kind, &value.without_parentheses().kind) {
            (ExprKind::Name(name), ExprKind::Binary { op: BinaryOp::Arithmetic(op), left, .. }) => {
                matches!(&left.kind, ExprKind::Name(same) if same == name).then_some((target, rises(*op)?))
            }
            _ => None,
        },
        _ => None,
    }
}

pub fn mirrored(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Less => CompareOp::Greater,
        CompareOp::Greater => CompareOp::Less,
        CompareOp::LessOrEqual => CompareOp::GreaterOrEqual,
        CompareOp::GreaterOrEqual => CompareOp::LessOrEqual,
        same => same,
    }
}

/// The value of a whole number that is written out.
pub fn numeral(tree: &Tree, expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Int(..) | ExprKind::Unary(UnaryOp::Negate, _) => tree.source(expr.span).parse().ok(),
        _ => None,
    }
}

/// `expr + by` as a sum, with the constant folded in.
pub fn shifted(tree: &Tree, expr: &Expr, by: i64) -> String {
    let expr = expr.without_parentheses();
    if let Some(value) = numeral(tree, expr) {
        return value.saturating_add(by).to_string();
    }
    let (base, total) = match &expr.kind {
        ExprKind::Binary {
            op: BinaryOp::Arithmetic(op @ (ArithmeticOp::Add | ArithmeticOp::Subtract)),
            left,
            right,
            ..
        } => {
            let sign = if *op == ArithmeticOp::Add { 1 } else { -1 };
            numeral(tree, right).map_or((expr, by), |value| (&**left, by.saturating_add(value.saturating_mul(sign))))
        }
        _ => (expr, by),
    };
    let base = tree.operand(base, precedence::SUM);
    match total {
        0 => base,
        1.. => format!("{base} + {total}"),
        _ => format!("{base} - {}", total.unsigned_abs()),
    }
}
