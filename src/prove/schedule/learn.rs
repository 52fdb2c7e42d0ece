//! Choosing a move for each fork, so that the samples line up at little cost and in few places.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Fork, Move, Sample, Schedule, Sides, Site};
use crate::prove::output::Lag;

/// Each fork needs a proof of its own. A sample's whole run costs about 100.
const COST_OF_A_FORK: f32 = 1.2;
const MOST_PLACES: usize = 60;
/// Alternatives are tried on this many samples, and this many times.
const TRIAL_SAMPLES: usize = 12;
const MOST_TRIALS: usize = 200;

/// A sample, and the visit that each side is at.
pub type Moment = (usize, [usize; 2]);

pub struct Learnt {
    pub schedule: Schedule,
    pub moments: Vec<((Site, Lag), Vec<Moment>)>,
}

/// A fork, and the number of a lag.
type Key = (Fork, usize);
type Moves = FxHashMap<Key, Move>;

struct Learner<'a> {
    sides: Sides<'a>,
    samples: &'a [Sample<'a>],
    minds_start: bool,
    /// Whether a new fork is decided by the shape of the loops, and not by the samples.
    by_nesting: bool,
    lags: Vec<Lag>,
    lag_numbers: FxHashMap<Moment, usize>,
}

#[derive(Clone, Default)]
struct Trial {
    moves: Moves,
    /// In the order in which they were first needed.
    keys: Vec<Key>,
    moments: FxHashMap<(Site, usize), Vec<Moment>>,
    cost: f32,
}

/// Up to `wanted` schedules, the most promising first.
pub fn learn(sides: Sides, samples: &[Sample], wanted: usize) -> Vec<Learnt> {
    let minds_start = samples.iter().any(Sample::starts_apart);
    let mut learner =
        Learner { sides, samples, minds_start, by_nesting: false, lags: Vec::new(), lag_numbers: FxHashMap::default() };
    let mut trials = learner.search();
    trials.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    if std::env::var("PROVE_DEBUG").is_ok_and(|it| it == "3") {
        for t in trials.iter().take(6) {
            eprintln!(
                "{} {:?}",
                t.cost,
                t.keys.iter().map(|k| format!("{:?}{:?}{:?}", k.0.0.nodes, k.0.1, t.moves[k])).collect::<Vec<_>>()
            );
        }
    }
    trials.dedup_by(|one, other| one.moves == other.moves);
    let whole: Vec<Trial> =
        trials.iter().take(wanted).filter_map(|trial| learner.follow(&trial.moves, samples.len())).collect();
    whole.into_iter().map(|trial| learner.finish(trial)).collect()
}

