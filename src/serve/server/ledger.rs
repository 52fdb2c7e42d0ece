//! Each student's `Progress`, in a file for each user.
//!
//! The file is the only copy. It is read and written under a lock before anything is sent, so a restart loses nothing,
//! and servers that share it count together. Where it cannot be trusted, no code that would have to be paid for is sent.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use engine::Reveal;
use serde::{Deserialize, Serialize};
use task::assignment::{Assignment, Disclosure, LAST_STEP};
use task::report::Report;
use task::ulimit;

use super::progress::Progress;
use super::{User, log, state};

const FORMAT: u32 = 1;

pub struct Ledger {
    folder: PathBuf,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Student {
    format: u32,
    assignments: BTreeMap<String, Progress>,
    /// An earlier file was damaged, so nobody knows how much of any allowance is left.
    #[serde(default)]
    was_damaged: bool,
}

/// One student's page of the ledger for one assignment.
pub struct Account<'a> {
    file: PathBuf,
    assignment: &'a Assignment,
}

impl Ledger {
    pub fn for_course(course: &Path, assignments: &[Assignment]) -> Result<Self> {
        Ok(Self { folder: state::folder_for(course, assignments)? })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn account<'a>(&self, user: User, assignment: &'a Assignment) -> Account<'a> {
        Account { file: self.folder.join(format!("{user}.json")), assignment }
    }
}

impl Account<'_> {
    pub fn view(&self, mut answer: Disclosure, now: SystemTime) -> Report {
        if answer.report.hints.is_empty() && answer.pieces.is_empty() {
            return answer.view(|_| LAST_STEP);
        }
        self.update(&mut answer, now, Progress::view).unwrap_or_else(|| {
            answer.allowance = 0;
            Progress::new(now).view(&mut answer)
        })
    }

    /// A payment that cannot be stored is not made, so `view` goes on leaving the code out.
    pub fn buy_all(&self, mut answer: Disclosure, now: SystemTime) {
        if !answer.pieces.is_empty() {
            self.update(&mut answer, now, Progress::buy_all);
        }
    }

    pub fn advance(&self, mut answer: Disclosure, id: &str, now: SystemTime) -> Reveal {
        self.update(&mut answer, now, |progress, answer| progress.advance(answer, id, now)).unwrap_or_else(|| {
            Reveal::Refused(
                "The server cannot keep your hints. Tell the course's staff: the cause is in its log.".into(),
            )
        })
    }

    /// Whether the student has asked for a step of this mistake.
    pub fn has_begun(&self, id: &str) -> bool {
        let student = fs::read(&self.file).ok().and_then(|bytes| serde_json::from_slice::<Student>(&bytes).ok());
        student.is_some_and(|it| it.assignments.get(&self.assignment.brief.name).is_some_and(|it| it.step(id) > 1))
    }

    /// The result of `change`, once what it did is on the disk. If that cannot be, the cause is logged.
    fn update<T>(
        &self,
        answer: &mut Disclosure,
        now: SystemTime,
        change: impl FnOnce(&mut Progress, &mut Disclosure) -> T,
    ) -> Option<T> {
        let attempt = || -> Result<T> {
            let _lock = state::locked(&self.file.with_extension("lock"))?;
            let stored = self.read()?;
            let mut student = stored.clone();
            if student.was_damaged {
                answer.allowance = 0;
            }
            let result = change(student.progress(self.assignment, now), answer);
            if student != stored {
                state::replace(&self.file, &student)?;
            }
            Ok(result)
        };
        let place = || format!("cannot keep {}, so its student's hints are withheld", self.file.display());
        attempt().with_context(place).map_err(|error| log(ulimit::explained(format!("{error:#}")))).ok()
    }

    fn read(&self) -> Result<Student> {
        let blank = |was_damaged| Student { format: FORMAT, assignments: BTreeMap::new(), was_damaged };
        let bytes = match fs::read(&self.file) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(blank(false)),
            bytes => bytes?,
        };
        let format = serde_json::from_slice::<serde_json::Value>(&bytes).ok().and_then(|it| it["format"].as_u64());
        ensure!(format.is_none_or(|format| format <= FORMAT.into()), "a newer verifix wrote it");
        serde_json::from_slice(&bytes).or_else(|error| {
            let copy = self.file.with_extension("damaged");
            fs::write(&copy, &bytes)?;
            state::replace(&self.file, &blank(true))?;
            log(format_args!(
                "{} was damaged ({error}), and is kept as {}. That student's allowance counts as used until you \
                 restore the file or delete it",
                self.file.display(),
                copy.display()
            ));
            Ok(blank(true))
        })
    }
}

impl Student {
    fn progress(&mut self, assignment: &Assignment, now: SystemTime) -> &mut Progress {
        let reference = state::reference_digest(assignment);
        let same_solution = self.assignments.values().filter(|other| other.reference == reference);
        let revealed: Vec<(String, u32)> = same_solution.flat_map(|other| other.revealed.clone()).collect();
        let progress = self.assignments.entry(assignment.brief.name.clone()).or_insert_with(|| Progress::new(now));
        progress.revealed.extend(revealed);
        progress.reference = reference;
        progress
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use task::assignment::Policy;
    use task::report::{Location, Mistake, Verdict};

    fn report() -> Report {
        let mistake = |id: &str| Mistake {
            is_local: false,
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
        let assignment = Assignment::bundled("gcd").unwrap();
        let account = |user| Ledger { folder: folder.path().into() }.account(user, &assignment);
        let at = |seconds| SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
        let policy = Policy { furthest_step: 2, wait_seconds: 60, ..Policy::default() };
        let report = report();
        let answer = || Disclosure::new(policy, &assignment, "", &report);
        let located = |view: Report| view.hints.iter().map(|mistake| mistake.location.is_some()).collect::<Vec<_>>();

        let first = account(1).view(answer(), at(0));
        let [a, b] = [0, 1].map(|index| first.hints[index].id.clone());
        assert_eq!(located(first), [false, false]);
        assert_eq!(account(1).advance(answer(), &a, at(45)), Reveal::Wait { seconds: 15 });
        assert!(matches!(account(1).advance(answer(), &a, at(60)), Reveal::Shown(_)));

        assert_eq!(located(account(1).view(answer(), at(61))), [true, false]);
        assert_eq!(located(account(2).view(answer(), at(61))), [false, false]);
        assert_eq!(account(1).advance(answer(), &b, at(61)), Reveal::Wait { seconds: 59 });
        for refused in [&a, "made up", "b"] {
            assert!(matches!(account(1).advance(answer(), refused, at(999)), Reveal::Refused(_)));
        }
    }
}
