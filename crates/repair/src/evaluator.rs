//! Runs candidates on a few small inputs, the probes, and counts the work that this takes.

mod batch;
mod classes;
mod trial;

use std::hash::BuildHasher;

use c::syntax::Unit;
use c::typed::Program;
use c::{Patcher, Span, Surroundings};
use exec::{Branch, Code, Compare, Coverage, End, Fault, FaultKind, Limit, Machine, Note, Options, Outcome};
use rustc_hash::FxBuildHasher;
use task::inputs::Case;

use super::edit::Edit;
use super::likeness::likeness;
use super::patch::Patch;
use super::states::{Binding, States};
use super::tuning::TUNING;
use batch::{Batch, Version};
use c::tree::Tree;
pub use trial::{Demand, Trial};

const LONGEST_LITERAL: usize = 40;

pub struct Evaluator {
    probes: Vec<Case>,
    machine: Machine,
    pub states: States,
    pub spent: u64,
    /// How many more programs may be waited for in vain.
    long_waits: usize,
}

/// A tree, ready to be patched.
pub struct Candidate {
    pub tree: Tree,
    patcher: Patcher,
    /// The patches that are to be tried next.
    batch: Batch,
}

/// How a program does on each probe.
#[derive(Default)]
pub struct Fitness {
    marks: Vec<Mark>,
    pub faults: Vec<Fault>,
    pub behaviour: u64,
    binding: Binding,
}

struct Mark {
    /// 0 for a pass, and at most 1.
    error: f32,
    most_steps: u64,
    finishes: bool,
    /// It does not end well, or takes far longer than the reference. So a right version may be slow too.
    may_be_slow: bool,
    /// The statements that were never reached.
    unreached: Vec<Span>,
}

#[derive(Default)]
pub struct Idleness {
    pub unreached: Vec<Span>,
    /// The tests that are reached, and always come out the same.
    pub constant_tests: Vec<Span>,
    pub unreached_tests: Vec<Span>,
    /// How many loops are entered and never go round, and how many do go round.
    pub single_passes: usize,
    pub repeating: usize,
}

/// How a patched program does on one probe.
#[derive(Clone, Copy)]
struct Score {
    error: f32,
    finishes: bool,
    behaviour: u64,
}

impl Candidate {
    pub fn new(text: &str, surroundings: Surroundings) -> Option<Self> {
        let patcher = Patcher::new(text, surroundings).ok()?;
        let program = c::check(patcher.unit()).ok()?;
        Some(Self { tree: Tree::new(text.into(), patcher.unit().clone(), program), patcher, batch: Batch::default() })
    }

    pub fn patched_text(&self, patch: &Patch) -> String {
        patch.clone().padded(&self.tree.text).apply(&self.tree.text)
    }

    /// Its spans are those of the unpatched text.
    pub fn patched_unit(&mut self, patch: &Patch) -> Option<Unit> {
        let patch = patch.clone().padded(&self.tree.text);
        let edits: Vec<_> = patch.changes().iter().map(|change| (change.span, change.text.as_str())).collect();
        self.patcher.apply(&edits)
    }

    pub fn patched(&mut self, patch: &Patch) -> Option<Program> {
        c::check(&self.patched_unit(patch)?).ok()
    }
}

impl Mark {
    fn reaches(&self, patch: &Patch) -> bool {
        let misses = |span: Span| {
            self.unreached.iter().any(|dead| dead.contains(span) && dead.start < span.end && span.start < dead.end)
        };
        patch.changes().iter().any(|change| !misses(change.span))
    }
}

impl Fitness {
    pub fn error(&self) -> f32 {
        self.marks.iter().map(|mark| mark.error).sum()
    }

    pub fn failures(&self) -> usize {
        self.marks.iter().filter(|mark| mark.error > 0.0).count()
    }

    /// The share of the failing runs that never come to the code that the patch changes.
    pub fn unexplained(&self, patch: &Patch) -> f32 {
        let missing = self.marks.iter().filter(|mark| mark.error > 0.0 && !mark.reaches(patch));
        missing.count() as f32 / self.failures().max(1) as f32
    }

