//! Costly cases, kept on disk from one run to the next.
//!
//! A file holds generated inputs and their outputs, never the reference or a test, and only its owner can read it.
//! Whatever goes wrong here, the cases are simply made again.

use std::fs::{self, DirBuilder};
use std::io::Write;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::case::Case;
use super::generate::Made;
use super::oracle::Oracle;
use super::survey::Number;
use super::tiers::Tier;
use crate::assignment::Assignment;

const VERSION: u32 = 1;
/// Past this, the files that were written longest ago go.
const MOST_BYTES: u64 = 32 << 20;
/// A file starts with the SHA-256 of the rest, since a damaged output would be a false alarm.
const SUM_BYTES: usize = 32;

#[derive(Clone)]
pub struct Cache {
    folder: PathBuf,
    /// Has taken in the assignment and this build of the program.
    owner: Sha256,
}

/// Which cases: a tier, and the student's constants that it was drawn with.
pub type Key<'a> = (Tier, &'a [Number]);

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    /// Each input, its output, and the reference's steps.
    cases: Vec<(String, String, u64)>,
    unjudged: Vec<String>,
}

impl Cache {
    /// In the user's own cache folder, if there is one.
    pub fn of_user(assignment: &Assignment) -> Option<Self> {
        Self::new(&directories::ProjectDirs::from("", "", "verifix")?.cache_dir().join("cases"), assignment)
    }

    pub fn new(folder: &Path, assignment: &Assignment) -> Option<Self> {
        let program: fs::Metadata = fs::metadata(std::env::current_exe().ok()?).ok()?;
        let build: [i64; 3] = [program.len() as i64, program.mtime(), program.mtime_nsec()];
        let owner: Sha256 = Sha256::new_with_prefix(assignment.fingerprint());
        Some(Self { folder: folder.into(), owner: owner.chain_update(build.map(i64::to_le_bytes).concat()) })
    }

    pub(super) fn load(&self, key: Key, oracle: &Oracle) -> Option<Made> {
        let bytes: Vec<u8> = fs::read(self.path(key)).ok()?;
        let (_, text) = bytes.split_at_checked(SUM_BYTES).filter(|(sum, text)| **sum == Sha256::digest(text)[..])?;
        let stored: Stored = serde_json::from_slice(text).ok().filter(|it: &Stored| it.version == VERSION)?;
        let case = |(input, output, steps): (String, String, u64)| oracle.generated(input.into(), output.into(), steps);
        Some(Made {
            cases: stored.cases.into_iter().map(case).collect(),
            unjudged: stored.unjudged.into_iter().map(Vec::from).collect(),
        })
    }

    /// `None` if nothing was stored, as where an output is not text.
    pub(super) fn store(&self, key: Key, Made { cases, unjudged }: &Made) -> Option<()> {
        let text = |bytes: &Vec<u8>| String::from_utf8(bytes.clone()).ok();
        let entry =
            |case: &Case| case.test.is_none().then_some((text(&case.input)?, text(&case.expected)?, case.steps));
        let stored: Stored = Stored {
            version: VERSION,
            cases: cases.iter().map(entry).collect::<Option<_>>()?,
            unjudged: unjudged.iter().map(text).collect::<Option<_>>()?,
        };
        let bytes: Vec<u8> = serde_json::to_vec(&stored).ok().filter(|it| it.len() as u64 <= MOST_BYTES / 8)?;
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(&self.folder).ok()?;
        file.write_all(&Sha256::digest(&bytes)).and_then(|()| file.write_all(&bytes)).ok()?;
        file.persist(self.path(key)).ok()?;
        self.trim(MOST_BYTES)
    }

    fn path(&self, (tier, constants): Key) -> PathBuf {
        let mut name: Sha256 = self.owner.clone().chain_update([tier as u8]);
        constants.iter().for_each(|constant| name.update(constant.to_le_bytes()));
        self.folder.join(crate::digest::hex(&name.finalize()[..16]))
    }

    fn trim(&self, most_bytes: u64) -> Option<()> {
        let describe = |entry: fs::DirEntry| {
            let about: fs::Metadata = entry.metadata().ok()?;
            Some((about.modified().ok()?, about.len(), entry.path()))
        };
        let mut files: Vec<(SystemTime, u64, PathBuf)> =
            fs::read_dir(&self.folder).ok()?.flatten().filter_map(describe).collect();
        files.sort();
        let mut kept: u64 = 0;
        for (_, bytes, path) in files.iter().rev() {
            kept += bytes;
            if kept > most_bytes {
                drop(fs::remove_file(path));
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inputs::Suite;

    fn cases(name: &str, folder: &Path) -> Vec<Case> {
        let assignment = Assignment::bundled(name).unwrap();
        let reference = assignment.reference.compile(&assignment.brief).unwrap();
        let mut suite = Suite::new(&assignment, &reference).unwrap().cached(Cache::new(folder, &assignment));
        suite.cases(Tier::Limits).to_vec()
    }

    fn files(folder: &Path) -> Vec<PathBuf> {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    #[test]
    fn stored_cases_are_the_ones_that_were_made_and_are_private() {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("cases");
        let made = cases("prime", &folder);
        let [file] = &files(&folder)[..] else { panic!("one tier was made") };
        let written = fs::metadata(file).unwrap();
        assert_eq!((fs::metadata(&folder).unwrap().mode() & 0o77, written.mode() & 0o77), (0, 0));
        assert_eq!(cases("prime", &folder), made);
        assert_eq!(fs::metadata(file).unwrap().ino(), written.ino(), "it was not made again");
    }

    #[test]
    fn a_damaged_file_is_made_again() {
        let folder = tempfile::tempdir().unwrap();
        let made = cases("prime", folder.path());
        let file = files(folder.path()).remove(0);
        let whole = fs::read(&file).unwrap();
        let mut changed = whole.clone();
        *changed.iter_mut().rfind(|byte| byte.is_ascii_digit()).unwrap() ^= 1;
        for damaged in [&changed[..], &whole[..whole.len() / 2], b""] {
            fs::write(&file, damaged).unwrap();
            assert_eq!(cases("prime", folder.path()), made);
            assert_eq!(fs::read(&file).unwrap(), whole);
        }
    }

    #[test]
    fn a_changed_reference_has_files_of_its_own() {
        let mut assignment = Assignment::bundled("prime").unwrap();
        let path = |assignment: &Assignment, key| Cache::new(Path::new("cases"), assignment).unwrap().path(key);
        let before = path(&assignment, (Tier::Deep, &[]));
        assert_ne!(before, path(&assignment, (Tier::Long, &[])));
        assert_ne!(before, path(&assignment, (Tier::Deep, &[7])));
        assignment.reference.text.push('\n');
        assert_ne!(before, path(&assignment, (Tier::Deep, &[])));
    }

    #[test]
    fn the_oldest_files_go_first() {
        let folder = tempfile::tempdir().unwrap();
        for (age, name) in ["new", "middle", "old"].into_iter().enumerate() {
            let mut file = fs::File::create(folder.path().join(name)).unwrap();
            file.write_all(&[0; 10]).unwrap();
            file.set_modified(SystemTime::now() - std::time::Duration::from_secs(60 * age as u64)).unwrap();
        }
        Cache::new(folder.path(), &Assignment::bundled("prime").unwrap()).unwrap().trim(15);
        assert_eq!(files(folder.path()), [folder.path().join("new")]);
    }
}
