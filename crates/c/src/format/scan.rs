//! The directives of a `scanf` format.

use std::ops::Range;

use crate::types::FloatType;

use super::{Cursor, Item, Size, is_space};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive<'a> {
    /// Skips any amount of white space, or none.
    Space,
    /// This character must come next. `%%` is `Space` and then `Literal(b'%')`.
    Literal(u8),
    Conversion(Conversion<'a>),
    /// Such as `%.2f`. The call stops here.
    Invalid,
}

/// Such as `%19s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Conversion<'a> {
    /// `%*d` reads a value but takes no argument.
    pub suppressed: bool,
    /// The most characters to read.
    pub width: Option<u32>,
    pub item: Item,
    pub letter: u8,
    /// For `%[...]`, what stands between the brackets.
    set: &'a [u8],
}

impl Conversion<'_> {
    /// Whether white space before the value is skipped.
    #[inline]
    pub fn skips_space(&self) -> bool {
        !matches!(self.letter, b'c' | b'[' | b'n')
    }

    /// Whether `%s`, `%c` or `%[...]` reads this character.
    #[inline]
    pub fn accepts(&self, byte: u8) -> bool {
        match (self.letter, self.set) {
            (b'[', [b'^', members @ ..]) => !set_holds(members, byte),
            (b'[', members) => set_holds(members, byte),
            (b'c', _) => true,
            _ => !is_space(byte),
        }
    }
}

fn set_holds(members: &[u8], byte: u8) -> bool {
    (0..members.len()).any(|at| match (members[..at].last(), members[at], members.get(at + 1)) {
        (Some(low), b'-', Some(high)) if low <= high => (*low..=*high).contains(&byte),
        (_, member, _) => member == byte,
    })
}

/// The directives of a format without its final NUL, each with its place in the format.
#[inline]
pub fn directives(format: &[u8]) -> impl Iterator<Item = (Range<usize>, Directive<'_>)> + Clone {
    let mut cursor = Cursor { format, at: 0 };
    let mut percent_is_due = false;
    std::iter::from_fn(move || {
        let start = cursor.at;
        let directive = match cursor.take()? {
            b'%' if std::mem::take(&mut percent_is_due) => Directive::Literal(b'%'),
            b'%' if cursor.peek() == Some(b'%') => {
                percent_is_due = true;
                Directive::Space
            }
            b'%' => conversion(&mut cursor).map_or(Directive::Invalid, Directive::Conversion),
            byte if is_space(byte) => {
                cursor.skip_while(is_space);
                Directive::Space
            }
            byte => Directive::Literal(byte),
        };
        Some((start..cursor.at, directive))
    })
}

#[inline]
fn conversion<'a>(cursor: &mut Cursor<'a>) -> Option<Conversion<'a>> {
    let suppressed = cursor.eat(b'*');
    let width = cursor.number().filter(|&width| width > 0);
    let size = cursor.size();
    let letter = cursor.take()?;
    let item = match letter {
        b'd' | b'i' => Item::Int(size.integer(true)),
        b'u' | b'o' | b'x' | b'X' => Item::Int(size.integer(false)),
        b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => Item::Float(match size {
            Size::Long => FloatType::Double,
            Size::LongLong => FloatType::LongDouble,
            _ => FloatType::Float,
        }),
        b'c' => Item::Char,
        b's' | b'[' => Item::String,
        b'p' => Item::Pointer,
        b'n' => Item::Count(size.integer(true)),
        _ => return None,
    };
    let set = if letter == b'[' { set(cursor)? } else { &[] };
    Some(Conversion { suppressed, width, item, letter, set })
}

fn set<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    let start = cursor.at;
    cursor.eat(b'^');
    // A bracket that comes first is a member.
    cursor.eat(b']');
    cursor.skip_while(|byte| byte != b']');
    cursor.eat(b']').then(|| &cursor.format[start..cursor.at - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_has_ranges_and_may_be_negated() {
        let Some((_, Directive::Conversion(set))) = directives(b"%9[^]a-c-]").next() else { panic!("no conversion") };
        assert_eq!(set.width, Some(9));
        assert_eq!(b"]b-d ".map(|byte| set.accepts(byte)), [false, false, false, true, true]);
    }

    #[test]
    fn a_precision_is_invalid() {
        let found: Vec<_> = directives(b"%%,%.").map(|(_, directive)| directive).collect();
        assert_eq!(found, [Directive::Space, Directive::Literal(b'%'), Directive::Literal(b','), Directive::Invalid]);
    }
}
