//! A name for a mistake that lasts from one save to the next.
//!
//! It is made of the place as it is in the *repaired* text: the function, the role, the word that starts the statement,
//! and how often that word comes before it. So it holds while lines move, while other mistakes are mended, and while
//! the student tries things in the same place; and it holds nothing of the fix. The place can be guessed from it, so a
//! server that withholds the place sends another id.

use c::Span;
use c::tree::Tree;
use task::report::Mistake;

use super::change::{PlacedEdit, Position};

pub(super) fn of_group(tree: &Tree, group: &[&PlacedEdit], all: &[PlacedEdit], earlier: &[Mistake]) -> String {
    let change = group[0];
    let start = match change.position {
        Position::Between | Position::File => change.span.start,
        Position::Macro | Position::Signature => change.site.start,
        _ => change.statements.last().map_or(change.site.start, |statement| statement.span.start),
    };
    let word = tree.all_tokens().find(|token| token.span.start >= start).map_or("", |token| token.text);
    let before = Span { start: change.function.map_or(0, |function| function.span.start), end: start };
    let count = |words: &mut dyn Iterator<Item = &str>| words.filter(|each| *each == word).count() as i64;
    let mut occurrence = count(&mut tree.tokens_in(before).map(|token| token.text));
    for other in all[..change.index].iter().filter(|other| before.contains(other.span)) {
        occurrence += count(&mut other.new.iter().map(String::as_str)) - count(&mut other.old.iter().copied());
    }
    let function = change.function.and_then(|function| function.declarator.name.as_ref()).map_or("", |name| &name.name);
    let removed = if change.position == Position::Between { change.old.join(" ") } else { String::new() };
    unused(&format!("{function} {:?} {word} {occurrence} {removed}", change.position), earlier)
}

/// The first id for this `place` that no earlier mistake has.
pub(super) fn unused(place: &str, earlier: &[Mistake]) -> String {
    let mut ids = (0..).map(|rank| hashed(&format!("{place} {rank}")));
    ids.find(|id| earlier.iter().all(|mistake| mistake.id != *id)).unwrap_or_default()
}

fn hashed(description: &str) -> String {
    task::digest::short(description, 6)
}
