//! Two tests of one value are joined so that the whole is always true, or always false.
//!
//! ```diff
//! -if (n != 1 || n != 2) puts("large");
//! +if (n != 1 && n != 2) puts("large");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("logical-operator", "Conditions are joined wrongly", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Binary { op, operator, left, right }) = (attempt.tree, &it.node.kind) else { return None };
    let (test, result, other_operator): (CompareOp, &str, &str) = match op {
        BinaryOp::Or => (CompareOp::NotEqual, "true", "&&"),
        BinaryOp::And => (CompareOp::Equal, "false", "||"),
        _ => return None,
    };
    let (one, other) = (comparison(left)?, comparison(right)?);
    only_if([one.0, other.0] == [test, test] && tree.is_constant(one.2) && tree.is_constant(other.2))?;
    only_if(attempt.is_same(one.1, other.1) && !attempt.is_same(one.2, other.2) && is_pure(one.1))?;
    let text: String = format!(
        "{} cannot be both {} and {} at once, so {} is always {result}.",
        attempt.code(one.1.span),
        attempt.code(one.2.span),
        attempt.code(other.2.span),
        attempt.code(it.span)
    );
    let same = attempt.holders(it).map_while(|holder| match &holder.node.kind {
        ExprKind::Binary { op: outer, operator, .. } if outer == op => Some(*operator),
        _ => None,
    });
    let all: Edit = same.chain([*operator]).map(|operator| Edit::Operator(operator, other_operator)).collect();
    Some(Sign::new(it.span, text).fixed_by([all, Edit::Operator(*operator, other_operator)]).certain())
}
