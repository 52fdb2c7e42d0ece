//! What is known before the program runs.

use std::cmp::Ordering;

use super::Checker;
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, Place, PlaceKind, UnaryOp};
use crate::types::{FloatType, IntType, Type};
use crate::{Math, syntax};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Number {
    Whole(i128),
    Real(f64),
}

/// The value of a whole-number expression, if that is known before the program runs.
pub fn whole(expression: &Expr) -> Option<i128> {
    match evaluate(expression)? {
        Number::Whole(value) => Some(value),
        Number::Real(_) => None,
    }
}

pub(super) fn truth(expression: &Expr) -> Option<bool> {
    evaluate(expression).map(|value| value != Number::Whole(0) && value != Number::Real(0.0))
}

/// What gcc makes of a constant floating-point number that `ty` cannot hold: the nearest number that it can.
pub(super) fn saturated(real: &Expr, ty: IntType) -> Option<i128> {
    let value: f64 = match &real.kind {
        ExprKind::Library(Library::Math(Math::Pow), arguments) => {
            match (evaluate(&arguments[0])?, evaluate(&arguments[1])?) {
                (Number::Real(base), Number::Real(exponent)) => {
                    Some(base.powf(exponent)).filter(|power| power.is_finite())?
                }
                _ => return None,
            }
        }
        _ => match evaluate(real)? {
            Number::Real(value) => value,
            Number::Whole(_) => return None,
        },
    };
    let nearest: i128 = (value as i128).clamp(ty.lowest(), ty.highest());
    (nearest != value as i128 && ty != IntType::Bool).then_some(nearest)
}

fn evaluate(expression: &Expr) -> Option<Number> {
    let flag = |value: bool| Number::Whole(value.into());
    let value = match &expression.kind {
        ExprKind::Int(value) => Number::Whole(*value),
        ExprKind::Float(value) => Number::Real(*value),
        ExprKind::Convert(inner) if expression.ty == Type::Int(IntType::Bool) => flag(truth(inner)?),
        ExprKind::Convert(inner) => evaluate(inner)?,
        ExprKind::Unary(UnaryOp::Not, inner) => flag(!truth(inner)?),
        ExprKind::Unary(UnaryOp::Complement, inner) => Number::Whole(!whole(inner)?),
        ExprKind::Unary(UnaryOp::Negate, inner) => match evaluate(inner)? {
            Number::Whole(value) => Number::Whole(-value),
            Number::Real(value) => Number::Real(-value),
        },
        ExprKind::Arithmetic(op, left, right) => arithmetic(*op, evaluate(left)?, evaluate(right)?)?,
        ExprKind::Compare(op, left, right) => flag(holds(*op, evaluate(left)?.partial_cmp(&evaluate(right)?)?)),
        ExprKind::And(left, right) => flag(truth(left)? && truth(right)?),
        ExprKind::Or(left, right) => flag(truth(left)? || truth(right)?),
        ExprKind::Conditional(condition, then, otherwise) => {
            evaluate(if truth(condition)? { then } else { otherwise })?
        }
        _ => return None,
    };
    match (value, &expression.ty) {
        (Number::Whole(value), Type::Int(ty)) => Some(Number::Whole(ty.wrap(value))),
        (Number::Real(value), Type::Int(ty)) => Some(Number::Whole((value as i128).clamp(ty.lowest(), ty.highest()))),
        // More digits than are kept here may matter.
        (Number::Real(value), Type::Float(FloatType::LongDouble)) if matches!(expression.kind, ExprKind::Float(_)) => {
            Some(Number::Real(value))
        }
        (_, Type::Float(FloatType::LongDouble)) => None,
        (Number::Whole(value), Type::Float(ty)) => Some(Number::Real(to_float(value, *ty))),
        (Number::Real(value), Type::Float(FloatType::Float)) => Some(Number::Real((value as f32).into())),
        (Number::Real(value), Type::Float(_)) => Some(Number::Real(value)),
        _ => None,
    }
}

pub(super) fn to_float(value: i128, ty: FloatType) -> f64 {
    if ty == FloatType::Float { (value as f32).into() } else { value as f64 }
}

