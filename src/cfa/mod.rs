//! A whole program as one control-flow automaton over formulas.
//!
//! ```text
//! typed tree ── lower ──▶ Graph ── cut at loop heads ──▶ Automaton
//!                           └───── run on an input ────▶ Trace
//! ```
//!
//! Calls are inlined, recursion gets a stack of its own, and library functions that go over a string are loops. So
//! all that a program keeps is in *cells*: variables of formulas.

mod automaton;
mod execute;
mod graph;
pub mod input;
mod lower;
mod run;
mod text;

pub use automaton::{Automaton, Edge, Node, NodeId, Obligation};
pub use graph::{Array, Hazard, Instruction};
pub use lower::{Options, Role, lower};
pub use run::{Trace, Visit, World, run};
pub use text::{Piece, Text};
