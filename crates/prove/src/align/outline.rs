//! The student's own functions in a `Flow`, as the automaton that the screen draws.
//!
//! It has a stop at each node of the flow, at each test, and where ways meet again. An edge is one way out of a stop and
//! the straight code up to the next, so edges grow with the text and not with the paths.

use std::ops::Range;

use c::typed::FunctionId;
use rustc_hash::FxHashMap;
use task::report::{EdgeKind, NodeKind};

use super::Side;
use crate::cfa::flow::{Flow, NodeId, PointId, Step};

pub type StopId = usize;
pub type EdgeId = usize;

/// The points that all edges may cover, counting each once an edge. Past it the automaton has no edges.
const MOST_COVERED: usize = 100_000;

pub struct Outline<'a> {
    pub side: Side<'a>,
    pub flow: Flow<'a>,
    /// In the order of their points.
    pub stops: Vec<Stop>,
    /// In the order of the stops that they leave.
    pub edges: Vec<Edge>,
}

pub struct Stop {
    pub point: PointId,
    pub kind: NodeKind,
    pub node: Option<NodeId>,
    pub function: FunctionId,
    /// How many loops are around it.
    pub depth: u32,
    /// The branch or the switch that chooses among its edges.
    pub test: Option<PointId>,
}

pub struct Edge {
    pub from: StopId,
    pub to: StopId,
    pub kind: EdgeKind,
    /// The ways out of the stop's test that lead here.
    pub ways: Vec<usize>,
    /// In running order, from the stop's own.
    pub points: Vec<PointId>,
}

/// The ways out of one point that come to the same code, and the points up to and with that.
type Stretch = (Vec<usize>, Vec<PointId>);

impl Edge {
    pub fn has_any(&self, points: &[PointId]) -> bool {
        self.points.iter().any(|point| points.contains(point))
    }
}

impl<'a> Outline<'a> {
    pub fn new(side: Side<'a>) -> Self {
        let mut flow: Flow = Flow::new(side.program);
        flow.nodes.retain(|node| side.program.is_own(node.span));
        flow.points.truncate(flow.nodes.last().map_or(0, |last| last.start + 1));
        let mut outline = Self { side, flow, stops: Vec::new(), edges: Vec::new() };
        let stretches: FxHashMap<PointId, Vec<Stretch>> = outline.stretches().unwrap_or_default();
        outline.stops = outline.find_stops(&stretches);
        outline.edges = (0..outline.stops.len()).flat_map(|from| outline.find_edges(from, &stretches)).collect();
        outline
    }

    pub fn edges_from(&self, stop: StopId) -> Range<EdgeId> {
        self.edges.partition_point(|edge| edge.from < stop)..self.edges.partition_point(|edge| edge.from <= stop)
    }

    pub fn stop_at(&self, point: PointId) -> Option<StopId> {
        self.stops.binary_search_by_key(&point, |stop| stop.point).ok()
    }

    pub fn stop_of(&self, node: NodeId) -> StopId {
        self.stops.partition_point(|stop| stop.point < self.flow.nodes[node].start)
    }

    /// Whether a run does anything there that a student would call a step.
    pub fn acts(&self, point: PointId) -> bool {
        match self.flow.points[point].step {
            Step::Start(_) | Step::Pass | Step::Gap(_) | Step::End(..) => false,
            Step::Declare(declaration) => {
                let variable = self.side.program.variable(declaration.variable);
                declaration.initialiser.is_some() && !variable.is_static && !variable.name.is_empty()
            }
            _ => true,
        }
    }

    fn is_test(&self, point: PointId) -> bool {
        matches!(self.flow.points[point].step, Step::Branch(_) | Step::Switch(_))
    }

    /// For each node's start, and each point that acts and can be reached from one.
    fn stretches(&self) -> Option<FxHashMap<PointId, Vec<Stretch>>> {
        let mut pending: Vec<PointId> = self.flow.nodes.iter().map(|node| node.start).collect();
        let (mut all, mut covered): (FxHashMap<PointId, Vec<Stretch>>, usize) = Default::default();
        while let Some(from) = pending.pop() {
            let mut found: Vec<Stretch> = Vec::new();
            for (way, &first) in self.flow.points[from].next.iter().enumerate() {
                let onward = |&at: &PointId| self.flow.points[at].next.first().copied().filter(|_| !self.acts(at));
                let points: Vec<PointId> =
                    std::iter::successors(Some(first), onward).take(self.flow.points.len()).collect();
                covered = Some(covered + points.len()).filter(|&covered| covered < MOST_COVERED)?;
                match found.iter_mut().find(|known| known.1.last() == points.last()) {
                    Some(known) => known.0.push(way),
                    None => found.push((vec![way], points)),
                }
            }
            let ends: Vec<PointId> = found.iter().filter_map(|stretch| stretch.1.last().copied()).collect();
            all.insert(from, found);
            pending.extend(ends.into_iter().filter(|end| self.acts(*end) && !all.contains_key(end)));
        }
        Some(all)
    }

    fn find_stops(&self, stretches: &FxHashMap<PointId, Vec<Stretch>>) -> Vec<Stop> {
        let mut arrivals: Vec<usize> = vec![0; self.flow.points.len()];
        stretches.values().flatten().filter_map(|stretch| stretch.1.last()).for_each(|&end| arrivals[end] += 1);
        let mut stops: Vec<Stop> = Vec::new();
        let (mut function, mut depth): (FunctionId, u32) = (FunctionId(0), 0);
        for (point, &count) in arrivals.iter().enumerate() {
            let (kind, node, test) = match self.flow.points[point].step {
                Step::Start(id) => {
                    let node = &self.flow.nodes[id];
                    (function, depth) = (node.function, node.depth);
                    let first = stretches.get(&point).and_then(|ways| ways.first()?.1.last().copied());
                    (node.kind, Some(id), first.filter(|&first| self.is_test(first) && arrivals[first] == 1))
                }
                _ if count == 0 || stops.last().is_some_and(|last| last.test == Some(point)) => continue,
                _ if self.is_test(point) => (NodeKind::Branch, None, Some(point)),
                _ if self.acts(point) && count > 1 => (NodeKind::Join, None, None),
                _ => continue,
            };
            stops.push(Stop { point, kind, node, function, depth, test });
            depth += u32::from(kind == NodeKind::LoopEntry);
        }
        stops
    }

    fn find_edges(&self, from: StopId, stretches: &FxHashMap<PointId, Vec<Stretch>>) -> Vec<Edge> {
        let Stop { point, test, .. } = self.stops[from];
        let after = |point: PointId| stretches.get(&point).map_or(&[][..], Vec::as_slice);
        let mut lead: Vec<PointId> = vec![point];
        lead.extend(after(point).iter().filter(|_| test.is_some_and(|test| test != point)).flat_map(|it| &it.1));
        let edge = |(ways, first): &Stretch| {
            let mut points: Vec<PointId> = [&lead[..], first].concat();
            loop {
                let last: PointId = *points.last()?;
                let (to, kind): (StopId, EdgeKind) = match (self.flow.points[last].step, self.stop_at(last)) {
                    (Step::End(node, kind), _) => (self.stop_of(node), kind),
                    (_, Some(stop)) => points.pop().map(|_| (stop, EdgeKind::Normal))?,
                    _ if points.len() > self.flow.points.len() => return None,
                    _ => {
                        points.extend(&after(last).first()?.1);
                        continue;
                    }
                };
                return Some(Edge { from, to, kind, ways: ways.clone(), points });
            }
        };
        after(test.unwrap_or(point)).iter().filter_map(edge).collect()
    }
}
