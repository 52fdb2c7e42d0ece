//! What goes over the socket. A connection carries one request and its replies, each one line of JSON.

use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use engine::{Request, Reveal, Trial};
use serde::{Deserialize, Serialize};
use task::assignment::Brief;
use task::report::Event;

pub const VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub struct Envelope {
    pub protocol: u32,
    /// Tells one student's tutors apart, so that a save replaces only an older one from the same tutor.
    #[serde(default)]
    pub session: u64,
    /// The client will ask for code when the student does, so that code which nobody looks at is not counted as shown.
    #[serde(default)]
    pub step_by_step: bool,
    /// The client wants to hear of each level of a bounded proof.
    #[serde(default)]
    pub levels: bool,
    #[serde(flatten)]
    pub ask: Ask,
}

/// There is no way to ask for the reference or for a lecture, nor to say who is asking.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub enum Ask {
    List,
    Brief { assignment: String },
    Check { save: Save },
    Reveal { save: Save, mistake: String },
    Run { save: Save, input: String },
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Save {
    pub assignment: String,
    pub file: String,
    pub text: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub headers: Vec<c::SourceFile>,
    pub milliseconds: Option<u64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub may_be_kept: bool,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reply {
    List(Vec<Brief>),
    Brief(Box<Brief>),
    Event(Event),
    Reveal(Reveal),
    Trial(Trial),
    Refused(Refusal),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub reason: Reason,
    /// For the student: the cause and the way out.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reason {
    Protocol,
    Size,
    Rate,
    Idle,
    Busy,
    Replaced,
    Assignment,
    #[serde(other)]
    Failed,
}

impl Reason {
    pub fn because(self, message: impl Into<String>) -> Refusal {
        Refusal { reason: self, message: message.into() }
    }
}

impl From<&Request> for Save {
    fn from(request: &Request) -> Self {
        let Request { assignment, file_name, text, headers, time_limit, may_be_kept, .. } = request.clone();
        Self {
            assignment,
            file: file_name,
            text,
            headers,
            may_be_kept,
            milliseconds: time_limit.as_millis().try_into().ok(),
        }
    }
}

impl From<Save> for Request {
    /// A client may ask for less time than the usual, but not for more.
    fn from(save: Save) -> Self {
        let time_limit = save.milliseconds.map_or(Duration::MAX, Duration::from_millis).min(Self::TIME_LIMIT);
        Self {
            time_limit,
            headers: save.headers,
            may_be_kept: save.may_be_kept,
            ..Self::new(save.assignment, save.file, save.text)
        }
    }
}

/// One end of a connection.
pub struct Wire {
    pub stream: UnixStream,
    received: Vec<u8>,
    /// No newline is among this many bytes of `received`.
    searched: usize,
}

impl Wire {
    pub fn new(stream: UnixStream) -> Self {
        Self { stream, received: Vec::new(), searched: 0 }
    }

    pub fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let mut line = serde_json::to_vec(message)?;
        line.push(b'\n');
        self.stream.write_all(&line)
    }

    /// Fails with `TimedOut` if the whole line takes longer than `patience`, and can then be called again; with
    /// `FileTooLarge` past `longest` bytes; and with `UnexpectedEof` when the other end has gone.
    pub fn line(&mut self, patience: Duration, longest: usize) -> io::Result<Vec<u8>> {
        let deadline = Instant::now() + patience;
        loop {
            let end =
                self.received[self.searched..].iter().position(|&byte| byte == b'\n').map(|at| self.searched + at);
            if end.unwrap_or(self.received.len()) > longest {
                return Err(ErrorKind::FileTooLarge.into());
            }
            if let Some(end) = end {
                self.searched = 0;
                return Ok(self.received.drain(..=end).collect());
            }
            self.searched = self.received.len();
            self.receive(deadline)?;
        }
    }

    fn receive(&mut self, deadline: Instant) -> io::Result<()> {
        let left = deadline.checked_duration_since(Instant::now()).filter(|left| !left.is_zero());
        self.stream.set_read_timeout(Some(left.ok_or(ErrorKind::TimedOut)?))?;
        let mut chunk = [0; 1 << 14];
        match self.stream.read(&mut chunk) {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Ok(length) => self.received.extend_from_slice(&chunk[..length]),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
