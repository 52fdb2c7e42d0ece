//! A tutor for first-year C: it proves a program equal to the instructor's, or finds a failing input and a proved fix.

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

#[macro_export] // TRACE
macro_rules! trace { ($($it:tt)*) => { if std::env::var_os("T").is_some() { use std::io::Write; static S: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now); let _ = &S; let t = std::time::SystemTime::now().duration_since(std::time::UNIX_EPOCH).unwrap().as_millis() % 100000; let _ = writeln!(std::fs::OpenOptions::new().append(true).create(true).open(std::env::var("T").unwrap()).unwrap(), "{t} {}", format!($($it)*)); } } } // TRACE
