//! Decides what becomes of each program that passes the probes, and when the search has found enough.

use std::time::Instant;

use c::Span;
use prove::{BoundedProof, Effort, Proof};
use task::inputs;
use tracing::{info, info_span};

use super::cost::COSTS;
use super::evaluator::Candidate;
use super::finish::{Finished, Finisher, Verdict};
use super::ingredients::{Ingredients, push_new};
use super::mutations::{EditSpace, Tier};
use super::patch::Patch;
use super::tuning::TUNING;
use super::{Reporter, log};
use c::tree::{Statement, Tree};

/// The best repair with a whole proof.
struct Proved {
    fix: Finished,
    proof: Proof,
    /// A large or odd one waits for the end of the search, as a natural fix with a bounded proof would go before it.
    is_reported: bool,
}

pub struct Judge<'a, 'p> {
    pub finisher: Finisher<'a, 'p>,
    report: Reporter<'a>,
    proved: Option<Proved>,
    /// The smallest fix that passes every input and is not proved.
    suggestion: Option<Finished>,
    unproved: usize,
    /// How many candidates have passed the probes.
    considered: usize,
    /// Grafts that pass every input, as they were before anything was taken back, by their size afterwards.
    grafts: Vec<(usize, Tree)>,
    /// The work after which the search should stop.
    pub enough_at: u64,
    /// Failing programs that are near a repair, for the search to go on from.
    pub leads: Vec<String>,
}

impl<'a, 'p> Judge<'a, 'p> {
    pub fn new(finisher: Finisher<'a, 'p>, report: Reporter<'a>) -> Self {
        let (grafts, leads) = (Vec::new(), Vec::new());
        Self {
            finisher,
            report,
            proved: None,
            suggestion: None,
            unproved: 0,
            considered: 0,
            grafts,
            enough_at: u64::MAX,
            leads,
        }
    }

    /// A candidate that costs this much cannot become the answer.
    pub fn size_to_beat(&self) -> usize {
        let bounded: usize = self.bounded_suggestion().map_or(usize::MAX, |fix| fix.weight + COSTS.whole_proof);
        self.proved.as_ref().map_or(usize::MAX, |proved| proved.fix.weight).min(bounded)
    }

    /// The cost of the cheapest fix, whatever its proof.
    pub fn cheapest(&self) -> usize {
        self.suggestion
            .iter()
            .chain(self.proved.as_ref().map(|it| &it.fix))
            .map(|fix| fix.weight)
            .min()
            .unwrap_or(usize::MAX)
    }

    fn bounded_suggestion(&self) -> Option<&Finished> {
        self.suggestion.as_ref().filter(|fix| fix.bounded.as_ref().is_some_and(BoundedProof::is_telling))
    }

    fn has_reported_repair(&self) -> bool {
        self.proved.as_ref().is_some_and(|proved| proved.is_reported)
    }

    fn has_small_repair(&self) -> bool {
        self.proved.as_ref().is_some_and(|proved| self.finisher.metric.is_small(proved.fix.size))
    }

    fn is_better(&self, fix: &Finished) -> bool {
        let key = |fix: &Finished| (!self.finisher.metric.is_small(fix.size), fix.weight);
        self.proved.as_ref().is_none_or(|proved| key(fix) < key(&proved.fix)) && !self.is_outdone(fix)
    }

    /// Whether the suggestion would be the better answer even if `fix` had a whole proof.
    fn is_outdone(&self, fix: &Finished) -> bool {
        self.bounded_suggestion().is_some_and(|natural| {
            let allowance: usize = if fix.oddness > natural.oddness { 0 } else { COSTS.whole_proof };
            !self.finisher.metric.is_small(fix.size) || natural.weight + allowance < fix.weight
        })
    }

    /// While the last save's repair still serves, it is the answer.
    pub fn follow_earlier(&mut self) {
        let Some(earlier) = self.finisher.task.earlier else { return };
        self.consider(earlier, false);
        if self.has_small_repair() {
            self.enough_at = 0;
        }
    }

