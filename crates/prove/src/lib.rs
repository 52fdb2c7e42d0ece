//! Proofs that a program behaves as the reference on every valid input. `docs/proofs.md` says why they are sound.
//!
//! ```text
//! automata ──▶ schedule ──▶ product ──▶ induction ──▶ termination ──▶ overflow ──▶ replay ──▶ hunt
//!    └── sample runs ─┴──▶ invariants ──────┘
//! ```
//!
//! It owns the automaton of a program, the alignment of two ([`align`]), and the three kinds of proof: by formulas, by
//! running every input, and up to a bound.
//!
//! ```
//! use task::{assignment::Assignment, inputs::Suite};
//! use verifix_prove::{Effort, Prover, Specification};
//!
//! let assignment = Assignment::bundled("prime").unwrap();
//! let reference = assignment.reference.compile(&assignment.brief).unwrap();
//! let mut suite = Suite::new(&assignment, &reference).unwrap();
//! let mut prover = Prover::new(Specification::of(&assignment, &reference), suite.samples());
//!
//! let text = "int is_prime(int n) { int d = 2; while (d < n && n % d != 0) d++; return d == n; }";
//! let student = c::compile(text, assignment.brief.surroundings()).unwrap().program;
//! assert!(prover.prove(&student, Effort::Quick, &mut suite).is_ok());
//! ```
#![forbid(unsafe_code)]

pub mod align;
mod attempt;
mod bounded;
mod cfa;
mod context;
mod depth;
pub mod edges;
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
mod stones;
mod subject;
mod termination;
#[cfg(test)]
mod tests;

pub use context::Unmet;
use prover::Argument;
pub use prover::{BoundedProof, Effort, Open, Proof, Prover, Reach, Specification};
