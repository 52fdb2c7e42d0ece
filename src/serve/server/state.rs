//! The folder in which a course's ledger is kept. It follows the course when that is moved or copied.
//!
//! ```text
//! server/DIGEST-OF-THE-PATH/course        where the course was, and what its assignments were
//!                           USERID.json   a student's steps, and the code that they have been shown
//! ```

use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use task::assignment::Assignment;

use super::log;

const FORMAT: u32 = 1;
const RECORD: &str = "course";

#[derive(Serialize, Deserialize)]
struct Record {
    format: u32,
    path: String,
    /// The digest of each assignment's reference, by its name.
    references: BTreeMap<String, String>,
}

/// How another ledger's course stands to the one being served. The later is the closer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kinship {
    /// Its course is gone or is not known, and had an assignment of the same name.
    Alike,
    Copied,
    Moved,
}

/// The folder for the course at `course`: under systemd's `STATE_DIRECTORY`, or else the account's own folder for state.
pub fn folder_for(course: &Path, assignments: &[Assignment]) -> Result<PathBuf> {
    let own = || {
        let folders = directories::ProjectDirs::from("", "", "verifix")?;
        Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
    };
    let state = std::env::var_os("STATE_DIRECTORY").map(PathBuf::from).or_else(own);
    let all =
        state.context("there is nowhere to keep students' hint steps; set HOME or STATE_DIRECTORY")?.join("server");
    let folder = all.join(digest(course.as_os_str().as_encoded_bytes()));
    let references = assignments.iter().map(|it| (it.brief.name.clone(), reference_digest(it))).collect();
    let record = Record { format: FORMAT, path: course.to_string_lossy().into(), references };
    prepare(&all, &folder, &record).with_context(|| {
        format!("cannot keep students' hint steps in {}; set STATE_DIRECTORY to a folder to write in", folder.display())
    })?;
    Ok(folder)
}

pub fn reference_digest(assignment: &Assignment) -> String {
    digest(assignment.reference.text.as_bytes())
}

pub fn digest(bytes: &[u8]) -> String {
    task::digest::short(bytes, 8)
}

/// Waits for every other thread and process that has locked `path`. Dropping the file ends the lock.
pub fn locked(path: &Path) -> io::Result<File> {
    let file = File::options().create(true).append(true).open(path)?;
    file.lock().map(|()| file)
}

/// A crash, even of the machine, leaves the old file or the new one.
pub fn replace(path: &Path, value: &impl Serialize) -> io::Result<()> {
    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    draft.write_all(&serde_json::to_vec(value)?)?;
    draft.as_file().sync_data()?;
    draft.persist(path)?;
    Ok(())
}

fn prepare(all: &Path, folder: &Path, record: &Record) -> io::Result<()> {
    let make = |folder: &Path| DirBuilder::new().recursive(true).mode(0o700).create(folder);
    make(all)?;
    let _lock = locked(&all.join("lock"))?;
    if students(folder).is_empty() {
        make(folder)?;
        let others = fs::read_dir(all)?.flatten().map(|entry| entry.path()).filter(|other| other != folder);
        let others: Vec<PathBuf> = others.filter(|other| !students(other).is_empty()).collect();
        let kin = others.iter().filter_map(|other| Some((kinship(other, record)?, last_used(other), other))).max();
        match kin {
            Some((kinship, _, other)) => inherit(other, folder, kinship)?,
            None if others.is_empty() => {}
            None => log(format_args!(
                "no ledger under {} is this course's, so each student starts with a new allowance in {}",
                all.display(),
                folder.display()
            )),
        }
    }
    replace(&folder.join(RECORD), record)
}

fn inherit(other: &Path, folder: &Path, kinship: Kinship) -> io::Result<()> {
    let files = students(other);
    for file in &files {
        fs::copy(file, folder.join(file.file_name().unwrap_or_default()))?;
    }
    // A course that is moved back must take its newer ledger with it, and not find this one.
    if kinship == Kinship::Moved {
        files.iter().try_for_each(fs::remove_file)?;
    }
    log(format_args!(
        "the course is in a new place, so students' steps and allowances are carried over from {} to {}",
        other.display(),
        folder.display()
    ));
    Ok(())
}

fn kinship(other: &Path, own: &Record) -> Option<Kinship> {
    let record = read::<Record>(&other.join(RECORD));
    let is_gone = record.as_ref().map(|it| Path::new(&it.path).try_exists().is_ok_and(|exists| !exists));
    let mut references = record.map(|it| it.references).unwrap_or_default();
    // An assignment that was added while its server ran is only in the students' files.
    for student in students(other).iter().filter_map(|file| read::<serde_json::Value>(file)) {
        for (name, progress) in student["assignments"].as_object().into_iter().flatten() {
            references.entry(name.clone()).or_insert_with(|| progress["reference"].as_str().unwrap_or_default().into());
        }
    }
    let shares_name = references.keys().any(|name| own.references.contains_key(name));
    let shares_reference = references.values().any(|digest| own.references.values().any(|own| own == digest));
    match (is_gone, shares_reference) {
        (Some(true), true) => Some(Kinship::Moved),
        (_, true) => Some(Kinship::Copied),
        (Some(false), false) => None,
        (_, false) => shares_name.then_some(Kinship::Alike),
    }
}

fn read<T: serde::de::DeserializeOwned>(file: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(file).ok()?).ok()
}

fn students(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|file| file.extension().is_some_and(|extension| extension == "json")).collect()
}

fn last_used(folder: &Path) -> Option<SystemTime> {
    fs::metadata(folder).and_then(|found| found.modified()).ok()
}
