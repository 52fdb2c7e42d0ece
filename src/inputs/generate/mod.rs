//! Making valid inputs. Everything is seeded and counted, so the same programs always get the same inputs.

mod drawer;
mod mutate;
mod numbers;
mod sizes;
mod text;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet, FxHasher};

use super::breach::is_breach;
use super::case::{Case, STEPS_PER_BYTE, simplicity};
use super::oracle::{Oracle, limits};
use super::script::{Layout, Script, script_of};
use super::survey::{Bounds, Number, ONE, Survey};
use crate::c::Span;
use crate::exec::{Coverage, Options, Outcome};
use drawer::Drawer;
use numbers::pick;
use sizes::Size;
use text::Writer;

/// What a cheap run may cost beyond twice the cheapest.
const CHEAP_COST: u64 = 12_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Inputs that can be followed by hand.
    Small,
    Varied,
    /// At the limits, where sums overflow and arrays run out.
    Extreme,
}

/// How to draw one input.
pub struct Plan {
    scale: Scale,
    /// Values to use first, each at its own read.
    script: Script,
    /// Reads that take this number, or the nearest that their limits allow.
    forced: Vec<(Span, Number)>,
}

impl Plan {
    fn new(scale: Scale) -> Self {
        Self { scale, script: Vec::new(), forced: Vec::new() }
    }
}

/// What is known of the reference's input.
struct Knowledge {
    survey: Survey,
    bounds: FxHashMap<Span, Rc<Bounds>>,
    layout: Layout,
    sizes: Vec<Size>,
    /// The constants to draw on now.
    constants: Vec<Number>,
}

impl Knowledge {
    fn bounds(&mut self, read: Span) -> Rc<Bounds> {
        self.bounds.entry(read).or_insert_with(|| Rc::new(self.survey.bounds(read))).clone()
    }

    fn characters(&self) -> Vec<u8> {
        self.constants
            .iter()
            .filter_map(|constant| u8::try_from(constant / ONE).ok())
            .filter(|&byte| byte >= b'\t')
            .collect()
    }

    fn writer(&self, random: &mut Random, scale: Scale) -> Writer {
        let constant = (pick(random, &self.constants) / ONE).clamp(0, 1200) as usize;
        let (reach, is_greedy) = match scale {
            Scale::Small => (pick(random, &[1, 2, 3, 5]), false),
            Scale::Varied if random.random_bool(0.1) => (constant.saturating_sub(random.random_range(0..3)), true),
            Scale::Varied => (pick(random, &[2, 4, 6, 10, 20, 40]), false),
            Scale::Extreme => (pick(random, &[30, 120, 1200]), true),
        };
        Writer::new(random, reach, is_greedy, &self.characters())
    }
}

/// A drawn input, which may not be valid.
struct Draft {
    input: Vec<u8>,
    outcome: Outcome,
    cost: u64,
    singles: Vec<(Span, Number)>,
}

/// Cases that are being made, and what they have cost.
#[derive(Default)]
pub struct Batch {
    pub cases: Vec<Case>,
    /// Of those, the ones that take the reference a new way.
    pub novel: Vec<Case>,
    seen: FxHashSet<u64>,
    paths: FxHashSet<u64>,
    spent: u64,
}

impl Batch {
    /// A batch that repeats none of these cases.
    pub fn after<'a>(known: impl Iterator<Item = &'a Case>) -> Self {
        Self { seen: known.map(|case| FxBuildHasher.hash_one(&case.input)).collect(), ..Self::default() }
    }
}

pub struct Generator {
    pub oracle: Oracle,
    knowledge: Knowledge,
    random: Random,
    /// What the cheapest valid input costs.
    least_cost: u64,
    /// The reads that take one number each.
    singles: Vec<Span>,
    /// For each place where the reference itself went wrong, the simplest input that led there.
    pub breaches: BTreeMap<Span, Vec<u8>>,
}

impl Generator {
    pub fn new(mut oracle: Oracle, survey: Survey, tests: &[Case]) -> Self {
        let layout = Layout::of(&mut oracle, tests);
        let knowledge =
            Knowledge { survey, bounds: FxHashMap::default(), layout, sizes: Vec::new(), constants: Vec::new() };
        let least_cost = tests.iter().map(Case::cost).min();
        let mut generator = Self {
            oracle,
            knowledge,
            random: Random::seed_from_u64(0),
            least_cost: 0,
            singles: Vec::new(),
            breaches: BTreeMap::new(),
        };
        generator.restart(0, &[]);
        generator.least_cost = least_cost.unwrap_or_else(|| generator.first_valid());
        generator
    }

