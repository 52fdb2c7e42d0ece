//! A node's formulas on one path: its cells' values are put in, and what the path knows is used at once.

use rustc_hash::FxHashMap;

use super::known::Known;
use crate::smt::{Op, Sort, Term};

/// The end of a string is looked for among this many characters.
const LONGEST_STRING: i128 = 400;

#[derive(Clone)]
pub struct Values {
    results: FxHashMap<Term, Term>,
}

impl Values {
    pub fn new<'a>(variables: impl Iterator<Item = &'a (Term, Term)>) -> Values {
        Values { results: variables.copied().collect() }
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
                holds => holds.ite(self.of(then, known), self.of(otherwise, known)),
            },
            _ => term.map_args(&mut |arg| self.of(arg, known)),
        };
        let result: Term = match result.op() {
            Op::Terminator => first_stop(result, known).unwrap_or(result),
            _ if result.sort() == Sort::Bool => known.truth(result).map_or(result, Term::bool),
            _ => result,
        };
        self.results.insert(term, result);
        result
    }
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
