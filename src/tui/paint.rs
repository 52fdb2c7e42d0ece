//! Turning words into styled lines.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use task::report::{BLANK, EdgeState};

use super::abilities::Abilities;
use super::highlight::Highlighter;
use super::text::{clip, span, wrap};
use super::theme::{Role, Theme};
use crate::tutor::passage::{Notice, Piece, Tone};

pub struct Paint {
    pub theme: Theme,
    pub abilities: Abilities,
    pub highlighter: Highlighter,
}

impl Paint {
    /// `Role::Text` lies under the whole screen, so it needs no style of its own.
    pub fn style(&self, role: Role) -> Style {
        if role == Role::Text { Style::new() } else { self.theme.style(role) }
    }

    pub fn span(&self, text: impl AsRef<str>, role: Role) -> Span<'static> {
        span(text, self.style(role))
    }

    pub fn wipe(&self, buffer: &mut Buffer, x: u16, y: u16) {
        if let Some(cell) = buffer.cell_mut((x, y)) {
            cell.reset();
            cell.set_style(self.theme.style(Role::Text));
        }
    }

    pub fn choose(&self, unicode: &'static str, ascii: &'static str) -> &'static str {
        if self.abilities.unicode { unicode } else { ascii }
    }

    /// Every state has a mark, so that colour is never the only signal.
    pub fn mark(&self, state: EdgeState) -> (&'static str, Role) {
        match state {
            EdgeState::Proved => (self.choose("✓", "ok"), Role::Good),
            EdgeState::Failing => (self.choose("✗", "X"), Role::Bad),
            EdgeState::Inserted => ("+", Role::Unsure),
            EdgeState::Open => ("?", Role::Faint),
        }
    }

    pub fn notice(&self, notice: &Notice) -> Line<'static> {
        let (mark, role) = match notice.tone {
            Tone::Plain => return self.prose(&notice.text, Role::Heading),
            Tone::Good => self.mark(EdgeState::Proved),
            Tone::Bad => self.mark(EdgeState::Failing),
            Tone::Unsure => ("!", Role::Unsure),
        };
        self.prose(&format!("{mark} {}", notice.text), role)
    }

    /// Text between backticks is drawn as code.
    pub fn prose(&self, text: &str, role: Role) -> Line<'static> {
        if text.matches('`').count() % 2 == 1 {
            return self.span(text, role).into();
        }
        let part = |(index, part): (usize, &str)| match index % 2 {
            0 => self.span(part, role),
            // Without colour, the quotes are all that sets code apart.
            _ if !self.abilities.has_colour() => self.span(format!("`{part}`"), role),
            _ => self.span(part, Role::Code),
        };
        text.split('`').enumerate().map(part).collect()
    }

    pub fn paragraph(&self, text: &str, role: Role, width: usize) -> Vec<Line<'static>> {
        text.lines().flat_map(|line| wrap(&self.prose(line, role), width, 0)).collect()
    }

    pub fn pieces(&self, pieces: &[Piece], width: usize) -> Vec<Line<'static>> {
        let changed = |sign: &str, role: Role, code: &str| {
            let mut line = Line::from(self.span(sign, role));
            for (index, part) in code.split(BLANK).enumerate() {
                line.extend((index > 0).then(|| self.span(BLANK, Role::Blank)));
                line.push_span(self.span(part, Role::Text));
            }
            wrap(&line, width, 4)
        };
        let lines = |piece: &Piece| match piece {
            Piece::Heading(text) => self.paragraph(text, Role::Heading, width),
            Piece::Prose(text) => self.paragraph(text, Role::Text, width),
            Piece::Aside(text) => self.paragraph(text, Role::Faint, width),
            Piece::Bullet(text) => wrap(&self.prose(&format!("• {text}"), Role::Text), width, 2),
            // A wrapped line would part a pointer from what it points at.
            Piece::Verbatim(text) if text.contains('|') => vec![clip(&self.span(text, Role::Code).into(), width)],
            Piece::Verbatim(text) => wrap(&self.span(text, Role::Code).into(), width, 6),
            Piece::Before(code) => changed("- ", Role::Bad, code),
            Piece::After(code) => changed("+ ", Role::Good, code),
            Piece::Gap => vec![Line::default()],
        };
        pieces.iter().flat_map(lines).collect()
    }
}
