//! Calls, which are inlined: each has cells of its own.

use c::is_in_runtime;
use c::library::Library;
use c::typed::{Expr, Function, FunctionId, VarId};
use rustc_hash::FxHashMap;
use smt::Term;

use super::place::Location;
use super::print::Sink;
use super::recursion::Recursion;
use super::storage::StorageId;
use super::tails::tail_calls;
use super::value::Value;
use super::{Lowered, Lowering};
use crate::cfa::answers::{Question, prompt_of};
use crate::cfa::graph::BlockId;
use crate::cfa::input::Reading;

pub(super) struct Frame {
    pub function: FunctionId,
    pub variables: FxHashMap<VarId, StorageId>,
    pub result: StorageId,
    /// Where `return` goes.
    pub end: BlockId,
    pub recursion: Recursion,
}

impl Lowering<'_> {
    pub(super) fn frame(&mut self) -> Lowered<&mut Frame> {
        let error = self.unmodelled("a statement outside a function");
        self.frames.last_mut().ok_or(error)
    }

    pub(super) fn call(&mut self, function: FunctionId, args: &[Expr], is_used: bool) -> Lowered<Value> {
        let callee = self.program.function(function);
        if is_in_runtime(callee.span)
            && let Some(result) = self.sorting_call(&callee.name, args)
        {
            return result;
        }
        if let (Reading::Tokens(tokens), Some(question)) = (self.options.reading, Question::of(self.program, callee)) {
            return self.answer(question, args, tokens);
        }
        if is_in_runtime(callee.span) && &*callee.name == "get_string" {
            return self.get_string(callee, args);
        }
        let (call, args) = (args.as_ptr(), self.arguments(args)?);
        match self.frames.iter().position(|frame| frame.function == function) {
            Some(frame) => {
                self.call_again(frame, args, tail_calls(self.program.function(function)).contains(&call), is_used)
            }
            None => self.inline(function, args),
        }
    }

    /// The prompt's format is written out in the function, and `args` are the values that it shows.
    fn get_string(&mut self, function: &Function, args: &[Expr]) -> Lowered<Value> {
        if self.program.rules.has_only_a_preamble() || matches!(self.options.reading, Reading::Tokens(_)) {
            return Err(self.unmodelled("this call"));
        }
        if let Some(shown) = prompt_of(function) {
            let format = shown.first().filter(|_| shown.len() > args.len()).cloned();
            self.print_call(
                Library::Printf,
                &Vec::from_iter(format.into_iter().chain(args.to_vec())),
                Sink::Output,
                false,
            )?;
        } else {
            self.arguments(args)?;
        }
        self.note_read();
        self.ask_for_string()
    }

    pub(super) fn inline(&mut self, id: FunctionId, args: Vec<Value>) -> Lowered<Value> {
        let (function, call) = (self.program.function(id), self.span);
        let result = self.allocate(&format!("{}()", function.name), &function.returns, 0)?;
        self.span = function.span;
        let (recursion, end) = (self.prepare_recursion(), self.block());
        let variables = self.allocate_locals(id)?;
        self.frames.push(Frame { function: id, variables, result, end, recursion });
        self.note_frame();
        self.bind_parameters(self.frames.len() - 1, &args)?;
        let mut locals: Vec<(VarId, StorageId)> = self.frame()?.variables.iter().map(|(&id, &at)| (id, at)).collect();
        locals.sort_unstable();
        let [setup, entry] = self.frame()?.recursion.entries();
        self.fall_into(setup);
        self.fall_into(entry);
        // A jump can pass a declaration by.
        for &(_, storage) in locals.iter().filter(|local| !function.parameters.contains(&local.0)) {
            self.reset(storage, false);
        }
        self.body(id, end)?;
        let frame = self.frames.pop().ok_or(self.unmodelled("this call"))?;
        self.span = function.span;
        self.complete_recursion(frame)?;
        for (_, storage) in locals {
            let alive = self.storages[storage].alive;
            if alive.is_variable() {
                self.assign(alive, Term::bool(false));
            }
        }
        self.span = call;
        self.load(&Location::whole(result))
    }

    fn allocate_locals(&mut self, function: FunctionId) -> Lowered<FxHashMap<VarId, StorageId>> {
        let mut variables = FxHashMap::default();
        for (number, variable) in (0..).zip(&self.program.variables) {
            if variable.function == Some(function) && !variable.is_static {
                let name = if variable.name.is_empty() { "@hidden" } else { &variable.name };
                let (first, storage) = (self.graph.cells.len(), self.allocate(name, &variable.ty, 0)?);
                self.graph.variables.push((VarId(number), first..self.graph.cells.len()));
                if variable.address_taken {
                    self.make_mortal(storage);
                }
                variables.insert(VarId(number), storage);
            }
        }
        Ok(variables)
    }

    /// No argument may mention the frame's own cells.
    pub(super) fn bind_parameters(&mut self, frame: usize, args: &[Value]) -> Lowered<()> {
        for (place, parameter) in self.program.function(self.frames[frame].function).parameters.iter().enumerate() {
            let storage = *self.frames[frame].variables.get(parameter).ok_or(self.unmodelled("this parameter"))?;
            match args.get(place) {
                Some(value) => self.store(&Location::whole(storage), value)?,
                None => self.reset(storage, false),
            }
        }
        Ok(())
    }

    pub(super) fn give_back(&mut self, value: Option<&Expr>) -> Lowered<()> {
        let result = self.frame()?.result;
        match value {
            _ if self.frames.len() == 1 => self.set_status(value).map(|()| self.reset(result, false))?,
            Some(value) => self.new_value(value).and_then(|value| self.store(&Location::whole(result), &value))?,
            None => self.reset(result, false),
        }
        Ok(())
    }
}
