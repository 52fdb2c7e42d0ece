//! The folder of results. It is private, it holds one class's results, and it loses nothing that a person put there.
//!
//! `written.json` has the digest of each file as verifix wrote it. A file that no longer matches is a person's, and is
//! copied under `kept/` before anything replaces it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, Permissions};
use std::io::ErrorKind;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use task::assignment::Assignment;

use super::typed::WrittenMarks;
use crate::grade::files::{make_private_folder, write_private};

const FORMAT: u32 = 1;
const RECORD: &str = "written.json";
const LOCK: &str = ".lock";
const KEPT: &str = "kept";
const FOLDERS: [&str; 6] = ["checked", "patches", "gradescope", "new-tests", "approaches", KEPT];
const FILE_STARTS: [&str; 7] = ["grades.", "marks.", "shard-", "report.html", "passed-over.csv", RECORD, LOCK];

/// Whose results a folder holds.
#[derive(Clone, Serialize, Deserialize)]
pub struct Owner {
    title: String,
    /// Where the assignment is, or its name if it is bundled.
    place: String,
    /// The digest of its reference.
    reference: String,
    is_one_student: bool,
}

#[derive(Default, Serialize, Deserialize)]
struct Record {
    format: u32,
    owner: Option<Owner>,
    /// The digest of each file, by its path in the folder.
    files: BTreeMap<String, String>,
    marks: Option<WrittenMarks>,
}

/// The folder, locked against other runs for as long as this lasts.
pub struct Results {
    folder: PathBuf,
    record: Record,
    /// The folder under `kept/` for this run, once there is one, and the files that were copied there.
    kept: Option<(PathBuf, BTreeSet<String>)>,
    _lock: File,
}

impl Owner {
    pub fn new(assignment: &Assignment, place: &Path, is_one_student: bool) -> Self {
        let place = place.canonicalize().unwrap_or(place.into()).to_string_lossy().into();
        let (title, reference) = (assignment.brief.title.clone(), digest(assignment.reference.text.as_bytes()));
        Self { title, place, reference, is_one_student }
    }

    /// An assignment may be moved, retitled or mended between two runs, and still be the same.
    fn is_same_assignment(&self, other: &Self) -> bool {
        let agreements = [self.title == other.title, self.place == other.place, self.reference == other.reference];
        agreements.into_iter().filter(|agrees| *agrees).count() >= 2
    }
}

impl Results {
    /// Refuses a folder that holds a class's results which this run would replace with something else.
    pub fn open(folder: &Path, owner: &Owner) -> Result<Self> {
        let lock = make_private_folder(folder)
            .and_then(|()| File::options().create(true).append(true).mode(0o600).open(folder.join(LOCK)))
            .with_context(|| format!("cannot write in {}; choose another folder with --out", folder.display()))?;
        // Where a file system has no locks, shards may forget each other's digests, and so keep copies needlessly.
        let _ = lock.lock();
        let record: Record = read_record(&folder.join(RECORD)).unwrap_or_default();
        let (shown, advice) = (folder.display(), "choose another folder with --out");
        ensure!(record.format <= FORMAT, "a newer verifix wrote {shown}; {advice}");
        let mut results = Self { folder: folder.into(), record, kept: None, _lock: lock };
        let earlier = results.record.owner.clone().or_else(|| results.unrecorded_owner(owner));
        match earlier {
            Some(earlier) if !earlier.is_same_assignment(owner) && !earlier.is_one_student => {
                bail!("{shown} holds the results of another assignment, `{}`; {advice}", earlier.title)
            }
            Some(earlier) if owner.is_one_student && !earlier.is_one_student => bail!(
                "{shown} holds a class's results, which --student would replace; {advice}, or put the work with the \
                 class's and grade that again"
            ),
            Some(earlier) if !earlier.is_same_assignment(owner) => results.record.marks = None,
            _ => {}
        }
        (results.record.format, results.record.owner) = (FORMAT, Some(owner.clone()));
        close_to_others(folder);
        Ok(results)
    }

    /// A folder with results and no record has only its table and its report to tell whose they are.
    fn unrecorded_owner(&self, new: &Owner) -> Option<Owner> {
        let is_one_student = new.is_one_student && self.earlier_names().len() == 1;
        let page = self.read("report.html").map(|page| String::from_utf8_lossy(&page).into_owned());
        let title = page.as_deref().and_then(|page| Some(page.split_once("<h1>")?.1.split_once("</h1>")?.0));
        let other = title.filter(|title| *title != super::markup::Text(&new.title).to_string());
        let other =
            other.map(|title| Owner { title: title.into(), place: "".into(), reference: "".into(), is_one_student });
        self.folder.join("grades.jsonl").exists().then(|| other.unwrap_or(Owner { is_one_student, ..new.clone() }))
    }

