//! What the front end has to say about a program, before it is drawn as a `Diagnostic`.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Lines, Surroundings};
use crate::{Diagnostic, Severity, Span, joined};

/// Cheap to make and to drop, as most candidates of a repair search that fail are never shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    severity: Severity,
    span: Span,
    message: String,
    help: Option<String>,
}

pub(super) type Result<T> = std::result::Result<T, Problem>;

impl Problem {
    fn new(severity: Severity, span: Span, message: String) -> Self {
        Self(Box::new(Details { severity, span, message, help: None }))
    }

    pub(super) fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message.into())
    }

    pub(super) fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message.into())
    }

    /// `what` names a feature of C that is not modelled.
    pub(super) fn unsupported(span: Span, what: impl std::fmt::Display) -> Self {
        Self::new(Severity::Unsupported, span, format!("Verifix does not support {what}"))
    }

    /// For what only a run shows to be beyond the interpreter.
    pub fn met_in_a_run(span: Span, message: String, help: &str) -> Self {
        Self::new(Severity::Unsupported, span, message).advise(help)
    }

    pub(super) fn over_limit(span: Span, what: &str, limit: impl std::fmt::Display) -> Self {
        Self::new(Severity::Unsupported, span, format!("this is past the limit on {what}, which is {limit}"))
    }

    pub(super) fn help(mut self, help: impl Into<Option<String>>) -> Self {
        self.0.help = help.into();
        self
    }

    pub(super) fn advise(self, help: &str) -> Self {
        self.help(help.to_owned())
    }

    pub(super) fn span(&self) -> Span {
        self.0.span
    }

    /// As `diagnostic`. A problem in another file is drawn with that file's line, and placed at the start of `text`.
    pub fn diagnostic_among(&self, text: &str, surroundings: Surroundings) -> Diagnostic {
        let others: usize = surroundings.given.len() + surroundings.beside.len();
        let mut own_headers = joined::parts(text).into_iter().filter(|part| part.is_header());
        if let Some(header) = (self.0.span.file() as usize).checked_sub(others + 1).and_then(|at| own_headers.nth(at)) {
            let Span { start, end } = self.0.span.in_file(0);
            let span = Span { start: header.span.start + start, end: header.span.start + end };
            return Self(Box::new(Details { span, ..(*self.0).clone() })).diagnostic(text);
        }
        let Some(file) = surroundings.file_of(self.0.span) else { return self.diagnostic(text) };
        let span: Span = self.0.span.in_file(0);
        let message: String =
            format!("in {}, line {}: {}", file.name, Lines::new(&file.text).line(span.start), self.0.message);
        let there: Self = Self(Box::new(Details { span, message, ..(*self.0).clone() }));
        Diagnostic { span: Span::default(), line: 1, column: 1, ..there.diagnostic(&file.text) }
    }

    /// Draws the problem with its line of `text`.
    pub fn diagnostic(&self, text: &str) -> Diagnostic {
        let Details { severity, span, message, help } = (*self.0).clone();
        let message = printable(&message);
        let help = help.as_deref().map(printable);
        let end = text.trim_end().len();
        let span = if span.end as usize > text.len() { Span::new(end, end) } else { span };
        let lines = Lines::new(text);
        let (line, column) = (lines.line(span.start), lines.column(span.start));
        let whole = lines.span(line);
        let [before, marked, after] =
            [(whole.start, span.start), (span.start, span.end.min(whole.end)), (span.end, whole.end)]
                .map(|(start, end)| printable(text.get(start as usize..end as usize).unwrap_or("")));
        let (before, marked, after) = (last_part(&before), first_part(&marked), first_part(&after));
        let shown = format!("{before}{marked}{after}");
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Unsupported => Level::ERROR.with_name("unsupported"),
            Severity::Warning => Level::WARNING,
        };
        let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
        let part: joined::Part = joined::part_at(text, span.start);
        let snippet = Snippet::source(&shown).line_start((line + 1 - lines.line(part.span.start)) as usize);
        let group = Group::with_title(level.primary_title(&message))
            .element(snippet.path((!part.name.is_empty()).then_some(part.name)).annotation(mark))
            .elements(help.as_ref().map(|help| Level::HELP.message(help)));
        let rendered = Renderer::plain().term_width(4 * SHOWN_CHARACTERS).render(&[group]);
        Diagnostic { severity, message, span, line, column, help, rendered }
    }
}

/// How much of a very long line is drawn on each side of the place.
const SHOWN_CHARACTERS: usize = 100;

fn first_part(text: &str) -> &str {
    text.char_indices().nth(SHOWN_CHARACTERS).map_or(text, |(at, _)| &text[..at])
}

fn last_part(text: &str) -> &str {
    text.char_indices().nth_back(SHOWN_CHARACTERS).map_or(text, |(at, _)| &text[at..])
}

/// A student's text must not steer the terminal that shows it.
fn printable(text: &str) -> String {
    let hidden = |c: char| (c.is_control() && c != '\t') || super::source::stray_byte(c).is_some();
    text.chars().map(|character| if hidden(character) { '\u{FFFD}' } else { character }).collect()
}
