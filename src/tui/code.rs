//! The panes of code: the student's, the same with as much of the fix as has been shown, and the reference.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use task::report::{BLANK, Places};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::panel::Panel;
use super::panes::Context;
use super::text::{TAB_STOP, join, window, wrap};
use super::theme::Role;
use super::view::{Page, Pane};
use crate::tutor::passage::count;
use crate::tutor::patch::{Pair, Patched, line_ranges, pair_lines};
use crate::tutor::visible::harmless;

/// No more of a line is ever drawn.
const LONGEST_LINE: usize = 1000;

/// One text, ready to be drawn line by line.
struct Listing<'a> {
    text: &'a str,
    lines: Vec<Range<usize>>,
    places: Places,
    style_at: Box<dyn Fn(usize) -> Style + 'a>,
}

impl Context<'_> {
    pub fn code(&self) -> Panel {
        let title = if self.session.is_lecture() { "Student's code" } else { "Your code" };
        let places: Places = self.session.places();
        self.side_by_side(
            &places.locate(1).0.map_or(title.into(), |first| format!("{title} · {} and on", harmless(first))),
            false,
        )
    }

    pub fn fix(&self) -> Panel {
        let mistakes = self.session.mistakes();
        let hidden = mistakes
            .iter()
            .filter(|mistake| self.view.page == Page::Home && self.session.shown(mistake).fix.is_none())
            .count();
        let title = match self.session.report.as_ref().is_some_and(|report| report.repair.is_some()) {
            true => "With the fix",
            false => "With a likely fix",
        };
        let title = if hidden == 0 { title.into() } else { format!("{title} · {} hidden", count(hidden, "change")) };
        self.side_by_side(&title, true)
    }

    pub fn reference(&self) -> Panel {
        let text = self.session.lesson.reference.as_deref().unwrap_or_default();
        let lit = self.view.edge(self.session).and_then(|edge| Some(edge.reference.as_ref()?.lines.as_slice()));
        let roles = self.paint.highlighter.roles(text);
        let listing = Listing::new(text, |offset| self.paint.style(*roles.get(offset).unwrap_or(&Role::Text)));
        let mut panel = Panel::new("Reference", Vec::new());
        for index in 0..listing.lines.len() {
            let is_lit = lit.unwrap_or_default().contains(&(index as u32 + 1));
            let rows = self.rows(&listing, index, is_lit.then_some(("▶", Role::Key)), is_lit);
            append(&mut panel, rows, is_lit);
        }
        panel
    }

    /// One of the two sides. Both are laid out, so that their lines stay level.
    fn side_by_side(&self, title: &str, is_fix: bool) -> Panel {
        let text = self.session.text();
        let patched = Patched::new(text, &self.view.shown_edits(self.session));
        let roles = self.paint.highlighter.roles(text);
        let syntax = |offset: usize| self.paint.style(*roles.get(offset).unwrap_or(&Role::Text));
        let running = self.view.trace_step(self.session).map(|step| step.span.range());
        let before = Listing::new(text, |offset| match &running {
            _ if patched.removed.iter().any(|range| range.contains(&offset)) => self.paint.style(Role::Removed),
            Some(range) if range.contains(&offset) => syntax(offset).underlined(),
            _ => syntax(offset),
        });
        let after = Listing::new(&patched.text, |offset| match patched.origins[offset] {
            Some(origin) => syntax(origin),
            None if patched.text[offset..].starts_with(&BLANK[..3]) => self.paint.style(Role::Blank),
            None => self.paint.style(Role::Added),
        });
        let lit = self.view.lit_lines(self.session);
        let mut panel = Panel { subject: Some(String::new()), ..Panel::new(title, Vec::new()) };
        let mut ordinary = Vec::new();
        for Pair { before: old, after: new, differs } in pair_lines(text, &patched.text) {
            let is_lit = old.is_some_and(|index| lit.contains(&(index as u32 + 1)));
            if !is_lit && !differs {
                ordinary.extend(if is_fix { new } else { old }.map(|index| (panel.lines.len(), index)));
                panel.lines.push(Line::default());
                continue;
            }
            let left = old.map(|index| self.rows(&before, index, is_lit.then_some(("▶", Role::Key)), true));
            let right = new.map(|index| self.rows(&after, index, differs.then_some(("+", Role::Good)), true));
            let height = left.iter().chain(&right).map(Vec::len).max().unwrap_or(1);
            let mut rows = if is_fix { right } else { left }.unwrap_or_default();
            rows.resize(height, Line::default());
            append(&mut panel, rows, is_lit);
        }
        // An ordinary line takes one row, so only those in sight need drawing. That keeps keys quick in a long file.
        let mut scroll = self.view.scrolls.get(&Pane::Code).cloned().unwrap_or_default();
        let in_sight = scroll.settle(&panel, self.area.height.into());
        for (row, index) in ordinary.into_iter().filter(|(row, _)| in_sight.contains(row)) {
            panel.lines[row] = self.rows(if is_fix { &after } else { &before }, index, None, false).remove(0);
        }
        panel
    }

    /// A line that matters is wrapped so that all of it shows, and the others are cut.
    fn rows(&self, listing: &Listing, index: usize, mark: Option<(&str, Role)>, matters: bool) -> Vec<Line<'static>> {
        let digits = (listing.lines.len().ilog10() as usize + 1).max(2);
        let room = self.width().saturating_sub(digits + 2);
        if c::joined::is_name(&listing.text[listing.lines[index].clone()]) {
            let next = listing.places.locate(index as u32 + 2).0.filter(|_| index + 1 < listing.lines.len());
            return vec![Line::styled(
                harmless(next.unwrap_or_default()).into_owned(),
                self.paint.style(Role::Heading),
            )];
        }
        let (code, number) = (listing.line(index), listing.places.locate(index as u32 + 1).1);
        let indent = code.to_string().bytes().take_while(|&byte| byte == b' ').count();
        let is_wrapped = matters && self.view.pan == 0;
        let mut rows = if is_wrapped {
            wrap(&code, room, (indent + 2).min(room / 3))
        } else {
            vec![window(&code, self.view.pan, room)]
        };
        for (part, row) in rows.iter_mut().enumerate() {
            let (sign, role) = mark.unwrap_or((" ", Role::Faint));
            let gutter = if part == 0 { format!("{sign}{number:>digits$} ") } else { " ".repeat(digits + 2) };
            row.spans.insert(0, Span::styled(gutter, self.paint.style(role)));
            row.style = if sign == "▶" { self.paint.style(Role::Lit) } else { Style::new() };
        }
        rows
    }
}

