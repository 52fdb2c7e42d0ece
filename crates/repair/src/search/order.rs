//! Which tier of which node is tried next.

use super::Search;
use crate::mutations::Tier;
use crate::tuning::TUNING;

impl Search<'_, '_> {
    pub(super) fn choose(&self) -> Option<(usize, Tier)> {
        let (spent, has_fix): (u64, bool) = (self.spent(), self.judge.has_fix());
        // The reference is asked in good time, even while small edits still promise more.
        let overdue = [(Tier::Diff, self.compared), (Tier::Edges, self.solved)].into_iter().zip(TUNING.reference_by);
        let overdue: Option<Tier> =
            overdue.filter(|(it, by)| it.1 == 0 && spent >= *by && !has_fix).map(|it| it.0.0).next();
        let overdue: Option<Tier> = overdue.filter(|tier| self.nodes[0].tiers.contains(tier));
        let open = self.nodes.iter().enumerate().filter(|(_, node)| node.size + 1 < self.judge.cost_to_beat());
        let choices = open.filter_map(|(index, node)| {
            let tier: Tier = *node.tiers.iter().rfind(|&&tier| overdue.is_none_or(|due| tier == due))?;
            (node.size + least_cost(tier) < self.judge.cost_to_beat()).then_some(())?;
            let priority: f32 = node.priority(self.judge.finisher.evaluator.probes().len()) + self.price(tier);
            // Once there is a fix, a better one is most likely a single edit of the student's own program.
            let is_due: bool = TUNING.direct_by.iter().any(|&(due, by)| due == tier && spent >= by);
            let is_direct: bool = index == 0 && (is_due || has_fix && tier <= Tier::Statement);
            Some((if is_direct { f32::MIN } else { priority }, index, tier))
        });
        choices.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index, tier)| (index, tier))
    }

    /// The reference costs more the more often it has been asked.
    fn price(&self, tier: Tier) -> f32 {
        let [surface, small, statement, guard, pair, class, diff, edges] = TUNING.tier_prices;
        match tier {
            Tier::Surface => surface,
            Tier::Small => small,
            Tier::Statement => statement,
            Tier::Guard => guard,
            Tier::Pair => pair,
            Tier::Class => class + TUNING.asking_prices[0] * self.consulted as f32,
            Tier::Diff | Tier::Aid => diff + TUNING.asking_prices[0] * self.compared as f32,
            Tier::Edges => edges + TUNING.asking_prices[1] * self.solved as f32,
        }
    }
}

/// What the cheapest likely edit of a tier costs.
fn least_cost(tier: Tier) -> usize {
    TUNING.single_edits.iter().find(|it| it.0 == tier).map_or(TUNING.least_of_others, |it| it.1)
}
