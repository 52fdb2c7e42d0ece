//! `assignment check`: each thing that could go wrong for a student, tried beforehand.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use engine::{Request, Worker};
use indicatif::{ProgressBar, ProgressFinish};
use prove::Specification;
use task::assignment::{Assignment, Solution};
use task::class::{Classmate, Store};
use task::inputs::{Subject, Suite};
use task::report::{Report, Verdict};

use super::{STACK_BYTES, breaches, examples, quoted, reach, skeleton, strays};
use crate::tutor::passage::count;

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

pub enum Finding {
    Good(String),
    Note(String),
    Problem(String),
}

/// What the review sends as it goes.
enum News {
    Doing(&'static str),
    Found(Finding),
    Done,
}

/// An error means that there is no such assignment at all.
pub fn review(folder: &Path, time_limit: Duration) -> Result<Vec<Finding>> {
    let assignment: Assignment = match Assignment::find(folder) {
        Err(error) if folder.is_dir() => {
            return Ok(strays::review(folder).into_iter().chain([Finding::Problem(format!("{error:#}"))]).collect());
        }
        found => found?,
    };
    let (sender, news) = mpsc::channel();
    let (folder, deadline): (PathBuf, Instant) = (folder.into(), Instant::now() + time_limit);
    std::thread::Builder::new().stack_size(task::ulimit::stack_bytes(STACK_BYTES)).spawn(move || {
        let tell = |news: News| drop(sender.send(news));
        if let Err(error) = examine(&folder, &assignment, time_limit, &tell) {
            tell(News::Found(Finding::Problem(format!("{error:#}"))));
        }
        tell(News::Done);
    })?;
    let (progress, mut findings) = (ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear), Vec::new());
    let mut doing: &str = "";
    loop {
        progress.set_message(format!("{doing} ({} s)", progress.elapsed().as_secs()));
        match news.recv_timeout(PROGRESS_PERIOD) {
            Ok(News::Doing(step)) => doing = step,
            Ok(News::Found(finding)) => findings.push(finding),
            Ok(News::Done) => return Ok(findings),
            Err(RecvTimeoutError::Timeout) if Instant::now() < deadline => progress.tick(),
            Err(RecvTimeoutError::Disconnected) => bail!("the check broke off while {doing}"),
            Err(RecvTimeoutError::Timeout) => {
                let advice =
                    "Students' checks would be as slow. Use smaller limits or tests, or allow more with --time-limit.";
                findings.push(Finding::Problem(format!(
                    "after {} s the check was still {doing}.\n{advice}",
                    time_limit.as_secs()
                )));
                return Ok(findings);
            }
        }
    }
}

fn examine(folder: &Path, assignment: &Assignment, time_limit: Duration, tell: &dyn Fn(News)) -> Result<()> {
    let found = |findings: Vec<Finding>| findings.into_iter().map(News::Found).for_each(tell);
    let program = assignment.reference.compile(&assignment.brief)?;
    let reference = Subject::new(&assignment.reference.text, &program);
    found(vec![Finding::Good("reference.c compiles, and uses only what verifix supports".into())]);
    found(strays::review(folder));
    tell(News::Doing("running the tests"));
    let examples: Vec<Finding> = examples::review(assignment, &reference)?;
    let fails: bool =
        examples.iter().any(|it| matches!(it, Finding::Problem(text) if text.starts_with(examples::FAILS)));
    found(examples);
    tell(News::Doing("making inputs up to the limits"));
    let mut suite = Suite::new(assignment, &program)?;
    found(breaches::review(assignment, &reference, &mut suite));
    found(Vec::from_iter(breaches::oddest(assignment, &mut suite)));
    found(reach::review(Specification::of(assignment, &program), &reference, &mut suite));
    let is_provable: bool = suite.narrowing().is_none_or(|narrowing| narrowing.wrong_shape().is_none());
    tell(News::Doing("proving the solutions"));
    // Without the other solutions, or each would be proved against itself.
    let mut alone = Assignment { others: Vec::new(), class: Default::default(), ..assignment.clone() };
    alone.brief.forbid.clear();
    let mut worker = Worker::default();
    let mut check = |solution: &Solution| {
        worker.answer(
            &alone,
            &Request {
                headers: solution.headers.clone(),
                time_limit,
                ..Request::new("", &solution.file, &solution.text)
            },
        )
    };
    if !fails && is_provable {
        found(vec![itself(&check(&assignment.reference)?)]);
    }
    for solution in &assignment.others {
        found(vec![other(&solution.file, &check(solution)?)]);
    }
    found(Vec::from_iter(class(folder, assignment)));
    found(student_files(assignment));
    Ok(())
}

