//! Real numbers. What can be said of integers is, and square roots leave comparisons.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::{Op, Sort, Term};

impl Term {
    pub fn rational(value: BigRational) -> Term {
        Term::node(Op::Real(Box::new(value)), &[], Sort::Real)
    }

    /// The number that `value` is written as, so that `0.1` is a tenth. `None` for an infinity or a NaN.
    pub fn decimal(value: impl std::fmt::LowerExp) -> Option<Term> {
        let written = format!("{value:e}");
        let (digits, exponent) = written.split_once('e')?;
        let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        let digits: BigInt = digits.replace('.', "").parse().ok()?;
        let scale = BigRational::from_integer(10.into()).pow(exponent.parse::<i32>().ok()? - places);
        Some(Term::rational(BigRational::from_integer(digits) * scale))
    }

    pub fn as_rational(self) -> Option<&'static BigRational> {
        if let Op::Real(value) = self.op() { Some(value) } else { None }
    }

    pub fn to_real(self) -> Term {
        match self.as_int() {
            Some(value) => Term::rational(BigRational::from_integer(value.into())),
            None => Term::node(Op::ToReal, &[self], Sort::Real),
        }
    }

    /// The integer that this real plainly is.
    pub fn whole(self) -> Option<Term> {
        match self.op() {
            Op::ToReal => Some(self.args()[0]),
            Op::Real(value) if value.is_integer() => value.to_i64().map(|value| Term::int(value.into())),
            _ => None,
        }
    }

    pub(super) fn real_plus(self, other: Term) -> Term {
        match (self.as_rational(), other.as_rational(), self.whole().zip(other.whole())) {
            (Some(left), Some(right), _) => Term::rational(left + right),
            (Some(zero), ..) if zero.is_zero() => other,
            (_, Some(zero), _) if zero.is_zero() => self,
            (.., Some((left, right))) => (left + right).to_real(),
            _ => Term::node(Op::RealSum, &[self.min(other), self.max(other)], Sort::Real),
        }
    }

    /// A constant factor, and what it multiplies.
    fn scaled(self) -> (BigRational, Option<Term>) {
        match (self.op(), self.args().first().and_then(|first| first.as_rational())) {
            (Op::Real(value), _) => ((**value).clone(), None),
            (Op::Product, Some(factor)) => (factor.clone(), Some(self.args()[1])),
            _ => (BigRational::one(), Some(self)),
        }
    }

    pub(super) fn real_times(self, other: Term) -> Term {
        if let Some((left, right)) = self.whole().zip(other.whole()) {
            return (left * right).to_real();
        }
        let ((first_factor, first), (second_factor, second)) = (self.scaled(), other.scaled());
        let factor = first_factor * second_factor;
        let rest = match (first, second) {
            (Some(root), Some(same)) if root == same && *root.op() == Op::Sqrt => {
                let (square, zero) = (root.args()[0], Term::zero(Sort::Real));
                zero.at_most(square).ite(square, zero)
            }
            (Some(first), Some(second)) => Term::node(Op::Product, &[first.min(second), first.max(second)], Sort::Real),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => return Term::rational(factor),
        };
        match factor {
            _ if factor.is_zero() => Term::rational(factor),
            _ if factor.is_one() => rest,
            _ => Term::node(Op::Product, &[Term::rational(factor), rest], Sort::Real),
        }
    }

    /// A zero divisor gives some value.
    pub fn real_quotient(self, divisor: Term) -> Term {
        match divisor.as_rational() {
            Some(constant) if !constant.is_zero() => self * Term::rational(constant.recip()),
            _ => Term::node(Op::RealQuotient, &[self, divisor], Sort::Real),
        }
    }

    pub fn sqrt(self) -> Term {
        Term::node(Op::Sqrt, &[self], Sort::Real)
    }

    /// An integer.
    pub fn floor(self) -> Term {
        let rounded = self.as_rational().and_then(|value| Term::rational(value.floor()).whole());
        if let Some(whole) = self.whole().or(rounded) {
            return whole;
        }
        let (factor, rest) = self.scaled();
        match (factor.numer().to_i64(), factor.denom().to_i64(), rest.and_then(Term::whole)) {
            (Some(above), Some(below), Some(whole)) => (whole * Term::int(above.into())).floor_quotient(below.into()),
            _ => Term::node(Op::Floor, &[self], Sort::Int),
        }
    }

    /// An integer, rounded toward zero.
    pub fn truncated(self) -> Term {
        Term::zero(Sort::Real).at_most(self).ite(self.floor(), -(-self).floor())
    }

    pub(super) fn real_at_most(self, other: Term) -> Term {
        let zero = Term::zero(Sort::Real);
        match (self.op(), other.op(), self.whole().zip(other.whole())) {
            _ if self == other => Term::bool(true),
            (Op::Real(left), Op::Real(right), _) => Term::bool(left <= right),
            (.., Some((left, right))) => left.at_most(right),
            (Op::Sqrt, ..) => zero.at_most(other) & self.args()[0].at_most(other * other),
            (_, Op::Sqrt, _) => self.at_most(zero) | (self * self).at_most(other.args()[0]),
            _ => Term::node(Op::RealAtMost, &[self, other], Sort::Bool),
        }
    }

    pub(super) fn real_equals(self, other: Term) -> Term {
        match (self.op(), other.op(), self.whole().zip(other.whole())) {
            (Op::Real(left), Op::Real(right), _) => Term::bool(left == right),
            (.., Some((left, right))) => left.equals(right),
            (Op::Sqrt, ..) | (_, Op::Sqrt, _) => self.at_most(other) & other.at_most(self),
            _ => Term::node(Op::RealEqual, &[self.min(other), self.max(other)], Sort::Bool),
        }
    }
}
