//! What every call of the library is held to once it has run: it does not write where it reads, and its strings stay
//! within their own arrays.

use c::library::Library;

use crate::code::LibraryCall;
use crate::machine::Run;
use crate::memory::Touch;
use crate::stop::{Step, Stop};
use crate::{FaultKind, Part};

impl Run<'_> {
    pub(super) fn check_touches(&mut self, call: &LibraryCall) -> Step {
        for at in 0..self.state.memory.touches.len() {
            let touch: Touch = self.state.memory.touches[at];
            if touch.is_string {
                self.check_room(call, touch)?;
            }
            let reads = self.state.memory.touches.iter().filter(|other| touch.writes && !other.writes);
            if let Some(&read) = reads.into_iter().find(|read| touch.meets(read)) {
                self.overlap(call, touch, read)?;
            }
        }
        Ok(())
    }

    fn overlap(&mut self, call: &LibraryCall, written: Touch, read: Touch) -> Step {
        use Library::{Memcpy, Memmove, Strcat, Strcpy, Strncat, Strncpy, Strtok};
        let distance: u64 = written.start.0.abs_diff(read.start.0);
        match call.function {
            Memmove | Strtok => Ok(()),
            // A copy onto itself does no harm in glibc, and a sort often makes one. It is still undefined.
            Strcpy | Strncpy | Memcpy if distance == 0 => {
                self.state.is_inconclusive = true;
                Ok(())
            }
            Strcpy | Strncpy | Strcat | Strncat if distance < u64::from(read.length) && read.length > 1 => {
                Err(FaultKind::Overlap.into())
            }
            // No sanitizer is sure to see these, and some work by luck.
            _ => {
                self.doubt(FaultKind::Overlap, call.span);
                Err(FaultKind::Overlap.into())
            }
        }
    }

    fn check_room(&mut self, call: &LibraryCall, touch: Touch) -> Step {
        let Some((owner, room, part)) = self.state.memory.room_in_part(touch.start, &self.code.records) else {
            return Ok(());
        };
        if touch.length <= room {
            return Ok(());
        }
        let kind: FaultKind = match touch.writes {
            true => FaultKind::BufferTooSmall { owner, needed: touch.length.into(), room, part: Some(part) },
            false => FaultKind::Unterminated { owner, length: room },
        };
        if self.options.stops_at_overrun && touch.writes && part == Part::Field {
            return Err(Stop::from(kind));
        }
        self.doubt(kind, call.span);
        Ok(())
    }
}
