//! Proofs that a program behaves as the reference on every valid input.

use crate::assignment::Compare;
use crate::c::Span;
use crate::c::typed::Program;
use crate::report::{MethodStep, ProofSummary};

/// What programs are proved against.
#[derive(Clone, Copy)]
pub struct Specification<'a> {
    /// It says which inputs are valid, and what to print for them.
    pub reference: &'a Program,
    /// The instructor's other solutions.
    pub others: &'a [&'a Program],
    pub compare: Compare,
    /// The regular expression that the whole input matches.
    pub input: Option<&'a str>,
}

/// How much a proof may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For one of many candidate repairs.
    Quick,
    /// Adds larger solver budgets, more alignments, and running every valid input.
    Thorough,
}

/// Only this module can make one.
#[derive(Clone, Debug)]
pub struct Proof(ProofSummary);

impl Proof {
    pub fn summary(&self) -> ProofSummary {
        self.0.clone()
    }
}

/// Why there is no proof.
#[derive(Clone, Debug, Default)]
pub struct Open {
    /// In a student's words. "{line}" stands for the line of `place`.
    pub reason: String,
    pub place: Option<Span>,
    /// Inputs that the solver suspects. They may be invalid or harmless, so run them before believing them.
    pub suspects: Vec<Vec<u8>>,
}

/// Keeps its work on the reference from one proof to the next.
pub struct Prover<'a> {
    specification: Specification<'a>,
    steps: Option<Vec<MethodStep>>,
}

impl<'a> Prover<'a> {
    /// `samples` are valid inputs, small and varied ones first. Their runs suggest the invariants.
    pub fn new(specification: Specification<'a>, _samples: Vec<Vec<u8>>) -> Self {
        Self { specification, steps: None }
    }

    /// Keeps the formulas of later proofs, for `take_steps`.
    pub fn record_steps(&mut self) {
        self.steps = Some(Vec::new());
    }

    pub fn take_steps(&mut self) -> Vec<MethodStep> {
        self.steps.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The instructor's tests are valid even outside the limits, so the caller runs those itself.
    pub fn prove(&mut self, _student: &Program, _effort: Effort) -> Result<Proof, Open> {
        Err(Open { reason: "no proof was tried".into(), ..Open::default() })
    }
}
