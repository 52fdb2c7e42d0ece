//! Control that goes where the code does not say: calls through pointers, and `longjmp`.

use c::typed::FunctionId;
use c::types::Type;

use super::cell::{Cell, Scalar};
use super::code::{Argument, LibraryCall, Register};
use super::machine::Run;
use super::pointer::Pointer;
use super::stop::Step;
use super::{FaultKind, Limit};

/// No object lies at these addresses.
const FIRST_FUNCTION: u64 = 0x4000_0000;

pub fn function_address(id: FunctionId) -> u64 {
    FIRST_FUNCTION + u64::from(id.0)
}

/// Whether a value that is sent as one type arrives whole as the other.
fn arrives(sent: &Type, taken: &Type) -> bool {
    let is_word = |ty: &Type| matches!(ty, Type::Int(_) | Type::Pointer(_));
    sent == taken || (is_word(sent) && is_word(taken) && Scalar::of(sent).size().max(4) >= Scalar::of(taken).size())
}

impl Run<'_> {
    pub fn call_through(&mut self, call: &LibraryCall, result: Register) -> Step {
        let Some((pointer, arguments)) = self.code.arguments[call.arguments.clone()].split_first() else {
            return Ok(());
        };
        let address: u64 = self.state.get(pointer.register).used()?;
        let number: Option<usize> = address.checked_sub(FIRST_FUNCTION).map(|number| number as usize);
        let Some((number, callee)) = number.and_then(|number| Some((number, self.code.signatures.get(number)?))) else {
            return Err(if address == 0 { FaultKind::NullPointer } else { FaultKind::WildPointer { address } }.into());
        };
        let Some(Type::Function(wanted)) = pointer.ty.element() else { return Ok(()) };
        let fits = |(argument, parameter): (&Argument, &Type)| arrives(&argument.ty, parameter);
        let parameters: &[Type] = callee.parameters.as_deref().unwrap_or_default();
        if arguments.len() < parameters.len()
            || !arguments.iter().zip(parameters).all(fits)
            || !(wanted.returns == Type::Void
                || callee.returns == Type::Void
                || arrives(&callee.returns, &wanted.returns))
        {
            return Err(Limit::Unmodelled.into());
        }
        let passed = |(argument, parameter): (&Argument, &Type)| {
            let cell: Cell = self.state.get(argument.register);
            if let Type::Int(int) = parameter {
                Cell { bits: Scalar::of_int(*int).decode(cell.bits), ..cell }
            } else {
                cell
            }
        };
        let cells: Vec<Cell> = arguments.iter().zip(parameters).map(passed).collect();
        self.state.call_with(self.code, FunctionId(number as u32), &cells, result)
    }

    /// What tells this call, and this place in it, from any other.
    fn mark(&self) -> [u64; 3] {
        [
            self.state.frames.len() as u64,
            self.state.base.into(),
            self.state.frames.last().map_or(0, |frame| frame.resume.into()),
        ]
    }

    pub fn set_jump(&mut self, buffer: Pointer, result: Register) -> Step {
        for (place, word) in (0..).zip(self.mark().into_iter().chain([self.state.next.into()])) {
            self.state.memory.store(buffer.advanced(8 * place), Scalar::Word, Cell::new(word))?;
        }
        self.jump_targets.insert(self.state.next);
        self.state.set(result, Cell::default());
        Ok(())
    }

    pub fn long_jump(&mut self, buffer: Pointer, value: u64) -> Step {
        let mut word = |place: u32| self.state.memory.load(buffer.advanced(8 * place), Scalar::Word)?.used();
        let (mark, next): ([u64; 3], u32) = ([word(0)?, word(1)?, word(2)?], word(3)? as u32);
        let depth: usize = mark[0] as usize;
        let base: Option<u32> = self
            .state
            .frames
            .get(depth)
            .map(|inner| inner.base)
            .or((depth == self.state.frames.len()).then_some(self.state.base));
        let holds_target = |function: FunctionId| {
            self.code.routines.iter().rposition(|routine| routine.entry < next) == Some(function.0 as usize)
        };
        let frame = depth.checked_sub(1).and_then(|at| self.state.frames.get(at));
        let is_running: bool =
            frame.is_some_and(|frame| u64::from(frame.resume) == mark[2] && holds_target(frame.function));
        if !is_running || base.map(u64::from) != Some(mark[1]) || !self.jump_targets.contains(&next) {
            return Err(FaultKind::BadJump.into());
        }
        while self.state.frames.len() > depth {
            self.state.leave();
        }
        self.state.next = next;
        self.state.set(self.code.instructions[next as usize - 1].to, Cell::new(value.max(1)));
        Ok(())
    }
}
