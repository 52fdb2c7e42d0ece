//! The sizes of types.

use c::typed::{Program, Struct};
use c::types::{FloatType, Length, Type};

/// No object is larger, so that an offset always fits in a pointer.
pub const LARGEST_OBJECT: u32 = 1 << 31;

/// In bytes; `None` for a variable-length array.
pub fn size_of(program: &Program, ty: &Type) -> Option<u32> {
    let size = match ty {
        Type::Void | Type::Function(_) => 1,
        Type::Int(int) => u64::from(int.bytes()),
        Type::Float(FloatType::Float) => 4,
        Type::Float(FloatType::Double) | Type::Pointer(_) => 8,
        Type::Float(FloatType::LongDouble) => 16,
        Type::Array(element, Length::Fixed(length)) => u64::from(size_of(program, element)?).saturating_mul(*length),
        Type::Array(_, Length::Variable(_)) => return None,
        Type::Struct(id) => program.structure(*id).size,
    };
    Some(size.min(u64::from(LARGEST_OBJECT)) as u32)
}

/// The type of an array's innermost elements, or else the type itself.
pub fn innermost(ty: &Type) -> &Type {
    match ty {
        Type::Array(element, _) => innermost(element),
        _ => ty,
    }
}

pub fn has_padding(program: &Program, structure: &Struct) -> bool {
    let sizes = structure.fields.iter().map(|field| size_of(program, &field.ty).filter(|_| field.bits.is_none()));
    sizes.map(|size| u64::from(size.unwrap_or(0))).sum::<u64>() != structure.size
}
