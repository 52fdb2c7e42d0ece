//! A student's folder, and a pseudo-terminal that is read as a real terminal would read it.
#![allow(unsafe_code, reason = "portable-pty gives only the number of its descriptor")]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub const VERIFIX: &str = env!("CARGO_BIN_EXE_verifix");
pub const DEMO: &str = include_str!("../../src/tutor/demo.c");
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(90);

/// The working, home and temporary folder of whatever is run in it.
pub struct Home(tempfile::TempDir);

impl Home {
    pub fn with(name: &str, text: &str) -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        home.write(name, text);
        home
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> CommandBuilder {
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(self.0.path());
        command.env_clear();
        command.env("PATH", std::env::var_os("PATH").unwrap_or_default());
        command.env("HOME", self.0.path());
        command.env("TMPDIR", self.0.path());
        command.env("TERM", "xterm-256color");
        command.env("LANG", "C.UTF-8");
        command
    }

    pub fn verifix(&self, arguments: &[&str], variables: &[(&str, &str)]) -> Terminal {
        let mut command = self.command(VERIFIX, arguments);
        if ["demo", "start", "watch"].contains(&arguments[0]) {
            // So that no answer depends on how busy the machine is.
            command.args(["--time-limit", &PATIENCE.as_secs().to_string()]);
        }
        variables.iter().for_each(|(name, value)| command.env(name, value));
        Terminal::run(command)
    }
}

pub struct Terminal {
    /// `None` after a hang-up.
    line: Option<(Box<dyn MasterPty + Send>, File)>,
    child: Box<dyn Child + Send + Sync>,
    parser: vt100::Parser,
    first_modes: String,
    /// All that was written to the terminal.
    pub bytes: Vec<u8>,
}

impl Terminal {
    pub fn run(command: CommandBuilder) -> Self {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        // SAFETY: the master is open, and outlives the borrow.
        let master = unsafe { BorrowedFd::borrow_raw(pair.master.as_raw_fd().unwrap()) }.try_clone_to_owned().unwrap();
        let first_modes = format!("{:?}", pair.master.get_termios());
        let child = pair.slave.spawn_command(command).unwrap();
        let line = Some((pair.master, master.into()));
        Self { line, child, parser: vt100::Parser::default(), first_modes, bytes: Vec::new() }
    }

    pub fn id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn text(&self) -> String {
        self.screen().contents()
    }

    pub fn transcript(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.line.as_mut().unwrap().1.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.parser.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.line.as_ref().unwrap().0.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    pub fn hang_up(&mut self) {
        self.line = None;
    }

    /// Takes what the program has written, waiting at most `time` for it. Says whether there was any.
    pub fn read(&mut self, time: Duration) -> bool {
        let fd = self.line.as_ref().and_then(|(master, _)| master.as_raw_fd()).unwrap_or(-1);
        let mut ready = libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointer is to one `pollfd`, which outlives the call.
        if unsafe { libc::poll(&mut ready, 1, time.as_millis() as i32) } < 1 {
            return false;
        }
        let mut buffer = [0; 1 << 16];
        let length = self.line.as_mut().unwrap().1.read(&mut buffer).unwrap_or(0);
        self.parser.process(&buffer[..length]);
        self.bytes.extend(&buffer[..length]);
        length > 0
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut is_so: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let started = Instant::now();
        while !is_so(self) {
            assert!(started.elapsed() < PATIENCE, "still waiting for {what}; the screen is:\n{}", self.text());
            self.read(Duration::from_millis(10));
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(&format!("{text:?}"), |terminal| terminal.text().contains(text))
    }

    /// Until the header shows how long the check took.
    #[track_caller]
    pub fn wait_for_final_answer(&mut self) -> &mut Self {
        self.wait_until("the check to end", |terminal| {
            let text = terminal.text();
            let mut words = text.lines().next().unwrap_or_default().split_whitespace().rev();
            words.next() == Some("s") && words.next().is_some_and(|seconds| seconds.contains('.'))
        })
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> u32 {
        self.wait_until("the program to end", |terminal| terminal.child.try_wait().unwrap().is_some());
        while self.read(Duration::ZERO) {}
        self.child.wait().unwrap().exit_code()
    }

    pub fn is_restored(&self) -> bool {
        let screen = self.screen();
        let modes = format!("{:?}", self.line.as_ref().unwrap().0.get_termios());
        let has_mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
        modes == self.first_modes && !screen.alternate_screen() && !screen.hide_cursor() && !has_mouse
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.hang_up();
        if let Ok(None) = self.child.try_wait() {
            self.child.kill().ok();
            self.child.wait().ok();
        }
    }
}

/// The fields of `/proc/ID/stat` from the state on.
pub fn process_status(id: u32) -> Option<Vec<String>> {
    let status = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
    Some(status.rsplit_once(')')?.1.split_whitespace().map(String::from).collect())
}

pub fn is_running(id: u32) -> bool {
    process_status(id).is_some_and(|fields| fields[0] != "Z")
}

pub fn descendants(id: u32) -> Vec<u32> {
    let ids = fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let children = ids.filter(|&child| process_status(child).is_some_and(|fields| fields[1] == id.to_string()));
    children.flat_map(|child| [vec![child], descendants(child)].concat()).collect()
}
