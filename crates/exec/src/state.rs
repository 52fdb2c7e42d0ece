//! All that decides how a run goes on, its input aside: registers, calls and memory.

use c::typed::FunctionId;

use super::cell::Cell;
use super::code::{Code, Register, Routine};
use super::library::Random;
use super::memory::Memory;
use super::pointer::Pointer;
use super::stack::{ARRAY_PADDING, STACK_BYTES, USABLE_STACK_BYTES};
use super::stop::Step;
use super::{FaultKind, Limit, Note, Owner};

const MOST_REGISTERS: usize = 4 << 20;

#[derive(Debug, Default)]
pub struct State {
    /// The constants, then the registers of each call. Those from `top` on are left over from earlier calls.
    pub registers: Vec<Cell>,
    /// The next instruction.
    pub next: u32,
    pub base: u32,
    pub top: u32,
    pub frames: Vec<Frame>,
    /// The objects of all calls in progress.
    locals: Vec<Pointer>,
    /// How much of the stack gcc's build would be using, at the least, and how much more at the most.
    stack_bytes: u64,
    stack_doubt: u64,
    /// At some point the stack may have been full.
    pub may_have_overflowed: bool,
    /// For `Outcome::is_inconclusive`.
    pub is_inconclusive: bool,
    /// A number was made of the low bits of an address, with `address_shift` added.
    pub has_cut_address: bool,
    pub address_shift: u64,
    /// The first instruction that converted a floating-point number to an integer type that cannot hold it.
    pub bad_conversion: Option<u32>,
    pub memory: Memory,
    /// Where `strtok` goes on.
    pub next_token: u64,
    pub random: Random,
    /// One past the latest instruction with which a function of the student's returned, or 0.
    pub last_own_return: u32,
    /// For an observer: how many calls have returned, and what the latest gave.
    pub returns: u64,
    pub last_result: Cell,
    /// For `Outcome::notes`. They decide nothing.
    pub notes: Vec<Note>,
}

/// A call in progress, and what to restore when it returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub function: FunctionId,
    pub resume: u32,
    pub base: u32,
    is_own: bool,
    result: Register,
    locals: u32,
    stack_bytes: u32,
    stack_doubt: u64,
}

impl Clone for State {
    fn clone(&self) -> Self {
        Self {
            registers: self.live_registers().to_vec(),
            frames: self.frames.clone(),
            locals: self.locals.clone(),
            memory: self.memory.clone(),
            notes: self.notes.clone(),
            ..*self
        }
    }
}

impl State {
    pub fn start(&mut self, code: &Code) -> Step {
        self.frames.clear();
        self.locals.clear();
        self.registers.clear();
        self.registers.extend_from_slice(&code.constants);
        (self.top, self.stack_bytes, self.next_token) = (code.constants.len() as u32, 0, 0);
        (self.random, self.last_own_return) = (Random::default(), 0);
        (self.stack_doubt, self.may_have_overflowed, self.returns) = (0, false, 0);
        (self.is_inconclusive, self.has_cut_address, self.bad_conversion) = (code.carries_state, false, None);
        self.memory.reset();
        for object in &code.statics {
            if let Owner::Literal(_) = object.owner {
                self.memory.allocate_literal(&code.text[object.text.clone()], object.owner)?;
            } else {
                self.memory.allocate(object.size, object.owner, true)?;
            }
        }
        self.make_room(&code.startup)?;
        self.enter(&code.startup)
    }

    #[inline(always)]
    pub fn get(&self, register: Register) -> Cell {
        self.registers[register.index(self.base)]
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, cell: Cell) {
        self.registers[register.index(self.base)] = cell;
    }

    pub fn live_registers(&self) -> &[Cell] {
        &self.registers[..self.top as usize]
    }

