//! Step 1: a failing input for one mistake.

use super::Failing;
use super::change::PlacedEdit;
use super::versions::{Version, Versions};
use crate::inputs::{Case, Counterexample, Subject, Suite, Tier};

/// An input that fails while this mistake alone is left, and that the student's program as it stands fails too, so
/// that the output shown is really theirs. Best is one that mending just this mistake puts right.
pub(super) fn find(
    failing: Failing,
    group: &[&PlacedEdit],
    versions: &mut Versions,
    suite: &mut Suite,
) -> Option<Counterexample> {
    let (left, mended) = (versions.without(group)?, versions.with(group));
    let mut merit = |case: &Case| {
        let shows = versions.fails(&left.code, case) && versions.fails(&failing.student.code, case);
        let is_cured = |mended: &std::rc::Rc<Version>| versions.passes(&mended.code, case);
        if shows { 1 + u8::from(mended.as_ref().is_some_and(is_cured)) } else { 0 }
    };
    let known = merit(failing.counterexample.case());
    let mut best = (known, None);
    for case in if known < 2 { suite.filter() } else { Vec::new() } {
        match merit(&case) {
            found if found > best.0 => best = (found, Some(case)),
            _ => {}
        }
        if best.0 == 2 {
            break;
        }
    }
    let wanted = best.0.max(1);
    let case = match best {
        (1.., None) => return Some(failing.counterexample.clone()),
        (_, Some(case)) => case,
        (0, None) => suite.obstacle(&left.code, Tier::Limits)?,
    };
    let smaller = suite.counterexample(&Subject::new(failing.student.text, &left.program), case.clone());
    let smaller = smaller.map(|smaller| smaller.case().clone()).filter(|smaller| merit(smaller) >= wanted);
    suite.replay(failing.student, &smaller.unwrap_or(case).input)
}
