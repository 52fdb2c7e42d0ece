//! Two small edits at once, within a suspect statement. Either alone may gain nothing.

use crate::mutations::{EditSpace, Tier};
use crate::patch::Patch;
use crate::suspects::{Suspects, statement_of};
use crate::tuning::TUNING;

/// With their costs, the cheapest in the likeliest statements first.
pub fn pairs(space: &EditSpace, suspects: &Suspects) -> Vec<(usize, Patch)> {
    let singles = [Tier::Surface, Tier::Small].into_iter().flat_map(|tier| space.propose(tier));
    let singles = singles.filter(|(cost, patch)| *cost <= TUNING.most_paired_cost && patch.changes().len() == 1);
    let placed: Vec<(Option<usize>, usize, Patch)> =
        singles.map(|(cost, patch)| (statement_of(space.tree, &patch), cost, patch)).collect();
    let mut found: Vec<(usize, [&Patch; 2])> = Vec::new();
    for (rank, statement) in suspects.statements(space.tree).into_iter().take(TUNING.most_suspects).enumerate() {
        let own: Vec<&(Option<usize>, usize, Patch)> = placed.iter().filter(|it| it.0 == Some(statement)).collect();
        for (at, (_, cost, first)) in own.iter().enumerate() {
            let others = own[at + 1..].iter().filter(|other| !first.clashes(&other.2));
            found.extend(others.map(|(_, more, second)| (rank + cost + more, [first, second])));
        }
    }
    found.sort_by_key(|it| it.0);
    let both = found.into_iter().take(TUNING.most_pairs).map(|(_, [first, second])| first.clone().and(second.clone()));
    both.filter(Patch::is_sound).map(|patch| (patch.cost(&space.tree.text), patch)).collect()
}
