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

mod guards;
mod order;
pub mod pairs;

use rustc_hash::FxHashSet;

use super::evaluator::{Candidate, Demand, Fitness, Trial};
use super::ingredients::Ingredients;
use super::judge::{Judge, Settling};
use super::mutations::{EditSpace, Tier};
use super::patch::Patch;
use super::suspects::Suspects;
use super::tuning::TUNING;
use super::{Proposers, Stop, edges};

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
    suspects: Option<Suspects>,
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
    suspects: Suspects,
    size: usize,
    tier: Tier,
    /// It is of the student's own program, and so is finished even when the search has had enough.
    is_own: bool,
    children: Vec<Child>,
    best_promise: f32,
    ends_at: u64,
    considered: usize,
}

pub struct Search<'a, 'p> {
    judge: Judge<'a, 'p>,
    ingredients: &'a Ingredients,
    /// Those that each node gets.
    tiers: Vec<Tier>,
    nodes: Vec<Node>,
    seen: FxHashSet<u64>,
    /// How many nodes have been held against the neighbours and against the reference, and how many the solver has had.
    consulted: usize,
    compared: usize,
    solved: usize,
}

fn rank(size: usize, error: f32) -> f32 {
    let size = size as f32;
    size.min((TUNING.full_size * size).sqrt()) + TUNING.progress_weight * (error + 0.5).ln()
}

impl Node {
    fn new(text: String, size: usize, error: f32, doubt: f32, probes: usize, tiers: Vec<Tier>) -> Self {
        Self { text, size, error, doubt, probes, tiers, opened: None, suspects: None }
    }

    /// A probe that is newer than the node likely fails.
    fn priority(&self, probes: usize) -> f32 {
        rank(self.size, self.error + TUNING.new_probe_error * (probes - self.probes) as f32) + self.doubt
    }
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(judge: Judge<'a, 'p>, ingredients: &'a Ingredients) -> Self {
        let task = judge.finisher.task;
        let tiers: Vec<Tier> = Proposers { class: !ingredients.neighbours.is_empty(), ..task.proposers }.tiers();
        let root = Node::new(task.student.into(), 0, 1.0, 0.0, 0, tiers.clone());
        Self {
            judge,
            ingredients,
            tiers,
            nodes: vec![root],
            seen: FxHashSet::default(),
            consulted: 0,
            compared: 0,
            solved: 0,
        }
    }

    pub fn run(mut self) -> Stop {
        let mut was_hurried: bool = false;
        for round in 0..TUNING.most_refuted {
            self.gather();
            was_hurried |= self.judge.is_hurried();
            if round == 0 {
                self.judge.follow_earlier();
            }
            if self.judge.settle(self.ingredients) == Settling::Done {
                break;
            }
        }
        if was_hurried || self.judge.is_late() { Stop::Deadline } else { Stop::Finished }
    }

    /// Only looks for fixes, and proves none.
    pub fn into_judge(mut self) -> Judge<'a, 'p> {
        self.gather();
        self.judge
    }

    fn gather(&mut self) {
        if self.judge.finisher.task.proposers.slips {
            self.judge.follow_mended();
        }
        while !self.is_over() {
            self.adopt();
            let Some((index, tier)) = self.choose() else { break };
            self.expand(index, tier);
            // A trial has less patience than a node, so a slow program may only now be seen to pass.
            if self.nodes[index].error == 0.0 && tier == Tier::Surface {
                self.judge.consider(&self.nodes[index].text);
            }
        }
        // Every single edit of the student's own program that could be the best fix is tried.
        for (tier, least_cost) in TUNING.single_edits {
            if self.nodes[0].tiers.contains(&tier) && self.judge.cost_to_beat() > least_cost && !self.judge.is_hurried()
            {
                self.expand(0, tier);
            }
        }
    }

    fn spent(&self) -> u64 {
        self.judge.finisher.evaluator.spent
    }

