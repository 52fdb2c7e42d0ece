//! `assignment check`: each thing that could go wrong for a student, tried beforehand.

use std::path::Path;

use anyhow::Result;

use super::{examples, limits, quoted};
use crate::assignment::{Assignment, Solution};
use crate::c;
use crate::engine::{Request, Worker};
use crate::inputs::{Subject, Suite};
use crate::report::{Report, Verdict};

pub enum Finding {
    Good(String),
    Note(String),
    Problem(String),
}

/// An error means that there is no such assignment at all.
pub fn review(folder: &Path) -> Result<Vec<Finding>> {
    match Assignment::find(folder).and_then(|assignment| examine(folder, &assignment)) {
        Err(error) if folder.is_dir() => Ok(vec![Finding::Problem(format!("{error:#}"))]),
        findings => findings,
    }
}

fn examine(folder: &Path, assignment: &Assignment) -> Result<Vec<Finding>> {
    let program = assignment.reference.compile(&assignment.brief)?;
    let reference = Subject::new(&assignment.reference.text, &program);
    let mut suite = Suite::new(assignment, &program)?;
    let mut findings = vec![Finding::Good("reference.c compiles, and uses only what verifix supports".into())];
    findings.extend(examples::review(assignment, &reference)?);
    findings.extend(examples::outputs_without_input(folder));
    findings.extend(limits::review(assignment, &reference, &mut suite));
    // Without the other solutions, or each would be proved against itself.
    let mut alone = Assignment { others: Vec::new(), ..assignment.clone() };
    alone.brief.forbid.clear();
    let mut worker = Worker::default();
    let mut check = |solution: &Solution| {
        worker.answer(
            &alone,
            &Request { headers: solution.headers.clone(), ..Request::new("", &solution.file, &solution.text) },
        )
    };
    if !findings.iter().any(|finding| matches!(finding, Finding::Problem(text) if text.starts_with(examples::FAILS))) {
        findings.push(itself(&check(&assignment.reference)?));
    }
    for solution in &assignment.others {
        findings.push(other(&solution.file, &check(solution)?));
    }
    findings.extend(student_files(assignment));
    Ok(findings)
}

fn itself(report: &Report) -> Finding {
    match report.verdict {
        Verdict::Verified => Finding::Good("reference.c verifies against itself".into()),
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

fn student_files(assignment: &Assignment) -> Vec<Finding> {
    let brief = &assignment.brief;
    let mut findings = Vec::new();
    if brief.statement.trim().is_empty() {
        findings.push(Finding::Note("there is no statement.md, so the tutor cannot show the task".into()));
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
