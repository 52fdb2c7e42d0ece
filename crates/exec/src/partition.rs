//! The arrays of characters inside an object. A string that runs out of one stays inside the object, where no sanitizer
//! sees it.

use std::ops::Range;

use c::typed::{Program, Struct, StructId};
use c::types::{Length, Type};

use super::Part;
use super::layout::size_of;

/// What an object is made of, over and over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Partition {
    #[default]
    Whole,
    /// Arrays of this many characters.
    Rows(u32),
    Records(StructId),
}

/// The fields of a struct that hold characters, each with its bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    size: u32,
    fields: Vec<(Range<u32>, Partition)>,
}

impl Partition {
    /// For a field of this type, or for each element of an array or a block.
    pub fn of(program: &Program, ty: &Type) -> Self {
        match ty {
            // A struct's last member may be declared with one element and be given more.
            Type::Array(element, Length::Fixed(length @ 2..)) if size_of(program, element) == Some(1) => {
                Self::Rows(*length as u32)
            }
            Type::Array(element, _) => Self::of(program, element),
            Type::Struct(id) if !Record::of(program, program.structure(*id)).fields.is_empty() => Self::Records(*id),
            _ => Self::Whole,
        }
    }

    /// The bytes from this offset to the end of the array of characters that it lies in.
    pub fn room(self, offset: u32, records: &[Record]) -> Option<(u32, Part)> {
        match self {
            Self::Whole | Self::Rows(0) => None,
            Self::Rows(length) => Some((length - offset % length, Part::Row)),
            Self::Records(id) => {
                let record: &Record = &records[id.0 as usize];
                let offset: u32 = offset.checked_rem(record.size)?;
                let (bytes, inner) = record.fields.iter().find(|(bytes, _)| bytes.contains(&offset))?;
                let (room, part) = inner.room(offset - bytes.start, records)?;
                Some((room, if *inner == Self::Rows(bytes.len() as u32) { Part::Field } else { part }))
            }
        }
    }
}

impl Record {
    pub fn of(program: &Program, structure: &Struct) -> Self {
        let is_open_ended = |last: &Type| matches!(last, Type::Array(_, Length::Fixed(0 | 1)));
        if structure.is_union || structure.fields.last().is_some_and(|last| is_open_ended(&last.ty)) {
            return Self::default();
        }
        let fields = structure.fields.iter().filter_map(|field| {
            let (start, inner) = (field.offset as u32, Partition::of(program, &field.ty));
            (inner != Partition::Whole).then_some((start..start.saturating_add(size_of(program, &field.ty)?), inner))
        });
        Self { size: structure.size as u32, fields: fields.collect() }
    }
}
