//! `verifix assignment learn`.

use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use task::assignment::Assignment;
use task::class::{Flaw, Learnt, Store, digest};

use super::summary::{self, Example};
use crate::grade;

#[derive(clap::Args)]
pub struct Args {
    /// The assignment's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// A course system's export, zipped or not; or C files, or folders of them. With none, only what is kept is checked again
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Checks to run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// Returns what to print.
pub fn run(Args { folder, paths, jobs }: &Args) -> Result<String> {
    smt::library::require()?;
    let assignment = Assignment { class: Default::default(), ..Assignment::load(folder)? };
    let store: Store = Store::of(folder);
    ensure!(
        !paths.is_empty() || store.folder().exists(),
        "name the class's programs too: an export, C files, or folders of them"
    );
    let programs: Vec<String> = if paths.is_empty() { Vec::new() } else { grade::programs_in(paths, folder)? };
    let jobs: usize = grade::or_each_core(*jobs);
    grade::try_assignment(&grade::WorkerPool { assignment: &assignment, jobs, time_limit: super::TIME_LIMIT })?;

    let _lock = store.lock()?;
    let earlier: (Learnt, Option<Flaw>) = store.read(&assignment)?;
    if let Some(flaw) = earlier.1 {
        eprintln!("What is kept is checked afresh, as {flaw}.");
    }
    let (learnt, tally) = super::learn(&assignment, earlier, &programs, &mut super::on_workers(jobs))?;
    store.write(&assignment, &learnt)?;
    let examples: Vec<Example> = summary::unproved(&learnt.class);
    show(&store, &examples)?;
    let doubt: Option<String> = crate::author::dissent::of_class(&assignment, &programs, &learnt.class.failing)?;
    Ok(doubt.map_or(String::new(), |doubt| format!("First, {doubt}\n\n"))
        + &summary::text(tally, &learnt.class, &examples, folder))
}

/// Writes the examples beside the store, and removes those of earlier runs unless someone has changed them.
fn show(store: &Store, examples: &[Example]) -> Result<()> {
    for path in store.folder().read_dir()?.flatten().map(|entry| entry.path()).filter(|path| path.is_file()) {
        if fs::read_to_string(&path).is_ok_and(|text| path.ends_with(file_name(&text))) {
            fs::remove_file(path)?;
        }
    }
    let named = examples.iter().map(|example| (file_name(&example.program.text), &example.program.text));
    let mut new = named.filter(|(name, _)| !store.folder().join(name).exists());
    new.try_for_each(|(name, text)| store.put(&name, text.as_bytes()))
}

pub(super) fn file_name(text: &str) -> String {
    format!("method-{}.c", &digest(text)[..6])
}
