//! `malloc` and its like.

use c::is_owned_by_runtime;
use c::library::Library;

use super::NO_MEMORY;
use crate::code::LibraryCall;
use crate::layout::LARGEST_OBJECT;
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::Step;
use crate::{FaultKind, Limit, Owner};

/// No machine grants a request this large, such as a negative size, so `malloc` returns null.
const IMPOSSIBLE_SIZE: u64 = 1 << 47;

impl Run<'_> {
    pub(super) fn manage_heap(&mut self, call: &LibraryCall) -> Step<Pointer> {
        let frees: bool = matches!(call.function, Library::Free | Library::Realloc);
        if frees && self.prompted_strings.contains(&self.pointer(call, 0)?.tag()) {
            return Err(FaultKind::FreedPromptedString.into());
        }
        let block: Pointer = self.heap_call(call)?;
        if block != Pointer::NULL
            && let Some(site) = self.own_site(call.span)
        {
            self.state.memory.credit(block, site.start);
        }
        if call.function == Library::Strdup && is_owned_by_runtime(call.span) && !self.rehearsing {
            self.prompted_strings.insert(block.tag());
        }
        if call.function == Library::Free && self.code.is_own(call.span) && !self.rehearsing {
            self.last_free = Some(call.span);
        }
        let is_drivers: bool = call.span.file() == 0 && !self.code.is_own(call.span);
        if self.code.rules.leaks
            && block != Pointer::NULL
            && !(self.rehearsing || is_drivers || is_owned_by_runtime(call.span))
        {
            self.unfreed.insert(block.tag(), self.own_site(call.span).unwrap_or(call.span));
        }
        Ok(block)
    }

    fn release(&mut self, block: Pointer) {
        self.state.memory.release(block);
        if self.code.rules.leaks && !self.rehearsing {
            self.unfreed.remove(&block.tag());
        }
    }

    fn heap_call(&mut self, call: &LibraryCall) -> Step<Pointer> {
        match call.function {
            Library::Malloc => self.allocate(self.number(call, 0)?, false),
            Library::Calloc => self.allocate(self.number(call, 0)?.saturating_mul(self.number(call, 1)?), true),
            Library::Realloc => self.reallocate(self.pointer(call, 0)?, self.number(call, 1)?),
            Library::Strdup => self.with_string(call, 0, |this, text| {
                let block = this.allocate(text.len() as u64 + 1, false)?;
                this.state.memory.write_string(block, text).map(|()| block)
            }),
            _ => self.free(self.pointer(call, 0)?).map(|()| Pointer::NULL),
        }
    }

    fn allocate(&mut self, size: u64, zeroed: bool) -> Step<Pointer> {
        match size {
            IMPOSSIBLE_SIZE.. => self.set_errno(NO_MEMORY).map(|()| Pointer::NULL),
            _ if size > u64::from(LARGEST_OBJECT) => Err(Limit::Memory.into()),
            _ => self.state.memory.allocate(size as u32, Owner::Heap(None), zeroed),
        }
    }

    /// The block always moves, as it does under a sanitizer.
    fn reallocate(&mut self, old: Pointer, size: u64) -> Step<Pointer> {
        if old == Pointer::NULL {
            return self.allocate(size, false);
        }
        if size == 0 {
            return self.free(old).map(|()| Pointer::NULL);
        }
        let kept = size.min(u64::from(self.size_of_block(old)?));
        let new = self.allocate(size, false)?;
        if new != Pointer::NULL {
            self.state.memory.copy(new, old, kept as usize)?;
            self.release(old);
        }
        Ok(new)
    }

    fn free(&mut self, block: Pointer) -> Step {
        if block != Pointer::NULL {
            self.size_of_block(block)?;
            self.release(block);
        }
        Ok(())
    }

    fn size_of_block(&self, block: Pointer) -> Step<u32> {
        match self.state.memory.describe(block) {
            Some((Owner::Heap(_), size)) if block.offset() == 0 => Ok(size),
            _ => Err(FaultKind::BadFree.into()),
        }
    }
}
