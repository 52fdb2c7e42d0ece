//! Unbounded integers, kept as polynomials in one normal form.

use std::ops::{Add, Mul, Neg, Sub};

use num_integer::Integer;
use smallvec::SmallVec;

use super::{FloatOp, Function, Op, Sort, Term};

/// A product of sums is multiplied out while it has at most this many parts.
const MOST_MONOMIALS: usize = 36;
/// A sum that would need larger numbers is not multiplied out, so that arithmetic on them cannot overflow.
const LARGEST: i128 = 1 << 120;

/// A constant, plus terms that are not sums, each times a coefficient. The terms are in order and distinct.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub constant: i128,
    pub parts: Vec<(Term, i128)>,
}

impl Linear {
    pub fn coefficient(&self, term: Term) -> i128 {
        self.parts.iter().find(|part| part.0 == term).map_or(0, |part| part.1)
    }

    fn term(self) -> Term {
        match self.parts[..] {
            [] => Term::int(self.constant),
            [(only, 1)] if self.constant == 0 => only,
            _ => {
                let (args, coefficients): (Vec<Term>, Vec<i128>) = self.parts.into_iter().unzip();
                Term::node(Op::Sum(self.constant, coefficients.into()), &args, Sort::Int)
            }
        }
    }

    /// The parts with no common factor and a positive first coefficient, and what they were divided by.
    fn primitive(&self) -> (Linear, i128) {
        let factor = self.parts.iter().fold(0, |factor: i128, part| factor.gcd(&part.1)) * self.parts[0].1.signum();
        let parts = self.parts.iter().map(|&(term, coefficient)| (term, coefficient / factor)).collect();
        (Linear { constant: 0, parts }, factor)
    }

    /// `test` of this, where this is one table of constants, scaled and shifted.
    fn test_table(&self, test: fn(Term) -> Term) -> Option<Term> {
        let [(table, coefficient)] = self.parts[..] else { return None };
        table.is_table().then(|| table.map_choices(|entry| test(Term::sum(self.constant, [(entry, coefficient)]))))
    }
}

fn bounded(value: Option<i128>) -> Option<i128> {
    value.filter(|value| (-LARGEST..=LARGEST).contains(value))
}

fn collect(mut constant: i128, terms: impl IntoIterator<Item = (Term, i128)>) -> Option<Linear> {
    let mut parts: Vec<(Term, i128)> = Vec::new();
    for (term, factor) in terms {
        let scaled = |value: i128| bounded(value.checked_mul(factor));
        match term.op() {
            Op::Int(value) => constant = bounded(constant.checked_add(scaled(*value)?))?,
            Op::Sum(value, coefficients) => {
                constant = bounded(constant.checked_add(scaled(*value)?))?;
                for (&arg, &coefficient) in term.args().iter().zip(coefficients) {
                    parts.push((arg, scaled(coefficient)?));
                }
            }
            _ => parts.push((term, scaled(1)?)),
        }
    }
    parts.sort_unstable();
    let mut merged: Vec<(Term, i128)> = Vec::with_capacity(parts.len());
    for (term, coefficient) in parts {
        match merged.last_mut() {
            Some(last) if last.0 == term => last.1 = bounded(last.1.checked_add(coefficient))?,
            _ => merged.push((term, coefficient)),
        }
    }
    merged.retain(|part| part.1 != 0);
    Some(Linear { constant, parts: merged })
}

impl Term {
    pub fn int(value: i128) -> Term {
        Term::node(Op::Int(value), &[], Sort::Int)
    }

    pub fn as_int(self) -> Option<i128> {
        if let Op::Int(value) = self.op() { Some(*value) } else { None }
    }

    pub fn sum(constant: i128, terms: impl IntoIterator<Item = (Term, i128)>) -> Term {
        let terms: SmallVec<[(Term, i128); 8]> = terms.into_iter().filter(|part| part.1 != 0).collect();
        collect(constant, terms.iter().copied()).unwrap_or_else(|| Linear { constant, parts: terms.to_vec() }).term()
    }

