//! What keys and clicks do to the view and the session.

use crossterm::event::{Event, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Margin, Position};

use super::dialog::{Dialog, Question};
use super::dot::dot;
use super::keys;
use super::view::{Page, Pane, View};
use crate::tutor::lecture::chapters;
use crate::tutor::passage::Tone;
use crate::tutor::signals::Signal;
use crate::tutor::{Session, write_beside};

const WHEEL_ROWS: isize = 3;
const PAN_COLUMNS: isize = 8;
const FURTHEST_PAN: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Quit,
    Suspend,
    Repaint,
    Edit,
    Hint,
    Mistake(isize),
    Apply,
    Undo,
    Input,
    CheckAgain,
    Open(Page),
    Back,
    GoToWrong,
    StepOver,
    Ask(Question),
    Reference,
    Formulas,
    Export,
    Zoom,
    Focus(isize),
    Down(isize),
    Right(isize),
    Page(isize),
}

impl Action {
    /// More pages than anything has.
    pub const ALL: isize = 1 << 20;
}

/// Something that needs the terminal back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Errand {
    Quit,
    Stop(Signal),
    Suspend,
    Repaint,
    Edit { line: u32 },
}

impl View {
    pub fn handle(&mut self, event: &Event, session: &mut Session) -> Option<Errand> {
        self.follow(session);
        let key = event.as_key_press_event();
        if let Some(action) = key.and_then(keys::control_action) {
            return self.act(action, session);
        }
        if let Some(dialog) = self.dialog.take() {
            self.dialog = dialog.handle(event, session, &mut self.position);
            return None;
        }
        let action = match event {
            Event::Mouse(mouse) => self.point(*mouse, session),
            _ => key.and_then(keys::action),
        };
        session.notice.take_if(|_| action.is_some());
        let errand: Option<Errand> = action.and_then(|action| self.act(action, session));
        // The values on each side of a chosen edge come from a trace.
        let example = self.edge(session).and_then(|edge| edge.example.as_ref()).and_then(|_| self.case(session));
        if let Some(case) = example.filter(|case| session.traced_input() != Some(&case.input)) {
            session.start_trace(case);
        }
        errand
    }

