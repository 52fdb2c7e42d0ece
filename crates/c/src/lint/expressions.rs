//! Expressions that are valid C, and seldom mean what they seem to.

use crate::problem::Problem;
use crate::syntax::{BinaryOp, Derived, Expr, ExprKind, UnaryOp};
use crate::tree::{Expression, Tree, Usage, is_comparison};
use crate::typed::{ArithmeticOp, CompareOp};

type Words = (&'static str, &'static str);

pub(super) fn slips(tree: &Tree) -> Vec<Problem> {
    let slip = |expression: &Expression| {
        let (message, advice): Words = in_its_place(tree, expression).or_else(|| by_itself(tree, &expression.node))?;
        Some(Problem::warning(expression.span, message).advise(advice))
    };
    tree.expressions.iter().filter(|expression| !expression.is_macro).filter_map(slip).collect()
}

fn in_its_place(tree: &Tree, expression: &Expression) -> Option<Words> {
    use ExprKind::{Assign, Binary, Index, Int, Member, Name, Unary};
    let is_whole: bool = expression.parent.is_none();
    Some(match (expression.usage, &expression.node.kind) {
        (Usage::Condition, Assign { op: None, .. }) if is_whole => {
            ("this condition assigns a value", "to compare, write `==`; to assign, add parentheses around it")
        }
        (Usage::Effect, Binary { op: BinaryOp::Compare(CompareOp::Equal), .. }) if is_whole => {
            ("this compares two values, and does nothing with the result", "to assign, write `=`")
        }
        (
            Usage::Effect,
            Binary { op: BinaryOp::Arithmetic(_) | BinaryOp::Compare(_), .. }
            | Unary(UnaryOp::Negate | UnaryOp::Not | UnaryOp::Deref | UnaryOp::Address, _)
            | Name(_)
            | Int(..)
            | Index(..)
            | Member { .. },
        ) if is_whole && tree.statements[expression.statement].span.end > expression.span.end => {
            ("this value is worked out and never used", "to keep it, assign it to a variable")
        }
        _ => return None,
    })
}

fn by_itself(tree: &Tree, expr: &Expr) -> Option<Words> {
    use ArithmeticOp::{BitAnd, BitOr, BitXor, Divide, Remainder};
    let is_string = |operand: &Expr| matches!(operand.without_parentheses().kind, ExprKind::String(_));
    Some(match &expr.kind {
        ExprKind::Binary { op, left, right, .. } => match op {
            BinaryOp::Compare(_) if is_comparison(left) || is_comparison(right) => (
                "this compares the result of a comparison, which is 0 or 1",
                "join two comparisons with `&&`, as in `a < b && b < c`",
            ),
            BinaryOp::Compare(_) if is_string(left) || is_string(right) => (
                "this compares where a string is, and not its characters",
                "use `strcmp` for strings, and single quotes for one character",
            ),
            BinaryOp::Arithmetic(BitAnd | BitOr | BitXor) if is_comparison(left) || is_comparison(right) => (
                "this works on the bits of a comparison's result",
                "to join conditions, write `&&` or `||`; otherwise add parentheses",
            ),
            BinaryOp::Comma if is_comparison(left) => {
                ("the test before this comma has no effect", "to join conditions, write `&&` or `||`")
            }
            BinaryOp::Arithmetic(Divide | Remainder) if matches!(right.kind, ExprKind::Int(0, _)) => {
                ("this divides by zero", "look at the number after the `/` or `%`")
            }
            _ => return None,
        },
        ExprKind::Char(_) if has_several_letters(tree.source(expr.span)) => {
            ("single quotes hold one character, and these hold several", "a string has double quotes")
        }
        ExprKind::SizeOfExpr(operand) if is_array_parameter(tree, operand.without_parentheses()) => {
            ("an array parameter is a pointer, so this is the size of a pointer", "pass the length as a parameter too")
        }
        _ => return None,
    })
}

fn has_several_letters(literal: &str) -> bool {
    literal.starts_with('\'') && !literal.contains('\\') && literal.len() > "'a'".len()
}

fn is_array_parameter(tree: &Tree, expr: &Expr) -> bool {
    let ExprKind::Name(name) = &expr.kind else { return false };
    tree.resolve(name, expr.span.start).map(|index| &tree.variables[index]).is_some_and(|variable| {
        variable.is_parameter && matches!(variable.declared.declarator.derived.first(), Some(Derived::Array(_)))
    })
}
