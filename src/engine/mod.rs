//! One check from text to answer, in a child process that streams events.

mod course;
mod local;
mod protocol;
mod worker;

pub use course::{Course, Request, Reveal, Sink, Trial};
pub use local::Local;
pub use protocol::Earlier;
pub use worker::{Cancel, WORKER_COMMAND, Worker};

pub fn work() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
