//! The command line.

mod check;
mod overview;
mod readable;
mod starter;
mod students;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use task::report::printable;
use task::ulimit;

use crate::{author, grade, lsp, serve};

/// The exit code of any command that could not run. Clap uses it too.
const COULD_NOT_RUN: u8 = 2;

/// A tutor for first-year C: a real failing input and a small, proved fix, hint by hint
#[derive(Parser)]
#[command(name = "verifix", version, after_help = "New here? Try `verifix demo`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Open the tutor on a faulty prime test
    Demo(students::DemoArgs),
    /// Show the assignments by topic, your progress, and what to do next
    List(overview::ListArgs),
    /// Show the kinds of mistake that you have made
    History,
    /// Write an assignment's starter file and open the tutor on it
    Start(students::StartArgs),
    /// Open the tutor on a file, and check it on every save
    Watch(students::WatchArgs),
    /// Be the tutor inside an editor, as a language server on standard input and output
    Lsp(lsp::Args),
    /// Check a file once
    Check(check::Args),
    /// Make an assignment, let it learn from a class, or find what is wrong with one
    #[command(subcommand)]
    Assignment(author::Command),
    /// Check a whole class's submissions
    Grade(grade::Args),
    /// Write the zip for a Gradescope autograder
    Autograder(grade::autograder::Args),
    /// Check programs for students who cannot read the references
    Serve(serve::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, for `man -l -`
    Man,
}

/// Runs the `verifix` command with this process's arguments.
pub fn run() -> ExitCode {
    ulimit::adapt();
    // Clap does not know this one, so that neither completions nor "did you mean" offer it.
    let is_worker: bool = std::env::args_os().nth(1).is_some_and(|word| word == engine::WORKER_COMMAND);
    let work = |()| if is_worker { Ok(engine::work()) } else { dispatch(Cli::parse().command) };
    engine::log::start().and_then(work).unwrap_or_else(|error| {
        // With standard error gone too, the exit code is all that is left to say it.
        let _ = writeln!(std::io::stderr(), "verifix: {}", printable(&ulimit::explained(format!("{error:#}"))));
        ExitCode::from(COULD_NOT_RUN)
    })
}

fn dispatch(command: Command) -> Result<ExitCode> {
    let mut text = Vec::new();
    if matches!(command, Command::Grade(_) | Command::Autograder(_) | Command::Serve(_)) {
        smt::library::require()?;
    }
    match command {
        Command::Demo(args) => return students::demo(args),
        Command::List(args) => text = overview::list(args)?.into(),
        Command::History => text = overview::history().into(),
        Command::Lsp(args) => return lsp::run(args),
        Command::Start(args) => return students::start(args),
        Command::Watch(args) => return students::watch(args),
        Command::Check(args) => return check::run(args),
        Command::Assignment(command) => {
            let (text, code) = author::run(command)?;
            return print(text.as_bytes()).map(|()| code);
        }
        Command::Grade(args) => return grade::run(args),
        Command::Autograder(args) => return grade::autograder::run(args),
        Command::Serve(args) => return serve::run(args),
        Command::Completions { shell } => clap_complete::generate(shell, &mut Cli::command(), "verifix", &mut text),
        Command::Man => manual(&mut text)?,
    }
    print(&text)?;
    Ok(ExitCode::SUCCESS)
}

/// One page with every command's options, so that there is one file to install.
fn manual(page: &mut Vec<u8>) -> Result<()> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let top = clap_mangen::Man::new(root.clone());
    top.render_title(page)?;
    top.render_name_section(page)?;
    top.render_synopsis_section(page)?;
    let commands = root.get_subcommands().flat_map(|command| std::iter::once(command).chain(command.get_subcommands()));
    for command in commands.filter(|command| !command.has_subcommands()) {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        let usage = command.clone().render_usage().to_string();
        writeln!(page, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
        writeln!(page, "\\fB{}\\fR\n.PP", usage.trim_start_matches("Usage: ").replace('-', "\\-"))?;
        writeln!(page, "{}.", command.get_about().unwrap_or_default())?;
        for line in String::from_utf8_lossy(&options).lines().filter(|line| !line.starts_with(".SH")) {
            writeln!(page, "{line}")?;
        }
    }
    writeln!(page, ".SH \"EXIT STATUS\"\n{}", check::EXIT_CODES)?;
    Ok(())
}

/// A reader that has seen enough, such as `head`, is no error.
fn print(text: &[u8]) -> Result<()> {
    match std::io::stdout().write_all(text).and_then(|()| std::io::stdout().flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written?),
    }
}
