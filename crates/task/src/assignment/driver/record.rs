//! A struct that a compared function takes or returns. In the driver's input it is its fields' values, as words.

use c::typed::{Field, Program, Struct, StructId};
use c::types::{Length, Type};
use serde::{Deserialize, Serialize};

use super::signature::Scalar;

/// Bounds the text of a driver.
const MOST_FIELDS: usize = 12;
const MOST_RECORDS: usize = 4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// Such as `struct point`, or a typedef's name.
    pub spelling: String,
    pub fields: Vec<(String, Scalar)>,
    /// A header defines it, so a starter must not.
    pub is_given: bool,
}

impl Record {
    /// `None` for one that holds a pointer, an array of numbers or anything else that a call cannot spell.
    pub fn place_of(program: &Program, id: StructId, records: &mut Vec<Record>) -> Option<usize> {
        let structure: &Struct = program.structure(id);
        let spelling: String = format!("{}{}", if structure.has_tag { "struct " } else { "" }, structure.name);
        if let Some(place) = records.iter().position(|known| known.spelling == spelling) {
            return Some(place);
        }
        let field = |field: &Field| {
            let scalar: Scalar = match &field.ty {
                _ if field.name.is_empty() || field.bits.is_some() => return None,
                Type::Array(element, Length::Fixed(room @ 2..)) if **element == Type::CHAR => Scalar::Word(*room),
                ty => Scalar::of(program, ty, records)?,
            };
            Some((field.name.to_string(), scalar))
        };
        let fields: Vec<(String, Scalar)> = structure.fields.iter().map(field).collect::<Option<_>>()?;
        let is_plain: bool =
            !structure.is_union && !structure.name.is_empty() && (1..=MOST_FIELDS).contains(&fields.len());
        (is_plain && records.len() < MOST_RECORDS).then(|| {
            records.push(Record { spelling, fields, is_given: structure.span.file() != 0 });
            records.len() - 1
        })
    }
}
