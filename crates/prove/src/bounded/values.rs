//! A node's formulas on one path: its cells' values are put in, and what the path knows is used at once.
//!
//! Numbers are kept as sums with one part for each input that they depend on. So two programs that count the same
//! things, in any order and by any tests, come to the same term.

use rustc_hash::FxHashMap;
use smt::{Linear, Op, Sort, Term};

use super::known::Known;

/// The end of a string is looked for among this many characters.
const LONGEST_STRING: i128 = 400;
/// An increment at an unknown index is written out for each of up to this many.
const MOST_TALLIES: i128 = 128;

pub struct Values {
    results: FxHashMap<Term, Term>,
}

impl Values {
    pub fn new<'a>(variables: impl Iterator<Item = &'a (Term, Term)>) -> Values {
        let mut results: FxHashMap<Term, Term> = FxHashMap::with_capacity_and_hasher(100, Default::default());
        results.extend(variables.copied());
        Values { results }
    }

    /// The results stay true as `known` grows.
    pub fn of(&mut self, term: Term, known: &Known) -> Term {
        if let Some(result) = Some(term).filter(|it| it.is_constant()).or_else(|| self.results.get(&term).copied()) {
            return result;
        }
        Term::charge(4);
        let result: Term = match (term.op(), term.args()) {
            (Op::Ite, &[condition, then, otherwise]) => match self.of(condition, known) {
                holds if holds.is_true() => self.of(then, known),
                holds if holds.is_false() => self.of(otherwise, known),
                holds => choice(holds, self.of(then, known), self.of(otherwise, known), known),
            },
            (Op::And, parts) if parts.iter().any(|&part| self.of(part, known).is_false()) => Term::bool(false),
            _ => self.tally(term, known).unwrap_or_else(|| term.map_args(&mut |arg| self.of(arg, known))),
        };
        let result: Term = match result.op() {
            _ if result.is_constant() => result,
            Op::Terminator => known.string_end(result, first_stop),
            _ if result.sort() == Sort::Bool => {
                known.truth(result).map(Term::bool).or_else(|| known.form(result)).unwrap_or(result)
            }
            _ => in_parts(result, known),
        };
        self.results.insert(term, result);
        result
    }

    /// `count[c]++` for an unknown `c`, as `count[k] += c == k` for each `k` that it may be.
    fn tally(&mut self, store: Term, known: &Known) -> Option<Term> {
        let (Op::Store, Sort::IntArray, [array, value, at @ ..]) = (store.op(), store.sort(), store.args()) else {
            return None;
        };
        let mut indices: Vec<Term> = at.iter().map(|&index| self.of(index, known)).collect();
        let index: Term = indices.pop().filter(|it| !it.is_constant() && indices.iter().all(|it| it.is_constant()))?;
        let step = Term::int((*value - array.select(at)).as_int()?);
        let (low, high) = known.range(index).filter(|it| it.1 - it.0 < MOST_TALLIES)?;
        let before: Term = self.of(*array, known);
        let mut after: Term = before;
        while let (Op::Store, [under, _, row @ .., last]) = (after.op(), after.args())
            && *row == indices
            && last.as_int().is_some_and(|last| (low..=high).contains(&last))
        {
            after = *under;
        }
        Some((low..=high).map(Term::int).fold(after, |after, place| {
            let here: Vec<Term> = [&indices[..], &[place]].concat();
            after.store(&here, in_parts(before.select(&here) + index.equals(place).ite(step, Term::int(0)), known))
        }))
    }
}

/// `condition.ite(then, otherwise)`, with the parts that two sums share left outside it.
pub fn choice(condition: Term, then: Term, otherwise: Term, known: &Known) -> Term {
    if then.sort() != Sort::Int || then == otherwise {
        return condition.ite(then, otherwise);
    }
    let (mut shared, others): (Linear, Linear) = (then.linear(), otherwise.linear());
    shared.parts.retain(|part| others.parts.binary_search(part).is_ok());
    let shared: Term = Term::sum(0, shared.parts);
    in_parts(shared + condition.ite(then - shared, otherwise - shared), known)
}

/// An equal number, in which all that depends on one small variable is one part in its one form.
fn in_parts(number: Term, known: &Known) -> Term {
    let is_plain = |term: &Term| term.is_variable() || term.sort() != Sort::Int;
    let Op::Sum(constant, factors) = number.op() else {
        return if is_plain(&number) { number } else { known.form(number).unwrap_or(number) };
    };
    if number.args().iter().all(is_plain) {
        return number;
    }
    if known.small_variable(number).is_some() {
        return known.form(number).unwrap_or(number);
    }
    let with_variable = |(&part, &factor): (&Term, &i128)| (known.small_variable(part).map(|it| it.0), part, factor);
    let mut parts: Vec<(Option<Term>, Term, i128)> = number.args().iter().zip(factors).map(with_variable).collect();
    parts.sort_unstable();
    Term::charge(2 * parts.len());
    let mut terms: Vec<(Term, i128)> = Vec::with_capacity(parts.len());
    for group in parts.chunk_by(|one, next| one.0.is_some() && one.0 == next.0) {
        let (part, factor) = match *group {
            [(_, part, factor)] => (part, factor),
            _ => (Term::sum(0, group.iter().map(|it| (it.1, it.2))), 1),
        };
        let scaled = known.scaled(part).filter(|it| !part.is_variable() && it.unit != part);
        match scaled.and_then(|it| Some((it, it.factor.checked_mul(factor)?))) {
            Some((scaled, both)) => terms.extend([(scaled.unit, both), (Term::int(scaled.offset), factor)]),
            None => terms.push((part, factor)),
        }
    }
    Term::sum(*constant, terms)
}

/// The formula with the end of each string written out, where that is near.
pub fn with_string_ends(formula: Term) -> Term {
    Values::new([].iter()).of(formula, &Known::default())
}

/// A `Term::terminator` as a choice among indices.
fn first_stop(terminator: Term, known: &Known) -> Option<Term> {
    let (from, mut open): (Term, Vec<(Term, Term)>) = (terminator.args()[2], Vec::new());
    for index in (0..LONGEST_STRING).map(|distance| from.plus(distance)) {
        let stops: Term = terminator.stops_at(index);
        match known.truth(stops) {
            Some(true) => return Some(open.into_iter().rev().fold(index, |later, (stops, at)| stops.ite(at, later))),
            Some(false) => {}
            None => open.push((stops, index)),
        }
    }
    None
}
