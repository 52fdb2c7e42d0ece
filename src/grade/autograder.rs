//! `verifix autograder`: the zip that Gradescope builds an autograder from.

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use task::assignment::Assignment;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::pool::WorkerPool;
use super::{checking, files, positive, seconds};

const SETUP: &str = include_str!("autograder/setup.sh");
const RUN: &str = include_str!("autograder/run_autograder");
/// Deeper than any assignment, so that a link to a folder above it ends.
const DEEPEST_FOLDER: usize = 12;

type Zip = ZipWriter<Cursor<Vec<u8>>>;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The assignment's folder, or the name of a bundled one
    #[arg(long, value_name = "DIR|NAME")]
    assignment: PathBuf,
    /// The zip to write
    #[arg(long, value_name = "FILE", default_value = "autograder.zip")]
    out: PathBuf,
    /// Full marks; give Gradescope the same number
    #[arg(long, value_name = "N", default_value = "100", value_parser = positive)]
    points: f64,
    /// For each of a student's programs
    #[arg(long, value_name = "SECONDS", default_value = "25", value_parser = seconds)]
    time_limit: Duration,
}

pub fn run(args: Args) -> Result<ExitCode> {
    ensure!(cfg!(carries_z3), "Gradescope runs x86-64 Linux, and the zip holds this very program; make it there");
    let assignment = Assignment::find(&args.assignment)?;
    checking::try_assignment(&WorkerPool { assignment: &assignment, jobs: 1, time_limit: args.time_limit })?;
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let is_folder = task::assignment::reference_in(&args.assignment).exists();
    if is_folder {
        add_folder(&mut zip, &args.assignment, "assignment", 0)?;
    }
    let name = if is_folder { "assignment" } else { &assignment.brief.name };
    let options =
        format!("--assignment {name} --points {} --time-limit {}", args.points, args.time_limit.as_secs_f64());
    for (file, script) in [("setup.sh", SETUP), ("run_autograder", RUN)] {
        add(&mut zip, file, 0o755, script.replace("@OPTIONS@", &options).as_bytes())?;
    }
    let program = std::env::current_exe().and_then(fs::File::open).context("cannot read the verifix program itself")?;
    add(&mut zip, "verifix", 0o755, program)?;
    files::write_private(&args.out, &zip.finish()?.into_inner())?;
    let (out, points) = (args.out.display(), args.points);
    let _ = writeln!(
        io::stdout(),
        "Wrote {out}. Upload it under Configure Autograder, for a programming assignment of {points} points.\n\
         It holds the reference, so keep it from students."
    );
    Ok(ExitCode::SUCCESS)
}

fn add(zip: &mut Zip, name: &str, mode: u32, mut content: impl io::Read) -> Result<()> {
    zip.start_file(name, SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(2)))?;
    io::copy(&mut content, zip)?;
    Ok(())
}

/// Links are followed, as they are the instructor's own. Hidden files and earlier zips are left out.
fn add_folder(zip: &mut Zip, folder: &Path, name: &str, depth: usize) -> Result<()> {
    ensure!(depth < DEEPEST_FOLDER, "{} is too deep; does a link lead to a folder above it?", folder.display());
    let entries = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    zip.add_directory(name, SimpleFileOptions::default().unix_permissions(0o755))?;
    for path in paths {
        let own = path.file_name().unwrap_or_default().to_string_lossy();
        let name = format!("{name}/{own}");
        if depth == 0 && (own.starts_with('.') || own.ends_with(".zip")) {
            continue;
        } else if path.is_dir() {
            add_folder(zip, &path, &name, depth + 1)?;
        } else if path.is_file() {
            add(zip, &name, 0o644, fs::File::open(&path).with_context(|| format!("cannot read {}", path.display()))?)?;
        }
    }
    Ok(())
}
