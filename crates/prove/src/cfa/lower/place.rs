//! Finding, reading and writing places.

use c::typed::{Place, PlaceKind, VarId};
use c::types::{Length, Type};
use smt::Term;

use super::storage::{LITERALS, Shape, StorageId};
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::effects::is_pure;
use crate::cfa::{Hazard, Instruction};

/// A place in one of several storages, of which exactly one condition holds.
#[derive(Clone, Debug)]
pub(super) struct Location {
    pub choices: Vec<(Term, StorageId)>,
    /// A storage takes as many of the last ones as it is deep.
    pub indices: [Term; 2],
}

impl Location {
    pub fn whole(storage: StorageId) -> Location {
        Location { choices: vec![(Term::bool(true), storage)], indices: [Term::int(0); 2] }
    }

    /// `pick` of the storage that it is in.
    fn term(&self, pick: impl Fn(StorageId) -> Term) -> Term {
        let each = self.choices.iter().map(|&(condition, storage)| (condition, pick(storage)));
        each.reduce(|(_, others), (condition, term)| (condition, condition.ite(term, others)))
            .map_or(Term::int(0), |all| all.1)
    }

    fn pointer(&self, low: Term, high: Term) -> Pointer {
        let targets = self.choices.iter().map(|choice| choice.1).collect();
        Pointer { region: self.term(region), row: self.indices[0], offset: self.indices[1], low, high, targets }
    }
}

pub(super) fn region(storage: StorageId) -> Term {
    Term::int(storage as i128 + 1)
}

fn hold_alike(stored: &Type, seen: &Type) -> bool {
    match (stored, seen) {
        (Type::Array(stored, _), Type::Array(seen, _)) => hold_alike(stored, seen),
        (Type::Pointer(_), Type::Pointer(_)) => true,
        _ => stored == seen,
    }
}

