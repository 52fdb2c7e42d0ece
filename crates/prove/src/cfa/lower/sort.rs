//! `qsort`. Its merge sort is the C that the interpreter runs (`runtime/sort.c` in the `c` crate), so nothing is asked
//! of the comparison, not even that it is consistent. That C moves items as bytes. Here they are elements of a typed
//! array, so the three functions that touch an item are lowered by hand.

use c::is_in_runtime;
use c::library::Library;
use c::typed::{Expr, ExprKind, FunctionId};
use c::types::Type;
use c::walk::unconverted;
use smt::Term;

use super::place::Location;
use super::storage::StorageId;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::Hazard;

/// A call of `qsort` that is being lowered.
#[derive(Clone)]
pub(super) struct Sorting {
    items: Pointer,
    ty: Type,
    comparison: FunctionId,
    spare: StorageId,
}

impl Lowering<'_> {
    /// `None` for any other function of the library.
    pub(super) fn sorting_call(&mut self, name: &str, args: &[Expr]) -> Option<Lowered<Value>> {
        match name {
            "qsort" => Some(self.qsort(args)),
            "order_of" | "set_aside" | "put_back" => Some(self.touch_items(name, args)),
            _ => None,
        }
    }

    fn qsort(&mut self, args: &[Expr]) -> Lowered<Value> {
        let odd = self.unmodelled("this `qsort`");
        let Some(&ExprKind::Library(Library::AddressOf(comparison), _)) = args.get(3).map(|it| &unconverted(it).kind)
        else {
            return Err(odd);
        };
        let function = self.program.function(comparison);
        let is_pointer = |id| matches!(self.program.variable(id).ty, Type::Pointer(_));
        let is_plain: bool = matches!(function.parameters[..], [left, right] if is_pointer(left) && is_pointer(right))
            && function.returns == Type::INT
            && self.sorting.is_none()
            && self.frames.iter().all(|frame| frame.function != comparison);
        let ty: Type = unconverted(&args[0]).ty.element().filter(|_| is_plain).cloned().ok_or(odd.clone())?;
        let each: i128 = self.size_of(&ty).ok_or(odd)?;

        let values: Vec<Value> = self.arguments(&args[..3])?;
        let (items, count, size) = (self.kept_pointer(&values[0])?, self.used(&values[1])?, self.used(&values[2])?);
        let count: Term = self.keep(count);
        self.require(size.equals(Term::int(each)), Hazard::Unmodelled);
        self.require(items.low.at_most(items.offset) & (items.offset + count).at_most(items.high), Hazard::OutOfRange);
        let spare: StorageId = self.allocate_elements("@spare", &ty, 1, count)?;
        let mut functions = self.program.functions.iter();
        let sort = functions.position(|function| is_in_runtime(function.span) && &*function.name == "merge_sort");
        let sort: FunctionId = FunctionId(sort.ok_or(self.unmodelled("this `qsort`"))? as u32);
        self.sorting = Some(Sorting { items, ty, comparison, spare });
        let sorted: Lowered<Value> = self.inline(sort, vec![Value::number(count)]);
        self.sorting = None;
        sorted
    }

    fn touch_items(&mut self, name: &str, args: &[Expr]) -> Lowered<Value> {
        let (Some(Sorting { items, ty, comparison, spare }), [_, first, second]) = (self.sorting.clone(), args) else {
            return Err(self.unmodelled("this `qsort`"));
        };
        let (first, second): (Term, Term) = (self.number(first)?, self.number(second)?);
        let in_spare = |place: Term| Location { indices: [Term::int(0), place], ..Location::whole(spare) };
        match name {
            "order_of" => self.inline(comparison, [first, second].map(|index| items.moved(index).value()).into()),
            "set_aside" => {
                let item: Value = self.load_through(&items.moved(first), &ty)?;
                self.store(&in_spare(second), &item).map(|()| Value::VOID)
            }
            _ => {
                let (start, count): (Term, Term) = (self.keep(first), self.keep(second));
                let copied = self.repeat(|this, place, after| {
                    this.jump_if(count.at_most(place), after);
                    let item: Value = this.load(&in_spare(place))?;
                    this.store_through(&items.moved(start + place), &ty, &item)
                });
                copied.map(|_| Value::VOID)
            }
        }
    }
}
