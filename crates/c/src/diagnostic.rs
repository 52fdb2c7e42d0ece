//! What a student is told of a program that does not compile, or that compiles with a warning.

use serde::{Deserialize, Serialize};

use crate::Span;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    #[serde(flatten)]
    pub span: Span,
    pub line: u32,
    pub column: u32,
    pub help: Option<String>,
    /// The message drawn with its source line, as rustc would, without colour.
    pub rendered: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Unsupported,
    Warning,
}
