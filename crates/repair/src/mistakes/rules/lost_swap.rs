//! Two variables are swapped without a third to keep one of the values.
//!
//! ```diff
//!  int m = 5;
//! +int kept = n;
//!  n = m;
//! -m = n;
//! +m = kept;
//!  printf("%d %d\n", n, m);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("lost-swap", "A swap loses a value", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (target, value)) = (attempt.tree, plain_assignment(&it.node).filter(|_| it.usage == Usage::Effect)?);
    let next: &Statement = &tree.statements[tree.next(it.statement)?];
    let StmtKind::Expr(second) = &next.node.kind else { return None };
    let (_, back) =
        plain_assignment(second).filter(|back| attempt.is_same(back.0, value) && attempt.is_same(back.1, target))?;
    let text: String = format!(
        "{} overwrites {}, so {} only copies the same value back. The old value is gone by then.",
        attempt.code(it.span),
        attempt.code(target.span),
        attempt.code(second.span)
    );
    let ty: Option<String> =
        tree.value_type(target).and_then(|ty| type_name(tree, ty)).filter(|_| !tree.has_word("kept"));
    let kept = ty.map(|ty| tree.before(it.statement).insert(&format!("{ty} kept = {};", tree.code(target.span))));
    let fix = kept.map(|kept| kept.and(Edit::Leaf(back.span, "kept".into())));
    Some(Sign::new(it.span, text).fixed_by(fix).reaching([it.span.to(next.span)]))
}
