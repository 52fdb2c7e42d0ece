//! Proves the inputs of no values, then those of one, and so on while the budget lasts; and replays the result.

use std::rc::Rc;

use super::level::Level;
use super::matches::Matches;
use super::paths::{Paths, Setback};
use super::{AMPLE, Reached, Search};
use crate::align::schedule::{REFERENCE, STUDENT};
use crate::cfa::input::{self, Habits, Kinds, Reading, TokenKind, Tokens};
use crate::cfa::{self, Automaton, Floats, Options, Party, World};
use crate::prove::context::Context;
use crate::prove::layouts::{Layout, valid_layouts};
use crate::prove::pattern::Pattern;
use crate::prove::replay::Replay;
use crate::prove::setting::Setting;
use crate::prove::subject;
use crate::report::{Assumption, Bound, Unit};
use crate::smt::{Precision, Solver, Term, evaluate};

const MOST_VALUES: usize = 128;
/// How often one path may fork: this many times, and so many more for each value of the input.
const FORKS: [usize; 2] = [40, 6];
/// What it may cost to show that no valid input is longer.
const LOOKING_PAST: u64 = 40_000;
/// They take about 130 MB.
const MOST_TERMS: u64 = 600_000;
const PERSISTENCE: u64 = 4;
const LONGEST_REPLAY: usize = 20_000;

pub struct Unrolling<'a> {
    search: &'a Search<'a>,
    options: Options,
    magnitude: Option<u64>,
    habits: Habits,
    pattern: Option<Rc<Pattern>>,
    matches: Option<Matches>,
    sides: [Automaton; 2],
    has_read_all: Vec<bool>,
    solver: Solver,
    /// Inputs that the solver took to be valid, from the smallest.
    examples: Vec<Vec<u8>>,
}

impl<'a> Unrolling<'a> {
    /// `None` where a program has no automaton.
    pub fn new(search: &'a Search, reading: Reading, floats: Floats, magnitude: Option<u64>) -> Option<Self> {
        let options = Options { party: Party::Reference, reading, floats, states_ranges: false };
        let own_reading: Reading = match reading {
            Reading::Tokens(tokens) => Reading::Tokens(Tokens { may_fail: true, ..tokens }),
            characters => characters,
        };
        let automaton = |program, options| Automaton::with_fits(Rc::new(cfa::lower(program, options).ok()?));
        let reference: Automaton = automaton(search.specification.reference, options)?;
        let student: Automaton =
            automaton(search.student, Options { party: Party::Student, reading: own_reading, ..options })?;
        let may_read: Vec<bool> = reference.graph.may_read();
        let has_read_all =
            |node: &cfa::Node| matches!(reading, Reading::Tokens(_)) && may_read.get(node.blocks.start) == Some(&false);
        Some(Unrolling {
            search,
            options,
            magnitude,
            habits: Habits::of(search.specification.reference),
            pattern: search.specification.input.and_then(Pattern::new).map(Rc::new),
            matches: search.specification.input.and_then(Matches::new),
            has_read_all: reference.nodes.iter().map(has_read_all).collect(),
            sides: [student, reference],
            solver: Solver::new(),
            examples: Vec::new(),
        })
    }

    pub fn run(mut self) -> Reached {
        let (mut spent, mut last_cost, mut suspects): (u64, u64, Vec<Vec<u8>>) = (0, 0, Vec::new());
        let (mut proved, mut is_any_length): (Option<usize>, bool) = (None, false);
        for count in 0..=MOST_VALUES {
            let budget: u64 = self.allowance(count).saturating_sub(spent);
            let Some(level) = self.level(count).filter(|_| 2 * last_cost < budget) else { break };
            let mut paths: Paths = self.paths(count, budget);
            let outcome: Result<(), Setback> = paths.prove(&level);
            let examples: Vec<Vec<u8>> = paths.examples.iter().map(|model| level.input(model)).collect();
            last_cost = budget - paths.budget;
            spent += last_cost;
            match outcome {
                Ok(()) => proved = Some(count),
                Err(Setback::Suspect(model)) => suspects.push(level.input(&model)),
                Err(Setback::TooCostly) => {}
            }
            if proved != Some(count) {
                break;
            }
            // After the longest valid input comes a size that has none.
            let may_be_past_the_end: bool = examples.is_empty() && !self.examples.is_empty();
            self.examples.extend(examples);
            if may_be_past_the_end && self.has_none_past(count, None) {
                is_any_length = true;
                break;
            }
        }
        let is_any_length: bool = is_any_length || proved.is_some_and(|count| self.has_none_past(count, None));
        let bound = proved.and_then(|count| Some((count, self.bound(count, is_any_length)?)));
        Reached { bound: bound.filter(|it| self.replay(it.0, &mut suspects).is_some()).map(|it| it.1), suspects }
    }

    /// What all the levels up to this one may cost: more while the bound covers few of the usual inputs.
    fn allowance(&self, count: usize) -> u64 {
        let unit: Unit =
            if matches!(self.options.reading, Reading::Tokens(_)) { Unit::Numbers } else { Unit::Characters };
        let is_ample: bool = self.search.yardstick.share(&Bound::up_to(count.saturating_sub(1) as u32, unit)) >= AMPLE;
        self.search.budget.solving * if is_ample || self.magnitude.is_some() { 1 } else { PERSISTENCE }
    }

    fn level(&mut self, count: usize) -> Option<Level> {
        Some(match (self.options.reading, &mut self.matches) {
            (Reading::Tokens(tokens), _) => Level::of_tokens(tokens, count, self.magnitude),
            (reading, Some(matches)) => Level::of_characters(reading, count, Some(&matches.of_length(count)?)),
            (reading, None) => Level::of_characters(reading, count, None),
        })
    }

