//! What is known of each edge: where a failing run goes wrong, what is proved, and an input that takes it.

use std::ops::ControlFlow;

use c::Span;
use c::typed::Program;
use exec::{Code, Machine, Options};
use rustc_hash::FxHashSet;
use task::report::{EdgeKind, EdgeState, Edit, Example, FailingInput, Route};

use super::edits::{added_exit, edited_points};
use super::follow::{Follower, Visit};
use super::label::Labeller;
use super::outline::{Edge, EdgeId, Outline, StopId};
use super::parting::{Failure, MOST_STEPS, Mended, Run};
use crate::cfa::flow::{PointId, Step};

/// What a check has found out. With none of it, every edge is open.
#[derive(Clone, Copy, Default)]
pub struct Evidence<'a> {
    pub proved: Proved<'a>,
    pub failures: &'a [Failure<'a>],
    pub suspects: &'a [Suspect<'a>],
    /// Of the repair or the suggestion.
    pub edits: &'a [Edit],
    /// Valid inputs, as typed and as read, to show the edges that no failing run takes.
    pub samples: &'a [(String, Vec<u8>)],
}

/// One mistake.
#[derive(Default)]
pub struct Suspect<'a> {
    /// The failure that shows it best.
    pub failure: usize,
    pub lines: &'a [u32],
    /// Its fix in the order of the text, and the program with that made.
    pub fix: Option<(Vec<Edit>, Program)>,
}

#[derive(Clone, Copy, Default)]
pub enum Proved<'a> {
    #[default]
    Nothing,
    Partly(&'a EdgeResults),
    /// The whole program, once the edits are made.
    Whole,
}

/// What an induction came to that went on past the moves which it could not prove.
#[derive(Default)]
pub struct EdgeResults {
    /// The points on the moves that were proved.
    pub proved: FxHashSet<PointId>,
    /// Those on the others.
    pub doubted: FxHashSet<PointId>,
}

#[derive(Clone)]
pub struct Standing {
    pub state: EdgeState,
    pub failing_input: Option<FailingInput>,
    pub example: Option<Example>,
}

/// A `return` or a `break` that a fix adds.
pub struct AddedExit {
    pub from: StopId,
    pub to: StopId,
    pub kind: EdgeKind,
    pub failing_input: FailingInput,
}

pub struct Findings {
    /// One for each edge.
    pub standings: Vec<Standing>,
    pub added: Vec<AddedExit>,
    pub routes: Vec<Route>,
}

struct Followed<'a> {
    failure: &'a Failure<'a>,
    run: Run,
    visits: Vec<Visit>,
    /// The first visit that is known to go wrong.
    parts_at: Option<usize>,
}

impl Standing {
    pub const OPEN: Self = Self { state: EdgeState::Open, failing_input: None, example: None };
}

impl Findings {
    pub fn of(outline: &Outline, evidence: &Evidence) -> Self {
        let mut findings = Self { standings: proofs(outline, evidence), added: Vec::new(), routes: Vec::new() };
        if outline.edges.is_empty() || (evidence.failures.is_empty() && evidence.samples.is_empty()) {
            return findings;
        }
        let (code, mut follower) = (exec::compile(outline.side.program), Follower::new(outline));
        let follow = |failure| {
            let run: Run = Run::of(outline.side.program, &code, failure);
            let visits: Vec<Visit> = follower.follow(run.steps.iter().map(|step| (step.span, step.depth)));
            Followed { failure, run, visits, parts_at: None }
        };
        let mut runs: Vec<Followed> = evidence.failures.iter().map(follow).collect();
        evidence.suspects.iter().for_each(|suspect| findings.blame(outline, suspect, &mut runs));
        if let Some(first) = runs.first().filter(|_| runs.iter().all(|run| run.parts_at.is_none())) {
            let visit: Option<usize> = first.gone_wrong(outline);
            // A run that never reaches the student's code fails for want of it, which counts at the entry.
            findings.fail(visit.map_or(0, |visit| first.visits[visit].edge), first, visit.unwrap_or(0));
        }
        runs.iter().for_each(|run| findings.take_in(run));
        findings.find_examples(&code, &mut follower, evidence.samples);
        findings
    }

