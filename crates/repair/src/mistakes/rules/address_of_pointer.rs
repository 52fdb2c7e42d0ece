//! A function that takes a pointer is given the address of that pointer.
//!
//! ```diff
//!  int first(int *list) { return list[0]; }
//!
//!  int *list = &n;
//! -printf("%d\n", first(&list));
//! +printf("%d\n", first(list));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("address-of-pointer", "The address of a pointer is passed", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (callee, parameter)) = (attempt.tree, attempt.parameter_for(it)?);
    let ExprKind::Unary(UnaryOp::Address, pointer) = &it.node.kind else { return None };
    only_if(
        matches!(parameter.ty, Type::Pointer(_))
            && parameter.ty.element() != Some(&Type::Void)
            && *tree.type_of(pointer)? == parameter.ty,
    )?;
    let text: String = format!(
        "{} is a pointer already, of the type that `{}` takes. {} is where that pointer is kept, not what it points at.",
        attempt.code(pointer.span),
        callee.name,
        attempt.code(it.span)
    );
    let sign: Sign = Sign::new(it.span, text).fixed_by([Edit::Expression(it.span, tree.code(pointer.span))]);
    Some(sign.reaching([it.span, parameter.declared.span]).certain())
}