    /// The textbook fixes may be the whole answer, or else a start.
    pub fn follow_mended(&mut self) {
        let Some(mended) = self.finisher.task.mended.filter(|_| self.enough_at > 0).map(|it| &*it.text) else { return };
        let Some(tree) = self.finisher.parse(mended) else { return };
        if self.finisher.evaluator.passes(&exec::compile(&tree.program)) {
            self.consider(mended, false);
        } else {
            self.leads.push(mended.into());
        }
    }

    /// False for a program that nobody would write, which takes next to no work.
    pub fn consider(&mut self, text: &str, is_graft: bool) -> bool {
        self.considered += 1;
        let _candidate = info_span!("candidate", number = self.considered).entered();
        info!("passes the probes: {}", log::changes(self.finisher.task.student, text));
        let tree = self.finisher.parse(text).filter(|tree| !self.finisher.is_contrived(tree));
        if tree.is_none() {
            info!("loses: nobody would write it");
        }
        tree.map(|tree| self.weigh(tree, text, is_graft, TUNING.retrimmings)).is_some()
    }

    fn weigh(&mut self, tree: Tree, text: &str, is_graft: bool, chances: usize) {
        if !self.finisher.survives(&exec::compile(&tree.program), inputs::Tier::Tailored) {
            info!("loses: it fails another input, which becomes a probe");
            return self.leads.push(text.into());
        }
        let Some(mut trimmed) = self.finisher.trim(&tree) else { return info!("loses: it cannot be laid out") };
        if self.is_better(&trimmed) {
            let Some(polished) = self.finisher.polish(trimmed) else { return info!("loses: it has no plain form") };
            trimmed = polished;
        }
        info!(
            weight = trimmed.weight,
            oddness = trimmed.oddness,
            size = trimmed.size,
            "trimmed to: {}",
            self.changes(&trimmed)
        );
        if !self.is_better(&trimmed) {
            return info!("loses: the best fix so far weighs {}", self.cheapest());
        }
        if trimmed.size > 2 * TUNING.tiny_cost {
            self.leads.extend(self.finisher.partial_repairs(&trimmed.tree));
        }
        if self.suggestion.as_ref().is_some_and(|known| known.is_like(&trimmed)) {
            return info!("loses: it edits the same lines as the suggestion, and is no lighter");
        }
        if self.finisher.metric.is_rewrite(&trimmed.tree) {
            return info!("loses: it is a rewrite");
        }
        let effort = if self.suggestion.is_some() { Effort::Glance } else { Effort::Quick };
        match self.finisher.prove(&trimmed.tree, effort) {
            Verdict::Proved(proof) => self.accept(trimmed, proof),
            Verdict::Refuted => {
                info!("loses: a deeper search finds a failing input");
                self.leads.extend([trimmed.tree.text, text.into()]);
                // What was taken back may be needed after all, for the input that is now a probe.
                if chances > 0 && self.finisher.evaluator.passes(&exec::compile(&tree.program)) {
                    self.weigh(tree, text, is_graft, chances - 1);
                }
            }
            Verdict::Unproved => {
                self.grafts.extend(is_graft.then_some((trimmed.size, tree)));
                self.note_unproved(trimmed);
            }
        }
    }

    fn accept(&mut self, fix: Finished, proof: Proof) {
        if !self.is_better(&fix) || self.finisher.metric.is_rewrite(&fix.tree) {
            return info!("loses: it is proved, but is a rewrite or no better than the best so far");
        }
        info!(weight = fix.weight, "wins so far, as the lightest proved fix: {}", self.changes(&fix));
        let is_small: bool = self.finisher.metric.is_small(fix.size);
        let is_reported: bool = is_small && fix.oddness < COSTS.oddity || self.has_reported_repair();
        if is_reported {
            self.finisher.report(&fix, Some(proof.clone()), self.report);
        }
        if is_small {
            self.be_patient_for(&fix, 0);
        }
        self.proved = Some(Proved { fix, proof, is_reported });
    }

    /// The more the best fix costs, the longer the search goes on for a cheaper one.
    fn be_patient_for(&mut self, fix: &Finished, least: u64) {
        let patience: u64 = match fix.weight {
            weight if weight <= TUNING.tiny_cost => 0,
            _ if fix.oddness >= COSTS.oddity => TUNING.patience,
            weight => (weight as u64 * TUNING.patience_per_cost).min(TUNING.patience / 2),
        };
        self.enough_at = self.enough_at.min(self.finisher.evaluator.spent + patience.max(least));
    }

