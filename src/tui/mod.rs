//! The full-screen tutor. Keys, saves, answers and signals arrive in one queue, which one short loop handles.
//!
//! `View` is what only the screen knows: the page, the focus, the scrolling. `actions` changes it, `frame` draws a
//! page, and each pane's module turns the `Session` into a `Panel` of lines.

mod abilities;
mod actions;
mod code;
mod dialog;
mod dot;
mod frame;
mod graph;
mod help;
mod highlight;
mod keys;
mod layout;
mod memory;
mod method;
mod outputs;
mod paint;
mod panel;
mod panes;
mod paths;
mod replies;
mod stepping;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod view;

use std::io;
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::Result;

use crate::tutor::passage::Tone;
use crate::tutor::signals::Signal;
use crate::tutor::{Lesson, Session, Update, editor, signals};
use abilities::Abilities;
use actions::Errand;
use highlight::Highlighter;
use paint::Paint;
use terminal::{Batch, Screen};
use theme::Theme;
use view::View;

/// Between frames of the progress display. With no check running there are no frames.
const TICK: Duration = Duration::from_millis(120);

enum Happening {
    Input(Batch),
    Update(Update),
    Signal(Signal),
    Highlighted,
}

struct Tutor {
    session: Session,
    view: View,
    paint: Paint,
    inbox: Receiver<Happening>,
}

pub fn run(lesson: Lesson, theme: Option<&str>, is_ascii: bool) -> Result<ExitCode> {
    anyhow::ensure!(
        !engine::log::is_on() || !io::IsTerminal::is_terminal(&io::stderr()),
        "{} is set, and the log would be written over the screen. Add `2> FILE` to the command",
        engine::log::VARIABLE
    );
    let theme = Theme::load(theme)?;
    let (sender, inbox) = mpsc::channel();
    let post = move |happening| sender.send(happening).unwrap_or_default();
    let (updates, stops, colours) = (post.clone(), post.clone(), post.clone());
    signals::forward(true, move |signal| stops(Happening::Signal(signal)))?;
    let mut screen = Screen::take()?;
    terminal::read_input(move |batch| post(Happening::Input(batch)));
    let highlighter = Highlighter::start(move || colours(Happening::Highlighted));
    let paint = Paint { theme, abilities: Abilities::detect(is_ascii), highlighter };
    let session = Session::watch(lesson, move |update| updates(Happening::Update(update)));
    let mut tutor = Tutor { view: View::new(&session), session, paint, inbox };
    loop {
        // The batch is held until the errand is done, which keeps the keyboard for whoever has the terminal.
        let (errand, _batch) = tutor.show(&mut screen)?;
        drop(screen);
        let stop = match errand {
            Errand::Quit => return Ok(ExitCode::SUCCESS),
            Errand::Stop(signal) => Some(signal),
            Errand::Edit { line } => tutor.edit(line),
            Errand::Suspend => {
                signals::stop_until_resumed();
                None
            }
            Errand::Repaint => None,
        };
        if let Some(signal) = stop {
            return Ok(signal.exit_code().into());
        }
        screen = Screen::take()?;
    }
}

impl Tutor {
    /// Draws and handles happenings until something needs the terminal back.
    fn show(&mut self, screen: &mut Screen) -> io::Result<(Errand, Option<Batch>)> {
        loop {
            screen.draw(|buffer| frame::draw(buffer, &self.session, &mut self.view, &self.paint))?;
            let patience = if self.session.check.is_some() { TICK } else { Duration::MAX };
            let mut next = self.inbox.recv_timeout(patience).ok();
            while let Some(happening) = next {
                match happening {
                    Happening::Update(update) => self.session.update(update),
                    Happening::Signal(Signal::Suspend) => return Ok((Errand::Suspend, None)),
                    Happening::Signal(signal) => return Ok((Errand::Stop(signal), None)),
                    Happening::Highlighted => {}
                    Happening::Input(batch) => {
                        if let Some(errand) =
                            batch.events.iter().find_map(|event| self.view.handle(event, &mut self.session))
                        {
                            return Ok((errand, Some(batch)));
                        }
                    }
                }
                next = self.inbox.try_recv().ok();
            }
        }
    }

    /// Saves are checked while the editor is open. Returns a signal that ends the tutor, if one comes.
    fn edit(&mut self, line: u32) -> Option<Signal> {
        let places = self.session.places();
        let (file, line): (Option<&str>, u32) = places.locate(line);
        let started =
            editor::command(&self.session.lesson.files.file(file), line).and_then(|mut command| Ok(command.spawn()?));
        let mut editor = match started {
            Ok(editor) => editor,
            Err(error) => {
                self.session.say(Tone::Bad, format!("Cannot open an editor: {error:#}."));
                return None;
            }
        };
        while let Ok(None) = editor.try_wait() {
            match self.inbox.recv_timeout(TICK / 3) {
                Ok(Happening::Update(update)) => self.session.update(update),
                Ok(Happening::Signal(Signal::Suspend)) => signals::stop_until_resumed(),
                // Ctrl-C and Ctrl-\ are meant for the editor.
                Ok(Happening::Signal(signal @ Signal::Terminate(number))) if number != signal_hook::consts::SIGQUIT => {
                    return Some(signal);
                }
                _ => {}
            }
        }
        if editor.wait().is_ok_and(|status| matches!(status.code(), Some(126 | 127))) {
            self.session.say(Tone::Bad, "Cannot open an editor: VISUAL or EDITOR names one that is not installed.");
        }
        None
    }
}
