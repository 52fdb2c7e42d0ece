//! One side of `||` or `&&` is a constant that is compared with nothing.
//!
//! ```diff
//! -if (n == 1 || 2) puts("small");
//! +if (n == 1 || n == 2) puts("small");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("bare-alternative", "A value stands where a test should", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Binary { op: BinaryOp::Or | BinaryOp::And, left, right, .. }) = (attempt.tree, &it.node.kind)
    else {
        return None;
    };
    let (op, tested, _) = tree.within(left.span).filter_map(|test| comparison(&test.node)).last()?;
    let letter: Option<String> = format::literal(right).filter(|text| text.len() == 1);
    let is_constant: bool = tree.is_constant(right)
        && tree.value_type(right).is_some_and(|ty| Sort::of(ty).is_number())
        || letter.is_some();
    only_if(is_constant || named(tree, right).is_some())?;
    let text: String = format!(
        "each side of `||` or `&&` is a test of its own. Here {} is compared with nothing, and by itself any value but 0 is always true.",
        attempt.code(right.span)
    );
    let value: String = letter.map_or(tree.code(right.span), |letter| format::character(letter.as_bytes()[0]));
    let fix =
        Edit::Expression(right.span, format!("{} {} {value}", tree.code(tested.span), BinaryOp::Compare(op).symbol()));
    let sign: Sign = Sign::new(right.span, text).fixed_by([fix]).reaching([it.span]);
    Some(if is_constant { sign.certain() } else { sign.likely_if(false).without_reach() })
}
