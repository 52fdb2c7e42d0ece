//! C's conversions.

use super::{Checker, constant};
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{Expr, ExprKind};
use crate::types::{FloatType, IntType, Length, Type};

const CALL_IT: &str = "to call a function, put parentheses after its name";

/// Converts without asking whether C allows it.
pub(super) fn cast(value: Expr, ty: &Type) -> Expr {
    if value.ty == *ty {
        return value;
    }
    let span = value.span;
    let kind = match (&value.kind, ty) {
        (ExprKind::Int(number), Type::Int(ty)) => ExprKind::Int(ty.wrap(*number)),
        (ExprKind::Int(number), Type::Float(ty)) if *ty != FloatType::LongDouble || number.abs() < 1 << 53 => {
            ExprKind::Float(constant::to_float(*number, *ty))
        }
        (_, Type::Int(int)) if matches!(value.ty, Type::Float(_)) => match constant::saturated(&value, *int) {
            Some(bound) => ExprKind::Int(bound),
            None => ExprKind::Convert(Box::new(value)),
        },
        (ExprKind::Int(0) | ExprKind::Null, Type::Pointer(_)) => ExprKind::Null,
        (ExprKind::Null, Type::Int(_)) => ExprKind::Int(0),
        _ => ExprKind::Convert(Box::new(value)),
    };
    Expr { kind, ty: ty.clone(), span }
}

pub(super) fn promote(value: Expr) -> Expr {
    match value.ty {
        Type::Int(ty) if ty.bytes() < 4 => cast(value, &Type::INT),
        _ => value,
    }
}

/// The type that an argument is passed as where no prototype gives one.
pub(super) fn passed_as(ty: &Type) -> Type {
    match ty {
        Type::Int(ty) if ty.bytes() < 4 => Type::INT,
        Type::Float(FloatType::Float) => Type::DOUBLE,
        _ => ty.clone(),
    }
}

/// The usual arithmetic conversions; `None` unless both are numbers.
pub(super) fn common_type(left: &Type, right: &Type) -> Option<Type> {
    Some(match (left, right) {
        (Type::Int(left), Type::Int(right)) => {
            let wider = [IntType::U64, IntType::I64, IntType::U32].into_iter().find(|ty| ty == left || ty == right);
            Type::Int(wider.unwrap_or(IntType::I32))
        }
        (Type::Float(left), Type::Float(right)) => {
            Type::Float(if (*left as u8) < *right as u8 { *right } else { *left })
        }
        (Type::Float(ty), Type::Int(_)) | (Type::Int(_), Type::Float(ty)) => Type::Float(*ty),
        _ => return None,
    })
}

/// Equal, but for lengths that are known only when the program runs.
pub(super) fn is_compatible(left: &Type, right: &Type) -> bool {
    match (left, right) {
        (Type::Array(_, Length::Fixed(left)), Type::Array(_, Length::Fixed(right))) if left != right => false,
        (Type::Array(left, _), Type::Array(right, _)) | (Type::Pointer(left), Type::Pointer(right)) => {
            is_compatible(left, right)
        }
        (Type::Function(left), Type::Function(right)) => {
            let agree = |(left, right): (&Vec<Type>, &Vec<Type>)| {
                left.len() == right.len() && left.iter().zip(right).all(|(left, right)| is_compatible(left, right))
            };
            is_compatible(&left.returns, &right.returns)
                && left.parameters.as_ref().zip(right.parameters.as_ref()).is_none_or(agree)
        }
        _ => left == right,
    }
}

impl Checker<'_> {
    /// Converts as an assignment, an argument or a `return` does.
    pub(super) fn assign_as(&mut self, value: Expr, ty: &Type) -> Result<Expr> {
        match (&value.ty, ty) {
            (Type::Int(_) | Type::Float(_), Type::Int(_) | Type::Float(_)) => {}
            (Type::Pointer(_), Type::Pointer(_)) => self.warn_if_other_target(&value, ty),
            (Type::Pointer(_), Type::Int(IntType::Bool)) => {}
            (Type::Int(_), Type::Pointer(_)) | (Type::Pointer(_), Type::Int(_)) => self.warn_of_mixing(&value, ty),
            (Type::Struct(from), Type::Struct(to)) if from == to => {}
            _ => return Err(self.misfit(&value, &format!("`{}`", self.describe(ty)))),
        }
        Ok(cast(value, ty))
    }

    pub(super) fn warn_of_mixing(&mut self, value: &Expr, ty: &Type) {
        if self.warnings.is_some() && !matches!(value.kind, ExprKind::Int(0)) {
            let message = format!("this is `{}`, but is used as `{}`", self.describe(&value.ty), self.describe(ty));
            let is_function: bool = matches!(value.kind, ExprKind::Library(Library::AddressOf(_), _));
            let advice: &str = if is_function { CALL_IT } else { "an address and a number are different things" };
            self.warn(|| Problem::warning(value.span, message).advise(advice));
        }
    }

    /// `wanted` describes what should stand in the value's place.
    pub(super) fn misfit(&self, value: &Expr, wanted: &str) -> Problem {
        if value.ty == Type::Void {
            return Problem::error(value.span, "this gives no value, but one is needed here")
                .advise("a `void` function returns nothing: give it a type, or call it as a statement of its own");
        }
        let help: Option<String> = match value.kind {
            ExprKind::Decay(_) => Some("to use one element, add an index".into()),
            ExprKind::Library(Library::AddressOf(_), _) => Some(CALL_IT.into()),
            _ => None,
        };
        Problem::error(value.span, format!("this is `{}`, but {wanted} is needed here", self.describe(&value.ty)))
            .help(help)
    }

    pub(super) fn describe(&self, ty: &Type) -> String {
        match ty {
            Type::Void => "void",
            Type::Int(IntType::U32) => "unsigned",
            Type::Int(int) => int.name(),
            Type::Float(float) => float.name(),
            Type::Pointer(target) => return format!("{} *", self.describe(target)).replace("* *", "**"),
            Type::Array(element, _) => return format!("{}[]", self.describe(element)),
            Type::Function(_) => "function",
            Type::Struct(id) => {
                let structure = self.program.structure(*id);
                return format!("{} {}", if structure.is_union { "union" } else { "struct" }, structure.name)
                    .trim_end()
                    .to_owned();
            }
        }
        .to_owned()
    }
}
