//! Noticing where rounding may have decided a run.

use crate::c::typed::ArithmeticOp;

/// A few roundings of a `float`, as a share of the number.
const ROUNDING: f64 = 2e-6;

#[derive(Clone, Copy, Debug, Default)]
pub struct Closeness {
    /// For `Outcome::close_call`.
    pub was_close: bool,
    /// The largest number that was added or subtracted. Its error lives on in results far smaller than itself.
    largest: f64,
}

impl Closeness {
    pub fn has_sums(self) -> bool {
        self.largest > 0.0
    }

    #[inline(always)]
    pub fn compare(&mut self, left: f64, right: f64) {
        let scale = left.abs().max(self.largest / 4.0);
        self.was_close |= left != right && (left - right).abs() < ROUNDING * scale;
    }

    #[inline(always)]
    pub fn calculate(&mut self, op: ArithmeticOp, left: f64, right: f64) {
        if matches!(op, ArithmeticOp::Add | ArithmeticOp::Subtract) {
            self.largest = self.largest.max(left.abs()).max(right.abs());
            let difference = if op == ArithmeticOp::Add { left + right } else { left - right };
            self.was_close |= difference != 0.0 && difference.abs() < ROUNDING * left.abs();
        }
    }

    pub fn make_whole(&mut self, value: f64) {
        self.compare(value, value.round());
    }
}
