//! Terms as bit-vectors, for questions about small numbers that arithmetic finds hard: parities, counts, remainders.
//!
//! Each number gets enough bits for its whole range, so nothing wraps. A comparison of anything that has no range may go
//! either way, which can only turn `Unsat` into `Sat`.

use rustc_hash::FxHashMap;
use z3::ast::{BV, Bool};

use super::{Op, Term};

/// Both ends are included.
pub type Range = (i128, i128);

#[derive(Clone)]
struct Number {
    bits: BV,
    range: Range,
}

pub(super) struct Bits<'a> {
    range_of: &'a dyn Fn(Term) -> Option<Range>,
    truths: FxHashMap<Term, Bool>,
    numbers: FxHashMap<Term, Option<Number>>,
    /// The variables, each with its bits.
    variables: Vec<(Term, Number)>,
    /// That each variable lies within its range.
    pub limits: Vec<Bool>,
}

/// With a sign. `None` past 64 bits.
fn width((low, high): Range) -> Option<u32> {
    Some(129 - low.min(!high).min(-1).leading_ones()).filter(|&width| width <= 64)
}

fn constant(value: i128, width: u32) -> BV {
    BV::from_i64(value as i64, width)
}

pub fn range_of_product(one: Range, other: Range) -> Option<Range> {
    let ends = [(one.0, other.0), (one.0, other.1), (one.1, other.0), (one.1, other.1)].map(|(a, b)| a.checked_mul(b));
    ends.into_iter().try_fold((i128::MAX, i128::MIN), |(low, high), end| Some((low.min(end?), high.max(end?))))
}

impl Number {
    /// `bits` makes it at a given width, at which it may drop high bits on the way.
    fn within(range: Range, bits: impl FnOnce(u32) -> BV) -> Option<Number> {
        Some(Number { bits: bits(width(range)?), range })
    }

    fn at(&self, width: u32) -> BV {
        match width.checked_sub(self.bits.get_size()) {
            Some(more) => self.bits.sign_ext(more),
            None => self.bits.extract(width - 1, 0),
        }
    }

    fn size(&self) -> i128 {
        self.range.1.max(-self.range.0)
    }

    /// `operation` on it and a divisor, with a bit to spare.
    fn divided(&self, by: &Number, range: Range, operation: fn(&BV, BV) -> BV) -> Option<Number> {
        let wide: u32 = self.bits.get_size().max(by.bits.get_size()) + 1;
        let result = Number { bits: operation(&self.at(wide), by.at(wide)), range };
        Number::within(range, |width| result.at(width))
    }
}

impl<'a> Bits<'a> {
    pub fn new(range_of: &'a dyn Fn(Term) -> Option<Range>) -> Self {
        let (truths, numbers, variables, limits) = Default::default();
        Self { range_of, truths, numbers, variables, limits }
    }

    /// That each variable has the value that it has in the model.
    pub fn values_in(&self, model: &z3::Model) -> Term {
        Term::all(self.variables.iter().filter_map(|(variable, number)| {
            let value: u64 = model.eval(&number.at(64), true)?.as_u64()?;
            Some(variable.equals(Term::int((value as i64).into())))
        }))
    }

    pub fn truth(&mut self, formula: Term) -> Bool {
        if let Some(known) = self.truths.get(&formula) {
            return known.clone();
        }
        let exact: Option<Bool> = match (formula.op(), formula.args()) {
            (&Op::Bool(value), _) => Some(Bool::from_bool(value)),
            (Op::Not, &[inner]) => Some(self.truth(inner).not()),
            (Op::And, parts) => Some(Bool::and(&parts.iter().map(|&part| self.truth(part)).collect::<Vec<Bool>>())),
            (Op::Ite, &[test, then, otherwise]) => {
                Some(self.truth(test).ite(&self.truth(then), &self.truth(otherwise)))
            }
            (Op::AtMostZero, &[number]) => self.sides(number).map(|[left, right]| left.bvsle(right)),
            (Op::IsZero, &[number]) => self.sides(number).map(|[left, right]| left.eq(right)),
            _ => None,
        };
        self.truths.entry(formula).or_insert(exact.unwrap_or_else(|| Bool::fresh_const("b"))).clone()
    }

    /// Two numbers whose difference it is. Comparing them takes no subtraction.
    fn sides(&mut self, difference: Term) -> Option<[BV; 2]> {
        let taken = difference.linear().parts.into_iter().filter(|part| part.1 < 0);
        let right: Term = taken.fold(Term::int(0), |sum, (part, factor)| sum - part * Term::int(factor));
        let sides: [Number; 2] = [self.number(difference + right)?, self.number(right)?];
        let width: u32 = sides[0].bits.get_size().max(sides[1].bits.get_size());
        Some(sides.map(|side| side.at(width)))
    }

    fn number(&mut self, term: Term) -> Option<Number> {
        if !self.numbers.contains_key(&term) {
            let number: Option<Number> = self.build(term);
            self.numbers.insert(term, number);
        }
        self.numbers[&term].clone()
    }

