//! The objects of a run: arrays, structs, globals, literals, blocks from `malloc`, and variables whose address is taken.
//!
//! An object's bytes are filled in only up to the furthest that has been touched, so that declaring a large array
//! costs nothing. Each byte has a shadow that says whether it is junk.

mod access;
mod bits;
mod bytes;
mod widen;

use super::cell::{JUNK_BYTE, Junk};
use super::partition::{Partition, Record};
use super::pointer::{MOST_SLOTS, Pointer};
use super::stop::{Step, Stop};
use super::{FaultKind, Limit, Owner, Part};
pub use bytes::Touch;

/// The most bytes that a run may touch, with `OBJECT_OVERHEAD` for each object.
const MOST_BYTES: usize = 64 << 20;
const OBJECT_OVERHEAD: usize = 64;
/// Bytes are filled in this many at a time.
const CHUNK: usize = 256;
/// A machine keeps buffers of about this many bytes in all for its next run.
const MOST_KEPT: usize = 8 << 20;

/// The shadow of a byte that has a value.
const SET: u8 = 0;
/// The shadow of a byte that was never written. Higher ones number `Memory::origins`.
const NEVER_SET: u8 = 1;
/// The tag of a local whose block has ended. No pointer to its slot has it.
const EXPIRED: u32 = 1 << 31;

#[derive(Clone, Debug)]
struct Object {
    data: Vec<u8>,
    shadow: Vec<u8>,
    size: u32,
    /// That of the pointers to it; zero once it is released.
    tag: u32,
    generation: u32,
    owner: Owner,
    /// Whether the bytes beyond `data` are zero, or junk.
    zeroed: bool,
    is_read_only: bool,
    partition: Partition,
}

impl Default for Object {
    fn default() -> Self {
        Self {
            data: Vec::new(),
            shadow: Vec::new(),
            size: 0,
            tag: 0,
            generation: 0,
            owner: Owner::Heap(None),
            zeroed: false,
            is_read_only: false,
            partition: Partition::Whole,
        }
    }
}

#[derive(Debug, Default)]
pub struct Memory {
    /// Slot 0 stays empty, for the null pointer. Those from `used` on only keep their buffers.
    objects: Vec<Object>,
    used: usize,
    free_slots: Vec<u32>,
    /// Where junk that was copied into memory came from.
    origins: Vec<Junk>,
    touched: usize,
    /// Bytes filled, copied or searched since `take_work`.
    work: usize,
    /// What the current call of the library has read and written.
    pub touches: Vec<Touch>,
}

impl Clone for Memory {
    fn clone(&self) -> Self {
        Self {
            objects: self.objects[..self.used].to_vec(),
            free_slots: self.free_slots.clone(),
            origins: self.origins.clone(),
            touches: Vec::new(),
            ..*self
        }
    }
}

impl Memory {
    pub fn reset(&mut self) {
        let mut kept = 0;
        for object in &mut self.objects[..self.used] {
            kept += object.data.capacity() + OBJECT_OVERHEAD;
            object.data.clear();
            object.shadow.clear();
            (object.tag, object.generation) = (0, 0);
        }
        if kept > MOST_KEPT || self.objects.is_empty() {
            self.objects = vec![Object::default()];
        }
        self.free_slots.clear();
        self.origins.clear();
        (self.used, self.touched, self.work) = (1, 0, 0);
    }

    /// What the `number`th call of `allocate` after `reset` returns, counting from 0.
    pub fn static_address(number: usize) -> Pointer {
        Pointer::to_start(number + 1, 0, false)
    }

    pub fn allocate(&mut self, size: u32, owner: Owner, zeroed: bool) -> Step<Pointer> {
        self.touch(OBJECT_OVERHEAD)?;
        let slot = self.free_slots.pop().map_or(self.used, |slot| slot as usize);
        if slot == MOST_SLOTS {
            return Err(Limit::Memory.into());
        }
        self.used = self.used.max(slot + 1);
        if slot == self.objects.len() {
            self.objects.push(Object::default());
        }
        let object = &mut self.objects[slot];
        let pointer = Pointer::to_start(slot, object.generation, matches!(owner, Owner::Heap(_)));
        (object.size, object.tag, object.owner, object.zeroed) = (size, pointer.tag(), owner, zeroed);
        (object.is_read_only, object.partition) = (matches!(owner, Owner::Literal(_)), Partition::Whole);
        Ok(pointer)
    }

