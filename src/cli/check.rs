//! `verifix check`: one answer, for scripts.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use c::Source;
use engine::{Course, Request, Worker};
use task::assignment::Assignment;
use task::report::{Event, Places, Report, Verdict};

use super::readable;
use crate::selection::{Selection, name_of, start_of};
use crate::serve::Client;
use crate::tutor::LEARNING;

pub const EXIT_CODES: &str = "check exits with 0 for verified; 1 for repaired, wrong and invalid; \
    2 when it could not run; 3 for unproven and unsupported.";

/// Past the front end's limit on a file's size even in UTF-16, so that the answer names that limit.
const MOST_BYTES_READ: u64 = 2 << 20;

#[derive(clap::Args)]
#[command(after_help = EXIT_CODES)]
pub struct Args {
    /// The C file; or the files of one program, or their folder
    #[arg(required = true, value_name = "FILE|DIR")]
    files: Vec<PathBuf>,
    /// The assignment's folder, or the name of a bundled one or of one on the server
    #[arg(long, value_name = "DIR|NAME")]
    assignment: String,
    /// Print the whole answer as JSON
    #[arg(long)]
    json: bool,
    /// Stop after this long, with the best answer so far
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = Request::parse_time_limit)]
    time_limit: Duration,
    /// The socket of a course's server
    #[arg(long, env = "VERIFIX_SERVER", value_name = "PATH")]
    server: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let files = Selection::new(args.files);
    let (bytes, shown) = (files.read(|file| start_of(file, MOST_BYTES_READ)), files.path().display());
    let source = Source::decode(&bytes.with_context(|| format!("cannot read {shown}"))?);
    let (file_name, headers) = (name_of(files.path()), files.headers(source.text()));
    let request =
        Request { headers, time_limit: args.time_limit, ..Request::new(&args.assignment, file_name, source.text()) };
    let report = match &args.server {
        Some(socket) => ask(&Client::new(socket), request)?,
        // Whoever can read the assignment's folder can read the reference, so there is nothing to withhold.
        None => Worker::default().answer(&Assignment::find(Path::new(&args.assignment))?, &request)?,
    };
    let report = report.with_remark_on(&source);
    let text = match args.json {
        true if c::joined::parts(source.text()).len() == 1 => serde_json::to_string(&report)? + "\n",
        true => Places::of(source.text()).json(&report)?.to_string() + "\n",
        false => readable::answer(&report, &files, source.text()),
    };
    super::print(text.as_bytes())?;
    Ok(ExitCode::from(match report.verdict {
        Verdict::Verified => 0,
        Verdict::Repaired | Verdict::Wrong | Verdict::Invalid => 1,
        Verdict::Unproven | Verdict::Unsupported => 3,
    }))
}

fn ask(course: &dyn Course, mut request: Request) -> Result<Report> {
    request.may_be_kept = course.brief(&request.assignment)?.is_learning;
    if request.may_be_kept {
        eprintln!("note: {LEARNING}");
    }
    let (sender, events) = mpsc::channel();
    course.check(request, Box::new(move |event| drop(sender.send(event))));
    let mut answer = None;
    for event in events {
        match event {
            Event::Answer(report) => answer = Some(*report),
            Event::Failed(why) => bail!(why),
            Event::Done => return answer.context("the server gave no answer"),
            Event::Stage(_) | Event::Step(_) => {}
        }
    }
    bail!("the server ended the check early; try again")
}
