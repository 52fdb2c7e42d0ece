//! From submissions to a graded class: each distinct file is checked once, and never again while the store has it.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::class::{Checked, Class, MARKS, Row};
use super::intake::{Intake, PassedOver, Program, Submission};
use super::pool::WorkerPool;
use super::score::Score;
use super::store::Store;
use super::test_results::TestResults;
use super::words::counted;
use crate::assignment::Assignment;
use crate::c::Source;
use crate::engine::Worker;
use crate::report::Verdict;

type Outcome = Result<Arc<Checked>, String>;

pub fn check_all(pool: &WorkerPool, store: &Store, intake: Intake, points: f64) -> Result<Class> {
    let Intake { submissions, mut passed_over, .. } = intake;
    let mut distinct: HashSet<&[u8]> = HashSet::new();
    let mut outcomes: HashMap<&[u8], Outcome> = HashMap::new();
    let mut unchecked: Vec<&[u8]> = Vec::new();
    for Program { bytes, .. } in submissions.iter().flat_map(|submission| submission.programs.iter().flatten()) {
        if distinct.insert(bytes) {
            match store.get(bytes) {
                Some(checked) => drop(outcomes.insert(bytes, Ok(Arc::new(checked)))),
                None => unchecked.push(bytes),
            }
        }
    }
    eprintln!(
        "{}, {} distinct: {} already checked, {} to check.",
        counted(submissions.len(), "submission"),
        distinct.len(),
        outcomes.len(),
        unchecked.len()
    );
    if !unchecked.is_empty() {
        try_assignment(pool)?;
    }
    let fresh = pool.map("Checking", &unchecked, |worker, content| match check(pool, worker, content) {
        Ok(checked) => store.put(content, &checked).map(|()| Ok(Arc::new(checked))),
        Err(error) => Ok(Err(format!("{error:#}"))),
    })?;
    outcomes.extend(unchecked.into_iter().zip(fresh));

    let assignment = pool.assignment;
    let mut rows: Vec<Row> = Vec::new();
    let mut first_with: HashMap<Vec<u8>, &str> = HashMap::new();
    for submission in &submissions {
        let (mut row, others) = best_row(assignment, points, submission, &outcomes);
        if submission.programs.is_ok() {
            let first = *first_with.entry(row.bytes.clone()).or_insert(&submission.name);
            row.same_as = (first != submission.name).then(|| first.into());
        }
        let reason = format!("did no better than {}", row.path.file_name().unwrap_or_default().to_string_lossy());
        let student = Some(row.name.clone());
        passed_over.extend(others.into_iter().map(|path| PassedOver {
            path,
            student: student.clone(),
            files: 1,
            reason: reason.clone(),
        }));
        rows.push(row);
    }
    passed_over.sort();
    Ok(Class { title: assignment.brief.title.clone(), tests: assignment.tests.len(), points, rows, passed_over })
}

/// The row of the student's best program, and the paths of their others.
fn best_row(
    assignment: &Assignment,
    points: f64,
    submission: &Submission,
    outcomes: &HashMap<&[u8], Outcome>,
) -> (Row, Vec<PathBuf>) {
    let row = |path: &PathBuf, bytes: &[u8], result: Outcome| Row {
        name: submission.name.clone(),
        student_id: submission.student_id.clone(),
        is_late: submission.is_late,
        path: path.clone(),
        bytes: bytes.to_vec(),
        score: result.as_ref().map_or(Score::UNCHECKED, |checked| Score::of(assignment, points, bytes, checked)),
        result,
        same_as: None,
    };
    let mut rows: Vec<Row> = match &submission.programs {
        Ok(programs) => programs.iter().map(|it| row(&it.path, &it.bytes, outcomes[&it.bytes[..]].clone())).collect(),
        Err(why) => vec![row(&submission.path, &[], Err(why.clone()))],
    };
    rows.sort_by(|a, b| b.score.earned.total_cmp(&a.score.earned).then(standing(a).cmp(&standing(b))));
    let mut best = rows.remove(0);
    // One that could not be judged may be the student's real answer.
    if best.score.earned < points && rows.iter().any(|other| other.score.review.is_some()) {
        best.score.review.get_or_insert("another of their programs could not be judged");
    }
    (best, rows.into_iter().map(|row| row.path).collect())
}

/// Among programs with the same score, the least is the best.
fn standing(row: &Row) -> impl Ord {
    let verdict = MARKS.iter().position(|(mark, _)| *mark == row.mark());
    (Reverse(row.tests_passed()), verdict, row.repair().map(|repair| repair.tokens_changed))
}

/// A reference that cannot be used is one error for the run, not a zero for every student.
pub fn try_assignment(pool: &WorkerPool) -> Result<()> {
    match Worker::default().answer(pool.assignment, &pool.request("")) {
        Ok(_) => Ok(()),
        Err(error) => bail!("the assignment cannot be used: {error:#}\n`verifix assignment check` says more."),
    }
}

fn check(pool: &WorkerPool, worker: &mut Worker, content: &[u8]) -> Result<Checked> {
    let request = pool.request(Source::decode(content).text());
    let report = worker.answer(pool.assignment, &request)?;
    // `unproven` earns full marks, which a program that was never run has not earned.
    if report.verdict == Verdict::Unproven && report.cut_short && report.inputs_tried == 0 {
        bail!("{} Grade again, with a longer --time-limit.", report.summary);
    }
    let tests = match report.verdict {
        Verdict::Invalid | Verdict::Unsupported => None,
        Verdict::Verified => Some(TestResults { passed: pool.assignment.tests.len(), ..TestResults::default() }),
        Verdict::Repaired | Verdict::Wrong | Verdict::Unproven => {
            let inputs = pool.test_inputs();
            let trials = worker.run(pool.assignment, &pool.request_to_run(&request.text), &inputs).ok();
            trials.map(|trials| TestResults::of(inputs.into_iter().zip(trials), pool.assignment.brief.compare))
        }
    };
    Ok(Checked { report, tests })
}
