//! Signs that a repair works by a trick: it switches code off, or says something that nobody would write.

use crate::c::Span;
use crate::c::syntax::{BinaryOp, Expr, ExprKind, StmtKind};
use crate::c::typed::CompareOp;
use crate::repair::draft::{Draft, Expression, Seat, Statement, has_no_order};

/// In tokens of a repair's size.
const PRICE_OF_A_SIGN: usize = 6;

/// `unreached` are the statements that no probe runs.
pub fn oddness(draft: &Draft, unreached: &[Span]) -> usize {
    let is_dead =
        |statement: &&Statement| statement.is_simple() && unreached.iter().any(|dead| dead.contains(statement.span));
    let dead: usize =
        draft.statements.iter().filter(is_dead).map(|statement| PRICE_OF_A_SIGN + draft.length(statement.span)).sum();
    let hollow = draft.statements.iter().filter(|statement| is_hollow(statement)).count();
    dead + PRICE_OF_A_SIGN * (pointless(draft) + hollow)
}

/// How many expressions there are that nobody would write.
pub fn pointless(draft: &Draft) -> usize {
    draft.expressions.iter().filter(|expression| is_pointless(draft, expression)).count()
}

fn is_hollow(statement: &Statement) -> bool {
    let is_empty =
        matches!(statement.node.kind, StmtKind::Empty) || (statement.is_block() && statement.children.is_empty());
    is_empty && matches!(statement.seat, Seat::Body | Seat::Else)
}

/// `x = x`, `x * 1`, `x - y + y`, `2 < 3`, or an order among characters that have none, as in `c > '\n'`.
fn is_pointless(draft: &Draft, expression: &Expression) -> bool {
    let is_same = |left: Span, right: Span| draft.words(left).eq(draft.words(right));
    match &expression.node.kind {
        _ if expression.is_macro => false,
        ExprKind::Assign { op: None, target, value, .. } => match &value.kind {
            ExprKind::Assign { value: last, .. } => is_same(target.span, last.span),
            _ => is_same(target.span, value.span),
        },
        ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } => {
            let is_order = !matches!(op, CompareOp::Equal | CompareOp::NotEqual);

            is_same(left.span, right.span)
                || (draft.is_constant(left) && draft.is_constant(right))
                || (is_order && has_no_order(draft, right))
        }
        ExprKind::Binary { op, left, right, .. } => {
            let sides = [draft.source(left.span), draft.source(right.span)];
            match op.symbol() {
                "*" => sides.contains(&"0") || sides.contains(&"1"),
                "/" | "%" => sides[1] == "1" || is_same(left.span, right.span),
                "+" | "-" => {
                    let terms = signed_terms(left);
                    let cancels = |(is_added, term): &(bool, Span)| {
                        *is_added == (op.symbol() == "-") && is_same(*term, right.span)
                    };
                    sides.contains(&"0") || terms.iter().any(cancels)
                }
                "&&" | "||" => is_same(left.span, right.span),
                _ => false,
            }
        }
        _ => false,
    }
}

/// The terms of a sum, and whether each is added.
fn signed_terms(sum: &Expr) -> Vec<(bool, Span)> {
    match &sum.kind {
        ExprKind::Binary { op, left, right, .. } if matches!(op.symbol(), "+" | "-") => {
            [signed_terms(left), vec![(op.symbol() == "+", right.span)]].concat()
        }
        _ => vec![(true, sum.span)],
    }
}
