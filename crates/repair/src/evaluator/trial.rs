//! Tries one patch beside the program that it is made to, and gives up as soon as it is seen to be no use.

use super::batch::Version;
use super::{Candidate, Evaluator, Fitness, Score};
use crate::patch::Patch;

const NOTHING: f32 = 1e-4;

/// What a patch must do to be run on every probe.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    /// It must promise this much.
    Progress(f32),
    /// It must pass, as any further edit would cost too much.
    Pass,
}

#[derive(Clone, Default)]
pub struct Trial {
    /// The share of the error on the scouts that it took away, with what it added left out.
    pub promise: f32,
    /// The same for each scout on which it did better.
    pub gains: Vec<(usize, f32)>,
    /// The error on all probes, if it was worth finding.
    pub error: Option<f32>,
    /// Equal for candidates that behave the same.
    pub behaviour: u64,
}

impl Fitness {
    /// Whether the runs that fail come to the code that the patch changes: all of them if it is to pass.
    pub fn suspects(&self, patch: &Patch, demand: Demand) -> bool {
        let mut reached = self.marks.iter().filter(|mark| mark.error > 0.0).map(|mark| mark.reaches(patch));
        if demand == Demand::Pass { reached.all(|it| it) } else { reached.any(|it| it) }
    }
}

impl Evaluator {
    pub fn trial(&mut self, candidate: &mut Candidate, fitness: &Fitness, patch: &Patch, demand: Demand) -> Trial {
        let scouts: Vec<usize> = if fitness.suspects(patch, demand) { fitness.scouts(patch) } else { Vec::new() };
        let Some(version) = (!scouts.is_empty()).then(|| self.version(candidate, patch)).flatten() else {
            return Trial::default();
        };
        let mut trial = Trial::default();
        let at_stake: f32 = scouts.iter().map(|&scout| fitness.marks[scout].error).sum();
        let rest = (0..fitness.marks.len()).filter(|probe| !scouts.contains(probe));
        let (mut error, mut gain): (f32, f32) = (0.0, 0.0);
        for (turn, probe) in scouts.iter().copied().chain(rest).enumerate() {
            let (before, is_scout, programs) =
                (&fitness.marks[probe], turn < scouts.len(), &mut candidate.batch.programs);
            let now: Option<Score> = match version {
                Version::Selected(at, it) if is_scout => {
                    Some(self.score_in_class(&mut programs[at], it, fitness, probe))
                }
                Version::Selected(at, it) => self.score_alone(&mut programs[at], it, fitness, probe),
                Version::Alone(ref code) => Some(self.score(code, fitness, probe)),
            };
            let Some(now) = now else { return trial };
            if turn > 0 && error == 0.0 && !now.finishes && before.may_be_slow && self.long_waits > 0 {
                let is_right: Option<bool> = match version {
                    Version::Selected(at, it) => programs[at].code.with(it, |code| self.passes(code)),
                    Version::Alone(ref code) => Some(self.passes(code)),
                };
                if is_right == Some(true) {
                    return Trial { error: Some(0.0), ..trial };
                }
            }
            (error, gain) = (error + now.error, gain + before.error - now.error);
            trial.behaviour = trial.behaviour.wrapping_add(now.behaviour);
            if is_scout && now.error < before.error {
                trial.promise += (before.error - now.error) / at_stake;
                trial.gains.push((probe, 1.0 - now.error / before.error));
            }
            let hangs: bool = before.finishes && !now.finishes && gain < 0.0;
            let is_idle: bool = trial.promise < NOTHING && (turn + 1 >= scouts.len() || (turn >= 1 && gain < -NOTHING));
            let falls_short: bool = match demand {
                Demand::Progress(least) => turn + 1 == scouts.len() && trial.promise < least,
                Demand::Pass => now.error > 0.0,
            };
            if hangs || is_idle || falls_short || gain < -1.5 {
                return trial;
            }
        }
        Trial { error: Some(error), ..trial }
    }
}
