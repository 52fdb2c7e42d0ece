//! The start and the end of a run: its arguments and files, its status, and the memory that it left.

use c::Span;

use super::cell::{Cell, Junk};
use super::folder::Folder;
use super::machine::Run;
use super::stop::{Step, Stop};
use super::{FaultKind, Limit, Request, Value, Want};
use crate::{Ending, PROGRAM, Preamble};

impl Run<'_> {
    /// Takes the arguments and the files from the front of the input.
    pub fn read_preamble(&mut self) -> Step {
        let nowhere: Span = Span::default();
        self.input.supply(
            &Request {
                want: Want::Preamble,
                call: nowhere,
                target: nowhere,
                rest: &[],
                result_used: false,
                room: None,
            },
            false,
        );
        let (preamble, rest) = Preamble::unpack(self.input.bytes()).ok_or(Limit::Unmodelled)?;
        let length: usize = self.input.bytes().len() - rest.len();
        let text: Vec<u8> = self.input.read(|reader| reader.take_while(length, |_| true).to_vec());
        self.record_read(nowhere, 0..length, || Value::Text(text));
        (self.words, self.folder) = (preamble.arguments, Folder::new(preamble.files));
        Ok(())
    }

    pub fn argument_list(&mut self) -> Step<Cell> {
        let words: Vec<&[u8]> =
            std::iter::once(PROGRAM.as_bytes()).chain(self.words.iter().map(Vec::as_slice)).collect();
        self.state.memory.allocate_arguments(&words).map(|list| Cell::new(list.0))
    }

    /// After `main` has returned or `exit` was called.
    pub fn finish(&mut self) -> Step {
        self.release_held_output()?;
        let status: Option<u8> = self.code.rules.exit_status.then(|| self.exit_status()).transpose()?;
        let own_first = |span: &&Span| (!self.code.is_own(**span), **span);
        if let Some(&span) = self.unfreed.values().min_by_key(own_first) {
            return Err(Stop::from(FaultKind::Leak { blocks: self.unfreed.len() }).at(span));
        }
        if self.state.may_have_overflowed {
            return Err(Limit::Stack.into());
        }
        let mut ending = Ending { status, files: self.folder.changes()? };
        if self.code.rules.ignore_error_text && status != Some(0) {
            self.drop_all_text();
            ending.files.clear();
        }
        self.output.finish(&ending);
        Ok(())
    }

    pub fn drop_all_text(&mut self) {
        self.output.bytes.clear();
        self.outcome.prints.clear();
    }

    fn exit_status(&mut self) -> Step<u8> {
        let (status, span): (Cell, Span) = self.status;
        if self.code.main.is_none_or(|main| status.junk != Junk::result_of(main)) {
            return status.used().map(|bits| bits as u8).map_err(|stop| stop.at(span));
        }
        // Only an `int main` gives 0 at its closing brace. Any other leaves what a register held.
        self.state.is_inconclusive |= !self.code.main_returns_int;
        Ok(0)
    }
}
