//! An assignment's cases in tiers, each made when it is first needed, and the search through them.

mod beside;
mod loose_ends;
mod reach;

use std::sync::Arc;

use anyhow::Result;
use c::typed::Program;
use exec::{Code, FaultKind, Machine, NEXT_CALL};
use rustc_hash::FxHashMap;

use super::ahead::Ahead;
use super::breach::Breach;
use super::cache::{Cache, Key};
use super::case::Case;
use super::counterexample::{Counterexample, Subject};
use super::coverage::Taken;
use super::generate::{Batch, Generator, Made};
use super::narrowing::{Narrowing, Suspicion};
use super::oracle::{LONGEST_RUN, Oracle};
use super::search::Search;
use super::shrink::shrink;
use super::survey::{Number, Survey};
use super::tiers::{TAILORED, Tier};
use super::usual::Usual;
use crate::assignment::Assignment;
pub use loose_ends::Doubt;
use loose_ends::LooseEnds;

/// How many cases `filter` and `samples` give.
const FILTER_SIZE: usize = 40;
const TRACED_INPUTS: usize = 3;
const SAMPLE_SIZE: usize = 60;
/// Every ordered pair of this many calls is tried on a function that keeps state.
const CALLS_TO_PAIR: usize = 12;
/// In steps of the reference. Every candidate for a fix is run on them.
const LONGEST_PITFALL: u64 = 100_000;

