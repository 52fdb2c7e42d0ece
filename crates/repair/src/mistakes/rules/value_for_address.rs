//! A function that takes an address is given a number or a character.
//!
//! ```diff
//!  void twice(int *k) { *k *= 2; }
//!
//! -twice(n);
//! +twice(&n);
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("value-for-address", "A value is passed for an address", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (callee, parameter): (&Function, &Variable) = attempt.parameter_for(it)?;
    only_if(matches!(parameter.sort, Sort::Text | Sort::Array) && !attempt.tree.is_constant(&it.node))?;
    only_if(Sort::of(attempt.tree.value_type(&it.node)?).is_number() && it.sort.is_number())?;
    let text: String = format!(
        "{} is one value, but `{}` takes `{}` as the address where its data is.",
        attempt.code(it.span),
        callee.name,
        parameter.name
    );
    let fix: Edit = followed(&it.node)
        .filter(|_| !matches!(it.node.kind, ExprKind::Member { .. }))
        .map_or(Edit::Prefix(it.span, "&"), |whole| Edit::Expression(it.span, attempt.tree.code(whole.span)));
    let sign: Sign =
        Sign::new(it.span, text).fixed_by([fix]).reaching([attempt.holders(it).next()?.span, parameter.declared.span]);
    Some(sign.certain())
}
