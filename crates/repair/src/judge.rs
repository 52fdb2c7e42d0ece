//! Keeps the fixes that pass, ranks them, and proves the best. Proofs cost most, so they come last.

use std::time::Instant;

use prove::{BoundedProof, Effort, Proof};
use rustc_hash::FxHashSet;
use task::inputs;
use tracing::{info, info_span};

use super::finish::{Finished, Finisher, Verdict};
use super::ingredients::Ingredients;
use super::mutations::{EditSpace, Tier};
use super::patch::spellings;
use super::rank::{Feature, Group, MODEL};
use super::tuning::TUNING;
use super::{Listener, log};
use c::tree::Tree;

pub struct Judge<'a, 'p> {
    pub finisher: Finisher<'a, 'p>,
    listener: &'a mut dyn Listener,
    /// The best first.
    fixes: Vec<Kept>,
    /// The tokens of each program that has been considered, with how many probes there were.
    seen: FxHashSet<(String, usize)>,
    /// The tokens of each fix that the ranker did not believe.
    tricks: FxHashSet<String>,
    /// The work after which the search should stop.
    pub enough_at: u64,
    /// Failing programs that are near a repair, for the search to go on from.
    pub leads: Vec<String>,
    /// For lessons: tricks are kept too, and edits that cost far more than the best fix are still tried.
    pub keeps_all: bool,
    /// The most that a fix may weigh, after the tricks that have been seen.
    ceiling: f32,
    has_suggested: bool,
    /// Half of the time that the search had.
    halfway: Instant,
}

struct Kept {
    fix: Finished,
    /// The candidate as it was before anything was taken back.
    untrimmed: Tree,
}

/// What came of proving the best fix.
#[derive(PartialEq)]
pub enum Settling {
    Done,
    /// It fails on an input, which is now a probe.
    Refuted,
}

impl<'a, 'p> Judge<'a, 'p> {
    pub fn new(finisher: Finisher<'a, 'p>, listener: &'a mut dyn Listener) -> Self {
        let (fixes, seen, tricks, leads) = Default::default();
        let halfway: Instant = Instant::now() + finisher.task.deadline.saturating_duration_since(Instant::now()) / 2;
        Self {
            finisher,
            listener,
            fixes,
            seen,
            tricks,
            enough_at: u64::MAX,
            leads,
            keeps_all: false,
            ceiling: f32::MAX,
            has_suggested: false,
            halfway,
        }
    }

    pub fn into_fixes(self) -> (Finisher<'a, 'p>, Vec<Finished>) {
        (self.finisher, self.fixes.into_iter().map(|kept| kept.fix).collect())
    }

    pub fn has_fix(&self) -> bool {
        !self.fixes.is_empty()
    }

    /// A patch that costs this much is unlikely to become the answer, whatever its place has for it.
    pub fn cost_to_beat(&self) -> usize {
        let Some(best) = self.fixes.first().map(|kept| &kept.fix) else { return self.ceiling as usize };
        let own: f32 = MODEL.part(&best.features, Group::Spelling) + MODEL.part(&best.features, Group::Trick);
        let slack: f32 =
            if self.keeps_all { TUNING.lesson_slack } else { (best.weight - own).clamp(0.0, TUNING.slack) };
        (own + slack).round() as usize + 1
    }

    /// The fix of the last save is one more candidate. It comes last, and wins a tie.
    pub fn follow_earlier(&mut self) {
        let task = self.finisher.task;
        let text: Option<String> = task.earlier.map(|earlier| earlier.carried_to(task.student));
        let tree: Option<Tree> = text.and_then(|text| self.finisher.parse(&text));
        let Some(tree) = tree.filter(|tree| self.finisher.passes(tree) && !self.finisher.is_contrived(tree)) else {
            return;
        };
        if let Some(mut fix) = self.finisher.trim(&tree) {
            self.fixes.retain(|kept| !kept.fix.is_same(&fix));
            let is_needless: bool = self.finisher.plainer(&fix).is_some();
            fix.features.flag(Feature::Needless, is_needless);
            fix.weight = MODEL.weight(&fix.features) - TUNING.tie;
            self.keep(fix, tree);
        }
    }

    /// The textbook fixes may be the whole answer, or else a start.
    pub fn follow_mended(&mut self) {
        if let Some(mended) = self.finisher.task.mended {
            self.consider_or_follow(&mended.text);
        }
    }

    pub fn consider_or_follow(&mut self, text: &str) {
        let Some(tree) = self.finisher.parse(text) else { return };
        if !self.finisher.passes(&tree) {
            self.leads.push(tree.text);
        } else if self.is_new(text) {
            self.consider_tree(tree);
        }
    }

    /// False for a program that has been seen or that nobody would write, which takes next to no work.
    pub fn consider(&mut self, text: &str) -> bool {
        self.is_new(text) && self.finisher.parse(text).is_some_and(|tree| self.consider_tree(tree))
    }

    fn is_new(&mut self, text: &str) -> bool {
        self.seen.insert((spellings(text).join(" "), self.finisher.evaluator.probes().len()))
    }

