//! The panes of the automaton: its picture, both pictures side by side, and what is known of one edge.

use exec::scene::{Object, Scene};
use prove::align::best_ordered_pairs;
use ratatui::text::Line;
use task::report::{Automaton, Edge, EdgeLabel, EdgeState};
use unicode_width::UnicodeWidthStr;

use super::graph::{Graph, Light};
use super::panel::Panel;
use super::panes::Context;
use super::text::{clip, wrap};
use super::theme::Role;
use super::view::Page;
use crate::tutor::lecture::Shows;
use crate::tutor::passage::Piece;
use crate::tutor::trace::words;

/// Between two automata, for the letters of their pairs.
const BETWEEN: usize = 7;

impl Context<'_> {
    pub fn paths(&self) -> Panel {
        let Some((automaton, mut graph)) = self.view.automaton(self.session).zip(self.view.graph(self.session)) else {
            return Panel::default();
        };
        let (shows, light): (Option<Shows>, Light) = (self.view.shows(self.session), self.light(automaton));
        let has_partner: bool = match shows {
            Some(shows) => matches!(shows, Shows::Pairing | Shows::Parting),
            None => self.view.page == Page::Home && self.view.has_reference && self.view.zoomed,
        };
        let (title, lines): (&str, Vec<Line>) = match shows {
            _ if has_partner => ("The student's automaton, and the reference's", self.paired(&mut graph, &light)),
            Some(Shows::Reference) => ("Its automaton", graph.lines(self.paint, self.width(), &light)),
            _ => ("Paths", graph.lines(self.paint, self.width(), &light)),
        };
        let first: Option<usize> = light.current.or(self.view.edge_index(self.session).filter(|_| graph.has_states));
        let anchor = first.and_then(|edge| graph.row_of(edge)).map(|row| row..row + 1);
        Panel { anchor, caption: self.legend(automaton, graph.has_states, &light), ..Panel::new(title, lines) }
    }

    fn light(&self, automaton: &Automaton) -> Light {
        let Self { session, view, .. } = self;
        if let Some(trace) = session.trace.as_ref().filter(|_| view.page == Page::Trace) {
            let so_far = trace.visits.iter().filter(|visit| visit.steps.start <= view.position);
            let mut taken: Vec<usize> = so_far.map(|visit| visit.edge).collect();
            taken.sort_unstable();
            taken.dedup();
            return Light { taken, current: trace.visit_at(view.position).map(|visit| visit.edge) };
        }
        let input: Option<String> = view.case(session).map(|case| case.input);
        let route = automaton.runs.iter().find(|route| Some(&route.input) == input.as_ref());
        let taken: Vec<usize> = route.map(|route| route.edges.clone()).unwrap_or_default();
        match view.shows(session) {
            Some(Shows::FailingRun) => Light { taken, ..Light::default() },
            Some(_) => Light::default(),
            None => Light { taken, current: view.edge(session).and(view.edge_index(session)) },
        }
    }

    fn legend(&self, automaton: &Automaton, has_states: bool, light: &Light) -> Option<String> {
        let has = |state: &EdgeState| has_states && automaton.edges.iter().any(|edge| edge.state == *state);
        let states =
            [EdgeState::Failing, EdgeState::Inserted, EdgeState::Proved, EdgeState::Open].into_iter().filter(has);
        let run = (!light.taken.is_empty()).then(|| "» this run".to_owned());
        let states = states.map(|state| format!("{} {}", self.paint.mark(state).0, name(state)));
        let mut legend: Vec<String> = run.into_iter().chain(states).collect();
        while legend.join("  ").width() >= self.width() && legend.pop().is_some() {}
        (!legend.is_empty()).then(|| legend.join("  "))
    }

    /// Paired nodes are level where their order allows, and have the same letter.
    fn paired(&self, ours: &mut Graph, light: &Light) -> Vec<Line<'static>> {
        let (mut theirs, pairs) = (Graph::new(&self.session.workings.reference, false), &self.session.workings.pairs);
        let (own, mut partners): (Vec<usize>, Vec<usize>) = pairs.iter().map(|&[own, partner]| (own, partner)).unzip();
        partners.sort_unstable();
        let in_order =
            best_ordered_pairs(&own, &partners, |own, partner| pairs.binary_search(&[own, partner]).is_ok().into());
        for (own, partner) in in_order {
            let row: usize = ours.row_of_node(own).max(theirs.row_of_node(partner)).unwrap_or(0);
            ours.lower(own, row);
            theirs.lower(partner, row);
        }
        let half: usize = self.width().saturating_sub(BETWEEN) / 2;
        let (left, right) = (ours.lines(self.paint, half, light), theirs.lines(self.paint, half, &Light::default()));
        let left_width: usize = left.iter().map(Line::width).max().unwrap_or(0);
        let letter = |graph: &Graph, side: usize, row: usize| {
            let number: usize = pairs.iter().position(|pair| graph.row_of_node(pair[side]) == Some(row))?;
            Some(('A'..='Z').nth(number).map_or((number + 1).to_string(), String::from))
        };
        let row = |row: usize| {
            let mut line: Line = left.get(row).cloned().unwrap_or_default();
            let between: String = match (letter(ours, 0, row), letter(&theirs, 1, row)) {
                (Some(own), Some(partner)) if own == partner => format!(" {own:╌^0$} ", BETWEEN - 2),
                (own, partner) => format!(" {:<3}{:>2} ", own.unwrap_or_default(), partner.unwrap_or_default()),
            };
            line.push_span(" ".repeat(left_width - line.width()));
            line.push_span(self.paint.span(between, Role::Good));
            line.extend(right.get(row).cloned().unwrap_or_default());
            line
        };
        (0..left.len().max(right.len())).map(row).collect()
    }

    pub fn path(&self, edge: &Edge) -> Panel {
        let (mark, role) = self.paint.mark(edge.state);
        let meaning = match edge.state {
            EdgeState::Proved => "it does what it should",
            EdgeState::Failing => "here a failing run parts from a right one",
            EdgeState::Inserted => "your program needs a path here",
            EdgeState::Open => "not proved, and no run is seen to go wrong here",
        };
        let mut lines: Vec<Line> = Vec::new();
        if self.view.gives_places_away(self.session) {
            lines.extend(self.paragraph(&format!("{mark} {}: {meaning}.", name(edge.state)), role));
        }
        lines.extend(self.values(edge));
        let mut pieces = label(&edge.student);
        if let Some(reference) = edge.reference.as_ref().filter(|_| self.view.has_reference) {
            pieces.push(Piece::Heading("In the reference".into()));
            pieces.extend(label(reference));
        }
        lines.extend(self.pieces(&pieces));
        let (subject, caption) = (
            Some(format!("{} {}", edge.from, edge.caption())),
            edge.example.as_ref().map(|_| "`t` trace from here".into()),
        );
        Panel { subject, caption, ..Panel::new(format!("Path: {}", edge.name), lines) }
    }

    /// The variables of the call on each side of the edge, in the run on its example.
    fn values(&self, edge: &Edge) -> Vec<Line<'static>> {
        let sides = || {
            let (example, trace) = (edge.example.as_ref()?, self.session.trace.as_ref()?);
            let steps = trace.around(self.view.edge_index(self.session)?, example.earlier_visits)?;
            (trace.case.input == example.input).then(|| steps.map(|index| &trace.steps[index].scene))
        };
        let Some([before, after]): Option<[&Scene; 2]> = sides() else { return Vec::new() };
        let own = |scene: &'_ Scene| {
            scene.calls.last().into_iter().flat_map(|it| &it.variables).chain(&scene.globals).cloned().collect()
        };
        let (mut variables, later): (Vec<Object>, Vec<Object>) = (own(before), own(after));
        variables.extend(later.into_iter().filter(|variable| before.object(variable.id).is_none()));
        let texts = |variable: &Object| {
            let held = |scene: &Scene| {
                scene.object(variable.id).map_or("-".into(), |it| words::value(scene, &it.content).to_string())
            };
            [variable.name.to_string(), held(before), held(after)]
        };
        let mut rows: Vec<[String; 3]> = variables.iter().map(texts).collect();
        rows.sort_by_key(|row| row[1] == row[2]);
        rows.splice(..0, (!rows.is_empty()).then(|| ["", "before", "after"].map(String::from)));
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let (names, values): (usize, usize) =
            (widest(0) + 2, widest(1).min(self.width().saturating_sub(widest(0) + 4) / 2));
        let line = |(number, [name, before, after]): (usize, &[String; 3])| {
            let role: Role = if number == 0 {
                Role::Faint
            } else if before == after {
                Role::Text
            } else {
                Role::Unsure
            };
            let mut line = Line::from(self.paint.span(format!("{name:names$}"), role));
            line.extend(clip(&self.paint.span(before, role).into(), values));
            line.push_span(" ".repeat((names + values + 2).saturating_sub(line.width())));
            line.push_span(
                self.paint.span(if role == Role::Unsure { format!("«{after}»") } else { after.clone() }, role),
            );
            line
        };
        rows.iter().enumerate().map(line).collect()
    }

    /// For an edge whose example is no failing input.
    pub fn example(&self, input: Option<&str>) -> Panel {
        let row = |line: &str| wrap(&self.paint.span(line, Role::Heading).into(), self.width(), 2);
        let lines: Vec<Line> = match input {
            Some(input) => input.lines().flat_map(row).collect(),
            None => self.paragraph("None is known.", Role::Faint),
        };
        Panel::new("An input that comes this way", lines)
    }
}

fn name(state: EdgeState) -> &'static str {
    match state {
        EdgeState::Proved => "proved",
        EdgeState::Failing => "goes wrong",
        EdgeState::Inserted => "missing",
        EdgeState::Open => "open",
    }
}

fn label(label: &EdgeLabel) -> Vec<Piece> {
    let guard = (!label.guard.is_empty()).then(|| Piece::Prose(format!("When `{}`", label.guard)));
    guard.into_iter().chain(label.actions.iter().map(|action| Piece::Bullet(format!("`{action}`")))).collect()
}
