//! `verifix assignment`: make an assignment, and find what is wrong with one.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a small working assignment to start from
    New {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Find what is wrong with an assignment before students do
    Check {
        #[arg(value_name = "DIR|NAME")]
        folder: PathBuf,
    },
}

pub fn run(_command: Command) -> Result<ExitCode> {
    anyhow::bail!("this is not built yet")
}
