//! An assignment's cases in tiers, each made when it is first needed, and the search through them.

use anyhow::Result;
use rustc_hash::FxHashMap;

use super::ahead::{self, Ahead};
use super::breach::Breach;
use super::cache::{Cache, Key};
use super::case::{Case, Finding};
use super::counterexample::{Counterexample, Subject};
use super::generate::{Batch, Generator};
use super::oracle::{LONGEST_RUN, Oracle, limits};
use super::search::Search;
use super::shrink::shrink;
use super::survey::{Number, Survey};
use super::tiers::Tier;
use super::usual::Usual;
use crate::assignment::Assignment;
use crate::base::NEXT_CALL;
use crate::c::typed::Program;
use crate::exec::{Code, Machine};

/// How many cases `filter` and `samples` give.
const FILTER_SIZE: usize = 40;
const TRACED_INPUTS: usize = 3;
const SAMPLE_SIZE: usize = 60;
/// Every ordered pair of this many calls is tried on a function that keeps state.
const CALLS_TO_PAIR: usize = 12;

/// How long a run that has not finished is waited for, in steps, before a program is left unproven.
const PATIENCE: u64 = 60_000_000;

/// About what runaway recursion takes to show itself.
const STEPS_TO_FILL_THE_STACK: u64 = 8_000_000;

pub struct Suite {
    generator: Generator,
    machine: Machine,
    /// Each from its simplest case.
    tiers: [Option<Vec<Case>>; Tier::ALL.len()],
    /// Cases that take the reference different ways.
    varied: Vec<Case>,
    admitted: Vec<Case>,
    /// Inputs at the limits that are costly for the reference, and what it made of those that it was asked about.
    unjudged: Vec<Vec<u8>>,
    judged: FxHashMap<Vec<u8>, Option<Case>>,
    slowest: Option<Vec<u8>>,
    /// The last program that passed the limits, and the deepest tier that it passed.
    last_to_pass: Option<(Code, Tier)>,
    /// The student's constants that the reference lacks.
    constants: Vec<Number>,
    tried: u64,
    /// Present where failing inputs that look like the tests go first.
    usual: Option<Usual>,
    cache: Option<Cache>,
    ahead: Option<Ahead>,
}

impl Suite {
    pub fn new(assignment: &Assignment, reference: &Program) -> Result<Self> {
        let survey = Survey::of(reference);
        let mut oracle = Oracle::new(assignment, reference, survey.has_floats)?;
        let tests = oracle.tests();
        let mut generator = Generator::new(oracle, survey, &tests);
        let mut batch = Batch::after(tests.iter());
        Tier::Quick.fill(&mut batch, &mut generator, &[], &[]);
        let mut tiers = [const { None }; Tier::ALL.len()];
        tiers[Tier::Quick as usize] = Some(simplest_first([tests, batch.cases].concat()));
        Ok(Self {
            generator,
            machine: Machine::new(),
            tiers,
            varied: batch.novel,
            admitted: Vec::new(),
            unjudged: Vec::new(),
            judged: FxHashMap::default(),
            slowest: None,
            last_to_pass: None,
            constants: Vec::new(),
            tried: 0,
            usual: Usual::preferred(assignment),
            cache: None,
            ahead: None,
        })
    }

    /// Keeps the costly tiers here. Those that are read back add nothing to `breaches`.
    pub fn cached(self, cache: Option<Cache>) -> Self {
        Self { cache, ..self }
    }

    /// Turns to another student's program. What depends on the reference alone is kept.
    pub fn tailor(&mut self, student: &Program) {
        let mut constants = Survey::of(student).constants;
        constants.retain(|constant| self.generator.reference_constants().all(|known| known != *constant));
        let constants: Vec<_> = constants.into_iter().collect();
        if constants != self.constants {
            self.tiers[Tier::Tailored as usize] = None;
            self.tiers[Tier::Deep as usize] = None;
            (self.constants, self.ahead) = (constants, None);
        }
        self.admitted.clear();
        if !student.carried.is_empty() {
            self.admit_calls_in_a_row();
        }
        self.last_to_pass = None;
        self.tried = 0;
    }

    /// Has the deep tiers made on another core, if there is one. `programs` are the reference and the one last tailored to.
    pub fn work_ahead(&mut self, assignment: &Assignment, programs: [&Program; 2]) {
        let missing: Vec<Tier> = ahead::TIERS.into_iter().filter(|&tier| self.tiers[tier as usize].is_none()).collect();
        let has_core: bool = std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        if has_core && self.ahead.is_none() && !missing.is_empty() {
            self.ahead = Ahead::start(&missing, assignment, programs, self.cache.clone());
        }
    }

