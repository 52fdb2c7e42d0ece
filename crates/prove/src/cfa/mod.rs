//! A whole program as one control-flow automaton over formulas.
//!
//! ```text
//! typed tree ──▶ Flow ── lower ──▶ Graph ── cut at loop heads ──▶ Automaton
//!                                     └───── run on an input ────▶ Trace
//! ```
//!
//! Calls are inlined, recursion gets a stack of its own, and library functions that go over a string are loops. So
//! all that a program keeps is in *cells*: variables of formulas.

mod answers;
mod automaton;
mod descent;
mod effects;
mod execute;
pub mod flow;
mod frame;
mod graph;
pub mod input;
mod lower;
pub mod merge;
mod prompts;
mod run;
mod text;
mod world;

pub use automaton::{Automaton, Edge, Node, NodeId, Obligation};
pub use descent::{Descent, descent};
pub use frame::Frame;
pub use graph::{Array, Fit, Graph, Hazard, Instruction, Recursive};
pub use lower::{Aim, Floats, Options, Party, Unmodelled, lower, lower_aiming, lower_sketch};
pub use run::{Stop, Trace, Visit, run, run_through};
pub use text::{FilePart, Piece, Printed, Text};
pub use world::{World, constant_of};
