//! When two outputs count as the same.

use serde::{Deserialize, Serialize};

/// What a comparison ignores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Compare {
    pub space: Space,
    /// ASCII letters match in either case.
    pub ignore_case: bool,
}

/// The white space that a comparison ignores. White space is space, `\t`, `\n`, `\v`, `\f` and `\r`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Space {
    /// None.
    Exact,
    /// That at both ends of the output.
    #[default]
    Trim,
    /// As `Trim`, and also that before each `\n`.
    TrimLines,
    /// All of it.
    IgnoreSpace,
}
