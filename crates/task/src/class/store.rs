//! The file in which a class is kept, and when it is believed.

use std::collections::BTreeSet;
use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io::{ErrorKind, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use c::lexer;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Class, Standing};
use crate::assignment::{Assignment, Solution};
use crate::report::Assumption;

/// Within an assignment's folder.
pub const FOLDER: &str = "class";
const FILE: &str = "class.json";
const FORMAT: u32 = 1;
const LARGEST_FILE: u64 = 64 << 20;
const PROVER: &str = env!("CARGO_PKG_VERSION");

pub struct Store {
    folder: PathBuf,
    /// Whoever can change this can change every verdict anyway.
    reference: PathBuf,
}

/// All that one store holds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Learnt {
    #[serde(flatten)]
    pub class: Class,
    /// The `digest` of each program that has been looked at, so that none is counted twice.
    pub seen: BTreeSet<String>,
}

/// Why no check uses a store. Its programs can still be checked afresh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    Stale,
    OpenToOthers,
    Edited,
}

#[derive(Serialize, Deserialize)]
struct Sealed<'a> {
    format: u32,
    /// Of `content`, as it is written.
    digest: String,
    #[serde(borrow)]
    content: &'a RawValue,
}

#[derive(Serialize, Deserialize)]
struct Content {
    /// The digest of all that says what a right program is.
    task: String,
    /// Those of the solutions under `references/`, which a proof may have trusted.
    trusted: BTreeSet<String>,
    /// The release that made the proofs.
    prover: String,
    learnt: Learnt,
}

impl Store {
    /// The one in an assignment's own folder.
    pub fn of(assignment: &Path) -> Self {
        Self::elsewhere(assignment.join(FOLDER), assignment)
    }

    pub fn elsewhere(folder: PathBuf, assignment: &Path) -> Self {
        Self { folder, reference: crate::assignment::reference_in(assignment) }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// What a check may use. It is empty unless the store can be read and has no flaw.
    pub fn believed(&self, assignment: &Assignment) -> Class {
        self.read(assignment).ok().filter(|it| it.1.is_none()).map(|it| it.0.class).unwrap_or_default()
    }

    /// Where there is a flaw, every standing is `Tested`.
    pub fn read(&self, assignment: &Assignment) -> Result<(Learnt, Option<Flaw>)> {
        let path: PathBuf = self.folder.join(FILE);
        let file: File = match fs::metadata(&path) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(Default::default());
            }
            about => {
                ensure!(about.is_ok_and(|it| it.is_file()), "{} is no plain file that can be read", path.display());
                File::open(&path).with_context(|| format!("cannot read {}", path.display()))?
            }
        };
        let (mut text, about): (String, Metadata) = (String::new(), file.metadata()?);
        let damaged = || format!("{} is damaged. Move it away, and learn again", path.display());
        file.take(LARGEST_FILE).read_to_string(&mut text).with_context(damaged)?;
        let sealed: Sealed = serde_json::from_str(&text).with_context(damaged)?;
        ensure!(
            sealed.format == FORMAT,
            "{} has format {}, which needs a newer verifix",
            path.display(),
            sealed.format
        );
        let Content { task, trusted, prover, mut learnt } =
            serde_json::from_str(sealed.content.get()).with_context(damaged)?;
        let reference: Metadata = fs::metadata(&self.reference)?;
        let flaws: [(bool, Flaw); 3] = [
            (
                !is_as_closed(&about, &reference) || !is_as_closed(&fs::metadata(&self.folder)?, &reference),
                Flaw::OpenToOthers,
            ),
            (sealed.digest != digest(sealed.content.get()), Flaw::Edited),
            (task != task_digest(assignment), Flaw::Stale),
        ];
        let flaw: Option<Flaw> = flaws.into_iter().find(|it| it.0).map(|it| it.1);
        let is_still_trusted: bool = trusted.is_subset(&trusted_digests(assignment));
        for program in &mut learnt.class.programs {
            let has_trusted: bool = program.standing.assumptions().contains(&Assumption::TrustedReference);
            if flaw.is_some() || prover != PROVER || has_trusted && !is_still_trusted {
                program.standing = Standing::Tested;
            }
        }
        Ok((learnt, flaw))
    }

    /// Waits for whoever else is learning into it. Dropping the file ends the lock.
    pub fn lock(&self) -> Result<File> {
        let attempt = || -> std::io::Result<File> {
            let mode: u32 = self.mode()?;
            let mode: u32 = mode | mode >> 2 & 0o111;
            DirBuilder::new().recursive(true).mode(mode).create(&self.folder)?;
            let folder: File = File::open(&self.folder)?;
            if !is_as_closed(&folder.metadata()?, &fs::metadata(&self.reference)?) {
                folder.set_permissions(Permissions::from_mode(mode))?;
            }
            folder.lock().map(|()| folder)
        };
        attempt().with_context(|| format!("cannot write in {}", self.folder.display()))
    }

    pub fn write(&self, assignment: &Assignment, learnt: &Learnt) -> Result<()> {
        let (task, trusted) = (task_digest(assignment), trusted_digests(assignment));
        let content =
            serde_json::value::to_raw_value(&Content { task, trusted, prover: PROVER.into(), learnt: learnt.clone() })?;
        self.put(
            FILE,
            &serde_json::to_vec(&Sealed { format: FORMAT, digest: digest(content.get()), content: &content })?,
        )
    }

    /// Writes a file in its folder, whole or not at all.
    pub fn put(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let attempt = || -> std::io::Result<()> {
            let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
            draft.write_all(bytes)?;
            draft.as_file().set_permissions(Permissions::from_mode(self.mode()?))?;
            draft.as_file().sync_data()?;
            draft.persist(self.folder.join(name)).map(drop).map_err(Into::into)
        };
        attempt().with_context(|| format!("cannot write {}", self.folder.join(name).display()))
    }

    /// It holds solutions, so it may be read only as the reference may.
    fn mode(&self) -> std::io::Result<u32> {
        Ok(fs::metadata(&self.reference)?.mode() & 0o044 | 0o600)
    }
}

