//! What each pane holds.

use ratatui::layout::Rect;
use ratatui::text::Line;
use task::report::{Automaton, Edge, EdgeLabel, EdgeState};

use super::graph::Graph;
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
            (Pane::Advice | Pane::Detail, Some(edge)) => self.path(edge),
            (Pane::Code, _) => self.code(),
            (Pane::Fix, _) => self.fix(),
            (Pane::Reference, _) => self.reference(),
            (Pane::Case, _) => self.case(),
            (Pane::Advice, _) => self.advice(),
            (Pane::Paths, _) => self.paths(),
            (Pane::Variables, _) => self.variables(),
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

    fn paths(&self) -> Panel {
        let Some(automaton) = self.view.automaton(self.session) else { return Panel::default() };
        let graph = Graph::new(automaton);
        let edge = self.view.edge_index(self.session);
        let chosen = edge.filter(|_| self.view.focus == Pane::Paths);
        let anchor = edge.and_then(|edge| graph.row_of(edge)).map(|row| row..row + 1);
        let has = |state: &EdgeState| automaton.edges.iter().any(|edge| edge.state == *state);
        let states = [EdgeState::Failing, EdgeState::Inserted, EdgeState::Open, EdgeState::Proved];
        let mut legend: Vec<_> = states
            .into_iter()
            .filter(has)
            .map(|state| format!("{} {}", self.paint.mark(state).0, name(state)))
            .collect();
        while legend.join("  ").chars().count() >= self.width() && legend.pop().is_some() {}
        let caption = (!legend.is_empty()).then(|| legend.join("  "));
        Panel { anchor, caption, ..Panel::new("Paths", graph.lines(self.paint, self.width(), chosen)) }
    }

    fn path(&self, edge: &Edge) -> Panel {
        let Some(automaton) = self.view.automaton(self.session) else { return Panel::default() };
        let (mark, role) = self.paint.mark(edge.state);
        let meaning = match edge.state {
            EdgeState::Proved => "it does what it should",
            EdgeState::Failing => "a failing input comes this way",
            EdgeState::Inserted => "your program needs a path here",
            EdgeState::Open => "neither proved nor seen to fail",
        };
        let mut lines = self.paragraph(&format!("{mark} {}: {meaning}.", name(edge.state)), role);
        let mut pieces = label(&edge.student);
        if let Some(reference) = edge.reference.as_ref().filter(|_| self.session.is_lecture()) {
            pieces.push(Piece::Heading("In the reference".into()));
            pieces.extend(label(reference));
        }
        let [from, to] = [edge.from, edge.to].map(|node| &automaton.nodes[node].name);
        pieces.push(Piece::Aside(format!("{from} → {to}")));
        pieces.extend(variables(automaton, self.session.is_lecture()));
        lines.extend(self.pieces(&pieces));
        Panel { subject: Some(format!("{from}{to}{}", edge.name)), ..Panel::new(format!("Path: {}", edge.name), lines) }
    }
}

fn name(state: EdgeState) -> &'static str {
    match state {
        EdgeState::Proved => "proved",
        EdgeState::Failing => "failing",
        EdgeState::Inserted => "missing",
        EdgeState::Open => "open",
    }
}

fn label(label: &EdgeLabel) -> Vec<Piece> {
    let guard = (!label.guard.is_empty()).then(|| Piece::Prose(format!("When `{}`", label.guard)));
    guard.into_iter().chain(label.actions.iter().map(|action| Piece::Bullet(format!("`{action}`")))).collect()
}

fn variables(automaton: &Automaton, is_lecture: bool) -> Option<Piece> {
    let pairs =
        automaton.variables.iter().map(|pair| match (&pair.student, pair.reference.as_ref().filter(|_| is_lecture)) {
            (Some(student), Some(reference)) => format!("`{student}` ↔ `{reference}`"),
            (None, Some(reference)) => format!("none ↔ `{reference}`"),
            (Some(student), None) => format!("`{student}`"),
            (None, None) => "one that you do not have".into(),
        });
    let pairs: Vec<_> = pairs.collect();
    (!pairs.is_empty()).then(|| Piece::Prose(format!("Variables: {}", pairs.join(", "))))
}
