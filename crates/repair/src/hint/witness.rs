//! Step 1: a failing input for one mistake.

use std::rc::Rc;

use task::inputs::{Case, Counterexample, Suite, Tier};

use super::Failing;
use super::change::PlacedEdit;
use super::group::Group;
use super::versions::{Version, Versions};

/// How well an input shows a mistake, from the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    None,
    /// It fails while this mistake alone is left, and the student's program as it stands fails it too, so that the
    /// output shown is really theirs.
    Shows,
    /// And mending just this mistake puts it right.
    Isolates,
}

/// Each mistake with its input. Edits that no input shows by themselves only undo what others do, and join those.
pub(super) fn for_each<'c, 'a>(
    failing: Failing,
    groups: Vec<Group<'c, 'a>>,
    versions: &mut Versions,
    suite: &mut Suite,
) -> Vec<(Group<'c, 'a>, Counterexample)> {
    let witnesses: Vec<Option<Counterexample>> = groups.iter().map(|it| find(failing, it, versions, suite)).collect();
    let mut found: Vec<(Group, Option<Counterexample>)> = groups.into_iter().zip(witnesses).collect();
    while let Some(at) = found.iter().position(|it| it.1.is_none()).filter(|_| found.len() > 1) {
        let lone: Group = found.remove(at).0;
        let distance = |other: &Group| {
            other.iter().flat_map(|one| lone.iter().map(|it| it.span.start.abs_diff(one.span.start))).min()
        };
        let Some((group, witness)) = found.iter_mut().min_by_key(|it| distance(&it.0)) else { break };
        group.extend(lone);
        group.sort_by_key(|change| change.index);
        *witness = find(failing, group, versions, suite).or(witness.take());
    }
    found.sort_by_key(|it| it.0[0].index);
    found
        .into_iter()
        .map(|(group, witness)| (group, witness.unwrap_or_else(|| failing.counterexample.clone())))
        .collect()
}

fn find(failing: Failing, group: &[&PlacedEdit], versions: &mut Versions, suite: &mut Suite) -> Option<Counterexample> {
    let (left, own): (Rc<Version>, Rc<Version>) = (versions.without(group)?, versions.with(&[])?);
    let (mended, known): (Option<Rc<Version>>, &Case) = (versions.with(group), failing.counterexample.case());
    if Rc::ptr_eq(&left, &own) {
        return Some(failing.counterexample.clone());
    }
    // A recursion without end takes a patient run to show, and one input can afford that.
    let is_known_to_show: bool = versions.fails(&left, known) || versions.trace(&left, known).fault.is_some();
    let mut merit = |case: &Case| {
        let shows: bool =
            if case == known { is_known_to_show } else { versions.fails(&left, case) && versions.fails(&own, case) };
        match shows {
            false => Merit::None,
            true if mended.as_ref().is_some_and(|mended| versions.passes(&mended.code, case)) => Merit::Isolates,
            true => Merit::Shows,
        }
    };
    let mut best: (Merit, Option<Case>) = (merit(known), None);
    for case in if best.0 < Merit::Isolates { suite.filter() } else { Vec::new() } {
        match merit(&case) {
            found if found > best.0 => best = (found, Some(case)),
            _ => {}
        }
        if best.0 == Merit::Isolates {
            break;
        }
    }
    let wanted: Merit = best.0.max(Merit::Shows);
    let case: Case = match best {
        (_, Some(case)) => case,
        (Merit::None, None) => suite.obstacle(&left.code, Tier::Limits)?,
        (_, None) => return Some(failing.counterexample.clone()),
    };
    let smaller: Option<Counterexample> = suite.counterexample(&left.subject(failing.student.text), case.clone());
    let smaller: Option<Case> = smaller.map(|it| it.case().clone()).filter(|smaller| merit(smaller) >= wanted);
    suite.replay(failing.student, &smaller.unwrap_or(case).input)
}
