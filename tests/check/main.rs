//! The `verifix` binary as scripts and instructors use it.

mod authoring;
mod cases;
mod claims;
mod command;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// Budgets are counted, so a generous clock changes no answer and keeps a busy machine from cutting one short.
const TIME_LIMIT: &str = "300";

fn verifix() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_verifix"));
    command.env_remove("VERIFIX_SERVER").env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

fn check(file: &Path, assignment: &Path) -> Command {
    let mut command = verifix();
    command.arg("check").arg(file).arg("--assignment").arg(assignment).args(["--time-limit", TIME_LIMIT]);
    command
}

fn answer(file: &Path, assignment: &Path) -> Value {
    let output = check(file, assignment).arg("--json").output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}: {}", file.display(), said(&output)))
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr[..]].concat()).into_owned()
}

fn folder_of(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}
