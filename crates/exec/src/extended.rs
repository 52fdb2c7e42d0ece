//! `long double`: the x87's numbers of 80 bits, in cells of 64.
//!
//! One that a `double` can hold is that `double`. Any other is a NaN that no arithmetic makes, with the sign in its
//! usual place and the number of its magnitude in a table. So negating one, or testing it for zero, needs no table.

use c::Math;
use c::typed::ArithmeticOp;
use c::types::IntType;
use num_bigint::BigUint;
use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended};
use rustc_apfloat::{Float, FloatConvert, Round, Status};
use rustc_hash::FxHashMap;

use super::Limit;
use super::stop::Step;

pub type Wide = X87DoubleExtended;

const SIGN: u64 = 1 << 63;
const BOXED: u64 = 0x7FF4_A5A5 << 32;
const MOST_NUMBERS: usize = 2 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WideOp {
    Arithmetic(ArithmeticOp),
    /// Gives a `double` that stands to zero as the left does to the right.
    Compare,
    FromInt {
        unsigned: bool,
    },
    ToInt(IntType),
    ToReal {
        single: bool,
    },
}

#[derive(Default)]
pub struct WideNumbers {
    magnitudes: Vec<Wide>,
    numbers: FxHashMap<u128, u32>,
}

fn narrow(value: Wide) -> (f64, bool) {
    let mut is_inexact: bool = false;
    let narrowed: Double = value.convert(&mut is_inexact).value;
    (f64::from_bits(narrowed.to_bits() as u64), is_inexact)
}

/// A finite number that is not zero, as `significand * 2^exponent`, without its sign.
pub fn parts(value: Wide) -> (u64, i32) {
    (value.to_bits() as u64, ((value.to_bits() >> 64) as i32 & 0x7FFF).max(1) - 16383 - 63)
}

impl WideNumbers {
    pub fn get(&self, bits: u64) -> Wide {
        match self.magnitudes.get(((bits & !SIGN) ^ BOXED) as usize) {
            Some(&magnitude) if bits & SIGN != 0 => -magnitude,
            Some(&magnitude) => magnitude,
            None => Double::from_bits(bits.into()).convert(&mut false).value,
        }
    }

    pub fn nearest_double(&self, bits: u64) -> f64 {
        narrow(self.get(bits)).0
    }

    pub fn put(&mut self, value: Wide) -> Step<u64> {
        let (double, is_inexact): (f64, bool) = narrow(value);
        if !is_inexact || value.is_nan() {
            return Ok(double.to_bits());
        }
        if self.magnitudes.len() >= MOST_NUMBERS {
            return Err(Limit::Memory.into());
        }
        let number: u32 = *self.numbers.entry(value.abs().to_bits()).or_insert_with(|| {
            self.magnitudes.push(value.abs());
            self.magnitudes.len() as u32 - 1
        });
        Ok(BOXED | u64::from(number) | if value.is_negative() { SIGN } else { 0 })
    }

    /// `None` for a conversion that C leaves undefined.
    pub fn apply(&mut self, op: WideOp, left_bits: u64, right_bits: u64) -> Step<Option<u64>> {
        let (left, right): (Wide, Wide) = (self.get(left_bits), self.get(right_bits));
        let result = match op {
            WideOp::Arithmetic(ArithmeticOp::Add) => left + right,
            WideOp::Arithmetic(ArithmeticOp::Subtract) => left - right,
            WideOp::Arithmetic(ArithmeticOp::Multiply) => left * right,
            WideOp::Arithmetic(_) => left / right,
            WideOp::FromInt { unsigned: true } => Wide::from_u128(left_bits.into()),
            WideOp::FromInt { unsigned: false } => Wide::from_i128((left_bits as i64).into()),
            WideOp::Compare => {
                return Ok(Some(left.partial_cmp(&right).map_or(f64::NAN, |order| f64::from(order as i8)).to_bits()));
            }
            WideOp::ToInt(ty) => {
                let whole = left.to_i128_r(127, Round::TowardZero, &mut false);
                let fits: bool = !whole.status.contains(Status::INVALID_OP) && ty.wrap(whole.value) == whole.value;
                return Ok(fits.then_some(whole.value as u64));
            }
            WideOp::ToReal { single: false } => return Ok(Some(narrow(left).0.to_bits())),
            WideOp::ToReal { single: true } => {
                let single: Single = left.convert(&mut false).value;
                return Ok(Some(f64::from(f32::from_bits(single.to_bits() as u32)).to_bits()));
            }
        };
        // The processor's own NaN has its sign set.
        self.put(if result.status.contains(Status::INVALID_OP) { -Wide::NAN } else { result.value }).map(Some)
    }

    /// `None` where glibc's last digit could differ from the exact one.
    pub fn math(&self, function: Math, first: u64, second: u64) -> Option<Wide> {
        let (x, y): (Wide, Wide) = (self.get(first), self.get(second));
        Some(match function {
            Math::Fabs => x.abs(),
            Math::Floor => x.round_to_integral(Round::TowardNegative).value,
            Math::Ceil => x.round_to_integral(Round::TowardPositive).value,
            Math::Trunc => x.round_to_integral(Round::TowardZero).value,
            Math::Round => x.round_to_integral(Round::NearestTiesToAway).value,
            Math::Fmod => Some(x.c_fmod(y).value).filter(|rest| !rest.is_nan())?,
            Math::Sqrt if x.is_zero() => x,
            Math::Sqrt if x.is_finite() && !x.is_negative() => root(x),
            Math::Pow => exact_power(x, y)?,
            _ => return None,
        })
    }
}

fn root(value: Wide) -> Wide {
    let (significand, exponent): (u64, i32) = parts(value);
    let shift: i32 = 132 + exponent.rem_euclid(2);
    let scaled: BigUint = BigUint::from(significand) << shift;
    let whole: BigUint = scaled.sqrt();
    // A last bit for what was cut off makes the rounding right.
    let marked: u128 = u128::try_from(&whole).unwrap_or(0) << 1 | u128::from(&whole * &whole != scaled);
    Wide::from_u128(marked).value.scalbn((exponent - shift) / 2 - 1)
}

/// A whole power that needs no rounding.
fn exact_power(base: Wide, exponent: Wide) -> Option<Wide> {
    let times = Some(exponent.to_u128(11)).filter(|times| times.status == Status::OK)?.value;
    (0..times).try_fold(Wide::from_u128(1).value, |power, _| {
        Some(power * base).filter(|it| it.status == Status::OK).map(|it| it.value)
    })
}
