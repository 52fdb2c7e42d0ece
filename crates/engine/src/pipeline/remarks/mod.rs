//! What is worth saying of a program that works: one remark of each kind at most.

mod repeated;
mod slow;
mod unreached;

use std::time::Instant;

use c::tree::Tree;
use task::inputs::{Subject, Tier};
use task::report::Remark;

use super::{Answers, Pipeline, or_nothing};

impl Pipeline<'_> {
    /// Past `latest` there are none, as a check that is killed at its time limit is marked as cut short.
    pub(super) fn advise(&mut self, student: &Subject, latest: Instant, answers: &mut Answers) {
        let _stage = tracing::info_span!("advise").entered();
        let remarks: Vec<Remark> = or_nothing("its advice", || {
            let tree = (Instant::now() < latest).then(|| Tree::parse(student.text, answers.brief().surroundings()));
            let Some(Some(tree)) = tree else { return Vec::new() };
            let slow: Option<Remark> = slow::remark(&tree, &student.code, &self.suite.up_to(Tier::Limits));
            // Slowness may be the very reason that some runs were stopped.
            if !answers.works() {
                return Vec::from_iter(slow);
            }
            let mut unreached = unreached::Unreached::of(&tree, &student.code);
            // The deeper search and the solver are only asked about what the cheap inputs leave.
            if unreached.remain_after(&self.suite.up_to(Tier::Limits)) {
                let (prover, suite) = self.tools(answers);
                prover.reach_untaken(Some(student), suite);
                unreached.remain_after(&suite.up_to(Tier::Guided));
            }
            [slow, unreached.remark(), repeated::remark(&tree)].into_iter().flatten().collect()
        });
        answers.advise(remarks);
    }
}
