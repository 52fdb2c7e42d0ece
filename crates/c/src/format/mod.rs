//! The format strings of `printf` and `scanf`, read as glibc reads them. The checker, the interpreter, the prover, the
//! repair and the hints all read them here. Parsing allocates nothing.

pub mod print;
pub mod scan;
mod written;

use crate::library::Library;
use crate::types::{FloatType, IntType};
pub use written::{Written, unmodelled};

/// How a function of the library takes a format.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    /// Which argument it is.
    pub at: usize,
    pub is_for_reading: bool,
    /// The values follow it one by one, and not as a `va_list`.
    pub has_values: bool,
}

impl Use {
    pub fn by(function: Library) -> Option<Self> {
        let (at, is_for_reading): (usize, bool) = match function {
            Library::Printf | Library::Vprintf => (0, false),
            Library::Fprintf | Library::Vfprintf | Library::Sprintf => (1, false),
            Library::Snprintf | Library::Vsnprintf => (2, false),
            Library::Scanf => (0, true),
            Library::Fscanf | Library::Sscanf => (1, true),
            _ => return None,
        };
        let has_values: bool = !matches!(function, Library::Vprintf | Library::Vfprintf | Library::Vsnprintf);
        Some(Self { at, is_for_reading, has_values })
    }
}

/// The letters between a conversion's `%` and its last letter that say how wide the argument is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Size {
    /// `hh`
    Char,
    /// `h`
    Short,
    #[default]
    Plain,
    /// `l`, `j`, `z` or `t`
    Long,
    /// `ll`, `L` or `q`, which glibc does not tell apart.
    LongLong,
}

impl Size {
    #[inline]
    fn integer(self, signed: bool) -> IntType {
        let (with_sign, without) = match self {
            Self::Char => (IntType::I8, IntType::U8),
            Self::Short => (IntType::I16, IntType::U16),
            Self::Plain => (IntType::I32, IntType::U32),
            Self::Long | Self::LongLong => (IntType::I64, IntType::U64),
        };
        if signed { with_sign } else { without }
    }
}

/// The kind of value that a conversion prints or reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Int(IntType),
    Float(FloatType),
    /// `%c`
    Char,
    /// `%s`, and `%[...]` in `scanf`
    String,
    /// `%p`
    Pointer,
    /// `%n`: the number of characters so far is stored through a pointer to this type.
    Count(IntType),
}

/// As C's `isspace`, which unlike Rust's counts `\v`.
#[inline]
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[derive(Clone)]
struct Cursor<'a> {
    format: &'a [u8],
    at: usize,
}

impl Cursor<'_> {
    #[inline]
    fn peek(&self) -> Option<u8> {
        self.format.get(self.at).copied()
    }

    #[inline]
    fn take(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
    }

    #[inline]
    fn number(&mut self) -> Option<u32> {
        let start = self.at;
        self.skip_while(|byte| byte.is_ascii_digit());
        let digits = &self.format[start..self.at];
        let append = |number: u32, digit: &u8| number.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
        (!digits.is_empty()).then(|| digits.iter().fold(0, append))
    }

    #[inline]
    fn size(&mut self) -> Size {
        let size: Size = match self.peek() {
            Some(b'h') => Size::Short,
            Some(b'l' | b'j' | b'z' | b't') => Size::Long,
            Some(b'L' | b'q') => Size::LongLong,
            _ => return Size::Plain,
        };
        match self.take() {
            Some(b'h') if self.eat(b'h') => Size::Char,
            Some(b'l') if self.eat(b'l') => Size::LongLong,
            _ => size,
        }
    }
}
