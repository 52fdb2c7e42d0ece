//! From a failing input to a repair, and the last check before one is called proved.

use std::time::Instant;

use exec::Machine;
use prove::{Effort, Prover, Reach};
use repair::mistakes::{self, Diagnosis, Evident, Mended};
use repair::{Found, Listener, Stop, Task, hint};
use task::inputs::{Case, Counterexample, Subject, Suite, Tier};
use task::report::{Edit, MethodStep, Stage};

use super::{Answers, Pipeline, or_nothing};
use crate::Earlier;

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
        let _stage = tracing::info_span!("repair").entered();
        answers.covered(self.suite.coverage(student, Tier::Quick), self.suite.tests_passed(&student.code));
        let (assignment, nearby) = (self.assignment, self.nearby.clone());
        let brief = answers.brief();
        let failing = hint::Failing { student, counterexample, brief: &brief };
        let evident: Evident = or_nothing("its evident mistakes", || Evident::in_program(failing));
        let task = Task {
            student: student.text,
            reference: &assignment.reference.text,
            surroundings: brief.surroundings(),
            reference_surroundings: assignment.reference.surroundings(&assignment.brief),
            nearby: &nearby,
            starter: &assignment.brief.starter,
            proposers: self.proposers,
            earlier: earlier.map(|it| repair::Earlier { text: &it.text, repaired: &it.repaired }),
            mended: None,
            is_evasive: &|repaired, edits| {
                or_nothing("a test of a fix", || evident.is_evaded_by(repaired, edits, counterexample.case()))
            },
            deadline,
        };
        let mut diagnosis: Diagnosis =
            or_nothing("its diagnosis", || mistakes::diagnose(failing, task, &mut self.suite));
        let mended: Option<Mended> = diagnosis.mended.take();
        let task = Task { mended: mended.as_ref(), ..task };
        answers.diagnosed(diagnosis);
        let (prover, suite) = self.tools(answers);
        if answers.is_lecture() {
            repair::edge_steps(task, counterexample.case(), suite, prover).into_iter().for_each(|it| answers.step(it));
        }
        let stop = repair::search(task, counterexample.case(), suite, prover, &mut Relay { task, failing, answers });
        answers.finish_search(stop == Stop::Deadline);
    }
}

/// Passes on what the search finds.
struct Relay<'r, 'a> {
    task: Task<'r>,
    failing: hint::Failing<'r>,
    answers: &'r mut Answers<'a>,
}

impl Listener for Relay<'_, '_> {
    fn found(&mut self, found: Found, suite: &mut Suite, prover: &mut Prover) {
        let case: &Case = self.failing.counterexample.case();
        if let Some(found) = last_check(self.task, case, found, suite, prover, self.answers) {
            let mistakes = or_nothing("its hints", || hint::mistakes(self.failing, &found.repair.edits, suite));
            self.answers.fixed(found, mistakes);
        }
    }

    fn withdrawn(&mut self) {
        self.answers.withdraw_suggestion();
    }

    fn level(&mut self, size: u32) {
        self.answers.stage(Stage::Bounding(size));
    }
}

/// Trusts nothing that the search says: the text that the student would get is made from the edits, read afresh, run
/// on every input so far and proved.
fn last_check(
    task: Task,
    failing: &Case,
    Found { repair, proof, bounded }: Found,
    suite: &mut Suite,
    prover: &mut Prover,
    answers: &mut Answers,
) -> Option<Found> {
    let _stage = tracing::info_span!("last_check").entered();
    let text = edited(task.student, &repair.edits).filter(|text| Some(text) == repair.source.as_ref())?;
    let names = |text| Vec::from_iter(c::joined::parts(text).into_iter().map(|part| part.name));
    (names(&text) == names(task.student)).then_some(())?;
    let program = c::check(&c::parse(&text, task.surroundings).ok()?).ok()?;
    let repaired = Subject::new(&text, &program);
    let passes = !failing.is_failed_by(&Machine::new().run(&repaired.code, &failing.input, &failing.options()))
        && suite.obstacle(&repaired.code, Tier::Limits).is_none();
    if !passes || proof.is_none() {
        let reach = bounded
            .filter(|_| passes)
            .and_then(|_| prover.prove_bounded(&program, Effort::Quick, suite, &mut drop).ok());
        let bounded = if let Some(Reach::Bounded(proof)) = reach { Some(proof) } else { None };
        return (passes && !answers.has_repair()).then_some(Found { repair, proof: None, bounded });
    }
    // Only this proof's steps belong in a lecture, not those of every candidate before it.
    prover.take_steps();
    let proof = [Effort::Quick, Effort::Thorough].into_iter().find_map(|effort| {
        prover.prove(&program, effort, suite).ok().or_else(|| {
            match prover.prove_bounded(&program, effort, suite, &mut drop) {
                Ok(Reach::Whole(proof)) => Some(proof),
                _ => None,
            }
        })
    });
    let proof = proof.filter(|_| suite.unsettled_test(&repaired.code).is_none());
    if proof.is_some() {
        answers.step(MethodStep::Proof(prover.take_steps()));
    }
    (proof.is_some() || !answers.has_repair()).then_some(Found { repair, proof, bounded: None })
}

/// `None` if the edits are out of order, overlap or split a character.
pub(super) fn edited(text: &str, edits: &[Edit]) -> Option<String> {
    let (mut result, mut done) = (String::new(), 0);
    for edit in edits {
        result += text.get(done..edit.span.start as usize)?;
        result += &edit.replacement;
        done = edit.span.end as usize;
    }
    Some(result + text.get(done..)?)
}
