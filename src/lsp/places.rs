//! From offsets and lines of a program's text to an editor's files and positions, which count in UTF-16.

use c::{Lines, Span};
use lsp_types::{Position, Range, Url};
use task::report::Places;

use super::program::Buffers;
use crate::selection::Selection;

pub struct Locator<'a> {
    text: &'a str,
    lines: Lines<'a>,
    places: Places,
    files: &'a Selection,
    buffers: &'a Buffers,
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a str, files: &'a Selection, buffers: &'a Buffers) -> Self {
        Self { text, lines: Lines::new(text), places: Places::of(text), files, buffers }
    }

    /// An open file is named just as the editor names it.
    pub fn span(&self, span: Span) -> Option<(Url, Range)> {
        let file = self.files.file(self.places.locate(self.lines.line(span.start)).0);
        let uri: Url = self.buffers.get(&file).map(|it| it.0.clone()).or_else(|| Url::from_file_path(file).ok())?;
        Some((uri, Range::new(self.position(span.start), self.position(span.end))))
    }

    /// The code on a line, without its indentation.
    pub fn line(&self, line: u32) -> Option<(Url, Range)> {
        let whole: Span = self.lines.span(line.clamp(1, self.lines.line(self.text.len() as u32)));
        let code: &str = self.text[whole.range()].trim_start();
        self.span(Span { start: whole.end - code.len() as u32, ..whole })
    }

    fn position(&self, offset: u32) -> Position {
        let line: u32 = self.lines.line(offset);
        let before: &str = self.text.get(self.lines.span(line).start as usize..offset as usize).unwrap_or_default();
        Position::new(self.places.locate(line).1 - 1, before.encode_utf16().count() as u32)
    }
}
