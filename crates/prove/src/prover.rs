//! Which kind of proof is tried when, and what each result is worth for the task.

use c::typed::{Program, Variable};
use c::{Lines, Span};
use exec::Compare;
use rustc_hash::FxHashMap;
use smt::Term;
use task::assignment::{Assignment, Driver, Hidden};
use task::inputs::{Branch, Narrowing, Subject, Suite, Tier};
use task::report::{Assumption, Bound, Formula, Method, ProofSummary};
use tracing::{info, info_span};

use crate::align::EdgeResults;
use crate::cfa::Aim;
use crate::context::Unmet;
use crate::edges::{Round, Sketch};
use crate::formulas::Formulas;
use crate::stones::Stone;
use crate::{bounded, edges, exhaustive, precision};

/// In steps of the interpreter: what running every valid input may cost with little effort, to do without an
/// assumption, and as the last resort.
const QUICK_RUNS: u64 = 10_000_000;
const EXACT_RUNS: u64 = 40_000_000;
const THOROUGH_RUNS: u64 = 1_000_000_000;

/// The shares of the usual inputs from which a bound is worth a name, and from which it is not worth more effort.
const TELLING_SHARE: f64 = 0.25;
const FAIR_SHARE: f64 = 0.33;
/// The share of the longest input's size from which more effort may make a bound whole.
const NEARLY_WHOLE: f64 = 0.75;
const QUICK_BOUND: bounded::Budget =
    bounded::Budget { solving: 6_000_000, to_the_limits: 6_000_000, running: 30_000_000 };
const THOROUGH_BOUND: bounded::Budget =
    bounded::Budget { solving: 12_000_000, to_the_limits: 16_000_000, running: 60_000_000 };
const VAST_BOUND: bounded::Budget =
    bounded::Budget { solving: 80_000_000, to_the_limits: 100_000_000, running: 600_000_000 };
/// For each question about the branches that no input has taken, and how many are asked of one program.
const AIMING: bounded::Budget = bounded::Budget { solving: 1_000_000, to_the_limits: 0, running: 0 };
const MOST_AIMS: usize = 4;

/// What programs are proved against.
#[derive(Clone, Copy)]
pub struct Specification<'a> {
    /// It says which inputs are valid, and what to print for them.
    pub reference: &'a Program,
    pub compare: Compare,
    /// The regular expression that the whole input matches.
    pub input: Option<&'a str>,
    /// Where a function is compared.
    pub hidden: Hidden,
}

impl<'a> Specification<'a> {
    pub fn of(assignment: &'a Assignment, reference: &'a Program) -> Self {
        let hidden: Hidden = assignment.brief.driver.as_ref().map(Driver::hidden).unwrap_or_default();
        Self { reference, compare: assignment.brief.compare, input: assignment.input.as_deref(), hidden }
    }
}

/// How much a proof may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For a program that is much like the reference, or much like one that has failed.
    Glance,
    /// Enough for nearly every proof that is ever found.
    Quick,
    /// Adds more alignments, and running every valid input.
    Firm,
    /// The same with larger budgets, where nothing else is left to do.
    Thorough,
    /// For a bound: far more than a student would wait for.
    Vast,
}

/// Only this module can make one.
#[derive(Clone, Debug)]
pub struct Proof(ProofSummary);

impl Proof {
    pub fn summary(&self) -> ProofSummary {
        self.0.clone()
    }
}

/// That a program is right on every valid input up to some size. Only this module can make one.
#[derive(Clone, Debug)]
pub struct BoundedProof {
    bound: Bound,
    /// Of the inputs that the program is usually given, those within it.
    share: f64,
    /// It is not far short of the longest valid input.
    is_nearly_whole: bool,
}

impl BoundedProof {
    pub fn bound(&self) -> Bound {
        self.bound.clone()
    }

    /// Whether it covers more than the very smallest inputs.
    pub fn is_telling(&self) -> bool {
        self.share >= TELLING_SHARE
    }

    /// Whether it covers so little, or so nearly all, that more effort is worth its time.
    pub fn is_worth_more(&self) -> bool {
        self.share < FAIR_SHARE || self.is_nearly_whole
    }
}

/// How far the search for a bounded proof came.
#[derive(Clone, Debug)]
pub enum Reach {
    /// The bound takes in every valid input.
    Whole(Proof),
    Bounded(BoundedProof),
}

