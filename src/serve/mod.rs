//! `verifix serve`: checks for students who cannot read the references.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A folder with one folder for each assignment
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The Unix socket to listen on
    #[arg(long, value_name = "PATH")]
    socket: PathBuf,
}

pub fn run(_args: Args) -> anyhow::Result<ExitCode> {
    anyhow::bail!("serving is not built yet")
}

/// A course on a server. It connects anew for each request, so making one cannot fail.
#[derive(Clone, Debug)]
pub struct Client {
    socket: PathBuf,
}

impl Client {
    pub fn new(socket: &Path) -> Self {
        Self { socket: socket.to_owned() }
    }
}
