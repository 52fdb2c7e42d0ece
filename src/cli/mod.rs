//! The command line.

use std::process::ExitCode;

/// Runs the `verifix` command with this process's arguments.
pub fn run() -> ExitCode {
    ExitCode::from(2)
}
