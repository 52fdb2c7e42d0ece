//! `verifix grade`: a whole class at once.
//!
//! ```text
//! paths ─▶ intake ─▶ shard ─▶ checking ⇄ store ─▶ mark ─▶ class ─▶ insight ─▶ output, sheet
//! ```

pub mod autograder;
mod checking;
mod class;
mod files;
mod insight;
mod intake;
mod mark;
mod marking;
mod output;
mod pool;
mod shard;
mod sheet;
mod slips;
mod store;
mod test_results;
mod words;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};
use c::Source;
use task::assignment::Assignment;

use crate::learn;
pub use checking::try_assignment;
pub use files::write_whole;
use intake::{Intake, System};
pub use intake::{Outline, wholes};
use mark::Scheme;
use output::{Owner, Results, table};
pub use pool::WorkerPool;
use shard::Shard;
use sheet::Sheet;
use store::Store;

const USUAL_POINTS: f64 = 100.;
const FILES_NAMED: usize = 5;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A course system's export, zipped or not; or C files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The assignment's folder, or the name of a bundled one
    #[arg(long, value_name = "DIR|NAME")]
    assignment: PathBuf,
    /// Where the results go; a run resumes from what is there
    #[arg(long, value_name = "DIR", default_value = "grades")]
    out: PathBuf,
    /// For each file; a check that is cut short is tried again with more
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    time_limit: Duration,
    /// Checks to run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Check only part I of N; a last run without it joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Full marks [default: what the sheet says, or else 100]
    #[arg(long, value_name = "N", value_parser = positive)]
    points: Option<f64>,
    /// The course system's own sheet of students; a copy is written with the marks filled in
    #[arg(long, value_name = "FILE")]
    sheet: Option<PathBuf>,
    #[command(flatten)]
    choices: sheet::Choices,
    /// Take all the paths as the work of one student of this name
    #[arg(long, value_name = "NAME")]
    student: Option<String>,
    /// Learn from these submissions first, for this run only; the assignment's folder is not changed
    #[arg(long)]
    learn: bool,
}

/// How many checks run at once.
pub fn or_each_core(jobs: Option<NonZeroUsize>) -> usize {
    jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from)
}

