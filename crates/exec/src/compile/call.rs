//! Calls and returns.

use c::Span;
use c::library::Library;
use c::typed::{Expr, Function, FunctionId};
use c::types::{FunctionType, Type};

use super::Compiler;
use crate::Owner;
use crate::cell::{Cell, Junk, Scalar};
use crate::code::{Argument, LibraryCall, Location, Op, Register, SlowOp};
use crate::indirect::function_address;

impl Compiler<'_> {
    /// From right to left, so that the first of several faults is the one that gcc's build meets.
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
        self.kept(result, &self.program.function(function).returns, span)
    }

    /// A struct that a call returned is copied before the next call can overwrite it.
    pub fn kept(&mut self, result: Register, ty: &Type, span: Span) -> Register {
        match ty {
            Type::Struct(_) => {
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

    /// `result_used` tells a read that may be waiting for the end of the input.
    pub fn library(&mut self, function: Library, arguments: &[Expr], call: &Expr, result_used: bool) -> Register {
        let span: Span = call.span;
        match (function, arguments) {
            (Library::Assert, [condition]) => {
                let holds = self.label();
                self.branch(condition, true, holds);
                self.effect(Op::Slow(SlowOp::FailAssert), Register::ZERO, Register::ZERO, span);
                self.bind(holds);
                Register::ZERO
            }
            (Library::AddressOf(id), _) => {
                self.note_signatures();
                self.constant(Cell::new(function_address(id)))
            }
            (Library::Errno, _) => {
                let pointer: Register = match self.code.errno {
                    Some(address) => self.constant(Cell::new(address)),
                    None => self.static_object(&Type::INT, Owner::Temporary),
                };
                self.code.errno = self.known(pointer);
                pointer
            }
            (Library::Setjmp, [buffer]) => {
                let buffer: Register = self.value(buffer);
                let result: Register = self.compute(Op::Slow(SlowOp::SetJump), buffer, Register::ZERO, span);
                self.revive_at_label(span);
                result
            }
            (Library::Longjmp, [_, _]) => {
                let registers: Vec<Register> = self.arguments(arguments);
                self.effect(Op::Slow(SlowOp::LongJump), registers[0], registers[1], span);
                Register::ZERO
            }
            (Library::CallThrough, _) => {
                let op: SlowOp = SlowOp::CallThrough(self.library_call(function, arguments, call, result_used));
                let result: Register = self.compute(Op::Slow(op), Register::ZERO, Register::ZERO, span);
                match call.ty {
                    // The function itself may return a wider number.
                    Type::Int(int) if int.bytes() < 8 => self.compute(Op::Wrap(int), result, Register::ZERO, span),
                    _ => self.kept(result, &call.ty, span),
                }
            }
            _ => {
                let op: SlowOp = SlowOp::Library(self.library_call(function, arguments, call, result_used));
                self.compute(Op::Slow(op), Register::ZERO, Register::ZERO, span)
            }
        }
    }

    fn note_signatures(&mut self) {
        let signature = |function: &Function| {
            let parameters = function.parameters.iter().map(|&id| self.program.variable(id).ty.clone());
            FunctionType {
                returns: function.returns.clone(),
                parameters: Some(parameters.collect()),
                is_variadic: false,
            }
        };
        if self.code.signatures.is_empty() {
            self.code.signatures = self.program.functions.iter().map(signature).collect();
        }
    }

    /// Evaluates the arguments, and gives the number of the call.
    fn library_call(&mut self, function: Library, arguments: &[Expr], call: &Expr, result_used: bool) -> u32 {
        let registers: Vec<Register> = self.arguments(arguments);
        let first = self.code.arguments.len();
        for (register, argument) in registers.into_iter().zip(arguments) {
            self.code.arguments.push(Argument { register, span: argument.span, ty: argument.ty.clone() });
        }
        let (returns, arguments) = (Scalar::of(&call.ty), first..self.code.arguments.len());
        self.code.calls.push(LibraryCall { function, span: call.span, returns, result_used, arguments });
        self.code.calls.len() as u32 - 1
    }
}
