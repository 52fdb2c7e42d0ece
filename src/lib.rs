//! A tutor for first-year C, and the commands for its instructors. Each is a view of the answers that the `engine` crate
//! gives. `docs/architecture.md` follows one program through all the crates.

mod author;
mod cli;
mod grade;
mod learn;
mod lessons;
mod lsp;
mod selection;
mod serve;
mod tui;
mod tutor;

pub use cli::run;
#[cfg(fuzzing)]
pub use serve::Envelope;
