//! Values as a person reads them.

use std::fmt;

use c::typed::Name;
use c::types::{IntType, Type};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Uninitialised, or computed from something that is.
    Unset,
    Int(i128),
    /// A `char`.
    Char(u8),
    Float(f64),
    /// A string that was printed or read.
    Text(Vec<u8>),
    /// What it points at, such as `NULL` or `&a[2]`.
    Pointer(String),
    /// Only the first elements of a long array are given.
    Array {
        elements: Vec<Value>,
        length: u64,
    },
    Struct(Vec<(Name, Value)>),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unset => out.write_str("?"),
            Self::Int(number) => write!(out, "{number}"),
            Self::Char(0) => out.write_str("'\\0'"),
            Self::Char(byte) => write!(out, "'{}'", byte.escape_ascii()),
            // A `float` is shown with the digits that it has, not with those of the `double` that holds it.
            Self::Float(number) if f64::from(*number as f32) == *number => write!(out, "{:?}", *number as f32),
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Text(text) => write!(out, "\"{}\"", text.escape_ascii()),
            Self::Pointer(target) => out.write_str(target),
            Self::Array { elements, length } => write_array(out, elements, *length),
            Self::Struct(fields) => {
                let fields: Vec<_> = fields.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                write!(out, "{{{}}}", fields.join(", "))
            }
        }
    }
}

/// A terminated `char` array is shown as a string, and a tail that was never set as `...`.
fn write_array(out: &mut fmt::Formatter, elements: &[Value], length: u64) -> fmt::Result {
    let character = |value: &Value| if let Value::Char(byte @ 1..) = value { Some(*byte) } else { None };
    let text: Vec<u8> = elements.iter().map_while(character).collect();
    if elements.get(text.len()) == Some(&Value::Char(0)) {
        return write!(out, "{}", Value::Text(text));
    }
    let shown = elements.iter().rposition(|value| !value.is_unset()).map_or(1, |last| last + 2);
    let mut parts: Vec<_> = elements.iter().take(shown).map(Value::to_string).collect();
    if (parts.len() as u64) < length {
        parts.push("...".into());
    }
    write!(out, "{{{}}}", parts.join(", "))
}

impl Value {
    /// From a cell's bits.
    pub(super) fn of_number(ty: &Type, bits: u64) -> Self {
        match ty {
            Type::Int(IntType::I8) => Self::Char(bits as u8),
            Type::Int(int) if int.is_signed() => Self::Int(i128::from(bits as i64)),
            Type::Float(_) => Self::Float(f64::from_bits(bits)),
            _ => Self::Int(i128::from(bits)),
        }
    }

    /// Whether no part of it has been given a value.
    pub fn is_unset(&self) -> bool {
        match self {
            Self::Unset => true,
            Self::Array { elements, .. } => elements.iter().all(Self::is_unset),
            Self::Struct(fields) => fields.iter().all(|(_, value)| value.is_unset()),
            _ => false,
        }
    }
}
