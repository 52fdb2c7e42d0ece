//! Instructions, registers and labels.

use c::Span;

use super::Compiler;
use crate::PointKind;
use crate::cell::Cell;
use crate::code::{Instruction, Op, Point, Register};

/// A jump holds its label's number until `resolve_labels`.
#[derive(Clone, Copy)]
pub struct Label(pub u32);

impl Compiler<'_> {
    pub fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    pub fn constant(&mut self, cell: Cell) -> Register {
        if cell == Cell::default() {
            return Register::ZERO;
        }
        self.code.constants.push(cell);
        Register::constant(self.code.constants.len() - 1)
    }

    /// The value of a register that is a constant.
    pub fn known(&self, register: Register) -> Option<u64> {
        let cell = register.local_number().is_none().then(|| self.code.constants[register.index(0)])?;
        (!cell.junk.is_some()).then_some(cell.bits)
    }

    pub fn temporary(&mut self) -> Register {
        self.next_temporary += 1;
        self.routine.registers = self.routine.registers.max(self.next_temporary);
        Register::local(self.next_temporary - 1)
    }

    /// Frees the temporaries taken since `next_temporary` was `mark`.
    pub fn release(&mut self, mark: u32) {
        self.next_temporary = mark.max(self.first_temporary);
    }

    /// A register that nothing else in the function uses.
    pub fn lasting_register(&mut self) -> Register {
        self.next_temporary = self.routine.registers;
        let register = self.temporary();
        self.first_temporary = self.next_temporary;
        register
    }

    pub fn emit(&mut self, op: Op, to: Register, left: Register, right: Register, span: Span) {
        self.code.instructions.push(Instruction { op, to, left, right });
        self.code.spans.push(span);
    }

    /// Emits an instruction that gives no value.
    pub fn effect(&mut self, op: Op, left: Register, right: Register, span: Span) {
        self.emit(op, Register::ZERO, left, right, span);
    }

    /// Emits an instruction whose value goes to a new temporary.
    pub fn compute(&mut self, op: Op, left: Register, right: Register, span: Span) -> Register {
        let to = self.temporary();
        self.emit(op, to, left, right, span);
        to
    }

    /// Where the last instruction has just computed `from`, it is made to write to `to` instead.
    pub fn move_to(&mut self, to: Register, from: Register, span: Span) {
        let is_temporary = from.local_number().is_some_and(|number| number >= self.first_temporary);
        let is_only_way_here = self.last_target != self.here();
        match self.code.instructions.last_mut() {
            _ if to == from => {}
            Some(last) if last.to == from && is_temporary && is_only_way_here => last.to = to,
            _ => self.emit(Op::Move, to, from, Register::ZERO, span),
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() as u32 - 1)
    }

    pub fn bind(&mut self, label: Label) {
        self.last_target = self.here();
        self.labels[label.0 as usize] = self.last_target;
    }

    pub fn jump(&mut self, label: Label, span: Span) {
        self.effect(Op::Jump(label.0), Register::ZERO, Register::ZERO, span);
    }

    pub fn resolve_labels(&mut self) {
        for instruction in &mut self.code.instructions {
            if let Op::Jump(target)
            | Op::JumpEqual(target)
            | Op::JumpNotEqual(target)
            | Op::JumpLess(target)
            | Op::JumpLessOrEqual(target) = &mut instruction.op
            {
                *target = self.labels[*target as usize];
            }
        }
    }

    /// Compiles something that an observer is shown. It gets at least one instruction, so that no two share one.
    pub fn point(&mut self, span: Span, kind: PointKind, compile: impl FnOnce(&mut Self)) {
        let at = self.here();
        self.code.points.push(Point { at, span, kind, scope: self.scope });
        compile(self);
        if self.here() == at {
            self.effect(Op::Nothing, Register::ZERO, Register::ZERO, span);
        }
        self.release(0);
    }
}
