//! The assignments that are served. Each request reads its assignment afresh, so a change counts at once.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, bail};
use task::assignment::{Assignment, Brief, reference_in};
use task::class::{FOLDER, Store};

use super::{lock, log};
use crate::serve::protocol::{Reason, Refusal};

pub struct Catalog {
    folder: PathBuf,
    /// Holds a folder for each assignment that the server itself has learnt for.
    learnt: Option<PathBuf>,
    /// The last problem logged for each assignment, so that a class's requests do not repeat it.
    logged: Mutex<HashMap<String, String>>,
}

impl Catalog {
    pub fn open(folder: &Path) -> Result<Self> {
        let whole = fs::read_dir(folder).and_then(|_| folder.canonicalize());
        let whole = whole.with_context(|| format!("cannot read the folder {}", folder.display()))?;
        if reference_in(&whole).exists() {
            bail!("{} is one assignment; serve the folder that holds it", folder.display());
        }
        Ok(Self { folder: whole, learnt: None, logged: Mutex::default() })
    }

    pub fn learning_into(self, state: &Path) -> Self {
        Self { learnt: Some(state.join(FOLDER)), ..self }
    }

    pub fn own_store(&self, name: &str) -> Option<Store> {
        Some(Store::elsewhere(self.learnt.as_ref()?.join(name), &self.folder.join(name)))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Logs what the operator should mend, and gives the assignments that load.
    pub fn survey(&self) -> Vec<Assignment> {
        if self.names().iter().any(|name| is_public(&reference_in(&self.folder.join(name)))) {
            let folder = self.folder.display();
            log(format_args!(
                "warning: every user can read references in {folder}; close it with `chmod o-rwx {folder}`"
            ));
        }
        self.assignments()
    }

    pub fn briefs(&self) -> Vec<Brief> {
        self.assignments().into_iter().map(|assignment| assignment.brief).collect()
    }

    fn assignments(&self) -> Vec<Assignment> {
        self.names().iter().filter_map(|name| self.load(name).ok()).collect()
    }

    /// A client's word is only ever compared with the names in the folder, so it cannot lead out of it.
    pub fn get(&self, wanted: &str) -> Result<Assignment, Refusal> {
        match self.names().iter().find(|name| *name == wanted) {
            Some(name) => self.load(name),
            None => Err(Reason::Assignment.because(format!(
                "the course server has no assignment named `{}`. `verifix list` shows them",
                wanted.escape_debug()
            ))),
        }
    }

    /// Logs the cause, which may quote the reference, and gives the student a refusal that does not.
    pub fn broken(&self, name: &str, cause: String) -> Refusal {
        if lock(&self.logged).insert(name.into(), cause.clone()).as_ref() != Some(&cause) {
            log(format_args!("{name}: {cause}"));
        }
        Reason::Failed.because(format!(
            "the server cannot check `{name}` just now, through no fault of your program. Tell the course's staff: \
             the cause is in its log"
        ))
    }

    fn load(&self, name: &str) -> Result<Assignment, Refusal> {
        let mut assignment: Assignment = self.as_written(name)?;
        if let Some(store) = self.own_store(name).filter(|_| assignment.may_learn) {
            assignment.class = assignment.class.with(&store.believed(&assignment)).into();
            assignment.brief.is_learning = true;
        }
        Ok(assignment)
    }

    /// Without what the server has learnt.
    pub fn as_written(&self, name: &str) -> Result<Assignment, Refusal> {
        let loaded = Assignment::load(&self.folder.join(name));
        let mut assignment = loaded.map_err(|error| self.broken(name, format!("{error:#}")))?;
        // A link is served under its own name.
        assignment.brief.name = name.into();
        Ok(assignment)
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        // One that this account may not enter is kept, so that loading it says why.
        let has_reference = |name: &str| {
            let folder = self.folder.join(name);
            folder.is_dir() && reference_in(&folder).try_exists().unwrap_or(true)
        };
        names.retain(|name| !name.starts_with('.') && has_reference(name));
        names.sort();
        names
    }
}

fn is_public(file: &Path) -> bool {
    let allows = |path: &Path, bit| fs::metadata(path).is_ok_and(|found| found.permissions().mode() & bit != 0);
    allows(file, 0o004) && file.ancestors().skip(1).all(|folder| allows(folder, 0o001))
}
