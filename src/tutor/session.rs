//! One program being watched: its text, the answer for it, and the work under way.
//!
//! Nothing here waits. Slow work runs on other threads and comes back as an `Update`, which a later save makes stale.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use c::{Source, lexer};
use engine::{Cancel, Course, Request, Reveal, Trial};
use task::assignment::Brief;
use task::report::{Event, Places, Report, Stage, Verdict};

use super::case::Case;
use super::lecture::Workings;
use super::passage::{Notice, Tone};
use super::progress::{OpenMistake, Progress};
use super::trace::Trace;
use super::undo::Applied;
use super::watcher::{self, Content, Known};
use crate::selection::{Selection, name_of};

/// What a session is about.
pub struct Lesson {
    pub course: Arc<dyn Course>,
    /// As the course names it; empty where there is none.
    pub assignment: String,
    pub brief: Brief,
    /// Present in a lecture.
    pub reference: Option<String>,
    pub files: Selection,
    pub progress: Progress,
    pub time_limit: Duration,
    /// The file was written just now, so the statement comes first.
    pub is_new: bool,
    pub welcome: Option<String>,
}

pub enum Update {
    /// What the file held at some time after the version with this number was loaded.
    Saved {
        after: u64,
        content: Content,
    },
    /// Another tutor may have stored progress.
    Stored,
    Work {
        save: u64,
        result: Work,
    },
}

pub enum Work {
    Check(Event),
    Reveal { mistake: String, step: u8, answer: Result<Reveal> },
    Trial { input: String, answer: Result<Trial> },
    Trace { input: String, answer: Result<Box<Trace>> },
}

pub struct Check {
    pub stage: Stage,
    pub started: Instant,
    cancel: Cancel,
}

impl Drop for Check {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

pub struct Session {
    pub lesson: Lesson,
    pub content: Content,
    pub(super) source: Source,
    /// How many versions of the file have been seen.
    pub saves: u64,
    pub check: Option<Check>,
    /// How long the finished check took.
    pub took: Option<Duration>,
    /// The best answer so far for this very text.
    pub report: Option<Report>,
    /// Why the check could not run.
    pub failure: Option<String>,
    pub workings: Workings,
    pub notice: Option<Notice>,
    pub own_case: Option<Case>,
    pub trace: Option<Trace>,
    pub(super) awaited: Awaited,
    /// The id of the mistake that the student is on.
    pub(super) chosen: Option<String>,
    pub(super) open_before_save: Vec<OpenMistake>,
    /// The fixes that can be undone, the latest last.
    pub(super) applied: Vec<Applied>,
    /// What the student last typed, which is run again on each save where there is no assignment.
    last_typed: Option<String>,
    known: Known,
    deliver: Arc<dyn Fn(Update) + Send + Sync>,
}

/// What has been asked for and has not come yet.
#[derive(Default)]
pub(super) struct Awaited {
    pub hint: bool,
    trial: Option<String>,
    trace: Option<String>,
}

/// Compiling recurses as deeply as the student's code nests.
pub fn spawn_with_room(work: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(task::ulimit::stack_bytes(256 << 20)).spawn(work).ok();
}

impl Session {
    /// Checks the file now and after every save. What `deliver` is given must come back to `update`.
    pub fn watch(lesson: Lesson, deliver: impl Fn(Update) + Send + Sync + 'static) -> Self {
        let content = Content::read(&lesson.files);
        let mut session = Self::new(lesson, content, deliver);
        let deliver = session.deliver.clone();
        let saved = move |after: u64, content: Content| deliver(Update::Saved { after, content });
        watcher::watch(session.lesson.files.clone(), session.known.clone(), saved);
        if let Some(path) = session.lesson.progress.path() {
            let deliver = session.deliver.clone();
            watcher::watch_progress(path.into(), Arc::downgrade(&session.known), move || deliver(Update::Stored));
        }
        let learning: Option<&str> = session.lesson.brief.is_learning.then_some(super::LEARNING);
        let words: Vec<&str> = learning.into_iter().chain(session.lesson.welcome.as_deref()).collect();
        session.notice = (!words.is_empty()).then(|| Notice { tone: Tone::Plain, text: words.join(" ") });
        session
    }

