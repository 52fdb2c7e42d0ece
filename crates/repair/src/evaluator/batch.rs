//! Compiles many edits at once, each behind a selector, so that the rest of the program is checked and compiled once.

use c::syntax::Unit;
use c::tree::Tree;
use c::typed::Program;
use c::{Alternative, Alternatives, Span};
use exec::Code;
use rustc_hash::FxHashMap;

use super::classes::Shared;
use super::{Candidate, Evaluator};
use crate::patch::Patch;

#[derive(Default)]
pub struct Batch {
    pub(super) programs: Vec<Shared>,
    entries: FxHashMap<Patch, Entry>,
}

enum Entry {
    /// In one of the `programs`.
    Selected(usize, Alternative),
    /// No selector can hold it, as it changes a declaration or several places.
    Alone(Unit),
    Invalid,
}

/// A patched program, ready to run.
pub(super) enum Version {
    Selected(usize, Alternative),
    Alone(Box<Code>),
}

pub fn parsing_units(patch: &Patch) -> u64 {
    (12 + patch.changes().iter().map(|change| change.text.len()).sum::<usize>() / 2) as u64
}

pub fn compiling_units(tree: &Tree) -> u64 {
    (10 + tree.tokens.len() / 5) as u64
}

impl Evaluator {
    /// Makes these patches cheap to try, in place of those before.
    pub fn prepare<'p>(&mut self, candidate: &mut Candidate, patches: impl Iterator<Item = &'p Patch>) {
        let (mut batch, mut parsed) = (Batch::default(), Vec::<(Patch, Unit)>::new());
        for patch in patches {
            self.spent += parsing_units(patch);
            match candidate.patched_unit(patch) {
                Some(unit) => parsed.push((patch.clone(), unit)),
                None => drop(batch.entries.insert(patch.clone(), Entry::Invalid)),
            }
        }
        self.fill(&mut batch, &candidate.tree, parsed);
        candidate.batch = batch;
    }

    /// An edit can spoil the whole program, as by leaving an order of evaluation open. Then each half is tried.
    fn fill(&mut self, batch: &mut Batch, tree: &Tree, parsed: Vec<(Patch, Unit)>) {
        let mut alternatives = Alternatives::new(&tree.unit);
        let mut selected: Vec<(Alternative, (Patch, Unit))> = Vec::new();
        let is_worth_it: bool = parsed.len() > 2 && tree.program.choices.is_empty();
        for (patch, unit) in parsed {
            let is_inside = |body: Span| patch.changes().iter().all(|change| body.contains(change.span));
            let fits: bool = is_worth_it && tree.functions.iter().any(|function| is_inside(function.node.body.span));
            match fits.then(|| alternatives.add(&unit)).flatten() {
                Some(alternative) => selected.push((alternative, (patch, unit))),
                None => drop(batch.entries.insert(patch, Entry::Alone(unit))),
            }
        }
        if selected.is_empty() {
            return;
        }
        self.spent += compiling_units(tree) + 4 * selected.len() as u64;
        let program: Option<Program> = c::check(&alternatives.unit()).ok().filter(|it| it.choices.is_empty());
        if let Some(program) = program {
            let (at, code): (usize, Code) = (batch.programs.len(), exec::compile_noting(&program));
            let compiled: Vec<Alternative> = selected.iter().map(|it| it.0).filter(|&it| code.has(it)).collect();
            let entry = |it: Alternative| if code.has(it) { Entry::Selected(at, it) } else { Entry::Invalid };
            batch.entries.extend(selected.into_iter().map(|(it, (patch, _))| (patch, entry(it))));
            return batch.programs.push(Shared::new(code, compiled));
        }
        let mut first: Vec<(Patch, Unit)> = selected.into_iter().map(|it| it.1).collect();
        let second: Vec<(Patch, Unit)> = first.split_off(first.len() / 2);
        [first, second].into_iter().for_each(|half| self.fill(batch, tree, half));
    }

    /// `None` if the patched program does not compile.
    pub(super) fn version(&mut self, candidate: &mut Candidate, patch: &Patch) -> Option<Version> {
        let unit: Unit = match candidate.batch.entries.remove(patch) {
            Some(Entry::Selected(program, alternative)) => return Some(Version::Selected(program, alternative)),
            Some(Entry::Alone(unit)) => unit,
            Some(Entry::Invalid) => return None,
            None => {
                self.spent += parsing_units(patch);
                candidate.patched_unit(patch)?
            }
        };
        self.spent += compiling_units(&candidate.tree);
        Some(Version::Alone(Box::new(exec::compile_noting(&c::check(&unit).ok()?))))
    }
}
