//! How much of what a program is usually given lies within a bound. It only chooses among true claims.

use crate::base::is_space;
use crate::inputs::Case;
use crate::report::{Bound, Unit};

/// The instructor's tests together weigh as much as this share of the inputs that were made.
const WEIGHT_OF_TESTS: f64 = 0.7;

struct Size {
    bytes: usize,
    words: usize,
    magnitude: u64,
    weight: f64,
}

impl Size {
    fn values(&self, unit: Unit) -> usize {
        if unit == Unit::Characters { self.bytes } else { self.words }
    }
}

pub struct Yardstick(Vec<Size>);

impl Yardstick {
    /// The `largest` inputs have no weight.
    pub fn of(cases: &[Case], largest: &[Case]) -> Yardstick {
        let tests: usize = cases.iter().filter(|case| case.test.is_some()).count();
        let test_weight: f64 = WEIGHT_OF_TESTS * (cases.len() - tests).max(1) as f64 / tests.max(1) as f64;
        let size = |case: &Case| {
            let numbers = case.input.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty());
            let value = |digits: &[u8]| String::from_utf8_lossy(digits).parse().unwrap_or(u64::MAX);
            Size {
                bytes: case.input.len(),
                words: case.input.split(|&byte| is_space(byte)).filter(|word| !word.is_empty()).count(),
                magnitude: numbers.map(value).max().unwrap_or(0),
                weight: if case.test.is_some() { test_weight } else { 1.0 },
            }
        };
        Yardstick(cases.iter().map(size).chain(largest.iter().map(|case| Size { weight: 0.0, ..size(case) })).collect())
    }

    /// The most values in any input that it has seen within a magnitude.
    pub fn longest(&self, unit: Unit, magnitude: Option<u64>) -> usize {
        let within = self.0.iter().filter(|size| magnitude.is_none_or(|largest| size.magnitude <= largest));
        within.map(|size| size.values(unit)).max().unwrap_or(0)
    }

    /// From 0 to 1.
    pub fn share(&self, bound: &Bound) -> f64 {
        let fits = |size: &&Size| {
            (bound.is_any_length || size.values(bound.unit) <= bound.values as usize)
                && bound.magnitude.is_none_or(|largest| size.magnitude <= largest)
        };
        let weight = |size: &Size| size.weight;
        self.0.iter().filter(fits).map(weight).sum::<f64>() / self.0.iter().map(weight).sum::<f64>().max(1.0)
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
