//! When the search gives the solver a turn.

use super::{Search, rank};
use crate::synthesis::synthesise;
use crate::tuning::TUNING;

impl Search<'_, '_> {
    /// Takes the turns that are due; all that are left, if the search `has_ended`.
    pub(super) fn synthesise(&mut self, has_ended: bool) {
        while let Some(&due) = TUNING.synthesis_turns.get(self.synthesised.len()) {
            let is_late = std::time::Instant::now() >= self.judge.finisher.task.deadline;
            let is_settled = self.judge.cheapest() <= TUNING.small_enough || self.judge.enough_at == 0;
            if is_late || is_settled || !has_ended && self.spent() < due {
                return;
            }
            let ranks = self.nodes.iter().map(|node| rank(node.size, node.error) + node.doubt).enumerate();
            let best = ranks.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
            let index = if self.synthesised.is_empty() { 0 } else { best };
            if !self.synthesised.contains(&index) {
                let (finisher, text) = (&mut self.judge.finisher, &self.nodes[index].text);
                if let Some(text) = synthesise(finisher, self.ingredients, text, &mut drop) {
                    self.judge.consider(&text, false);
                }
            }
            self.synthesised.push(index);
        }
    }
}
