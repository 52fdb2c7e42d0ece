//! What only the picture pairs: the tests within paired functions, and the edges that leave paired stops.

use task::report::NodeKind;

use super::outline::{EdgeId, Outline, StopId};
use super::pairing::{Pairing, best_ordered_pairs, best_pairs};
use super::shape::{SAME, Shape};

/// Two tests that are less alike than this are not paired.
const UNRELATED: i64 = SAME / 3;
/// Pairing in order takes quadratic time.
const MOST_TESTS: usize = 200;

/// Each of the student's with its partner, in the student's order.
pub fn stops(student: &Outline, reference: &Outline, nodes: &Pairing) -> Vec<[StopId; 2]> {
    let partner = |node: usize| Some([student.stop_of(node), reference.stop_of(nodes.reference_of(node)?)]);
    let mut pairs: Vec<[StopId; 2]> = (0..student.flow.nodes.len()).filter_map(partner).collect();
    let tests_after = |outline: &Outline, from: StopId| -> Vec<StopId> {
        let inner = (from + 1..outline.stops.len()).take_while(|&stop| outline.stops[stop].node.is_none());
        inner.filter(|&stop| outline.stops[stop].kind == NodeKind::Branch).take(MOST_TESTS).collect()
    };
    let score = |ours: StopId, theirs: StopId| {
        Shape::of(student, student.stops[ours].test).similarity(&Shape::of(reference, reference.stops[theirs].test))
            - UNRELATED
    };
    for [ours, theirs] in pairs.clone() {
        let tests = best_ordered_pairs(&tests_after(student, ours), &tests_after(reference, theirs), score);
        pairs.extend(tests.into_iter().map(<[StopId; 2]>::from));
    }
    pairs.sort_unstable();
    pairs
}

/// Edges of one kind go together, the most alike first, and above all those that lead to paired stops.
pub fn pairs(student: &Outline, reference: &Outline, stops: &[[StopId; 2]]) -> Vec<[EdgeId; 2]> {
    let score = |ours: EdgeId, theirs: EdgeId| {
        let (ours, theirs) = (&student.edges[ours], &reference.edges[theirs]);
        let likeness: i64 =
            Shape::of(student, ours.points.clone()).similarity(&Shape::of(reference, theirs.points.clone()));
        i64::from(ours.kind == theirs.kind) * (1 + likeness + SAME * i64::from(stops.contains(&[ours.to, theirs.to])))
    };
    let leaving = |&[ours, theirs]: &[StopId; 2]| {
        best_pairs(&Vec::from_iter(student.edges_from(ours)), &Vec::from_iter(reference.edges_from(theirs)), score)
    };
    stops.iter().flat_map(leaving).map(<[EdgeId; 2]>::from).collect()
}
