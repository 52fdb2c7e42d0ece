//! The tier of guards, which has too many edits to try them all.

use super::{Expansion, Search};
use crate::evaluator::{Demand, Trial};
use crate::mutations::{EditSpace, Template, templates};
use crate::patch::Patch;
use crate::tuning::TUNING;

/// It stands for the cheapest way to fill a template.
const PLAINEST_CONDITION: &str = "x == 0";

impl Search<'_, '_> {
    /// Finds which templates can help at all, and fills those with conditions; then narrows the nearest misses.
    pub(super) fn try_guards(&mut self, space: &EditSpace, expansion: &mut Expansion) {
        let mut screened = Vec::new();
        let mut all: Vec<Template> = templates(space);
        all.retain(|template| {
            let cheapest: Patch = template.fill(PLAINEST_CONDITION);
            let cost: usize = cheapest.cost(&space.tree.text);
            self.is_worth_trying(expansion, cost) && expansion.fitness.suspects(&cheapest, self.demand(expansion, cost))
        });
        let mut rest = all.into_iter().peekable();
        while rest.peek().is_some() && self.spent() + TUNING.tier_budget / 2 < expansion.ends_at {
            let batch: Vec<(Patch, Template)> =
                rest.by_ref().take(TUNING.batch).map(|it| (it.fill(it.trial), it)).collect();
            let evaluator = &mut self.judge.finisher.evaluator;
            evaluator.prepare(&mut expansion.candidate, batch.iter().map(|it| &it.0));
            for (patch, template) in batch {
                let trial: Trial =
                    evaluator.trial(&mut expansion.candidate, &expansion.fitness, &patch, Demand::Progress(f32::MAX));
                let bonus: f32 = if template.is_adjustment { TUNING.adjustment_promise } else { 0.0 };
                screened.push((trial.promise + bonus, template));
            }
        }
        expansion.ends_at = self.spent() + TUNING.tier_budget;
        let near_misses = self.fill(space, expansion, most_promising(screened, TUNING.most_templates));
        expansion.ends_at = self.spent() + TUNING.tier_budget / 3;
        self.fill(space, expansion, most_promising(near_misses, TUNING.most_narrowed));
    }

    /// Every template gets its likeliest conditions before any gets its last.
    fn fill(&mut self, space: &EditSpace, expansion: &mut Expansion, templates: Vec<Template>) -> Vec<(f32, Template)> {
        let conditions: Vec<_> = templates.iter().map(|template| space.conditions(template)).collect();
        let mut pairs: Vec<_> =
            (0..templates.len()).flat_map(|a| (0..conditions[a].len()).map(move |b| (a, b))).collect();
        let [first_template, first_condition] = TUNING.head_starts;
        pairs.sort_by_key(|&(template, condition)| (first_template + template) * (first_condition + condition));
        let mut near_misses = Vec::new();
        for pairs in pairs.chunks(TUNING.batch) {
            if !self.is_worth_trying(expansion, 0) {
                break;
            }
            let patches = pairs.iter().map(|&(index, condition)| templates[index].fill(&conditions[index][condition]));
            let trials = self.attempt_all(expansion, patches.map(|it| (it.cost(&space.tree.text), it)).collect());
            for (&(index, condition), trial) in pairs.iter().zip(trials).filter(|it| it.1.promise > 0.0) {
                let harm = trial.error.map_or(1.0, |error| (error / expansion.fitness.error()).min(3.0) / 3.0);
                let narrowed: Template = templates[index].narrowed(&conditions[index][condition]);
                near_misses.push((trial.promise * (1.0 - 0.5 * harm), narrowed));
            }
        }
        near_misses
    }
}

fn most_promising(mut scored: Vec<(f32, Template)>, count: usize) -> Vec<Template> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().filter(|(score, _)| *score > 0.0).take(count).map(|(_, template)| template).collect()
}
