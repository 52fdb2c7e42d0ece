//! From submissions to a graded class: each distinct file is checked once, and never again while the store has it.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::class::{Checked, Class, Row};
use super::crew::Crew;
use super::store::Store;
use super::submission::Submission;
use super::test_results::TestResults;
use super::words::counted;
use crate::c::Source;
use crate::engine::Worker;
use crate::report::Verdict;

type Outcome = Result<Arc<Checked>, String>;

pub fn check_all(crew: &Crew, store: &Store, submissions: Vec<Submission>) -> Result<Class> {
    let mut first_with: HashMap<&[u8], &str> = HashMap::new();
    let mut outcomes: HashMap<&[u8], Outcome> = HashMap::new();
    let mut unchecked: Vec<&[u8]> = Vec::new();
    for submission in &submissions {
        let Ok(content) = &submission.content else { continue };
        if *first_with.entry(content).or_insert(&submission.name) == submission.name {
            match store.get(content) {
                Some(checked) => drop(outcomes.insert(content, Ok(Arc::new(checked)))),
                None => unchecked.push(content),
            }
        }
    }
    eprintln!(
        "{}, {} distinct: {} already checked, {} to check.",
        counted(submissions.len(), "submission"),
        first_with.len(),
        outcomes.len(),
        unchecked.len()
    );
    if !unchecked.is_empty() {
        try_assignment(crew)?;
    }
    let fresh = crew.map("Checking", &unchecked, |worker, content| match check(crew, worker, content) {
        Ok(checked) => store.put(content, &checked).map(|()| Ok(Arc::new(checked))),
        Err(error) => Ok(Err(format!("{error:#}"))),
    })?;
    outcomes.extend(unchecked.into_iter().zip(fresh));

    let row = |submission: &Submission| {
        let content = submission.content.as_deref();
        let first = content.ok().map(|content| first_with[content]);
        Row {
            name: submission.name.clone(),
            path: submission.path.clone(),
            bytes: content.unwrap_or_default().to_vec(),
            result: content.map_err(String::clone).and_then(|content| outcomes[content].clone()),
            same_as: first.filter(|first| *first != submission.name).map(String::from),
        }
    };
    let assignment = crew.assignment;
    let rows = submissions.iter().map(row).collect();
    Ok(Class { title: assignment.brief.title.clone(), tests: assignment.tests.len(), rows })
}

/// A reference that cannot be used is one error for the run, not a zero for every student.
fn try_assignment(crew: &Crew) -> Result<()> {
    match Worker::default().answer(crew.assignment, &crew.request("")) {
        Ok(_) => Ok(()),
        Err(error) => bail!("the assignment cannot be used: {error:#}\n`verifix assignment check` says more."),
    }
}

fn check(crew: &Crew, worker: &mut Worker, content: &[u8]) -> Result<Checked> {
    let request = crew.request(Source::decode(content).text());
    let report = worker.answer(crew.assignment, &request)?;
    // `unproven` earns full marks, which a program that was never run has not earned.
    if report.verdict == Verdict::Unproven && report.cut_short && report.inputs_tried == 0 {
        bail!("{} Grade again, with a longer --time-limit.", report.summary);
    }
    let tests = match report.verdict {
        Verdict::Invalid | Verdict::Unsupported => None,
        Verdict::Verified => Some(TestResults { passed: crew.assignment.tests.len(), ..TestResults::default() }),
        Verdict::Repaired | Verdict::Wrong | Verdict::Unproven => {
            let inputs = crew.test_inputs();
            let trials = worker.run(crew.assignment, &crew.request_to_run(&request.text), &inputs).ok();
            trials.map(|trials| TestResults::of(inputs.into_iter().zip(trials), crew.assignment.brief.compare))
        }
    };
    Ok(Checked { report, tests })
}