    /// From 0 to 1: how nearly the runs that come to this code are just the ones that fail. It is Ochiai's measure.
    pub fn suspicion(&self, code: Span) -> f32 {
        let patch = Patch::delete(code);
        let reaching = || self.marks.iter().filter(|mark| mark.reaches(&patch));
        let failing: usize = reaching().filter(|mark| mark.error > 0.0).count();
        failing as f32 / ((reaching().count() * self.failures()).max(1) as f32).sqrt()
    }

    pub fn has_passed(&self, probe: usize) -> bool {
        self.marks.get(probe).is_some_and(|mark| mark.error == 0.0)
    }

    /// The failing probes whose runs reach the patch: the simplest, and others from all over.
    fn scouts(&self, patch: &Patch) -> Vec<usize> {
        let failing: Vec<_> =
            (0..self.marks.len()).filter(|&at| self.marks[at].error > 0.0 && self.marks[at].reaches(patch)).collect();
        let mut scouts: Vec<_> =
            (0..TUNING.scouts).filter_map(|turn| failing.get(turn * failing.len() / TUNING.scouts).copied()).collect();
        scouts.dedup();
        scouts
    }
}

impl Evaluator {
    pub fn new(probes: Vec<Case>, states: States) -> Self {
        let mut evaluator =
            Self { probes: Vec::new(), machine: Machine::new(), states, spent: 0, long_waits: TUNING.long_waits };
        probes.into_iter().for_each(|case| evaluator.add_probe(case));
        evaluator
    }

    pub fn add_probe(&mut self, case: Case) {
        if !self.probes.contains(&case) {
            self.states.learn(&mut self.machine, &case);
            self.probes.push(case);
        }
    }

    /// Makes probes of up to `count` light cases that the program fails, from the simplest to the least simple.
    pub fn add_failing(&mut self, code: &Code, cases: &[Case], count: usize) {
        if self.probes.len() + count > TUNING.most_probes {
            return;
        }
        let mut failing = Vec::new();
        for case in cases.iter().filter(|case| case.cost() < TUNING.heavy_steps / 4 && !self.probes.contains(case)) {
            let outcome =
                self.machine.run(code, &case.input, &Options { most_steps: TUNING.heavy_steps, ..case.options() });
            self.spent += TUNING.units_per_run + outcome.steps / TUNING.steps_per_unit;
            failing.extend(case.is_failed_by(&outcome).then_some(case));
        }
        failing.iter().step_by(failing.len() / count + 1).for_each(|&case| self.add_probe(case.clone()));
    }

    /// Of the first few failing probes, each output that is one plain word or line.
    pub fn missed_outputs(&self, fitness: &Fitness) -> Vec<String> {
        let failing = self.probes.iter().zip(&fitness.marks).filter(|it| it.1.error > 0.0).take(TUNING.scouts);
        let is_plain = |text: &&[u8]| {
            text.len() <= LONGEST_LITERAL && text.iter().all(|&it| it.is_ascii_alphanumeric() || b" -.!".contains(&it))
        };
        failing
            .map(|it| it.0.expected.trim_ascii())
            .filter(is_plain)
            .map(|text| String::from_utf8_lossy(text).into())
            .collect()
    }

    /// The first statement that gives a variable another value than its partner's, on one of the first failing probes.
    pub fn parting(&self, tree: &Tree, fitness: &Fitness) -> Option<Span> {
        let failing = self.probes.iter().zip(&fitness.marks).filter(|it| it.1.error > 0.0);
        let light = failing.map(|it| it.0).filter(|case| case.cost() < TUNING.heavy_steps);
        light.take(3).find_map(|case| self.states.parting(tree, case)).map(|parting| parting.span)
    }

    pub fn textbook_fixes(&mut self, tree: &Tree) -> Vec<Edit> {
        self.spent += TUNING.units_per_suite;
        let is_light = |case: &&Case| case.cost() < TUNING.heavy_steps;
        crate::mistakes::fixes(tree, &self.probes.iter().filter(is_light).cloned().collect::<Vec<Case>>())
    }

    pub fn probes(&self) -> &[Case] {
        &self.probes
    }

    pub fn open(&mut self, text: &str, surroundings: Surroundings) -> Option<Candidate> {
        self.spent += TUNING.units_per_parse + text.len() as u64;
        Candidate::new(text, surroundings)
    }

