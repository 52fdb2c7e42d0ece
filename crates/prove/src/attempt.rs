//! The ways to prove one pair of programs, cheapest first.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use smt::{Model, Op, Precision, Solver, Term};
use task::report::{Formula, Method};

use super::context::{Context, Gap};
use super::invariant::{Detail, Vocabulary};
use super::overflow::Doubt;
use super::product::Product;
use super::setting::Setting;
use super::subject::Subject;
use super::{Effort, explain, induction, overflow, termination};
use crate::align::EdgeResults;
use crate::align::schedule::{Learnt, REFERENCE, STUDENT, Sample, Sides, learn};
use crate::cfa::{Automaton, Hazard, World};

/// Loops are written out in full when no sample passes more loop heads than this.
const SHORT_RUN: usize = 24;
/// The same where the other program has none, and there is nothing to pair them with.
const SHORT_LONE_RUN: usize = 80;
const MOST_PASSES: usize = 12;

pub struct Attempts<'a> {
    pub subjects: [&'a Subject; 2],
    pub worlds: &'a [World],
    pub setting: &'a Setting,
    /// What the reference says of the input before it does anything else.
    pub limits: Term,
    pub effort: Effort,
    pub solver: &'a mut Solver,
    pub steps: Option<&'a mut Vec<Formula>>,
    /// If it is kept, only the plan that tells most is tried, and this is how far it came.
    pub edges: Option<&'a mut EdgeResults>,
    /// Plans that more effort would not help, as they have come to their end on these programs before.
    pub failed: &'a mut Vec<Plan>,
}

/// What a finished proof leaves open.
pub struct Doubts {
    pub may_overflow: bool,
    /// States in which something may overflow, or rounding may decide.
    pub models: Vec<Model>,
}

/// How far a schedule looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    Here,
    Ahead,
}

/// Also which of the learnt schedules to follow.
pub type Plan = (Sight, usize, Detail);

const MOST_SCHEDULES: usize = 3;
/// Lockstep mostly fails at once or not at all, so at any effort it may spend this much.
const LOCKSTEP_BUDGET: u64 = 1_500_000;
/// What a finished proof may spend on doing without assumptions.
const DOUBTS_BUDGET: u64 = 400_000;
const MOST_TIES: usize = 8;

impl Effort {
    fn plans(self) -> &'static [Plan] {
        use Detail::{AllConditions, Conditions, Flags, Lockstep, Rich};
        use Sight::{Ahead, Here};
        match self {
            Effort::Glance => &[(Here, 0, Lockstep), (Here, 0, Flags), (Here, 0, Rich)],
            Effort::Quick => &[
                (Here, 0, Lockstep),
                (Here, 0, Flags),
                (Here, 0, Rich),
                (Ahead, 0, Flags),
                (Here, 1, Rich),
                (Here, 0, Conditions),
            ],
            Effort::Firm | Effort::Thorough | Effort::Vast => &[
                (Here, 0, Lockstep),
                (Here, 0, Flags),
                (Here, 0, Rich),
                (Ahead, 0, Flags),
                (Here, 0, Conditions),
                (Here, 1, Flags),
                (Ahead, 0, Conditions),
                (Here, 0, AllConditions),
                (Here, 1, Rich),
                (Ahead, 1, Flags),
                (Here, 2, Conditions),
            ],
        }
    }

    /// In `Solver::spent`, for one plan and for all.
    fn budgets(self) -> [u64; 2] {
        match self {
            Effort::Glance => [500_000, 600_000],
            Effort::Quick => [900_000, 1_100_000],
            Effort::Firm => [2_500_000, 2_700_000],
            Effort::Thorough | Effort::Vast => [3_000_000, 7_000_000],
        }
    }

    fn exactness(self) -> Precision {
        Precision::Exact(if self <= Effort::Quick { 60_000 } else { 400_000 })
    }
}

