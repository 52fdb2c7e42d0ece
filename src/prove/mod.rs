//! Proofs that a program behaves as the reference on every valid input. `docs/proofs.md` says why they are sound.
//!
//! ```text
//! automata ──▶ schedule ──▶ product ──▶ induction ──▶ termination
//!    └── sample runs ─┴──▶ invariants ──────┘
//! ```

mod attempt;
mod context;

mod exhaustive;
mod explain;
mod induction;
mod invariant;
mod output;
mod pattern;
mod product;
mod schedule;
mod setting;
mod subject;
mod termination;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::assignment::Compare;
use crate::c::Span;
use crate::c::typed::Program;
use crate::cfa::input::{Habits, Kinds, Reading, Tokens};
use crate::cfa::{Options, Role, World};
use crate::report::{Assumption, Method, MethodStep, ProofSummary};
use crate::smt::Solver;
use attempt::{Attempts, Plan};
use context::Gap;
use pattern::Pattern;
use setting::Setting;
use subject::Subject;

/// What programs are proved against.
#[derive(Clone, Copy)]
pub struct Specification<'a> {
    /// It says which inputs are valid, and what to print for them.
    pub reference: &'a Program,
    /// The instructor's other solutions.
    pub others: &'a [&'a Program],
    pub compare: Compare,
    /// The regular expression that the whole input matches.
    pub input: Option<&'a str>,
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
}

/// Only this module can make one.
#[derive(Clone, Debug)]
pub struct Proof(ProofSummary);

impl Proof {
    pub fn summary(&self) -> ProofSummary {
        self.0.clone()
    }
}

/// Why there is no proof.
#[derive(Clone, Debug, Default)]
pub struct Open {
    /// In a student's words. "{line}" stands for the line of `place`.
    pub reason: String,
    pub place: Option<Span>,
    /// Inputs that the solver suspects. They may be invalid or harmless, so run them before believing them.
    pub suspects: Vec<Vec<u8>>,
}

/// Keeps its work on the reference from one proof to the next.
pub struct Prover<'a> {
    specification: Specification<'a>,
    samples: Vec<Vec<u8>>,
    habits: Habits,
    pattern: Option<Rc<Pattern>>,
    references: FxHashMap<Options, Rc<(Subject, Vec<World>)>>,
    /// For each of the other solutions that was needed, the assumptions under which it equals the reference.
    vouched: FxHashMap<usize, Vec<Assumption>>,
    /// The whole typed tree that was last proved, written out, and its proof.
    last_proved: Option<(String, Proof)>,
    /// The trees that were last tried, and the plans that failed on them.
    last_tried: (String, Vec<Plan>),
    solver: Option<Solver>,
    steps: Option<Vec<MethodStep>>,
}

impl<'a> Prover<'a> {
    /// `samples` are valid inputs, small and varied ones first. Their runs suggest the invariants.
    pub fn new(specification: Specification<'a>, samples: Vec<Vec<u8>>) -> Self {
        let (habits, pattern) =
            (Habits::of(specification.reference), specification.input.and_then(Pattern::new).map(Rc::new));
        let (references, vouched, last_proved, last_tried) = Default::default();
        Self {
            specification,
            samples,
            habits,
            pattern,
            references,
            vouched,
            last_proved,
            last_tried,
            solver: None,
            steps: None,
        }
    }

    /// Keeps the formulas of later proofs, for `take_steps`.
    pub fn record_steps(&mut self) {
        self.steps = Some(Vec::new());
    }

