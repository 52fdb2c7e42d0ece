//! What a running check tells its parent.

use serde::{Deserialize, Serialize};

use super::{Automaton, Report};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", content = "data", rename_all = "kebab-case")]
pub enum Event {
    Stage(Stage),
    /// The best answer so far. It is whole and true, and replaces the one before.
    Answer(Box<Report>),
    /// For an instructor only, as it shows the reference.
    Step(Box<MethodStep>),
    /// The check could not run, such as for a bad assignment. Nothing follows.
    Failed(String),
    /// The last `Answer` is final. Nothing follows.
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    Waiting,
    /// The server cannot be reached. Only a client says this.
    Reconnecting,
    Reading,
    Testing,
    Proving,
    /// A bounded proof has come through the inputs of this size, and goes on.
    Bounding(u32),
    Repairing,
}

/// One step of the method as it really ran, for a lecture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodStep {
    pub kind: StepKind,
    pub title: String,
    /// A formula, an input or a candidate's edits.
    pub detail: String,
    pub student_lines: Vec<u32>,
    pub reference_lines: Vec<u32>,
    pub automaton: Option<Automaton>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StepKind {
    Automaton,
    Alignment,
    Formula,
    Counterexample,
    Candidate,
    Proof,
}
