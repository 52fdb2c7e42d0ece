//! A search for inputs that is guided by coverage, as a grey-box fuzzer's is.
//!
//! ```text
//!   ┌─▶ a seed ─▶ mutate ─▶ the reference ─▶ cut or completed until it is valid ─▶ the student's program
//!   └────────────── if either program did something new on it ◀─────────────────────────┘
//! ```

mod mutate;
mod novelty;
mod passes;
mod values;

use exec::{Code, Coverage, End, Machine, Options, Outcome};
use rand::RngExt;

use super::{Batch, Generator, Plan, Scale};
use crate::inputs::case::{Case, cost_of};
use crate::inputs::oracle::limits;
use crate::inputs::script::{Script, script_of};
use mutate::{Mutator, Operands};
use novelty::Novelty;

/// What making and noting one input costs, in steps, beside its runs.
const COST_OF_AN_ATTEMPT: u64 = 400;
/// An input may cost this many times what a cheap one does, or it could never fill a table.
const ROOM_TO_GROW: u64 = 4;
/// Past this many cases, a batch is given only those that do something new.
const MOST_ORDINARY: usize = 1500;
const MOST_OPERANDS: usize = 24;

/// When a search ends.
#[derive(Clone, Copy)]
pub struct Effort {
    /// It gives up after this many attempts with nothing new, and so many more for each branch that the reference has.
    pub patience: usize,
    pub patience_per_branch: usize,
    pub most_attempts: usize,
    /// In steps.
    pub budget: u64,
}

struct Seed {
    input: Vec<u8>,
    cost: u64,
    /// What the programs compared on it, and found unequal.
    operands: Vec<Operands>,
    script: Option<Script>,
}

struct Student<'a> {
    code: &'a Code,
    machine: Machine,
    novelty: Novelty,
}

struct Explorer<'a> {
    generator: &'a mut Generator,
    batch: &'a mut Batch,
    student: Option<Student<'a>>,
    novelty: Novelty,
    /// Of the reference's runs on inputs that are not valid. A few of those are kept, as a way to valid ones.
    leads: Novelty,
    seeds: Vec<Seed>,
    most_cost: u64,
    /// The first case that the student's program does not pass.
    failing: Option<Case>,
}

impl Generator {
    /// Adds inputs that are bred from `known` ones. With a student's program, it stops at a case that this fails.
    pub fn explore(
        &mut self,
        batch: &mut Batch,
        known: &[Case],
        student: Option<&Code>,
        effort: Effort,
    ) -> Option<Case> {
        let student = student.map(|code| Student { code, machine: Machine::new(), novelty: Novelty::default() });
        let (most_cost, end): (u64, u64) = (ROOM_TO_GROW * self.cheap_cost(), batch.spent + effort.budget);
        let (novelty, leads, seeds) = (Novelty::default(), Novelty::default(), Vec::new());
        let mut explorer =
            Explorer { generator: self, batch, student, novelty, leads, seeds, most_cost, failing: None };
        known.iter().filter(|case| case.cost() <= most_cost).for_each(|case| explorer.adopt(case));
        let mut last_news: usize = 0;
        for attempt in 0..effort.most_attempts {
            let patience: usize = effort.patience + effort.patience_per_branch * explorer.novelty.branches();
            if attempt - last_news > patience || explorer.batch.spent >= end || explorer.failing.is_some() {
                break;
            }
            let (input, seeds): (Vec<u8>, usize) = (explorer.breed(), explorer.seeds.len());
            explorer.try_input(&input, true);
            if explorer.seeds.len() > seeds {
                last_news = attempt;
            }
        }
        explorer.failing
    }
}

