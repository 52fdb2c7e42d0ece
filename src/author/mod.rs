//! `verifix assignment`: make an assignment, let it learn from a class, and find what is wrong with one.

mod breaches;
pub mod dissent;
mod examples;
mod habits;
mod import;
mod imported_tests;
mod limits;
mod patience;
mod reach;
mod review;
mod skeleton;
mod soundness;
mod strays;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use task::report::printable;

use crate::learn;
use review::Finding;

/// The front end recurses on the depth of a program.
const STACK_BYTES: usize = 256 << 20;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make an assignment from your solution and tests, or a small one to start from
    New(import::Args),
    /// Propose limits on the input, so that students are held only to what the task means
    Limits(limits::Args),
    /// Keep what a class's right programs can teach, for fixes and proofs
    Learn(learn::command::Args),
    /// Find what is wrong with an assignment before students do
    #[command(after_help = "Exits with 0 when nothing is wrong, and with 1 when something is.")]
    Check {
        /// The assignment's folder, or the name of a bundled one
        #[arg(value_name = "DIR|NAME")]
        folder: PathBuf,
        /// Solutions that you trust, or folders of them. Where they agree against the reference, that is a problem
        #[arg(long, value_name = "PATH", num_args = 1..)]
        known_good: Vec<PathBuf>,
        /// Give up after this long
        #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u64).range(1..=86_400))]
        time_limit: u64,
    },
}

/// What to print, and the exit code.
pub fn run(command: Command) -> Result<(String, ExitCode)> {
    let worker =
        std::thread::Builder::new().stack_size(task::ulimit::stack_bytes(STACK_BYTES)).spawn(|| carry_out(command))?;
    worker.join().map_err(|_| anyhow::anyhow!("an internal error stopped this command"))?
}

fn carry_out(command: Command) -> Result<(String, ExitCode)> {
    match command {
        Command::Limits(args) => Ok((printable(&limits::run(args)?), ExitCode::SUCCESS)),
        Command::Learn(args) => Ok((printable(&learn::command::run(&args)?), ExitCode::SUCCESS)),
        Command::New(args) => Ok((printable(&import::run(&args)?), ExitCode::SUCCESS)),
        Command::Check { folder, known_good, time_limit } => {
            Ok(describe(&review::review(&folder, known_good, Duration::from_secs(time_limit))?))
        }
    }
}

fn describe(findings: &[Finding]) -> (String, ExitCode) {
    let line = |finding: &Finding| {
        let (label, text) = match finding {
            Finding::Good(text) => ("ok", text),
            Finding::Note(text) => ("note", text),
            Finding::Problem(text) => ("problem", text),
        };
        format!("{label:<9}{}\n", text.trim_end().replace('\n', "\n         "))
    };
    let problems = findings.iter().filter(|finding| matches!(finding, Finding::Problem(_))).count();
    let last = match problems {
        0 => "The assignment is ready.".into(),
        1 => "1 problem to mend.".into(),
        _ => format!("{problems} problems to mend."),
    };
    let lines: String = findings.iter().map(line).collect();
    (printable(&format!("{lines}\n{last}\n")), ExitCode::from(u8::from(problems > 0)))
}

/// An input or an output on one line, with its white space made visible.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}
