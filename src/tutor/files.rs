//! Writing files so that nobody's work is lost.

use std::ffi::OsString;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use c::joined;

use crate::selection::{Selection, name_of};

/// Replaces those of a program's files that differ, and returns the names of their backups. It replaces none unless all
/// still hold what was checked and may be written.
pub fn replace_program(files: &Selection, checked: &[u8], fixed: &[u8]) -> Result<String> {
    let pairs = joined::unpack(checked).into_iter().zip(joined::unpack(fixed)).filter(|(old, new)| old.1 != new.1);
    let changes: Vec<(PathBuf, &[u8], &[u8])> =
        pairs.map(|(old, new)| (files.file(Some(&*old.0).filter(|name| !name.is_empty())), old.1, new.1)).collect();
    for (path, old, _) in changes.iter().filter(|_| changes.len() > 1) {
        let is_ready: bool =
            fs::read(path).is_ok_and(|now| now == *old) && !fs::metadata(path)?.permissions().readonly();
        ensure!(is_ready, "{} is read-only, or has changed since it was checked", name_of(path));
    }
    let backups = changes.iter().map(|(path, old, new)| Ok(name_of(&replace_with_backup(path, old, new)?)));
    Ok(backups.collect::<Result<Vec<String>>>()?.join(" and "))
}

/// Replaces the student's file, which must still hold `checked`, and returns the path of its backup.
fn replace_with_backup(path: &Path, checked: &[u8], fixed: &[u8]) -> Result<PathBuf> {
    // Renaming onto a symbolic link would replace the link, not the file.
    let target = path.canonicalize().context("the file cannot be found")?;
    let permissions = fs::metadata(&target)?.permissions();
    ensure!(!permissions.readonly(), "the file is read-only");
    let ensure_unchanged = || match fs::read(&target) {
        Ok(bytes) if bytes == checked => Ok(()),
        _ => bail!("the file has changed since it was checked"),
    };
    ensure_unchanged()?;
    let backup = write_beside(path, ".bak", checked, Some(&permissions)).context("no backup could be written")?;
    let replacement = stage(&target, fixed).context("the folder cannot be written to")?;
    replacement.as_file().set_permissions(permissions)?;
    replacement.as_file().sync_all()?;
    // The writes above can be slow, and the editor may have saved meanwhile.
    ensure_unchanged()?;
    replacement.persist(&target)?;
    Ok(backup)
}

/// Readers see the old content or the new, never a part.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    stage(path, bytes)?.persist(path)?;
    Ok(())
}

/// Writes `PATH.suffix`, or else `PATH.2.suffix` and so on: the first that does not exist yet.
pub fn write_beside(path: &Path, suffix: &str, bytes: &[u8], permissions: Option<&Permissions>) -> io::Result<PathBuf> {
    let mut number = 1;
    loop {
        let mut name = OsString::from(path);
        name.push(if number == 1 { suffix.to_owned() } else { format!(".{number}{suffix}") });
        match File::create_new(&name) {
            Ok(mut file) => {
                if let Some(permissions) = permissions {
                    file.set_permissions(permissions.clone())?;
                }
                file.write_all(bytes)?;
                file.sync_all()?;
                return Ok(name.into());
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(error),
        }
    }
}

fn stage(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let mut file = tempfile::Builder::new().prefix(".verifix-").tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
    file.write_all(bytes)?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn file_with(text: &str) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("main.c");
        fs::write(&path, text).unwrap();
        (folder, path)
    }

    #[test]
    fn every_version_keeps_its_own_backup() {
        let (_folder, path) = file_with("one");
        let first = replace_with_backup(&path, b"one", b"two").unwrap();
        let second = replace_with_backup(&path, b"two", b"three").unwrap();
        assert!(first.ends_with("main.c.bak") && second.ends_with("main.c.2.bak"));
        assert_eq!([first, second, path].map(|file| fs::read_to_string(file).unwrap()), ["one", "two", "three"]);
    }

    #[test]
    fn a_file_that_changed_is_left_alone() {
        let (folder, path) = file_with("newer");
        let error = replace_with_backup(&path, b"older", b"fixed").unwrap_err();
        assert!(error.to_string().contains("has changed"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "newer");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_left_alone() {
        let (_folder, path) = file_with("one");
        fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
        assert!(replace_with_backup(&path, b"one", b"two").unwrap_err().to_string().contains("read-only"));
    }

    #[test]
    fn a_link_stays_a_link_and_a_private_file_stays_private() {
        let (folder, path) = file_with("one");
        fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
        let link = folder.path().join("link.c");
        symlink(&path, &link).unwrap();
        let backup = replace_with_backup(&link, b"one", b"two").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&path).unwrap(), "two");
        for file in [path, backup] {
            assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o640);
        }
    }
}
