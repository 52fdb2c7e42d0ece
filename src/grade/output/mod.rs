//! The files that grading leaves in its folder, and the table that it prints.

mod gradescope;
mod html;
mod markup;
mod overview;
mod patch;
mod records;
pub mod table;

use std::collections::HashSet;
use std::fs;
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::class::{Class, Row};
use super::insight::{Approach, Insights, NewTest};
use super::sheet::{Filled, Sheet};
use crate::assignment::Assignment;

const PASSES_BUT_WRONG: &str = "Wrong, but passing every test";
const MAY_PASS_BY_LUCK: &str = "Undefined behaviour on a test, which a compiled build may pass by luck";

/// Each student's patch and Gradescope result. Shards write these side by side.
pub fn write_students(out: &Path, assignment: &Assignment, class: &Class) -> Result<()> {
    for row in &class.rows {
        let [results, path] = files_of(out, row);
        write_whole(&results, &gradescope::results(assignment, class, row))?;
        match (row.repair().and_then(|repair| repair.source.as_ref()), row.path.file_name()) {
            (Some(fixed), Some(file)) => {
                write_whole(&path, &patch::unified(file, &row.bytes, &row.source().encode(fixed)))?;
            }
            _ => remove_stale(&path)?,
        }
    }
    Ok(())
}

fn files_of(out: &Path, row: &Row) -> [PathBuf; 2] {
    [
        out.join("gradescope").join(&row.name).join("results.json"),
        out.join("patches").join(format!("{}.patch", row.name)),
    ]
}

/// The marks for a gradebook: in a copy of its own sheet, or else in a plain one.
pub fn write_marks(out: &Path, class: &Class, sheet: Option<&Sheet>) -> Result<Option<Filled>> {
    let Some((bytes, filled)) = sheet.map(|sheet| sheet.fill(class)) else {
        return write_whole(&out.join("marks.csv"), &records::marks(class)?).map(|()| None);
    };
    write_whole(&out.join(&filled.file_name), &bytes)?;
    Ok(Some(filled))
}

/// `STEM.csv` and `STEM.jsonl`.
pub fn write_records(out: &Path, stem: &str, class: &Class) -> Result<()> {
    write_whole(&out.join(format!("{stem}.csv")), &records::csv(class)?)?;
    write_whole(&out.join(format!("{stem}.jsonl")), &records::json_lines(class)?)
}

/// All that needs the whole class. What an earlier run wrote and this one would not is removed.
pub fn write_overview(out: &Path, class: &Class, insights: &Insights, sheet: Option<&Filled>) -> Result<()> {
    let current: HashSet<PathBuf> = class.rows.iter().flat_map(|row| files_of(out, row)).collect();
    sweep(&out.join("gradescope"), &|path, name| name == "results.json" && !current.contains(path))?;
    sweep(&out.join("patches"), &|path, name| name.ends_with(".patch") && !current.contains(path))?;
    sweep(&out.join("new-tests"), &|_, name| name.starts_with(NewTest::PREFIX))?;
    sweep(&out.join("approaches"), &|_, name| name.starts_with(Approach::PREFIX))?;
    for NewTest { name, example, .. } in &insights.new_tests {
        write_whole(&out.join(format!("new-tests/{name}.in")), example.input.as_bytes())?;
        write_whole(&out.join(format!("new-tests/{name}.out")), example.expected.as_bytes())?;
    }
    for Approach { name, example, .. } in &insights.approaches {
        write_whole(&out.join(format!("approaches/{name}.c")), &class.rows[*example].bytes)?;
    }
    write_whole(&out.join("passed-over.csv"), &records::passed_over(class)?)?;
    write_whole(&out.join("report.html"), html::page(class, insights, sheet).as_bytes())
}

/// Removes the files at any depth that `is_stale` picks by path and name, and the folders that this empties.
fn sweep(folder: &Path, is_stale: &dyn Fn(&Path, &str) -> bool) -> Result<()> {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            sweep(&path, is_stale)?;
            // It fails, as it should, while the folder holds anything.
            let _ = fs::remove_dir(&path);
        } else if is_stale(&path, &entry.file_name().to_string_lossy()) {
            remove_stale(&path)?;
        }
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
