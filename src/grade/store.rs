//! Answers kept on disk, so that a run resumes and shards add up.
//!
//! Each answer is a file of its own, renamed into place, so machines that share the folder need no lock and an
//! interrupted run leaves no half answer.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use task::class::Class;

use super::class::Checked;
use super::files::{make_private_folder, write_private};

/// An answer in an earlier format lacks the evidence that a mark needs, so its program is checked again.
const FORMAT: u32 = 2;

pub struct Store {
    folder: PathBuf,
    /// Has taken in all but the file that an answer depends on.
    context: Sha256,
    time_limit: Duration,
}

#[derive(Serialize, Deserialize)]
struct Entry<C> {
    format: u32,
    time_limit: Duration,
    checked: C,
}

impl Store {
    pub fn open(out: &Path, assignment: [u8; 32], time_limit: Duration) -> Result<Self> {
        let folder = out.join("checked");
        make_private_folder(&folder)
            .with_context(|| format!("cannot make {}; choose another folder with --out", folder.display()))?;
        let context = Sha256::new_with_prefix(Sha256::digest(env!("CARGO_PKG_VERSION"))).chain_update(assignment);
        Ok(Self { folder, context, time_limit })
    }

    /// A class may change a fix or a proof, and so a mark.
    pub fn for_class(mut self, class: &Class) -> Result<Self> {
        if *class != Class::default() {
            self.context.update(Sha256::digest(serde_json::to_vec(class)?));
        }
        Ok(self)
    }

    /// Nothing if the entry is damaged or of another version, or if there is now more time than what cut it short.
    pub fn get(&self, content: &[u8]) -> Option<Checked> {
        let entry: Entry<Checked> = serde_json::from_slice(&fs::read(self.path(content)).ok()?).ok()?;
        let could_improve = entry.checked.is_cut_short() && entry.time_limit < self.time_limit;
        (entry.format == FORMAT && !could_improve).then_some(entry.checked)
    }

    pub fn put(&self, content: &[u8], checked: &Checked) -> Result<()> {
        let entry = Entry { format: FORMAT, time_limit: self.time_limit, checked };
        write_private(&self.path(content), &serde_json::to_vec(&entry)?)
    }

    fn path(&self, content: &[u8]) -> PathBuf {
        let digest = self.context.clone().chain_update(content).finalize();
        self.folder.join(task::digest::hex(&digest) + ".json")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use task::report::{Report, Verdict};

    #[test]
    fn an_answer_is_reused_only_while_it_is_as_good_as_a_new_one() {
        let out = tempfile::tempdir().unwrap();
        let store =
            |assignment, seconds| Store::open(out.path(), [assignment; 32], Duration::from_secs(seconds)).unwrap();
        let checked = |cut_short| Checked {
            report: Report { cut_short, ..Report::new(Verdict::Wrong, "") },
            tests: Some(Default::default()),
        };
        store(1, 5).put(b"finished", &checked(false)).unwrap();
        store(1, 5).put(b"hurried", &checked(true)).unwrap();

        assert!(store(1, 60).get(b"finished").is_some());
        assert!(store(1, 5).get(b"hurried").is_some());
        assert!(store(1, 60).get(b"hurried").is_none());
        assert!(store(2, 5).get(b"finished").is_none());

        fs::write(store(1, 5).path(b"finished"), "{\"format\":").unwrap();
        assert!(store(1, 5).get(b"finished").is_none());
    }
}
