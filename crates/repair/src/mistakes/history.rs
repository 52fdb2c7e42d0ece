//! The student's text with one mistake after another mended, and the way back from a place in it to their own.
//!
//! No fix here adds or removes a line, so a line has the same number in every version.

use c::Span;

use crate::patch::{Patch, Splice};

#[derive(Clone)]
pub struct History<'a> {
    original: &'a str,
    pub text: String,
    patches: Vec<Patch>,
}

impl<'a> History<'a> {
    pub fn new(original: &'a str) -> Self {
        Self { original, text: original.into(), patches: Vec::new() }
    }

    /// A header is left out, as it needs a line of its own, and gcc knows the library's functions without it.
    pub fn with(&self, patch: &Patch) -> History<'a> {
        let in_place = |Splice { span, text }: &Splice| {
            let breaks: String = self.text[span.range()].matches(['\n', '\r']).collect();
            Patch::replace(*span, format!("{text}{breaks}"))
        };
        let changes = patch.changes().iter().filter(|change| !change.text.contains('\n'));
        let patch: Patch = changes.map(in_place).collect::<Patch>().padded(&self.text);
        let text: String = patch.apply(&self.text);
        History { original: self.original, text, patches: [&self.patches[..], &[patch]].concat() }
    }

    /// The student's own code that a span of the latest text stands for.
    pub fn place(&self, span: Span) -> Span {
        self.patches.iter().rev().fold(span, |span, patch| {
            let start: u32 = earlier(patch, span.start, false).unwrap_or_else(|changed| changed.start);
            Span { start, end: earlier(patch, span.end, true).unwrap_or_else(|changed| changed.end).max(start) }
        })
    }

    pub fn source(&self, span: Span) -> &'a str {
        self.original.get(self.place(span).range()).unwrap_or_default()
    }

    /// The same changes to the student's own text. `None` if they change what an earlier fix wrote.
    pub fn rebased(&self, patch: &Patch) -> Option<Patch> {
        let rebase = |Splice { span, text }: &Splice| {
            let place: Span = self.place(*span);
            let is_inside = |(patch, span): (&Patch, Span)| earlier(patch, span.start, false).is_err();
            let is_theirs: bool = self.source(*span) == &self.text[span.range()]
                && !self.patches.last().map(|patch| (patch, *span)).is_some_and(is_inside);
            is_theirs.then(|| Patch::replace(place, text))
        };
        patch.changes().iter().map(rebase).collect()
    }
}

/// Where an offset was before a patch, or else the span that was replaced by the text that it is inside.
fn earlier(patch: &Patch, mut offset: u32, is_end: bool) -> Result<u32, Span> {
    for Splice { span, text } in patch.changes() {
        let end: u32 = span.start + text.len() as u32;
        if offset < span.start || offset == span.start && (is_end || !text.is_empty()) {
            break;
        }
        if offset < end {
            return Err(*span);
        }
        offset = offset - end + span.end;
    }
    Ok(offset)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_goes_back_through_every_fix_and_keeps_its_line() {
        let first = History::new("a =\n 1; b = 2; c = 3;").with(&Patch::replace(Span::new(0, 6), "go(1000)"));
        let history = first.with(&Patch::insert(0, "first();"));
        let at = |code: &str| history.text.find(code).map(|start| Span::new(start, start + code.len())).unwrap();
        assert_eq!(history.text.lines().nth(1), Some("; b = 2; c = 3;"));
        assert_eq!((history.source(at("b = 2")), history.source(at("1000"))), ("b = 2", "a =\n 1"));
        let rebased = history.rebased(&Patch::replace(at("3"), "4")).unwrap();
        assert_eq!(rebased.apply("a =\n 1; b = 2; c = 3;"), "a =\n 1; b = 2; c = 4;");
        assert_eq!(history.rebased(&Patch::replace(at("1000"), "4")), None);
    }
}
