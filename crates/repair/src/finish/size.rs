//! How large a repair is, and whether it is still the student's program.

use c::lexer::TokenKind;
use rustc_hash::FxHashSet;

use crate::ingredients::is_assert;
use crate::patch::{distance, spellings};
use c::tree::Tree;

/// A repair is small if it changes no more than this share of the tokens, or this many.
const SMALL_SHARE: f64 = 0.3;
const SMALL_TOKENS: usize = 12;
/// A larger one is a rewrite if it changes this share of what pasting the reference would, or more tokens than the
/// student wrote.
const REWRITE_SHARE: f64 = 0.8;

const KEYWORDS: [&str; 16] = [
    "if", "else", "for", "while", "do", "switch", "case", "break", "continue", "return", "int", "char", "float",
    "double", "void", "printf",
];

pub struct SizeMetric<'a> {
    pub student: &'a Tree,
    pub reference: &'a Tree,
    words: Vec<&'a str>,
}

impl<'a> SizeMetric<'a> {
    pub fn new(student: &'a Tree, reference: &'a Tree) -> Self {
        Self { student, reference, words: spellings(&student.text) }
    }

    /// The tokens changed.
    pub fn size(&self, text: &str) -> usize {
        distance(&self.words, &spellings(text))
    }

    pub fn share(&self, size: usize) -> f64 {
        size as f64 / self.words.len().max(1) as f64
    }

    pub fn is_small(&self, size: usize) -> bool {
        self.is_slip(size) || self.share(size) <= SMALL_SHARE
    }

    pub fn is_slip(&self, size: usize) -> bool {
        size <= SMALL_TOKENS
    }

    /// Functions that are no longer called count as changed: they are left in the file, but not in the program.
    pub fn is_rewrite(&self, repaired: &Tree) -> bool {
        let called = called(repaired);
        let abandoned = self::called(self.student).into_iter().filter(|name| !called.contains(name));
        let abandoned: Vec<_> = abandoned
            .filter_map(|name| repaired.function_named(name))
            .map(|index| repaired.functions[index].node.span)
            .collect();
        let lost: usize = abandoned.iter().map(|span| repaired.length(*span)).sum();
        if self.is_small(self.size(&repaired.text) + lost) {
            return false;
        }
        let asserts = (0..self.reference.statements.len()).filter(|&index| is_assert(self.reference, index));
        let asserts: Vec<_> = asserts.map(|index| self.reference.statements[index].span).collect();
        let own = nameless(self.student, &[]);
        let pasting =
            distance(&own, &nameless(self.reference, &asserts)).saturating_sub(spellings("#include <assert.h>").len());
        let changed = [&abandoned[..], &[]].map(|omitted| distance(&own, &nameless(repaired, omitted)));
        changed.into_iter().any(|changed| changed as f64 >= REWRITE_SHARE * pasting as f64 || changed > own.len())
    }
}

/// The functions that another function names.
fn called(tree: &Tree) -> FxHashSet<&str> {
    let named = tree
        .functions
        .iter()
        .flat_map(|caller| tree.words(caller.node.body.span).filter(|word| **word != *caller.name));
    named.filter(|word| tree.function_named(word).is_some()).collect()
}

/// The tokens outside `omitted`, with every name the same, so that renaming costs nothing.
fn nameless<'a>(tree: &'a Tree, omitted: &[c::Span]) -> Vec<&'a str> {
    let kept = tree.tokens.iter().filter(|(_, span)| !omitted.iter().any(|outer| outer.contains(*span)));
    kept.map(|(kind, span)| match tree.source(*span) {
        word if *kind == TokenKind::Word && !KEYWORDS.contains(&word) && word != "scanf" => "",
        word => word,
    })
    .collect()
}
