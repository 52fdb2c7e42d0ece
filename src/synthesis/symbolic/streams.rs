//! Reading and printing.

use super::memory::probe;
use super::trace::Atom;
use super::{Run, Value};
use crate::c::library::Library;
use crate::c::typed::{Expr, ExprKind, Stream};
use crate::c::types::Type;
use crate::exec::format::print::{self, Amount, Conversion, Piece};
use crate::exec::format::scan::{self, Directive};
use crate::exec::format::{Item, Size};
use crate::smt::{Sort, Term};

impl<'a> Run<'a, '_> {
    pub(super) fn stream(&mut self, function: Library, arguments: &'a [Expr]) -> Option<Value> {
        let is_input = |stream: &Expr| matches!(stream.kind, ExprKind::Stream(Stream::Input));
        match (function, arguments) {
            (Library::Printf, [format, rest @ ..]) => {
                let Value::Text(formats) = self.value(format)? else { return None };
                let values: Vec<Value> = rest.iter().map(|argument| self.value(argument)).collect::<Option<_>>()?;
                for (guard, format) in formats {
                    self.under(guard, |run| run.attempt(|run| run.print(&format, &values)));
                }
            }
            (Library::Putchar, [character]) => self.value(character).and_then(|value| self.print(b"%c", &[value]))?,
            (Library::Puts, [text]) => self.value(text).and_then(|value| self.print(b"%s\n", &[value]))?,
            (Library::Scanf, [format, targets @ ..]) => return self.scan(format, targets).map(Value::Number),
            (Library::Getchar, []) => return Some(Value::Number(self.read("character", Sort::Int, Some(-1..=255)))),
            (Library::Fgets, [line, size, stream]) if is_input(stream) => {
                let size = self.number(size)?;
                self.read_text("line", vec![size], line)?;
            }
            _ => return None,
        }
        Some(Value::Nothing)
    }

    fn print(&mut self, format: &[u8], values: &[Value]) -> Option<()> {
        let mut values = values.iter();
        for (_, piece) in print::pieces(format) {
            match piece {
                Piece::Text(text) => self.output.push(self.active, Atom::text(text)),
                Piece::Conversion(conversion) => self.convert(conversion, values.next()?)?,
                Piece::Unfinished => return None,
            }
        }
        Some(())
    }

    fn convert(&mut self, conversion: Conversion, value: &Value) -> Option<()> {
        let is_plain = conversion.width.is_none() && conversion.precision.is_none();
        let sort = value.number().map(Term::sort);
        let atom = match (conversion.item()?, value) {
            _ if [conversion.width, conversion.precision].contains(&Some(Amount::Argument)) => return None,
            (Item::String, Value::Text(texts)) if is_plain => {
                texts.iter().for_each(|(guard, text)| self.output.push(self.active & *guard, Atom::text(text)));
                return Some(());
            }
            (Item::Char, _) if is_plain && sort == Some(Sort::Int) => Atom::Byte(value.number()?),
            (Item::String, Value::Pointer(_)) => Atom::Item(spelling(conversion), self.observed(value)?),
            (Item::Int(_), _) if sort == Some(Sort::Int) => Atom::Item(spelling(conversion), self.observed(value)?),
            (Item::Float(_), _) if sort == Some(Sort::Real) => Atom::Item(spelling(conversion), self.observed(value)?),
            _ => return None,
        };
        self.output.push(self.active, [atom]);
        Some(())
    }

    /// Every conversion is taken to store its value. The count is the same in two runs that read alike.
    fn scan(&mut self, format: &'a Expr, targets: &'a [Expr]) -> Option<Term> {
        let Value::Text(formats) = self.value(format)? else { return None };
        let count = Term::variable("(converted)", Sort::IntArray).select(&[self.clock]);
        self.assume(count.within(-1, targets.len() as i128));
        for (guard, format) in formats {
            self.under(guard, |run| run.attempt(|run| run.scan_format(&format, targets)));
        }
        Some(count)
    }

    fn scan_format(&mut self, format: &[u8], targets: &'a [Expr]) -> Option<()> {
        let mut targets = targets.iter();
        let mut directives = scan::directives(format).peekable();
        while let Some((place, directive)) = directives.next() {
            match directive {
                // White space matters only before what does not skip it anyway.
                Directive::Space => match directives.peek() {
                    Some((_, Directive::Conversion(next))) if next.skips_space() => {}
                    _ => _ = self.effect("space", Vec::new()),
                },
                Directive::Literal(byte) => _ = self.effect("literal", vec![Term::int(byte.into())]),
                Directive::Conversion(conversion) if conversion.suppressed => return None,
                Directive::Conversion(conversion) if conversion.item == Item::String => {
                    self.read_text(&String::from_utf8_lossy(&format[place]), Vec::new(), targets.next()?)?;
                }
                Directive::Conversion(conversion) if conversion.width.is_none() => {
                    self.read_number(conversion.item, conversion.letter, targets.next()?)?;
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn read_number(&mut self, item: Item, letter: u8, target: &'a Expr) -> Option<()> {
        let location = self.pointer(target)?;
        let value = match (item, target.ty.element()?) {
            (Item::Char, &Type::CHAR) => self.read("character", Sort::Int, Some(-128..=127)),
            (Item::Int(read), Type::Int(held)) if read.bytes() == held.bytes() && b"diu".contains(&letter) => {
                self.read("integer", Sort::Int, None)
            }
            (Item::Float(read), Type::Float(held)) if read == *held => self.read("number", Sort::Real, None),
            _ => return None,
        };
        self.store(&location, value)
    }

    fn read(&mut self, kind: &str, sort: Sort, range: Option<std::ops::RangeInclusive<i128>>) -> Term {
        let time = self.effect(kind, Vec::new());
        let value = Term::variable(&format!("({kind})"), sort.array()).select(&[time]);
        range.into_iter().for_each(|range| self.assume(value.within(*range.start(), *range.end())));
        value
    }

    /// Overwrites a whole array of characters, as what lies past the text's end is of no use.
    fn read_text(&mut self, kind: &str, arguments: Vec<Term>, target: &'a Expr) -> Option<()> {
        let location = self.pointer(target).filter(|location| location.indices == [Term::int(0)])?;
        let serial = self.serial();
        self.effect(kind, arguments.into_iter().chain([serial]).collect());
        let text = Term::variable(&format!("({kind} {serial})"), Sort::IntArray);
        self.assume(probe(text, 1).within(-128, 127));
        self.overwrite(location.slot, text)
    }
}

/// The same for conversions that print a number alike.
fn spelling(conversion: Conversion) -> Box<str> {
    let size = if matches!(conversion.size, Size::Char | Size::Short) { conversion.size } else { Size::default() };
    let letter = if conversion.letter == b'i' { b'd' } else { conversion.letter };
    let precision = conversion.precision.or((letter == b'f').then_some(Amount::Fixed(6)));
    format!("{:?}", Conversion { size, letter, precision, ..conversion }).into()
}