    fn consider_tree(&mut self, tree: Tree) -> bool {
        let _candidate = info_span!("candidate", number = self.seen.len()).entered();
        info!("passes the probes: {}", log::changes(self.finisher.task.student, &tree.text));
        let is_contrived: bool = self.finisher.is_contrived(&tree);
        if is_contrived {
            info!("loses: nobody would write it");
        } else {
            self.weigh(tree);
        }
        !is_contrived
    }

    fn weigh(&mut self, tree: Tree) {
        if !self.finisher.survives(&exec::compile(&tree.program), inputs::Tier::Tailored) {
            info!("loses: it fails another input, which becomes a probe");
            return self.leads.push(tree.text);
        }
        match self.finisher.trim(&tree) {
            Some(fix) if self.fixes.iter().any(|kept| kept.fix.is_same(&fix)) => info!("loses: it is known already"),
            Some(mut fix) => {
                let plainer: Option<String> = self.finisher.plainer(&fix);
                fix.features.flag(Feature::Needless, plainer.is_some());
                fix.weight = MODEL.weight(&fix.features);
                plainer.iter().for_each(|plainer| _ = self.consider(plainer));
                if plainer.is_some_and(|it| self.tricks.contains(&spellings(&it).join(" "))) {
                    return info!("loses: it is a trick with needless code beside it");
                }
                self.keep(fix, tree);
            }
            None => info!("loses: it cannot be laid out"),
        }
    }

    fn keep(&mut self, fix: Finished, untrimmed: Tree) {
        info!(weight = fix.weight, size = fix.size, "trimmed to: {}", self.changes(&fix));
        tracing::debug!("features: {:?}", fix.features.0);
        let key = |fix: &Finished| (!fix.is_small, fix.weight);
        let place: usize = self.fixes.partition_point(|kept| key(&kept.fix) <= key(&fix));
        if place == 0 && fix.size > TUNING.plain_size {
            self.leads.extend(self.finisher.partial_repairs(&fix.tree));
        }
        if !fix.is_small && self.finisher.metric.is_rewrite(&fix.tree) {
            return info!("loses: it is a rewrite");
        }
        if !MODEL.believes(&fix.features) && !self.keeps_all {
            self.ceiling = self.ceiling.min(fix.weight + TUNING.above_a_trick);
            self.fixes.retain(|kept| kept.fix.weight <= self.ceiling);
            if self.fixes.is_empty() {
                self.enough_at = u64::MAX;
            }
            self.tricks.insert(spellings(&fix.tree.text).join(" "));
            return info!("loses: it is a trick");
        }
        if fix.weight > self.ceiling {
            return info!("loses: a trick is far likelier");
        }
        match self.fixes.first() {
            Some(best) if place > 0 => info!("loses: the best fix so far weighs {}", best.fix.weight),
            _ => info!(weight = fix.weight, "wins so far"),
        }
        self.fixes.insert(place, Kept { fix, untrimmed });
        self.be_patient();
    }

    /// The more the best fix costs, the longer the search goes on for a better one.
    fn be_patient(&mut self) {
        if self.fixes.first().is_some_and(|kept| kept.fix.is_small) {
            let patience: u64 = (self.cost_to_beat() as u64 * TUNING.patience_per_cost).min(TUNING.patience);
            let least: u64 = if self.cost_to_beat() > TUNING.heavy_cost { TUNING.heavy_search } else { 0 };
            self.enough_at = self.enough_at.min(least.max(self.finisher.evaluator.spent + patience));
        }
    }

    /// Gives the answer, unless the best fix turns out to be wrong.
    pub fn settle(&mut self, ingredients: &Ingredients) -> Settling {
        let _stage = info_span!("settle").entered();
        for _ in 0..=TUNING.most_rivals[0] {
            if self.fixes.is_empty() || self.is_late() {
                break;
            }
            let mut best: Kept = self.fixes.remove(0);
            info!(weight = best.fix.weight, "the best fix: {}", self.changes(&best.fix));
            let verdict: Verdict = match self.finisher.prove_beside_tests(&best.fix) {
                Verdict::Unproved if best.fix.is_small => self.suggest(&mut best, ingredients),
                verdict => verdict,
            };
            self.finisher.suite.stop_ahead();
            match verdict {
                Verdict::Proved(proof) => self.finisher.report(&best.fix, Some(proof), self.listener),
                Verdict::Unproved if !best.fix.is_small => {
                    info!("loses: it has no proof, and is too large to suggest");
                    continue;
                }
                Verdict::Unproved => {}
                Verdict::Refuted => return self.withdraw(best),
            }
            break;
        }
        Settling::Done
    }

