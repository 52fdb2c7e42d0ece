//! The ways to prove one pair of programs, cheapest first.

use super::context::{Context, Gap};
use super::invariant::{Detail, Vocabulary};
use super::product::Product;
use super::schedule::{Learnt, REFERENCE, STUDENT, Sample, Sides, learn};
use super::setting::Setting;
use super::subject::Subject;
use super::{Effort, explain, induction, termination};
use crate::cfa::{Automaton, World};
use crate::report::{Method, MethodStep};
use crate::smt::{Precision, Solver, Term};

/// Loops are written out in full when no sample passes more loop heads than this.
const SHORT_RUN: usize = 24;
const MOST_PASSES: usize = 12;

pub struct Attempts<'a> {
    pub subjects: [&'a Subject; 2],
    pub worlds: &'a [World],
    pub setting: &'a Setting,
    /// What the reference says of the input before it does anything else.
    pub limits: Term,
    pub effort: Effort,
    pub solver: &'a mut Solver,
    pub steps: Option<&'a mut Vec<MethodStep>>,
}

impl Effort {
    /// Which schedule to try, in how much detail.
    fn plans(self) -> &'static [(usize, Detail)] {
        use Detail::{AllConditions, Conditions, Flags, Lockstep, Products};
        match self {
            Effort::Quick => &[(0, Lockstep), (0, Flags), (0, Conditions)],
            Effort::Thorough => &[(0, Lockstep), (0, Flags), (0, Conditions), (1, Flags), (0, Products), (0, AllConditions), (2, Flags), (1, Conditions), (3, Flags)],
        }
    }

    /// In `Solver::spent`, for one plan and for all.
    fn budgets(self) -> [u64; 2] {
        if self == Effort::Quick { [1_200_000, 1_500_000] } else { [3_000_000, 6_000_000] }
    }

    fn exactness(self) -> Precision {
        Precision::Exact(if self == Effort::Quick { 60_000 } else { 400_000 })
    }
}

impl Attempts<'_> {
    pub fn run(&mut self) -> Result<Method, Gap> {
        let sides = self.subjects.map(|subject| &subject.automaton);
        let limit = self.solver.spent() + self.effort.budgets()[1];
        if !sides.iter().any(|side| side.has_loops()) {
            return self.attempt(sides, None, Detail::Flags, limit).map(|()| Method::Symbolic);
        }
        let is_short = |subject: &&Subject| subject.traces.iter().all(|trace| trace.visits.len() <= SHORT_RUN);
        let may_unroll = self.subjects.iter().all(is_short);
        let is_lopsided = !sides.iter().all(|side| side.has_loops());
        if may_unroll && is_lopsided && self.unrolled(sides, limit) {
            return Ok(Method::Symbolic);
        }
        match self.inductive(sides, limit) {
            Err(_) if may_unroll && !is_lopsided && self.effort == Effort::Thorough && self.unrolled(sides, limit) => {
                Ok(Method::Symbolic)
            }
            result => result.map(|()| Method::Induction),
        }
    }

    /// Each loop must be shown to end within the passes that are written out.
    fn unrolled(&mut self, sides: Sides, limit: u64) -> bool {
        match sides.map(|side| Automaton::new(side.graph.clone(), Some(MOST_PASSES))) {
            [Some(student), Some(reference)] => {
                self.attempt([&student, &reference], None, Detail::Flags, limit).is_ok()
            }
            _ => false,
        }
    }

    fn inductive(&mut self, sides: Sides, limit: u64) -> Result<(), Gap> {
        let compare = self.setting.compare;
        let runs = self.worlds.iter().zip(&self.subjects[STUDENT].traces).zip(&self.subjects[REFERENCE].traces);
        let runs = runs
            .filter(|((_, own), others)| own.is_whole && others.is_whole && compare.same(&own.output, &others.output));
        let samples: Vec<Sample> =
            runs.map(|((world, own), others)| Sample::new(sides, world, [own, others], compare)).collect();
        let plans = self.effort.plans();
        let schedules = learn(sides, &samples, plans.iter().map(|plan| plan.0 + 1).max().unwrap_or(1));
        let mut telling_gap = None;
        for &(schedule, detail) in plans.iter().filter(|plan| plan.0 < schedules.len()) { match self.attempt(sides, Some((&schedules[schedule], &samples)), detail, limit) {
                Ok(()) => return Ok(()),
                Err(Gap::RanOut) if telling_gap.is_some() => {}
                Err(gap) if detail <= Detail::Flags && schedule == 0 => telling_gap = Some(gap),
                Err(_) => {}
            }
            if self.solver.spent() > limit {
                break;
            }
        }
        Err(telling_gap.unwrap_or(Gap::Unmatched(sides[STUDENT].nodes[1].span)))
    }

    fn attempt(
        &mut self,
        sides: Sides,
        guide: Option<(&Learnt, &[Sample])>,
        detail: Detail,
        limit: u64,
    ) -> Result<(), Gap> {
        let vocabulary = Vocabulary::new(sides, self.setting);
        let mut product = Product::new(sides, self.setting, &vocabulary, detail);
        if let Some((learnt, samples)) = guide {
            product.adopt(learnt, samples)?;
        }
        let limit = limit.min(self.solver.spent() + self.effort.budgets()[0]);
        let mut context = Context::new(self.solver, self.setting, limit, self.effort.exactness());
        context.assume([self.limits]);
        let result = induction::settle(&mut product, &mut context, Precision::Linear)
            .and_then(|moves| termination::prove(&mut product, &moves, &mut context));
        if std::env::var_os("PROVE_DEBUG").is_some() {
            super::debug::show(&mut product, &result, detail, context.solver.spent());
        }
        result?;
        if let Some(steps) = &mut self.steps {
            steps.extend(explain::steps(&mut product));
        }
        Ok(())
    }
}
