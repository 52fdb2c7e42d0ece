//! In its first round, a loop uses the element before the current one, and there is none.
//!
//! ```diff
//!  int a[9] = {1};
//! -for (int i = 0; i < n; i++) a[i] = 2 * a[i - 1];
//! +for (int i = 1; i < n; i++) a[i] = 2 * a[i - 1];
//!  printf("%d\n", a[n - 1]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("before-the-first", "The first round looks before the start", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, fault): (&Tree, &Fault) = (attempt.tree, attempt.fault()?);
    let ExprKind::Index(_, index) = &it.node.kind else { return None };
    only_if(matches!(
        fault.kind,
        FaultKind::IndexOutOfRange { index: ..0, .. } | FaultKind::OutsideObject { offset: ..0, .. }
    ))?;
    only_if(
        attempt.fault_at(it.span).is_some() && attempt.last_visit(it.span)?.1.evaluate(index) == Some(Value::Int(-1)),
    )?;
    let (repeated, counter) =
        attempt.counters(it.statement).find(|(_, counter)| offset_from(tree, index, &counter.name) == Some(-1))?;
    let start: &Expr = counter.start.as_ref().filter(|start| counter.rises && numeral(tree, start) == Some(0))?;
    let is_first_round = |&it: &usize| {
        let test = tree.statements[it].condition().map(|test| tree.code(test.span));
        tree.statements[it].span.end <= index.span.start
            && tree.otherwise(it).is_none()
            && test == Some(format!("{} == 0", counter.name))
    };
    let special: Option<usize> = tree.contents(tree.body(repeated)?).into_iter().find(is_first_round);
    let ends_round =
        special.and_then(|it| tree.contents(tree.body(it)?).pop()).map(|last| tree.after(last).insert("continue;"));
    let text: String = format!(
        "in the first round `{}` is 0, so {} is the element before the first, and there is none.{}",
        counter.name,
        attempt.code(it.span),
        special.map_or(String::new(), |it| format!(
            " The `if` on line {} does not keep that round from going on to here.",
            tree.line(tree.statements[it].span)
        ))
    );
    let fixes = ends_round.into_iter().chain([Edit::Leaf(start.span, "1".into())]);
    Some(Sign::new(it.span, text).fixed_by(fixes).shown_as(FixStanding::Guess).without_reach().cause_of_fault())
}
