//! Mend one, run again. A round takes the surest sign in the failing runs, tries its fixes, and keeps the best.

use std::time::Instant;

use c::tree::Tree;
use c::{Span, Surroundings};
use task::inputs::Case;
use tracing::info;

use super::standing::{Effect, Observation, Runner, Standing, Stop, signs_of};
use super::{Attempt, Evidence, FixStanding, History, Rule, Seen, Sign};
use crate::patch::Patch;

const MOST_ROUNDS: usize = 20;
/// How many failing runs with different symptoms a round looks at.
const RUNS_IN_A_ROUND: usize = 6;
/// In steps of the interpreter, for all the rounds of one program. Reading a byte of C counts as `STEPS_PER_BYTE`.
const BUDGET: u64 = 120_000_000;
const STEPS_PER_BYTE: u64 = 60;

/// A mistake that the runs bear out.
pub struct Finding {
    pub rule: &'static Rule,
    /// In the student's own text, the first to look at first.
    pub places: Vec<Span>,
    pub text: String,
    /// The index of a case that shows it.
    pub case: usize,
    /// Whether it shows only once an earlier one is mended.
    pub is_hidden: bool,
    /// Of the fix that the rounds went on with, if any.
    pub(super) mended_as: Option<FixStanding>,
    /// Of the student's own text, where the runs have borne the fix out.
    pub fix: Option<Patch>,
}

/// The program as the rounds have left it.
#[derive(Clone)]
pub struct Version<'a> {
    pub history: History<'a>,
    pub tree: Tree,
    pub standings: Vec<Standing>,
}

/// What the program is run with: on its own, or as a part of the reference.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub surroundings: Surroundings<'a>,
    /// The functions that are under test, or `None` for all.
    pub functions: Option<&'a [String]>,
}

pub struct Rounds<'a> {
    cases: &'a [Case],
    deadline: Instant,
    pub runner: Runner,
    pub findings: Vec<Finding>,
    /// The signs that are dealt with, by their places in the student's own text.
    settled: Vec<(&'static Rule, Span)>,
    /// The faults whose causes are told, and that no fix has taken away.
    pub explained: Vec<Stop>,
    /// The signs in the student's own runs.
    at_first: Option<Vec<(&'static Rule, Span)>>,
}

/// A fix that has been run.
struct Trial<'a> {
    patch: Patch,
    version: Version<'a>,
    effect: Effect,
}

type Sighting<'o> = (Seen, &'o Observation);

/// The signs of one rule that are taken together, with their fixes.
struct Step<'s, 'a> {
    members: Vec<&'s Sighting<'s>>,
    trial: Option<Trial<'a>>,
}

impl Version<'_> {
    pub fn passes(&self) -> bool {
        self.standings.iter().all(|standing| standing.has_passed)
    }
}

impl Sign {
    /// Whether a fix with this effect shows that the sign is a cause.
    fn is_borne_out_by(&self, effect: Effect) -> bool {
        effect.broken == 0
            && match self.evidence {
                Evidence::Possible => effect.passed > 0 && effect.shorter == 0 && effect.faults_added == 0,
                Evidence::Plausible | Evidence::Likely => effect.longer + effect.faults_gone > effect.shorter,
                Evidence::Certain => effect.longer + effect.faults_gone > 0,
            }
    }

    fn may_show(&self, effect: Effect) -> bool {
        self.is_borne_out_by(effect)
            && match self.standing {
                FixStanding::Textbook => true,
                FixStanding::Guess => effect.longer > 0,
                FixStanding::StandIn => false,
            }
    }
}

impl<'a> Rounds<'a> {
    pub fn new(cases: &'a [Case], deadline: Instant) -> Self {
        let (runner, findings, settled, explained, at_first) = Default::default();
        Self { cases, deadline, runner, findings, settled, explained, at_first }
    }

