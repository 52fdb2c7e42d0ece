//! `verifix grade`: a whole class at once.
//!
//! ```text
//! paths ─▶ submission ─▶ shard ─▶ checking ⇄ store ─▶ class ─▶ insight ─▶ output
//! ```

mod checking;
mod class;
mod crew;
mod insight;
mod output;
mod shard;
mod store;
mod submission;
mod test_results;
mod words;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};

use crate::assignment::Assignment;
use crew::Crew;
use output::table;
use shard::Shard;
use store::Store;
use submission::Submission;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// C files, or folders of them; a folder for each student will do
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The assignment's folder, or the name of a bundled one
    #[arg(long, value_name = "DIR|NAME")]
    assignment: PathBuf,
    /// Where the results go; a run resumes from what is there
    #[arg(long, value_name = "DIR", default_value = "grades")]
    out: PathBuf,
    /// For each file
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    time_limit: Duration,
    /// Checks to run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Check only part I of N; a last run without it joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Full marks, in Gradescope's results
    #[arg(long, value_name = "N", default_value = "100", value_parser = positive)]
    points: f64,
}

/// Succeeds whatever the verdicts are, and fails only if the class could not be graded.
pub fn run(args: Args) -> Result<ExitCode> {
    let assignment = Assignment::find(&args.assignment)?;
    let submissions = submissions(&args)?;
    let jobs = args.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let crew = Crew { assignment: &assignment, jobs, time_limit: args.time_limit };
    let store = Store::open(&args.out, assignment.fingerprint(), args.time_limit)?;
    let class = checking::check_all(&crew, &store, submissions)?;

    output::write_students(&args.out, &class, args.points)?;
    let mut text = table::rows(&class);
    if let Some(Shard { index, count }) = args.shard {
        output::write_records(&args.out, &format!("shard-{index}-of-{count}"), &class)?;
        text += &format!("\nThat was shard {index} of {count}. When all have run, run once more without --shard.\n");
    } else {
        output::write_records(&args.out, "grades", &class)?;
        let insights = insight::gather(&crew, &class)?;
        output::write_overview(&args.out, &class, &insights)?;
        text += &table::insights(&class, &insights);
        text +=
            &format!("\nThe report is {}, with the other results beside it.\n", args.out.join("report.html").display());
    }
    // The results are on disk, so a reader that has left, such as `head`, is no failure.
    let _ = std::io::stdout().write_all(text.as_bytes());
    Ok(ExitCode::SUCCESS)
}

fn submissions(args: &Args) -> Result<Vec<Submission>> {
    let skipped: [&Path; 2] = [&args.out, &args.assignment];
    let mut found = submission::find(&args.paths, &skipped)?;
    if found.is_empty() {
        bail!("found no submissions; name C files, or folders with files that end in .c");
    }
    if let Some(shard) = args.shard {
        found.retain(|submission| shard.holds(submission.content.as_deref().unwrap_or(submission.name.as_bytes())));
    }
    Ok(found)
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| *number > 0. && *number <= 1e6).ok_or("give a number above 0, at most 1000000")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    positive(text).map(Duration::from_secs_f64)
}