impl Learner<'_> {
    /// Starts from the better of two first guesses, and changes one move at a time while that helps.
    fn search(&mut self) -> Vec<Trial> {
        let count = self.samples.len().min(TRIAL_SAMPLES);
        let mut trials = Vec::new();
        for by_nesting in [true, false] {
            self.by_nesting = by_nesting;
            trials.extend(self.follow(&Moves::default(), count));
        }
        trials.sort_by(|one, other| one.cost.total_cmp(&other.cost));
        let first_trials = trials.len();
        let (mut best, mut tried, mut place) = (0, 0, 0);
        while let Some(&key) = trials.get(best).and_then(|best| best.keys.get(place)).filter(|_| tried < MOST_TRIALS) {
            let (leader, sides) = (trials[best].clone(), self.sides);
            let earlier: Moves = leader.keys[..place].iter().map(|key| (*key, leader.moves[key])).collect();
            for step in Move::ALL.into_iter().filter(|&step| step != leader.moves[&key] && key.0.0.allows(sides, step))
            {
                // The later moves may have been chosen only to suit this one.
                for mut changed in [leader.moves.clone(), earlier.clone()] {
                    tried += 1;
                    changed.insert(key, step);
                    trials.extend(self.follow(&changed, count));
                    if trials.len() > first_trials && trials[trials.len() - 1].cost < trials[best].cost - 0.01 {
                        best = trials.len() - 1;
                    }
                }
            }
            place = if trials[best].cost < leader.cost { 0 } else { place + 1 };
        }
        trials
    }

    fn lag_number(&mut self, moment: Moment) -> usize {
        *self.lag_numbers.entry(moment).or_insert_with(|| {
            let lag = self.samples[moment.0].lag(moment.1, self.minds_start);
            self.lags.iter().position(|known| *known == lag).unwrap_or_else(|| {
                self.lags.push(lag);
                self.lags.len() - 1
            })
        })
    }

    fn key(&mut self, site: Site, moment: Moment) -> Option<Key> {
        let edge = |side: usize| {
            let visits = &self.samples[moment.0].traces[side].visits;
            let [next, then] =
                [1, 2].map(|ahead| visits.get(moment.1[side] + ahead).or(visits.last()).map(|it| it.node));
            self.sides[side].nodes[site.nodes[side]]
                .edges
                .iter()
                .position(|edge| Some(edge.to) == next && (edge.then.is_none() || edge.then == then))
        };
        let edges = [edge(0)?, edge(1)?];
        Some(((site, edges), self.lag_number(moment)))
    }

    /// Runs `count` samples by `given`. Where that is silent, the samples that stand there choose together.
    fn follow(&mut self, given: &Moves, count: usize) -> Option<Trial> {
        let mut trial = Trial::default();
        let spread = |place: usize| (place + 1) * self.samples.len() / count - 1;
        let mut moving: Vec<(Site, Moment)> =
            (0..count).map(|place| (Site::default(), (spread(place), [0, 0]))).collect();
        let mut stuck: BTreeMap<Key, Vec<Moment>> = BTreeMap::new();
        loop {
            while let Some((site, moment)) = moving.pop() {
                if site.is_end(self.sides) {
                    continue;
                }
                let key = self.key(site, moment)?;
                let Some(&step) = trial.moves.get(&key).or(given.get(&key)) else {
                    stuck.entry(key).or_default().push(moment);
                    continue;
                };
                if trial.moves.insert(key, step).is_none() {
                    trial.keys.push(key);
                }
                let sample = &self.samples[moment.0];
                let (next, cost) = sample.advance(moment.1, step)?;
                trial.cost += 100.0 * cost / (sample.length() * count) as f32;
                trial.moments.entry((site, key.1)).or_default().push(moment);
                moving.push((site.after(self.sides, key.0.1, step), (moment.0, next)));
                if trial.moments.len() > MOST_PLACES {
                    return None;
                }
            }
            let Some(key) = stuck.iter().max_by_key(|(_, moments)| moments.len()).map(|(&key, _)| key) else { break };
            let moments = stuck.remove(&key)?;
            trial.moves.insert(
                key,
                if self.by_nesting { Schedule::by_nesting(self.sides, key.0) } else { self.best_move(&moments)? },
            );
            trial.keys.push(key);
            moving.extend(moments.into_iter().map(|moment| (key.0.0, moment)));
        }
        trial.cost += COST_OF_A_FORK * trial.keys.len() as f32;
        Some(trial)
    }

    fn best_move(&self, moments: &[Moment]) -> Option<Move> {
        let outlook = |step: Move| {
            let each = moments.iter().step_by(moments.len().div_ceil(TRIAL_SAMPLES)).map(|&(sample, at)| {
                let sample = &self.samples[sample];
                sample.advance(at, step).map(|(next, cost)| cost + sample.outlook(next))
            });
            Some((step, each.sum::<Option<f32>>()?))
        };
        Move::ALL.into_iter().filter_map(outlook).min_by(|one, other| one.1.total_cmp(&other.1)).map(|best| best.0)
    }

    fn finish(&self, trial: Trial) -> Learnt {
        let mut schedule = Schedule::default();
        for key in trial.keys {
            schedule.moves.entry(key.0).or_default().push((self.lags[key.1].clone(), trial.moves[&key]));
        }
        let moments = BTreeMap::from_iter(trial.moments)
            .into_iter()
            .map(|((site, lag), moments)| ((site, self.lags[lag].clone()), moments));
        Learnt { schedule, moments: moments.collect() }
    }
}
