//! One check from text to answer, in a child process that streams events.
//!
//! ```text
//! tutor ─▶ Course ─▶ Local or a server ─▶ Worker ═ pipes ═▶ child ─▶ pipeline
//! check, grade ───────────────────────────▲
//! ```
//!
//! A [`Worker`] starts this program again as its child, and the child runs a [`Pipeline`]:
//!
//! ```
//! use task::assignment::Assignment;
//! use task::class::Neighbourhood;
//! use task::report::{Event, Verdict};
//! use verifix_engine::{Pipeline, Request};
//!
//! let assignment = Assignment::bundled("prime")?;
//! let reference = assignment.reference.compile(&assignment.brief)?;
//! let text = "int is_prime(int n) { for (int d = 2; d < n; d++) if (n % d == 0) return 0; return 1; }";
//! let request = Request { time_limit: std::time::Duration::from_secs(60), ..Request::new("prime", "prime.c", text) };
//! let mut verdicts = Vec::new();
//! Pipeline::new(&assignment, &reference, &Neighbourhood::of(&assignment))?.check(&request, None, false, &mut |event| {
//!     if let Event::Answer(report) = event {
//!         verdicts.push(report.verdict);
//!     }
//! });
//! assert_eq!((verdicts[0], verdicts.last()), (Verdict::Wrong, Some(&Verdict::Repaired)));
//! # anyhow::Ok(())
//! ```
#![forbid(unsafe_code)]

mod child;
mod course;
mod local;
pub mod log;
mod pipeline;
mod protocol;
mod solo;
mod summary;
mod worker;

pub use child::work;
pub use course::{Course, Request, Reveal, Sink, Trial};
pub use local::Local;
pub use pipeline::Pipeline;
pub use protocol::{Earlier, Study};
pub use solo::Solo;
pub use worker::{Cancel, WORKER_COMMAND, Worker};