    pub fn allocate_literal(&mut self, text: &[u8], owner: Owner) -> Step {
        let slot = self.allocate(text.len() as u32, owner, true)?.slot();
        self.objects[slot].data.extend_from_slice(text);
        self.objects[slot].shadow.resize(text.len(), SET);
        self.touch(text.len())
    }

    /// Notes where in the student's text a block was asked for.
    pub fn credit(&mut self, block: Pointer, site: u32) {
        self.objects[block.slot()].owner = Owner::Heap(Some(site));
    }

    pub fn protect(&mut self, pointer: Pointer) {
        self.objects[pointer.slot()].is_read_only = true;
    }

    /// `pointer` may be null, from a `malloc` that failed.
    pub fn divide(&mut self, pointer: Pointer, partition: Partition) {
        self.objects[pointer.slot()].partition = partition;
    }

    /// The bytes from a pointer to the end of the field or the row of characters that it is in.
    pub fn room_in_part(&self, pointer: Pointer, records: &[Record]) -> Option<(Owner, u32, Part)> {
        let object: &Object = self.objects.get(pointer.slot()).filter(|object| object.tag == pointer.tag())?;
        object.partition.room(pointer.offset() as u32, records).map(|(room, part)| (object.owner, room, part))
    }

    /// Forgets what a live object holds and gives it a new size. Returns the old size.
    pub fn renew(&mut self, pointer: Pointer, size: u32, zeroed: bool) -> u32 {
        let object = &mut self.objects[pointer.slot()];
        self.touched -= object.data.len();
        object.data.clear();
        object.shadow.clear();
        (object.tag, object.zeroed) = (pointer.tag(), zeroed);
        std::mem::replace(&mut object.size, size)
    }

    /// Puts a local out of reach, as its block has ended. It keeps its address for the next time round.
    pub fn expire(&mut self, pointer: Pointer) {
        let size: u32 = self.objects[pointer.slot()].size;
        self.renew(pointer, size, false);
        self.objects[pointer.slot()].tag = EXPIRED;
    }

    pub fn revive(&mut self, pointer: Pointer) {
        self.objects[pointer.slot()].tag = pointer.tag();
    }

    /// Ends the life of a live object.
    pub fn release(&mut self, pointer: Pointer) {
        self.renew(pointer, 0, false);
        self.touched -= OBJECT_OVERHEAD;
        let object = &mut self.objects[pointer.slot()];
        object.tag = 0;
        object.generation = object.generation.wrapping_add(1);
        if object.data.capacity() > MOST_KEPT / 16 {
            (object.data, object.shadow) = (Vec::new(), Vec::new());
        }
        self.free_slots.push(pointer.slot() as u32);
    }

    /// The owner and the size of the live object that a pointer names.
    pub fn describe(&self, pointer: Pointer) -> Option<(Owner, u32)> {
        self.object(pointer).ok().map(|object| (object.owner, object.size))
    }

    /// The live blocks from `malloc` among the first `most` objects.
    pub fn blocks(&self, most: usize) -> impl Iterator<Item = Pointer> {
        let objects = self.objects[..self.used.min(most)].iter().enumerate();
        let blocks = objects.filter(|(_, object)| object.tag != 0 && matches!(object.owner, Owner::Heap(_)));
        blocks.map(|(slot, object)| Pointer::to_start(slot, object.generation, true))
    }

    /// What each word of a live object would point at, if it were a pointer.
    pub fn words(&self, pointer: Pointer) -> impl ExactSizeIterator<Item = Pointer> {
        let data: &[u8] = self.object(pointer).map_or(&[], |object| &object.data);
        data.as_chunks().0.iter().map(|word| Pointer(u64::from_le_bytes(*word)))
    }

