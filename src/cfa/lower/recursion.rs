//! Recursion as loops over a stack, so that it pairs with recursion or with a loop like any other code.
//!
//! ```text
//! setup ─▶ entry ─▶ … ─▶ save, bind ─┐      end ─▶ depth = 0? ─▶ the first caller
//!            ▲                       │                  │ no
//!            └───────────────────────┘       … ◀─ restore, for the call that was saved last
//! ```

use super::place::Location;
use super::storage::{Shape, StorageId};
use super::value::Value;
use super::{Lowered, Lowering};
use crate::cfa::Instruction;
use crate::cfa::graph::{Array, BlockId, Exit};
use crate::smt::{Sort, Term};

pub(super) struct Recursion {
    setup: BlockId,
    entry: BlockId,
    /// Cells and storages from these on belong to one call.
    first_cell: usize,
    first_storage: StorageId,
    /// For each recursive call, the blocks that save and restore.
    calls: Vec<(BlockId, BlockId)>,
    /// Whether a caller of this function is called again before this returns.
    is_interrupted: bool,
}

impl Recursion {
    pub fn entries(&self) -> [BlockId; 2] {
        [self.setup, self.entry]
    }
}

impl Lowering<'_> {
    pub(super) fn prepare_recursion(&mut self) -> Recursion {
        let (first_cell, first_storage) = (self.graph.cells.len(), self.storages.len());
        Recursion {
            setup: self.block(),
            entry: self.block(),
            first_cell,
            first_storage,
            calls: Vec::new(),
            is_interrupted: false,
        }
    }

    pub(super) fn call_again(&mut self, frame: usize, args: Vec<Value>, is_tail: bool) -> Lowered<Value> {
        let Recursion { entry, first_storage, .. } = self.frames[frame].recursion;
        if args.iter().flat_map(Value::targets).any(|target| target >= first_storage) {
            return Err(self.unmodelled("recursion that passes on a local variable's address"));
        }
        let args: Vec<Value> = args.into_iter().map(|arg| self.keep_value(arg)).collect();
        if is_tail {
            self.bind_parameters(frame, &args)?;
            self.leave(Exit::Jump(entry));
            return self.load(&Location::whole(self.frames[frame].result));
        }
        self.frames[frame + 1..].iter_mut().for_each(|inner| inner.recursion.is_interrupted = true);
        let (save, bind, restore, resume) = (self.block(), self.block(), self.block(), self.block());
        self.frames[frame].recursion.calls.push((save, restore));
        self.fall_into(save);
        self.fall_into(bind);
        self.bind_parameters(frame, &args)?;
        self.end(Exit::Jump(entry), restore);
        self.fall_into(resume);
        let result = self.load(&Location::whole(self.frames[frame].result))?;
        Ok(self.keep_value(result))
    }

    /// The current block follows the function's last statement.
    pub(super) fn complete_recursion(&mut self, recursion: Recursion) -> Lowered<()> {
        if recursion.calls.is_empty() {
            return Ok(());
        }
        let numbers = (recursion.first_cell..self.graph.cells.len())
            .filter(|cell| !self.finished_stacks.iter().any(|it| it.contains(cell)));
        let (own, first_stack): (Vec<Term>, _) =
            (numbers.map(|cell| self.graph.cells[cell]).collect(), self.graph.cells.len());
        let escapes = self.storages[..recursion.first_storage].iter().any(|outer| {
            matches!(&outer.shape, Shape::Scalar(cells) if cells.targets.iter().any(|&it| it >= recursion.first_storage))
        });
        if escapes || own.iter().any(|cell| cell.sort().is_array()) {
            return Err(self.unmodelled("recursion with an array of its own"));
        }
        let (depth, callers, used) = (
            self.cell("@depth", Sort::Int),
            self.cell("@callers", Sort::IntArray),
            self.cell("@saved", Sort::BoolArray),
        );
        let stacks: Vec<(Term, Term)> =
            own.into_iter().map(|cell| (cell, self.cell(&format!("{cell}.saved"), cell.sort().array()))).collect();
        let numbers =
            stacks.iter().map(|stack| stack.1).chain([callers]).filter(|stack| stack.sort() != Sort::BoolArray);
        self.graph.arrays.extend(numbers.map(|values| Array {
            values,
            defined: used,
            dimensions: 1,
            string_size: None,
        }));

        if !recursion.is_interrupted {
            self.finished_stacks.push(first_stack..self.graph.cells.len());
        }

        // A stack that is only ever given the value that fills it stays a constant.
        let likely = |cell: Term| Term::fill(if cell.sort() == Sort::Bool { Term::bool(true) } else { cell });
        let empty = [depth, callers, used].map(|cell| (cell, Term::zero(cell.sort())));
        self.put(recursion.setup, stacks.iter().map(|&(cell, stack)| (stack, likely(cell))).chain(empty));
        let top = depth.plus(-1);
        for (number, &(save, restore)) in (0..).zip(&recursion.calls) {
            let pushed = stacks.iter().copied().chain([(Term::int(number), callers), (Term::bool(true), used)]);
            self.put(
                save,
                pushed.map(|(value, stack)| (stack, stack.store(&[depth], value))).chain([(depth, depth.plus(1))]),
            );
            // It always holds, and says so to the proof.
            self.graph.blocks[restore]
                .instructions
                .push(Instruction::Assume(Term::int(0).at_most(top) & used.select(&[top])));
            let popped = [(depth, top), (used, used.store(&[top], Term::bool(false)))];
            self.put(restore, stacks.iter().map(|&(cell, stack)| (cell, stack.select(&[top]))).chain(popped));
        }
        self.when(depth.truth(), |this| {
            for (number, &(_, restore)) in (0..).zip(&recursion.calls).skip(1) {
                this.jump_if(callers.select(&[top]).equals(Term::int(number)), restore);
            }
            this.leave(Exit::Jump(recursion.calls[0].1));
            Ok(())
        })
    }

    fn put(&mut self, block: BlockId, changes: impl Iterator<Item = (Term, Term)>) {
        self.graph.blocks[block].instructions.push(Instruction::Assign(changes.collect()));
    }
}