    /// Makes what follows independent of what was drawn before. It draws on `constants`, or else on the reference's.
    pub fn restart(&mut self, seed: u64, constants: &[Number]) {
        self.random = Random::seed_from_u64(seed);
        let own = self.knowledge.survey.constants.iter().copied();
        self.knowledge.constants = if constants.is_empty() { own.collect() } else { constants.to_vec() };
    }

    pub fn reference_constants(&self) -> impl Iterator<Item = Number> {
        self.knowledge.survey.constants.iter().copied()
    }

    /// Adds fresh inputs until the attempts or the cost run out.
    pub fn fresh(&mut self, batch: &mut Batch, scale: Scale, attempts: usize, budget: u64) {
        let end = batch.spent + budget + 8 * self.least_cost;
        for _ in 0..attempts {
            if batch.spent >= end {
                break;
            }
            self.attempt(batch, &Plan::new(scale), self.cheap_cost());
        }
    }

    /// Adds changed copies of `seeds`, and of those copies that take the reference a new way.
    pub fn mutants(&mut self, batch: &mut Batch, seeds: &[Case], attempts: usize, budget: u64) {
        let end = batch.spent + budget;
        let most_cost = self.cheap_cost();
        for _ in 0..attempts {
            let position = self.random.random_range(0..(seeds.len() + batch.novel.len()).max(1));
            let Some(seed) = seeds.iter().chain(&batch.novel).nth(position).filter(|_| batch.spent < end) else {
                break;
            };
            if seed.cost() > most_cost {
                continue;
            }
            let mut script = script_of(&mut self.oracle, &seed.input);
            let (mut input, cost) = (seed.input.clone(), seed.cost());
            batch.spent += cost;
            if script.iter().all(|item| item.number.is_some()) || self.random.random_bool(0.3) {
                mutate::values(&mut self.random, &mut script, &self.knowledge.constants);
                self.add_drawn(batch, &Plan { script, ..Plan::new(Scale::Small) }, most_cost);
            } else {
                mutate::text(&mut self.random, &mut input, &self.knowledge.characters());
                self.add(batch, input, most_cost);
            }
        }
    }

    /// Where the input has few single numbers, takes each through its smallest values, and through the constants.
    pub fn sweep(&mut self, batch: &mut Batch, values: impl Iterator<Item = Number>, budget: u64) {
        let end = batch.spent + budget;
        for number in values {
            for site in self.singles.clone() {
                let size = self.knowledge.sizes.iter().find(|size| size.site == site).copied();
                if batch.spent < end && size.is_none_or(|size| number <= size.within(budget / 8)) {
                    let plan = Plan { forced: vec![(site, number)], ..Plan::new(Scale::Small) };
                    self.add_drawn(batch, &plan, self.cheap_cost().max(budget / 4));
                }
            }
        }
    }

    /// How many reads take one number each.
    pub fn single_count(&self) -> usize {
        self.singles.len()
    }

    /// Adds inputs with the sizes as large as a run of this cost allows, one at a time and then together.
    pub fn largest(&mut self, batch: &mut Batch, most_cost: u64, budget: u64) {
        let end = batch.spent + budget;
        let sizes = self.knowledge.sizes.clone();
        let alone = sizes.iter().map(|size| vec![(size.site, size.within(most_cost))]);
        let together =
            sizes.iter().map(|size| (size.site, size.within(most_cost / 8u64.pow(sizes.len().min(4) as u32 - 1))));
        let choices: Vec<Vec<_>> = alone.chain((sizes.len() != 1).then(|| together.collect())).collect();
        // With one number in all, a second round would only repeat the first.
        let rounds = if self.singles.len() == 1 && self.reads_only_singles(batch) { 1 } else { 8 };
        for forced in choices.iter().cycle().take(rounds * choices.len()) {
            if batch.spent < end {
                self.attempt(batch, &Plan { forced: forced.clone(), ..Plan::new(Scale::Extreme) }, 2 * most_cost);
            }
        }
    }

    /// Learns which reads are sizes. Inputs beyond the small ones need that.
    pub fn measure(&mut self) {
        if self.knowledge.sizes.is_empty() {
            for _ in 0..4 {
                let draft = self.draft(&Plan::new(Scale::Small), self.cheap_cost());
                self.singles.extend(draft.singles.iter().map(|(site, _)| site));
            }
            self.singles.sort_unstable();
            self.singles.dedup();
            self.find_sizes();
        }
    }

