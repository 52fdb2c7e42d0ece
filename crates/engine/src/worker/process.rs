//! The child process itself: its pipes, its memory and its end.

use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use smt::library;

use super::memory::Gauge;
use crate::protocol::{Order, Reply};

/// The hidden subcommand that makes this binary a worker.
pub const WORKER_COMMAND: &str = "__worker";

/// Dropping it kills the child. If this process dies instead, the child sees its input close, and exits.
pub struct Process {
    child: Child,
    orders: ChildStdin,
    replies: ChildStdout,
    received: Vec<u8>,
    gauge: Gauge,
}

impl Process {
    pub fn spawn() -> io::Result<Self> {
        library::require().map_err(io::Error::other)?;
        let is_heard: bool = crate::log::is_on() || std::env::var_os("RUST_BACKTRACE").is_some();
        // In a group of its own, it does not get the terminal's Ctrl-C and Ctrl-Z.
        let mut child = Command::new(own_binary()?)
            .arg0("verifix")
            .arg(WORKER_COMMAND)
            .envs(library::for_child())
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(if is_heard { Stdio::inherit() } else { Stdio::null() })
            .spawn()?;
        let (orders, replies) = child.stdin.take().zip(child.stdout.take()).ok_or(ErrorKind::BrokenPipe)?;
        Ok(Self { child, orders, replies, received: Vec::new(), gauge: Gauge::default() })
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    pub fn send(&mut self, order: &Order) -> io::Result<()> {
        let mut line = serde_json::to_vec(order)?;
        line.push(b'\n');
        self.orders.write_all(&line)
    }

    /// `None` if no reply comes in time; an error if the child has died.
    pub fn receive(&mut self, patience: Duration) -> io::Result<Option<Reply>> {
        let mut searched = 0;
        loop {
            if let Some(length) = self.received[searched..].iter().position(|&byte| byte == b'\n') {
                let line: Vec<u8> = self.received.drain(..=searched + length).collect();
                return Ok(Some(serde_json::from_slice(&line)?));
            }
            searched = self.received.len();
            if !self.wait_for_bytes(patience) {
                return Ok(None);
            }
            let mut chunk = [0; 1 << 16];
            match self.replies.read(&mut chunk)? {
                0 => return Err(ErrorKind::UnexpectedEof.into()),
                length => self.received.extend_from_slice(&chunk[..length]),
            }
        }
    }

    /// Resident bytes.
    pub fn memory(&self) -> u64 {
        self.gauge.read(self.id())
    }

    fn wait_for_bytes(&self, patience: Duration) -> bool {
        let patience: Option<Timespec> = patience.try_into().ok();
        poll(&mut [PollFd::new(&self.replies, PollFlags::IN)], patience.as_ref()).is_ok_and(|ready| ready > 0)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Either fails only if the child has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The link under `/proc` still leads to this very build after an upgrade has replaced the file.
fn own_binary() -> io::Result<PathBuf> {
    let link = PathBuf::from("/proc/self/exe");
    if link.exists() { Ok(link) } else { std::env::current_exe() }
}
