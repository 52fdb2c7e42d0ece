//! The students' commands: `demo`, `watch`, `list` and `start`.

use std::fs;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use engine::{Course, Local, Request, Solo};
use task::report::Verdict;
use unicode_width::UnicodeWidthStr;

use super::starter::{self, Written};
use crate::selection::Selection;
use crate::tutor::passage::count;
use crate::tutor::progress::{Progress, Store};
use crate::tutor::visible::harmless;
use crate::tutor::{DEMO, Lesson, plain};
use crate::{serve, tui};

/// What every command that opens the tutor takes.
#[derive(Args, Clone, Debug)]
pub struct Options {
    /// Only append lines of text, for screen readers and pipes
    #[arg(long)]
    pub plain: bool,
    /// default, dark, light, high-contrast, colour-blind, or a theme of your own
    #[arg(long, env = "VERIFIX_THEME", value_name = "NAME|FILE")]
    pub theme: Option<String>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    /// Stop each check after this long, with the best answer so far
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = Request::parse_time_limit)]
    pub time_limit: Duration,
}

#[derive(Args, Clone, Debug)]
pub struct DemoArgs {
    /// Show the reference, and the method step by step
    #[arg(long, conflicts_with = "plain")]
    pub lecture: bool,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args, Clone, Debug)]
pub struct WatchArgs {
    /// The C file to check on every save; or the files of one program, or their folder
    #[arg(required = true, value_name = "FILE|DIR")]
    pub files: Vec<PathBuf>,
    /// The assignment; not needed for a file that `verifix start` wrote. With none, the file is only compiled and run
    #[arg(long, value_name = "DIR|NAME")]
    pub assignment: Option<String>,
    /// Show the reference, and the method step by step
    #[arg(long, conflicts_with = "plain")]
    pub lecture: bool,
    /// The socket of a course's server
    #[arg(long, env = "VERIFIX_SERVER", value_name = "PATH")]
    pub server: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args, Clone, Debug)]
pub struct ListArgs {
    /// The socket of a course's server
    #[arg(long, env = "VERIFIX_SERVER", value_name = "PATH")]
    pub server: Option<PathBuf>,
}

