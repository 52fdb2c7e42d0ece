//! The aligned automaton, as the views draw it.

use serde::{Deserialize, Serialize};

use super::FailingInput;

/// Fields named `reference` hold the reference's text, and are filled only for an instructor.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Automaton {
    /// By function, and in each in the order of the text.
    pub nodes: Vec<Node>,
    /// The student's own, by the node that they leave, and then the inserted ones.
    pub edges: Vec<Edge>,
    pub variables: Vec<VariablePair>,
    /// One for each failing input of the answer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<Route>,
}

/// The edges that the run on one input takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Route {
    pub input: String,
    /// Indices into `edges`, each once.
    pub edges: Vec<usize>,
}

/// A run that takes an edge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Example {
    pub input: String,
    /// How often it has taken the edge before the time that is worth a look.
    pub earlier_visits: usize,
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
    /// An `if` or a `switch`, unless it comes straight after another node and so has its edges there.
    Branch,
    /// Where ways meet again.
    Join,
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
    /// An input on which the student's program fails, and whose run goes wrong on this edge.
    pub failing_input: Option<FailingInput>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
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

impl Edge {
    /// Its condition and its code on one line, or its name where it has neither.
    pub fn caption(&self) -> String {
        match (&*self.student.guard, self.student.actions.join("; ")) {
            ("", actions) if actions.is_empty() => self.name.clone(),
            ("", actions) => actions,
            (guard, actions) if actions.is_empty() => guard.into(),
            (guard, actions) => format!("{guard}: {actions}"),
        }
    }
}
