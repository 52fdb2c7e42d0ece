//! Step 4: the student's line with a blank where the new code goes.

use c::lexer;
use c::lexer::Token;
use c::tree::Tree;
use task::report;
use task::report::{BLANK, Edit};

use super::change::PlacedEdit;
use crate::format::parts;

/// New code longer than this keeps its outline, or there would be too much to guess.
const MOST_HIDDEN_AT_ONCE: usize = 7;

pub(super) fn blanked(tree: &Tree, group: &[&PlacedEdit]) -> report::Change {
    let edits: Vec<Edit> = group.iter().map(|change| blank(tree, change)).collect();
    let several = edits.iter().map(|edit| edit.replacement.matches(BLANK).count()).sum::<usize>() > 1;
    let text = match (group.iter().all(|change| change.old.is_empty()), several) {
        (true, false) => "Something is missing where the blank is. What is it?",
        (true, true) => "Something is missing at each blank. What is it?",
        (false, false) => "The blank covers what is wrong. What should be there, if anything?",
        (false, true) => "The blanks mark what must change. What should be at each, if anything?",
    };
    report::Change { text: text.into(), edits, lines: Vec::new() }
}

fn blank(tree: &Tree, change: &PlacedEdit) -> Edit {
    let (edit, written) = (change.edit, &change.edit.replacement);
    if let Some((old, new)) = change.swap().filter(|(old, new)| old.starts_with('"') && new.starts_with('"')) {
        return Edit { span: change.span, replacement: blank_words(old, new), ..edit.clone() };
    }
    let tokens = lexer::tokens(written);
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
        let span = if change.old.is_empty() { edit.span } else { change.span };
        return Edit { span, line: tree.line(span), replacement: BLANK.into(), proof_only: false };
    };
    let code = if tokens.len() > MOST_HIDDEN_AT_ONCE { outline(written, &tokens) } else { BLANK.into() };
    let replacement = [&written[..first.span.start as usize], &code, &written[last.span.end as usize..]].concat();
    Edit { replacement, ..edit.clone() }
}

/// A string literal with only its changed words hidden.
fn blank_words(old: &str, new: &str) -> String {
    let (before, after) = (parts(old), parts(new));
    let (head, tail) = shared_words(old, new);
    let mut changed = before.iter().zip(&after).filter(|(old, new)| old != new);
    if before.len() != after.len() || !changed.all(|(old, new)| old.len() > 1 && new.len() > 1) {
        return [&old[..head], BLANK, &old[old.len() - tail..]].concat();
    }
    before.iter().zip(&after).map(|(old, new)| if old == new { *old } else { BLANK }).collect()
}

/// Keeps the keywords, the braces, the ends of statements and the parentheses of `if` and of loops.
fn outline(written: &str, tokens: &[Token]) -> String {
    let (mut text, mut open, mut is_hiding) = (String::new(), Vec::new(), false);
    for (at, token) in tokens.iter().enumerate() {
        let previous = at.checked_sub(1).map(|previous| &tokens[previous]);
        let is_shown = match token.text {
            "if" | "else" | "for" | "while" | "do" | "switch" | "{" | "}" | ";" => true,
            "(" => {
                open.push(previous.is_some_and(|word| matches!(word.text, "if" | "for" | "while" | "switch")));
                open.last() == Some(&true) || !is_closed(&tokens[at..])
            }
            ")" => open.pop().unwrap_or(true),
            _ => false,
        };
        if is_shown || !is_hiding {
            text += previous.map_or("", |previous| &written[previous.span.end as usize..token.span.start as usize]);
            text += if is_shown { token.text } else { BLANK };
        }
        is_hiding = !is_shown;
    }
    text
}

/// Whether the `(` that the tokens start with is closed among them.
fn is_closed(tokens: &[Token]) -> bool {
    let mut depth = 0;
    tokens.iter().any(|token| {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        depth == 0
    })
}

/// How many bytes two string literals share at each end, in whole words, conversions and escapes.
pub(super) fn shared_words(old: &str, new: &str) -> (usize, usize) {
    let (old, new) = (parts(old), parts(new));
    let head = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
    let bytes = |parts: &[&str]| parts.iter().map(|part| part.len()).sum();
    (bytes(&old[..head]), bytes(&old[old.len() - tail..]))
}