    pub fn build(&mut self, candidate: &mut Candidate, patch: &Patch) -> Option<Code> {
        self.spent += batch::parsing_units(patch) + batch::compiling_units(&candidate.tree);
        candidate.patched(patch).map(|program| exec::compile(&program))
    }

    /// Brings `fitness` up to date with the probes.
    pub fn examine(&mut self, program: &Program, fitness: &mut Fitness) {
        if fitness.marks.len() == self.probes.len() {
            return;
        }
        let code = exec::compile_noting(program);
        fitness.binding = self.states.bind(program);
        for probe in fitness.marks.len()..self.probes.len() {
            let steps = self.probes[probe].steps;
            let outcome: Outcome = self.run(&code, probe, true);
            let error: f32 = self.with_states(error(&self.probes[probe], &outcome), probe, &fitness.binding, &outcome);
            let finishes = !matches!(outcome.end, End::Limit(..));
            let unreached = outcome.coverage.statements.iter().filter(|(_, count)| *count == 0).map(|(span, _)| *span);
            let most_steps = 1500
                + (2 * steps + (4 * steps).min(TUNING.heavy_steps)).max(if finishes { 2 * outcome.steps } else { 0 });
            let may_be_slow: bool = outcome.end != End::Finished || outcome.steps > 4 * steps;
            fitness.marks.push(Mark { error, most_steps, finishes, may_be_slow, unreached: unreached.collect() });
            fitness.behaviour = fitness.behaviour.wrapping_add(behaviour(probe, &outcome, error));
            fitness.faults.extend(outcome.fault().filter(|fault| !fitness.faults.contains(fault)).cloned());
        }
    }

    /// What the probes leave untried in a program.
    pub fn idleness(&mut self, tree: &Tree) -> Idleness {
        let (code, mut all) = (exec::compile(&tree.program), Coverage::default());
        for probe in 0..self.probes.len() {
            let coverage: Coverage = self.run(&code, probe, true).coverage;
            if probe == 0 {
                all = coverage;
                continue;
            }
            all.statements.iter_mut().zip(coverage.statements).for_each(|(all, one)| all.1 = all.1.max(one.1));
            for (all, one) in all.branches.iter_mut().zip(coverage.branches) {
                (all.times_true, all.times_false) =
                    (all.times_true.max(one.times_true), all.times_false.max(one.times_false));
            }
        }
        let is_constant = |it: &&Branch| (it.times_true == 0) != (it.times_false == 0);
        let tests = tree.statements.iter().filter(|it| it.is_loop()).filter_map(|it| it.condition());
        let most_passes =
            |test: Span| all.branches.iter().filter(|it| test.contains(it.span)).map(|it| it.times_true).max();
        Idleness {
            unreached: all.statements.iter().filter(|it| it.1 == 0).map(|it| it.0).collect(),
            constant_tests: all.branches.iter().filter(is_constant).map(|it| it.span).collect(),
            unreached_tests: all
                .branches
                .iter()
                .filter(|it| it.times_true.max(it.times_false) == 0)
                .map(|it| it.span)
                .collect(),
            single_passes: tests.clone().filter(|test| most_passes(test.span) == Some(1)).count(),
            repeating: tests.filter(|test| most_passes(test.span) > Some(1)).count(),
        }
    }

    /// What a version stores in its variables on some of the probes.
    pub fn notes(&mut self, program: &Program, probes: &[usize]) -> Vec<Vec<Note>> {
        let code: Code = exec::compile_noting(program);
        probes.iter().map(|&probe| self.run(&code, probe, false).notes).collect()
    }

    /// Whether the patch, by itself, breaks a run that was right or makes the wrong ones clearly worse.
    pub fn does_harm(&mut self, candidate: &mut Candidate, fitness: &Fitness, patch: &Patch) -> bool {
        let Some(Version::Alone(code)) = self.version(candidate, patch) else { return false };
        let mut error: f32 = 0.0;
        for (probe, mark) in fitness.marks.iter().enumerate() {
            let now: f32 = self.score(&code, fitness, probe).error;
            if mark.error == 0.0 && now > 0.0 {
                return true;
            }
            error += now;
        }
        error > fitness.error() * TUNING.harm
    }

    fn score(&mut self, code: &Code, fitness: &Fitness, probe: usize) -> Score {
        let case: &Case = &self.probes[probe];
        let outcome: Outcome = self.machine.run(code, &case.input, &options(case, fitness.marks[probe].most_steps));
        self.score_of(&outcome, fitness, probe)
    }

