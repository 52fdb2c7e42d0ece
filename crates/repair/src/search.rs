//! Best-first search through versions of the student's program.
//!
//! A node is a version, with its size and its error on the probes. Expanding it tries one tier of edits: those that
//! lessen the error become new nodes, so several mistakes are mended one after another, and the node comes back later
//! for its next tier.
//!
//! ```text
//! student ── drop the prompt ──▶ ○ ── `<` to `<=` ──▶ ○ ── `sum = 0` ──▶ passes ─▶ finish
//!    └────── another tier, if that leads nowhere
//! ```

mod synthesise;

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::Stop;
use super::evaluator::{Candidate, Fitness, Trial};
use super::ingredients::Ingredients;
use super::judge::Judge;
use super::mutations::{EditSpace, Template, Tier, templates};
use super::patch::Patch;
use super::tuning::TUNING;

struct Node {
    text: String,
    size: usize,
    error: f32,
    /// Grows with each step that gained little, and with each better sibling.
    doubt: f32,
    /// How many probes there were when `error` was found.
    probes: usize,
    tiers: Vec<Tier>,
    opened: Option<Box<(Candidate, Fitness)>>,
}

struct Child {
    patch: Patch,
    cost: usize,
    error: f32,
    behaviour: u64,
}

/// One node while one tier is tried on it.
struct Expansion {
    candidate: Candidate,
    fitness: Fitness,
    size: usize,
    tier: Tier,
    children: Vec<Child>,
    best_promise: f32,
    ends_at: u64,
    considered: usize,
}

pub struct Search<'a, 'p> {
    judge: Judge<'a, 'p>,
    ingredients: &'a Ingredients,
    nodes: Vec<Node>,
    seen: FxHashSet<u64>,
    /// The node of each turn that the solver has had.
    synthesised: Vec<usize>,
    grafted: usize,
}

fn rank(size: usize, error: f32) -> f32 {
    let size = size as f32;
    size.min((TUNING.full_size * size).sqrt()) + TUNING.progress_weight * (error + 0.5).ln()
}

impl Node {
    fn new(text: String, size: usize, error: f32, doubt: f32, probes: usize) -> Self {
        let tiers = vec![Tier::Graft, Tier::Guard, Tier::Statement, Tier::Small, Tier::Surface];
        Self { text, size, error, doubt, probes, tiers, opened: None }
    }

    /// Grafts cost more the more `often` they have been tried. A probe that is newer than the node likely fails.
    fn priority(&self, tier: Tier, often: usize, probes: usize) -> f32 {
        let [surface, small, statement, guard, graft] = TUNING.tier_prices;
        let price: f32 = match tier {
            Tier::Surface => surface,
            Tier::Small => small,
            Tier::Statement => statement,
            Tier::Guard => guard,
            Tier::Graft | Tier::Aid => graft + TUNING.regraft_price * often as f32,
        };
        rank(self.size, self.error + TUNING.new_probe_error * (probes - self.probes) as f32) + self.doubt + price
    }
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(judge: Judge<'a, 'p>, ingredients: &'a Ingredients) -> Self {
        let root = Node::new(judge.finisher.task.student.into(), 0, 1.0, 0.0, 0);
        Self { judge, ingredients, nodes: vec![root], seen: FxHashSet::default(), grafted: 0, synthesised: Vec::new() }
    }

    pub fn run(mut self) -> Stop {
        self.judge.follow_earlier();
        self.judge.follow_mended();
        while !self.is_over() {
            self.adopt();
            let must_graft = self.grafted == 0 && self.spent() >= TUNING.graft_by;
            let Some((index, tier)) = self.choose(must_graft) else { break };
            self.grafted += usize::from(tier == Tier::Graft);
            self.nodes[index].tiers.retain(|&other| other != tier);
            self.expand(index, tier);
            // A trial has less patience than a node, so a slow program may only now be seen to pass.
            if self.nodes[index].error == 0.0 && tier == Tier::Surface {
                self.judge.consider(&self.nodes[index].text, false);
            }
            self.synthesise(false);
        }
        self.try_single_edits();
        self.synthesise(true);
        self.judge.conclude(self.ingredients);
        if Instant::now() >= self.judge.finisher.task.deadline { Stop::Deadline } else { Stop::Finished }
    }

    /// A fix of several steps, or an odd one, may have a plainer one of a single step.
    fn try_single_edits(&mut self) {
        for (tier, usual_cost) in TUNING.single_edits {
            if self.nodes[0].tiers.contains(&tier) && self.judge.cheapest() > usual_cost && self.judge.enough_at > 0 {
                self.judge.enough_at = self.spent() + TUNING.tier_budget;
                self.expand(0, tier);
            }
        }
    }

    fn spent(&self) -> u64 {
        self.judge.finisher.evaluator.spent
    }

