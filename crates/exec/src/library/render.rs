//! The text that one conversion of `printf` gives.

use std::io::Write;

use c::format::print::Flags;

/// Past this many places, the digits of any `double` are zeros.
const MOST_PLACES: usize = 1100;

/// A conversion whose width and precision are known.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub flags: Flags,
    pub width: usize,
    pub precision: Option<usize>,
    pub letter: u8,
}

impl Layout {
    fn sign(self, negative: bool) -> &'static [u8] {
        match (negative, self.flags.plus, self.flags.space) {
            (true, ..) => b"-",
            (_, true, _) => b"+",
            (.., true) => b" ",
            _ => b"",
        }
    }

    /// Pads what was written from `start`. Zeros, where they are allowed, go in at `zeros_at`.
    fn pad(self, out: &mut Vec<u8>, start: usize, zeros_at: Option<usize>) {
        let missing = self.width.saturating_sub(out.len() - start);
        let (at, filler) = match zeros_at {
            _ if self.flags.left => (out.len(), b' '),
            Some(at) if self.flags.zeros => (at, b'0'),
            _ => (start, b' '),
        };
        insert(out, at, filler, missing);
    }
}

fn insert(out: &mut Vec<u8>, at: usize, filler: u8, count: usize) {
    if count > 0 {
        out.resize(out.len() + count, filler);
        out[at..].rotate_right(count);
    }
}

pub fn text(out: &mut Vec<u8>, layout: Layout, text: &[u8]) {
    let start = out.len();
    out.extend_from_slice(text);
    layout.pad(out, start, None);
}

pub fn integer(out: &mut Vec<u8>, layout: Layout, value: i128) {
    let (start, magnitude) = (out.len(), value.unsigned_abs() as u64);
    match layout.letter {
        b'd' | b'i' => out.extend_from_slice(layout.sign(value < 0)),
        b'x' | b'X' if layout.flags.alternate && value != 0 => out.extend_from_slice(&[b'0', layout.letter]),
        _ => {}
    }
    let first_digit = out.len();
    match layout.letter {
        b'o' => digits::<8>(out, magnitude),
        b'x' | b'X' => digits::<16>(out, magnitude),
        _ => digits::<10>(out, magnitude),
    }
    let written = out.len() - first_digit;
    let leading_zero = usize::from(layout.letter == b'o' && layout.flags.alternate);
    insert(out, first_digit, b'0', layout.precision.unwrap_or(1).saturating_sub(written).max(leading_zero));
    if layout.letter == b'X' {
        out[start..].make_ascii_uppercase();
    }
    layout.pad(out, start, layout.precision.is_none().then_some(first_digit));
}

/// None for zero.
fn digits<const BASE: u64>(out: &mut Vec<u8>, mut value: u64) {
    let start = out.len();
    while value > 0 {
        out.push(b"0123456789abcdef"[(value % BASE) as usize]);
        value /= BASE;
    }
    out[start..].reverse();
}

pub fn pointer(out: &mut Vec<u8>, layout: Layout, address: u64) {
    let as_number = Layout { flags: Flags { alternate: true, ..layout.flags }, letter: b'x', ..layout };
    if address == 0 { text(out, layout, b"(nil)") } else { integer(out, as_number, i128::from(address)) }
}

/// glibc prints a conversion that it does not know, rebuilt from its parts.
pub fn unknown(out: &mut Vec<u8>, layout: Layout) {
    let Flags { left, plus, space, alternate, zeros } = layout.flags;
    let flags = [(alternate, b'#'), (plus, b'+'), (space && !plus, b' '), (left, b'-'), (zeros, b'0')];
    out.push(b'%');
    out.extend(flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag));
    digits::<10>(out, layout.width as u64);
    if let Some(precision) = layout.precision {
        _ = write!(out, ".{precision}");
    }
    out.push(layout.letter);
}

/// The decimal digits of a finite number, without its sign.
pub trait Magnitude: Copy {
    fn fixed(self, out: &mut Vec<u8>, places: usize, keep_point: bool);
    /// Writes the `d.ddd` of scientific notation, and returns the exponent.
    fn mantissa(self, out: &mut Vec<u8>, places: usize, keep_point: bool) -> i32;
}

impl Magnitude for f64 {
    fn fixed(self, out: &mut Vec<u8>, places: usize, keep_point: bool) {
        fixed(out, self.abs(), places, keep_point);
    }

    fn mantissa(self, out: &mut Vec<u8>, places: usize, keep_point: bool) -> i32 {
        let text = format!("{:.*e}", places.min(MOST_PLACES), self.abs());
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, ""));
        out.extend_from_slice(digits.as_bytes());
        finish_places(out, places, keep_point);
        exponent.parse().unwrap_or(0)
    }
}

