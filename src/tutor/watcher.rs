//! Seeing each save once, whatever the editor and the file system.
//!
//! Events only say when to look, and the content says whether anything was saved. That makes one save of an editor's
//! rename, create and write, and lets a timer stand in where no events come (NFS, WSL, inotify's limits used up).

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use crate::selection::{Selection, start_of};

const POLL: Duration = Duration::from_millis(300);
/// A file that reads the same twice, this far apart, is taken to be whole.
const SETTLE: Duration = Duration::from_millis(12);
/// In the middle of a save a file may be missing or empty for this long.
const GAP: Duration = Duration::from_millis(500);
const LARGEST_FILE: u64 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Bytes(Vec<u8>),
    Missing,
    /// With the reason.
    Unreadable(String),
}

impl Content {
    pub fn read(files: &Selection) -> Self {
        match files.read(read_regular_file) {
            Ok(bytes) => Self::Bytes(bytes),
            Err(error) if error.kind() == ErrorKind::NotFound => Self::Missing,
            Err(error) => Self::Unreadable(error.to_string()),
        }
    }

    fn may_be_half_saved(&self) -> bool {
        !matches!(self, Self::Bytes(bytes) if c::joined::unpack(bytes).iter().all(|file| !file.1.is_empty()))
    }
}

fn read_regular_file(path: &Path) -> std::io::Result<Vec<u8>> {
    // Opening a named pipe would block for ever.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(std::io::Error::other("it is not an ordinary file"));
    }
    if metadata.len() > LARGEST_FILE {
        return Err(std::io::Error::other("it is larger than 1 MB, which no C exercise is"));
    }
    start_of(path, LARGEST_FILE)
}

/// The version of the file that a session has, with its number. The tutor writes the file too, so what the watcher saw
/// last is not enough to go by.
pub type Known = Arc<Mutex<(u64, Content)>>;

/// Calls `saved` from another thread while the content is not the `known` one, with the number that it is to follow.
/// The thread ends once nobody else holds `known`.
pub fn watch(files: Selection, known: Known, saved: impl Fn(u64, Content) + Send + 'static) {
    thread::spawn(move || {
        let (waker, wakes) = mpsc::channel();
        let _subscription = subscribe(&files.sources().unwrap_or_default(), waker.clone());
        while Arc::strong_count(&known) > 1 {
            let (number, known): (u64, Content) = known.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let content = Content::read(&files);
            if content != known {
                let content = settle(&files, content);
                if content != known {
                    saved(number, content);
                }
            }
            if wakes.recv_timeout(POLL).is_ok() {
                wakes.try_iter().for_each(drop);
            }
        }
    });
}

/// Calls `stored` from another thread whenever this file is written, for as long as somebody holds `session`.
pub fn watch_progress<T: Send + Sync + 'static>(path: PathBuf, session: Weak<T>, stored: impl Fn() + Send + 'static) {
    thread::spawn(move || {
        let mut seen: Option<Vec<u8>> = fs::read(&path).ok();
        while session.strong_count() > 0 {
            thread::sleep(POLL);
            let now: Option<Vec<u8>> = fs::read(&path).ok();
            if std::mem::replace(&mut seen, now) != seen {
                stored();
            }
        }
    });
}

fn settle(files: &Selection, mut content: Content) -> Content {
    let started = Instant::now();
    loop {
        thread::sleep(SETTLE);
        let again = Content::read(files);
        if (again == content && !again.may_be_half_saved()) || started.elapsed() > GAP {
            return again;
        }
        content = again;
    }
}

/// Watches folders, because editors replace the file itself. Any failure leaves the timer to do the work.
fn subscribe(paths: &[PathBuf], waker: Sender<()>) -> Option<RecommendedWatcher> {
    let files: Vec<PathBuf> =
        paths.iter().flat_map(|path| [std::path::absolute(path), path.canonicalize()]).flatten().collect();
    let names: Vec<_> = files.iter().filter_map(|file| Some(file.file_name()?.to_owned())).collect();
    let handler = move |event: notify::Result<notify::Event>| {
        let is_ours = |path: &PathBuf| names.iter().any(|name| path.file_name() == Some(name));
        if event.is_ok_and(|event| event.paths.iter().any(is_ours)) {
            waker.send(()).ok();
        }
    };
    // Without the mask our own reads would be events.
    let mut watcher = RecommendedWatcher::new(handler, Config::default().with_event_kinds(EventKindMask::CORE)).ok()?;
    for folder in files.iter().filter_map(|file| file.parent()) {
        watcher.watch(folder, RecursiveMode::NonRecursive).ok();
    }
    Some(watcher)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_a_small_file_is_refused_with_a_reason() {
        let folder = tempfile::tempdir().unwrap();
        let large = folder.path().join("large.c");
        let read = |path: PathBuf| Content::read(&Selection::new(vec![path]));
        assert!(matches!(read(folder.path().into()), Content::Unreadable(why) if why.contains("no .c file")));
        fs::File::create(&large).unwrap().set_len(LARGEST_FILE + 1).unwrap();
        assert!(matches!(read(large), Content::Unreadable(why) if why.contains("1 MB")));
        assert!(matches!(read("/dev/null".into()), Content::Unreadable(why) if why.contains("ordinary")));
        assert_eq!(read(folder.path().join("none.c")), Content::Missing);
    }
}
