//! Proof by formulas: choosing how to model a pair of programs, proving that model, and replaying it.

use std::cell::OnceCell;
use std::rc::Rc;

use c::typed::Program;
use rustc_hash::FxHashMap;
use smt::{Precision, Solver};
use task::inputs::Tier;
use task::report::{Assumption, Formula, ProofSummary};

use super::attempt::{Attempts, Plan};
use super::context::{Context, Gap};
use super::layouts::{Layout, valid_layouts};
use super::pattern::Pattern;
use super::replay::{Replay, Witness};
use super::setting::{self, Setting};
use super::subject::{self, Subject};
use super::{Argument, Effort, Open, Specification, exhaustive, explain};
use crate::align::EdgeResults;
use crate::cfa::input::{Habits, Kinds, Reading, Tokens};
use crate::cfa::{Floats, Hazard, Options, Party, World};

/// The reference under one choice of `Options`.
struct Reference {
    subject: Subject,
    worlds: Vec<World>,
    /// Found when the first proof is to be replayed.
    witnesses: OnceCell<Vec<Witness>>,
}

/// The student's program, and the solution to prove it against if that is not the reference.
type Pair<'p> = (&'p Program, Option<&'p Program>);

/// For each model of a pair of programs.
type Failures = FxHashMap<Options, Vec<Plan>>;

pub struct Formulas<'a> {
    specification: Specification<'a>,
    pub samples: Vec<Vec<u8>>,
    layouts: OnceCell<Vec<Layout>>,
    /// What `exhaustive::reads` makes of the reference.
    listed: OnceCell<Option<Vec<Vec<u8>>>>,
    habits: Habits,
    pattern: Option<Rc<Pattern>>,
    references: FxHashMap<Options, Rc<Reference>>,
    /// The program that was last tried, and the plans that failed against each solution.
    last_tried: (Option<Program>, Vec<(Option<Program>, Failures)>),
    solver: Option<Solver>,
    pub steps: Option<Vec<Formula>>,
    pub edges: Option<EdgeResults>,
}

impl<'a> Formulas<'a> {
    pub fn new(specification: Specification<'a>, samples: Vec<Vec<u8>>) -> Self {
        Self {
            specification,
            samples,
            layouts: OnceCell::new(),
            listed: OnceCell::new(),
            habits: Habits::of(specification.reference),
            pattern: specification.input.and_then(Pattern::new).map(Rc::new),
            references: FxHashMap::default(),
            last_tried: Default::default(),
            solver: None,
            steps: None,
            edges: None,
        }
    }

    /// Every valid input, among others, where the limits leave few.
    pub fn all_inputs(&mut self, student: &Program) -> Option<Vec<Vec<u8>>> {
        let own: Habits = Habits::of(student);
        let by_formulas = |formulas: &mut Self| {
            let reading: Reading = setting::choose_reading(&formulas.habits, &[], None, &[]);
            exhaustive::all_numbers(
                &formulas.reference(options(reading)).ok()?.subject.automaton,
                [&own, &formulas.habits],
            )
        };
        let matches = self.pattern.as_ref().and_then(|pattern| exhaustive::all_matches(&pattern.hir));
        matches.or_else(|| by_formulas(self)).or_else(|| {
            let by_reads = || exhaustive::reads::all_inputs(self.specification.reference, &self.habits);
            self.listed.get_or_init(by_reads).clone().filter(|_| own.reads_only_integers())
        })
    }

    /// Against the reference, or against another solution on the inputs that the reference makes valid.
    pub(super) fn prove(
        &mut self,
        student: &Program,
        other: Option<&Program>,
        effort: Effort,
    ) -> Result<Argument, Open> {
        let programs = || std::iter::once(student).chain(other);
        if self.last_tried.0.as_ref() != Some(student) {
            self.last_tried = (Some(student.clone()), Vec::new());
        }
        let tried = &mut self.last_tried.1;
        let known = tried.iter().position(|it| it.0.as_ref() == other).map(|at| tried.remove(at));
        tried.insert(0, known.unwrap_or_else(|| (other.cloned(), Failures::default())));
        let habits: Vec<Habits> = programs().map(Habits::of).collect();
        let pattern = self.pattern.clone();
        let reading =
            setting::choose_reading(&self.habits, &Vec::from_iter(&habits), pattern.as_deref(), &self.samples);
        let reference = self.reference(options(reading)).map_err(|gap| explain::open(gap, reading, None))?;
        let guess = setting::guess_kinds(reference.worlds.iter());
        let reading = with_tokens(reading, |tokens| Tokens {
            kinds: guess.filter(|_| tokens.kinds == Kinds::AsRead).map_or(tokens.kinds, Kinds::Guessed),
            may_fail: tokens.may_fail || habits[0].tests_results || other.is_some(),
            ..tokens
        });
        let answer = self.pair((student, other), options(reading), effort);
        let has_floats = habits.iter().chain([&self.habits]).any(|it| it.has_floats);
        let better = match &answer {
            Err(Gap::Hazard(Hazard::Input, ..))
                if effort >= Effort::Firm && !self.habits.kinds.iter().any(|kind| kind.is_real()) =>
            {
                let characters = options(setting::characters(pattern.as_deref(), &self.samples));
                self.pair((student, other), characters, Effort::Quick).ok()
            }
            _ if has_floats && (answer.is_ok() || effort > Effort::Glance) => {
                // A lecture has seen the steps of one proof already.
                let shown = self.steps.take_if(|_| answer.is_ok());
                let rounded = self.pair(
                    (student, other),
                    Options { floats: Floats::Rounded, ..options(reading) },
                    Effort::Glance,
                );
                self.steps = shown.or(self.steps.take());
                rounded.ok()
            }
            _ => None,
        };
        better.map_or(answer, Ok).map_err(|gap| explain::open(gap, reading, reference.shape()))
    }

