//! A titled box of lines that scrolls.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Borders, Padding, Widget};

use super::paint::Paint;
use super::text::clip;
use super::theme::Role;

#[derive(Default)]
pub struct Panel {
    pub title: String,
    pub lines: Vec<Line<'static>>,
    /// Shown in the lower border.
    pub caption: Option<String>,
    /// Rows to bring into sight, whenever they are other rows than before.
    pub anchor: Option<Range<usize>>,
    /// What the lines are about, if not the title. Scrolling starts afresh when it changes.
    pub subject: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Scroll {
    pub top: usize,
    followed: Option<(Range<usize>, usize)>,
    subject: String,
}

/// A small screen has room for a title above each pane, but not for a box around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trim {
    Box,
    Title,
}

impl Trim {
    fn block(self) -> Block<'static> {
        match self {
            Self::Box => Block::bordered().padding(Padding::left(1)),
            Self::Title => Block::new().borders(Borders::TOP).padding(Padding::right(1)),
        }
    }

    pub fn inner(self, area: Rect) -> Rect {
        self.block().inner(area)
    }
}

impl Panel {
    pub fn new(title: impl Into<String>, lines: Vec<Line<'static>>) -> Self {
        Self { title: title.into(), lines, ..Self::default() }
    }

    pub fn draw(self, buffer: &mut Buffer, area: Rect, trim: Trim, focused: bool, scroll: &mut Scroll, paint: &Paint) {
        let inner = trim.inner(area);
        let height = usize::from(inner.height);
        scroll.settle(&self, height);
        let (border, heading) = if focused { (Role::Focus, Role::Focus) } else { (Role::Border, Role::Heading) };
        let block = trim.block().border_type(if focused { BorderType::Thick } else { BorderType::Plain });
        block.border_style(paint.style(border)).render(area, buffer);

        let room = area.width.saturating_sub(2);
        let mut label = |y: u16, text: &str, role: Role| {
            let line = clip(&paint.prose(&format!(" {text} "), role), room.into());
            // The border's style must not show through.
            (0..line.width() as u16).for_each(|x| paint.wipe(buffer, area.x + 1 + x, y));
            buffer.set_line(area.x + 1, y, &line, room);
        };
        if area.height > 0 && room > 0 {
            label(area.y, &self.title, heading);
            if let Some(caption) = self.caption.filter(|_| trim == Trim::Box && area.height > 1) {
                label(area.bottom() - 1, &caption, Role::Faint);
            }
        }
        if inner.is_empty() {
            return;
        }
        for (y, line) in (inner.y..inner.bottom()).zip(&self.lines[scroll.top..]) {
            buffer.set_style(Rect { y, height: 1, ..inner }, line.style);
            buffer.set_line(inner.x, y, &clip(line, inner.width.into()), inner.width);
        }
        let more = [(scroll.top > 0, inner.y, "▲"), (scroll.top + height < self.lines.len(), inner.bottom() - 1, "▼")];
        for (_, y, arrow) in more.into_iter().filter(|(is_more, ..)| *is_more) {
            paint.wipe(buffer, area.right() - 1, y);
            buffer.set_span(area.right() - 1, y, &paint.span(arrow, Role::Key), 1);
        }
    }
}

impl Scroll {
    /// Moves to where the panel will be drawn from, and gives the rows in sight.
    pub fn settle(&mut self, panel: &Panel, height: usize) -> Range<usize> {
        let subject = panel.subject.as_ref().unwrap_or(&panel.title);
        if *subject != self.subject {
            *self = Self { subject: subject.clone(), ..Self::default() };
        }
        let wanted = panel.anchor.clone().map(|rows| (rows, height));
        if let Some((rows, _)) = wanted.as_ref().filter(|_| wanted != self.followed) {
            let margin = (height.saturating_sub(rows.len()) / 2).min(2);
            self.top = self.top.max((rows.end + margin).saturating_sub(height)).min(rows.start.saturating_sub(margin));
        }
        self.followed = wanted;
        self.top = self.top.min(panel.lines.len().saturating_sub(height));
        self.top..self.top + height
    }
}
