//! A total is set back inside the loop that should build it up.
//!
//! ```diff
//! -int sum;
//! +int sum = 0;
//!  for (int i = 1; i <= n; i++) {
//! -    sum = 0;
//!      sum += i;
//!  }
//!  printf("%d\n", sum);
//! ```

use super::*;

pub static RULE: Rule =
    Rule::new("reset-in-loop", "A total starts again in every round", Find::Statement(find)).apart();

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let repeated: usize = own.in_loop.filter(|&it| tree.body(it) == own.parent)?;
    let mut declared = tree.variables.iter().enumerate().filter(|it| it.1.statement == Some(index));
    let (variable, start): (usize, &Expr) = match (&own.node.kind, declared.next(), declared.next()) {
        (StmtKind::Expr(expr), ..) => {
            plain_assignment(expr).and_then(|(target, value)| Some((named(tree, target)?, value)))?
        }
        (_, Some((variable, _)), None) => (variable, attempt.assigned(variable).next()??),
        _ => return None,
    };
    let later = Span { start: own.span.end, ..tree.statements[repeated].span };
    let is_built_here = |it: &Expression| {
        tree.statements[it.statement].in_loop == Some(repeated)
            && !tree.statements[it.statement].is_loop()
            && attempt.builds_on(it)
    };
    only_if(tree.is_constant(start) && attempt.stores(variable, later).any(is_built_here))?;
    let text: String = format!(
        "this runs in every round, so `{}` forgets what the rounds before have worked out.",
        tree.variables[variable].name
    );
    Some(Sign::new(own.span, text).fixed_by([Edit::Move(index, tree.before(repeated))]).without_reach().plausible())
}
