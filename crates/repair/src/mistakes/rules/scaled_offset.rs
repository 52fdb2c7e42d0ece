//! An offset from a pointer is multiplied by the size of an element, which C does already.
//!
//! ```diff
//!  int values[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
//! -printf("%d\n", *(values + (n - 1) * sizeof(int)));
//! +printf("%d\n", *(values + (n - 1)));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("scaled-offset", "A pointer moves too far", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (pointer, offset)) = (attempt.tree, arithmetic(&it.node, ArithmeticOp::Add)?);
    let (left, right) = arithmetic(offset, ArithmeticOp::Multiply)?;
    let is_size = |side: &Expr| matches!(bare(side).kind, ExprKind::SizeOfExpr(_) | ExprKind::SizeOfType(_));
    let (count, _) = [(left, right), (right, left)].into_iter().find(|sides| is_size(sides.1))?;
    only_if(exec::size_of(&tree.program, tree.value_type(pointer)?.element()?)? > 1)?;
    let text: String = format!(
        "what is added to {} counts whole elements, not bytes. With the size multiplied in as well, the address lies far too far on.",
        attempt.code(pointer.span)
    );
    Some(Sign::new(offset.span, text).fixed_by([Edit::Expression(offset.span, tree.code(count.span))]).certain())
}
