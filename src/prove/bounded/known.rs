//! What the conditions of a path say outright. Most branches are settled by that, with no question to the solver.

use rustc_hash::FxHashMap;

use crate::smt::{Op, Range, Sort, Term, range_of_product};

/// One question looks at no more subterms than this.
const MOST_PARTS: usize = 400;

/// The order of a dozen values.
const MOST_GAPS: usize = 150;

#[derive(Clone, Default)]
pub struct Known {
    truths: FxHashMap<Term, bool>,
    ranges: FxHashMap<Term, Range>,
    /// The most that one variable exceeds another by, with all that follows from chains of them.
    gaps: FxHashMap<(Term, Term), i128>,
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
            let implies = |premise: Term, conclusion: Term| {
                let mut known: Known = self.clone();
                known.learn(premise);
                known.truth(conclusion) == Some(true)
            };
            // Two comparisons of which one implies the other are how `(a > b) - (a < b)` comes out.
            let is_atom = |part: &Term| part.args().iter().all(|it| *it.op() != Op::And);
            match open[..] {
                [only] => self.learn(!only),
                [one, other] if open.iter().all(is_atom) && implies(one, other) => self.learn(!one),
                [one, other] if open.iter().all(is_atom) && implies(other, one) => self.learn(!other),
                _ => {}
            }
            return;
        }
        let [difference] = *atom.args() else { return };
        let linear = difference.linear();
        let (term, pair) = match linear.parts[..] {
            [(term, 1)] => (term, None),
            [(one, 1), (other, -1)] | [(other, -1), (one, 1)] if one.is_variable() && other.is_variable() => {
                (one - other, Some((one, other)))
            }
            _ => return,
        };
        let (Some((low, high)), value) = (self.range(term), -linear.constant) else { return };
        let narrowed: Range = match (atom.op(), holds) {
            (Op::AtMostZero, true) => (low, value),
            (Op::AtMostZero, false) => (value + 1, high),
            (Op::IsZero, true) => (value, value),
            (Op::IsZero, false) => (low + i128::from(low == value), high - i128::from(high == value)),
            _ => return,
        };
        let Some((one, other)) = pair else { return self.limit(term, narrowed) };
        if narrowed.1 < high {
            self.limit_gap(one, other, narrowed.1);
        }
        if narrowed.0 > low {
            self.limit_gap(other, one, -narrowed.0);
        }
    }

    fn limit_gap(&mut self, one: Term, other: Term, most: i128) {
        let most: i128 = most - i128::from(most == 0 && self.truths.get(&one.equals(other)) == Some(&false));
        let (mut firsts, mut lasts) = (vec![(one, 0)], vec![(other, 0)]);
        for (&(first, last), &gap) in self.gaps.iter().filter(|_| self.gaps.len() < MOST_GAPS) {
            firsts.extend((last == one).then_some((first, gap)));
            lasts.extend((first == other).then_some((last, gap)));
        }
        for (first, before) in firsts {
            for &(last, after) in lasts.iter().filter(|last| last.0 != first) {
                let gap: &mut i128 = self.gaps.entry((first, last)).or_insert(i128::MAX);
                *gap = (*gap).min(before + most + after);
            }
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
        Term::charge(1);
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
                let start: Range = (*constant, *constant);
                let (low, high) = parts.iter().zip(factors).try_fold(start, |sum: Range, (&part, &factor)| {
                    let (low, high) = range_of_product(self.range(part)?, (factor, factor))?;
                    Some((sum.0.checked_add(low)?, sum.1.checked_add(high)?))
                })?;
                let ((&[one, other], [1, -1]) | (&[other, one], [-1, 1])) = (parts, &factors[..]) else {
                    return Some((low, high));
                };
                let gap = |one: Term, other: Term| self.known.gaps.get(&(one, other));
                let low: i128 = gap(other, one).map_or(low, |gap| low.max(constant - gap));
                Some((low, gap(one, other).map_or(high, |gap| high.min(constant + gap))))
            }
            (Op::Product, parts) => {
                parts.iter().try_fold((1, 1), |all, &part| range_of_product(all, self.range(part)?))
            }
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
    fn an_order_follows_from_chains_of_comparisons() {
        let (mut random, mut inferred) = (StdRng::seed_from_u64(1), 0);
        let variables = ["w", "x", "y", "z"].map(|name| Term::fixed(name, Sort::Int));
        for _ in 0..500 {
            let (point, mut known) = ([(); 4].map(|()| random.random_range(-3..=3)), Known::default());
            variables.iter().for_each(|&variable| known.limit(variable, (-99, 99)));
            for _ in 0..20 {
                let ([one, other], more) = ([(); 2].map(|()| random.random_range(0..4)), random.random_range(-1..=1));
                let (left, right) = (variables[one].plus(more), variables[other]);
                let (asked, holds) = match random.random_bool(0.7) {
                    true => (left.at_most(right), point[one] + more <= point[other]),
                    false => (left.equals(right), point[one] + more == point[other]),
                };
                let is_told =
                    known.truths.keys().any(|it| it.mentions(variables[one]) && it.mentions(variables[other]));
                inferred += usize::from(!is_told && one != other && known.truth(asked).is_some());
                assert_ne!(known.truth(asked), Some(!holds), "{asked} at {point:?}");
                known.learn(if holds { asked } else { !asked });
            }
        }
        assert!(inferred > 100, "{inferred}");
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
