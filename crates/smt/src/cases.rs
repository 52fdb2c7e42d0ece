//! Makes a formula linear where a factor or a divisor can take only a few values.
//!
//! ```text
//! n % (h ? 2 : 3)      becomes      (h ? 2 : 3) == 2 ? n % 2 : n % 3
//! ```

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Op, Term, Value, operate};

const MOST_VALUES: usize = 32;

/// All that a number may be, and perhaps more.
type Values = Rc<BTreeSet<i128>>;

#[derive(Default)]
pub struct Cases {
    values: FxHashMap<Term, Option<Values>>,
    split: FxHashMap<Term, Term>,
}

impl Cases {
    /// An equal term.
    pub fn split(&mut self, term: Term) -> Term {
        if let Some(known) = Some(term).filter(|it| !it.is_nonlinear()).or_else(|| self.split.get(&term).copied()) {
            return known;
        }
        let places = match term.op() {
            Op::Product => 0..term.args().len(),
            Op::Quotient | Op::Remainder => 1..2,
            _ => 0..0,
        };
        let operands = term.args()[places].iter().filter(|it| !it.is_constant());
        let fewest = operands.filter_map(|&it| Some((it, self.values(it)?))).min_by_key(|it| it.1.len());
        let result: Term = match fewest {
            None => term.map_args(&mut |arg| self.split(arg)),
            Some((operand, values)) => {
                let tested: Term = self.split(operand);
                let cases = values.iter().map(|&value| {
                    let case: Term = term.map_args(&mut |arg| if arg == operand { Term::int(value) } else { arg });
                    (tested.equals(Term::int(value)), self.split(case))
                });
                cases.reduce(|rest, (holds, case)| (holds, holds.ite(case, rest.1))).map_or(term, |all| all.1)
            }
        };
        self.split.insert(term, result);
        result
    }

    fn values(&mut self, number: Term) -> Option<Values> {
        if let Some(known) = self.values.get(&number) {
            return known.clone();
        }
        let found: Option<Values> = self.work_out(number).filter(|all| all.len() <= MOST_VALUES).map(Rc::new);
        self.values.insert(number, found.clone());
        found
    }

    fn work_out(&mut self, number: Term) -> Option<BTreeSet<i128>> {
        match (number.op(), number.args()) {
            (Op::Ite, &[_, then, otherwise]) => Some(&*self.values(then)? | &*self.values(otherwise)?),
            (Op::Int(_) | Op::Sum(..) | Op::Product | Op::Quotient | Op::Remainder | Op::FloorQuotient(_), args) => {
                let mut rows: Vec<Vec<i128>> = vec![Vec::new()];
                for &arg in args {
                    let values: Values = self.values(arg).filter(|it| it.len() * rows.len() <= MOST_VALUES.pow(2))?;
                    rows =
                        rows.iter().flat_map(|row| values.iter().map(move |&it| [&row[..], &[it]].concat())).collect();
                }
                rows.iter().map(|row| operate(number, &|place| Some(Value::Int(row[place])))?.as_int()).collect()
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Sort, evaluate};

    #[test]
    fn the_split_term_is_linear_and_has_the_same_values() {
        let ([p, q], n) = (["p", "q"].map(|name| Term::fixed(name, Sort::Bool)), Term::fixed("n", Sort::Int));
        let few = p.ite(Term::int(2), Term::int(-3)) + q.ite(Term::int(5), Term::int(1));
        let term = n.remainder(few) * few + (n * few).quotient(few.plus(10));
        let split = Cases::default().split(term);
        assert!(term.is_nonlinear() && !split.is_nonlinear(), "{split}");
        for point in -40..40_i128 {
            let value = |it| {
                Some(if it == n { Value::Int(point / 4) } else { Value::Bool(point & (1 + i128::from(it == p)) == 0) })
            };
            assert_eq!(evaluate(split, &value), evaluate(term, &value));
        }
    }
}
