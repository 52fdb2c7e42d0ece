//! The hint for a known mistake that the diagnosis found, with its textbook fix as steps 4 and 5.

use c::tree::Tree;
use task::inputs::Counterexample;
use task::report::{Edit, Explanation, Location, Mistake};

use super::change::PlacedEdit;
use super::{Failing, blank, fix, identity};
use crate::mistakes::Finding;
use crate::{finish, words};

/// Step 2 names no more lines than this.
const MOST_LINES: usize = 12;
pub(super) const HIDDEN: &str = " This shows once the mistakes before it are mended.";

/// `shown` is the student's own run on the finding's input, if that fails. `earlier` are the hints before this one.
pub fn of_finding(
    failing: Failing,
    tree: &Tree,
    finding: &Finding,
    shown: Option<&Counterexample>,
    earlier: &[Mistake],
) -> Mistake {
    let mut lines: Vec<u32> = Vec::new();
    finding
        .places
        .iter()
        .flat_map(|place| tree.lines(*place))
        .for_each(|line| crate::ingredients::push_new(&mut lines, line));
    lines.truncate(MOST_LINES);
    lines.sort_unstable();
    let function: Option<&str> = tree.function_at(finding.places[0]);
    let is_in_one: bool = finding.places.iter().all(|place| tree.function_at(*place) == function);
    let within: String =
        function.filter(|name| is_in_one && *name != "main").map(|name| format!(", in `{name}`")).unwrap_or_default();

    let edits: Vec<Edit> = (finding.fix.as_ref())
        .filter(|_| failing.brief.policy.suggestions)
        .and_then(|fix| finish::laid_out(tree, fix, failing.brief.surroundings()))
        .unwrap_or_default();
    let needed = edits.iter().filter(|edit| !edit.only_indents(&tree.text));
    let changes: Vec<PlacedEdit> = needed.enumerate().map(|(index, edit)| PlacedEdit::new(tree, index, edit)).collect();
    let group: Option<Vec<&PlacedEdit>> = (!changes.is_empty()).then(|| changes.iter().collect());
    let (rule, when) = (finding.rule, if finding.is_hidden { HIDDEN } else { "" });
    Mistake {
        id: identity::unused(&format!("{} {}", rule.name, function.unwrap_or_default()), earlier),
        failing_input: Some(shown.unwrap_or(failing.counterexample).report(failing.brief)),
        explanation: Some(Explanation {
            kind: rule.name.into(),
            title: rule.title.into(),
            text: finding.text.clone() + when,
        }),
        blanked: group.as_ref().map(|group| blank::blanked(tree, group)),
        fix: group.as_ref().map(|group| fix::described(tree, group, &edits, &lines)),
        is_local: group.is_some(),
        location: Some(Location { text: format!("Look at {}{within}.", words::lines(&lines)), lines }),
    }
}