impl Attempts<'_> {
    pub fn run(&mut self) -> Result<(Method, Doubts), Gap> {
        let sides = self.subjects.map(|subject| &subject.automaton);
        let limit = self.solver.spent() + self.effort.budgets()[1];
        if !sides.iter().any(|side| side.has_loops()) {
            return self.attempt(sides, None, Detail::Flags, limit).map(|doubts| (Method::Symbolic, doubts));
        }
        let is_lopsided = !sides.iter().all(|side| side.has_loops());
        let longest = if is_lopsided { SHORT_LONE_RUN } else { SHORT_RUN };
        let may_unroll = self.subjects.iter().flat_map(|it| &it.traces).all(|trace| trace.visits.len() <= longest);
        if may_unroll
            && is_lopsided
            && let Some(proof) = self.unrolled(sides, limit)
        {
            return Ok(proof);
        }
        match self.inductive(sides, limit) {
            Err(gap) if may_unroll && !is_lopsided && self.effort >= Effort::Firm => {
                self.unrolled(sides, limit).ok_or(gap)
            }
            result => result.map(|doubts| (Method::Induction, doubts)),
        }
    }

    /// Each loop must be shown to end within the passes that are written out.
    fn unrolled(&mut self, sides: Sides, limit: u64) -> Option<(Method, Doubts)> {
        let [student, reference] = sides.map(|side| Automaton::new(side.graph.clone(), Some(MOST_PASSES)));
        Some((Method::Symbolic, self.attempt([&student?, &reference?], None, Detail::Flags, limit).ok()?))
    }

    fn inductive(&mut self, sides: Sides, limit: u64) -> Result<Doubts, Gap> {
        let compare = self.setting.compare;
        let runs = self.worlds.iter().zip(&self.subjects[STUDENT].traces).zip(&self.subjects[REFERENCE].traces);
        let runs = runs.filter(|((_, own), others)| {
            own.is_whole() && others.is_whole() && compare.same(&own.output, &others.output)
        });
        let samples: Vec<Sample> =
            runs.map(|((world, own), others)| Sample::new(sides, world, [own, others], compare)).collect();
        let (farsighted, schedules) = (sides.map(Automaton::looking_ahead), [OnceCell::new(), OnceCell::new()]);
        let mut telling_gap = None;
        for &plan in self.effort.plans() {
            let (sight, schedule, detail) = plan;
            // Its gap is the one that tells a student most, so it is always found.
            let is_telling = plan == (Sight::Here, 0, Detail::Flags);
            if (self.failed.contains(&plan) || self.edges.is_some()) && !is_telling {
                continue;
            }
            let sides = [sides, farsighted.each_ref()][sight as usize];
            let schedules = schedules[sight as usize].get_or_init(|| learn(sides, &samples, MOST_SCHEDULES));
            let Some(learnt) = schedules.get(schedule) else { continue };
            let _plan = tracing::debug_span!("plan", ?sight, schedule, ?detail).entered();
            let attempt = self.attempt(sides, Some((learnt, &samples)), detail, limit);
            match attempt.inspect_err(|gap| tracing::debug!("{}", gap.unmet().what)) {
                Ok(doubts) => return Ok(doubts),
                Err(Gap::RanOut) => telling_gap = telling_gap.or(Some(Gap::RanOut)),
                Err(gap) => {
                    self.failed.push(plan);
                    telling_gap = telling_gap.filter(|_| !is_telling).or(Some(gap));
                }
            }
            if self.solver.spent() > limit {
                break;
            }
        }
        Err(telling_gap.unwrap_or(Gap::Unmatched))
    }

    fn attempt(
        &mut self,
        sides: Sides,
        guide: Option<(&Learnt, &[Sample])>,
        detail: Detail,
        limit: u64,
    ) -> Result<Doubts, Gap> {
        let vocabulary = Vocabulary::new(sides, self.setting);
        let mut product = Product::new(sides, self.setting, &vocabulary, detail);
        if let Some((learnt, samples)) = guide {
            product.adopt(learnt, samples)?;
        }
        let limit = limit.min(self.solver.spent() + self.effort.budgets()[0]);
        let limit = if detail == Detail::Lockstep { limit.max(self.solver.spent() + LOCKSTEP_BUDGET) } else { limit };
        let mut context = Context::new(self.solver, self.setting, limit, self.effort.exactness());
        context.assume([self.limits]);
        vocabulary.folds(detail).iter().for_each(|fold| context.define(fold.definition()));
        if let Some(edges) = self.edges.as_mut().filter(|_| guide.is_some()) {
            **edges = induction::edge_by_edge(&mut product, &mut context)?;
            return Err(Gap::RanOut);
        }
        let moves = induction::settle(&mut product, &mut context)?;
        termination::prove(&mut product, &moves, &mut context)?;
        context.extend_limit(DOUBTS_BUDGET);
        let mut overflows = overflow::doubts(&mut product, &moves, &mut context);
        // Where the instructor needed a wider type, no hunt is enough.
        if let Some(narrow) = overflows.iter().position(|it| it.fit.ty.highest() < sides[REFERENCE].graph.widest) {
            let Doubt { fit, model } = overflows.swap_remove(narrow);
            return Err(Gap::Hazard(Hazard::Overflow, fit.span, model));
        }
        if let Some(steps) = &mut self.steps {
            steps.extend(explain::edges(sides[STUDENT]));
            steps.extend(explain::steps(&mut product));
        }
        let may_overflow = !overflows.is_empty();
        let models = overflows.into_iter().filter_map(|doubt| doubt.model).chain(ties(sides, &mut context));
        Ok(Doubts { may_overflow, models: models.collect() })
    }
}

/// Inputs on which the two sides of one of the student's comparisons are equal on paper, so that rounding decides it.
fn ties(sides: Sides, context: &mut Context) -> Vec<Model> {
    let (start, graph) = (&sides[STUDENT].nodes[0], &sides[STUDENT].graph);
    if !graph.uses_reals || !graph.decides_by_floats {
        return Vec::new();
    }
    let terms = start.edges.iter().flat_map(|edge| edge.text.terms().into_iter().chain([edge.guard]));
    let atoms: BTreeSet<Term> =
        terms.flat_map(|term| term.subterms(|it| matches!(it.op(), Op::RealAtMost | Op::RealEqual))).collect();
    let linear = atoms.into_iter().filter(|atom| !atom.is_nonlinear()).take(MOST_TIES);
    linear.filter_map(|atom| context.refute(!atom.args()[0].equals(atom.args()[1]), Precision::Linear).ok()?).collect()
}
