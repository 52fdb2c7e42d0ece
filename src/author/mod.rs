//! `verifix assignment`: make an assignment, and find what is wrong with one.

mod examples;
mod limits;
mod review;
mod skeleton;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::report::printable;
use review::Finding;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a small working assignment to start from
    New {
        /// A folder that is new or empty
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Find what is wrong with an assignment before students do
    #[command(after_help = "Exits with 0 when nothing is wrong, and with 1 when something is.")]
    Check {
        /// The assignment's folder, or the name of a bundled one
        #[arg(value_name = "DIR|NAME")]
        folder: PathBuf,
    },
}

/// What to print, and the exit code.
pub fn run(command: Command) -> Result<(String, ExitCode)> {
    match command {
        Command::New { folder } => {
            skeleton::write(&folder)?;
            let folder = folder.display();
            let text = format!(
                "Made {folder}. Put your solution in reference.c, then run\n\n    verifix assignment check {folder}\n"
            );
            Ok((text, ExitCode::SUCCESS))
        }
        Command::Check { folder } => Ok(describe(&review::review(&folder)?)),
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
