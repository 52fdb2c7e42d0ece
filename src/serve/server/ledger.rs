//! How far each student has come in each mistake's hints, and when. It outlasts a restart, in a file for each user.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, DirBuilder};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{User, log};
use crate::assignment::{Brief, LAST_STEP};
use crate::engine::Reveal;
use crate::report::Report;

const FORMAT: u32 = 1;
const MISTAKES_KEPT: usize = 200;

pub struct Ledger {
    folder: Option<PathBuf>,
    students: HashMap<User, Student>,
}

#[derive(Serialize, Deserialize)]
struct Student {
    format: u32,
    assignments: BTreeMap<String, Progress>,
}

#[derive(Serialize, Deserialize)]
struct Progress {
    /// Of any mistake, so that the wait cannot be dodged by changing a mistake into another. At first, when the first
    /// mistake was shown.
    last_step_at: SystemTime,
    /// The step reached for each mistake's id, the latest last.
    steps: Vec<(String, u8)>,
}

impl Ledger {
    /// In systemd's `STATE_DIRECTORY`, or else in the account's own folder for state.
    pub fn for_course(course: &Path) -> Self {
        let own = || {
            let folders = directories::ProjectDirs::from("", "", "verifix")?;
            Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
        };
        let digest = Sha256::digest(course.as_os_str().as_encoded_bytes());
        let name: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        let state = std::env::var_os("STATE_DIRECTORY").map(PathBuf::from).or_else(own);
        Self { folder: state.map(|state| state.join("server").join(name)), students: HashMap::new() }
    }

    /// What `user` may see of `report`. Where there is no wait, all steps are theirs for the asking, so all are sent.
    pub fn view(&mut self, user: User, brief: &Brief, report: &Report, now: SystemTime) -> Report {
        if brief.policy.wait_seconds == 0 || report.hints.is_empty() {
            return brief.policy.strip(report, |_| LAST_STEP);
        }
        let progress = self.progress(user, brief, now);
        brief.policy.strip(report, |mistake| progress.step(&mistake.id))
    }

    /// Whether `user` has asked for a step of this mistake.
    pub fn has_begun(&self, user: User, assignment: &str, id: &str) -> bool {
        let progress = self.students.get(&user).and_then(|student| student.assignments.get(assignment));
        progress.is_some_and(|progress| progress.step(id) > 1)
    }

    /// Takes `user` one step further in a mistake, if the policy allows it now.
    pub fn advance(&mut self, user: User, brief: &Brief, report: &Report, id: &str, now: SystemTime) -> Reveal {
        let policy = brief.policy;
        if !self.view(user, brief, report, now).hints.iter().any(|mistake| mistake.id == id) {
            return Reveal::Refused("That hint belongs to an older answer. Save your file again.".into());
        }
        let progress = self.progress(user, brief, now);
        let step = if policy.wait_seconds == 0 { LAST_STEP } else { progress.step(id) };
        if step >= policy.last_step(report) {
            return Reveal::Refused(match policy.last_step(report) {
                LAST_STEP => "That was the last step.".into(),
                last if last == policy.furthest_step => format!("Hints for this assignment stop at step {last}."),
                _ => "This fix is too large to show. Write more of the program yourself, and save again.".into(),
            });
        }
        // A clock that was set back must not lengthen the wait.
        progress.last_step_at = progress.last_step_at.min(now);
        let waited = now.duration_since(progress.last_step_at).unwrap_or_default();
        let left = Duration::from_secs(policy.wait_seconds.into()).saturating_sub(waited);
        if !left.is_zero() {
            return Reveal::Wait { seconds: left.as_secs_f64().ceil() as u32 };
        }
        progress.reach(id, step + 1, now);
        if let Err(error) = self.save(user) {
            log(format_args!("hint steps will not outlast a restart: {error:#}"));
        }
        Reveal::Shown(Box::new(self.view(user, brief, report, now)))
    }

    fn progress(&mut self, user: User, brief: &Brief, now: SystemTime) -> &mut Progress {
        let stored = || {
            let bytes = fs::read(self.folder.as_ref()?.join(format!("{user}.json"))).ok()?;
            serde_json::from_slice(&bytes).ok().filter(|student: &Student| student.format == FORMAT)
        };
        let new = Student { format: FORMAT, assignments: BTreeMap::new() };
        let student = self.students.entry(user).or_insert_with(|| stored().unwrap_or(new));
        student.assignments.entry(brief.name.clone()).or_insert(Progress { last_step_at: now, steps: Vec::new() })
    }

    fn save(&self, user: User) -> Result<()> {
        let folder = self.folder.as_ref().context("set HOME or STATE_DIRECTORY")?;
        let (draft, json) = (folder.join(format!("{user}.draft")), serde_json::to_vec(&self.students.get(&user))?);
        (DirBuilder::new().recursive(true).mode(0o700).create(folder))
            .and_then(|()| fs::write(&draft, json))
            .and_then(|()| fs::rename(&draft, draft.with_extension("json")))
            .with_context(|| format!("cannot write in {}", folder.display()))
    }
}

impl Progress {
    fn step(&self, id: &str) -> u8 {
        self.steps.iter().find(|(known, _)| known == id).map_or(1, |(_, step)| *step)
    }

    fn reach(&mut self, id: &str, step: u8, now: SystemTime) {
        self.steps.retain(|(known, _)| known != id);
        self.steps.push((id.into(), step));
        self.steps.drain(..self.steps.len().saturating_sub(MISTAKES_KEPT));
        self.last_step_at = now;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assignment::{Assignment, Policy};
    use crate::report::{Location, Mistake, Verdict};

    fn report() -> Report {
        let mistake = |id: &str| Mistake {
            id: id.into(),
            failing_input: None,
            location: Some(Location { lines: vec![1], text: String::new() }),
            explanation: None,
            blanked: None,
            fix: None,
        };
        Report { hints: vec![mistake("a"), mistake("b")], ..Report::new(Verdict::Repaired, "") }
    }

    #[test]
    fn steps_and_waits_are_each_students_own_and_outlast_a_restart() {
        let folder = tempfile::tempdir().unwrap();
        let start = || Ledger { folder: Some(folder.path().into()), students: HashMap::new() };
        let at = |seconds| SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
        let policy = Policy { furthest_step: 2, wait_seconds: 60, ..Policy::default() };
        let (brief, report) = (Brief { policy, ..Assignment::bundled("prime").unwrap().brief }, report());
        let located = |view: Report| view.hints.iter().map(|mistake| mistake.location.is_some()).collect::<Vec<_>>();

        let mut ledger = start();
        assert_eq!(located(ledger.view(1, &brief, &report, at(0))), [false, false]);
        assert_eq!(ledger.advance(1, &brief, &report, "a", at(45)), Reveal::Wait { seconds: 15 });
        assert!(matches!(ledger.advance(1, &brief, &report, "a", at(60)), Reveal::Shown(_)));

        let mut ledger = start();
        assert_eq!(located(ledger.view(1, &brief, &report, at(61))), [true, false]);
        assert_eq!(located(ledger.view(2, &brief, &report, at(61))), [false, false]);
        assert_eq!(ledger.advance(1, &brief, &report, "b", at(61)), Reveal::Wait { seconds: 59 });
        assert!(matches!(ledger.advance(1, &brief, &report, "a", at(999)), Reveal::Refused(_)));
        assert!(matches!(ledger.advance(1, &brief, &report, "made up", at(999)), Reveal::Refused(_)));
    }
}
