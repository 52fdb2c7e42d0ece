//! That one number is another's remainder, as after `n = n % 26` in one program only.

use super::{Detail, Evidence, Guess};
use crate::smt::Term;

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let scope = evidence.scope;
    let is_quantity = |term: Term| !super::bounds::is_element(term) && !scope.positions.contains(&term);
let numbers = || scope.numbers.iter().copied().enumerate().filter(|it| is_quantity(it.1));
    let mut guesses = Vec::new();
    for &divisor in scope.divisors.iter().filter(|_| scope.detail > Detail::Lockstep) {
        for (place, rest) in numbers().filter(|it| it.1.is_variable() && it.1.has_state()) {
            let fits = |whole: usize| {
                let mut rows = evidence.rows.iter();
                whole != place && rows.clone().all(|row| row[place] == row[whole] % divisor) && rows.any(|row| row[place] > 2)
            };
            let wholes = numbers().filter(|it| fits(it.0));
            guesses.extend(wholes.map(|(_, whole)| vec![rest.equals(whole.remainder(Term::int(divisor)))]));
        }
    }
    guesses
}
