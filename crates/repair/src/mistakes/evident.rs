//! The mistakes that are plain to see without a repair, so that a repair can be held to mending them.

use c::Span;
use c::tree::Tree;
use exec::Machine;
use task::inputs::{Case, Subject};
use task::report::Edit;

use super::{Attempt, Sign, signs};
use crate::hint::Failing;
use crate::trace::Trace;

#[derive(Default)]
pub struct Evident(Vec<Sign>);

impl Evident {
    pub fn in_program(failing: Failing) -> Evident {
        let tree: Option<Tree> = Tree::parse(failing.student.text, failing.brief.surroundings());
        tree.map(|tree| Evident::in_tree(&tree, failing.counterexample.case())).unwrap_or_default()
    }

    fn in_tree(tree: &Tree, case: &Case) -> Evident {
        let trace: Trace = Trace::of(&mut Machine::new(), &Subject::new(&tree.text, &tree.program), case);
        let attempt = Attempt { tree, case, trace: &trace, cases: &[], history: None };
        let is_in_use =
            |span: Span| tree.functions.iter().all(|it| !it.node.span.contains(span) || attempt.was_run(it.node.span));
        let is_plain = |sign: &Sign| sign.stands_alone() && is_in_use(sign.span);
        Evident(signs(attempt).map(|seen| seen.sign).filter(is_plain).collect())
    }

    /// Whether a fix makes up for one of them elsewhere, or leaves them all as plain as they were.
    pub fn is_evaded_by(&self, repaired: &Tree, edits: &[Edit], case: &Case) -> bool {
        let is_edited = |place: &Span| edits.iter().any(|it| it.span.start <= place.end && place.start <= it.span.end);
        self.0.iter().any(|sign| !sign.reach.iter().any(is_edited))
            || !self.0.is_empty() && Evident::in_tree(repaired, case).0.len() >= self.0.len()
    }
}
