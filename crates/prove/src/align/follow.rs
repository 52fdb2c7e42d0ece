//! Which edges a run takes, found by following the interpreter's steps through the automaton.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::Range;

use c::Span;
use rustc_hash::FxHashMap;
use task::report::{EdgeKind, NodeKind};

use super::outline::{EdgeId, Outline, StopId};
use crate::cfa::flow::{PointId, Step};

/// One time that a run takes an edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Visit {
    pub edge: EdgeId,
    /// The calls in progress.
    pub depth: usize,
    /// From its first step to its last, with those of any calls between. Empty for an edge with no code.
    pub steps: Range<usize>,
}

/// A call in progress.
#[derive(Clone, Default)]
struct Frame {
    point: Option<PointId>,
    visit: Option<usize>,
    /// The stop whose test has yet to choose.
    choosing: Option<StopId>,
    /// The first of the steps that are on no known edge yet.
    waiting: Option<usize>,
    /// The step of that test, and the first after it.
    test_step: usize,
    after_test: Option<usize>,
}

pub struct Follower<'a> {
    outline: &'a Outline<'a>,
    /// A macro gives several points one span.
    by_span: FxHashMap<Span, Vec<PointId>>,
    routes: FxHashMap<(PointId, PointId), Option<Vec<PointId>>>,
}

impl<'a> Follower<'a> {
    pub fn new(outline: &'a Outline<'a>) -> Self {
        let mut by_span: FxHashMap<Span, Vec<PointId>> = FxHashMap::default();
        for point in (0..outline.flow.points.len()).filter(|&point| is_announced(outline, point)) {
            by_span.entry(outline.flow.points[point].span).or_default().push(point);
        }
        Self { outline, by_span, routes: FxHashMap::default() }
    }

    /// Each step is a span and a depth of calls. Where steps are left out, it finds its way again at the next stop.
    pub fn follow(&mut self, steps: impl IntoIterator<Item = (Span, usize)>) -> Vec<Visit> {
        let (mut frames, mut visits): (Vec<Frame>, Vec<Visit>) = Default::default();
        for (step, (span, depth)) in steps.into_iter().enumerate().filter(|_| !self.outline.edges.is_empty()) {
            frames.resize_with(depth + 1, Frame::default);
            let frame: &mut Frame = &mut frames[depth];
            frame.waiting.get_or_insert(step);
            frame.after_test.get_or_insert(step);
            let Some(route) = self.route_to(span, frame) else { continue };
            for point in route {
                self.pass(point, frame, &mut visits, (step, depth));
            }
        }
        visits
    }

    /// A step that cannot follow the last one begins another call, or comes after steps that were left out.
    fn route_to(&mut self, span: Span, frame: &mut Frame) -> Option<Vec<PointId>> {
        let (outline, points): (&Outline, &[PointId]) = (self.outline, self.by_span.get(&span)?);
        let mut from = |from: PointId| {
            let mut known =
                |to: PointId| self.routes.entry((from, to)).or_insert_with(|| route(outline, from, to)).clone();
            points.iter().find_map(|&to| known(to))
        };
        frame.point.and_then(&mut from).or_else(|| {
            *frame = Frame { waiting: frame.waiting, ..Frame::default() };
            let mut stops = outline.stops.iter().filter(|stop| stop.kind == NodeKind::FunctionEntry);
            let entry: PointId = stops.rfind(|stop| stop.point < points[0])?.point;
            Some(from(entry).map_or(vec![points[0]], |route| [vec![entry], route].concat()))
        })
    }

    fn pass(&self, point: PointId, frame: &mut Frame, visits: &mut Vec<Visit>, (step, depth): (usize, usize)) {
        let outline: &Outline = self.outline;
        let mut begin = |frame: &mut Frame, edge: Option<EdgeId>, end: Option<usize>| {
            let first: usize = frame.waiting.unwrap_or(step);
            (frame.visit, frame.choosing) = (edge.map(|_| visits.len()), None);
            visits.extend(edge.map(|edge| Visit { edge, depth, steps: first..end.unwrap_or(first) }));
        };
        if let Some((stop, test)) = frame.choosing.zip(frame.point).filter(|it| outline.stops[it.0].test == Some(it.1))
        {
            let way: Option<usize> = outline.flow.points[test].next.iter().position(|&next| next == point);
            let is_it = |edge: &EdgeId| way.is_some_and(|way| outline.edges[*edge].ways.contains(&way));
            begin(frame, outline.edges_from(stop).find(is_it), Some(frame.test_step + 1));
            frame.waiting = frame.after_test;
        }
        match outline.stop_at(point) {
            Some(stop) if outline.stops[stop].test.is_some() => (frame.visit, frame.choosing) = (None, Some(stop)),
            Some(stop) => begin(frame, outline.edges_from(stop).next(), None),
            None => {}
        }
        if is_announced(outline, point) && frame.choosing.is_none() {
            frame.visit.into_iter().for_each(|visit| visits[visit].steps.end = step + 1);
            frame.waiting = None;
        } else if is_announced(outline, point) {
            (frame.test_step, frame.after_test) = (step, None);
        }
        frame.point = Some(point);
    }
}

/// Whether the interpreter always tells its observer before it runs this point.
fn is_announced(outline: &Outline, point: PointId) -> bool {
    match outline.flow.points[point].step {
        // A closing brace is; the end that follows a `return` is not.
        Step::End(_, EdgeKind::Return) => outline.flow.points[point].span.range().len() == 1,
        Step::End(_, kind) => kind == EdgeKind::Break,
        // A jump ends with its semicolon, and a label with its colon.
        Step::Pass => outline.side.text_of(outline.flow.points[point].span).ends_with(';'),
        _ => outline.acts(point),
    }
}

/// The points after `from` on a silent way to `to`.
fn route(outline: &Outline, from: PointId, to: PointId) -> Option<Vec<PointId>> {
    let mut previous = FxHashMap::default();
    let mut pending = VecDeque::from([from]);
    while !previous.contains_key(&to) {
        let point = pending.pop_front()?;
        for &next in outline.flow.onward(point) {
            if let Entry::Vacant(first_visit) = previous.entry(next) {
                first_visit.insert(point);
                pending.extend((next != from && !is_announced(outline, next)).then_some(next));
            }
        }
    }
    let mut points = vec![to];
    while let Some(&before) = previous.get(&points[points.len() - 1]).filter(|&&before| before != from) {
        points.push(before);
    }
    points.reverse();
    Some(points)
}
