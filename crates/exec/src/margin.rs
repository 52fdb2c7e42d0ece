//! `tolerance`: how far a printed decimal may be from the expected one.

use serde::{Deserialize, Serialize};

/// Absolutely, or as a share of the expected number. It is above zero and finite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub struct Margin(f64);

impl Eq for Margin {}

impl TryFrom<f64> for Margin {
    type Error = &'static str;

    fn try_from(size: f64) -> Result<Self, Self::Error> {
        (size > 0.0 && size.is_finite()).then_some(Self(size)).ok_or("tolerance is a number above 0, such as 0.001")
    }
}

struct Number {
    value: f64,
    length: usize,
    /// It has a point or an exponent.
    is_decimal: bool,
}

fn number(text: &[u8]) -> Option<Number> {
    let digits = |from: usize| text.iter().skip(from).take_while(|byte| byte.is_ascii_digit()).count();
    let sign: usize = usize::from(text.first() == Some(&b'-'));
    let mut length: usize = sign + Some(digits(sign)).filter(|&count| count > 0)?;
    let whole_length: usize = length;
    if text.get(length) == Some(&b'.') && digits(length + 1) > 0 {
        length += 1 + digits(length + 1);
    }
    if matches!(text[length..], [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]) {
        length += 2 + digits(length + 2);
    }
    let is_decimal: bool = length > whole_length;
    Some(Number { value: str::from_utf8(&text[..length]).ok()?.parse().ok()?, length, is_decimal })
}

impl Margin {
    /// How much of `expected` is left once all of `actual` has matched it; `None` if they part.
    pub(super) fn left_over(self, mut actual: &[u8], mut expected: &[u8]) -> Option<usize> {
        while !actual.is_empty() {
            let (ours, theirs): (usize, usize) = match (number(actual), number(expected)) {
                (Some(ours), Some(theirs)) => {
                    // A difference of exactly the margin, such as 0.301 against 0.3, must not fail by its own rounding.
                    let most: f64 = self.0 * theirs.value.abs().max(1.0) * (1.0 + 1e-9);
                    let is_near: bool =
                        (ours.is_decimal || theirs.is_decimal) && (ours.value - theirs.value).abs() <= most;
                    (is_near || actual[..ours.length] == expected[..theirs.length])
                        .then_some((ours.length, theirs.length))?
                }
                _ => (actual.first() == expected.first()).then_some((1, 1))?,
            };
            (actual, expected) = (&actual[ours..], &expected[theirs..]);
        }
        Some(expected.len())
    }

    /// A number at the end may not be whole yet.
    pub(super) fn could_become(self, actual: &[u8], expected: &[u8]) -> bool {
        let unfinished: usize = actual.iter().rev().take_while(|byte| b"0123456789.+-eE".contains(byte)).count();
        self.left_over(&actual[..actual.len() - unfinished], expected).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Compare;

    #[test]
    fn only_decimals_may_differ_and_only_so_far() {
        let compare: Compare = Compare { tolerance: Some(Margin(0.001)), ..Compare::default() };
        let same = |actual: &str, expected: &str| compare.same(actual.as_bytes(), expected.as_bytes());
        assert!(same("x 0.301, -0.00\n", "x 0.3, 0.0005") && same("5004.0", "5000") && same("1.0e+03", "1000.2"));
        assert!(same("8e-05", "0.000080") && !same("8e-02", "0.000080"));
        assert!(!same("0.302", "0.3") && !same("5001", "5000") && !same("y 1.0", "x 1.0") && !same("1.0", "1.0 2.0"));
        assert!(compare.could_become(b"1.0001 9", b"1.0 10.0") && !compare.could_become(b"1.1 9", b"1.0 10.0"));
    }
}
