//! The aligned automaton, as the views draw it.

use serde::{Deserialize, Serialize};

use super::FailingInput;

/// Fields named `reference` hold the reference's text, and are filled only for an instructor.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Automaton {
    /// By function, and in each in the order of the text: entry, then each loop's entry, inner loops and exit, then
    /// the function's exit.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub variables: Vec<VariablePair>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub kind: NodeKind,
    /// Such as "start" or "loop, line 4".
    pub name: String,
    /// The student's function.
    pub function: String,
    pub line: u32,
    /// How many loops are around it.
    pub depth: u32,
    /// The name of the reference's node that it is aligned with.
    pub reference: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NodeKind {
    FunctionEntry,
    LoopEntry,
    LoopExit,
    FunctionExit,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    /// Indices into `nodes`.
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
    /// Such as "go round again".
    pub name: String,
    pub state: EdgeState,
    /// Empty for an inserted edge.
    pub student: EdgeLabel,
    pub reference: Option<EdgeLabel>,
    /// An input on which the student's program fails, and whose run reaches this edge.
    pub failing_input: Option<FailingInput>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeKind {
    Normal,
    Break,
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeState {
    Proved,
    Failing,
    /// The student's program lacks this edge, and needs it.
    Inserted,
    Open,
}

/// One program's side of an edge, in its own text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EdgeLabel {
    pub guard: String,
    pub actions: Vec<String>,
    pub lines: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VariablePair {
    /// `None` where the student has no variable for the reference's.
    pub student: Option<String>,
    pub reference: Option<String>,
}