    pub fn take_steps(&mut self) -> Vec<MethodStep> {
        self.steps.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The instructor's tests are valid even outside the limits, so the caller runs those itself.
    pub fn prove(&mut self, student: &Program, effort: Effort) -> Result<Proof, Open> {
        // A repair is proved by the search, and then again from its final text. A lecture wants the steps each time.
        let tree = format!("{student:?}");
        let known = self.last_proved.as_ref().filter(|(proved, _)| *proved == tree && self.steps.is_none());
        let proof = known.map(|(_, proof)| proof.clone()).map_or_else(|| self.prove_anew(student, effort), Ok)?;
        self.last_proved = Some((tree, proof.clone()));
        Ok(proof)
    }

    fn prove_anew(&mut self, student: &Program, effort: Effort) -> Result<Proof, Open> {
        let open = match self.against_reference(student, effort) {
            Ok(summary) => return Ok(Proof(summary)),
            Err(open) => open,
        };
        for (number, other) in self.specification.others.iter().enumerate() {
            if let Ok(mut summary) = self.by_formulas(student, Some(other), effort) {
                summary.assumptions.extend(self.vouch_for(number));
                summary.assumptions.sort_unstable();
                summary.assumptions.dedup();
                return Ok(Proof(summary));
            }
        }
        Err(open)
    }

    fn against_reference(&mut self, student: &Program, effort: Effort) -> Result<ProofSummary, Open> {
        self.by_formulas(student, None, effort).or_else(|mut open| match self.by_running(student, effort) {
            Some(exhaustive::Verdict::AllAgree) => {
                Ok(ProofSummary { method: Method::Exhaustive, assumptions: Vec::new() })
            }
            Some(exhaustive::Verdict::Differs(input)) => {
                open.suspects.insert(0, input);
                Err(open)
            }
            _ => Err(open),
        })
    }

    fn vouch_for(&mut self, other: usize) -> Vec<Assumption> {
        if !self.vouched.contains_key(&other) {
            let proof = self.against_reference(self.specification.others[other], Effort::Thorough);
            self.vouched.insert(other, proof.map_or(vec![Assumption::TrustedReference], |proof| proof.assumptions));
        }
        self.vouched[&other].clone()
    }

    fn by_running(&mut self, student: &Program, effort: Effort) -> Option<exhaustive::Verdict> {
        let inputs = self.pattern.as_ref().and_then(|pattern| exhaustive::all_matches(&pattern.hir)).or_else(|| {
            let reading = setting::choose_reading(&self.habits, &[], None, &[]);
            let reference = self.reference(reading, false).ok()?;
            exhaustive::all_numbers(&reference.0.automaton, [&Habits::of(student), &self.habits])
        })?;
        let budget = if effort <= Effort::Quick { 10_000_000 } else { 400_000_000 };
        Some(exhaustive::run_all([student, self.specification.reference], &inputs, self.specification.compare, budget))
    }

    fn reference(&mut self, reading: Reading, states_ranges: bool) -> Result<Rc<(Subject, Vec<World>)>, Gap> {
        let reading = with_tokens(reading, |tokens| Tokens { may_fail: self.habits.tests_results, ..tokens });
        let options = Options { role: Role::Reference, reading, states_ranges };
        if !self.references.contains_key(&options) {
            let automaton = subject::automaton(self.specification.reference, options)?;
            let prepared = Subject::of_reference(automaton, reading, self.pattern.as_deref(), &self.samples);
            self.references.insert(options, Rc::new(prepared));
        }
        Ok(self.references[&options].clone())
    }

    /// Against the reference, or against another solution on the inputs that the reference makes valid.
    fn by_formulas(
        &mut self,
        student: &Program,
        other: Option<&Program>,
        effort: Effort,
    ) -> Result<ProofSummary, Open> {
        let habits: Vec<Habits> = std::iter::once(student).chain(other).map(Habits::of).collect();
        let mut reading = setting::choose_reading(
            &self.habits,
            &habits.iter().collect::<Vec<_>>(),
            self.pattern.as_deref(),
            &self.samples,
        );
        let reference = self.reference(reading, false).map_err(|gap| explain::open(gap, reading, None))?;
        let guess = setting::guess_kinds(reference.1.iter());
        reading = with_tokens(reading, |tokens| Tokens {
            kinds: guess.filter(|_| tokens.kinds == Kinds::AsRead).map_or(tokens.kinds, Kinds::Guessed),
            may_fail: tokens.may_fail || habits[0].tests_results || other.is_some(),
            ..tokens
        });
        let shape = reference.1.iter().max_by_key(|world| world.kinds.len());
        self.pair(student, other, reading, effort).map_err(|gap| explain::open(gap, reading, shape))
    }

    fn pair(
        &mut self,
        student: &Program,
        other: Option<&Program>,
        reading: Reading,
        effort: Effort,
    ) -> Result<ProofSummary, Gap> {
        let automaton = subject::automaton(student, Options { role: Role::Student, reading, states_ranges: false })?;
        let states_ranges = automaton.graph.wraps && matches!(reading, Reading::Tokens(_));
        let prepared = self.reference(reading, states_ranges)?;
        let (reference, worlds) = (&prepared.0, &prepared.1);
        let subject = Subject::new(automaton, worlds);
        let failing = with_tokens(reading, |tokens| Tokens { may_fail: true, ..tokens });
        if failing != reading && subject.traces.iter().any(|trace| trace.reads_past_end) {
            return self.pair(student, other, failing, effort);
        }
        let solution =
            other.map(|other| subject::automaton(other, Options { role: Role::Solution, reading, states_ranges }));
        let solution = solution.transpose()?.map(|automaton| Subject::new(automaton, worlds));
        let subjects = [&subject, solution.as_ref().unwrap_or(reference)];
        let tree = format!("{student:?}{other:?}");
        if self.last_tried.0 != tree {
            self.last_tried = (tree, Vec::new());
        }
        let method = Attempts {
            failed: &mut self.last_tried.1,
            subjects,
            worlds,
            setting: &Setting::new(self.specification.compare, reading, &self.habits, self.pattern.clone()),
            limits: reference.automaton.nodes[0].assumptions,
            effort,
            solver: self.solver.get_or_insert_with(Solver::new),
            steps: self.steps.as_mut(),
        }
        .run()?;
        let graphs = subjects.map(|subject| &subject.automaton.graph);
        let assumptions = [
            graphs.iter().any(|graph| graph.uses_signed_arithmetic).then_some(Assumption::NoOverflow),
            graphs.iter().any(|graph| graph.uses_reals).then_some(Assumption::RealArithmetic),
        ];
        Ok(ProofSummary { method, assumptions: assumptions.into_iter().flatten().collect() })
    }
}

fn with_tokens(reading: Reading, change: impl FnOnce(Tokens) -> Tokens) -> Reading {
    if let Reading::Tokens(tokens) = reading { Reading::Tokens(change(tokens)) } else { reading }
}