pub struct Suite {
    origin: Arc<(Assignment, Program)>,
    generator: Generator,
    machine: Machine,
    /// Each from its simplest case.
    tiers: [Option<Made>; Tier::ALL.len()],
    /// Cases that take the reference different ways.
    varied: Vec<Case>,
    /// Those on which classmates went wrong.
    pitfalls: Vec<Case>,
    admitted: Vec<Case>,
    loose_ends: LooseEnds,
    suspicion: Suspicion,
    /// Found when the first proof needs it.
    narrowing: Option<Option<Narrowing>>,
    /// How the reference went wrong while the tiers that are never cached were made.
    early_breaches: Vec<FaultKind>,
    /// What the cases up to a tier take in the reference.
    taken: FxHashMap<Tier, Taken>,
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
        let pitfalls =
            assignment.class.failing.iter().filter_map(|input| oracle.case(input.as_bytes(), LONGEST_PITFALL));
        let pitfalls: Vec<Case> = simplest_first(pitfalls.collect());
        let mut generator = Generator::new(oracle, survey, &tests);
        let mut batch = Batch::after(tests.iter());
        Tier::Quick.fill(&mut batch, &mut generator, &[], &[]);
        let mut tiers = [const { None }; Tier::ALL.len()];
        tiers[Tier::Quick as usize] =
            Some(Made { cases: simplest_first([tests, batch.cases].concat()), ..Made::default() });
        Ok(Self {
            origin: Arc::new((assignment.clone(), reference.clone())),
            generator,
            machine: Machine::new(),
            tiers,
            varied: batch.novel,
            pitfalls,
            admitted: Vec::new(),
            loose_ends: LooseEnds::default(),
            suspicion: Suspicion::of(assignment, reference),
            narrowing: None,
            early_breaches: Vec::new(),
            taken: FxHashMap::default(),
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
        self.admitted.clone_from(&self.pitfalls);
        (self.loose_ends, self.generator.oracle.minds_overruns) = (LooseEnds::default(), false);
        if !student.carried.is_empty() {
            self.admit_calls_in_a_row();
        }
        self.last_to_pass = None;
        self.tried = 0;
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
        &self.made(tier).cases
    }

    pub(super) fn made(&mut self, tier: Tier) -> &Made {
        let made: Made = self.tiers[tier as usize].take().unwrap_or_else(|| {
            if tier > Tier::Standard {
                self.cases(Tier::Standard);
            }
            let made: Made = tracing::debug_span!("make_inputs", ?tier).in_scope(|| self.generate(tier));
            Made { cases: simplest_first(made.cases), ..made }
        });
        self.tiers[tier as usize].insert(made)
    }

    /// Those that were admitted, and the cases of every tier up to this one.
    pub fn up_to(&mut self, deepest: Tier) -> Vec<&Case> {
        Tier::ALL.into_iter().filter(|&tier| tier <= deepest).for_each(|tier| _ = self.cases(tier));
        self.admitted.iter().chain(self.tiers[..=deepest as usize].iter().flat_map(cases_in)).collect()
    }

    /// Small inputs that any student may see, the simplest first. No test is among them.
    pub fn examples(&mut self) -> Vec<Vec<u8>> {
        self.cases(Tier::Quick).iter().filter(|case| case.test.is_none()).map(|case| case.input.clone()).collect()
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
        let is_one_call = |case: &Case| !case.input.contains(&NEXT_CALL.as_bytes()[0]);
        cases
            .into_iter()
            .filter(is_one_call)
            .filter(|case| self.is_within_limits(case))
            .map(|case| case.input)
            .collect()
    }

    /// Only a test may lie outside them.
    pub fn is_within_limits(&mut self, case: &Case) -> bool {
        case.test.is_none() || self.generator.oracle.is_within_limits(&case.input, 2 * case.cost())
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
        let ahead: Option<Search> = (deepest == Tier::Deep && !is_known).then(|| self.searched_ahead(code)).flatten();
        let failing = ahead.unwrap_or_else(|| self.search(code, if is_known { Tier::Quick } else { deepest })).failing;
        if failing.is_none() && deepest >= Tier::Limits && !is_known {
            self.last_to_pass = Some((code.clone(), deepest));
        }
        failing
    }

    /// A case that stands in the way of a proof, among these inputs and the cases of these tiers: one that the program
    /// fails, or on which its run has a doubt.
    pub fn hunt(&mut self, code: &Code, suspects: &[Vec<u8>], tiers: &[Tier]) -> Option<Case> {
        let suspects: Vec<Case> =
            suspects.iter().filter_map(|input| self.generator.oracle.case(input, LONGEST_RUN / 20)).collect();
        let mut search = Search::default();
        search.through(&mut self.machine, code, suspects.iter());
        // The program has been through these, but a doubt did not stop it there.
        let passed: &[Tier] =
            if code.may_hide_an_overflow() && !tiers.is_empty() { &Tier::ALL[..=Tier::Limits as usize] } else { &[] };
        for &tier in passed.iter().chain(tiers) {
            if search.failing.is_none() {
                self.cases(tier);
                search.through(&mut self.machine, code, cases_in(&self.tiers[tier as usize]).iter());
            }
        }
        search.failing.or_else(|| search.doubtful.pop().map(|doubt| doubt.case))
    }

    /// A failing input, made as small as it goes and run again on both programs.
    pub fn refute(&mut self, subject: &Subject, deepest: Tier) -> Option<Counterexample> {
        let mut search: Search = self.search(&subject.code, deepest);
        if let Some(case) = search.failing.take() {
            let case: Case = self.usual_instead(&subject.code, &case).unwrap_or(case);
            return self.counterexample(subject, case);
        }
        self.tie_up(subject, search, deepest)
    }

    /// A failing case that looks like the tests, where this one does not.
    fn usual_instead(&mut self, code: &Code, failing: &Case) -> Option<Case> {
        let usual: Usual = self.usual.clone().filter(|usual| !usual.is_like_the_tests(&failing.input))?;
        let (mut search, cases) = (Search::default(), self.tiers.iter().flat_map(cases_in));
        search.through(&mut self.machine, code, cases.filter(|case| usual.is_like_the_tests(&case.input)));
        search.failing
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

    /// A few places where the reference itself went wrong, while the tiers so far were being made.
    pub fn breaches(&mut self) -> Vec<Breach> {
        let inputs: Vec<_> = self.generator.breaches.values().map(|(input, _)| input.clone()).collect();
        inputs.into_iter().filter_map(|input| Breach::replay(&mut self.generator, input)).take(3).collect()
    }

    /// The most inputs that one program has passed since `tailor`.
    pub fn tried(&self) -> u64 {
        self.tried
    }

    fn search(&mut self, code: &Code, deepest: Tier) -> Search {
        self.search_tiers(code, &Tier::ALL[..=deepest as usize])
    }

    fn search_tiers(&mut self, code: &Code, tiers: &[Tier]) -> Search {
        let mut search = Search::default();
        for &tier in tiers {
            self.cases(tier);
            let _stage = tracing::debug_span!("run", ?tier).entered();
            let admitted = if tier == Tier::Quick { &self.admitted[..] } else { &[] };
            search.through(&mut self.machine, code, admitted.iter().chain(cases_in(&self.tiers[tier as usize])));
            search.failing = search.failing.or_else(|| self.fault_at_the_limits(code, tier));
            if tier == Tier::Deep && search.failing.is_none() {
                self.explore(code, &mut search);
            }
            if search.failing.is_some() {
                break;
            }
        }
        self.tried = self.tried.max(search.passed);
        search
    }

    /// Goes on with the guided search, now by the coverage of this program too. A case that it fails is admitted.
    fn explore(&mut self, code: &Code, search: &mut Search) {
        let known: Vec<Case> = [&self.seeds(), &self.admitted, cases_in(&self.tiers[Tier::Guided as usize])].concat();
        let constants: Vec<Number> = self.generator.reference_constants().chain(self.constants.clone()).collect();
        let mut batch = Batch::default();
        self.generator.restart(Tier::ALL.len() as u64, &constants);
        search.failing = self.generator.explore(&mut batch, &known, Some(code), TAILORED);
        self.admitted.extend(search.failing.clone());
        if search.failing.is_none() {
            search.through(&mut self.machine, code, batch.cases.iter());
        }
    }

    /// The tests, and cases that take the reference different ways.
    fn seeds(&self) -> Vec<Case> {
        let tests = cases_in(&self.tiers[Tier::Quick as usize]).iter().filter(|case| case.test.is_some());
        tests.chain(&self.varied).cloned().collect()
    }

    fn small_and_varied(&mut self, count: usize) -> Vec<Case> {
        self.cases(Tier::Standard);
        let quick: &[Case] = cases_in(&self.tiers[Tier::Quick as usize]);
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

    fn generate(&mut self, tier: Tier) -> Made {
        if let Some(made) = self.ahead.as_ref().and_then(|ahead| ahead.take(tier)) {
            return made;
        }
        let cache: Option<&Cache> = self.cache.as_ref().filter(|_| tier >= Tier::Limits);
        let key: Key = (tier, if tier == Tier::Deep { &self.constants } else { &[] });
        if let Some(made) = cache.and_then(|cache| cache.load(key, &self.generator.oracle)) {
            return made;
        }
        let mut batch = Batch::after(self.tiers[..=Tier::Standard as usize].iter().flat_map(cases_in));
        let seeds: Vec<Case> = self.seeds();
        tier.fill(&mut batch, &mut self.generator, &seeds, &self.constants);
        if tier == Tier::Standard {
            self.varied.extend(batch.novel);
            self.early_breaches = self.generator.breaches.values().map(|(_, kind)| kind.clone()).collect();
        }
        let made = Made { cases: batch.cases, unjudged: batch.unjudged };
        if let Some(cache) = cache {
            cache.store(key, &made);
        }
        made
    }
}

/// None, for a tier that has not been made.
fn cases_in(tier: &Option<Made>) -> &[Case] {
    tier.as_ref().map_or(&[], |made| &made.cases)
}

fn simplest_first(mut cases: Vec<Case>) -> Vec<Case> {
    cases.sort_by_cached_key(Case::simplicity);
    cases
}
