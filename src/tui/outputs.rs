//! An input with the expected and the actual output, their white space visible and their first difference marked.

use ratatui::style::Modifier;
use ratatui::text::Line;
use unicode_segmentation::UnicodeSegmentation;

use super::panel::Panel;
use super::panes::Context;
use super::text::{span, window, wrap};
use super::theme::Role;
use crate::tutor::Case;
use crate::tutor::difference::Difference;
use crate::tutor::passage::count;

const LABEL_WIDTH: usize = "expected ".len();
/// No more of a line is drawn on either side of the place that matters.
const REACH: usize = 300;

impl Context<'_> {
    pub fn case(&self) -> Panel {
        let mut case: Case = match self.view.case(self.session) {
            Some(case) if case.is_own || case.trial.fails => case,
            other => return self.example(other.as_ref().map(|case| &*case.input)),
        };
        let brief = &self.session.lesson.brief;
        if brief.driver.is_some() {
            // The line end after a function's result is the driver's, not the student's.
            let outputs = case.trial.expected.iter_mut().chain([&mut case.trial.actual]);
            outputs.for_each(|output| output.truncate(output.trim_end_matches('\n').len()));
        }
        let difference = case.difference(brief.compare);
        let mut lines = self.comparison(&case, difference);
        let anchor = difference.map(|_| lines.len().saturating_sub(2)..lines.len());
        let anchor = anchor.filter(|rows| rows.end > usize::from(self.area.height));
        if let Some((difference, expected)) =
            difference.zip(case.trial.expected.as_ref()).filter(|_| brief.driver.is_none())
        {
            lines.extend(self.paragraph(&difference.describe(expected, &case.trial.actual), Role::Text));
        }
        lines.extend(
            case.outcome(self.session).iter().flat_map(|notice| wrap(&self.paint.notice(notice), self.width(), 0)),
        );
        let panel = Panel::new(if case.is_own { "Your input" } else { "Failing input" }, lines);
        let anchor = anchor.filter(|_| !self.view.zoomed);
        Panel { anchor, caption: Some("`t` trace this run".into()), subject: Some(case.input), ..panel }
    }

    fn comparison(&self, case: &Case, difference: Option<Difference>) -> Vec<Line<'static>> {
        let (input, expected, actual) = (&case.input, case.trial.expected.as_deref(), &case.trial.actual);
        let beside = self.width() >= 3 * LABEL_WIDTH || self.is_brief(&[input, actual, expected.unwrap_or_default()]);
        let room = self.width().saturating_sub(if beside { LABEL_WIDTH } else { 1 });
        let spare_rows = usize::from(self.area.height).saturating_sub(if beside { 4 } else { 7 });
        let most = if self.view.zoomed { REACH } else { (spare_rows / 3).max(1) };
        let input = input.trim_end_matches('\n').split('\n').take(REACH);
        // A single space between two words can be seen as it is.
        let shown = |line: &str| match line.trim() != line || line.contains("  ") || line.contains('\t') {
            true => self.visible(line),
            false => self.paint.span(line, Role::Heading).into(),
        };
        let mut input: Vec<Line> = input.flat_map(|line| wrap(&shown(line), room, 2)).collect();
        let expected =
            expected.map(|text| self.excerpt(text, difference.map(|at| (at.expected, Role::Good)), room, most));
        let actual = self.excerpt(actual, difference.map(|at| (at.actual, Role::Bad)), room, most);
        // The outputs must not push the input out of sight, nor a long input them.
        let taken: usize = expected.as_ref().map_or(0, Vec::len) + actual.len() + if beside { 0 } else { 3 };
        let left: usize = usize::from(self.area.height).saturating_sub(taken).max(2);
        if input.len() > left && !self.view.zoomed {
            input.splice(left - 1.., [self.paint.prose("(more lines: `z`)", Role::Faint)]);
        }
        let parts = [("input", Some(input)), ("expected", expected), ("yours", Some(actual))];
        parts.into_iter().filter_map(|(label, rows)| Some(self.labelled(label, rows?, beside))).flatten().collect()
    }

    /// Whether the texts fit beside their labels, or there is no height to put them under.
    fn is_brief(&self, texts: &[&str]) -> bool {
        let room = self.width().saturating_sub(LABEL_WIDTH);
        let fits = texts.iter().flat_map(|text| text.lines()).all(|line| line.len() <= room);
        room > 0 && (fits || self.area.height < 7)
    }

    fn labelled(&self, label: &str, mut rows: Vec<Line<'static>>, beside: bool) -> Vec<Line<'static>> {
        if !beside {
            rows.iter_mut().for_each(|row| row.spans.insert(0, " ".into()));
            rows.insert(0, self.paint.span(label, Role::Faint).into());
            return rows;
        }
        for (index, row) in rows.iter_mut().enumerate() {
            let label = if index == 0 { label } else { "" };
            row.spans.insert(0, self.paint.span(format!("{label:LABEL_WIDTH$}"), Role::Faint));
        }
        rows
    }

    /// At most `most` lines of an output: those up to the marked offset, or else the first.
    fn excerpt(&self, text: &str, mark: Option<(usize, Role)>, room: usize, most: usize) -> Vec<Line<'static>> {
        let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
        let (before, role) = mark.map_or(("", None), |(offset, role)| (&text[..offset], Some(role)));
        let marked_line = before.matches('\n').count();
        if marked_line == lines.len() {
            lines.push("");
        }
        let first = (marked_line + 1).saturating_sub(most).min(lines.len().saturating_sub(most));
        let first = if first == 1 { 0 } else { first };
        let end = (first + most).max(marked_line + 1);
        let end = if end + 1 >= lines.len() { lines.len() } else { end };
        let left_out = |lines| Line::from(self.paint.span(format!("({})", count(lines, "more line")), Role::Faint));
        // In the tightest pane the sentence below the outputs names the line instead.
        let has_room_to_count = most > 1 || mark.is_none();
        let mut rows = Vec::from_iter((first > 0 && has_room_to_count).then(|| left_out(first)));
        for (index, line) in lines.iter().enumerate().take(end).skip(first) {
            match role.filter(|_| index == marked_line) {
                Some(role) => {
                    let column = before.len() - before.rfind('\n').map_or(0, |newline| newline + 1);
                    rows.extend(self.marked_line(line, column, role, room));
                }
                None if line.is_empty() => rows.push(self.paint.span("(nothing)", Role::Faint).into()),
                None if self.view.zoomed => rows.extend(wrap(&self.visible(line), room, 2)),
                None => rows.push(window(&self.visible(line), 0, room)),
            }
        }
        rows.extend((end < lines.len() && has_room_to_count).then(|| left_out(lines.len() - end)));
        rows
    }

    /// Slid sideways to show the mark. The student's own line has a pointer under it.
    fn marked_line(&self, line: &str, offset: usize, role: Role, room: usize) -> Vec<Line<'static>> {
        let (before, rest) = line.split_at(offset);
        let before = &before[before.char_indices().nth_back(REACH).map_or(0, |(at, _)| at)..];
        let wrong = rest.graphemes(true).next().unwrap_or_default();
        let mut row = self.visible(before);
        let column = row.width();
        let style = self.paint.style(role).add_modifier(Modifier::UNDERLINED);
        row.push_span(span(self.visible(wrong).to_string(), style));
        row.extend(self.visible(&rest[wrong.len()..]));
        row.extend(line.is_empty().then(|| self.paint.span("(nothing)", Role::Faint)));
        let skip = if column + 3 > room { column.saturating_sub(room * 2 / 3) } else { 0 };
        let pointer = self.paint.span(format!("{}^", " ".repeat(column - skip)), role);
        std::iter::once(window(&row, skip, room)).chain((role == Role::Bad).then(|| pointer.into())).collect()
    }

    /// One line of output, with a sign for each space, tab and line end.
    pub fn visible(&self, line: &str) -> Line<'static> {
        let sign = |unicode, ascii| self.paint.span(self.paint.choose(unicode, ascii), Role::Faint);
        let glyph = |glyph: &str| match glyph {
            " " => sign("·", "_"),
            "\t" => sign("→", "\\t"),
            "\n" => sign("↵", "\\n"),
            "\r\n" => sign("^M↵", "^M\\n"),
            _ => self.paint.span(glyph, Role::Text),
        };
        line.graphemes(true).take(REACH + 1).map(glyph).collect()
    }
}
