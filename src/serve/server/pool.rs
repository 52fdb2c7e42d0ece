//! The fixed set of workers, lent out in the order that the queue decides.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::queue::{Queue, Ruling, Source, TicketId};
use super::{User, lock};
use crate::engine::Worker;

pub struct Pool {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    queue: Queue,
    /// Each with the assignment that it has prepared; the one used longest ago is first.
    idle: Vec<(String, Worker)>,
}

/// A place in the queue, and then a worker. Dropping it gives both back.
pub struct Ticket<'a> {
    pool: &'a Pool,
    id: TicketId,
    assignment: String,
    worker: Mutex<Option<Worker>>,
}

impl Pool {
    pub fn new(workers: usize) -> Self {
        let idle = std::iter::repeat_with(Default::default).take(workers).collect();
        Self { state: Mutex::new(State { queue: Queue::new(workers), idle }), changed: Condvar::new() }
    }

    /// With a `session`, it replaces that session's older job on this assignment.
    pub fn join(&self, user: User, assignment: &str, session: Option<u64>) -> Ticket<'_> {
        let source = session.map(|session| Source { session, assignment: assignment.into() });
        let id = lock(&self.state).queue.join(user, source);
        Ticket { pool: self, id, assignment: assignment.into(), worker: Mutex::new(None) }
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
        let prepared = state.idle.iter().position(|(assignment, _)| *assignment == self.assignment);
        *lock(&self.worker) = Some(state.idle.remove(prepared.unwrap_or(0)).1);
        // Another worker may be free for whoever is next.
        pool.changed.notify_all();
        true
    }

    /// Only after `wait` has said yes.
    pub fn work<T>(&self, job: impl FnOnce(&mut Worker) -> T) -> T {
        job(lock(&self.worker).as_mut().expect("a ticket works only in its turn"))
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
            let prepared = if worker.id().is_some() { self.assignment.clone() } else { String::new() };
            state.idle.push((prepared, worker));
        }
        tell_queue(&mut state.queue, self.id);
        self.pool.changed.notify_all();
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        self.release(Queue::leave);
    }
}
