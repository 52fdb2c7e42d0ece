//! Decides what becomes of each program that passes the probes, and when the search has found enough.

use std::time::Instant;

use super::Reporter;
use super::bench::Workpiece;
use super::donor::{Donor, push_new};
use super::draft::{Draft, Statement};
use super::edits::{Scene, Tier};
use super::finish::{Finished, Finisher, Verdict};
use super::patch::Patch;
use crate::c::Span;
use crate::exec;
use crate::inputs;
use crate::prove::{Effort, Proof};

/// After this many fixes that pass every input and are not proved, more of the same are unlikely to be.
const MOST_UNPROVED: usize = 3;
/// How many grafts are tried for the sake of a proof alone.
const MOST_GRAFT_PROOFS: usize = 4;
/// No repair of this size is worth bettering.
const TINY: usize = 3;

pub struct Judge<'a, 'p> {
    pub finisher: Finisher<'a, 'p>,
    report: Reporter<'a>,
    /// The size and the weight of the best proved repair.
    proved: Option<(usize, usize)>,
    /// The smallest fix that passes every input and is not proved.
    suggestion: Option<Finished>,
    unproved: usize,
    /// Grafts that pass every input, as they were before anything was taken back, by their size afterwards.
    grafts: Vec<(usize, Draft)>,
    /// The work after which the search should stop.
    pub enough_at: u64,
    /// Failing programs that are near a repair, for the search to go on from.
    pub leads: Vec<String>,
}

impl<'a, 'p> Judge<'a, 'p> {
    pub fn new(finisher: Finisher<'a, 'p>, report: Reporter<'a>) -> Self {
        let (grafts, leads) = (Vec::new(), Vec::new());
        Self { finisher, report, proved: None, suggestion: None, unproved: 0, grafts, enough_at: u64::MAX, leads }
    }

    pub fn size_to_beat(&self) -> usize {
        self.proved.map_or(usize::MAX, |(_, weight)| weight)
    }

    fn has_small_repair(&self) -> bool {
        self.proved.is_some_and(|(size, _)| self.finisher.ruler.is_small(size))
    }

    fn is_better(&self, fix: &Finished) -> bool {
        let key = |size, weight| (!self.finisher.ruler.is_small(size), weight);
        self.proved.is_none_or(|(size, weight)| key(fix.size, fix.weight) < key(size, weight))
    }

    /// While the last save's repair still serves, it is the answer.
    pub fn follow_earlier(&mut self) {
        let Some(earlier) = self.finisher.task.earlier else { return };
        self.consider(earlier, false);
        if self.has_small_repair() {
            self.enough_at = 0;
        }
    }

    pub fn consider(&mut self, text: &str, is_graft: bool) {
        let Some(draft) = self.finisher.parse(text).filter(|draft| !self.finisher.is_contrived(draft)) else { return };
        if !self.finisher.survives(&exec::compile(&draft.program), inputs::Tier::Tailored) {
            return self.leads.push(text.into());
        }
        let Some(mut trimmed) = self.finisher.trim(&draft) else { return };
        if self.is_better(&trimmed)
            && let Some(plainer) = self.finisher.without_idle_statement(&trimmed.draft)
        {
            let Some(plainer) = self.finisher.parse(&plainer).and_then(|it| self.finisher.trim(&it)) else { return };
            trimmed = plainer;
        }
        if !self.is_better(&trimmed) {
            return;
        }
        if trimmed.size > 2 * TINY {
            self.leads.extend(self.finisher.partial_repairs(&trimmed.draft));
        }
        let is_no_news = self.suggestion.as_ref().is_some_and(|known| known.is_like(&trimmed));
        if is_no_news || self.finisher.ruler.is_rewrite(&trimmed.draft) {
            return;
        }
        let effort = if self.suggestion.is_some() { Effort::Glance } else { Effort::Quick };
        match self.finisher.prove(&trimmed.draft, effort) {
            Verdict::Proved(proof) => self.accept(&trimmed, proof),
            Verdict::Refuted => self.leads.extend([trimmed.draft.text, text.into()]),
            Verdict::Unproved => {
                self.grafts.extend(is_graft.then_some((trimmed.size, draft)));
                self.note_unproved(trimmed);
            }
        }
    }

    fn accept(&mut self, finished: &Finished, proof: Proof) {
        if !self.is_better(finished) || self.finisher.ruler.is_rewrite(&finished.draft) {
            return;
        }
        self.proved = Some((finished.size, finished.weight));
        self.finisher.report(finished, Some(proof), self.report);
        let patience = match finished.weight {
            0..=TINY => 0,
            weight if self.has_small_repair() => (weight as u64 * 4000).min(150_000),
            _ => return,
        };
        self.enough_at = self.enough_at.min(self.finisher.bench.spent + patience);
    }

