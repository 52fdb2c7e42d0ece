//! Expressions.

use c::library::Library;
use c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, Place, UnaryOp};
use c::types::Type;
use c::walk::root;
use smt::{Sort, Term};

use super::place::Location;
use super::storage::LITERALS;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::Hazard;
use crate::cfa::effects::{is_pure, is_pure_place};
use crate::cfa::graph::Exit;

/// For two numbers of one sort.
pub(super) fn compare(op: CompareOp, left: Term, right: Term) -> Term {
    match op {
        CompareOp::Equal => left.equals(right),
        CompareOp::NotEqual => !left.equals(right),
        CompareOp::Less => left.less_than(right),
        CompareOp::LessOrEqual => left.at_most(right),
        CompareOp::Greater => right.less_than(left),
        CompareOp::GreaterOrEqual => right.at_most(left),
    }
}

impl Lowering<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Lowered<Value> {
        self.expression(expr, true)
    }

    /// Arithmetic whose result is dropped is not done, and so cannot overflow.
    pub(super) fn effect(&mut self, expr: &Expr) -> Lowered<()> {
        use ArithmeticOp::{Add, Multiply, Subtract};
        self.refuse_choice(expr)?;
        match &expr.kind {
            ExprKind::Convert(operand) | ExprKind::Unary(_, operand) => self.effect(operand),
            ExprKind::Arithmetic(Add | Subtract | Multiply, left, right) | ExprKind::Compare(_, left, right) => {
                self.effect(left).and_then(|()| self.effect(right))
            }
            _ => self.expression(expr, false).map(drop),
        }
    }

    /// A value that is about to be stored.
    pub(super) fn new_value(&mut self, expr: &Expr) -> Lowered<Value> {
        let value = self.value(expr)?;
        if matches!(expr.kind, ExprKind::Arithmetic(..)) { self.settled(value) } else { Ok(value) }
    }

    pub(super) fn number(&mut self, expr: &Expr) -> Lowered<Term> {
        let value = self.value(expr)?;
        self.used(&value)
    }

    /// See `acted_on`.
    pub(super) fn decisive_number(&mut self, expr: &Expr) -> Lowered<Term> {
        let value = self.value(expr)?;
        self.acted_on(&value)
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Lowered<Term> {
        let value = self.value(expr)?;
        self.span = expr.span;
        let (holds, defined) = self.truth(&value, &expr.ty)?;
        self.check(defined, Hazard::Uninitialised);
        self.avoid_aims(expr, holds);
        Ok(holds)
    }

    fn avoid_aims(&mut self, test: &Expr, holds: Term) {
        if let ExprKind::Unary(UnaryOp::Not, operand) = &test.kind {
            return self.avoid_aims(operand, !holds);
        }
        for &(_, outcome) in self.aims.iter().filter(|(span, _)| *span == test.span) {
            self.require(if outcome { !holds } else { holds }, Hazard::Abort);
        }
    }

    pub(super) fn pointer_of(&mut self, expr: &Expr) -> Lowered<Pointer> {
        let value = self.value(expr)?;
        self.pointer(&value)
    }

    fn expression(&mut self, expr: &Expr, is_used: bool) -> Lowered<Value> {
        let outer = std::mem::replace(&mut self.span, expr.span);
        self.refuse_choice(expr)?;
        self.meet_type(&expr.ty)?;
        let value = self.expression_here(expr, is_used)?;
        self.span = outer;
        Ok(value)
    }

    fn expression_here(&mut self, expr: &Expr, is_used: bool) -> Lowered<Value> {
        match &expr.kind {
            ExprKind::Int(value) => Ok(Value::number(Term::int(*value))),
            ExprKind::Float(value) => self.float_constant(*value, &expr.ty),
            ExprKind::Null => Ok(Pointer::null().value()),
            ExprKind::Stream(_) => Ok(Value::VOID),
            ExprKind::Load(place) => match root(place).and_then(|(variable, _)| self.hole(variable)) {
                Some(hole) => Ok(Value::number(hole)),
                None => self.locate(place).and_then(|location| self.load(&location)),
            },
            ExprKind::Address(place) => self.address(place).map(Pointer::value),
            ExprKind::Decay(array) => self.decay(array).map(Pointer::value),
            ExprKind::Convert(inner) => self.conversion(inner, &expr.ty),
            ExprKind::Unary(op, operand) => self.value(operand).and_then(|value| self.unary(*op, &value, &operand.ty)),
            ExprKind::Arithmetic(op, left, right) => {
                let values = self.in_turn(&[left, right])?;
                self.arithmetic(*op, [&values[0], &values[1]], &expr.ty)
            }
            ExprKind::Compare(op, left, right) => {
                self.comparison(*op, left, right).map(|(holds, defined)| Value::partial(holds.to_int(), defined))
            }
            ExprKind::And(left, right) => self.logical(left, right, true),
            ExprKind::Or(left, right) => self.logical(left, right, false),
            ExprKind::Offset(pointer, distance) => {
                let values = self.in_turn(&[pointer, distance])?;
                let start = self.pointer(&values[0])?;
                self.counts_in(&start, &pointer.ty)?;
                Ok(start.moved(self.used(&values[1])?).value())
            }
            ExprKind::Distance(left, right) => {
                let values = self.in_turn(&[left, right])?;
                self.pointer(&values[0]).and_then(|end| self.counts_in(&end, &left.ty))?;
                self.offsets(&values, true).map(|(left, right)| Value::number(left - right))
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.conditional(condition, [then, otherwise], if is_used { &expr.ty } else { &Type::Void })
            }
            ExprKind::Comma(first, second) => self.effect(first).and_then(|()| self.arm(second, is_used)),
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
                self.refuse_choice(inner)?;
                self.allocation(args, element, *function == Library::Calloc)
            }
            _ => self.value(inner).and_then(|value| self.convert(value, &inner.ty, to)),
        }
    }

    fn offsets(&mut self, pointers: &[Value], are_ordered: bool) -> Lowered<(Term, Term)> {
        let (left, right) = (self.pointer(&pointers[0])?, self.pointer(&pointers[1])?);
        self.require(left.region.equals(right.region) & left.row.equals(right.row), Hazard::Unmodelled);
        if are_ordered && left.targets.contains(&LITERALS) {
            self.require(left.low.equals(right.low), Hazard::Unmodelled);
        }
        Ok((left.offset, right.offset))
    }

    /// Whether it holds, and whether that is defined.
    fn comparison(&mut self, op: CompareOp, left: &Expr, right: &Expr) -> Lowered<(Term, Term)> {
        let values = self.in_turn(&[left, right])?;
        let (left, right) = match left.ty {
            Type::Float(_) => return self.compare_floats(op, &values[0], &values[1]),
            Type::Pointer(_) if values.iter().any(|value| value.targets().is_empty()) => {
                let regions = (self.pointer(&values[0])?.region, self.pointer(&values[1])?.region);
                self.require(regions.0.is_zero() | regions.1.is_zero(), Hazard::Unmodelled);
                regions
            }
            Type::Pointer(_) => self.offsets(&values, !matches!(op, CompareOp::Equal | CompareOp::NotEqual))?,
            _ => {
                let (left, right) = (self.operand(&values[0])?, self.operand(&values[1])?);
                return Ok((compare(op, left.0, right.0), left.1 & right.1));
            }
        };
        Ok((compare(op, left, right), Term::bool(true)))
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

    fn arm(&mut self, expr: &Expr, is_used: bool) -> Lowered<Value> {
        if is_used { self.value(expr) } else { self.effect(expr).map(|()| Value::VOID) }
    }

    /// `ty` is `void` where the result is dropped.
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
            let value = self.arm(arm, *ty != Type::Void)?;
            self.store(&result, &value)?;
            self.end(Exit::Jump(after), next);
        }
        self.load(&result)
    }

    /// The store comes last in any order, so the place is found last: it is then that it must be alive.
    fn assignment(&mut self, place: &Place, value: &Expr, is_used: bool) -> Lowered<Value> {
        let early: Option<Location> = is_pure(value).then(|| self.locate(place)).transpose()?;
        let mut new: Value = self.new_value(value)?;
        if is_used || early.is_none() && !is_pure_place(place) {
            new = self.keep_value(new);
        }
        let location: Location = early.map_or_else(|| self.locate(place), Ok)?;
        self.store(&location, &new)?;
        Ok(new)
    }

    /// `yields_old` is `None` where the result is dropped.
    fn update(&mut self, place: &Place, value: &Expr, yields_old: Option<bool>) -> Lowered<Value> {
        let mut location: Location = self.locate(place)?;
        if !is_pure(value) {
            location = self.keep_location(location);
        }
        let mut old: Value = self.load(&location)?;
        if yields_old == Some(true) {
            old = self.keep_value(old);
        }
        self.updating.push(old.clone());
        let mut new: Value = self.new_value(value)?;
        self.updating.pop();
        if yields_old == Some(false) {
            new = self.keep_value(new);
        }
        self.store(&location, &new)?;
        Ok(if yields_old == Some(true) { old } else { new })
    }
}
