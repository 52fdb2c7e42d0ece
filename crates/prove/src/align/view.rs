//! The aligned automaton as a `report::Automaton`, with what is known about each edge.

use c::Span;
use c::typed::VarId;
use exec::Compare;
use rustc_hash::FxHashSet;
use task::report;
use task::report::{Automaton, EdgeKind, EdgeState, FailingInput, VariablePair};

use super::label::Labeller;
use super::outline::Edge;
use super::{AlignedAutomaton, AlignedEdge, EdgeId, Outline, reach};
use crate::cfa::flow::{NodeId, PointId, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Sees nothing of the reference.
    Student,
    Instructor,
}

/// What a check has found out. With none of it, every edge is open.
#[derive(Clone, Copy, Default)]
pub struct Evidence<'a> {
    pub proved: Proved<'a>,
    pub failures: &'a [Failure<'a>],
    /// Of the repair or the suggestion.
    pub edits: &'a [report::Edit],
    /// The lines that a hint points at, where there is no fix.
    pub suspected: &'a [u32],
}

#[derive(Clone, Copy, Default)]
pub enum Proved<'a> {
    #[default]
    Nothing,
    Partly(&'a EdgeResults),
    /// The whole program, once the edits are made.
    Whole,
}

/// What an induction came to that went on past the moves which it could not prove.
#[derive(Default)]
pub struct EdgeResults {
    /// The points on the moves that were proved.
    pub proved: FxHashSet<PointId>,
    /// Those on the others.
    pub doubted: FxHashSet<PointId>,
}

/// An input on which the student's program really fails.
#[derive(Clone, Copy)]
pub struct Failure<'a> {
    pub shown: &'a FailingInput,
    pub stdin: &'a [u8],
    pub compare: Compare,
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
        let all = || evidence.edits.iter().filter(|edit| !edit.only_indents(self.student.side.text));
        let edits: Vec<&report::Edit> = all().filter(|edit| !edit.proof_only).collect();
        let under = |edit: &report::Edit| points_under(&self.student, edit.span);
        let mut blamed: Vec<PointId> = edits.iter().copied().flat_map(under).collect();
        blamed.extend(points_on(&self.student, evidence.suspected));
        let edited: Vec<PointId> = all().flat_map(under).collect();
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
            let own: &Edge = &self.student.edges[id];
            let is_proved: bool = match evidence.proved {
                Proved::Nothing => false,
                Proved::Partly(results) => results.cover(&self.student, own),
                Proved::Whole => !own.points.iter().any(|point| edited.contains(point)),
            };
            Some(match input_blaming(id, &blamed) {
                Some(input) => (EdgeState::Failing, Some(input)),
                None => (if is_proved { EdgeState::Proved } else { EdgeState::Open }, None),
            })
        };
        let mut states: Vec<Option<(EdgeState, Option<FailingInput>)>> = self.edges.iter().map(state).collect();
        let shown = |wanted: &[EdgeState]| states.iter().flatten().any(|state| wanted.contains(&state.0));
        if let (Some(run), false) = (runs.first(), shown(&[EdgeState::Failing, EdgeState::Inserted])) {
            // A run that never reaches the student's code fails for want of it, which counts at the entry.
            let edge: EdgeId = run.gone_wrong.unwrap_or(0);
            states[edge] = Some((EdgeState::Failing, Some(evidence.failures[0].shown.clone())));
        } else if matches!(evidence.proved, Proved::Partly(_)) && !shown(&[EdgeState::Open]) {
            // What was not proved lies in a harness, and any edge may be to blame for it.
            states.iter_mut().flatten().for_each(|state| state.0 = EdgeState::Open);
        }
        let mut states = states.into_iter();
        self.draw(audience, |_| states.next().flatten())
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
            let partner = theirs.as_ref().zip(self.alignment.nodes.reference_of(id));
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
        Automaton {
            nodes: (0..self.student.flow.nodes.len()).map(node).collect(),
            edges,
            variables: self.pairs(audience),
        }
    }

    /// A student learns which of their variables have a partner, and nothing of the reference's own.
    fn pairs(&self, audience: Audience) -> Vec<VariablePair> {
        let named = |automaton: &Outline| -> Vec<(VarId, String)> {
            let variables = automaton.side.program.variables.iter().zip(0..);
            let written = variables
                .filter(|(variable, _)| !variable.name.is_empty() && !automaton.side.text_of(variable.span).is_empty());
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

impl EdgeResults {
    /// A test is on every edge that follows it, so only what an edge does counts against it.
    fn cover(&self, outline: &Outline, edge: &Edge) -> bool {
        let acts = |point: &&PointId| {
            let step: Step = outline.flow.points[**point].step;
            matches!(step, Step::Evaluate(_) | Step::Declare(_) | Step::Return(_) | Step::End(..))
        };
        self.proved.contains(&edge.end()) && !edge.points.iter().filter(acts).any(|it| self.doubted.contains(it))
    }
}

fn points_on(outline: &Outline, lines: &[u32]) -> Vec<PointId> {
    let labeller = Labeller::new(outline);
    (0..outline.flow.points.len()).filter(|&it| labeller.lines(&[it]).iter().any(|line| lines.contains(line))).collect()
}

/// The points that an edit of `span` changes. New statements count at the nearest gap, and what is outside the
/// functions at the program's entry.
fn points_under(automaton: &Outline, span: Span) -> Vec<PointId> {
    let points = || automaton.flow.points.iter().enumerate();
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
    if !under.is_empty() {
        return under;
    }
    let (nodes, main) = (&automaton.flow.nodes, automaton.side.program.function_named("main"));
    let Some(function) = nodes.iter().find(|node| node.span.contains(span)) else {
        return Vec::from_iter(
            nodes.iter().find(|node| Some(node.function) == main).or(nodes.first()).map(|it| it.start),
        );
    };
    let gaps = points().filter(|(_, point)| function.span.contains(point.span)).filter_map(|(id, point)| {
        let Step::Gap(gap) = point.step else { return None };
        let at = if gap.after { point.span.end } else { point.span.start };
        let between = automaton.side.text_of(Span { start: at.min(span.start), end: at.max(span.start) });
        Some((between.matches(['{', '}']).count(), between.len(), gap.bare, id))
    });
    gaps.min().map(|(.., id)| id).into_iter().collect()
}
