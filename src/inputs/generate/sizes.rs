//! Finding the reads that decide how long the reference runs, such as a count, and how far each can be taken.

use super::{Generator, Plan, Scale};
use crate::c::Span;
use crate::inputs::survey::{Number, ONE};

#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub site: Span,
    /// About the most that a cheap run affords.
    pub easy: Number,
    cost_at_easy: u64,
    /// The cost grows as this power of the value.
    growth: f64,
}

impl Size {
    /// About the most that a run of this cost affords.
    pub fn within(self, cost: u64) -> Number {
        let times = (cost as f64 / self.cost_at_easy as f64).powf(1.0 / self.growth);
        (self.easy as f64 * times.clamp(1.0, 1e6)) as Number
    }
}

impl Generator {
    /// Doubles each single number in turn, with all else small, until the run is no longer cheap.
    pub(super) fn find_sizes(&mut self) {
        for site in self.singles.clone() {
            let mut costs: Vec<(Number, u64)> = Vec::new();
            let mut wanted = 4 * ONE;
            let mut is_costly = false;
            while !is_costly && wanted < ONE << 64 {
                let plan = Plan { forced: vec![(site, wanted)], ..Plan::new(Scale::Small) };
                let draft = self.draft(&plan, self.cheap_cost());
                let Some(&(_, number)) = draft.singles.iter().find(|(read, _)| *read == site) else { break };
                is_costly = draft.cost >= self.cheap_cost();
                if costs.last().is_some_and(|&(last, _)| last == number) && number < wanted {
                    break;
                }
                costs.extend((!is_costly).then_some((number, draft.cost.max(1))));
                wanted = number.max(wanted) * if wanted < 1000 * ONE { 2 } else { 16 };
            }
            let Some(&(easy, cost_at_easy)) =
                costs.iter().max_by_key(|(_, cost)| *cost).filter(|_| !is_costly).or(costs.last())
            else {
                self.knowledge.sizes.extend(is_costly.then_some(Size {
                    site,
                    easy: 3 * ONE,
                    cost_at_easy: self.cheap_cost(),
                    growth: 4.0,
                }));
                continue;
            };
            let (first, first_cost) = costs[costs.len().saturating_sub(3)];
            let growth = (cost_at_easy as f64 / first_cost as f64).ln() / (easy as f64 / first as f64).ln();
            if is_costly || growth > 0.5 {
                let easy = costs.last().map_or(easy, |&(last, _)| last);
                let growth = if growth.is_finite() { growth.max(0.5) } else { 3.0 };
                self.knowledge.sizes.push(Size { site, easy, cost_at_easy, growth });
            }
        }
    }
}
