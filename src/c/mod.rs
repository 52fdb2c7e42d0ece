//! The C front end: a student's bytes to a typed tree with source positions.

pub mod library;
mod span;
pub mod typed;
pub mod types;

pub use span::Span;
