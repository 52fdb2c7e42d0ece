//! Braces, keywords and semicolons: which statements belong to which.

use c::Span;
use c::syntax::StmtKind;
use c::tree::{Counter, shifted};
use c::typed::CompareOp;

use super::EditSpace;
use crate::edit::Edit;
use c::tree::{Seat, Tree, precedence};

fn is_if(tree: &Tree, index: usize) -> bool {
    matches!(tree.statements[index].node.kind, StmtKind::If { .. })
}

/// `if` against `while`, and an `else` too few or too many.
pub fn keywords(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let mut chains: Vec<Edit> = Vec::new();
    let mut chain_end = None;
    for (index, statement) in tree.statements.iter().enumerate() {
        match (&statement.node.kind, tree.otherwise(index)) {
            (StmtKind::While { .. }, _) => out.push(Edit::Keyword(index, "if")),
            (StmtKind::If { .. }, Some(otherwise)) => {
                out.push(Edit::Else(otherwise, false));
                if is_if(tree, otherwise) && tree.otherwise(otherwise).is_none() {
                    out.push(Edit::Header(otherwise, String::new()));
                }
            }
            (StmtKind::If { .. }, None) => out.push(Edit::Keyword(index, "while")),
            _ => {}
        }
        let Some(next) = tree.next(index).filter(|_| is_if(tree, index)) else { continue };
        let joined = Edit::Else(next, true);
        out.push(joined.clone());
        if is_if(tree, next) {
            let last = tree.otherwise(next).is_none().then(|| Edit::Header(next, "else".into()));
            out.extend(last.clone());
            let earlier = chains.last().filter(|_| chain_end == Some(index)).cloned().unwrap_or_default();
            out.extend(last.map(|last| earlier.clone().and(last)));
            chains.push(earlier.and(joined));
            chain_end = Some(next);
        }
    }
    out.extend(chains);
}

/// A body that should hold more of what follows it, or less.
pub fn braces(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (index, body) in
        tree.statements.iter().enumerate().filter(|(_, body)| matches!(body.seat, Seat::Body | Seat::Else))
    {
        let mut owners = std::iter::successors(body.parent, |&inner| tree.statements[inner].parent);
        let owner = owners.find(|&owner| tree.statements[owner].seat == Seat::InBlock);
        let Some(owner) = owner.filter(|&owner| tree.statements[owner].span.end == body.span.end) else { continue };
        for &taken in tree.following(owner).iter().take(4) {
            out.push(Edit::Rebrace(index, tree.statements[taken].span.end));
        }
        if body.is_block() {
            for &freed in tree.contents(index).iter().skip(1).rev().take(3) {
                out.push(Edit::Rebrace(index, tree.statements[freed].span.start));
            }
        }
    }
    for index in (0..tree.statements.len()).filter(|&index| is_if(tree, index)) {
        // An `else` that C gives to the inner `if`, and the student meant for the outer.
        let inner = tree.body(index).filter(|&inner| is_if(tree, inner) && tree.otherwise(inner).is_some());
        let held = inner
            .and_then(|inner| Some(tree.statements[inner].span.start..tree.statements[tree.body(inner)?].span.end));
        out.extend(held.map(|held| Edit::Enclose(Span { start: held.start, end: held.end })));
        let rest = tree.following(index);
        for &last in rest.iter().skip(1).take(4) {
            out.push(
                Edit::Else(rest[0], true)
                    .and(Edit::Enclose(tree.statements[rest[0]].span.to(tree.statements[last].span))),
            );
        }
    }
}

/// An `if` or a loop around statements that should simply run.
pub fn unwrap(space: &EditSpace, out: &mut Vec<Edit>) {
    out.extend((0..space.tree.statements.len()).flat_map(|index| Edit::unwrappings(space.tree, index)));
}

/// A `for` that runs over the right numbers the wrong way, or over the range next to the right one.
pub fn reverse_loops(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (index, statement) in tree.statements.iter().enumerate() {
        let (StmtKind::For { condition: Some(condition), .. }, Some(counter)) =
            (&statement.node.kind, Counter::of(tree, index))
        else {
            continue;
        };
        let (Some(start), Some((op, bound))) = (&counter.start, &counter.bound) else { continue };
        let is_inclusive = matches!(op, CompareOp::LessOrEqual | CompareOp::GreaterOrEqual);
        let (name, by) = (&counter.name, if counter.rises { 1 } else { -1 });
        let last = shifted(tree, bound, if is_inclusive { 0 } else { -by });
        let (back, step) = if counter.rises { (">", "--") } else { ("<", "++") };
        let test = format!("{name} {back}= {}", tree.operand(start, precedence::SUM));
        out.push(
            Edit::Expression(start.span, last)
                .and(Edit::Expression(condition.span, test))
                .and(Edit::Expression(counter.step, format!("{name}{step}"))),
        );
        let (symbol, moved) = match (counter.rises, is_inclusive) {
            (true, true) => ("<", -1),
            (true, false) => ("<=", 1),
            (false, true) => (">", 1),
            (false, false) => (">=", -1),
        };
        let test = format!("{name} {symbol} {}", tree.operand(bound, precedence::SUM));
        out.push(Edit::Expression(start.span, shifted(tree, start, moved)).and(Edit::Expression(condition.span, test)));
    }
}
