//! A newline is written with the wrong slash.
//!
//! ```diff
//! -printf("%d/n", n);
//! +printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("slash-n", "`/n` is no newline", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let print: Print =
        attempt.print(it).filter(|print| print.format.text().contains("/n") && !attempt.is_ever_expected("/n"))?;
    let text: &str =
        "`/n` is two ordinary characters, and is printed as it stands. An escape starts with the other slash.";
    Some(Sign::new(it.span, text).fixed_by([print.reformat(&print.format.text().replace("/n", "\n"))]).certain())
}
