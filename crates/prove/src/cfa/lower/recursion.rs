//! Recursion as loops over a stack, so that it pairs with recursion or with a loop like any other code.
//!
//! ```text
//! setup ─▶ entry ─▶ … ─▶ save, bind ─┐      end ─▶ depth = 0? ─▶ the first caller
//!            ▲                       │                  │ no
//!            └───────────────────────┘       … ◀─ restore, for the call that was saved last
//! ```

use smt::{Sort, Term};

use super::call::Frame;
use super::place::Location;
use super::storage::{Shape, StorageId};
use super::value::Value;
use super::{Lowered, Lowering};
use crate::cfa::Instruction;
use crate::cfa::graph::{Array, BlockId, Exit};

pub(super) struct Recursion {
    setup: BlockId,
    entry: BlockId,
    /// Cells and storages from these on belong to one call.
    pub first_cell: usize,
    first_storage: StorageId,
    /// For each recursive call, the blocks that save and restore.
    pub calls: Vec<(BlockId, BlockId)>,
    /// Whether a caller of this function is called again before this returns.
    is_interrupted: bool,
    /// The cell that counts the tail calls under way. They are jumps here, but each takes a frame.
    jumps: Option<Term>,
    /// The most that the stack grows from one call to the next.
    pub bytes: i128,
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
            jumps: None,
            bytes: 0,
        }
    }

    pub(super) fn call_again(
        &mut self,
        frame: usize,
        args: Vec<Value>,
        is_tail: bool,
        is_used: bool,
    ) -> Lowered<Value> {
        let Recursion { entry, first_storage, .. } = self.frames[frame].recursion;
        if args.iter().flat_map(Value::targets).any(|target| target >= first_storage) {
            return Err(self.unmodelled("recursion that passes on a local variable's address"));
        }
        let args: Vec<Value> = args.into_iter().map(|arg| self.keep_value(arg)).collect();
        self.frames[frame].recursion.bytes = self.frames[frame].recursion.bytes.max(self.bytes_from(frame));
        if is_tail {
            let jumps = self.frames[frame].recursion.jumps.unwrap_or_else(|| self.cell("@jumps", Sort::Int));
            self.frames[frame].recursion.jumps = Some(jumps);
            self.assign(jumps, jumps.plus(1));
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
        let mut result = self.load(&Location::whole(self.frames[frame].result))?;
        if is_used && self.copied(&result).is_ok() {
            result = Value::number(self.used(&result)?);
        }
        Ok(self.keep_value(result))
    }

    /// The current block follows the function's last statement.
    pub(super) fn complete_recursion(&mut self, frame: Frame) -> Lowered<()> {
        let recursion = &frame.recursion;
        if let Some(jumps) = recursion.jumps {
            self.put(recursion.setup, [(jumps, Term::int(0))].into_iter());
        }
        if recursion.calls.is_empty() {
            return recursion.jumps.map_or(Ok(()), |it| self.limit_depth(&frame, it));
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
        if self.files.opens_from(recursion.first_storage) {
            return Err(self.unmodelled("recursion that opens a file"));
        }
        let depth = self.cell("@depth", Sort::Int);
        self.limit_depth(&frame, depth + recursion.jumps.unwrap_or(Term::int(0)))?;
        let callers = self.stack("@callers", Sort::Int, None);
        self.put(
            recursion.setup,
            [depth, callers.values, callers.defined].into_iter().map(|cell| (cell, Term::zero(cell.sort()))),
        );
        for (number, &(save, restore)) in (0..).zip(&recursion.calls) {
            self.save_across([recursion.setup, save, restore], &own, depth, (callers, Term::int(number)));
        }
        if !recursion.is_interrupted {
            self.finished_stacks.push(first_stack..self.graph.cells.len());
        }
        let caller = callers.values.select(&[depth.plus(-1)]);
        self.when(depth.truth(), |this| {
            // It always holds, and a proof needs it to see that both programs return to the same call.
            this.emit(Instruction::Assume(callers.defined.select(&[depth.plus(-1)])));
            for (number, &(_, restore)) in (0..).zip(&recursion.calls).skip(1) {
                this.jump_if(caller.equals(Term::int(number)), restore);
            }
            this.leave(Exit::Jump(recursion.calls[0].1));
            Ok(())
        })
    }

    /// `used` says which entries are in use. Without one, it gets its own.
    fn stack(&mut self, name: &str, sort: Sort, used: Option<Term>) -> Array {
        let defined = used.unwrap_or_else(|| self.cell(&format!("{name}.used"), Sort::BoolArray));
        let stack = Array { values: self.cell(name, sort.array()), defined, dimensions: 1, string_size: None };
        self.graph.arrays.push(stack);
        stack
    }

    /// Each call has stacks of its own, so what is not needed after it is not kept alive by another.
    fn save_across(
        &mut self,
        [setup, save, restore]: [BlockId; 3],
        own: &[Term],
        depth: Term,
        (callers, number): (Array, Term),
    ) {
        let used = self.cell("@saved", Sort::BoolArray);
        let stacks: Vec<(Term, Term)> = own
            .iter()
            .map(|&cell| (cell, self.stack(&format!("{cell}.saved"), cell.sort(), Some(used)).values))
            .collect();
        // A stack that is only ever given the value that fills it stays a constant.
        let likely = |cell: Term| Term::fill(if cell.sort() == Sort::Bool { Term::bool(true) } else { cell });
        self.put(
            setup,
            stacks.iter().map(|&(cell, stack)| (stack, likely(cell))).chain([(used, Term::zero(Sort::BoolArray))]),
        );

        let (marks, top) = ([used, callers.defined], depth.plus(-1));
        let pushed =
            stacks.iter().copied().chain([(number, callers.values)]).chain(marks.map(|mark| (Term::bool(true), mark)));
        self.put(
            save,
            pushed.map(|(value, stack)| (stack, stack.store(&[depth], value))).chain([(depth, depth.plus(1))]),
        );

        // It always holds, and says so to the proof.
        let was_pushed = Term::int(0).at_most(top) & Term::all(marks.map(|mark| mark.select(&[top])));
        self.graph.blocks[restore].instructions.push(Instruction::Assume(was_pushed));
        let popped = marks.map(|mark| (mark, mark.store(&[top], Term::bool(false))));
        self.put(
            restore,
            stacks.iter().map(|&(cell, stack)| (cell, stack.select(&[top]))).chain(popped).chain([(depth, top)]),
        );
    }

    fn put(&mut self, block: BlockId, changes: impl Iterator<Item = (Term, Term)>) {
        self.graph.blocks[block].instructions.push(Instruction::Assign(changes.collect()));
    }
}
