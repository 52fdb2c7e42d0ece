//! The student's own code that a fix has made needless. Trimming takes back only what the fix brought in.

use c::syntax::{BinaryOp, ExprKind};
use c::tree::{Statement, Tree};
use exec::Code;
use rustc_hash::FxHashSet;
use task::inputs::Tier;
use task::report::Edit;

use super::{Finished, Finisher};
use crate::evaluator::Candidate;
use crate::patch::Patch;
use crate::rank::{Feature, signs};
use crate::tuning::TUNING;

impl Finisher<'_, '_> {
    /// The text of the fix with one needless part fewer, if it has one.
    pub fn plainer(&mut self, fix: &Finished) -> Option<String> {
        without_bare_braces(fix).or_else(|| self.without_idle_clause(fix)).or_else(|| Self::without_dead_end(fix))
    }

    /// A statement that a new jump has cut off goes too.
    fn without_dead_end(fix: &Finished) -> Option<String> {
        let tree: &Tree = Some(&fix.tree).filter(|_| fix.features.has(Feature::DeadStatement))?;
        let jumps = (0..tree.statements.len()).filter(|&it| tree.statements[it].is_jump());
        let next = jumps.filter_map(|jump| tree.next(jump)).find(|&next| tree.statements[next].is_simple())?;
        Some(Patch::delete(tree.statements[next].span).apply(&tree.text))
    }

    /// The fix without a clause that it has made needless, as `n <= 2` does to `n == 2` beside it.
    fn without_idle_clause(&mut self, fix: &Finished) -> Option<String> {
        let is_joined = |it: &Edit| it.replacement.contains("&&") || it.replacement.contains("||");
        let (student, tree): (&Tree, &Tree) = (self.metric.student, &fix.tree);
        (fix.edits.iter().any(is_joined) || fix.features.has(Feature::OneWayTest)).then_some(())?;
        let mut candidate: Candidate = self.evaluator.open(&tree.text, self.task.surroundings)?;
        let own: FxHashSet<String> = student.expressions.iter().map(|it| student.code(it.span)).collect();
        let joins = tree.expressions.iter().filter(|it| !it.is_macro && !own.contains(&tree.code(it.span)));
        let halves = joins.flat_map(|it| match &it.node.kind {
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, left, right, .. } => {
                vec![Patch::replace(it.span, tree.code(left.span)), Patch::replace(it.span, tree.code(right.span))]
            }
            _ => Vec::new(),
        });
        let halves: Vec<Patch> = halves.take(TUNING.most_hunks_for_pairs).collect();
        let patch: &Patch = halves.iter().find(|patch| {
            let code: Option<Code> = self.evaluator.build(&mut candidate, patch);
            code.is_some_and(|code| self.evaluator.passes(&code) && self.survives(&code, Tier::Limits))
        })?;
        Some(candidate.patched_text(patch))
    }
}

/// Braces that belong to nothing any more.
fn without_bare_braces(fix: &Finished) -> Option<String> {
    let tree: &Tree = Some(&fix.tree).filter(|_| fix.features.has(Feature::BareBlock))?;
    let declares = |block: &Statement| block.children.iter().any(|&inner| tree.statements[inner].is_declaration());
    let block: &Statement = tree.statements.iter().find(|it| signs::is_bare_block(tree, it) && !declares(it))?;
    let braces = [tree.tokens[tree.token_at(block.span.start)].1, tree.token_before(block.span.end)];
    Some(braces.into_iter().map(Patch::delete).collect::<Patch>().padded(&tree.text).apply(&tree.text))
}
