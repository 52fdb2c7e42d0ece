//! Output.

use c::format::print::{Amount, Conversion};
use c::format::{Item, Size, print};
use c::library::Library;
use c::typed::Expr;
use c::types::{FloatType, Type};
use smt::{Sort, Term};

use super::place::region;
use super::storage::LITERALS;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::graph::Exit;
use crate::cfa::{FilePart, Hazard, Instruction, Piece};

type Arguments<'a> = dyn Iterator<Item = (&'a Value, &'a Expr)> + 'a;

#[derive(Clone, Copy)]
pub(super) enum Sink {
    Output,
    /// Standard error, which is not compared.
    Nowhere,
    File,
}

impl<'a> Lowering<'a> {
    fn print(&mut self, piece: Piece) {
        match (self.sink, piece) {
            (Sink::Nowhere, _) => {}
            (Sink::Output, _) => self.emit(Instruction::Print(piece)),
            (Sink::File, _) => {
                let part: FilePart =
                    if let Piece::Number(form, _) = piece { FilePart::Number(form) } else { FilePart::Char };
                self.emit(Instruction::Print(Piece::Filed(part, piece.value())));
            }
        }
    }

    fn print_bytes(&mut self, text: &[u8]) {
        text.iter().for_each(|&byte| self.print(Piece::byte(byte)));
    }

    /// `args` are those other than the stream.
    pub(super) fn print_call(&mut self, function: Library, args: &[Expr], sink: Sink, is_used: bool) -> Lowered<Value> {
        let values: Vec<Value> = self.arguments(args)?;
        self.sink = sink;
        match (function, &values[..]) {
            (Library::Putchar | Library::Fputc, [character]) => {
                let character: Term = self.acted_on(character)?;
                self.print(Piece::Char(character));
                return Ok(Value::number(character.wrapped(0, 255)));
            }
            (Library::Puts | Library::Fputs, [text]) => {
                self.pointer(text).and_then(|text| self.print_string(&text))?;
                self.print_bytes(if function == Library::Puts { b"\n" } else { b"" });
            }
            _ => self.printf(&values, args)?,
        }
        if is_used { Err(self.unmodelled("the count of printed characters")) } else { Ok(Value::VOID) }
    }

    fn printf(&mut self, values: &[Value], args: &[Expr]) -> Lowered<()> {
        let format = self.pointer(values.first().ok_or(self.unmodelled("`printf` without a format"))?)?;
        if format.targets != [LITERALS] {
            return Err(self.unmodelled("a format that is not written out"));
        }
        self.for_each_literal(&format, &mut |this, format| {
            this.print_format(format, &mut values.iter().zip(args).skip(1))
        })
    }

