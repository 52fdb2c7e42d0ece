//! How much of what a program is usually given lies within a bound. It chooses among true claims, and drops those
//! that say too little.

use exec::{Preamble, is_space};
use task::inputs::{Case, Census, Suite, Taken, Tier};
use task::report::{Bound, Unit};

/// The instructor's tests together weigh as much as this share of the inputs that were made.
const WEIGHT_OF_TESTS: f64 = 0.7;
/// The inputs within a bound must take this share of the reference's branches that any input took.
const LEAST_BRANCHES: f64 = 0.75;
/// A case that costs more lies within no bound that is ever proved.
const MOST_COST: u64 = 100_000;

struct Size {
    /// Without those that only frame arguments and files.
    bytes: usize,
    words: usize,
    magnitude: u64,
    weight: f64,
}

impl Size {
    fn of(case: &Case, weight: f64) -> Size {
        let numbers = case.input.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty());
        let value = |digits: &[u8]| String::from_utf8_lossy(digits).parse().unwrap_or(u64::MAX);
        Size {
            bytes: case.input.len() - Preamble::unpack(&case.input).map_or(0, |_| Preamble::framing(&case.input)),
            words: case.input.split(|&byte| is_space(byte)).filter(|word| !word.is_empty()).count(),
            magnitude: numbers.map(value).max().unwrap_or(0),
            weight,
        }
    }

    fn values(&self, unit: Unit) -> usize {
        if unit == Unit::Characters { self.bytes } else { self.words }
    }

    fn is_within(&self, bound: &Bound) -> bool {
        (bound.is_any_length || self.values(bound.unit) <= bound.values as usize)
            && bound.magnitude.is_none_or(|largest| self.magnitude <= largest)
    }
}

#[derive(Default)]
pub struct Yardstick {
    sizes: Vec<Size>,
    /// What each of the cheaper cases takes in the reference.
    paths: Vec<(Size, Taken)>,
    census: Census,
    /// How many branches all the cases take.
    branches: usize,
}

impl Yardstick {
    /// The inputs at the limits have no weight.
    pub fn of(suite: &mut Suite) -> Yardstick {
        let usual: Vec<Case> = [Tier::Quick, Tier::Standard].map(|tier| suite.cases(tier).to_vec()).concat();
        let tests: usize = usual.iter().filter(|case| case.test.is_some()).count();
        let test_weight: f64 = WEIGHT_OF_TESTS * (usual.len() - tests).max(1) as f64 / tests.max(1) as f64;
        let weighed = usual.iter().map(|case| Size::of(case, if case.test.is_some() { test_weight } else { 1.0 }));
        let sizes: Vec<Size> =
            weighed.chain(suite.cases(Tier::Limits).iter().map(|case| Size::of(case, 0.0))).collect();
        let mut cases: Vec<Case> = [&usual, suite.cases(Tier::Guided)].concat();
        cases.retain(|case| case.cost() <= MOST_COST && suite.is_within_limits(case));
        let paths = cases.iter().map(|case| (Size::of(case, 0.0), suite.taken_by([case]))).collect();
        let (all, census): (Taken, Census) = (suite.taken_in_reference(Tier::Guided), suite.census().clone());
        Yardstick { sizes, paths, branches: census.count(&all), census }
    }

    /// Whether the inputs within a bound leave out so much of the reference that they are not those of the real task.
    pub fn is_thin(&self, bound: &Bound) -> bool {
        let mut taken = Taken::default();
        self.paths.iter().filter(|(size, _)| size.is_within(bound)).for_each(|(_, path)| taken.join(path));
        (self.census.count(&taken) as f64) < LEAST_BRANCHES * self.branches as f64
    }

    /// The most values in any input that it has seen within a magnitude.
    pub fn longest(&self, unit: Unit, magnitude: Option<u64>) -> usize {
        let within = self.sizes.iter().filter(|size| magnitude.is_none_or(|largest| size.magnitude <= largest));
        within.map(|size| size.values(unit)).max().unwrap_or(0)
    }

    /// From 0 to 1.
    pub fn share(&self, bound: &Bound) -> f64 {
        let weight = |size: &Size| size.weight;
        let within: f64 = self.sizes.iter().filter(|size| size.is_within(bound)).map(weight).sum();
        within / self.sizes.iter().map(weight).sum::<f64>().max(1.0)
    }

    /// Round magnitudes that leave a third of the inputs in, half of them and most of them.
    pub fn magnitudes(&self) -> Vec<u64> {
        let round = |wanted: f64| {
            let within = |largest: u64| Bound { magnitude: Some(largest), ..Bound::up_to(u32::MAX, Unit::Numbers) };
            round_numbers().take_while(|&it| it <= 1000).find(|&largest| self.share(&within(largest)) >= wanted)
        };
        let mut magnitudes: Vec<u64> =
            [(0.3, 10), (0.5, 20), (0.7, 100)].map(|it| round(it.0).unwrap_or(it.1).max(10)).into();
        magnitudes.sort_unstable();
        magnitudes.dedup();
        magnitudes
    }
}

/// 1, 2, 5, 10, 20, and so on to a million.
pub fn round_numbers() -> impl Iterator<Item = u64> {
    (0..6).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power))).chain([1_000_000])
}
