//! What is remembered between runs: one small file for each assignment, in the user's state folder.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use task::report::Verdict;

use super::files::write_atomically;

const FORMAT: u32 = 1;
const MISTAKES_KEPT: usize = 200;
const LOCK_PATIENCE: Duration = Duration::from_millis(200);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    format: u32,
    /// As the course names it.
    pub assignment: String,
    /// The student's files that were opened with this assignment.
    files: Vec<String>,
    /// Of the latest check.
    pub verdict: Option<Verdict>,
    pub ever_verified: bool,
    /// The mistakes of the latest check that could count them.
    pub open: Vec<OpenMistake>,
    /// The furthest hint step shown, by mistake, the latest last.
    steps: Vec<(String, u8)>,
    /// The title of each kind of mistake that the student has been told of, or has mended.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub kinds_met: BTreeSet<String>,
    /// In seconds since 1970.
    pub last_hint_at: u64,
    /// `None` keeps it in memory only.
    #[serde(skip)]
    stored_in: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenMistake {
    pub id: String,
    pub title: Option<String>,
}

/// The folder of all progress. Nothing in it is precious, so a tutor that cannot read or write it goes on without.
pub struct Store(Option<PathBuf>);

impl Store {
    pub fn of_user() -> Self {
        let folders = directories::ProjectDirs::from("", "", "verifix");
        Self(folders.map(|folders| folders.state_dir().unwrap_or(folders.data_local_dir()).join("progress")))
    }

    pub fn load(&self, assignment: &str) -> Progress {
        let name: String = task::digest::short(assignment, 8);
        let path = self.0.as_ref().map(|folder| folder.join(name + ".json"));
        let fresh = |stored_in| Progress { format: FORMAT, assignment: assignment.into(), stored_in, ..<_>::default() };
        match path.as_deref().and_then(read) {
            // A newer verifix wrote it, and may want it back.
            Some(stored) if stored.format > FORMAT => fresh(None),
            Some(stored) if stored.format == FORMAT => stored,
            _ => fresh(path),
        }
    }

    /// The assignment that this file was last opened with.
    pub fn assignment_of(&self, file: &Path) -> Option<String> {
        let file = name_of(file);
        self.all().find(|progress| progress.files.contains(&file)).map(|progress| progress.assignment)
    }

    /// The assignment's progress, noting that `file` now belongs to it and to no other.
    pub fn open(&self, assignment: &str, file: &Path) -> Progress {
        let file = name_of(file);
        for mut other in self.all().filter(|other| other.assignment != assignment && other.files.contains(&file)) {
            other.update(|other| other.files.retain(|name| *name != file));
        }
        let mut progress = self.load(assignment);
        if !progress.files.contains(&file) {
            progress.update(|progress| progress.files.push(file));
        }
        progress
    }

    pub fn all(&self) -> impl Iterator<Item = Progress> {
        let entries = self.0.iter().flat_map(fs::read_dir).flatten().flatten();
        entries.filter_map(|entry| read(&entry.path())).filter(|progress| progress.format == FORMAT)
    }
}

fn read(path: &Path) -> Option<Progress> {
    let value: serde_json::Value = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
    let format = value["format"].as_u64()? as u32;
    let progress = if format == FORMAT { serde_json::from_value(value).ok()? } else { Progress::default() };
    Some(Progress { format, stored_in: Some(path.into()), ..progress })
}

fn name_of(file: &Path) -> String {
    let whole = file.canonicalize().or_else(|_| std::path::absolute(file));
    whole.as_deref().unwrap_or(file).to_string_lossy().into_owned()
}

impl Progress {
    pub fn step(&self, mistake: &str) -> u8 {
        self.steps.iter().find(|(id, _)| id == mistake).map_or(1, |&(_, step)| step)
    }

    pub fn reach(&mut self, mistake: &str, step: u8) {
        self.update(|progress| progress.raise(mistake, step));
    }

    pub fn save(&mut self) {
        self.update(|_| ());
    }

    pub fn path(&self) -> Option<&Path> {
        self.stored_in.as_deref()
    }

    /// Takes in what another tutor has stored.
    pub fn refresh(&mut self) {
        self.path().and_then(read).filter(|stored| stored.format == FORMAT).into_iter().for_each(|it| self.take_in(it));
    }

    fn raise(&mut self, mistake: &str, step: u8) {
        let step = step.max(self.step(mistake));
        self.steps.retain(|(id, _)| id != mistake);
        self.steps.drain(..self.steps.len().saturating_sub(MISTAKES_KEPT));
        self.steps.push((mistake.into(), step));
    }

    /// Another tutor may have stored progress since this one read it. So, under a lock on the folder, that is taken in
    /// before `change` is made and the whole is stored.
    fn update(&mut self, change: impl FnOnce(&mut Self)) {
        let Some(path) = self.stored_in.clone() else { return change(self) };
        let folder = path.parent().filter(|folder| fs::create_dir_all(folder).is_ok());
        let _lock = folder.and_then(|folder| File::open(folder).ok()).inspect(wait_for_lock);
        match read(&path) {
            Some(stored) if stored.format > FORMAT => return change(self),
            Some(stored) if stored.format == FORMAT => self.take_in(stored),
            _ => {}
        }
        change(self);
        if let Ok(json) = serde_json::to_vec(self) {
            write_atomically(&path, &json).ok();
        }
    }

    fn take_in(&mut self, stored: Self) {
        for (mistake, step) in &stored.steps {
            if *step > self.step(mistake) {
                self.raise(mistake, *step);
            }
        }
        self.files = stored.files;
        self.kinds_met.extend(stored.kinds_met);
        self.verdict = self.verdict.or(stored.verdict);
        self.ever_verified |= stored.ever_verified;
        self.last_hint_at = self.last_hint_at.max(stored.last_hint_at);
    }
}

/// Only for a moment: a tutor that was suspended with the lock must not freeze this one, and some file systems have none.
fn wait_for_lock(folder: &File) {
    let started = Instant::now();
    while matches!(folder.try_lock(), Err(TryLockError::WouldBlock)) && started.elapsed() < LOCK_PATIENCE {
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn store() -> (tempfile::TempDir, Store) {
        let folder = tempfile::tempdir().unwrap();
        let store = Store(Some(folder.path().join("progress")));
        (folder, store)
    }

    #[test]
    fn a_file_belongs_to_the_assignment_that_it_was_last_opened_with() {
        let (_folder, store) = store();
        for assignment in ["prime", "gcd", "prime"] {
            store.open(assignment, Path::new("main.c"));
            assert_eq!(store.assignment_of(Path::new("main.c")).as_deref(), Some(assignment));
        }
        assert_eq!(store.assignment_of(Path::new("other.c")), None);
    }

    #[test]
    fn a_damaged_file_is_replaced_and_a_newer_one_is_kept() {
        let (_folder, store) = store();
        let path = store.open("prime", Path::new("main.c")).stored_in.unwrap();
        fs::write(&path, "{\"form").unwrap();
        store.load("prime").reach("a", 3);
        assert_eq!(store.load("prime").step("a"), 3);

        let newer = r#"{"format": 2, "steps": "of another shape"}"#;
        fs::write(&path, newer).unwrap();
        store.load("prime").reach("a", 4);
        assert_eq!(fs::read_to_string(&path).unwrap(), newer);
    }
}
