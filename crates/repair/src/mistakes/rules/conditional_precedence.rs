//! A sum in front of a `?` becomes a part of its condition.
//!
//! ```diff
//! -printf("%d\n", 10 + (n > 4) ? 1 : 2);
//! +printf("%d\n", 10 + ((n > 4) ? 1 : 2));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("conditional-precedence", "`?:` takes in too much", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Conditional(test, ..) = &it.node.kind else { return None };
    let first: &Expr = if is_comparison(test) { comparison(test)?.1 } else { test };
    let ExprKind::Binary {
        op: BinaryOp::Arithmetic(ArithmeticOp::Add | ArithmeticOp::Subtract | ArithmeticOp::Multiply),
        right,
        ..
    } = &first.kind
    else {
        return None;
    };
    let text: String =
        format!("`?` binds more loosely than arithmetic does, so all of {} is its condition.", attempt.code(test.span));
    let sign: Sign = Sign::new(it.span, text).fixed_by([Edit::Parenthesise(right.span.to(it.span))]).bringing(&["("]);
    Some(sign.likely_if(false).certain_if(comparison(right).is_some()))
}
