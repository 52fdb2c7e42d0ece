//! Making valid inputs. Everything is seeded and counted, so the same programs always get the same inputs.

mod batch;
mod drawer;
mod guided;
mod numbers;
mod sizes;
mod text;

use std::collections::BTreeMap;
use std::rc::Rc;

use c::Span;
use exec::FaultKind;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use rustc_hash::{FxHashMap, FxHashSet};

use super::case::Case;
use super::oracle::Oracle;
use super::script::{Layout, Script};
use super::survey::{Bounds, Number, ONE, Survey};
use crate::assignment::PreamblePatterns;
pub use batch::{Batch, Made};
pub use guided::Effort;
use numbers::{Style, pick};
use sizes::Size;
use text::Writer;

/// What a cheap run may cost beyond twice the cheapest.
const CHEAP_COST: u64 = 16_000;

const HUNDREDTH: Number = ONE / 100;

/// So many inputs in a row that are not new mean that few are left.
const MOST_REPEATS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Inputs that can be followed by hand.
    Small,
    Varied,
    /// Spread evenly over the smaller numbers, with decimals in hundredths.
    Fine,
    /// At the limits, where sums overflow and arrays run out.
    Extreme,
    /// As `Extreme`, with text as long as the pattern allows.
    Utmost,
}

/// How to draw one input.
pub struct Plan {
    scale: Scale,
    /// The text that it starts with.
    start: Vec<u8>,
    /// Values to use first, each at its own read.
    script: Script,
    /// Reads that take this number, or the nearest that their limits allow.
    forced: Vec<(Span, Number)>,
    /// How every other number is chosen, if not at random.
    style: Option<Style>,
}

impl Plan {
    fn new(scale: Scale) -> Self {
        Self { scale, start: Vec::new(), script: Vec::new(), forced: Vec::new(), style: None }
    }
}

/// What is known of the reference's input.
struct Knowledge {
    survey: Survey,
    bounds: FxHashMap<Span, Rc<Bounds>>,
    layout: Layout,
    /// What the arguments and the files match.
    preamble: Option<PreamblePatterns>,
    sizes: Vec<Size>,
    /// The reads that were seen to take a floating-point number.
    decimals: FxHashSet<Span>,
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
            Scale::Small | Scale::Fine => (pick(random, &[1, 2, 3, 5]), false),
            Scale::Varied if random.random_bool(0.1) => (constant.saturating_sub(random.random_range(0..3)), true),
            Scale::Varied => (pick(random, &[2, 4, 6, 10, 20, 40]), false),
            Scale::Extreme => (pick(random, &[30, 30, 120, 120, 1200]), true),
            Scale::Utmost => (text::MOST_BYTES, true),
        };
        Writer::new(random, reach, is_greedy, &self.characters())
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
    pub is_one_number: bool,
    /// For each place where the reference itself went wrong, the simplest input that led there, and how.
    pub breaches: BTreeMap<Span, (Vec<u8>, FaultKind)>,
}

impl Generator {
    pub fn new(mut oracle: Oracle, survey: Survey, tests: &[Case]) -> Self {
        let layout = Layout::of(&mut oracle, tests);
        let preamble = oracle.pattern.as_ref().and_then(|pattern| pattern.preamble().cloned());
        let knowledge = Knowledge {
            survey,
            bounds: FxHashMap::default(),
            layout,
            preamble,
            sizes: Vec::new(),
            decimals: FxHashSet::default(),
            constants: Vec::new(),
        };
        let least_cost = tests.iter().map(Case::cost).min();
        let mut generator = Self {
            oracle,
            knowledge,
            random: Random::seed_from_u64(0),
            least_cost: 0,
            singles: Vec::new(),
            is_one_number: false,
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
        batch.repeats = 0;
        for _ in 0..attempts {
            if batch.spent >= end || batch.repeats >= MOST_REPEATS {
                break;
            }
            self.attempt(batch, &Plan::new(scale), self.cheap_cost());
        }
    }

    /// Takes each single number through these values, with all else small.
    pub fn sweep(&mut self, batch: &mut Batch, values: impl Iterator<Item = Number>, budget: u64) {
        let end = batch.spent + budget;
        for number in values {
            for site in self.singles.clone() {
                let size = self.knowledge.sizes.iter().find(|size| size.site == site).copied();
                if batch.spent < end && size.is_none_or(|size| number <= size.within(budget / 2)) {
                    let plan = Plan { forced: vec![(site, number)], ..Plan::new(Scale::Small) };
                    self.add_drawn(batch, &plan, self.cheap_cost().max(budget));
                }
            }
        }
    }

    /// Takes the single numbers through all their smallest values together, in about this many inputs.
    pub fn grid(&mut self, batch: &mut Batch, points: usize, budget: u64) {
        let (end, sites) = (batch.spent + budget, self.singles.clone());
        let side = (points as f64).powf(1.0 / sites.len().max(1) as f64) as usize;
        for point in 0..if sites.is_empty() { 0 } else { side.pow(sites.len() as u32) } {
            let value = |(place, &site): (usize, &Span)| {
                let step = if self.knowledge.decimals.contains(&site) { HUNDREDTH } else { ONE };
                (site, (point / side.pow(place as u32) % side) as Number * step)
            };
            let plan = Plan { forced: sites.iter().enumerate().map(value).collect(), ..Plan::new(Scale::Fine) };
            if batch.spent < end {
                self.add_drawn(batch, &plan, self.cheap_cost());
            }
        }
    }

    /// The input that a script gives, with small values for any reads that it leaves out.
    pub fn follow(&mut self, script: Script, most_cost: u64) -> Vec<u8> {
        self.draw(&Plan { script, ..Plan::new(Scale::Small) }, most_cost).0.input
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
}