impl Lowering<'_> {
    pub(super) fn variable(&self, id: VarId) -> Lowered<StorageId> {
        let local = self.frames.last().and_then(|frame| frame.variables.get(&id));
        local.or(self.statics.get(&id)).copied().ok_or(self.unmodelled("this variable"))
    }

    pub(super) fn locate(&mut self, place: &Place) -> Lowered<Location> {
        match &place.kind {
            PlaceKind::Variable(id) => Ok(Location::whole(self.variable(*id)?)),
            PlaceKind::String(_) => Err(self.unmodelled("the address of a string")),
            PlaceKind::Index(array, index) => {
                let element = self.element_address(array, index)?;
                self.follow_within(&element, &place.ty, true)
            }
            PlaceKind::Deref(pointer) => {
                let pointer = self.pointer_of(pointer)?;
                self.follow(&pointer, &place.ty)
            }
            PlaceKind::Field(whole, number) => {
                let whole = self.locate(whole)?;
                self.field(whole, *number)
            }
            PlaceKind::Temporary(_, value) => {
                let (value, location) = (self.value(value)?, Location::whole(self.allocate("@whole", &place.ty, 0)?));
                self.store(&location, &value)?;
                Ok(location)
            }
        }
    }

    pub(super) fn field(&self, mut whole: Location, number: u32) -> Lowered<Location> {
        for (_, storage) in &mut whole.choices {
            let Shape::Fields(fields) = &self.storages[*storage].shape else {
                return Err(self.unmodelled("this field"));
            };
            *storage = *fields.get(number as usize).ok_or(self.unmodelled("this field"))?;
        }
        Ok(whole)
    }

    fn element_address(&mut self, array: &Place, index: &c::typed::Expr) -> Lowered<Pointer> {
        let mut first = self.decay(array)?;
        if !is_pure(index) {
            first = self.keep_pointer(first)?;
        }
        let distance = self.decisive_number(index)?;
        Ok(first.moved(distance))
    }

    pub(super) fn keep_pointer(&mut self, pointer: Pointer) -> Lowered<Pointer> {
        let kept = self.keep_value(pointer.value());
        self.pointer(&kept)
    }

    pub(super) fn decay(&mut self, array: &Place) -> Lowered<Pointer> {
        if let PlaceKind::String(id) = array.kind {
            let start = Term::int(self.literal_starts[id.0 as usize]);
            let first = Location { indices: [Term::int(0), start], ..Location::whole(LITERALS) };
            return Ok(first.pointer(start, start.plus(self.program.string(id).len() as i128 + 1)));
        }
        let array = self.locate(array)?;
        self.first_element(&array)
    }

    fn array_parts(&self, storage: StorageId) -> Option<(StorageId, Term)> {
        if let Shape::Array { element, length } = self.storages[storage].shape { Some((element, length)) } else { None }
    }

    pub(super) fn first_element(&self, array: &Location) -> Lowered<Pointer> {
        let element = |&(condition, storage): &(Term, StorageId)| Some((condition, self.array_parts(storage)?.0));
        let choices = array.choices.iter().map(element).collect::<Option<_>>().ok_or(self.unmodelled("this array"))?;
        let length = array.term(|storage| self.array_parts(storage).map_or(Term::int(0), |parts| parts.1));
        Ok(Location { choices, indices: [array.indices[1], Term::int(0)] }.pointer(Term::int(0), length))
    }

    pub(super) fn address(&mut self, place: &Place) -> Lowered<Pointer> {
        match &place.kind {
            PlaceKind::Index(array, index) => self.element_address(array, index),
            PlaceKind::Deref(pointer) => self.pointer_of(pointer),
            _ => self.locate(place).map(|location| location.pointer(location.indices[1], location.indices[1].plus(1))),
        }
    }

    /// What a pointer points at, which holds a `ty`.
    pub(super) fn follow(&mut self, pointer: &Pointer, ty: &Type) -> Lowered<Location> {
        self.follow_within(pointer, ty, false)
    }

    /// The interpreter holds an index to its own array, but a pointer only to the whole object that it is in.
    fn follow_within(&mut self, pointer: &Pointer, ty: &Type, is_index: bool) -> Lowered<Location> {
        let mut targets = self.targets_of(pointer);
        targets.retain(|target| match &self.storages[*target].ty {
            stored if pointer.targets.contains(target) => hold_alike(stored, ty),
            stored => stored == ty,
        });
        if targets.is_empty() {
            return Err(self.unmodelled("this pointer"));
        }
        let mut choices: Vec<_> =
            targets.iter().map(|&target| (pointer.region.equals(region(target)), target)).collect();
        self.check(pointer.region.truth(), Hazard::BadPointer);
        // An assignment further on in a loop may give the pointer a target that is not known yet.
        self.require(Term::any(choices.iter().map(|choice| choice.0)), Hazard::Unmodelled);
        if let [only] = &mut choices[..] {
            only.0 = Term::bool(true);
        }
        let alive = choices.iter().map(|&(condition, target)| condition.implies(self.is_alive(target, pointer.row)));
        self.check(Term::all(alive), Hazard::BadPointer);
        let is_inside = pointer.low.at_most(pointer.offset) & pointer.offset.less_than(pointer.high);
        if is_index || targets.iter().all(|&target| !self.storages[target].is_part) {
            self.check(is_inside, Hazard::OutOfRange);
        } else {
            self.require(is_inside, Hazard::OutOfRange);
        }
        for &(condition, target) in &choices {
            let same_layout = self.has_lengths_of(target, ty)?;
            self.require(condition.implies(same_layout), Hazard::Unmodelled);
        }
        Ok(Location { choices, indices: [pointer.row, pointer.offset] })
    }

    /// Offsets count a target's own elements, so arithmetic on a pointer of this type must do so too.
    pub(super) fn counts_in(&mut self, pointer: &Pointer, ty: &Type) -> Lowered<()> {
        let element = ty.element().unwrap_or(&Type::Void);
        for target in self.targets_of(pointer) {
            let is_alike = hold_alike(&self.storages[target].ty, element);
            let counts = if is_alike { self.has_lengths_of(target, element)? } else { Term::bool(false) };
            self.require(pointer.region.equals(region(target)).implies(counts), Hazard::Unmodelled);
        }
        Ok(())
    }

    fn has_lengths_of(&self, storage: StorageId, ty: &Type) -> Lowered<Term> {
        match (self.array_parts(storage), ty) {
            (Some((element, stored)), Type::Array(inner, seen)) => {
                Ok(stored.equals(self.length(*seen)?) & self.has_lengths_of(element, inner)?)
            }
            _ => Ok(Term::bool(true)),
        }
    }

    pub(super) fn length(&self, length: Length) -> Lowered<Term> {
        match length {
            Length::Fixed(length) => Ok(Term::int(length.into())),
            Length::Variable(id) => Ok(self.copied(&self.read(self.variable(id)?, &[])?)?.0),
        }
    }

    pub(super) fn load(&self, location: &Location) -> Lowered<Value> {
        let mut result = None;
        for &(condition, storage) in &location.choices {
            let value = self.read(storage, &location.indices[2 - self.storages[storage].depth..])?;
            result = Some(result.map_or(value.clone(), |others| Value::choose(condition, value, others)));
        }
        Ok(result.unwrap_or(Value::VOID))
    }

    pub(super) fn store(&mut self, location: &Location, value: &Value) -> Lowered<()> {
        let (fixed, writable): (Vec<(Term, StorageId)>, Vec<_>) =
            location.choices.iter().partition(|choice| self.storages[choice.1].is_read_only);
        fixed.into_iter().for_each(|(condition, _)| self.check(!condition, Hazard::BadPointer));
        let mut changes = Vec::new();
        for (condition, storage) in writable {
            let indices = &location.indices[2 - self.storages[storage].depth..];
            self.write((storage, indices), condition, value, &mut changes)?;
        }
        self.emit(Instruction::Assign(changes));
        Ok(())
    }

    pub(super) fn keep_location(&mut self, location: Location) -> Location {
        let choices =
            location.choices.into_iter().map(|(condition, storage)| (self.keep(condition), storage)).collect();
        Location { choices, indices: location.indices.map(|index| self.keep(index)) }
    }

    pub(super) fn load_through(&mut self, pointer: &Pointer, ty: &Type) -> Lowered<Value> {
        let location = self.follow(pointer, ty)?;
        self.load(&location)
    }

    pub(super) fn store_through(&mut self, pointer: &Pointer, ty: &Type, value: &Value) -> Lowered<()> {
        let location = self.follow(pointer, ty)?;
        self.store(&location, value)
    }
}
