//! An element is copied into a variable, and only that variable is then changed.
//!
//! ```diff
//!  int a[2] = {n, 7};
//!  for (int i = 0; i < 2; i++) {
//!      int value = a[i];
//!      if (value > 5) value = 5;
//! +    a[i] = value;
//!  }
//!  printf("%d %d\n", a[0], a[1]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("unstored-copy", "A changed copy is not put back", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let variable: usize =
        tree.variables.iter().position(|it| it.statement == Some(index) && !matches!(it.ty, Type::Pointer(_)))?;
    let original: &Expr =
        attempt.assigned(variable).next()?.filter(|value| followed(value).is_some() && is_pure(value))?;
    let is_store = |it: &&Expression| it.usage == Usage::Target && root(tree, &it.node) == Some(variable);
    let last: &Expression = tree.expressions.iter().rfind(is_store)?;
    let is_read_later: bool =
        attempt.uses(variable).any(|it| it.span.start >= tree.statements[last.statement].span.end);
    only_if(!is_read_later && tree.statements[last.statement].in_loop == own.in_loop)?;
    let name: &str = &tree.variables[variable].name;
    let text: String =
        format!("`{name}` is only a copy of {0}. Changing it leaves {0} as it was.", attempt.code(original.span));
    let fix: Edit =
        tree.after(*tree.following(index).last()?).insert(&format!("{} = {name};", tree.code(original.span)));
    let rest = Span { start: own.span.end, ..tree.statements[own.parent?].span };
    Some(Sign::new(last.span, text).also(own.span).fixed_by([fix]).reaching([rest]).bringing(&[name, "["]).plausible())
}
