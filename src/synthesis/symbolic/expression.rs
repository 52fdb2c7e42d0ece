//! Expressions. Signed arithmetic is taken not to overflow, and floats are reals.

use std::rc::Rc;

use super::memory::Location;
use super::{Run, Value};
use crate::c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, Place, PlaceKind, UnaryOp};
use crate::c::types::{FloatType, IntType, Type};
use crate::smt::{Function, Sort, Term};

impl Value {
    pub fn number(&self) -> Option<Term> {
        match *self {
            Value::Number(value) => Some(value),
            Value::Truth(holds) => Some(holds.to_int()),
            _ => None,
        }
    }

    pub fn truth(&self) -> Option<Term> {
        if let Value::Truth(holds) = *self { Some(holds) } else { self.number().map(Term::truth) }
    }

    /// `self` where `guard` holds, else `otherwise`.
    pub fn or_else(self, guard: Term, otherwise: Value) -> Option<Value> {
        Some(match (self, otherwise) {
            (Value::Truth(then), Value::Truth(otherwise)) => Value::Truth(guard.ite(then, otherwise)),
            (Value::Text(then), Value::Text(otherwise)) => {
                let under = |texts: Vec<(Term, Rc<[u8]>)>, guard: Term| {
                    texts.into_iter().map(move |(own, text)| (own & guard, text))
                };
                Value::Text(under(then, guard).chain(under(otherwise, !guard)).collect())
            }
            (Value::Nothing, _) | (_, Value::Nothing) => Value::Nothing,
            (then, otherwise) => {
                let otherwise = otherwise.number()?;
                Value::Number(guard.ite(to_sort(then.number()?, otherwise.sort()), otherwise))
            }
        })
    }
}

pub fn to_sort(value: Term, sort: Sort) -> Term {
    match (value.sort(), sort) {
        (Sort::Int, Sort::Real) => value.to_real(),
        (Sort::Real, Sort::Int) => value.truncated(),
        _ => value,
    }
}

fn wrapped(value: Term, ty: &Type) -> Term {
    match *ty {
        Type::Int(IntType::Bool) => value.truth().to_int(),
        Type::Int(ty) if !ty.is_signed() || ty.bytes() < 4 => value.wrapped(ty.lowest(), ty.highest()),
        _ => value,
    }
}

fn convert(value: Term, from: &Type, to: &Type) -> Option<Term> {
    Some(match (from, to) {
        (_, Type::Int(IntType::Bool)) => wrapped(value, to),
        (Type::Int(from), Type::Int(to)) if to.lowest() <= from.lowest() && from.highest() <= to.highest() => value,
        (_, Type::Int(_)) => wrapped(to_sort(value, Sort::Int), to),
        (_, Type::Float(_)) => to_sort(value, Sort::Real),
        _ => return None,
    })
}

pub fn compare(operator: CompareOp, left: Term, right: Term) -> Term {
    match operator {
        CompareOp::Equal => left.equals(right),
        CompareOp::NotEqual => !left.equals(right),
        CompareOp::Less => left.less_than(right),
        CompareOp::LessOrEqual => left.at_most(right),
        CompareOp::Greater => right.less_than(left),
        CompareOp::GreaterOrEqual => right.at_most(left),
    }
}

