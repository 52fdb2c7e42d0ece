//! `fopen` and the other calls that handle a stream as a whole, and blocks of bytes in and out.

use c::library::Library;

use super::EOF;
use super::channel::{Channel, file_address};
use super::stream::{UNKNOWN_RESULT, request};
use crate::cell::Scalar;
use crate::code::LibraryCall;
use crate::folder::{INVALID, NO_SUCH_FILE};
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::Step;
use crate::{Limit, Value, Want};

/// The modes of `setvbuf`.
const FULLY_BUFFERED: u64 = 0;
const UNBUFFERED: u64 = 2;

impl Run<'_> {
    /// `feof`, `ferror` and `clearerr`.
    pub(super) fn stream_flags(&mut self, call: &LibraryCall) -> Step<bool> {
        let channel: Channel = self.channel(call, 0)?;
        if call.function == Library::Clearerr {
            self.before_changing_a_file()?;
        }
        let (input, has_failed) = match channel {
            Channel::INPUT => (&mut self.input, &mut false),
            Channel::Standard(_) => return Ok(false),
            Channel::File(number) => {
                self.folder.stream(number).map(|file| (&mut file.content, &mut file.has_failed))?
            }
        };
        if call.function == Library::Clearerr {
            input.seek(input.position());
            *has_failed = false;
        }
        Ok(if call.function == Library::Feof { input.has_ended() } else { *has_failed })
    }

    pub(super) fn manage_file(&mut self, call: &LibraryCall) -> Step<i64> {
        if call.function == Library::Fflush {
            return self.flush(call).map(|()| 0);
        }
        self.before_changing_a_file()?;
        let done: Result<i64, i32> = match call.function {
            Library::Fopen => {
                let opened = self.with_string(call, 0, |this, path| {
                    this.with_string(call, 1, |this, mode| this.folder.open(path, mode))
                })?;
                return opened
                    .map_or_else(|error| self.set_errno(error).map(|()| 0), |number| Ok(file_address(number) as i64));
            }
            Library::Remove => {
                self.with_string(call, 0, |this, path| Ok(this.folder.remove(path)))?.then_some(0).ok_or(NO_SUCH_FILE)
            }
            _ => self.manage_stream(call)?,
        };
        done.or_else(|error| self.set_errno(error).map(|()| EOF))
    }

    /// Flushing `stdin` does nothing.
    fn flush(&mut self, call: &LibraryCall) -> Step {
        match (self.number(call, 0)? != 0).then(|| self.channel(call, 0)).transpose()? {
            Some(Channel::OUTPUT) => self.release_held_output(),
            Some(Channel::Standard(_)) => Ok(()),
            Some(Channel::File(number)) => self.before_changing_a_file().and_then(|()| self.folder.flush(number)),
            None => self
                .before_changing_a_file()
                .and_then(|()| self.release_held_output())
                .and_then(|()| self.folder.flush_all()),
        }
    }

    /// The result, or else the value for `errno`.
    fn manage_stream(&mut self, call: &LibraryCall) -> Step<Result<i64, i32>> {
        match (call.function, self.channel(call, 0)?) {
            (Library::Fclose, Channel::File(number)) => self.folder.close(number)?,
            (Library::Fclose, Channel::Standard(stream)) => self.streams.closed.push(stream),
            (Library::Setvbuf, Channel::File(number)) => self.folder.stream(number)?.has_own_buffer = true,
            (Library::Setvbuf, Channel::OUTPUT) if self.code.mixes_outputs => match self.number(call, 2)? {
                FULLY_BUFFERED if self.number(call, 1)? == 0 => {}
                UNBUFFERED => self.release_held_output().map(|()| self.streams.is_unbuffered = true)?,
                _ => return Err(Limit::Unmodelled.into()),
            },
            (Library::Setvbuf, _) => {}
            // A file could be searched, and a pipe or a terminal could not.
            (_, Channel::Standard(_)) => return Err(Limit::Unmodelled.into()),
            (Library::Ftell, Channel::File(number)) => {
                return Ok(Ok(self.folder.stream(number)?.content.position() as i64));
            }
            (_, Channel::File(number)) => {
                let (offset, from): (i64, u64) = (self.number(call, 1)? as i64, self.number(call, 2)?);
                self.folder.flush(number)?;
                let content = &mut self.folder.stream(number)?.content;
                let start: Option<usize> = [0, content.position(), content.bytes().len()].get(from as usize).copied();
                let Some(position) = start.and_then(|start| usize::try_from((start as i64).checked_add(offset)?).ok())
                else {
                    return Ok(Err(INVALID));
                };
                content.seek(position);
            }
        }
        Ok(Ok(0))
    }

    /// `fread` and `fwrite`. They give the number of whole items.
    pub(super) fn transfer_block(&mut self, call: &LibraryCall) -> Step<u64> {
        let (block, size, count): (Pointer, u64, u64) =
            (self.pointer(call, 0)?, self.number(call, 1)?, self.number(call, 2)?);
        let (channel, length): (Channel, usize) = (self.channel(call, 3)?, size.saturating_mul(count) as usize);
        if length == 0 {
            return Ok(0);
        }
        let moved: usize = self.with_buffer(|this, bytes| match call.function {
            Library::Fread => {
                this.reading(channel, |this| this.read_block(call, block, length, bytes)).map(Option::unwrap_or_default)
            }
            _ if this.rehearsing => UNKNOWN_RESULT.used().map(|_| 0),
            _ => {
                for at in 0..length {
                    // The padding in a struct is written too, and is whatever the memory held.
                    let byte = this.state.memory.load(block.moved(at as i64), Scalar::U8)?;
                    bytes.push(if byte.junk.is_some() && this.is_padding_possible(call) {
                        return Err(Limit::Unmodelled.into());
                    } else {
                        byte.used()? as u8
                    });
                }
                this.write(channel, call.span, bytes, Vec::new()).map(|is_written| if is_written { length } else { 0 })
            }
        })?;
        Ok(moved as u64 / size)
    }

    fn is_padding_possible(&self, call: &LibraryCall) -> bool {
        self.cell(call, 1).bits > 1 && self.code.has_padding
    }

    fn read_block(&mut self, call: &LibraryCall, block: Pointer, length: usize, bytes: &mut Vec<u8>) -> Step<usize> {
        let start: usize = self.input.position();
        while bytes.len() < length {
            self.input.supply(&request(call, Want::Char), false);
            let Some(byte) = self.input.read(|reader| reader.take_if(|_| true)) else { break };
            bytes.push(byte);
        }
        self.record_read(call.span, start..start + bytes.len(), || Value::Text(bytes.clone()));
        self.state.memory.write(block, bytes).map(|()| bytes.len())
    }
}
