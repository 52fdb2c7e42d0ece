//! The files that `start` writes: the starter, and those that the assignment gives.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path};

use anyhow::{Context, Result, ensure};
use c::SourceFile;
use task::assignment::Brief;

use crate::tutor::visible::harmless;

pub struct Written {
    pub is_new: bool,
    /// What was done, for the student.
    pub welcome: String,
}

/// Writes into the working folder, and replaces no file that is there.
pub fn write(name: &str, brief: &Brief) -> Result<Written> {
    let is_new: bool = create(name, &brief.starter)?;
    let mut welcome: String = match is_new {
        true => format!("Wrote {name} for you to fill in. Every save is checked."),
        false => format!("{name} was already here, and is left as it was."),
    };
    let (mut added, mut differing): (Vec<&str>, Vec<&str>) = (Vec::new(), Vec::new());
    for SourceFile { name, text } in &brief.given {
        if create(name, text)? {
            added.push(name);
        } else if fs::read(name).is_ok_and(|found| found != text.as_bytes()) {
            differing.push(name);
        }
    }
    if !added.is_empty() {
        welcome += &format!(" Given with it: {}.", added.join(", "));
    }
    if !differing.is_empty() {
        welcome += &format!(" Checks use the assignment's own {}, not what is here.", differing.join(", "));
    }
    Ok(Written { is_new, welcome: harmless(&welcome).into() })
}

/// False if the file exists. A write that fails leaves nothing behind.
fn create(name: &str, text: &str) -> Result<bool> {
    // The name may come from a server, and must not lead out of this folder.
    let path: &Path = Path::new(name);
    let stays_here: bool = path.components().all(|part| matches!(part, Component::Normal(_)));
    ensure!(stays_here, "the assignment has a file called {}, which lies outside this folder", harmless(name));
    if path.symlink_metadata().is_ok() {
        return Ok(false);
    }
    let attempt = || -> io::Result<()> {
        let folder: &Path = &Path::new(".").join(path.parent().unwrap_or(Path::new("")));
        fs::create_dir_all(folder)?;
        let mut draft = tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
        draft.write_all(text.as_bytes())?;
        draft.persist_noclobber(path).map(drop).map_err(|failure| failure.error)
    };
    match attempt() {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        done => done.map(|()| true).with_context(|| format!("cannot write {} in this folder", harmless(name))),
    }
}
