//! The aligned automaton: both programs as control-flow automata, with their nodes, edges and variables paired.
//!
//! Alignment is syntactic and calls no solver. It never fails: what has no partner is left unpaired.

mod automaton;
mod edges;
mod flow;
mod label;
mod nodes;
mod pairing;
mod reach;
mod steps;
#[cfg(test)]
pub mod tests;
mod usage;
mod variables;
mod view;

use crate::base::Span;
use crate::c::typed::{FunctionId, Program, VarId};
pub use automaton::{Cfa, EdgeId};
pub use edges::AlignedEdge;
pub use flow::{Gap, NodeId, PointId, Step};
pub use label::{operator_span, opposite};
use pairing::Pairing;
pub use view::{Audience, Evidence, Failure};

/// A program with the text that its spans point into.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub program: &'a Program,
    /// Without a generated driver.
    pub text: &'a str,
}

impl<'a> Side<'a> {
    /// Empty for generated code.
    pub fn text_of(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or_default()
    }
}

pub struct AlignedAutomaton<'a> {
    pub student: Cfa<'a>,
    pub reference: Cfa<'a>,
    pub functions: Pairing,
    pub nodes: Pairing,
    /// The student's edges in their order, then the inserted ones.
    pub edges: Vec<AlignedEdge>,
    pub variables: Pairing,
}

pub fn align<'a>(student: Side<'a>, reference: Side<'a>) -> AlignedAutomaton<'a> {
    let (student, reference) = (Cfa::new(student), Cfa::new(reference));
    let usages = (usage::Usage::of(&student), usage::Usage::of(&reference));
    let (functions, nodes) = nodes::align((&student, &usages.0), (&reference, &usages.1));
    let edges = edges::align((&student, &usages.0), (&reference, &usages.1), &nodes);
    let mut aligned = AlignedAutomaton { student, reference, functions, nodes, edges, variables: Pairing::default() };
    aligned.variables = variables::align(&aligned, &usages.0, &usages.1);
    aligned
}

impl AlignedAutomaton<'_> {
    /// The student's variable that plays the part of the reference's. `None` means that it needs a fresh one.
    pub fn student_variable(&self, reference: VarId) -> Option<VarId> {
        self.variables.student_of(reference.0 as usize).map(|index| VarId(index as u32))
    }

    pub fn reference_variable(&self, student: VarId) -> Option<VarId> {
        self.variables.reference_of(student.0 as usize).map(|index| VarId(index as u32))
    }

    /// Whether every edge out of the student's `node`, and out of its partner, ends at an aligned node.
    pub fn has_aligned_targets(&self, node: NodeId, partner: NodeId) -> bool {
        let (ours, theirs) = (&self.student, &self.reference);
        ours.edges[ours.edges_from(node)].iter().all(|edge| self.nodes.reference_of(edge.to).is_some())
            && theirs.edges[theirs.edges_from(partner)].iter().all(|edge| self.nodes.student_of(edge.to).is_some())
    }

    pub fn student_function(&self, reference: FunctionId) -> Option<FunctionId> {
        self.functions.student_of(reference.0 as usize).map(|index| FunctionId(index as u32))
    }
}
