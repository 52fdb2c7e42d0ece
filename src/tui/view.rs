//! What only the screen knows.

use std::collections::HashMap;

use ratatui::layout::Rect;
use task::report::{Automaton, Edge, EdgeState, Edit, Example};

use super::actions::Action;
use super::dialog::Dialog;
use super::graph::Graph;
use super::panel::Scroll;
use crate::tutor::lecture::{Chapter, Shows, chapters};
use crate::tutor::trace::Step;
use crate::tutor::{Case, Session};

/// A larger automaton teaches nothing, and laying it out would slow every key.
const MOST_NODES: usize = 300;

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
    Memory,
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
    /// An edge, and the visit to it at which the trace that is on its way should open.
    pub landing: Option<(usize, usize)>,
    /// In a lecture: the reference has been asked for, and so have the formulas of this step of the method.
    pub has_reference: bool,
    pub has_formulas: bool,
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
        (self.page, self.zoomed, self.position, self.landing, self.has_formulas) = (page, false, 0, None, false);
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
        if let Some((trace, (edge, earlier_visits))) = session.trace.as_ref().zip(self.landing) {
            (self.position, self.landing) = (trace.around(edge, earlier_visits).map_or(0, |steps| steps[0]), None);
        }
        let panes: Vec<Pane> = self.panes(session).concat();
        if !panes.contains(&self.focus) {
            self.focus = if panes.contains(&Pane::Steps) { Pane::Steps } else { Pane::Code };
        }
    }

    /// The page's upper and lower row of panes, each from left to right.
    pub fn panes(&self, session: &Session) -> [Vec<Pane>; 2] {
        let has_graph = self.automaton(session).is_some();
        let shows = |wanted: &[Shows]| self.shows(session).is_some_and(|shows| wanted.contains(&shows));
        let rows: [&[(Pane, bool)]; 2] = match self.page {
            Page::Home => [
                &[
                    (Pane::Code, !session.text().trim().is_empty()),
                    (Pane::Reference, self.has_reference),
                    (Pane::Fix, !self.shown_edits(session).is_empty()),
                    (Pane::Paths, has_graph),
                ],
                &[(Pane::Case, session.case().is_some() || self.focus == Pane::Paths), (Pane::Advice, true)],
            ],
            Page::Trace => [
                &[(Pane::Code, true), (Pane::Memory, true)],
                &[(Pane::Moment, true), (Pane::Output, true), (Pane::Paths, has_graph)],
            ],
            Page::Method => [
                &[
                    (Pane::Code, !shows(&[Shows::Reference, Shows::Pairing, Shows::Parting])),
                    (Pane::Reference, shows(&[Shows::Reference])),
                    (Pane::Fix, shows(&[Shows::Fix])),
                    (Pane::Paths, has_graph && !shows(&[Shows::Fix])),
                ],
                &[(Pane::Steps, true), (Pane::Detail, true)],
            ],
            Page::Statement => [&[(Pane::Statement, true)], &[]],
            Page::Help => [&[(Pane::Help, true)], &[]],
        };
        rows.map(|row| row.iter().filter(|(_, is_there)| *is_there).map(|&(pane, _)| pane).collect())
    }

    /// As much of the whole fix as the hints, or the method, have come to.
    pub fn shown_edits(&self, session: &Session) -> Vec<Edit> {
        let Some(fix) = session.report.as_ref().and_then(|report| report.whole_fix()) else { return Vec::new() };
        let shown = session.mistakes().iter().map(|mistake| session.shown(mistake));
        match self.page {
            Page::Home => shown.filter_map(|shown| shown.fix.or(shown.blanked)).flat_map(|it| it.edits).collect(),
            _ if self.shows(session) == Some(Shows::Fix) => fix.edits.clone(),
            _ => Vec::new(),
        }
    }

    /// In a lecture, the states of the edges wait for the reference or for a second hint.
    pub fn gives_places_away(&self, session: &Session) -> bool {
        !session.is_lecture() || self.has_reference || session.mistake().is_none_or(|mistake| session.step(mistake) > 1)
    }

    pub fn automaton<'a>(&self, session: &'a Session) -> Option<&'a Automaton> {
        let answered: Option<&Automaton> = session.report.as_ref().map(|report| &report.automaton);
        let automaton: &Automaton = match (self.page, &session.trace) {
            (Page::Method, _) if self.shows(session)? == Shows::Reference => &session.workings.reference,
            (Page::Trace, Some(trace)) => {
                answered.filter(|it| it.nodes.len() == trace.automaton.nodes.len()).unwrap_or(&trace.automaton)
            }
            _ => answered?,
        };
        (1..=MOST_NODES).contains(&automaton.nodes.len()).then_some(automaton)
    }

    pub fn graph<'a>(&self, session: &'a Session) -> Option<Graph<'a>> {
        let automaton: &Automaton = self.automaton(session)?;
        let has_states: bool = self.shows(session).map_or(self.gives_places_away(session), |it| it == Shows::Parting);
        Some(Graph::new(automaton, has_states && automaton.edges.iter().any(|edge| edge.state != EdgeState::Open)))
    }

    /// The chosen edge; to begin with, the first that needs attention.
    pub fn edge_index(&self, session: &Session) -> Option<usize> {
        let automaton = self.automaton(session)?;
        let input: Option<String> = session.case().map(|case| case.input);
        let wrong =
            |(index, edge): (usize, &Edge)| Some((Some(&edge.failing_input.as_ref()?.input) != input.as_ref(), index));
        let wrong =
            automaton.edges.iter().enumerate().filter(|_| self.gives_places_away(session)).filter_map(wrong).min();
        let index: usize = self.chosen_edge.or(wrong.map(|wrong| wrong.1)).unwrap_or(0);
        automaton.edges.len().checked_sub(1).map(|last| index.min(last))
    }

    /// The edge that the other panes describe, while the graph has the focus.
    pub fn edge<'a>(&self, session: &'a Session) -> Option<&'a Edge> {
        let is_chosen: bool = self.focus == Pane::Paths && self.page == Page::Home;
        is_chosen.then(|| self.automaton(session)?.edges.get(self.edge_index(session)?))?
    }

    pub fn case(&self, session: &Session) -> Option<Case> {
        let Some(edge) = self.edge(session) else { return session.case() };
        let example = |Example { input, .. }: &Example| Some(Case::named(input, session.report.as_ref()?));
        edge.failing_input.as_ref().map(Case::from).or_else(|| example(edge.example.as_ref()?))
    }

    pub fn trace_step<'a>(&self, session: &'a Session) -> Option<&'a Step> {
        session.trace.as_ref().filter(|_| self.page == Page::Trace)?.steps.get(self.position)
    }

    pub fn chapter<'a>(&self, session: &'a Session) -> Option<Chapter<'a>> {
        (self.page == Page::Method).then(|| chapters(session).into_iter().nth(self.position))?
    }

    pub fn shows(&self, session: &Session) -> Option<Shows> {
        self.chapter(session).map(|chapter| chapter.shows)
    }

    /// The lines of the student's code that this page is about.
    pub fn lit_lines(&self, session: &Session) -> Vec<u32> {
        match (self.edge(session), self.page) {
            (Some(edge), _) => edge.student.lines.clone(),
            (_, Page::Trace) => self.trace_step(session).map(|step| step.line).into_iter().collect(),
            (_, Page::Method) => self.chapter(session).map(|chapter| chapter.lines).unwrap_or_default(),
            _ => session.marked_lines(),
        }
    }

    /// The student's code and the fixed code scroll as one.
    pub fn scroll(&mut self, pane: Pane) -> &mut Scroll {
        self.scrolls.entry(if pane == Pane::Fix { Pane::Code } else { pane }).or_default()
    }
}
