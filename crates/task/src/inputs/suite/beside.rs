//! What a suite leaves to another core.

use std::sync::Arc;

use c::typed::Program;
use exec::Code;

use super::Suite;
use crate::assignment::Assignment;
use crate::inputs::ahead::{Ahead, Job};
use crate::inputs::cache::Cache;
use crate::inputs::case::Case;
use crate::inputs::generate::Made;
use crate::inputs::search::Search;
use crate::inputs::survey::Number;
use crate::inputs::tiers::Tier;

impl Suite {
    /// Has the deep tiers made on another core, if there is one.
    pub fn work_ahead(&mut self) {
        if std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1) && self.ahead.is_none() {
            self.start_ahead(&Tier::ALL[Tier::Guided as usize..], None);
        }
    }

    /// For a program that has passed the limits: starts the search that `obstacle` would make up to `Tier::Deep`. One core
    /// does it too, so that inputs which are admitted meanwhile change it on no machine.
    pub fn search_ahead(&mut self, code: &Code) {
        self.start_ahead(&[Tier::Guided, Tier::Deep], Some((code.clone(), self.admitted.clone())));
    }

    /// For work that turns out not to be needed.
    pub fn stop_ahead(&mut self) {
        self.ahead = None;
    }

    fn start_ahead(&mut self, tiers: &[Tier], suspect: Option<(Code, Vec<Case>)>) {
        let made = |tier: &Tier| Some((*tier, self.tiers[*tier as usize].clone()?));
        let wanted: Vec<Tier> = tiers.iter().copied().filter(|&tier| self.tiers[tier as usize].is_none()).collect();
        if suspect.is_some() || !wanted.is_empty() {
            self.ahead = Ahead::start(Job {
                origin: self.origin.clone(),
                cache: self.cache.clone(),
                constants: self.constants.clone(),
                known: tiers.iter().filter(|_| suspect.is_some()).filter_map(made).collect(),
                wanted,
                suspect,
            });
        }
    }

    pub(in crate::inputs) fn twin(
        origin: &Arc<(Assignment, Program)>,
        cache: Option<Cache>,
        constants: Vec<Number>,
        known: Vec<(Tier, Made)>,
    ) -> Option<Self> {
        let mut twin = Self { constants, cache, ..Self::new(&origin.0, &origin.1).ok()? };
        twin.cases(Tier::Standard);
        known.into_iter().for_each(|(tier, made)| twin.tiers[tier as usize] = Some(made));
        Some(twin)
    }

    pub(in crate::inputs) fn search_past_the_limits(&mut self, code: &Code, admitted: Vec<Case>) -> Search {
        self.admitted = admitted;
        self.search_tiers(code, &[Tier::Guided, Tier::Deep])
    }

    /// What `search_ahead` has found for this program, and what the inputs that were admitted since then show.
    pub(super) fn searched_ahead(&mut self, code: &Code) -> Option<Search> {
        let mut search: Search = self.ahead.as_ref()?.take_search(code)?;
        [Tier::Guided, Tier::Deep].into_iter().for_each(|tier| _ = self.cases(tier));
        self.admitted.extend(search.failing.clone());
        let before: Search = self.search(code, Tier::Limits);
        self.tried = self.tried.max(before.passed + search.passed);
        search.failing = before.failing.or(search.failing);
        Some(search)
    }
}
