//! `verifix serve`: checks for students who cannot read the references.
//!
//! ```text
//! Client ── socket ──▶ gate ──▶ connection ──▶ cache ──▶ queue ──▶ worker
//!    ▲              who, how often     │                              │
//!    └───── the policy, at this student's steps ◀──── whole answers ──┘
//! ```

mod client;
mod protocol;
mod server;

#[cfg(fuzzing)]
pub use protocol::Envelope;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

pub use client::Client;

/// At up to 290 MB a worker, more than this is for the operator to choose.
const MOST_WORKERS_BY_DEFAULT: usize = 8;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A folder that holds one folder for each assignment
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The Unix socket to listen on
    #[arg(long, value_name = "PATH")]
    socket: PathBuf,
    /// Checks to run at once [default: two more than the cores, at most 8]
    #[arg(long, value_name = "N")]
    workers: Option<NonZeroUsize>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let workers = args.workers.map_or((cores + 2).min(MOST_WORKERS_BY_DEFAULT), usize::from);
    server::serve(&args.folder, &args.socket, workers)?;
    Ok(ExitCode::SUCCESS)
}
