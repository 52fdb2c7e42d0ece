//! `printf` and its like: matches the arguments to the format.

use c::format;
use c::library::Library;
use c::types::{FloatType, IntType, Type};
use rustc_apfloat::Float;

use super::channel::Channel;
use super::stream::UNKNOWN_RESULT;
use super::{EOF, render, spelling};
use crate::cell::{Cell, Scalar};
use crate::code::{Argument, LibraryCall};
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::{Step, Stop};
use crate::{FaultKind, Limit, Printed, Value};
use c::format::print::{Amount, Conversion, Piece, pieces};
use c::format::{Item, Size};
use render::Layout;

/// The most that one call may format, whatever becomes of the text.
const LONGEST_TEXT: usize = 1 << 24;

/// The text of one call, as it grows.
struct Job<'a, 'b> {
    arguments: std::slice::Iter<'a, Argument>,
    /// The `va_list` that the arguments come from instead.
    list: Option<Pointer>,
    text: &'b mut Vec<u8>,
    printed: Vec<Printed>,
}

impl<'a> Run<'a> {
    pub(super) fn print_formatted(&mut self, call: &'a LibraryCall) -> Step<Cell> {
        let (format_at, channel): (usize, Option<Channel>) = match call.function {
            Library::Printf | Library::Vprintf => (0, Some(Channel::OUTPUT)),
            Library::Fprintf | Library::Vfprintf => (1, Some(self.channel(call, 0)?)),
            Library::Sprintf => (1, None),
            _ => (2, None),
        };
        let has_list: bool = matches!(call.function, Library::Vprintf | Library::Vfprintf | Library::Vsnprintf);
        let list: Option<Pointer> = has_list.then(|| self.pointer(call, format_at + 1)).transpose()?;
        let is_unseen: bool = self.rehearsing && matches!(channel, Some(Channel::Standard(_)));
        self.with_string(call, format_at, |this, format| {
            if is_unseen && !stores_a_count(format) {
                return Ok(UNKNOWN_RESULT);
            }
            this.with_buffer(|this, text| {
                let arguments =
                    this.arguments(call).get(format_at + 1..).filter(|_| !has_list).unwrap_or_default().iter();
                let mut job = Job { arguments, list, text, printed: Vec::new() };
                let finished = this.format_all(format, &mut job);
                let written: Step<bool> = match channel {
                    // What came before a fault is printed too, but the fault is the news.
                    Some(channel) if !is_unseen => this.write(channel, call.span, job.text, job.printed),
                    None if finished.is_ok() => this.store_formatted(call, job.text).map(|()| true),
                    _ => Ok(true),
                };
                Ok(Cell::int(if finished? & written? { text.len() as i64 } else { EOF }))
            })
        })
    }

    fn store_formatted(&mut self, call: &LibraryCall, text: &[u8]) -> Step {
        let size = if call.function != Library::Sprintf { self.number(call, 1)? as usize } else { usize::MAX };
        let buffer = self.pointer(call, 0)?;
        self.clock.steps += text.len() as u64;
        size.checked_sub(1).map_or(Ok(()), |most| self.state.memory.write_string(buffer, &text[..text.len().min(most)]))
    }

    /// Returns whether the format was complete.
    fn format_all(&mut self, format: &[u8], job: &mut Job<'a, '_>) -> Step<bool> {
        for (place, piece) in pieces(format) {
            match piece {
                Piece::Text(text) => job.text.extend_from_slice(text),
                // gcc turns this call into `puts`, which does not print "(null)".
                Piece::Conversion(_) if format == b"%s\n" && self.next_is_null(job) => {
                    return Err(FaultKind::NullPointer.into());
                }
                Piece::Conversion(conversion) => self.format_one(conversion, &format[place], job)?,
                Piece::Unfinished => return Ok(false),
            }
        }
        Ok(true)
    }

    fn next_is_null(&self, job: &Job) -> bool {
        let is_null = |next: &Argument| next.ty.element().is_some() && self.state.get(next.register) == Cell::default();
        job.arguments.as_slice().first().is_some_and(is_null)
    }

