//! A comparison is wrong just where its two sides are equal.
//!
//! ```diff
//! -if (n > 5) puts("five or more");
//! +if (n >= 5) puts("five or more");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("boundary", "A test is wrong at its boundary", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Binary { op: BinaryOp::Compare(op), operator, .. } = it.node.kind else { return None };
    only_if(!matches!(op, CompareOp::Equal | CompareOp::NotEqual) && attempt.was_run(it.span))?;
    let holds: bool = matches!(op, CompareOp::LessOrEqual | CompareOp::GreaterOrEqual);
    let text: String = format!(
        "{} is {holds} when its two sides are equal. On the failing input, that sends the run the wrong way.",
        attempt.code(it.span)
    );
    let fix = Edit::Operator(operator, BinaryOp::Compare(mirrored(negated(op))).symbol());
    Some(Sign::new(it.span, text).fixed_by([fix]).without_reach().likely_if(false))
}
