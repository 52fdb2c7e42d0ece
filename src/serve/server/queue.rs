//! Who gets a worker next. It only decides; `pool` does the waiting.
//!
//! A failing input takes milliseconds and a repair can take seconds, so there are two lanes, and the slow one never
//! has every worker:
//!
//! ```text
//! save ─▶ quick lane ── done within its slice ───────────────────────────▶ answer
//!             ├─ outlasts it, and the slow lane has room: moves over ────▶ answer
//!             └─ outlasts it, and another save waits: gives way ─▶ slow lane ─▶ answer
//! ```
//!
//! In each lane the user who was served longest ago goes first, but a save with no answer yet goes before all others.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::User;

/// How long a check stays in the quick lane once it has tested the program, and at most.
const SLICE: Duration = Duration::from_millis(150);
const LONGEST_SLICE: Duration = Duration::from_millis(300);
/// The same, while another save waits for its failing input.
const BUSY_SLICE: Duration = Duration::from_millis(60);
/// How long a check may keep the slow lane while another waits for it. The more wait, the less: most repairs come
/// early, and must not queue behind a few hopeless searches.
const BUSY_LIMIT: Duration = Duration::from_secs(3);
const SHORTEST_BUSY_LIMIT: Duration = Duration::from_millis(300);
/// The least for a check that has not yet tested the program, and so has nothing to say.
const UNTESTED_BUSY_LIMIT: Duration = Duration::from_millis(1500);

pub type TicketId = u64;

