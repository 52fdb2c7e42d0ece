//! The tutor, apart from its screen: what it watches, knows and remembers.

mod commands;

pub use commands::{DemoArgs, ListArgs, StartArgs, WatchArgs, demo, list, start, watch};