    /// The input that a script gives, with small values for any reads that it leaves out.
    pub fn follow(&mut self, script: Script, most_cost: u64) -> Vec<u8> {
        self.draft(&Plan { script, ..Plan::new(Scale::Small) }, most_cost).input
    }

    fn reads_only_singles(&self, batch: &Batch) -> bool {
        batch.cases.iter().all(|case| case.input.trim_ascii().iter().all(|byte| !byte.is_ascii_whitespace()))
    }

    fn cheap_cost(&self) -> u64 {
        2 * self.least_cost + CHEAP_COST
    }

    /// The cost of some small valid input, for an assignment without tests. It also stands in for them in the layout.
    fn first_valid(&mut self) -> u64 {
        let mut batch = Batch::default();
        for most_cost in [CHEAP_COST, 50_000_000] {
            for _ in 0..200 {
                if batch.cases.len() < 4 && batch.spent < 100_000_000 {
                    self.attempt(&mut batch, &Plan::new(Scale::Small), most_cost);
                }
            }
        }
        if self.oracle.pattern.is_some() {
            self.knowledge.layout = Layout::of(&mut self.oracle, &batch.cases);
        }
        batch.cases.iter().map(Case::cost).min().unwrap_or(0)
    }

    /// Text comes best from the pattern, and numbers from the reads.
    fn attempt(&mut self, batch: &mut Batch, plan: &Plan, most_cost: u64) {
        let from_pattern =
            plan.forced.is_empty() && self.random.random_bool(if self.singles.is_empty() { 0.8 } else { 0.2 });
        match &self.oracle.pattern {
            Some(pattern) if from_pattern => {
                let mut input = Vec::new();
                self.knowledge.writer(&mut self.random, plan.scale).matching(
                    &mut self.random,
                    pattern.hir(),
                    &mut input,
                );
                let most_cost = most_cost + 100 * input.len() as u64;
                self.add(batch, input, most_cost);
            }
            _ => self.add_drawn(batch, plan, most_cost),
        }
    }

    fn draft(&mut self, plan: &Plan, most_cost: u64) -> Draft {
        let mut drawer = Drawer::new(&mut self.knowledge, &mut self.random, plan);
        let outcome = self.oracle.run_drawing(&mut drawer, &limits(most_cost));
        let (input, singles) = drawer.finish();
        let cost = outcome.steps + STEPS_PER_BYTE * (input.len() + outcome.output.len()) as u64;
        Draft { input, outcome, cost, singles }
    }

    fn add_drawn(&mut self, batch: &mut Batch, plan: &Plan, most_cost: u64) {
        let Draft { input, outcome, cost, .. } = self.draft(plan, most_cost);
        batch.spent += cost;
        if !outcome.accepts_input() {
            return self.note_breach(&input, &outcome);
        }
        // The last spacing was put right after the run. Only a reader of characters can tell, and it is cheap to rerun.
        if outcome.steps < 100 * input.len() as u64 + self.cheap_cost() {
            self.add(batch, input, most_cost);
        } else if batch.seen.insert(FxBuildHasher.hash_one(&input)) {
            batch.cases.extend(self.oracle.judge(&input, outcome));
        }
    }

    fn note_breach(&mut self, input: &[u8], outcome: &Outcome) {
        if let Some(fault) = outcome.fault().filter(|fault| is_breach(fault) && outcome.ignored_shortfall.is_none())
            && self.breaches.get(&fault.span).is_none_or(|known| simplicity(input) < simplicity(known))
            && self.oracle.fits_pattern(input)
        {
            self.breaches.insert(fault.span, input.to_vec());
        }
    }

    fn add(&mut self, batch: &mut Batch, input: Vec<u8>, most_cost: u64) {
        if !batch.seen.insert(FxBuildHasher.hash_one(&input)) || !self.oracle.fits_pattern(&input) {
            return;
        }
        let outcome = self.oracle.run(&input, &Options { coverage: true, ..limits(most_cost) });
        batch.spent += outcome.steps + STEPS_PER_BYTE * outcome.output.len() as u64;
        self.note_breach(&input, &outcome);
        let path = path(&outcome.coverage);
        if let Some(case) = self.oracle.judge(&input, outcome) {
            batch.novel.extend(batch.paths.insert(path).then(|| case.clone()));
            batch.cases.push(case);
        }
    }
}

/// Tells runs apart by whether each branch was taken never, once or more.
fn path(coverage: &Coverage) -> u64 {
    let mut hasher = FxHasher::default();
    coverage.branches.iter().for_each(|branch| (branch.times_true.min(2), branch.times_false.min(2)).hash(&mut hasher));
    hasher.finish()
}
