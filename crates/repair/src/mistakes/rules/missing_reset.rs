//! A total that belongs to one round of an outer loop is set only once, before that loop.
//!
//! ```diff
//!  int sum = 0;
//!  for (int i = 1; i <= n; i++) {
//! +    sum = 0;
//!      for (int j = 1; j <= i; j++) sum += j;
//!      printf("%d\n", sum);
//!  }
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-reset", "A total is not started again", Find::Statement(find)).apart();

/// `index` is the inner loop.
fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let outer: &Statement = &tree.statements[own.in_loop.filter(|_| own.is_loop())?];
    let (fixes, stores): (Vec<Edit>, Vec<&Expression>) = (tree.within(own.span).filter(|it| it.usage == Usage::Target))
        .filter_map(|it| {
            let variable: usize = it.variable.filter(|&it| tree.variables[it].declared.span.end < outer.span.start)?;
            only_if(attempt.stores(variable, outer.span).all(|store| {
                own.span.contains(store.span)
                    && own.children.iter().all(|&it| {
                        tree.statements[it].seat != Seat::ForFirst || !tree.statements[it].span.contains(store.span)
                    })
            }))?;
            let start: &Expr =
                attempt.assigned(variable).flatten().filter(|value| value.span.end < outer.span.start).last()?;
            let reset: String = format!("{} = {};", tree.variables[variable].name, tree.code(start.span));
            tree.is_constant(start).then(|| (tree.before(index).insert(&reset), it))
        })
        .unzip();
    let first: &Expression = stores.first().filter(|first| stores.iter().all(|it| it.variable == first.variable))?;
    let text: String = format!(
        "{} is set only before the outer loop. Each later round starts with what the round before has left in it.",
        attempt.code(first.span)
    );
    Some(
        Sign::new(tree.header(index)?, text)
            .also(first.span)
            .fixed_by(fixes.into_iter().take(1))
            .without_reach()
            .plausible(),
    )
}
