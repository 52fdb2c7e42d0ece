//! The standard headers.

/// The standard headers that a file includes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Headers(u64);
