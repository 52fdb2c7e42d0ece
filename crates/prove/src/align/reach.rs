//! Which edges a failing run takes, found by following the interpreter's statements through the automaton.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::ControlFlow;

use c::Span;
use exec::{Machine, Moment, Options};
use rustc_hash::{FxHashMap, FxHashSet};
use task::report::{EdgeKind, FaultSummary, NodeKind};

use super::label::Labeller;
use super::{EdgeId, Failure, Outline};
use crate::cfa::flow::{NodeId, PointId, Step};

/// Failing inputs are small, so a run has taken nearly all its edges by then. One taken only later stays open.
const MOST_STEPS: u64 = 12_000;

/// What one failing run did.
#[derive(Default)]
pub struct Reached {
    passed: FxHashSet<(EdgeId, PointId)>,
    /// The edges that its fault lies on.
    faulty: Vec<EdgeId>,
    /// The edge on which its output first left the expected one, or else the last that it took.
    pub gone_wrong: Option<EdgeId>,
}

impl Reached {
    /// Whether the run met its fault, or one of the `edited` points, on this edge.
    pub fn blames(&self, edge: EdgeId, edited: &[PointId]) -> bool {
        self.faulty.contains(&edge) || edited.iter().any(|&point| self.passed.contains(&(edge, point)))
    }
}

/// One for each failure.
pub fn runs(automaton: &Outline, failures: &[Failure]) -> Vec<Reached> {
    if failures.is_empty() || automaton.edges.is_empty() {
        return Vec::new();
    }
    let (code, mut machine) = (exec::compile(automaton.side.program), Machine::new());
    let options = Options { most_steps: MOST_STEPS, ..Options::default() };
    let mut follower = Follower::new(automaton);
    let run = |failure: &Failure| {
        let outcome = machine.run_observed(&code, failure.stdin, &options, &mut |moment| {
            follower.has_departed = !failure.compare.could_become(moment.output, failure.shown.expected.as_bytes());
            follower.observe(moment);
            ControlFlow::Continue(())
        });
        follower.finish(failure.shown.fault.as_ref(), outcome.fault().is_some())
    };
    failures.iter().map(run).collect()
}

/// A call in progress: the node that it last left, and the points since.
#[derive(Clone, Default)]
struct Frame {
    node: NodeId,
    points: Vec<PointId>,
}

struct Follower<'a> {
    automaton: &'a Outline<'a>,
    by_span: FxHashMap<Span, PointId>,
    routes: FxHashMap<(PointId, PointId), Option<Vec<PointId>>>,
    /// By call depth.
    frames: Vec<Frame>,
    /// The edge that the last statement ended, if it did.
    just_ended: Option<EdgeId>,
    /// Whether the output is wrong by now, and whether an edge has ended since.
    has_departed: bool,
    has_ended_since: bool,
    reached: Reached,
}

impl<'a> Follower<'a> {
    fn new(automaton: &'a Outline<'a>) -> Self {
        let mut by_span = FxHashMap::default();
        for (id, point) in automaton.flow.points.iter().enumerate().rev() {
            match point.step {
                // An `if` or a `switch` is announced by its whole span, which the gap before it has.
                Step::Gap(gap) if !gap.after && is_announced(automaton, point.next[0]) => {
                    by_span.insert(point.span, point.next[0]);
                }
                _ if is_announced(automaton, id) => _ = by_span.insert(point.span, id),
                _ => {}
            }
        }
        let (routes, frames, reached) = Default::default();
        Self {
            automaton,
            by_span,
            routes,
            frames,
            just_ended: None,
            has_departed: false,
            has_ended_since: false,
            reached,
        }
    }