    pub fn version<'t>(&mut self, history: History<'t>, stage: Stage) -> Option<Version<'t>> {
        let tree: Tree = self.parse(&history, stage)?;
        Some(Version { standings: self.runner.standings(&tree, self.cases), history, tree })
    }

    /// Goes on until every case passes, or no sign is left.
    pub fn run<'t>(&mut self, mut version: Version<'t>, stage: Stage) -> Version<'t> {
        for _ in 0..MOST_ROUNDS {
            if version.passes() || self.is_spent() {
                break;
            }
            let observations = self.runner.observe(&version.tree, self.cases, &version.standings, RUNS_IN_A_ROUND);
            let sightings: Vec<Sighting> = self.sightings(&version, &observations, stage);
            let Some(step) = self.choose(&version, &sightings, stage) else { break };
            self.note(&version, &step, stage);
            version = step.trial.map_or(version, |trial| trial.version);
        }
        version
    }

    fn is_spent(&self) -> bool {
        self.runner.spent > BUDGET || Instant::now() >= self.deadline
    }

    fn parse(&mut self, history: &History, stage: Stage) -> Option<Tree> {
        self.runner.spent += STEPS_PER_BYTE * history.text.len() as u64;
        Tree::parse(&history.text, stage.surroundings)
    }

    fn sightings<'o>(&mut self, version: &Version, observations: &'o [Observation], stage: Stage) -> Vec<Sighting<'o>> {
        let Version { history, tree, .. } = version;
        let mut sightings: Vec<Sighting> = signs_of(tree, Some(history), self.cases, observations);
        let key = |seen: &Seen| (seen.rule, history.place(seen.sign.span));
        self.at_first.get_or_insert_with(|| sightings.iter().map(|(seen, _)| key(seen)).collect());
        sightings.retain(|(seen, Observation { case, trace })| {
            let function: Option<&str> = tree.function_at(seen.sign.span);
            let is_under_test = |names: &[String]| names.iter().any(|name| Some(&**name) == function);
            let is_told = |stop: Stop| seen.sign.explains_fault && self.explained.contains(&stop);
            let attempt = Attempt { tree, case: &self.cases[*case], trace, cases: self.cases, history: None };
            // With no fix to try, a sign that is only likely must at least be in code that the run came to.
            let is_idle: bool = seen.sign.fixes.is_empty()
                && match seen.sign.evidence {
                    Evidence::Possible | Evidence::Plausible => true,
                    Evidence::Likely => trace.is_whole && function.is_some() && !attempt.was_run(seen.sign.span),
                    Evidence::Certain => false,
                };
            stage.functions.is_none_or(is_under_test)
                && !is_among(&self.settled, key(seen))
                && !Stop::of(tree, &trace.outcome).is_some_and(is_told)
                && !is_idle
        });
        sightings
    }

    /// Certain signs go first, in the order of the rules. Of the others, the one whose fix gains most is taken, and one
    /// with no fix only when none gains.
    fn choose<'s, 't>(
        &mut self,
        version: &Version<'t>,
        sightings: &'s [Sighting<'s>],
        stage: Stage,
    ) -> Option<Step<'s, 't>> {
        let is_one_hint =
            |one: &Sighting, other: &Sighting| std::ptr::eq(one.0.rule, other.0.rule) && one.0.rule.is_habit;
        let surest = |alike: &[Sighting]| alike.iter().map(|(seen, _)| seen.sign.evidence).max();
        for evidence in [Evidence::Certain, Evidence::Likely, Evidence::Plausible, Evidence::Possible] {
            let mut best: Option<Step> = None;
            for alike in sightings.chunk_by(is_one_hint).filter(|alike| surest(alike) == Some(evidence)) {
                let Some(step) = self.step(version, alike, stage) else { continue };
                if evidence == Evidence::Certain {
                    return Some(step);
                }
                let gain = |step: &Step| step.trial.as_ref().map(|trial| trial.effect.gain());
                best = Some(best.filter(|best| gain(best) >= gain(&step)).unwrap_or(step));
            }
            if best.is_some() {
                return best;
            }
        }
        None
    }

    /// Those of the signs that are borne out, each alone or all together.
    fn step<'s, 't>(&mut self, version: &Version<'t>, alike: &'s [Sighting<'s>], stage: Stage) -> Option<Step<'s, 't>> {
        let mut tried: Vec<(&Sighting, Option<Trial>)> =
            alike.iter().map(|sighting| (sighting, self.best_fix(version, sighting, stage))).collect();
        let is_borne_out = |(sighting, trial): &(&Sighting, Option<Trial>)| {
            let sign: &Sign = &sighting.0.sign;
            // Code that looks certain to be wrong may be harmless, or make up for something else.
            let does_harm = |trial: &Trial| !sign.explains_fault && trial.effect.shorter > trial.effect.longer;
            sign.evidence == Evidence::Certain && !trial.as_ref().is_some_and(does_harm)
                || sign.fixes.is_empty()
                || trial.as_ref().is_some_and(|trial| sign.is_borne_out_by(trial.effect))
        };
        let mut together = |chosen: Vec<&(&'s Sighting<'s>, Option<Trial>)>| {
            let patches = chosen.iter().filter_map(|(_, trial)| Some(&trial.as_ref()?.patch));
            let joined = |all: Patch, patch: &Patch| all.joined(patch).unwrap_or(all);
            let trial: Option<Trial> = self.trial(version, patches.fold(Patch::default(), joined), None, stage);
            Step { members: chosen.iter().map(|(sighting, _)| *sighting).collect(), trial }
        };
        let sure: Step = together(tried.iter().filter(|it| is_borne_out(it)).collect());
        let is_likely =
            |it: &&(&Sighting, Option<Trial>)| is_borne_out(it) || it.0.0.sign.evidence > Evidence::Possible;
        let gain = |step: &Step| step.trial.as_ref().map_or(0, |trial| trial.effect.gain());
        if tried.len() > 1 && tried.iter().filter(is_likely).count() > sure.members.len() {
            // Two places may each hide the other's gain.
            let all: Step = together(tried.iter().filter(is_likely).collect());
            let is_good = |trial: &Trial| all.members.iter().all(|it| it.0.sign.is_borne_out_by(trial.effect));
            if all.trial.as_ref().is_some_and(is_good) && gain(&all) > gain(&sure) {
                return Some(all);
            }
        }
        // Two fixes that each help may be two ways to mend one thing.
        tried.retain(|it| is_borne_out(it));
        let (sighting, trial) = tried.into_iter().max_by_key(|(_, trial)| trial.as_ref().map(|it| it.effect.gain()))?;
        let alone = Step { members: vec![sighting], trial };
        let is_certain: bool = sure.members.iter().all(|it| it.0.sign.evidence == Evidence::Certain);
        Some(if is_certain || gain(&sure) > gain(&alone) { sure } else { alone })
    }

    fn best_fix<'t>(
        &mut self,
        version: &Version<'t>,
        (seen, observation): &Sighting,
        stage: Stage,
    ) -> Option<Trial<'t>> {
        let screen: Option<usize> = (seen.sign.evidence == Evidence::Possible).then_some(observation.case);
        let trials =
            seen.sign.fixes.iter().filter_map(|fix| self.trial(version, fix.render(&version.tree), screen, stage));
        trials.min_by_key(|trial| (!seen.sign.is_borne_out_by(trial.effect), -trial.effect.gain()))
    }

    /// With a `screen`, the fix is dropped unless the run on that case gains by it.
    fn trial<'t>(
        &mut self,
        version: &Version<'t>,
        patch: Patch,
        screen: Option<usize>,
        stage: Stage,
    ) -> Option<Trial<'t>> {
        (patch.is_sound() && !self.is_spent()).then_some(())?;
        let history: History = version.history.with(&patch);
        let tree: Tree = self.parse(&history, stage)?;
        if let Some(case) = screen {
            let standing: Standing = self.runner.standing(&tree, &exec::compile(&tree.program), &self.cases[case]);
            (Effect::between(&[version.standings[case]], &[standing]).gain() > 0).then_some(())?;
        }
        let standings: Vec<Standing> = self.runner.standings(&tree, self.cases);
        let effect = Effect::between(&version.standings, &standings);
        Some(Trial { patch, version: Version { history, tree, standings }, effect })
    }

    fn note(&mut self, version: &Version, Step { members, trial }: &Step, stage: Stage) {
        let (history, (first, observation)) = (&version.history, members[0]);
        let signs = || members.iter().map(|(seen, _)| &seen.sign);
        let is_shown = |trial: &&Trial| stage.functions.is_none() && signs().any(|sign| sign.may_show(trial.effect));
        let fix: Option<Patch> = trial.as_ref().filter(is_shown).and_then(|trial| history.rebased(&trial.patch));
        let effect: Option<Effect> = trial.as_ref().map(|trial| trial.effect);
        info!(
            line = version.tree.line(first.sign.span),
            is_shown = fix.is_some(),
            ?effect,
            "finds {}",
            first.rule.name
        );

        let keys: Vec<(&Rule, Span)> = signs().map(|sign| (first.rule, history.place(sign.span))).collect();
        let is_hidden: bool = !self.at_first.as_ref().is_some_and(|seen| is_among(seen, keys[0]));
        self.settled.extend(keys);
        for (_, Observation { case, trace }) in members.iter().filter(|(seen, _)| seen.sign.explains_fault) {
            let stop: Option<Stop> = Stop::of(&version.tree, &trace.outcome);
            let stays: bool = trial.as_ref().is_none_or(|trial| trial.version.standings[*case].fault == stop);
            self.explained.extend(stop.filter(|_| stays));
        }
        let spans = signs().map(|sign| sign.span).chain(signs().flat_map(|sign| sign.also.iter().copied()));
        let places: Vec<Span> = spans.map(|span| history.place(span)).collect();
        match self.findings.iter_mut().find(|known| std::ptr::eq(known.rule, first.rule) && known.rule.is_habit) {
            Some(known) => {
                known.places.extend(places);
                known.fix = match (known.fix.take(), fix) {
                    (Some(earlier), Some(more)) => earlier.joined(&more).or(Some(earlier)),
                    (earlier, more) => earlier.or(more),
                };
            }
            None => {
                let (text, case) = (first.sign.text.clone(), observation.case);
                let mended_as: Option<FixStanding> = trial.as_ref().map(|_| first.sign.standing);
                self.findings.push(Finding { rule: first.rule, places, text, case, is_hidden, mended_as, fix });
            }
        }
    }
}

fn is_among(known: &[(&Rule, Span)], (rule, place): (&Rule, Span)) -> bool {
    known.iter().any(|known| std::ptr::eq(known.0, rule) && known.1.start == place.start)
}
