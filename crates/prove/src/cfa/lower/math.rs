//! `math.h`.

use c::Math;
use c::typed::Expr;
use c::types::Type;
use smt::{FloatOp, Function, Term};

use super::floats::SINGLE;
use super::value::Value;
use super::{Floats, Lowered, Lowering};

/// Up to this exponent, `pow` is multiplied out.
const HIGHEST_POWER: i128 = 8;

impl Lowering<'_> {
    pub(super) fn math(&mut self, function: Math, args: &[Expr], ty: &Type) -> Lowered<Value> {
        use Math::{Ceil, Fabs, Floor, Fmod, Round, Sqrt, Trunc};
        let values = self.arguments(args)?;
        let operands: Vec<(Term, Term)> = values.iter().map(|value| self.operand(value)).collect::<Lowered<_>>()?;
        let (terms, defined): (Vec<Term>, Vec<Term>) = operands.into_iter().unzip();
        // The other functions on `float`s are not those on `double`s, rounded.
        let is_exact = matches!(function, Sqrt | Fabs | Floor | Ceil | Round | Trunc | Fmod);
        if args.is_empty() || args.iter().any(|arg| arg.ty != *ty) || self.is_rounded() && *ty == SINGLE && !is_exact {
            return Err(self.unmodelled("this call"));
        }
        self.graph.decides_by_floats |= matches!(function, Floor | Ceil | Round | Trunc | Fmod);
        let (result, in_domain) = match self.options.floats {
            Floats::Real => meaning(function, &terms),
            Floats::Rounded => (self.rounded_to(ty, Term::float_op(FloatOp::Math(function), &terms)), Term::bool(true)),
        };
        Ok(Value::partial(result, Term::all(defined) & in_domain))
    }
}

/// Over the reals: the result, and when it is a finite number.
fn meaning(function: Math, args: &[Term]) -> (Term, Term) {
    let (first, last) = (args[0], args[args.len() - 1]);
    let number = |value: i128| Term::int(value).to_real();
    let (zero, always, opaque) = (number(0), Term::bool(true), Term::apply(Function::Math(function), args));
    match function {
        Math::Sqrt => (first.sqrt(), zero.at_most(first)),
        Math::Hypot => ((first * first + last * last).sqrt(), always),
        Math::Fabs => (first.absolute(), always),
        Math::Floor => (first.floor().to_real(), always),
        Math::Ceil => (-(-first).floor().to_real(), always),
        Math::Trunc => (first.truncated().to_real(), always),
        Math::Round => {
            let half = number(1).real_quotient(number(2));
            (zero.at_most(first).ite((first + half).floor(), -(half - first).floor()).to_real(), always)
        }
        Math::Fmin => (first.at_most(last).ite(first, last), always),
        Math::Fmax => (first.at_most(last).ite(last, first), always),
        Math::Fmod => (first - first.real_quotient(last).truncated().to_real() * last, last.truth()),
        Math::Pow => match last.whole().and_then(Term::as_int) {
            Some(exponent @ 0..=HIGHEST_POWER) => ((0..exponent).fold(number(1), |power, _| power * first), always),
            _ if last + last == number(1) => (first.sqrt(), zero.at_most(first)),
            _ => (
                opaque,
                zero.less_than(first) | Term::bool(last.whole().is_some()) & (zero.at_most(last) | first.truth()),
            ),
        },
        Math::Log | Math::Log2 | Math::Log10 => (opaque, zero.less_than(first)),
        Math::Asin | Math::Acos => (opaque, first.absolute().at_most(number(1))),
        Math::Cbrt | Math::Exp | Math::Sin | Math::Cos | Math::Tan | Math::Atan | Math::Atan2 => (opaque, always),
        // The front end keeps a program with one of these from being lowered.
        Math::Sinh | Math::Cosh | Math::Tanh | Math::Exp2 | Math::Rint | Math::Copysign => (opaque, always),
    }
}
