//! The way from a student's text to a verdict. Run first, prove last:
//!
//! ```text
//! compile ─▶ test ─▶ prove, bound ──▶ test deeply ─▶ prove thoroughly ─▶ unproven
//!    │        │          │   └─ suspects ─┤                 │
//!    ▼        │          ▼                │                 ▼
//! invalid     │       verified            │              verified
//!             └─────────▶ wrong ◀─────────┘
//!                           └─▶ repair ─▶ read afresh, run, prove ─▶ repaired
//! ```
//!
//! Every answer on the way is true as it stands, because the process may be killed at any moment.

mod answers;
mod doubts;
mod mend;
mod picture;
mod remarks;
mod study;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Result, anyhow};
use c::typed::Program;
use exec::{Ending, Machine, Options};
use prove::align::Side;
use prove::{Effort, Open, Proof, Prover, Reach, Specification};
use repair::Proposers;
use task::assignment::Assignment;
use task::class::{Nearby, Neighbourhood};
use task::inputs::{Cache, Counterexample, Subject, Suite, Tier};
use task::report::{Diagnostic, Event, MethodStep, Stage};
use tracing::{info, info_span};

use super::{Earlier, Request, Trial, summary};
use answers::Answers;
use picture::Picture;

/// How much of each output a trial shows.
const SHOWN_BYTES: usize = 64 << 10;

/// Holds the work on the reference from one check to the next.
pub struct Pipeline<'a> {
    assignment: &'a Assignment,
    specification: Specification<'a>,
    suite: Suite,
    neighbourhood: &'a Neighbourhood<'a>,
    /// Of the program that is being checked, and whether the prover has been told of them.
    nearby: Rc<Nearby<'a>>,
    has_stones: bool,
    /// Made when the first proof is needed, so that a failing input does not wait for it.
    prover: Option<Prover<'a>>,
    proposers: Proposers,
}

enum Decision {
    Right(Proof),
    Wrong(Counterexample),
    Open(Open),
    Unsupported(Diagnostic),
}

impl<'a> Pipeline<'a> {
    pub fn new(
        assignment: &'a Assignment,
        reference: &'a Program,
        neighbourhood: &'a Neighbourhood<'a>,
    ) -> Result<Self> {
        let _stage = info_span!("load").entered();
        let specification = Specification::of(assignment, reference);
        let suite: Suite = Suite::new(assignment, reference)?.cached(Cache::of_user(assignment));
        Ok(Self {
            assignment,
            specification,
            suite,
            neighbourhood,
            nearby: Rc::default(),
            has_stones: false,
            prover: None,
            proposers: Proposers::from_environment().map_err(anyhow::Error::msg)?,
        })
    }

    /// `is_drawn` says that someone will look at the automaton, which makes the state of each edge worth a solver's time.
    pub fn check(&mut self, request: &Request, earlier: Option<&Earlier>, is_drawn: bool, emit: &mut dyn FnMut(Event)) {
        // A little before the parent kills this process, so that the search can end with its best answer.
        let deadline = Instant::now() + request.time_limit.mul_f64(0.94);
        let last_advice = Instant::now() + request.time_limit.mul_f64(0.7);
        self.begin(request, emit, |this, student, answers| {
            if is_drawn {
                answers.picture.show_with(this.suite.examples());
            }
            match this.decide(student, earlier, answers) {
                Decision::Right(proof) => {
                    answers.verified(&proof, this.suite.tried());
                    this.advise(student, last_advice, answers);
                }
                Decision::Open(open) => {
                    answers.unproven(Some(&open), &this.suite);
                    this.advise(student, last_advice, answers);
                    if is_drawn {
                        let results = or_nothing("the state of its edges", || {
                            this.tools(answers).0.edge_results(student.program)
                        });
                        answers.edge_results(results);
                    }
                }
                Decision::Unsupported(diagnostic) => answers.unsupported(diagnostic),
                Decision::Wrong(counterexample) => this.mend(student, &counterexample, earlier, deadline, answers),
            }
        });
    }

