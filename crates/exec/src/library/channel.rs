//! What a `FILE *` leads to, and the way of bytes to and from it.

use c::typed::Stream;
use c::{Span, is_in_runtime};

use crate::code::LibraryCall;
use crate::folder::BUFFER_BYTES;
use crate::machine::Run;
use crate::stop::Step;
use crate::{End, FaultKind, Limit, Print, Printed};

/// No object lies at these addresses. The three standard streams come first, then each file by its number.
const STREAMS: std::ops::Range<u64> = 0x7000..0x100_0000;
const STANDARD: [Stream; 3] = [Stream::Input, Stream::Output, Stream::Error];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Standard(Stream),
    File(usize),
}

#[derive(Default)]
pub struct Streams {
    /// A file stands in for standard input, for the length of one call.
    pub is_reading_a_file: bool,
    /// Standard input before this place has been recorded as a whole line.
    pub recorded_until: usize,
    pub closed: Vec<Stream>,
    /// What `stdio.h` has not passed on yet, in a program that also prints with `write`.
    held: Vec<u8>,
    pub is_unbuffered: bool,
}

pub fn stream_address(stream: Stream) -> u64 {
    STREAMS.start + stream as u64
}

pub fn file_address(number: usize) -> u64 {
    STREAMS.start + (STANDARD.len() + number) as u64
}

pub fn is_stream(address: u64) -> bool {
    STREAMS.contains(&address)
}

impl Channel {
    pub const INPUT: Self = Self::Standard(Stream::Input);
    pub const OUTPUT: Self = Self::Standard(Stream::Output);
}

impl Run<'_> {
    pub(super) fn channel(&self, call: &LibraryCall, number: usize) -> Step<Channel> {
        let address: u64 = self.number(call, number)?;
        let place: usize = address.wrapping_sub(STREAMS.start) as usize;
        match STANDARD.get(place) {
            Some(&stream) => Ok(Channel::Standard(stream)),
            None if self.folder.was_opened(place - STANDARD.len()) => Ok(Channel::File(place - STANDARD.len())),
            None if address == 0 => Err(FaultKind::NullPointer.into()),
            None => Err(FaultKind::WildPointer { address }.into()),
        }
    }

    /// For a call that may change a file, which a rehearsal could not take back.
    pub(super) fn before_changing_a_file(&mut self) -> Step {
        self.input.note_change();
        if self.rehearsing { Err(End::Stopped.into()) } else { Ok(()) }
    }

    /// Runs `read` with the channel as `self.input`. `None` if it is not for reading.
    pub(super) fn reading<T>(&mut self, channel: Channel, read: impl FnOnce(&mut Self) -> Step<T>) -> Step<Option<T>> {
        let number: usize = match channel {
            Channel::Standard(stream) if self.streams.closed.contains(&stream) => {
                return Err(FaultKind::ClosedFile.into());
            }
            Channel::INPUT => {
                self.before_reading();
                return read(self).map(Some);
            }
            Channel::Standard(_) => return Ok(None),
            Channel::File(number) => number,
        };
        let file = self.folder.stream(number)?;
        if !file.may_read {
            file.has_failed = true;
            return Ok(None);
        }
        if !(file.content.has_ended() && file.content.rest().is_empty()) {
            self.before_changing_a_file()?;
        }
        std::mem::swap(&mut self.input, &mut self.folder.stream(number)?.content);
        self.streams.is_reading_a_file = true;
        let result: Step<T> = read(self);
        self.streams.is_reading_a_file = false;
        std::mem::swap(&mut self.input, &mut self.folder.stream(number)?.content);
        result.map(Some)
    }

    fn before_reading(&mut self) {
        let rules = self.code.rules;
        // Running every input that the patterns allow would leave standard input out.
        self.state.is_inconclusive |= rules.has_only_a_preamble();
        if rules.ignore_prompts && !self.rehearsing {
            self.drop_prompt();
        }
    }

    pub fn drop_prompt(&mut self) {
        self.output.drop_prompt();
        let length: usize = self.output.bytes.len();
        while self.outcome.prints.pop_if(|print| print.output.start >= length).is_some() {}
        if let Some(last) = self.outcome.prints.last_mut() {
            last.output.end = last.output.end.min(length);
            last.arguments.retain(|argument| argument.output.end <= length);
        }
    }

    /// The places in `arguments` are those in `text`. Returns whether the channel is for writing.
    pub(super) fn write(&mut self, channel: Channel, span: Span, text: &[u8], arguments: Vec<Printed>) -> Step<bool> {
        self.clock.steps += text.len() as u64;
        match channel {
            Channel::Standard(stream) if self.streams.closed.contains(&stream) => Err(FaultKind::ClosedFile.into()),
            Channel::File(number) => self.before_changing_a_file().and_then(|()| self.folder.write(number, text)),
            Channel::OUTPUT if self.code.mixes_outputs && !self.streams.is_unbuffered && !is_in_runtime(span) => {
                self.streams.held.extend(text);
                if self.streams.held.len() < BUFFER_BYTES { Ok(true) } else { Err(Limit::Unmodelled.into()) }
            }
            Channel::OUTPUT => self.print(span, text, arguments).map(|()| true),
            Channel::Standard(stream) => Ok(stream == Stream::Error),
        }
    }

    pub fn release_held_output(&mut self) -> Step {
        if self.rehearsing || self.streams.held.is_empty() {
            return Ok(());
        }
        let held: Vec<u8> = std::mem::take(&mut self.streams.held);
        self.output.write(&held)
    }

    fn print(&mut self, span: Span, text: &[u8], mut arguments: Vec<Printed>) -> Step {
        let start = self.output.bytes.len();
        let written = self.output.write(text);
        if self.options.record {
            let end = self.output.bytes.len();
            let site: Option<Span> = self.own_site(span).filter(|_| is_in_runtime(span));
            for argument in &mut arguments {
                argument.output = end.min(start + argument.output.start)..end.min(start + argument.output.end);
                argument.span = site.unwrap_or(argument.span);
            }
            self.outcome.prints.push(Print { span: site.unwrap_or(span), output: start..end, arguments });
        }
        written
    }
}
