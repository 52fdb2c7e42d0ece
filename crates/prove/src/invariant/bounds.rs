//! `0 <= i`, `i <= n + 1`, `n <= 19`, and the programs' own comparisons with a little slack.

use std::collections::BTreeSet;

use smt::{Op, Term};

use super::{Detail, Evidence, Guess};

const SMALL: std::ops::RangeInclusive<i128> = -2..=2;
const MOST_FALLBACKS: usize = 2;
/// A number that took this many values is not equal to another by chance.
const ENOUGH_VALUES: usize = 4;

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let numbers: Vec<(usize, Term)> = evidence.scope.numbers.iter().copied().enumerate().collect();
    let column = |place: usize| evidence.rows.iter().map(move |row| row[place]);
    // An equation ties some numbers to another, whose bounds do for both. The programs' own variables say most.
    let is_compared =
        |number: Term| evidence.scope.atoms.iter().any(|atom| atom.args()[0].linear().coefficient(number) != 0);
    let ranks: Vec<_> =
        evidence.scope.numbers.iter().map(|&it| (it.has_state(), !it.is_variable(), !is_compared(it))).collect();
    let rank = |place: usize| (ranks[place], place);
    let is_tied = |place: usize| {
        let follows = |other: usize| {
            evidence.rows.iter().all(|row| row[place] - row[other] == evidence.rows[0][place] - evidence.rows[0][other])
        };
        let varies = column(place).collect::<BTreeSet<i128>>().len() >= ENOUGH_VALUES;
        (varies || *evidence.scope.numbers[place].op() == Op::Terminator)
            && (0..evidence.scope.numbers.len()).filter(|&other| rank(other) < rank(place)).any(follows)
    };
    let numbers: Vec<(usize, Term)> = numbers.into_iter().filter(|it| !is_tied(it.0)).collect();
    let mut guesses = Vec::new();
    for &(place, number) in &numbers {
        for sign in [1, -1].into_iter().filter(|_| number.has_state()) {
            guesses.extend(
                column(place)
                    .map(|value| sign * value)
                    .max()
                    .map(|most| against_constants(evidence, number, sign, most)),
            );
        }
        for &(other_place, other) in
            numbers.iter().filter(|other| other.0 != place && are_comparable(evidence, number, other.1))
        {
            let most = column(place).zip(column(other_place)).map(|(own, others)| own.saturating_sub(others)).max();
            guesses.extend(most.map(|most| near(number - other, most, 0)));
            if evidence.scope.divides && evidence.scope.detail > Detail::Lockstep && number.is_variable() {
                let gaps = || {
                    column(place)
                        .zip(column(other_place))
                        .map(|(half, whole)| half.saturating_mul(2).saturating_sub(whole))
                };
                let (least, most) = (gaps().min().unwrap_or(0), gaps().max().unwrap_or(0));
                guesses.extend((-1..=2).contains(&most).then(|| near(number + number - other, most, 0)));
                guesses.extend((most <= 2).then(|| near(other - number - number, -least, 0)));
            }
        }
    }
    for atom in
        evidence.scope.atoms.iter().filter(|atom| matches!(atom.op(), Op::AtMostZero | Op::IsZero) && atom.has_state())
    {
        let (linear, values) = (atom.args()[0].linear(), evidence.integers(atom.args()[0]).unwrap_or_default());
        if linear.parts.len() > 1 && linear.parts.iter().all(|part| *part.0.op() != Op::Select || !part.0.has_state())
            || linear.parts.len() == 1 && !atom.has_arrays() && !evidence.scope.numbers.contains(&linear.parts[0].0)
        {
            guesses.extend(values.iter().max().map(|&most| near(atom.args()[0], most, 1)));
            guesses.extend(values.iter().min().map(|&least| near(-atom.args()[0], -least, 1)));
        }
    }
    guesses
}

/// A position is no use beside an element, nor a constant of the run beside another.
fn are_comparable(evidence: &Evidence, one: Term, other: Term) -> bool {
    let is_item = |term: Term| is_element(term) || evidence.scope.is_text && *term.op() == Op::Select;
    let is_position = |term: Term| {
        evidence.scope.positions.contains(&term) || *term.op() == Op::Terminator || !term.has_state() && !is_item(term)
    };
    (one.has_state() || other.has_state())
        && !(is_item(one) && is_position(other) || is_item(other) && is_position(one))
}

pub fn is_element(term: Term) -> bool {
    *term.op() == Op::Select && term.has_state()
}

/// That `term` is at most a small number.
fn near(term: Term, most: i128, slack: i128) -> Guess {
    let tightest = if most < *SMALL.start() { -1 } else { most };
    (tightest..=(tightest.max(0) + slack).min(*SMALL.end())).map(|bound| term.at_most(Term::int(bound))).collect()
}

/// That `sign * number` is at most a constant that the programs compare it with, or that the instructor names.
fn against_constants(evidence: &Evidence, number: Term, sign: i128, most: i128) -> Guess {
    let own = evidence
        .scope
        .atoms
        .iter()
        .filter(|atom| matches!(atom.op(), Op::AtMostZero | Op::IsZero))
        .map(|atom| atom.args()[0].linear());
    let own = own.filter(|linear| {
        linear.parts.len() == 1
            && (linear.parts[0].0 == number || [linear.parts[0].0, number].iter().all(|it| *it.op() == Op::Select))
    });
    let mut bounds: BTreeSet<i128> = own.flat_map(|linear| [-linear.constant, 1 - linear.constant]).collect();
    if bounds.is_empty() && is_element(number) {
        return Vec::new();
    }
    let is_position = evidence.scope.counters.contains(&number) || *number.op() == Op::Terminator;
    bounds.extend(evidence.scope.limits.iter().filter_map(|limit| limit.as_int()).filter(|_| !is_position));
    let mut bounds: BTreeSet<i128> = bounds.into_iter().map(|bound| sign * bound).chain(-2..=1).collect();
    bounds.retain(|&bound| bound >= most);
    let bounds: Vec<i128> = bounds.into_iter().collect();
    let last = bounds.iter().skip(MOST_FALLBACKS).last();
    bounds
        .iter()
        .take(MOST_FALLBACKS)
        .chain(last)
        .map(|&bound| Term::sum(-bound, [(number, sign)]).at_most_zero())
        .collect()
}
