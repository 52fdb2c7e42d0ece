//! Checking programs: each distinct file once, and never again while the store has it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use c::Source;
use engine::{Request, Trial, Worker};
use task::assignment::Test;
use task::report::{Places, Verdict};

use super::class::Checked;
use super::pool::WorkerPool;
use super::store::Store;
use super::test_results::TestResults;
use super::words::{clipped, listed};

/// A check that was cut short is tried again with this many times its time, and at least the usual time.
const MORE_TIME: u32 = 3;
const TESTS_NAMED: usize = 3;

/// An error says why a file has no verdict.
pub type Outcome = Result<Arc<Checked>, String>;

/// The distinct files, split by whether the store has their answers.
pub struct Batch<'a> {
    pub known: HashMap<&'a [u8], Outcome>,
    pub unchecked: Vec<&'a [u8]>,
}

impl<'a> Batch<'a> {
    pub fn of(store: &Store, files: impl Iterator<Item = &'a [u8]>) -> Self {
        let (mut batch, mut seen) = (Self { known: HashMap::new(), unchecked: Vec::new() }, HashSet::new());
        for bytes in files.filter(|bytes| seen.insert(*bytes)) {
            match store.get(bytes) {
                Some(checked) => drop(batch.known.insert(bytes, Ok(Arc::new(checked)))),
                None => batch.unchecked.push(bytes),
            }
        }
        batch
    }

    pub fn check(mut self, pool: &WorkerPool, store: &Store) -> Result<HashMap<&'a [u8], Outcome>> {
        let fresh = pool.map("Checking", &self.unchecked, |worker, content| match check(pool, worker, content) {
            Ok(checked) => store.put(content, &checked).map(|()| Ok(Arc::new(checked))),
            Err(error) => Ok(Err(format!("{error:#}"))),
        })?;
        self.known.extend(self.unchecked.into_iter().zip(fresh));
        Ok(self.known)
    }
}

/// A reference that cannot be used, or that fails its own tests, is one error for the run and not a zero for everyone.
pub fn try_assignment(pool: &WorkerPool) -> Result<()> {
    let mut assignment = pool.assignment.clone();
    // The reference may use what students may not, and its leaks fail no test.
    assignment.brief.forbid.clear();
    assignment.brief.require.clear();
    assignment.brief.rules.leaks = false;
    let reference = &assignment.reference;
    let request = Request { headers: reference.headers.clone(), ..pool.request_to_run(&reference.text) };
    let request = Request { time_limit: request.time_limit * MORE_TIME, ..request };
    let unusable = |why: String| anyhow!("the assignment cannot be used: {why}\n`verifix assignment check` says more.");
    let trials = Worker::default().run(&assignment, &request, &pool.test_inputs());
    let trials = trials.map_err(|error| unusable(format!("{error:#}")))?;
    let failure = |(test, trial): (&Test, &Trial)| {
        let what = match (&trial.fault, &trial.expected) {
            _ if trial.passes => return None,
            (Some(fault), _) => format!("line {}: {}", Places::of(&reference.text).name(fault.line), fault.message),
            (None, Some(expected)) if trial.fails => {
                format!("it prints `{}`, but the .out file has `{}`", clipped(&trial.actual), clipped(expected))
            }
            // A test that is too slow for any program leaves marks for review, and makes none wrong.
            _ => return None,
        };
        Some(format!("tests/{}.in ({what})", test.name))
    };
    let failures: Vec<String> = assignment.tests.iter().zip(&trials).filter_map(failure).collect();
    if failures.is_empty() {
        return Ok(());
    }
    let failures = listed(&failures, TESTS_NAMED);
    Err(unusable(format!("reference.c fails its own test {failures}. Mend the test or the reference.")))
}

fn check(pool: &WorkerPool, worker: &mut Worker, content: &[u8]) -> Result<Checked> {
    let source = Source::decode(content);
    let mut checked = check_once(pool, worker, &source)?;
    if checked.is_cut_short() {
        let time_limit = (pool.time_limit * MORE_TIME).max(Request::TIME_LIMIT);
        let again = check_once(&WorkerPool { time_limit, ..*pool }, worker, &source)?;
        // A failing input stays true, even if a second check on a busier machine does not get as far.
        if again.report.counterexample.is_some() || checked.report.counterexample.is_none() {
            checked = again;
        }
    }
    let report = &checked.report;
    if report.verdict == Verdict::Unproven && report.cut_short && report.inputs_tried == 0 {
        bail!("{} Grade again, with a longer --time-limit.", report.summary);
    }
    Ok(checked)
}

fn check_once(pool: &WorkerPool, worker: &mut Worker, source: &Source) -> Result<Checked> {
    let report = worker.answer(pool.assignment, &pool.request(source.text()))?.with_remark_on(source);
    let tests = match report.verdict {
        Verdict::Invalid | Verdict::Unsupported => None,
        Verdict::Verified => Some(TestResults { passed: pool.assignment.tests.len(), ..TestResults::default() }),
        Verdict::Repaired | Verdict::Wrong | Verdict::Unproven => {
            let inputs = pool.test_inputs();
            let trials = worker.run(pool.assignment, &pool.request_to_run(source.text()), &inputs).ok();
            trials.map(|trials| TestResults::of(inputs.into_iter().zip(trials), pool.assignment.brief.compare))
        }
    };
    Ok(Checked { report, tests })
}