    fn act(&mut self, action: Action, session: &mut Session) -> Option<Errand> {
        let is_stepping = matches!(self.page, Page::Trace | Page::Method);
        match action {
            Action::Quit => return Some(Errand::Quit),
            Action::Suspend => return Some(Errand::Suspend),
            Action::Repaint => return Some(Errand::Repaint),
            Action::Edit => return Some(Errand::Edit { line: self.line_to_edit(session) }),
            Action::Hint => self.with_hints(session, Session::next_hint),
            Action::Mistake(by) => self.with_hints(session, |session| session.turn_to_mistake(by)),
            Action::Apply => match session.fixed_text() {
                Ok(_) => self.dialog = Some(Dialog::Apply { save: session.saves }),
                Err(why) => session.say(Tone::Unsure, why),
            },
            Action::Undo => session.undo_fix(),
            Action::Input => self.ask_for_input(session),
            Action::CheckAgain => session.check_again(),
            Action::Open(page) if page == self.page => self.open(Page::Home),
            Action::Open(Page::Trace) => self.trace(session),
            Action::Open(Page::Method) | Action::Export | Action::Reference if !session.is_lecture() => {}
            Action::Open(page) => self.open(page),
            Action::Back if self.has_formulas => self.show_formulas(false),
            Action::Back if self.zoomed => self.zoomed = false,
            Action::Back => {
                session.own_case.take_if(|_| self.page == Page::Home);
                self.open(Page::Home);
            }
            Action::GoToWrong => {
                let wrong =
                    session.trace.as_ref().filter(|_| self.page == Page::Trace).and_then(|trace| trace.wrong.as_ref());
                self.position = wrong.map_or(self.position, |(index, _)| *index);
            }
            Action::StepOver | Action::Ask(_) if self.trace_step(session).is_none() => {}
            Action::StepOver => self.position = session.trace.as_ref().map_or(0, |trace| trace.over(self.position)),
            Action::Ask(question) => self.dialog = Some(Dialog::asking(question, String::new())),
            Action::Reference => {
                self.open(Page::Home);
                self.has_reference = !self.has_reference;
            }
            Action::Formulas => {
                let has_some: bool = self.chapter(session).is_some_and(|chapter| !chapter.formulas.is_empty());
                if has_some {
                    self.show_formulas(!self.has_formulas);
                }
            }
            Action::Export => self.export(session),
            Action::Zoom => self.zoomed = !self.zoomed,
            Action::Focus(by) => {
                let panes = self.panes(session).concat();
                let index = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0) as isize;
                self.focus = panes[(index + by).rem_euclid(panes.len() as isize) as usize];
            }
            Action::Right(by) if is_stepping => self.step(by, session),
            Action::Right(by) => self.pan = self.pan.saturating_add_signed(by * PAN_COLUMNS).min(FURTHEST_PAN),
            // A presenter's clicker sends the page keys.
            Action::Page(by) if is_stepping => self.step(by, session),
            Action::Page(by) => {
                let area = self.areas.iter().find(|(pane, _)| *pane == self.focus);
                self.move_down(by * area.map_or(1, |(_, area)| area.height.max(2) as isize - 1), session);
            }
            Action::Down(by) => self.move_down(by, session),
        }
        None
    }

    /// Makes sure that what `change` does to the hints can be seen.
    fn with_hints(&mut self, session: &mut Session, change: impl FnOnce(&mut Session)) {
        if self.page != Page::Home || self.focus == Pane::Paths || (self.focus == Pane::Case && !self.zoomed) {
            self.open(Page::Home);
        }
        self.pan = 0;
        change(session);
    }

    fn ask_for_input(&mut self, session: &mut Session) {
        if session.can_run() {
            let before = session.own_case.as_ref().map(|case| case.input.trim_end_matches('\n').to_owned());
            self.open(Page::Home);
            self.dialog = Some(Dialog::asking(Question::Input, before.unwrap_or_default()));
        }
    }

    fn trace(&mut self, session: &mut Session) {
        match self.case(session).or_else(|| session.case()) {
            Some(case) => {
                let example = self.edge(session).and_then(|edge| edge.example.as_ref());
                let landing = self.edge_index(session).zip(example.map(|example| example.earlier_visits));
                if session.start_trace(case) {
                    self.open(Page::Trace);
                    self.landing = landing;
                }
            }
            None => session.say(Tone::Plain, "There is no failing input to trace. Press `i` to try one of your own."),
        }
    }

    fn show_formulas(&mut self, are_shown: bool) {
        (self.has_formulas, self.zoomed) = (are_shown, are_shown);
        self.focus = if are_shown { Pane::Detail } else { Pane::Steps };
    }

    fn export(&self, session: &mut Session) {
        let Some(automaton) = self.automaton(session).or(session.report.as_ref().map(|report| &report.automaton))
        else {
            return session.say(Tone::Unsure, "There is no automaton to write yet.");
        };
        match write_beside(&session.lesson.files.file(None).with_extension(""), ".dot", dot(automaton).as_bytes(), None)
        {
            Ok(path) => session.say(Tone::Good, format!("Wrote {}", path.display())),
            Err(error) => session.say(Tone::Bad, format!("The automaton could not be written: {error}")),
        }
    }

    fn line_to_edit(&self, session: &Session) -> u32 {
        let fault = || Some(self.case(session)?.trial.fault?.line);
        self.lit_lines(session).first().copied().or_else(fault).unwrap_or(1)
    }

    fn step(&mut self, by: isize, session: &Session) {
        let total = match self.page {
            Page::Trace => session.trace.as_ref().map_or(0, |trace| trace.steps.len()),
            _ => chapters(session).len(),
        };
        self.position = self.position.saturating_add_signed(by).min(total.saturating_sub(1));
        if self.has_formulas {
            self.show_formulas(false);
        }
    }

    fn move_down(&mut self, by: isize, session: &Session) {
        match (self.focus, self.graph(session)) {
            (Pane::Steps | Pane::Moment, _) => self.step(by, session),
            (Pane::Paths, Some(graph)) if self.page == Page::Home => {
                let (edges, current) = (graph.edges(), self.edge_index(session));
                let index = edges.iter().position(|&edge| Some(edge) == current).unwrap_or(0);
                self.chosen_edge = edges.get(index.saturating_add_signed(by)).or(edges.last()).copied();
            }
            (pane, _) => self.scroll_by(pane, by),
        }
    }

    fn scroll_by(&mut self, pane: Pane, rows: isize) {
        let scroll = self.scroll(pane);
        scroll.top = scroll.top.saturating_add_signed(rows);
    }

    /// Scrolls, focuses or chooses what is under the mouse, or gives the action of the key that was clicked.
    fn point(&mut self, mouse: MouseEvent, session: &Session) -> Option<Action> {
        let position = Position::new(mouse.column, mouse.row);
        let is_click = mouse.kind == MouseEventKind::Down(MouseButton::Left);
        if let Some((action, _)) = self.buttons.iter().find(|(_, area)| is_click && area.contains(position)) {
            return Some(*action);
        }
        let &(pane, area) = self.areas.iter().find(|(_, area)| area.outer(Margin::new(1, 1)).contains(position))?;
        match mouse.kind {
            MouseEventKind::ScrollDown => self.scroll_by(pane, WHEEL_ROWS),
            MouseEventKind::ScrollUp => self.scroll_by(pane, -WHEEL_ROWS),
            _ if is_click => self.focus = pane,
            _ => {}
        }
        if is_click && area.contains(position) {
            let row = self.scroll(pane).top + usize::from(position.y - area.y);
            match (pane, self.graph(session)) {
                // Beside the reference's, the rows are not the graph's own.
                (Pane::Paths, Some(graph)) if self.page == Page::Home && !(self.has_reference && self.zoomed) => {
                    self.chosen_edge = graph.edge_at(row).or(self.chosen_edge)
                }
                (Pane::Steps, _) if row < chapters(session).len() => self.position = row,
                _ => {}
            }
        }
        None
    }
}
