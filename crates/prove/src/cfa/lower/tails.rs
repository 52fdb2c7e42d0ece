//! Calls after which a function has nothing left to do. One of those to the function itself is just a jump.

use c::typed::{Expr, ExprKind, Function, Stmt, StmtKind};
use c::types::Type;

/// The argument lists of its tail calls, by address.
pub fn tail_calls(function: &Function) -> Vec<*const Expr> {
    let mut found = Vec::new();
    in_block(&function.body, true, function.returns == Type::Void, &mut found);
    found
}

fn in_block(body: &[Stmt], is_last: bool, is_void: bool, found: &mut Vec<*const Expr>) {
    for (place, stmt) in body.iter().enumerate() {
        let is_last = body.get(place + 1).map_or(is_last, |next| matches!(next.kind, StmtKind::Return(None)));
        match &stmt.kind {
            StmtKind::Return(Some(value)) => in_value(value, found),
            StmtKind::Expr(effect) if is_last && is_void => in_value(effect, found),
            StmtKind::Block(inner) => in_block(inner, is_last, is_void, found),
            StmtKind::If { then, otherwise, .. } => {
                for arm in std::iter::once(then).chain(otherwise) {
                    in_block(std::slice::from_ref(arm), is_last, is_void, found);
                }
            }
            _ => {}
        }
    }
}

fn in_value(value: &Expr, found: &mut Vec<*const Expr>) {
    match &value.kind {
        ExprKind::Call(_, args) if !args.is_empty() => found.push(args.as_ptr()),
        ExprKind::Conditional(_, then, otherwise) => [then, otherwise].into_iter().for_each(|arm| in_value(arm, found)),
        _ => {}
    }
}
