//! A condition is written as a string, which is always true.
//!
//! ```diff
//! -if ("n > 4") puts("big");
//! +if (n > 4) puts("big");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("quoted-condition", "A condition is in quotes", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let inside: String = format::literal(&it.node).filter(|_| attempt.tested_by(it).is_some())?;
    let text: String = format!(
        "{} is only text, and C does not work it out. As a condition it is always true.",
        attempt.code(it.span)
    );
    Some(Sign::new(it.span, text).fixed_by([Edit::Expression(it.span, inside)]).certain())
}