    /// `options` are the student's.
    fn reference(&mut self, options: Options) -> Result<Rc<Reference>, Gap> {
        let reading = with_tokens(options.reading, |tokens| Tokens { may_fail: self.habits.may_fail(), ..tokens });
        let options = Options { party: Party::Reference, reading, ..options };
        if !self.references.contains_key(&options) {
            let automaton = subject::automaton(self.specification.reference, options)?;
            let (subject, worlds) = Subject::of_reference(automaton, reading, self.pattern.as_deref(), &self.samples);
            self.references.insert(options, Rc::new(Reference { subject, worlds, witnesses: OnceCell::new() }));
        }
        Ok(self.references[&options].clone())
    }

    fn pair(&mut self, (student, other): Pair, options: Options, effort: Effort) -> Result<Argument, Gap> {
        let automaton = subject::automaton(student, options)?;
        let states_ranges = automaton.graph.wraps && matches!(options.reading, Reading::Tokens(_));
        let reference = self.reference(Options { states_ranges, ..options })?;
        let subject = Subject::new(automaton, &reference.worlds);
        let failing = with_tokens(options.reading, |tokens| Tokens { may_fail: true, ..tokens });
        if failing != options.reading && subject.traces.iter().any(|trace| trace.reads_past_end) {
            return self.pair((student, other), Options { reading: failing, ..options }, effort);
        }
        let solution = other.map(|other| subject::automaton(other, Options { party: Party::Solution, ..options }));
        let solution = solution.transpose()?.map(|automaton| Subject::new(automaton, &reference.worlds));
        let subjects = [&subject, solution.as_ref().unwrap_or(&reference.subject)];
        let setting = Setting::new(self.specification.compare, options, &self.habits, self.pattern.clone());
        let (method, doubts) = Attempts {
            failed: self.last_tried.1[0].1.entry(options).or_default(),
            subjects,
            worlds: &reference.worlds,
            setting: &setting,
            limits: reference.subject.automaton.nodes[0].assumptions,
            effort,
            solver: self.solver.get_or_insert_with(Solver::new),
            steps: self.steps.as_mut(),
            edges: self.edges.as_mut(),
        }
        .run()?;

        let mut suspects = self.replay((student, other), subjects, &reference, &setting, options.reading)?;
        suspects.extend(doubts.models.iter().flat_map(|it| explain::suspects(it, options.reading, reference.shape())));
        let graphs = subjects.map(|subject| &subject.automaton.graph);
        let uses_reals = graphs.iter().any(|graph| graph.uses_reals);
        let assumptions =
            [doubts.may_overflow.then_some(Assumption::NoOverflow), uses_reals.then_some(Assumption::RealArithmetic)];
        let hunts = [(uses_reals && graphs[0].decides_by_floats).then_some(Tier::Dense), Some(Tier::Long)];
        let summary = ProofSummary { method, assumptions: assumptions.into_iter().flatten().collect() };
        Ok(Argument { summary, suspects, hunts: hunts.into_iter().flatten().collect() })
    }

    /// Returns the inputs on which the student's output was not quite the reference's.
    fn replay(
        &mut self,
        (student, other): Pair,
        subjects: [&Subject; 2],
        reference: &Reference,
        setting: &Setting,
        reading: Reading,
    ) -> Result<Vec<Vec<u8>>, Gap> {
        let mut context =
            Context::new(self.solver.get_or_insert_with(Solver::new), setting, u64::MAX, Precision::Linear);
        let witnesses = match reference.witnesses.get() {
            Some(witnesses) => witnesses,
            None => {
                let layouts = self.layouts.get_or_init(|| valid_layouts(self.specification, &self.samples));
                let replay = Replay::new(&reference.subject.automaton, &mut context);
                let witnesses = replay.reference(layouts, reading, self.pattern.as_deref())?;
                reference.witnesses.get_or_init(|| witnesses)
            }
        };
        if let Some(other) = other {
            Replay::new(&subjects[1].automaton, &mut context).program(other, true, witnesses)?;
        }
        Replay::new(&subjects[0].automaton, &mut context).program(student, false, witnesses)
    }
}

impl Reference {
    /// A sample that shows the kinds of many tokens.
    fn shape(&self) -> Option<&World> {
        self.worlds.iter().max_by_key(|world| world.kinds.len())
    }
}

pub(super) fn options(reading: Reading) -> Options {
    Options { party: Party::Student, reading, floats: Floats::Real, states_ranges: false, states_rest: false }
}

pub(super) fn with_tokens(reading: Reading, change: impl FnOnce(Tokens) -> Tokens) -> Reading {
    if let Reading::Tokens(tokens) = reading { Reading::Tokens(change(tokens)) } else { reading }
}
