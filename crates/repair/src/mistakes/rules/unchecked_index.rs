//! The test of a loop looks at an element before it has asked whether the index is still inside the array.
//!
//! ```diff
//!  int k = 0, a[3] = {2, 4, 6};
//! -while (a[k] < n) k++;
//! +while (k < 3 && a[k] < n) k++;
//!  printf("%d\n", k);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("unchecked-index", "A loop runs off its array", Find::Expression(find));

/// A string has its own end, and is left out.
fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Index(array, index)) = (attempt.tree, &it.node.kind) else { return None };
    let own = Some(&tree.statements[it.statement]).filter(|own| own.is_loop() && tree.sort_of(array) == Sort::Array)?;
    let test: Span = own.condition().filter(|test| test.span.contains(it.span))?.span;
    let counter: usize = tree.within(index.span).find_map(|part| part.variable)?;
    only_if(matches!(attempt.fault_at(it.span)?, FaultKind::IndexOutOfRange { .. } | FaultKind::OutsideObject { .. }))?;
    only_if(!attempt.uses(counter).any(|used| Span { end: it.span.start, ..test }.contains(used.span)))?;
    let text: String = format!(
        "this test looks at {} before it has asked whether {} is still inside the array.",
        attempt.code(it.span),
        attempt.code(index.span)
    );
    let places = attempt
        .uses(counter)
        .map(|used| tree.statements[used.statement].span)
        .chain([tree.variables[counter].declared.span]);
    Some(Sign::new(it.span, text).reaching(places).bringing(&["&&"]).cause_of_fault())
}
