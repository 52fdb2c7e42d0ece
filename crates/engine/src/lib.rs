//! One check from text to answer, in a child process that streams events.
//!
//! ```text
//! tutor ─▶ Course ─▶ Local or a server ─▶ Worker ═ pipes ═▶ child ─▶ pipeline
//! check, grade ───────────────────────────▲
//! ```
#![forbid(unsafe_code)]

mod child;
mod course;
mod local;
mod pipeline;
mod protocol;
mod solo;
mod summary;
mod worker;

pub use child::work;
pub use course::{Course, Request, Reveal, Sink, Trial};
pub use local::Local;
pub use protocol::Earlier;
pub use solo::Solo;
pub use worker::{Cancel, WORKER_COMMAND, Worker};