pub fn real(out: &mut Vec<u8>, layout: Layout, value: f64) {
    if value.is_finite() && !layout.letter.eq_ignore_ascii_case(&b'a') {
        return finite(out, layout, value.is_sign_negative(), value);
    }
    let start = out.len();
    out.extend_from_slice(layout.sign(value.is_sign_negative()));
    out.extend_from_slice(if value.is_nan() {
        b"nan"
    } else if value.is_infinite() {
        b"inf"
    } else {
        &b"0x"[..]
    });
    let first_digit: Option<usize> = value.is_finite().then_some(out.len());
    if value.is_finite() {
        hexadecimal(out, value.abs(), layout.precision, layout.flags.alternate);
    }
    finish_real(out, layout, start, first_digit);
}

/// For `%f`, `%e` and `%g`.
pub fn finite(out: &mut Vec<u8>, layout: Layout, is_negative: bool, magnitude: impl Magnitude) {
    let start = out.len();
    out.extend_from_slice(layout.sign(is_negative));
    let (first_digit, places, keep_point) = (out.len(), layout.precision.unwrap_or(6), layout.flags.alternate);
    match layout.letter.to_ascii_lowercase() {
        b'f' => magnitude.fixed(out, places, keep_point),
        b'e' => {
            let exponent = magnitude.mantissa(out, places, keep_point);
            _ = write!(out, "e{exponent:+03}");
        }
        _ => general(out, magnitude, places.max(1), keep_point),
    }
    finish_real(out, layout, start, Some(first_digit));
}

fn finish_real(out: &mut Vec<u8>, layout: Layout, start: usize, first_digit: Option<usize>) {
    if layout.letter.is_ascii_uppercase() {
        out[start..].make_ascii_uppercase();
    }
    layout.pad(out, start, first_digit);
}

fn fixed(out: &mut Vec<u8>, value: f64, places: usize, keep_point: bool) {
    if let Some(scaled) = scaled(value, places) {
        let start = out.len();
        digits::<10>(out, scaled);
        insert(out, start, b'0', (places + 1).saturating_sub(out.len() - start));
        insert(out, out.len() - places, b'.', usize::from(places > 0));
    } else {
        _ = write!(out, "{value:.*}", places.min(MOST_PLACES));
    }
    finish_places(out, places, keep_point);
}

fn finish_places(out: &mut Vec<u8>, places: usize, keep_point: bool) {
    out.resize(out.len() + places.saturating_sub(MOST_PLACES), b'0');
    if places == 0 && keep_point {
        out.push(b'.');
    }
}

/// `value * 10^places`, rounded exactly with ties to even, for everyday numbers. It is several times faster than `write!`.
fn scaled(value: f64, places: usize) -> Option<u64> {
    let (significand, exponent) = split(value);
    let shift = u32::try_from(52 - exponent).ok().filter(|shift| (1..128).contains(shift) && places <= 19)?;
    let product = u128::from(significand) * u128::from(10u64.pow(places as u32));
    u64::try_from(shift_to_even(product, shift)).ok()
}

fn shift_to_even(value: u128, shift: u32) -> u128 {
    let (kept, lost, half) = (value >> shift, value & ((1 << shift) - 1), 1 << (shift - 1));
    kept + u128::from(lost > half || lost == half && kept % 2 == 1)
}

/// A number that is not negative, as `significand * 2^(exponent - 52)`.
fn split(value: f64) -> (u64, i32) {
    match (value.to_bits() % (1 << 52), (value.to_bits() >> 52) as i32) {
        (0, 0) => (0, 0),
        (fraction, 0) => (fraction, -1022),
        (fraction, biased) => (fraction | 1 << 52, biased - 1023),
    }
}

fn general(out: &mut Vec<u8>, value: impl Magnitude, significant: usize, keep_zeros: bool) {
    let start = out.len();
    let exponent = i64::from(value.mantissa(out, significant - 1, keep_zeros));
    let is_fixed = (-4..significant as i64).contains(&exponent);
    if is_fixed {
        out.truncate(start);
        value.fixed(out, (significant as i64 - 1 - exponent) as usize, keep_zeros);
    }
    if !keep_zeros && out[start..].contains(&b'.') {
        while out.pop_if(|digit| *digit == b'0').is_some() {}
        out.pop_if(|point| *point == b'.');
    }
    if !is_fixed {
        _ = write!(out, "e{exponent:+03}");
    }
}

fn hexadecimal(out: &mut Vec<u8>, value: f64, precision: Option<usize>, keep_point: bool) {
    let (significand, exponent) = split(value);
    let places = precision.unwrap_or(13 - (significand.trailing_zeros() as usize / 4).min(13));
    let kept = places.min(13);
    let rounded = shift_to_even(u128::from(significand) << 1, 4 * (13 - kept as u32) + 1);
    _ = write!(out, "{rounded:0width$x}", width = kept + 1);
    insert(out, out.len() - kept, b'.', usize::from(places > 0 || keep_point));
    out.resize(out.len() + places - kept, b'0');
    _ = write!(out, "p{exponent:+}");
}
