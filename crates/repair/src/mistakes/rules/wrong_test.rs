//! A comparison is the opposite of what is meant, or is wrong where its two sides are equal.
//!
//! ```diff
//! -if (n > 5) puts("five or more");
//! +if (n >= 5) puts("five or more");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("wrong-test", "A test goes the wrong way", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Binary { op: BinaryOp::Compare(op), operator, .. } = it.node.kind else { return None };
    only_if(attempt.was_run(it.span))?;
    let others = [mirrored(negated(op)), mirrored(op)].into_iter().filter(|&other| other != op);
    let fixes = others.map(|other| Edit::Operator(operator, BinaryOp::Compare(other).symbol()));
    let text: String = format!(
        "on the failing input, {} sends the run the wrong way. Work it out by hand with those values.",
        attempt.code(it.span)
    );
    Some(Sign::new(it.span, text).fixed_by(fixes).without_reach().likely_if(false))
}