fn holds(op: CompareOp, order: Ordering) -> bool {
    match op {
        CompareOp::Equal => order.is_eq(),
        CompareOp::NotEqual => order.is_ne(),
        CompareOp::Less => order.is_lt(),
        CompareOp::LessOrEqual => order.is_le(),
        CompareOp::Greater => order.is_gt(),
        CompareOp::GreaterOrEqual => order.is_ge(),
    }
}

fn arithmetic(op: ArithmeticOp, left: Number, right: Number) -> Option<Number> {
    use ArithmeticOp::*;
    Some(match (left, right) {
        (Number::Whole(left), Number::Whole(right)) => Number::Whole(match op {
            Add => left + right,
            Subtract => left - right,
            Multiply => left.wrapping_mul(right),
            Divide => left.checked_div(right)?,
            Remainder => left.checked_rem(right)?,
            ShiftLeft => left.wrapping_shl(u32::try_from(right).ok()?.min(64)),
            ShiftRight => left >> u32::try_from(right).ok()?.min(64),
            BitAnd => left & right,
            BitOr => left | right,
            BitXor => left ^ right,
        }),
        (Number::Real(left), Number::Real(right)) => Number::Real(match op {
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            _ => left / right,
        }),
        _ => return None,
    })
}

impl<'u> Checker<'u> {
    /// `what` names the place that needs one.
    pub(super) fn whole_constant(&mut self, written: &'u syntax::Expr, what: &str) -> Result<i128> {
        whole(&self.value(written)?).ok_or_else(|| {
            let advice: &str = match written.kind {
                syntax::ExprKind::Binary { op: syntax::BinaryOp::Comma, .. } => {
                    "it is one value, and no list with commas; in a `switch`, each value has its own `case`, as in `case 1: case 2:`"
                }
                _ => "it cannot be a variable, a comparison with one, or text in double quotes",
            };
            Problem::error(written.span, format!("{what} must be a constant whole number or character")).advise(advice)
        })
    }

    /// Whether gcc can work the value out for a global or a `static`.
    pub(super) fn is_load_time(&self, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Null => true,
            ExprKind::Load(place) => self.const_levels(place) & 1 == 1 && self.is_fixed(place),
            ExprKind::Address(place) | ExprKind::Decay(place) => self.is_fixed(place),
            ExprKind::Convert(inner) => {
                let cuts_address = matches!(inner.ty, Type::Pointer(_)) && !matches!(inner.kind, ExprKind::Null);
                self.is_load_time(inner) && !(cuts_address && self.size_of(&value.ty) != Some(8))
            }
            ExprKind::Unary(_, inner) => self.is_load_time(inner),
            ExprKind::Arithmetic(ArithmeticOp::Divide | ArithmeticOp::Remainder, _, right)
                if whole(right) == Some(0) =>
            {
                false
            }
            ExprKind::Arithmetic(_, left, right)
            | ExprKind::Compare(_, left, right)
            | ExprKind::And(left, right)
            | ExprKind::Or(left, right)
            | ExprKind::Offset(left, right)
            | ExprKind::Distance(left, right) => self.is_load_time(left) && self.is_load_time(right),
            ExprKind::Conditional(first, second, third) => {
                [first, second, third].iter().all(|it| self.is_load_time(it))
            }
            ExprKind::Library(Library::AddressOf(_) | Library::Math(_) | Library::Abs | Library::Strlen, arguments) => {
                arguments.iter().all(|argument| self.is_load_time(argument))
            }
            _ => false,
        }
    }

    pub(super) fn is_fixed(&self, place: &Place) -> bool {
        match &place.kind {
            PlaceKind::Variable(id) => self.program.variable(*id).is_static,
            PlaceKind::String(_) => true,
            PlaceKind::Index(array, index) => self.is_fixed(array) && self.is_load_time(index),
            PlaceKind::Field(whole, _) => self.is_fixed(whole),
            PlaceKind::Deref(pointer) => self.is_load_time(pointer),
            PlaceKind::Temporary(..) => false,
        }
    }
}
