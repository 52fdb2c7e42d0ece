//! What the conditions of a path say outright. Most branches are settled by that, with no question to the solver.

use rustc_hash::FxHashMap;

use crate::smt::{Op, Sort, Term};

/// One question looks at no more subterms than this.
const MOST_PARTS: usize = 400;

/// Both ends are included.
type Range = (i128, i128);

#[derive(Clone, Default)]
pub struct Known {
    truths: FxHashMap<Term, bool>,
    ranges: FxHashMap<Term, Range>,
    /// Variables that have been left with one value, since these were last taken.
    pub settled: Vec<(Term, Term)>,
}

struct Question<'a> {
    known: &'a Known,
    parts: usize,
}

impl Known {
    pub fn limit(&mut self, term: Term, (low, high): Range) {
        let range: &mut Range = self.ranges.entry(term).or_insert((low, high));
        *range = (range.0.max(low), range.1.min(high));
        if range.0 == range.1 && term.is_variable() {
            self.settled.push((term, Term::int(range.0)));
        }
    }

    pub fn learn(&mut self, fact: Term) {
        for &part in fact.conjuncts() {
            let (atom, holds) = if *part.op() == Op::Not { (part.args()[0], false) } else { (part, true) };
            if self.truths.insert(atom, holds).is_none() {
                self.narrow(atom, holds);
            }
        }
    }

    fn narrow(&mut self, atom: Term, holds: bool) {
        if *atom.op() == Op::And {
            let open: Vec<Term> = atom.args().iter().copied().filter(|&it| self.truth(it) != Some(true)).collect();
            if let [only] = open[..] {
                self.learn(!only);
            }
            return;
        }
        let [difference] = *atom.args() else { return };
        let linear = difference.linear();
        let ([(term, 1)], value) = (&linear.parts[..], -linear.constant) else { return };
        let Some((low, high)) = self.range(*term) else { return };
        match (atom.op(), holds) {
            (Op::AtMostZero, true) => self.limit(*term, (low, value)),
            (Op::AtMostZero, false) => self.limit(*term, (value + 1, high)),
            (Op::IsZero, true) => self.limit(*term, (value, value)),
            (Op::IsZero, false) => {
                self.limit(*term, (low + i128::from(low == value), high - i128::from(high == value)))
            }
            _ => {}
        }
    }

    pub fn truth(&self, formula: Term) -> Option<bool> {
        Question { known: self, parts: 0 }.truth(formula)
    }

    pub fn range(&self, number: Term) -> Option<Range> {
        Question { known: self, parts: 0 }.range(number)
    }

    /// The formula without the conjuncts that are known.
    pub fn reduce(&self, formula: Term) -> Term {
        Term::all(formula.conjuncts().iter().map(|&part| self.truth(part).map_or(part, Term::bool)))
    }
}