/// A newer job from the same source replaces an older one.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub session: u64,
    pub assignment: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Lane {
    Quick,
    Slow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ruling {
    GoOn,
    /// Go on, but leave the processors to the quick lane when it wants them.
    StepBack,
    /// Stop, and wait for the slow lane.
    GiveWay,
    /// Stop with the best answer so far.
    Finish,
}

struct Job {
    id: TicketId,
    user: User,
    source: Option<Source>,
    lane: Lane,
    started: Option<Instant>,
    has_tested: bool,
    is_giving_way: bool,
    is_replaced: bool,
}

pub struct Queue {
    workers: usize,
    /// In the order of arrival.
    jobs: Vec<Job>,
    last_served: HashMap<(User, Lane), Instant>,
    last_id: TicketId,
}

impl Queue {
    pub fn new(workers: usize) -> Self {
        Self { workers, jobs: Vec::new(), last_served: HashMap::new(), last_id: 0 }
    }

    pub fn join(&mut self, user: User, source: Option<Source>) -> TicketId {
        source.iter().for_each(|source| self.replace(user, source));
        self.last_id += 1;
        let (id, lane) = (self.last_id, Lane::Quick);
        self.jobs.push(Job {
            id,
            user,
            source,
            lane,
            started: None,
            has_tested: false,
            is_giving_way: false,
            is_replaced: false,
        });
        id
    }

    pub fn replace(&mut self, user: User, source: &Source) {
        let is_older = |job: &&mut Job| job.user == user && job.source.as_ref() == Some(source);
        self.jobs.iter_mut().filter(is_older).for_each(|job| job.is_replaced = true);
    }

    pub fn leave(&mut self, id: TicketId) {
        self.jobs.retain(|job| job.id != id);
    }

    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    pub fn is_replaced(&self, id: TicketId) -> bool {
        self.jobs.iter().any(|job| job.id == id && job.is_replaced)
    }

    /// Starts the job if it is its turn.
    pub fn try_start(&mut self, id: TicketId, now: Instant) -> bool {
        let Some(&Job { user, lane, .. }) = self.next().filter(|job| job.id == id) else { return false };
        self.last_served.insert((user, lane), now);
        self.change(id, |job| job.started = Some(now));
        true
    }

    pub fn is_slow(&self, id: TicketId) -> bool {
        self.jobs.iter().any(|job| job.id == id && job.lane == Lane::Slow)
    }

    /// For a job that gave way, once its worker is free.
    pub fn wait_again(&mut self, id: TicketId) {
        self.change(id, |job| (job.lane, job.started, job.is_giving_way) = (Lane::Slow, None, false));
    }

    /// What a running job should do now.
    pub fn review(&mut self, id: TicketId, has_tested: bool, now: Instant) -> Ruling {
        let Some(&Job { user, lane, started: Some(started), .. }) = self.jobs.iter().find(|job| job.id == id) else {
            return Ruling::GoOn;
        };
        self.change(id, |job| job.has_tested = has_tested);
        let (age, is_slow_wanted) = (now - started, self.first_in(Lane::Slow).is_some());
        if lane == Lane::Slow {
            let is_in_the_way = is_slow_wanted && !self.has_slow_room() || self.workers == 1 && self.is_quick_wanted();
            if is_in_the_way && age >= self.busy_limit(has_tested) {
                return Ruling::Finish;
            }
            let is_beside_quick = self.running().any(|job| job.lane == Lane::Quick);
            return if has_tested && is_beside_quick { Ruling::StepBack } else { Ruling::GoOn };
        }
        let slice = if self.is_quick_wanted() { BUSY_SLICE } else { SLICE };
        if age < if has_tested { slice } else { LONGEST_SLICE } {
            return Ruling::GoOn;
        }
        if self.has_slow_room() && !is_slow_wanted && !self.is_running(user, Lane::Slow) {
            self.change(id, |job| job.lane = Lane::Slow);
        } else if self.is_quick_wanted() {
            self.change(id, |job| job.is_giving_way = true);
            return Ruling::GiveWay;
        }
        Ruling::GoOn
    }

    fn next(&self) -> Option<&Job> {
        if self.running().count() >= self.workers {
            return None;
        }
        let (quick, slow) = (self.first_in(Lane::Quick), self.first_in(Lane::Slow).filter(|_| self.has_slow_room()));
        // A steady stream of saves must not starve the slow lane.
        let is_slow_idle = !self.running().any(|job| job.lane == Lane::Slow);
        if is_slow_idle && self.workers > 1 { slow.or(quick) } else { quick.or(slow) }
    }

    /// A user has at most one job running in each lane.
    fn first_in(&self, lane: Lane) -> Option<&Job> {
        let waiting = self.jobs.iter().filter(|job| job.lane == lane && job.started.is_none() && !job.is_replaced);
        let served: Vec<User> = self.running().filter(|job| job.lane == lane).map(|job| job.user).collect();
        let precedence = |job: &&Job| (job.has_tested, self.last_served.get(&(job.user, lane)));
        waiting.filter(|job| !served.contains(&job.user)).min_by_key(precedence)
    }

    /// A save waits, and no worker is free or about to be.
    fn is_quick_wanted(&self) -> bool {
        let staying = self.running().filter(|job| !job.is_giving_way && !job.is_replaced).count();
        staying >= self.workers && self.first_in(Lane::Quick).is_some()
    }

    fn busy_limit(&self, has_tested: bool) -> Duration {
        let waiting = self.jobs.iter().filter(|job| job.lane == Lane::Slow && job.started.is_none()).count();
        (BUSY_LIMIT / waiting.max(1) as u32).max(if has_tested { SHORTEST_BUSY_LIMIT } else { UNTESTED_BUSY_LIMIT })
    }

    fn has_slow_room(&self) -> bool {
        self.running().filter(|job| job.lane == Lane::Slow).count() < (self.workers * 2 / 3).max(1)
    }

    fn is_running(&self, user: User, lane: Lane) -> bool {
        self.running().any(|job| job.user == user && job.lane == lane)
    }

    fn running(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter().filter(|job| job.started.is_some())
    }

    fn change(&mut self, id: TicketId, change: impl FnMut(&mut Job)) {
        self.jobs.iter_mut().filter(|job| job.id == id).for_each(change);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn start(queue: &mut Queue, user: User, now: Instant) -> TicketId {
        let id = queue.join(user, None);
        assert!(queue.try_start(id, now));
        id
    }

    #[test]
    fn users_take_turns_however_much_each_sends() {
        let (mut queue, mut now) = (Queue::new(1), Instant::now());
        for user in [1, 1, 1, 2, 2, 3] {
            queue.join(user, None);
        }
        let mut order = Vec::new();
        while let Some(&Job { id, user, .. }) = queue.next() {
            now += SLICE;
            assert!(queue.try_start(id, now) && queue.next().is_none());
            queue.leave(id);
            order.push(user);
        }
        assert_eq!(order, [1, 2, 3, 1, 2, 1]);
    }

    #[test]
    fn a_save_replaces_only_its_own_older_one() {
        let mut queue = Queue::new(1);
        let source = |session| Some(Source { session, assignment: "sum".into() });
        let ids = [(1, 7), (2, 7), (1, 8), (1, 7)].map(|(user, session)| queue.join(user, source(session)));
        assert_eq!(ids.map(|id| queue.is_replaced(id)), [true, false, false, false]);
        assert!(!queue.try_start(ids[0], Instant::now()));
    }

    #[test]
    fn a_backlog_shortens_each_slow_turn() {
        let (mut queue, now) = (Queue::new(2), Instant::now());
        let long = start(&mut queue, 0, now);
        queue.review(long, true, now + SLICE);
        let rulings = [1, 2].map(|user| {
            let waiting = start(&mut queue, user, now);
            queue.wait_again(waiting);
            queue.review(long, true, now + BUSY_LIMIT / 2)
        });
        assert_eq!(rulings, [Ruling::GoOn, Ruling::Finish]);
    }

    #[test]
    fn a_tested_program_gives_way_sooner_when_a_save_waits() {
        let (mut queue, now) = (Queue::new(2), Instant::now());
        let [slow, quick] = [1, 2].map(|user| start(&mut queue, user, now));
        queue.review(slow, true, now + SLICE);
        assert_eq!(queue.review(quick, true, now + BUSY_SLICE), Ruling::GoOn);
        queue.join(3, None);
        assert_eq!(queue.review(quick, true, now + BUSY_SLICE), Ruling::GiveWay);
    }

    #[test]
    fn a_save_with_no_answer_yet_goes_first_and_gets_longer() {
        let (mut queue, now) = (Queue::new(1), Instant::now());
        let gave_way = |user: User| {
            let id = start(&mut queue, user, now);
            queue.review(id, user < 20, now);
            queue.wait_again(id);
            id
        };
        let untested = (1..=20).map(gave_way).fold(0, TicketId::max);
        assert!(queue.try_start(untested, now));
        assert_eq!(queue.review(untested, false, now + SHORTEST_BUSY_LIMIT), Ruling::GoOn);
        assert_eq!(queue.review(untested, true, now + SHORTEST_BUSY_LIMIT), Ruling::Finish);
    }

    #[test]
    fn long_checks_never_keep_a_new_save_waiting() {
        let (mut queue, now) = (Queue::new(3), Instant::now());
        let long = [1, 2, 3].map(|user| start(&mut queue, user, now));
        assert_eq!(long.map(|id| queue.review(id, true, now + SLICE)), [Ruling::GoOn; 3]);

        let new = queue.join(4, None);
        assert_eq!(queue.review(long[2], false, now + SLICE), Ruling::GoOn);
        let rulings = long.map(|id| queue.review(id, true, now + SLICE));
        assert_eq!(rulings, [Ruling::StepBack, Ruling::StepBack, Ruling::GiveWay]);
        queue.wait_again(long[2]);
        assert!(queue.try_start(new, now + SLICE));

        assert_eq!(queue.review(long[0], true, now + BUSY_LIMIT), Ruling::Finish);
        queue.leave(long[0]);
        assert_eq!(queue.review(long[1], true, now + BUSY_LIMIT), Ruling::StepBack);
        assert!(queue.try_start(long[2], now + BUSY_LIMIT));
    }
}