    fn observe(&mut self, moment: &Moment) {
        let automaton = self.automaton;
        self.frames.resize_with(moment.depth + 1, Frame::default);
        let Some(&point) = self.by_span.get(&moment.span) else { return };
        let frame = &mut self.frames[moment.depth];
        if frame.points.is_empty() {
            let Some(entry) = automaton.flow.nodes.iter().position(|node| node.function == moment.function) else {
                return;
            };
            *frame = Frame { node: entry, points: vec![automaton.flow.nodes[entry].start] };
        }
        let from = frame.points[frame.points.len() - 1];
        let Some(route) = self.routes.entry((from, point)).or_insert_with(|| route(automaton, from, point)) else {
            return;
        };
        for &point in route.iter() {
            frame.points.push(point);
            self.just_ended = None;
            let Step::End(to, kind) = automaton.flow.points[point].step else { continue };
            self.just_ended = automaton.edges_from(frame.node).find(|&edge| automaton.edges[edge].end() == point);
            if let Some(edge) = self.just_ended {
                self.reached.passed.extend(frame.points.iter().map(|&point| (edge, point)));
                if !std::mem::replace(&mut self.has_ended_since, self.has_departed) {
                    self.reached.gone_wrong = Some(edge);
                }
            }
            frame.node = to;
            frame.points.clear();
            frame.points.extend((kind != EdgeKind::Return).then_some(automaton.flow.nodes[to].start));
        }
    }

    /// `at_fault` says that the run was followed all the way to its fault.
    fn finish(&mut self, fault: Option<&FaultSummary>, at_fault: bool) -> Reached {
        let (mut reached, frame) = (std::mem::take(&mut self.reached), self.frames.pop().unwrap_or_default());
        self.frames.clear();
        self.has_ended_since = false;
        let (automaton, just_ended) = (self.automaton, self.just_ended.take());
        let is_on = |edge: EdgeId, point| automaton.edges[edge].points.contains(point);
        reached.faulty = match (fault, frame.points.last()) {
            (Some(fault), _) if fault.kind == "endless-loop" => {
                let taken = |&edge: &EdgeId| reached.passed.contains(&(edge, automaton.edges[edge].end()));
                ways_round(automaton, fault.line).filter(taken).collect()
            }
            (Some(_), Some(last)) if at_fault => {
                automaton.edges_from(frame.node).filter(|&edge| is_on(edge, last)).collect()
            }
            (Some(_), None) if at_fault => just_ended.into_iter().collect(),
            _ => Vec::new(),
        };
        reached
    }
}

/// The edges that go round the innermost loop at a line.
fn ways_round<'a>(automaton: &'a Outline, line: u32) -> impl Iterator<Item = EdgeId> + 'a {
    let labeller = Labeller::new(automaton);
    let innermost = automaton.flow.nodes.iter().rposition(|node| {
        node.kind == NodeKind::LoopEntry
            && (labeller.line(node.span.start)..=labeller.line(node.span.end)).contains(&line)
    });
    let edges = automaton.edges.iter().enumerate();
    edges.filter(move |(_, edge)| Some(edge.to) == innermost && edge.to <= edge.from).map(|(id, _)| id)
}

/// Whether the interpreter always tells its observer before it runs this point.
fn is_announced(automaton: &Outline, point: PointId) -> bool {
    match automaton.flow.points[point].step {
        Step::Start(_) | Step::Pass | Step::Gap(_) | Step::Declare(_) => false,
        // A closing brace is; the end that follows a `return` is not.
        Step::End(_, EdgeKind::Return) => automaton.flow.points[point].span.range().len() == 1,
        Step::End(_, kind) => kind == EdgeKind::Break,
        _ => true,
    }
}

/// The points after `from` on a silent way to `to`, and on to the edge's end if `to` leaves its function.
fn route(automaton: &Outline, from: PointId, to: PointId) -> Option<Vec<PointId>> {
    let mut previous = FxHashMap::default();
    let mut pending = VecDeque::from([from]);
    while !previous.contains_key(&to) {
        let point = pending.pop_front()?;
        for &next in automaton.flow.onward(point) {
            if let Entry::Vacant(first_visit) = previous.entry(next) {
                first_visit.insert(point);
                pending.extend((next != from && !is_announced(automaton, next)).then_some(next));
            }
        }
    }
    let mut points = vec![to];
    while let Some(&before) = previous.get(&points[points.len() - 1]).filter(|&&before| before != from) {
        points.push(before);
    }
    points.reverse();
    let leaves = |&&next: &&PointId| {
        matches!(automaton.flow.points[next].step, Step::End(_, EdgeKind::Return)) && !is_announced(automaton, next)
    };
    points.extend(automaton.flow.points[to].next.first().filter(leaves));
    Some(points)
}