/// Why there is no proof.
#[derive(Clone, Debug, Default)]
pub struct Open {
    /// In a student's words. "{line}" stands for the line of `place`.
    pub reason: String,
    pub place: Option<Span>,
    /// Inputs that the solver suspects. They may be invalid or harmless, so run them before believing them.
    pub suspects: Vec<Vec<u8>>,
    /// Where the formulas were what stopped the proof.
    pub obligation: Option<Unmet>,
}

impl Open {
    /// Why there is no proof of the program with this text, for one who works on verifix.
    pub fn for_log(&self, text: &str) -> String {
        let line = |place: Span| Lines::new(text).line(place.start).to_string();
        match &self.obligation {
            Some(Unmet { what, place: Some(place) }) => format!("{what}, at line {}", line(*place)),
            Some(Unmet { what, place: None }) => what.clone(),
            None => self.reason.replace("{line}", &self.place.map(line).unwrap_or_default()).escape_debug().to_string(),
        }
    }
}

/// A proof whose assumptions have yet to be put to the test.
pub(crate) struct Argument {
    pub summary: ProofSummary,
    pub suspects: Vec<Vec<u8>>,
    /// Where inputs that break them are most likely to be.
    pub hunts: Vec<Tier>,
}

/// Keeps its work on the reference from one proof to the next.
pub struct Prover<'a> {
    pub(crate) specification: Specification<'a>,
    pub(crate) formulas: Formulas<'a>,
    pub(crate) stones: Vec<Stone>,
    /// For each adopted solution that was needed: the assumptions under which it equals the reference, or else an input
    /// on which it does not.
    pub(crate) vouched: FxHashMap<usize, Result<Vec<Assumption>, Vec<u8>>>,
    yardstick: Option<bounded::Yardstick>,
    /// The program that was last proved, and its proof.
    last_proved: Option<(Program, Proof)>,
    /// The same for the last bounded proof, with the effort that it had.
    last_bounded: Option<(Program, Effort, Reach)>,
}

impl<'a> Prover<'a> {
    /// `samples` are valid inputs, small and varied ones first. Their runs suggest the invariants.
    pub fn new(specification: Specification<'a>, samples: Vec<Vec<u8>>) -> Self {
        let formulas = Formulas::new(specification, samples);
        Self {
            specification,
            formulas,
            stones: Vec::new(),
            vouched: FxHashMap::default(),
            yardstick: None,
            last_proved: None,
            last_bounded: None,
        }
    }

    /// Keeps the formulas of later proofs, for `take_steps`.
    pub fn record_steps(&mut self) {
        self.formulas.steps = Some(Vec::new());
    }

