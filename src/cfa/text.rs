//! What an edge prints.

use std::rc::Rc;

use crate::exec::format::print::Conversion;
use crate::smt::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    /// The byte that this integer is, modulo 256.
    Char(Term),
    /// Conversions that print alike are equal.
    Number(Conversion, Term),
}

/// Read from the end backwards, so that branches share what was printed before them.
#[derive(Clone, Debug, Default)]
pub enum Text {
    #[default]
    Nothing,
    After(Rc<Text>, Piece),
    Choice(Term, Rc<Text>, Rc<Text>),
}

impl Piece {
    pub fn byte(byte: u8) -> Piece {
        Piece::Char(Term::int(byte.into()))
    }

    pub fn decimal(value: Term) -> Piece {
        Piece::Number(Conversion { letter: b'd', ..Conversion::default() }, value)
    }

    pub fn value(self) -> Term {
        match self {
            Piece::Char(value) | Piece::Number(_, value) => value,
        }
    }

    pub fn map(self, change: impl FnOnce(Term) -> Term) -> Piece {
        match self {
            Piece::Char(value) => Piece::Char(change(value)),
            Piece::Number(conversion, value) => Piece::Number(conversion, change(value)),
        }
    }
}

impl Text {
    /// The conditions and printed values.
    pub fn terms(self: &Rc<Self>) -> Vec<Term> {
        let (mut terms, mut seen, mut rest) = (Vec::new(), rustc_hash::FxHashSet::default(), vec![self]);
        while let Some(text) = rest.pop() {
            match &**text {
                _ if !seen.insert(Rc::as_ptr(text)) => {}
                Text::Nothing => {}
                Text::After(before, piece) => {
                    terms.push(piece.value());
                    rest.push(before);
                }
                Text::Choice(condition, then, otherwise) => {
                    terms.push(*condition);
                    rest.extend([then, otherwise]);
                }
            }
        }
        terms
    }
}
