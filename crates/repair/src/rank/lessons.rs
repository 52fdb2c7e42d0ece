//! Examples for `examples/fit`: the fixes that a program could be given, beside the one that its student made.

use c::tree::Tree;
use prove::Prover;
use rustc_hash::FxHashSet;
use task::inputs::{Case, Suite, Tier as Depth};

use super::Features;
use super::place::Context;
use crate::evaluator::Candidate;
use crate::finish::{Finished, laid_out};
use crate::ingredients::Ingredients;
use crate::judge::Judge;
use crate::mutations::{EditSpace, Tier};
use crate::patch::{Patch, distance, spellings};
use crate::search::Search;
use crate::{Found, Task, prepared};

/// A fix that is this many tokens larger than the student's is another fix, even on the same lines.
const SPARE_TOKENS: usize = 4;
/// So many of the edits that could be proposed stand for all, where there is nothing to run.
const DRAWN_EDITS: usize = 40;

pub struct Example {
    pub features: Features,
    pub size: usize,
    /// Whether it is the student's own fix, and whether it is much like it: on the same lines or the next, and no larger.
    pub is_own: bool,
    pub is_near: bool,
    /// Whether the search came to it by itself.
    pub is_found: bool,
}

/// Every fix that a patient search finds, and the student's `own`. Empty if that one does not pass.
pub fn with_runs(task: Task, own: &str, failing: &Case, suite: &mut Suite, prover: &mut Prover) -> Vec<Example> {
    let mut ignore: Option<Found> = None;
    let examples = prepared(task, failing, suite, prover, |finisher, ingredients| {
        let mut judge = Judge::new(finisher, &mut ignore);
        let own: Tree = judge.finisher.parse(own)?;
        judge.finisher.survives(&exec::compile(&own.program), Depth::Limits).then_some(())?;
        judge.keeps_all = true;
        let (mut finisher, mut fixes) = Search::new(judge, ingredients).into_judge().into_fixes();
        fixes.retain(|fix| finisher.survives(&exec::compile(&fix.tree.program), Depth::Limits));
        let own: Finished = finisher.trim(&own)?;
        let lines: FxHashSet<u32> = own.lines();
        let example = |fix: &Finished, is_found: bool| {
            let is_beside = |line: &u32| lines.iter().any(|own| own.abs_diff(*line) <= 1);
            let is_near: bool = fix.lines().iter().all(is_beside) && fix.size <= own.size + SPARE_TOKENS;
            Example { features: fix.features.clone(), size: fix.size, is_own: fix.is_same(&own), is_near, is_found }
        };
        let missed: Option<Example> = (!fixes.iter().any(|fix| fix.is_same(&own))).then(|| example(&own, false));
        Some(fixes.iter().map(|fix| example(fix, true)).chain(missed).collect())
    });
    examples.flatten().unwrap_or_default()
}

/// For a pair with no task to run: the student's edit among others that could be proposed, by what the text shows. Empty
/// unless theirs is one of those.
pub fn without_runs(before: &str, after: &str) -> Vec<Example> {
    let Some(candidate) = Candidate::new(before, None.into()) else { return Vec::new() };
    let (tree, wanted): (&Tree, Vec<&str>) = (&candidate.tree, spellings(after));
    if distance(&spellings(before), &wanted) > 2 * SPARE_TOKENS {
        return Vec::new();
    }
    let ingredients = Ingredients::new(tree.clone(), Vec::new());
    let space = EditSpace::new(tree, &ingredients, &[]);
    let tiers = [Tier::Surface, Tier::Small, Tier::Statement];
    let patches: Vec<Patch> = tiers.into_iter().flat_map(|tier| space.propose(tier)).map(|it| it.1).collect();
    let growth = |patch: &Patch| -> isize {
        patch.changes().iter().map(|it| spellings(&it.text).len() as isize - tree.length(it.span) as isize).sum()
    };
    let is_own = |patch: &&Patch| {
        growth(patch) == wanted.len() as isize - tree.tokens.len() as isize
            && spellings(&candidate.patched_text(patch)) == wanted
    };
    let Some(own) = patches.iter().find(is_own) else { return Vec::new() };
    let context = Context::new(tree, &[], "");
    let example = |patch: &Patch| {
        let edits = laid_out(tree, patch, None.into())?;
        let changes: Patch = edits
            .iter()
            .filter(|it| !it.only_indents(before))
            .map(|it| Patch::replace(it.span, &it.replacement))
            .collect();
        let mut features: Features = changes.features(before);
        context.add_features(&mut features, &changes, &Tree::parse(&candidate.patched_text(patch), None.into())?);
        features.0.retain(|(feature, _)| !feature.needs_reference());
        Some(Example { features, size: 0, is_own: patch == own, is_near: patch == own, is_found: true })
    };
    let others = patches.iter().step_by(patches.len() / DRAWN_EDITS + 1).filter(|patch| *patch != own);
    example(own).map(|own| [own].into_iter().chain(others.filter_map(example)).collect()).unwrap_or_default()
}
