//! Whole answers, kept by content. The policy is applied on the way out, so one answer serves every student.

use std::sync::Arc;

use engine::{Earlier, Request};
use serde::Serialize;
use sha2::{Digest, Sha256};
use task::assignment::Assignment;
use task::report::Report;

use super::User;
use super::cache::Cache;

/// In bytes of JSON.
const REPORTS_CAPACITY: usize = 24 << 20;
const FIXES_CAPACITY: usize = 8 << 20;

pub struct Answers {
    /// Under a user, what they were last sent for this content. Under nobody, a final answer for all.
    reports: Cache<(Option<User>, [u8; 32]), Kept>,
    /// The fix that each student is following in each assignment.
    fixes: Cache<(User, [u8; 32]), Earlier>,
}

#[derive(Clone)]
struct Kept {
    report: Arc<Report>,
    is_final: bool,
}

/// One student's save of one version of an assignment.
#[derive(Clone, Copy)]
pub struct Key {
    user: User,
    assignment: [u8; 32],
    content: [u8; 32],
}

impl Key {
    pub fn new(user: User, assignment: &Assignment, request: &Request) -> Self {
        let assignment = assignment.fingerprint();
        // Diagnostics quote the file's name.
        let headers = Sha256::digest(serde_json::to_vec(&request.headers).unwrap_or_default());
        let parts = [&assignment[..], &Sha256::digest(&request.file_name), &headers, request.text.as_bytes()];
        Self { user, assignment, content: Sha256::digest(parts.concat()).into() }
    }
}

impl Default for Answers {
    fn default() -> Self {
        Self { reports: Cache::new(REPORTS_CAPACITY), fixes: Cache::new(FIXES_CAPACITY) }
    }
}

impl Answers {
    /// An answer that makes a check needless. Another student's fix does not displace the one that this one follows.
    pub fn settled(&mut self, key: Key) -> Option<Arc<Report>> {
        let own = self.reports.get(&(Some(key.user), key.content)).filter(|kept| kept.is_final);
        let is_following = self.earlier(key).is_some();
        let shared =
            || self.reports.get(&(None, key.content)).filter(|kept| !is_following || kept.report.hints.is_empty());
        own.or_else(shared).map(|kept| kept.report)
    }

    pub fn last_sent(&mut self, key: Key) -> Option<Arc<Report>> {
        self.reports.get(&(Some(key.user), key.content)).map(|kept| kept.report)
    }

    pub fn earlier(&mut self, key: Key) -> Option<Earlier> {
        self.fixes.get(&(key.user, key.assignment))
    }

    /// Notes that `report` is on its way to the student. It `is_final` if no check could answer better.
    pub fn record(&mut self, key: Key, text: &str, report: &Arc<Report>, is_final: bool) {
        let (kept, size) = (Kept { report: report.clone(), is_final }, weight(&**report));
        if is_final {
            self.reports.insert((None, key.content), kept.clone(), size);
        }
        self.reports.insert((Some(key.user), key.content), kept, size);
        if let Some(earlier) = Earlier::of(text, report) {
            let size = weight(&earlier);
            self.fixes.insert((key.user, key.assignment), earlier, size);
        }
    }
}

fn weight(value: &impl Serialize) -> usize {
    serde_json::to_vec(value).map_or(0, |json| json.len())
}
