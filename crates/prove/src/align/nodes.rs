//! Node alignment: functions first, then their loops, and each exit with its entry.
//!
//! Programs of the same structure get every node paired in order. Otherwise as many loops as possible are paired,
//! the most alike first, and loops left over in a helper may still pair with loops that the other program has inline.

use c::typed::{Function, FunctionId};
use task::report::NodeKind;

use super::Outline;
use super::pairing::{Pairing, best_ordered_pairs, best_pairs};
use super::shape::{SAME, Shape};
use crate::cfa::flow::NodeId;

/// Outweighs any likeness, so that no loop is left out in favour of a closer pair.
const PAIRED: i64 = 1000 * SAME;

struct Shapes<'a> {
    automaton: &'a Outline<'a>,
    /// For each entry node, all the code up to its exit.
    shapes: Vec<Shape>,
}

impl<'a> Shapes<'a> {
    fn new(automaton: &'a Outline<'a>) -> Self {
        let shapes = automaton
            .flow
            .nodes
            .iter()
            .map(|node| Shape::of(automaton, node.start..automaton.flow.nodes[node.twin].start));
        Self { automaton, shapes: shapes.collect() }
    }

    fn entries(&self, kind: NodeKind, keep: impl Fn(NodeId, FunctionId) -> bool) -> Vec<NodeId> {
        let nodes = self.automaton.flow.nodes.iter().enumerate();
        nodes.filter(|(id, node)| node.kind == kind && keep(*id, node.function)).map(|(id, _)| id).collect()
    }

    fn function(&self, node: NodeId) -> &Function {
        self.automaton.side.program.function(self.automaton.flow.nodes[node].function)
    }
}

pub fn align(student: &Outline, reference: &Outline) -> Pairing {
    let (student, reference) = (Shapes::new(student), Shapes::new(reference));
    let (ours, theirs) = (&student.automaton.flow.nodes, &reference.automaton.flow.nodes);
    let loop_score = |left: NodeId, right: NodeId| {
        let same_depth = ours[left].depth == theirs[right].depth;
        PAIRED + student.shapes[left].similarity(&reference.shapes[right]) + SAME / 2 * i64::from(same_depth)
    };
    let mut nodes = Pairing::default();
    let pair = |nodes: &mut Pairing, (left, right): (NodeId, NodeId)| {
        nodes.insert(left, right);
        nodes.insert(ours[left].twin, theirs[right].twin);
    };
    let entries = [&student, &reference].map(|side| side.entries(NodeKind::FunctionEntry, |_, _| true));
    let score = |left, right| function_score((&student, left), (&reference, right));
    for (left, right) in best_pairs(&entries[0], &entries[1], score) {
        pair(&mut nodes, (left, right));
        let left = student.entries(NodeKind::LoopEntry, |_, function| function == ours[left].function);
        let right = reference.entries(NodeKind::LoopEntry, |_, function| function == theirs[right].function);
        best_ordered_pairs(&left, &right, loop_score).into_iter().for_each(|loops| pair(&mut nodes, loops));
    }
    let left = student.entries(NodeKind::LoopEntry, |node, _| nodes.reference_of(node).is_none());
    let right = reference.entries(NodeKind::LoopEntry, |node, _| nodes.student_of(node).is_none());
    best_ordered_pairs(&left, &right, loop_score).into_iter().for_each(|loops| pair(&mut nodes, loops));
    nodes
}

fn function_score((student, left): (&Shapes, NodeId), (reference, right): (&Shapes, NodeId)) -> i64 {
    let (ours, theirs) = (student.function(left), reference.function(right));
    if (&*ours.name == "main") != (&*theirs.name == "main") {
        return 0;
    }
    let inner_nodes = |side: &Shapes, entry: NodeId| side.automaton.flow.nodes[entry].twin - entry;
    let agreements = [
        (2 * SAME, ours.name == theirs.name),
        (SAME / 2, inner_nodes(student, left) == inner_nodes(reference, right)),
        (SAME / 4, ours.parameters.len() == theirs.parameters.len()),
        (SAME / 4, ours.returns == theirs.returns),
    ];
    let agreed: i64 = agreements.iter().map(|&(weight, agrees)| weight * i64::from(agrees)).sum();
    agreed + student.shapes[left].similarity(&reference.shapes[right]) - SAME / 2
}
