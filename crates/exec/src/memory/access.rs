//! Loads and stores of scalars. The common types have a quick way, for bytes that are filled in and not junk.

use super::{Memory, SET};
use crate::cell::{Cell, Scalar};
use crate::pointer::Pointer;
use crate::stop::Step;

impl Memory {
    #[inline(always)]
    pub fn load(&mut self, pointer: Pointer, scalar: Scalar) -> Step<Cell> {
        let bits = match scalar {
            Scalar::I32 => self.load_quickly::<4>(pointer).map(|stored| Scalar::I32.decode(stored)),
            Scalar::I8 => self.load_quickly::<1>(pointer).map(|stored| Scalar::I8.decode(stored)),
            Scalar::Single => self.load_quickly::<4>(pointer).map(|stored| Scalar::Single.decode(stored)),
            Scalar::Word => self.load_quickly::<8>(pointer),
            _ => None,
        };
        match bits {
            Some(bits) => Ok(Cell::new(bits)),
            None => self.load_slowly(pointer, scalar),
        }
    }

    #[inline(always)]
    pub fn store(&mut self, pointer: Pointer, scalar: Scalar, cell: Cell) -> Step {
        let stored = scalar.encode(cell.bits);
        let done = match scalar {
            _ if cell.junk.is_some() => None,
            Scalar::I32 | Scalar::Single => self.store_quickly::<4>(pointer, stored),
            Scalar::I8 => self.store_quickly::<1>(pointer, stored),
            Scalar::Word => self.store_quickly::<8>(pointer, stored),
            _ => None,
        };
        if done.is_some() { Ok(()) } else { self.store_slowly(pointer, scalar, cell) }
    }

    /// The bits of a scalar, without touching it; `None` for junk and for what cannot be reached.
    pub fn peek(&self, pointer: Pointer, scalar: Scalar) -> Option<u64> {
        let object = self.object(pointer).ok()?;
        let start = usize::try_from(pointer.offset()).ok()?;
        let mut bytes = [0; 8];
        for (byte, at) in bytes.iter_mut().zip(start..start + scalar.size()) {
            *byte = match object.shadow.get(at) {
                Some(&SET) => object.data[at],
                None if object.zeroed && at < object.size as usize => 0,
                _ => return None,
            };
        }
        Some(scalar.decode(u64::from_le_bytes(bytes)))
    }

    #[inline(always)]
    fn load_quickly<const SIZE: usize>(&self, pointer: Pointer) -> Option<u64> {
        let object = self.objects.get(pointer.slot()).filter(|object| object.tag == pointer.tag())?;
        let start = pointer.offset() as u32 as usize;
        let mut bytes = [0; 8];
        bytes[..SIZE].copy_from_slice(object.data.get(start..start + SIZE)?);
        (*object.shadow.get(start..start + SIZE)? == [SET; SIZE]).then_some(u64::from_le_bytes(bytes))
    }

    #[inline(always)]
    fn store_quickly<const SIZE: usize>(&mut self, pointer: Pointer, stored: u64) -> Option<()> {
        let object = self.objects.get_mut(pointer.slot())?;
        if object.tag != pointer.tag() || object.is_read_only {
            return None;
        }
        let start = pointer.offset() as u32 as usize;
        object.data.get_mut(start..start + SIZE)?.copy_from_slice(&stored.to_le_bytes()[..SIZE]);
        object.shadow.get_mut(start..start + SIZE)?.copy_from_slice(&[SET; SIZE]);
        Some(())
    }

    #[cold]
    fn load_slowly(&mut self, pointer: Pointer, scalar: Scalar) -> Step<Cell> {
        let size = scalar.size();
        let start = self.reach(pointer, size)?;
        let object = &self.objects[pointer.slot()];
        let mut bytes = [0; 8];
        bytes[..size].copy_from_slice(&object.data[start..start + size]);
        Ok(Cell { bits: scalar.decode(u64::from_le_bytes(bytes)), junk: self.junk_in(object, start, size) })
    }

    #[cold]
    fn store_slowly(&mut self, pointer: Pointer, scalar: Scalar, cell: Cell) -> Step {
        let size = scalar.size();
        let start = self.reach_to_write(pointer, size)?;
        let shadow = self.shadow_for(cell.junk);
        let object = &mut self.objects[pointer.slot()];
        object.data[start..start + size].copy_from_slice(&scalar.encode(cell.bits).to_le_bytes()[..size]);
        object.shadow[start..start + size].fill(shadow);
        Ok(())
    }
}
