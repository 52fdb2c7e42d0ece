//! A condition has `=` where it means `==`, or lacks the parentheses around an assignment.
//!
//! ```diff
//! -if (n = 3) puts("three");
//! +if (n == 3) puts("three");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("assignment-in-condition", "A condition changes a variable", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Assign { op: None, target, value, operator }) = (attempt.tree, &it.node.kind) else {
        return None;
    };
    only_if(it.usage == Usage::Condition)?;
    let firsts = std::iter::successors(Some(&**value), |expr| {
        if let ExprKind::Binary { left, .. } = &expr.kind { Some(left) } else { None }
    });
    let enclosed = firsts.skip(1).map(|operand| Edit::Parenthesise(target.span.to(operand.span)));
    if tree.calls(value.span).any(|call| reads_input(call.1)) {
        let text: String = format!(
            "C compares before it assigns, so {} gets the result of the comparison, 0 or 1, and not what was read.",
            attempt.code(target.span)
        );
        return is_comparison(value).then(|| Sign::new(it.span, text).fixed_by(enclosed).certain());
    }
    let text: String = format!(
        "{} does not compare two values. It stores one in {}, and then counts as true unless that is 0.",
        attempt.code(it.span),
        attempt.code(target.span)
    );
    let sign: Sign = Sign::new(it.span, text).fixed_by([Edit::Operator(*operator, "==")].into_iter().chain(enclosed));
    Some(sign.plausible().certain_if(tree.is_constant(value)))
}