impl Question<'_> {
    fn has_time(&mut self) -> bool {
        self.parts += 1;
        self.parts <= MOST_PARTS
    }

    fn truth(&mut self, formula: Term) -> Option<bool> {
        if let Some(known) = formula.as_bool().or_else(|| self.known.truths.get(&formula).copied()) {
            return Some(known);
        }
        match (formula.op(), formula.args()) {
            _ if !self.has_time() => None,
            (Op::Not, &[inner]) => self.truth(inner).map(|holds| !holds),
            (Op::And, parts) => {
                let mut all: Option<bool> = Some(true);
                for &part in parts {
                    match self.truth(part) {
                        Some(false) => return Some(false),
                        other => all = all.and(other),
                    }
                }
                all
            }
            (Op::Ite, &[condition, then, otherwise]) => match self.truth(condition) {
                Some(holds) => self.truth(if holds { then } else { otherwise }),
                None => self.truth(then).filter(|&holds| self.truth(otherwise) == Some(holds)),
            },
            (Op::AtMostZero, &[number]) => self.range(number).filter(|it| it.1 <= 0 || it.0 > 0).map(|it| it.1 <= 0),
            (Op::IsZero, &[number]) => {
                self.range(number).filter(|it| *it == (0, 0) || it.1 < 0 || it.0 > 0).map(|it| it == (0, 0))
            }
            _ => None,
        }
    }

    fn range(&mut self, number: Term) -> Option<Range> {
        if let Some(known) = number.as_int().map(|it| (it, it)).or_else(|| self.known.ranges.get(&number).copied()) {
            return Some(known);
        }
        match (number.op(), number.args()) {
            _ if number.sort() != Sort::Int || !self.has_time() => None,
            (Op::Sum(constant, factors), parts) => {
                parts.iter().zip(factors).try_fold((*constant, *constant), |sum: Range, (&part, &factor)| {
                    let (low, high) = product(self.range(part)?, (factor, factor))?;
                    Some((sum.0.checked_add(low)?, sum.1.checked_add(high)?))
                })
            }
            (Op::Product, parts) => parts.iter().try_fold((1, 1), |all, &part| product(all, self.range(part)?)),
            (Op::Ite, &[condition, then, otherwise]) => match self.truth(condition) {
                Some(holds) => self.range(if holds { then } else { otherwise }),
                None => self.range(then).zip(self.range(otherwise)).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))),
            },
            (Op::Quotient, &[dividend, divisor]) => {
                let (divisor, (low, high)) = (divisor.as_int().filter(|&it| it > 0)?, self.range(dividend)?);
                Some((low / divisor, high / divisor))
            }
            (Op::FloorQuotient(divisor), &[dividend]) => {
                self.range(dividend).map(|(low, high)| (low.div_euclid(*divisor), high.div_euclid(*divisor)))
            }
            _ => None,
        }
    }
}

fn product(one: Range, other: Range) -> Option<Range> {
    let ends = [
        one.0.checked_mul(other.0)?,
        one.0.checked_mul(other.1)?,
        one.1.checked_mul(other.0)?,
        one.1.checked_mul(other.1)?,
    ];
    Some((*ends.iter().min()?, *ends.iter().max()?))
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::smt::{Value, evaluate};

    fn number(random: &mut StdRng, variables: [Term; 2], depth: u32) -> Term {
        let part = |random: &mut StdRng| number(random, variables, depth.saturating_sub(1));
        match random.random_range(0..if depth == 0 { 2 } else { 8 }) {
            0 => Term::int(random.random_range(-4..=4)),
            1 | 2 => variables[random.random_range(0..2)],
            3 => part(random) - part(random),
            4 => part(random) * part(random),
            5 => part(random).quotient(Term::int(3)),
            6 => part(random).floor_quotient(2),
            _ => formula(random, variables, depth - 1).ite(part(random), part(random)),
        }
    }

    fn formula(random: &mut StdRng, variables: [Term; 2], depth: u32) -> Term {
        let [left, right] = [depth, 0].map(|depth| number(random, variables, depth));
        match random.random_range(0..if depth == 0 { 2 } else { 4 }) {
            0 => left.at_most(right),
            1 => left.equals(right),
            2 => !formula(random, variables, depth - 1),
            _ => formula(random, variables, depth - 1) & formula(random, variables, depth - 1),
        }
    }

    #[test]
    fn what_is_known_holds_at_a_point_that_meets_the_facts() {
        let (mut random, mut decided) = (StdRng::seed_from_u64(1), 0);
        let variables = ["x", "y"].map(|name| Term::fixed(name, Sort::Int));
        for _ in 0..500 {
            let (point, mut known) = ([(); 2].map(|()| random.random_range(-5..=5)), Known::default());
            let value = |term| evaluate(term, &|it| Some(Value::Int(point[usize::from(it == variables[1])]))).unwrap();
            variables.iter().for_each(|&variable| known.limit(variable, (-5, 5)));
            for _ in 0..12 {
                let asked = formula(&mut random, variables, 2);
                let holds = value(asked) == Value::Bool(true);
                decided += usize::from(!asked.is_constant() && known.truth(asked).is_some());
                assert_ne!(known.truth(asked), Some(!holds), "{asked} at {point:?}");
                known.learn(if holds { asked } else { !asked });
            }
            assert!(known.settled.iter().all(|&(variable, constant)| value(variable) == value(constant)));
        }
        assert!(decided > 500, "{decided}");
    }
}
