//! An outline as a `report::Automaton`: alone, or aligned and with what is known about each edge.

use c::Span;
use c::typed::VarId;
use task::report;
use task::report::{Automaton, EdgeState, MethodStep, VariablePair};

use super::follow::{Follower, Visit};
use super::label::Labeller;
use super::states::{AddedExit, Evidence, Findings, Standing};
use super::{AlignedAutomaton, Outline, Side, edges};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Sees nothing of the reference.
    Student,
    Instructor,
}

/// One program's automaton, and the edges that a run of it takes. Each step is a span and a depth of calls.
pub fn followed(side: Side, steps: impl IntoIterator<Item = (Span, usize)>) -> (Automaton, Vec<Visit>) {
    let outline = Outline::new(side);
    (outline.draw(), Follower::new(&outline).follow(steps))
}

impl Outline<'_> {
    /// With every edge open.
    fn draw(&self) -> Automaton {
        let labeller = Labeller::new(self);
        let edges = self.edges.iter().map(|edge| report::Edge {
            from: edge.from,
            to: edge.to,
            kind: edge.kind,
            name: labeller.edge_name(edge.from, edge.to, edge.kind, edge.points.last().copied()),
            state: EdgeState::Open,
            student: labeller.edge(edge),
            reference: None,
            failing_input: None,
            example: None,
        });
        let nodes = (0..self.stops.len()).map(|stop| labeller.node(stop)).collect();
        Automaton { nodes, edges: edges.collect(), ..Automaton::default() }
    }
}

impl AlignedAutomaton<'_> {
    pub fn report(&self, evidence: &Evidence, audience: Audience) -> Automaton {
        let Findings { standings, added, routes } = Findings::of(&self.student, evidence);
        let mut automaton = Automaton { variables: self.pairs(audience), runs: routes, ..self.student.draw() };
        for (edge, Standing { state, failing_input, example }) in automaton.edges.iter_mut().zip(standings) {
            (edge.state, edge.failing_input, edge.example) = (state, failing_input, example);
        }
        if audience == Audience::Instructor {
            let (theirs, stops): (Automaton, Vec<[usize; 2]>) = (self.reference.draw(), self.paired_stops());
            for [ours, partner] in edges::pairs(&self.student, &self.reference, &stops) {
                automaton.edges[ours].reference = Some(theirs.edges[partner].student.clone());
            }
            for [ours, partner] in stops {
                automaton.nodes[ours].reference = Some(theirs.nodes[partner].name.clone());
            }
        }
        let labeller = Labeller::new(&self.student);
        automaton.edges.extend(added.into_iter().map(|AddedExit { from, to, kind, failing_input }| report::Edge {
            from,
            to,
            kind,
            name: labeller.edge_name(from, to, kind, None),
            state: EdgeState::Inserted,
            student: report::EdgeLabel::default(),
            reference: None,
            failing_input: Some(failing_input),
            example: None,
        }));
        automaton
    }

    /// It shows the reference.
    pub fn step(&self) -> MethodStep {
        MethodStep::Alignment { reference: self.reference.draw(), pairs: self.paired_stops() }
    }

    fn paired_stops(&self) -> Vec<[usize; 2]> {
        edges::stops(&self.student, &self.reference, &self.alignment.nodes)
    }

    /// A student learns which of their variables have a partner, and nothing of the reference's own.
    fn pairs(&self, audience: Audience) -> Vec<VariablePair> {
        let named = |outline: &Outline| -> Vec<(VarId, String)> {
            let variables = outline.side.program.variables.iter().zip(0..);
            let written = variables
                .filter(|(variable, _)| !variable.name.is_empty() && !outline.side.text_of(variable.span).is_empty());
            written.map(|(variable, id)| (VarId(id), variable.name.to_string())).collect()
        };
        let is_instructor = audience == Audience::Instructor;
        let mut pairs = Vec::new();
        for (id, name) in named(&self.student) {
            if let Some(partner) = self.alignment.reference_variable(id) {
                let reference = is_instructor.then(|| self.reference.side.program.variable(partner).name.to_string());
                pairs.push(VariablePair { student: Some(name), reference });
            }
        }
        if is_instructor {
            let fresh =
                named(&self.reference).into_iter().filter(|&(id, _)| self.alignment.student_variable(id).is_none());
            pairs.extend(fresh.map(|(_, name)| VariablePair { student: None, reference: Some(name) }));
        }
        pairs
    }
}
