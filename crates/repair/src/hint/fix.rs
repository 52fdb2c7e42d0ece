//! Step 5: the fix, in words as well as edits.

use c::{Span, lexer};
use task::report;
use task::report::Edit;

use super::change::{PlacedEdit, Position};
use super::group::are_a_move;
use super::region::rewritten;
use super::{File, words};

/// A fix of more parts than this is only shown.
const MOST_DESCRIBED: usize = 4;

/// `all` are the edits of the whole repair, and `lines` those of step 2.
pub(super) fn described(file: &File, group: &[&PlacedEdit], all: &[Edit], lines: &[u32]) -> report::Change {
    let sentences = match group {
        [from, to] | [to, from] if are_a_move(file, from, to) && to.old.is_empty() => {
            let code = words::code(file.source(from.span)).unwrap_or_else(|| "the code".into());
            Some(vec![format!("Move {code} from line {}, and put it {}.", file.line(from.span), gap(file, to))])
        }
        [open, close] if open.is(&[], &["{"]) && close.is(&[], &["}"]) => {
            Some(vec![format!("Add `{{` {}, and `}}` {}.", gap(file, open), gap(file, close))])
        }
        _ if rewritten(group).is_some() => None,
        _ => in_words(file, group),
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
            is_ours = if edit.only_indents(file.text) { is_ours } else { group.iter().any(|it| it.edit == edit) };
            is_ours
        })
        .collect();
    report::Change { text, lines: finished_lines(file, &edits), edits: edits.into_iter().cloned().collect() }
}

/// One sentence for each place, or for all the places where the same code changes in the same way.
fn in_words(file: &File, group: &[&PlacedEdit]) -> Option<Vec<String>> {
    let is_same_place = |first: &&PlacedEdit, second: &&PlacedEdit| {
        first.site == second.site && first.position != Position::Between
            || first.header().is_some() && first.header() == second.header()
    };
    let mut told: Vec<(Vec<u32>, String)> = Vec::new();
    for part in group.chunk_by(is_same_place) {
        let (line, action): (Option<u32>, String) = match together(file, part) {
            Some(action) => (Some(file.line(part[0].span)), action),
            None => apart(file, part.first().filter(|_| part.len() == 1)?)?,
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
fn finished_lines(file: &File, edits: &[&Edit]) -> Vec<String> {
    let mended: String = edited_text(file, Span::new(0, file.text.len()), edits.iter().copied());
    let diff = similar::TextDiff::from_lines(file.text, &mended);
    let added = diff.iter_all_changes().filter(|line| line.tag() == similar::ChangeTag::Insert);
    added.map(|line| line.value().trim_end().to_owned()).collect()
}

/// Rewrites the smallest expression that holds the changes and is more than they are.
fn together(file: &File, part: &[&PlacedEdit]) -> Option<String> {
    let first = part.first()?;
    let edited = part.iter().map(|change| change.edit.span).fold(first.span, Span::to);
    let is_wider = |span: &Span| span.contains(edited) && file.tokens_in(*span).len() > 1;
    // A part of an expression is quoted only if the new code still binds to just that part.
    let binds_loosely =
        |word: &String| matches!(word.as_str(), "&&" | "||" | "?" | "==" | "!=" | "<" | ">" | "<=" | ">=");
    let is_rejoined: bool = part.iter().any(|change| change.swap().is_none() && change.new.iter().any(binds_loosely));
    let depth: usize = if is_rejoined { 1 } else { usize::MAX };
    let holders = first.expressions.iter().take(depth).rev().map(|expression| expression.span);
    let header: Option<Span> =
        first.header().and_then(|own| Some(Span { end: file.statement_at(own)?.children().last()?.span.start, ..own }));
    let is_simple = matches!(
        first.position,
        Position::Statement | Position::Declaration | Position::Return | Position::Macro | Position::Case
    );
    let is_text = part.len() == 1 && first.swap().is_some_and(|swap| swap.0.starts_with('"'));
    let span = holders.chain(is_simple.then_some(first.site)).chain(header).find(is_wider).filter(|_| !is_text)?;
    let new = Some(edited_text(file, span, part.iter().map(|change| change.edit)))
        .filter(|new| is_whole(lexer::tokens(new).iter().map(|token| token.text)))?;
    let (old, new) = (words::code(file.source(span))?, words::code(&new)?);
    Some(format!("change {old} to {new}"))
}

/// The text at `span`, which holds the edits, once they are made.
fn edited_text<'e>(file: &File, span: Span, edits: impl DoubleEndedIterator<Item = &'e Edit>) -> String {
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

/// What to do, and the line to do it on unless the words tell that.
fn apart(file: &File, change: &PlacedEdit) -> Option<(Option<u32>, String)> {
    let is_fragment: bool = change.new.first().is_some_and(|first| first == ";") && change.new.len() > 1;
    (is_whole(change.old.iter().copied()) && is_whole(change.new.iter().map(String::as_str)) && !is_fragment)
        .then_some(())?;
    let (line, old): (u32, Option<String>) = (file.line(change.span), words::code(file.source(change.span)));
    let new: Option<String> = words::code(if let [only] = &change.new[..] { only } else { &change.edit.replacement });
    let next: u32 = file.lines.line(change.reach.end.saturating_sub(1));
    let shown = |code: Option<String>| code.unwrap_or_else(|| "the code shown".into());
    Some(match (change.old.is_empty(), change.new.is_empty(), old.clone().zip(new.clone())) {
        // An `else` or an `if (...)` belongs to the code that follows it.
        (true, ..) if next > line && change.new.last().is_some_and(|last| last == "else" || last == ")") => {
            (Some(next), format!("add {} at the start", shown(new)))
        }
        (true, ..) => (None, format!("add {} {}", shown(new), gap(file, change))),
        (_, true, _) => (Some(line), format!("remove {}", shown(old))),
        (.., Some((old, new))) => (Some(line), format!("change {old} to {new}")),
        _ => (None, format!("change line {line} as shown")),
    })
}

/// Where an insertion goes.
fn gap(file: &File, change: &PlacedEdit) -> String {
    let line = file.line(change.span);
    let is_line_end = file.lines.line(change.reach.end.saturating_sub(1)) > line;
    match file.tokens_in(change.reach).first() {
        _ if change.span.start == 0 => "at the top of the file".to_owned(),
        // A word of a type belongs to the code that follows it.
        Some(next) if next.span.start == change.span.start => format!("before the `{}` on line {line}", next.text),
        _ if change.takes_result() => {
            let next = file.tokens_in(change.reach).last().map_or(("", line), |next| (next.text, file.line(next.span)));
            format!("before the `{}` on line {}", next.0, next.1)
        }
        Some(previous) if !is_line_end => format!("after the `{}` on line {line}", previous.text),
        _ => format!("after line {line}"),
    }
}
