//! A worker on each core, and a bar that shows how far they are.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::Result;
use engine::{Request, Worker};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use task::assignment::Assignment;

pub struct WorkerPool<'a> {
    pub assignment: &'a Assignment,
    pub jobs: usize,
    pub time_limit: Duration,
}

impl WorkerPool<'_> {
    /// Identical files share an answer, so no answer may hold one student's file name.
    pub fn request(&self, text: &str) -> Request {
        Request { time_limit: self.time_limit, ..Request::new(&self.assignment.brief.name, "submission.c", text) }
    }

    /// A short time limit is meant for the search for a repair, not for plain runs.
    pub fn request_to_run(&self, text: &str) -> Request {
        Request { time_limit: self.time_limit.max(Request::TIME_LIMIT), ..self.request(text) }
    }

    /// As people see them.
    pub fn test_inputs(&self) -> Vec<String> {
        self.assignment.tests.iter().map(|test| self.assignment.brief.show_input(test.input.as_bytes())).collect()
    }

    /// Does `work` for each item, and gives the results in the items' order. The first error stops all.
    pub fn map<T: Sync, R: Send>(
        &self,
        label: &'static str,
        items: &[T],
        work: impl Fn(&mut Worker, &T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let style = ProgressStyle::with_template("{msg} [{wide_bar}] {pos}/{len}, {eta} left")?.progress_chars("=> ");
        let bar = ProgressBar::new(items.len() as u64).with_style(style).with_message(label);
        let bar = bar.with_finish(ProgressFinish::AndClear);
        bar.tick();
        let next = AtomicUsize::new(0);
        let shift = || {
            let (mut worker, mut done) = (Worker::default(), Vec::new());
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else { return done };
                let result = work(&mut worker, item).inspect_err(|_| next.store(items.len(), Ordering::Relaxed));
                done.push((index, result));
                bar.inc(1);
            }
        };
        let mut results: Vec<(usize, Result<R>)> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..self.jobs.min(items.len())).map(|_| scope.spawn(shift)).collect();
            let joined = threads.into_iter().map(|thread| thread.join());
            joined.flat_map(|done| done.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
