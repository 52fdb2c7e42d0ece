//! The tutor, apart from its screen: what it watches, knows, remembers and says.
//!
//! ```text
//! watcher ─┐                       ┌─▶ tui
//! Course ──┼─▶ Update ─▶ Session ──┤         both in the words of `advice`
//! trace ───┘                       └─▶ plain
//! ```

pub mod advice;
mod case;
mod commands;
pub mod difference;
pub mod editor;
#[cfg(test)]
pub mod examples;
mod files;
mod hints;
pub mod passage;
pub mod patch;
mod plain;
mod progress;
mod session;
pub mod signals;
pub mod trace;
mod undo;
pub mod visible;
mod watcher;

pub use case::Case;
pub use commands::{DemoArgs, ListArgs, Options, StartArgs, WatchArgs, demo, list, start, watch};
pub use files::write_beside;
pub use session::{Lesson, Session, Update};
