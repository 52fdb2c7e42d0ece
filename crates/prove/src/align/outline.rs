//! The student's own functions in a `Flow`, with the edges between their nodes: what a proof is folded back into.
//!
//! An edge is *all* the ways from a node to one end: a `return`, a `break`, or the top or the exit of a loop. Branches
//! that meet again stay on one edge as guarded actions, so edges grow with the text and not with the paths.

use std::collections::{BTreeMap, BTreeSet};

use task::report::EdgeKind;

use super::Side;
use crate::cfa::flow::{Flow, NodeId, PointId, Step};

pub type EdgeId = usize;

/// The points that all edges may cover, counting each once an edge. Past it the automaton has only its nodes.
const MOST_COVERED: usize = 100_000;
/// A guard with more alternatives than this is shortened.
const MOST_ALTERNATIVES: usize = 4;

pub struct Outline<'a> {
    pub side: Side<'a>,
    pub flow: Flow<'a>,
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
    /// Every point on the way, in running order, up to the `End`.
    pub points: Vec<PointId>,
}

/// Conditions that all hold.
pub type Guard = Vec<Condition>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// A branch or a switch takes this way out.
    Takes(PointId, usize),
    Any(Vec<Guard>),
    /// Too long to be worth reading.
    Elided,
}

pub struct GuardedAction {
    /// What must hold besides the edge's own guard.
    pub guard: Guard,
    pub point: PointId,
}

impl Edge {
    pub fn end(&self) -> PointId {
        self.points[self.points.len() - 1]
    }
}

impl<'a> Outline<'a> {
    pub fn new(side: Side<'a>) -> Self {
        let mut flow: Flow = Flow::new(side.program);
        flow.nodes.retain(|node| side.program.is_own(node.span));
        flow.points.truncate(flow.nodes.last().map_or(0, |last| last.start + 1));
        let mut automaton = Self { side, flow, edges: Vec::new() };
        automaton.edges = automaton.find_edges().unwrap_or_default();
        automaton
    }

    /// The points that can be reached from a node before the next one, in running order.
    fn region(&self, node: NodeId) -> Vec<PointId> {
        closure(self.flow.nodes[node].start, |point| &self.flow.points[point].next)
    }

    pub fn edges_from(&self, node: NodeId) -> std::ops::Range<EdgeId> {
        self.edges.partition_point(|edge| edge.from < node)..self.edges.partition_point(|edge| edge.from <= node)
    }

    fn find_edges(&self) -> Option<Vec<Edge>> {
        let (mut edges, mut covered) = (Vec::new(), 0);
        for from in 0..self.flow.nodes.len() {
            let region = self.region(from);
            let mut previous: BTreeMap<PointId, Vec<PointId>> = BTreeMap::new();
            for &point in &region {
                self.flow.points[point].next.iter().for_each(|&next| previous.entry(next).or_default().push(point));
            }
            for &end in &region {
                let Step::End(to, kind) = self.flow.points[end].step else { continue };
                let mut points = closure(end, |point| previous.get(&point).map_or(&[], Vec::as_slice));
                points.sort_by_key(|&point| point == end);
                covered += points.len();
                if covered > MOST_COVERED {
                    return None;
                }
                edges.push(Edge { from, to, kind, points });
            }
        }
        Some(edges)
    }

    /// When the edge is taken, and what it then does.
    pub fn guarded_actions(&self, edge: &Edge) -> (Guard, Vec<GuardedAction>) {
        let mut arriving: BTreeMap<PointId, Vec<Guard>> = BTreeMap::new();
        let (mut guard, mut actions) = (Guard::new(), Vec::new());
        for &id in &edge.points {
            guard = self.join(arriving.remove(&id).unwrap_or_default());
            let point = &self.flow.points[id];
            for (way, &next) in point.next.iter().enumerate() {
                let taken = (point.next.len() > 1).then_some(Condition::Takes(id, way));
                arriving.entry(next).or_default().push(guard.iter().cloned().chain(taken).collect());
            }
            if matches!(point.step, Step::Evaluate(_) | Step::Declare(_) | Step::Return(_)) {
                actions.push(GuardedAction { guard: guard.clone(), point: id });
            }
        }
        for action in &mut actions {
            action.guard.retain(|condition| !guard.contains(condition));
        }
        (guard, actions)
    }

    /// The guard of a point that any of these lead to.
    fn join(&self, mut guards: Vec<Guard>) -> Guard {
        while let Some(shared) = guards.iter().find_map(|guard| self.all_ways_arrive(guard, &guards)) {
            guards.retain(|guard| !guard.starts_with(&shared));
            guards.push(shared);
        }
        let Some(first) = guards.first().filter(|_| guards.len() > 1) else { return guards.pop().unwrap_or_default() };
        let shared =
            (0..first.len()).take_while(|&at| guards.iter().all(|guard| guard.get(at) == first.get(at))).count();
        let mut joined = first[..shared].to_vec();
        let rests: Vec<Guard> = guards.iter().map(|guard| guard[shared..].to_vec()).collect();
        let nested = rests.iter().flatten().any(|condition| !matches!(condition, Condition::Takes(..)));
        joined.push(if nested || rests.len() > MOST_ALTERNATIVES { Condition::Elided } else { Condition::Any(rests) });
        joined
    }

    /// `guard` without its last branch, if that branch's other ways are all among `guards`.
    fn all_ways_arrive(&self, guard: &Guard, guards: &[Guard]) -> Option<Guard> {
        let (&Condition::Takes(branch, 0), before) = guard.split_last()? else { return None };
        let is_sibling = |other: &&Guard| matches!(other.split_last(), Some((&Condition::Takes(point, _), rest)) if point == branch && rest == before);
        (guards.iter().filter(is_sibling).count() == self.flow.points[branch].next.len()).then(|| before.to_vec())
    }
}

fn closure<'a>(start: PointId, neighbours: impl Fn(PointId) -> &'a [PointId]) -> Vec<PointId> {
    let (mut seen, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(point) = pending.pop() {
        pending.extend(neighbours(point).iter().filter(|&&neighbour| seen.insert(neighbour)));
    }
    seen.into_iter().collect()
}
