//! A `long double` to decimal digits, and back.

use num_bigint::BigUint;
use num_integer::Integer;

use super::render::Magnitude;
use crate::extended::{Wide, parts};

/// Past this many places, the digits of any `long double` are zeros.
const MOST_PLACES: usize = 17_000;
const LONGEST_TEXT: usize = 2000;

/// `None` for a hexadecimal or an enormous one. `scanf` may have taken the start of an exponent that never came.
pub fn parse(text: &[u8]) -> Option<Wide> {
    let text: &str = str::from_utf8(text).ok()?.trim_end_matches(['+', '-']).trim_end_matches(['e', 'E']);
    text.parse::<f64>().ok().filter(|_| text.len() < LONGEST_TEXT).and_then(|_| text.parse().ok())
}

/// The digits of `value * 10^places`, rounded exactly with ties to even.
fn scaled(value: Wide, places: i32) -> String {
    let (significand, exponent): (u64, i32) = parts(value);
    let power = |places: i32| BigUint::from(10u8).pow(places.max(0).unsigned_abs());
    let dividend: BigUint = (BigUint::from(significand) << exponent.max(0)) * power(places);
    let divisor: BigUint = power(-places) << (-exponent).max(0);
    let (whole, rest) = dividend.div_rem(&divisor);
    let rounds_up: bool = (rest * 2u8).cmp(&divisor).then(whole.is_odd().cmp(&true)).is_ge();
    (whole + u8::from(rounds_up)).to_string()
}

fn write(out: &mut Vec<u8>, digits: &str, places: usize, keep_point: bool) {
    let worked_out: usize = places.min(MOST_PLACES);
    let padded: String = "0".repeat((worked_out + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = padded.split_at(padded.len() - worked_out);
    out.extend(whole.bytes().chain((places > 0 || keep_point).then_some(b'.')).chain(fraction.bytes()));
    out.resize(out.len() + places - worked_out, b'0');
}

/// It is not zero.
impl Magnitude for Wide {
    fn fixed(self, out: &mut Vec<u8>, places: usize, keep_point: bool) {
        write(out, &scaled(self, places.min(MOST_PLACES) as i32), places, keep_point);
    }

    fn mantissa(self, out: &mut Vec<u8>, places: usize, keep_point: bool) -> i32 {
        let (significand, binary): (u64, i32) = parts(self);
        let worked_out: usize = places.min(MOST_PLACES);
        let mut exponent: i32 =
            (f64::from(binary + significand.max(1).ilog2() as i32) * 2f64.log10()).floor() as i32 - 1;
        loop {
            let digits: String = scaled(self, worked_out as i32 - exponent);
            if digits.len() <= worked_out + 1 {
                write(out, &digits, places, keep_point);
                return exponent;
            }
            exponent += 1;
        }
    }
}
