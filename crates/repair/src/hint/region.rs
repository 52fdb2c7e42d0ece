//! Fixes that write a stretch of statements anew. Their edits are only a difference between two texts, and mean nothing
//! one by one, so the stretch is one mistake and is judged by what it leaves behind.

use c::Span;
use c::syntax::{Stmt, StmtKind};
use c::tree::enclosing;

use super::change::{PlacedEdit, Position};

/// Changes of more tokens than this, in several places or over old code, are not one slip.
const LARGEST_SLIP: usize = 24;
/// The same where a change runs from within one statement into another.
const LARGEST_TANGLE: usize = 6;

fn is_tangled(change: &PlacedEdit) -> bool {
    let is_code = |word: &str| !matches!(word, "{" | "}" | ";" | "else");
    change.position == Position::Between
        && change.old.iter().any(|word| is_code(word))
        && change.new.iter().any(|word| is_code(word))
        && !change.old.first().is_some_and(|first| matches!(*first, "break" | "continue"))
}

/// Whether the changes are too many and too mixed to be one slip.
pub(super) fn is_rework(changes: &[&PlacedEdit]) -> bool {
    let Some(first) = changes.first() else { return false };
    let size: usize = changes.iter().map(|change| change.old.len().max(change.new.len())).sum();
    let is_small = |change: &&PlacedEdit| change.old.len().max(change.new.len()) == 1;
    let additions: usize = changes.iter().filter(|change| change.old.is_empty() && !is_small(change)).count();
    let is_plain: bool = changes.iter().all(|change| change.new.is_empty())
        || additions <= 3 && changes.iter().all(|change| change.old.is_empty() || is_small(change))
        || changes.len() > 1 && changes.iter().all(|change| change.old == first.old && change.new == first.new)
        || changes.iter().all(|change| change.site == first.site && change.position != Position::Between);
    !is_plain && size > if changes.iter().any(|change| is_tangled(change)) { LARGEST_TANGLE } else { LARGEST_SLIP }
}

/// The whole statements that a rework lies in, within one function. What it declares is left out.
pub(super) fn rewritten(changes: &[&PlacedEdit]) -> Option<Span> {
    is_rework(changes).then_some(())?;
    let acting = || changes.iter().filter(|it| it.function.is_some() && it.position != Position::Declaration);
    let function = acting().max_by_key(|change| change.old.len() + change.new.len())?.function?;
    let inside = acting().filter(|change| function.body.span.contains(change.span));
    let extent: Span = inside.map(|change| change.span).reduce(Span::to)?;
    let holder: &Stmt = enclosing(&function.body, extent).pop()?;
    let touches = |span: &Span| span.start < extent.end && extent.start < span.end;
    let StmtKind::Block(statements) = &holder.kind else { return Some(holder.span) };
    Some(statements.iter().map(|statement| statement.span).filter(touches).reduce(Span::to).unwrap_or(extent))
}
