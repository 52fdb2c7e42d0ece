//! A case of a `switch` has no `break`, and goes on into the next one.
//!
//! ```diff
//!  switch (n) {
//!  case 1:
//!      puts("one");
//! +    break;
//!  default:
//!      puts("more");
//!  }
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-break", "One case runs into the next", Find::Statement(find));

/// `index` is the last statement of a case.
fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let label: &Statement = &tree.statements[tree.next(index).filter(|_| !own.is_label() && !leaves(tree, index))?];
    only_if(matches!(label.node.kind, StmtKind::Case { .. } | StmtKind::Default))?;
    let next: usize = *tree.following(index).iter().find(|&&it| !tree.statements[it].is_label())?;
    only_if(!matches!(tree.statements[next].node.kind, StmtKind::Break))?;
    let text: String = format!(
        "a `switch` does not stop at the end of a case. After this statement it goes straight on into {}.",
        attempt.code(label.span)
    );
    // Cases that add up may be meant to run on, but not one whose work the next undoes.
    let set_in = |statements: Span| {
        tree.within(statements)
            .filter_map(|it| plain_assignment(&it.node))
            .filter(|it| !tree.code(it.1.span).contains(&tree.code(it.0.span)))
            .map(|it| it.0)
    };
    let rest: Span = tree.statements[next].span.to(tree.statements[*tree.following(index).last()?].span);
    let first: &Statement = tree.statements[own.parent?]
        .children
        .iter()
        .map(|&it| &tree.statements[it])
        .rfind(|it| it.is_label() && it.span.start < own.span.start)?;
    let has_no_break: bool = tree.statements[own.parent?].children.iter().all(|&it| !leaves(tree, it));
    let is_undone: bool = has_no_break
        && set_in(first.span.to(own.span)).any(|target| set_in(rest).any(|other| attempt.is_same(target, other)));
    let sign: Sign = Sign::new(tree.token_before(own.span.end), text).fixed_by([tree.after(index).insert("break;")]);
    let sign: Sign = sign.reaching([own.span.to(label.span)]).bringing(&["break"]);
    Some(if own.is_simple() && attempt.was_run(own.span) { sign } else { sign.plausible() }.certain_if(is_undone))
}
