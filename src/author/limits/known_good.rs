//! Solutions that the instructor trusts. Where one disagrees with the reference, a limit is missing or one is wrong.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use c::Source;
use c::typed::Program;
use exec::{Machine, Options};
use task::assignment::{Assignment, Solution, headers_beside};
use task::inputs::{Case, Subject, Suite, Tier};

use super::proposal::Proposal;
use super::{Study, numbers, ruled_out};
use crate::author::quoted;

const MOST_ROUNDS: usize = 16;

struct Trusted {
    solution: Solution,
    program: Program,
}

fn read(study: &Study, paths: &[PathBuf]) -> Result<Vec<Trusted>> {
    let mut trusted: Vec<Trusted> = Vec::new();
    for path in paths {
        let listed = path.read_dir().map(|entries| {
            entries.flatten().map(|it| it.path()).filter(|it| it.extension().is_some_and(|end| end == "c"))
        });
        let mut files: Vec<PathBuf> = listed.map_or(vec![path.clone()], Iterator::collect);
        ensure!(!files.is_empty(), "{} holds no .c file", path.display());
        files.sort();
        for file in files {
            let bytes: Vec<u8> = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
            let text: String = Source::decode(&bytes).text().into();
            let solution = Solution { file: file.display().to_string(), headers: headers_beside(&file, &text), text };
            trusted.push(Trusted { program: solution.compile(&study.assignment.brief)?, solution });
        }
    }
    Ok(trusted)
}

/// Changes the proposal, and returns a paragraph for each solution that no limit reconciles.
pub fn reconcile(study: &Study, proposal: &mut Proposal, paths: &[PathBuf]) -> Result<Vec<String>> {
    let trusted: Vec<Trusted> = read(study, paths)?;
    let subjects: Vec<Subject> = trusted.iter().map(|it| Subject::new(&it.solution.text, &it.program)).collect();
    let mut remarks: Vec<String> = Vec::new();
    for (one, subject) in trusted.iter().zip(&subjects) {
        let (before, why): (Proposal, String) =
            (proposal.clone(), format!("beyond that {} disagrees", one.solution.file));
        for round in 0..=MOST_ROUNDS {
            let limited: Assignment = study.with(proposal)?;
            let mut suite = Suite::new(&limited, &limited.reference.compile(&limited.brief)?)?;
            suite.tailor(subject.program);
            let Some(failing) = suite.refute(subject, Tier::Deep) else { break };
            let case: &Case = failing.case();
            let is_mended: bool = round < MOST_ROUNDS
                && case.test.is_none()
                && (relate(study, proposal, case, &why) || study.narrow(proposal, &case.input, &why));
            if !is_mended {
                *proposal = before;
                remarks.push(dispute(&limited, &one.solution.file, subject, &subjects, case));
                break;
            }
        }
    }
    if !trusted.is_empty() && remarks.is_empty() {
        remarks.push(
            "Within these limits, every known-good solution agreed with the reference on every input tried.".into(),
        );
    }
    Ok(remarks)
}

/// Adds a relation that every test has and this input lacks.
fn relate(study: &Study, proposal: &mut Proposal, case: &Case, why: &str) -> bool {
    let rules_it_out = |assertion: &numbers::Assertion| {
        let alone = Proposal { assertions: vec![assertion.clone()], shapes: Vec::new() };
        study.with(&alone).is_ok_and(|limited| {
            ruled_out(&limited, std::iter::once(&case.input[..])).is_some_and(|mut it| it.next().is_some())
        })
    };
    let found = numbers::relations(&study.observed, true).into_iter().find(|it| rules_it_out(it) && study.is_sound(it));
    let reason = |it: &numbers::Assertion| format!("{}; {}", it.reason, why.replace("beyond that", "otherwise"));
    found.map(|it| proposal.assertions.push(numbers::Assertion { reason: reason(&it), ..it })).is_some()
}

fn dispute(assignment: &Assignment, file: &str, subject: &Subject, all: &[Subject], case: &Case) -> String {
    let output = |subject: &Subject| {
        Machine::new().run(&subject.code, &case.input, &Options { expected: None, ..case.options() }).output
    };
    let own: Vec<u8> = output(subject);
    let agreeing: usize = all.iter().filter(|other| assignment.brief.compare.same(&output(other), &own)).count();
    let shown = |bytes: &[u8]| quoted(&String::from_utf8_lossy(bytes));
    let verdict: &str = match case.test.is_none() && 2 * agreeing > all.len() {
        true => "That input is like the tests, so the reference looks wrong. Work it out by hand.",
        false => "No limit would rule that out, so this solution looks wrong.",
    };
    format!(
        "On {}, {file} prints {} and the reference {}.\n    {verdict}",
        quoted(&assignment.brief.show_input(&case.input)),
        shown(&own),
        shown(&case.expected)
    )
}
