//! Characters and lines, in and out.

use std::ops::Range;

use c::Span;
use c::library::{Library, Line};

use super::EOF;
use super::channel::Channel;
use crate::cell::{Cell, Junk};
use crate::code::LibraryCall;
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::Step;
use crate::{End, Limit, Printed, Read, Request, Value, Want};
use c::format::scan::{Directive, directives};

/// What a call that prints gives back in a rehearsal, where nothing is printed.
pub const UNKNOWN_RESULT: Cell = Cell { bits: 0, junk: Junk::UNKNOWN };

impl Run<'_> {
    /// `putchar`, `fputc`, `puts` and `fputs`.
    pub(super) fn put(&mut self, call: &LibraryCall) -> Step<Cell> {
        let names_stream = matches!(call.function, Library::Fputc | Library::Fputs);
        let channel: Channel = if names_stream { self.channel(call, 1)? } else { Channel::OUTPUT };
        if self.rehearsing && matches!(channel, Channel::Standard(_)) {
            return Ok(UNKNOWN_RESULT);
        }
        let is_character = matches!(call.function, Library::Putchar | Library::Fputc);
        self.with_buffer(|this, text| {
            if is_character {
                text.push(this.number(call, 0)? as u8);
            } else {
                text.extend_from_slice(this.string(call, 0)?);
            }
            let printed = this.arguments(call).first().filter(|_| this.options.record).map(|argument| {
                let value = if is_character { Value::Char(text[0]) } else { Value::Text(text.clone()) };
                Printed { span: argument.span, value, output: 0..text.len() }
            });
            let result = match call.function {
                Library::Puts => {
                    text.push(b'\n');
                    text.len() as i64
                }
                Library::Fputs => 1,
                _ => i64::from(text[0]),
            };
            let is_written: bool = this.write(channel, call.span, text, printed.into_iter().collect())?;
            Ok(Cell::int(if is_written { result } else { EOF }))
        })
    }

    /// `getchar` and `fgetc`.
    pub(super) fn get_character(&mut self, call: &LibraryCall) -> Step<i64> {
        let channel: Channel = if call.function == Library::Fgetc { self.channel(call, 0)? } else { Channel::INPUT };
        self.reading(channel, |this| this.read_character(call)).map(|read| read.unwrap_or(EOF))
    }

    fn read_character(&mut self, call: &LibraryCall) -> Step<i64> {
        self.input.supply(&request(call, Want::Char), false);
        let Some(byte) = self.input.read(|reader| reader.take_if(|_| true)) else { return Ok(EOF) };
        let end = self.input.position();
        self.record_read(call.span, end - 1..end, || Value::Char(byte));
        Ok(i64::from(byte))
    }

    /// `gets` and `fgets`.
    pub(super) fn get_line(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let channel: Channel = if call.function == Library::Fgets { self.channel(call, 2)? } else { Channel::INPUT };
        self.reading(channel, |this| this.read_line(call)).map(|read| read.unwrap_or(Pointer::NULL))
    }

    fn read_line(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let (buffer, keeps_newline) = (self.pointer(call, 0)?, call.function == Library::Fgets);
        let size = if keeps_newline { usize::try_from(self.number(call, 1)? as i64).unwrap_or(0) } else { usize::MAX };
        if size == 0 {
            return Ok(Pointer::NULL);
        }
        let target = self.arguments(call).first().map_or(call.span, |argument| argument.span);
        let room = self.state.memory.room(buffer).map(|room| room.min(size));
        self.input.supply(&Request { target, room, ..request(call, Want::Line) }, false);
        let start = self.input.position();
        let (length, ended_line) = self.input.read(|reader| {
            let length = reader.take_while(size - 1, |byte| byte != b'\n').len();
            (length, length < size - 1 && reader.take_if(|_| true).is_some())
        });
        if length == 0 && !ended_line && size > 1 {
            return Ok(Pointer::NULL);
        }
        self.with_buffer(|this, line| {
            line.extend(
                this.input
                    .bytes()
                    .get(start..start + length + usize::from(ended_line && keeps_newline))
                    .unwrap_or_default(),
            );
            this.record_read(target, start..start + length, || Value::Text(line.clone()));
            this.state.memory.write_string(buffer, line).map(|()| buffer)
        })
    }

    /// `ungetc`.
    pub(super) fn unget(&mut self, call: &LibraryCall) -> Step<i64> {
        if self.rehearsing {
            return Err(End::Stopped.into());
        }
        let character = self.number(call, 0)? as i64;
        let input = match self.channel(call, 1)? {
            Channel::INPUT if character != EOF => &mut self.input,
            Channel::File(number) if character != EOF => {
                self.input.note_change();
                let content = &mut self.folder.stream(number)?.content;
                // Anything else would have to be kept apart from the file.
                let last: Option<&u8> =
                    content.position().checked_sub(1).and_then(|before| content.bytes().get(before));
                if last == Some(&(character as u8)) { content } else { return Err(Limit::Unmodelled.into()) }
            }
            _ => return Ok(EOF),
        };
        input.put_back(character as u8);
        Ok(i64::from(character as u8))
    }

    /// A `get_` function of `cs50.h` is about to read a line, character by character. The line is drawn and recorded
    /// whole, as a value for `scanf` is.
    pub(super) fn expect_line(&mut self, call: &LibraryCall, line: Line) -> Step {
        let format: &[u8] = match line {
            Line::Int => b"%d",
            Line::Long => b"%ld",
            Line::Decimal => b"%lf",
            Line::Character => b"%c",
            Line::Text => b"",
        };
        let want: Want = match directives(format).next() {
            Some((_, Directive::Conversion(conversion))) => Want::Conversion(conversion),
            _ => Want::Line,
        };
        // As nothing stands between the value and the line's end, no space is drawn after it.
        let line_end: Request =
            Request { target: Span { end: call.span.start, ..call.span }, ..request(call, Want::Literal(b'\n')) };
        self.input.supply_line(&[Request { rest: b"$", ..request(call, want) }, line_end]);
        if self.rehearsing {
            return Ok(());
        }
        let (start, rest): (usize, &[u8]) = (self.input.position(), self.input.rest());
        if rest.is_empty() && line != Line::Text {
            self.outcome.ignored_shortfall.get_or_insert(call.span);
        }
        let text: String =
            String::from_utf8_lossy(rest.split(|&byte| byte == b'\n').next().unwrap_or_default()).into_owned();
        let number: Option<Value> = match line {
            Line::Int | Line::Long => text.parse().ok().map(|number: i64| Value::Int(number.into())),
            Line::Decimal => text.parse().ok().map(Value::Float),
            Line::Character | Line::Text => None,
        };
        let end: usize = (start + text.len()).min(self.input.bytes().len());
        self.record_read(call.span, start..end, || number.unwrap_or(Value::Text(text.into_bytes())));
        self.streams.recorded_until = end + 1;
        Ok(())
    }

    pub fn record_read(&mut self, span: Span, input: Range<usize>, value: impl FnOnce() -> Value) {
        if self.options.record
            && !self.rehearsing
            && !self.streams.is_reading_a_file
            && input.start >= self.streams.recorded_until
        {
            let call: Span = self.code.spans[(self.state.next as usize).saturating_sub(1)];
            self.outcome.reads.push(Read { span, call, input, value: value() });
        }
    }
}

pub fn request<'a>(call: &LibraryCall, want: Want<'a>) -> Request<'a> {
    Request { want, call: call.span, target: call.span, rest: &[], result_used: call.result_used, room: None }
}
