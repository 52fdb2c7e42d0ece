//! A value is added where it should be subtracted, or the other way round, or the two sides of a subtraction are
//! swapped.
//!
//! ```diff
//! -printf("%d\n", n - 10);
//! +printf("%d\n", 10 - n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("wrong-sign", "A sum goes the wrong way", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (ExprKind::Binary { operator, left, right, .. }
    | ExprKind::Assign { operator, target: left, value: right, .. }) = &it.node.kind
    else {
        return None;
    };
    let written: &str = attempt.tree.source(*operator);
    let other: &str = opposite(written).filter(|_| it.usage != Usage::Index && attempt.was_run(it.span))?;
    let swapped = (written == "-").then_some(Edit::Swap(left.span, right.span));
    let text: String = format!(
        "on the failing input, {} goes the wrong way. Check what is added to what, and what is taken from what.",
        attempt.code(it.span)
    );
    let fixes = [Edit::Operator(*operator, other)].into_iter().chain(swapped);
    Some(Sign::new(it.span, text).fixed_by(fixes).without_reach().likely_if(false))
}