    /// For a compared function that may keep something from one call to the next.
    fn admit_calls_in_a_row(&mut self) {
        let calls: Vec<Case> = self.small_and_varied(CALLS_TO_PAIR);
        let pairs = calls.iter().flat_map(|first| calls.iter().map(move |second| [&first.input[..], &second.input]));
        pairs.for_each(|pair| drop(self.admit(&pair.join(NEXT_CALL.as_bytes()))));
        self.admitted.sort_by_cached_key(Case::simplicity);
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

    /// A few inputs of middling size, on which the variables of two programs are watched to pair them.
    pub fn traced(&mut self) -> Vec<Vec<u8>> {
        let mut cases: Vec<&Case> = self.cases(Tier::Quick).iter().collect();
        cases.sort_by_key(|case| case.cost());
        let middle = &cases[cases.len() / 3..];
        middle
            .iter()
            .step_by(middle.len() / (TRACED_INPUTS + 1) + 1)
            .take(TRACED_INPUTS)
            .map(|it| it.input.clone())
            .collect()
    }

    /// Small and varied valid inputs, whose runs suggest invariants. Tests outside the limits are left out.
    pub fn samples(&mut self) -> Vec<Vec<u8>> {
        let cases = self.small_and_varied(SAMPLE_SIZE);
        let is_inside =
            |case: &Case| case.test.is_none() || self.generator.oracle.is_within_limits(&case.input, 2 * case.cost());
        let is_one_call = |case: &Case| !case.input.contains(&NEXT_CALL.as_bytes()[0]);
        cases.into_iter().filter(is_one_call).filter(is_inside).map(|case| case.input).collect()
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
        // A repair is run by the search, and then again from its final text. Runs of the same code end the same way.
        let is_known: bool = self.last_to_pass.as_ref().is_some_and(|last| deepest <= last.1 && last.0 == *code);
        let failing = self.search(code, if is_known { Tier::Quick } else { deepest }).failing;
        if failing.is_none() && deepest >= Tier::Limits && !is_known {
            self.last_to_pass = Some((code.clone(), deepest));
        }
        failing
    }

    /// As `obstacle`, among these inputs and the cases of these tiers alone.
    pub fn hunt(&mut self, code: &Code, suspects: &[Vec<u8>], tiers: &[Tier]) -> Option<Case> {
        let suspects: Vec<Case> =
            suspects.iter().filter_map(|input| self.generator.oracle.case(input, LONGEST_RUN / 20)).collect();
        let mut search = Search::default();
        search.through(&mut self.machine, code, suspects.iter());
        for &tier in tiers {
            if search.failing.is_none() {
                self.cases(tier);
                search.through(&mut self.machine, code, self.tiers[tier as usize].iter().flatten());
            }
        }
        search.failing
    }

    /// A failing input, made as small as it goes and run again on both programs.
    pub fn refute(&mut self, subject: &Subject, deepest: Tier) -> Option<Counterexample> {
        let Search { failing, unfinished, .. } = self.search(&subject.code, deepest);
        self.slowest = None;
        if let Some(case) = failing {
            let case: Case = self.usual_instead(&subject.code, &case).unwrap_or(case);
            return self.counterexample(subject, case);
        }
        let simplest = unfinished.first()?;
        let (oracle, machine) = (&mut self.generator.oracle, &mut self.machine);
        if deepest < Tier::Deep {
            let is_small = self.tiers[Tier::Quick as usize].iter().flatten().take(20).any(|case| case == simplest);
            let patience = if is_small { STEPS_TO_FILL_THE_STACK } else { 0 };
            return Counterexample::replay(oracle, machine, subject, &simplest.input, patience);
        }
        let test = unfinished[1..].iter().find(|case| case.test.is_some());
        let mut patiently = [simplest].into_iter().chain(test);
        let found = patiently.find_map(|case| Counterexample::replay(oracle, machine, subject, &case.input, PATIENCE));
        if found.is_none() && simplest.steps < PATIENCE / 10_000 && simplest.input.len() <= 4 {
            let is_slow = simplest.examine(machine, &subject.code, PATIENCE / 4).0 == Finding::Unfinished;
            self.slowest = is_slow.then(|| simplest.input.clone());
        }
        found
    }

    /// A failing case that looks like the tests, where this one does not.
    fn usual_instead(&mut self, code: &Code, failing: &Case) -> Option<Case> {
        let usual: Usual = self.usual.clone().filter(|usual| !usual.is_like_the_tests(&failing.input))?;
        let (mut search, cases) = (Search::default(), self.tiers.iter().flatten().flatten());
        search.through(&mut self.machine, code, cases.filter(|case| usual.is_like_the_tests(&case.input)));
        search.failing
    }

    /// A tiny input that the last deep `refute` saw its program spend millions of steps on, with no end in sight.
    pub fn slowest(&self) -> Option<&[u8]> {
        self.slowest.as_deref()
    }

    /// As `refute`, from a case that the program is thought to fail.
    pub fn counterexample(&mut self, subject: &Subject, case: Case) -> Option<Counterexample> {
        self.generator.restart(0, &[]);
        let usual: Option<&Usual> = self.usual.as_ref().filter(|usual| usual.is_like_the_tests(&case.input));
        let smaller = shrink(&mut self.generator, &mut self.machine, &subject.code, case.clone(), usual);
        [smaller, case].iter().find_map(|case| self.replay(subject, &case.input))
    }

    /// Runs both programs on an input. `None` unless it is valid and the program goes wrong on it.
    pub fn replay(&mut self, subject: &Subject, input: &[u8]) -> Option<Counterexample> {
        Counterexample::replay(&mut self.generator.oracle, &mut self.machine, subject, input, 0)
    }

    /// A case that a proof cannot be left to speak for, and that the program was not seen to finish: a test outside the
    /// limits, or the simplest case of all, where a loop that ends only by overflowing would hide behind the assumption.
    pub fn unsettled_test(&mut self, code: &Code) -> Option<Case> {
        let quick = self.tiers[Tier::Quick as usize].iter().flatten();
        let cheapest = quick.clone().min_by_key(|case| case.cost());
        let mut unsettled = quick.filter(|case| case.test.is_some() || Some(*case) == cheapest).filter(|case| {
            case.examine(&mut self.machine, code, 20_000).0 != Finding::Passes
                && (Some(*case) == cheapest || !self.generator.oracle.is_within_limits(&case.input, 2 * case.cost()))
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

    fn search(&mut self, code: &Code, deepest: Tier) -> Search {
        let mut search = Search::default();
        for tier in Tier::ALL.into_iter().take_while(|&tier| tier <= deepest) {
            self.cases(tier);
            let admitted = if tier == Tier::Quick { &self.admitted[..] } else { &[] };
            search.through(&mut self.machine, code, admitted.iter().chain(self.tiers[tier as usize].iter().flatten()));
            if tier == Tier::Limits && search.failing.is_none() {
                search.failing = self.fault_at_the_limits(code);
            }
            if search.failing.is_some() {
                break;
            }
        }
        self.tried = self.tried.max(search.passed);
        search
    }

    /// A formula can overflow at once where the reference loops for long, so the reference runs only after a fault.
    fn fault_at_the_limits(&mut self, code: &Code) -> Option<Case> {
        let position =
            self.unjudged.iter().position(|input| self.machine.run(code, input, &limits(100_000)).fault().is_some())?;
        let input = &self.unjudged[position];
        let judged = self.judged.entry(input.clone());
        judged.or_insert_with(|| self.generator.oracle.case(input, LONGEST_RUN / 10)).clone()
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

    fn generate(&mut self, tier: Tier) -> Vec<Case> {
        if let Some(cases) = self.ahead.as_ref().and_then(|ahead| ahead.take(tier, &self.generator.oracle)) {
            return cases;
        }
        let cache: Option<&Cache> = self.cache.as_ref().filter(|_| tier >= Tier::Limits);
        let key: Key = (tier, if tier == Tier::Deep { &self.constants } else { &[] });
        let (cases, unjudged) = cache.and_then(|it| it.load(key, &self.generator.oracle)).unwrap_or_else(|| {
            let mut batch = Batch::after(self.tiers[..=Tier::Standard as usize].iter().flatten().flatten());
            let quick = self.tiers[Tier::Quick as usize].as_deref().unwrap_or_default();
            let tests = quick.iter().filter(|case| case.test.is_some());
            let seeds: Vec<Case> = tests.chain(&self.varied).cloned().collect();
            tier.fill(&mut batch, &mut self.generator, &seeds, &self.constants);
            if tier == Tier::Standard {
                self.varied.extend(batch.novel);
            }
            if let Some(cache) = cache {
                cache.store(key, &batch.cases, &batch.unjudged);
            }
            (batch.cases, batch.unjudged)
        });
        if tier == Tier::Limits {
            self.unjudged = unjudged;
        }
        cases
    }
}

fn simplest_first(mut cases: Vec<Case>) -> Vec<Case> {
    cases.sort_by_cached_key(Case::simplicity);
    cases
}
