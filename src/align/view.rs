//! The aligned automaton as a `report::Automaton`, with what is known about each edge.

use super::label::Labeller;
use super::reach;
use super::{AlignedAutomaton, AlignedEdge, Cfa, EdgeId, NodeId, PointId, Step};
use crate::base::Span;
use crate::c::typed::VarId;
use crate::report::{self, Automaton, EdgeKind, EdgeState, FailingInput, VariablePair};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Sees nothing of the reference.
    Student,
    Instructor,
}

/// What a check has found out. With none of it, every edge is open.
#[derive(Clone, Copy, Default)]
pub struct Evidence<'a> {
    /// The student's program, as it stands, is proved.
    pub proved: bool,
    /// The student's edges that `synthesis::verify_edges` verified.
    pub verified: &'a [EdgeId],
    pub failures: &'a [Failure<'a>],
    /// Of the repair or the suggestion.
    pub edits: &'a [report::Edit],
}

/// An input on which the student's program really fails.
#[derive(Clone, Copy)]
pub struct Failure<'a> {
    pub shown: &'a FailingInput,
    pub stdin: &'a [u8],
}

/// A `return` or a `break` that an edit of `points` adds.
struct AddedExit {
    from: NodeId,
    kind: EdgeKind,
    points: Vec<PointId>,
}

impl AlignedAutomaton<'_> {
    pub fn report(&self, evidence: &Evidence, audience: Audience) -> Automaton {
        let runs = reach::runs(&self.student, evidence.failures);
        let edits: Vec<&report::Edit> = evidence.edits.iter().filter(|edit| !edit.proof_only).collect();
        let edited: Vec<PointId> = edits.iter().flat_map(|edit| points_under(&self.student, edit.span)).collect();
        let mut added = self.added_exits(&edits);
        let input_blaming = |edge: EdgeId, points: &[PointId]| {
            runs.iter().position(|run| run.blames(edge, points)).map(|run| evidence.failures[run].shown.clone())
        };
        let state = |edge: &AlignedEdge| {
            let Some(id) = edge.student else {
                let needed = added.iter().position(|exit| (exit.from, exit.kind) == (edge.from, edge.kind))?;
                let points = added.swap_remove(needed).points;
                let input = self.student.edges_from(edge.from).find_map(|rival| input_blaming(rival, &points));
                return Some((EdgeState::Inserted, input));
            };
            let is_edited = self.student.edges[id].points.iter().any(|point| edited.contains(point));
            Some(match input_blaming(id, &edited) {
                Some(input) => (EdgeState::Failing, Some(input)),
                None if evidence.proved || evidence.verified.contains(&id) && !is_edited => (EdgeState::Proved, None),
                None => (EdgeState::Open, None),
            })
        };
        self.draw(audience, state)
    }

    /// Leaves out the edges that get no state.
    pub(super) fn draw(
        &self,
        audience: Audience,
        mut state: impl FnMut(&AlignedEdge) -> Option<(EdgeState, Option<FailingInput>)>,
    ) -> Automaton {
        let ours = Labeller::new(&self.student);
        let theirs = (audience == Audience::Instructor).then(|| Labeller::new(&self.reference));
        let node = |id| {
            let partner = theirs.as_ref().zip(self.nodes.reference_of(id));
            report::Node { reference: partner.map(|(labeller, id)| labeller.node(id).name), ..ours.node(id) }
        };
        let edge = |edge: &AlignedEdge| {
            let (state, failing_input) = state(edge)?;
            let own = edge.student.map(|id| &self.student.edges[id]);
            let partner = theirs.as_ref().zip(edge.reference);
            Some(report::Edge {
                from: edge.from,
                to: edge.to,
                kind: edge.kind,
                name: ours.edge_name(edge.from, edge.to, edge.kind, own.map(|own| own.end())),
                state,
                student: own.map(|own| ours.edge(own)).unwrap_or_default(),
                reference: partner.map(|(labeller, id)| labeller.edge(&self.reference.edges[id])),
                failing_input,
            })
        };
        let mut edges: Vec<report::Edge> = self.edges.iter().filter_map(edge).collect();
        edges.sort_by_key(|edge| edge.from);
        Automaton { nodes: (0..self.student.nodes.len()).map(node).collect(), edges, variables: self.pairs(audience) }
    }

    /// A student learns which of their variables have a partner, and nothing of the reference's own.
    fn pairs(&self, audience: Audience) -> Vec<VariablePair> {
        let named = |automaton: &Cfa| -> Vec<(VarId, String)> {
            let variables = automaton.side.program.variables.iter().zip(0..);
            let written = variables
                .filter(|(variable, _)| !variable.name.is_empty() && !automaton.side.text_of(variable.span).is_empty());
            written.map(|(variable, id)| (VarId(id), variable.name.to_string())).collect()
        };
        let is_instructor = audience == Audience::Instructor;
        let mut pairs = Vec::new();
        for (id, name) in named(&self.student) {
            if let Some(partner) = self.reference_variable(id) {
                let reference = is_instructor.then(|| self.reference.side.program.variable(partner).name.to_string());
                pairs.push(VariablePair { student: Some(name), reference });
            }
        }
        if is_instructor {
            let fresh = named(&self.reference).into_iter().filter(|&(id, _)| self.student_variable(id).is_none());
            pairs.extend(fresh.map(|(_, name)| VariablePair { student: None, reference: Some(name) }));
        }
        pairs
    }

    fn added_exits(&self, edits: &[&report::Edit]) -> Vec<AddedExit> {
        let count = |text: &str, keyword| {
            text.split(|at: char| !at.is_alphanumeric() && at != '_').filter(|word| *word == keyword).count()
        };
        let mut added = Vec::new();
        for edit in edits {
            let points = points_under(&self.student, edit.span);
            let edges = self.student.edges.iter().filter(|edge| points.iter().any(|point| edge.points.contains(point)));
            let mut sources: Vec<NodeId> = edges.map(|edge| edge.from).collect();
            sources.dedup();
            for (keyword, kind) in [("return", EdgeKind::Return), ("break", EdgeKind::Break)] {
                for _ in count(self.student.side.text_of(edit.span), keyword)..count(&edit.replacement, keyword) {
                    added.extend(sources.iter().map(|&from| AddedExit { from, kind, points: points.clone() }));
                }
            }
        }
        added
    }
}