    /// Compiles a program and turns to it. One that is refused has its answer, and `work` is not done.
    fn begin(
        &mut self,
        request: &Request,
        emit: &mut dyn FnMut(Event),
        work: impl FnOnce(&mut Self, &Subject, &mut Answers),
    ) {
        emit(Event::Stage(Stage::Reading));
        let brief = self.assignment.brief.with_headers(&request.headers);
        let compiled = match info_span!("compile").in_scope(|| c::review(&request.text, brief.surroundings())) {
            Ok(compiled) => compiled,
            Err(diagnostics) => return emit(Event::Answer(Box::new(summary::refusal(diagnostics)))),
        };
        let student = Subject::new(&request.text, &compiled.program);
        let sides: [Side; 2] = [
            Side { program: &compiled.program, text: &request.text },
            Side { program: self.specification.reference, text: &self.assignment.reference.text },
        ];
        let picture = Picture::new(sides, &brief, self.suite.traced(), request.lecture);
        let mut answers = Answers::new(self.assignment, request, &compiled, picture, emit);
        answers.stage(Stage::Testing);
        self.suite.tailor(student.program);
        (self.nearby, self.has_stones) = (self.neighbourhood.near(student.text).into(), false);
        work(self, &student, &mut answers);
    }

    pub fn run(&mut self, text: &str, headers: &[c::SourceFile], inputs: &[String]) -> Result<Vec<Trial>> {
        let brief = &self.assignment.brief.with_headers(headers);
        let compiled =
            c::compile(text, brief.surroundings()).map_err(|refusal| anyhow!(summary::refusal(refusal).summary))?;
        let student = Subject::new(text, &compiled.program);
        let mut machine = Machine::new();
        let shown = |output: &[u8]| Ending::show(&output[..output.len().min(SHOWN_BYTES)]);
        let trial = |typed: &String| {
            let input = brief.standard_input(typed)?;
            let case = self.suite.case(&input);
            let outcome = machine.run(&student.code, &input, &Options::default());
            Ok(Trial {
                fails: case.as_ref().is_some_and(|case| case.is_failed_by(&outcome)),
                passes: case.as_ref().is_some_and(|case| case.passed_by(&outcome)),
                expected: case.map(|case| shown(&case.expected)),
                actual: shown(&outcome.output),
                fault: student.fault(&outcome),
            })
        };
        inputs.iter().map(trial).collect()
    }

    fn decide(&mut self, student: &Subject, earlier: Option<&Earlier>, answers: &mut Answers) -> Decision {
        if let Some(counterexample) = self.fails_as_before(student, earlier) {
            return Decision::Wrong(counterexample);
        }
        let mut open = None;
        for (tier, effort) in [(Tier::Limits, Effort::Quick), (Tier::Long, Effort::Thorough)] {
            if let Some(decision) = self.test(student, tier, answers) {
                return decision;
            }
            answers.covered(self.suite.coverage(student, tier), self.suite.tests_passed(&student.code));
            if let Some(doubt) = self.doubt(student, answers) {
                open = Some(doubt);
                answers.unproven(open.as_ref(), &self.suite);
                continue;
            }
            answers.unproven(open.as_ref(), &self.suite);
            answers.stage(Stage::Proving);
            match self.prove(student, effort, answers) {
                Decision::Open(reason) => open = Some(reason),
                decided => return decided,
            }
        }
        if let Some(counterexample) = self.suite.overrun_field(student) {
            return Decision::Wrong(counterexample);
        }
        let open: Open = self.doubt(student, answers).or(open).unwrap_or_default();
        doubts::refusal(self.suite.doubts(), student).map_or(Decision::Open(open), Decision::Unsupported)
    }

