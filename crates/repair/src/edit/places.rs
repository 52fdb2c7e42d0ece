//! The edits that are made from a place in the tree.

use c::Span;
use c::tree::{Expression, Point, Seat, Tree, header_of, parenthesised};

use super::Edit;

pub trait Insert {
    fn insert(&self, code: &str) -> Edit;
}

impl Insert for Point {
    fn insert(&self, code: &str) -> Edit {
        Edit::Add(*self, code.into())
    }
}

pub trait Replace {
    /// Puts `code`, whose outermost operator has `precedence`, in its place.
    fn replace(&self, code: &str, precedence: u8) -> Edit;
}

impl Replace for Expression {
    fn replace(&self, code: &str, precedence: u8) -> Edit {
        Edit::Expression(self.span, parenthesised(code, precedence, self.binding))
    }
}

impl Edit {
    /// The edits that leave only the body of a statement, or only its `else`.
    pub fn unwrappings(tree: &Tree, index: usize) -> impl Iterator<Item = Edit> {
        [tree.body(index), tree.otherwise(index)].into_iter().flatten().map(move |kept| {
            let inner: Vec<usize> = tree.contents(kept);
            let is_loose: bool = tree.statements[index].seat == Seat::InBlock
                && inner.iter().all(|&inner| !tree.statements[inner].is_declaration());
            let span: Span = match (inner.first(), inner.last()) {
                (Some(&first), Some(&last)) if is_loose => tree.statements[first].span.to(tree.statements[last].span),
                _ => tree.statements[kept].span,
            };
            Edit::Unwrap(index, span)
        })
    }

    /// Includes the standard headers that `code` needs and the file lacks.
    pub fn include_for(tree: &Tree, code: &str) -> Edit {
        let mut headers: Vec<_> =
            code.split(|c: char| !c.is_alphanumeric() && c != '_').filter_map(header_of).collect();
        headers.sort_unstable();
        headers.dedup();
        headers.into_iter().filter(|header| lacking(tree, header).next().is_some()).map(Edit::Include).collect()
    }
}

/// The student's files that do not include a header.
pub(super) fn lacking(tree: &Tree, header: &str) -> impl Iterator<Item = c::Span> {
    let files = c::joined::parts(&tree.text).into_iter().filter(|part| !part.is_header());
    files.map(|part| part.span).filter(move |&span| !tree.source(span).contains(header))
}
