//! What a register holds: 64 bits, and whether they are junk.

use c::typed::{FunctionId, VarId};
use c::types::{FloatType, IntType, Type};

use super::{FaultKind, Owner};

/// The byte that gcc's `-ftrivial-auto-var-init=pattern` fills uninitialised variables with.
pub const JUNK_BYTE: u8 = 0xFE;

/// An integer is extended to 64 bits as its type says, and a `float` is held as the `double` of the same value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub bits: u64,
    pub junk: Junk,
}

impl Cell {
    #[inline]
    pub fn new(bits: u64) -> Self {
        Self { bits, junk: Junk::NONE }
    }

    #[inline]
    pub fn int(value: i64) -> Self {
        Self::new(value as u64)
    }

    #[inline]
    pub fn real(value: f64) -> Self {
        Self::new(value.to_bits())
    }

    pub fn unset(scalar: Scalar, junk: Junk) -> Self {
        Self { bits: scalar.decode(u64::from_le_bytes([JUNK_BYTE; 8])), junk }
    }

    #[inline]
    pub fn as_real(self) -> f64 {
        f64::from_bits(self.bits)
    }
}

/// Where an uninitialised value came from. It follows the value through copies and arithmetic, and is a fault only
/// where the value decides something or is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Junk(u64);

impl Junk {
    pub const NONE: Self = Self(0);
    /// A value that the search for endless loops treats as unknown.
    pub const UNKNOWN: Self = Self(Self::HEAP);
    const VARIABLE: u64 = 1 << 62;
    const RESULT: u64 = 2 << 62;
    const HEAP: u64 = 3 << 62;
    const BITS: u64 = Self::HEAP | 1 << 32;
    const SITE_SHIFT: u32 = 33;

    #[inline]
    pub fn of(owner: Owner, offset: u32) -> Self {
        match owner {
            Owner::Variable(variable) => Self(Self::VARIABLE | u64::from(variable.0) << 32 | u64::from(offset)),
            Owner::Heap(Some(site)) => Self(Self::HEAP | (u64::from(site) + 1) << Self::SITE_SHIFT | u64::from(offset)),
            _ => Self(Self::HEAP | u64::from(offset)),
        }
    }

    /// For a byte of which only these bits are unset. It is never in a cell.
    pub fn of_bits(unset: u8) -> Self {
        Self(Self::BITS | u64::from(unset))
    }

    pub fn unset_bits(self) -> Option<u8> {
        (self.0 >> 8 == Self::BITS >> 8).then_some(self.0 as u8)
    }

    pub fn result_of(function: FunctionId) -> Self {
        Self(Self::RESULT | u64::from(function.0) << 32)
    }

    #[inline(always)]
    pub fn is_some(self) -> bool {
        self.0 != 0
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        if self.is_some() { self } else { other }
    }

    pub fn fault(self) -> FaultKind {
        let (id, offset) = ((self.0 & !Self::HEAP) >> 32, self.0 as u32);
        match self.0 & Self::HEAP {
            Self::VARIABLE => FaultKind::Uninitialised { owner: Owner::Variable(VarId(id as u32)), offset },
            Self::RESULT => FaultKind::MissingReturn(FunctionId(id as u32)),
            _ => {
                let site: Option<u32> = (((self.0 & !Self::HEAP) >> Self::SITE_SHIFT) as u32).checked_sub(1);
                FaultKind::Uninitialised { owner: Owner::Heap(site), offset }
            }
        }
    }
}

/// How a cell is laid out in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    /// A `long`, a `double` or a pointer; also a `long double`, as `extended` has it.
    Word,
    Single,
}

impl Scalar {
    pub fn of(ty: &Type) -> Self {
        match ty {
            Type::Int(int) => Self::of_int(*int),
            Type::Float(FloatType::Float) => Self::Single,
            _ => Self::Word,
        }
    }

    #[inline]
    pub fn of_int(int: IntType) -> Self {
        match int {
            IntType::I8 => Self::I8,
            IntType::Bool | IntType::U8 => Self::U8,
            IntType::I16 => Self::I16,
            IntType::U16 => Self::U16,
            IntType::I32 => Self::I32,
            IntType::U32 => Self::U32,
            IntType::I64 | IntType::U64 => Self::Word,
        }
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::Single => 4,
            Self::Word => 8,
        }
    }

    /// From the low bytes of `stored` to a cell's bits. For an integer this is also C's conversion.
    #[inline(always)]
    pub fn decode(self, stored: u64) -> u64 {
        match self {
            Self::I8 => stored as i8 as u64,
            Self::U8 => u64::from(stored as u8),
            Self::I16 => stored as i16 as u64,
            Self::U16 => u64::from(stored as u16),
            Self::I32 => stored as i32 as u64,
            Self::U32 => u64::from(stored as u32),
            Self::Word => stored,
            Self::Single => f64::from(f32::from_bits(stored as u32)).to_bits(),
        }
    }

    #[inline(always)]
    pub fn encode(self, bits: u64) -> u64 {
        if self == Self::Single { u64::from((f64::from_bits(bits) as f32).to_bits()) } else { bits }
    }
}
