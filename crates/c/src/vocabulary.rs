//! The words that mean something in any program, and so are nobody's own.

use crate::glibc;

const KEYWORDS: &str = "auto break case char const continue default do double else enum extern float for goto if inline int \
    long register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while _Bool \
    _Noreturn __attribute__ __VA_ARGS__ define defined elif endif ifdef ifndef include pragma undef main quot rem";

/// Whether it is a keyword, a directive, a header, or a name that a standard header declares.
pub fn is_standard_word(word: &str) -> bool {
    KEYWORDS.split_ascii_whitespace().any(|keyword| keyword == word)
        || glibc::entry(word).is_some_and(|entry| entry.kind != glibc::Kind::Linked)
}
