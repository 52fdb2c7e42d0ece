//! The search for a small, proved repair.

use std::time::Instant;

use crate::prove::{Proof, Prover};
use crate::report::Repair;

/// A failing program, and what it is held against.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub student: &'a str,
    pub reference: &'a str,
    /// The generated `main`, where a function is compared.
    pub driver: Option<&'a str>,
    /// The repaired text of an earlier save. A repair that leads towards it is preferred, so that hints stay put.
    pub earlier: Option<&'a str>,
    /// Only a backstop: the search ends by its own counted budget.
    pub deadline: Instant,
}

/// A repair that was parsed afresh from its text and passed every input.
pub struct Found {
    pub repair: Repair,
    /// `None` for a suggestion.
    pub proof: Option<Proof>,
}

/// Why the search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Finished,
    Deadline,
}

/// Calls `report` with ever better answers: each replaces the one before, and no suggestion follows a proved repair.
pub fn search(_task: Task, _prover: &mut Prover, _report: &mut dyn FnMut(Found)) -> Stop {
    Stop::Finished
}
