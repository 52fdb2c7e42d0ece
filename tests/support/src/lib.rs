//! What the tests of several crates share.

mod gcc;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub use gcc::Native;
pub use rustix::process::Signal;
use rustix::process::{Pid, kill_process};
use tempfile::TempDir;

/// `VERIFIX_SEEDS=100..5000` runs a seeded test on other seeds.
pub fn seeds(usual: Range<u64>) -> Range<u64> {
    let chosen: Option<String> = std::env::var("VERIFIX_SEEDS").ok();
    let ends: Option<(&str, &str)> = chosen.as_deref().and_then(|range| range.split_once(".."));
    ends.map_or(usual, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}

/// A path from the root of the repository.
pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().join(path)
}

/// The paths in a folder, in order.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<PathBuf> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

pub fn signal(process: i32, signal: Signal) {
    kill_process(Pid::from_raw(process).unwrap(), signal).unwrap();
}

/// A new folder with these files, by their paths from it.
pub fn folder_of(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}