    /// The first such fix gets more effort, as it is likely to be the student's own.
    fn note_unproved(&mut self, mut fix: Finished) {
        if !self.finisher.ruler.is_small(fix.size) {
            return;
        }
        self.unproved += 1;
        let is_best = self.suggestion.as_ref().is_none_or(|known| fix.weight < known.weight);
        if is_best && !self.has_small_repair() {
            let mut verdict = self.finisher.bound(&mut fix);
            if matches!(verdict, Verdict::Unproved) && self.suggestion.is_none() {
                verdict = self.finisher.prove(&fix.draft, Effort::Firm);
            }
            match verdict {
                Verdict::Proved(proof) => return self.accept(&fix, proof),
                Verdict::Refuted => return self.leads.push(fix.draft.text),
                Verdict::Unproved if self.proved.is_none() => self.finisher.report(&fix, None, self.report),
                Verdict::Unproved => {}
            }
        }
        let patience = if self.unproved >= MOST_UNPROVED { 0 } else { 300_000 };
        self.enough_at = self.enough_at.min(self.finisher.bench.spent + patience);
        if is_best {
            self.suggestion = Some(fix);
        }
    }

    /// Where no small repair is proved, brings a fix nearer to the reference until the prover can follow it.
    pub fn conclude(&mut self, donor: &Donor) {
        if self.is_content() {
            return;
        }
        self.grafts.sort_by_key(|(size, _)| *size);
        let searched: Vec<_> = self.grafts.drain(..).take(2).map(|(_, graft)| graft).collect();
        let mut grafts = self.aided_suggestions(donor);
        grafts.extend(self.grafts_on_suggestion(donor));
        grafts.extend(searched);
        grafts.sort_by_cached_key(|graft| !self.finisher.ruler.is_small(self.finisher.ruler.size(&graft.text)));
        for graft in grafts.iter().take(MOST_GRAFT_PROOFS) {
            if self.is_content() {
                return;
            }
            if matches!(self.finisher.prove(graft, Effort::Glance), Verdict::Proved(_))
                && let Some(trimmed) = self.finisher.trim_proved(graft)
                && let Verdict::Proved(proof) = self.finisher.prove(&trimmed.draft, Effort::Glance)
            {
                return self.accept(&trimmed, proof);
            }
        }
    }

    fn is_content(&self) -> bool {
        self.has_small_repair() || Instant::now() >= self.finisher.task.deadline
    }

    fn aided_suggestions(&mut self, donor: &Donor) -> Vec<Draft> {
        let Some(draft) = self.suggestion.as_ref().map(|fix| &fix.draft) else { return Vec::new() };
        let aids = Scene::new(draft, donor, &[]).propose(Tier::Aid).into_iter();
        aids.filter_map(|(_, patch)| self.finisher.parse(&patch.padded(&draft.text).apply(&draft.text))).collect()
    }

    /// The suggestion with its loops replaced by the reference's: the cheapest graft for each set of loops, and as
    /// many as fit together. The more loops one replaces the likelier its proof, so among the small those come first.
    fn grafts_on_suggestion(&mut self, donor: &Donor) -> Vec<Draft> {
        let finisher = &mut self.finisher;
        let piece =
            self.suggestion.as_ref().and_then(|fix| Workpiece::new(&fix.draft.text, finisher.task.surroundings));
        let Some(mut piece) = piece else { return Vec::new() };
        let draft = piece.draft.clone();
        let has_loops = draft.statements.iter().any(|statement| statement.is_loop());
        let is_part =
            |statement: &&Statement| if has_loops { statement.is_loop() } else { statement.condition().is_some() };
        let parts: Vec<_> = draft.statements.iter().filter(is_part).map(|statement| statement.span).collect();
        let replaced = |patch: &Patch| -> Vec<Span> {
            parts
                .iter()
                .copied()
                .filter(|part| patch.changes().iter().any(|change| change.span.contains(*part)))
                .collect()
        };
        let mut passes =
            |patch: &Patch| finisher.bench.build(&mut piece, patch).is_some_and(|code| finisher.bench.passes(&code));
        let (mut chosen, mut all) = (Vec::<Patch>::new(), Patch::default());
        for (_, patch) in Scene::new(&draft, donor, &[]).propose(Tier::Graft) {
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
            .map(|patch| (piece.patched_text(patch), replaced(patch).len()));
        let mut grafted: Vec<_> = grafted.collect();
        grafted.sort_by_cached_key(|(text, count)| {
            let size = finisher.ruler.size(text);
            if finisher.ruler.is_small(size) { (false, parts.len() - count, size) } else { (true, 0, size) }
        });
        grafted.iter().take(MOST_GRAFT_PROOFS).filter_map(|(text, _)| finisher.parse(text)).collect()
    }
}