    pub fn linear(self) -> Linear {
        match self.op() {
            Op::Int(value) => Linear { constant: *value, parts: Vec::new() },
            Op::Sum(constant, coefficients) => {
                Linear { constant: *constant, parts: self.args().iter().copied().zip(coefficients.to_vec()).collect() }
            }
            _ => Linear { constant: 0, parts: vec![(self, 1)] },
        }
    }

    pub fn plus(self, constant: i128) -> Term {
        Term::sum(constant, [(self, 1)])
    }

    /// `x <= y` and `y < x` become one comparison and its negation.
    pub fn at_most_zero(self) -> Term {
        let linear = self.linear();
        if linear.parts.is_empty() {
            return Term::bool(linear.constant <= 0);
        }
        if let Some(test) = linear.test_table(Term::at_most_zero) {
            return test;
        }
        let (primitive, factor) = linear.primitive();
        let constant = Integer::div_ceil(&linear.constant, &factor.abs());
        let test = |constant| Term::node(Op::AtMostZero, &[Linear { constant, ..primitive }.term()], Sort::Bool);
        if factor > 0 { test(constant) } else { !test(1 - constant) }
    }

    pub fn is_zero(self) -> Term {
        let linear = self.linear();
        if linear.parts.is_empty() {
            return Term::bool(linear.constant == 0);
        }
        if let Some(test) = linear.test_table(Term::is_zero) {
            return test;
        }
        let (primitive, factor) = linear.primitive();
        if linear.constant % factor != 0 {
            return Term::bool(false);
        }
        Term::node(Op::IsZero, &[Linear { constant: linear.constant / factor, ..primitive }.term()], Sort::Bool)
    }

    fn times(self, other: Term) -> Term {
        let (left, right) = (self.linear(), other.linear());
        if (left.parts.len() + 1) * (right.parts.len() + 1) > MOST_MONOMIALS
            && !self.is_constant()
            && !other.is_constant()
        {
            return Term::node(Op::Product, &[self.min(other), self.max(other)], Sort::Int);
        }
        let mut terms = vec![(other, left.constant)];
        for &(first, coefficient) in &left.parts {
            let products = right.parts.iter().map(|&(second, factor)| (first.monomial(second), factor));
            terms.push((Term::sum(0, products.chain([(first, right.constant)])), coefficient));
        }
        Term::sum(0, terms)
    }

    fn monomial(self, other: Term) -> Term {
        if self.is_table() {
            return self.map_choices(|entry| entry * other);
        }
        if self == other && *self.op() == Op::Ite && self.size() < 400 {
            return self.map_choices(|arm| arm * arm);
        }
        if other.is_table() {
            return other.monomial(self);
        }
        let factors = |term: Term| if *term.op() == Op::Product { term.args().to_vec() } else { vec![term] };
        let mut all = [factors(self), factors(other)].concat();
        if all.len() > 8 {
            all = vec![self, other];
        }
        all.sort_unstable();
        Term::node(Op::Product, &all, Sort::Int)
    }

    /// C's `/` on integers. A zero divisor gives some value.
    pub fn quotient(self, divisor: Term) -> Term {
        match (self.as_int(), divisor.as_int()) {
            (_, Some(1)) => self,
            (Some(dividend), Some(divisor)) if divisor != 0 => Term::int(dividend / divisor),
            (_, Some(divisor)) if divisor < 0 => -self.quotient(Term::int(-divisor)),
            (_, Some(divisor)) if divisor > 0 => self.exact_share(divisor).unwrap_or_else(|| self.quotient_by(divisor)),
            _ => Term::node(Op::Quotient, &[self, divisor], Sort::Int),
        }
    }

    fn quotient_by(self, divisor: i128) -> Term {
        if *self.op() == Op::Quotient
            && let Some(both) = self.args()[1].as_int().and_then(|first| bounded(first.checked_mul(divisor)))
            && both > 0
        {
            return self.args()[0].quotient(Term::int(both));
        }
        Term::node(Op::Quotient, &[self, Term::int(divisor)], Sort::Int)
    }

