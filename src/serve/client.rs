//! The course of a student whose assignments are on a server.

use std::io::{self, ErrorKind};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use engine::{Cancel, Course, Request, Reveal, Sink, Trial};
use task::assignment::Brief;
use task::report::{Event, Stage};

use super::protocol::{Ask, Envelope, Reason, Refusal, Reply, VERSION, Wire};

/// How long to go on trying a server that has answered before, and so is probably restarting, and one that has not.
const RESTART_PATIENCE: Duration = Duration::from_secs(30);
const FIRST_PATIENCE: Duration = Duration::from_secs(2);
const RETRY_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
const LONGEST_REPLY: usize = 64 << 20;
/// How often `Cancel` is looked at.
const TICK: Duration = Duration::from_millis(50);

const NO_LECTURE: &str = "a course server never shows the reference. For a lecture, leave out --server, unset \
                          VERIFIX_SERVER, and name the assignment's folder";

/// It connects anew for each request, so making one cannot fail, and a restart of the server costs only a retry.
#[derive(Clone, Debug)]
pub struct Client {
    socket: PathBuf,
    session: u64,
    step_by_step: bool,
    has_answered: Arc<AtomicBool>,
}

/// Why one try at a request failed.
enum Setback {
    Connection(io::Error),
    Refused(Refusal),
    Garbled,
}

impl Client {
    pub fn new(socket: &Path) -> Self {
        let session = std::process::id().into();
        Self { socket: socket.to_owned(), session, step_by_step: false, has_answered: Arc::default() }
    }

    /// For a tutor, which asks for a fix's code only when the student does.
    pub fn step_by_step(socket: &Path) -> Self {
        Self { step_by_step: true, ..Self::new(socket) }
    }

    /// Hands each reply to `take` until that returns something, and starts again after a setback that may pass.
    fn converse<T>(&self, ask: Ask, cancel: &Cancel, mut take: impl FnMut(Reply) -> Option<T>) -> Result<T> {
        let Self { session, step_by_step, .. } = *self;
        let envelope = Envelope { protocol: VERSION, session, step_by_step, levels: step_by_step, ask };
        let mut first_setback = None;
        loop {
            let setback = match self.try_once(&envelope, cancel, &mut take) {
                Ok(result) => return Ok(result),
                Err(setback) => setback,
            };
            let patience = if self.has_answered.load(Ordering::Relaxed) { RESTART_PATIENCE } else { FIRST_PATIENCE };
            let is_overdue = first_setback.get_or_insert_with(Instant::now).elapsed() > patience;
            if is_overdue || !setback.may_pass() || cancel.is_cancelled() {
                return Err(self.explain(setback));
            }
            let stage = if matches!(setback, Setback::Connection(_)) { Stage::Reconnecting } else { Stage::Waiting };
            take(Reply::Event(Event::Stage(stage)));
            std::thread::sleep(RETRY_PAUSE);
        }
    }

    fn try_once<T>(
        &self,
        envelope: &Envelope,
        cancel: &Cancel,
        take: &mut impl FnMut(Reply) -> Option<T>,
    ) -> Result<T, Setback> {
        let stream = UnixStream::connect(&self.socket).map_err(Setback::Connection)?;
        stream.set_write_timeout(Some(LONGEST_SILENCE)).map_err(Setback::Connection)?;
        let mut wire = Wire::new(stream);
        // A server that refuses early stops reading, and its reason is then waiting to be read.
        let _ = wire.send(envelope);
        let mut last_heard = Instant::now();
        while !cancel.is_cancelled() {
            let line = match wire.line(TICK, LONGEST_REPLY) {
                Err(error) if error.kind() == ErrorKind::TimedOut && last_heard.elapsed() < LONGEST_SILENCE => continue,
                other => other.map_err(Setback::Connection)?,
            };
            last_heard = Instant::now();
            match serde_json::from_slice(&line).map_err(|_| Setback::Garbled)? {
                Reply::Refused(refusal) => return Err(Setback::Refused(refusal)),
                reply => {
                    self.has_answered.store(true, Ordering::Relaxed);
                    if let Some(result) = take(reply) {
                        return Ok(result);
                    }
                }
            }
        }
        Err(Setback::Connection(ErrorKind::Interrupted.into()))
    }

    fn ask<T>(&self, ask: Ask, take: impl FnMut(Reply) -> Option<T>) -> Result<T> {
        self.converse(ask, &Cancel::default(), take)
    }

    fn explain(&self, setback: Setback) -> anyhow::Error {
        let socket = self.socket.display();
        match setback {
            Setback::Refused(refusal) => anyhow!(refusal.message),
            Setback::Garbled => anyhow!("{socket} does not answer as a verifix server of this version does"),
            Setback::Connection(error) => anyhow!(
                "cannot reach the course server at {socket}: {error}. Check --server or VERIFIX_SERVER; if the path is \
                 right, tell the course's staff"
            ),
        }
    }

    fn stream(&self, request: &Request, cancel: &Cancel, sink: &mut Sink) -> Result<()> {
        if request.lecture {
            bail!(NO_LECTURE);
        }
        self.converse(Ask::Check { save: request.into() }, cancel, |reply| {
            let Reply::Event(event) = reply else { return None };
            let is_last = matches!(event, Event::Done | Event::Failed(_));
            sink(event);
            is_last.then_some(())
        })
    }
}

impl Setback {
    fn may_pass(&self) -> bool {
        use ErrorKind::{InvalidInput, NotADirectory, PermissionDenied, TimedOut};
        match self {
            Self::Connection(error) => {
                !matches!(error.kind(), PermissionDenied | InvalidInput | NotADirectory | TimedOut)
            }
            Self::Refused(refusal) => matches!(refusal.reason, Reason::Rate | Reason::Busy),
            Self::Garbled => false,
        }
    }
}

impl Course for Client {
    fn list(&self) -> Result<Vec<Brief>> {
        self.ask(Ask::List, |reply| if let Reply::List(briefs) = reply { Some(briefs) } else { None })
    }

    fn brief(&self, assignment: &str) -> Result<Brief> {
        let ask = Ask::Brief { assignment: assignment.into() };
        self.ask(ask, |reply| if let Reply::Brief(brief) = reply { Some(*brief) } else { None })
    }

    fn reference(&self, _assignment: &str) -> Result<String> {
        bail!(NO_LECTURE)
    }

    fn check(&self, request: Request, mut sink: Sink) -> Cancel {
        let cancel = Cancel::default();
        let (client, handle) = (self.clone(), cancel.clone());
        std::thread::spawn(move || match client.stream(&request, &cancel, &mut sink) {
            Err(error) if !cancel.is_cancelled() => sink(Event::Failed(format!("{error:#}"))),
            _ => {}
        });
        handle
    }

    fn reveal(&self, request: &Request, mistake_id: &str) -> Result<Reveal> {
        let ask = Ask::Reveal { save: request.into(), mistake: mistake_id.into() };
        self.ask(ask, |reply| if let Reply::Reveal(reveal) = reply { Some(reveal) } else { None })
    }

    fn run(&self, request: &Request, input: &str) -> Result<Trial> {
        let ask = Ask::Run { save: request.into(), input: input.into() };
        self.ask(ask, |reply| if let Reply::Trial(trial) = reply { Some(trial) } else { None })
    }
}
