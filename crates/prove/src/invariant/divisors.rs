//! That no number tried so far divides another, which relates searches for a divisor that stop at different bounds.

use smt::{Op, Term, Universal};

use super::{Evidence, Guess};

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let scope = evidence.scope;
    // Bounds that are linear in the number need no history.
    if !scope.takes_roots {
        return Vec::new();
    }
    let tests = scope.atoms.iter().map(|atom| atom.args()[0]).filter(|term| *term.op() == Op::Remainder);
    let index = Universal::indices()[0];
    let guess = |test: Term| {
        let (dividend, next) = (test.args()[0], test.args()[1]);
        let mut states = evidence.integers(dividend)?.into_iter().zip(evidence.integers(next)?);
        let is_tried = Term::int(2).at_most(index) & index.less_than(next);
        let holds = states.all(|(dividend, next)| (2..next.min(1000)).all(|divisor| dividend % divisor != 0));
        holds.then(|| vec![is_tried.implies(dividend.remainder(index).truth())])
    };
    tests.filter_map(guess).collect()
}
