//! What an assignment requires a program to use. Only code that `main` can come to counts.

use super::Checker;
use crate::Span;
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::syntax::Requirement;
use crate::typed::{Expr, ExprKind, FunctionId, Program};
use crate::walk::{expressions, initial_values, subexpressions, substatements};

fn named_function(expr: &Expr) -> Option<FunctionId> {
    match expr.kind {
        ExprKind::Call(function, _) | ExprKind::Library(Library::AddressOf(function), _) => Some(function),
        _ => None,
    }
}

/// These functions, and all that they call or take the address of, directly or not.
fn with_callees(program: &Program, mut pending: Vec<FunctionId>) -> Vec<bool> {
    let mut found: Vec<bool> = vec![false; program.functions.len()];
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut found[function.0 as usize], true) {
            pending.extend(callees(program, function));
        }
    }
    found
}

fn callees(program: &Program, function: FunctionId) -> Vec<FunctionId> {
    let statements = program.function(function).body.iter().flat_map(substatements);
    statements.flat_map(expressions).filter_map(named_function).collect()
}

impl Checker<'_> {
    pub(super) fn check_required(&self) -> Result<()> {
        let (program, unit) = (&self.program, self.unit);
        if unit.required.is_empty() && !unit.forbids_recursion {
            return Ok(());
        }
        let tables = program.statics.iter().flat_map(initial_values).flat_map(subexpressions);
        let roots = tables.filter_map(named_function).chain(program.function_named("main"));
        let is_called: Vec<bool> = with_callees(program, roots.collect());
        let own = || (0..).map(FunctionId).zip(&program.functions).filter(|it| program.is_own(it.1.span));
        let calls_itself = |id: FunctionId| with_callees(program, callees(program, id))[id.0 as usize];
        let recursive: Option<Span> =
            own().find(|it| is_called[it.0.0 as usize] && calls_itself(it.0)).map(|it| it.1.span);
        if let Some(span) = recursive.filter(|_| unit.forbids_recursion) {
            return Err(Problem::error(span, "this assignment forbids recursion").advise("solve it with a loop"));
        }
        let is_live = |span: &Span| {
            program.is_own(*span) && own().all(|it| is_called[it.0.0 as usize] || !it.1.span.contains(*span))
        };
        let place: Span = own().next().map(|it| it.1.span.before()).unwrap_or_default();
        for Requirement { word, uses } in &*unit.required {
            let advice: &str = match word.as_str() {
                Requirement::RECURSION if recursive.is_none() => {
                    return Err(Problem::error(place, "this assignment requires recursion")
                        .advise("solve it with a function that calls itself"));
                }
                Requirement::RECURSION => continue,
                _ if uses.iter().any(is_live) => continue,
                _ if uses.iter().any(|span| program.is_own(*span)) => "it is only in a function that is never called",
                _ => "use it in your solution",
            };
            return Err(Problem::error(place, format!("this assignment requires `{word}`")).advise(advice));
        }
        Ok(())
    }
}
