//! Where a version's mistake is likely to be. The edits there are tried first, and in pairs.

use std::collections::BTreeMap;

use c::Span;
use c::tree::Tree;

use crate::evaluator::{Fitness, Trial};
use crate::patch::Patch;
use crate::tuning::TUNING;

#[derive(Default)]
pub struct Suspects {
    /// The first statement that gives a variable another value than its partner's.
    parting: Option<Span>,
    /// What comes after that statement and the loops around it, in its function.
    afterwards: Option<Span>,
    /// Angelic values: for a statement and a failing probe, the share of the error that another value there took away.
    /// The values are those of the edits that have been tried, and need not be of one edit on two probes.
    gains: BTreeMap<(usize, usize), f32>,
}

/// The statement whose own code holds all of the patch.
pub fn statement_of(tree: &Tree, patch: &Patch) -> Option<usize> {
    let at = |span: Span| tree.statements.iter().rposition(|it| it.span.contains(span) && it.span != span);
    let head = |index: usize| {
        let own = &tree.statements[index];
        own.parent.filter(|_| own.seat == c::tree::Seat::ForFirst).unwrap_or(index)
    };
    let mut places = patch
        .changes()
        .iter()
        .map(|change| at(change.span).filter(|_| !change.text.contains([';', '{', '}'])).map(head));
    let first: usize = places.next()??;
    (places.all(|place| place == Some(first)) && !tree.statements[first].is_block()).then_some(first)
}

impl Suspects {
    pub fn new(tree: &Tree, parting: Option<Span>) -> Self {
        let afterwards = |parting: Span| {
            let loops = tree.statements.iter().filter(|it| it.is_loop() && it.span.contains(parting));
            let start: u32 = loops.map(|it| it.span.end).max().unwrap_or(parting.end);
            Some(Span { start, ..tree.functions.iter().find(|it| it.node.span.contains(parting))?.node.span })
        };
        Self { parting, afterwards: parting.and_then(afterwards), gains: BTreeMap::new() }
    }

    pub fn is_after_parting(&self, patch: &Patch) -> bool {
        self.afterwards.is_some_and(|after| patch.changes().iter().all(|change| after.contains(change.span)))
    }

    /// What is added to an edit's cost for its place, where edits are put in order.
    pub fn doubt(&self, fitness: &Fitness, patch: &Patch) -> usize {
        let [unexplained, late]: [f32; 2] = TUNING.place_doubts;
        (unexplained * fitness.unexplained(patch) + if self.is_after_parting(patch) { late } else { 0.0 }) as usize
    }

    pub fn learn(&mut self, tree: &Tree, patch: &Patch, trial: &Trial) {
        let Some(statement) = (!trial.gains.is_empty()).then(|| statement_of(tree, patch)).flatten() else { return };
        for &(probe, gain) in &trial.gains {
            let known: &mut f32 = self.gains.entry((statement, probe)).or_default();
            *known = known.max(gain);
        }
    }

    /// The likeliest first.
    pub fn statements(&self, tree: &Tree) -> Vec<usize> {
        let mut scores: BTreeMap<usize, f32> = BTreeMap::new();
        self.gains.iter().for_each(|(&(statement, _), gain)| *scores.entry(statement).or_default() += gain);
        if let Some(statement) = tree.statements.iter().position(|it| Some(it.span) == self.parting) {
            *scores.entry(statement).or_default() += TUNING.scouts as f32 / 2.0;
        }
        let mut ranked: Vec<(usize, f32)> = scores.into_iter().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked.into_iter().map(|it| it.0).collect()
    }
}
