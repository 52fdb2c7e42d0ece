//! One request, from its line to its last reply.

use std::io::ErrorKind;
use std::time::{Duration, SystemTime};

use engine::{Request, Reveal, Trial};
use serde::Deserialize;
use task::report::Event;

use super::answers::Key;
use super::check::Check;
use super::pool::Ticket;
use super::{Server, User, lock, socket};
use crate::serve::protocol::{Ask, Envelope, Reason, Refusal, Reply, VERSION, Wire};

const LARGEST_REQUEST: usize = 256 << 10;
const IDLE_LIMIT: Duration = Duration::from_secs(5);
/// For a typed input, which cannot give way to others.
const RUN_LIMIT: Duration = Duration::from_secs(2);
/// How often a waiting or running request is looked at.
pub const TICK: Duration = Duration::from_millis(25);

pub struct Connection<'a> {
    pub server: &'a Server,
    pub user: User,
    pub wants_levels: bool,
    wire: Wire,
}

impl<'a> Connection<'a> {
    pub fn serve(server: &'a Server, user: User, wire: Wire) {
        let mut connection = Self { server, user, wants_levels: false, wire };
        let last = connection.read().and_then(|envelope| connection.answer(envelope));
        let _ = connection.send(&last.unwrap_or_else(Reply::Refused));
    }

    pub fn send(&mut self, reply: &Reply) -> Result<(), Refusal> {
        self.wire.send(reply).map_err(|_| Reason::Idle.because("the server's replies were not being read"))
    }

    /// Refuses once nobody needs the answer any more.
    pub fn is_wanted(&self, ticket: &Ticket) -> Result<(), Refusal> {
        if ticket.is_replaced() || socket::has_hung_up(&self.wire.stream) {
            return Err(Reason::Replaced.because("a newer save has replaced this one"));
        }
        Ok(())
    }

    fn read(&mut self) -> Result<Envelope, Refusal> {
        #[derive(Deserialize)]
        struct Versioned {
            protocol: u32,
        }
        let line = self.wire.line(IDLE_LIMIT, LARGEST_REQUEST).map_err(|error| match error.kind() {
            ErrorKind::FileTooLarge => Reason::Size.because(format!(
                "this is too large for the server, which takes {} KB. Is it the right file?",
                LARGEST_REQUEST >> 10
            )),
            ErrorKind::TimedOut => {
                Reason::Idle.because(format!("no whole request came within {} seconds", IDLE_LIMIT.as_secs()))
            }
            _ => Reason::Protocol.because("a request is one line of JSON, ending in a newline"),
        })?;
        let garbled = |error| Reason::Protocol.because(format!("the server cannot read this request: {error}"));
        match serde_json::from_slice::<Versioned>(&line).map_err(garbled)?.protocol {
            VERSION => serde_json::from_slice(&line).map_err(garbled),
            other => Err(Reason::Protocol.because(format!(
                "the server speaks protocol {VERSION}, and your verifix speaks {other}. Use the course's own verifix"
            ))),
        }
    }

    fn answer(&mut self, envelope: Envelope) -> Result<Reply, Refusal> {
        let catalog = &self.server.catalog;
        self.wants_levels = envelope.levels;
        Ok(match envelope.ask {
            Ask::List => Reply::List(catalog.briefs()),
            Ask::Brief { assignment } => Reply::Brief(Box::new(catalog.get(&assignment)?.brief)),
            Ask::Check { save } => {
                let (assignment, request) = (catalog.get(&save.assignment)?, save.into());
                let mut check = Check::new(self, &assignment, &request);
                check.answer(Some(envelope.session))?;
                if !envelope.step_by_step {
                    check.add_fix()?;
                }
                Reply::Event(Event::Done)
            }
            Ask::Reveal { save, mistake } => Reply::Reveal(self.reveal(&save.into(), &mistake)?),
            Ask::Run { save, input } => Reply::Trial(self.run(save.into(), input)?),
        })
    }

    fn reveal(&mut self, request: &Request, mistake: &str) -> Result<Reveal, Refusal> {
        let assignment = self.server.catalog.get(&request.assignment)?;
        let kept = lock(&self.server.answers).last_sent(Key::new(self.user, &assignment, request));
        // A restart, or a full cache, has lost the answer that the student is looking at.
        let report = kept.map_or_else(|| Check::new(self, &assignment, request).answer(None), Ok)?;
        let answer = assignment.disclosure(&request.text, &report);
        Ok(self.server.ledger.account(self.user, &assignment).advance(answer, mistake, SystemTime::now()))
    }

    fn run(&mut self, mut request: Request, input: String) -> Result<Trial, Refusal> {
        let assignment = self.server.catalog.get(&request.assignment)?;
        assignment.brief.standard_input(&input).map_err(|error| Reason::Failed.because(format!("{error:#}")))?;
        request.time_limit = request.time_limit.min(RUN_LIMIT);
        let ticket = self.server.pool.join(self.user, &request.assignment, None);
        while !ticket.wait(TICK) {
            self.is_wanted(&ticket)?;
        }
        // The worker's own words are not passed on, as they could be about the reference.
        let trials = ticket.work(&assignment, |worker| worker.run(&assignment, &request, &[input]));
        trials.ok().and_then(|mut trials| trials.pop()).ok_or_else(|| {
            Reason::Failed.because("the server could not finish this run. Check that your program compiles and ends")
        })
    }
}
