//! Ways of choosing numbers. An input takes one way for each read, as mistakes hide in likenesses: ties, runs in
//! order, all negative, all at a limit.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Random;
use crate::inputs::survey::{Number, ONE};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Within `radius` of `centre`, or as near to it as the limits allow.
    Near {
        centre: Number,
        radius: Number,
    },
    /// As often of one digit as of nine.
    AnySize,
    /// A constant of either program, its neighbour or its multiple.
    Constant,
    /// An earlier value again, or what follows it, or a sum of two.
    Echo,
    /// Each a little above the last, or below it.
    Run {
        direction: Number,
    },
    Highest,
    Lowest,
    AtEitherLimit,
}

/// The least and the most that a read may take.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub lowest: Number,
    pub highest: Number,
    /// What every value is a multiple of, where it can be.
    pub grain: Number,
}

pub struct Context<'a> {
    pub constants: &'a [Number],
    /// Every number of this input so far.
    pub earlier: &'a [Number],
}

impl Style {
    pub fn small(random: &mut Random) -> Self {
        Self::Near { centre: 0, radius: pick(random, &[1, 2, 3, 3, 5, 5, 8, 12]) * ONE }
    }

    pub fn any(random: &mut Random, constants: &[Number]) -> Self {
        let radius = pick(random, &[1, 3, 5, 10]) * ONE;
        match random.random_range(0..16) {
            0..3 => Self::small(random),
            3..5 => Self::Near { centre: 0, radius: pick(random, &[20, 50, 100, 1000]) * ONE },
            5 => Self::Near { centre: pick(random, &[-2, 2]) * radius, radius },
            6 => Self::Near { centre: pick(random, constants), radius },
            7..10 => Self::AnySize,
            10..12 => Self::Constant,
            12..14 => Self::Echo,
            14 => Self::Run { direction: pick(random, &[-1, 1]) },
            _ => Self::limit(random),
        }
    }

    pub fn limit(random: &mut Random) -> Self {
        pick(random, &[Self::Highest, Self::Highest, Self::Lowest, Self::AtEitherLimit])
    }

    pub fn choose(self, random: &mut Random, range: Range, context: &Context) -> Number {
        let inward = if random.random_bool(0.7) { 0 } else { random.random_range(1..4) * ONE };
        let number = match self {
            Self::Near { centre, radius } => {
                let start = (centre - radius).min(range.highest - radius).max(range.lowest);
                random.random_range(start..=(centre + radius).max(start + radius).min(range.highest))
            }
            Self::AnySize => any_size(random, range),
            Self::Constant => near_constant(random, context.constants),
            Self::Echo => echo(random, context.earlier),
            Self::Run { direction } => {
                context.earlier.last().unwrap_or(&0) + direction * random.random_range(0..4 * ONE)
            }
            Self::Highest => range.highest - inward,
            Self::Lowest => range.lowest + inward,
            Self::AtEitherLimit => pick(random, &[range.highest - inward, range.lowest + inward]),
        };
        let is_inside = (range.lowest..=range.highest).contains(&number);
        let is_borrowed = matches!(self, Self::Constant | Self::Echo) && is_inside && range.grain < ONE;
        if is_borrowed { number } else { range.nearest(if is_inside { number } else { any_size(random, range) }) }
    }
}

impl Range {
    pub fn nearest(self, number: Number) -> Number {
        let first = -(-self.lowest).div_euclid(self.grain);
        let last = self.highest.div_euclid(self.grain);
        (number + self.grain / 2).div_euclid(self.grain).min(last).max(first) * self.grain
    }
}

/// One of the choices; the type's default where there are none.
pub fn pick<T: Copy + Default>(random: &mut Random, choices: &[T]) -> T {
    choices.choose(random).copied().unwrap_or_default()
}

impl Default for Style {
    fn default() -> Self {
        Self::Near { centre: 0, radius: 2 * ONE }
    }
}

fn any_size(random: &mut Random, range: Range) -> Number {
    let start = 0.clamp(range.lowest, range.highest);
    let downward = start == range.highest || start > range.lowest && random.random_bool(0.4);
    let room = if downward { start - range.lowest } else { range.highest - start };
    let bits = (room / ONE).checked_ilog2().unwrap_or(0) + 1;
    let most = room.min(ONE << random.random_range(1..=bits));
    let mut distance = random.random_range(most / 2..=most);
    if random.random_bool(0.25) {
        distance = with_pattern(random, (start.abs() + distance) / ONE) * ONE - start.abs();
    }
    (if downward { start - distance } else { start + distance }).clamp(range.lowest, range.highest)
}

/// A number of about this size that is round, square, a power of two or the same backwards.
fn with_pattern(random: &mut Random, number: i128) -> i128 {
    let digits = number.to_string();
    match random.random_range(0..5) {
        0 => 10i128.pow(digits.len() as u32 - 1) - random.random_range(0..2),
        1 => number - number % 10i128.pow(random.random_range(0..digits.len() as u32)),
        2 => number.abs().isqrt().pow(2),
        3 => 1 << number.max(1).ilog2(),
        _ => {
            let back = digits[..digits.len() / 2].chars().rev();
            digits[..digits.len().div_ceil(2)].chars().chain(back).collect::<String>().parse().unwrap_or(number)
        }
    }
}

fn near_constant(random: &mut Random, constants: &[Number]) -> Number {
    let constant = pick(random, constants);
    let base = match random.random_range(0..8) {
        0 => -constant,
        1 | 2 => constant * random.random_range(2..12),
        _ => constant,
    };
    base + pick(random, &[0, 0, 0, ONE, ONE, -ONE, -ONE, 2 * ONE])
}

fn echo(random: &mut Random, earlier: &[Number]) -> Number {
    let Some((&last, before)) = earlier.split_last() else { return random.random_range(-9..30) * ONE };
    let (one, other) = (pick(random, earlier), pick(random, earlier));
    // Following the last value's earlier twin repeats a whole stretch.
    let follower = before.iter().position(|&number| number == last).map(|twin| earlier[twin + 1]);
    match random.random_range(0..12) {
        0..5 => follower.unwrap_or(one),
        5..8 => one,
        8 => one + pick(random, &[-ONE, ONE]),
        9 => one + other,
        10 => one - other,
        _ => one * pick(random, &[-1, 2, 3]),
    }
}
