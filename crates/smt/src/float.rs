//! Floating-point numbers exactly as the machine has them.
//!
//! A number is an integer, its *code*: its bits as a `double`, turned round for a negative one so that codes are in the
//! order of the numbers. So signs and comparisons are linear, and of arithmetic the solver knows only that the same
//! operation on the same numbers gives the same result.
//!
//! ```text
//! NaN   -inf   -1.0   -0.0   0.0   1.0   inf   NaN
//!  <     <      <      -1     0     <     <     <
//! ```

use c::Math;

use super::eval::math;
use super::{Function, Term};

const INFINITY: i128 = f64::INFINITY.to_bits() as i128;
/// What a number becomes that no integer type can hold.
const OUT_OF_RANGE: i128 = 1 << 100;

/// On `double`s. A `float`'s arithmetic is a `double`'s, rounded again: the first rounding makes no difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Math(Math),
    ToSingle,
    /// From an integer, rounded straight to a `float` if `single`.
    FromInteger {
        single: bool,
    },
    /// To an integer.
    Truncate,
}

pub fn float_of(code: i128) -> Option<f64> {
    let magnitude = f64::from_bits(i64::try_from(if code < 0 { -1 - code } else { code }).ok()? as u64);
    Some(if code < 0 { -magnitude } else { magnitude })
}

fn code_of(value: f64) -> i128 {
    let magnitude = i128::from(value.abs().to_bits());
    if value.is_sign_negative() { -1 - magnitude } else { magnitude }
}

impl FloatOp {
    pub(super) fn of_constants(self, args: &[i128]) -> Option<i128> {
        let (first, last) = (|| float_of(*args.first()?), || float_of(*args.last()?));
        Some(code_of(match self {
            Self::Add => first()? + last()?,
            Self::Subtract => first()? - last()?,
            Self::Multiply => first()? * last()?,
            Self::Divide => first()? / last()?,
            Self::Math(function) => math(function, first()?, last()?),
            Self::ToSingle => (first()? as f32).into(),
            Self::FromInteger { single: true } => (*args.first()? as f32).into(),
            Self::FromInteger { single: false } => *args.first()? as f64,
            Self::Truncate => return first().map(|it| if it.abs() < 1e30 { it as i128 } else { OUT_OF_RANGE }),
        }))
    }
}

impl Term {
    pub fn float(value: f64) -> Term {
        Term::int(code_of(value))
    }

    /// Operations that give the same bits on every number are written in one way.
    pub fn float_op(op: FloatOp, args: &[Term]) -> Term {
        let is_power_of_two =
            |value: &f64| value.is_normal() && value.recip().is_normal() && value.to_bits() << 12 == 0;
        match (op, args) {
            (FloatOp::Add, &[left, right]) if left == right => {
                Term::float_op(FloatOp::Multiply, &[left, Term::float(2.0)])
            }
            (FloatOp::Divide, &[left, right]) => match right.as_int().and_then(float_of).filter(is_power_of_two) {
                Some(divisor) => Term::float_op(FloatOp::Multiply, &[left, Term::float(divisor.recip())]),
                None => Term::apply(Function::Float(op), args),
            },
            (FloatOp::Math(Math::Fabs), &[code]) => Term::int(0).at_most(code).ite(code, code.float_negated()),
            _ => Term::apply(Function::Float(op), args),
        }
    }

    pub fn float_negated(self) -> Term {
        (-self).plus(-1)
    }

    /// Whether this is the code of anything but a NaN.
    pub fn is_ordered(self) -> Term {
        self.within(-1 - INFINITY, INFINITY)
    }

    /// An integer that compares as the number does, unless that is a NaN: both zeros have one rank.
    pub fn float_rank(self) -> Term {
        Term::int(0).at_most(self).ite(self, self.plus(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLES: [f64; 9] = [f64::NEG_INFINITY, -2.5, -0.1, -0.0, 0.0, 1e-320, 0.1, 3.0, f64::INFINITY];

    #[test]
    fn codes_compare_and_negate_as_the_numbers_do() {
        for left in SAMPLES {
            assert_eq!(Term::float(left).float_negated(), Term::float(-left));
            assert!(Term::float(left).is_ordered().is_true());
            for right in SAMPLES {
                let ranks = [left, right].map(|value| Term::float(value).float_rank());
                assert_eq!(ranks[0].less_than(ranks[1]).as_bool(), Some(left < right));
            }
        }
        assert!([f64::NAN, -f64::NAN].iter().all(|&nan| Term::float(nan).is_ordered().is_false()));
    }

    #[test]
    fn only_operations_with_the_same_result_are_the_same_term() {
        let x = Term::variable("x", crate::Sort::Int);
        let with = |op, value| Term::float_op(op, &[x, Term::float(value)]);
        assert_eq!(with(FloatOp::Divide, 2.0), with(FloatOp::Multiply, 0.5));
        assert_ne!(with(FloatOp::Divide, 10.0), with(FloatOp::Multiply, 0.1));
        assert_eq!(with(FloatOp::Add, 0.1), Term::float_op(FloatOp::Add, &[Term::float(0.1), x]));
    }
}