    fn score_of(&mut self, outcome: &Outcome, fitness: &Fitness, probe: usize) -> Score {
        self.spent += units(outcome);
        let error: f32 = self.with_states(error(&self.probes[probe], outcome), probe, &fitness.binding, outcome);
        Score { error, finishes: !matches!(outcome.end, End::Limit(..)), behaviour: behaviour(probe, outcome, error) }
    }

    /// A run that fails is the less wrong the better its variables keep step with the reference's.
    fn with_states(&self, error: f32, probe: usize, binding: &Binding, outcome: &Outcome) -> f32 {
        if error == 0.0 {
            return error;
        }
        error * (1.0 - TUNING.state_share * (1.0 - self.states.distance(probe, binding, &outcome.notes)))
    }

    /// The newest probes come first, as they caught what the others let through. A program that is right on the others is
    /// given far longer on those that it does not finish, as its method may only be slower than the reference's.
    pub fn passes(&mut self, code: &Code) -> bool {
        let (mut light, heavy): (Vec<_>, Vec<_>) =
            self.probes.iter().partition(|case| case.cost() < TUNING.heavy_steps);
        light.reverse();
        let mut run = |case: &Case, most_steps: u64| {
            let outcome: Outcome = self.machine.run(code, &case.input, &Options { most_steps, ..case.options() });
            self.spent += TUNING.units_per_run + outcome.steps / TUNING.steps_per_unit;
            (case.passed_by(&outcome), matches!(outcome.end, End::Limit(Limit::Steps, _)))
        };
        let mut unfinished: Vec<&Case> = Vec::new();
        for case in light.into_iter().chain(heavy) {
            match run(case, case.options().most_steps) {
                (true, _) => {}
                (_, true) if self.long_waits > 0 && 4 * unfinished.len() < self.probes.len() => unfinished.push(case),
                _ => return false,
            }
        }
        let is_right: bool = unfinished.into_iter().all(|case| run(case, TUNING.slow_steps).0);
        self.long_waits -= usize::from(!is_right);
        is_right
    }

    /// For a program that may be far slower than the reference.
    fn run(&mut self, code: &Code, probe: usize, coverage: bool) -> Outcome {
        let case: &Case = &self.probes[probe];
        let outcome: Outcome =
            self.machine.run(code, &case.input, &Options { coverage, ..options(case, patience(case)) });
        self.spent += units(&outcome);
        outcome
    }
}

/// A wrong output is wanted whole, unless the probe is heavy.
fn options(case: &Case, most_steps: u64) -> Options<'_> {
    let whole: Options = case.options();
    let expected = whole.expected.filter(|_| case.cost() >= TUNING.heavy_steps);
    Options { most_steps, most_output: 3 * case.expected.len() + 400, expected, ..whole }
}

fn units(outcome: &Outcome) -> u64 {
    TUNING.units_per_run + (outcome.steps + 6 * outcome.output.len() as u64) / TUNING.steps_per_unit
}

/// How long a program that may be wrong is given on a probe, in steps.
fn patience(probe: &Case) -> u64 {
    3 * probe.steps + (30 * probe.steps).min(200_000) + 10_000
}

fn behaviour(probe: usize, outcome: &Outcome, error: f32) -> u64 {
    FxBuildHasher.hash_one((probe, &outcome.output, error.to_bits()))
}

/// A run that ends is better than one that breaks, and one that breaks later is better than one that breaks sooner.
fn error(case: &Case, outcome: &Outcome) -> f32 {
    if case.passed_by(outcome) {
        return 0.0;
    }
    let compare: Compare = case.options().compare;
    let near = likeness(&compare.normalise(&outcome.output), &compare.normalise(&case.expected));
    match &outcome.end {
        End::Finished | End::Departed => 0.8 - 0.65 * near,
        End::Fault(fault) if !matches!(fault.kind, FaultKind::EndlessLoop { .. } | FaultKind::StackOverflow { .. }) => {
            let reach = (outcome.steps as f32 / case.steps.max(1) as f32).min(2.0) / 2.0;
            1.0 - 0.5 * near - 0.15 * reach
        }
        _ => 0.95 - 0.4 * near,
    }
}
