//! Running the `verifix` binary on a file.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

/// Budgets are counted, so a generous clock changes no answer and keeps a busy machine from cutting one short.
const TIME_LIMIT: &str = "300";

pub fn verifix() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_verifix"));
    command.env_remove("VERIFIX_SERVER").env_remove("VERIFIX_LOG").env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

pub fn check(file: &Path, assignment: &Path) -> Command {
    let mut command = verifix();
    command.arg("check").arg(file).arg("--assignment").arg(assignment).args(["--time-limit", TIME_LIMIT]);
    command
}

pub fn answer(file: &Path, assignment: &Path) -> Value {
    let output = check(file, assignment).arg("--json").output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}: {}", file.display(), said(&output)))
}

pub fn said(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr[..]].concat()).into_owned()
}
