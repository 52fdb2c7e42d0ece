//! Expressions.

use c::Span;
use c::library::Library;
use c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, Place, PlaceKind, UnaryOp, VarId, Variable};
use c::types::{FloatType, IntType, Type};
use c::walk::{place_of, root, subexpressions};

use super::Compiler;
use super::condition::order_of;
use crate::arithmetic;
use crate::cell::{Cell, Scalar};
use crate::code::{Location, Op, Register, SlowOp};
use crate::extended::WideOp;
use crate::library::stream_address;
use crate::selection::chosen_by;

const ZERO: Register = Register::ZERO;

impl Compiler<'_> {
    /// A variable in a register is not copied, so it is read only when the value is used.
    pub fn value(&mut self, expr: &Expr) -> Register {
        if let Some(register) = self.evaluated(expr) {
            return register;
        }
        self.settle_order(expr);
        let value = self.exact_value(expr);
        if self.dropped_bits == 0 || !matches!(expr.ty, Type::Float(_)) {
            return value;
        }
        let unused = if is_single(&expr.ty) { f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS } else { 0 };
        self.compute(Op::Shorten { bits: unused + self.dropped_bits }, value, ZERO, expr.span)
    }

    fn exact_value(&mut self, expr: &Expr) -> Register {
        let (span, mark) = (expr.span, self.next_temporary);
        match &expr.kind {
            ExprKind::Int(value) => self.constant(Cell::new(*value as u64)),
            ExprKind::Float(value) => self.constant(Cell::real(*value)),
            ExprKind::Null => ZERO,
            ExprKind::Stream(stream) => self.constant(Cell::new(stream_address(*stream))),
            ExprKind::Load(place) => self.read(place, span),
            ExprKind::Address(place) => self.address(place),
            ExprKind::Decay(place) => {
                let location = self.locate(place);
                self.pointer_to(location, span)
            }
            ExprKind::Convert(operand) => self.convert(operand, &expr.ty, span),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Arithmetic(op, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.release(mark);
                self.arithmetic(*op, &expr.ty, left, right, span)
            }
            ExprKind::Compare(op, left, right) => {
                let (first, second) = self.comparable(*op, left, right, span);
                self.release(mark);
                self.compute(Op::Compare(*op, order_of(&left.ty)), first, second, span)
            }
            ExprKind::And(..) | ExprKind::Or(..) => self.truth(expr),
            ExprKind::Offset(pointer, count) => {
                let (start, count) = (self.value(pointer), self.value(count));
                let stride = self.stride(&pointer.ty, span);
                self.release(mark);
                self.compute(Op::Offset { stride }, start, count, span)
            }
            ExprKind::Distance(left, right) => self.distance(left, right, span),
            ExprKind::Conditional(condition, then, otherwise) => self.conditional(condition, then, otherwise),
            ExprKind::Comma(first, second) => {
                self.discard(first);
                self.value(second)
            }
            ExprKind::Assign(place, value) => self.assign(place, value),
            ExprKind::Update { place, value, yields_old } => self.update(place, value, *yields_old),
            ExprKind::Current => self.load(self.current, &expr.ty, span),
            ExprKind::Call(function, arguments) => match self.built_in(expr) {
                Some(function) => self.library(function, arguments, expr, true),
                None => self.call(*function, arguments, span),
            },
            ExprKind::Library(function, arguments) => self.library(*function, arguments, expr, true),
        }
    }

    /// Evaluates for the effects alone.
    pub fn discard(&mut self, expr: &Expr) {
        if self.evaluated(expr).is_some() {
            return;
        }
        if let Some((alternative, steps)) = chosen_by(self.program, expr) {
            return self.alternative(alternative, expr.span, steps, Self::discard);
        }
        let mark = self.next_temporary;
        self.settle_order(expr);
        match &expr.kind {
            ExprKind::Update { place, value, .. } => _ = self.update(place, value, false),
            ExprKind::Library(function, arguments) => _ = self.library(*function, arguments, expr, false),
            ExprKind::Convert(operand) | ExprKind::Unary(_, operand) => self.discard(operand),
            ExprKind::Arithmetic(
                ArithmeticOp::Add | ArithmeticOp::Subtract | ArithmeticOp::Multiply,
                first,
                second,
            )
            | ExprKind::Comma(first, second)
            | ExprKind::Compare(_, first, second) => {
                self.discard(first);
                self.discard(second);
            }
            _ => _ = self.value(expr),
        }
        self.release(mark);
    }

    fn arithmetic(&mut self, op: ArithmeticOp, ty: &Type, left: Register, right: Register, span: Span) -> Register {
        if *ty == Type::LONG_DOUBLE {
            return self.compute(Op::Slow(SlowOp::Wide(WideOp::Arithmetic(op))), left, right, span);
        }
        let Type::Int(int) = *ty else {
            return self.compute(Op::Real { op, single: is_single(ty) }, left, right, span);
        };
        let known = self.known(left).zip(self.known(right));
        if let Some(bits) = known.and_then(|(left, right)| arithmetic::fold(op, int, left, right)) {
            return self.constant(Cell::new(bits));
        }
        let op = match (op, int) {
            (ArithmeticOp::Add, IntType::I32) => Op::AddInt,
            (ArithmeticOp::Subtract, IntType::I32) => Op::SubtractInt,
            (ArithmeticOp::Multiply, IntType::I32) => Op::MultiplyInt,
            (ArithmeticOp::Divide, IntType::I32) => Op::DivideInt,
            (ArithmeticOp::Remainder, IntType::I32) => Op::RemainderInt,
            _ => Op::Integer(op, int),
        };
        self.compute(op, left, right, span)
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr, span: Span) -> Register {
        let (value, ty) = (self.value(operand), &operand.ty);
        match (op, ty) {
            (UnaryOp::Not, _) => self.compute(Op::Compare(CompareOp::Equal, order_of(ty)), value, ZERO, span),
            (UnaryOp::Negate, Type::Int(_)) => self.arithmetic(ArithmeticOp::Subtract, ty, ZERO, value, span),
            // Only the sign bit changes, of zero and of NaN too.
            (UnaryOp::Negate, _) => {
                let sign = self.constant(Cell::real(-0.0));
                self.arithmetic(ArithmeticOp::BitXor, &Type::Int(IntType::U64), value, sign, span)
            }
            (UnaryOp::Complement, _) => {
                let ones = self.constant(Cell::new(Scalar::of(ty).decode(u64::MAX)));
                self.arithmetic(ArithmeticOp::BitXor, ty, value, ones, span)
            }
        }
    }

    fn convert(&mut self, operand: &Expr, to: &Type, span: Span) -> Register {
        if *to == Type::Void {
            self.discard(operand);
            return ZERO;
        }
        let (mut value, from) = (self.value(operand), &operand.ty);
        if let (ExprKind::Library(Library::Malloc | Library::Calloc | Library::Realloc, _), Type::Pointer(part)) =
            (&operand.kind, to)
        {
            self.partition(value, part, span);
        }
        if let (Type::Pointer(_), Type::Int(int)) = (from, to)
            && *int != IntType::Bool
            && span.file() == 0
        {
            value = self.compute(Op::AddressAsNumber { is_cut: int.bytes() < 8 }, value, ZERO, span);
        }
        let op = match (from, to) {
            (_, Type::Int(IntType::Bool)) => Op::Compare(CompareOp::NotEqual, order_of(from)),
            (Type::Float(FloatType::LongDouble), Type::Int(int)) => Op::Slow(SlowOp::Wide(WideOp::ToInt(*int))),
            (Type::Float(FloatType::LongDouble), _) => Op::Slow(SlowOp::Wide(WideOp::ToReal { single: is_single(to) })),
            (Type::Int(int), Type::Float(FloatType::LongDouble)) => {
                Op::Slow(SlowOp::Wide(WideOp::FromInt { unsigned: !int.is_signed() }))
            }
            (Type::Float(_), Type::Int(int)) => Op::RealToInt(*int),
            (Type::Float(_), _) if is_single(to) && !is_single(from) => Op::RoundToSingle,
            (Type::Int(int), Type::Float(_)) => Op::IntToReal { unsigned: !int.is_signed(), single: is_single(to) },
            (Type::Int(narrow), Type::Int(wide)) if holds(*wide, *narrow) => return value,
            (_, Type::Int(int)) if int.bytes() < 8 => Op::Wrap(*int),
            _ => return value,
        };
        match (op, self.known(value)) {
            (Op::Wrap(int), Some(bits)) => self.constant(Cell::new(Scalar::of_int(int).decode(bits))),
            (Op::IntToReal { unsigned, single }, Some(bits)) => {
                self.constant(Cell::real(arithmetic::int_to_real(bits, unsigned, single)))
            }
            _ => self.compute(op, value, ZERO, span),
        }
    }

    fn stride(&mut self, pointer: &Type, span: Span) -> Register {
        self.size(pointer.element().unwrap_or(&Type::Void), span)
    }

    fn distance(&mut self, left: &Expr, right: &Expr, span: Span) -> Register {
        let (end, start) = (self.value(left), self.value(right));
        self.effect(Op::SameObject, end, start, span);
        let bytes = self.arithmetic(ArithmeticOp::Subtract, &Type::Int(IntType::U64), end, start, span);
        let stride = self.stride(&left.ty, span);
        self.arithmetic(ArithmeticOp::Divide, &Type::LONG, bytes, stride, span)
    }

    fn assign(&mut self, place: &Place, value: &Expr) -> Register {
        let register: Register = self.value(value);
        let location: Location = self.locate(place);
        let stored: Register = self.store(location, &place.ty, register, place.span);
        self.note(place, stored);
        stored
    }

    fn note(&mut self, place: &Place, stored: Register) {
        if let Some((variable, _)) = self.takes_notes.then(|| holder(place)).flatten() {
            self.note_in(variable, &place.ty, stored, place.span);
        }
    }

    pub fn note_in(&mut self, variable: VarId, ty: &Type, stored: Register, span: Span) {
        let declared: &Variable = self.program.variable(variable);
        let is_number: bool = matches!(ty, Type::Int(_) | Type::Float(_)) && *ty != Type::LONG_DOUBLE;
        if self.takes_notes && is_number && !declared.name.is_empty() && self.program.is_own(declared.span) {
            let note = Op::Note { declared: declared.span.start, is_real: matches!(ty, Type::Float(_)) };
            self.effect(note, stored, ZERO, span);
        }
    }

    fn update(&mut self, place: &Place, value: &Expr, yields_old: bool) -> Register {
        let location = self.locate(place);
        let old = yields_old.then(|| match location {
            Location::Register(register) => self.compute(Op::Move, register, ZERO, place.span),
            _ => self.load(location, &place.ty, place.span),
        });
        let outer = std::mem::replace(&mut self.current, location);
        let new = self.value(value);
        self.current = outer;
        let new = self.store(location, &place.ty, new, place.span);
        self.note(place, new);
        old.unwrap_or(new)
    }
}

/// The variable that a place is a part of, or the pointer that it is reached through.
fn holder(place: &Place) -> Option<(VarId, Span)> {
    match &place.kind {
        PlaceKind::Deref(pointer) => subexpressions(pointer).find_map(place_of).and_then(holder),
        PlaceKind::Index(whole, _) | PlaceKind::Field(whole, _) => holder(whole),
        _ => root(place),
    }
}

fn holds(wide: IntType, narrow: IntType) -> bool {
    wide.lowest() <= narrow.lowest() && narrow.highest() <= wide.highest()
}

fn is_single(ty: &Type) -> bool {
    matches!(ty, Type::Float(FloatType::Float))
}