    pub(super) fn new(lesson: Lesson, content: Content, deliver: impl Fn(Update) + Send + Sync + 'static) -> Self {
        let mut session = Self {
            lesson,
            content: Content::Missing,
            source: Source::decode(&[]),
            saves: 0,
            check: None,
            took: None,
            report: None,
            failure: None,
            workings: Workings::default(),
            notice: None,
            own_case: None,
            trace: None,
            awaited: Awaited::default(),
            chosen: None,
            open_before_save: Vec::new(),
            applied: Vec::new(),
            last_typed: None,
            known: Arc::new(Mutex::new((0, Content::Missing))),
            deliver: Arc::new(deliver),
        };
        session.load(content);
        session
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub fn file_name(&self) -> String {
        let sources =
            c::joined::parts(self.text()).into_iter().filter(|part| !part.name.is_empty() && !part.is_header());
        let names: Vec<&str> = sources.map(|part| part.name).collect();
        if names.is_empty() { name_of(self.lesson.files.path()) } else { names.join(", ") }
    }

    pub fn places(&self) -> Places {
        Places::of(self.text())
    }

    pub fn is_lecture(&self) -> bool {
        self.lesson.reference.is_some()
    }

    pub fn is_solo(&self) -> bool {
        self.lesson.assignment.is_empty()
    }

    pub fn is_server_down(&self) -> bool {
        self.check.as_ref().is_some_and(|check| check.stage == Stage::Reconnecting)
    }

    pub fn verdict(&self) -> Option<Verdict> {
        self.report.as_ref().map(|report| report.verdict)
    }

    pub fn is_busy(&self) -> bool {
        self.check.is_some() || self.awaited.hint || self.awaited.trial.is_some() || self.is_tracing()
    }

    pub fn is_tracing(&self) -> bool {
        self.awaited.trace.is_some()
    }

    /// The student's own input if there is one, or else the one that shows the mistake that they are on.
    pub fn case(&self) -> Option<Case> {
        let of_mistake = self.mistake().and_then(|mistake| mistake.failing_input.as_ref());
        let failing = of_mistake.or_else(|| self.report.as_ref()?.counterexample.as_ref());
        self.own_case.clone().or_else(|| failing.map(Case::from))
    }

    pub fn say(&mut self, tone: Tone, text: impl Into<String>) {
        self.notice = Some(Notice { tone, text: text.into() });
    }

    pub fn update(&mut self, update: Update) {
        match update {
            // It may be from before a fix or an undo. If it is not, the watcher sends it again.
            Update::Saved { after, .. } if after != self.saves => {}
            Update::Saved { content, .. } => self.load(content),
            Update::Stored => self.lesson.progress.refresh(),
            Update::Work { save, .. } if save != self.saves => {}
            Update::Work { result: Work::Check(event), .. } => self.take_event(event),
            Update::Work { result: Work::Reveal { mistake, step, answer }, .. } => {
                self.take_reveal(&mistake, step, answer);
            }
            Update::Work { result: Work::Trial { input, answer }, .. } => self.take_trial(input, answer),
            Update::Work { result: Work::Trace { input, answer }, .. } => self.take_trace(&input, answer),
        }
    }

    /// For when the file is as it was but the check could not run, or the assignment has changed.
    pub fn check_again(&mut self) {
        self.load(Content::read(&self.lesson.files));
    }

    /// For an editor's word of a save, which comes sooner than the watcher's.
    pub fn look_at_file(&mut self) {
        let content = Content::read(&self.lesson.files);
        if content != self.content || self.failure.is_some() {
            self.load(content);
        }
    }

    pub fn try_input(&mut self, typed: &str) {
        self.last_typed = Some(typed.into());
        self.run_on(typed);
    }

    /// With no assignment to supply inputs, the student's last one is run, or none if the program reads none.
    fn run_unasked(&mut self) {
        let reads = |word: &str| word.contains("scanf") || word.contains("get") || ["stdin", "read"].contains(&word);
        let reads_nothing = !lexer::tokens(self.text()).iter().any(|token| reads(token.text));
        if let Some(typed) = self.last_typed.clone().or(reads_nothing.then(String::new)) {
            self.run_on(&typed);
        }
    }

    fn run_on(&mut self, typed: &str) {
        if !self.can_run() {
            return;
        }
        let is_whole = self.lesson.brief.driver.is_some() || typed.ends_with('\n');
        let typed = if is_whole { typed.to_owned() } else { format!("{typed}\n") };
        let input = match self.lesson.brief.standard_input(&typed) {
            Ok(bytes) => self.lesson.brief.show_input(&bytes),
            Err(error) => return self.say(Tone::Unsure, format!("That input cannot be run: {error:#}")),
        };
        self.awaited.trial = Some(input.clone());
        let (course, request) = (self.lesson.course.clone(), self.request());
        self.in_background(move || Work::Trial { answer: course.run(&request, &input), input });
    }

    /// The input of the trace that is recorded, or is on its way.
    pub fn traced_input(&self) -> Option<&str> {
        self.awaited.trace.as_deref().or(self.trace.as_ref().map(|trace| &*trace.case.input))
    }

    /// Starts to record the run on `case`, and says whether it could.
    pub fn start_trace(&mut self, case: Case) -> bool {
        if !self.can_run() {
            return false;
        }
        self.trace = None;
        self.awaited.trace = Some(case.input.clone());
        let (text, brief) =
            (self.text().to_owned(), self.lesson.brief.with_headers(&self.request().headers).into_owned());
        self.in_background(move || Work::Trace {
            input: case.input.clone(),
            answer: Trace::record(&text, &brief, case).map(Box::new),
        });
        true
    }

    /// Says why not, if the program cannot be run.
    pub fn can_run(&mut self) -> bool {
        let can =
            !self.text().trim().is_empty() && !matches!(self.verdict(), Some(Verdict::Invalid | Verdict::Unsupported));
        if !can {
            self.say(Tone::Unsure, "Your program cannot be run yet. Mend it and save first.");
        }
        can
    }

    pub(super) fn request(&self) -> Request {
        let request = Request::new(&self.lesson.assignment, self.file_name(), self.text());
        let headers = self.lesson.files.headers(&request.text);
        Request {
            headers,
            may_be_kept: self.lesson.brief.is_learning,
            lecture: self.is_lecture(),
            time_limit: self.lesson.time_limit,
            ..request
        }
    }

    pub(super) fn in_background(&self, work: impl FnOnce() -> Work + Send + 'static) {
        let (save, deliver) = (self.saves, self.deliver.clone());
        spawn_with_room(move || deliver(Update::Work { save, result: work() }));
    }

    pub(super) fn load(&mut self, content: Content) {
        self.source = Source::decode(if let Content::Bytes(bytes) = &content { bytes } else { &[] });
        self.content = content;
        self.saves += 1;
        *self.known.lock().unwrap_or_else(PoisonError::into_inner) = (self.saves, self.content.clone());
        (self.check, self.took, self.report, self.failure) = (None, None, None, None);
        (self.notice, self.own_case, self.trace) = (None, None, None);
        self.awaited = Awaited::default();
        self.workings = Workings::default();
        self.open_before_save = self.lesson.progress.open.clone();
        if !self.text().trim().is_empty() {
            let (save, deliver) = (self.saves, self.deliver.clone());
            let sink = move |event| deliver(Update::Work { save, result: Work::Check(event) });
            let cancel = self.lesson.course.check(self.request(), Box::new(sink));
            self.check = Some(Check { stage: Stage::Reading, started: Instant::now(), cancel });
        }
    }

    fn take_event(&mut self, event: Event) {
        match event {
            Event::Stage(stage) => self.check.iter_mut().for_each(|check| check.stage = stage),
            Event::Answer(report) => self.take_answer(*report),
            Event::Step(step) => self.workings.take_in(*step),
            Event::Failed(why) => (self.check, self.failure) = (None, Some(why)),
            Event::Done => {
                self.took = self.check.take().map(|check| check.started.elapsed());
                self.acknowledge_unproven();
                if let Some(remark) = self.report.as_ref().and_then(|report| report.remark_on(&self.source)) {
                    self.say(Tone::Unsure, remark);
                }
                if self.is_solo() && self.verdict() == Some(Verdict::Unproven) {
                    self.run_unasked();
                }
            }
        }
    }

    fn take_trial(&mut self, input: String, answer: Result<Trial>) {
        if self.awaited.trial.take_if(|awaited| *awaited == input).is_some() {
            match answer {
                Ok(trial) => self.own_case = Some(Case { input, trial, is_own: true }),
                Err(error) => self.say(Tone::Unsure, format!("That input could not be run: {error:#}")),
            }
        }
    }

    fn take_trace(&mut self, input: &str, answer: Result<Box<Trace>>) {
        if self.awaited.trace.take_if(|awaited| awaited == input).is_some() {
            match answer {
                Ok(trace) => self.trace = Some(*trace),
                Err(error) => self.say(Tone::Unsure, format!("The run cannot be traced: {error:#}")),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tutor::examples::Fixture;

    #[test]
    fn a_reading_from_before_the_tutors_own_write_is_not_taken_for_a_save() {
        let mut fixture = Fixture::repaired();
        let saved = |after, text: &str| Update::Saved { after, content: Content::Bytes(text.into()) };
        fixture.session.load(Content::Bytes(b"int undone;".into()));
        fixture.session.say(Tone::Good, "Undone.");
        fixture.session.update(saved(1, "int fixed;"));
        assert_eq!((fixture.session.text(), fixture.notice()), ("int undone;", "Undone."));
        fixture.session.update(saved(2, "int typed;"));
        assert_eq!(fixture.session.text(), "int typed;");
    }
}
