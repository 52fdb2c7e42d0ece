//! Expressions.

use super::place::Location;
use super::storage::LITERALS;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::c::library::Library;
use crate::c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, Place, UnaryOp};
use crate::c::types::Type;
use crate::c::walk::root;
use crate::cfa::Hazard;
use crate::cfa::effects::{is_pure, is_pure_place};
use crate::cfa::graph::Exit;
use crate::exec::{rewrites_arithmetic, rewrites_comparison, rewrites_test};
use crate::smt::{Sort, Term};

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Dropped,
    Kept,
    /// gcc never computes it as it is written, so it cannot overflow.
    Rewritten,
}

impl Use {
    fn rewritten_if(is_rewritten: bool) -> Use {
        if is_rewritten { Use::Rewritten } else { Use::Kept }
    }
}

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
        self.expression(expr, Use::Kept)
    }

    /// Arithmetic whose result is dropped is not done, and so cannot overflow.
    pub(super) fn effect(&mut self, expr: &Expr) -> Lowered<()> {
        use ArithmeticOp::{Add, Multiply, Subtract};
        match &expr.kind {
            ExprKind::Convert(operand) | ExprKind::Unary(_, operand) => self.effect(operand),
            ExprKind::Arithmetic(Add | Subtract | Multiply, left, right) | ExprKind::Compare(_, left, right) => {
                self.operands([left, right], false, |this, part| this.effect(part).map(|()| Value::VOID)).map(drop)
            }
            _ => self.expression(expr, Use::Dropped).map(drop),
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
        let value = self.expression(expr, Use::rewritten_if(rewrites_test(expr)))?;
        self.span = expr.span;
        let (holds, defined) = self.truth(&value, &expr.ty)?;
        self.check(defined, Hazard::Uninitialised);
        Ok(holds)
    }

    pub(super) fn pointer_of(&mut self, expr: &Expr) -> Lowered<Pointer> {
        let value = self.value(expr)?;
        self.pointer(&value)
    }

    fn expression(&mut self, expr: &Expr, usage: Use) -> Lowered<Value> {
        let outer = std::mem::replace(&mut self.span, expr.span);
        self.meet_type(&expr.ty)?;
        let value = self.expression_here(expr, usage)?;
        self.span = outer;
        Ok(value)
    }

    fn expression_here(&mut self, expr: &Expr, usage: Use) -> Lowered<Value> {
        let (is_used, is_computed) = (usage != Use::Dropped, usage != Use::Rewritten);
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
            ExprKind::Unary(op, operand) => {
                let value =
                    self.expression(operand, Use::rewritten_if(*op == UnaryOp::Not && rewrites_test(operand)))?;
                self.unary(*op, &value, &operand.ty, is_computed)
            }
            ExprKind::Arithmetic(op, left, right) => {
                let usage = Use::rewritten_if(rewrites_arithmetic(*op, left, right));
                let values =
                    self.operands([left, right], *op == ArithmeticOp::Add, |this, it| this.expression(it, usage))?;
                self.arithmetic(*op, [&values[0], &values[1]], &expr.ty, is_computed)
            }
            ExprKind::Compare(op, left, right) => {
                self.comparison(*op, left, right).map(|(holds, defined)| Value::partial(holds.to_int(), defined))
            }
            ExprKind::And(left, right) => self.logical(left, right, true),
            ExprKind::Or(left, right) => self.logical(left, right, false),
            ExprKind::Offset(pointer, distance) => {
                let values = self.operands([pointer, distance], false, Self::value)?;
                let start = self.pointer(&values[0])?;
                self.counts_in(&start, &pointer.ty)?;
                Ok(start.moved(self.used(&values[1])?).value())
            }
            ExprKind::Distance(left, right) => {
                let values = self.operands([left, right], false, Self::value)?;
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
                self.allocation(args, element, *function == Library::Calloc)
            }
            _ => {
                // gcc multiplies in the narrow type.
                let usage = Use::rewritten_if(matches!(to, Type::Int(narrow) if narrow.bytes() < 4));
                self.expression(inner, usage).and_then(|value| self.convert(value, &inner.ty, to))
            }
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
        let usage = Use::rewritten_if(rewrites_comparison(op, left, right));
        let values = self.operands([left, right], false, |this, operand| this.expression(operand, usage))?;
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

    /// Finds the place, and then what `lower` makes of `value` there. C may do the two in either order.
    fn place_and_value<T>(
        &mut self,
        (place, value): (&Place, &Expr),
        lower: impl FnOnce(&mut Self, &Location) -> Lowered<(Value, T)>,
    ) -> Lowered<(Location, Value, T)> {
        let (start, mut location) = (self.evaluation.now(), self.locate(place)?);
        if !is_pure(value) {
            location = self.keep_location(location);
        }
        let (middle, (new, rest)) = (self.evaluation.now(), lower(self, &location)?);
        if !is_pure(value) || !is_pure_place(place) {
            self.evaluation.note_reads(new.terms());
            self.evaluation.keep_apart([start..middle, middle..self.evaluation.now()], self.span);
        }
        Ok((location, new, rest))
    }

    fn assignment(&mut self, place: &Place, value: &Expr, is_used: bool) -> Lowered<Value> {
        let (location, mut value, ()) = match self.has_pools() && is_pure_place(place) && !is_pure(value) {
            // The store comes last in any order, so it is then that its node must be alive.
            true => {
                let (start, new) = (self.evaluation.now(), self.new_value(value)?);
                let new: Value = self.keep_value(new);
                let (middle, location) = (self.evaluation.now(), self.locate(place)?);
                self.evaluation.note_reads(location.indices.into_iter().chain(location.choices.iter().map(|it| it.0)));
                self.evaluation.keep_from_store([start..middle, middle..self.evaluation.now()], self.span);
                (location, new, ())
            }
            false => self.place_and_value((place, value), |this, _| Ok((this.new_value(value)?, ())))?,
        };
        if is_used {
            value = self.keep_value(value);
        }
        self.store(&location, &value)?;
        Ok(value)
    }

    /// `yields_old` is `None` where the result is dropped.
    fn update(&mut self, place: &Place, value: &Expr, yields_old: Option<bool>) -> Lowered<Value> {
        let (location, mut new, old) = self.place_and_value((place, value), |this, location| {
            let mut old = this.load(location)?;
            if yields_old == Some(true) {
                old = this.keep_value(old);
            }
            this.updating.push(old.clone());
            let new = this.new_value(value)?;
            this.updating.pop();
            Ok((new, old))
        })?;
        if yields_old == Some(false) {
            new = self.keep_value(new);
        }
        self.store(&location, &new)?;
        Ok(if yields_old == Some(true) { old } else { new })
    }
}
