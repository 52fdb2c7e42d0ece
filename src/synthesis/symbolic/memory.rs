//! Variables and arrays of numbers.

use super::{Role, Run, Value};
use crate::c::typed::{Declaration, Initialiser, Place, PlaceKind, Program, VarId};
use crate::c::types::Type;
use crate::smt::{Op, Sort, Term};

/// Begins the name of a value that was never set. No C name can.
pub const UNSET: &str = "(unset)";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Own(VarId),
    /// In the student's run, a variable of the reference's that has no partner.
    Fresh(VarId),
}

/// A variable, or a row or a cell of it. A pointer parameter stands for the array that it points into.
#[derive(Clone)]
pub struct Location {
    pub slot: Slot,
    pub indices: Vec<Term>,
}

/// The sort of a variable, and how many indices it takes.
pub fn sort_of(ty: &Type) -> Option<(Sort, usize)> {
    match ty {
        Type::Int(_) => Some((Sort::Int, 0)),
        Type::Float(_) => Some((Sort::Real, 0)),
        _ => {
            let (sort, rank) = sort_of(ty.element().filter(|element| !matches!(element, Type::Pointer(_)))?)?;
            Some((sort.array(), rank + 1))
        }
    }
}

/// A variable's value at the node. The student's names end with a prime, as in the paper.
pub fn symbol(program: &Program, id: VarId, role: Role) -> Option<Term> {
    let variable = program.variable(id);
    let namesakes = program.variables[..id.0 as usize].iter().filter(|other| other.name == variable.name).count();
    let number = if namesakes == 0 { String::new() } else { format!("#{}", namesakes + 1) };
    let mark = if role == Role::Student { "'" } else { "" };
    Some(Term::variable(&format!("{}{number}{mark}", variable.name), sort_of(&variable.ty)?.0))
}

/// A cell at indices that nothing constrains. What holds of it holds of every cell.
pub fn probe(value: Term, rank: usize) -> Term {
    let indices: Vec<Term> =
        (0..rank).map(|place| Term::variable(&format!("(index {})", place + 1), Sort::Int)).collect();
    if rank == 0 { value } else { value.select(&indices) }
}

impl<'a> Run<'a, '_> {
    pub(super) fn slot(&self, variable: VarId) -> Slot {
        match self.names.partner(variable) {
            _ if self.author == self.role => Slot::Own(variable),
            Some(partner) => Slot::Own(partner),
            None => Slot::Fresh(variable),
        }
    }

    fn declared(&self, slot: Slot) -> (&'a Program, VarId) {
        let aligned = self.names.aligned;
        match slot {
            Slot::Own(variable) if self.role == Role::Student => (aligned.student.side.program, variable),
            Slot::Own(variable) | Slot::Fresh(variable) => (aligned.reference.side.program, variable),
        }
    }

    pub fn shape(&self, slot: Slot) -> Option<(Sort, usize)> {
        let (program, variable) = self.declared(slot);
        sort_of(&program.variable(variable).ty)
    }

    pub fn contents(&self, slot: Slot) -> Option<Term> {
        match (self.memory.get(&slot), slot) {
            (Some(&value), _) => Some(value),
            (None, Slot::Fresh(_)) => Some(self.unset(self.shape(slot)?.0)),
            (None, Slot::Own(variable)) => symbol(self.declared(slot).0, variable, self.role),
        }
    }

    pub(super) fn locate(&mut self, place: &'a Place) -> Option<Location> {
        match &place.kind {
            PlaceKind::Variable(variable) if place.ty.element().is_none() || matches!(place.ty, Type::Array(..)) => {
                Some(Location { slot: self.slot(*variable), indices: Vec::new() })
            }
            PlaceKind::Index(array, index) => {
                let mut location = self.locate(array)?;
                location.indices.push(self.number(index)?);
                Some(location)
            }
            PlaceKind::Deref(pointer) => self.pointer(pointer),
            _ => None,
        }
    }

    /// Only a parameter is followed: any other pointer may be another name for a variable that is in sight.
    pub(super) fn pointer_variable(&self, variable: VarId) -> Option<Value> {
        let slot = self.slot(variable);
        let (program, variable) = self.declared(slot);
        program.function(program.variable(variable).function?).parameters.contains(&variable).then_some(())?;
        let bound = self.pointers.get(&variable).cloned();
        Some(Value::Pointer(bound.unwrap_or(Location { slot, indices: vec![Term::int(0)] })))
    }

    pub(super) fn load(&self, location: &Location) -> Option<Term> {
        let mut whole = self.contents(location.slot)?;
        let is_certain = |guard: Term| guard.conjuncts().iter().all(|part| self.active.conjuncts().contains(part));
        while *whole.op() == Op::Ite && is_certain(whole.args()[0]) {
            whole = whole.args()[1];
        }
        let rank = self.shape(location.slot)?.1;
        (location.indices.len() == rank).then(|| if rank == 0 { whole } else { whole.select(&location.indices) })
    }

    pub(super) fn store(&mut self, location: &Location, value: Term) -> Option<()> {
        let (sort, rank) = self.shape(location.slot)?;
        (location.indices.len() == rank && value.sort() == sort.element()).then_some(())?;
        let whole = if rank == 0 { value } else { self.contents(location.slot)?.store(&location.indices, value) };
        self.overwrite(location.slot, whole)
    }

    pub(super) fn overwrite(&mut self, slot: Slot, whole: Term) -> Option<()> {
        let value = self.active.ite(whole, self.contents(slot).filter(|old| old.sort() == whole.sort())?);
        self.memory.insert(slot, value);
        Some(())
    }

    pub(super) fn declare(&mut self, declaration: &'a Declaration, is_static: bool) -> Option<()> {
        let slot = self.slot(declaration.variable);
        let Some((sort, _)) = self.shape(slot) else { return declaration.initialiser.is_none().then_some(()) };
        match &declaration.initialiser {
            Some(Initialiser::Value(value)) => {
                let value = self.number(value)?;
                self.store(&Location { slot, indices: Vec::new() }, value)
            }
            Some(Initialiser::Parts(parts)) => {
                self.overwrite(slot, Term::zero(sort))?;
                parts.iter().try_for_each(|part| {
                    let indices = part.path.iter().map(|&index| Term::int(index.into())).collect();
                    let value = self.number(&part.value)?;
                    self.store(&Location { slot, indices }, value)
                })
            }
            None => self.overwrite(slot, if is_static { Term::zero(sort) } else { self.unset(sort) }),
        }
    }
}
