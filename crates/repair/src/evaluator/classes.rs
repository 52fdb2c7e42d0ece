//! Edits that give the same values on a probe are one class, and are run once. `exec::SharedRun` finds the classes.

use c::Alternative;
use exec::{Code, SharedRun};
use rustc_hash::FxHashMap;

use super::{Evaluator, Fitness, Score, options};
use crate::tuning::TUNING;

/// A program with alternatives, and what is known of them on each probe.
pub struct Shared {
    pub(super) code: Code,
    alternatives: Vec<Alternative>,
    probes: FxHashMap<usize, Classes>,
}

#[derive(Default)]
struct Classes {
    all: Vec<Class>,
    /// By `Alternative::number`. One that is not here has never left the unedited program, which is the first class.
    of: FxHashMap<u32, usize>,
}

enum Class {
    Waiting(Vec<Alternative>),
    Scored(Score),
}

impl Shared {
    pub fn new(code: Code, alternatives: Vec<Alternative>) -> Self {
        Self { code, alternatives, probes: FxHashMap::default() }
    }
}

impl Evaluator {
    pub(super) fn score_alone(
        &mut self,
        shared: &mut Shared,
        it: Alternative,
        fitness: &Fitness,
        probe: usize,
    ) -> Option<Score> {
        shared.code.with(it, |code| self.score(code, fitness, probe))
    }

    /// For a probe that most of the alternatives will be run on.
    pub(super) fn score_in_class(
        &mut self,
        shared: &mut Shared,
        it: Alternative,
        fitness: &Fitness,
        probe: usize,
    ) -> Score {
        let unedited = || Classes { all: vec![Class::Waiting(shared.alternatives.clone())], ..Classes::default() };
        let classes: &mut Classes = shared.probes.entry(probe).or_insert_with(unedited);
        loop {
            let class: usize = classes.of.get(&it.number).copied().unwrap_or(0);
            let members: &[Alternative] = match &classes.all[class] {
                Class::Scored(score) => return *score,
                Class::Waiting(members) => members,
            };
            let (case, leader) = (&self.probes[probe], (class > 0).then_some(it));
            let options = options(case, fitness.marks[probe].most_steps);
            let SharedRun { outcome, forked, steps } =
                self.machine.run_shared(&mut shared.code, (leader, members), &case.input, &options);
            self.spent += TUNING.steps_per_rehearsed_step * steps / TUNING.steps_per_unit;
            classes.all[class] = Class::Scored(self.score_of(&outcome, fitness, probe));
            for fork in forked {
                classes.of.extend(fork.iter().map(|member| (member.number, classes.all.len())));
                classes.all.push(Class::Waiting(fork));
            }
        }
    }
}
