//! Telling a difference that rounding alone makes from a mistake.
//!
//! Rounding excuses a printed number's last digit, and whatever changes with the precision in the *reference's* own
//! answer. To see that, the reference is run again with its floating-point numbers a few bits shorter.

use std::sync::{Arc, OnceLock};

use c::typed::Program;
use exec::{Code, Machine, Options};

use super::case::Case;

/// How many bits shorter. Each run shows about half of the ties that only luck decided.
const DROPPED_BITS: [u32; 5] = [1, 2, 3, 4, 5];
/// A number may be off by this many times the reference's own error.
const ERRORS: f64 = 4.0;

/// The reference at each of the lower precisions.
#[derive(Clone, Debug)]
pub struct CoarseReferences(Arc<[Code]>);

/// For one input.
#[derive(Clone, Debug)]
pub struct Tolerance {
    references: CoarseReferences,
    /// The reference's error in each decimal number; `None` if more than those depends on the precision. It is found
    /// when an output first differs.
    errors: Arc<OnceLock<Option<Vec<f64>>>>,
}

impl CoarseReferences {
    pub fn new(reference: &Program) -> Self {
        Self(DROPPED_BITS.iter().map(|&dropped| exec::compile_coarsely(reference, dropped)).collect())
    }

    pub fn tolerance(&self) -> Tolerance {
        Tolerance { references: self.clone(), errors: Arc::default() }
    }
}

/// It follows from the rest of a `Case`.
impl PartialEq for Tolerance {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Tolerance {
    /// Whether rounding can explain how an output differs from the case's.
    pub fn excuses(&self, case: &Case, output: &[u8]) -> bool {
        let (actual, expected) = (case.compare.normalise(output), case.compare.normalise(&case.expected));
        alike(&actual, &expected, |_, _| 0.0)
            || self
                .errors
                .get_or_init(|| self.measure(case, &expected))
                .as_ref()
                .is_none_or(|errors| alike(&actual, &expected, |place, _| ERRORS * errors.get(place).unwrap_or(&0.0)))
    }

    fn measure(&self, case: &Case, expected: &[u8]) -> Option<Vec<f64>> {
        let (mut machine, mut errors) = (Machine::new(), Vec::new());
        for (code, dropped) in self.references.0.iter().zip(DROPPED_BITS) {
            let outcome = machine.run(code, &case.input, &Options { expected: None, ..case.options() });
            let pairs =
                decimals(&case.compare.normalise(&outcome.output), expected).filter(|_| outcome.accepts_input())?;
            errors.resize(pairs.len(), 0.0);
            for (error, (coarse, own)) in errors.iter_mut().zip(pairs) {
                *error = f64::max(*error, (coarse.value - own.value).abs() / f64::from(1 << (dropped - 1)));
            }
        }
        Some(errors)
    }
}

/// Whether two outputs differ only in their decimal numbers, each by at most its last digit and this share of its size.
pub fn rounds_alike(actual: &[u8], expected: &[u8], share: f64) -> bool {
    alike(actual, expected, |_, value| share * value.abs())
}

/// `error` says how far beyond its last digit a number may be off, given its place and its expected value.
fn alike(actual: &[u8], expected: &[u8], error: impl Fn(usize, f64) -> f64) -> bool {
    let is_close = |(place, (ours, theirs)): (usize, &(Decimal, Decimal))| {
        (ours.value - theirs.value).abs() <= 1.5 * 0.1f64.powi(theirs.places as i32) + error(place, theirs.value)
    };
    decimals(actual, expected).is_some_and(|pairs| pairs.iter().enumerate().all(is_close))
}

/// The decimal numbers of two texts, if nothing else about them differs.
fn decimals(mut actual: &[u8], mut expected: &[u8]) -> Option<Vec<(Decimal, Decimal)>> {
    let mut pairs = Vec::new();
    loop {
        match (decimal(actual), decimal(expected)) {
            (Some(ours), Some(theirs)) if ours.places == theirs.places => {
                (actual, expected) = (&actual[ours.length..], &expected[theirs.length..]);
                pairs.push((ours, theirs));
            }
            _ if actual.first() != expected.first() => return None,
            _ if actual.is_empty() => return Some(pairs),
            _ => (actual, expected) = (&actual[1..], &expected[1..]),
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

    fn alike(actual: &str, expected: &str) -> bool {
        rounds_alike(actual.as_bytes(), expected.as_bytes(), 0.0)
    }

    #[test]
    fn only_the_last_digit_and_the_sign_of_zero_may_differ() {
        assert!(alike("(0.334,-0.000)", "(0.333,0.000)"));
        assert!(alike("10.00", "9.99"));
        assert!(!alike("0.335", "0.333"));
        assert!(!alike("8888844.00", "8888840.00"));
        assert!(!alike("0.33", "0.333"));
        assert!(!alike("100.10", "100.00"));
        assert!(!alike("x 1.0", "y 1.0"));
        assert!(!alike("4", "5"));
        assert!(!alike("1.0 ", "1.0"));
    }
}
