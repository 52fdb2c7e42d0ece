//! The fixed set of workers, lent out in the order that the queue decides.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use engine::Worker;
use rustix::process::{Pid, setpriority_pgrp};
use task::assignment::Assignment;

use super::queue::{Queue, Ruling, Source, TicketId};
use super::{User, lock};

/// A tenth of a quick worker's share. Any less, and it would starve on a machine that students also compile on.
const LOW_PRIORITY: i32 = 10;

pub struct Pool {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    queue: Queue,
    /// The one used longest ago is first.
    idle: Vec<Idle>,
    last_release: Instant,
}

#[derive(Default)]
struct Idle {
    worker: Worker,
    /// The assignment that it has prepared.
    prepared: String,
    /// It has stepped back. Only root could raise it again, so for the quick lane it must be started anew.
    is_lowered: bool,
}

/// A place in the queue, and then a worker. Dropping it gives both back.
pub struct Ticket<'a> {
    pool: &'a Pool,
    id: TicketId,
    assignment: String,
    worker: Mutex<Option<Worker>>,
    /// The worker's process, or 0, as it cannot be asked while it works.
    process: AtomicU32,
    is_lowered: AtomicBool,
}

impl Pool {
    pub fn new(workers: usize) -> Self {
        let idle = std::iter::repeat_with(Default::default).take(workers).collect();
        Self {
            state: Mutex::new(State { queue: Queue::new(workers), idle, last_release: Instant::now() }),
            changed: Condvar::new(),
        }
    }

    /// With a `session`, it replaces that session's older job on this assignment.
    pub fn join(&self, user: User, assignment: &str, session: Option<u64>) -> Ticket<'_> {
        let source = session.map(|session| Source { session, assignment: assignment.into() });
        let id = lock(&self.state).queue.join(user, source);
        Ticket {
            pool: self,
            id,
            assignment: assignment.into(),
            worker: Mutex::new(None),
            process: 0.into(),
            is_lowered: false.into(),
        }
    }

    /// How long no job has run or waited.
    pub fn idle_for(&self) -> Duration {
        let state = lock(&self.state);
        if state.queue.is_empty() { state.last_release.elapsed() } else { Duration::ZERO }
    }

    /// For a save that needs no worker itself.
    pub fn replace(&self, user: User, assignment: &str, session: u64) {
        lock(&self.state).queue.replace(user, &Source { session, assignment: assignment.into() });
    }
}

impl Ticket<'_> {
    /// Whether its turn has come. It waits no longer than `patience`.
    pub fn wait(&self, patience: Duration) -> bool {
        let pool = self.pool;
        let is_waiting = |state: &mut State| !state.queue.try_start(self.id, Instant::now());
        let waited = pool.changed.wait_timeout_while(lock(&pool.state), patience, is_waiting);
        let (mut state, waited) = waited.unwrap_or_else(PoisonError::into_inner);
        if waited.timed_out() {
            return false;
        }
        let is_slow = state.queue.is_slow(self.id);
        let misfit =
            |idle: &Idle| (idle.is_lowered && !is_slow, idle.prepared != self.assignment, idle.is_lowered != is_slow);
        let best = (0..state.idle.len()).min_by_key(|&at| misfit(&state.idle[at]));
        let Idle { worker, is_lowered, .. } = state.idle.remove(best.unwrap_or(0));
        // Another worker may be free for whoever is next.
        pool.changed.notify_all();
        drop(state);
        self.is_lowered.store(is_lowered && is_slow, Ordering::Relaxed);
        *lock(&self.worker) = Some(if is_lowered && !is_slow { Worker::default() } else { worker });
        true
    }

    /// Only after `wait` has said yes.
    pub fn work<T>(&self, assignment: &Assignment, job: impl FnOnce(&mut Worker) -> T) -> T {
        let mut worker = lock(&self.worker);
        let worker = worker.as_mut().expect("a ticket works only in its turn");
        if worker.id().is_none() {
            worker.refresh(assignment);
        }
        self.process.store(worker.id().unwrap_or(0), Ordering::Relaxed);
        let result = job(worker);
        self.process.store(0, Ordering::Relaxed);
        result
    }

    /// Lowers the worker's priority.
    pub fn step_back(&self) {
        let process: Option<Pid> = Pid::from_raw(self.process.load(Ordering::Relaxed) as i32);
        if process.is_some() && !self.is_lowered.swap(true, Ordering::Relaxed) {
            // A worker leads a process group of its own, which takes in all its threads.
            let _ = setpriority_pgrp(process, LOW_PRIORITY);
        }
    }

    pub fn is_replaced(&self) -> bool {
        lock(&self.pool.state).queue.is_replaced(self.id)
    }

    pub fn review(&self, has_tested: bool) -> Ruling {
        lock(&self.pool.state).queue.review(self.id, has_tested, Instant::now())
    }

    pub fn give_way(&self) {
        self.release(Queue::wait_again);
    }

    fn release(&self, tell_queue: fn(&mut Queue, TicketId)) {
        let worker = lock(&self.worker).take();
        let mut state = lock(&self.pool.state);
        if let Some(worker) = worker {
            let (prepared, is_lowered) = (self.assignment.clone(), self.is_lowered.load(Ordering::Relaxed));
            state.idle.push(if worker.id().is_some() {
                Idle { worker, prepared, is_lowered }
            } else {
                Idle::default()
            });
        }
        tell_queue(&mut state.queue, self.id);
        state.last_release = Instant::now();
        self.pool.changed.notify_all();
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        self.release(Queue::leave);
    }
}
