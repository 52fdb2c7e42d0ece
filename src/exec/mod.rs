//! The interpreter: runs a typed program exactly as gcc's build would, and stops at undefined behaviour.
#![allow(unused_imports)]

mod draw;
mod fault;
pub mod format;
mod outcome;
mod value;

use std::ops::ControlFlow;

pub use draw::{Draw, Request, Want};
pub use fault::{Fault, FaultKind, Owner};
pub use outcome::{Agreement, Branch, Coverage, End, Limit, Options, Outcome, Print, Printed, Read};
pub use value::Value;

use crate::c::Span;
use crate::c::typed::{FunctionId, Program, VarId};
use crate::report::FaultSummary;

/// A program, ready to run. It borrows nothing.
#[derive(Clone, Debug, Default)]
pub struct Code {}

pub fn compile(_program: &Program) -> Code {
    Code {}
}

/// Keeps its buffers from one run to the next, of any `Code`.
#[derive(Default)]
pub struct Machine {}

impl Machine {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn run(&mut self, _code: &Code, _input: &[u8], _options: &Options) -> Outcome {
        Outcome { end: End::Limit(Limit::Steps, Span::default()), ..Outcome::default() }
    }

    /// Runs on input that `source` makes up on the way, and returns that input too.
    pub fn run_drawing(&mut self, code: &Code, _source: &mut dyn Draw, options: &Options) -> (Outcome, Vec<u8>) {
        (self.run(code, &[], options), Vec::new())
    }

    /// Calls `observer` before each statement, loop test and loop step, and at each function's closing brace.
    pub fn run_observed(
        &mut self,
        code: &Code,
        input: &[u8],
        options: &Options,
        _observer: &mut dyn FnMut(&Moment) -> ControlFlow<()>,
    ) -> Outcome {
        self.run(code, input, options)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    Statement,
    LoopTest,
    LoopStep,
    FunctionEnd,
}

/// A run, paused before a statement.
pub struct Moment<'a> {
    pub span: Span,
    pub kind: PointKind,
    pub function: FunctionId,
    /// The calls in progress; 1 in `main`.
    pub depth: usize,
    pub output: &'a [u8],
    /// How many bytes of the input have been read.
    pub consumed: usize,
}

impl Moment<'_> {
    /// The named variables in scope: globals first, then in the order of their declarations.
    pub fn variables(&self, _program: &Program) -> Vec<VarId> {
        Vec::new()
    }

    /// Of a static variable, or one of the current function. An array gives at most `most_elements` in each dimension.
    pub fn value(&self, _program: &Program, _variable: VarId, _most_elements: usize) -> Value {
        Value::Unset
    }
}

impl Fault {
    /// In a beginner's words, with the values. `text` is the program's source.
    pub fn message(&self, _program: &Program, _text: &str) -> String {
        self.kind.name().into()
    }

    pub fn summary(&self, program: &Program, text: &str) -> FaultSummary {
        let line = text.bytes().take(self.span.start as usize).filter(|&byte| byte == b'\n').count() as u32 + 1;
        FaultSummary { kind: self.kind.name().into(), line, message: self.message(program, text) }
    }
}
