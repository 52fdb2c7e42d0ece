//! Strings and blocks of bytes, for the library.

use super::{Memory, NEVER_SET, SET};
use crate::cell::{Cell, Scalar};
use crate::pointer::Pointer;
use crate::stop::{Step, Stop};
use crate::{FaultKind, Owner};

/// Bytes that the library read or wrote in one go.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub start: Pointer,
    pub length: u32,
    pub writes: bool,
    pub is_string: bool,
}

impl Touch {
    pub fn meets(&self, other: &Touch) -> bool {
        let end = |touch: &Touch| touch.start.0 + u64::from(touch.length);
        self.start.0.max(other.start.0) < end(self).min(end(other))
    }
}

impl Memory {
    /// The characters before the NUL, or the first `most` if there is none among them.
    pub fn string(&mut self, pointer: Pointer, most: usize) -> Step<&[u8]> {
        if most == 0 {
            return Ok(&[]);
        }
        let start = self.reach(pointer, 1)?;
        let object = &self.objects[pointer.slot()];
        let bytes = object.data[start..].iter().zip(&object.shadow[start..]).take(most);
        let length = bytes.take_while(|&(&byte, &shadow)| byte != 0 && shadow == SET).count();
        self.work += length;
        let end = start + length;
        let terminated = match object.shadow.get(end) {
            Some(&shadow) => shadow == SET,
            None => object.zeroed && end < object.size as usize,
        };
        if terminated || length == most {
            self.touches.push(Touch {
                start: pointer,
                length: most.min(length + 1) as u32,
                writes: false,
                is_string: true,
            });
            Ok(&object.data[start..end])
        } else {
            Err(self.unterminated(pointer, length))
        }
    }

    /// One character of a string, for functions that may stop before its end.
    pub fn character(&mut self, string: Pointer, index: usize) -> Step<u8> {
        let pointer = string.moved(index as i64);
        self.work += 1;
        if index > 0 && self.room(pointer) == Some(0) {
            return Err(self.unterminated(string, index));
        }
        let at = self.reach(pointer, 1)?;
        let object = &self.objects[pointer.slot()];
        if object.shadow[at] == SET { Ok(object.data[at]) } else { Err(self.unterminated(string, index)) }
    }

    fn unterminated(&self, string: Pointer, length: usize) -> Stop {
        let object = &self.objects[string.slot()];
        let end = string.offset() as usize + length;
        if object.shadow.get(end).is_some_and(|&shadow| shadow > NEVER_SET) {
            return self.junk_in(object, end, 1).fault().into();
        }
        FaultKind::Unterminated { owner: object.owner, length: length as u32 }.into()
    }

    pub fn write(&mut self, pointer: Pointer, bytes: &[u8]) -> Step {
        let start = self.reach_buffer(pointer, bytes.len())?;
        let object = &mut self.objects[pointer.slot()];
        object.data[start..start + bytes.len()].copy_from_slice(bytes);
        object.shadow[start..start + bytes.len()].fill(SET);
        Ok(())
    }

    /// Writes the characters and a NUL.
    pub fn write_string(&mut self, pointer: Pointer, text: &[u8]) -> Step {
        let start: usize = self.reach_buffer(pointer, text.len() + 1)?;
        self.touches.last_mut().into_iter().for_each(|touch| touch.is_string = true);
        let (object, end) = (&mut self.objects[pointer.slot()], start + text.len());
        object.data[start..end].copy_from_slice(text);
        object.data[end] = 0;
        object.shadow[start..=end].fill(SET);
        Ok(())
    }

    /// `argv`, with the null pointer at its end.
    pub fn allocate_arguments(&mut self, words: &[&[u8]]) -> Step<Pointer> {
        let list: Pointer = self.allocate(8 * (words.len() as u32 + 1), Owner::ArgumentList, true)?;
        for (number, word) in (0..).zip(words) {
            let text: Pointer = self.allocate(word.len() as u32 + 1, Owner::Argument(number), true)?;
            self.write(text, word)?;
            self.store(list.advanced(8 * number), Scalar::Word, Cell::new(text.0))?;
        }
        Ok(list)
    }

    pub fn fill(&mut self, pointer: Pointer, byte: Cell, length: usize) -> Step {
        let start = self.reach_buffer(pointer, length)?;
        let shadow = self.shadow_for(byte.junk);
        let object = &mut self.objects[pointer.slot()];
        object.data[start..start + length].fill(byte.bits as u8);
        object.shadow[start..start + length].fill(shadow);
        Ok(())
    }

    /// Junk is copied as junk. The two places may overlap.
    pub fn copy(&mut self, to: Pointer, from: Pointer, length: usize) -> Step {
        let source = self.reach(from, length)?;
        let source = source..source + length;
        self.touches.push(Touch { start: from, length: length as u32, writes: false, is_string: false });
        let start = self.reach_buffer(to, length)?;
        if let Ok([target, origin]) = self.objects.get_disjoint_mut([to.slot(), from.slot()]) {
            target.data[start..start + length].copy_from_slice(&origin.data[source.clone()]);
            target.shadow[start..start + length].copy_from_slice(&origin.shadow[source]);
        } else {
            let object = &mut self.objects[to.slot()];
            object.data.copy_within(source.clone(), start);
            object.shadow.copy_within(source, start);
        }
        Ok(())
    }

    fn reach_buffer(&mut self, pointer: Pointer, length: usize) -> Step<usize> {
        let object = self.object(pointer)?;
        if let Some(room) = self.room(pointer).filter(|&room| room < length && !object.is_read_only) {
            let (owner, needed, room) = (object.owner, length as u64, room as u32);
            return Err(FaultKind::BufferTooSmall { owner, needed, room, part: None }.into());
        }
        let start = self.reach_to_write(pointer, length)?;
        self.work += length / 8;
        self.touches.push(Touch { start: pointer, length: length as u32, writes: true, is_string: false });
        Ok(start)
    }
}
