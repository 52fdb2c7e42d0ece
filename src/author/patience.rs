//! Work that may take too long: it shows what it is doing, and is left behind at a time limit.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressFinish};

use super::STACK_BYTES;

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

pub enum News<T> {
    Doing(&'static str),
    Found(T),
}

/// What the work found in time, and what it was still doing if it did not end. It must change no file.
pub fn watch<T: Send + 'static>(
    time_limit: Duration,
    work: impl FnOnce(&dyn Fn(News<T>)) + Send + 'static,
) -> Result<(Vec<T>, Option<&'static str>)> {
    let ((sender, news), deadline) = (mpsc::channel(), Instant::now() + time_limit);
    std::thread::Builder::new().stack_size(task::ulimit::stack_bytes(STACK_BYTES)).spawn(move || {
        work(&|news: News<T>| drop(sender.send(Some(news))));
        drop(sender.send(None));
    })?;
    let (progress, mut found) = (ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear), Vec::new());
    let mut doing: &str = "starting";
    loop {
        progress.set_message(format!("{doing} ({} s)", progress.elapsed().as_secs()));
        match news.recv_timeout(PROGRESS_PERIOD) {
            Ok(Some(News::Doing(step))) => doing = step,
            Ok(Some(News::Found(thing))) => found.push(thing),
            Ok(None) => return Ok((found, None)),
            Err(RecvTimeoutError::Timeout) if Instant::now() < deadline => progress.tick(),
            Err(RecvTimeoutError::Timeout) => return Ok((found, Some(doing))),
            Err(RecvTimeoutError::Disconnected) => bail!("an internal error stopped this command while {doing}"),
        }
    }
}