    /// The bytes from a pointer to the end of its object.
    pub fn room(&self, pointer: Pointer) -> Option<usize> {
        usize::try_from(i64::from(self.describe(pointer)?.1) - pointer.offset()).ok()
    }

    pub fn touched(&self) -> usize {
        self.touched
    }

    #[inline]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    #[inline]
    fn touch(&mut self, bytes: usize) -> Step {
        self.touched += bytes;
        if self.touched > MOST_BYTES { Err(Limit::Memory.into()) } else { Ok(()) }
    }

    #[inline]
    fn object(&self, pointer: Pointer) -> Step<&Object> {
        match self.objects[..self.used].get(pointer.slot()).filter(|_| pointer.slot() != 0) {
            Some(object) if object.tag == pointer.tag() => Ok(object),
            Some(_) if pointer.is_on_heap() => Err(FaultKind::UseAfterFree.into()),
            Some(object)
                if object.tag == EXPIRED
                    && Pointer::to_start(pointer.slot(), object.generation, false).tag() == pointer.tag() =>
            {
                Err(FaultKind::UseAfterBlock(object.owner).into())
            }
            Some(_) => Err(FaultKind::UseAfterReturn.into()),
            None if pointer == Pointer::NULL => Err(FaultKind::NullPointer.into()),
            None => Err(FaultKind::WildPointer { address: pointer.0 }.into()),
        }
    }

    /// Checks that `length` bytes at a pointer lie in its object, and fills them in. Returns where they start.
    fn reach(&mut self, pointer: Pointer, length: usize) -> Step<usize> {
        let object = self.object(pointer)?;
        let fits = |start: &usize| start.saturating_add(length) <= object.size as usize;
        let start = usize::try_from(pointer.offset()).ok().filter(fits);
        let start = start.ok_or_else(|| object.outside(pointer, length))?;
        if start + length > object.data.len() {
            let end = (start + length).next_multiple_of(CHUNK).min(object.size as usize);
            let added = end - object.data.len();
            self.touch(added)?;
            self.work += added / 8;
            let object = &mut self.objects[pointer.slot()];
            object.data.resize(end, if object.zeroed { 0 } else { JUNK_BYTE });
            object.shadow.resize(end, if object.zeroed { SET } else { NEVER_SET });
        }
        Ok(start)
    }

    fn reach_to_write(&mut self, pointer: Pointer, length: usize) -> Step<usize> {
        let object: &Object = self.object(pointer)?;
        if object.is_read_only {
            return Err(FaultKind::WriteToConstant(object.owner).into());
        }
        self.reach(pointer, length)
    }

    fn shadow_for(&mut self, junk: Junk) -> u8 {
        if !junk.is_some() {
            return SET;
        }
        let number = self.origins.iter().position(|&origin| origin == junk).unwrap_or(self.origins.len());
        let Ok(shadow) = u8::try_from(number + usize::from(NEVER_SET) + 1) else { return NEVER_SET };
        if number == self.origins.len() {
            self.origins.push(junk);
        }
        shadow
    }

    /// The junk, if any, in `length` bytes that are filled in.
    fn junk_in(&self, object: &Object, start: usize, length: usize) -> Junk {
        match object.shadow[start..start + length].iter().find(|&&shadow| shadow != SET) {
            None => Junk::NONE,
            Some(&NEVER_SET) => Junk::of(object.owner, start as u32),
            Some(&shadow) => match self.origins[usize::from(shadow - NEVER_SET - 1)] {
                partial if partial.unset_bits().is_some() => Junk::of(object.owner, start as u32),
                origin => origin,
            },
        }
    }
}

impl Object {
    fn outside(&self, pointer: Pointer, length: usize) -> Stop {
        let bytes = u32::try_from(length).unwrap_or(u32::MAX);
        FaultKind::OutsideObject { owner: self.owner, offset: pointer.offset(), bytes, size: self.size }.into()
    }
}
