//! From a repair's edits to mistakes, each with five steps of help. It reads only the student's text and the edits,
//! never the reference, so it works for a repair from any source and has nothing of the reference to give away.
//!
//! ```text
//! edits ─▶ change ─▶ group ─▶ witness   1 a failing input
//!         (in its    (one    ├ location 2 where
//!          context)  mistake)├ known mistakes, kinds   3 the cause,
//!                            ├ parting ─▶ evidence ─▶ claim   with what it does to the run
//!                            ├ blank    4 the line with a blank
//!                            └ fix      5 the fix
//! ```

mod backwards;
mod blank;
mod change;
mod claim;
mod evidence;
mod fix;
mod group;
mod identity;
mod kinds;
mod local;
mod location;
mod missed;
mod origin;
mod parting;
mod region;
mod slice;
#[cfg(test)]
pub(crate) mod tests;
mod unrepaired;
mod versions;
mod witness;

use std::rc::Rc;

use task::assignment::Brief;
use task::inputs::{Case, Counterexample, Subject, Suite};
use task::report::{Change, Edit, Explanation, Location, Mistake};

use crate::mistakes::{self, Attempt, Sign};
use crate::trace::Trace;
use c::tree::Tree;
use change::PlacedEdit;
use claim::{Checked, Runs};
use group::{Group, Record};
use kinds::Kind;
pub(crate) use local::of_finding;
pub(crate) use unrepaired::{Remainder, of_remainder};
use versions::{Version, Versions};

/// A program that is known to fail.
#[derive(Clone, Copy)]
pub struct Failing<'a> {
    pub student: &'a Subject<'a>,
    pub counterexample: &'a Counterexample,
    pub brief: &'a Brief,
}

/// The mistakes that `edits` mend, in the order of the text. Edits that only a proof needs belong to none.
pub fn mistakes(failing: Failing, edits: &[Edit], suite: &mut Suite) -> Vec<Mistake> {
    let _stage = tracing::info_span!("hints").entered();
    let needed: Vec<&Edit> =
        edits.iter().filter(|edit| !edit.proof_only && !edit.only_indents(failing.student.text)).collect();
    let Some(mut versions) = Versions::new(failing, &needed) else { return Vec::new() };
    let tree: Tree = Tree::new(failing.student.text.into(), versions.unit().clone(), failing.student.program.clone());
    let changes: Vec<PlacedEdit> =
        needed.iter().enumerate().map(|(index, edit)| PlacedEdit::new(&tree, index, edit)).collect();
    let cases: Vec<Case> = suite.filter();
    let case: &Case = failing.counterexample.case();
    let trace: Trace = Trace::of(&mut versions.machine, failing.student, case);
    let attempt = Attempt { tree: &tree, case, trace: &trace, cases: &cases, history: None };
    let signs: Vec<Sign> = mistakes::signs(attempt).map(|seen| seen.sign).filter(Sign::stands_alone).collect();
    let groups: Vec<Group> = group::groups(&tree, &changes, &signs, &mut versions, &cases);
    let mut mistakes: Vec<Mistake> = Vec::new();
    for (group, witness) in &witness::for_each(failing, groups, &mut versions, suite) {
        let record: Record = Record::of(group, &mut versions, &cases);
        let location: Location = location::of_group(&tree, group);
        let fix: Change = fix::described(&tree, group, edits, &location.lines);
        mistakes.push(Mistake {
            id: identity::of_group(&tree, group, &changes, &mistakes),
            failing_input: Some(witness.report(failing.brief)),
            location: Some(location),
            explanation: explained(&tree, group, record, &mut versions, witness.case(), &cases),
            blanked: Some(blank::blanked(&tree, group)),
            fix: Some(fix),
            is_local: false,
        });
    }
    mistakes
}

/// Step 3. It is about the run with this mistake alone left, and says so where the student's own run differs.
fn explained(
    tree: &Tree,
    group: &[&PlacedEdit],
    record: Record,
    versions: &mut Versions,
    case: &Case,
    cases: &[Case],
) -> Option<Explanation> {
    let (own, whole): (Rc<Version>, Rc<Version>) = (versions.with(&[])?, versions.without(&[])?);
    let left: Option<Rc<Version>> = versions.without(group).filter(|left| !Rc::ptr_eq(left, &own));
    let is_backwards: bool = backwards::is_backwards(&exec::compile(&tree.program), case, cases);
    let order: &str = if is_backwards { " Its output comes out backwards." } else { "" };
    let [own, mended]: [Trace; 2] = [own, whole].map(|version| versions.trace(&version, case));
    let left: Option<Trace> = left.map(|left| versions.trace(&left, case));
    let runs: Runs = Runs { tree, case, faulty: left.as_ref().unwrap_or(&own), mended: Some(&mended) };
    let evidence: Option<Checked> = evidence::gather(runs, group);
    let spacing: Option<Checked> = evidence::spacing(runs).filter(|_| !record.is_substantial);
    let mut signs = mistakes::signs(Attempt { tree, case, trace: runs.faulty, cases, history: None });
    let known = signs.find(|seen| seen.sign.is_mended_by(group));
    let is_told: bool = known.as_ref().is_some_and(|seen| seen.sign.tells_of_the_run);
    let known = known.map(|seen| Kind { name: seen.rule.name, title: seen.rule.title, text: seen.sign.text });
    let kind: Kind = known.unwrap_or_else(|| {
        kinds::classify(&kinds::Facts {
            tree,
            changes: group,
            fault: runs.faulty.outcome.fault(),
            misses_input: runs.faulty.outcome.ignored_shortfall.is_some(),
            evidence: evidence.as_ref().map(Checked::claim),
            spacing: spacing.as_ref(),
            passes_some: record.passed > 0,
        })
    });
    let told: String = evidence.filter(|_| !is_told).map_or(String::new(), |checked| {
        let when: &str =
            if checked.claim().is_seen(tree, case, &own) { "" } else { "once the other mistakes are mended, " };
        format!(" On the failing input, {when}{}", checked.clause(tree))
    });
    Some(Explanation { kind: kind.name.into(), title: kind.title.into(), text: kind.text + &told + order })
}
