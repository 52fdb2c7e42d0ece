//! A tutor for first-year C: it proves a program equal to the instructor's, or finds a failing input and a proved fix.

mod align;
mod assignment;
mod author;
mod base;
mod c;
mod cfa;
mod cli;
mod engine;
mod exec;
#[cfg(fuzzing)]
pub mod fuzz;
mod grade;
mod hint;
mod inputs;
mod prove;
mod repair;
mod report;
mod serve;
mod smt;
mod tui;
mod tutor;

pub use cli::run;

/// For `benches/` only, and not part of the interface.
#[doc(hidden)]
pub mod bench {
    pub use crate::c::compile as read;
    pub use crate::exec::{Machine, Options, compile};
}
