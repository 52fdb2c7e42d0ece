//! Choosing a move for each fork, so that the samples line up at little cost and in few places.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Fork, Lag, Move, Sample, Schedule, Sides, Site};

/// Each fork needs a proof of its own. A sample's whole run costs about 100.
const COST_OF_A_FORK: f32 = 1.2;
const MOST_PLACES: usize = 60;
/// Alternatives are tried on this many samples.
const TRIAL_SAMPLES: usize = 12;
const MOST_ROUNDS: usize = 5;
const MOST_VARIED_FORKS: usize = 30;
/// A schedule that costs this much more than the best is not worth a proof.
const NEAR_ENOUGH: f32 = 20.0;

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
    let mut trials: Vec<Trial> = Vec::new();
    for trial in learner.search() {
        if trials.len() < wanted && trials.iter().all(|known| known.moves != trial.moves) {
            trials.push(trial);
        }
    }
    let whole: Vec<Trial> = trials.iter().filter_map(|trial| learner.follow(&trial.moves, samples.len())).collect();
    whole.into_iter().map(|trial| learner.finish(trial)).collect()
}

impl Trial {
    /// Whether no change could improve it.
    fn is_lockstep(&self) -> bool {
        self.moves.iter().all(|(key, &step)| step == Move::Both && key.1 == 0)
    }
}

impl Learner<'_> {
    /// Starts from the better of two first guesses, and makes the best single change while that helps. The first
    /// result is the best, and the second is the guess from the loops' shape.
    fn search(&mut self) -> Vec<Trial> {
        let count = self.samples.len().min(TRIAL_SAMPLES);
        self.by_nesting = true;
        let by_nesting = self.follow(&Moves::default(), count);
        self.by_nesting = false;
        let mut trials: Vec<Trial> = by_nesting.iter().cloned().collect();
        if !by_nesting.as_ref().is_some_and(Trial::is_lockstep) {
            trials.extend(self.follow(&Moves::default(), count));
            let mut best = f32::MAX;
            for _ in 0..MOST_ROUNDS {
                trials.sort_by(|one, other| one.cost.total_cmp(&other.cost));
                let Some(leader) = trials.first().filter(|leader| leader.cost < best - 0.01).cloned() else { break };
                best = leader.cost;
                trials.extend(self.variations(&leader, count));
            }
        }
        trials.sort_by(|one, other| one.cost.total_cmp(&other.cost));
        trials.splice(trials.len().min(1)..trials.len().min(1), by_nesting);
        trials
    }

    fn variations(&mut self, leader: &Trial, count: usize) -> Vec<Trial> {
        let (mut trials, sides) = (Vec::new(), self.sides);
        for (place, key) in leader.keys.iter().enumerate().take(MOST_VARIED_FORKS) {
            let earlier: Moves = leader.keys[..place].iter().map(|key| (*key, leader.moves[key])).collect();
            for step in Move::ALL.into_iter().filter(|&step| step != leader.moves[key] && key.0.0.allows(sides, step)) {
                // The later moves may have been chosen only to suit this one.
                for mut changed in [leader.moves.clone(), earlier.clone()] {
                    changed.insert(*key, step);
                    trials.extend(self.follow(&changed, count).filter(|trial| trial.cost < leader.cost + NEAR_ENOUGH));
                }
            }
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
