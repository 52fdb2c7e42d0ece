//! Runs candidates on a few small inputs, the probes, and counts the work that this takes.

use std::hash::BuildHasher;

use c::typed::Program;
use c::{Patcher, Span, Surroundings};
use exec::{Code, Coverage, End, Fault, FaultKind, Machine, Options, Outcome};
use rustc_hash::FxBuildHasher;
use task::inputs::Case;

use super::edit::Edit;
use super::likeness::likeness;
use super::patch::Patch;
use super::tuning::TUNING;
use c::tree::Tree;

const LONGEST_LITERAL: usize = 40;
const NOTHING: f32 = 1e-4;

pub struct Evaluator {
    probes: Vec<Case>,
    machine: Machine,
    pub spent: u64,
}

/// A tree, ready to be patched.
pub struct Candidate {
    pub tree: Tree,
    patcher: Patcher,
}

/// How a program does on each probe.
#[derive(Default)]
pub struct Fitness {
    marks: Vec<Mark>,
    pub faults: Vec<Fault>,
    pub behaviour: u64,
}

struct Mark {
    /// 0 for a pass, and at most 1.
    error: f32,
    most_steps: u64,
    finishes: bool,
    /// The statements that were never reached.
    unreached: Vec<Span>,
}

pub struct Idleness {
    pub unreached: Vec<Span>,
    /// The tests that are reached, and always come out the same.
    pub constant_tests: Vec<Span>,
}

/// How a candidate did beside the program that it came from.
#[derive(Clone, Copy, Default)]
pub struct Trial {
    /// The share of the error on the scouts that it took away, with what it added left out.
    pub promise: f32,
    /// The error on all probes, if it was worth finding.
    pub error: Option<f32>,
    /// Equal for candidates that behave the same.
    pub behaviour: u64,
}

impl Candidate {
    pub fn new(text: &str, surroundings: Surroundings) -> Option<Self> {
        let patcher = Patcher::new(text, surroundings).ok()?;
        let program = c::check(patcher.unit()).ok()?;
        Some(Self { tree: Tree::new(text.into(), patcher.unit().clone(), program), patcher })
    }

    pub fn patched_text(&self, patch: &Patch) -> String {
        patch.clone().padded(&self.tree.text).apply(&self.tree.text)
    }

    fn patched(&mut self, patch: &Patch) -> Option<Program> {
        let patch = patch.clone().padded(&self.tree.text);
        let edits: Vec<_> = patch.changes().iter().map(|change| (change.span, change.text.as_str())).collect();
        c::check(&self.patcher.apply(&edits)?).ok()
    }
}

impl Fitness {
    pub fn error(&self) -> f32 {
        self.marks.iter().map(|mark| mark.error).sum()
    }

    pub fn failures(&self) -> usize {
        self.marks.iter().filter(|mark| mark.error > 0.0).count()
    }

    /// Whether a failing run comes to the code that the patch changes.
    pub fn suspects(&self, patch: &Patch) -> bool {
        !self.scouts(patch).is_empty()
    }

    /// The failing probes whose runs reach the patch: the simplest, and others from all over.
    fn scouts(&self, patch: &Patch) -> Vec<usize> {
        let misses = |mark: &Mark, span: Span| {
            let is_inside = |dead: &Span| dead.contains(span) && dead.start < span.end && span.start < dead.end;
            mark.unreached.iter().any(is_inside)
        };
        let reaches = |mark: &Mark| patch.changes().iter().any(|change| !misses(mark, change.span));
        let failing: Vec<_> =
            (0..self.marks.len()).filter(|&at| self.marks[at].error > 0.0 && reaches(&self.marks[at])).collect();
        let mut scouts: Vec<_> =
            (0..TUNING.scouts).filter_map(|turn| failing.get(turn * failing.len() / TUNING.scouts).copied()).collect();
        scouts.dedup();
        scouts
    }
}

impl Evaluator {
    pub fn new(probes: Vec<Case>) -> Self {
        Self { probes, machine: Machine::new(), spent: 0 }
    }

