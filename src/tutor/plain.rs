//! The tutor without a full screen: it only appends lines, and takes a line at a time. Nothing rests on layout.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;

use anyhow::Result;
use task::report::{BLANK, Places};

use super::advice;
use super::case::Case;
use super::difference::Difference;
use super::passage::{Piece, Tone};
use super::session::{Lesson, Session, Update};
use super::signals::{self, Signal};
use super::trace::Trace;
use super::visible::{ascii, harmless, locale_is_utf8};

const HELP: &str = "Type a letter and Enter. h: next hint. n: next mistake. a: apply a shown fix. u: undo it. \
                    t: trace the run. i and an input: try it. s: statement. r: check again. q: quit.";
const STEPS_TRACED: usize = 20;
const LONGEST_QUOTE: usize = 400;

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
    let plain = Plain { session, unicode, save: 0, said: Default::default(), asked_to_apply: None };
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
                Some(case) => drop(session.start_trace(case)),
                None => session.say(Tone::Plain, "There is no failing input to trace. Try one of your own with i."),
            },
            ("a", _) => match session.fixed_text() {
                Ok(_) => {
                    self.asked_to_apply = Some(session.saves);
                    session.say(Tone::Plain, "Write this fix into your file, keeping a backup? Type y or n.");
                }
                Err(why) => session.say(Tone::Plain, why),
            },
            ("s", _) => self.print(lines_of(advice::statement(&self.session)))?,
            _ => session.say(Tone::Plain, HELP),
        }
        Ok(true)
    }

    /// Prints whatever is new.
    fn announce(&mut self) -> io::Result<()> {
        if self.save != self.session.saves {
            (self.save, self.said) = (self.session.saves, Default::default());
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
        self.session.trace.take().map_or(Ok(()), |trace| self.print(describe_trace(&trace, &self.session.places())))
    }

    fn print(&self, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        let mut output = io::stdout().lock();
        for line in lines {
            let line = harmless(&line.replace(BLANK, "___").replace('\t', "    ")).into_owned();
            writeln!(output, "{}", if self.unicode { line } else { line.chars().map(ascii).collect() })?;
        }
        output.flush()
    }
}

fn lines_of(pieces: Vec<Piece>) -> Vec<String> {
    let line = |piece| match piece {
        Piece::Heading(text) | Piece::Prose(text) | Piece::Aside(text) | Piece::Verbatim(text) => text,
        Piece::Bullet(text) => format!("- {text}"),
        Piece::Before(code) => format!("Old line: {code}"),
        Piece::After(code) => format!("New line: {code}"),
        Piece::Gap => String::new(),
    };
    pieces.into_iter().map(line).flat_map(|text| text.split('\n').map(String::from).collect::<Vec<_>>()).collect()
}

/// Some of `text` around `centre`, in quotes and with C's escapes, so that white space can be heard.
fn quote(text: &str, centre: usize) -> String {
    let skipped = text[..centre].chars().count().saturating_sub(LONGEST_QUOTE / 2);
    let part: String = text.chars().skip(skipped).take(LONGEST_QUOTE).collect();
    let [before, after] = [skipped > 0, !text.ends_with(&part)].map(|is_cut| if is_cut { "..." } else { "" });
    format!("{before}\"{}\"{after}", part.replace('\\', "\\\\").replace('\n', "\\n").replace('\t', "\\t"))
}

fn describe(session: &Session, case: &Case) -> Vec<String> {
    let Case { input, trial, is_own } = case;
    let difference = case.difference(session.lesson.brief.compare);
    let centres = difference.unwrap_or(Difference { expected: 0, actual: 0 });
    let input = if session.lesson.brief.driver.is_some() { input.trim().into() } else { quote(input, 0) };
    let mut lines = vec![format!("{} input: {input}", if *is_own { "Your" } else { "Failing" })];
    lines.extend(trial.expected.iter().map(|expected| format!("Expected: {}", quote(expected, centres.expected))));
    lines.push(format!("Yours: {}", quote(&trial.actual, centres.actual)));
    if let Some((difference, expected)) = difference.zip(trial.expected.as_ref()) {
        let (sentence, column) = (difference.describe(expected, &trial.actual), difference.column(&trial.actual));
        lines.push(format!("{sentence} That is character {column} of the line."));
    }
    lines.extend(case.outcome(session).map(|notice| notice.text));
    lines
}

/// The steps that lead up to where the run goes wrong, or to its end.
fn describe_trace(trace: &Trace, places: &Places) -> Vec<String> {
    let last = trace.wrong.as_ref().map_or(trace.steps.len() - 1, |(index, _)| *index);
    let describe = |step: &super::trace::Step| {
        let values: Vec<_> = step.variables.iter().map(|(name, value)| format!(" {name} = {value}")).collect();
        format!("Step {}, before line {}.{}", step.number, places.name(step.line), values.join(","))
    };
    let mut lines: Vec<_> = trace.steps[last.saturating_sub(STEPS_TRACED - 1)..=last].iter().map(describe).collect();
    lines.push(trace.wrong.as_ref().map_or(trace.ending.into(), |(_, why)| why.clone()));
    lines
}