    fn paths(&mut self, count: usize, budget: u64) -> Paths<'_> {
        Paths {
            sides: self.sides.each_ref(),
            has_read_all: &self.has_read_all,
            compare: self.search.specification.compare,
            solver: &mut self.solver,
            budget,
            effort: Term::effort(),
            most_terms: self.search.first_term + MOST_TERMS,
            most_forks: FORKS[0] + FORKS[1] * count + self.magnitude.map_or(0, |largest| 2 * largest as usize),
            wants_any_input: false,
            examples: Vec::new(),
        }
    }

    /// Whether no valid input is longer than `count`, of all or of those with at most `most_values`.
    fn has_none_past(&mut self, count: usize, most_values: Option<usize>) -> bool {
        let Reading::Tokens(tokens) = self.options.reading else {
            return self
                .pattern
                .as_ref()
                .and_then(|it| it.hir.properties().maximum_len())
                .is_some_and(|it| it <= count);
        };
        let mut level = Level::past_tokens(tokens, count, self.magnitude);
        level.facts = level.facts & most_values.map_or(Term::bool(true), |most| level.has_few_values(most));
        Paths { wants_any_input: true, ..self.paths(count, LOOKING_PAST) }.prove(&level).is_ok()
    }

    /// The claim that is proved by the levels up to `count`.
    fn bound(&mut self, count: usize, is_any_length: bool) -> Option<Bound> {
        let reads_numbers: bool = !self.habits.integer_types.is_empty();
        let bound: Bound = match self.options.reading {
            Reading::Tokens(tokens) => {
                let are_numbers: bool =
                    self.habits.kinds.iter().all(|it| matches!(it, TokenKind::Integer | TokenKind::Real));
                // A directive that does not match is a token, yet with several kinds it may have taken no character.
                let are_values: bool =
                    is_any_length || !tokens.may_miss || are_numbers && tokens.kinds != Kinds::AsRead;
                let mut counts = [count, count.saturating_sub(1), count / 2].into_iter();
                let values: usize = counts.find(|&most| are_values || self.has_none_past(count, Some(most)))?;
                let unit: Unit = if are_numbers { Unit::Numbers } else { Unit::Values };
                Bound { magnitude: self.magnitude, ..Bound::up_to(values as u32, unit) }
            }
            // A number is one value, and takes two characters if it has a sign and one digit.
            _ if reads_numbers && self.pattern.is_none() => {
                Bound { magnitude: Some(9), ..Bound::up_to(count as u32 / 2, Unit::Values) }
            }
            _ => Bound::up_to(count as u32, Unit::Characters),
        };
        let uses_reals: bool = self.sides.iter().any(|side| side.graph.uses_reals);
        // "Right on every input of no values" would tell the student nothing.
        (is_any_length || bound.values > 0).then(|| Bound {
            is_any_length,
            assumptions: Vec::from_iter(uses_reals.then_some(Assumption::RealArithmetic)),
            ..bound
        })
    }

    /// Holds both automata against the interpreter, on valid inputs within the bound. There must be one.
    fn replay(&mut self, count: usize, suspects: &mut Vec<Vec<u8>>) -> Option<()> {
        let (specification, reading) = (self.search.specification, self.options.reading);
        let mut samples: Vec<Vec<u8>> = self.search.samples.to_vec();
        samples.retain(|input| self.world_within(input, count).is_some());
        let mut layouts: Vec<Layout> =
            [&samples, &self.examples].map(|it| valid_layouts(specification, it)).into_iter().flatten().collect();
        let mut is_admitted: bool = true;
        layouts.retain(|layout| {
            let world: Option<World> = self.world_within(&layout.input, count);
            is_admitted &= world.as_ref().is_none_or(|world| self.admits(world));
            world.is_some()
        });
        debug_assert!(is_admitted, "a level leaves out a valid input");
        let setting = Setting::new(specification.compare, self.options, &self.habits, self.pattern.clone());
        let mut context = Context::new(&mut self.solver, &setting, u64::MAX, Precision::Linear);
        let witnesses = Replay::new(&self.sides[REFERENCE], &mut context)
            .reference(&layouts, reading, self.pattern.as_deref())
            .ok()?;
        suspects.extend(
            Replay::new(&self.sides[STUDENT], &mut context).program(self.search.student, false, &witnesses).ok()?,
        );
        is_admitted.then_some(())
    }

    fn world_within(&self, input: &[u8], count: usize) -> Option<World> {
        let mut world: World = subject::world(input, self.options.reading, self.pattern.as_deref())?;
        cfa::run_through(&self.sides[REFERENCE], &mut world, LONGEST_REPLAY);
        let is_small = |(place, kind): (i128, &TokenKind)| {
            *kind != TokenKind::Integer || self.magnitude.is_none_or(|it| integer(&world, place).abs() <= it.into())
        };
        let fits: bool = length(&world) <= count && (0..).zip(&world.kinds).all(is_small);
        fits.then_some(world)
    }

    /// Whether the level of this input's size has it.
    fn admits(&mut self, world: &World) -> bool {
        let facts: Option<Term> =
            self.level(length(world)).map(|level| level.facts_about(|place| integer(world, place)));
        facts.and_then(|facts| evaluate(facts, &|it| world.values.get(&it).cloned())?.as_bool()) != Some(false)
    }
}

fn length(world: &World) -> usize {
    world.values.get(&input::length()).and_then(|length| length.as_int()).unwrap_or(0) as usize
}

fn integer(world: &World, place: i128) -> i128 {
    let value = evaluate(input::integers().select(&[Term::int(place)]), &|it| world.values.get(&it).cloned());
    value.and_then(|value| value.as_int()).unwrap_or(0)
}
