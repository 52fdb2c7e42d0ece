//! Which panes fit on the screen, and where.

use ratatui::layout::{Constraint, Layout, Rect};
use task::report::Verdict;

use super::paint::Paint;
use super::panel::Trim;
use super::panes::Context;
use super::view::{Page, Pane, View};
use crate::tutor::{Session, patch};

const NARROWEST_CODE: u16 = 38;
const NARROWEST_TEXT: u16 = 26;
/// The lower row grows past this only with rows that the code does not need.
const TALLEST_LOWER_ROW: u16 = 15;
/// For the border, and for the lines that a fix adds, so that hints do not move the panes.
const SPARE_CODE_ROWS: usize = 6;

pub fn arrange(body: Rect, trim: Trim, session: &Session, view: &View, paint: &Paint) -> Vec<(Pane, Rect)> {
    if view.zoomed {
        return vec![(view.focus, body)];
    }
    let context = Context { session, view, paint, area: trim.inner(body) };
    let [upper, lower] = view.panes(session);
    let height = if upper.is_empty() { 0 } else { context.upper_height(&lower, body.height, trim) };
    let [above, below] = Layout::vertical([Constraint::Length(height), Constraint::Fill(1)]).areas(body);
    let narrowest: [u16; 2] = match view.page {
        Page::Trace => [NARROWEST_CODE / 2, NARROWEST_TEXT],
        _ => [NARROWEST_CODE, NARROWEST_TEXT],
    };
    // Panes without boxes need a gap between them.
    let gap = if trim == Trim::Title { 2 } else { 0 };
    [context.place(upper, above, narrowest[0], gap), context.place(lower, below, narrowest[1], gap)].concat()
}

impl Context<'_> {
    fn upper_height(&self, lower: &[Pane], total: u16, trim: Trim) -> u16 {
        let rows = |count: usize| u16::try_from(count).unwrap_or(u16::MAX);
        let left_by_lower = match lower {
            [] => return total,
            [Pane::Advice] if self.session.check.is_none() => {
                total.saturating_sub(rows(self.panel(Pane::Advice).lines.len() + 2))
            }
            _ => total.saturating_sub(TALLEST_LOWER_ROW),
        };
        let code = rows(patch::line_ranges(self.session.text()).len() + SPARE_CODE_ROWS);
        match trim {
            Trim::Title => (u32::from(total) * 2 / 5) as u16,
            Trim::Box if self.view.page == Page::Trace => total - (total / 3).max(7),
            Trim::Box if self.view.page == Page::Method => total - (total / 3).clamp(7, 11),
            Trim::Box if self.session.verdict() == Some(Verdict::Invalid) => left_by_lower.max(total / 3).min(code),
            Trim::Box if self.session.is_lecture() || self.view.automaton(self.session).is_some() => {
                left_by_lower.max(total.div_ceil(2))
            }
            Trim::Box => left_by_lower.max(total.div_ceil(2)).min(code),
        }
    }

    fn place(&self, mut panes: Vec<Pane>, row: Rect, narrowest: u16, gap: u16) -> Vec<(Pane, Rect)> {
        while panes.len() > usize::from(row.width / (narrowest + gap)).max(1) {
            panes.remove((0..panes.len()).min_by_key(|&index| self.importance(panes[index])).unwrap_or(0));
        }
        let width = |pane: &Pane| match pane {
            Pane::Steps if panes.len() > 1 => Constraint::Length(NARROWEST_TEXT + 2),
            Pane::Output => Constraint::Fill(2),
            Pane::Advice | Pane::Moment => Constraint::Fill(4),
            Pane::Paths if self.view.page == Page::Trace => Constraint::Fill(4),
            _ => Constraint::Fill(3),
        };
        let areas = Layout::horizontal(panes.iter().map(width)).spacing(gap).split(row);
        panes.iter().copied().zip(areas.iter().copied()).collect()
    }

    /// Where not all panes fit, Tab brings the others in.
    fn importance(&self, pane: Pane) -> u8 {
        let Self { session, view, .. } = self;
        let has_only_the_input = session.mistake().is_none_or(|mistake| session.step(mistake) == 1);
        match pane {
            _ if pane == view.focus => 5,
            Pane::Case if view.edge(session).is_none() && (has_only_the_input || session.own_case.is_some()) => 4,
            Pane::Code | Pane::Advice | Pane::Moment | Pane::Detail => 3,
            Pane::Case | Pane::Reference | Pane::Fix | Pane::Steps => 2,
            _ => 1,
        }
    }
}
