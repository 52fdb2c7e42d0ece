//! An assignment's cases in tiers, each made when it is first needed, and the search through them.

use anyhow::Result;

use super::breach::Breach;
use super::case::{Case, Finding};
use super::counterexample::{Counterexample, Subject};
use super::generate::{Batch, Generator, Scale};
use super::oracle::{LONGEST_RUN, Oracle};
use super::shrink::shrink;
use super::survey::{Number, ONE, Survey};
use crate::assignment::Assignment;
use crate::c::typed::Program;
use crate::exec::{Code, Machine};

/// How many cases `filter` and `samples` give.
const FILTER_SIZE: usize = 40;
const SAMPLE_SIZE: usize = 60;

/// How many runs that do not finish are waited for in one tier.
const MOST_UNFINISHED: usize = 12;

/// After a fault, how many more cases are tried for a wrong output, which is easier to believe and to follow.
const TRIES_FOR_PLAINER: usize = 24;

/// A search of one tier also searches those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// The tests, a few dozen small inputs, and whatever was admitted.
    Quick,
    /// Some hundreds of varied inputs.
    Standard,
    /// Some more, from the student's own constants.
    Tailored,
    /// The largest and the most extreme inputs. A proof assumes that nothing overflows, and these put that to the test.
    Limits,
    /// Thousands more, for a program that could not be proved.
    Deep,
}

const TIERS: [Tier; 5] = [Tier::Quick, Tier::Standard, Tier::Tailored, Tier::Limits, Tier::Deep];

pub struct Suite {
    generator: Generator,
    machine: Machine,
    /// Each from its simplest case.
    tiers: [Option<Vec<Case>>; TIERS.len()],
    /// Cases that take the reference different ways.
    varied: Vec<Case>,
    admitted: Vec<Case>,
    /// The student's constants that the reference lacks.
    constants: Vec<Number>,
    tried: u64,
}

impl Suite {
    pub fn new(assignment: &Assignment, reference: &Program) -> Result<Self> {
        let survey = Survey::of(reference);
        let mut oracle = Oracle::new(assignment, reference, survey.has_floats)?;
        let tests = oracle.tests();
        let mut generator = Generator::new(oracle, survey, &tests);
        let mut batch = Batch::after(tests.iter());
        generator.fresh(&mut batch, Scale::Small, 60, 150_000);
        let mut tiers = [const { None }; TIERS.len()];
        tiers[Tier::Quick as usize] = Some(simplest_first([tests, batch.cases].concat()));
        let (admitted, constants) = (Vec::new(), Vec::new());
        Ok(Self { generator, machine: Machine::new(), tiers, varied: batch.novel, admitted, constants, tried: 0 })
    }

    /// Turns to another student's program. What depends on the reference alone is kept.
    pub fn tailor(&mut self, student: &Program) {
        let mut constants = Survey::of(student).constants;
        constants.retain(|constant| self.generator.reference_constants().all(|known| known != *constant));
        let constants: Vec<_> = constants.into_iter().collect();
        if constants != self.constants {
            self.tiers[Tier::Tailored as usize] = None;
            self.tiers[Tier::Deep as usize] = None;
            self.constants = constants;
        }
        self.admitted.clear();
        self.tried = 0;
    }

    /// The cases of this tier alone.
    pub fn cases(&mut self, tier: Tier) -> &[Case] {
        if self.tiers[tier as usize].is_none() {
            if tier > Tier::Standard {
                self.cases(Tier::Standard);
            }
            let cases = simplest_first(self.generate(tier));
            self.tiers[tier as usize] = Some(cases);
        }
        self.tiers[tier as usize].as_deref().unwrap_or_default()
    }

    /// A few cheap cases that between them throw out nearly every wrong program; the cheapest first.
    pub fn filter(&mut self) -> Vec<Case> {
        let mut cases = self.small_and_varied(FILTER_SIZE);
        cases.sort_by_key(Case::cost);
        cases
    }

