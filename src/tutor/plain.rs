//! The tutor without a full screen: it only appends lines, and takes a line at a time. Nothing rests on layout.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;

use anyhow::Result;

use super::advice;
use super::lines::{describe, lines_of, printable};
use super::passage::Tone;
use super::session::{Lesson, Session, Update};
use super::signals::{self, Signal};
use super::trace::words;
use super::visible::{ascii, locale_is_utf8};

const HELP: &str = "Type a letter and Enter. h: next hint. n: next mistake. a: apply a shown fix. u: undo it. \
                    t: trace the run. i and an input: try it. s: statement. r: check again. q: quit.";
const TRACE_HELP: &str = "In the trace, f: forward. b: back. o: over a call. g and a number: go to that line. \
                          b and a name: back to its last write. w: to where it goes wrong. m: the whole memory.";
const STEPS_TRACED: usize = 20;

enum Happening {
    Update(Update),
    Line(String),
    Signal(Signal),
}

struct Plain {
    session: Session,
    unicode: bool,
    /// The save that has been announced, and the last thing said of each kind about it.
    save: u64,
    said: [Vec<String>; 3],
    /// The save whose fix waits for a yes.
    asked_to_apply: Option<u64>,
    /// The step that the trace is at, once it has been told.
    position: Option<usize>,
}

pub fn run(lesson: Lesson, only_ascii: bool) -> Result<ExitCode> {
    let (sender, inbox) = mpsc::channel();
    let post = move |happening| sender.send(happening).unwrap_or_default();
    let (updates, lines) = (post.clone(), post.clone());
    signals::forward(false, move |signal| post(Happening::Signal(signal)))?;
    thread::spawn(move || {
        io::stdin().lines().map_while(Result::ok).for_each(|line| lines(Happening::Line(line)));
        // Ctrl-D means quit, but the end of a pipe only means that nobody types.
        if io::stdin().is_terminal() {
            lines(Happening::Line("q".into()));
        }
    });
    let session = Session::watch(lesson, move |update| updates(Happening::Update(update)));
    let unicode = !only_ascii && locale_is_utf8();
    let plain = Plain { session, unicode, save: 0, said: Default::default(), asked_to_apply: None, position: None };
    match plain.converse(&inbox) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(ExitCode::SUCCESS),
        result => Ok(result?),
    }
}

impl Plain {
    fn converse(mut self, inbox: &mpsc::Receiver<Happening>) -> io::Result<ExitCode> {
        let lesson = &self.session.lesson;
        self.print([format!("{}. Watching {}.", lesson.brief.title, lesson.files.path().display()), HELP.into()])?;
        if lesson.is_new {
            self.print(lines_of(advice::statement(&self.session)))?;
        }
        let mut typed: VecDeque<String> = VecDeque::new();
        loop {
            self.announce()?;
            // What is typed ahead, or piped in, is meant for the answer that is still to come.
            if !self.session.is_busy()
                && let Some(line) = typed.pop_front()
            {
                if !self.obey(line.trim())? {
                    return Ok(ExitCode::SUCCESS);
                }
                continue;
            }
            match inbox.recv() {
                Ok(Happening::Update(update)) => self.session.update(update),
                Ok(Happening::Line(line)) if line.trim() == "q" && io::stdin().is_terminal() && typed.is_empty() => {
                    break;
                }
                Ok(Happening::Line(line)) => typed.push_back(line),
                Ok(Happening::Signal(signal)) => return Ok(signal.exit_code().into()),
                Err(_) => break,
            }
        }
        Ok(ExitCode::SUCCESS)
    }

