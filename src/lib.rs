//! A tutor for first-year C: it proves a program equal to the instructor's, or finds a failing input and a proved fix.

pub(crate) struct Tick(String, std::time::Instant); // TICK
#[rustfmt::skip] impl Drop for Tick { fn drop(&mut self) { if let Some(p) = std::env::var_os("TIMES") { use std::io::Write; let _ = std::fs::OpenOptions::new().create(true).append(true).open(p).unwrap().write_all(format!("T {} {}\n", self.1.elapsed().as_micros(), self.0).as_bytes()); } } } // TICK
#[rustfmt::skip] pub(crate) fn tick(name: impl Into<String>) -> Tick { Tick(name.into(), std::time::Instant::now()) } // TICK
mod align;
mod assignment;
mod author;
mod c;
mod cfa;
mod cli;
mod engine;
mod exec;
mod grade;
mod hint;
mod inputs;
mod prove;
mod repair;
mod report;
mod serve;
mod smt;
mod synthesis;
mod tui;
mod tutor;

pub use cli::run;

/// For `benches/` only, and not part of the interface.
#[doc(hidden)]
pub mod bench {
    pub use crate::c::compile as read;
    pub use crate::exec::{Machine, Options, compile};
}
