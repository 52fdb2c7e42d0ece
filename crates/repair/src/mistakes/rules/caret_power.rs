//! `^` is written for a power, and combines bits.
//!
//! ```diff
//! -printf("%d\n", n ^ 2);
//! +printf("%d\n", n * n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("caret-power", "`^` is not a power", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::BitXor), left, right, .. }) =
        (attempt.tree, &it.node.kind)
    else {
        return None;
    };
    let text: String =
        format!("in C, `^` is not a power: {} combines the bits of its two sides.", attempt.code(it.span));
    let is_likely: bool = [left, right].iter().any(|side| matches!(side.kind, ExprKind::Int(2..=10, _)))
        || !tree.words(tree.whole()).any(|word| matches!(word, "|" | "<<" | ">>" | "~" | "^="));
    // `^` binds so loosely that its sides are whole sums.
    let is_primary = |it: &&Expression| precedence_of(&it.node) == precedence::PRIMARY;
    let base: &Expression = tree.within(left.span).filter(|it| it.span.end == left.span.end).find(is_primary)?;
    let power: &Expression = tree.within(right.span).filter(|it| it.span.start == right.span.start).find(is_primary)?;
    let product = numeral(tree, &power.node)
        .filter(|times| (2..=3).contains(times))
        .map(|times| vec![tree.code(base.span); times as usize].join(" * "));
    let fix = product.map(|product| Edit::Expression(base.span.to(power.span), product));
    Some(
        Sign::new(it.span, text)
            .fixed_by(fix)
            .likely_if(is_likely)
            .certain_if(is_likely && numeral(tree, &power.node) == Some(2)),
    )
}
