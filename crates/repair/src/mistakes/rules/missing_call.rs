//! Arguments stand in parentheses with no function's name in front.
//!
//! ```diff
//!  int sum(int k, int so_far) {
//!      if (k == 0) return so_far;
//! -    return (k - 1, so_far + k + 1);
//! +    return sum(k - 1, so_far + k + 1);
//!  }
//!
//!  printf("%d\n", sum(n, 0));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-call", "A call has no name", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let count: usize = listed(&it.node).filter(|_| it.usage != Usage::Effect && is_pure(&it.node))?;
    let names: Vec<&str> =
        tree.functions.iter().filter(|it| it.parameters.len() == count).map(|it| &*it.name).collect();
    only_if(!names.is_empty())?;
    let text: String = format!(
        "with no function's name in front, {} is not a call. C works out each value and keeps only the last.",
        attempt.code(it.span)
    );
    let fixes = names.iter().map(|name| Edit::Expression(it.span, format!("{name} {}", tree.code(it.span))));
    Some(Sign::new(it.span, text).fixed_by(fixes).bringing(&names).reaching([tree.statements[it.statement].span]))
}
