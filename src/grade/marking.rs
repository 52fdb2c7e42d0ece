//! From submissions to a graded class: each student's row, for the program of theirs that does best.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use task::report::Verdict;
use task::ulimit;

use super::checking::{Batch, Outcome};
use super::class::{Class, Row, VERDICTS};
use super::intake::{Intake, PassedOver, Program, Submission};
use super::mark::{Mark, Mended, Review, Scheme};
use super::pool::WorkerPool;
use super::slips;
use super::store::Store;
use super::words::counted;

/// Compiling recurses as deeply as the student's code nests.
const STACK_BYTES: usize = 256 << 20;

type Outcomes<'a> = HashMap<&'a [u8], Outcome>;

pub fn mark_all(pool: &WorkerPool, store: &Store, intake: Intake, scheme: &Scheme) -> Result<Class> {
    let Intake { submissions, mut passed_over, .. } = intake;
    let programs = submissions.iter().flat_map(|submission| submission.programs.iter().flatten());
    let batch = Batch::of(store, programs.map(|program| &program.bytes[..]));
    let (known, unchecked) = (batch.known.len(), batch.unchecked.len());
    let all = counted(submissions.len(), "submission");
    eprintln!("{all}, {} distinct: {known} already checked, {unchecked} to check.", known + unchecked);
    let outcomes = batch.check(pool, store)?;
    let marks = marks(pool, store, scheme, &outcomes)?;

    let mut rows: Vec<Row> = Vec::new();
    for submission in &submissions {
        let (row, others) = best_row(scheme, submission, &outcomes, &marks);
        let reason = format!("did no better than {}", row.path.file_name().unwrap_or_default().to_string_lossy());
        let passed = |path| PassedOver { path, student: Some(row.name.clone()), files: 1, reason: reason.clone() };
        passed_over.extend(others.into_iter().map(passed));
        rows.push(row);
    }
    let mut first_with: HashMap<&[u8], &str> = HashMap::new();
    for (row, submission) in rows.iter_mut().zip(&submissions).filter(|(_, submission)| submission.programs.is_ok()) {
        let first = *first_with.entry(&row.bytes).or_insert(&submission.name);
        row.same_as = (first != submission.name).then(|| first.into());
    }
    passed_over.sort();
    let (title, tests) = (scheme.assignment.brief.title.clone(), scheme.assignment.tests.len());
    Ok(Class { title, tests, points: scheme.points, rows, passed_over })
}

/// The mark of each file, were it all that a student handed in.
fn marks<'a>(
    pool: &WorkerPool,
    store: &Store,
    scheme: &Scheme,
    outcomes: &Outcomes<'a>,
) -> Result<HashMap<&'a [u8], Mark>> {
    let mended = mend_slips(scheme, outcomes)?;
    let once_mended = Batch::of(store, mended.values().map(|(bytes, _)| &bytes[..])).check(pool, store)?;
    let mark = |program: &[u8], outcome: &Outcome| {
        let Ok(checked) = outcome else { return Mark::ForReview(Review::NotChecked) };
        let mended = mended.get(program).map(|(bytes, slips)| Mended {
            slips: *slips,
            bytes,
            checked: once_mended[&bytes[..]].as_deref().ok(),
        });
        scheme.mark(program, checked, mended)
    };
    Ok(outcomes.iter().map(|(&program, outcome)| (program, mark(program, outcome))).collect())
}

type MendedFiles<'a> = HashMap<&'a [u8], (Vec<u8>, usize)>;

fn mend_slips<'a>(scheme: &Scheme, outcomes: &Outcomes<'a>) -> Result<MendedFiles<'a>> {
    let Some(rubric) = scheme.assignment.rubric.filter(|_| scheme.counts_nearness()) else { return Ok(HashMap::new()) };
    let invalid = outcomes.iter().filter(|(_, it)| it.as_ref().is_ok_and(|it| it.report.verdict == Verdict::Invalid));
    let mend = |(&program, _)| Some((program, slips::mend(program, &scheme.assignment.brief, rubric.most_mistakes())?));
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(ulimit::stack_bytes(STACK_BYTES));
        let thread =
            thread.spawn_scoped(scope, || invalid.filter_map(mend).collect()).context("cannot start a thread")?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// The row of the student's best program, and the paths of their others.
fn best_row(
    scheme: &Scheme,
    submission: &Submission,
    outcomes: &Outcomes,
    marks: &HashMap<&[u8], Mark>,
) -> (Row, Vec<PathBuf>) {
    let row = |path: &PathBuf, bytes: &[u8], result: Outcome, mark: Mark| Row {
        name: submission.name.clone(),
        student_id: submission.student_id.clone(),
        is_late: submission.is_late,
        path: path.clone(),
        bytes: bytes.to_vec(),
        mark,
        result,
        same_as: None,
    };
    let compiles =
        |it: &Program| outcomes[&it.bytes[..]].as_ref().is_ok_and(|it| it.report.verdict != Verdict::Invalid);
    let mut rows: Vec<Row> = match &submission.programs {
        Ok(programs) => programs
            .iter()
            .filter(|it| !it.is_part || marks[&it.bytes[..]].points().is_some_and(|points| points > 0.) && compiles(it))
            .map(|it| row(&it.path, &it.bytes, outcomes[&it.bytes[..]].clone(), marks[&it.bytes[..]]))
            .collect(),
        Err(why) => vec![row(&submission.path, &[], Err(why.clone()), Mark::ForReview(Review::NotChecked))],
    };
    let points = |row: &Row| row.mark.points().unwrap_or(0.);
    rows.sort_by(|a, b| points(b).total_cmp(&points(a)).then(standing(a).cmp(&standing(b))));
    let doubt = doubt(submission, &rows);
    let mut best = rows.remove(0);
    // Only full marks stand whatever else the student handed in.
    if let Some(review) = doubt.filter(|_| points(&best) < scheme.points) {
        best.mark = Mark::ForReview(review);
    }
    (best, rows.into_iter().map(|row| row.path).collect())
}

/// Why the student's work may be worth more than its first row.
fn doubt(submission: &Submission, rows: &[Row]) -> Option<Review> {
    let needs_more =
        |row: &Row| row.report().is_some_and(|it| matches!(it.verdict, Verdict::Invalid | Verdict::Unsupported));
    match rows[0].mark {
        _ if submission.is_in_several_files && rows.iter().any(needs_more) => Some(Review::SeveralFiles),
        Mark::ForReview(_) => None,
        _ if submission.has_unread => Some(Review::Unread),
        _ => rows.iter().any(|row| row.mark.review().is_some()).then_some(Review::OtherProgram),
    }
}

/// Among programs with the same score, the least is the best.
fn standing(row: &Row) -> impl Ord {
    let verdict = VERDICTS.iter().position(|(verdict, _)| *verdict == row.verdict());
    (Reverse(row.tests_passed()), verdict, row.repair().map(|repair| repair.tokens_changed))
}
