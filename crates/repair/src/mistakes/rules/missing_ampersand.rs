//! `scanf` is given the value of a variable, where it needs the variable's address.
//!
//! ```diff
//!  // input = '[1-9]\n'
//!  int n = 0;
//! -scanf("%d", n);
//! +scanf("%d", &n);
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-ampersand", "`scanf` needs an address", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, holder): (&Tree, &Expression) = (attempt.tree, attempt.holders(it).next()?);
    only_if(matches!(call(&holder.node)?.0, "scanf" | "fscanf" | "sscanf") && tree.type_of(&it.node).is_some())?;
    only_if(it.sort.is_number() && it.usage == Usage::Value)?;
    let text: String = format!(
        "`scanf` must be told where to put what it reads. {} is only the value that is there now, not its address.",
        attempt.code(it.span)
    );
    let sign: Sign = Sign::new(it.span, text).fixed_by([Edit::Prefix(it.span, "&")]).reaching([holder.span]);
    Some(sign.bringing(&["&"]).certain().cause_of_fault_if(attempt.fault_at(it.span).is_some()))
}
