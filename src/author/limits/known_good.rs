//! Solutions that the instructor trusts. Where one disagrees with the reference, a limit is missing or one is wrong.

use std::path::PathBuf;

use anyhow::Result;
use task::assignment::Assignment;
use task::inputs::{Case, Subject, Suite, Tier};

use super::proposal::Proposal;
use super::{Study, numbers, ruled_out};
use crate::author::{dissent, quoted};

const MOST_ROUNDS: usize = 16;

/// Changes the proposal, and returns any doubt about the reference, and a paragraph for each solution that no limit
/// reconciles.
pub fn reconcile(study: &Study, proposal: &mut Proposal, paths: &[PathBuf]) -> Result<(Option<String>, Vec<String>)> {
    let (trusted, left_out) = dissent::known_good(&study.assignment, paths)?;
    let subjects: Vec<Subject> = trusted.iter().map(|it| Subject::new(&it.solution.text, &it.program)).collect();
    let (mut remarks, mut disputed): (Vec<String>, Vec<Case>) = Default::default();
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
                let input: String = quoted(&limited.brief.show_input(&case.input));
                remarks.push(format!(
                    "{} differs from the reference on {input}, and no limit would rule that out.",
                    one.solution.file
                ));
                disputed.push(case.clone());
                break;
            }
        }
    }
    if !trusted.is_empty() && remarks.is_empty() {
        remarks.push(
            "Within these limits, every known-good solution agreed with the reference on every input tried.".into(),
        );
    }
    let codes: Vec<&exec::Code> = subjects.iter().map(|it| &it.code).collect();
    let doubt = dissent::against_reference(&study.assignment, &disputed, &codes, 1, "known-good solutions");
    Ok((doubt.map(|doubt| format!("First, {doubt}")), [remarks, left_out].concat()))
}

/// Adds a relation that every test has and this input lacks.
fn relate(study: &Study, proposal: &mut Proposal, case: &Case, why: &str) -> bool {
    let rules_it_out = |assertion: &numbers::Assertion| {
        let alone = Proposal { assertions: vec![assertion.clone()], shapes: Vec::new() };
        study.with(&alone).is_ok_and(|limited| {
            ruled_out(&limited, std::iter::once(&case.input[..]), false).is_some_and(|mut it| it.next().is_some())
        })
    };
    let found =
        super::relations::of(&study.observed, true).into_iter().find(|it| rules_it_out(it) && study.is_sound(it));
    let reason = |it: &numbers::Assertion| format!("{}; {}", it.reason, why.replace("beyond that", "otherwise"));
    found.map(|it| proposal.assertions.push(numbers::Assertion { reason: reason(&it), ..it })).is_some()
}
