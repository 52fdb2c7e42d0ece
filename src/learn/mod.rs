//! Learning from a class, for `assignment learn`, `grade --learn` and the server.
//!
//! ```text
//! programs ─▶ anonymous ─▶ a long check ─┬─ wrong: its failing input is kept
//!                                        └─ right ─▶ grouped ─▶ proved through one another ─┐
//!                                                       ▲───────── while any gains ─────────┘
//! ```
//!
//! Each round of checks sees only what the rounds before it found, so the order of the programs makes no difference.

pub mod command;
mod summary;

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use engine::{Request, Study};
use task::assignment::Assignment;
use task::class::{Anonymiser, Class, Classmate, Flaw, Learnt, Standing, digest, outline};
use task::report::Report;

use crate::grade::WorkerPool;

/// For one program. Budgets end nearly every check long before it.
pub const TIME_LIMIT: Duration = Duration::from_secs(120);
/// Longer ones are not learnt from, as each check reads all that are kept.
const LONGEST_PROGRAM: usize = 16 << 10;
const LONGEST_INPUT: usize = 4 << 10;
const MOST_ROUNDS: usize = 3;

/// Checks programs against an assignment, and gives an answer for each.
pub type Checker<'a> = &'a mut dyn FnMut(&Assignment, Study, &[Request]) -> Result<Vec<Report>>;

/// What became of the programs that were offered.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub seen_before: u32,
    pub right: u32,
    pub wrong: u32,
    /// Of the wrong ones.
    pub pass_the_tests: u32,
    pub unusable: u32,
}

struct Learner<'a> {
    /// Its class is what others have learnt, and is only used.
    assignment: &'a Assignment,
    right: Vec<Classmate>,
    failing: Vec<String>,
    tally: Tally,
}

/// Adds `programs` to what was learnt before. Where that has a flaw, its programs are checked afresh.
pub fn learn(
    assignment: &Assignment,
    (earlier, flaw): (Learnt, Option<Flaw>),
    programs: &[String],
    check: Checker,
) -> Result<(Learnt, Tally)> {
    let (anonymiser, Learnt { class, mut seen }) = (Anonymiser::new(assignment), earlier);
    let (right, unproved): (Vec<Classmate>, Vec<Classmate>) =
        class.programs.into_iter().partition(|it| it.standing != Standing::Tested);
    let mut learner = Learner { assignment, right, failing: class.failing, tally: Tally::default() };
    seen.retain(|_| flaw.is_none());
    let mut waiting: BTreeMap<String, u32> = BTreeMap::new();
    for text in programs.iter().map(|program| anonymiser.text(program)) {
        match text.len() {
            _ if seen.contains(&digest(&text)) => learner.tally.seen_before += 1,
            ..=LONGEST_PROGRAM => *waiting.entry(text).or_default() += 1,
            _ => learner.tally.unusable += 1,
        }
    }
    let offered: BTreeMap<String, u32> = waiting.clone();
    for program in unproved {
        waiting.entry(anonymiser.text(&program.text)).or_insert(program.count);
    }
    seen.extend(waiting.keys().map(|text| digest(text)));

    let reports: Vec<Report> = check(&learner.so_far(), Study::First, &requests(waiting.keys()))?;
    for ((text, count), report) in waiting.into_iter().zip(reports) {
        let (offered, standing) = (offered.get(&text).copied().unwrap_or(0), Standing::of(&report));
        match standing {
            Some(standing) => {
                learner.tally.right += offered;
                learner.right.push(Classmate { outline: outline(&text, &report), text, method: 0, count, standing });
            }
            None => learner.reject(&report, offered),
        }
    }
    for _ in 0..MOST_ROUNDS {
        if !learner.check_again(check, &offered)? {
            break;
        }
    }
    Ok((Learnt { class: Class::of(&learner.right, &learner.failing), seen }, learner.tally))
}

/// The checker that has a worker on each core.
pub fn on_workers(jobs: usize) -> impl FnMut(&Assignment, Study, &[Request]) -> Result<Vec<Report>> {
    move |assignment, study, requests| {
        let label: &str = if study == Study::First { "Checking" } else { "Proving through one another" };
        let pool = WorkerPool { assignment, jobs, time_limit: TIME_LIMIT };
        pool.map(label, requests, |worker, request| worker.study(assignment, request, study))
    }
}

fn requests<'t>(texts: impl Iterator<Item = &'t String>) -> Vec<Request> {
    texts.map(|text| Request { time_limit: TIME_LIMIT, ..Request::new("", "classmate.c", text) }).collect()
}

impl Learner<'_> {
    fn so_far(&self) -> Assignment {
        let class: Class = self.assignment.class.with(&Class::of(&self.right, &self.failing));
        Assignment { class: class.into(), ..self.assignment.clone() }
    }

    /// An input that shows what the tests miss goes before the others.
    fn reject(&mut self, report: &Report, offered: u32) {
        let Some(failing) = &report.counterexample else { return self.tally.unusable += offered };
        let passes_the_tests: bool = report.tests.is_some_and(|tests| tests.passed == tests.of);
        self.tally.wrong += offered;
        self.tally.pass_the_tests += if passes_the_tests { offered } else { 0 };
        let input = self.assignment.brief.standard_input(&failing.input).ok().filter(|_| failing.test.is_none());
        if let Some(input) = input.filter(|it| it.len() <= LONGEST_INPUT).and_then(|it| String::from_utf8(it).ok()) {
            self.failing.insert(if passes_the_tests { 0 } else { self.failing.len() }, input);
        }
    }

    /// Whether some program has now been proved further.
    fn check_again(&mut self, check: Checker, offered: &BTreeMap<String, u32>) -> Result<bool> {
        let assignment: Assignment = self.so_far();
        let open: Vec<Classmate> = self.right.extract_if(.., |it| !it.standing.is_whole()).collect();
        let reports: Vec<Report> = check(&assignment, Study::Again, &requests(open.iter().map(|it| &it.text)))?;
        let mut has_gained: bool = false;
        for (program, report) in open.into_iter().zip(reports) {
            if report.counterexample.is_some() || report.doubted.is_some() {
                let offered: u32 = offered.get(&program.text).copied().unwrap_or(0);
                self.tally.right -= offered;
                self.reject(&report, offered);
                continue;
            }
            let better = Standing::of(&report).filter(|it| it.strength() > program.standing.strength());
            has_gained |= better.is_some();
            self.right.push(Classmate { standing: better.unwrap_or(program.standing), ..program });
        }
        Ok(has_gained)
    }
}
