//! The tutor, apart from its screen: what it watches, knows, remembers and says.
//!
//! ```text
//! watcher ─┐                       ┌─▶ tui
//! Course ──┼─▶ Update ─▶ Session ──┼─▶ lsp   all in the words of `advice`
//! trace ───┘                       └─▶ plain
//! ```

pub mod advice;
mod case;
pub mod difference;
pub mod editor;
#[cfg(test)]
pub mod examples;
mod files;
mod hints;
pub mod lecture;
pub mod lines;
pub mod passage;
pub mod patch;
pub mod plain;
pub mod progress;
mod session;
pub mod signals;
pub mod trace;
mod undo;
pub mod visible;
mod watcher;

pub use case::Case;
pub use files::write_beside;
pub use session::{Lesson, Session, Update, spawn_with_room};

/// The faulty program that `verifix demo` opens.
pub const DEMO: &str = include_str!("demo.c");

/// For an assignment that a server learns for.
pub const LEARNING: &str =
    "This course keeps right programs, without their names and comments, to draw classmates' hints from.";
