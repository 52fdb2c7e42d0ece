//! Expressions as values.

use super::compound::{assignment, in_turn};
use super::convert::{cast, common_type};
use super::function::Named;
use super::scope::Symbol;
use super::{Checker, constant};
use crate::problem::{Problem, Result};
use crate::syntax::{ExprKind as Written, UnaryOp};
use crate::typed::{ArithmeticOp, Declaration, Expr, ExprKind, Initialiser, Place, PlaceKind, Stmt, StmtKind, Stream};
use crate::types::{FloatType, IntType, Length, Type};
use crate::{Span, syntax};

const SIZE: Type = Type::Int(IntType::U64);

impl<'u> Checker<'u> {
    pub(super) fn value(&mut self, written: &'u syntax::Expr) -> Result<Expr> {
        let span = written.span;
        let constant = |kind, ty| Ok(Expr { kind, ty, span });
        match &written.kind {
            Written::Int(value, ty) => constant(ExprKind::Int((*value).into()), Type::Int(*ty)),
            Written::Float(value, ty) => {
                if *ty == FloatType::LongDouble {
                    self.only_interpret("`long double`", span);
                }
                constant(ExprKind::Float(*value), Type::Float(*ty))
            }
            Written::Char(value) => constant(ExprKind::Int((*value).into()), Type::INT),
            Written::Name(name) => self.name(name, span),
            Written::Selected(alternative) => self.selected(*alternative, span),
            // The parentheses are in the span, so that the text at any span of the typed tree is a whole operand.
            Written::Parenthesised(inner) => self.value(inner).map(|value| Expr { span, ..value }),
            Written::String(_)
            | Written::Compound(..)
            | Written::Index(..)
            | Written::Member { .. }
            | Written::Unary(UnaryOp::Deref, _) => self.read(written),
            Written::Unary(op, operand) => self.unary(*op, operand, span),
            Written::Binary { op, left, right, .. } => self.binary(*op, left, right, span),
            Written::Assign { op, target, value, .. } => self.assignment(*op, target, value, span),
            Written::Conditional(condition, then, otherwise) => self.conditional(condition, [then, otherwise], span),
            Written::Call(name, arguments) => self.call(name.into(), arguments, span),
            Written::CallThrough(callee, arguments) => self.call_through(callee, arguments, span),
            Written::Cast(name, operand) => {
                self.with_type(name, |checker, ty| checker.explicit_cast(name, ty, operand, span))
            }
            Written::SizeOfType(ty) => self.with_type(ty, |checker, ty| checker.size(&ty, span)),
            Written::SizeOfExpr(operand) => self.type_of(operand).and_then(|ty| self.size(&ty, span)),
        }
    }

    pub(super) fn condition(&mut self, written: &'u syntax::Expr) -> Result<Expr> {
        let value = self.value(written)?;
        if value.ty.is_scalar() { Ok(value) } else { Err(self.misfit(&value, "a number")) }
    }

    fn read(&mut self, written: &'u syntax::Expr) -> Result<Expr> {
        let place = self.place(written)?.ok_or_else(|| Problem::error(written.span, "this cannot be read"))?;
        self.load(place)
    }

    fn name(&mut self, name: &'u str, span: Span) -> Result<Expr> {
        match self.scope.find(name) {
            Some(Symbol::Variable(id)) => self.variable_place(*id, span).and_then(|place| self.load(place)),
            Some(Symbol::Constant(value)) => Ok(Expr { kind: ExprKind::Int(*value), ty: Type::INT, span }),
            _ if self.names_function(name) => self.function_address(Named { name, span }),
            None if name == "__func__" && self.body.id.is_some() => {
                let place: Place = self.function_name(span);
                self.load(place)
            }
            Some(_) => Err(Problem::error(span, format!("`{name}` is a type, not a value"))),
            None => {
                if let Some(constant) = self.newer_constant(name, span) {
                    return Ok(constant);
                }
                let streams = [("stdin", Stream::Input), ("stdout", Stream::Output), ("stderr", Stream::Error)];
                let stream = streams.into_iter().find(|known| known.0 == name && self.headers.declared(name).is_some());
                let stream = stream.ok_or_else(|| self.undeclared(name, span))?.1;
                Ok(Expr { kind: ExprKind::Stream(stream), ty: self.address_type.clone(), span })
            }
        }
    }

    pub(super) fn names_function(&self, name: &str) -> bool {
        match self.scope.find(name) {
            Some(symbol) => matches!(symbol, Symbol::Function(_)),
            None => self.headers.declared(name).is_some_and(|entry| !entry.signature.is_empty()),
        }
    }