    /// Branches on which string literal the pointer is at.
    fn for_each_literal(
        &mut self,
        text: &Pointer,
        lower: &mut dyn FnMut(&mut Self, &'a [u8]) -> Lowered<()>,
    ) -> Lowered<()> {
        self.require(text.region.equals(region(LITERALS)), Hazard::BadPointer);
        let after = self.block();
        for (start, literal) in self.literal_starts.clone().into_iter().zip(&self.program.strings) {
            let (is_it, literal) =
                (text.offset.equals(Term::int(start)), literal.split(|&byte| byte == 0).next().unwrap_or_default());
            // A format for `scanf` is no likely text to print, and its conversions would not fit the arguments.
            if !is_it.is_false() && (!text.offset.is_variable() || !literal.contains(&b'%')) {
                self.when(is_it, |this| lower(this, literal).map(|()| this.leave(Exit::Jump(after))))?;
            }
        }
        self.require(Term::bool(false), Hazard::Unmodelled);
        self.fall_into(after);
        Ok(())
    }

    fn print_string(&mut self, text: &Pointer) -> Lowered<()> {
        self.require(
            Term::any(text.targets.iter().map(|&target| text.region.equals(region(target)))),
            Hazard::BadPointer,
        );
        for &target in &text.targets {
            let text = Pointer { targets: vec![target], ..text.clone() };
            self.when(text.region.equals(region(target)), |this| {
                if target == LITERALS {
                    return this.for_each_literal(&text, &mut |this, literal| {
                        this.print_bytes(literal);
                        Ok(())
                    });
                }
                let text = Pointer { region: region(target), ..text };
                this.over_string(&text, |this, _, character, _| {
                    this.print(Piece::Char(character));
                    Ok(())
                })
                .map(drop)
            })?;
        }
        Ok(())
    }

    fn print_format(&mut self, format: &[u8], args: &mut Arguments) -> Lowered<()> {
        for (_, piece) in print::pieces(format) {
            match piece {
                print::Piece::Text(text) => self.print_bytes(text),
                print::Piece::Conversion(conversion) => self.print_conversion(conversion, args)?,
                print::Piece::Unfinished => return Err(self.unmodelled("this format")),
            }
        }
        Ok(())
    }

    fn print_conversion(&mut self, conversion: Conversion, args: &mut Arguments) -> Lowered<()> {
        let odd = self.unmodelled("this format");
        let width = match conversion.width {
            Some(Amount::Argument) => {
                Some(self.used(args.next().filter(|arg| arg.1.ty == Type::INT).ok_or(odd.clone())?.0)?)
            }
            Some(Amount::Fixed(width)) => Some(Term::int(width.into())),
            None => None,
        };
        let (value, arg) = args.next().filter(|_| conversion.precision != Some(Amount::Argument)).ok_or(odd.clone())?;
        let is_fixed = conversion.width != Some(Amount::Argument);
        let is_bare = conversion.precision.is_none() && conversion.flags == print::Flags::default();
        let is_left =
            conversion.precision.is_none() && conversion.flags == print::Flags { left: true, ..Default::default() };
        let piece = match (conversion.item(), &arg.ty) {
            (Some(Item::Char), Type::Int(_)) if is_bare => {
                self.pad(width, Term::int(1))?;
                Piece::Char(self.acted_on(value)?)
            }
            (Some(Item::String), Type::Pointer(_)) if is_left && conversion.size == Size::Plain => {
                let text: Pointer = self.pointer(value)?;
                self.print_string(&text)?;
                return self.string_length(&text).and_then(|length| self.pad(width, length));
            }
            (Some(Item::String), Type::Pointer(_)) if is_bare && conversion.size == Size::Plain => {
                let text = self.pointer(value)?;
                if width.is_some() {
                    let length = self.string_length(&text)?;
                    self.pad(width, length)?;
                }
                return self.print_string(&text);
            }
            (Some(Item::Int(shown)), &Type::Int(given)) if shown.bytes() <= given.bytes() => {
                let number = self.acted_on(value).map(|number| self.wrap(number, Some(given), shown))?;
                match conversion.letter {
                    _ if is_fixed => Piece::Number(plain_integer(conversion), number),
                    b'd' | b'i' | b'u' if is_bare => {
                        self.pad(width, digits(number)).map(|()| Piece::decimal(number))?
                    }
                    _ => return Err(odd),
                }
            }
            (Some(Item::Float(shown)), Type::Float(given))
                if is_fixed && (shown == FloatType::LongDouble) == (*given == FloatType::LongDouble) =>
            {
                let precision = conversion
                    .precision
                    .or((!conversion.letter.eq_ignore_ascii_case(&b'a')).then_some(Amount::Fixed(6)));
                Piece::Number(plain_real(Conversion { precision, ..conversion }), self.acted_on(value)?)
            }
            _ => return Err(odd),
        };
        self.print(piece);
        Ok(())
    }

    /// The spaces before `length` characters in a field.
    fn pad(&mut self, width: Option<Term>, length: Term) -> Lowered<()> {
        debug_assert_eq!(length.sort(), Sort::Int);
        let Some(width) = width else { return Ok(()) };
        if let Some(missing @ ..=200) = (width - length).as_int().filter(|_| width.as_int() >= Some(0)) {
            self.print_bytes(&vec![b' '; missing.max(0) as usize]);
            return Ok(());
        }
        // A negative width pads on the other side.
        self.require(Term::int(0).at_most(width) | (-width).at_most(length), Hazard::Unmodelled);
        self.repeat(|this, count, after| {
            this.jump_if((width - length).at_most(count), after);
            this.print_bytes(b" ");
            Ok(())
        })
        .map(drop)
    }
}

fn plain_integer(conversion: Conversion) -> Conversion {
    let shows_sign = conversion.flags.plus || conversion.flags.space;
    let letter =
        if conversion.letter == b'i' || conversion.letter == b'u' && !shows_sign { b'd' } else { conversion.letter };
    let width = conversion.width.filter(|&width| width != Amount::Fixed(1));
    with_width(Conversion { letter, size: Size::Plain, ..conversion }, width)
}

fn plain_real(conversion: Conversion) -> Conversion {
    let shortest = match (conversion.letter, conversion.precision) {
        // "0.0" is no shorter than "inf" and "nan", which have three characters whatever the precision.
        (b'f', Some(Amount::Fixed(1..))) => 3,
        _ => 1,
    };
    with_width(
        Conversion { size: Size::Plain, ..conversion },
        conversion.width.filter(|width| matches!(width, Amount::Fixed(width) if *width > shortest)),
    )
}

/// Without a width, how it would be filled does not matter.
fn with_width(conversion: Conversion, width: Option<Amount>) -> Conversion {
    let flags =
        if width.is_some() { conversion.flags } else { print::Flags { left: false, zeros: false, ..conversion.flags } };
    Conversion { flags, width, ..conversion }
}

/// The length of a 64-bit number in decimal.
fn digits(number: Term) -> Term {
    let magnitude = number.absolute();
    let longer =
        |rest: Term, count: u32| magnitude.less_than(Term::int(10_i128.pow(count))).ite(Term::int(count.into()), rest);
    (1..20).rev().fold(Term::int(20), longer) + number.less_than(Term::int(0)).to_int()
}
