//! Characters and lines, in and out.

use std::ops::Range;

use super::EOF;
use crate::c::Span;
use crate::c::library::Library;
use crate::c::typed::Stream;
use crate::exec::cell::{Cell, Junk};
use crate::exec::code::LibraryCall;
use crate::exec::machine::Run;
use crate::exec::pointer::Pointer;
use crate::exec::stop::Step;
use crate::exec::{End, Print, Printed, Read, Request, Value, Want};

/// What a call that prints gives back in a rehearsal, where nothing is printed.
pub const UNKNOWN_RESULT: Cell = Cell { bits: 0, junk: Junk::UNKNOWN };

impl Run<'_> {
    /// `putchar`, `fputc`, `puts` and `fputs`.
    pub(super) fn put(&mut self, call: &LibraryCall) -> Step<Cell> {
        if self.rehearsing {
            return Ok(UNKNOWN_RESULT);
        }
        let names_stream = matches!(call.function, Library::Fputc | Library::Fputs);
        let stream = if names_stream { self.stream(call, 1)? } else { Stream::Output };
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
            this.write(stream, call.span, text, printed.into_iter().collect())?;
            Ok(Cell::int(if stream == Stream::Input { EOF } else { result }))
        })
    }

    /// The places in `arguments` are those in `text`. Only standard output is kept.
    pub(super) fn write(&mut self, stream: Stream, span: Span, text: &[u8], mut arguments: Vec<Printed>) -> Step {
        self.clock.steps += text.len() as u64;
        if stream != Stream::Output {
            return Ok(());
        }
        let start = self.output.bytes.len();
        let written = self.output.write(text);
        if self.options.record {
            let end = self.output.bytes.len();
            for Printed { output, .. } in &mut arguments {
                *output = end.min(start + output.start)..end.min(start + output.end);
            }
            self.outcome.prints.push(Print { span, output: start..end, arguments });
        }
        written
    }

    /// `getchar` and `fgetc`.
    pub(super) fn get_character(&mut self, call: &LibraryCall) -> Step<i64> {
        if call.function == Library::Fgetc && self.stream(call, 0)? != Stream::Input {
            return Ok(EOF);
        }
        self.input.supply(&request(call, Want::Char), false);
        let Some(byte) = self.input.read(|reader| reader.take_if(|_| true)) else { return Ok(EOF) };
        let end = self.input.position();
        self.record_read(call.span, end - 1..end, || Value::Char(byte));
        Ok(i64::from(byte))
    }

    /// `gets` and `fgets`.
    pub(super) fn get_line(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let (buffer, keeps_newline) = (self.pointer(call, 0)?, call.function == Library::Fgets);
        let size = if keeps_newline { usize::try_from(self.number(call, 1)? as i64).unwrap_or(0) } else { usize::MAX };
        if size == 0 || keeps_newline && self.stream(call, 2)? != Stream::Input {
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
            line.extend_from_slice(&this.input.bytes()[start..][..length + usize::from(ended_line && keeps_newline)]);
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
        if character == EOF || self.stream(call, 1)? != Stream::Input {
            return Ok(EOF);
        }
        self.input.put_back(character as u8);
        Ok(i64::from(character as u8))
    }

    pub(super) fn record_read(&mut self, span: Span, input: Range<usize>, value: impl FnOnce() -> Value) {
        if self.options.record && !self.rehearsing {
            self.outcome.reads.push(Read { span, input, value: value() });
        }
    }
}

pub fn request<'a>(call: &LibraryCall, want: Want<'a>) -> Request<'a> {
    Request { want, call: call.span, target: call.span, rest: &[], result_used: call.result_used, room: None }
}
