//! The pieces of a `printf` format.

use std::ops::Range;

use crate::types::FloatType;

use super::{Cursor, Item, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// Printed as it is. `%%` is a piece of its own, with the text `%`.
    Text(&'a [u8]),
    Conversion(Conversion),
    /// The format ends inside a conversion, so nothing more is printed and `printf` returns -1.
    Unfinished,
}

/// Such as `%-8.2lf`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Conversion {
    pub flags: Flags,
    pub width: Option<Amount>,
    pub precision: Option<Amount>,
    pub size: Size,
    pub letter: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// `-`
    pub left: bool,
    /// `+`
    pub plus: bool,
    /// A space.
    pub space: bool,
    /// `#`
    pub alternate: bool,
    /// `0`
    pub zeros: bool,
}

/// A width or a precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Amount {
    Fixed(u32),
    /// `*`: an `int` argument before the value gives it.
    Argument,
}

impl Conversion {
    /// What it prints. `None` for an unknown letter, which takes no argument and is printed much as it stands.
    #[inline]
    pub fn item(&self) -> Option<Item> {
        Some(match self.letter {
            b'd' | b'i' => Item::Int(self.size.integer(true)),
            b'u' | b'o' | b'x' | b'X' => Item::Int(self.size.integer(false)),
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => {
                Item::Float(if self.size == Size::LongLong { FloatType::LongDouble } else { FloatType::Double })
            }
            b'c' | b'C' => Item::Char,
            b's' => Item::String,
            b'p' => Item::Pointer,
            b'n' => Item::Count(self.size.integer(true)),
            _ => return None,
        })
    }
}

/// The pieces of a format without its final NUL, each with its place in the format.
#[inline]
pub fn pieces(format: &[u8]) -> impl Iterator<Item = (Range<usize>, Piece<'_>)> + Clone {
    let mut cursor = Cursor { format, at: 0 };
    std::iter::from_fn(move || {
        let start = cursor.at;
        let piece = if cursor.take()? == b'%' {
            conversion(&mut cursor)
        } else {
            cursor.skip_while(|byte| byte != b'%');
            Piece::Text(&format[start..cursor.at])
        };
        Some((start..cursor.at, piece))
    })
}

#[inline]
fn conversion(cursor: &mut Cursor) -> Piece<'static> {
    let flags = flags(cursor);
    let width = amount(cursor);
    let precision = cursor.eat(b'.').then(|| amount(cursor).unwrap_or(Amount::Fixed(0)));
    let size = cursor.size();
    match cursor.take() {
        None => Piece::Unfinished,
        Some(b'%') => Piece::Text(b"%"),
        Some(letter) => Piece::Conversion(Conversion { flags, width, precision, size, letter }),
    }
}

#[inline]
fn flags(cursor: &mut Cursor) -> Flags {
    let mut flags = Flags::default();
    loop {
        match cursor.peek() {
            Some(b'-') => flags.left = true,
            Some(b'+') => flags.plus = true,
            Some(b' ') => flags.space = true,
            Some(b'#') => flags.alternate = true,
            Some(b'0') => flags.zeros = true,
            // Grouping and local digits change nothing in the C locale.
            Some(b'\'' | b'I') => {}
            _ => return flags,
        }
        cursor.at += 1;
    }
}

#[inline]
fn amount(cursor: &mut Cursor) -> Option<Amount> {
    if cursor.eat(b'*') { Some(Amount::Argument) } else { cursor.number().map(Amount::Fixed) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_text_from_conversions() {
        let found: Vec<_> = pieces(b"a%-8.*lf%%%").collect();
        let conversion = Conversion {
            flags: Flags { left: true, ..Flags::default() },
            width: Some(Amount::Fixed(8)),
            precision: Some(Amount::Argument),
            size: Size::Long,
            letter: b'f',
        };
        let expected = [
            (0..1, Piece::Text(b"a")),
            (1..8, Piece::Conversion(conversion)),
            (8..10, Piece::Text(b"%")),
            (10..11, Piece::Unfinished),
        ];
        assert_eq!(found, expected);
    }
}
