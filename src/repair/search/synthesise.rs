//! Edge repair as a source of candidates. It finds edits that help only together, which no single step would keep.

use super::{Search, rank};
use crate::align::{self, Side};
use crate::{exec, synthesis};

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
                self.repair_edges(index);
            }
            self.synthesised.push(index);
        }
    }

    fn repair_edges(&mut self, node: usize) -> Option<()> {
        let (finisher, reference) = (&mut self.judge.finisher, &self.donor.draft);
        let draft = finisher.parse(&self.nodes[node].text)?;
        let [ours, theirs] = [&draft, reference].map(|draft| Side { program: &draft.program, text: &draft.text });
        let mends = synthesis::repair_edges(&align::align(ours, theirs), finisher.task.compare, None);
        let text = Some(synthesis::apply(&draft.text, &mends)).filter(|text| *text != draft.text)?;
        let code = exec::compile(&finisher.parse(&text)?.program);
        if finisher.bench.passes(&code) {
            self.judge.consider(&text, true);
        } else {
            self.judge.leads.push(text);
        }
        Some(())
    }
}
