//! The arguments of `main`, which are read from the front of the input before it starts.

use c::types::Type;
use exec::PROGRAM;
use exec::preamble::PART_END;
use smt::{Sort, Term};

use super::characters::is_end;
use super::place::region;
use super::storage::StorageId;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::Hazard;
use crate::output::is;

/// A string of its own, and its size.
type Word = (StorageId, Term);

impl Lowering<'_> {
    fn own_name(&mut self) -> Lowered<Word> {
        let size: Term = Term::int(PROGRAM.len() as i128 + 1);
        let storage: StorageId = self.allocate_elements("@program", &Type::CHAR, 1, size)?;
        for (index, byte) in (0..).zip(PROGRAM.bytes().chain([0])) {
            self.set_character(storage, [0, index].map(Term::int), Term::int(byte.into()))?;
        }
        Ok((storage, size))
    }

    /// In a valid input, single spaces stand between arguments that are not empty.
    fn read_argument(&mut self, count: Term) -> Lowered<Word> {
        let (next, size): (Term, Term) = (self.next_character(), self.cell("@size", Sort::Int));
        let storage: StorageId = self.allocate_elements("@argument", &Type::CHAR, 1, size)?;
        self.reset(storage, true);
        let is_gap = |character: Term| is(character, b' ') | is(character, PART_END) | is_end(character);
        self.when(!is(next, PART_END), |this| {
            this.assume(!is_gap(next));
            let length: Term = this.repeat(|this, index, after| {
                this.jump_if(is_gap(next), after);
                this.set_character(storage, [Term::int(0), index], next).map(|()| this.advance(Term::int(1)))
            })?;
            this.set_character(storage, [Term::int(0), length], Term::int(0))?;
            this.assign(size, length.plus(1));
            this.assign(count, count.plus(1));
            this.assume(is(next, b' ').implies(!is_gap(next.replace(this.position, this.position.plus(1)))));
            this.advance(is(next, b' ').to_int());
            Ok(())
        })?;
        Ok((storage, size))
    }

    /// `argc` and `argv`, where there are at most this many arguments.
    pub(super) fn read_arguments(&mut self, most: usize) -> Lowered<Vec<Value>> {
        let (cell, mut words): (Term, Vec<Word>) = (self.cell("@arguments", Sort::Int), vec![self.own_name()?]);
        self.ranges.insert(cell, (0, most as i128));
        for _ in 0..most {
            words.push(self.read_argument(cell)?);
        }
        let count: Term = if most == 0 { Term::int(1) } else { cell.plus(1) };
        if most > 0 {
            self.require(is(self.next_character(), PART_END), Hazard::Unmodelled);
        }
        let pointer = |(place, &(storage, high)): (i128, &Word)| {
            let region: Term =
                (Term::bool(place == 0) | Term::int(place).less_than(count)).ite(region(storage), Term::int(0));
            Pointer { region, high, targets: vec![storage], ..Pointer::null() }
        };
        let list: StorageId = self.allocate_argument_list((0..).zip(&words).map(pointer).collect());
        let first = Pointer { region: region(list), high: count.plus(1), targets: vec![list], ..Pointer::null() };
        Ok(vec![Value::number(count), first.value()])
    }
}
