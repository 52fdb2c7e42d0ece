//! That the program stays within its stack.
//!
//! The frames of the deepest chain of calls take a fixed part. What is left is shared out equally among all that can
//! grow: the arrays of variable length, and the recursive functions.

use c::typed::{FunctionId, VarId};
use c::types::{Length, Type};
use exec::stack::{ARRAY_PADDING, USABLE_STACK_BYTES, most_frame_bytes};
use smt::{Sort, Term};

use super::call::Frame;
use super::storage::{Shape, Storage};
use super::{Lowered, Lowering, Party};
use crate::cfa::graph::{Hazard, Instruction, Recursive};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Growing {
    Array(VarId),
    Recursion(FunctionId),
}

#[derive(Default)]
pub(super) struct Stack {
    fixed: i128,
    growing: Vec<Growing>,
    /// What one level of each of the graph's `recursions` takes.
    level_bytes: Vec<i128>,
}

/// Stands for the share of each until they have all been counted.
fn share() -> Term {
    Term::variable("@share", Sort::Int)
}

fn has_variable_length(ty: &Type) -> bool {
    matches!(ty, Type::Array(element, length) if matches!(length, Length::Variable(_)) || has_variable_length(element))
}

impl Lowering<'_> {
    /// What this frame and those after it take.
    pub(super) fn bytes_from(&self, frame: usize) -> i128 {
        self.frames[frame..].iter().map(|frame| i128::from(most_frame_bytes(self.program, frame.function))).sum()
    }

    /// A call has begun.
    pub(super) fn note_frame(&mut self) {
        self.stack.fixed = self.stack.fixed.max(self.bytes_from(0));
        if self.options.party == Party::Student {
            self.require(Term::bool(self.bytes_from(0) <= USABLE_STACK_BYTES.into()), Hazard::Stack);
        }
    }

    fn give_share(&mut self, growing: Growing) {
        if !self.stack.growing.contains(&growing) {
            self.stack.growing.push(growing);
        }
    }

    /// A variable's declaration is reached.
    pub(super) fn grow_stack(&mut self, variable: VarId) -> Lowered<()> {
        let mut ty = &self.program.variable(variable).ty;
        if self.options.party != Party::Student || !has_variable_length(ty) {
            return Ok(());
        }
        let mut elements = Term::int(1);
        while let Type::Array(element, length) = ty {
            (elements, ty) = (elements * self.length(*length)?, element);
        }
        let bytes = elements * Term::int(self.size_of(ty).ok_or(self.unmodelled("this array"))?);
        self.give_share(Growing::Array(variable));
        self.require(bytes.plus(ARRAY_PADDING.into()).at_most(share()), Hazard::Stack);
        Ok(())
    }

    /// Whenever the function is entered, `levels` calls of it lie below.
    pub(super) fn limit_depth(&mut self, frame: &Frame, levels: Term) -> Lowered<()> {
        if self.options.party != Party::Student {
            return Ok(());
        }
        let is_own = |array: &VarId| self.program.variable(*array).function == Some(frame.function);
        if self.stack.growing.iter().any(|it| matches!(it, Growing::Array(array) if is_own(array))) {
            return Err(self.unmodelled("recursion with an array of its own"));
        }
        self.give_share(Growing::Recursion(frame.function));
        let ([setup, entry], recursion) = (frame.recursion.entries(), &frame.recursion);
        let fits =
            Instruction::Require((levels * Term::int(recursion.bytes)).at_most(share()), Hazard::Stack, self.span);
        self.graph.blocks[entry].instructions.insert(0, fits);
        let storages = self.program.function(frame.function).parameters.iter().filter_map(|it| frame.variables.get(it));
        let parameters = storages.flat_map(|&storage| match &self.storages[storage] {
            Storage { ty: Type::Int(_) | Type::Pointer(_), shape: Shape::Scalar(cells), .. } => cells.terms.clone(),
            _ => Vec::new(),
        });
        self.stack.level_bytes.push(recursion.bytes);
        self.graph.recursions.push(Recursive {
            setup,
            entry,
            end: frame.end,
            most_depth: 0,
            calls: recursion.calls.clone(),
            parameters: parameters.collect(),
            first_cell: recursion.first_cell,
        });
        Ok(())
    }

    pub(super) fn share_stack(&mut self) {
        let each = (i128::from(USABLE_STACK_BYTES) - self.stack.fixed) / self.stack.growing.len().max(1) as i128;
        for instruction in self.graph.blocks.iter_mut().flat_map(|block| &mut block.instructions) {
            if let Instruction::Require(condition, Hazard::Stack, _) = instruction {
                *condition = condition.replace(share(), Term::int(each));
            }
        }
        self.graph
            .recursions
            .iter_mut()
            .zip(&self.stack.level_bytes)
            .for_each(|(it, bytes)| it.most_depth = each / bytes);
    }
}
