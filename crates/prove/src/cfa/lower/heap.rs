//! `malloc` and `free`. Each call in the text has a storage of its own, with a row for each time that it is reached.
//!
//! The nodes of lists and trees may come from any call, so all those of one type share a storage: their *pool*.

use c::typed::{Expr, StructId};
use c::types::Type;
use exec::LARGEST_OBJECT;
use smt::{Sort, Term};

use super::place::{Location, region};
use super::storage::{Shape, StorageId};
use super::value::{Pointer, Value, add_targets};
use super::{Lowered, Lowering, Party};
use crate::cfa::{Hazard, Instruction};

/// No machine grants a request this large, such as a negative size, so `malloc` returns null.
const IMPOSSIBLE_SIZE: i128 = 1 << 47;

#[derive(Default)]
pub(super) struct Heap {
    /// Each with the cell that counts its rows.
    pools: Vec<(StorageId, Term)>,
    /// The pools and the links in their nodes. Any pointer may lead to one.
    linked: Vec<StorageId>,
    /// The cell that counts the blocks not yet freed, where that matters.
    unfreed: Option<Term>,
}

impl Lowering<'_> {
    pub(super) fn prepare_heap(&mut self) -> Lowered<()> {
        if self.program.rules.leaks && self.options.party == Party::Student {
            self.heap.unfreed = Some(self.cell("@unfreed", Sort::Int));
        }
        for (id, structure) in (0..).map(StructId).zip(&self.program.structs) {
            let node = Type::Struct(id);
            let is_link = |ty: &Type| matches!(ty, Type::Pointer(_)) && ty.element() == Some(&node);
            let is_plain = |ty: &Type| matches!(ty, Type::Int(_) | Type::Float(_) | Type::Pointer(_));
            if structure.fields.iter().any(|it| is_link(&it.ty)) && structure.fields.iter().all(|it| is_plain(&it.ty)) {
                let (pool, rows) =
                    (self.allocate_elements("@nodes", &node, 2, Term::int(1))?, self.cell("@nodes", Sort::Int));
                self.make_rows_mortal(pool);
                self.heap.pools.push((pool, rows));
                let links =
                    self.parts(pool).into_iter().filter(|&part| part == pool || is_link(&self.storages[part].ty));
                self.heap.linked.extend(links.collect::<Vec<StorageId>>());
            }
        }
        Ok(())
    }

    pub(super) fn check_leaks(&mut self) {
        self.require(self.heap.unfreed.map_or(Term::bool(true), Term::is_zero), Hazard::Leak);
    }

    /// The storages that a pointer may lead into.
    pub(super) fn targets_of(&self, pointer: &Pointer) -> Vec<StorageId> {
        let mut targets: Vec<StorageId> = pointer.targets.clone();
        if !self.heap.linked.is_empty() {
            add_targets(&mut targets, &self.heap.linked);
        }
        targets
    }

    pub(super) fn is_alive(&self, storage: StorageId, row: Term) -> Term {
        let storage = &self.storages[storage];
        storage.alive & storage.freed.map_or(Term::bool(true), |freed| !freed.select(&[row]))
    }

    fn make_rows_mortal(&mut self, storage: StorageId) {
        let freed: Term = self.cell("@freed", Sort::BoolArray);
        self.parts(storage).into_iter().for_each(|part| self.storages[part].freed = Some(freed));
        self.storages[storage].is_heap = true;
    }

    fn count_block(&mut self, change: Term) {
        self.heap.unfreed.into_iter().for_each(|unfreed| self.assign(unfreed, unfreed + change));
    }

    fn new_node(&mut self, (pool, rows): (StorageId, Term), zeroed: bool) -> Lowered<Term> {
        let row: Term = self.keep(rows);
        self.assign(rows, rows.plus(1));
        for part in self.parts(pool).into_iter().filter(|_| zeroed) {
            if let Shape::Scalar(cells) = &self.storages[part].shape {
                let zero = |cell: Term| match cell.sort().element() {
                    Sort::Bool => Term::bool(true),
                    sort => Term::zero(sort),
                };
                let value: Value = Value::Scalar(cells.clone()).map(&mut { zero });
                self.store(&Location { indices: [row, Term::int(0)], ..Location::whole(part) }, &value)?;
            }
        }
        Ok(row)
    }

    pub(super) fn allocation(&mut self, args: &[Expr], element: &Type, zeroed: bool) -> Lowered<Value> {
        let size = self.size_of(element).ok_or(self.unmodelled("memory with no type"))?;
        let (mut bytes, mut is_negative) = (Term::int(1), Term::bool(false));
        for factor in self.arguments(args)? {
            let factor = self.used(&factor)?;
            // A size that wrapped is far too large in any case.
            let plain = self
                .wrapped
                .get(&factor)
                .filter(|it| it.1 == 8 && self.interval(it.0).0 > -(1 << 60) && self.interval(it.0).1 < 1 << 60);
            let factor = plain.map_or(factor, |it| it.0);
            (bytes, is_negative) = (bytes * factor, is_negative | factor.less_than(Term::int(0)));
        }
        self.require(!(is_negative & bytes.is_zero()), Hazard::Unmodelled);
        let is_impossible =
            Term::int(IMPOSSIBLE_SIZE).at_most(bytes) & Term::bool(self.interval(bytes).1 >= IMPOSSIBLE_SIZE);
        let fails = self.keep(is_negative | is_impossible);
        // Between the two, whether it succeeds depends on the machine, and the interpreter stops.
        self.check(fails | bytes.at_most(Term::int(LARGEST_OBJECT.into())), Hazard::OutOfRange);
        self.count_block((!fails).to_int());
        let pool =
            self.heap.pools.iter().find(|pool| self.storages[pool.0].ty == *element && bytes.as_int() == Some(size));
        if let Some(&pool) = pool {
            let (row, high) = (self.new_node(pool, zeroed)?, Term::int(1));
            return Ok(Pointer { region: region(pool.0), row, high, targets: vec![pool.0], ..Pointer::null() }.value());
        }
        let (length, calls) = (self.cell("@length", Sort::Int), self.cell("@allocations", Sort::Int));
        self.assign(length, bytes.quotient(Term::int(size)));
        let is_repeated = self.loop_depth > 0;
        let storage = self.allocate_elements("@heap", element, 1 + usize::from(is_repeated), length)?;
        self.storages[storage].is_heap = true;
        if is_repeated {
            self.make_rows_mortal(storage);
        } else {
            self.require(calls.is_zero(), Hazard::Unmodelled);
        }
        self.when(calls.is_zero(), |this| {
            this.make_mortal(storage);
            this.reset(storage, zeroed);
            Ok(())
        })?;
        let row = self.keep(calls);
        self.assign(calls, calls.plus(1));
        let region = fails.ite(Term::int(0), region(storage));
        let first = Pointer { region, row, high: length, targets: vec![storage], ..Pointer::null() };
        Ok(first.value())
    }

    pub(super) fn free(&mut self, pointer: &Expr) -> Lowered<Value> {
        let pointer = self.pointer_of(pointer)?;
        let mut allowed = vec![pointer.region.is_zero()];
        let mut changes = Vec::new();
        for target in self.targets_of(&pointer).into_iter().filter(|&target| self.storages[target].is_heap) {
            let (storage, is_it) = (&self.storages[target], pointer.region.equals(region(target)));
            allowed.push(is_it & self.is_alive(target, pointer.row) & pointer.offset.is_zero());
            changes.push(match storage.freed {
                Some(freed) => (freed, is_it.ite(freed.store(&[pointer.row], Term::bool(true)), freed)),
                None => (storage.alive, storage.alive & !is_it),
            });
        }
        self.require(Term::any(allowed), Hazard::BadPointer);
        self.count_block(-pointer.region.truth().to_int());
        self.emit(Instruction::Assign(changes));
        Ok(Value::VOID)
    }
}
