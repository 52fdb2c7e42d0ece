//! Relations between reals, and conditions of the programs that always come out one way.

use smt::{Op, Sort, Term};

use super::{Evidence, Guess};

pub fn of_reals(evidence: &Evidence) -> Vec<Guess> {
    let scope = evidence.scope;
    let counts: Vec<Term> =
        scope.numbers.iter().filter(|number| !number.is_nonlinear()).map(|number| number.to_real()).collect();
    let limits = scope.limits.iter().copied().filter(|limit| limit.sort() == Sort::Real);
    let mut guesses = Vec::new();
    for (place, &real) in scope.reals.iter().enumerate().filter(|it| it.1.is_variable()) {
        let later = &scope.reals[place + 1..];
        let first = evidence.values(real).next().flatten().and_then(|value| Term::decimal(value.as_real()?));
        let shifted = counts.iter().flat_map(|&count| [-1, 0, 1].map(|shift| count + Term::int(shift).to_real()));
        let given = [0, 1].map(|index| crate::cfa::input::reals().select(&[Term::int(index)]));
        let constants = first.into_iter().chain([f32::MAX, -f32::MAX].into_iter().filter_map(Term::decimal));
        guesses
            .extend(later.iter().copied().chain(constants).chain(given).chain(shifted).map(|other| real.equals(other)));
        guesses.extend(
            later.iter().copied().chain(limits.clone()).flat_map(|other| [real.at_most(other), other.at_most(real)]),
        );
        for &other in scope
            .reals
            .iter()
            .filter(|&&other| other != real && other.is_variable() && !evidence.always(real.equals(other)))
        {
            guesses.extend(counts.iter().map(|&count| (real * count).equals(other)));
        }
    }
    guesses.into_iter().filter(|&guess| evidence.always(guess)).map(|guess| vec![guess]).collect()
}

pub fn conditions(evidence: &Evidence) -> Vec<Guess> {
    let atoms = evidence.scope.atoms.iter().filter(|atom| {
        atom.has_state()
            && match atom.op() {
                Op::AtMostZero => false,
                Op::IsZero => atom.args()[0].linear().parts.len() == 1 || atom.has_arrays(),
                _ => true,
            }
    });
    atoms.flat_map(|&atom| [atom, !atom]).filter(|&guess| evidence.always(guess)).map(|guess| vec![guess]).collect()
}