    fn note_unproved(&mut self, mut fix: Finished) {
        if !self.finisher.metric.is_small(fix.size) {
            return info!("loses: it has no proof, and is too large to suggest");
        }
        self.unproved += 1;
        if self.suggestion.as_ref().is_none_or(|known| fix.weight < known.weight) {
            // The first is shown at once, as its bound takes a while.
            let is_first: bool = self.suggestion.is_none() && !self.has_reported_repair();
            let is_shown: bool =
                is_first && self.finisher.survives(&exec::compile(&fix.tree.program), inputs::Tier::Deep);
            if is_shown {
                self.finisher.report(&fix, None, self.report);
            }
            match self.finisher.bound(&mut fix, Effort::Quick) {
                Verdict::Proved(proof) => return self.accept(fix, proof),
                Verdict::Refuted => {
                    info!("loses: the search for a bound finds a failing input");
                    if is_shown {
                        (self.report)(None, self.finisher.suite, self.finisher.prover);
                    }
                    return self.leads.push(fix.tree.text);
                }
                Verdict::Unproved if self.has_reported_repair() => return info!("loses: another fix is proved"),
                Verdict::Unproved => self.finisher.report(&fix, None, self.report),
            }
            let is_telling: bool = fix.bounded.as_ref().is_some_and(BoundedProof::is_telling);
            self.be_patient_for(&fix, if is_telling { 0 } else { TUNING.patience });
            info!(weight = fix.weight, "wins so far, as the lightest suggestion: {}", self.changes(&fix));
            self.suggestion = Some(fix);
        } else {
            info!("loses: it has no proof, and the suggestion is no heavier");
        }
        if self.unproved >= TUNING.most_unproved {
            self.enough_at = self.enough_at.min(self.finisher.evaluator.spent);
        }
    }

    /// Tries harder to prove the suggestion, and gives the last answer.
    pub fn conclude(&mut self, ingredients: &Ingredients) {
        let _stage = info_span!("conclude").entered();
        let is_worth_proving: bool = self.suggestion.as_ref().is_some_and(|fix| self.is_better(fix)) && !self.is_late();
        if let Some(fix) = self.suggestion.take_if(|_| is_worth_proving) {
            match self.finisher.prove(&fix.tree, Effort::Firm) {
                Verdict::Proved(proof) => self.accept(fix, proof),
                Verdict::Refuted => self.withdraw(),
                Verdict::Unproved => self.suggestion = Some(fix),
            }
        }
        self.widen_the_bound();
        self.aid_the_proof(ingredients);
        if let Some(Proved { fix, proof, .. }) =
            self.proved.take().filter(|it| !it.is_reported && !self.is_outdone(&it.fix))
        {
            self.finisher.report(&fix, Some(proof), self.report);
        }
    }

    /// The search gives each suggestion a quick bound. The last one gets more, if that covers little.
    fn widen_the_bound(&mut self) {
        let is_wanted: bool = !self.has_small_repair() && !self.has_reported_repair() && !self.is_late();
        let is_slight = |fix: &mut Finished| is_wanted && fix.bounded.as_ref().is_some_and(BoundedProof::is_slight);
        let Some(mut fix) = self.suggestion.take_if(is_slight) else { return };
        match self.finisher.bound(&mut fix, Effort::Thorough) {
            Verdict::Proved(proof) => self.accept(fix, proof),
            Verdict::Refuted => self.withdraw(),
            Verdict::Unproved => {
                self.finisher.report(&fix, None, self.report);
                self.suggestion = Some(fix);
            }
        }
    }

