//! `scanf` and its like.

use std::ops::Range;

use c::format;
use c::library::Library;
use c::types::{FloatType, Type};

use super::channel::Channel;
use super::parse::Digits;
use super::stream::request;
use super::{EOF, spelling};
use crate::cell::{Cell, Scalar};
use crate::code::{Argument, LibraryCall};
use crate::input::{Input, Reader};
use crate::layout::innermost;
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::Step;
use crate::{FaultKind, Limit, Request, Value, Want};
use c::format::Item;
use c::format::scan::{Conversion, Directive, directives};

/// Why a call stops before the end of its format.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Failure {
    InputEnded,
    NoMatch,
}

/// What a conversion read.
struct Field {
    place: Range<usize>,
    /// Of a number.
    bits: u64,
}

impl<'a> Run<'a> {
    pub(super) fn scan_formatted(&mut self, call: &'a LibraryCall) -> Step<i64> {
        match call.function {
            Library::Sscanf => self.with_string(call, 0, |this, text| this.scan(call, 1, &mut Input::fixed(text))),
            _ => {
                let is_named: bool = call.function == Library::Fscanf;
                let channel: Channel = if is_named { self.channel(call, 0)? } else { Channel::INPUT };
                let read: Step<Option<i64>> = self.reading(channel, |this| {
                    let mut input = std::mem::replace(&mut this.input, Input::fixed(&[]));
                    let result = this.scan(call, usize::from(is_named), &mut input);
                    this.input = input;
                    result
                });
                read.map(|count| count.unwrap_or(EOF))
            }
        }
    }

    fn scan(&mut self, call: &'a LibraryCall, format_at: usize, input: &mut Input) -> Step<i64> {
        let arguments = self.arguments(call).get(format_at + 1..).unwrap_or_default();
        self.with_string(call, format_at, |this, format| {
            let (converted, failure) = this.follow_format(call, format, arguments, input)?;
            let is_short = failure.is_some() && converted < items_in(format);
            if is_short && !call.result_used && call.function != Library::Sscanf && !this.rehearsing {
                this.outcome.ignored_shortfall.get_or_insert(call.span);
                if this.options.stops_at_shortfall {
                    return Err(crate::End::Stopped.into());
                }
            }
            Ok(if converted == 0 && failure == Some(Failure::InputEnded) { EOF } else { converted as i64 })
        })
    }

    /// Returns how many items were stored.
    fn follow_format(
        &mut self,
        call: &LibraryCall,
        format: &[u8],
        mut arguments: &[Argument],
        input: &mut Input,
    ) -> Step<(usize, Option<Failure>)> {
        let (start, mut converted, mut after_space) = (input.position(), 0, false);
        for (place, directive) in directives(format) {
            let is_plain: bool = place.len() <= 2 && directive != Directive::Invalid;
            if !is_plain && format::unmodelled(&format[place.start..], true).is_some() {
                return Err(Limit::Unmodelled.into());
            }
            if input.is_drawn() {
                self.draw_for(call, directive, arguments.first(), &format[place.end..], after_space, input);
            }
            let read = input.read(|reader| read_directive(reader, directive, after_space, start));
            after_space = directive == Directive::Space;
            match (read, directive) {
                (Err(failure), _) => return Ok((converted, Some(failure))),
                (Ok(field), Directive::Conversion(conversion)) if !conversion.suppressed => {
                    let written = &format[place];
                    let argument = arguments.split_off_first();
                    let argument =
                        argument.ok_or_else(|| FaultKind::MissingArgument { conversion: spelling(written) })?;
                    let text: &[u8] = input.bytes().get(field.place.clone()).unwrap_or_default();
                    self.outcome.read_too_large |= is_too_large(conversion, text) && !self.rehearsing;
                    self.store_field(conversion.item, written, argument, field.bits, text)
                        .map_err(|stop| stop.at(argument.span))?;
                    if !matches!(conversion.item, Item::Count(_)) {
                        converted += 1;
                        if call.function != Library::Sscanf {
                            self.record_read(argument.span, field.place, || {
                                value_of(conversion.item, field.bits, text)
                            });
                        }
                    }
                }
                _ => {}
            }
        }
        Ok((converted, None))
    }

    fn draw_for(
        &self,
        call: &LibraryCall,
        directive: Directive,
        argument: Option<&Argument>,
        rest: &[u8],
        after_space: bool,
        input: &mut Input,
    ) {
        match directive {
            Directive::Literal(byte) => {
                input.supply(&Request { rest, ..request(call, Want::Literal(byte)) }, after_space)
            }
            Directive::Conversion(conversion) if !matches!(conversion.item, Item::Count(_)) => {
                let argument = argument.filter(|_| !conversion.suppressed);
                let target = argument.map_or(call.span, |argument| argument.span);
                let buffer = argument.filter(|_| conversion.item == Item::String);
                let room =
                    buffer.and_then(|buffer| self.state.memory.room(Pointer(self.state.get(buffer.register).bits)));
                let request = Request { rest, target, room, ..request(call, Want::Conversion(conversion)) };
                input.supply(&request, after_space || conversion.skips_space());
            }
            _ => {}
        }
    }

