//! From a failing input to a repair, and the last check before one is called proved.

use std::time::Instant;

use super::{Answers, Pipeline};
use crate::engine::Earlier;
use crate::inputs::{Counterexample, Subject};
use crate::repair::{self, Found, Stop, Task};
use crate::report::Stage;

impl Pipeline<'_> {
    pub(super) fn mend(
        &mut self,
        student: &Subject,
        counterexample: &Counterexample,
        earlier: Option<&Earlier>,
        deadline: Instant,
        answers: &mut Answers,
    ) {
        answers.wrong(counterexample, self.suite.tried());
        answers.stage(Stage::Repairing);
        let assignment = self.assignment;
        let task = Task {
            student: student.text,
            reference: &assignment.reference.text,
            driver: assignment.brief.driver_text(),
            earlier: earlier.map(|earlier| earlier.repaired.as_str()),
            deadline,
        };
        let (prover, suite) = self.tools(answers);
        let stop = repair::search(task, counterexample.case(), suite, prover, &mut |found: Found| answers.fixed(found, Vec::new()));
        answers.finish_search(stop == Stop::Deadline);
    }
}