    /// Says whether to go on.
    fn obey(&mut self, line: &str) -> io::Result<bool> {
        let session = &mut self.session;
        if let Some(save) = self.asked_to_apply.take() {
            match line {
                "y" | "yes" if save == session.saves => session.apply_fix(),
                "y" | "yes" => {
                    session.say(Tone::Bad, "Nothing was applied: the file has changed since it was checked.")
                }
                _ => session.say(Tone::Plain, "Nothing was applied."),
            }
            return Ok(true);
        }
        match line.split_once(' ').unwrap_or((line, "")) {
            ("q", _) => return Ok(false),
            ("", _) => {}
            ("h", _) => session.next_hint(),
            ("n", _) => session.turn_to_mistake(1),
            ("p", _) => session.turn_to_mistake(-1),
            ("u", _) => session.undo_fix(),
            ("r", _) => session.check_again(),
            ("i", "") => session.say(Tone::Plain, "Type i, a space and the input. Write \\n for a new line."),
            ("i", input) => session.try_input(&input.replace("\\n", "\n")),
            ("t", _) => match session.case() {
                Some(case) => {
                    self.position = None;
                    session.start_trace(case);
                }
                None => session.say(Tone::Plain, "There is no failing input to trace. Try one of your own with i."),
            },
            ("a", _) => match session.fixed_text() {
                Ok(_) => {
                    self.asked_to_apply = Some(session.saves);
                    session.say(Tone::Plain, "Write this fix into your file, keeping a backup? Type y or n.");
                }
                Err(why) => session.say(Tone::Plain, why),
            },
            (key @ ("f" | "b" | "o" | "g" | "w" | "m"), operand) => self.move_in_trace(key, operand)?,
            ("s", _) => self.print(lines_of(advice::statement(&self.session)))?,
            _ => session.say(Tone::Plain, HELP),
        }
        Ok(true)
    }

    /// Prints whatever is new.
    fn announce(&mut self) -> io::Result<()> {
        if self.save != self.session.saves {
            (self.save, self.said, self.position) = (self.session.saves, Default::default(), None);
            self.print([String::new(), format!("Checking {}.", self.session.file_name())])?;
        }
        if let Some(notice) = self.session.notice.take() {
            self.print([notice.text])?;
        }
        let session = &self.session;
        let mut news =
            [Vec::new(), session.case().map(|case| describe(session, &case)).unwrap_or_default(), Vec::new()];
        news[0].extend(session.is_server_down().then(|| advice::SERVER_DOWN.into()));
        if session.check.is_none() {
            let advice = advice::advice(session);
            news[0].push(advice::status(session).text.replace(" · ", ": ") + ".");
            news[2].extend(session.mistake().map(|_| advice.title.replace(" · ", ", ").replace('/', " of ") + "."));
            news[2].extend(lines_of([advice.pieces, advice::small_print(session)].concat()));
            news[2].extend(advice::next_hint(session).map(|next| format!("Type h to {next}.")));
        }
        for (kind, lines) in news.into_iter().enumerate() {
            if lines != self.said[kind] {
                self.print(lines.iter().cloned())?;
                self.said[kind] = lines;
            }
        }
        self.announce_trace()
    }

    /// The steps that lead up to where the run goes wrong, or to its end, with the whole memory at both ends.
    fn announce_trace(&mut self) -> io::Result<()> {
        let Some(trace) = self.session.trace.as_ref().filter(|_| self.position.is_none()) else { return Ok(()) };
        let last: usize = trace.wrong.as_ref().map_or(trace.steps.len() - 1, |(index, _)| *index);
        let (first, places) = (last.saturating_sub(STEPS_TRACED - 1), self.session.places());
        let memory = |index: usize| {
            let lead: String = format!("The memory at step {}:", trace.steps[index].number);
            std::iter::once(lead).chain(words::memory(&trace.steps[index], &places))
        };
        self.print(memory(first).filter(|_| first < last))?;
        self.print((first..=last).flat_map(|index| words::step(trace, index, &places)))?;
        self.print(memory(last).chain([TRACE_HELP.into()]))?;
        self.position = Some(last);
        Ok(())
    }

    fn move_in_trace(&mut self, key: &str, operand: &str) -> io::Result<()> {
        let Some((trace, from)) = self.session.trace.as_ref().zip(self.position) else {
            return self.print(["Type t first, to trace the run.".into()]);
        };
        let places = self.session.places();
        let to: Result<usize, String> = match (key, operand.trim()) {
            ("m", _) => return self.print(words::memory(&trace.steps[from], &places)),
            ("f", _) => Ok((from + 1).min(trace.steps.len() - 1)),
            ("o", _) => Ok(trace.over(from)),
            ("g", line) => trace.run_to(from, line, &places),
            ("b", "") => Ok(from.saturating_sub(1)),
            ("b", name) => trace.last_write(from, name),
            _ => trace.wrong.as_ref().map(|wrong| wrong.0).ok_or("This run does not go wrong.".into()),
        };
        self.position = Some(*to.as_ref().unwrap_or(&from));
        self.print(to.map_or_else(|why| vec![why], |to| words::step(trace, to, &places)))
    }

    fn print(&self, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        let mut output = io::stdout().lock();
        for line in lines {
            let line = printable(&line);
            writeln!(output, "{}", if self.unicode { line } else { line.chars().map(ascii).collect() })?;
        }
        output.flush()
    }
}
