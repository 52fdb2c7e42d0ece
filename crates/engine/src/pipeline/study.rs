//! The check of a classmate's program: it has far more time than a save, and looks for no fix.

use prove::{Effort, Open, Reach};
use task::inputs::{Subject, Tier};
use task::report::Event;

use super::{Answers, Decision, Pipeline};
use crate::{Request, Study};

impl Pipeline<'_> {
    pub fn study(&mut self, request: &Request, study: Study, emit: &mut dyn FnMut(Event)) {
        self.begin(request, emit, |this, program, answers| {
            let decision: Decision = match study {
                Study::First => this.study_first(program, answers),
                Study::Again => this.study_again(program, answers),
            };
            match decision {
                Decision::Right(proof) => answers.verified(&proof, this.suite.tried()),
                Decision::Open(open) => answers.unproven(Some(&open), &this.suite),
                Decision::Unsupported(diagnostic) => answers.unsupported(diagnostic),
                Decision::Wrong(counterexample) => {
                    answers.covered(this.suite.coverage(program, Tier::Quick), this.suite.tests_passed(&program.code));
                    answers.wrong(&counterexample, this.suite.tried());
                }
            }
        });
    }

    fn study_first(&mut self, program: &Subject, answers: &mut Answers) -> Decision {
        let open: Open = match self.decide(program, None, answers) {
            Decision::Open(open) if self.suite.doubts().is_empty() && self.suite.unfinished().is_none() => open,
            decided => return decided,
        };
        answers.unproven(Some(&open), &self.suite);
        if answers.has_fair_bound() {
            return Decision::Open(open);
        }
        let (prover, suite) = self.tools(answers);
        let attempt = match prover.prove_bounded(program.program, Effort::Vast, suite, &mut drop) {
            Ok(Reach::Whole(proof)) => Ok(proof),
            Ok(Reach::Bounded(proof)) => {
                answers.bounded(&proof);
                Err(open)
            }
            Err(refuted) => Err(Open { suspects: refuted.suspects, ..open }),
        };
        let decision: Decision = self.conclude(program, attempt);
        self.doubt(program, answers).map_or(decision, Decision::Open)
    }

    /// It has passed every input before, but for those that the class has added since.
    fn study_again(&mut self, program: &Subject, answers: &mut Answers) -> Decision {
        if let Some(decision) = self.test(program, Tier::Quick, answers) {
            return decision;
        }
        if let Some(doubt) = self.doubt(program, answers) {
            return Decision::Open(doubt);
        }
        let (prover, suite) = self.tools(answers);
        if !prover.has_stones() {
            return Decision::Open(Open::default());
        }
        let attempt = prover.prove(program.program, Effort::Quick, suite);
        if let Some(proof) = attempt.is_err().then(|| prover.bound_through_stones(program.program, suite)).flatten() {
            answers.bounded(&proof);
        }
        self.conclude(program, attempt)
    }
}
