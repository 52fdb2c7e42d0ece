//! Which edges a failing run takes.

use super::{Cfa, EdgeId, Failure, PointId};

pub struct Reached {
    /// An index into the failures.
    pub failure: usize,
}

impl Reached {
    pub fn blames(&self, _edge: EdgeId, _edited: &[PointId]) -> bool {
        false
    }
}

pub fn runs(_automaton: &Cfa, _failures: &[Failure]) -> Vec<Reached> {
    Vec::new()
}
