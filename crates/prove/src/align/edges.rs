//! Edge alignment: edges of one kind between aligned nodes are paired, the most alike together.

use std::collections::BTreeMap;

use task::report::EdgeKind;

use super::pairing::{Pairing, best_pairs};
use super::shape::Shape;
use super::{EdgeId, Outline};
use crate::cfa::flow::NodeId;

/// An edge between two of the student's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AlignedEdge {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
    /// `None` for an inserted edge.
    pub student: Option<EdgeId>,
    pub reference: Option<EdgeId>,
}

/// The student's and the reference's edges that may be paired with each other.
struct Rivals {
    student: Vec<EdgeId>,
    reference: Vec<EdgeId>,
}

pub fn align(student: &Outline, reference: &Outline, nodes: &Pairing) -> Vec<AlignedEdge> {
    let [ours, theirs]: [Vec<Shape>; 2] = [student, reference]
        .map(|outline| outline.edges.iter().map(|edge| Shape::of(outline, edge.points.iter().copied())).collect());
    let score = |left: EdgeId, right: EdgeId| 1 + ours[left].similarity(&theirs[right]);
    let own = student.edges.iter().enumerate();
    let mut edges: Vec<AlignedEdge> = own
        .map(|(id, edge)| AlignedEdge {
            from: edge.from,
            to: edge.to,
            kind: edge.kind,
            student: Some(id),
            reference: None,
        })
        .collect();
    for ((from, to, _), rivals) in rivals(student, reference, nodes) {
        let pairs = best_pairs(&rivals.student, &rivals.reference, score);
        pairs.iter().for_each(|&(left, right)| edges[left].reference = Some(right));
        for right in rivals.reference.into_iter().filter(|&right| pairs.iter().all(|pair| pair.1 != right)) {
            edges.push(AlignedEdge {
                from,
                to,
                kind: reference.edges[right].kind,
                student: None,
                reference: Some(right),
            });
        }
    }
    edges
}

/// By the student's nodes at both ends, and by kind.
fn rivals(student: &Outline, reference: &Outline, nodes: &Pairing) -> BTreeMap<(NodeId, NodeId, u8), Rivals> {
    let mut groups = BTreeMap::new();
    for (id, edge) in reference.edges.iter().enumerate() {
        let (Some(from), Some(to)) = (nodes.student_of(edge.from), nodes.student_of(edge.to)) else { continue };
        if student.flow.nodes[from].function != student.flow.nodes[to].function {
            continue;
        }
        let is_rival = |&own: &EdgeId| student.edges[own].to == to && student.edges[own].kind == edge.kind;
        let fresh = || Rivals { student: student.edges_from(from).filter(is_rival).collect(), reference: Vec::new() };
        groups.entry((from, to, edge.kind as u8)).or_insert_with(fresh).reference.push(id);
    }
    groups
}
