//! `float` and `double`, in either of the meanings that `Floats` gives them.

use c::typed::{ArithmeticOp, CompareOp};
use c::types::{FloatType, IntType, Type};
use smt::{FloatOp, Sort, Term};

use super::expression::compare;
use super::value::Value;
use super::{Floats, Lowered, Lowering};
use crate::cfa::Hazard;

pub(super) const SINGLE: Type = Type::Float(FloatType::Float);

impl Lowering<'_> {
    pub(super) fn is_rounded(&self) -> bool {
        self.options.floats == Floats::Rounded
    }

    pub(super) fn float_sort(&self) -> Sort {
        if self.is_rounded() { Sort::Int } else { Sort::Real }
    }

    /// The program has a value of this type.
    pub(super) fn meet_type(&mut self, ty: &Type) -> Lowered<()> {
        self.graph.uses_reals |= matches!(ty, Type::Float(_)) && !self.is_rounded();
        if *ty == Type::Float(FloatType::LongDouble) { Err(self.unmodelled("`long double`")) } else { Ok(()) }
    }

    /// A `double` as a `ty`.
    pub(super) fn rounded_to(&self, ty: &Type, term: Term) -> Term {
        if self.is_rounded() && *ty == SINGLE { Term::float_op(FloatOp::ToSingle, &[term]) } else { term }
    }

    pub(super) fn float_constant(&self, value: f64, ty: &Type) -> Lowered<Value> {
        let term = match self.options.floats {
            Floats::Rounded => Some(Term::float(value)),
            Floats::Real if *ty == SINGLE => Term::decimal(value as f32),
            Floats::Real => Term::decimal(value),
        };
        term.map(Value::number).ok_or(self.unmodelled("an infinity"))
    }

    /// The result, and when it is defined.
    pub(super) fn float_arithmetic(&self, op: ArithmeticOp, first: Term, second: Term, ty: &Type) -> (Term, Term) {
        let always = Term::bool(true);
        let rounded = |op: FloatOp| (self.rounded_to(ty, Term::float_op(op, &[first, second])), always);
        match (op, self.options.floats) {
            (ArithmeticOp::Add, Floats::Real) => (first + second, always),
            (ArithmeticOp::Subtract, Floats::Real) => (first - second, always),
            (ArithmeticOp::Multiply, Floats::Real) => (first * second, always),
            (_, Floats::Real) => (first.real_quotient(second), second.truth()),
            (ArithmeticOp::Add, Floats::Rounded) => rounded(FloatOp::Add),
            (ArithmeticOp::Subtract, Floats::Rounded) => rounded(FloatOp::Subtract),
            (ArithmeticOp::Multiply, Floats::Rounded) => rounded(FloatOp::Multiply),
            (_, Floats::Rounded) => rounded(FloatOp::Divide),
        }
    }

    pub(super) fn negated_float(&self, term: Term) -> Term {
        if self.is_rounded() { term.float_negated() } else { -term }
    }

    /// Whether it holds, and whether that is defined.
    pub(super) fn compare_floats(&mut self, op: CompareOp, left: &Value, right: &Value) -> Lowered<(Term, Term)> {
        self.graph.decides_by_floats = true;
        if !self.is_rounded() {
            return Ok((compare(op, self.used(left)?, self.used(right)?), Term::bool(true)));
        }
        let ((left, left_defined), (right, right_defined)) = (self.operand(left)?, self.operand(right)?);
        let holds = compare(op, left.float_rank(), right.float_rank());
        let holds = (left.is_ordered() & right.is_ordered()).ite(holds, Term::bool(op == CompareOp::NotEqual));
        Ok((holds, left_defined & right_defined))
    }

    pub(super) fn integer_to_float(&self, term: Term, to: &Type) -> Term {
        let op = FloatOp::FromInteger { single: *to == SINGLE };
        if self.is_rounded() { Term::float_op(op, &[term]) } else { term.to_real() }
    }

    pub(super) fn float_to_integer(&mut self, value: &Value, to: IntType) -> Lowered<Value> {
        self.graph.decides_by_floats = true;
        let term = self.used(value)?;
        let whole = if self.is_rounded() { Term::float_op(FloatOp::Truncate, &[term]) } else { term.truncated() };
        let fits = whole.within(to.lowest(), to.highest());
        if to.is_signed() && to.bytes() >= 4 {
            self.fits(fits, Term::bool(true), to);
        } else {
            self.require(fits, Hazard::Unmodelled);
        }
        Ok(Value::number(whole))
    }
}
