//! Step 5: the fix, in words as well as edits.

use c::tree::Tree;
use c::{Span, lexer};
use task::report;
use task::report::Edit;

use super::change::{PlacedEdit, Position};
use super::group::are_a_move;
use super::region::rewritten;
use crate::change::Swap;
use crate::words;

/// A fix of more parts than this is only shown.
const MOST_DESCRIBED: usize = 4;

/// `all` are the edits of the whole repair, and `lines` those of step 2.
pub(super) fn described(tree: &Tree, group: &[&PlacedEdit], all: &[Edit], lines: &[u32]) -> report::Change {
    let sentences = match group {
        [from, to] | [to, from] if are_a_move(tree, from, to) && to.old.is_empty() => {
            let code = words::code(tree.source(from.span)).unwrap_or_else(|| "the code".into());
            Some(vec![format!("Move {code} from line {}, and put it {}.", tree.line(from.span), gap(tree, to))])
        }
        [open, close] if open.is(&[], &["{"]) && close.is(&[], &["}"]) => {
            Some(vec![format!("Add `{{` {}, and `}}` {}.", gap(tree, open), gap(tree, close))])
        }
        _ if rewritten(group).is_some() => None,
        _ => in_words(tree, group),
    };
    let text: String = match (sentences, rewritten(group)) {
        (Some(sentences), _) if sentences.len() <= MOST_DESCRIBED => sentences.join(" "),
        (_, Some(_)) => format!("Rewrite {} as shown.", words::lines(lines)),
        _ => format!("Change the code at {} as shown.", words::lines(lines)),
    };
    // A line is indented anew because of the last edit before it.
    let mut is_ours: bool = false;
    let edits: Vec<&Edit> = (all.iter())
        .filter(|&edit| {
            is_ours = if edit.only_indents(&tree.text) { is_ours } else { group.iter().any(|it| it.edit == edit) };
            is_ours
        })
        .collect();
    report::Change { text, lines: finished_lines(tree, &edits), edits: edits.into_iter().cloned().collect() }
}

/// One sentence for each place, or for all the places where the same code changes in the same way.
fn in_words(tree: &Tree, group: &[&PlacedEdit]) -> Option<Vec<String>> {
    let is_same_place = |first: &&PlacedEdit, second: &&PlacedEdit| {
        first.site == second.site && first.position != Position::Between
            || first.header().is_some() && first.header() == second.header()
    };
    let mut told: Vec<(Vec<u32>, String)> = Vec::new();
    for part in group.chunk_by(is_same_place) {
        let (line, action): (Option<u32>, String) = match together(tree, part) {
            Some(action) => (Some(tree.line(part[0].span)), action),
            None => apart(tree, part.first().filter(|_| part.len() == 1)?)?,
        };
        match told.iter_mut().find(|known| known.1 == action && line.is_some()) {
            Some(known) => known.0.extend(line.filter(|line| !known.0.contains(line))),
            None => told.push((Vec::from_iter(line), action)),
        }
    }
    let sentence = |(lines, action): (Vec<u32>, String)| match lines[..] {
        [] => words::capitalised(format!("{action}.")),
        _ => format!("On {}, {action}.", words::lines(&lines)),
    };
    Some(told.into_iter().map(sentence).collect())
}

/// The lines that are new once these edits are made.
fn finished_lines(tree: &Tree, edits: &[&Edit]) -> Vec<String> {
    let mended: String = edited_text(tree, Span::new(0, tree.text.len()), edits.iter().copied());
    let diff = similar::TextDiff::from_lines(&tree.text, &mended);
    let added = diff.iter_all_changes().filter(|line| line.tag() == similar::ChangeTag::Insert);
    added.map(|line| line.value().trim_end().to_owned()).collect()
}

