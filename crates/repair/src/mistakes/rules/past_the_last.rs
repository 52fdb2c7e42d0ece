//! A loop that counts up to a length with `<=` uses an element that is not there.
//!
//! ```diff
//!  int a[3] = {1, 2, 3};
//! -for (int i = 0; i <= 3; i++) n += a[i];
//! +for (int i = 0; i < 3; i++) n += a[i];
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("past-the-last", "A loop goes one past the end", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, fault): (&Tree, &Fault) = (attempt.tree, attempt.fault()?);
    let own: &Statement = Some(&tree.statements[index]).filter(|own| own.is_loop() && own.span.contains(fault.span))?;
    let Counter { name, start, bound: Some((CompareOp::LessOrEqual, bound)), rises: true, .. } =
        Counter::of(tree, index)?
    else {
        return None;
    };
    only_if(attempt.is_overrun() || matches!(fault.kind, FaultKind::Uninitialised { .. }))?;
    let (last, test): (&Snapshot, &Expr) = (attempt.last_visit(fault.span)?.1, own.condition()?);
    let end: Value = last.evaluate(&bound).filter(|end| last.value(&name) == Some(end))?;
    let is_test = |it: &&Expression| comparison(&it.node).is_some_and(|it| it.2.span == bound.span);
    let ExprKind::Binary { operator, .. } = tree.within(test.span).filter(is_test).last()?.node.kind else {
        return None;
    };
    let shorter = Edit::Operator(operator, "<");
    let earlier = start
        .filter(|start| numeral(tree, start) == Some(1))
        .map(|start| Edit::Leaf(start.span, "0".into()).and(shorter.clone()));
    let text: String = format!(
        "elements are counted from 0. With {}, this loop also makes a round with `{name}` = {end}, and the element that it uses then is past the last one.",
        attempt.code(test.span)
    );
    let is_from_zero: bool = earlier.is_none();
    let sign: Sign = Sign::new(test.span, text).fixed_by(earlier.into_iter().chain([shorter])).without_reach();
    Some(if is_from_zero { sign.plausible() } else { sign.plausible().shown_as(FixStanding::Guess) })
}
