//! A loop overwrites an element whose old value the next round still needs.
//!
//! ```diff
//!  int a[4] = {n, 2, 5, 9};
//! +int before = a[0];
//!  for (int i = 1; i < 4; i++) {
//! +    int current = a[i];
//! -    a[i] = a[i] - a[i - 1];
//! +    a[i] = a[i] - before;
//! +    before = current;
//!  }
//!  printf("%d\n", a[3]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("updated-in-place", "An old value is overwritten too soon", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Assign { target, value, .. }) = (attempt.tree, &it.node.kind) else { return None };
    let ExprKind::Index(array, index) = &target.kind else { return None };
    let (repeated, counter) = attempt.counters(it.statement).next()?;
    let here: i64 = offset_from(tree, index, &counter.name)?;
    let there: i64 = if counter.rises { here - 1 } else { here + 1 };
    let is_behind = |read: &&Expression| matches!(&read.node.kind, ExprKind::Index(other, at) if attempt.is_same(other, array) && offset_from(tree, at, &counter.name) == Some(there));
    let (read, own): (&Expression, &Statement) =
        (tree.within(value.span).find(is_behind)?, &tree.statements[it.statement]);
    let text: String = format!(
        "{} has already been overwritten by the round before, so this uses its new value, and not the old one.",
        attempt.code(read.span)
    );
    let ty: String = type_name(tree, tree.value_type(target)?)?;
    let free = |names: [&'static str; 2]| names.into_iter().find(|name| !tree.has_word(name));
    let (before, current): (&str, &str) = (free(["before", "previous"])?, free(["current", "kept"])?);
    let first: String =
        format!("{ty} {before} = {}[{}];", tree.code(array.span), shifted(tree, counter.start.as_ref()?, there));
    let [head, tail] = [Span { end: read.span.start, ..own.span }, Span { start: read.span.end, ..own.span }]
        .map(|part| tree.code(part));
    let round: String =
        format!("{ty} {current} = {}; {head} {before} {tail} {before} = {current};", tree.code(target.span));
    let round: String = if own.seat == Seat::InBlock { round } else { format!("{{ {round} }}") };
    let fix: Edit = tree.before(repeated).insert(&first).and(Edit::Statements(own.span, round));
    Some(Sign::new(it.span, text).fixed_by([fix]).bringing(&[before]).plausible())
}