impl Explorer<'_> {
    /// A test is always a seed, as its author may have had something in mind.
    fn adopt(&mut self, case: &Case) {
        self.batch.is_new(&case.input);
        let outcome: Outcome = self.run_reference(&case.input);
        self.consider(case, &outcome.coverage, case.test.is_some());
    }

    fn breed(&mut self) -> Vec<u8> {
        self.batch.spent += COST_OF_AN_ATTEMPT;
        if self.seeds.is_empty() {
            return self.generator.draw(&Plan::new(Scale::Small), self.most_cost).0.input;
        }
        let (chosen, other): (usize, usize) = (self.choose(), self.choose());
        let Generator { oracle, random, knowledge, .. } = &mut *self.generator;
        let seed: &mut Seed = &mut self.seeds[chosen];
        let script: &Script = seed.script.get_or_insert_with(|| script_of(oracle, &seed.input, self.most_cost));
        let numbers: usize = script.iter().filter(|item| item.number.is_some()).count();
        if numbers > 0 && random.random_bool(if numbers == script.len() { 0.5 } else { 0.1 }) {
            let mut script: Script = script.clone();
            values::change(random, &mut script, &knowledge.constants);
            self.batch.spent += seed.cost;
            return self.generator.follow(script, self.most_cost);
        }
        let (seed, donor): (&Seed, &[u8]) = (&self.seeds[chosen], &self.seeds[other].input);
        Mutator { random, knowledge, operands: &seed.operands }.input(&seed.input, donor)
    }

    /// The latest seeds have been bred from least, and the cheaper of two goes further.
    fn choose(&mut self) -> usize {
        let (count, random) = (self.seeds.len(), &mut self.generator.random);
        let first: usize = if random.random_bool(0.4) { count - count.div_ceil(6) } else { 0 };
        let [one, other]: [usize; 2] = [(); 2].map(|()| random.random_range(first..count));
        if self.seeds[one].cost <= self.seeds[other].cost { one } else { other }
    }

    /// With `may_mend`, an input that is too long for the reference is cut, and one that is too short is completed.
    fn try_input(&mut self, input: &[u8], may_mend: bool) {
        if !self.batch.is_new(input) || !self.generator.oracle.fits_pattern(input) {
            return;
        }
        let mut outcome: Outcome = self.run_reference(input);
        let coverage: Coverage = std::mem::take(&mut outcome.coverage);
        if !outcome.accepts_input() {
            self.generator.note_breach(input, &outcome);
            if self.leads.note_branches(&coverage, &self.novelty) {
                let operands: Vec<Operands> = self.novelty.open_operands(&coverage).take(MOST_OPERANDS).collect();
                self.seeds.push(Seed { input: input.to_vec(), cost: self.most_cost, operands, script: None });
            }
            return self
                .mended(input, &outcome)
                .filter(|_| may_mend)
                .into_iter()
                .for_each(|it| self.try_input(&it, false));
        }
        let Some(case) = self.generator.oracle.judge(input, outcome) else { return };
        if self.consider(&case, &coverage, false) || self.batch.cases.len() < MOST_ORDINARY {
            self.batch.push(case, &coverage);
        }
    }

    fn mended(&mut self, input: &[u8], outcome: &Outcome) -> Option<Vec<u8>> {
        let read: &[u8] = input.get(..outcome.consumed)?;
        match outcome.end {
            End::Finished if outcome.unread_input => Some([read.trim_ascii_end(), b"\n"].concat()),
            End::Stopped if outcome.met_end => {
                self.batch.spent += outcome.steps;
                let plan = Plan { start: input.to_vec(), ..Plan::new(Scale::Small) };
                Some(self.generator.draw(&plan, self.most_cost).0.input)
            }
            _ => None,
        }
    }

    fn run_reference(&mut self, input: &[u8]) -> Outcome {
        let options = Options { coverage: true, stops_at_shortfall: true, ..limits(self.most_cost) };
        let outcome: Outcome = self.generator.oracle.run(input, &options);
        self.batch.spent += cost_of(input, &outcome);
        outcome
    }

    /// Runs the student's program on a case, and makes it a seed if either program did something new.
    fn consider(&mut self, case: &Case, reference: &Coverage, is_wanted: bool) -> bool {
        let mut is_new: bool = self.novelty.note(reference, case.input.len());
        let mut own = Coverage::default();
        if let Some(Student { code, machine, novelty }) = &mut self.student {
            let options = Options { coverage: true, most_steps: 10 * case.steps + 20_000, ..case.options() };
            let outcome: Outcome = machine.run(code, &case.input, &options);
            self.batch.spent += cost_of(&case.input, &outcome);
            if case.is_failed_by(&outcome) {
                self.failing.get_or_insert_with(|| case.clone());
            }
            own = outcome.coverage;
            is_new |= novelty.note(&own, case.input.len());
        }
        if is_new || is_wanted {
            let students = self.student.iter().flat_map(|student| student.novelty.open_operands(&own));
            let operands: Vec<Operands> =
                students.take(MOST_OPERANDS).chain(self.novelty.open_operands(reference).take(MOST_OPERANDS)).collect();
            self.seeds.push(Seed { input: case.input.clone(), cost: case.cost(), operands, script: None });
        }
        is_new
    }
}
