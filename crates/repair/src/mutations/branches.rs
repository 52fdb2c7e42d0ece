//! Decisions that are made too early, or that lack a case.

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, StmtKind};

use super::EditSpace;
use super::statements::returns;
use crate::edit::{Edit, Insert};
use c::tree::{Tree, negated};

/// A loop that gives its answer on every pass. One answer should end the search, and the other wait for the loop.
pub fn early_answers(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (index, choice) in tree.statements.iter().enumerate() {
        let (Some(condition), Some(then), Some(otherwise)) =
            (choice.condition(), tree.body(index), tree.otherwise(index))
        else {
            continue;
        };
        let between = Span { start: tree.statements[then].span.start, end: tree.statements[otherwise].span.start };
        let arms = [
            (then, otherwise, Edit::Remove(otherwise)),
            (otherwise, then, reversed(tree, condition).and(Edit::Statements(between, String::new()))),
        ];
        for (kept, postponed, removal) in arms {
            let is_answer =
                |inner: &usize| !matches!(tree.statements[*inner].node.kind, StmtKind::Break | StmtKind::Continue);
            let answer: String = tree
                .contents(postponed)
                .into_iter()
                .filter(is_answer)
                .map(|inner| tree.code(tree.statements[inner].span))
                .collect();
            let (Some(&last), exit) = (tree.contents(kept).last(), returns(tree, choice.function).swap_remove(0))
            else {
                continue;
            };
            let ending = match tree.statements[last].node.kind {
                StmtKind::Return(_) => Edit::default(),
                StmtKind::Break => Edit::Statements(tree.statements[last].span, exit),
                _ => tree.after(last).insert(&exit),
            };
            for around in std::iter::successors(choice.in_loop, |&inner| tree.statements[inner].in_loop) {
                out.push(ending.clone().and(removal.clone()).and(tree.after(around).insert(&answer)));
            }
        }
    }
}

fn reversed(tree: &Tree, condition: &Expr) -> Edit {
    match &condition.kind {
        ExprKind::Binary { op: BinaryOp::Compare(op), operator, .. } => {
            Edit::Operator(*operator, BinaryOp::Compare(negated(*op)).symbol())
        }
        _ => Edit::Expression(condition.span, format!("!{}", tree.operand(condition, c::tree::precedence::UNARY))),
    }
}

/// One more `case`: it shares the statements of another, or has a copy of them with a constant changed.
pub fn missing_cases(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let constants: Vec<_> = space.ingredients.constants().collect();
    for (index, label) in tree.statements.iter().enumerate() {
        let StmtKind::Case { low, .. } = &label.node.kind else { continue };
        let is_alike = |value: &&&str| value.starts_with('\'') == tree.source(low.span).starts_with('\'');
        let held = tree.following(index).iter().take_while(|&&later| !tree.statements[later].is_label());
        let Some(body) = held.map(|&later| tree.statements[later].span).reduce(Span::to) else { continue };
        let own: Vec<_> = tree.within(body).filter(|constant| tree.is_constant(&constant.node)).take(2).collect();
        for value in constants.iter().filter(is_alike) {
            out.push(Edit::Statements(label.span.before(), format!("case {value}:")));
            for (old, new) in own.iter().flat_map(|old| constants.iter().map(move |new| (old.span, new))) {
                let [head, tail] =
                    [Span { end: old.start, ..body }, Span { start: old.end, ..body }].map(|part| tree.code(part));
                out.push(Edit::Statements(body.after(), format!("case {value}: {head} {new} {tail}")));
            }
        }
    }
}