#[derive(Args, Clone, Debug)]
pub struct StartArgs {
    /// The assignment, as `verifix list` names it, or its folder
    pub name: String,
    /// The socket of a course's server
    #[arg(long, env = "VERIFIX_SERVER", value_name = "PATH")]
    pub server: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

pub fn demo(args: DemoArgs) -> Result<ExitCode> {
    let folder = tempfile::Builder::new().prefix("verifix-").tempdir().context("cannot make a folder for the demo")?;
    let path = folder.path().join("prime.c");
    let mut lesson = lesson(course(None), "prime".into(), Selection::new(vec![path.clone()]), args.lecture)?;
    fs::write(&path, DEMO).context("cannot write the demo's file")?;
    lesson.welcome = Some(format!("Ask for hints with `h`. The file to edit is {}", path.display()));
    let result = open(lesson, &args.options);
    // An edited copy, or anything written beside it, is somebody's work.
    if fs::read(&path).is_ok_and(|bytes| bytes != DEMO.as_bytes())
        || fs::read_dir(&folder).is_ok_and(|files| files.count() > 1)
    {
        writeln!(io::stdout(), "Your copy of the demo is kept in {}", folder.keep().display()).ok();
    }
    result
}

pub fn watch(args: WatchArgs) -> Result<ExitCode> {
    let files = Selection::new(args.files);
    files.sources().with_context(|| format!("cannot watch {}", files.path().display()))?;
    let (course, store) = (course(args.server.as_deref()), Store::of_user());
    let assignment = match args.assignment {
        Some(name) => Some(lasting_name(name, args.server.is_some())),
        None => find_assignment(files.path(), &*course, &store, args.server.is_some())?,
    };
    let Some(assignment) = assignment else {
        return open(lesson(Arc::new(Solo), String::new(), files, args.lecture)?, &args.options);
    };
    let mut lesson = lesson(course, assignment, files, args.lecture)?;
    if !args.lecture {
        lesson.progress = store.open(&lesson.assignment, lesson.files.path());
    }
    open(lesson, &args.options)
}

pub fn start(args: StartArgs) -> Result<ExitCode> {
    let assignment = lasting_name(args.name, args.server.is_some());
    let mut lesson = lesson(course(args.server.as_deref()), assignment, Selection::new(Vec::new()), false)?;
    let name = format!("{}.c", lesson.brief.name.replace('/', "-"));
    let Written { is_new, welcome } = starter::write(&name, &lesson.brief)?;
    (lesson.files, lesson.is_new, lesson.welcome) = (Selection::new(vec![name.into()]), is_new, Some(welcome));
    lesson.progress = Store::of_user().open(&lesson.assignment, lesson.files.path());
    open(lesson, &args.options)
}

pub fn list(args: ListArgs) -> Result<ExitCode> {
    let store = Store::of_user();
    let mut rows = vec![["NAME", "TITLE", "PROGRESS"].map(String::from)];
    let mut verified = 0;
    for brief in course(args.server.as_deref()).list()? {
        let progress = store.load(&brief.name);
        verified += usize::from(progress.ever_verified);
        rows.push([harmless(&brief.name).into(), harmless(&brief.title).into(), standing(&progress)]);
    }
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let padded = |text: &str, column| text.to_owned() + &" ".repeat(widest(column) + 2 - text.width());
    let table: String =
        rows.iter().map(|[name, title, state]| padded(name, 0) + &padded(title, 1) + state + "\n").collect();
    let total = rows.len() - 1;
    match writeln!(io::stdout(), "{table}\n{verified} of {total} verified. Begin or go on with `verifix start NAME`.") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn standing(progress: &Progress) -> String {
    match progress.verdict {
        Some(Verdict::Verified) => "verified".into(),
        _ if progress.ever_verified => "verified, then changed".into(),
        Some(Verdict::Repaired) if !progress.open.is_empty() => {
            format!("{} left", count(progress.open.len(), "mistake"))
        }
        Some(Verdict::Unproven) => "no mistake found, not proved".into(),
        Some(_) => "started".into(),
        None => "-".into(),
    }
}

fn course(server: Option<&Path>) -> Arc<dyn Course> {
    match server {
        Some(socket) => Arc::new(serve::Client::step_by_step(socket)),
        None => Arc::new(Local::default()),
    }
}

/// With progress that is not stored.
fn lesson(course: Arc<dyn Course>, assignment: String, files: Selection, lecture: bool) -> Result<Lesson> {
    Ok(Lesson {
        brief: course.brief(&assignment)?,
        reference: lecture.then(|| course.reference(&assignment)).transpose()?,
        course,
        assignment,
        files,
        progress: Progress::default(),
        time_limit: Request::TIME_LIMIT,
        is_new: false,
        welcome: None,
    })
}

/// A name for the assignment that means the same from any working folder.
fn lasting_name(name: String, on_server: bool) -> String {
    let folder = Path::new(&name)
        .canonicalize()
        .ok()
        .filter(|folder| !on_server && task::assignment::reference_in(folder).exists());
    folder.and_then(|folder| folder.into_os_string().into_string().ok()).unwrap_or(name)
}

/// The one that the file was last opened with, or else the one that it is named after.
fn find_assignment(file: &Path, course: &dyn Course, store: &Store, on_server: bool) -> Result<Option<String>> {
    if let Some(assignment) = store.assignment_of(file) {
        return Ok(Some(assignment));
    }
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    Ok(course.list()?.iter().any(|brief| brief.name == stem).then(|| lasting_name(stem.into(), on_server)))
}

fn open(mut lesson: Lesson, options: &Options) -> Result<ExitCode> {
    lesson.time_limit = options.time_limit;
    let is_dumb = std::env::var("TERM").ok().is_none_or(|name| ["", "dumb", "unknown"].contains(&name.as_str()));
    if options.plain || is_dumb || !io::stdout().is_terminal() || !io::stdin().is_terminal() {
        ensure!(lesson.reference.is_none(), "--lecture needs a terminal with a full screen");
        return plain::run(lesson, options.ascii);
    }
    tui::run(lesson, options.theme.as_deref(), options.ascii)
}