    fn store_field(&mut self, item: Item, written: &[u8], argument: &Argument, bits: u64, text: &[u8]) -> Step {
        let Type::Pointer(target) = &argument.ty else { return Err(FaultKind::MissingAmpersand.into()) };
        let pointer = Pointer(self.state.get(argument.register).used()?);
        let bits: u64 = match item {
            Item::Float(FloatType::LongDouble) if text.iter().any(u8::is_ascii_digit) => {
                self.wide.put(super::wide_digits::parse(text).ok_or(Limit::Unmodelled)?)?
            }
            _ => bits,
        };
        let (target, memory) = (innermost(target), &mut self.state.memory);
        let mismatch = || {
            let (conversion, given) = (spelling(written), argument.ty.clone());
            FaultKind::FormatMismatch { conversion, wanted: item, given, reading: true }.into()
        };
        if !is_storable_in(item, target) {
            return Err(mismatch());
        }
        match item {
            Item::String => return memory.write_string(pointer, text),
            Item::Char => memory.write(pointer, text)?,
            Item::Int(ty) | Item::Count(ty) => memory.store(pointer, Scalar::of_int(ty), Cell::new(bits))?,
            Item::Float(ty) => memory.store(pointer, Scalar::of(&Type::Float(ty)), Cell::new(bits))?,
            Item::Pointer => memory.store(pointer, Scalar::Word, Cell::new(bits))?,
        }
        // `%d` into a `long` or `%c` into an `int` fills only a part, which works if the rest has a value already.
        let is_filled: bool =
            matches!((item, target), (Item::Int(read), Type::Int(own)) if read.bytes() == own.bytes());
        let is_partly_junk =
            !is_filled && matches!(target, Type::Int(_)) && memory.peek(pointer, Scalar::of(target)).is_none();
        if is_partly_junk { Err(mismatch()) } else { Ok(()) }
    }
}

/// An unsigned conversion takes a minus sign, and wraps.
#[inline]
fn is_too_large(conversion: Conversion, text: &[u8]) -> bool {
    let (Item::Int(ty), b'd' | b'u') = (conversion.item, conversion.letter) else { return false };
    let lowest = if ty.is_signed() { ty.lowest() } else { -ty.highest() };
    let number = || str::from_utf8(text).ok()?.parse::<i128>().ok();
    text.len() > 2 * ty.bytes() as usize && number().is_none_or(|number| !(lowest..=ty.highest()).contains(&number))
}

fn is_storable_in(item: Item, target: &Type) -> bool {
    match (item, target) {
        (_, Type::Void | Type::Struct(_)) | (Item::String | Item::Char, Type::Int(_)) => true,
        (Item::Int(read) | Item::Count(read), Type::Int(target)) => read.bytes() <= target.bytes(),
        (Item::Float(read), Type::Float(target)) => read == *target,
        (Item::Pointer, Type::Pointer(_)) => true,
        _ => false,
    }
}

fn items_in(format: &[u8]) -> usize {
    let is_item = |directive: &Directive| match directive {
        Directive::Conversion(conversion) => !conversion.suppressed && !matches!(conversion.item, Item::Count(_)),
        other => *other == Directive::Invalid,
    };
    directives(format).filter(|(_, directive)| is_item(directive)).count()
}

fn value_of(item: Item, bits: u64, text: &[u8]) -> Value {
    match (item, text) {
        (Item::Int(ty), _) => Value::Int(ty.wrap(i128::from(bits))),
        (Item::Float(_), _) => Value::Float(f64::from_bits(bits)),
        (Item::Char, [byte]) => Value::Char(*byte),
        _ => Value::Text(text.to_vec()),
    }
}

/// White space is skipped again `after_space`, as more may have been drawn since. The call began at `start`.
#[inline]
fn read_directive(
    reader: &mut Reader,
    directive: Directive,
    after_space: bool,
    start: usize,
) -> Result<Field, Failure> {
    let skips_space = match directive {
        Directive::Conversion(conversion) => conversion.skips_space(),
        Directive::Literal(_) => false,
        Directive::Space | Directive::Invalid => true,
    };
    if skips_space || after_space {
        reader.skip_space();
    }
    let first = reader.at;
    let bits = match directive {
        Directive::Space => Some(0),
        Directive::Invalid => None,
        Directive::Conversion(Conversion { item: Item::Count(_), .. }) => Some((first - start) as u64),
        _ if reader.peek().is_none() => return Err(Failure::InputEnded),
        Directive::Literal(wanted) => reader.take_if(|byte| byte == wanted).map(u64::from),
        Directive::Conversion(conversion) => read_conversion(reader, conversion),
    };
    bits.map(|bits| Field { place: first..reader.at, bits }).ok_or(Failure::NoMatch)
}

#[inline]
fn read_conversion(reader: &mut Reader, conversion: Conversion) -> Option<u64> {
    let unstated = if conversion.item == Item::Char { 1 } else { usize::MAX };
    let width = conversion.width.map_or(unstated, |width| width as usize);
    let base = match conversion.letter {
        b'i' => 0,
        b'o' => 8,
        b'x' | b'X' | b'p' => 16,
        _ => 10,
    };
    match conversion.item {
        Item::Char | Item::String => {
            (!reader.take_while(width, |byte| conversion.accepts(byte)).is_empty()).then_some(0)
        }
        Item::Float(ty) => Digits::new(reader, width).real(ty == FloatType::Float).map(f64::to_bits),
        Item::Int(ty) | Item::Count(ty) => Digits::new(reader, width).integer(base, ty.is_signed()),
        Item::Pointer => Digits::new(reader, width).integer(base, false),
    }
}
