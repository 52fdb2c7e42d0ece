//! Verification and repair, as steps for a lecture.

use crate::align::{AlignedAutomaton, EdgeId, NodeId};
use crate::report::{MethodStep, StepKind};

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

    /// A step about all the edges out of a pair of nodes.
    pub fn node(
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
