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
    /// For the one file that a run makes.
    Filed(FilePart, Term),
    /// The last piece of a run whose exit status is compared. With `hides_text`, nothing else counts unless it is 0.
    Status { status: Term, hides_text: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FilePart {
    /// A character of its name.
    Name,
    Char,
    Number(Conversion),
}

/// The pieces of a run, each in its place.
#[derive(Clone, Debug, Default)]
pub struct Printed {
    pub text: Vec<u8>,
    name: Vec<u8>,
    content: Vec<u8>,
    status: Option<u8>,
}

impl Printed {
    pub fn add(&mut self, piece: Piece, value: &Value) -> Option<()> {
        match piece {
            Piece::Filed(FilePart::Name, _) => self.name.extend(piece.written(value)?),
            Piece::Filed(..) => self.content.extend(piece.written(value)?),
            Piece::Status { hides_text, .. } => {
                let status: u8 = value.as_int()? as u8;
                if hides_text && status != 0 {
                    *self = Printed::default();
                }
                self.status = Some(status);
            }
            _ => self.text.extend(piece.written(value)?),
        }
        Some(())
    }

    /// As the interpreter gives the output of a run that has ended.
    pub fn whole(&self) -> Vec<u8> {
        let file =
            (!self.name.is_empty()).then(|| (String::from_utf8_lossy(&self.name).into(), Some(self.content.clone())));
        let mut output: Vec<u8> = self.text.clone();
        Ending { status: self.status, files: file.into_iter().collect() }.append_to(&mut output);
        output
    }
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
            Piece::Char(value)
            | Piece::Number(_, value)
            | Piece::Filed(_, value)
            | Piece::Status { status: value, .. } => value,
        }
    }

    /// What it prints when its term has this value. A real has no sign of zero.
    pub fn written(self, value: &Value) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        let conversion: Conversion = match self {
            Piece::Char(_) | Piece::Filed(FilePart::Name | FilePart::Char, _) => {
                return Some(vec![value.as_int()? as u8]);
            }
            Piece::Number(conversion, _) | Piece::Filed(FilePart::Number(conversion), _) => conversion,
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
            Piece::Filed(part, value) => Piece::Filed(part, change(value)),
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
