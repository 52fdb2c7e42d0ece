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
    let ExprKind::Binary { op: op @ (BinaryOp::Arithmetic(_) | BinaryOp::Compare(CompareOp::Equal)), operator, .. } =
        &it.node.kind
    else {
        return None;
    };
    only_if(it.usage == Usage::Effect && is_pure(&it.node) && tree.calls(it.span).next().is_none())?;
    let place: &Expression = tree.within(it.span).find(|part| tree.type_of(&part.node).is_some())?;
    let fix: Edit = match op {
        BinaryOp::Compare(_) => Edit::Operator(*operator, "="),
        _ => Edit::Prepend(it.span, "=", tree.code(place.span)),
    };
    let text: String = format!(
        "{} only works out a value, which is not stored anywhere. {} stays as it was.",
        attempt.code(it.span),
        attempt.code(place.span)
    );
    Some(
        Sign::new(it.span, text)
            .fixed_by([fix])
            .reaching([own.span])
            .open_to_any_fix()
            .certain_if(own.seat != Seat::ForFirst),
    )
}
