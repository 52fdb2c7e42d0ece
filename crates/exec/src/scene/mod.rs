//! The memory of a run at one moment, as a student would draw it: calls, variables, blocks, and what points where.

mod held;
mod sketcher;

use std::sync::Arc;

use c::Span;
use c::typed::{Name, StructId, VarId};

use crate::Value;
pub use sketcher::Sketcher;

#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// Those of the student's own functions, the outermost first.
    pub calls: Vec<Activation>,
    /// How many calls of a deep recursion are left out after the first.
    pub hidden_calls: usize,
    pub globals: Vec<Object>,
    /// What is no variable of the student's, by number: blocks from `malloc`, and whatever their code was handed.
    pub blocks: Vec<Object>,
    /// There are more blocks than these.
    pub has_more_blocks: bool,
}

#[derive(Clone, Debug)]
pub struct Activation {
    pub function: Name,
    /// The calls in progress, with this one.
    pub depth: usize,
    /// What it is about to do, or is waiting in.
    pub span: Span,
    pub variables: Vec<Object>,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub id: ObjectId,
    /// A block's is its number, as in `#3`.
    pub name: Name,
    /// Shared with the scene before, where it is the same.
    pub content: Arc<Content>,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ObjectId {
    /// With the depth of its call, or 0 if it is static.
    Variable(VarId, usize),
    /// Numbered from 1, in the order in which they were first seen.
    Block(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Live,
    Freed,
    /// Nothing leads to it any more, so it can never be freed.
    Leaked,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// A number, a character, nothing yet, or a pointer that leads to no object of the scene: `NULL`, a literal or a file.
    Plain(Value),
    Pointer(Address),
    /// Only the first elements of a long array are given.
    Array {
        elements: Vec<Content>,
        length: u64,
    },
    Struct(StructId, Vec<(Name, Content)>),
}

/// An object, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub object: ObjectId,
    /// From the object inwards: an index for each array, which may lie outside it, and a field's number for each struct.
    pub path: Vec<i64>,
}

impl Scene {
    pub fn objects(&self) -> impl Iterator<Item = &Object> {
        self.globals.iter().chain(self.calls.iter().flat_map(|call| &call.variables)).chain(&self.blocks)
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        match id {
            ObjectId::Block(_) => self.blocks.get(self.blocks.binary_search_by_key(&id, |block| block.id).ok()?),
            ObjectId::Variable(..) => self.objects().find(|object| object.id == id),
        }
    }

    /// The variable that the innermost call means by this name, or else the block that has it.
    pub fn named(&self, name: &str) -> Option<&Object> {
        let locals = self.calls.last().into_iter().flat_map(|call| call.variables.iter().rev());
        locals.chain(&self.globals).chain(&self.blocks).find(|object| &*object.name == name)
    }

    pub fn at(&self, address: &Address) -> Option<&Content> {
        let whole: &Object = self.object(address.object).filter(|object| object.fate != Fate::Freed)?;
        address.path.iter().try_fold(&*whole.content, |content, &step| content.part(step))
    }
}

impl Content {
    pub const UNSET: Self = Self::Plain(Value::Unset);

    pub fn part(&self, step: i64) -> Option<&Content> {
        match self {
            Self::Array { elements, .. } => elements.get(usize::try_from(step).ok()?),
            Self::Struct(_, fields) => Some(&fields.get(usize::try_from(step).ok()?)?.1),
            _ => None,
        }
    }

    /// The elements or the fields.
    pub fn parts(&self) -> impl Iterator<Item = &Content> {
        (0..).map_while(|step| self.part(step))
    }

    /// Whether no part of it has been given a value.
    pub fn is_unset(&self) -> bool {
        match self {
            Self::Plain(value) => value.is_unset(),
            Self::Pointer(_) => false,
            _ => self.parts().all(Self::is_unset),
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Plain(Value::Pointer(target)) if target == "NULL")
    }
}

impl Address {
    pub fn of(object: ObjectId) -> Self {
        Self { object, path: Vec::new() }
    }

    /// So many elements further on in its array.
    pub fn moved(&self, by: i64) -> Option<Self> {
        let mut moved: Self = self.clone();
        *moved.path.last_mut()? = self.path.last()?.checked_add(by)?;
        Some(moved)
    }

    pub fn part(&self, step: i64) -> Self {
        Self { object: self.object, path: self.path.iter().copied().chain([step]).collect() }
    }
}
