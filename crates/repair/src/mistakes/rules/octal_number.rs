//! A number that is written with a 0 in front is read in base eight.
//!
//! ```diff
//! -if (n + 5 == 011) puts("eleven");
//! +if (n + 5 == 11) puts("eleven");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("octal-number", "A leading zero changes a number", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (written, &ExprKind::Int(value @ 8.., _)) = (attempt.tree.source(it.span), &it.node.kind) else { return None };
    only_if(written.starts_with('0') && written.bytes().all(|digit| digit.is_ascii_digit()))?;
    let text: String = format!("a number that starts with 0 is read in base eight, so `{written}` is {value}.");
    Some(Sign::new(it.span, text).fixed_by([Edit::Leaf(it.span, written.trim_start_matches('0').into())]))
}