    #[inline(always)]
    pub fn call(&mut self, code: &Code, function: FunctionId, operands: u32, result: Register) -> Step {
        let routine = &code.routines[function.0 as usize];
        self.make_room(routine)?;
        for (number, &operand) in code.operands[operands as usize..][..routine.parameters as usize].iter().enumerate() {
            self.registers[self.top as usize + number] = self.get(operand);
        }
        self.push_frame(routine, function, result)
    }

    /// As `call`, with arguments that are already worked out.
    pub fn call_with(&mut self, code: &Code, function: FunctionId, arguments: &[Cell], result: Register) -> Step {
        let routine: &Routine = &code.routines[function.0 as usize];
        self.make_room(routine)?;
        self.registers[self.top as usize..][..arguments.len()].copy_from_slice(arguments);
        self.push_frame(routine, function, result)
    }

    #[inline(always)]
    fn push_frame(&mut self, routine: &Routine, function: FunctionId, result: Register) -> Step {
        let (locals, stack_bytes, stack_doubt) = (self.locals.len() as u32, self.stack_bytes as u32, self.stack_doubt);
        let (resume, base, is_own) = (self.next, self.base, routine.is_own);
        self.frames.push(Frame { function, resume, base, is_own, result, locals, stack_bytes, stack_doubt });
        self.enter(routine)
    }

    #[inline(always)]
    pub fn return_with(&mut self, value: Cell) {
        (self.returns, self.last_result) = (self.returns + 1, value);
        if let Some(result) = self.leave() {
            self.set(result, value);
        }
    }

    /// Ends the innermost call, and gives the register that waits for its result.
    #[inline(always)]
    pub fn leave(&mut self) -> Option<Register> {
        let frame: Frame = self.frames.pop()?;
        while self.locals.len() > frame.locals as usize
            && let Some(pointer) = self.locals.pop()
        {
            self.memory.release(pointer);
        }
        if frame.is_own {
            self.last_own_return = self.next;
        }
        (self.top, self.base, self.next) = (self.base, frame.base, frame.resume);
        (self.stack_bytes, self.stack_doubt) = (u64::from(frame.stack_bytes), frame.stack_doubt);
        Some(frame.result)
    }

    /// A local object's declaration is reached.
    pub fn renew(&mut self, object: Pointer, size: u32, zeroed: bool) -> Step {
        let old: u32 = self.memory.renew(object, size, zeroed);
        if old == size {
            return Ok(());
        }
        let padding = |size: u32| if size == 0 { 0 } else { ARRAY_PADDING };
        self.stack_bytes -= u64::from(old);
        self.stack_doubt = self.stack_doubt + padding(size) - padding(old);
        self.grow_stack(size.into())
    }

    #[inline(always)]
    fn make_room(&mut self, routine: &Routine) -> Step {
        let needed = (self.top + routine.registers) as usize;
        if needed > MOST_REGISTERS {
            return Err(Limit::Memory.into());
        }
        if needed > self.registers.len() {
            self.registers.resize(needed, Cell::default());
        }
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, routine: &Routine) -> Step {
        (self.base, self.top, self.next) = (self.top, self.top + routine.registers, routine.entry);
        for &(register, cell) in &routine.unset {
            self.set(register, cell);
        }
        for object in &routine.objects {
            let pointer = self.memory.allocate(object.size, object.owner, false)?;
            self.locals.push(pointer);
            self.set(object.pointer, Cell::new(pointer.0));
        }
        self.stack_doubt += routine.most_stack - routine.least_stack;
        self.grow_stack(routine.least_stack)
    }

    #[inline(always)]
    fn grow_stack(&mut self, bytes: u64) -> Step {
        self.stack_bytes += bytes;
        self.may_have_overflowed |= self.stack_bytes + self.stack_doubt > USABLE_STACK_BYTES;
        match self.frames.last() {
            Some(frame) if self.stack_bytes > STACK_BYTES => {
                Err(FaultKind::StackOverflow { function: frame.function, depth: self.frames.len() as u32 }.into())
            }
            _ => Ok(()),
        }
    }
}
