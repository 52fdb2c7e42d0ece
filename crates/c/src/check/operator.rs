//! The operators.

use super::Checker;
use super::convert::{cast, common_type, is_compatible, promote};
use crate::problem::{Problem, Result};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, Place};
use crate::types::Type;
use crate::{Span, syntax, typed};

fn negate(value: Expr, span: Span) -> Expr {
    let ty = value.ty.clone();
    let kind = match (&value.kind, &ty) {
        (ExprKind::Int(number), Type::Int(ty)) if *number >= 0 => ExprKind::Int(ty.wrap(-number)),
        (ExprKind::Float(number), _) => ExprKind::Float(-number),
        _ => ExprKind::Unary(typed::UnaryOp::Negate, Box::new(value)),
    };
    Expr { kind, ty, span }
}

impl<'u> Checker<'u> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &'u syntax::Expr, span: Span) -> Result<Expr> {
        let step = match op {
            UnaryOp::Address => return self.address(operand, span),
            UnaryOp::PreIncrement | UnaryOp::PostIncrement => ArithmeticOp::Add,
            UnaryOp::PreDecrement | UnaryOp::PostDecrement => ArithmeticOp::Subtract,
            _ => return self.condition(operand).and_then(|value| self.sign(op, value, span)),
        };
        let (place, one) = (self.changed_place(operand)?, Expr { kind: ExprKind::Int(1), ty: Type::INT, span });
        self.update(place, step, one, matches!(op, UnaryOp::PostIncrement | UnaryOp::PostDecrement), span)
    }

    fn sign(&self, op: UnaryOp, value: Expr, span: Span) -> Result<Expr> {
        let apply = |op, value: Expr, ty| Expr { kind: ExprKind::Unary(op, Box::new(value)), ty, span };
        match (op, &value.ty) {
            (UnaryOp::Not, _) => Ok(apply(typed::UnaryOp::Not, value, Type::INT)),
            (UnaryOp::Complement, Type::Int(_)) => {
                let value = promote(value);
                let ty = value.ty.clone();
                Ok(apply(typed::UnaryOp::Complement, value, ty))
            }
            (UnaryOp::Complement, _) => Err(self.misfit(&value, "a whole number")),
            (_, Type::Pointer(_)) => Err(self.misfit(&value, "a number")),
            (UnaryOp::Negate, _) => Ok(negate(promote(value), span)),
            _ => Ok(Expr { span, ..promote(value) }),
        }
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: &'u syntax::Expr,
        right: &'u syntax::Expr,
        span: Span,
    ) -> Result<Expr> {
        let read = if op == BinaryOp::Comma { Self::value } else { Self::condition };
        let (left, right) = (read(self, left)?, read(self, right)?);
        let (ty, join): (_, fn(_, _) -> _) = match op {
            BinaryOp::Arithmetic(op) => return self.arithmetic(op, left, right, span),
            BinaryOp::Compare(op) => return self.compare(op, left, right, span),
            BinaryOp::And => (Type::INT, ExprKind::And),
            BinaryOp::Or => (Type::INT, ExprKind::Or),
            BinaryOp::Comma => (right.ty.clone(), ExprKind::Comma),
        };
        Ok(Expr { kind: join(Box::new(left), Box::new(right)), ty, span })
    }

    fn arithmetic(&mut self, op: ArithmeticOp, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        use ArithmeticOp::*;
        let Some(common) = common_type(&left.ty, &right.ty) else {
            return self.pointer_arithmetic(op, left, right, span);
        };
        let (left, right) = match (op, &common) {
            (ShiftLeft | ShiftRight, Type::Int(_)) => (promote(left), promote(right)),
            (Add | Subtract | Multiply | Divide, _) | (_, Type::Int(_)) => (cast(left, &common), cast(right, &common)),
            _ => {
                let help = match op {
                    Remainder => Some("use whole-number variables, or `fmod` from <math.h>".to_owned()),
                    BitXor => Some("`^` is not a power: multiply, or use `pow` from <math.h>".to_owned()),
                    _ => None,
                };
                return Err(self.bad_operands(BinaryOp::Arithmetic(op), &left, &right, span).help(help));
            }
        };
        Ok(Expr { ty: left.ty.clone(), kind: ExprKind::Arithmetic(op, Box::new(left), Box::new(right)), span })
    }

    fn pointer_arithmetic(&mut self, op: ArithmeticOp, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        match (op, &left.ty, &right.ty) {
            (ArithmeticOp::Add, Type::Pointer(_), Type::Int(_)) => self.offset(left, right, span),
            (ArithmeticOp::Add, Type::Int(_), Type::Pointer(_)) => self.offset(right, left, span),
            (ArithmeticOp::Subtract, Type::Pointer(_), Type::Int(_)) => {
                let back = right.span;
                self.offset(left, negate(cast(right, &Type::LONG), back), span)
            }
            (ArithmeticOp::Subtract, Type::Pointer(_), Type::Pointer(_)) if is_compatible(&left.ty, &right.ty) => {
                let (left, right) = (self.steppable(left)?, self.steppable(right)?);
                Ok(Expr { kind: ExprKind::Distance(Box::new(left), Box::new(right)), ty: Type::LONG, span })
            }
            _ => Err(self.bad_operands(BinaryOp::Arithmetic(op), &left, &right, span)),
        }
    }

    pub(super) fn offset(&mut self, pointer: Expr, count: Expr, span: Span) -> Result<Expr> {
        let (ty, pointer) = (pointer.ty.clone(), self.steppable(pointer)?);
        let moved = Expr { ty: pointer.ty.clone(), kind: ExprKind::Offset(Box::new(pointer), Box::new(count)), span };
        Ok(cast(moved, &ty))
    }

    /// gcc moves a `void *` by bytes.
    fn steppable(&self, pointer: Expr) -> Result<Expr> {
        match pointer.ty.element() {
            Some(Type::Void) | None => Ok(cast(pointer, &Type::Pointer(self.character_type.clone()))),
            Some(Type::Function(_)) => Err(Problem::unsupported(pointer.span, "arithmetic on a function")
                .advise("to call a function, put its arguments in brackets after its name")),
            Some(target) => self.check_complete(target, pointer.span).map(|()| pointer),
        }
    }

    fn compare(&mut self, op: CompareOp, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        let ty = match (&left.ty, &right.ty) {
            (Type::Pointer(_), Type::Pointer(_)) => left.ty.clone(),
            (Type::Pointer(_), Type::Int(_)) => {
                self.warn_of_mixing(&right, &left.ty);
                left.ty.clone()
            }
            (Type::Int(_), Type::Pointer(_)) => {
                self.warn_of_mixing(&left, &right.ty);
                right.ty.clone()
            }
            (first, second) => common_type(first, second)
                .ok_or_else(|| self.bad_operands(BinaryOp::Compare(op), &left, &right, span))?,
        };
        let kind = ExprKind::Compare(op, Box::new(cast(left, &ty)), Box::new(cast(right, &ty)));
        Ok(Expr { kind, ty: Type::INT, span })
    }

    fn bad_operands(&self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) -> Problem {
        let help = match (op, &left.kind) {
            (BinaryOp::Arithmetic(ArithmeticOp::BitAnd), ExprKind::Decay(_)) => {
                Some("is a `,` missing before the `&`?")
            }
            (BinaryOp::Arithmetic(_), ExprKind::Decay(_)) => Some("an array or a string is not a number"),
            _ => None,
        };
        let (left, right) = (self.describe(&left.ty), self.describe(&right.ty));
        Problem::error(span, format!("`{}` cannot be used on `{left}` and `{right}`", op.symbol()))
            .help(help.map(str::to_owned))
    }

    pub(super) fn assignment(
        &mut self,
        op: Option<ArithmeticOp>,
        target: &'u syntax::Expr,
        value: &'u syntax::Expr,
        span: Span,
    ) -> Result<Expr> {
        let (place, value) = (self.changed_place(target)?, self.value(value)?);
        if let Some(op) = op {
            return self.update(place, op, value, false, span);
        }
        let (value, read): (Expr, Type) = (self.assign_as(value, &place.ty)?, self.type_read_from(&place));
        Ok(cast(Expr { ty: place.ty.clone(), kind: ExprKind::Assign(Box::new(place), Box::new(value)), span }, &read))
    }

    fn update(&mut self, place: Place, op: ArithmeticOp, by: Expr, yields_old: bool, span: Span) -> Result<Expr> {
        let read: Type = self.type_read_from(&place);
        let current = cast(Expr { kind: ExprKind::Current, ty: place.ty.clone(), span: place.span }, &read);
        let value = self.arithmetic(op, current, by, span)?;
        let value = Box::new(self.assign_as(value, &place.ty)?);
        Ok(cast(
            Expr { ty: place.ty.clone(), kind: ExprKind::Update { place: Box::new(place), value, yields_old }, span },
            &read,
        ))
    }
}
