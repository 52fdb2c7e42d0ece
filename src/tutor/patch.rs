//! A text with some edits made, and how its lines stand to the original's.

use std::ops::Range;

use c::Lines;
use similar::{Algorithm, DiffTag, capture_diff_slices};
use task::report::Edit;

pub struct Patched {
    pub text: String,
    /// For each byte, its offset in the original; `None` for new code.
    pub origins: Vec<Option<usize>>,
    /// Of the original.
    pub removed: Vec<Range<usize>>,
    /// False if an edit was left out, because it overlapped an earlier one or did not fit the text.
    pub is_whole: bool,
}

/// A line of the original beside the line that it became, by index. One of them may be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub before: Option<usize>,
    pub after: Option<usize>,
    pub differs: bool,
}

impl Patched {
    pub fn new(original: &str, edits: &[Edit]) -> Self {
        let mut made: Vec<&Edit> = Vec::new();
        for edit in edits {
            let overlaps = |other: &&Edit| other.span.start < edit.span.end && edit.span.start < other.span.end;
            if original.get(edit.span.range()).is_some() && !made.iter().any(overlaps) {
                made.push(edit);
            }
        }
        made.sort_by_key(|edit| edit.span);
        let (mut text, mut origins, mut copied) = (String::new(), Vec::new(), 0);
        let changes = made.iter().map(|edit| (edit.span.range(), edit.replacement.as_str()));
        for (range, replacement) in changes.chain([(original.len()..original.len(), "")]) {
            text.extend([&original[copied..range.start], replacement]);
            origins.extend((copied..range.start).map(Some));
            origins.resize(text.len(), None);
            copied = range.end;
        }
        let removed = made.iter().map(|edit| edit.span.range()).collect();
        Self { text, origins, removed, is_whole: made.len() == edits.len() }
    }
}

/// Without their ends.
pub fn line_ranges(text: &str) -> Vec<Range<usize>> {
    let lines = Lines::new(text);
    (1..=lines.line(text.len() as u32)).map(|line| lines.span(line).range()).collect()
}

pub fn lines(text: &str) -> Vec<&str> {
    line_ranges(text).into_iter().map(|range| &text[range]).collect()
}

pub fn pair_lines(before: &str, after: &str) -> Vec<Pair> {
    let pairs = |(tag, old, new): (DiffTag, Range<usize>, Range<usize>)| {
        let pair = move |row| Pair {
            before: old.clone().nth(row),
            after: new.clone().nth(row),
            differs: tag != DiffTag::Equal,
        };
        (0..).map(pair).take_while(|pair| pair.before.or(pair.after).is_some())
    };
    let operations = capture_diff_slices(Algorithm::Myers, &lines(before), &lines(after));
    operations.iter().map(|operation| operation.as_tag_tuple()).flat_map(pairs).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use c::Span;

    fn edit(start: u32, end: u32, replacement: &str) -> Edit {
        Edit { span: Span { start, end }, line: 1, replacement: replacement.into(), proof_only: false }
    }

    #[test]
    fn edits_that_do_not_fit_are_left_out() {
        let patched =
            Patched::new("aébc", &[edit(3, 4, "XY"), edit(0, 5, "overlaps"), edit(2, 3, "é"), edit(7, 9, "")]);
        assert_eq!((patched.text.as_str(), patched.is_whole), ("aéXYc", false));
        assert_eq!(patched.origins[2..], [Some(2), None, None, Some(4)]);
    }

    #[test]
    fn a_new_line_stands_beside_a_gap() {
        let pairs: Vec<_> =
            pair_lines("a\r\nb\r\n", "a\r\nnew\r\nb\r\n").iter().map(|pair| (pair.before, pair.after)).collect();
        assert_eq!(pairs, [(Some(0), Some(0)), (None, Some(1)), (Some(1), Some(2))]);
    }
}
