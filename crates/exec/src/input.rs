//! Standard input, and the content of an open file.

use std::borrow::Cow;

use super::{Draw, Request, Want};
use crate::{NEXT_CALL, is_space};

pub struct Input<'a> {
    bytes: Cow<'a, [u8]>,
    /// `None` once nothing more can come.
    source: Option<&'a mut dyn Draw>,
    place: Bookmark,
    reads_at_end: u64,
}

/// All about the input that a read changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bookmark {
    position: usize,
    /// What `feof` answers.
    ended: bool,
    /// How often `ungetc` has put back something other than what was read, or a file has changed or been read.
    rewrites: u32,
}

/// Reads a text, and remembers whether it looked past the end.
pub struct Reader<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub met_end: bool,
}

impl<'a> Input<'a> {
    pub fn fixed(bytes: &'a [u8]) -> Self {
        Self { bytes: Cow::Borrowed(bytes), source: None, place: Bookmark::default(), reads_at_end: 0 }
    }

    pub fn owned(bytes: Vec<u8>) -> Self {
        Self { bytes: Cow::Owned(bytes), ..Self::fixed(&[]) }
    }

    pub fn drawn(source: &'a mut dyn Draw) -> Self {
        Self { source: Some(source), ..Self::fixed(&[]) }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes.into_owned()
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.place.position
    }

    pub fn rest(&self) -> &[u8] {
        self.bytes.get(self.position()..).unwrap_or_default()
    }

    /// A file's position may lie past its end.
    pub fn seek(&mut self, position: usize) {
        (self.place.position, self.place.ended) = (position, false);
    }

    pub fn overwrite(&mut self, text: &[u8]) {
        let (bytes, end): (&mut Vec<u8>, usize) = (self.bytes.to_mut(), self.place.position + text.len());
        bytes.resize(bytes.len().max(end), 0);
        bytes[self.place.position..end].copy_from_slice(text);
        self.place.position = end;
    }

    /// Makes this moment differ from every earlier one, for a change that is kept elsewhere.
    pub fn note_change(&mut self) {
        self.place.rewrites = self.place.rewrites.wrapping_add(1);
    }

    /// Draws a value and then the end of its line, unless a whole line is waiting.
    pub fn supply_line(&mut self, requests: &[Request]) {
        for request in requests {
            if !self.rest().contains(&b'\n') {
                self.draw(request);
            }
        }
    }

    pub fn has_ended(&self) -> bool {
        self.place.ended
    }

    pub fn has_unread(&self) -> bool {
        !self.rest().iter().all(|&byte| is_space(byte))
    }

    pub fn reads_at_end(&self) -> u64 {
        self.reads_at_end
    }

    #[inline]
    pub fn is_drawn(&self) -> bool {
        self.source.is_some()
    }

    /// Draws more if the read would find nothing. `skips_space` says that it passes over white space first.
    pub fn supply(&mut self, request: &Request, skips_space: bool) {
        let rest: &[u8] = self.rest();
        let enough = match request.want {
            Want::Line => rest.contains(&b'\n'),
            _ if skips_space => self.has_unread(),
            _ => !rest.is_empty(),
        };
        if !enough {
            self.draw(request);
        }
    }

    fn draw(&mut self, request: &Request) {
        if let Some(source) = &mut self.source {
            let length = self.bytes.len();
            source.draw(request, self.bytes.to_mut());
            if self.bytes.len() <= length {
                self.place.position = self.place.position.min(self.bytes.len());
                self.source = None;
            }
        }
    }

    #[inline]
    pub fn read<T>(&mut self, read: impl FnOnce(&mut Reader) -> T) -> T {
        let mut reader = Reader { bytes: &self.bytes, at: self.place.position, met_end: false };
        let result = read(&mut reader);
        self.place.position = reader.at;
        if reader.met_end && self.source.is_none() {
            self.place.ended = true;
            self.reads_at_end += 1;
        }
        result
    }

    /// Passes what stands between two calls of a compared function, if that comes next.
    pub fn start_another_call(&mut self) -> bool {
        let mut reader: Reader = Reader { bytes: &self.bytes, at: self.place.position, met_end: false };
        reader.skip_space();
        let found: bool = self.bytes[reader.at..].starts_with(NEXT_CALL.as_bytes());
        if found {
            self.place.position = reader.at + NEXT_CALL.len();
        }
        found
    }

    pub fn put_back(&mut self, byte: u8) {
        self.place.ended = false;
        match self.place.position.checked_sub(1) {
            Some(before) => self.place.position = before,
            None => self.bytes.to_mut().insert(0, !byte),
        }
        if self.bytes[self.place.position] != byte {
            self.bytes.to_mut()[self.place.position] = byte;
            self.place.rewrites = self.place.rewrites.wrapping_add(1);
        }
    }

    pub fn bookmark(&self) -> Bookmark {
        self.place
    }

    pub fn can_rewind(&self) -> bool {
        !self.is_drawn()
    }

    /// Takes back reads, but not `put_back`.
    pub fn rewind(&mut self, bookmark: Bookmark) {
        self.place = bookmark;
    }
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, met_end: false }
    }

    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        let byte = self.bytes.get(self.at).copied();
        self.met_end |= byte.is_none();
        byte
    }

    #[inline]
    pub fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        self.peek().filter(|&byte| wanted(byte)).inspect(|_| self.at += 1)
    }

    #[inline]
    pub fn take_while(&mut self, most: usize, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while self.at - start < most && self.take_if(&wanted).is_some() {}
        self.bytes.get(start..self.at).unwrap_or_default()
    }

    #[inline]
    pub fn skip_space(&mut self) {
        self.take_while(usize::MAX, is_space);
    }
}