    /// Where a fix has no proof worth the name, brings it nearer to the reference until the prover can follow it.
    fn aid_the_proof(&mut self, ingredients: &Ingredients) {
        if self.is_content() {
            return;
        }
        self.grafts.sort_by_key(|(size, _)| *size);
        let searched: Vec<_> = self.grafts.drain(..).take(2).map(|(_, graft)| graft).collect();
        let mut grafts = self.aided_suggestions(ingredients);
        grafts.extend(self.grafts_on_suggestion(ingredients));
        grafts.extend(searched);
        grafts.sort_by_cached_key(|graft| !self.finisher.metric.is_small(self.finisher.metric.size(&graft.text)));
        for graft in grafts.iter().take(TUNING.most_graft_proofs) {
            if self.is_content() {
                return;
            }
            if matches!(self.finisher.prove(graft, Effort::Glance), Verdict::Proved(_))
                && let Some(trimmed) = self.finisher.trim_proved(graft)
                && let Verdict::Proved(proof) = self.finisher.prove(&trimmed.tree, Effort::Glance)
            {
                return self.accept(trimmed, proof);
            }
        }
    }

    fn withdraw(&mut self) {
        info!("the suggestion loses: more effort finds a failing input");
        (self.report)(None, self.finisher.suite, self.finisher.prover);
    }

    fn changes(&self, fix: &Finished) -> String {
        log::changes(self.finisher.task.student, &fix.tree.text)
    }

    fn is_content(&self) -> bool {
        self.has_small_repair() || self.bounded_suggestion().is_some() || self.is_late()
    }

    fn is_late(&self) -> bool {
        Instant::now() >= self.finisher.task.deadline
    }

    fn aided_suggestions(&mut self, ingredients: &Ingredients) -> Vec<Tree> {
        let Some(tree) = self.suggestion.as_ref().map(|fix| &fix.tree) else { return Vec::new() };
        let aids = EditSpace::new(tree, ingredients, &[]).propose(Tier::Aid).into_iter();
        aids.filter_map(|(_, patch)| self.finisher.parse(&patch.padded(&tree.text).apply(&tree.text))).collect()
    }

    /// The suggestion with its loops replaced by the reference's: the cheapest graft for each set of loops, and as
    /// many as fit together. The more loops one replaces the likelier its proof, so among the small those come first.
    fn grafts_on_suggestion(&mut self, ingredients: &Ingredients) -> Vec<Tree> {
        let finisher = &mut self.finisher;
        let candidate =
            self.suggestion.as_ref().and_then(|fix| Candidate::new(&fix.tree.text, finisher.task.surroundings));
        let Some(mut candidate) = candidate else { return Vec::new() };
        let tree = candidate.tree.clone();
        let has_loops = tree.statements.iter().any(|statement| statement.is_loop());
        let is_part =
            |statement: &&Statement| if has_loops { statement.is_loop() } else { statement.condition().is_some() };
        let parts: Vec<_> = tree.statements.iter().filter(is_part).map(|statement| statement.span).collect();
        let replaced = |patch: &Patch| -> Vec<Span> {
            parts
                .iter()
                .copied()
                .filter(|part| patch.changes().iter().any(|change| change.span.contains(*part)))
                .collect()
        };
        let mut passes = |patch: &Patch| {
            finisher.evaluator.build(&mut candidate, patch).is_some_and(|code| finisher.evaluator.passes(&code))
        };
        let (mut chosen, mut all) = (Vec::<Patch>::new(), Patch::default());
        for (_, patch) in EditSpace::new(&tree, ingredients, &[]).propose(Tier::Graft) {
            let own = replaced(&patch);
            if !own.is_empty() && chosen.iter().all(|known| replaced(known) != own) && passes(&patch) {
                chosen.push(patch);
            }
        }
        for patch in &chosen {
            let more = all.clone().and(patch.clone());
            if more.is_sound() && passes(&more) {
                all = more;
            }
        }
        push_new(&mut chosen, all);
        let grafted = chosen
            .iter()
            .filter(|patch| patch.is_sound())
            .map(|patch| (candidate.patched_text(patch), replaced(patch).len()));
        let mut grafted: Vec<_> = grafted.collect();
        grafted.sort_by_cached_key(|(text, count)| {
            let size = finisher.metric.size(text);
            if finisher.metric.is_small(size) { (false, parts.len() - count, size) } else { (true, 0, size) }
        });
        grafted.iter().take(TUNING.most_graft_proofs).filter_map(|(text, _)| finisher.parse(text)).collect()
    }
}
