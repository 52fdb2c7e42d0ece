//! One save's way through the cache, the queue and a worker. Answers leave through `view`, and by no other way.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Instant, SystemTime};

use engine::{Cancel, Request};
use task::assignment::Assignment;
use task::report::{Event, Report, Stage, Verdict};

use super::answers::Key;
use super::connection::{Connection, TICK};
use super::ledger::Account;
use super::lock;
use super::pool::Ticket;
use super::queue::Ruling;
use crate::serve::protocol::{Refusal, Reply};

pub struct Check<'a, 'server> {
    connection: &'a mut Connection<'server>,
    assignment: &'a Assignment,
    request: &'a Request,
    key: Key,
    best: Option<Arc<Report>>,
    has_tested: bool,
}

/// How a turn on a worker ended.
enum Turn {
    Done,
    GaveWay,
    CutShort,
}

impl<'a, 'server> Check<'a, 'server> {
    pub fn new(connection: &'a mut Connection<'server>, assignment: &'a Assignment, request: &'a Request) -> Self {
        let key = Key::new(connection.user, assignment, request);
        Self { connection, assignment, request, key, best: None, has_tested: false }
    }

    /// Sends the last answer again with its whole fix, where that is allowed and was not yet paid for.
    pub fn add_fix(&mut self) -> Result<(), Refusal> {
        let Some(report) = self.best.clone() else { return Ok(()) };
        let before = self.view(&report);
        let answer = self.assignment.disclosure(&self.request.text, &report);
        self.account().buy_all(answer, SystemTime::now());
        match self.view(&report) {
            view if view == before => Ok(()),
            view => self.connection.send(&Reply::Event(Event::Answer(Box::new(view)))),
        }
    }

    /// Streams the events up to the last answer, and returns that one whole. With a `session`, this save replaces
    /// that session's older one.
    pub fn answer(&mut self, session: Option<u64>) -> Result<Arc<Report>, Refusal> {
        let (server, user, name) = (self.connection.server, self.connection.user, &self.request.assignment);
        let settled = lock(&server.answers).settled(self.key);
        let report = match settled {
            Some(report) => {
                session.into_iter().for_each(|session| server.pool.replace(user, name, session));
                self.show(report.clone())?;
                report
            }
            None => self.compute(server.pool.join(user, name, session))?,
        };
        lock(&server.answers).record(self.key, &self.request.text, &report, !report.cut_short);
        server.learner.offer(user, self.assignment, self.request, &report);
        Ok(report)
    }

    fn compute(&mut self, ticket: Ticket) -> Result<Arc<Report>, Refusal> {
        let deadline = Instant::now() + self.request.time_limit;
        self.connection.send(&Reply::Event(Event::Stage(Stage::Waiting)))?;
        let mut turn = self.take_turn(&ticket, deadline)?;
        if let Turn::GaveWay = turn {
            ticket.give_way();
            turn = self.take_turn(&ticket, deadline)?;
        }
        drop(ticket);
        let best = self.best.clone().unwrap_or_else(|| Report::new(Verdict::Unproven, "Nothing is known yet.").into());
        let could_improve = matches!(best.verdict, Verdict::Repaired | Verdict::Wrong | Verdict::Unproven);
        if matches!(turn, Turn::Done) || !could_improve {
            return Ok(best);
        }
        let summary = format!("{} The server is busy, so the check stopped early.", best.summary);
        let hurried = Arc::new(Report { summary, cut_short: true, ..Report::clone(&best) });
        self.show(hurried.clone())?;
        Ok(hurried)
    }

    fn take_turn(&mut self, ticket: &Ticket, deadline: Instant) -> Result<Turn, Refusal> {
        while !ticket.wait(TICK) {
            self.connection.is_wanted(ticket)?;
            if Instant::now() >= deadline && self.best.is_some() {
                return Ok(Turn::CutShort);
            }
        }
        // Whatever it waited, a check with no answer yet gets its whole time.
        let left = deadline.saturating_duration_since(Instant::now());
        let time_limit = if self.best.is_some() { left } else { self.request.time_limit };
        let (assignment, request) = (self.assignment, Request { time_limit, ..self.request.clone() });
        let earlier = lock(&self.connection.server.answers).earlier(self.key);
        let (cancel, (sender, events)) = (&Cancel::default(), mpsc::channel());
        // The worker is watched from a thread of its own, so its limits hold however slowly the client reads.
        std::thread::scope(|scope| {
            let sink = move |event| drop(sender.send(event));
            scope.spawn(move || {
                ticket.work(assignment, |worker| worker.check(assignment, &request, earlier, cancel, sink))
            });
            let turn = self.follow(ticket, &events);
            cancel.cancel();
            turn
        })
    }

    fn follow(&mut self, ticket: &Ticket, events: &Receiver<Event>) -> Result<Turn, Refusal> {
        loop {
            match events.recv_timeout(TICK) {
                Ok(Event::Done) => return Ok(Turn::Done),
                Ok(Event::Failed(cause)) => {
                    return Err(self.connection.server.catalog.broken(&self.request.assignment, cause));
                }
                Ok(Event::Stage(Stage::Bounding(_))) if !self.connection.wants_levels => {}
                Ok(Event::Stage(stage)) => {
                    self.has_tested |= matches!(stage, Stage::Proving | Stage::Repairing);
                    self.connection.send(&Reply::Event(Event::Stage(stage)))?;
                }
                Ok(Event::Answer(report)) => self.consider(*report)?,
                Ok(Event::Step(_)) | Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(Turn::CutShort),
            }
            self.connection.is_wanted(ticket)?;
            match ticket.review(self.has_tested) {
                Ruling::GoOn => {}
                Ruling::StepBack => ticket.step_back(),
                Ruling::GiveWay => return Ok(Turn::GaveWay),
                Ruling::Finish => return Ok(Turn::CutShort),
            }
        }
    }

    fn consider(&mut self, report: Report) -> Result<(), Refusal> {
        match self.best.as_deref().filter(|best| self.should_stand(best, &report)) {
            Some(best) if report.cut_short => self.show(Arc::new(Report { cut_short: true, ..best.clone() })),
            Some(_) => Ok(()),
            None => self.show(Arc::new(report)),
        }
    }

    /// A check that gave way starts over, and the student need not see it catch up. Nor is a smaller fix worth
    /// taking away a hint that they have waited for.
    fn should_stand(&self, best: &Report, new: &Report) -> bool {
        let mut dropped = best.hints.iter().filter(|old| new.hints.iter().all(|mistake| mistake.id != old.id));
        let is_first_fix: bool = best.whole_fix().is_none() && new.whole_fix().is_some();
        worth(best) > worth(new)
            || worth(best) == worth(new)
                && !is_first_fix
                && dropped.any(|mistake| self.account().has_begun(&mistake.id))
    }

    fn show(&mut self, report: Arc<Report>) -> Result<(), Refusal> {
        lock(&self.connection.server.answers).record(self.key, &self.request.text, &report, false);
        let view = self.view(&report);
        self.best = Some(report);
        self.connection.send(&Reply::Event(Event::Answer(Box::new(view))))
    }

    fn view(&self, report: &Report) -> Report {
        self.account().view(self.assignment.disclosure(&self.request.text, report), SystemTime::now())
    }

    fn account(&self) -> Account<'a> {
        self.connection.server.ledger.account(self.connection.user, self.assignment)
    }
}

fn worth(report: &Report) -> u8 {
    match report.verdict {
        Verdict::Unproven => 0,
        Verdict::Wrong => 1,
        Verdict::Repaired | Verdict::Verified | Verdict::Invalid | Verdict::Unsupported => 2,
    }
}