    /// Small and varied valid inputs, whose runs suggest invariants. Tests outside the limits are left out.
    pub fn samples(&mut self) -> Vec<Vec<u8>> {
        let cases = self.small_and_varied(SAMPLE_SIZE);
        let is_inside = |case: &Case| case.test.is_none() || self.generator.oracle.is_within_limits(&case.input);
        cases.into_iter().filter(is_inside).map(|case| case.input).collect()
    }

    /// The case for an input that someone chose, if it is valid.
    pub fn case(&mut self, input: &[u8]) -> Option<Case> {
        self.generator.oracle.case(input, LONGEST_RUN)
    }

    /// Adds an input to the quick tier if it is valid and not too costly, such as one that the solver suspects.
    pub fn admit(&mut self, input: &[u8]) -> Option<Case> {
        let oracle = &mut self.generator.oracle;
        let case = oracle.case(input, LONGEST_RUN / 20)?;
        if !self.admitted.contains(&case) {
            self.admitted.push(case.clone());
        }
        Some(case)
    }

    /// A case on which the program is seen to go wrong.
    pub fn obstacle(&mut self, code: &Code, deepest: Tier) -> Option<Case> {
        let mut tried = 0;
        let found = TIERS.into_iter().take_while(|&tier| tier <= deepest).find_map(|tier| {
            self.cases(tier);
            let admitted = if tier == Tier::Quick { &self.admitted[..] } else { &[] };
            let cases = admitted.iter().chain(self.tiers[tier as usize].iter().flatten());
            search(&mut self.machine, code, cases, &mut tried)
        });
        self.tried = self.tried.max(tried);
        found
    }

    /// A failing input, made as small as it goes and run again on both programs.
    pub fn refute(&mut self, subject: &Subject, deepest: Tier) -> Option<Counterexample> {
        let case = self.obstacle(&subject.code, deepest)?;
        self.counterexample(subject, case)
    }

    /// The same from a case that the program is thought to fail.
    pub fn counterexample(&mut self, subject: &Subject, case: Case) -> Option<Counterexample> {
        self.generator.restart(0, &[]);
        let smaller = shrink(&mut self.generator, &mut self.machine, &subject.code, case.clone());
        [smaller, case].iter().find_map(|case| self.replay(subject, &case.input))
    }

    /// Runs both programs on an input. `None` unless it is valid and the program goes wrong on it.
    pub fn replay(&mut self, subject: &Subject, input: &[u8]) -> Option<Counterexample> {
        Counterexample::replay(&mut self.generator.oracle, &mut self.machine, subject, input)
    }

    /// A test outside the limits that the program was not seen to finish. No proof speaks for such a test.
    pub fn unsettled_test(&mut self, code: &Code) -> Option<Case> {
        let tests = self.tiers[Tier::Quick as usize].iter().flatten().filter(|case| case.test.is_some());
        let mut unsettled = tests.filter(|case| {
            case.examine(&mut self.machine, code, case.options().most_steps).0 != Finding::Passes
                && !self.generator.oracle.is_within_limits(&case.input)
                && case.examine(&mut self.machine, code, LONGEST_RUN).0 != Finding::Passes
        });
        unsettled.next().cloned()
    }

    /// A few places where the reference itself went wrong, while the tiers so far were being made.
    pub fn breaches(&mut self) -> Vec<Breach> {
        let inputs: Vec<_> = self.generator.breaches.values().cloned().collect();
        inputs.into_iter().filter_map(|input| Breach::replay(&mut self.generator, input)).take(3).collect()
    }

    /// The most inputs that one program has passed since `tailor`.
    pub fn tried(&self) -> u64 {
        self.tried
    }

    fn small_and_varied(&mut self, count: usize) -> Vec<Case> {
        self.cases(Tier::Standard);
        let quick = self.tiers[Tier::Quick as usize].as_deref().unwrap_or_default();
        let most_cost = 4 * quick.iter().map(Case::cost).min().unwrap_or(0) + 8000;
        let tests = quick.iter().filter(|case| case.test.is_some()).take(count / 3);
        let varied = self.varied.iter().take(count / 2);
        let mut chosen: Vec<Case> = Vec::new();
        // Backwards, as the simplest inputs of all are much alike.
        for case in tests.chain(varied).chain(quick.iter().rev().step_by(2)).chain(quick) {
            if chosen.len() < count && case.cost() <= most_cost && !chosen.contains(case) {
                chosen.push(case.clone());
            }
        }
        simplest_first(chosen)
    }