    fn is_over(&self) -> bool {
        self.spent() >= TUNING.budget.min(self.judge.enough_at) || Instant::now() >= self.judge.finisher.task.deadline
    }

    /// Makes nodes of the programs that the judge found wanting.
    fn adopt(&mut self) {
        for text in std::mem::take(&mut self.judge.leads) {
            let finisher = &mut self.judge.finisher;
            let Some(candidate) = finisher.evaluator.open(&text, finisher.task.surroundings) else { continue };
            let mut fitness = Fitness::default();
            finisher.evaluator.examine(&candidate.tree.program, &mut fitness);
            if fitness.error() > 0.0 && self.nodes.iter().all(|node| node.text != text) {
                let node = Node::new(
                    text.clone(),
                    finisher.metric.size(&text),
                    fitness.error(),
                    0.0,
                    finisher.evaluator.probes().len(),
                );
                self.nodes.push(Node { opened: Some(Box::new((candidate, fitness))), ..node });
            }
        }
    }

    fn choose(&self, must_graft: bool) -> Option<(usize, Tier)> {
        let open = self.nodes.iter().enumerate().filter(|(_, node)| node.size + 1 < self.judge.size_to_beat());
        let choices = open.filter_map(|(index, node)| {
            let tier = *node.tiers.iter().rfind(|&&tier| !must_graft || tier == Tier::Graft)?;
            let priority = node.priority(tier, self.grafted, self.judge.finisher.evaluator.probes().len());
            // Once there is a repair, a smaller one is most likely a single edit of the student's own program.
            let is_due = self.judge.size_to_beat() < usize::MAX || self.spent() >= TUNING.direct_by;
            let is_direct = index == 0 && tier <= Tier::Statement && is_due;
            Some((if is_direct { f32::MIN } else { priority }, index, tier))
        });
        choices.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index, tier)| (index, tier))
    }

    fn expand(&mut self, index: usize, tier: Tier) {
        let _stage = tracing::debug_span!("expand", node = index, ?tier).entered();
        let (node, finisher) = (&mut self.nodes[index], &mut self.judge.finisher);
        let opened = node.opened.take().map(|opened| *opened);
        let opened = opened
            .or_else(|| Some((finisher.evaluator.open(&node.text, finisher.task.surroundings)?, Fitness::default())));
        let opened = opened.filter(|(candidate, _)| !finisher.is_contrived(&candidate.tree));
        let Some((candidate, mut fitness)) = opened else { return node.tiers.clear() };
        finisher.evaluator.examine(&candidate.tree.program, &mut fitness);
        if tier == Tier::Small && fitness.failures() < TUNING.few_failures {
            finisher.add_failing_probes(&candidate.tree.program, TUNING.few_failures);
            finisher.evaluator.examine(&candidate.tree.program, &mut fitness);
        }
        (node.error, node.probes) = (fitness.error(), finisher.evaluator.probes().len());
        self.seen.insert(fitness.behaviour);
        let (tree, faults) = (candidate.tree.clone(), fitness.faults.clone());
        let mut space = EditSpace::new(&tree, self.ingredients, &faults);
        space.missed_outputs = finisher.evaluator.missed_outputs(&fitness);
        if tier == Tier::Surface {
            space.textbook_fixes = finisher.evaluator.textbook_fixes(&tree);
        }
        let ends_at = finisher.evaluator.spent + TUNING.tier_budget;
        let mut expansion = Expansion {
            candidate,
            fitness,
            size: node.size,
            tier,
            children: Vec::new(),
            best_promise: 0.0,
            ends_at,
            considered: 0,
        };
        if index == 0 && tier == Tier::Small {
            self.judge.leads.extend(space.certainties().iter().map(|patch| expansion.candidate.patched_text(patch)));
        }
        if tier == Tier::Guard {
            self.try_guards(&space, &mut expansion);
        } else {
            let proposals = space.propose(tier);
            self.judge.finisher.evaluator.spent += 500 + 4 * proposals.len() as u64;
            proposals.into_iter().for_each(|(cost, patch)| _ = self.attempt(&mut expansion, patch, cost));
        }
        self.combine(&mut expansion);
        self.bear(index, &mut expansion);
        self.nodes[index].opened = Some(Box::new((expansion.candidate, expansion.fitness)));
    }

    fn attempt(&mut self, expansion: &mut Expansion, patch: Patch, cost: usize) -> Trial {
        // Much of a graft is taken back, so it may end smaller than it starts.
        let least_size = expansion.size + if expansion.tier == Tier::Graft { cost / 2 } else { cost };
        if least_size >= self.judge.size_to_beat()
            || self.spent() >= expansion.ends_at
            || expansion.considered >= TUNING.most_considered
            || self.is_over()
        {
            return Trial::default();
        }
        let evaluator = &mut self.judge.finisher.evaluator;
        evaluator.examine(&expansion.candidate.tree.program, &mut expansion.fitness);
        let trial = evaluator.trial(
            &mut expansion.candidate,
            &expansion.fitness,
            &patch,
            expansion.best_promise * TUNING.least_promise,
        );
        match trial.error {
            Some(0.0) => {
                let (before, probes) = (self.spent(), self.judge.finisher.evaluator.probes().len());
                let was_trimmed =
                    self.judge.consider(&expansion.candidate.patched_text(&patch), expansion.tier == Tier::Graft);
                expansion.considered +=
                    usize::from(was_trimmed && self.judge.finisher.evaluator.probes().len() == probes);
                expansion.ends_at += self.spent() - before;
            }
            Some(error) => {
                if error < expansion.fitness.error() {
                    expansion.best_promise = expansion.best_promise.max(trial.promise);
                }
                expansion.children.push(Child { patch, cost, error, behaviour: trial.behaviour });
            }
            None => {}
        }
        trial
    }

    /// Edits that each help are tried together, so that separate mistakes of one tier take a single step.
    fn combine(&mut self, expansion: &mut Expansion) {
        expansion.children.sort_by(|a, b| rank(a.cost, a.error).total_cmp(&rank(b.cost, b.error)));
        let before = expansion.fitness.error();
        let helpful = expansion.children.iter().filter(|child| child.error < before);
        let helpful: Vec<_> = helpful.map(|child| (child.patch.clone(), child.cost, child.error)).collect();
        let Some((mut all, mut cost, mut error)) = helpful.first().cloned() else { return };
        (expansion.best_promise, expansion.ends_at) = (0.0, self.spent() + TUNING.tier_budget / 10);
        let mut tries = 0;
        for (patch, more, alone) in helpful.into_iter().skip(1) {
            if tries < TUNING.most_combined && !all.clashes(&patch) {
                tries += 1;
                let both = all.clone().and(patch);
                let together = self.attempt(expansion, both.clone(), cost + more).error;
                // An edit that gains much less here than alone was mending the same mistake in another way.
                if let Some(together) =
                    together.filter(|together| error - together >= 0.5 * (before - alone).min(error))
                {
                    (all, cost, error) = (both, cost + more, together);
                } else if together.is_some_and(|together| together > 0.0) {
                    expansion.children.pop();
                }
            }
        }
    }

    /// Finds which templates can help at all, and fills those with conditions; then narrows the nearest misses.
    fn try_guards(&mut self, space: &EditSpace, expansion: &mut Expansion) {
        let mut screened = Vec::new();
        for template in templates(space) {
            let evaluator = &mut self.judge.finisher.evaluator;
            if evaluator.spent + TUNING.tier_budget / 2 < expansion.ends_at {
                let trial = evaluator.trial(
                    &mut expansion.candidate,
                    &expansion.fitness,
                    &template.fill(template.trial),
                    f32::MAX,
                );
                screened.push((
                    trial.promise + if template.is_adjustment { TUNING.adjustment_promise } else { 0.0 },
                    template,
                ));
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
        for (index, condition) in pairs.into_iter().map(|(index, condition)| (index, &conditions[index][condition])) {
            let patch = templates[index].fill(condition);
            let cost = patch.cost(&space.tree.text);
            let trial = self.attempt(expansion, patch, cost);
            if trial.promise > 0.0 {
                let harm = trial.error.map_or(1.0, |error| (error / expansion.fitness.error()).min(3.0) / 3.0);
                near_misses.push((trial.promise * (1.0 - 0.5 * harm), templates[index].narrowed(condition)));
            }
        }
        near_misses
    }

    /// The best children that behave in new ways become nodes.
    fn bear(&mut self, parent: usize, expansion: &mut Expansion) {
        expansion.children.sort_by(|a, b| rank(a.cost, a.error).total_cmp(&rank(b.cost, b.error)));
        let (before, doubt) = (expansion.fitness.error(), self.nodes[parent].doubt);
        let mut worse = 0;
        let new = expansion.children.iter().filter(|child| {
            worse += usize::from(child.error >= before);
            (child.error < before || worse == 1) && self.seen.insert(child.behaviour)
        });
        for (place, child) in new.take(TUNING.most_children).enumerate() {
            let text = expansion.candidate.patched_text(&child.patch);
            let stalled = match child.error / before {
                ..0.9 => 0.0,
                ..1.0 => TUNING.stall_prices[0],
                _ => TUNING.stall_prices[1],
            };
            let size = self.judge.finisher.metric.size(&text).min(expansion.size + child.cost);
            self.nodes.push(Node::new(
                text,
                size,
                child.error,
                doubt + stalled + TUNING.sibling_price * place as f32,
                self.judge.finisher.evaluator.probes().len(),
            ));
        }
    }
}

fn most_promising(mut scored: Vec<(f32, Template)>, count: usize) -> Vec<Template> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().filter(|(score, _)| *score > 0.0).take(count).map(|(_, template)| template).collect()
}