    /// A run that did something undefined rules out every proof, a bounded one too.
    fn doubt(&self, student: &Subject, answers: &mut Answers) -> Option<Open> {
        let open: Open = doubts::reason(self.suite.doubts().first()?, student, &self.assignment.brief);
        answers.withdraw_bound();
        Some(open)
    }

    /// Before the deepest search, the solver is asked for the branches that no input has taken.
    fn test(&mut self, student: &Subject, tier: Tier, answers: &Answers) -> Option<Decision> {
        let _stage = info_span!("test", ?tier).entered();
        if tier > Tier::Guided {
            if let Some(counterexample) = self.suite.refute(student, Tier::Guided) {
                return Some(Decision::Wrong(counterexample));
            }
            let (prover, suite) = self.tools(answers);
            [None, Some(student)].into_iter().for_each(|program| prover.reach_untaken(program, suite));
        }
        let found: Option<Counterexample> = self.suite.refute(student, tier);
        found.map(Decision::Wrong).or_else(|| doubts::refusal(self.suite.doubts(), student).map(Decision::Unsupported))
    }

    /// The student keeps the failing input that they are working on for as long as it fails.
    fn fails_as_before(&mut self, student: &Subject, earlier: Option<&Earlier>) -> Option<Counterexample> {
        let input = self.assignment.brief.standard_input(earlier?.failing_input.as_ref()?).ok()?;
        self.suite.admit(&input)?;
        self.suite.replay(student, &input)
    }

    fn prove(&mut self, student: &Subject, effort: Effort, answers: &mut Answers) -> Decision {
        let (prover, suite) = self.tools(answers);
        let mut attempt = prover.prove(student.program, effort, suite);
        if let Err(open) = &attempt {
            info!("no proof: {}", open.for_log(student.text));
        }
        answers.step(MethodStep::Proof(prover.take_steps()));
        if let Err(open) = &mut attempt
            && effort == Effort::Quick
            && suite.hunt(&student.code, &open.suspects, &[]).is_none()
        {
            suite.work_ahead();
            match prover.prove_bounded(student.program, Effort::Thorough, suite, &mut |size| {
                answers.stage(Stage::Bounding(size))
            }) {
                Ok(Reach::Whole(proof)) => attempt = Ok(proof),
                Ok(Reach::Bounded(proof)) => answers.bounded(&proof),
                Err(refuted) => open.suspects.extend(refuted.suspects),
            }
        }
        self.conclude(student, attempt)
    }

    /// A proof counts once every test has ended, and a suspect once it has been run.
    fn conclude(&mut self, student: &Subject, attempt: Result<Proof, Open>) -> Decision {
        let (assignment, suite): (&Assignment, &mut Suite) = (self.assignment, &mut self.suite);
        match attempt {
            Ok(proof) => suite.unsettled_test(&student.code).map_or(Decision::Right(proof), |case| {
                let reason =
                    format!("it takes too long on the input {}", assignment.brief.show_input(&case.input).trim());
                Decision::Open(Open { reason, ..Open::default() })
            }),
            Err(open) => {
                open.suspects.iter().for_each(|suspect| drop(suite.admit(suspect)));
                suite.refute(student, Tier::Quick).map_or(Decision::Open(open), Decision::Wrong)
            }
        }
    }

    fn tools(&mut self, answers: &Answers) -> (&mut Prover<'a>, &mut Suite) {
        let prover = self.prover.get_or_insert_with(|| Prover::new(self.specification, self.suite.samples()));
        if !std::mem::replace(&mut self.has_stones, true) {
            prover.step_on(&self.nearby.programs);
        }
        if answers.is_lecture() {
            prover.record_steps();
        }
        (prover, &mut self.suite)
    }
}

/// For a `part` that only decorates an answer. A defect there must not cost a student the verdict, but must fail a test.
fn or_nothing<T: Default>(part: &str, decoration: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(decoration)).unwrap_or_else(|panic| {
        tracing::error!("a panic cost the answer {part}");
        if cfg!(debug_assertions) { resume_unwind(panic) } else { T::default() }
    })
}
