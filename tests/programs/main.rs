//! Each C file with an expected answer is a test of its own, named by its path: `cargo test --test programs repair-gap`.

mod assignments;
#[path = "../check/binary.rs"]
mod binary;
mod cases;
mod snapshot;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use support::{entries, in_project};

fn main() -> ExitCode {
    let inside =
        |folder: &str| -> Vec<PathBuf> { entries(&in_project(folder)).iter().flat_map(|it| entries(it)).collect() };
    let bundled: Vec<PathBuf> = entries(&in_project("assignments"));
    let samples = bundled.iter().flat_map(|folder| entries(&folder.join("samples")));
    let cases = inside("tests/cases").into_iter().filter(|path| path.extension().is_some_and(|end| end == "c"));
    let traps = inside("tests/traps").into_iter().filter(|path| path.ends_with("student.c"));
    let trials: Vec<Trial> = (traps.chain(cases).map(|file| trial(file, cases::gets_its_answer)))
        .chain(samples.map(|sample| trial(sample, assignments::gets_its_verdict_and_a_picture_that_agrees)))
        .chain(bundled.iter().map(|folder| trial(folder.clone(), assignments::is_whole_and_ready)))
        .collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(path: PathBuf, test: fn(&Path) -> Result<(), String>) -> Trial {
    Trial::test(name_of(&path), move || Ok(test(&path)?))
}

/// Such as `cases/repair-gap/first.c`.
fn name_of(path: &Path) -> String {
    let inner: &Path = path.strip_prefix(in_project("")).unwrap();
    inner.strip_prefix("tests").unwrap_or(inner).display().to_string()
}
