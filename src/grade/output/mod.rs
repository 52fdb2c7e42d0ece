//! The files that grading leaves in its folder, and the table that it prints.

mod gradescope;
mod html;
mod markup;
mod patch;
mod records;
pub mod table;

use std::fs;
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};

use super::class::Class;
use super::insight::{Insights, NewTest};

const PASSES_BUT_WRONG: &str = "Wrong, but passing every test";
const MAY_PASS_BY_LUCK: &str = "Undefined behaviour on a test, which a compiled build may pass by luck";

/// Each student's patch and Gradescope result. Shards write these side by side.
pub fn write_students(out: &Path, class: &Class, points: f64) -> Result<()> {
    for row in &class.rows {
        write_whole(
            &out.join("gradescope").join(&row.name).join("results.json"),
            &gradescope::results(row, class.tests, points),
        )?;
        let path = out.join("patches").join(format!("{}.patch", row.name));
        match (row.repair().and_then(|repair| repair.source.as_ref()), row.path.file_name()) {
            (Some(fixed), Some(file)) => {
                write_whole(&path, &patch::unified(file, &row.bytes, &row.source().encode(fixed)))?;
            }
            _ => remove_stale(&path)?,
        }
    }
    Ok(())
}

/// `STEM.csv` and `STEM.jsonl`.
pub fn write_records(out: &Path, stem: &str, class: &Class) -> Result<()> {
    write_whole(&out.join(format!("{stem}.csv")), &records::csv(class)?)?;
    write_whole(&out.join(format!("{stem}.jsonl")), &records::json_lines(class)?)
}

/// The report and the new tests, which need the whole class.
pub fn write_overview(out: &Path, class: &Class, insights: &Insights) -> Result<()> {
    write_new_tests(&out.join("new-tests"), &insights.new_tests)?;
    write_whole(&out.join("report.html"), html::page(class, insights).as_bytes())
}

fn write_new_tests(folder: &Path, tests: &[NewTest]) -> Result<()> {
    for old in fs::read_dir(folder).into_iter().flatten().flatten() {
        if old.file_name().to_string_lossy().starts_with(NewTest::PREFIX) {
            remove_stale(&old.path())?;
        }
    }
    for test in tests {
        write_whole(&folder.join(format!("{}.in", test.name)), test.example.input.as_bytes())?;
        write_whole(&folder.join(format!("{}.out", test.name)), test.example.expected.as_bytes())?;
    }
    Ok(())
}

fn remove_stale(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other.with_context(|| format!("cannot remove {}, which is out of date", path.display())),
    }
}

/// Writes aside and renames, so that no reader ever sees part of the file.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut draft = tempfile::Builder::new().permissions(fs::Permissions::from_mode(0o666)).tempfile_in(folder)?;
        draft.write_all(bytes)?;
        draft.persist(path)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