/// Succeeds whatever the verdicts are, and fails only if the class could not be graded.
pub fn run(args: Args) -> Result<ExitCode> {
    let assignment = Assignment::find(&args.assignment)?;
    let mut intake = intake(&args.paths, &[&args.out, &args.assignment], args.student.as_deref())?;
    if intake.systems.contains(&System::Canvas) && args.sheet.is_none() {
        eprintln!("{}", sheet::CANVAS_GROUPS);
    }
    // Every shard learns from the whole class, so that all give the same marks.
    let classmates: Option<Vec<String>> = args.learn.then(|| texts(&intake));
    let open = |path: &PathBuf| Sheet::open(path, &args.choices, &assignment.brief, &intake.submissions);
    let sheet = args.sheet.as_ref().map(open).transpose()?;
    let points = points(args.points, sheet.as_ref())?;
    if let Some(shard) = args.shard {
        intake
            .submissions
            .retain(|it| shard.holds(it.programs.as_ref().map_or(it.name.as_bytes(), |all| &all[0].bytes)));
    }
    let jobs = or_each_core(args.jobs);
    // No mark may depend on the hint policy, which is applied to what students read.
    let mut for_staff = assignment.clone();
    for_staff.brief.policy.suggestions = true;
    checking::try_assignment(&WorkerPool { assignment: &for_staff, jobs, time_limit: args.time_limit })?;
    let owner = Owner::new(&assignment, &args.assignment, args.student.is_some());
    // A folder that is refused is refused before the checks, which then run without its lock.
    drop(Results::open(&args.out, &owner)?);
    if let Some(programs) = classmates {
        eprintln!("Learning from {}.", words::counted(programs.len(), "program"));
        let (learnt, _) = learn::learn(&for_staff, Default::default(), &programs, &mut learn::on_workers(jobs))?;
        for_staff.class = for_staff.class.with(&learnt.class).into();
    }
    let pool = WorkerPool { assignment: &for_staff, jobs, time_limit: args.time_limit };
    let store = Store::open(&args.out, assignment.fingerprint(), args.time_limit)?.for_class(&for_staff.class)?;
    let reference = std::fs::read(args.assignment.join(&assignment.reference.file)).unwrap_or_default();
    let is_reference_guessed = Source::decode(&reference).guessed_encoding().is_some();
    let class =
        marking::mark_all(&pool, &store, intake, &Scheme { assignment: &assignment, points, is_reference_guessed })?;
    let insights = args.shard.is_none().then(|| insight::gather(&pool, &class)).transpose()?;

    let mut out = Results::open(&args.out, &owner)?;
    output::write_students(&mut out, &assignment, &class)?;
    let mut text = table::rows(&class);
    if let Some(Shard { index, count }) = args.shard {
        output::write_records(&mut out, &format!("shard-{index}-of-{count}"), &class)?;
        text += &format!("\nThat was shard {index} of {count}. When all have run, run once more without --shard.\n");
    }
    if let Some(insights) = insights {
        output::keep_tables_of_others(&mut out, &class);
        output::write_records(&mut out, "grades", &class)?;
        let marks = output::write_marks(&mut out, &class, sheet.as_ref())?;
        output::write_overview(&mut out, &class, &insights, marks.sheet.as_ref())?;
        text += &table::insights(&class, &insights);
        text += &table::attention(&class, &marks);
        text +=
            &format!("\nThe report is {}, with the other results beside it.\n", args.out.join("report.html").display());
    }
    if let Some((folder, files)) = out.close()? {
        let files = words::one_line(&words::listed(&Vec::from_iter(files), FILES_NAMED));
        text += &format!("{} keeps what this run replaced, and could not write again: {files}\n", folder.display());
    }
    // The results are on disk, so a reader that has left, such as `head`, is no failure.
    let _ = std::io::stdout().write_all(text.as_bytes());
    Ok(ExitCode::SUCCESS)
}

/// The text of each program that `grade` would take from these paths.
pub fn programs_in(paths: &[PathBuf], assignment: &Path) -> Result<Vec<String>> {
    Ok(texts(&intake(paths, &[assignment], None)?))
}

fn texts(intake: &Intake) -> Vec<String> {
    let programs = intake.submissions.iter().flat_map(|submission| submission.programs.iter().flatten());
    programs.map(|program| Source::decode(&program.bytes).text().into()).collect()
}

fn intake(paths: &[PathBuf], skipped: &[&Path], student: Option<&str>) -> Result<Intake> {
    let intake = intake::find(paths, skipped, student)?;
    if intake.submissions.is_empty() {
        let seen: Vec<String> = intake.passed_over.iter().map(|it| it.path.display().to_string()).collect();
        let seen = if seen.is_empty() {
            String::new()
        } else {
            format!(" (passed over: {})", words::listed(&seen, FILES_NAMED))
        };
        bail!("found no submissions{seen}; name an export, C files, or folders with files that end in .c");
    }
    intake.systems.iter().for_each(|system| eprintln!("Reading an export from {}.", system.name()));
    Ok(intake)
}

fn points(given: Option<f64>, sheet: Option<&Sheet>) -> Result<f64> {
    Ok(match (given, sheet.map(Sheet::points)) {
        (Some(given), Some(Ok(Some(expected)))) if given != expected => {
            eprintln!("warning: marks are out of {given}, as --points says, but the sheet expects {expected}.");
            given
        }
        (Some(given), _) => given,
        (None, Some(stated)) => stated?.unwrap_or_else(|| {
            eprintln!("warning: the sheet gives no full marks, so they are {USUAL_POINTS}; --points changes that.");
            USUAL_POINTS
        }),
        (None, None) => USUAL_POINTS,
    })
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| *number > 0. && *number <= 1e6).ok_or("give a number above 0, at most 1000000")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    positive(text).map(Duration::from_secs_f64)
}
