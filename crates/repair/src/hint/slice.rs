//! The code that a wrong value depends on, where no run shows which part of it is the cause.

use c::Span;
use c::syntax::StmtKind;
use c::tree::{Seat, Statement, Tree, Usage, reads_input};

use crate::ingredients::push_new;

/// Up to `most` statements and tests that decide what happens at the `seed`, the nearest first. Only code that `was_run`
/// counts, and reading is taken to be right.
pub fn sources(tree: &Tree, seed: Span, most: usize, was_run: &dyn Fn(Span) -> bool) -> Vec<Span> {
    let (mut found, mut done): (Vec<Span>, usize) = (vec![seed], 0);
    while let Some(&span) = found.get(done).filter(|_| found.len() <= most) {
        done += 1;
        for source in direct_sources(tree, span).into_iter().filter(|&it| was_run(it)) {
            push_new(&mut found, source);
        }
    }
    found.into_iter().skip(1).take(most).collect()
}

/// The test that it is under, the statements that work out its variables, and the results of the functions that it calls.
fn direct_sources(tree: &Tree, span: Span) -> Vec<Span> {
    let is_read =
        |variable: usize| tree.within(span).any(|it| it.variable == Some(variable) && it.usage != Usage::Index);
    let stores = tree
        .expressions
        .iter()
        .filter(|it| it.usage == Usage::Target && tree.variable_of(&it.node).is_some_and(is_read));
    let is_worked_out = |own: &&Statement| {
        own.is_simple() && own.seat != Seat::ForFirst && !tree.calls(own.span).any(|call| reads_input(call.1))
    };
    let stores = stores.rev().map(|it| &tree.statements[it.statement]).filter(is_worked_out);
    let called: Vec<usize> = tree.calls(span).filter_map(|call| tree.function_named(call.1)).collect();
    let returns = tree
        .statements
        .iter()
        .filter(|it| called.contains(&it.function) && matches!(it.node.kind, StmtKind::Return(_)));
    let own: Option<&Statement> = tree.statements.iter().rfind(|it| it.span.contains(span));
    let around = std::iter::successors(own.and_then(|it| it.parent), |&it| tree.statements[it].parent);
    let test: Option<Span> = around.filter_map(|it| tree.statements[it].condition()).map(|it| it.span).next();
    test.into_iter().chain(stores.chain(returns).map(|it| it.span)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_followed_through_tests_and_calls_and_not_into_other_work() {
        let text = "int twice(int x) { return x + 2; }
            int main(void) { int a = 0, b = 0, other = 0;
                other++;
                b = twice(a);
                if (b > 1) a += 3;
                return a; }";
        let tree = Tree::parse(text, None.into()).unwrap();
        let found = sources(&tree, tree.statements.last().unwrap().span, 8, &|_| true);
        let found: Vec<&str> = found.into_iter().map(|span| tree.source(span)).collect();
        assert_eq!(found, ["a += 3;", "b > 1", "b = twice(a);", "return x + 2;"]);
    }
}
