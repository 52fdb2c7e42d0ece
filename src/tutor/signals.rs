//! Learning that the tutor must stop.

use std::io::{self, IsTerminal};
use std::thread;

use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// Ctrl-C, where the terminal turns it into a signal.
    Interrupt,
    Suspend,
    /// With the signal's number.
    Terminate(i32),
}

impl Signal {
    /// As a shell reports a process that the signal ended.
    pub fn exit_code(self) -> u8 {
        128 + match self {
            Self::Interrupt => SIGINT,
            Self::Suspend => SIGTSTP,
            Self::Terminate(number) => number,
        } as u8
    }
}

/// Delivers the signals that would end the process; with `suspend`, also the one that would stop it.
pub fn forward(suspend: bool, deliver: impl Fn(Signal) + Clone + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().chain(suspend.then_some(SIGTSTP)))?;
    let hang_up = deliver.clone();
    thread::spawn(move || {
        for number in signals.forever() {
            deliver(match number {
                SIGINT => Signal::Interrupt,
                SIGTSTP => Signal::Suspend,
                _ => Signal::Terminate(number),
            });
        }
    });
    // SIGHUP goes to the shell, which may not pass it on, so the terminal is watched as well.
    if io::stdout().is_terminal() {
        thread::spawn(move || {
            wait_for_hang_up();
            hang_up(Signal::Terminate(SIGHUP));
        });
    }
    Ok(())
}

fn wait_for_hang_up() {
    while !poll(&mut [PollFd::new(&io::stdout(), PollFlags::HUP)], None).is_ok_and(|ready| ready > 0) {}
}

/// Stops this job as Ctrl-Z does, and returns when the shell resumes it.
#[allow(unsafe_code, reason = "no safe call puts back the handler that a signal had")]
pub fn stop_until_resumed() {
    // SAFETY: both actions are valid: a zeroed one is the default, and the other is what the system handed back.
    unsafe {
        let default: libc::sigaction = std::mem::zeroed();
        let mut ours: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGTSTP, &default, &mut ours);
        libc::kill(0, SIGTSTP);
        libc::sigaction(SIGTSTP, &ours, std::ptr::null_mut());
    }
}
