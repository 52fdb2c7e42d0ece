//! How far each student has come in each mistake's hints, when, and how much code they have been shown. It outlasts a
//! restart, in a file for each user.
//!
//! New code is paid for out of the student's allowance before it is sent, once for each piece. Slips are free.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, DirBuilder};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{User, log};
use crate::assignment::{Disclosure, LAST_STEP, LAST_STEP_WITHOUT_CODE, Piece};
use crate::engine::Reveal;
use crate::report::{Report, Withheld};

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
    /// The words in each piece of code that has been paid for, by its id.
    #[serde(default)]
    revealed: BTreeMap<String, u32>,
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

    /// What `user` may see of an answer. Where there is no wait, that is every step that they need not pay for.
    pub fn view(&mut self, user: User, assignment: &str, mut answer: Disclosure, now: SystemTime) -> Report {
        if answer.report.hints.is_empty() {
            return answer.view(|_| LAST_STEP);
        }
        let progress = self.progress(user, assignment, now);
        progress.limit(&mut answer);
        answer.view(|mistake| progress.step_shown(&answer, &mistake.id))
    }

    /// For a client that wants the whole fix unasked: pays for it, if the policy allows that.
    pub fn buy_all(&mut self, user: User, assignment: &str, mut answer: Disclosure, now: SystemTime) {
        if answer.policy.wait_seconds > 0 || answer.pieces.is_empty() {
            return;
        }
        let progress = self.progress(user, assignment, now);
        progress.limit(&mut answer);
        if answer.last_step() > LAST_STEP_WITHOUT_CODE && progress.pay(answer.pieces.iter()) {
            self.keep(user);
        }
    }

    /// Whether `user` has asked for a step of this mistake.
    pub fn has_begun(&self, user: User, assignment: &str, id: &str) -> bool {
        let progress = self.students.get(&user).and_then(|student| student.assignments.get(assignment));
        progress.is_some_and(|progress| progress.step(id) > 1)
    }

    /// Takes `user` one step further in a mistake, if the policy allows it now.
    pub fn advance(
        &mut self,
        user: User,
        assignment: &str,
        mut answer: Disclosure,
        id: &str,
        now: SystemTime,
    ) -> Reveal {
        if !answer.view(|_| 1).hints.iter().any(|mistake| mistake.id == id) {
            return Reveal::Refused("That hint belongs to an older answer. Save your file again.".into());
        }
        let (policy, progress) = (answer.policy, self.progress(user, assignment, now));
        progress.limit(&mut answer);
        let step = progress.step_shown(&answer, id);
        if step >= answer.last_step() {
            return Reveal::Refused(match (answer.last_step(), answer.withheld) {
                (LAST_STEP, _) => "That was the last step.".into(),
                (last, Some(why)) if last < policy.furthest_step => why.to_string(),
                (last, _) => format!("Hints for this assignment stop at step {last}."),
            });
        }
        // A clock that was set back must not lengthen the wait.
        progress.last_step_at = progress.last_step_at.min(now);
        let waited = now.duration_since(progress.last_step_at).unwrap_or_default();
        let left = Duration::from_secs(policy.wait_seconds.into()).saturating_sub(waited);
        if !left.is_zero() {
            return Reveal::Wait { seconds: left.as_secs_f64().ceil() as u32 };
        }
        if step >= LAST_STEP_WITHOUT_CODE {
            progress.pay(pieces_of(&answer, id));
        }
        progress.reach(id, step + 1, now);
        self.keep(user);
        Reveal::Shown(Box::new(self.view(user, assignment, answer, now)))
    }

    fn progress(&mut self, user: User, assignment: &str, now: SystemTime) -> &mut Progress {
        let stored = || {
            let bytes = fs::read(self.folder.as_ref()?.join(format!("{user}.json"))).ok()?;
            serde_json::from_slice(&bytes).ok().filter(|student: &Student| student.format == FORMAT)
        };
        let new = Student { format: FORMAT, assignments: BTreeMap::new() };
        let student = self.students.entry(user).or_insert_with(|| stored().unwrap_or(new));
        let fresh = Progress { last_step_at: now, steps: Vec::new(), revealed: BTreeMap::new() };
        student.assignments.entry(assignment.into()).or_insert(fresh)
    }

    fn keep(&self, user: User) {
        if let Err(error) = self.save(user) {
            log(format_args!("hint steps will not outlast a restart: {error:#}"));
        }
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

/// The edits that belong to no mistake are sent with the whole fix, so they are paid for with any part of it.
fn pieces_of<'a>(answer: &'a Disclosure, id: &'a str) -> impl Iterator<Item = &'a Piece> {
    answer.pieces.iter().filter(move |piece| piece.mistake.as_ref().is_none_or(|mistake| mistake == id))
}

impl Progress {
    fn is_owed(&self, piece: &Piece) -> bool {
        !piece.is_slip() && !self.revealed.contains_key(&piece.id)
    }

    /// Withholds a fix that the student cannot pay for.
    fn limit(&self, answer: &mut Disclosure) {
        let owed: u32 = answer.pieces.iter().filter(|piece| self.is_owed(piece)).map(|piece| piece.words).sum();
        if owed > answer.allowance.saturating_sub(self.revealed.values().sum()) {
            answer.withheld.get_or_insert(Withheld::AllowanceUsed);
        }
    }

    /// Says whether there was anything to pay.
    fn pay<'a>(&mut self, pieces: impl Iterator<Item = &'a Piece>) -> bool {
        let before = self.revealed.len();
        self.revealed.extend(pieces.filter(|piece| !piece.is_slip()).map(|piece| (piece.id.clone(), piece.words)));
        self.revealed.len() > before
    }

    /// A step that was reached does not show other code that has since come under the same mistake.
    fn step_shown(&self, answer: &Disclosure, id: &str) -> u8 {
        let reached = if answer.policy.wait_seconds == 0 { LAST_STEP } else { self.step(id) };
        let is_owed = pieces_of(answer, id).any(|piece| self.is_owed(piece));
        if is_owed { reached.min(LAST_STEP_WITHOUT_CODE) } else { reached }
    }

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
    use crate::assignment::Policy;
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
        let report = report();
        let answer = || Disclosure::new(policy, "", "", &report);
        let located = |view: Report| view.hints.iter().map(|mistake| mistake.location.is_some()).collect::<Vec<_>>();

        let mut ledger = start();
        assert_eq!(located(ledger.view(1, "sum", answer(), at(0))), [false, false]);
        assert_eq!(ledger.advance(1, "sum", answer(), "a", at(45)), Reveal::Wait { seconds: 15 });
        assert!(matches!(ledger.advance(1, "sum", answer(), "a", at(60)), Reveal::Shown(_)));

        let mut ledger = start();
        assert_eq!(located(ledger.view(1, "sum", answer(), at(61))), [true, false]);
        assert_eq!(located(ledger.view(2, "sum", answer(), at(61))), [false, false]);
        assert_eq!(ledger.advance(1, "sum", answer(), "b", at(61)), Reveal::Wait { seconds: 59 });
        assert!(matches!(ledger.advance(1, "sum", answer(), "a", at(999)), Reveal::Refused(_)));
        assert!(matches!(ledger.advance(1, "sum", answer(), "made up", at(999)), Reveal::Refused(_)));
    }
}
