//! Bit-fields. A byte that is only partly set has the mask of its unset bits as the origin of its junk.

use c::typed::BitField;

use super::{Memory, NEVER_SET, SET};
use crate::Limit;
use crate::cell::{Cell, Junk};
use crate::pointer::Pointer;
use crate::stop::Step;

/// For each byte that a field touches, the bits of it that are the field's.
fn masks(field: BitField) -> impl Iterator<Item = u8> {
    let all: u128 = ((1 << field.width) - 1) << field.shift;
    all.to_le_bytes().into_iter().take(length(field))
}

fn length(field: BitField) -> usize {
    usize::from(field.shift + field.width).div_ceil(8)
}

impl Memory {
    fn unset_bits(&self, shadow: u8) -> u8 {
        match shadow {
            SET => 0,
            NEVER_SET => u8::MAX,
            _ => self.origins[usize::from(shadow - NEVER_SET - 1)].unset_bits().unwrap_or(u8::MAX),
        }
    }

    pub fn load_bits(&mut self, pointer: Pointer, field: BitField, is_signed: bool) -> Step<Cell> {
        let start: usize = self.reach(pointer, length(field))?;
        let (object, mut bytes, mut junk) = (&self.objects[pointer.slot()], [0; 16], Junk::NONE);
        for (at, mask) in masks(field).enumerate() {
            bytes[at] = object.data[start + at];
            if self.unset_bits(object.shadow[start + at]) & mask != 0 {
                junk = junk.or(self.junk_in(object, start + at, 1));
            }
        }
        Ok(Cell { bits: extract(u128::from_le_bytes(bytes), field, is_signed), junk })
    }

    /// As `peek`.
    pub fn peek_bits(&self, pointer: Pointer, field: BitField, is_signed: bool) -> Option<u64> {
        let (object, start, mut bytes) = (self.object(pointer).ok()?, usize::try_from(pointer.offset()).ok()?, [0; 16]);
        for (at, mask) in masks(field).enumerate() {
            bytes[at] = match object.shadow.get(start + at) {
                Some(&shadow) if self.unset_bits(shadow) & mask == 0 => object.data[start + at],
                None if object.zeroed => 0,
                _ => return None,
            };
        }
        Some(extract(u128::from_le_bytes(bytes), field, is_signed))
    }

    pub fn store_bits(&mut self, pointer: Pointer, field: BitField, cell: Cell) -> Step {
        let start: usize = self.reach_to_write(pointer, length(field))?;
        let bytes: [u8; 16] = (u128::from(cell.bits) << field.shift).to_le_bytes();
        for (at, mask) in masks(field).enumerate() {
            let others: u8 = self.unset_bits(self.objects[pointer.slot()].shadow[start + at]) & !mask;
            let shadow: u8 = match if cell.junk.is_some() { others | mask } else { others } {
                0 => SET,
                u8::MAX => NEVER_SET,
                unset => Some(self.shadow_for(Junk::of_bits(unset)))
                    .filter(|&shadow| shadow != NEVER_SET)
                    .ok_or(Limit::Memory)?,
            };
            let object = &mut self.objects[pointer.slot()];
            object.data[start + at] = object.data[start + at] & !mask | bytes[at] & mask;
            object.shadow[start + at] = shadow;
        }
        Ok(())
    }
}

fn extract(bytes: u128, field: BitField, is_signed: bool) -> u64 {
    let (raised, spare): (u128, u32) = (bytes << (128 - field.shift - field.width), 128 - u32::from(field.width));
    if is_signed { (raised as i128 >> spare) as u64 } else { (raised >> spare) as u64 }
}
