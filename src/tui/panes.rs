//! What each pane holds.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::paint::Paint;
use super::panel::Panel;
use super::theme::Role;
use super::view::{Pane, View};
use crate::tutor::passage::Piece;
use crate::tutor::{Session, advice};

/// Prose is hard to read in longer lines.
const WIDEST_PROSE: usize = 90;

/// All that a pane is drawn from.
pub struct Context<'a> {
    pub session: &'a Session,
    pub view: &'a View,
    pub paint: &'a Paint,
    /// Inside the border.
    pub area: Rect,
}

impl Context<'_> {
    pub fn panel(&self, pane: Pane) -> Panel {
        match (pane, self.view.edge(self.session)) {
            (Pane::Advice, Some(edge)) => self.path(edge),
            (Pane::Code, _) => self.code(),
            (Pane::Fix, _) => self.fix(),
            (Pane::Reference, _) => self.reference(),
            (Pane::Case, _) => self.case(),
            (Pane::Advice, _) => self.advice(),
            (Pane::Paths, _) => self.paths(),
            (Pane::Memory, _) => self.memory(),
            (Pane::Output, _) => self.output_so_far(),
            (Pane::Moment, _) => self.moment(),
            (Pane::Steps, _) => self.method_steps(),
            (Pane::Detail, _) => self.method_detail(),
            (Pane::Statement, _) => Panel::new("The task", self.pieces(&advice::statement(self.session))),
            (Pane::Help, _) => self.help(),
        }
    }

    pub fn width(&self) -> usize {
        self.area.width.into()
    }

    pub fn pieces(&self, pieces: &[Piece]) -> Vec<Line<'static>> {
        self.paint.pieces(pieces, self.width().min(WIDEST_PROSE))
    }

    pub fn paragraph(&self, text: &str, role: Role) -> Vec<Line<'static>> {
        self.paint.paragraph(text, role, self.width().min(WIDEST_PROSE))
    }

    /// The newest hint first, and under it the earlier ones in words.
    fn advice(&self) -> Panel {
        let advice::Advice { title, mut pieces } = advice::advice(self.session);
        if let Some(mistake) = self.session.mistake() {
            let shown = self.session.shown(mistake);
            for step in (2..self.session.step(mistake).min(4)).rev() {
                pieces.push(Piece::Gap);
                pieces.extend(advice::hint(self.session, &shown, step).into_iter().map(|piece| match piece {
                    Piece::Heading(text) | Piece::Prose(text) => Piece::Aside(text),
                    other => other,
                }));
            }
            pieces.extend(advice::small_print(self.session));
        }
        let caption = advice::next_hint(self.session).map(|next| format!("`h` {next}"));
        Panel { caption, ..Panel::new(title, self.pieces(&pieces)) }
    }
}
