//! Where a conversion starts and ends, for code that must point at one or replace it even when glibc would refuse it.

use super::Cursor;

/// A `%`, whatever could be a flag, a width, a precision or a size in any order, and the character after those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written<'a> {
    inside: &'a [u8],
    pub letter: u8,
}

impl<'a> Written<'a> {
    /// The one that `text` starts with.
    pub fn at_start_of(text: &'a [u8]) -> Option<Self> {
        let mut cursor = Cursor { format: text, at: 0 };
        cursor.eat(b'%').then_some(())?;
        cursor.skip_while(|byte| b"-+ #'I*.0123456789hlLqjzt".contains(&byte));
        Some(Self { inside: &text[1..cursor.at], letter: cursor.peek()? })
    }

    /// In bytes, from the `%` to the letter. The members of a `%[...]` are not counted.
    pub fn length(self) -> usize {
        self.inside.len() + 2
    }

    fn is_unmodelled(self, is_for_reading: bool) -> bool {
        match (self.inside, self.letter) {
            (_, b'$' | b'm' | b'S') | ([.., b'l' | b'L' | b'q' | b'j' | b'z' | b't'], b's') => true,
            (_, b'b' | b'B' | b'Z') => !is_for_reading,
            (_, b'C') | ([.., b'l' | b'L' | b'q' | b'j' | b'z' | b't'], b'c' | b'[') => is_for_reading,
            (flags, _) => is_for_reading && flags.iter().any(|flag| b"'I".contains(flag)),
        }
    }
}

/// The first conversion that glibc has and verifix does not model: a numbered argument, wide text, `%m`, `%b`, or a
/// flag of `scanf`'s that is glibc's own.
pub fn unmodelled(format: &[u8], is_for_reading: bool) -> Option<&[u8]> {
    let mut rest: &[u8] = format;
    while let Some(start) = rest.iter().position(|&byte| byte == b'%') {
        let conversion: Written = Written::at_start_of(&rest[start..])?;
        let (text, after) = rest[start..].split_at(conversion.length());
        if conversion.is_unmodelled(is_for_reading) {
            return Some(text);
        }
        rest = after;
    }
    None
}
