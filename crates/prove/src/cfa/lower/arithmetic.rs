//! C's operators and conversions. A signed result is unbounded, with a `Fit` beside it; everything else wraps.

use c::typed::{ArithmeticOp, UnaryOp};
use c::types::{IntType, Type};
use smt::{Function, Op, Sort, Term};

use super::value::Value;
use super::{Lowered, Lowering, Party};
use crate::cfa::input::Reading;
use crate::cfa::{Fit, Hazard, Instruction, input};

type Interval = (i128, i128);

const ANY: Interval = (-(1 << 100), 1 << 100);

impl Lowering<'_> {
    /// Bounds that follow from the types of the cells alone.
    pub(super) fn interval(&self, term: Term) -> Interval {
        let args = term.args();
        match term.op() {
            Op::Int(value) => (*value, *value),
            Op::Select if args[0] == input::integers() => match self.options.reading {
                Reading::Characters { ascii, .. } => (-1, if ascii { 127 } else { 255 }),
                Reading::Tokens(tokens) => tokens.range(),
            },
            Op::Select => self.interval(args[0]),
            Op::Variable { .. } => self.ranges.get(&term).copied().unwrap_or(ANY),
            Op::Ite if term.size() < 200 => {
                let (then, otherwise) = (self.interval(args[1]), self.interval(args[2]));
                (then.0.min(otherwise.0), then.1.max(otherwise.1))
            }
            Op::Sum(constant, coefficients) => {
                let add = |sum: Interval, (&arg, &factor): (&Term, &i128)| {
                    let (low, high) = Some(self.interval(arg)).filter(|&known| known != ANY)?;
                    let ends = (low.checked_mul(factor)?, high.checked_mul(factor)?);
                    Some((sum.0.checked_add(ends.0.min(ends.1))?, sum.1.checked_add(ends.0.max(ends.1))?))
                };
                args.iter().zip(coefficients).try_fold((*constant, *constant), add).unwrap_or(ANY)
            }
            Op::Terminator => (0, IntType::I32.highest()),
            _ => ANY,
        }
    }

    /// `term`, which is a `from` if that is given, as a `to`.
    pub(super) fn wrap(&mut self, term: Term, from: Option<IntType>, to: IntType) -> Term {
        if to == IntType::Bool {
            return term.truth().to_int();
        }
        // Wrapping at a larger size on the way makes no difference to the result.
        let unwrap = |(part, factor): (Term, i128)| {
            (self.wrapped.get(&part).filter(|it| it.1 >= to.bytes()).map_or(part, |it| it.0), factor)
        };
        let fits = from.is_some_and(|from| to.lowest() <= from.lowest() && from.highest() <= to.highest());
        let plain =
            if fits { term } else { Term::sum(term.linear().constant, term.linear().parts.into_iter().map(unwrap)) };
        let wrapped = self.wrap_plainly(plain, from.filter(|_| plain == term), to);
        if wrapped != plain {
            self.wrapped.insert(wrapped, (plain, to.bytes()));
        }
        wrapped
    }

    fn wrap_plainly(&mut self, term: Term, from: Option<IntType>, to: IntType) -> Term {
        let (mut low, mut high) = self.interval(term);
        if let Some(from) = from {
            (low, high) = (low.max(from.lowest()), high.min(from.highest()));
        }
        let (lowest, highest) = (to.lowest(), to.highest());
        let period = highest - lowest + 1;
        self.graph.wraps |= !term.is_constant() && (low < lowest || highest < high);
        if low < lowest - period || high > highest + period {
            return term.wrapped(lowest, highest);
        }
        let raised = if low < lowest { term.less_than(Term::int(lowest)).ite(term.plus(period), term) } else { term };
        if high > highest { term.at_most(Term::int(highest)).ite(raised, term.plus(-period)) } else { raised }
    }

    /// An operation on a `ty` overflows unless `condition` holds. Junk, where not `defined`, may be any number.
    pub(super) fn fits(&mut self, condition: Term, defined: Term, ty: IntType) {
        let condition =
            if self.options.party == Party::Student { defined & condition } else { defined.implies(condition) };
        if self.options.states_ranges && self.options.party == Party::Reference {
            self.assume(condition);
        } else if !condition.is_true() {
            self.emit(Instruction::Fits(Fit { condition: self.guard.implies(condition), ty, span: self.span }));
        }
    }

    fn result(&mut self, term: Term, defined: Term, ty: IntType) -> Term {
        if !ty.is_signed() {
            return self.wrap(term, None, ty);
        }
        self.graph.widest = self.graph.widest.max(ty.highest());
        let (low, high) = self.interval(term);
        match term.as_int() {
            // gcc works it out while compiling, where it wraps.
            Some(constant) => return Term::int(ty.wrap(constant)),
            None if ty.lowest() <= low && high <= ty.highest() => {}
            None => self.fits(term.within(ty.lowest(), ty.highest()), defined, ty),
        }
        term
    }

    pub(super) fn convert(&mut self, value: Value, from: &Type, to: &Type) -> Lowered<Value> {
        match (from, to) {
            (Type::Pointer(_), Type::Pointer(_)) => return Ok(value),
            (Type::Pointer(_) | Type::Float(_), Type::Int(IntType::Bool)) => {
                return self.truth(&value, from).map(|(holds, defined)| Value::partial(holds.to_int(), defined));
            }
            (Type::Float(_), Type::Int(to)) => return self.float_to_integer(&value, *to),
            _ => {}
        }
        let (term, defined) = self.copied(&value)?;
        let converted = match (from, to) {
            (Type::Int(from), Type::Int(to)) => self.wrap(term, Some(*from), *to),
            (Type::Int(_), Type::Float(_)) => self.integer_to_float(term, to),
            (Type::Float(_), Type::Float(_)) => self.rounded_to(to, term),
            _ => return Err(self.unmodelled("a conversion between a pointer and a number")),
        };
        Ok(Value::partial(converted, defined))
    }

    /// `ty` is the operand's.
    pub(super) fn unary(&mut self, op: UnaryOp, value: &Value, ty: &Type) -> Lowered<Value> {
        if op == UnaryOp::Not {
            return self.truth(value, ty).map(|(holds, defined)| Value::partial((!holds).to_int(), defined));
        }
        let (term, defined) = self.operand(value)?;
        let result = match ty {
            Type::Int(ty) if op == UnaryOp::Negate => self.result(-term, defined, *ty),
            Type::Int(ty) if ty.is_signed() => (-term).plus(-1),
            Type::Int(ty) => (-term).plus(ty.highest()),
            _ => self.negated_float(term),
        };
        Ok(Value::partial(result, defined))
    }

    pub(super) fn arithmetic(&mut self, op: ArithmeticOp, [left, right]: [&Value; 2], ty: &Type) -> Lowered<Value> {
        let ((first, first_defined), (second, second_defined)) = (self.operand(left)?, self.operand(right)?);
        let defined = first_defined & second_defined;
        let Type::Int(ty) = *ty else {
            let (result, is_finite) = self.float_arithmetic(op, first, second, ty);
            return Ok(Value::partial(result, defined & is_finite));
        };
        let result = match op {
            ArithmeticOp::Add => self.result(first + second, defined, ty),
            ArithmeticOp::Subtract => self.result(first - second, defined, ty),
            ArithmeticOp::Multiply => self.result(first * second, defined, ty),
            ArithmeticOp::Divide | ArithmeticOp::Remainder => {
                self.check_operand(second.truth(), second_defined, Hazard::DivisionByZero);
                let overflows = first.equals(Term::int(ty.lowest())) & second.equals(Term::int(-1));
                if ty.is_signed() && !overflows.is_false() {
                    self.fits(!overflows, defined, ty);
                }
                if op == ArithmeticOp::Divide { first.quotient(second) } else { first.remainder(second) }
            }
            ArithmeticOp::ShiftLeft | ArithmeticOp::ShiftRight => {
                self.check_operand(
                    second.within(0, i128::from(ty.bytes()) * 8 - 1),
                    second_defined,
                    Hazard::OutOfRange,
                );
                self.shift(op == ArithmeticOp::ShiftLeft, (first, defined), second, ty)
            }
            ArithmeticOp::BitAnd => self.bitwise(Function::BitAnd, first, second),
            ArithmeticOp::BitOr => self.bitwise(Function::BitOr, first, second),
            ArithmeticOp::BitXor => self.bitwise(Function::BitXor, first, second),
        };
        Ok(Value::partial(result, defined))
    }

    /// Junk may meet the condition or not, and the interpreter lets it through if it does.
    fn check_operand(&mut self, condition: Term, defined: Term, hazard: Hazard) {
        if self.options.party == Party::Student {
            self.require(defined, Hazard::Uninitialised);
            self.require(condition, hazard);
        } else {
            self.assume(defined.implies(condition));
        }
    }

    fn shift(&mut self, is_left: bool, (value, defined): (Term, Term), count: Term, ty: IntType) -> Term {
        let power = Term::apply(Function::PowerOfTwo, &[count]);
        match power.as_int() {
            _ if is_left && ty.is_signed() => {
                self.fits(Term::int(0).at_most(value) & (value * power).at_most(Term::int(ty.highest())), defined, ty);
                value * power
            }
            _ if is_left => self.wrap(value * power, None, ty),
            Some(divisor) => value.floor_quotient(divisor),
            None => {
                let negative = (-(-value).plus(-1).quotient(power)).plus(-1);
                Term::int(0).at_most(value).ite(value.quotient(power), negative)
            }
        }
    }

    fn bitwise(&self, function: Function, left: Term, right: Term) -> Term {
        debug_assert_eq!(left.sort(), Sort::Int);
        let is_bit = |term: Term| matches!(self.interval(term), (0..=1, 0..=1));
        let as_mask = |term: Term| term.as_int().filter(|&mask| mask >= 0 && mask & (mask + 1) == 0);
        match (function, as_mask(left), as_mask(right)) {
            (Function::BitAnd, ..) if is_bit(left) && is_bit(right) => (left.truth() & right.truth()).to_int(),
            (Function::BitOr, ..) if is_bit(left) && is_bit(right) => (left.truth() | right.truth()).to_int(),
            (Function::BitXor, ..) if is_bit(left) && is_bit(right) => (!left.truth().equals(right.truth())).to_int(),
            (Function::BitAnd, _, Some(mask)) => left.modulo(mask + 1),
            (Function::BitAnd, Some(mask), _) => right.modulo(mask + 1),
            _ => Term::apply(function, &[left, right]),
        }
    }
}
