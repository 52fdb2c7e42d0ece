//! One student's way through one assignment's hints: the step reached in each mistake, and the code paid for.
//!
//! New code is paid for out of the student's allowance before it is sent, once for each piece. Slips are free.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use engine::Reveal;
use serde::{Deserialize, Serialize};
use task::assignment::{Disclosure, LAST_STEP, LAST_STEP_WITHOUT_CODE, Piece};
use task::report::{Report, Withheld};

use super::state::digest;

const MISTAKES_KEPT: usize = 200;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// Of any mistake, so that the wait cannot be dodged by changing a mistake into another. At first, when the first
    /// mistake was shown.
    last_step_at: SystemTime,
    /// The step reached for each mistake's id, the latest last.
    steps: Vec<(String, u8)>,
    /// The words in each piece of code that has been paid for, by its id.
    #[serde(default)]
    pub revealed: BTreeMap<String, u32>,
    /// The digest of the reference, by which the allowance follows an assignment that is renamed.
    #[serde(default)]
    pub reference: String,
    #[serde(default)]
    disguise: Option<Disguise>,
}

/// A mistake's id is a hash of its place, which a student could find by trying each place. So where the place is
/// withheld, they get an id that is made with a secret.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Disguise {
    secret: String,
    /// The ids whose places were shown before the secret was drawn. The student's tutor knows its steps by them.
    known: Vec<String>,
}

impl Progress {
    pub fn new(now: SystemTime) -> Self {
        let (steps, revealed, reference) = Default::default();
        Self { last_step_at: now, steps, revealed, reference, disguise: None }
    }

    /// What the student may see of an answer. Where there is no wait, that is every step that they need not pay for.
    pub fn view(&mut self, answer: &mut Disclosure) -> Report {
        self.limit(answer);
        let mut view = answer.view(|mistake| self.step_shown(answer, &mistake.id));
        view.hints.iter_mut().for_each(|mistake| mistake.id = self.id_sent(answer, &mistake.id));
        view
    }

    /// For a client that wants the whole fix unasked: pays for it, if the policy allows that.
    pub fn buy_all(&mut self, answer: &mut Disclosure) {
        self.limit(answer);
        if answer.policy.wait_seconds == 0 && answer.last_step() > LAST_STEP_WITHOUT_CODE {
            self.pay(answer.pieces.iter());
        }
    }

    /// Takes the student one step further in the mistake that they know as `sent`, if the policy allows it now.
    pub fn advance(&mut self, answer: &mut Disclosure, sent: &str, now: SystemTime) -> Reveal {
        let mut ids = answer.view(|_| 1).hints.into_iter().map(|mistake| mistake.id);
        let Some(id) = ids.find(|id| self.id_sent(answer, id) == sent) else {
            return Reveal::Refused("That hint belongs to an older answer. Save your file again.".into());
        };
        self.limit(answer);
        let (policy, step) = (answer.policy, self.step_shown(answer, &id));
        if step >= answer.last_step() {
            return Reveal::Refused(match (answer.last_step(), answer.withheld) {
                (LAST_STEP, _) => "That was the last step.".into(),
                (last, Some(why)) if last < policy.furthest_step => why.to_string(),
                (last, _) => format!("Hints for this assignment stop at step {last}."),
            });
        }
        // A clock that was set back must not lengthen the wait.
        self.last_step_at = self.last_step_at.min(now);
        let waited = now.duration_since(self.last_step_at).unwrap_or_default();
        let left = Duration::from_secs(policy.wait_seconds.into()).saturating_sub(waited);
        if !left.is_zero() {
            return Reveal::Wait { seconds: left.as_secs_f64().ceil() as u32 };
        }
        if step >= LAST_STEP_WITHOUT_CODE {
            self.pay(pieces_of(answer, &id));
        }
        self.reach(&id, step + 1, now);
        Reveal::Shown(Box::new(self.view(answer)))
    }

    pub fn step(&self, id: &str) -> u8 {
        self.steps.iter().find(|(known, _)| known == id).map_or(1, |(_, step)| *step)
    }

    fn id_sent(&mut self, answer: &Disclosure, id: &str) -> String {
        if !answer.policy.withholds_places() {
            return id.into();
        }
        let Disguise { secret, known } = self.disguise.get_or_insert_with(|| Disguise {
            secret: format!("{:032x}", rand::random::<u128>()),
            known: self.steps.iter().map(|(id, _)| id.clone()).collect(),
        });
        if known.iter().any(|known| known == id) { id.into() } else { digest(format!("{secret} {id}").as_bytes()) }
    }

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

    fn pay<'a>(&mut self, pieces: impl Iterator<Item = &'a Piece>) {
        self.revealed.extend(pieces.filter(|piece| !piece.is_slip()).map(|piece| (piece.id.clone(), piece.words)));
    }

    /// A step that was reached does not show other code that has since come under the same mistake.
    fn step_shown(&self, answer: &Disclosure, id: &str) -> u8 {
        let reached = if answer.policy.wait_seconds == 0 { LAST_STEP } else { self.step(id) };
        let is_owed = pieces_of(answer, id).any(|piece| self.is_owed(piece));
        if is_owed { reached.min(LAST_STEP_WITHOUT_CODE) } else { reached }
    }

    fn reach(&mut self, id: &str, step: u8, now: SystemTime) {
        self.steps.retain(|(known, _)| known != id);
        self.steps.push((id.into(), step));
        self.steps.drain(..self.steps.len().saturating_sub(MISTAKES_KEPT));
        self.last_step_at = now;
    }
}

/// The edits that belong to no mistake are sent with the whole fix, so they are paid for with any part of it.
fn pieces_of<'a>(answer: &'a Disclosure, id: &'a str) -> impl Iterator<Item = &'a Piece> {
    answer.pieces.iter().filter(move |piece| piece.mistake.as_ref().is_none_or(|mistake| mistake == id))
}
