//! Step 2: where. It names lines, and says nothing of what is wrong there.

use c::Span;
use c::tree::Tree;
use task::report::Location;

use super::change::{PlacedEdit, Position};
use super::region::rewritten;
use crate::words;

pub(super) fn of_group(tree: &Tree, group: &[&PlacedEdit]) -> Location {
    let is_gap =
        |change: &PlacedEdit| change.old.is_empty() && matches!(change.position, Position::Between | Position::File);
    // An `else` or an `if (...)` belongs to the statement that follows it.
    let is_prefix = |change: &PlacedEdit| {
        is_gap(change) && (change.takes_result() || change.new.last().is_some_and(|last| last == "else" || last == ")"))
    };
    let mut lines = Vec::new();
    // Braces and new declarations are needed for the fix, but are not where the mistake is. Nor is a gap, beside a line
    // that is wrong itself.
    let alters = |change: &PlacedEdit| !is_gap(change) && !change.is_incidental();
    let is_beside_altered = |change: &PlacedEdit| {
        let near: Vec<u32> = tree.lines(change.reach).collect::<Vec<u32>>();
        is_gap(change) && group.iter().any(|other| alters(other) && near.contains(&tree.line(other.span)))
    };
    let is_aside = |change: &PlacedEdit| change.is_incidental() || is_beside_altered(change);
    let region: Option<Span> = rewritten(group);
    lines.extend(region.map(|region| tree.lines(region).collect::<Vec<u32>>()).unwrap_or_default());
    let is_told = |change: &PlacedEdit| match region {
        Some(region) => !region.contains(change.span) && alters(change),
        None => !is_aside(change) || group.iter().all(|it| is_aside(it)),
    };
    for change in group.iter().filter(|change| is_told(change)) {
        let [first, last] = [change.reach.start, change.reach.end.saturating_sub(1)].map(|at| tree.line_at(at));
        match change.old.is_empty() {
            true if is_prefix(change) => lines.push(last),
            true if is_gap(change) => lines.extend([first, last]),
            true => lines.push(tree.line_at(change.edit.span.start)),
            false => lines.extend(first..=last),
        }
    }
    lines.sort_unstable();
    lines.dedup();
    let name = |change: &PlacedEdit| Some(change.function?.declarator.name.as_ref()?.name.clone());
    let function = name(group[0]).filter(|first| group.iter().all(|change| name(change).as_ref() == Some(first)));
    let within = function.filter(|name| &**name != "main").map(|name| format!(", in `{name}`")).unwrap_or_default();
    let how = if group.iter().all(|change| is_gap(change) && !is_prefix(change)) { "around" } else { "at" };
    Location { text: format!("Look {how} {}{within}.", words::lines(&lines)), lines }
}
