//! The parent's side of a check: it sends the job, passes events on, and kills the child when it must.

mod memory;
mod process;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use task::assignment::Assignment;
use task::report::{Event, Report, Verdict};
use task::ulimit;

use super::protocol::{Earlier, Job, Order, Reply, Study};
use super::{Request, Trial};
use process::Process;
pub use process::WORKER_COMMAND;

const MEMORY_LIMIT: u64 = 290 << 20;

/// How often the clock, the memory and `Cancel` are looked at.
const TICK: Duration = Duration::from_millis(15);

/// Stops a check. Clones stop the same one.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A child process that does one job at a time, and keeps its work on an assignment from one job to the next.
/// It starts when it is needed, also after it was killed, and ends when this is dropped.
#[derive(Default)]
pub struct Worker {
    process: Option<Process>,
    loaded: Option<Assignment>,
}

/// Why a job did not run to its end.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    Cancelled,
    Time,
    Memory,
    Died,
}

impl Worker {
    /// Blocks until the check ends. The events end with `Done` or `Failed`, unless it is cancelled. No hint policy
    /// has been applied to them.
    pub fn check(
        &mut self,
        assignment: &Assignment,
        request: &Request,
        earlier: Option<Earlier>,
        cancel: &Cancel,
        sink: impl FnMut(Event),
    ) {
        let job = Job::Check { request: request.clone(), earlier, is_drawn: true };
        self.follow(assignment, job, request.time_limit, cancel, sink);
    }

    fn follow(
        &mut self,
        assignment: &Assignment,
        job: Job,
        limit: Duration,
        cancel: &Cancel,
        mut sink: impl FnMut(Event),
    ) {
        let start = Instant::now();
        if let Err(error) = self.start(assignment, job) {
            return sink(Event::Failed(ulimit::explained(format!("{error:#}"))));
        }
        let mut best = None;
        let stop = loop {
            match self.next_reply(start, limit, cancel) {
                Ok(Reply::Event(event @ (Event::Done | Event::Failed(_)))) => return sink(event),
                Ok(Reply::Event(event)) => {
                    if let Event::Answer(report) = &event {
                        best = Some(report.clone());
                    }
                    sink(event);
                }
                Ok(Reply::Trials(_)) => {}
                Err(stop) => break stop,
            }
        };
        if stop != Stop::Cancelled {
            tracing::warn!("the check {}", stop.explanation());
        }
        if stop == Stop::Died && best.is_none() && ulimit::on_memory().is_some() {
            sink(Event::Failed(format!("the check {}. Raise that limit", stop.explanation())));
        } else if stop != Stop::Cancelled {
            sink(Event::Answer(Box::new(cut_short(best.map(|report| *report), stop))));
            sink(Event::Done);
        }
    }

    /// The final answer of a check, with nothing withheld.
    pub fn answer(&mut self, assignment: &Assignment, request: &Request) -> Result<Report> {
        let job = Job::Check { request: request.clone(), earlier: None, is_drawn: false };
        self.last_answer(assignment, job, request.time_limit)
    }

    /// The answer for a classmate's program. It has no fix and no hints.
    pub fn study(&mut self, assignment: &Assignment, request: &Request, study: Study) -> Result<Report> {
        self.last_answer(assignment, Job::Study { request: request.clone(), study }, request.time_limit)
    }

    fn last_answer(&mut self, assignment: &Assignment, job: Job, limit: Duration) -> Result<Report> {
        let mut answer = Err(anyhow!("the check gave no answer"));
        self.follow(assignment, job, limit, &Cancel::default(), |event| match event {
            Event::Answer(report) => answer = Ok(*report),
            Event::Failed(why) => answer = Err(anyhow!(why)),
            _ => {}
        });
        answer
    }

    /// Runs the student's program and the reference on each input, given as `FailingInput` shows it.
    pub fn run(&mut self, assignment: &Assignment, request: &Request, inputs: &[String]) -> Result<Vec<Trial>> {
        let start = Instant::now();
        self.start(
            assignment,
            Job::Run { text: request.text.clone(), headers: request.headers.clone(), inputs: inputs.to_vec() },
        )?;
        loop {
            match self.next_reply(start, request.time_limit, &Cancel::default()) {
                Ok(Reply::Trials(trials)) => return Ok(trials),
                Ok(Reply::Event(Event::Failed(why))) => bail!(why),
                Ok(Reply::Event(_)) => {}
                Err(stop) => bail!("the run {}", stop.explanation()),
            }
        }
    }

    /// The child's process id, while there is one.
    pub fn id(&self) -> Option<u32> {
        self.process.as_ref().map(Process::id)
    }

    /// The child's resident bytes.
    pub(super) fn memory(&self) -> u64 {
        self.process.as_ref().map_or(0, Process::memory)
    }

    /// Replaces the child by one that has only read the assignment. If that fails, the next job tries again.
    pub fn refresh(&mut self, assignment: &Assignment) {
        self.process = None;
        let _ = self.load(assignment);
    }

    fn load(&mut self, assignment: &Assignment) -> Result<&mut Process> {
        let mut process = match self.process.take().and_then(|mut process| process.is_alive().then_some(process)) {
            Some(process) => process,
            None => {
                self.loaded = None;
                Process::spawn().context("cannot start a worker process")?
            }
        };
        if self.loaded.as_ref() != Some(assignment) {
            let order = Order::Load(Box::new(assignment.clone()), (*assignment.class).clone());
            process.send(&order).with_context(not_started)?;
            self.loaded = Some(assignment.clone());
        }
        Ok(self.process.insert(process))
    }

    fn start(&mut self, assignment: &Assignment, job: Job) -> Result<()> {
        self.load(assignment)?.send(&Order::Job(job)).with_context(not_started)
    }

    fn next_reply(&mut self, start: Instant, limit: Duration, cancel: &Cancel) -> Result<Reply, Stop> {
        let process = self.process.as_mut().ok_or(Stop::Died)?;
        let stop = loop {
            if cancel.is_cancelled() {
                break Stop::Cancelled;
            }
            if start.elapsed() >= limit {
                break Stop::Time;
            }
            match process.receive(TICK) {
                Ok(Some(reply)) => return Ok(reply),
                Ok(None) if process.memory() > MEMORY_LIMIT => break Stop::Memory,
                Ok(None) => {}
                Err(_) => break Stop::Died,
            }
        };
        self.process = None;
        Err(stop)
    }
}

impl Stop {
    fn explanation(self) -> String {
        match self {
            Self::Cancelled => "was cancelled".into(),
            Self::Time => "reached its time limit".into(),
            Self::Memory => format!("reached its memory limit of {} MB", MEMORY_LIMIT >> 20),
            Self::Died => match ulimit::on_memory() {
                Some(limit) => format!("stopped early under {limit}"),
                None => "stopped early, through no fault of your program".into(),
            },
        }
    }
}

fn not_started() -> String {
    let limit = ulimit::on_memory().map(|limit| format!(" under {limit}"));
    format!("the worker process did not start{}", limit.unwrap_or_default())
}

/// Every answer that a child sends is true, so the last one stands; it only may not be the best there is.
fn cut_short(best: Option<Report>, stop: Stop) -> Report {
    let mut report = best.unwrap_or_else(|| Report::new(Verdict::Unproven, "Nothing is known yet."));
    if !report.cut_short && matches!(report.verdict, Verdict::Repaired | Verdict::Wrong | Verdict::Unproven) {
        report.cut_short = true;
        report.summary = format!("{} The check {}.", report.summary, stop.explanation());
    }
    report
}
