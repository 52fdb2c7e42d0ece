//! Walking typed statements.

use crate::align::walk::{initial_values, subexpressions};
use crate::c::typed::{Expr, Program, Stmt, StmtKind};

pub fn all_statements(program: &Program) -> impl Iterator<Item = &Stmt> {
    program.functions.iter().flat_map(|function| &function.body).flat_map(substatements)
}

/// A statement and all that is inside it, outermost first.
pub fn substatements(statement: &Stmt) -> impl Iterator<Item = &Stmt> {
    let mut pending = vec![statement];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(children(next).into_iter().rev());
        Some(next)
    })
}

pub fn children(statement: &Stmt) -> Vec<&Stmt> {
    match &statement.kind {
        StmtKind::Block(statements) => statements.iter().collect(),
        StmtKind::If { then, otherwise, .. } => [&**then].into_iter().chain(otherwise.as_deref()).collect(),
        StmtKind::Loop(repeated) => vec![&repeated.body],
        StmtKind::Switch(switch) => vec![&switch.body],
        _ => Vec::new(),
    }
}

/// Every expression of a statement, but not those of the statements inside it.
pub fn expressions(statement: &Stmt) -> impl Iterator<Item = &Expr> {
    let roots = match &statement.kind {
        StmtKind::Expr(expr) | StmtKind::Return(Some(expr)) | StmtKind::If { condition: expr, .. } => vec![expr],
        StmtKind::Declare(declaration) => initial_values(declaration),
        StmtKind::Loop(repeated) => repeated.condition.iter().chain(&repeated.step).collect(),
        StmtKind::Switch(switch) => vec![&switch.value],
        _ => Vec::new(),
    };
    roots.into_iter().flat_map(subexpressions)
}