fn append(panel: &mut Panel, rows: Vec<Line<'static>>, is_lit: bool) {
    let start = panel.anchor.as_ref().map_or(panel.lines.len(), |anchor| anchor.start);
    panel.lines.extend(rows);
    if is_lit {
        panel.anchor = Some(start..panel.lines.len());
    }
}

impl<'a> Listing<'a> {
    fn new(text: &'a str, style_at: impl Fn(usize) -> Style + 'a) -> Self {
        Self { text, lines: line_ranges(text), places: Places::of(text), style_at: Box::new(style_at) }
    }

    fn line(&self, index: usize) -> Line<'static> {
        let range = self.lines[index].clone();
        let (mut glyphs, mut column, mut is_indent) = (Vec::new(), 0, true);
        for (offset, glyph) in self.text[range.clone()].grapheme_indices(true).take(LONGEST_LINE) {
            let glyph = if glyph == "\t" { " ".repeat(TAB_STOP - column % TAB_STOP).into() } else { harmless(glyph) };
            is_indent &= glyph.trim().is_empty();
            column += glyph.width();
            glyphs.push((glyph, if is_indent { Style::new() } else { (self.style_at)(range.start + offset) }));
        }
        join(glyphs.iter().map(|(glyph, style)| (glyph.as_ref(), *style)))
    }
}
