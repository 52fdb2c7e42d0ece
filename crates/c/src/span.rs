//! Places in the text of a program.

use serde::{Deserialize, Serialize};

/// A byte range of the decoded text. Code that came from a macro has the span of the macro's use, except that a
/// macro's arguments keep their own.
///
/// The high bits of an offset number its file. The student's is file 0, so its offsets are plain ones, and those of any
/// other file lie past the end of the student's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Room for a file of the largest size, and a driver after it.
    const OFFSET_BITS: u32 = 21;

    pub fn file(self) -> u32 {
        self.start >> Self::OFFSET_BITS
    }

    /// The same offsets in another file.
    pub fn in_file(self, file: u32) -> Self {
        let moved = |offset: u32| offset % (1 << Self::OFFSET_BITS) + (file << Self::OFFSET_BITS);
        Self { start: moved(self.start), end: moved(self.end) }
    }

    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that holds both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The empty span where it starts.
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span where it ends.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}
