//! Places: finding them, and loading and storing through them.

use c::Span;
use c::typed::{ArithmeticOp, Expr, Field, Place, PlaceKind, StructId, VarId};
use c::types::{IntType, Length, Type};

use super::Compiler;
use crate::cell::{Cell, Scalar};
use crate::code::{Location, Op, Register, SlowOp};
use crate::layout::{LARGEST_OBJECT, size_of};
use crate::memory::Memory;
use crate::partition::Partition;

impl Location {
    fn at(pointer: Register) -> Self {
        Self::Memory { pointer, offset: 0 }
    }

    pub(super) fn of_field(self, field: &Field) -> Self {
        match (self.further(field.offset as u32), field.bits) {
            (Self::Memory { pointer, offset }, Some(field)) => Self::Bits { pointer, offset, field },
            (whole_bytes, _) => whole_bytes,
        }
    }

    pub(super) fn further(self, bytes: u32) -> Self {
        match self {
            Self::Memory { pointer, offset } => Self::Memory { pointer, offset: offset.saturating_add(bytes) },
            other => other,
        }
    }
}

impl Compiler<'_> {
    pub fn locate(&mut self, place: &Place) -> Location {
        match &place.kind {
            PlaceKind::Variable(variable) => self.locate_variable(*variable, place.span),
            PlaceKind::String(id) => Location::at(self.constant(Cell::new(Memory::static_address(id.0 as usize).0))),
            PlaceKind::Index(array, index) => Location::at(self.element(array, index, false, place.span)),
            PlaceKind::Deref(pointer) => Location::at(self.value(pointer)),
            PlaceKind::Field(whole, number) => {
                let Type::Struct(id) = whole.ty else { return self.locate(whole) };
                self.locate(whole).of_field(&self.program.structure(id).fields[*number as usize])
            }
            PlaceKind::Temporary(variable, value) => {
                let register = self.value(value);
                self.store(self.home(*variable), &value.ty, register, place.span);
                self.home(*variable)
            }
        }
    }

    fn locate_variable(&mut self, variable: VarId, span: Span) -> Location {
        // In `int sum = sum + x;` the register still holds whatever it last did.
        if self.declaring == Some(variable)
            && let Location::Register(register) = self.home(variable)
        {
            let junk = self.constant(self.unset_cell(variable));
            self.move_to(register, junk, span);
        }
        self.home(variable)
    }

    fn element(&mut self, array: &Place, index: &Expr, or_end: bool, span: Span) -> Register {
        let mark = self.next_temporary;
        let start = self.locate(array);
        let start = self.pointer_to(start, span);
        let index = self.value(index);
        let Type::Array(element, length) = &array.ty else { return start };
        let op = match (length, size_of(self.program, element)) {
            // A struct's last member may have no length of its own, and an `extern` array none that is known here.
            (Length::Fixed(0), _) => Op::Offset { stride: self.size(element, span) },
            (&Length::Fixed(length), Some(stride)) if length.saturating_mul(stride.into()) < LARGEST_OBJECT.into() => {
                Op::Index { or_end, length: length as u32, stride }
            }
            _ => {
                let length = self.length(*length, span);
                self.effect(Op::CheckIndex { or_end }, length, index, span);
                Op::Offset { stride: self.size(element, span) }
            }
        };
        self.release(mark);
        self.compute(op, start, index, span)
    }

    /// `&place`, which may lie just past an array's end.
    pub fn address(&mut self, place: &Place) -> Register {
        if let PlaceKind::Index(array, index) = &place.kind {
            return self.element(array, index, true, place.span);
        }
        let location = self.locate(place);
        self.pointer_to(location, place.span)
    }

    pub fn pointer_to(&mut self, location: Location, span: Span) -> Register {
        match location {
            Location::Register(pointer) | Location::Memory { pointer, offset: 0 } => pointer,
            Location::Memory { pointer, offset } | Location::Bits { pointer, offset, .. } => {
                let (bytes, stride) = (self.constant(Cell::new(u64::from(offset))), self.constant(Cell::int(1)));
                self.compute(Op::Offset { stride }, pointer, bytes, span)
            }
        }
    }

    /// The value in a place.
    pub fn read(&mut self, place: &Place, span: Span) -> Register {
        let mark = self.next_temporary;
        let location = self.locate(place);
        if place.ty.is_scalar() {
            if let (PlaceKind::Index(..), Some(last)) = (&place.kind, self.code.instructions.last_mut())
                && let Op::Index { length, stride, .. } = last.op
            {
                last.op = Op::LoadElement { scalar: Scalar::of(&place.ty), length, stride };
                return last.to;
            }
            self.release(mark);
        }
        self.load(location, &place.ty, span)
    }

    pub fn load(&mut self, location: Location, ty: &Type, span: Span) -> Register {
        match location {
            Location::Memory { pointer, offset } if ty.is_scalar() => {
                self.compute(Op::Load { scalar: Scalar::of(ty), offset }, pointer, Register::ZERO, span)
            }
            Location::Bits { pointer, offset, field } => {
                let is_signed: bool = matches!(ty, Type::Int(int) if int.is_signed());
                self.compute(Op::Slow(SlowOp::LoadBits { offset, field, is_signed }), pointer, Register::ZERO, span)
            }
            _ => self.pointer_to(location, span),
        }
    }

    /// Returns a register that then holds the value.
    pub fn store(&mut self, location: Location, ty: &Type, value: Register, span: Span) -> Register {
        match location {
            Location::Register(register) => {
                self.move_to(register, value, span);
                register
            }
            Location::Memory { pointer, offset } if ty.is_scalar() => {
                self.effect(Op::Store { scalar: Scalar::of(ty), offset }, pointer, value, span);
                value
            }
            Location::Bits { pointer, offset, field } => {
                self.effect(Op::Slow(SlowOp::StoreBits { offset, field }), pointer, value, span);
                self.load(location, ty, span)
            }
            Location::Memory { .. } => {
                let pointer = self.pointer_to(location, span);
                self.effect(Op::Slow(SlowOp::Copy { size: self.fixed_size(ty) }), pointer, value, span);
                pointer
            }
        }
    }

    pub fn partition_variable(&mut self, variable: VarId) {
        let declared = self.program.variable(variable);
        if let Location::Memory { pointer, .. } = self.home(variable) {
            let part: &Type = if let Type::Array(element, _) = &declared.ty { element } else { &declared.ty };
            self.partition(pointer, part, declared.span);
        }
    }

    /// Says that an object is one or more of `part`, if a string could run from one part of it into another.
    pub fn partition(&mut self, object: Register, part: &Type, span: Span) {
        let (records, row): (Option<StructId>, Register) = match (Partition::of(self.program, part), part) {
            (Partition::Records(id), _) => (Some(id), Register::ZERO),
            (Partition::Rows(length), _) => (None, self.constant(Cell::new(length.into()))),
            (_, Type::Array(element, length @ Length::Variable(_))) if **element == Type::CHAR => {
                (None, self.length(*length, span))
            }
            _ => return,
        };
        self.effect(Op::Slow(SlowOp::Partition(records)), object, row, span);
    }

    pub fn length(&mut self, length: Length, span: Span) -> Register {
        match length {
            Length::Fixed(length) => self.constant(Cell::new(length)),
            Length::Variable(variable) => self.load(self.home(variable), &Type::LONG, span),
        }
    }

    /// In bytes.
    pub fn size(&mut self, ty: &Type, span: Span) -> Register {
        match (size_of(self.program, ty), ty) {
            (None, Type::Array(element, length)) => {
                let (length, stride) = (self.length(*length, span), self.size(element, span));
                self.compute(Op::Integer(ArithmeticOp::Multiply, IntType::U64), length, stride, span)
            }
            (size, _) => self.constant(Cell::new(size.map_or(0, u64::from))),
        }
    }
}
