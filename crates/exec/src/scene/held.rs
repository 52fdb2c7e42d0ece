//! Which blocks some variable still leads to. Any word may be a pointer, so a block that is held is never missed.

use c::typed::{Program, VarId};
use c::types::Type;
use rustc_hash::FxHashSet;

use crate::Moment;
use crate::code::Location;
use crate::layout::innermost;
use crate::pointer::Pointer;

/// Of memory, or calls, to look through at one moment.
const MOST_WORDS: usize = 40_000;

/// The tags of the objects that are held. `None` where there is too much memory to tell.
pub(super) fn held(program: &Program, moment: &Moment) -> Option<FxHashSet<u32>> {
    let mut budget: usize = MOST_WORDS.checked_sub(moment.depth)?;
    let root = |call: &Moment, id: VarId| {
        let (Location::Register(home) | Location::Memory { pointer: home, .. } | Location::Bits { pointer: home, .. }) =
            call.code.homes[id.0 as usize];
        matches!(innermost(&program.variable(id).ty), Type::Pointer(_) | Type::Struct(_))
            .then(|| Pointer(call.get(home).bits))
    };
    let mut pending: Vec<Pointer> = program.statics.iter().filter_map(|it| root(moment, it.variable)).collect();
    for call in moment.calls() {
        pending.extend(call.locals().filter_map(|local| root(&call, local.variable)));
    }
    let (memory, mut held) = (&moment.state.memory, FxHashSet::default());
    while let Some(pointer) = pending.pop() {
        if memory.describe(pointer).is_some() && held.insert(pointer.tag()) {
            budget = budget.checked_sub(memory.words(pointer).len())?;
            pending.extend(memory.words(pointer));
        }
    }
    Some(held)
}
