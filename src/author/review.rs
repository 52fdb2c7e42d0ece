//! `assignment check`: each thing that could go wrong for a student, tried beforehand.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use engine::{Request, Worker};
use task::assignment::{Assignment, Solution};
use task::class::{Classmate, Store};
use task::inputs::{Subject, Suite};
use task::report::{Places, Report, Verdict};

use super::patience::{self, News};
use super::{breaches, dissent, examples, quoted, reach, skeleton, soundness, strays};
use crate::tutor::passage::count;

pub enum Finding {
    Good(String),
    Note(String),
    Problem(String),
}

/// An error means that there is no such assignment at all.
pub fn review(folder: &Path, known_good: Vec<PathBuf>, time_limit: Duration) -> Result<Vec<Finding>> {
    let assignment: Assignment = match Assignment::find(folder) {
        Err(error) if folder.is_dir() => {
            return Ok(strays::review(folder).into_iter().chain([Finding::Problem(format!("{error:#}"))]).collect());
        }
        found => found?,
    };
    let (folder, file, places) =
        (folder.to_path_buf(), assignment.reference.file.clone(), Places::of(&assignment.reference.text));
    let (mut findings, unfinished) = patience::watch(time_limit, move |tell| {
        if let Err(error) = examine(&folder, &assignment, &known_good, time_limit, tell) {
            tell(News::Found(Finding::Problem(format!("{error:#}"))));
        }
    })?;
    findings.extend(unfinished.map(|doing| {
        let advice = "Students' checks would be as slow. Use smaller limits or tests, or allow more with --time-limit.";
        Finding::Problem(format!("after {} s the check was still {doing}.\n{advice}", time_limit.as_secs()))
    }));
    // What puts the reference in doubt puts all the rest in doubt too.
    findings
        .sort_by_key(|finding| !matches!(finding, Finding::Problem(text) if text.starts_with(dissent::LOOKS_WRONG)));
    for Finding::Good(text) | Finding::Note(text) | Finding::Problem(text) in &mut findings {
        *text = places.reword(text).replace("reference.c", &file);
    }
    Ok(findings)
}

fn examine(
    folder: &Path,
    assignment: &Assignment,
    known_good: &[PathBuf],
    time_limit: Duration,
    tell: &dyn Fn(News<Finding>),
) -> Result<()> {
    let found = |findings: Vec<Finding>| findings.into_iter().map(News::Found).for_each(tell);
    let program = assignment.reference.compile(&assignment.brief)?;
    let reference = Subject::new(&assignment.reference.text, &program);
    found(vec![Finding::Good("reference.c compiles, and uses only what verifix supports".into())]);
    found(strays::review(folder));
    found(Vec::from_iter(soundness::unseeded(assignment, &program)));
    tell(News::Doing("running the tests"));
    let examples: Vec<Finding> = examples::review(assignment, &reference)?;
    let fails: bool =
        examples.iter().any(|it| matches!(it, Finding::Problem(text) if text.starts_with(examples::FAILS)));
    found(examples);
    tell(News::Doing("making inputs up to the limits"));
    let mut suite = Suite::new(assignment, &program)?;
    found(breaches::review(assignment, &reference, &mut suite));
    found(Vec::from_iter(soundness::prints_no_number(assignment, &program, &mut suite)));
    found(Vec::from_iter(breaches::oddest(assignment, &mut suite)));
    found(reach::review(assignment, &reference, &mut suite));
    let is_provable: bool = suite.narrowing().is_none_or(|narrowing| narrowing.wrong_shape().is_none());
    tell(News::Doing("running the known-good solutions"));
    found(trusted(assignment, &program, known_good)?);
    tell(News::Doing("proving the solutions"));
    // Without the other solutions, or each would be proved against itself.
    let mut alone = Assignment { others: Vec::new(), class: Default::default(), ..assignment.clone() };
    let requiring =
        c::Surroundings { require: &assignment.brief.require, ..assignment.reference.surroundings(&assignment.brief) };
    let lacks = c::compile(&assignment.reference.text, requiring).err().into_iter().flatten();
    found(
        lacks.map(|it| Finding::Problem(format!("reference.c does not keep to `require`: {}", it.message))).collect(),
    );
    (alone.brief.forbid, alone.brief.require) = Default::default();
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

fn trusted(assignment: &Assignment, reference: &c::typed::Program, paths: &[PathBuf]) -> Result<Vec<Finding>> {
    let (trusted, left_out) = dissent::known_good(assignment, paths)?;
    let mut findings: Vec<Finding> = left_out.into_iter().map(Finding::Note).collect();
    if !trusted.is_empty() {
        let subjects: Vec<Subject> = trusted.iter().map(|it| Subject::new(&it.solution.text, &it.program)).collect();
        let cases = dissent::disputed(&mut Suite::new(assignment, reference)?, &subjects);
        let codes: Vec<&exec::Code> = subjects.iter().map(|it| &it.code).collect();
        findings.push(
            match (dissent::against_reference(assignment, &cases, &codes, 1, "known-good solutions"), cases.first()) {
                (Some(doubt), _) => Finding::Problem(doubt),
                (None, None) => {
                    Finding::Good("every known-good solution agrees with reference.c on every input tried".into())
                }
                (None, Some(case)) => Finding::Note(format!(
                    "{} of the known-good solutions fail on some input, such as {}.\n\
                 `verifix assignment limits --known-good` says whether a limit would rule those out.",
                    cases.len(),
                    quoted(&assignment.brief.show_input(&case.input))
                )),
            },
        );
    }
    Ok(findings)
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
        (Verdict::Unproven, None)
            if report.doubted.is_none() && report.unfinished.is_none() && report.inputs_tried > 0 =>
        {
            Finding::Note(
                "reference.c has no proof even against itself. Right programs will be tested, and stay `unproven`"
                    .into(),
            )
        }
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
    if let Some(first) = c::compile(&brief.starter, c::Surroundings { require: &[], ..brief.surroundings() })
        .err()
        .and_then(|refusal| refusal.into_iter().next())
    {
        findings.push(Finding::Note(format!("starter.c does not compile as it stands:\n{}", first.rendered)));
    }
    findings
}