    /// For a fix that a quick proof does not reach. Another fix may take its place, if that is proved.
    fn suggest(&mut self, best: &mut Kept, ingredients: &Ingredients) -> Verdict {
        if !self.finisher.survives(&exec::compile(&best.fix.tree.program), inputs::Tier::Deep) {
            return Verdict::Refuted;
        }
        // It is shown at once, as its bound takes a while.
        self.has_suggested = true;
        self.finisher.report(&best.fix, None, self.listener);
        for effort in [Effort::Quick, Effort::Thorough] {
            let is_wanted: bool =
                effort == Effort::Quick || best.fix.bounded.as_ref().is_some_and(BoundedProof::is_worth_more);
            if is_wanted && !self.is_late() {
                match self.finisher.bound(&mut best.fix, effort, self.listener) {
                    Verdict::Unproved => self.finisher.report(&best.fix, None, self.listener),
                    decided => return decided,
                }
            }
        }
        let is_telling: bool = best.fix.bounded.as_ref().is_some_and(BoundedProof::is_telling);
        let allowance: f32 = TUNING.whole_proof[usize::from(!is_telling)];
        if let Some((fix, proof)) = self.proved_rival(&best.fix, allowance) {
            best.fix = fix;
            return Verdict::Proved(proof);
        }
        // More effort seldom proves a program with an array, and often one without: its inputs may all be run.
        let is_scalar: bool = best.fix.tree.variables.iter().all(|variable| variable.sort.is_number());
        if is_telling && !is_scalar || self.is_late() {
            return Verdict::Unproved;
        }
        match self.finisher.prove(&best.fix.tree, Effort::Firm) {
            Verdict::Unproved => self.aided(best, ingredients).map_or(Verdict::Unproved, |(fix, proof)| {
                best.fix = fix;
                Verdict::Proved(proof)
            }),
            decided => decided,
        }
    }

    /// Where there are loops, one that edits the same lines would meet the same trouble in the prover.
    fn proved_rival(&mut self, best: &Finished, allowance: f32) -> Option<(Finished, Proof)> {
        let has_loops: bool = best.tree.statements.iter().any(|statement| statement.is_loop());
        let allowance: f32 = if has_loops { allowance } else { TUNING.whole_proof[1] };
        let is_rival =
            |fix: &Finished| fix.is_small && fix.weight <= best.weight + allowance && !(has_loops && fix.is_like(best));
        let rivals = (0..self.fixes.len())
            .filter(|&at| is_rival(&self.fixes[at].fix))
            .take(TUNING.most_rivals[usize::from(!has_loops)]);
        rivals.collect::<Vec<usize>>().into_iter().find_map(|at| {
            (!self.is_late()).then_some(())?;
            let Verdict::Proved(proof) = self.finisher.prove(&self.fixes[at].fix.tree, Effort::Glance) else {
                return None;
            };
            Some((self.fixes.remove(at).fix, proof))
        })
    }

    /// The fix with edits that no input asks for, and that let the prover follow it.
    fn aided(&mut self, best: &Kept, ingredients: &Ingredients) -> Option<(Finished, Proof)> {
        let tree: &Tree = &best.fix.tree;
        let aids = EditSpace::new(tree, ingredients, &[]).propose(Tier::Aid).into_iter();
        let mut aided: Vec<Tree> =
            aids.filter_map(|(_, patch)| self.finisher.parse(&patch.padded(&tree.text).apply(&tree.text))).collect();
        aided.extend((spellings(&best.untrimmed.text) != spellings(&tree.text)).then(|| best.untrimmed.clone()));
        aided.iter().find_map(|aided| {
            (!self.is_late() && matches!(self.finisher.prove(aided, Effort::Glance), Verdict::Proved(_)))
                .then_some(())?;
            let fix: Finished =
                self.finisher.trim_proved(aided).filter(|it| it.is_small && MODEL.believes(&it.features))?;
            let Verdict::Proved(proof) = self.finisher.prove(&fix.tree, Effort::Glance) else { return None };
            Some((fix, proof))
        })
    }

    /// Drops every fix that the new probe shows wrong. What was taken back from one may be needed after all.
    fn withdraw(&mut self, best: Kept) -> Settling {
        info!("loses: a deeper search finds a failing input");
        if std::mem::take(&mut self.has_suggested) {
            self.listener.withdrawn();
        }
        let evaluator = &mut self.finisher.evaluator;
        let mut wrong: Vec<Kept> =
            self.fixes.extract_if(.., |kept| !evaluator.passes(&exec::compile(&kept.fix.tree.program))).collect();
        wrong.insert(0, best);
        (self.enough_at, self.ceiling) = (u64::MAX, f32::MAX);
        for Kept { fix, untrimmed } in wrong.into_iter().take(TUNING.most_children) {
            self.leads.push(fix.tree.text);
            self.consider_or_follow(&untrimmed.text);
        }
        self.be_patient();
        Settling::Refuted
    }

    fn changes(&self, fix: &Finished) -> String {
        log::changes(self.finisher.task.student, &fix.tree.text)
    }

    /// Whether the search must stop by the clock. A fix that it has found needs time for its proof.
    pub fn is_hurried(&self) -> bool {
        self.is_late() || !self.fixes.is_empty() && Instant::now() >= self.halfway
    }

    pub fn is_late(&self) -> bool {
        Instant::now() >= self.finisher.task.deadline
    }
}
