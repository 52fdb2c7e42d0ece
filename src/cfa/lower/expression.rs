//! Expressions, in the order that the interpreter evaluates them.

use super::place::Location;
use super::value::{Pointer, Value};
use super::walk::is_pure;
use super::{Lowered, Lowering};
use crate::c::library::Library;
use crate::c::typed::{CompareOp, Expr, ExprKind, Place};
use crate::c::types::{FloatType, Type};
use crate::cfa::Hazard;
use crate::cfa::graph::Exit;
use crate::smt::{Sort, Term};

impl Lowering<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Lowered<Value> {
        self.expression(expr, true)
    }

    pub(super) fn effect(&mut self, expr: &Expr) -> Lowered<()> {
        self.expression(expr, false).map(drop)
    }

    pub(super) fn number(&mut self, expr: &Expr) -> Lowered<Term> {
        let value = self.value(expr)?;
        self.used(&value)
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Lowered<Term> {
        let value = self.value(expr)?;
        self.span = expr.span;
        self.truth(&value)
    }

    pub(super) fn pointer_of(&mut self, expr: &Expr) -> Lowered<Pointer> {
        let value = self.value(expr)?;
        self.pointer(&value)
    }

    /// Each value stays as it was when the later ones have side effects.
    pub(super) fn values<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Lowered<Vec<Value>> {
        let exprs: Vec<&Expr> = exprs.into_iter().collect();
        let mut values = Vec::new();
        for (place, expr) in exprs.iter().enumerate() {
            let value = self.value(expr)?;
            values.push(if exprs[place + 1..].iter().all(|later| is_pure(later)) {
                value
            } else {
                self.keep_value(value)
            });
        }
        Ok(values)
    }

    /// gcc evaluates them from right to left.
    pub(super) fn arguments(&mut self, args: &[Expr]) -> Lowered<Vec<Value>> {
        let mut values = self.values(args.iter().rev())?;
        values.reverse();
        Ok(values)
    }

    fn expression(&mut self, expr: &Expr, is_used: bool) -> Lowered<Value> {
        let outer = std::mem::replace(&mut self.span, expr.span);
        self.graph.uses_reals |= matches!(expr.ty, Type::Float(_));
        let value = self.expression_here(expr, is_used)?;
        self.span = outer;
        Ok(value)
    }

    fn expression_here(&mut self, expr: &Expr, is_used: bool) -> Lowered<Value> {
        match &expr.kind {
            ExprKind::Int(value) => Ok(Value::number(Term::int(*value))),
            ExprKind::Float(value) => {
                let is_single = expr.ty == Type::Float(FloatType::Float);
                let written = if is_single { Term::decimal(*value as f32) } else { Term::decimal(*value) };
                written.map(Value::number).ok_or(self.unmodelled("an infinity"))
            }
            ExprKind::Null => Ok(Pointer::null().value()),
            ExprKind::Stream(_) => Ok(Value::VOID),
            ExprKind::Load(place) => self.locate(place).and_then(|location| self.load(&location)),
            ExprKind::Address(place) => self.address(place).map(Pointer::value),
            ExprKind::Decay(array) => self.decay(array).map(Pointer::value),
            ExprKind::Convert(inner) => self.conversion(inner, &expr.ty),
            ExprKind::Unary(op, operand) => self.value(operand).and_then(|value| self.unary(*op, &value, &expr.ty)),
            ExprKind::Arithmetic(op, left, right) => {
                let values = self.values([&**left, right])?;
                self.arithmetic(*op, &values[0], &values[1], &expr.ty)
            }
            ExprKind::Compare(op, left, right) => {
                self.comparison(*op, left, right).map(|holds| Value::number(holds.to_int()))
            }
            ExprKind::And(left, right) => self.logical(left, right, true),
            ExprKind::Or(left, right) => self.logical(left, right, false),
            ExprKind::Offset(pointer, distance) => {
                let values = self.values([&**pointer, distance])?;
                Ok(self.pointer(&values[0])?.moved(self.used(&values[1])?).value())
            }
            ExprKind::Distance(left, right) => {
                let values = self.values([&**left, right])?;
                self.offsets(&values).map(|(left, right)| Value::number(left - right))
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.conditional(condition, [then, otherwise], &expr.ty)
            }
            ExprKind::Comma(first, second) => self.effect(first).and_then(|()| self.expression(second, is_used)),
            ExprKind::Assign(place, value) => self.assignment(place, value, is_used),
            ExprKind::Update { place, value, yields_old } => self.update(place, value, is_used.then_some(*yields_old)),
            ExprKind::Current => self.updating.last().cloned().ok_or(self.unmodelled("this assignment")),
            ExprKind::Call(function, args) => self.call(*function, args, is_used),
            ExprKind::Library(function, args) => self.library(*function, args, &expr.ty, is_used),
        }
    }

    fn conversion(&mut self, inner: &Expr, to: &Type) -> Lowered<Value> {
        match (&inner.kind, to) {
            (_, Type::Void) => self.effect(inner).map(|()| Value::VOID),
            (ExprKind::Library(function @ (Library::Malloc | Library::Calloc), args), Type::Pointer(element)) => {
                self.allocation(args, element, *function == Library::Calloc)
            }
            _ => self.value(inner).and_then(|value| self.convert(value, &inner.ty, to)),
        }
    }

    fn offsets(&mut self, pointers: &[Value]) -> Lowered<(Term, Term)> {
        let (left, right) = (self.pointer(&pointers[0])?, self.pointer(&pointers[1])?);
        self.require(left.region.equals(right.region) & left.row.equals(right.row), Hazard::Unmodelled);
        Ok((left.offset, right.offset))
    }

    fn comparison(&mut self, op: CompareOp, left: &Expr, right: &Expr) -> Lowered<Term> {
        let values = self.values([left, right])?;
        let (left, right) = if !matches!(left.ty, Type::Pointer(_)) {
            (self.used(&values[0])?, self.used(&values[1])?)
        } else if values.iter().any(|value| value.targets().is_empty()) {
            let regions = (self.pointer(&values[0])?.region, self.pointer(&values[1])?.region);
            self.require(regions.0.is_zero() | regions.1.is_zero(), Hazard::Unmodelled);
            regions
        } else {
            self.offsets(&values)?
        };
        Ok(match op {
            CompareOp::Equal => left.equals(right),
            CompareOp::NotEqual => !left.equals(right),
            CompareOp::Less => left.less_than(right),
            CompareOp::LessOrEqual => left.at_most(right),
            CompareOp::Greater => right.less_than(left),
            CompareOp::GreaterOrEqual => right.at_most(left),
        })
    }

    fn logical(&mut self, left: &Expr, right: &Expr, is_and: bool) -> Lowered<Value> {
        let first = self.condition(left)?;
        let goes_on = if is_and { first } else { !first };
        if is_pure(right) {
            let second = self.guarded(goes_on, |this| this.condition(right))?;
            return Ok(Value::number(goes_on.ite(second, Term::bool(!is_and)).to_int()));
        }
        let result = self.cell("@both", Sort::Bool);
        self.assign(result, Term::bool(!is_and));
        self.when(goes_on, |this| this.condition(right).map(|second| this.assign(result, second)))?;
        Ok(Value::number(result.to_int()))
    }

    fn conditional(&mut self, condition: &Expr, arms: [&Expr; 2], ty: &Type) -> Lowered<Value> {
        let condition = self.condition(condition)?;
        if arms.into_iter().all(is_pure) {
            let then = self.guarded(condition, |this| this.value(arms[0]))?;
            return Ok(Value::choose(condition, then, self.guarded(!condition, |this| this.value(arms[1]))?));
        }
        let result = Location::whole(self.allocate("@chosen", ty, 0)?);
        let (otherwise, after) = (self.block(), self.block());
        self.jump_if(!condition, otherwise);
        for (arm, next) in arms.into_iter().zip([otherwise, after]) {
            // Both arms are often `printf`, whose count is only modelled where it is dropped.
            let value =
                self.expression(arm, !matches!(arm.kind, ExprKind::Library(Library::Printf | Library::Puts, _)))?;
            match value {
                Value::Fields(fields) if fields.is_empty() => self.reset(result.choices[0].1, false),
                _ => self.store(&result, &value)?,
            }
            self.end(Exit::Jump(after), next);
        }
        self.load(&result)
    }

    fn assignment(&mut self, place: &Place, value: &Expr, is_used: bool) -> Lowered<Value> {
        let (location, mut value) = if is_pure(value) {
            (self.locate(place)?, self.value(value)?)
        } else {
            (self.locate(place).map(|location| self.keep_location(location))?, self.value(value)?)
        };
        if is_used {
            value = self.keep_value(value);
        }
        self.store(&location, &value)?;
        Ok(value)
    }

    /// `yields_old` is `None` where the result is dropped.
    fn update(&mut self, place: &Place, value: &Expr, yields_old: Option<bool>) -> Lowered<Value> {
        let mut location = self.locate(place)?;
        if !is_pure(value) {
            location = self.keep_location(location);
        }
        let mut old = self.load(&location)?;
        if yields_old == Some(true) {
            old = self.keep_value(old);
        }
        self.updating.push(old.clone());
        let mut new = self.value(value)?;
        self.updating.pop();
        if yields_old == Some(false) {
            new = self.keep_value(new);
        }
        self.store(&location, &new)?;
        Ok(if yields_old == Some(true) { old } else { new })
    }
}
