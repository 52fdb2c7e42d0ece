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

/// A part of the method as it really ran, for a lecture. It replaces any earlier one of its kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MethodStep {
    /// The reference's automaton, and each node of the student's with its partner there.
    Alignment {
        reference: Automaton,
        pairs: Vec<[usize; 2]>,
    },
    /// The paper's repair: each state from which an edge fails, and each filling of its holes.
    Repair {
        fillings: usize,
        formulas: Vec<Formula>,
    },
    Proof(Vec<Formula>),
}

/// What the solver was given, or gave.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Formula {
    pub title: String,
    pub detail: String,
}
