//! Memory as cells. An array of structs is a struct of arrays, so each cell holds numbers of one kind.

use c::types::{IntType, Length, Type};
use smt::{Sort, Term};

use super::value::{Pointer, Scalar, Value, add_targets};
use super::{Lowered, Lowering};
use crate::cfa::Instruction;
use crate::cfa::graph::{Array, Integer};

pub(super) type StorageId = usize;

/// The characters of all string literals, one after another.
pub(super) const LITERALS: StorageId = 0;

#[derive(Clone, Debug)]
pub(super) struct Storage {
    pub ty: Type,
    /// How many arrays are around it, and so how many indices its cells take.
    pub depth: usize,
    pub shape: Shape,
    /// False once it is freed, or its block has ended.
    pub alive: Term,
    pub is_heap: bool,
    /// Where each row is a block of its own: the cell that says which are freed.
    pub freed: Option<Term>,
    /// Whether it is in a struct or in a row, so that other parts of the same object lie beside it.
    pub is_part: bool,
    pub is_read_only: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// The terms are cells. A pointer's targets grow as assignments to it are lowered.
    Scalar(Scalar),
    Fields(Vec<StorageId>),
    Array {
        element: StorageId,
        length: Term,
    },
}

impl Lowering<'_> {
    pub(super) fn allocate_literals(&mut self) {
        let (mut characters, mut next) = (Term::zero(Sort::IntArray), 0);
        for text in &self.program.strings {
            self.literal_starts.push(next);
            for (index, &byte) in (next..).zip(text) {
                characters = characters.store(&[Term::int(index)], Term::int((byte as i8).into()));
            }
            next += text.len() as i128 + 1;
        }
        let cells = Scalar { terms: vec![characters], defined: Term::fill(Term::bool(true)), targets: Vec::new() };
        self.add_storage(&Type::CHAR, 1, Shape::Scalar(cells));
        self.storages[LITERALS].is_read_only = true;
    }

    /// Its elements are terms and no cells, so `argv[1]` is known to be the first argument. Nothing may change them.
    pub(super) fn allocate_argument_list(&mut self, words: Vec<Pointer>) -> StorageId {
        let (terms, targets) = (vec![Term::zero(Sort::IntArray); Pointer::PARTS.len()], Vec::new());
        let mut list = Scalar { terms, defined: Term::fill(Term::bool(true)), targets };
        for (place, word) in (0..).zip(words) {
            for (array, part) in list.terms.iter_mut().zip([word.region, word.row, word.offset, word.low, word.high]) {
                *array = array.store(&[Term::int(place)], part);
            }
            list.targets.extend(word.targets);
        }
        let storage: StorageId = self.add_storage(&Type::Pointer(Type::CHAR.into()), 1, Shape::Scalar(list));
        *self.argument_list.insert(storage)
    }

    fn add_storage(&mut self, ty: &Type, depth: usize, shape: Shape) -> StorageId {
        let alive = Term::bool(true);
        self.storages.push(Storage {
            ty: ty.clone(),
            depth,
            shape,
            alive,
            is_heap: false,
            freed: None,
            is_part: false,
            is_read_only: false,
        });
        self.storages.len() - 1
    }

    pub(super) fn allocate(&mut self, name: &str, ty: &Type, depth: usize) -> Lowered<StorageId> {
        self.within_limits()?;
        let first = self.storages.len();
        let shape = match ty {
            Type::Void => Shape::Fields(Vec::new()),
            Type::Int(_) | Type::Float(_) | Type::Pointer(_) => Shape::Scalar(self.scalar_cells(name, ty, depth)),
            Type::Struct(id) => {
                let fields = self.program.structure(*id).fields.iter();
                let fields = fields.map(|field| self.allocate(&format!("{name}.{}", field.name), &field.ty, depth));
                let fields = fields.collect::<Lowered<_>>()?;
                self.storages[first..].iter_mut().for_each(|part| part.is_part = true);
                Shape::Fields(fields)
            }
            Type::Array(_, Length::Fixed(0)) => return Err(self.unmodelled("an array with no length")),
            Type::Function(_) => return Err(self.unmodelled("a pointer to a function")),
            Type::Array(..) if depth == 2 => return Err(self.unmodelled("an array with three indices")),
            Type::Array(element, length) => {
                let length = match length {
                    Length::Fixed(length) => Term::int((*length).into()),
                    Length::Variable(_) => self.cell(&format!("{name}.length"), Sort::Int),
                };
                Shape::Array { element: self.allocate_elements(name, element, depth + 1, length)?, length }
            }
        };
        Ok(self.add_storage(ty, depth, shape))
    }

    pub(super) fn allocate_elements(
        &mut self,
        name: &str,
        ty: &Type,
        depth: usize,
        length: Term,
    ) -> Lowered<StorageId> {
        let (first, element) = (self.storages.len(), self.allocate(name, ty, depth)?);
        self.storages[first..element].iter_mut().for_each(|part| part.is_part = true);
        if let Some(array) = self.graph.arrays.last_mut().filter(|_| *ty == Type::CHAR && depth == 1) {
            array.string_size = Some(length);
        }
        Ok(element)
    }

    fn scalar_cells(&mut self, name: &str, ty: &Type, depth: usize) -> Scalar {
        let sort = |sort: Sort| if depth > 0 { sort.array() } else { sort };
        let terms = match ty {
            Type::Pointer(_) => {
                Pointer::PARTS.map(|part| self.cell(&format!("{name}.{part}"), sort(Sort::Int))).to_vec()
            }
            Type::Float(_) => vec![self.cell(name, sort(self.float_sort()))],
            _ => vec![self.cell(name, sort(Sort::Int))],
        };
        let defined = self.cell(&format!("{name}.set"), sort(Sort::Bool));
        if let Type::Int(integer) = ty {
            self.ranges.insert(terms[0], (integer.lowest(), integer.highest()));
            self.graph.integers.insert(terms[0], Integer { ty: *integer, defined });
        }
        if !name.starts_with('@') {
            self.graph.widest = self.graph.widest.max(ty.largest_exact().unwrap_or(0));
        }
        if depth > 0 {
            let arrays = terms.iter().map(|&values| Array { values, defined, dimensions: depth, string_size: None });
            self.graph.arrays.extend(arrays);
        }
        Scalar { terms, defined, targets: Vec::new() }
    }

    /// It and all that is in it.
    pub(super) fn parts(&self, storage: StorageId) -> Vec<StorageId> {
        let inner = match &self.storages[storage].shape {
            Shape::Scalar(_) => Vec::new(),
            Shape::Fields(fields) => fields.clone(),
            Shape::Array { element, .. } => vec![*element],
        };
        inner.into_iter().flat_map(|part| self.parts(part)).chain([storage]).collect()
    }

    /// Makes all of it zero, or else junk.
    pub(super) fn reset(&mut self, storage: StorageId, defined: bool) {
        let mut changes = Vec::new();
        for part in self.parts(storage) {
            if let Shape::Scalar(cells) = &self.storages[part].shape {
                let flag = Term::bool(defined);
                changes.extend(cells.terms.iter().map(|&cell| (cell, Term::zero(cell.sort()))));
                changes.push((cells.defined, if cells.defined.sort().is_array() { Term::fill(flag) } else { flag }));
            }
        }
        self.emit(Instruction::Assign(changes));
    }

    /// Gives it a lifetime, which starts now.
    pub(super) fn make_mortal(&mut self, storage: StorageId) {
        let alive = self.cell("@alive", Sort::Bool);
        self.parts(storage).into_iter().for_each(|part| self.storages[part].alive = alive);
        self.assign(alive, Term::bool(true));
    }

    /// `indices` is empty where a whole array is copied, as part of a struct.
    pub(super) fn read(&self, storage: StorageId, indices: &[Term]) -> Lowered<Value> {
        match &self.storages[storage].shape {
            Shape::Scalar(cells) if indices.is_empty() => Ok(Value::Scalar(cells.clone())),
            Shape::Scalar(cells) => Ok(Value::Scalar(cells.clone()).map(&mut |cell| cell.select(indices))),
            Shape::Fields(fields) => {
                fields.iter().map(|&field| self.read(field, indices)).collect::<Lowered<_>>().map(Value::Fields)
            }
            Shape::Array { element, .. } if indices.is_empty() => self.read(*element, indices),
            Shape::Array { .. } => Err(self.unmodelled("a copy of a struct that holds an array")),
        }
    }

    /// Adds the changes that put `value` there when `condition` holds.
    pub(super) fn write(
        &mut self,
        at: (StorageId, &[Term]),
        condition: Term,
        value: &Value,
        changes: &mut Vec<(Term, Term)>,
    ) -> Lowered<()> {
        let (storage, indices) = at;
        if self.argument_list == Some(storage) {
            return Err(self.unmodelled("a change to the list of arguments"));
        }
        match (&mut self.storages[storage].shape, value) {
            (Shape::Scalar(cells), Value::Scalar(new)) if cells.terms.len() == new.terms.len() => {
                add_targets(&mut cells.targets, &new.targets);
                let pairs = cells.terms.iter().zip(&new.terms).chain([(&cells.defined, &new.defined)]);
                for (&cell, &term) in pairs {
                    let changed = if indices.is_empty() { term } else { cell.store(indices, term) };
                    if changed.sort() != cell.sort() || term.sort().element() != cell.sort().element() {
                        return Err(super::Unmodelled { what: "a value stored as another type", span: self.span });
                    }
                    changes.push((cell, condition.ite(changed, cell)));
                }
                Ok(())
            }
            (Shape::Fields(fields), Value::Fields(values)) if fields.len() == values.len() => {
                let mut fields = fields.clone().into_iter().zip(values);
                fields.try_for_each(|(field, value)| self.write((field, indices), condition, value, changes))
            }
            (&mut Shape::Array { element, .. }, _) if indices.is_empty() => {
                self.write((element, indices), condition, value, changes)
            }
            _ => Err(self.unmodelled("a value stored as another type")),
        }
    }

    pub(super) fn size_of(&self, ty: &Type) -> Option<i128> {
        use c::types::FloatType;
        match ty {
            Type::Int(integer) => Some(integer.bytes().into()),
            Type::Float(FloatType::Float) => Some(4),
            Type::Float(FloatType::Double) | Type::Pointer(_) => Some(IntType::I64.bytes().into()),
            Type::Float(FloatType::LongDouble) => Some(16),
            Type::Struct(id) => Some(self.program.structure(*id).size.into()),
            Type::Array(element, Length::Fixed(length)) => Some(self.size_of(element)? * i128::from(*length)),
            Type::Array(..) | Type::Void | Type::Function(_) => None,
        }
        .filter(|&size| size > 0)
    }
}