    fn exact_share(self, divisor: i128) -> Option<Term> {
        let Linear { constant, parts } = self.linear();
        (constant % divisor == 0 && parts.iter().all(|part| part.1 % divisor == 0))
            .then(|| Term::sum(constant / divisor, parts.into_iter().map(|(term, factor)| (term, factor / divisor))))
    }

    /// C's `%`. A zero divisor gives some value.
    pub fn remainder(self, divisor: Term) -> Term {
        match divisor.as_int() {
            Some(constant) if constant != 0 => self - self.quotient(divisor) * divisor,
            _ => Term::node(Op::Remainder, &[self, divisor], Sort::Int),
        }
    }

    pub fn floor_quotient(self, divisor: i128) -> Term {
        match self.as_int() {
            Some(dividend) => Term::int(dividend.div_euclid(divisor)),
            None => {
                self.exact_share(divisor).unwrap_or_else(|| Term::node(Op::FloorQuotient(divisor), &[self], Sort::Int))
            }
        }
    }

    /// From 0 to `modulus - 1`.
    pub fn modulo(self, modulus: i128) -> Term {
        Term::sum(0, [(self, 1), (self.floor_quotient(modulus), -modulus)])
    }

    /// The value from `low` to `high` that differs from this one by a multiple of their number.
    pub fn wrapped(self, low: i128, high: i128) -> Term {
        if self.is_table() {
            return self.map_choices(|entry| entry.wrapped(low, high));
        }
        self.within(low, high).ite(self, self.plus(-low).modulo(high - low + 1).plus(low))
    }

    pub fn absolute(self) -> Term {
        Term::zero(self.sort()).at_most(self).ite(self, -self)
    }

    pub fn apply(function: Function, args: &[Term]) -> Term {
        let constants: Option<Vec<i128>> = args.iter().map(|arg| arg.as_int()).collect();
        match constants.and_then(|constants| function.of_integers(&constants)) {
            Some(result) => Term::int(result),
            None if function.commutes() => {
                Term::node(Op::Apply(function), &[args[0].min(args[1]), args[0].max(args[1])], Sort::Int)
            }
            None => Term::node(Op::Apply(function), args, args[0].sort()),
        }
    }
}

impl Function {
    pub(super) fn commutes(self) -> bool {
        use Function::{BitAnd, BitOr, BitXor, Float};
        matches!(self, BitAnd | BitOr | BitXor | Float(FloatOp::Add | FloatOp::Multiply))
    }

    pub(super) fn of_integers(self, args: &[i128]) -> Option<i128> {
        match (self, args) {
            (Function::BitAnd, [left, right]) => Some(left & right),
            (Function::BitOr, [left, right]) => Some(left | right),
            (Function::BitXor, [left, right]) => Some(left ^ right),
            (Function::Float(op), _) => op.of_constants(args),
            (Function::PowerOfTwo, [exponent @ 0..=64]) => Some(1 << exponent),
            _ => None,
        }
    }
}

/// Of two integers or of two reals, as are `-` and `*`.
impl Add for Term {
    type Output = Term;

    fn add(self, other: Term) -> Term {
        if self.sort() == Sort::Real { self.real_plus(other) } else { Term::sum(0, [(self, 1), (other, 1)]) }
    }
}

impl Sub for Term {
    type Output = Term;

    fn sub(self, other: Term) -> Term {
        if self.sort() == Sort::Real { self.real_plus(-other) } else { Term::sum(0, [(self, 1), (other, -1)]) }
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        if self.sort() == Sort::Real { self.real_times(Term::int(-1).to_real()) } else { Term::sum(0, [(self, -1)]) }
    }
}

impl Mul for Term {
    type Output = Term;

    fn mul(self, other: Term) -> Term {
        if self.sort() == Sort::Real { self.real_times(other) } else { self.times(other) }
    }
}
