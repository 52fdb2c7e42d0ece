//! Proofs that a program behaves as the reference on every valid input. `docs/proofs.md` says why they are sound.
//!
//! ```text
//! automata ──▶ schedule ──▶ product ──▶ induction ──▶ termination ──▶ overflow ──▶ replay ──▶ hunt
//!    └── sample runs ─┴──▶ invariants ──────┘
//! ```
#![forbid(unsafe_code)]

mod agreement;
pub mod align;
mod attempt;
mod bounded;
mod cfa;
mod context;
mod depth;
mod exhaustive;
mod explain;
mod formulas;
mod induction;
mod invariant;
mod layouts;
mod output;
mod overflow;
mod pattern;
mod precision;
mod product;
mod prover;
mod replay;
mod setting;
mod subject;
mod termination;
#[cfg(test)]
mod tests;

pub use agreement::Agreement;
use prover::Argument;
pub use prover::{BoundedProof, Effort, Open, Proof, Prover, Reach, Specification};
