//! Finding the reads that decide how long the reference runs, such as a count, and taking each as far as it goes.

use c::Span;

use super::numbers::Style;
use super::{Batch, Generator, Plan, Scale};
use crate::inputs::case::cost_of;
use crate::inputs::survey::{Number, ONE};

/// Beyond any limit, so a read takes the most that it may.
const UNLIMITED: Number = ONE << 64;

/// An unjudged input that is longer than this was cut off while it was read, unless it was given the time.
const SHORT: usize = 200;
/// The longest list that is made.
const MOST_VALUES: Number = 200_000;
const UTMOST_TEXTS: usize = 3;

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
    /// Learns which reads are sizes. Inputs beyond the small ones need that.
    pub fn measure(&mut self) {
        self.is_one_number = true;
        for _ in 0..4 {
            let (drawn, _) = self.draw(&Plan::new(Scale::Small), self.cheap_cost());
            self.is_one_number &=
                drawn.singles.len() == 1 && !drawn.input.trim_ascii().iter().any(u8::is_ascii_whitespace);
            self.singles.extend(drawn.singles.iter().map(|(site, _)| site));
        }
        self.singles.sort_unstable();
        self.singles.dedup();
        self.knowledge.sizes = self.singles.clone().into_iter().filter_map(|site| self.size_of(site)).collect();
    }

    /// Adds inputs with the sizes as large as a run of this cost allows, one at a time and then together.
    pub fn largest(&mut self, batch: &mut Batch, most_cost: u64, budget: u64) {
        let end = batch.spent + budget;
        let mut choices = self.largest_sizes(most_cost);
        for _ in 0..8 {
            choices.retain_mut(|forced| {
                let (made, spent) = (batch.cases.len(), batch.spent);
                if spent >= end {
                    return false;
                }
                self.attempt(batch, &Plan { forced: forced.clone(), ..Plan::new(Scale::Extreme) }, most_cost * 3 / 2);
                // Extreme values are longer to print than those that the sizes were measured with.
                let was_too_costly = batch.cases.len() == made && batch.spent - spent >= most_cost;
                forced.iter_mut().filter(|_| was_too_costly).for_each(|(_, size)| *size = *size * 2 / 3);
                was_too_costly || !self.is_one_number
            });
        }
        for size in self.knowledge.sizes.clone() {
            let plan = Plan { forced: vec![(size.site, UNLIMITED)], ..Plan::new(Scale::Extreme) };
            self.add_unjudged(batch, &plan, self.cheap_cost());
        }
        batch.unjudged.retain(|input| input.len() < SHORT);
    }

    /// Adds inputs at the very limits, however long they are: each size at its stated most, and the longest text that
    /// the pattern allows. Those that cost the reference more than this are left unjudged.
    pub fn utmost(&mut self, batch: &mut Batch, most_cost: u64) {
        for size in self.knowledge.sizes.clone() {
            let highest: Option<Number> = self.knowledge.bounds(size.site).highest;
            if highest.is_some_and(|highest| size.within(most_cost) < highest && highest <= MOST_VALUES * ONE) {
                let plan = Plan { forced: vec![(size.site, UNLIMITED)], ..Plan::new(Scale::Extreme) };
                self.add_unjudged(batch, &plan, most_cost / 2);
            }
        }
        for _ in 0..UTMOST_TEXTS {
            let Some(pattern) = self.oracle.pattern.as_ref().filter(|pattern| pattern.describes_input()) else { break };
            let input: Vec<u8> =
                self.knowledge.writer(&mut self.random, Scale::Utmost).input(&mut self.random, pattern);
            let (made, spent): (usize, u64) = (batch.cases.len(), batch.spent);
            self.add(batch, &input, most_cost);
            if batch.cases.len() == made && batch.spent - spent >= most_cost {
                return batch.unjudged.push(input);
            }
        }
    }

    /// Adds a few runs of about this cost, with all numbers but the sizes at their limits.
    pub fn longest(&mut self, batch: &mut Batch, most_cost: u64) {
        let (end, mut choices) = (batch.spent + 2 * most_cost, self.largest_sizes(most_cost));
        choices.retain(|forced| !forced.is_empty());
        for style in
            [Style::Highest, Style::Lowest, Style::AnySize].into_iter().take(if self.is_one_number { 1 } else { 3 })
        {
            for forced in choices.iter_mut().rev() {
                let (made, spent) = (batch.cases.len(), batch.spent);
                if spent < end {
                    let plan = Plan { forced: forced.clone(), style: Some(style), ..Plan::new(Scale::Extreme) };
                    self.add_drawn(batch, &plan, most_cost * 3 / 2);
                }
                let was_too_costly = batch.cases.len() == made && batch.spent - spent >= most_cost;
                forced.iter_mut().filter(|_| was_too_costly).for_each(|(_, size)| *size /= 2);
            }
        }
    }

    /// Each size alone, and then all together.
    fn largest_sizes(&self, most_cost: u64) -> Vec<Vec<(Span, Number)>> {
        let sizes = &self.knowledge.sizes;
        let shared_cost = most_cost / 8u64.pow(sizes.len().clamp(1, 4) as u32 - 1);
        let together =
            (sizes.len() != 1).then(|| sizes.iter().map(|size| (size.site, size.within(shared_cost))).collect());
        sizes.iter().map(|size| vec![(size.site, size.within(most_cost))]).chain(together).collect()
    }

    /// Doubles one number, with all else small, until it meets its limit or the run is no longer cheap.
    fn size_of(&mut self, site: Span) -> Option<Size> {
        let mut costs: Vec<(Number, u64)> = Vec::new();
        let mut wanted = 2 * ONE;
        let mut is_costly = false;
        while !is_costly && wanted < UNLIMITED {
            let plan = Plan { forced: vec![(site, wanted)], ..Plan::new(Scale::Small) };
            let (drawn, outcome) = self.draw(&plan, self.cheap_cost());
            let Some(&(_, number)) = drawn.singles.iter().find(|(read, _)| *read == site) else { break };
            if costs.last().is_some_and(|&(last, _)| last == number) {
                break;
            }
            let cost = cost_of(&drawn.input, &outcome);
            is_costly = cost >= self.cheap_cost();
            costs.extend((!is_costly || costs.is_empty()).then_some((number, cost)));
            wanted = number.max(wanted) * if wanted < 1000 * ONE { 2 } else { 16 };
        }
        let (easy, cost_at_easy) = *costs.last()?;
        let (earlier, earlier_cost) = costs[costs.len().saturating_sub(3)];
        let growth = (cost_at_easy as f64 / earlier_cost as f64).ln() / (easy as f64 / earlier as f64).ln();
        let clamped = if growth.is_finite() { growth.max(1.0) } else { 3.0 };
        (is_costly || growth > 0.5).then_some(Size { site, easy, cost_at_easy, growth: clamped })
    }
}