    /// Marks the one edge on which a mistake first shows, in its own failing run or else in another.
    fn blame(&mut self, outline: &Outline, suspect: &Suspect, runs: &mut [Followed]) {
        let edits: &[Edit] = suspect.fix.as_ref().map_or(&[], |fix| &fix.0);
        let mended: Option<Mended> = suspect.fix.as_ref().map(|(edits, program)| Mended::new(program, edits));
        let mut points: Vec<PointId> = edited_points(outline, edits);
        // A declaration with no value changes no state, so a wrong type or length shows further on.
        points.retain(|&point| {
            outline.acts(point) || matches!(outline.flow.points[point].step, Step::Gap(_) | Step::End(..))
        });
        let culprit = |run: &Followed| match &mended {
            Some(mended) => {
                let end: usize = mended.parting(&run.run, run.failure)?;
                // A statement that is missing shows at the first step after its place.
                let lacks_its_start = |visit: &Visit| {
                    let mut gaps = outline.edges[visit.edge].points.iter().filter(|&&point| !outline.acts(point));
                    visit.steps.start == end && gaps.any(|point| points.contains(point))
                };
                let edited = || run.latest(end, |edge| outline.edges[edge].has_any(&points));
                run.visits.iter().position(lacks_its_start).or_else(edited).or_else(|| run.latest(end, |_| true))
            }
            None => run.last_on(outline, suspect.lines),
        };
        let order = std::iter::once(suspect.failure).chain((0..runs.len()).filter(|&at| at != suspect.failure));
        let Some((at, visit)) = order.filter_map(|at| Some((at, culprit(runs.get(at)?)?))).next() else { return };
        let run: &mut Followed = &mut runs[at];
        let edge: EdgeId = run.visits[visit].edge;
        run.parts_at = Some(run.parts_at.map_or(visit, |known| known.min(visit)));
        match added_exit(outline, edits, &outline.edges[edge]) {
            Some((to, kind)) => {
                let (from, failing_input) = (outline.edges[edge].from, run.failure.shown.clone());
                self.added.push(AddedExit { from, to, kind, failing_input });
            }
            None => self.fail(edge, run, visit),
        }
    }

    fn fail(&mut self, edge: EdgeId, run: &Followed, visit: usize) {
        let earlier_visits: usize = run.visits[..visit].iter().filter(|earlier| earlier.edge == edge).count();
        let example = Some(Example { input: run.failure.shown.input.clone(), earlier_visits });
        if self.standings[edge].state != EdgeState::Failing {
            let failing_input = Some(run.failure.shown.clone());
            self.standings[edge] = Standing { state: EdgeState::Failing, failing_input, example };
        }
    }

    /// An edge that carries a wrong state is not called proved, though no fix touches it.
    fn take_in(&mut self, run: &Followed) {
        let (input, mut edges): (&String, Vec<EdgeId>) = (&run.failure.shown.input, Vec::new());
        let parting: usize = run.parts_at.unwrap_or(0);
        // The calls that are waiting for the one that goes wrong get its result.
        let mut waiting: Vec<usize> = Vec::new();
        for at in (0..run.visits.len().min(parting + 1)).rev() {
            waiting.extend(
                waiting.last().is_none_or(|&inner| run.visits[at].depth < run.visits[inner].depth).then_some(at),
            );
        }
        for (at, visit) in run.visits.iter().enumerate() {
            let standing: &mut Standing = &mut self.standings[visit.edge];
            if standing.state == EdgeState::Proved && (at >= parting || waiting.contains(&at)) {
                standing.state = EdgeState::Open;
            }
            standing.example.get_or_insert_with(|| Example { input: input.clone(), earlier_visits: 0 });
            edges.push(visit.edge);
        }
        edges.sort_unstable();
        edges.dedup();
        self.routes.push(Route { input: input.clone(), edges });
    }