    fn format_one(&mut self, conversion: Conversion, written: &[u8], job: &mut Job<'a, '_>) -> Step {
        if (conversion.item().is_none() || conversion.size != Size::Plain)
            && format::unmodelled(written, false).is_some()
        {
            return Err(Limit::Unmodelled.into());
        }
        let layout = self.layout(conversion, written, job)?;
        let Some(item) = conversion.item() else {
            render::unknown(job.text, layout);
            return Ok(());
        };
        let (argument, bits) = self.next_argument(item, written, job)?;
        let start = job.text.len();
        let value = match item {
            Item::Int(ty) => {
                let value = ty.wrap(i128::from(bits));
                render::integer(job.text, layout, value);
                Value::Int(value)
            }
            Item::Float(FloatType::LongDouble) => {
                let number = self.wide.get(bits);
                if layout.letter.eq_ignore_ascii_case(&b'a') {
                    return Err(Limit::Unmodelled.into());
                }
                let nearest: f64 = self.wide.nearest_double(bits);
                match number.is_finite_non_zero() {
                    true => render::finite(job.text, layout, number.is_negative(), number),
                    false => render::real(job.text, layout, nearest),
                }
                self.clock.steps += 10 * (job.text.len() - start) as u64
                    + u64::from(number.ilogb().clamp(-20_000, 20_000).unsigned_abs());
                Value::Float(nearest)
            }
            Item::Float(_) => {
                render::real(job.text, layout, f64::from_bits(bits));
                Value::Float(f64::from_bits(bits))
            }
            Item::Char => {
                render::text(job.text, layout, &[bits as u8]);
                Value::Char(bits as u8)
            }
            Item::String => {
                self.format_string(Pointer(bits), layout, job.text).map_err(|stop| stop.at(argument.span))?
            }
            Item::Pointer => {
                self.state.is_inconclusive |= bits != 0;
                render::pointer(job.text, layout, bits);
                Value::Int(i128::from(bits))
            }
            Item::Count(ty) => {
                return self.state.memory.store(Pointer(bits), Scalar::of_int(ty), Cell::int(start as i64));
            }
        };
        if self.options.record {
            job.printed.push(Printed { span: argument.span, value, output: start..job.text.len() });
        }
        Ok(())
    }

    fn format_string(&mut self, pointer: Pointer, layout: Layout, out: &mut Vec<u8>) -> Step<Value> {
        let most = layout.precision.unwrap_or(usize::MAX);
        let text = match pointer {
            Pointer::NULL if most >= "(null)".len() => b"(null)",
            Pointer::NULL => &[][..],
            _ => self.state.memory.string(pointer, most)?,
        };
        render::text(out, layout, text);
        Ok(if self.options.record { Value::Text(text.to_vec()) } else { Value::Unset })
    }

    fn layout(&mut self, conversion: Conversion, written: &[u8], job: &mut Job<'a, '_>) -> Step<Layout> {
        let mut resolve = |amount| match amount {
            None => Ok(None),
            Some(Amount::Fixed(amount)) => Ok(Some(i64::from(amount))),
            Some(Amount::Argument) => {
                self.next_argument(Item::Int(IntType::I32), written, job).map(|(_, bits)| Some(i64::from(bits as i32)))
            }
        };
        let width = resolve(conversion.width)?.unwrap_or(0);
        let precision = resolve(conversion.precision)?.and_then(|precision| usize::try_from(precision).ok());
        let mut layout = Layout {
            flags: conversion.flags,
            width: width.unsigned_abs() as usize,
            precision,
            letter: conversion.letter,
        };
        layout.flags.zeros &= !layout.flags.left;
        layout.flags.left |= width < 0;
        let digits = if conversion.letter == b's' { 0 } else { precision.unwrap_or(0) };
        if job.text.len() + layout.width.max(digits) > LONGEST_TEXT { Err(Limit::Output.into()) } else { Ok(layout) }
    }

    fn next_argument(&mut self, wanted: Item, written: &[u8], job: &mut Job<'a, '_>) -> Step<(&'a Argument, u64)> {
        let next: Option<(&Argument, Cell)> = match job.list.map(|list| self.take_packed(list)).transpose()?.flatten() {
            Some((argument, address)) => Some((argument, self.state.memory.load(address, Scalar::Word)?)),
            None => job.arguments.next().map(|argument| (argument, self.state.get(argument.register))),
        };
        let (argument, cell) = next.ok_or_else(|| FaultKind::MissingArgument { conversion: spelling(written) })?;
        if !is_printable_as(wanted, &argument.ty, cell.bits) {
            let (conversion, given) = (spelling(written), argument.ty.clone());
            return Err(
                Stop::from(FaultKind::FormatMismatch { conversion, wanted, given, reading: false }).at(argument.span)
            );
        }
        Ok((argument, cell.used().map_err(|stop| stop.at(argument.span))?))
    }
}

/// Integers of any width travel alike, but the upper half of a negative `int` is lost.
fn is_printable_as(wanted: Item, given: &Type, bits: u64) -> bool {
    match (wanted, given) {
        (Item::Int(wanted), Type::Int(given)) => wanted.bytes() < 8 || given.bytes() == 8 || bits as i64 >= 0,
        (Item::Float(wanted), Type::Float(given)) => {
            (wanted == FloatType::LongDouble) == (*given == FloatType::LongDouble)
        }
        (Item::Char | Item::Pointer, Type::Int(_)) => true,
        (Item::String | Item::Pointer | Item::Count(_), Type::Pointer(_)) => true,
        _ => false,
    }
}

fn stores_a_count(format: &[u8]) -> bool {
    pieces(format).any(|(_, piece)| matches!(piece, Piece::Conversion(conversion) if conversion.letter == b'n'))
}
