//! Node alignment: functions first, then their loops, and each exit with its entry.
//!
//! Programs of the same structure get every node paired in order. Otherwise as many loops as possible are paired,
//! the most alike first, and loops left over in a helper may still pair with loops that the other program has inline.

use super::pairing::{Pairing, best_ordered_pairs, best_pairs};
use super::usage::{Bag, SAME, Usage};
use super::{Cfa, NodeId};
use crate::c::typed::{Function, FunctionId};
use crate::report::NodeKind;

/// Outweighs any likeness, so that no loop is left out in favour of a closer pair.
const PAIRED: i64 = 1000 * SAME;

struct Outline<'a> {
    automaton: &'a Cfa<'a>,
    /// For each entry node, all the code up to its exit.
    shapes: Vec<Bag>,
}

impl<'a> Outline<'a> {
    fn new((automaton, usage): (&'a Cfa<'a>, &Usage)) -> Self {
        let shapes = automaton.nodes.iter().map(|node| usage.shape(node.start..automaton.nodes[node.twin].start));
        Self { automaton, shapes: shapes.collect() }
    }

    fn entries(&self, kind: NodeKind, keep: impl Fn(NodeId, FunctionId) -> bool) -> Vec<NodeId> {
        let nodes = self.automaton.nodes.iter().enumerate();
        nodes.filter(|(id, node)| node.kind == kind && keep(*id, node.function)).map(|(id, _)| id).collect()
    }

    fn function(&self, node: NodeId) -> &Function {
        self.automaton.side.program.function(self.automaton.nodes[node].function)
    }
}

/// The pairs of functions, and of nodes.
pub fn align(student: (&Cfa, &Usage), reference: (&Cfa, &Usage)) -> (Pairing, Pairing) {
    let (student, reference) = (Outline::new(student), Outline::new(reference));
    let (ours, theirs) = (&student.automaton.nodes, &reference.automaton.nodes);
    let loop_score = |left: NodeId, right: NodeId| {
        let same_depth = ours[left].depth == theirs[right].depth;
        PAIRED + student.shapes[left].similarity(&reference.shapes[right]) + SAME / 2 * i64::from(same_depth)
    };
    let (mut functions, mut nodes) = (Pairing::default(), Pairing::default());
    let pair = |nodes: &mut Pairing, (left, right): (NodeId, NodeId)| {
        nodes.insert(left, right);
        nodes.insert(ours[left].twin, theirs[right].twin);
    };
    let entries = [&student, &reference].map(|side| side.entries(NodeKind::FunctionEntry, |_, _| true));
    let score = |left, right| function_score((&student, left), (&reference, right));
    for (left, right) in best_pairs(&entries[0], &entries[1], score) {
        functions.insert(ours[left].function.0 as usize, theirs[right].function.0 as usize);
        pair(&mut nodes, (left, right));
        let left = student.entries(NodeKind::LoopEntry, |_, function| function == ours[left].function);
        let right = reference.entries(NodeKind::LoopEntry, |_, function| function == theirs[right].function);
        best_ordered_pairs(&left, &right, loop_score).into_iter().for_each(|loops| pair(&mut nodes, loops));
    }
    let left = student.entries(NodeKind::LoopEntry, |node, _| nodes.reference_of(node).is_none());
    let right = reference.entries(NodeKind::LoopEntry, |node, _| nodes.student_of(node).is_none());
    best_ordered_pairs(&left, &right, loop_score).into_iter().for_each(|loops| pair(&mut nodes, loops));
    (functions, nodes)
}

fn function_score((student, left): (&Outline, NodeId), (reference, right): (&Outline, NodeId)) -> i64 {
    let (ours, theirs) = (student.function(left), reference.function(right));
    if (&*ours.name == "main") != (&*theirs.name == "main") {
        return 0;
    }
    let inner_nodes = |side: &Outline, entry: NodeId| side.automaton.nodes[entry].twin - entry;
    let agreements = [
        (2 * SAME, ours.name == theirs.name),
        (SAME / 2, inner_nodes(student, left) == inner_nodes(reference, right)),
        (SAME / 4, ours.parameters.len() == theirs.parameters.len()),
        (SAME / 4, ours.returns == theirs.returns),
    ];
    let agreed: i64 = agreements.iter().map(|&(weight, agrees)| weight * i64::from(agrees)).sum();
    agreed + student.shapes[left].similarity(&reference.shapes[right]) - SAME / 2
}