impl std::fmt::Display for Flaw {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Self::Stale => "the reference, the limits or the settings have changed since it was learnt",
            Self::OpenToOthers => "someone who cannot write reference.c could have written it",
            Self::Edited => "it has been edited",
        })
    }
}

/// Whether only this user, root and those who can write the reference can write it.
fn is_as_closed(own: &Metadata, reference: &Metadata) -> bool {
    let shares_group: bool = reference.mode() & 0o020 != 0 && own.gid() == reference.gid();
    [0, reference.uid(), rustix::process::geteuid().as_raw()].contains(&own.uid())
        && own.mode() & 0o002 == 0
        && (own.mode() & 0o020 == 0 || shares_group)
}

pub fn digest(text: &str) -> String {
    crate::digest::short(text, 12)
}

/// Comments and indentation make no difference to it.
fn solution_digest(solution: &Solution) -> String {
    let tokens: Vec<lexer::Token> = lexer::tokens(&solution.text);
    let touches = |at: usize| at > 0 && tokens[at - 1].span.end == tokens[at].span.start;
    let spelt: Vec<(&str, bool, bool)> =
        tokens.iter().enumerate().map(|(at, it)| (it.text, it.starts_line, touches(at))).collect();
    digest(&serde_json::json!([spelt, solution.headers]).to_string())
}

/// The tests are left out, as each check runs them all itself.
fn task_digest(Assignment { brief, reference, parts, input, .. }: &Assignment) -> String {
    let driver: Option<&str> = brief.surroundings().driver;
    let all = serde_json::json!([
        solution_digest(reference),
        parts,
        input,
        brief.compare,
        driver,
        brief.given,
        Vec::from_iter(brief.forbid.iter().chain(&brief.require)),
        brief.rules
    ]);
    digest(&all.to_string())
}

fn trusted_digests(assignment: &Assignment) -> BTreeSet<String> {
    assignment.others.iter().map(solution_digest).collect()
}