fn itself(report: &Report) -> Finding {
    if let Some((failing, fault)) = report.counterexample.as_ref().and_then(|it| Some((it, it.fault.as_ref()?))) {
        let input: String = quoted(&failing.input);
        return Finding::Problem(format!("reference.c goes wrong on {input}.\nLine {}: {}", fault.line, fault.message));
    }
    match (report.verdict, &report.bounded) {
        (Verdict::Verified, _) => Finding::Good("reference.c verifies against itself".into()),
        (Verdict::Unproven, Some(bound)) => Finding::Note(format!(
            "reference.c is proved against itself only on {bound}. Right programs will get such a bounded proof, and not `verified`"
        )),
        _ => Finding::Problem(format!(
            "reference.c does not verify against itself, so no student's program would. Try writing it more plainly.\n{}",
            report.summary
        )),
    }
}

fn other(file: &str, report: &Report) -> Finding {
    match (report.verdict, &report.counterexample) {
        (Verdict::Verified, _) => Finding::Good(format!("{file} is proved equal to reference.c")),
        (_, Some(failing)) => Finding::Problem(format!(
            "{file} differs from reference.c on {}: it prints {}, not {}{}",
            quoted(&failing.input),
            quoted(&failing.actual),
            quoted(&failing.expected),
            failing.fault.as_ref().map_or(String::new(), |fault| format!("\nLine {}: {}", fault.line, fault.message))
        )),
        (Verdict::Unproven, _) => Finding::Note(format!(
            "{file} agrees with reference.c on {} inputs but is not proved equal; a proof that uses it will say that you trust it",
            report.inputs_tried
        )),
        _ => {
            let rendered: Vec<_> = report.diagnostics.iter().map(|diagnostic| diagnostic.rendered.as_str()).collect();
            Finding::Problem(format!("{file} cannot be used:\n{}", rendered.join("\n")))
        }
    }
}

fn class(folder: &Path, assignment: &Assignment) -> Option<Finding> {
    let again: String = format!("`verifix assignment learn {}` checks its programs afresh", folder.display());
    Some(match Store::of(folder).read(assignment) {
        Err(error) => Finding::Problem(format!("{error:#}")),
        Ok((_, Some(flaw))) => Finding::Note(format!("class/ is not used, as {flaw}.\n{again}")),
        Ok((learnt, None)) => {
            let programs: &[Classmate] = Some(&learnt.class.programs).filter(|it| !it.is_empty())?;
            let whole: usize = programs.iter().filter(|it| it.standing.is_whole()).count();
            Finding::Good(format!("class/ keeps {}, {whole} with a whole proof", count(programs.len(), "program")))
        }
    })
}

fn student_files(assignment: &Assignment) -> Vec<Finding> {
    let brief = &assignment.brief;
    let mut findings = Vec::new();
    if brief.statement.trim().is_empty() {
        findings.push(Finding::Note("there is no statement.md, so the tutor cannot show the task".into()));
    }
    for part in skeleton::leftovers(assignment) {
        findings.push(Finding::Note(format!("{part} is still that of the example from `assignment new`")));
    }
    if brief.starter == assignment.reference.text {
        findings.push(Finding::Problem("starter.c is a copy of reference.c, and every student is given it".into()));
    }
    if let Some(first) =
        c::compile(&brief.starter, brief.surroundings()).err().and_then(|refusal| refusal.into_iter().next())
    {
        findings.push(Finding::Note(format!("starter.c does not compile as it stands:\n{}", first.rendered)));
    }
    findings
}