    pub fn add_probe(&mut self, case: Case) {
        if !self.probes.contains(&case) {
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
        self.probes.extend(failing.iter().step_by(failing.len() / count + 1).map(|&case| case.clone()));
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
        let written: usize = patch.changes().iter().map(|change| change.text.len()).sum();
        self.spent += (20 + candidate.tree.tokens.len() / 5 + written / 2) as u64;
        candidate.patched(patch).map(|program| exec::compile(&program))
    }

    /// Brings `fitness` up to date with the probes.
    pub fn examine(&mut self, program: &Program, fitness: &mut Fitness) {
        if fitness.marks.len() == self.probes.len() {
            return;
        }
        let code = exec::compile(program);
        for probe in fitness.marks.len()..self.probes.len() {
            let steps = self.probes[probe].steps;
            let (outcome, error) = self.run(&code, probe, patience(&self.probes[probe]), true);
            let finishes = !matches!(outcome.end, End::Limit(..));
            let unreached = outcome.coverage.statements.iter().filter(|(_, count)| *count == 0).map(|(span, _)| *span);
            let most_steps = 1500
                + (2 * steps + (4 * steps).min(TUNING.heavy_steps)).max(if finishes { 2 * outcome.steps } else { 0 });
            fitness.marks.push(Mark { error, most_steps, finishes, unreached: unreached.collect() });
            fitness.behaviour = fitness.behaviour.wrapping_add(behaviour(probe, &outcome, error));
            fitness.faults.extend(outcome.fault().filter(|fault| !fitness.faults.contains(fault)).cloned());
        }
    }

    /// What the probes leave untried in a program.
    pub fn idleness(&mut self, program: &Program) -> Idleness {
        let (code, mut all) = (exec::compile(program), Coverage::default());
        for probe in 0..self.probes.len() {
            let coverage: Coverage = self.run(&code, probe, patience(&self.probes[probe]), true).0.coverage;
            if probe == 0 {
                all = coverage.clone();
            }
            all.statements.iter_mut().zip(coverage.statements).for_each(|(all, one)| all.1 |= one.1);
            for (all, one) in all.branches.iter_mut().zip(coverage.branches) {
                (all.times_true, all.times_false) =
                    (all.times_true | one.times_true, all.times_false | one.times_false);
            }
        }
        Idleness {
            unreached: all.statements.iter().filter(|it| it.1 == 0).map(|it| it.0).collect(),
            constant_tests: all
                .branches
                .iter()
                .filter(|it| (it.times_true == 0) != (it.times_false == 0))
                .map(|it| it.span)
                .collect(),
        }
    }

    /// A candidate is only run on every probe if its promise reaches `least_promise`.
    pub fn trial(&mut self, candidate: &mut Candidate, fitness: &Fitness, patch: &Patch, least_promise: f32) -> Trial {
        let scouts = fitness.scouts(patch);
        let mut trial = Trial::default();
        let Some(code) = (!scouts.is_empty()).then(|| self.build(candidate, patch)).flatten() else { return trial };
        let at_stake: f32 = scouts.iter().map(|&scout| fitness.marks[scout].error).sum();
        let rest = (0..fitness.marks.len()).filter(|probe| !scouts.contains(probe));
        let (mut error, mut gain) = (0.0, 0.0);
        for (turn, probe) in scouts.iter().copied().chain(rest).enumerate() {
            let before = &fitness.marks[probe];
            let (outcome, now) = self.run(&code, probe, before.most_steps, false);
            (error, gain) = (error + now, gain + before.error - now);

            trial.behaviour = trial.behaviour.wrapping_add(behaviour(probe, &outcome, now));
            if turn < scouts.len() {
                trial.promise += (before.error - now).max(0.0) / at_stake;
            }
            let hangs = before.finishes && matches!(outcome.end, End::Limit(..)) && gain < 0.0;
            let is_idle = trial.promise < NOTHING && (turn + 1 >= scouts.len() || (turn >= 1 && gain < -NOTHING));
            let is_outdone = turn + 1 == scouts.len() && trial.promise < least_promise;
            if hangs || is_idle || is_outdone || gain < -1.5 {
                return trial;
            }
        }
        Trial { error: Some(error), ..trial }
    }

    /// The inputs of the light probes that it fails, the cheapest first.
    pub fn failing_inputs(&mut self, code: &Code) -> Vec<Vec<u8>> {
        let mut light: Vec<usize> =
            (0..self.probes.len()).filter(|&at| self.probes[at].cost() < TUNING.heavy_steps).collect();
        light.sort_by_key(|&at| self.probes[at].cost());
        light.retain(|&at| self.run(code, at, patience(&self.probes[at]), false).1 > 0.0);
        light.into_iter().map(|at| self.probes[at].input.clone()).collect()
    }

    /// The newest probes come first, as they caught what the others let through.
    pub fn passes(&mut self, code: &Code) -> bool {
        let (mut light, heavy): (Vec<_>, Vec<_>) =
            self.probes.iter().partition(|case| case.cost() < TUNING.heavy_steps);
        light.reverse();
        light.into_iter().chain(heavy).all(|case| {
            let outcome = self.machine.run(code, &case.input, &case.options());
            self.spent += TUNING.units_per_run + outcome.steps / TUNING.steps_per_unit;
            case.passed_by(&outcome)
        })
    }

    fn run(&mut self, code: &Code, probe: usize, most_steps: u64, coverage: bool) -> (Outcome, f32) {
        let case = &self.probes[probe];
        let whole = case.options();
        let expected = whole.expected.filter(|_| case.cost() >= TUNING.heavy_steps);
        let options = Options { most_steps, most_output: 3 * case.expected.len() + 400, expected, coverage, ..whole };
        let outcome = self.machine.run(code, &case.input, &options);
        self.spent += TUNING.units_per_run + (outcome.steps + 6 * outcome.output.len() as u64) / TUNING.steps_per_unit;
        let error = error(case, &outcome, &options);
        (outcome, error)
    }
}

/// How long a program that may be wrong is given on a probe, in steps.
fn patience(probe: &Case) -> u64 {
    3 * probe.steps + (30 * probe.steps).min(200_000) + 10_000
}

fn behaviour(probe: usize, outcome: &Outcome, error: f32) -> u64 {
    FxBuildHasher.hash_one((probe, &outcome.output, error.to_bits()))
}

/// A run that ends is better than one that breaks, and one that breaks later is better than one that breaks sooner.
fn error(case: &Case, outcome: &Outcome, options: &Options) -> f32 {
    if case.passed_by(outcome) {
        return 0.0;
    }
    let near = likeness(&options.compare.normalise(&outcome.output), &options.compare.normalise(&case.expected));
    match &outcome.end {
        End::Finished | End::Departed => 0.8 - 0.65 * near,
        End::Fault(fault) if !matches!(fault.kind, FaultKind::EndlessLoop { .. } | FaultKind::StackOverflow { .. }) => {
            let reach = (outcome.steps as f32 / case.steps.max(1) as f32).min(2.0) / 2.0;
            1.0 - 0.5 * near - 0.15 * reach
        }
        _ => 0.95 - 0.4 * near,
    }
}
