//! The commands that open the tutor: `demo`, `watch` and `start`.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use engine::Request;

use super::starter::{self, Written};
use crate::lessons::{self, course, lasting_name, lesson};
use crate::selection::Selection;
use crate::tui;
use crate::tutor::progress::Store;
use crate::tutor::{DEMO, Lesson, plain};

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
    open(lessons::of_files(files, args.assignment, args.server.as_deref(), args.lecture)?, &args.options)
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

fn open(mut lesson: Lesson, options: &Options) -> Result<ExitCode> {
    lesson.time_limit = options.time_limit;
    let is_dumb = std::env::var("TERM").ok().is_none_or(|name| ["", "dumb", "unknown"].contains(&name.as_str()));
    if options.plain || is_dumb || !io::stdout().is_terminal() || !io::stdin().is_terminal() {
        ensure!(lesson.reference.is_none(), "--lecture needs a terminal with a full screen");
        return plain::run(lesson, options.ascii);
    }
    tui::run(lesson, options.theme.as_deref(), options.ascii)
}