    fn build(&mut self, term: Term) -> Option<Number> {
        match (term.op(), term.args()) {
            (&Op::Int(value), _) => Number::within((value, value), |width| constant(value, width)),
            (Op::Ite, &[test, then, otherwise]) => {
                let (test, one, other) = (self.truth(test), self.number(then)?, self.number(otherwise)?);
                let range: Range = (one.range.0.min(other.range.0), one.range.1.max(other.range.1));
                Number::within(range, |width| test.ite(&one.at(width), &other.at(width)))
            }
            (Op::Sum(start, factors), parts) => {
                parts.iter().zip(factors).try_fold(self.number(Term::int(*start))?, |sum, (&part, &factor)| {
                    let part: Number = self.number(part)?;
                    let (low, high) = range_of_product(part.range, (factor, factor))?;
                    Number::within((sum.range.0.checked_add(low)?, sum.range.1.checked_add(high)?), |width| {
                        sum.at(width).bvadd(part.at(width).bvmul(constant(factor, width)))
                    })
                })
            }
            (Op::Product, parts) => parts.iter().try_fold(self.number(Term::int(1))?, |all, &part| {
                let part: Number = self.number(part)?;
                Number::within(range_of_product(all.range, part.range)?, |width| all.at(width).bvmul(part.at(width)))
            }),
            // No run that counts uses the result of a division by zero.
            (op @ (Op::Quotient | Op::Remainder), &[dividend, divisor]) => {
                let (dividend, divisor) = (self.number(dividend)?, self.number(divisor)?);
                let is_natural: bool = dividend.range.0 >= 0 && divisor.range.0 >= 0;
                let up_to = |size: i128| (if is_natural { 0 } else { -size }, size);
                let (quotients, remainders) = (up_to(dividend.size()), up_to(dividend.size().min(divisor.size())));
                match (op, is_natural) {
                    (Op::Quotient, true) => dividend.divided(&divisor, quotients, BV::bvudiv),
                    (Op::Quotient, false) => dividend.divided(&divisor, quotients, BV::bvsdiv),
                    (_, true) => dividend.divided(&divisor, remainders, BV::bvurem),
                    (_, false) => dividend.divided(&divisor, remainders, BV::bvsrem),
                }
            }
            (&Op::FloorQuotient(by), &[dividend]) => {
                let (dividend, divisor) = (self.number(dividend)?, self.number(Term::int(by))?);
                let range: Range = (dividend.range.0.div_euclid(by), dividend.range.1.div_euclid(by));
                match dividend.range.0 {
                    0.. => dividend.divided(&divisor, range, BV::bvudiv),
                    _ => dividend.divided(&divisor, range, |number, by| number.bvsub(number.bvsmod(&by)).bvsdiv(by)),
                }
            }
            _ => {
                let number: Number = Number::within((self.range_of)(term)?, |width| BV::fresh_const("n", width))?;
                let [low, high] = [number.range.0, number.range.1].map(|end| constant(end, number.bits.get_size()));
                self.limits.push(low.bvsle(&number.bits) & number.bits.bvsle(high));
                self.variables.push((term, number.clone()));
                Some(number)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use crate::{Answer, Solver, Sort, Term, Value, evaluate};

    fn number(random: &mut StdRng, variables: [Term; 2], depth: u32) -> Term {
        let Some(depth) = depth.checked_sub(1) else {
            return *[variables[0], variables[1], Term::int(random.random_range(-9..=9))].choose(random).unwrap();
        };
        let [a, b, c] = [depth, depth, 0].map(|depth| number(random, variables, depth));
        let divisor = b.is_zero().ite(Term::int(1), b);
        let all =
            [a - b, a * b + c, a.quotient(divisor), a.remainder(divisor), a.floor_quotient(4), a.at_most(b).ite(b, c)];
        *all.choose(random).unwrap()
    }

    #[test]
    fn a_number_has_in_bits_the_values_that_it_has_as_an_integer() {
        let (mut random, variables) = (StdRng::seed_from_u64(1), ["x", "y"].map(|name| Term::fixed(name, Sort::Int)));
        for round in 0..200 {
            let (low, high) = [(-8, 7), (0, 16), (-130, -120)][round % 3];
            let (term, point) = (number(&mut random, variables, 3), [(); 2].map(|()| random.random_range(low..=high)));
            let value = evaluate(term, &|it| Some(Value::Int(point[usize::from(it == variables[1])])));
            let is_right = term.equals(Term::int(value.unwrap().as_int().unwrap()));
            let is_there = variables[0].equals(Term::int(point[0])) & variables[1].equals(Term::int(point[1]));
            let ask = |formula| Solver::new().check_in_bits(is_there & formula, &|_| Some((low, high)), 50_000_000);
            assert!(matches!(ask(!is_right), Answer::Unsat), "{term} at {point:?}");
            assert!(matches!(ask(is_right), Answer::Sat(_)), "{term} at {point:?}");
        }
    }
}
