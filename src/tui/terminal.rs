//! Taking the terminal over, and always giving it back.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Once, mpsc};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste, Event};
use crossterm::style::Print;
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

use super::replies::Replies;

/// Clicks and the wheel only. Crossterm's own command also reports every movement, which would wake an idle tutor.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

static TAKEN: AtomicBool = AtomicBool::new(false);

/// The full screen. Dropping it restores the terminal.
pub struct Screen(Terminal<CrosstermBackend<BasicColours>>);

impl Screen {
    pub fn take() -> io::Result<Self> {
        restore_on_panic();
        let screen = Self(Terminal::new(CrosstermBackend::new(BasicColours::default()))?);
        TAKEN.store(true, Ordering::SeqCst);
        terminal::enable_raw_mode()?;
        let clear = Clear(ClearType::All);
        execute!(io::stdout(), EnterAlternateScreen, clear, EnableBracketedPaste, Print(MOUSE_ON))?;
        Ok(screen)
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        self.0.draw(|frame| draw(frame.buffer_mut())).map(drop)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

/// Errors are ignored: a terminal that is gone needs no restoring.
fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        execute!(io::stdout(), Print(MOUSE_OFF), DisableBracketedPaste, LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
    }
}

/// The message must be printed after the terminal is restored, or it vanishes with the full screen. A panic on any
/// thread ends the tutor, which would otherwise go on drawing over the shell's screen.
fn restore_on_panic() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |information| {
            restore();
            report(information);
            std::process::exit(101);
        }));
    });
}

/// Keys, clicks and resizes. No more are read until this is dropped, so an editor started by a key gets the keyboard
/// to itself.
pub struct Batch {
    pub events: Vec<Event>,
    _pause: mpsc::Sender<()>,
}

pub fn read_input(deliver: impl Fn(Batch) + Send + 'static) {
    thread::spawn(move || {
        let mut replies = Replies::default();
        while let Ok(first) = event::read() {
            let mut events = vec![first];
            while events.len() < 256 && event::poll(Duration::ZERO).unwrap_or(false) {
                events.extend(event::read());
            }
            events.retain(|event| !replies.swallow(event, Instant::now()));
            let (pause, handled) = mpsc::channel();
            deliver(Batch { events, _pause: pause });
            handled.recv().ok();
        }
    });
}

/// Standard output, a whole frame at a time. Crossterm writes even the first sixteen colours in the 256-colour
/// notation, which a 16-colour terminal misreads as blinking; this writes them in the notation that all know.
#[derive(Default)]
struct BasicColours {
    frame: Vec<u8>,
}

impl Write for BasicColours {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let frame = std::mem::take(&mut self.frame);
        // Ratatui writes as it is dropped, and would panic in reporting that the terminal is gone.
        if !TAKEN.load(Ordering::SeqCst) {
            return Ok(());
        }
        let mut output = io::stdout().lock();
        output.write_all(with_basic_colours(&String::from_utf8_lossy(&frame)).as_bytes())?;
        output.flush()
    }
}

fn with_basic_colours(frame: &str) -> String {
    let rewrite = |sequence: &str| {
        let end = sequence.find(|character: char| !character.is_ascii_digit() && character != ';')?;
        sequence[end..].starts_with('m').then(|| basic_parameters(&sequence[..end]) + &sequence[end..])
    };
    let mut parts = frame.split("\x1b[");
    let text = parts.next().unwrap_or_default().to_owned();
    parts.fold(text, |text, part| text + "\x1b[" + rewrite(part).as_deref().unwrap_or(part))
}

fn basic_parameters(parameters: &str) -> String {
    let numbers: Vec<u16> = parameters.split(';').map(|number| number.parse().unwrap_or(0)).collect();
    let mut written = Vec::new();
    let mut rest = numbers.as_slice();
    while let [first, ..] = rest {
        let length = match *rest {
            [38 | 48, 5, _, ..] => 3,
            [38 | 48, 2, _, _, _, ..] => 5,
            _ => 1,
        };
        match rest[..length] {
            [_, 5, colour @ 0..8] => written.push(first - 8 + colour),
            [_, 5, colour @ 8..16] => written.push(first + 44 + colour),
            _ => written.extend(&rest[..length]),
        }
        rest = &rest[length..];
    }
    written.iter().map(u16::to_string).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    #[test]
    fn the_first_sixteen_colours_are_written_the_old_way() {
        let frame = "\x1b[3;1H\x1b[38;5;1;48;5;12ma\x1b[38;2;38;5;1;49mb\x1b[38;5;200mc";
        assert_eq!(with_basic_colours(frame), "\x1b[3;1H\x1b[31;104ma\x1b[38;2;38;5;1;49mb\x1b[38;5;200mc");
    }

    /// Runs itself again in a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_restores_the_terminal() {
        if std::env::var_os("VERIFIX_TEST_IN_TERMINAL").is_some() {
            let _screen = Screen::take().unwrap();
            panic!("a deliberate panic");
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let modes = pair.master.get_termios();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "--exact", "tui::terminal::tests::a_panic_restores_the_terminal"]);
        command.env("VERIFIX_TEST_IN_TERMINAL", "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut output = Vec::new();
        pair.master.try_clone_reader().unwrap().read_to_end(&mut output).ok();
        assert_eq!(child.wait().unwrap().exit_code(), 101);

        let mut parser = vt100::Parser::default();
        parser.process(&output);
        assert!(String::from_utf8_lossy(&output).contains(MOUSE_ON));
        assert!(!parser.screen().alternate_screen() && !parser.screen().hide_cursor());
        assert!(parser.screen().contents().contains("a deliberate panic"));
        assert_eq!(pair.master.get_termios(), modes);
    }
}
