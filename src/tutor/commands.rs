//! The students' commands: `demo`, `watch`, `list` and `start`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

/// How the tutor looks.
#[derive(Args, Clone, Debug)]
pub struct Look {
    /// Only append lines of text, for screen readers and pipes
    #[arg(long)]
    pub plain: bool,
    /// default, dark, light, high-contrast, colour-blind, or a theme of your own
    #[arg(long, env = "VERIFIX_THEME", value_name = "NAME|FILE")]
    pub theme: Option<String>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
}

#[derive(Args, Clone, Debug)]
pub struct DemoArgs {
    /// Show the reference, and the method step by step
    #[arg(long, conflicts_with = "plain")]
    pub lecture: bool,
    #[command(flatten)]
    pub look: Look,
}

#[derive(Args, Clone, Debug)]
pub struct WatchArgs {
    /// The C file to check on every save
    pub file: PathBuf,
    /// The assignment; not needed for a file that `verifix start` wrote
    #[arg(long, value_name = "DIR|NAME")]
    pub assignment: Option<String>,
    /// Show the reference, and the method step by step
    #[arg(long, conflicts_with = "plain")]
    pub lecture: bool,
    /// The socket of a course's server
    #[arg(long, env = "VERIFIX_SERVER", value_name = "PATH")]
    pub server: Option<PathBuf>,
    #[command(flatten)]
    pub look: Look,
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
    pub look: Look,
}

pub fn demo(_args: DemoArgs) -> Result<ExitCode> {
    bail!("the tutor is not built yet")
}

pub fn watch(_args: WatchArgs) -> Result<ExitCode> {
    bail!("the tutor is not built yet")
}

pub fn list(_args: ListArgs) -> Result<ExitCode> {
    bail!("the tutor is not built yet")
}

pub fn start(_args: StartArgs) -> Result<ExitCode> {
    bail!("the tutor is not built yet")
}
