//! What only the screen knows.

use std::collections::HashMap;

use ratatui::layout::Rect;
use task::report::{Automaton, Edge, EdgeState, MethodStep};

use super::actions::Action;
use super::dialog::Dialog;
use super::graph::Graph;
use super::panel::Scroll;
use crate::tutor::trace::Step;
use crate::tutor::{Case, Session};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Page {
    #[default]
    Home,
    Trace,
    Method,
    Statement,
    Help,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pane {
    #[default]
    Code,
    Fix,
    Reference,
    Case,
    Advice,
    Paths,
    Variables,
    Output,
    Moment,
    Steps,
    Detail,
    Statement,
    Help,
}

#[derive(Default)]
pub struct View {
    pub page: Page,
    pub focus: Pane,
    /// The pane in focus fills the screen.
    pub zoomed: bool,
    pub dialog: Option<Dialog>,
    /// The edge that the student chose in the graph.
    pub chosen_edge: Option<usize>,
    /// The step of the trace, or of the method.
    pub position: usize,
    /// How many columns the code is scrolled sideways.
    pub pan: usize,
    pub scrolls: HashMap<Pane, Scroll>,
    /// Where the last frame put the panes' contents and the keys, for the mouse.
    pub areas: Vec<(Pane, Rect)>,
    pub buttons: Vec<(Action, Rect)>,
    save: u64,
}

impl View {
    pub fn new(session: &Session) -> Self {
        let mut view = Self { save: session.saves, ..Self::default() };
        view.open(if session.lesson.is_new { Page::Statement } else { Page::Home });
        view
    }

    pub fn open(&mut self, page: Page) {
        (self.page, self.zoomed, self.position) = (page, false, 0);
        self.focus = match page {
            Page::Home | Page::Trace => Pane::Code,
            Page::Method => Pane::Steps,
            Page::Statement => Pane::Statement,
            Page::Help => Pane::Help,
        };
    }

    /// Drops what no longer fits the session: after a save, the student wants the new answer.
    pub fn follow(&mut self, session: &Session) {
        let is_saved = std::mem::replace(&mut self.save, session.saves) != session.saves;
        if is_saved {
            self.chosen_edge = None;
        }
        let has_no_trace = self.page == Page::Trace && session.trace.is_none() && !session.is_tracing();
        if has_no_trace || (is_saved && (self.page != Page::Home || self.focus == Pane::Paths)) {
            self.open(Page::Home);
        }
        if !self.panes(session).concat().contains(&self.focus) {
            self.focus = Pane::Code;
        }
    }

    /// The page's upper and lower row of panes, each from left to right.
    pub fn panes(&self, session: &Session) -> [Vec<Pane>; 2] {
        let has_graph = self.automaton(session).is_some();
        let rows: [&[(Pane, bool)]; 2] = match self.page {
            Page::Home => [
                &[
                    (Pane::Code, !session.text().trim().is_empty()),
                    (Pane::Reference, session.is_lecture()),
                    (Pane::Fix, session.has_whole_fix() && session.mistake().is_some()),
                ],
                &[(Pane::Case, session.case().is_some()), (Pane::Advice, true), (Pane::Paths, has_graph)],
            ],
            Page::Trace => {
                [&[(Pane::Code, true), (Pane::Variables, true)], &[(Pane::Moment, true), (Pane::Output, true)]]
            }
            Page::Method => [
                &[(Pane::Code, true), (Pane::Reference, true)],
                &[(Pane::Steps, true), (Pane::Detail, true), (Pane::Paths, has_graph)],
            ],
            Page::Statement => [&[(Pane::Statement, true)], &[]],
            Page::Help => [&[(Pane::Help, true)], &[]],
        };
        rows.map(|row| row.iter().filter(|(_, is_there)| *is_there).map(|&(pane, _)| pane).collect())
    }

    pub fn automaton<'a>(&self, session: &'a Session) -> Option<&'a Automaton> {
        let automaton = match self.page {
            Page::Method => self.method_step(session)?.automaton.as_ref()?,
            _ => &session.report.as_ref()?.automaton,
        };
        (!automaton.nodes.is_empty()).then_some(automaton)
    }

    /// The chosen edge; to begin with, the first that needs attention.
    pub fn edge_index(&self, session: &Session) -> Option<usize> {
        let automaton = self.automaton(session)?;
        let edges = Graph::new(automaton).edges();
        let is_wrong =
            |&&edge: &&usize| matches!(automaton.edges[edge].state, EdgeState::Failing | EdgeState::Inserted);
        let chosen = edges.iter().find(|&&edge| Some(edge) == self.chosen_edge);
        chosen.or(edges.iter().find(is_wrong)).or(edges.first()).copied()
    }

    /// The edge that the other panes describe, while the graph has the focus.
    pub fn edge<'a>(&self, session: &'a Session) -> Option<&'a Edge> {
        (self.focus == Pane::Paths).then(|| self.automaton(session)?.edges.get(self.edge_index(session)?))?
    }

    pub fn case(&self, session: &Session) -> Option<Case> {
        self.edge(session).map_or_else(|| session.case(), |edge| edge.failing_input.as_ref().map(Case::from))
    }

    pub fn trace_step<'a>(&self, session: &'a Session) -> Option<&'a Step> {
        session.trace.as_ref().filter(|_| self.page == Page::Trace)?.steps.get(self.position)
    }

    pub fn method_step<'a>(&self, session: &'a Session) -> Option<&'a MethodStep> {
        session.method.get(self.position).filter(|_| self.page == Page::Method)
    }

    /// The lines of the student's code that this page is about.
    pub fn lit_lines(&self, session: &Session) -> Vec<u32> {
        match (self.edge(session), self.page) {
            (Some(edge), _) => edge.student.lines.clone(),
            (_, Page::Trace) => self.trace_step(session).map(|step| step.line).into_iter().collect(),
            (_, Page::Method) => self.method_step(session).map(|step| step.student_lines.clone()).unwrap_or_default(),
            _ => session.marked_lines(),
        }
    }

    /// The student's code and the fixed code scroll as one.
    pub fn scroll(&mut self, pane: Pane) -> &mut Scroll {
        self.scrolls.entry(if pane == Pane::Fix { Pane::Code } else { pane }).or_default()
    }
}
