//! What the student's commands ask for, whether this process holds the assignments or a server does.

use std::time::Duration;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use task::assignment::Brief;
use task::report::{Event, FaultSummary, Report};

use super::Cancel;

/// Takes a check's events, on another thread.
pub type Sink = Box<dyn FnMut(Event) + Send>;

/// An assignment is named as on the command line: by its name, or without a server also by its folder.
pub trait Course: Send + Sync {
    fn list(&self) -> Result<Vec<Brief>>;

    fn brief(&self, assignment: &str) -> Result<Brief>;

    /// The reference's text, for a lecture. A server refuses.
    fn reference(&self, assignment: &str) -> Result<String>;

    /// Starts a check and returns at once. The events end with `Done` or `Failed`, unless it is cancelled.
    /// Answers hold only what the hint policy allows, except in a lecture.
    fn check(&self, request: Request, sink: Sink) -> Cancel;

    /// Asks for the next step of a mistake in the last answer to this request, where that answer withheld it.
    fn reveal(&self, request: &Request, mistake_id: &str) -> Result<Reveal>;

    /// Runs both programs on an input that the student typed: standard input, or a call such as `is_prime(2)`.
    fn run(&self, request: &Request, input: &str) -> Result<Trial>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub assignment: String,
    /// For messages only; it is never opened.
    pub file_name: String,
    /// The student's program, decoded.
    pub text: String,
    /// Those that it includes from beside it.
    pub headers: Vec<c::SourceFile>,
    pub time_limit: Duration,
    /// Adds the reference's side of the automaton, and the steps of the method.
    pub lecture: bool,
    /// The student has been told that the server learns from right programs.
    pub may_be_kept: bool,
}

impl Request {
    pub const TIME_LIMIT: Duration = Duration::from_secs(10);

    /// Of a `--time-limit` option.
    pub fn parse_time_limit(text: &str) -> Result<Duration, &'static str> {
        let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
        seconds.map(Duration::from_secs_f64).ok_or("give a number of seconds above 0, up to 86400")
    }

    pub fn new(assignment: impl Into<String>, file_name: impl Into<String>, text: impl Into<String>) -> Self {
        let (assignment, file_name, text) = (assignment.into(), file_name.into(), text.into());
        Self {
            assignment,
            file_name,
            text,
            headers: Vec::new(),
            time_limit: Self::TIME_LIMIT,
            lecture: false,
            may_be_kept: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reveal {
    /// The answer with that mistake one step further.
    Shown(Box<Report>),
    Wait {
        seconds: u32,
    },
    /// Why there is no further step, in a student's words.
    Refused(String),
}

/// Both programs' runs on one input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    /// `None` where the input is not valid.
    pub expected: Option<String>,
    pub actual: String,
    pub fault: Option<FaultSummary>,
    /// The input is valid, and the student's program goes wrong on it.
    pub fails: bool,
    /// The input is valid, and the program is right on it. A run that met a limit has neither failed nor passed.
    pub passes: bool,
}