    fn is_over(&self) -> bool {
        self.spent() >= TUNING.budget.min(self.judge.enough_at) || self.judge.is_hurried()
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
                    finisher.cost_of(&candidate.tree),
                    fitness.error(),
                    0.0,
                    finisher.evaluator.probes().len(),
                    self.tiers.clone(),
                );
                self.nodes.push(Node { opened: Some(Box::new((candidate, fitness))), ..node });
            }
        }
    }

    /// Has the solver mend a node's edges, and again for each new input that shows its answer wrong.
    fn solve(&mut self, index: usize) {
        self.solved += 1;
        // Running small changes is far quicker than solving for them.
        let has_slips: bool = self.judge.finisher.task.proposers.slips;
        for fillings in edges::FILLINGS.into_iter().filter(|&it| it == edges::Fillings::Borrowed || !has_slips) {
            for _ in 0..TUNING.most_solver_rounds {
                let (finisher, text) = (&mut self.judge.finisher, &self.nodes[index].text);
                let probes: usize = finisher.evaluator.probes().len();
                let Some(text) = edges::repair(finisher, self.ingredients, text, fillings, None) else { break };
                self.judge.consider_or_follow(&text);
                if self.judge.finisher.evaluator.probes().len() == probes || self.judge.is_late() {
                    break;
                }
            }
            if self.judge.has_fix() || self.judge.is_late() {
                return;
            }
        }
    }

    fn expand(&mut self, index: usize, tier: Tier) {
        let _stage = tracing::debug_span!("expand", node = index, ?tier).entered();
        let (Node { text, size, error, doubt, .. }, own) = (&self.nodes[index], self.judge.finisher.task.student);
        tracing::debug!(size, error, doubt, "from: {}", crate::log::changes(own, text));
        self.nodes[index].tiers.retain(|&other| other != tier);
        self.consulted += usize::from(tier == Tier::Class);
        self.compared += usize::from(tier == Tier::Diff);
        if tier == Tier::Edges {
            return self.solve(index);
        }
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
        let suspects = node.suspects.take();
        let suspects: Suspects =
            suspects.unwrap_or_else(|| Suspects::new(&tree, finisher.evaluator.parting(&tree, &fitness)));
        let is_single: bool = index == 0 && tier <= Tier::Statement;
        let ends_at = finisher.evaluator.spent + if is_single { TUNING.single_budget } else { TUNING.tier_budget };
        let mut expansion = Expansion {
            candidate,
            fitness,
            suspects,
            size: node.size,
            tier,
            is_own: index == 0,
            children: Vec::new(),
            best_promise: 0.0,
            ends_at,
            considered: 0,
        };
        if index == 0 && tier == Tier::Small {
            for text in space.certainties().iter().map(|patch| expansion.candidate.patched_text(patch)) {
                let Node { error, probes, .. } = self.nodes[0];
                self.nodes.push(Node::new(text, 0, error, -TUNING.certainty, probes, self.tiers.clone()));
            }
        }
        if tier == Tier::Guard {
            self.try_guards(&space, &mut expansion);
        } else {
            let mut proposals: Vec<(usize, Patch)> =
                if tier == Tier::Pair { pairs::pairs(&space, &expansion.suspects) } else { space.propose(tier) };
            if tier != Tier::Pair {
                proposals
                    .sort_by_cached_key(|(cost, patch)| cost + expansion.suspects.doubt(&expansion.fitness, patch));
            }
            self.judge.finisher.evaluator.spent += 500 + 4 * proposals.len() as u64;
            self.attempt_all(&mut expansion, proposals);
        }
        self.combine(&mut expansion);
        self.bear(index, &mut expansion);
        self.nodes[index].suspects = Some(expansion.suspects);
        self.nodes[index].opened = Some(Box::new((expansion.candidate, expansion.fitness)));
    }

    fn is_worth_trying(&self, expansion: &Expansion, cost: usize) -> bool {
        // Much of a difference is taken back, so it may end smaller than it starts.
        let least_size = expansion.size + if expansion.tier >= Tier::Class { cost / 3 } else { cost };
        least_size < self.judge.cost_to_beat()
            && self.spent() < expansion.ends_at
            && expansion.considered < TUNING.most_considered
            && if expansion.is_own { !self.judge.is_hurried() } else { !self.is_over() }
    }

    fn demand(&self, expansion: &Expansion, cost: usize) -> Demand {
        let is_last: bool = expansion.size + cost + TUNING.least_further_cost >= self.judge.cost_to_beat();
        if is_last || expansion.tier == Tier::Pair {
            Demand::Pass
        } else {
            Demand::Progress(expansion.best_promise * TUNING.least_promise)
        }
    }

    /// One trial for each of the costed patches, which are compiled many at a time.
    fn attempt_all(&mut self, expansion: &mut Expansion, patches: Vec<(usize, Patch)>) -> Vec<Trial> {
        let mut trials: Vec<Trial> = Vec::new();
        for batch in patches.chunks(TUNING.batch) {
            let is_wanted = |it: &&(usize, Patch)| {
                self.is_worth_trying(expansion, it.0) && expansion.fitness.suspects(&it.1, self.demand(expansion, it.0))
            };
            let wanted: Vec<&Patch> = batch.iter().filter(is_wanted).map(|it| &it.1).collect();
            self.judge.finisher.evaluator.prepare(&mut expansion.candidate, wanted.into_iter());
            trials.extend(batch.iter().map(|(cost, patch)| self.attempt(expansion, patch.clone(), *cost)));
        }
        trials
    }

    fn attempt(&mut self, expansion: &mut Expansion, patch: Patch, cost: usize) -> Trial {
        if !self.is_worth_trying(expansion, cost) {
            return Trial::default();
        }
        let demand: Demand = self.demand(expansion, cost);
        let evaluator = &mut self.judge.finisher.evaluator;
        evaluator.examine(&expansion.candidate.tree.program, &mut expansion.fitness);
        let trial: Trial = evaluator.trial(&mut expansion.candidate, &expansion.fitness, &patch, demand);
        expansion.suspects.learn(&expansion.candidate.tree, &patch, &trial);
        match trial.error {
            Some(0.0) => {
                let (before, probes) = (self.spent(), self.judge.finisher.evaluator.probes().len());
                let was_trimmed = self.judge.consider(&expansion.candidate.patched_text(&patch));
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
                self.tiers.clone(),
            ));
        }
    }
}
