//! The working folder of a run, and its open files. All of it is in memory.
//!
//! An open file works on its own copy, which reaches the folder when it is flushed. That is what glibc does while the
//! text fits in its buffer. Where two streams on one file could tell the difference, the run is not modelled.

use std::collections::BTreeMap;

use super::input::Input;
use super::stop::Step;
use super::{FaultKind, Limit};

/// What glibc holds back before it writes.
pub const BUFFER_BYTES: usize = 4096;
const LARGEST_FILE: usize = 16 << 20;
/// For all the copies and the streams of one run.
const MOST_BYTES: usize = 256 << 20;
/// Near the number of descriptors that a process gets.
const MOST_OPEN: usize = 1000;

pub const NO_SUCH_FILE: i32 = 2;
const FILE_EXISTS: i32 = 17;
pub const INVALID: i32 = 22;

#[derive(Default)]
pub struct Folder<'a> {
    at_first: BTreeMap<String, Vec<u8>>,
    files: BTreeMap<String, Vec<u8>>,
    /// By their numbers, which are never used again.
    streams: BTreeMap<usize, OpenFile<'a>>,
    opened: usize,
    spent: usize,
}

pub struct OpenFile<'a> {
    name: String,
    pub content: Input<'a>,
    pub may_read: bool,
    may_write: bool,
    appends: bool,
    pub has_failed: bool,
    /// Bytes written since the last flush.
    unflushed: usize,
    /// `setvbuf` was called on it.
    pub has_own_buffer: bool,
    /// Another stream has changed the file since this one took its copy.
    is_stale: bool,
}

impl<'a> Folder<'a> {
    pub fn new(files: BTreeMap<String, Vec<u8>>) -> Self {
        Self { at_first: files.clone(), files, ..Self::default() }
    }

    /// The new stream's number, or else the value for `errno`.
    pub fn open(&mut self, path: &[u8], mode: &[u8]) -> Step<Result<usize, i32>> {
        let [kind @ (b'r' | b'w' | b'a'), flags @ ..] = mode else { return Ok(Err(INVALID)) };
        let name: String = str::from_utf8(path).map_err(|_| Limit::Unmodelled)?.trim_start_matches("./").into();
        let is_elsewhere: bool =
            name.starts_with("/dev/") || name.ends_with('.') || (name.contains('/') && *kind != b'r');
        let is_half_written =
            |other: &OpenFile| other.name == name && (other.unflushed >= BUFFER_BYTES || other.has_own_buffer);
        if is_elsewhere || self.streams.len() >= MOST_OPEN || self.streams.values().any(is_half_written) {
            return Err(Limit::Unmodelled.into());
        }
        match (kind, self.files.contains_key(&name)) {
            _ if name.is_empty() => return Ok(Err(NO_SUCH_FILE)),
            (b'r', false) => return Ok(Err(NO_SUCH_FILE)),
            (b'w' | b'a', true) if flags.contains(&b'x') => return Ok(Err(FILE_EXISTS)),
            (b'w', _) | (b'a', false) => self.replace(&name, Some(Vec::new())),
            _ => {}
        }
        let bytes: Vec<u8> = self.files.get(&name).cloned().unwrap_or_default();
        self.spend(bytes.len() + BUFFER_BYTES)?;
        let (is_both, mut content): (bool, Input) = (flags.contains(&b'+'), Input::owned(bytes));
        if *kind == b'a' && !is_both {
            content.seek(content.bytes().len());
        }
        let (may_read, may_write, appends) = (*kind == b'r' || is_both, *kind != b'r' || is_both, *kind == b'a');
        let file = OpenFile {
            name,
            content,
            may_read,
            may_write,
            appends,
            has_failed: false,
            unflushed: 0,
            has_own_buffer: false,
            is_stale: false,
        };
        self.opened += 1;
        self.streams.insert(self.opened, file);
        Ok(Ok(self.opened))
    }

    fn spend(&mut self, bytes: usize) -> Step {
        self.spent += bytes;
        if self.spent > MOST_BYTES { Err(Limit::Memory.into()) } else { Ok(()) }
    }

    fn replace(&mut self, name: &str, content: Option<Vec<u8>>) {
        self.streams.values_mut().filter(|stream| stream.name == name).for_each(|stream| stream.is_stale = true);
        match content {
            Some(content) => self.files.insert(name.into(), content),
            None => self.files.remove(name),
        };
    }

    /// Returns whether there was such a file.
    pub fn remove(&mut self, path: &[u8]) -> bool {
        let name = String::from_utf8_lossy(path);
        let exists: bool = self.files.contains_key(name.trim_start_matches("./"));
        self.replace(name.trim_start_matches("./"), None);
        exists
    }

    pub fn was_opened(&self, number: usize) -> bool {
        (1..=self.opened).contains(&number)
    }

    pub fn stream(&mut self, number: usize) -> Step<&mut OpenFile<'a>> {
        let stream: &mut OpenFile = self.streams.get_mut(&number).ok_or(FaultKind::ClosedFile)?;
        if stream.is_stale { Err(Limit::Unmodelled.into()) } else { Ok(stream) }
    }

    /// Returns whether the stream may be written to.
    pub fn write(&mut self, number: usize, text: &[u8]) -> Step<bool> {
        let stream: &mut OpenFile = self.stream(number)?;
        if stream.may_write {
            if stream.appends {
                stream.content.seek(stream.content.bytes().len());
            }
            if stream.content.position() + text.len() > LARGEST_FILE {
                return Err(Limit::Output.into());
            }
            stream.content.overwrite(text);
            stream.unflushed += text.len();
        }
        stream.has_failed |= !stream.may_write;
        Ok(stream.may_write)
    }

    pub fn flush(&mut self, number: usize) -> Step {
        if self.streams.get(&number).ok_or(FaultKind::ClosedFile)?.unflushed > 0 {
            let stream: &mut OpenFile = self.stream(number)?;
            stream.unflushed = 0;
            let (name, content): (String, Vec<u8>) = (stream.name.clone(), stream.content.bytes().to_vec());
            self.spend(content.len())?;
            self.replace(&name, Some(content));
            self.streams.get_mut(&number).into_iter().for_each(|stream| stream.is_stale = false);
        }
        Ok(())
    }

    pub fn flush_all(&mut self) -> Step {
        let numbers: Vec<usize> = self.streams.keys().copied().collect();
        numbers.into_iter().try_for_each(|number| self.flush(number))
    }

    pub fn close(&mut self, number: usize) -> Step {
        self.flush(number).map(|()| drop(self.streams.remove(&number)))
    }

    /// The files that differ from what they were at first, once all is flushed.
    pub fn changes(&mut self) -> Step<BTreeMap<String, Option<Vec<u8>>>> {
        self.flush_all()?;
        let changed = self
            .at_first
            .keys()
            .chain(self.files.keys())
            .filter(|name| self.at_first.get(*name) != self.files.get(*name));
        Ok(changed.map(|name| (name.clone(), self.files.get(name).cloned())).collect())
    }
}
