//! What goes with what in two programs: their nodes, edges and variables, and which of them moves when.
//!
//! Alignment calls no solver, and no verdict rests on it. It never fails: what has no partner is left unpaired.

mod edges;
mod label;
mod nodes;
mod outline;
mod pairing;
mod reach;
pub mod schedule;
mod shape;
mod steps;
#[cfg(test)]
mod tests;
mod variables;
mod view;

use c::Span;
use c::tree::Tree;
use c::typed::{Program, VarId};

use edges::AlignedEdge;
use outline::{EdgeId, Outline};
use pairing::Pairing;
pub use variables::{Profiles, Relation, UNRELATED};
pub use view::{Audience, EdgeResults, Evidence, Failure, Proved};

/// A program with the text that its spans point into.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub program: &'a Program,
    /// Without a generated driver.
    pub text: &'a str,
}

impl<'a> Side<'a> {
    pub fn of(tree: &'a Tree) -> Self {
        Self { program: &tree.program, text: &tree.text }
    }

    /// Empty for generated code.
    pub fn text_of(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or_default()
    }
}

pub struct AlignedAutomaton<'a> {
    student: Outline<'a>,
    reference: Outline<'a>,
    nodes: Pairing,
    /// The student's edges in their order, then the inserted ones.
    edges: Vec<AlignedEdge>,
    variables: Pairing,
}

/// The variables are watched on the `inputs`.
pub fn align<'a>(student: Side<'a>, reference: Side<'a>, inputs: &[Vec<u8>]) -> AlignedAutomaton<'a> {
    let variables = Relation::new(&Profiles::of(reference, inputs), &Profiles::of(student, inputs)).pairs();
    let (student, reference) = (Outline::new(student), Outline::new(reference));
    let nodes: Pairing = nodes::align(&student, &reference);
    AlignedAutomaton { edges: edges::align(&student, &reference, &nodes), student, reference, nodes, variables }
}

impl AlignedAutomaton<'_> {
    /// The student's variable that plays the part of the reference's. `None` means that it needs a fresh one.
    fn student_variable(&self, reference: VarId) -> Option<VarId> {
        self.variables.student_of(reference.0 as usize).map(|index| VarId(index as u32))
    }

    fn reference_variable(&self, student: VarId) -> Option<VarId> {
        self.variables.reference_of(student.0 as usize).map(|index| VarId(index as u32))
    }
}