/// Rewrites the smallest expression that holds the changes and is more than they are.
fn together(tree: &Tree, part: &[&PlacedEdit]) -> Option<String> {
    let first = part.first()?;
    let edited = part.iter().map(|change| change.edit.span).fold(first.span, Span::to);
    let is_wider = |span: &Span| span.contains(edited) && tree.tokens_in(*span).len() > 1;
    // A part of an expression is quoted only if the new code still binds to just that part.
    let binds_loosely =
        |word: &String| matches!(word.as_str(), "&&" | "||" | "?" | "==" | "!=" | "<" | ">" | "<=" | ">=");
    let is_rejoined: bool = part.iter().any(|change| change.swap().is_none() && change.new.iter().any(binds_loosely));
    let depth: usize = if is_rejoined { 1 } else { usize::MAX };
    let holders = first.expressions.iter().take(depth).rev().map(|expression| expression.span);
    let header: Option<Span> =
        first.header().and_then(|own| Some(Span { end: tree.statement_at(own)?.children().last()?.span.start, ..own }));
    let is_simple = matches!(
        first.position,
        Position::Statement | Position::Declaration | Position::Return | Position::Macro | Position::Case
    );
    let is_text = part.len() == 1 && first.swapped() == Some(Swap::Text);
    let span = holders.chain(is_simple.then_some(first.site)).chain(header).find(is_wider).filter(|_| !is_text)?;
    let new = Some(edited_text(tree, span, part.iter().map(|change| change.edit)))
        .filter(|new| is_whole(lexer::tokens(new).iter().map(|token| token.text)))?;
    let (old, new) = (words::code(tree.source(span))?, words::code(&new)?);
    Some(format!("change {old} to {new}"))
}

/// The text at `span`, which holds the edits, once they are made.
fn edited_text<'e>(tree: &Tree, span: Span, edits: impl DoubleEndedIterator<Item = &'e Edit>) -> String {
    let mut text = tree.source(span).to_owned();
    for edit in edits.rev() {
        text.replace_range(
            (edit.span.start - span.start) as usize..(edit.span.end - span.start) as usize,
            &edit.replacement,
        );
    }
    text
}

/// Whether code can be read on its own: it closes the brackets that it opens, or is a single token.
fn is_whole<'w>(words: impl ExactSizeIterator<Item = &'w str>) -> bool {
    let (count, mut depth) = (words.len(), 0);
    let mut depths = words.map(|word| {
        depth += i32::from(matches!(word, "(" | "{" | "[")) - i32::from(matches!(word, ")" | "}" | "]"));
        depth
    });
    count == 1 || (depths.all(|depth| depth >= 0) && depth == 0)
}

/// What to do, and the line to do it on unless the words tell that.
fn apart(tree: &Tree, change: &PlacedEdit) -> Option<(Option<u32>, String)> {
    let is_fragment: bool = change.new.first().is_some_and(|first| first == ";") && change.new.len() > 1;
    (is_whole(change.old.iter().copied()) && is_whole(change.new.iter().map(String::as_str)) && !is_fragment)
        .then_some(())?;
    let (line, old): (u32, Option<String>) = (tree.line(change.span), words::code(tree.source(change.span)));
    let new: Option<String> = words::code(if let [only] = &change.new[..] { only } else { &change.edit.replacement });
    let next: u32 = tree.line_at(change.reach.end.saturating_sub(1));
    let shown = |code: Option<String>| code.unwrap_or_else(|| "the code shown".into());
    Some(match (change.old.is_empty(), change.new.is_empty(), old.clone().zip(new.clone())) {
        // An `else` or an `if (...)` belongs to the code that follows it.
        (true, ..) if next > line && change.new.last().is_some_and(|last| last == "else" || last == ")") => {
            (Some(next), format!("add {} at the start", shown(new)))
        }
        (true, ..) => (None, format!("add {} {}", shown(new), gap(tree, change))),
        (_, true, _) => (Some(line), format!("remove {}", shown(old))),
        (.., Some((old, new))) => (Some(line), format!("change {old} to {new}")),
        _ => (None, format!("change line {line} as shown")),
    })
}

/// Where an insertion goes.
fn gap(tree: &Tree, change: &PlacedEdit) -> String {
    let line = tree.line(change.span);
    let is_line_end = tree.line_at(change.reach.end.saturating_sub(1)) > line;
    match tree.tokens_in(change.reach).next() {
        _ if change.span.start == 0 => "at the top of the file".to_owned(),
        // A word of a type belongs to the code that follows it.
        Some(next) if next.span.start == change.span.start => format!("before the `{}` on line {line}", next.text),
        _ if change.takes_result() => {
            let next =
                tree.tokens_in(change.reach).next_back().map_or(("", line), |next| (next.text, tree.line(next.span)));
            format!("before the `{}` on line {}", next.0, next.1)
        }
        Some(previous) if !is_line_end => format!("after the `{}` on line {line}", previous.text),
        _ => format!("after line {line}"),
    }
}
