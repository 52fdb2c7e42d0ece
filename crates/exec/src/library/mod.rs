//! The standard library, as glibc has it.

mod channel;
mod file;
mod heap;
mod math;
mod parse;
mod print;
mod random;
pub mod render;
mod scan;
mod stream;
mod string;
mod trespass;
mod variadic;
mod wide_digits;

use c::library::Library;

use super::cell::{Cell, Scalar};
use super::code::{Argument, LibraryCall};
use super::machine::Run;
use super::pointer::Pointer;
use super::stop::{Step, Stop};
use super::{End, FaultKind, Limit};
pub use channel::{Streams, is_stream, stream_address};
pub use random::Random;

pub use parse::leading_float;

const EOF: i64 = -1;
/// Values of `errno`.
const NO_MEMORY: i32 = 12;
const OUT_OF_DOMAIN: i32 = 33;
const OUT_OF_RANGE: i32 = 34;
/// Like what a register is usually left with: the low half of an address.
const LEFTOVER: i64 = 0x2F4A_91C0;

impl<'a> Run<'a> {
    pub(super) fn call_library(&mut self, call: &'a LibraryCall) -> Step<Cell> {
        self.state.memory.touches.clear();
        let result: Cell = self.dispatch(call)?;
        self.check_touches(call).map(|()| result)
    }

    #[inline(always)]
    fn dispatch(&mut self, call: &'a LibraryCall) -> Step<Cell> {
        use Library::*;
        match call.function {
            Printf | Fprintf | Sprintf | Snprintf | Vprintf | Vfprintf | Vsnprintf => self.print_formatted(call),
            Scanf | Fscanf | Sscanf => self.scan_formatted(call).map(Cell::int),
            Putchar | Fputc | Puts | Fputs => self.put(call),
            Getchar | Fgetc => self.get_character(call).map(Cell::int),
            Gets | Fgets => self.get_line(call).map(|line| Cell::new(line.0)),
            Ungetc => self.unget(call).map(Cell::int),
            Feof | Ferror | Clearerr => self.stream_flags(call).map(|is_set| Cell::int(is_set.into())),
            Fopen | Fclose | Fflush | Fseek | Ftell | Remove | Setvbuf => self.manage_file(call).map(Cell::int),
            Fread | Fwrite => self.transfer_block(call).map(Cell::new),
            ExpectLine(line) => self.expect_line(call, line).map(|()| Cell::default()),
            PackArguments => self.pack_arguments(call),
            NextArgument => self.next_packed(call),
            Rand | Srand => self.draw_random(call),
            Strlen | Strspn | Strcspn => self.measure(call).map(|length| Cell::new(length as u64)),
            Strcpy | Strncpy | Strcat | Strncat => self.copy_string(call).map(|to| Cell::new(to.0)),
            Strcmp | Strncmp | Strcasecmp | Memcmp => self.compare_bytes(call).map(Cell::int),
            Strchr | Strrchr | Strstr => self.search(call).map(|found| Cell::new(found.0)),
            Strtok => self.next_token(call).map(|token| Cell::new(token.0)),
            Memset | Memcpy | Memmove => self.write_block(call).map(|to| Cell::new(to.0)),
            Atoi | Atof | Strtol | Strtoul | Strtod => self.parse_number(call),
            Malloc | Calloc | Realloc | Strdup | Free => self.manage_heap(call).map(|block| Cell::new(block.0)),
            Is(_) | Tolower | Toupper | Abs | Math(_) => self.calculate(call),
            GarbledAbs => {
                self.state.is_inconclusive = true;
                Ok(Cell::int(LEFTOVER))
            }
            // These are compiled to instructions of their own.
            Assert | AddressOf(_) | CallThrough | Errno | Setjmp | Longjmp => Ok(Cell::default()),
            Unmodelled => Err(Limit::Unmodelled.into()),
            Exit => {
                self.status = (self.cell(call, 0), call.span);
                Err(End::Finished.into())
            }
            Abort => Err(FaultKind::Aborted.into()),
        }
    }

    #[inline]
    fn arguments(&self, call: &LibraryCall) -> &'a [Argument] {
        &self.code.arguments[call.arguments.clone()]
    }

    #[inline]
    fn cell(&self, call: &LibraryCall, number: usize) -> Cell {
        self.arguments(call).get(number).map_or_else(Cell::default, |argument| self.state.get(argument.register))
    }

    /// Makes an argument the place of a fault.
    fn blame(&self, call: &LibraryCall, number: usize) -> impl Fn(Stop) -> Stop + use<> {
        let span = self.arguments(call).get(number).map_or(call.span, |argument| argument.span);
        move |stop| stop.at(span)
    }

    #[inline]
    fn number(&self, call: &LibraryCall, number: usize) -> Step<u64> {
        self.cell(call, number).used().map_err(self.blame(call, number))
    }

    #[inline]
    fn pointer(&self, call: &LibraryCall, number: usize) -> Step<Pointer> {
        self.number(call, number).map(Pointer)
    }

    #[inline]
    fn string(&mut self, call: &LibraryCall, number: usize) -> Step<&[u8]> {
        let (pointer, blame) = (self.pointer(call, number)?, self.blame(call, number));
        self.state.memory.string(pointer, usize::MAX).map_err(blame)
    }

    fn set_errno(&mut self, number: i32) -> Step {
        self.code
            .errno
            .map_or(Ok(()), |address| self.state.memory.store(Pointer(address), Scalar::I32, Cell::int(number.into())))
    }

    /// Lends a copy of a string argument, so that memory can change while it is read.
    fn with_string<T>(
        &mut self,
        call: &LibraryCall,
        number: usize,
        work: impl FnOnce(&mut Self, &[u8]) -> Step<T>,
    ) -> Step<T> {
        self.with_buffer(|this, copy| {
            copy.extend_from_slice(this.string(call, number)?);
            work(this, copy)
        })
    }

    /// Lends an empty buffer.
    fn with_buffer<T>(&mut self, work: impl FnOnce(&mut Self, &mut Vec<u8>) -> T) -> T {
        let mut buffer = self.buffers.pop().unwrap_or_default();
        buffer.clear();
        let result = work(self, &mut buffer);
        self.buffers.push(buffer);
        result
    }
}

/// A conversion as it is written, for a fault.
fn spelling(conversion: &[u8]) -> Box<str> {
    String::from_utf8_lossy(conversion).into()
}
