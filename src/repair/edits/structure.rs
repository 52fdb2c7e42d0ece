//! Braces, keywords and semicolons: which statements belong to which.

use super::Scene;
use super::vocabulary::{Counter, shifted};
use crate::base::Span;
use crate::c::syntax::StmtKind;
use crate::c::typed::CompareOp;
use crate::repair::draft::{Draft, Seat, precedence};
use crate::repair::patch::Patch;

fn is_if(draft: &Draft, index: usize) -> bool {
    matches!(draft.statements[index].node.kind, StmtKind::If { .. })
}

pub fn stray_semicolons(scene: &Scene, out: &mut Vec<Patch>) {
    let bodies = scene.draft.statements.iter().filter(|body| matches!(body.seat, Seat::Body | Seat::Else));
    out.extend(bodies.filter(|body| matches!(body.node.kind, StmtKind::Empty)).map(|body| Patch::delete(body.span)));
}

/// `if` against `while`, and an `else` too few or too many.
pub fn keywords(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let mut chains: Vec<Patch> = Vec::new();
    let mut chain_end = None;
    for (index, statement) in draft.statements.iter().enumerate() {
        let keyword = draft.tokens[draft.token_at(statement.span.start)].1;
        match (&statement.node.kind, draft.otherwise(index)) {
            (StmtKind::While { .. }, _) => out.push(Patch::replace(keyword, "if")),
            (StmtKind::If { .. }, Some(otherwise)) => {
                out.push(Patch::delete(draft.token_before(draft.statements[otherwise].span.start)));
                if is_if(draft, otherwise) && draft.otherwise(otherwise).is_none() {
                    out.extend(draft.header(otherwise).map(Patch::delete));
                }
            }
            (StmtKind::If { .. }, None) => out.push(Patch::replace(keyword, "while")),
            _ => {}
        }
        let Some(next) = draft.next(index).filter(|_| is_if(draft, index)) else { continue };
        let joined = Patch::insert(draft.statements[next].span.start, "else");
        out.push(joined.clone());
        if is_if(draft, next) {
            let last = draft.header(next).filter(|_| draft.otherwise(next).is_none());
            out.extend(last.map(|header| Patch::replace(header, "else")));
            let earlier = chains.last().filter(|_| chain_end == Some(index)).cloned().unwrap_or_default();
            out.extend(last.map(|header| earlier.clone().and(Patch::replace(header, "else"))));
            chains.push(earlier.and(joined));
            chain_end = Some(next);
        }
    }
    out.extend(chains);
}

/// A body that should hold more of what follows it, or less.
pub fn braces(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, body) in
        draft.statements.iter().enumerate().filter(|(_, body)| matches!(body.seat, Seat::Body | Seat::Else))
    {
        let closing = draft.token_before(body.span.end);
        let mut owners = std::iter::successors(body.parent, |&inner| draft.statements[inner].parent);
        let owner = owners.find(|&owner| draft.statements[owner].seat == Seat::InBlock);
        let Some(owner) = owner.filter(|&owner| draft.statements[owner].span.end == body.span.end) else { continue };
        for &taken in draft.following(owner).iter().take(4) {
            let opened = if body.is_block() { Patch::delete(closing) } else { Patch::insert(body.span.start, "{") };
            out.push(opened.and(Patch::insert(draft.statements[taken].span.end, "}")));
        }
        if body.is_block() {
            for &freed in draft.contents(index).iter().skip(1).rev().take(3) {
                out.push(Patch::insert(draft.statements[freed].span.start, "}").and(Patch::delete(closing)));
            }
        }
    }
    for index in (0..draft.statements.len()).filter(|&index| is_if(draft, index)) {
        // An `else` that C gives to the inner `if`, and the student meant for the outer.
        let inner = draft.body(index).filter(|&inner| is_if(draft, inner) && draft.otherwise(inner).is_some());
        let held = inner
            .and_then(|inner| Some(draft.statements[inner].span.start..draft.statements[draft.body(inner)?].span.end));
        out.extend(held.map(|held| Patch::wrap(Span { start: held.start, end: held.end }, "{", "}")));
        let rest = draft.following(index);
        for &last in rest.iter().skip(1).take(4) {
            out.push(Patch::wrap(draft.statements[rest[0]].span.to(draft.statements[last].span), "else {", "}"));
        }
    }
}

/// An `if` or a loop around statements that should simply run.
pub fn unwrap(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, statement) in draft.statements.iter().enumerate() {
        for kept in [draft.body(index), draft.otherwise(index)].into_iter().flatten() {
            let inner = draft.contents(kept);
            let is_loose =
                statement.seat == Seat::InBlock && inner.iter().all(|&inner| !draft.statements[inner].is_declaration());
            let span = match (inner.first(), inner.last()) {
                (Some(&first), Some(&last)) if is_loose => draft.statements[first].span.to(draft.statements[last].span),
                _ => draft.statements[kept].span,
            };
            let head = Patch::delete(Span { start: statement.span.start, end: span.start });
            out.push(head.and(Patch::delete(Span { start: span.end, end: statement.span.end })));
        }
    }
}

/// A `for` that runs over the right numbers the wrong way, or over the range next to the right one.
pub fn reverse_loops(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, statement) in draft.statements.iter().enumerate() {
        let (StmtKind::For { condition: Some(condition), .. }, Some(counter)) =
            (&statement.node.kind, Counter::of(draft, index))
        else {
            continue;
        };
        let (Some(start), Some((op, bound))) = (&counter.start, &counter.bound) else { continue };
        let is_inclusive = matches!(op, CompareOp::LessOrEqual | CompareOp::GreaterOrEqual);
        let (name, by) = (&counter.name, if counter.rises { 1 } else { -1 });
        let last = shifted(draft, bound, if is_inclusive { 0 } else { -by });
        let (back, step) = if counter.rises { (">", "--") } else { ("<", "++") };
        let test = format!("{name} {back}= {}", draft.operand(start, precedence::SUM));
        out.push(
            Patch::replace(start.span, last)
                .and(Patch::replace(condition.span, test))
                .and(Patch::replace(counter.step, format!("{name}{step}"))),
        );
        let (symbol, moved) = match (counter.rises, is_inclusive) {
            (true, true) => ("<", -1),
            (true, false) => ("<=", 1),
            (false, true) => (">", 1),
            (false, false) => (">=", -1),
        };
        let test = format!("{name} {symbol} {}", draft.operand(bound, precedence::SUM));
        out.push(Patch::replace(start.span, shifted(draft, start, moved)).and(Patch::replace(condition.span, test)));
    }
}
