//! Which expressions lower to more than a term, and whose values are used.

use c::library::Library;
use c::typed::{Expr, ExprKind, Function, Place, StmtKind};
use c::types::Type;
use c::walk::{operands, substatements};

/// Is also told whether the expression's value is used.
type Visitor<'v> = dyn FnMut(&Expr, bool) + 'v;

pub fn each_expression(function: &Function, visit: &mut Visitor) {
    for statement in function.body.iter().flat_map(substatements) {
        let dropped: Option<&Expr> = match &statement.kind {
            StmtKind::Expr(expr) => Some(expr),
            StmtKind::Loop(repeated) => repeated.step.as_ref(),
            _ => None,
        };
        let is_used = |expr: &Expr| dropped.is_none_or(|dropped| !std::ptr::eq(dropped, expr));
        statement.for_each_expression(&mut |expr| in_expression(expr, is_used(expr), visit));
    }
}

fn in_expression(expr: &Expr, is_used: bool, visit: &mut Visitor) {
    visit(expr, is_used);
    match &expr.kind {
        ExprKind::Comma(first, second) => {
            in_expression(first, false, visit);
            in_expression(second, is_used, visit);
        }
        ExprKind::Convert(inner) => in_expression(inner, expr.ty != Type::Void, visit),
        _ => operands(expr).into_iter().for_each(|operand| in_expression(operand, true, visit)),
    }
}

/// Whether lowering it adds only checks, and no assignment, output or jump.
pub fn is_pure(expr: &Expr) -> bool {
    use Library::{Abs, Is, Math, Strlen, Tolower, Toupper};
    let acts = match &expr.kind {
        ExprKind::Assign(..) | ExprKind::Update { .. } | ExprKind::Call(..) => true,
        ExprKind::Library(function, _) => !matches!(function, Math(_) | Is(_) | Abs | Strlen | Tolower | Toupper),
        _ => matches!(expr.ty, Type::Struct(_)),
    };
    !acts && operands(expr).into_iter().all(is_pure)
}

pub fn is_pure_place(place: &Place) -> bool {
    let mut are_pure: bool = true;
    place.for_each_operand(&mut |operand| are_pure &= is_pure(operand));
    are_pure
}
