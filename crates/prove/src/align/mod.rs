//! What goes with what in two programs: their nodes, edges and variables, and which of them moves when.
//!
//! Alignment calls no solver, and no verdict rests on it. It never fails: what has no partner is left unpaired.

mod edges;
mod edits;
mod follow;
mod label;
mod nodes;
mod outline;
mod pairing;
mod parting;
pub mod schedule;
mod shape;
mod states;
#[cfg(test)]
mod tests;
mod variables;
mod view;

use c::Span;
use c::tree::Tree;
use c::typed::{Program, VarId};

use crate::cfa::flow::Node;
pub use follow::Visit;
use outline::Outline;
use pairing::Pairing;
pub use pairing::best_ordered_pairs;
pub use parting::Failure;
pub use states::{EdgeResults, Evidence, Proved, Suspect};
pub use variables::{Profiles, Relation, UNRELATED};
pub use view::{Audience, followed};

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

/// Which variables, functions and loops play the same parts. It serves the picture, the renaming of borrowed code, the
/// comparison of states and the repair of edges.
pub struct Alignment {
    relation: Relation,
    variables: Pairing,
    nodes: Pairing,
    /// The functions and loops of each pair of nodes, the student's first.
    parts: Vec<[Span; 2]>,
}

pub struct AlignedAutomaton<'a> {
    student: Outline<'a>,
    reference: Outline<'a>,
    alignment: Alignment,
}

/// The variables are watched on the `inputs`.
pub fn align<'a>(student: Side<'a>, reference: Side<'a>, inputs: &[Vec<u8>]) -> AlignedAutomaton<'a> {
    let relation = Relation::new(&Profiles::of(reference, inputs), &Profiles::of(student, inputs));
    let (student, reference) = (Outline::new(student), Outline::new(reference));
    let alignment = Alignment::of_outlines(&student, &reference, relation);
    AlignedAutomaton { student, reference, alignment }
}

impl Alignment {
    /// `profiles` are the reference's, on the same `inputs`.
    pub fn new(student: Side, reference: Side, profiles: &Profiles, inputs: &[Vec<u8>]) -> Self {
        let relation = Relation::new(profiles, &Profiles::of(student, inputs));
        Self::of_outlines(&Outline::new(student), &Outline::new(reference), relation)
    }

    fn of_outlines(student: &Outline, reference: &Outline, relation: Relation) -> Self {
        let nodes: Pairing = nodes::align(student, reference);
        let entries = student.flow.nodes.iter().enumerate().filter(|(id, node)| *id < node.twin);
        let part = |(id, node): (usize, &Node)| Some([node.span, reference.flow.nodes[nodes.reference_of(id)?].span]);
        Self { variables: relation.pairs(), relation, parts: entries.filter_map(part).collect(), nodes }
    }

    /// From 0 to 1, for any variable of the reference and any of the student's.
    pub fn likeness(&self, reference: VarId, student: VarId) -> f64 {
        self.relation.likeness(reference, student)
    }

    /// The student's variable that plays the part of the reference's. `None` means that it needs a fresh one.
    pub fn student_variable(&self, reference: VarId) -> Option<VarId> {
        self.variables.student_of(reference.0 as usize).map(|index| VarId(index as u32))
    }

    pub fn reference_variable(&self, student: VarId) -> Option<VarId> {
        self.variables.reference_of(student.0 as usize).map(|index| VarId(index as u32))
    }

    /// The reference's function or loop that goes with the student's at this span.
    pub fn counterpart(&self, student: Span) -> Option<Span> {
        self.parts.iter().find(|pair| pair[0] == student).map(|pair| pair[1])
    }
}
