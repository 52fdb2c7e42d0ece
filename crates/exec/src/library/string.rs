//! `string.h`.

use c::library::Library;

use crate::cell::{Cell, Scalar};
use crate::code::LibraryCall;
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::Step;

/// How many pairs of unequal strings a run keeps, and how much of each.
const MOST_NOTED: usize = 32;
const LONGEST_NOTED: usize = 64;

impl Run<'_> {
    /// `strlen`, `strspn` and `strcspn`.
    pub(super) fn measure(&mut self, call: &LibraryCall) -> Step<usize> {
        if call.function == Library::Strlen {
            return self.string(call, 0).map(<[u8]>::len);
        }
        let (text, inside) = (self.pointer(call, 0)?, call.function == Library::Strspn);
        self.with_string(call, 1, |this, set| this.span_while(text, |byte| set.contains(&byte) == inside))
    }

    /// The number of characters before the first that is NUL or not `wanted`.
    fn span_while(&mut self, text: Pointer, wanted: impl Fn(u8) -> bool) -> Step<usize> {
        let mut length = 0;
        while Some(self.state.memory.character(text, length)?).is_some_and(|byte| byte != 0 && wanted(byte)) {
            length += 1;
        }
        Ok(length)
    }

    /// `strcpy`, `strncpy`, `strcat` and `strncat`.
    pub(super) fn copy_string(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let (start, from) = (self.pointer(call, 0)?, self.pointer(call, 1)?);
        let is_bounded = matches!(call.function, Library::Strncpy | Library::Strncat);
        let most = if is_bounded { self.number(call, 2)? as usize } else { usize::MAX };
        let appends = matches!(call.function, Library::Strcat | Library::Strncat);
        let kept = if appends { self.string(call, 0)?.len() } else { 0 };
        // Finding the end of the destination is no read of a source.
        self.state.memory.touches.clear();
        // `strncat` may take the front of the very string that it adds to. glibc copes, and a sanitizer objects.
        self.state.is_inconclusive |= (start.0..start.0 + kept as u64).contains(&from.0);
        let (to, blame) = (start.moved(kept as i64), self.blame(call, 1));
        self.with_buffer(|this, text| {
            let memory = &mut this.state.memory;
            text.extend_from_slice(memory.string(from, most).map_err(blame)?);
            if call.function == Library::Strncpy {
                memory.fill(to, Cell::default(), most)?;
                memory.write(to, text)
            } else {
                memory.write_string(to, text)
            }
        })?;
        Ok(start)
    }

    /// `strcmp`, `strncmp`, `strcasecmp` and `memcmp`: the difference of the first bytes that differ.
    pub(super) fn compare_bytes(&mut self, call: &LibraryCall) -> Step<i64> {
        let (left, right) = (self.pointer(call, 0)?, self.pointer(call, 1)?);
        let is_bounded = matches!(call.function, Library::Strncmp | Library::Memcmp);
        let most = if is_bounded { self.number(call, 2)? as usize } else { usize::MAX };
        let memory = &mut self.state.memory;
        let mut byte = |text: Pointer, index: usize| match call.function {
            Library::Memcmp => Ok(memory.load(text.moved(index as i64), Scalar::U8)?.used()? as u8),
            Library::Strcasecmp => memory.character(text, index).map(|byte| byte.to_ascii_lowercase()),
            _ => memory.character(text, index),
        };
        for index in 0..most {
            let (left, right) = (byte(left, index)?, byte(right, index)?);
            if left != right || left == 0 && call.function != Library::Memcmp {
                if left != right && self.options.coverage {
                    self.note_unequal(call, most)?;
                }
                return Ok(i64::from(left) - i64::from(right));
            }
        }
        Ok(0)
    }

    /// Keeps the two texts that a call compared, as far as they can be read.
    fn note_unequal(&mut self, call: &LibraryCall, most: usize) -> Step {
        if self.outcome.coverage.unequal_texts.len() < MOST_NOTED {
            let texts: [Vec<u8>; 2] = [self.pointer(call, 0)?, self.pointer(call, 1)?].map(|text| {
                let byte = |index: usize| self.state.memory.peek(text.moved(index as i64), Scalar::U8);
                (0..most.min(LONGEST_NOTED)).map_while(byte).map(|byte| byte as u8).take_while(|&it| it != 0).collect()
            });
            if !self.outcome.coverage.unequal_texts.contains(&texts) {
                self.outcome.coverage.unequal_texts.push(texts);
            }
        }
        Ok(())
    }

    /// `strchr`, `strrchr` and `strstr`.
    pub(super) fn search(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let (text, wanted) = (self.pointer(call, 0)?, self.number(call, 1)? as u8);
        let found = match call.function {
            Library::Strchr => {
                let at = self.span_while(text, |byte| byte != wanted)?;
                (self.state.memory.character(text, at)? == wanted).then_some(at)
            }
            Library::Strrchr => {
                let text = self.string(call, 0)?;
                if wanted == 0 { Some(text.len()) } else { text.iter().rposition(|&byte| byte == wanted) }
            }
            _ => self.with_string(call, 1, |this, part| {
                let text = this.string(call, 0)?;
                Ok((0..=text.len()).find(|&at| text[at..].starts_with(part)))
            })?,
        };
        Ok(found.map_or(Pointer::NULL, |at| text.moved(at as i64)))
    }

    /// `strtok`.
    pub(super) fn next_token(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let given = self.pointer(call, 0)?;
        let text = if given == Pointer::NULL { Pointer(self.state.next_token) } else { given };
        self.with_string(call, 1, |this, separators| {
            let token = text.moved(this.span_while(text, |byte| separators.contains(&byte))? as i64);
            let length = this.span_while(token, |byte| !separators.contains(&byte))?;
            let mut end = token.moved(length as i64);
            if this.state.memory.character(token, length)? != 0 {
                this.state.memory.write(end, &[0])?;
                end = end.moved(1);
            }
            this.state.next_token = end.0;
            Ok(if length == 0 { Pointer::NULL } else { token })
        })
    }

    /// `memset`, `memcpy` and `memmove`.
    pub(super) fn write_block(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let (to, length) = (self.pointer(call, 0)?, self.number(call, 2)? as usize);
        if call.function == Library::Memset {
            let byte = self.cell(call, 1);
            return self.state.memory.fill(to, byte, length).map(|()| to);
        }
        let from = self.pointer(call, 1)?;
        self.state.memory.copy(to, from, length).map(|()| to)
    }
}
