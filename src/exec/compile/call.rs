//! Calls and returns.

use super::Compiler;
use crate::c::Span;
use crate::c::library::Library;
use crate::c::typed::{Expr, FunctionId};
use crate::c::types::Type;
use crate::exec::Owner;
use crate::exec::cell::{Cell, Junk, Scalar};
use crate::exec::code::{Argument, LibraryCall, Location, Op, Register, SlowOp};

impl Compiler<'_> {
    /// From right to left, as gcc does on x86-64.
    fn arguments(&mut self, arguments: &[Expr]) -> Vec<Register> {
        let mark = self.next_temporary;
        let mut registers: Vec<_> = arguments.iter().rev().map(|argument| self.value(argument)).collect();
        registers.reverse();
        self.release(mark);
        registers
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[Expr], span: Span) -> Register {
        let arguments = self.arguments(arguments);
        let result = self.call_with(function, &arguments, span);
        match &self.program.function(function).returns {
            ty @ Type::Struct(_) => {
                let pointer = self.local_object(ty, Owner::Temporary);
                self.store(Location::Memory { pointer, offset: 0 }, ty, result, span)
            }
            _ => result,
        }
    }

    pub fn call_with(&mut self, function: FunctionId, arguments: &[Register], span: Span) -> Register {
        let operands = self.code.operands.len() as u32;
        for (number, &parameter) in self.program.function(function).parameters.iter().enumerate() {
            let operand = arguments.get(number).copied().unwrap_or_else(|| self.constant(self.unset_cell(parameter)));
            self.code.operands.push(operand);
        }
        self.compute(Op::Slow(SlowOp::Call { function, operands }), Register::ZERO, Register::ZERO, span)
    }

    pub fn return_with(&mut self, value: Option<&Expr>, span: Span) {
        let returns = &self.program.function(self.function).returns;
        let mut result = match value {
            Some(value) => self.value(value),
            None => self.constant(Cell::unset(Scalar::of(returns), Junk::result_of(self.function))),
        };
        // A struct must outlast the function's own objects until the caller has copied it.
        if let Type::Struct(_) = returns {
            let pointer = self.static_object(returns, Owner::Temporary);
            result = match value {
                Some(_) => self.store(Location::Memory { pointer, offset: 0 }, returns, result, span),
                None => result,
            };
        }
        self.effect(Op::Slow(SlowOp::Return), result, Register::ZERO, span);
    }

    pub fn library(&mut self, function: Library, arguments: &[Expr], call: &Expr, result_used: bool) -> Register {
        if let (Library::Assert, [condition]) = (function, arguments) {
            let holds = self.label();
            self.branch(condition, true, holds);
            self.effect(Op::Slow(SlowOp::FailAssert), Register::ZERO, Register::ZERO, call.span);
            self.bind(holds);
            return Register::ZERO;
        }
        let registers = self.arguments(arguments);
        let first = self.code.arguments.len();
        for (register, argument) in registers.into_iter().zip(arguments) {
            self.code.arguments.push(Argument { register, span: argument.span, ty: argument.ty.clone() });
        }
        let (returns, arguments) = (Scalar::of(&call.ty), first..self.code.arguments.len());
        self.code.calls.push(LibraryCall { function, span: call.span, returns, result_used, arguments });
        let op = SlowOp::Library(self.code.calls.len() as u32 - 1);
        self.compute(Op::Slow(op), Register::ZERO, Register::ZERO, call.span)
    }
}