impl<'a> Run<'a, '_> {
    pub(super) fn value(&mut self, expr: &'a Expr) -> Option<Value> {
        self.filled(expr, false)
    }

    pub(super) fn number(&mut self, expr: &'a Expr) -> Option<Term> {
        self.value(expr)?.number()
    }

    pub(super) fn test(&mut self, expr: &'a Expr) -> Option<Term> {
        self.filled(expr, true)?.truth()
    }

    pub(super) fn pointer(&mut self, expr: &'a Expr) -> Option<Location> {
        if let Value::Pointer(location) = self.value(expr)? { Some(location) } else { None }
    }

    /// The expression with its own form, though its operator and its operands may be holes.
    pub(super) fn as_written(&mut self, expr: &'a Expr) -> Option<Value> {
        Some(match &expr.kind {
            ExprKind::Int(value) => Value::Number(Term::int(*value)),
            ExprKind::Float(value) if expr.ty == Type::Float(FloatType::Float) => {
                Value::Number(Term::decimal(*value as f32)?)
            }
            ExprKind::Float(value) => Value::Number(Term::decimal(*value)?),
            ExprKind::Current => Value::Number(self.current?),
            ExprKind::Load(place) => match place.kind {
                PlaceKind::Variable(variable) if place.ty.element().is_some() => self.pointer_variable(variable)?,
                _ => Value::Number(self.locate(place).and_then(|location| self.load(&location))?),
            },
            ExprKind::Address(place) => Value::Pointer(self.locate(place)?),
            ExprKind::Decay(place) => self.decay(place)?,
            ExprKind::Offset(pointer, distance) => {
                let mut location = self.pointer(pointer)?;
                let last = location.indices.pop()? + self.number(distance)?;
                location.indices.push(last);
                Value::Pointer(location)
            }
            ExprKind::Convert(inner) => match self.value(inner)? {
                _ if expr.ty == Type::Void => Value::Nothing,
                pointer @ (Value::Pointer(_) | Value::Text(_)) if expr.ty.element().is_some() => pointer,
                value => Value::Number(convert(value.number()?, &inner.ty, &expr.ty)?),
            },
            ExprKind::Unary(UnaryOp::Not, operand) => Value::Truth(!self.test(operand)?),
            ExprKind::Unary(UnaryOp::Negate, operand) => Value::Number(wrapped(-self.number(operand)?, &expr.ty)),
            ExprKind::Arithmetic(operator, left, right) => {
                Value::Number(self.arithmetic_hole(expr, *operator, left, right)?)
            }
            ExprKind::Compare(operator, left, right) => {
                Value::Truth(self.comparison_hole(expr, *operator, left, right)?)
            }
            ExprKind::And(left, right) => Value::Truth(self.connective_hole(expr, true, left, right)?),
            ExprKind::Or(left, right) => Value::Truth(self.connective_hole(expr, false, left, right)?),
            ExprKind::Conditional(condition, then, otherwise) => {
                let holds = self.test(condition)?;
                let then = self.under(holds, |run| run.value(then))?;
                then.or_else(holds, self.under(!holds, |run| run.value(otherwise))?)?
            }
            ExprKind::Comma(first, second) => self.value(first).and_then(|_| self.value(second))?,
            ExprKind::Assign(place, value) => {
                let (location, value) = (self.locate(place)?, self.number(value)?);
                self.store(&location, value).map(|()| Value::Number(value))?
            }
            ExprKind::Update { place, value, yields_old } => Value::Number(self.update(place, value, *yields_old)?),
            ExprKind::Call(callee, arguments) => self.call(*callee, arguments)?,
            ExprKind::Library(function, arguments) => self.library(*function, arguments)?,
            ExprKind::Unary(UnaryOp::Complement, _) | ExprKind::Null | ExprKind::Stream(_) | ExprKind::Distance(..) => {
                return None;
            }
        })
    }

    fn decay(&mut self, array: &'a Place) -> Option<Value> {
        if let PlaceKind::String(string) = array.kind {
            return Some(Value::Text(vec![(Term::bool(true), self.program().string(string).into())]));
        }
        let mut location = self.locate(array)?;
        location.indices.push(Term::int(0));
        Some(Value::Pointer(location))
    }

    fn update(&mut self, place: &'a Place, value: &'a Expr, yields_old: bool) -> Option<Term> {
        let location = self.locate(place)?;
        let old = self.load(&location)?;
        let outer = self.current.replace(old);
        let new = self.number(value);
        self.current = outer;
        self.store(&location, new?)?;
        if yields_old { Some(old) } else { new }
    }

    pub(super) fn arithmetic(&mut self, operator: ArithmeticOp, left: Term, right: Term, ty: &Type) -> Option<Term> {
        let is_real = left.sort() == Sort::Real;
        // A float divided by zero is an infinity, which the reference's inputs avoid as well.
        if matches!(operator, ArithmeticOp::Divide | ArithmeticOp::Remainder) {
            self.fault_if(!right.truth());
        }
        let power = || right.as_int().filter(|count| (0..63).contains(count)).map(|count| 1 << count);
        let result = match operator {
            ArithmeticOp::Add => left + right,
            ArithmeticOp::Subtract => left - right,
            ArithmeticOp::Multiply => left * right,
            ArithmeticOp::Divide if is_real => left.real_quotient(right),
            ArithmeticOp::Divide => left.quotient(right),
            ArithmeticOp::Remainder => left.remainder(right),
            ArithmeticOp::ShiftLeft => left * Term::int(power()?),
            ArithmeticOp::ShiftRight => left.floor_quotient(power()?),
            ArithmeticOp::BitAnd => Term::apply(Function::BitAnd, &[left, right]),
            ArithmeticOp::BitOr => Term::apply(Function::BitOr, &[left, right]),
            ArithmeticOp::BitXor => Term::apply(Function::BitXor, &[left, right]),
        };
        Some(wrapped(result, ty))
    }
}
