//! An instructor's assignment folder.

mod compare;

pub use compare::{Compare, Space};
