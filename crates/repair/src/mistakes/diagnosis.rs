//! All that can be said of a failing program before any whole fix is known.

use c::Surroundings;
use c::tree::Tree;
use task::inputs::{Case, Suite, Tier};
use task::report::{FunctionStanding, Mistake};

use super::functions::{Host, hosts};
use super::rounds::{Rounds, Stage, Version};
use super::standing::{Effect, Standing};
use super::{Finding, FixStanding, History, rules};
use crate::Task;
use crate::hint::{self, Failing};

/// A case that costs more than this, in steps, is too slow to run for every fix.
const HEAVIEST_CASE: u64 = 60_000;

#[derive(Default)]
pub struct Diagnosis {
    /// One for each mistake that can be shown.
    pub hints: Vec<Mistake>,
    pub functions: Vec<FunctionStanding>,
    /// Whether a part of the program has yet to be written.
    pub is_only_begun: bool,
    pub mended: Option<Mended>,
}

/// The program with the rounds' fixes made, for the search to go on from.
pub struct Mended {
    pub text: String,
    /// Whether each of them is the one fix that a teacher would give.
    pub is_textbook: bool,
}

pub fn diagnose(failing: Failing, task: Task, suite: &mut Suite) -> Diagnosis {
    let _stage = tracing::info_span!("diagnose").entered();
    let first: &Case = failing.counterexample.case();
    let others = suite.filter().into_iter().filter(|case| case != first && case.cost() <= HEAVIEST_CASE);
    let cases: Vec<Case> = std::iter::once(first.clone()).chain(others).collect();
    let mut rounds = Rounds::new(&cases, task.deadline);
    let whole = Stage { surroundings: task.surroundings, functions: None };
    let Some(own) = rounds.version(History::new(task.student), whole) else { return Diagnosis::default() };
    let mended: Version = rounds.run(own.clone(), whole);

    let (functions, hosted) = function_by_function(&mut rounds, task, [&own, &mended], &cases);
    let mut findings: Vec<Finding> = std::mem::take(&mut rounds.findings);
    for finding in &mut findings {
        // The student may take this fix before the others, and it must then do no harm either.
        let alone = finding.fix.as_ref().and_then(|fix| rounds.version(own.history.with(fix), whole));
        let is_harmless = |alone: Version| Effect::between(&own.standings, &alone.standings).broken == 0;
        finding.fix.take_if(|_| !alone.is_some_and(is_harmless));
    }
    let is_only_begun: bool = findings.iter().any(|finding| rules::is_about_a_beginning(finding.rule));
    let mut hints: Vec<Mistake> = Vec::new();
    for finding in &findings {
        let shown = suite.replay(failing.student, &cases[finding.case].input);
        hints.push(hint::of_finding(failing, &own.tree, finding, shown.as_ref(), &hints));
    }

    // What is left has no known cause, and is told by where it shows.
    let is_stuck_at = |version: &Version, name: Option<&str>| {
        // A later symptom may still be that of a mistake which is not mended.
        let is_open = |finding: &&Finding| finding.mended_as.is_none_or(|fix| fix == FixStanding::StandIn);
        version.passes()
            || findings
                .iter()
                .filter(is_open)
                .any(|finding| name.is_none_or(|name| own.tree.function_at(finding.places[0]) == Some(name)))
    };
    let mut rest: Vec<&Version> =
        hosted.iter().filter(|(name, version)| !is_stuck_at(version, Some(name))).map(|it| &it.1).collect();
    rest.extend((rest.is_empty() && !is_stuck_at(&mended, None)).then_some(&mended));
    for version in rest {
        let is_new = |standing: &Standing| {
            !standing.has_passed && standing.fault.is_none_or(|stop| !rounds.explained.contains(&stop))
        };
        let Some(case) = version.standings.iter().position(is_new).map(|at| &cases[at]) else { continue };
        let shown = suite.replay(failing.student, &case.input);
        let is_own: bool = std::ptr::eq(version, &mended);
        let others: Vec<Case> =
            if is_own { [Tier::Quick, Tier::Standard].map(|it| suite.cases(it).to_vec()).concat() } else { Vec::new() };
        let parting =
            || is_own.then(|| crate::first_parting(Task { student: &version.tree.text, ..task }, case, suite))?;
        let is_hidden: bool = version.history.text != task.student;
        let symptom = hint::Remainder { tree: &version.tree, case, shown: shown.as_ref(), is_hidden, cases: &others };
        hints.extend(hint::of_remainder(failing, symptom, parting, &hints));
    }
    let is_textbook: bool = findings.iter().all(|it| it.mended_as == Some(FixStanding::Textbook));
    let mended: Option<Mended> = (mended.history.text != task.student)
        .then(|| Mended { text: with_headers(&own.tree, &mended.tree), is_textbook });
    Diagnosis { hints, functions, is_only_begun, mended }
}

/// Each function's standing as the student wrote it, and for each wrong one, the program after its own rounds.
fn function_by_function<'t>(
    rounds: &mut Rounds,
    task: Task,
    [own, mended]: [&Version<'t>; 2],
    cases: &[Case],
) -> (Vec<FunctionStanding>, Vec<(String, Version<'t>)>) {
    let Surroundings { driver, given, .. } = task.surroundings;
    let reference =
        (driver.is_none() && given.is_empty()).then(|| Tree::parse(task.reference, task.reference_surroundings));
    let Some(reference) = reference.flatten() else { return Default::default() };
    let (mut standings, mut versions) = (Vec::new(), Vec::new());
    for host in hosts(&own.tree, &reference) {
        let Host { name, under_test, given } = &host;
        let stage = Stage {
            surroundings: Surroundings { given, require: &[], ..task.surroundings },
            functions: Some(under_test),
        };
        let Some(hosted) = rounds.version(own.history.clone(), stage) else { continue };
        // A function that fails here on an input which its own program passes has another job than the reference's.
        if Effect::between(&own.standings, &hosted.standings).broken > 0 {
            continue;
        }
        standings.extend(host.standing(&hosted, &reference, cases));
        if !hosted.passes()
            && !mended.passes()
            && let Some(hosted) = rounds.version(mended.history.clone(), stage)
        {
            versions.push((name.clone(), rounds.run(hosted, stage)));
        }
    }
    (standings, versions)
}

/// The rounds leave headers out.
fn with_headers(own: &Tree, mended: &Tree) -> String {
    let new_words = mended.words(mended.whole()).filter(|word| !own.has_word(word)).collect::<Vec<&str>>().join(" ");
    crate::edit::Edit::include_for(mended, &new_words).render(mended).apply(&mended.text)
}
