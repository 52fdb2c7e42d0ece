//! The search for a largest or smallest value starts from a constant that none of the values gets past.
//!
//! ```diff
//! -int most = 0;
//! +int most = INT_MIN;
//!  for (int x = -9; x <= -n; x++) {
//!      if (x > most) most = x;
//!  }
//!  printf("%d\n", most);
//! ```

use super::*;

pub static RULE: Rule =
    Rule::new("made-up-extreme", "A largest or smallest value starts wrongly", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (target, value)) = (attempt.tree, plain_assignment(&it.node)?);
    let variable: usize = named(tree, target)?;
    let test: &Expr =
        attempt.around(it.statement).find_map(|(_, outer)| outer.condition().filter(|_| !outer.is_loop()))?;
    let (op, left, right) = comparison(test).filter(|it| !matches!(it.0, CompareOp::Equal | CompareOp::NotEqual))?;
    let sides = [(op, left, right), (mirrored(op), right, left)];
    let (op, kept, _) = sides.into_iter().find(|it| attempt.is_same(it.1, target) && attempt.is_same(it.2, value))?;
    let start: &Expr =
        attempt.assigned(variable).flatten().take_while(|start| start.span.end < test.span.start).last()?;
    let seen: Vec<Value> = attempt.values(kept).collect();
    only_if(
        tree.is_constant(start)
            && attempt.trace.is_whole
            && !seen.is_empty()
            && attempt.visits(it.span).next().is_none(),
    )?;
    let text: String = format!(
        "`{0}` starts as {1}, which is not one of the values that it is compared with. When none of them gets past it, `{0}` keeps that made-up value.",
        tree.variables[variable].name,
        attempt.code(start.span)
    );
    let extreme: &str = if matches!(op, CompareOp::Less | CompareOp::LessOrEqual) { "INT_MIN" } else { "INT_MAX" };
    let fix = (tree.variables[variable].ty == Type::INT && tree.text.contains("limits.h"))
        .then(|| Edit::Leaf(start.span, extreme.into()));
    Some(Sign::new(start.span, text).fixed_by(fix).likely_if(attempt.values(value).all(|value| !seen.contains(&value))))
}
