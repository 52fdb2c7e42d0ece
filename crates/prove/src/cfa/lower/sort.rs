//! `qsort`, as the merge sort that the interpreter runs. It compares the same pairs in the same order, so nothing is asked
//! of the comparison, not even that it is consistent.

use c::library::Library;
use c::typed::{Expr, ExprKind, FunctionId};
use c::types::Type;
use c::walk::unconverted;
use smt::{Sort, Term};

use super::place::Location;
use super::storage::StorageId;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::graph::Exit;
use crate::cfa::{Hazard, Instruction};

struct Sorting {
    items: Pointer,
    ty: Type,
    comparison: FunctionId,
    spare: StorageId,
}

impl Lowering<'_> {
    pub(super) fn qsort(&mut self, args: &[Expr]) -> Lowered<Value> {
        let odd = self.unmodelled("this `qsort`");
        let Some(&ExprKind::Library(Library::AddressOf(comparison), _)) = args.get(3).map(|it| &unconverted(it).kind)
        else {
            return Err(odd);
        };
        let function = self.program.function(comparison);
        let is_pointer = |id| matches!(self.program.variable(id).ty, Type::Pointer(_));
        let is_plain: bool = matches!(function.parameters[..], [left, right] if is_pointer(left) && is_pointer(right))
            && function.returns == Type::INT
            && self.frames.iter().all(|frame| frame.function != comparison);
        let ty: Type = unconverted(&args[0]).ty.element().filter(|_| is_plain).cloned().ok_or(odd.clone())?;
        let each: i128 = self.size_of(&ty).ok_or(odd)?;

        let values: Vec<Value> = self.arguments(&args[..3])?;
        let (items, count, size) = (self.kept_pointer(&values[0])?, self.used(&values[1])?, self.used(&values[2])?);
        let count: Term = self.keep(count);
        self.require(size.equals(Term::int(each)), Hazard::Unmodelled);
        self.require(items.low.at_most(items.offset) & (items.offset + count).at_most(items.high), Hazard::OutOfRange);
        let spare: StorageId = self.allocate_elements("@spare", &ty, 1, count)?;
        self.merge_sort(&Sorting { items, ty, comparison, spare }, count).map(|()| Value::VOID)
    }

    /// The recursion is a stack of ranges. One that is split has its halves above it, and is merged when they are gone.
    fn merge_sort(&mut self, sorting: &Sorting, count: Term) -> Lowered<()> {
        let [lows, highs] = ["@lows", "@highs"].map(|name| self.cell(name, Sort::IntArray));
        let (split, top) = (self.cell("@split", Sort::BoolArray), self.cell("@top", Sort::Int));
        let cleared = [lows, split, top].map(|cell| (cell, Term::zero(cell.sort())));
        let whole = (highs, Term::zero(Sort::IntArray).store(&[Term::int(0)], count));
        self.emit(Instruction::Assign(cleared.into_iter().chain([whole]).collect()));
        let (head, after) = (self.block(), self.block());
        self.fall_into(head);
        self.jump_if(top.less_than(Term::int(0)), after);
        let (low, high) = (self.keep(lows.select(&[top])), self.keep(highs.select(&[top])));
        let middle: Term = self.keep(low + (high - low).quotient(Term::int(2)));
        self.when(low.plus(2).at_most(high), |this| {
            this.when(!split.select(&[top]), |this| {
                let pushed = |stack: Term, right: Term, left: Term| {
                    (stack, stack.store(&[top.plus(1)], right).store(&[top.plus(2)], left))
                };
                let marked: Term = split.store(&[top], Term::bool(true));
                this.emit(Instruction::Assign(vec![
                    pushed(lows, middle, low),
                    pushed(highs, high, middle),
                    (split, pushed(marked, Term::bool(false), Term::bool(false)).1),
                    (top, top.plus(2)),
                ]));
                this.leave(Exit::Jump(head));
                Ok(())
            })?;
            this.merge(sorting, [low, middle, high])
        })?;
        self.assign(top, top.plus(-1));
        self.end(Exit::Jump(head), after);
        Ok(())
    }

    /// Items from the left are taken by a loop of their own. So a bounded proof forks at each comparison, and all the
    /// indices on a path are numbers.
    fn merge(&mut self, Sorting { items, ty, comparison, spare }: &Sorting, ends: [Term; 3]) -> Lowered<()> {
        let [low, middle, high] = ends;
        let [left, right] = ["@left", "@right"].map(|name| self.cell(name, Sort::Int));
        let in_spare = |index: Term| Location { indices: [Term::int(0), index], ..Location::whole(*spare) };
        let take = |this: &mut Self, next: Term| {
            let item: Value = this.load_through(&items.moved(next), ty)?;
            this.store(&in_spare(left - low + right - middle), &item).map(|()| this.assign(next, next.plus(1)))
        };
        self.emit(Instruction::Assign(vec![(left, low), (right, middle)]));
        self.repeat(|this, _, merged| {
            this.repeat(|this, _, after| {
                this.jump_if(middle.at_most(left), after);
                this.when(right.less_than(high), |this| {
                    let pair: Vec<Value> = [left, right].map(|it| items.moved(it).value()).into();
                    let order: Value = this.inline(*comparison, pair)?;
                    this.used(&order).map(|order| this.jump_if(Term::int(0).less_than(order), after))
                })?;
                take(this, left)
            })?;
            this.jump_if(high.at_most(right), merged);
            take(this, right)
        })?;
        let copy_back = self.repeat(|this, index, after| {
            this.jump_if(high.at_most(low + index), after);
            let item: Value = this.load(&in_spare(index))?;
            this.store_through(&items.moved(low + index), ty, &item)
        });
        copy_back.map(drop)
    }
}
