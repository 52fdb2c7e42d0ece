//! Two comparisons are chained, as they are in mathematics.
//!
//! ```diff
//! -if (2 < n < 5) puts("between");
//! +if (2 < n && n < 5) puts("between");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("chained-comparison", "Comparisons cannot be chained", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (_, first, _) = comparison(&it.node).filter(|(_, left, _)| is_comparison(&it.node) && is_comparison(left))?;
    let text: String = format!(
        "{} does not mean what it does in mathematics. C makes one comparison first, and then compares its result, 0 or 1, with the remaining value.",
        attempt.code(it.span)
    );
    Some(
        Sign::new(it.span, text)
            .fixed_by([Edit::Append(first.span, "&&", attempt.tree.code(comparison(first)?.2.span))])
            .certain(),
    )
}