    fn conditional(&mut self, condition: &'u syntax::Expr, arms: [&'u syntax::Expr; 2], span: Span) -> Result<Expr> {
        let (condition, then) = (self.condition(condition)?, self.under(condition, |checker| checker.value(arms[0]))?);
        let otherwise: Expr = self.value(arms[1])?;
        let Some(then) = then else { return Ok(otherwise) };
        let ty = match (&then.ty, &otherwise.ty) {
            (Type::Void, _) | (_, Type::Void) => Type::Void,
            (Type::Pointer(_), Type::Pointer(_)) if matches!(then.kind, ExprKind::Null) => otherwise.ty.clone(),
            (Type::Pointer(_), Type::Pointer(_) | Type::Int(_)) => then.ty.clone(),
            (Type::Int(_), Type::Pointer(_)) => otherwise.ty.clone(),
            (Type::Struct(first), Type::Struct(second)) if first == second => then.ty.clone(),
            (first, second) => common_type(first, second)
                .ok_or_else(|| self.misfit(&otherwise, &format!("`{}`", self.describe(first))))?,
        };
        let [then, otherwise] = [then, otherwise].map(|arm| Box::new(cast(arm, &ty)));
        Ok(Expr { kind: ExprKind::Conditional(Box::new(condition), then, otherwise), ty, span })
    }

    /// The lengths in such a type as `int[n]` are worked out before the expression that `build` makes.
    fn with_type(
        &mut self,
        written: &'u syntax::TypeName,
        build: impl FnOnce(&mut Self, Type) -> Result<Expr>,
    ) -> Result<Expr> {
        let before: usize = self.lengths.len();
        let ty: Type = self.type_name(written)?.ty;
        let mut steps: Vec<Expr> = Vec::new();
        for Stmt { kind, span } in self.lengths.split_off(before) {
            if let StmtKind::Declare(Declaration { variable, initialiser: Some(Initialiser::Value(length)) }) = kind {
                self.only_interpret("a variable-length array type in a cast or a `sizeof`", span);
                steps.push(assignment(self.variable_place(variable, span)?, length));
            }
        }
        build(self, ty).map(|value| in_turn(steps, value))
    }

    fn explicit_cast(
        &mut self,
        written: &'u syntax::TypeName,
        ty: Type,
        operand: &'u syntax::Expr,
        span: Span,
    ) -> Result<Expr> {
        let value: Expr = self.value(operand)?;
        if let (ExprKind::Address(place), Type::Int(int)) = (&value.kind, &ty)
            && let Some(offset) = self.offset_from_null(place)
        {
            return Ok(Expr { kind: ExprKind::Int(int.wrap(offset)), ty, span });
        }
        match (&value.ty, &ty) {
            // It stays in the tree, as it may take a `const` away.
            (Type::Pointer(_), Type::Pointer(_)) if !matches!(value.kind, ExprKind::Null) => {
                Ok(Expr { kind: ExprKind::Convert(Box::new(value)), ty, span })
            }
            (_, Type::Void) | (Type::Int(_) | Type::Pointer(_), Type::Int(_) | Type::Pointer(_)) => {
                Ok(Expr { span, ..cast(value, &ty) })
            }
            (_, Type::Array(..)) => Err(Problem::error(written.span, "nothing can be cast to an array")),
            _ => Ok(Expr { span, ..self.assign_as(value, &ty)? }),
        }
    }

    /// What `offsetof` stands for.
    fn offset_from_null(&self, place: &Place) -> Option<i128> {
        match &place.kind {
            PlaceKind::Deref(Expr { kind: ExprKind::Null, .. }) => Some(0),
            PlaceKind::Field(whole, number) => {
                let Type::Struct(id) = whole.ty else { return None };
                Some(
                    self.offset_from_null(whole)?
                        + i128::from(self.program.structure(id).fields[*number as usize].offset),
                )
            }
            PlaceKind::Index(array, index) => {
                Some(self.offset_from_null(array)? + constant::whole(index)? * i128::from(self.size_of(&place.ty)?))
            }
            _ => None,
        }
    }

    fn type_of(&mut self, operand: &'u syntax::Expr) -> Result<Type> {
        match self.place(operand)? {
            Some(place) if self.program.bit_field(&place).is_some() => {
                Err(Problem::error(place.span, "a bit-field has no size in bytes"))
            }
            Some(place) => Ok(place.ty),
            None => match &operand.without_parentheses().kind {
                Written::Name(name) if self.names_function(name) => Ok(Type::Void),
                Written::Name(name) if &**name == "__func__" && self.body.id.is_some() => {
                    Ok(self.function_name(operand.span).ty)
                }
                _ => Ok(self.value(operand)?.ty),
            },
        }
    }

    fn size(&mut self, ty: &Type, span: Span) -> Result<Expr> {
        let number = |value: u64| Expr { kind: ExprKind::Int(value.into()), ty: SIZE, span };
        if !matches!(ty, Type::Void | Type::Function(_)) {
            self.check_complete(ty, span)?;
        }
        let (None, Type::Array(element, length)) = (self.size_of(ty), ty) else {
            return Ok(number(self.size_of(ty).unwrap_or(0)));
        };
        let count = match length {
            Length::Fixed(count) => number(*count),
            Length::Variable(id) => cast(self.variable_place(*id, span).and_then(|place| self.load(place))?, &SIZE),
        };
        let kind = ExprKind::Arithmetic(ArithmeticOp::Multiply, Box::new(count), Box::new(self.size(element, span)?));
        Ok(Expr { kind, ty: SIZE, span })
    }
}
