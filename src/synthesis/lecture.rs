//! Verification and repair, as steps for a lecture.

use super::example::Example;
use super::sketch::{Filling, Sketch};
use crate::align::{AlignedAutomaton, EdgeId, NodeId};
use crate::c::Lines;
use crate::report::{MethodStep, StepKind};
use crate::smt::Term;

/// Does nothing, and writes no text, when nobody is listening.
pub struct Lecture<'a, 's> {
    pub aligned: &'a AlignedAutomaton<'a>,
    pub steps: Option<&'s mut Vec<MethodStep>>,
}

impl Lecture<'_, '_> {
    /// A step about one of the student's edges.
    pub fn edge(&mut self, edge: EdgeId, kind: StepKind, detail: impl FnOnce() -> String) {
        let Some(steps) = &mut self.steps else { return };
        let (student, reference) = (&self.aligned.student, &self.aligned.reference);
        let partner = self.aligned.edges[edge].reference;
        steps.push(MethodStep {
            kind,
            title: format!("From {}: {}", student.node_name(student.edges[edge].from), student.edge_name(edge)),
            detail: detail(),
            student_lines: student.lines(&student.edges[edge].points),
            reference_lines: partner
                .map(|partner| reference.lines(&reference.edges[partner].points))
                .unwrap_or_default(),
            automaton: None,
        });
    }

    pub fn counterexample(&mut self, nodes: (NodeId, NodeId), example: &Example, formula: Term) {
        self.node(nodes, StepKind::Counterexample, "a counterexample", || {
            format!("The edges differ from the reference's in this state:\n{}", example.describe(formula))
        });
    }

    pub fn candidate(&mut self, nodes: (NodeId, NodeId), sketch: &Sketch, filling: &Filling) {
        let side = self.aligned.student.side;
        self.node(nodes, StepKind::Candidate, "a candidate", || {
            let lines = Lines::new(side.text);
            let edits = sketch.chosen(filling).flat_map(|choice| &choice.edits).map(|(span, new)| {
                let line = lines.line(span.start);
                match (side.text_of(*span).trim(), new.trim()) {
                    ("", new) => format!("\nline {line}: add `{new}`"),
                    (old, "") => format!("\nline {line}: remove `{old}`"),
                    (old, new) => format!("\nline {line}: `{old}` becomes `{new}`"),
                }
            });
            let (holes, cost) = (sketch.holes.len(), sketch.cost(filling));
            format!("Of {holes} holes, the cheapest filling so far costs {cost}:{}", edits.collect::<String>())
        });
    }

    /// A step about all the edges out of a pair of nodes.
    fn node(
        &mut self,
        (node, partner): (NodeId, NodeId),
        kind: StepKind,
        title: &str,
        detail: impl FnOnce() -> String,
    ) {
        let Some(steps) = &mut self.steps else { return };
        let (student, reference) = (&self.aligned.student, &self.aligned.reference);
        steps.push(MethodStep {
            kind,
            title: format!("From {}: {title}", student.node_name(node)),
            detail: detail(),
            student_lines: student.lines(&student.region(node)),
            reference_lines: reference.lines(&reference.region(partner)),
            automaton: None,
        });
    }
}
