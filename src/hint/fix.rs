//! Step 5: the fix, in words as well as edits.

use super::change::{PlacedEdit, Position};
use super::group::are_a_move;
use super::{File, words};
use crate::base::Span;
use crate::c::lexer;
use crate::report::{self, Edit};

/// A fix of more parts than this is only shown.
const MOST_DESCRIBED: usize = 4;

/// `all` are the edits of the whole repair.
pub(super) fn described(file: &File, group: &[&PlacedEdit], all: &[Edit]) -> report::Change {
    let is_same_site =
        |first: &&PlacedEdit, second: &&PlacedEdit| first.site == second.site && first.position != Position::Between;
    let sentences = match group {
        [from, to] | [to, from] if are_a_move(file, from, to) && to.old.is_empty() => {
            let code = words::code(file.source(from.span)).unwrap_or_else(|| "the code".into());
            Some(vec![format!("Move {code} from line {}, and put it {}.", file.line(from.span), gap(file, to))])
        }
        [open, close] if open.is(&[], &["{"]) && close.is(&[], &["}"]) => {
            Some(vec![format!("Add `{{` {}, and `}}` {}.", gap(file, open), gap(file, close))])
        }
        _ => {
            let sentence =
                |part: &[&PlacedEdit]| together(file, part).or_else(|| apart(file, part).filter(|_| part.len() == 1));
            group.chunk_by(is_same_site).map(sentence).collect()
        }
    };
    let text = match sentences {
        Some(sentences) if sentences.len() <= MOST_DESCRIBED => sentences.join(" "),
        _ => "Change the code as shown.".to_owned(),
    };
    // A line is indented anew because of the last edit before it.
    let mut is_ours: bool = false;
    let edits: Vec<&Edit> = (all.iter())
        .filter(|&edit| {
            is_ours = if edit.only_indents(file.text) { is_ours } else { group.iter().any(|it| it.edit == edit) };
            is_ours
        })
        .collect();
    report::Change { text, lines: finished_lines(file, &edits), edits: edits.into_iter().cloned().collect() }
}

/// The lines that are new once these edits are made.
fn finished_lines(file: &File, edits: &[&Edit]) -> Vec<String> {
    let mended: String = rewritten(file, Span::new(0, file.text.len()), edits.iter().copied());
    let diff = similar::TextDiff::from_lines(file.text, &mended);
    let added = diff.iter_all_changes().filter(|line| line.tag() == similar::ChangeTag::Insert);
    added.map(|line| line.value().trim_end().to_owned()).collect()
}

/// Rewrites the smallest expression that holds the changes and is more than they are.
fn together(file: &File, part: &[&PlacedEdit]) -> Option<String> {
    let first = part.first()?;
    let edited = part.iter().map(|change| change.edit.span).fold(first.span, Span::to);
    let is_wider = |span: &Span| span.contains(edited) && file.tokens_in(*span).len() > 1;
    let holders = first.expressions.iter().rev().map(|expression| expression.span);
    let is_simple = matches!(
        first.position,
        Position::Statement | Position::Declaration | Position::Return | Position::Macro | Position::Case
    );
    let is_text = part.len() == 1 && first.swap().is_some_and(|swap| swap.0.starts_with('"'));
    let span = holders.chain(is_simple.then_some(first.site)).find(is_wider).filter(|_| !is_text)?;
    let new = Some(rewritten(file, span, part.iter().map(|change| change.edit)))
        .filter(|new| is_whole(lexer::tokens(new).iter().map(|token| token.text)))?;
    let (old, new) = (words::code(file.source(span))?, words::code(&new)?);
    Some(format!("On line {}, change {old} to {new}.", file.line(first.span)))
}

/// The text at `span`, which holds the edits, once they are made.
fn rewritten<'e>(file: &File, span: Span, edits: impl DoubleEndedIterator<Item = &'e Edit>) -> String {
    let mut text = file.source(span).to_owned();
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

fn apart(file: &File, part: &[&PlacedEdit]) -> Option<String> {
    let sentence = |change: &&PlacedEdit| {
        (is_whole(change.old.iter().copied()) && is_whole(change.new.iter().map(String::as_str))).then_some(())?;
        let (line, old) = (file.line(change.span), words::code(file.source(change.span)));
        let new = words::code(if let [only] = &change.new[..] { only } else { &change.edit.replacement });
        Some(match (change.old.is_empty(), change.new.is_empty()) {
            (true, _) => format!("Add {} {}.", new.unwrap_or_else(|| "the code shown".into()), gap(file, change)),
            (_, true) => format!("On line {line}, remove {}.", old.unwrap_or_else(|| "the code shown".into())),
            _ => match (old, new) {
                (Some(old), Some(new)) => format!("On line {line}, change {old} to {new}."),
                _ => format!("Change line {line} as shown."),
            },
        })
    };
    Some(part.iter().map(sentence).collect::<Option<Vec<_>>>()?.join(" "))
}

/// Where an insertion goes.
fn gap(file: &File, change: &PlacedEdit) -> String {
    let line = file.line(change.span);
    let is_line_end = file.lines.line(change.reach.end.saturating_sub(1)) > line;
    match file.tokens_in(change.reach).first() {
        _ if change.span.start == 0 => "at the top of the file".to_owned(),
        Some(previous) if !is_line_end => format!("after the `{}` on line {line}", previous.text),
        _ => format!("after line {line}"),
    }
}
