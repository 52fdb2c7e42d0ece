//! Takes the arithmetic out of a formula whose numbers are each one of a few constants.
//!
//! ```text
//! (p ? 2 : 3) * (q ? 1.5 : 4) < 5      becomes      q
//! ```

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Op, Sort, Term};

const MOST_VALUES: usize = 120;
const MOST_COMBINATIONS: usize = 1500;

/// Each value that a term may have, and when it has it.
type Values = Rc<BTreeMap<Term, Term>>;

#[derive(Default)]
pub struct Cases {
    values: FxHashMap<Term, Option<Values>>,
    split: FxHashMap<Term, Term>,
}

impl Cases {
    /// An equal term.
    pub fn split(&mut self, term: Term) -> Term {
        if let Some(known) = Some(term).filter(|it| it.variable_bits() == 0).or_else(|| self.split.get(&term).copied())
        {
            return known;
        }
        let is_atom: bool = term.sort() == Sort::Bool && term.args().iter().any(|arg| arg.sort() != Sort::Bool);
        let result: Term = match is_atom.then(|| self.combined(term)).flatten() {
            Some(values) => !Term::all(values.into_iter().map(|(value, when)| !(value & when))),
            None => term.map_args(&mut |arg| self.split(arg)),
        };
        self.split.insert(term, result);
        result
    }

    fn values(&mut self, term: Term) -> Option<Values> {
        if let Some(known) = self.values.get(&term) {
            return known.clone();
        }
        let found: Option<Values> = self.work_out(term).filter(|all| all.len() <= MOST_VALUES).map(Rc::new);
        self.values.insert(term, found.clone());
        found
    }

    fn work_out(&mut self, term: Term) -> Option<BTreeMap<Term, Term>> {
        match (term.op(), term.args()) {
            _ if term.variable_bits() == 0 => Some(BTreeMap::from([(term, Term::bool(true))])),
            _ if term.sort() == Sort::Bool => {
                let holds: Term = self.split(term);
                Some(BTreeMap::from([(Term::bool(true), holds), (Term::bool(false), !holds)]))
            }
            (Op::Variable { .. }, _) => None,
            (Op::Ite, &[condition, then, otherwise]) => {
                let (holds, then, otherwise) = (self.split(condition), self.values(then)?, self.values(otherwise)?);
                let when = |arm: &Values, value: &Term| arm.get(value).copied().unwrap_or(Term::bool(false));
                let values = then.keys().chain(otherwise.keys());
                Some(values.map(|value| (*value, holds.ite(when(&then, value), when(&otherwise, value)))).collect())
            }
            _ => self.combined(term),
        }
    }

    /// The operation on each combination of its arguments' values.
    fn combined(&mut self, term: Term) -> Option<BTreeMap<Term, Term>> {
        let mut rows: Vec<(Vec<Term>, Term)> = vec![(Vec::new(), Term::bool(true))];
        for &arg in term.args() {
            let values: Values = self.values(arg).filter(|it| it.len() * rows.len() <= MOST_COMBINATIONS)?;
            let longer = |(row, holds): &(Vec<Term>, Term)| {
                values.iter().map(|(&value, &when)| ([&row[..], &[value]].concat(), *holds & when)).collect::<Vec<_>>()
            };
            rows = rows.iter().flat_map(longer).filter(|row| !row.1.is_false()).collect();
        }
        let mut found: BTreeMap<Term, Term> = BTreeMap::new();
        for (row, holds) in rows {
            let mut values = row.into_iter();
            let when: &mut Term =
                found.entry(term.map_args(&mut |arg| values.next().unwrap_or(arg))).or_insert(Term::bool(false));
            *when = *when | holds;
        }
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Value, evaluate};

    #[test]
    fn the_split_formula_is_linear_and_has_the_same_values() {
        let [p, q] = ["p", "q"].map(|name| Term::fixed(name, Sort::Bool));
        let (one, other) = (p.ite(Term::int(7), Term::int(-3)), q.ite(Term::int(5), Term::int(2)));
        let formula = (one * other + one.remainder(other)).at_most(Term::int(15));
        let split = Cases::default().split(formula);
        assert!(formula.is_nonlinear() && !split.is_nonlinear(), "{split}");
        for point in 0..4 {
            let value = |it| Some(Value::Bool(point & (1 + i32::from(it == p)) == 0));
            assert_eq!(evaluate(split, &value), evaluate(formula, &value));
        }
    }
}
