//! `VERIFIX_SMT`: a folder that gets each question to Z3 as a file of SMT-LIB, which `z3 FILE` asks again.

use std::fs::{DirBuilder, File};
use std::io::Write;
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result};
use z3::SatResult;

const VARIABLE: &str = "VERIFIX_SMT";

static FOLDER: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| std::env::var_os(VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from));
static QUESTIONS: AtomicU64 = AtomicU64::new(1);

/// Makes the folder, if one is named. The formulas give the reference away, so only this account can read them.
pub fn prepare() -> Result<()> {
    let Some(folder) = &*FOLDER else { return Ok(()) };
    let made = DirBuilder::new().recursive(true).mode(0o700).create(folder);
    made.and_then(|()| Ok(rustix::fs::access(folder, rustix::fs::Access::WRITE_OK)?))
        .with_context(|| format!("{VARIABLE} must name a folder that can be written, and {} is none", folder.display()))
}

/// Asks Z3. The question is written first, so that it is there even if the process is killed before the answer.
pub(crate) fn check(solver: &z3::Solver) -> SatResult {
    let number: u64 = QUESTIONS.fetch_add(1, Ordering::Relaxed);
    let file: Option<File> = FOLDER.as_ref().and_then(|folder| {
        let path: PathBuf = folder.join(format!("{}-{number:05}.smt2", std::process::id()));
        let written = File::options().write(true).create_new(true).mode(0o600).open(&path).and_then(|mut file| {
            writeln!(file, "{solver}(check-sat)")?;
            Ok(file)
        });
        written.inspect_err(|error| tracing::warn!("{} cannot be written: {error}", path.display())).ok()
    });
    let result: SatResult = solver.check();
    let answer: &str = match result {
        SatResult::Sat => "sat",
        SatResult::Unsat => "unsat",
        SatResult::Unknown => "unknown",
    };
    tracing::trace!("question {number}: {answer}");
    if let Some(mut file) = file {
        let _ = writeln!(file, "; Z3 answered: {answer}");
    }
    result
}
