//! The misconceptions that are plain to see without a repair, so that a repair can be held to mending them.

use c::Span;
use exec::Machine;
use task::inputs::{Case, Subject};
use task::report::Edit;

use super::Failing;
use super::misconceptions::{self, Attempt, Sign};
use super::trace::Trace;
use c::tree::Tree;

#[derive(Default)]
pub struct Evident(Vec<Sign>);

impl Evident {
    pub fn in_program(failing: Failing) -> Evident {
        let tree: Option<Tree> = Tree::parse(failing.student.text, failing.brief.surroundings());
        tree.map(|tree| Evident::in_tree(&tree, failing.counterexample.case())).unwrap_or_default()
    }

    fn in_tree(tree: &Tree, case: &Case) -> Evident {
        let trace: Trace = Trace::of(&mut Machine::new(), &Subject::new(&tree.text, &tree.program), case);
        Evident(misconceptions::signs(Attempt { tree, case, trace: &trace }).filter(|sign| sign.stands_alone).collect())
    }

    /// Whether a fix makes up for one of them elsewhere, or leaves them all as plain as they were.
    pub fn is_evaded_by(&self, repaired: &Tree, edits: &[Edit], case: &Case) -> bool {
        let is_edited = |place: &Span| edits.iter().any(|it| it.span.start <= place.end && place.start <= it.span.end);
        self.0.iter().any(|sign| !sign.reach.iter().any(is_edited))
            || !self.0.is_empty() && Evident::in_tree(repaired, case).0.len() >= self.0.len()
    }
}
