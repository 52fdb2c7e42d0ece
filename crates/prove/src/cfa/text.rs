//! What an edge prints.

use std::rc::Rc;

use c::format::Item;
use c::format::print::{Amount, Conversion};
use exec::{Ending, render};
use smt::{Term, Value, float_of};

/// A number in a wider field is not written out.
const WIDEST_FIELD: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    /// The byte that this integer is, modulo 256.
    Char(Term),
    /// Conversions that print alike are equal.
    Number(Conversion, Term),
    /// The last piece of a run whose exit status is compared. With `hides_text`, nothing else counts unless it is 0.
    Status { status: Term, hides_text: bool },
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
            Piece::Char(value) | Piece::Number(_, value) | Piece::Status { status: value, .. } => value,
        }
    }

    /// What it prints when its term has this value. A real has no sign of zero.
    pub fn written(self, value: &Value) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        let conversion: Conversion = match self {
            Piece::Char(_) => return Some(vec![value.as_int()? as u8]),
            Piece::Number(conversion, _) => conversion,
            Piece::Status { .. } => {
                Ending { status: Some(value.as_int()? as u8), ..Ending::default() }.append_to(&mut text);
                return Some(text);
            }
        };
        let fixed = |amount: Option<Amount>| match amount {
            Some(Amount::Fixed(amount)) => Some(amount as usize),
            _ => None,
        };
        let (width, precision) = (fixed(conversion.width).unwrap_or(0), fixed(conversion.precision));
        let layout = render::Layout { flags: conversion.flags, width, precision, letter: conversion.letter };
        match (conversion.item().filter(|_| width.max(precision.unwrap_or(0)) <= WIDEST_FIELD)?, value) {
            (Item::Float(_), &Value::Int(code)) => render::real(&mut text, layout, float_of(code)?),
            (Item::Float(_), _) => render::real(&mut text, layout, value.as_real()? + 0.0),
            _ => render::integer(&mut text, layout, value.as_int()?),
        }
        Some(text)
    }

    pub fn map(self, change: impl FnOnce(Term) -> Term) -> Piece {
        match self {
            Piece::Char(value) => Piece::Char(change(value)),
            Piece::Number(conversion, value) => Piece::Number(conversion, change(value)),
            Piece::Status { status, hides_text } => Piece::Status { status: change(status), hides_text },
        }
    }
}

impl Text {
    pub fn either(condition: Term, then: Rc<Text>, otherwise: Rc<Text>) -> Rc<Text> {
        if Rc::ptr_eq(&then, &otherwise) { then } else { Rc::new(Text::Choice(condition, then, otherwise)) }
    }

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