    /// Each tier depends only on the first two, so it is the same whichever others were made before it.
    fn generate(&mut self, tier: Tier) -> Vec<Case> {
        let mut batch = Batch::after(self.tiers[..=Tier::Standard as usize].iter().flatten().flatten());
        let quick = self.tiers[Tier::Quick as usize].as_deref().unwrap_or_default();
        let seeds: Vec<Case> = quick.iter().filter(|case| case.test.is_some()).chain(&self.varied).cloned().collect();
        let generator = &mut self.generator;
        generator.restart(tier as u64, &[]);
        let counting = |most: usize| (0..most as Number).map(|number| number * ONE);
        let neighbours = |constant: &Number| [0, ONE, -ONE].map(|offset| constant + offset);
        match tier {
            Tier::Quick => {}
            Tier::Standard => {
                generator.measure();
                generator.sweep(&mut batch, counting(if generator.single_count() == 1 { 160 } else { 8 }), 150_000);
                generator.fresh(&mut batch, Scale::Small, 100, 100_000);
                generator.fresh(&mut batch, Scale::Varied, 250, 400_000);
                generator.mutants(&mut batch, &seeds, 120, 200_000);
                self.varied.append(&mut batch.novel);
            }
            Tier::Tailored if self.constants.is_empty() => {}
            Tier::Tailored => {
                generator.restart(tier as u64, &self.constants);
                generator.sweep(&mut batch, self.constants.iter().take(20).flat_map(neighbours), 400_000);
                generator.fresh(&mut batch, Scale::Varied, 60, 100_000);
            }
            Tier::Limits => {
                generator.fresh(&mut batch, Scale::Extreme, 60, 200_000);
                generator.largest(&mut batch, 700_000, 1_500_000);
            }
            Tier::Deep => {
                let constants: Vec<_> = generator.reference_constants().chain(self.constants.iter().copied()).collect();
                generator.restart(tier as u64, &constants);
                generator.sweep(&mut batch, counting(if generator.single_count() == 1 { 2000 } else { 40 }), 5_000_000);
                generator.sweep(&mut batch, constants.iter().take(100).flat_map(neighbours), 20_000_000);
                generator.fresh(&mut batch, Scale::Small, 1000, 1_000_000);
                generator.fresh(&mut batch, Scale::Varied, 3000, 6_000_000);
                generator.mutants(&mut batch, &seeds, 1500, 4_000_000);
                generator.fresh(&mut batch, Scale::Extreme, 300, 1_000_000);
                generator.largest(&mut batch, 8_000_000, 16_000_000);
            }
        }
        batch.cases
    }
}

fn simplest_first(mut cases: Vec<Case>) -> Vec<Case> {
    cases.sort_by_cached_key(Case::simplicity);
    cases
}

fn search<'a>(
    machine: &mut Machine,
    code: &Code,
    cases: impl Iterator<Item = &'a Case>,
    tried: &mut u64,
) -> Option<Case> {
    let (mut unfinished, mut since_fault) = (0, 0);
    let mut faulty: Option<&Case> = None;
    for case in cases {
        since_fault += usize::from(faulty.is_some());
        if since_fault > TRIES_FOR_PLAINER {
            break;
        }
        if unfinished >= MOST_UNFINISHED && case.test.is_none() {
            continue;
        }
        match case.examine(machine, code, case.options().most_steps).0 {
            Finding::Passes => *tried += 1,
            Finding::WrongOutput => return Some(case.clone()),
            Finding::Fault => faulty = faulty.or(Some(case)),
            Finding::Unfinished => unfinished += 1,
        }
    }
    faulty.cloned()
}