    fn find_examples(&mut self, code: &Code, follower: &mut Follower, samples: &[(String, Vec<u8>)]) {
        let (mut machine, options) = (Machine::new(), Options { most_steps: MOST_STEPS / 8, ..Options::default() });
        for (typed, stdin) in samples {
            if self.standings.iter().all(|standing| standing.example.is_some()) {
                break;
            }
            let mut steps: Vec<(Span, usize)> = Vec::new();
            machine.run_observed(code, stdin, &options, &mut |moment| {
                steps.push((moment.span, moment.depth));
                ControlFlow::Continue(())
            });
            for Visit { edge, .. } in follower.follow(steps) {
                self.standings[edge].example.get_or_insert_with(|| Example { input: typed.clone(), earlier_visits: 0 });
            }
        }
    }
}

impl Followed<'_> {
    /// Of the visits to such edges, the one with the last step before `end`.
    fn latest(&self, end: usize, is_wanted: impl Fn(EdgeId) -> bool) -> Option<usize> {
        // An edge with no code is passed on the way to a step.
        let is_before = |visit: &Visit| visit.steps.start < end + usize::from(visit.steps.is_empty());
        let visits = self.visits.iter().enumerate().filter(|(_, visit)| is_before(visit) && is_wanted(visit.edge));
        visits
            .max_by_key(|(_, visit)| if visit.steps.end <= end { visit.steps.end } else { visit.steps.start + 1 })
            .map(|it| it.0)
    }

    fn last_on(&self, outline: &Outline, lines: &[u32]) -> Option<usize> {
        let labeller = Labeller::new(outline);
        let is_on = |edge: &Edge| labeller.lines(&edge.points).iter().any(|line| lines.contains(line));
        let on_them: Vec<bool> = outline.edges.iter().map(is_on).collect();
        self.latest(self.run.right_steps, |edge| on_them[edge])
    }

    /// Where it meets its fault or prints the first wrong character, or else where it ends.
    fn gone_wrong(&self, outline: &Outline) -> Option<usize> {
        let goes_round = |edge: EdgeId| outline.edges[edge].to <= outline.edges[edge].from;
        let fault = self.failure.shown.fault.as_ref().filter(|_| self.run.right_steps == self.run.steps.len());
        let at_fault: Option<usize> = fault.and_then(|fault| match &*fault.kind {
            "endless-loop" => self.latest(self.run.right_steps, goes_round),
            _ => self.last_on(outline, &[fault.line]),
        });
        at_fault.or_else(|| self.latest(self.run.right_steps, |_| true))
    }
}

fn proofs(outline: &Outline, evidence: &Evidence) -> Vec<Standing> {
    let edited: Vec<PointId> = edited_points(outline, evidence.edits);
    let is_proved = |edge: &Edge| match evidence.proved {
        Proved::Nothing => false,
        Proved::Partly(results) => results.cover(outline, edge),
        Proved::Whole => !edge.has_any(&edited),
    };
    // What was not proved then lies in a harness, and any edge may be to blame for it.
    let is_elsewhere: bool = matches!(evidence.proved, Proved::Partly(_)) && outline.edges.iter().all(is_proved);
    let state = |edge: &Edge| if is_proved(edge) && !is_elsewhere { EdgeState::Proved } else { EdgeState::Open };
    outline.edges.iter().map(|edge| Standing { state: state(edge), ..Standing::OPEN }).collect()
}

impl EdgeResults {
    /// A test is on every move that follows it, so only the code after it counts for an edge or against it.
    fn cover(&self, outline: &Outline, edge: &Edge) -> bool {
        let test: Option<PointId> = outline.stops[edge.from].test;
        let counts = |point: &&PointId| {
            Some(**point) != test
                && (outline.acts(**point) || matches!(outline.flow.points[**point].step, Step::End(..)))
        };
        let own: Vec<&PointId> = edge.points.iter().filter(counts).collect();
        let own: Vec<&PointId> = if own.is_empty() { test.iter().collect() } else { own };
        !own.is_empty() && own.iter().all(|point| self.proved.contains(point) && !self.doubted.contains(point))
    }
}
