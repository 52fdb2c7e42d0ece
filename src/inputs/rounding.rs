//! Telling a difference that rounding alone makes from a mistake.

use crate::exec::Outcome;

/// The share by which results may differ where no error is blown up.
const CLOSE: f64 = 1e-5;

/// How far apart two printed numbers may be, beyond their last digit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    share: f64,
    reference_has_sums: bool,
    /// Whether rounding may have decided the reference's own path.
    reference_is_unsure: bool,
    /// Whether it may have decided that of the program under test.
    allows_close_calls: bool,
}

impl Tolerance {
    /// Small multiples of a quarter add and multiply exactly. With other numbers, a subtraction can blow an error in
    /// the last bit up to one in the third digit.
    pub fn new(input: &[u8], reference: &Outcome) -> Self {
        let is_tame = |number: f64| number.abs() <= 100.0 && (number * 4.0).fract() == 0.0;
        let tame = String::from_utf8_lossy(input).split_whitespace().filter_map(|word| word.parse().ok()).all(is_tame);
        Self {
            share: if tame { CLOSE } else { 2e-2 },
            reference_has_sums: reference.has_real_sums,
            reference_is_unsure: reference.close_call,
            allows_close_calls: true,
        }
    }

    pub fn without_close_calls(self) -> Self {
        Self { allows_close_calls: false, ..self }
    }

    /// Whether rounding can explain how two outputs differ.
    pub fn excuses(self, student: &Outcome, actual: &[u8], expected: &[u8]) -> bool {
        let share = if self.reference_has_sums || student.has_real_sums { self.share } else { CLOSE };
        self.reference_is_unsure
            || (self.allows_close_calls && student.close_call)
            || Self { share, ..self }.alike(actual, expected)
    }

    fn alike(self, mut actual: &[u8], mut expected: &[u8]) -> bool {
        loop {
            match (decimal(actual), decimal(expected)) {
                (Some(ours), Some(theirs)) => {
                    let slack = 1.5 * 0.1f64.powi(theirs.places as i32) + self.share * theirs.value.abs();
                    if ours.places != theirs.places || (ours.value - theirs.value).abs() > slack {
                        return false;
                    }
                    (actual, expected) = (&actual[ours.length..], &expected[theirs.length..]);
                }
                _ if actual.first() != expected.first() => return false,
                _ if actual.is_empty() => return true,
                _ => (actual, expected) = (&actual[1..], &expected[1..]),
            }
        }
    }
}

struct Decimal {
    value: f64,
    places: usize,
    length: usize,
}

/// The number with a decimal point that `text` starts with.
fn decimal(text: &[u8]) -> Option<Decimal> {
    let digits = |from: usize| text.iter().skip(from).take(400).take_while(|byte| byte.is_ascii_digit()).count();
    let sign = usize::from(text.first() == Some(&b'-'));
    let point = sign + digits(sign);
    if point == sign || text.get(point) != Some(&b'.') {
        return None;
    }
    let places = digits(point + 1);
    let length = point + 1 + places;
    let value = str::from_utf8(&text[..length]).ok()?.parse().ok()?;
    (places > 0).then_some(Decimal { value, places, length })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn alike(input: &str, actual: &str, expected: &str) -> bool {
        Tolerance::new(input.as_bytes(), &Outcome::default()).alike(actual.as_bytes(), expected.as_bytes())
    }

    #[test]
    fn only_the_last_digit_and_the_sign_of_zero_may_differ() {
        assert!(alike("1.5", "(0.334,-0.000)", "(0.333,0.000)"));
        assert!(alike("1.5", "10.00", "9.99"));
        assert!(!alike("1.5", "0.335", "0.333"));
        assert!(!alike("1.5", "0.33", "0.333"));
        assert!(!alike("1.5", "x 1.0", "y 1.0"));
        assert!(!alike("1.5", "4", "5"));
        assert!(!alike("1.5", "1.0 ", "1.0"));
    }

    #[test]
    fn untidy_inputs_get_more_room() {
        assert!(!alike("3 4", "100.10", "100.00"));
        assert!(alike("3 9999.5", "100.10", "100.00"));
    }
}
