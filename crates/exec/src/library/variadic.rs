//! The arguments for a `...`. Each is two words of an array: one more than its place in `Code::arguments`, which
//! gives its type, and its value. A zero ends them.

use c::types::Type;

use crate::cell::{Cell, Scalar};
use crate::code::{Argument, LibraryCall};
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::Step;
use crate::{FaultKind, Limit};

const WORD: u32 = 8;

impl<'a> Run<'a> {
    pub(super) fn pack_arguments(&mut self, call: &LibraryCall) -> Step<Cell> {
        let mut next: Pointer = self.pointer(call, 0)?;
        for (number, place) in call.arguments.clone().enumerate().skip(1) {
            let value: Cell = self.cell(call, number);
            self.state.memory.store(next, Scalar::Word, Cell::new(place as u64 + 1))?;
            self.state.memory.store(next.advanced(WORD), Scalar::Word, value)?;
            next = next.advanced(2 * WORD);
        }
        self.state.memory.store(next, Scalar::Word, Cell::default()).map(|()| self.cell(call, 0))
    }

    /// Moves a `va_list` on, and gives the argument that it passed with the address of its value.
    pub(super) fn take_packed(&mut self, list: Pointer) -> Step<Option<(&'a Argument, Pointer)>> {
        let next: Pointer = Pointer(self.state.memory.load(list, Scalar::Word)?.used()?);
        let place: Option<usize> = (self.state.memory.load(next, Scalar::Word)?.used()? as usize).checked_sub(1);
        let Some(argument) = place.and_then(|place| self.code.arguments.get(place)) else { return Ok(None) };
        self.state.memory.store(list, Scalar::Word, Cell::new(next.advanced(2 * WORD).0))?;
        Ok(Some((argument, next.advanced(WORD))))
    }

    /// `va_arg`.
    pub(super) fn next_packed(&mut self, call: &LibraryCall) -> Step<Cell> {
        let (argument, address) = self.take_packed(self.pointer(call, 0)?)?.ok_or(FaultKind::NoArgumentLeft)?;
        let is_negative: bool = (self.state.memory.load(address, Scalar::Word)?.bits as i64) < 0;
        let is_word = |ty: &Type| matches!(ty, Type::Int(_) | Type::Pointer(_)) && Scalar::of(ty).size() >= 4;
        match self.arguments(call).get(1).and_then(|wanted| wanted.ty.element()) {
            Some(wanted) if *wanted == argument.ty => {}
            // The upper half of a negative `int` is lost on the way.
            Some(wanted)
                if is_word(wanted)
                    && is_word(&argument.ty)
                    && !(is_negative && Scalar::of(wanted).size() > Scalar::of(&argument.ty).size()) => {}
            _ => return Err(Limit::Unmodelled.into()),
        }
        Ok(Cell::new(address.0))
    }
}
