//! A statement works out a value and stores it nowhere, as when it has `==` for `=`.
//!
//! ```diff
//! -if (n > 4) n == 4;
//! +if (n > 4) n = 4;
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("no-effect", "A statement does nothing", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[it.statement]);
    let ExprKind::Binary { op, operator, left, .. } = &it.node.kind else { return None };
    only_if(
        it.usage == Usage::Effect
            && is_pure(&it.node)
            && tree.calls(it.span).next().is_none()
            && tree.type_of(left).is_some(),
    )?;
    let assignment: &str = match op {
        BinaryOp::Compare(CompareOp::Equal) => "=",
        BinaryOp::Arithmetic(ArithmeticOp::Add) => "+=",
        BinaryOp::Arithmetic(ArithmeticOp::Subtract) => "-=",
        BinaryOp::Arithmetic(ArithmeticOp::Multiply) => "*=",
        BinaryOp::Arithmetic(ArithmeticOp::Divide) => "/=",
        _ => return None,
    };
    let text: String = format!(
        "{} only works out a value, and stores it nowhere. {} stays as it was.",
        attempt.code(it.span),
        attempt.code(left.span)
    );
    let sign: Sign = Sign::new(it.span, text).fixed_by([Edit::Operator(*operator, assignment)]).without_reach();
    Some(sign.certain_if(own.seat != Seat::ForFirst))
}
