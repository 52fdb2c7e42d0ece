//! Decisions that are made too early, or that lack a case.

use super::Scene;
use super::statements::returns;
use crate::base::Span;
use crate::c::syntax::{BinaryOp, Expr, ExprKind, StmtKind};
use crate::repair::draft::{Draft, negated};
use crate::repair::patch::Patch;

/// A loop that gives its answer on every pass. One answer should end the search, and the other wait for the loop.
pub fn early_answers(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, choice) in draft.statements.iter().enumerate() {
        let (Some(condition), Some(then), Some(otherwise)) =
            (choice.condition(), draft.body(index), draft.otherwise(index))
        else {
            continue;
        };
        let between = Span { start: draft.statements[then].span.start, end: draft.statements[otherwise].span.start };
        let arms = [
            (then, otherwise, draft.remove(otherwise)),
            (otherwise, then, reversed(draft, condition).and(Patch::delete(between))),
        ];
        for (kept, postponed, removal) in arms {
            let is_answer =
                |inner: &usize| !matches!(draft.statements[*inner].node.kind, StmtKind::Break | StmtKind::Continue);
            let answer: String = draft
                .contents(postponed)
                .into_iter()
                .filter(is_answer)
                .map(|inner| draft.code(draft.statements[inner].span))
                .collect();
            let (Some(&last), exit) = (draft.contents(kept).last(), returns(draft, choice.function).swap_remove(0))
            else {
                continue;
            };
            let ending = match draft.statements[last].node.kind {
                StmtKind::Return(_) => Patch::default(),
                StmtKind::Break => Patch::replace(draft.statements[last].span, exit),
                _ => draft.after(last).insert(&exit),
            };
            for around in std::iter::successors(choice.in_loop, |&inner| draft.statements[inner].in_loop) {
                out.push(ending.clone().and(removal.clone()).and(draft.after(around).insert(&answer)));
            }
        }
    }
}

fn reversed(draft: &Draft, condition: &Expr) -> Patch {
    match &condition.kind {
        ExprKind::Binary { op: BinaryOp::Compare(op), operator, .. } => {
            Patch::replace(*operator, BinaryOp::Compare(negated(*op)).symbol())
        }
        _ => Patch::replace(
            condition.span,
            format!("!{}", draft.operand(condition, crate::repair::draft::precedence::UNARY)),
        ),
    }
}

/// One more `case`: it shares the statements of another, or has a copy of them with a constant changed.
pub fn missing_cases(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let constants: Vec<_> = scene.donor.constants().collect();
    for (index, label) in draft.statements.iter().enumerate() {
        let StmtKind::Case { low, .. } = &label.node.kind else { continue };
        let is_alike = |value: &&&str| value.starts_with('\'') == draft.source(low.span).starts_with('\'');
        let held = draft.following(index).iter().take_while(|&&later| !draft.statements[later].is_label());
        let Some(body) = held.map(|&later| draft.statements[later].span).reduce(Span::to) else { continue };
        let own: Vec<_> = draft.within(body).filter(|constant| draft.is_constant(&constant.node)).take(2).collect();
        for value in constants.iter().filter(is_alike) {
            out.push(Patch::insert(label.span.start, format!("case {value}:")));
            for (old, new) in own.iter().flat_map(|old| constants.iter().map(move |new| (old.span, new))) {
                let [head, tail] =
                    [Span { end: old.start, ..body }, Span { start: old.end, ..body }].map(|part| draft.code(part));
                out.push(Patch::insert(body.end, format!("case {value}: {head} {new} {tail}")));
            }
        }
    }
}
