//! C's types on x86-64 Linux. Typedefs, enums and qualifiers are resolved away.

use std::sync::Arc;

use super::typed::{StructId, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Int(IntType),
    Float(FloatType),
    Pointer(Arc<Type>),
    Array(Arc<Type>, Length),
    /// Also a union.
    Struct(StructId),
    /// Only ever what a pointer points at.
    Function(Arc<FunctionType>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FunctionType {
    pub returns: Type,
    /// `None` without a prototype.
    pub parameters: Option<Vec<Type>>,
    pub is_variadic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Fixed(u64),
    /// A hidden `long` variable holds the length. A `Declare` sets it before the array's own; for a parameter's
    /// type, at the top of the function's body.
    Variable(VarId),
}

/// `char` is `I8`; `long` and `long long` are `I64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntType {
    Bool,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatType {
    Float,
    Double,
    /// The x87's 80 bits, in sixteen bytes.
    LongDouble,
}

impl FloatType {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Double => "double",
            Self::LongDouble => "long double",
        }
    }
}

impl IntType {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::I8 => "char",
            Self::U8 => "unsigned char",
            Self::I16 => "short",
            Self::U16 => "unsigned short",
            Self::I32 => "int",
            Self::U32 => "unsigned int",
            Self::I64 => "long",
            Self::U64 => "unsigned long",
        }
    }

    #[inline]
    pub fn bytes(self) -> u32 {
        match self {
            Self::Bool | Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 => 4,
            Self::I64 | Self::U64 => 8,
        }
    }

    #[inline]
    pub fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    #[inline]
    pub fn lowest(self) -> i128 {
        if self.is_signed() { -(1 << (self.bytes() * 8 - 1)) } else { 0 }
    }

    #[inline]
    pub fn highest(self) -> i128 {
        match self {
            Self::Bool => 1,
            _ => self.lowest() + (1 << (self.bytes() * 8)) - 1,
        }
    }

    /// The value that converting `value` to this type gives.
    #[inline]
    pub fn wrap(self, value: i128) -> i128 {
        match self {
            Self::Bool => i128::from(value != 0),
            _ => (value.wrapping_sub(self.lowest()) & ((1 << (self.bytes() * 8)) - 1)) + self.lowest(),
        }
    }
}

impl Type {
    pub const INT: Type = Type::Int(IntType::I32);
    pub const CHAR: Type = Type::Int(IntType::I8);
    pub const LONG: Type = Type::Int(IntType::I64);
    pub const DOUBLE: Type = Type::Float(FloatType::Double);
    pub const LONG_DOUBLE: Type = Type::Float(FloatType::LongDouble);

    pub fn is_scalar(&self) -> bool {
        matches!(self, Type::Int(_) | Type::Float(_) | Type::Pointer(_))
    }

    /// For a type of number: up to where it holds every whole number exactly.
    pub fn largest_exact(&self) -> Option<i128> {
        match self {
            Type::Int(int) => Some(int.highest()),
            Type::Float(FloatType::Float) => Some(1 << f32::MANTISSA_DIGITS),
            Type::Float(FloatType::Double) => Some(1 << f64::MANTISSA_DIGITS),
            Type::Float(FloatType::LongDouble) => Some(1 << 64),
            _ => None,
        }
    }

    /// With its article, such as "an `int`".
    pub fn with_article(&self) -> String {
        let name = match self {
            Type::Int(int) => int.name(),
            Type::Float(float) => float.name(),
            Type::Pointer(target) if **target == Type::CHAR => return "a string or an address".into(),
            Type::Pointer(_) => return "an address".into(),
            Type::Array(..) => return "an array".into(),
            Type::Struct(_) => return "a struct".into(),
            Type::Void => return "nothing".into(),
            Type::Function(_) => return "a function".into(),
        };
        format!("{} `{name}`", if name.starts_with(['i', 'u']) { "an" } else { "a" })
    }

    /// What a pointer points at, or an array holds.
    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Pointer(element) | Type::Array(element, _) => Some(element),
            _ => None,
        }
    }
}