    /// The students whose results the folder holds.
    pub fn earlier_names(&self) -> BTreeSet<String> {
        #[derive(Deserialize)]
        struct Line {
            name: String,
        }
        let lines = self.read("grades.jsonl").unwrap_or_default();
        let lines = lines.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice::<Line>(line).ok());
        lines.map(|line| line.name).collect()
    }

    pub fn read(&self, file: &str) -> Option<Vec<u8>> {
        fs::read(self.folder.join(file)).ok()
    }

    /// What the last run wrote as marks, for this run to read and to replace.
    pub fn marks(&mut self) -> &mut Option<WrittenMarks> {
        &mut self.record.marks
    }

    pub fn write(&mut self, file: &str, bytes: &[u8]) -> Result<()> {
        let new = digest(bytes);
        self.keep_unless(file, Some(&new))?;
        write_private(&self.folder.join(file), bytes)?;
        self.record.files.insert(file.into(), new);
        Ok(())
    }

    pub fn remove(&mut self, file: &str) -> Result<()> {
        self.keep_unless(file, None)?;
        self.record.files.remove(file);
        match fs::remove_file(self.folder.join(file)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            other => other.with_context(|| format!("cannot remove {file} from {}", self.folder.display())),
        }
    }

    /// Removes the files at any depth of `inner` that `is_stale` picks by their paths, and the folders that this empties.
    pub fn sweep(&mut self, inner: &str, is_stale: &dyn Fn(&str) -> bool) -> Result<()> {
        for entry in fs::read_dir(self.folder.join(inner)).into_iter().flatten().flatten() {
            let file = format!("{inner}/{}", entry.file_name().to_string_lossy());
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.sweep(&file, is_stale)?;
                // The call fails, as it should, while the folder holds anything.
                let _ = fs::remove_dir(entry.path());
            } else if is_stale(&file) {
                self.remove(&file)?;
            }
        }
        Ok(())
    }

    /// Makes the next `write` of this file keep a copy, as if a person had changed it.
    pub fn disown(&mut self, file: &str) {
        self.record.files.remove(file);
    }

    /// Saves the record, and gives the folder of this run's copies with the files in it.
    pub fn close(self) -> Result<Option<(PathBuf, BTreeSet<String>)>> {
        write_private(&self.folder.join(RECORD), &serde_json::to_vec(&self.record)?)?;
        Ok(self.kept)
    }

    /// Copies the file under `kept/`, unless it is as verifix wrote it or has the digest `new`.
    fn keep_unless(&mut self, file: &str, new: Option<&String>) -> Result<()> {
        let path = self.folder.join(file);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            bytes => bytes.with_context(|| format!("cannot read {}, which is to be replaced", path.display()))?,
        };
        if [new, self.record.files.get(file)].contains(&Some(&digest(&bytes))) {
            return Ok(());
        }
        let mut folders = (1..).map(|number: u32| self.folder.join(KEPT).join(number.to_string()));
        let fresh = || (folders.find(|folder| !folder.exists()).unwrap_or_default(), BTreeSet::new());
        let (folder, files) = self.kept.get_or_insert_with(fresh);
        files.insert(file.into());
        write_private(&folder.join(file), &bytes)
    }
}

/// A folder that holds other things too, such as `--out .`, is not ours to close. Each file is private all the same.
fn close_to_others(folder: &Path) {
    let is_ours = |name: &str| FOLDERS.contains(&name) || FILE_STARTS.iter().any(|start| name.starts_with(start));
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let is_for_results =
        folder.ends_with("grades") || entries.all(|entry| is_ours(&entry.file_name().to_string_lossy()));
    let inner = FOLDERS.map(|name| folder.join(name));
    for folder in inner.iter().map(PathBuf::as_path).chain(is_for_results.then_some(folder)).filter(|it| it.is_dir()) {
        // Some file systems have no permissions to set.
        let _ = fs::set_permissions(folder, Permissions::from_mode(0o700));
    }
}

fn read_record(file: &Path) -> Option<Record> {
    serde_json::from_slice(&fs::read(file).ok()?).ok()
}

fn digest(bytes: &[u8]) -> String {
    task::digest::short(bytes, 16)
}
