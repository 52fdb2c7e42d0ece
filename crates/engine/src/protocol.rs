//! What a parent and its worker say to each other, as one JSON value a line. Both are the same binary.

use serde::{Deserialize, Serialize};
use task::assignment::Assignment;
use task::class::Class;
use task::report::{Event, Report};

use super::{Request, Trial};

#[derive(Serialize, Deserialize)]
pub enum Order {
    /// For the jobs that follow.
    Load(Box<Assignment>, Class),
    Job(Job),
}

#[derive(Serialize, Deserialize)]
pub enum Job {
    Check { request: Request, earlier: Option<Earlier>, is_drawn: bool },
    Study { request: Request, study: Study },
    Run { text: String, headers: Vec<c::SourceFile>, inputs: Vec<String> },
}

/// How a classmate's program is checked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Study {
    First,
    /// Only against what the class has taught since: its failing inputs, and its proofs.
    Again,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Event(Event),
    Trials(Vec<Trial>),
}

/// The fix that a student was offered for their last save. The next check keeps to it if no other is better.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Earlier {
    pub(super) text: String,
    pub(super) repaired: String,
    pub(super) failing_input: Option<String>,
}

impl Earlier {
    /// From the whole answer for `text`, before any policy has stripped it. `None` if it has no fix.
    pub fn of(text: &str, report: &Report) -> Option<Self> {
        let repaired = report.whole_fix()?.source.clone()?;
        let failing_input = report.counterexample.as_ref().map(|failing| failing.input.clone());
        Some(Self { text: text.into(), repaired, failing_input })
    }
}
