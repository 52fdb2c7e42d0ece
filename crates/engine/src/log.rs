//! `VERIFIX_LOG`: what a check does, written to standard error. `CONTRIBUTING.md` says how to read it.
//!
//! A log quotes the reference. It is never part of an event, and a process heeds only its own environment, so a server's
//! log stays with the account that runs the server.

use std::ffi::OsString;

use anyhow::{Result, anyhow};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::prelude::*;

pub const VARIABLE: &str = "VERIFIX_LOG";

pub fn is_on() -> bool {
    setting().is_some()
}

/// For the start of the process.
pub fn start() -> Result<()> {
    smt::dump::prepare()?;
    let Some(setting) = setting() else { return Ok(()) };
    let setting = setting.to_string_lossy();
    let filter: Targets = filter(&setting).ok_or_else(|| {
        anyhow!(
            "{VARIABLE} is `{setting}`. Set it to warn, info, debug or trace, or to a list such as \
             info,verifix_prove=debug"
        )
    })?;
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .with_timer(uptime())
        .with_target(false)
        .with_span_events(FmtSpan::CLOSE);
    Ok(tracing_subscriber::registry().with(filter).with(lines).try_init()?)
}

fn setting() -> Option<OsString> {
    std::env::var_os(VARIABLE).filter(|setting| !setting.is_empty() && setting != "0" && setting != "off")
}

/// `Targets` would take `1` for errors only and a misspelt level for a module, and then nothing would be logged.
fn filter(setting: &str) -> Option<Targets> {
    if setting == "1" {
        return Some(Targets::new().with_default(LevelFilter::INFO));
    }
    let targets: Targets = setting.parse().ok()?;
    targets.iter().all(|(module, _)| module.starts_with("verifix")).then_some(targets)
}