    pub fn take_steps(&mut self) -> Vec<Formula> {
        self.formulas.steps.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// `suite` is searched for inputs that break an assumption. The instructor's tests are valid even outside the
    /// limits, so the caller runs those itself.
    pub fn prove(&mut self, student: &Program, effort: Effort, suite: &mut Suite) -> Result<Proof, Open> {
        // A repair is proved by the search, and then again from its final text. A lecture wants the steps each time.
        if let Some((_, proof)) =
            self.last_proved.as_ref().filter(|it| it.0 == *student && self.formulas.steps.is_none())
        {
            return Ok(proof.clone());
        }
        let _stage = info_span!("prove", ?effort).entered();
        if let Some(why) = suite.narrowing().as_ref().and_then(Narrowing::wrong_shape) {
            return Err(Open { reason: why.into(), ..Open::default() });
        }
        let argument = self
            .against_reference(student, effort)
            .or_else(|open| self.through_stones(student, effort, open, suite))?;
        let assumptions: &[Assumption] = &argument.summary.assumptions;
        if !assumptions.is_empty()
            && let Some(case) = suite.hunt(&exec::compile(student), &argument.suspects, &argument.hunts)
        {
            let reason = "it goes wrong where a number overflows or is rounded".into();
            return Err(Open { reason, suspects: vec![case.input], ..Open::default() });
        }
        if assumptions.contains(&Assumption::RealArithmetic)
            && let Some(variable) = self.narrower_variable(student)
        {
            let reason =
                format!("make sure that `{}` on line {{line}} keeps enough digits for the task", variable.name);
            return Err(Open { reason, place: Some(variable.span), ..Open::default() });
        }
        match self.over_the_task(student, argument.summary, suite)? {
            Reach::Whole(proof) => Ok(proof),
            bounded => {
                self.last_bounded = Some((student.clone(), Effort::Thorough, bounded));
                Err(Open { reason: "the assignment sets no limit on the size of its input".into(), ..Open::default() })
            }
        }
    }

    /// For a program that `prove` leaves open. `on_level` is told each size of input that has been gone through.
    pub fn prove_bounded(
        &mut self,
        student: &Program,
        effort: Effort,
        suite: &mut Suite,
        on_level: &mut dyn FnMut(u32),
    ) -> Result<Reach, Open> {
        if let Some((.., reach)) = self.last_bounded.as_ref().filter(|it| it.0 == *student && it.1 >= effort) {
            return Ok(reach.clone());
        }
        let _stage = info_span!("bound", ?effort).entered();
        let narrowing: Option<Narrowing> = suite.narrowing();
        if narrowing.as_ref().and_then(Narrowing::wrong_shape).is_some() {
            return Err(Open::default());
        }
        if let Some(proof) = (effort < Effort::Vast).then(|| self.bound_through_stones(student, suite)).flatten() {
            return Ok(Reach::Bounded(proof));
        }
        let (code, may_use_reals) = (exec::compile(student), self.narrower_variable(student).is_none());
        let budget: bounded::Budget = match effort {
            Effort::Glance | Effort::Quick => QUICK_BOUND,
            Effort::Firm | Effort::Thorough => THOROUGH_BOUND,
            Effort::Vast => VAST_BOUND,
        };
        let search = bounded::Search { may_use_reals, ..self.search(student, budget, suite) };
        let refuted = |failing: Vec<u8>| Open { suspects: vec![failing], ..Open::default() };
        let bound = search.run(&mut |input| suite.hunt(&code, &[input.to_vec()], &[]).is_some(), on_level);
        let bound: Bound = bound.map_err(refuted)?.ok_or_else(Open::default)?;
        let share: f64 = search.yardstick.share(&bound);
        let longest: f64 = search.yardstick.longest(bound.unit, None) as f64;
        let is_nearly_whole: bool = bound.magnitude.is_none()
            && narrowing.is_none()
            && (NEARLY_WHOLE * longest..longest).contains(&bound.values.into());
        info!("right on {bound}, which is {:.0}% of the usual inputs", 100.0 * share);
        if !bound.assumptions.is_empty()
            && let Some(case) = suite.hunt(&code, &[], &[Tier::Dense, Tier::Long])
        {
            return Err(refuted(case.input));
        }
        let bound: Bound = self.specification.hidden.on_calls(bound).ok_or_else(Open::default)?;
        let reach: Reach = match narrowing {
            None | Some(Narrowing::Cap(_)) if bound.is_whole() => self.over_the_task(
                student,
                ProofSummary { method: Method::Symbolic, assumptions: bound.assumptions },
                suite,
            )?,
            Some(Narrowing::Cap(cap)) => {
                let values: u32 = if bound.is_any_length { cap.values } else { cap.values.min(bound.values) };
                Reach::Bounded(BoundedProof {
                    share,
                    is_nearly_whole,
                    bound: Bound { values, is_any_length: false, ..bound },
                })
            }
            _ => Reach::Bounded(BoundedProof {
                share,
                is_nearly_whole,
                bound: Bound { is_any_length: bound.is_any_length && !bound.is_whole(), ..bound },
            }),
        };
        self.last_bounded = Some((student.clone(), effort, reach.clone()));
        Ok(reach)
    }

    /// The bound of a classmate's program, for one that is proved to behave as that does. The classmate's had more effort
    /// than a check could give it.
    pub fn bound_through_stones(&mut self, student: &Program, suite: &mut Suite) -> Option<BoundedProof> {
        let (bound, argument): (Bound, Argument) = self.through_bounded_stones(student)?;
        let uses_reals: bool = bound.assumptions.contains(&Assumption::RealArithmetic);
        if uses_reals && self.narrower_variable(student).is_some()
            || !bound.assumptions.is_empty()
                && suite.hunt(&exec::compile(student), &argument.suspects, &argument.hunts).is_some()
        {
            return None;
        }
        let yardstick = self.yardstick.get_or_insert_with(|| bounded::Yardstick::of(suite));
        let whole = self.specification.hidden.on_inputs(bound.clone());
        let proof = BoundedProof { bound, share: yardstick.share(&whole), is_nearly_whole: false };
        (!yardstick.is_thin(&whole)).then_some(())?;
        self.last_bounded = Some((student.clone(), Effort::Thorough, Reach::Bounded(proof.clone())));
        Some(proof)
    }

    /// Asks the solver for inputs that take the branches which none has taken, in this program or else in the
    /// reference, and admits those that are valid.
    pub fn reach_untaken(&mut self, subject: Option<&Subject>, suite: &mut Suite) {
        let _stage = info_span!("aim_at_untaken_branches").entered();
        let program: &Program = subject.map_or(self.specification.reference, |student| student.program);
        let mut untaken: Vec<Branch> = suite.untaken(subject);
        for _ in 0..MOST_AIMS {
            let aims: Vec<Aim> = untaken.iter().map(|branch| (branch.test, branch.outcome)).collect();
            if aims.is_empty() {
                break;
            }
            let inputs: Vec<Vec<u8>> = bounded::Search { aims: &aims, ..self.search(program, AIMING, suite) }.aim();
            if inputs.iter().filter_map(|input| suite.admit(input)).count() == 0 {
                break;
            }
            untaken = suite.untaken(subject);
            if untaken.len() == aims.len() {
                break;
            }
        }
    }

    /// How far the proof of a program that is left open comes on each edge.
    pub fn edge_results(&mut self, student: &Program) -> EdgeResults {
        self.formulas.edges = Some(EdgeResults::default());
        drop(self.formulas.prove(student, None, Effort::Glance));
        self.formulas.edges.take().unwrap_or_default()
    }

    /// The choices with which each edge of a sketch does as the reference's does, from the states that the `inputs` come
    /// to. Also the work that was done, which stops near the `budget`.
    pub fn repair_edges(
        &self,
        sketch: &Sketch,
        inputs: &[&[u8]],
        budget: u64,
        observe: &mut dyn FnMut(Round),
    ) -> (Option<Vec<usize>>, u64) {
        edges::repair(self.specification, sketch, inputs, budget, observe)
    }

    /// A place in a sketch that no formula describes, if there is one.
    pub fn unmodelled(&self, sketch: &Program) -> Option<Span> {
        edges::unmodelled(self.specification, sketch)
    }

    /// What a proof about every valid input is worth for the task.
    fn over_the_task(&mut self, student: &Program, summary: ProofSummary, suite: &mut Suite) -> Result<Reach, Open> {
        match suite.narrowing() {
            None => {
                self.last_proved = Some((student.clone(), Proof(summary.clone())));
                Ok(Reach::Whole(Proof(summary)))
            }
            Some(Narrowing::Cap(cap)) => Ok(Reach::Bounded(BoundedProof {
                bound: Bound { assumptions: summary.assumptions, ..cap },
                share: 1.0,
                is_nearly_whole: false,
            })),
            Some(_) => {
                let reason = "the assignment's limits leave out a part of the task that its tests have".into();
                Err(Open { reason, ..Open::default() })
            }
        }
    }

    fn search<'s>(
        &'s mut self,
        student: &'s Program,
        budget: bounded::Budget,
        suite: &mut Suite,
    ) -> bounded::Search<'s> {
        bounded::Search {
            specification: self.specification,
            student,
            samples: &self.formulas.samples,
            yardstick: self.yardstick.get_or_insert_with(|| bounded::Yardstick::of(suite)),
            first_term: Term::count(),
            budget,
            may_use_reals: true,
            aims: &[],
        }
    }

    fn narrower_variable<'p>(&self, student: &'p Program) -> Option<&'p Variable> {
        precision::narrower_variable(student, self.specification.reference, &self.formulas.samples)
    }

    /// Running every input needs no assumption, so it comes before a proof that has one.
    pub(crate) fn against_reference(&mut self, student: &Program, effort: Effort) -> Result<Argument, Open> {
        let mut answer = self.formulas.prove(student, None, effort);
        let (budget, suspects) = match &mut answer {
            Ok(argument) if argument.summary.assumptions.is_empty() => return answer,
            Ok(argument) => (EXACT_RUNS, &mut argument.suspects),
            Err(open) => (if effort <= Effort::Quick { QUICK_RUNS } else { THOROUGH_RUNS }, &mut open.suspects),
        };
        let run_all = |inputs: Vec<Vec<u8>>| {
            let mut runs = exhaustive::Runs::new([student, self.specification.reference], self.specification.compare);
            runs.budget = budget;
            runs.all(&inputs)
        };
        match self.formulas.all_inputs(student).map(run_all) {
            Some(exhaustive::Verdict::AllAgree(_)) => {
                let summary = ProofSummary { method: Method::Exhaustive, assumptions: Vec::new() };
                return Ok(Argument { summary, suspects: Vec::new(), hunts: Vec::new() });
            }
            Some(exhaustive::Verdict::Differs(input)) => suspects.insert(0, input),
            _ => {}
        }
        answer
    }
}
