//! That no number tried so far divides another, which relates searches for a divisor that stop at different bounds.

use super::ranges::{Ends, Mask, WINDOW};
use super::{Evidence, Guess};
use crate::smt::{Op, Term, Universal};

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let atoms = &evidence.scope.atoms;
    // Bounds that are linear in the number need no history.
    if !atoms.iter().any(|atom| *atom.op() != Op::IsZero && atom.is_nonlinear()) {
        return Vec::new();
    }
    let tests = atoms.iter().filter(|atom| *atom.op() == Op::IsZero && *atom.args()[0].op() == Op::Remainder);
    let (ends, index) = (Ends::new(evidence), Universal::indices()[0]);
    let guesses = |dividend: Term| {
        let mask = |number: i128| {
            (1..WINDOW).filter(|divisor| number % divisor != 0).fold(0, |mask: Mask, divisor| mask | 1 << divisor)
        };
        let masks: Vec<Mask> = evidence.integers(dividend).unwrap_or_default().into_iter().map(mask).collect();
        ends.guesses(dividend.remainder(index).truth(), &masks)
    };
    tests.flat_map(|test| guesses(test.args()[0].args()[0])).collect()
}