/// The points that an edit of `span` changes. New statements count at the nearest gap.
fn points_under(automaton: &Cfa, span: Span) -> Vec<PointId> {
    let points = || automaton.points.iter().enumerate();
    let touches = |step: Step, code: Span| match step {
        Step::Gap(_) | Step::End(_, EdgeKind::Return | EdgeKind::Normal) => false,
        // A statement's span takes in its semicolon, so text added at either end of it is another statement.
        _ if span.start == span.end && !automaton.side.text_of(code).ends_with(';') => code.contains(span),
        _ => code.start < span.end && span.start < code.end,
    };
    let under: Vec<PointId> = points()
        .filter(|(_, point)| point.span.start < point.span.end && touches(point.step, point.span))
        .map(|(id, _)| id)
        .collect();
    let Some(function) = automaton.nodes.iter().find(|node| node.span.contains(span)).filter(|_| under.is_empty())
    else {
        return under;
    };
    let gaps = points().filter(|(_, point)| function.span.contains(point.span)).filter_map(|(id, point)| {
        let Step::Gap(gap) = point.step else { return None };
        let at = if gap.after { point.span.end } else { point.span.start };
        let between = automaton.side.text_of(Span { start: at.min(span.start), end: at.max(span.start) });
        Some((between.matches(['{', '}']).count(), between.len(), gap.bare, id))
    });
    gaps.min().map(|(.., id)| id).into_iter().collect()
}
