//! A program as the set of its short phrases, in which names and matters of style make no difference.

use std::hash::BuildHasher;

use c::lexer::{self, Token, TokenKind};
use rustc_hash::FxBuildHasher;

/// In tokens.
const PHRASE: usize = 4;

pub(super) type Phrase = u64;

/// Sorted, and each once.
#[derive(Clone, Debug, Default)]
pub struct Sketch(pub(super) Vec<Phrase>);

#[derive(Clone, Copy, PartialEq, Hash)]
enum Word<'a> {
    Own(&'a str),
    Standard(&'a str),
}

impl Sketch {
    pub fn of(text: &str) -> Self {
        let words: Vec<Word> = words(&lexer::tokens(text));
        // A name counts by where it first stands in the phrase, so `a = a +` is not `a = b +`.
        let phrase = |window: &[Word]| {
            let parts: [(Option<usize>, &str); PHRASE] = std::array::from_fn(|at| match window[at] {
                Word::Own(_) => (window.iter().position(|word| *word == window[at]), ""),
                Word::Standard(text) => (None, text),
            });
            FxBuildHasher.hash_one(parts)
        };
        let mut phrases: Vec<Phrase> = words.windows(PHRASE).map(phrase).collect();
        phrases.sort_unstable();
        phrases.dedup();
        Self(phrases)
    }

    /// From 0 to 1.
    pub fn likeness(&self, other: &Sketch) -> f32 {
        dice(self.0.len() - self.without(other).0.len(), self.0.len(), other.0.len())
    }

    pub fn without(&self, other: &Sketch) -> Sketch {
        Self(self.0.iter().copied().filter(|phrase| other.0.binary_search(phrase).is_err()).collect())
    }
}

/// The likeness of two sets of these sizes.
pub(super) fn dice(shared: usize, one: usize, other: usize) -> f32 {
    2.0 * shared as f32 / (one + other).max(1) as f32
}

/// Without directives, asserts and braces. All loops start alike, and `a > b` has the operator of `b < a`.
fn words<'a>(tokens: &[Token<'a>]) -> Vec<Word<'a>> {
    let lines = tokens.chunk_by(|_, next| !next.starts_line).filter(|line| line[0].text != "#");
    let mut is_limit: bool = false;
    let working = lines.flatten().filter(|token| {
        let was_limit: bool = is_limit || token.text == "assert";
        is_limit = was_limit && token.text != ";";
        !was_limit && !matches!(token.text, "{" | "}")
    });
    let word = |token: &Token<'a>| match (token.kind, token.text) {
        (_, "while") => Word::Standard("for"),
        (_, ">") => Word::Standard("<"),
        (_, ">=") => Word::Standard("<="),
        (TokenKind::String, _) => Word::Standard("\"\""),
        (TokenKind::Word, name) if !c::is_standard_word(name) => Word::Own(name),
        (_, text) => Word::Standard(text),
    };
    working.map(word).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_braces_and_limits_make_no_difference_but_the_use_of_a_name_does() {
        let likeness = |text: &str| Sketch::of("if (a < b) a = a + b;").likeness(&Sketch::of(text));
        assert_eq!(likeness("#include <assert.h>\nassert(x > 0); if (x < top) { x = x + top; }"), 1.0);
        assert!(likeness("if (a < b) a = c + b;") < 0.8);
    }
}
