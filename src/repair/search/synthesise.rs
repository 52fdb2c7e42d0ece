//! When the search gives the solver a turn.

use super::{Search, rank};
use crate::repair::synthesis::synthesise;

/// When it is tried, in the bench's units: on the student's program once the cheap edits have failed, and later on
/// the most promising version, whose output text may have been mended by then.
const TURNS: [u64; 2] = [450_000, 1_300_000];
/// A repair this small is not worth the solver's time.
const SMALL_ENOUGH: usize = 8;

impl Search<'_, '_> {
    /// Takes the turns that are due; all that are left, if the search `has_ended`.
    pub(super) fn synthesise(&mut self, has_ended: bool) {
        while let Some(&due) = TURNS.get(self.synthesised.len()) {
            let is_late = std::time::Instant::now() >= self.judge.finisher.task.deadline;
            let is_settled = self.judge.size_to_beat() <= SMALL_ENOUGH || self.judge.enough_at == 0;
            if is_late || is_settled || !has_ended && self.spent() < due {
                return;
            }
            let ranks = self.nodes.iter().map(|node| rank(node.size, node.error) + node.doubt).enumerate();
            let best = ranks.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
            let index = if self.synthesised.is_empty() { 0 } else { best };
            if !self.synthesised.contains(&index) {
                let (finisher, text) = (&mut self.judge.finisher, &self.nodes[index].text);
                if let Some(text) = synthesise(finisher, self.donor, text, &mut drop) {
                    self.judge.consider(&text, false);
                }
            }
            self.synthesised.push(index);
        }
    }
}
