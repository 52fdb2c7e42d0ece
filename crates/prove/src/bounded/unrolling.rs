//! Proves the inputs of no values, then those of one, and so on while the budget lasts; and replays the result.

use std::rc::Rc;

use smt::{Precision, Term, evaluate};
use task::report::{Assumption, Bound, Unit};

use super::goals::{Goals, Setback};
use super::known::Known;
use super::level::Level;
use super::matches::{Matches, Texts};
use super::paths::{HARD_FORK, Paths};
use super::side::Side;
use super::{Budget, Reached, Search};
use crate::align::schedule::{REFERENCE, STUDENT};
use crate::cfa::input::{Habits, Kinds, Reading, TokenKind, Tokens};
use crate::cfa::{Automaton, Floats, Frame, Options, Party, World, input};
use crate::context::Context;
use crate::layouts::{Layout, valid_layouts};
use crate::pattern::{Pattern, relaxed};
use crate::replay::Replay;
use crate::setting::Setting;
use crate::{cfa, subject};

const MOST_VALUES: usize = 500;
/// How many hard forks one path may have: this many, and so many more for each value of the input.
const FORKS: [usize; 2] = [40, 6];
/// What it may cost to show that no valid input is longer.
const LOOKING_PAST: u64 = 200_000;
/// Once a bound covers this share of the usual inputs, the budget is halved for each further such share.
const SLIGHT: f64 = 0.3;
const HALVING: f64 = 0.12;
/// Up to this size, a bound is worth half the budget whatever it covers.
const SHORT: usize = 8;
const MOST_DIGITS: u32 = 18;
const DEEPEST_PAST: usize = 300;
const MOST_EXAMPLES: usize = 8;
/// They take about 130 MB.
const MOST_TERMS: u64 = 600_000;
const LONGEST_REPLAY: usize = 20_000;

pub struct Unrolling<'a> {
    search: &'a Search<'a>,
    options: Options,
    magnitude: Option<u64>,
    /// Whether a size is a number of words, each as long as the pattern lets it be.
    counts_words: bool,
    habits: Habits,
    pattern: Option<Rc<Pattern>>,
    matches: Option<Matches>,
    sides: [Side; 2],
    goals: Goals,
    /// Knows nothing, and holds the tables that all levels share.
    blank: Known,
    /// The share of the usual inputs that another bound already covers.
    covered: f64,
    /// Inputs that the solver took to be valid, from the smallest.
    examples: Vec<Vec<u8>>,
}

impl<'a> Unrolling<'a> {
    /// `None` where a program has no automaton.
    pub fn new(
        search: &'a Search,
        reading: Reading,
        floats: Floats,
        magnitude: Option<u64>,
        covered: f64,
    ) -> Option<Self> {
        let options = Options { party: Party::Reference, reading, floats, states_ranges: false, states_rest: true };
        let own_reading: Reading = match reading {
            Reading::Tokens(tokens) => Reading::Tokens(Tokens { may_fail: true, ..tokens }),
            characters => characters,
        };
        let automaton =
            |program, options, aims| Automaton::with_fits(Rc::new(cfa::lower_aiming(program, options, aims).ok()?));
        let reference: Automaton = automaton(search.specification.reference, options, &[])?;
        let student: Automaton =
            automaton(search.student, Options { party: Party::Student, reading: own_reading, ..options }, search.aims)?;
        Some(Unrolling {
            search,
            options,
            magnitude,
            counts_words: false,
            habits: Habits::of(search.specification.reference),
            pattern: search.specification.input.and_then(Pattern::new).map(Rc::new),
            matches: search.specification.input.and_then(Matches::new),
            sides: [student, reference].map(|automaton| Side::new(automaton, reading)),
            goals: Goals::new(search.first_term + MOST_TERMS),
            blank: Known::default(),
            covered,
            examples: Vec::new(),
        })
    }

    pub fn by_words(self) -> Self {
        Self { counts_words: true, ..self }
    }

    pub fn run(mut self, on_level: &mut dyn FnMut(u32)) -> Reached {
        let (mut spent, mut last_cost, mut suspects): (u64, u64, Vec<Vec<u8>>) = (0, 0, Vec::new());
        let (mut proved, mut is_any_length): (Option<usize>, bool) = (None, false);
        'sizes: for count in 0..=MOST_VALUES {
            let budget: u64 = self.allowance(count, spent).saturating_sub(spent);
            let Some(levels) = self.levels(count).filter(|_| 3 * last_cost < 2 * budget) else { break };
            let (mut left, mut has_inputs): (u64, bool) = (budget, false);
            for level in &levels {
                let mut paths: Paths = self.paths(level, level.length(), left);
                let outcome: Result<(), Setback> = paths.prove();
                let Paths { example, has_inputs: has_some, goals, .. } = paths;
                (left, has_inputs) = (goals.budget, has_inputs || has_some);
                match &outcome {
                    Ok(()) => self.examples.extend(example.map(|model| level.input(&model))),
                    Err(Setback::Suspect(model)) => {
                        tracing::info!("unrolling stops at size {count}, where the solver suspects an input");
                        suspects.push(level.input(model));
                    }
                    Err(Setback::TooCostly) => tracing::info!("unrolling stops at size {count}, which costs too much"),
                }
                if outcome.is_err() {
                    break 'sizes;
                }
            }
            (spent, last_cost) = (spent + budget - left, if has_inputs { budget - left } else { 0 });
            proved = Some(count);
            if has_inputs {
                on_level(count.saturating_sub(self.framing()) as u32);
            }
            let may_be_the_last: bool = count == self.longest() || count > self.longest() && !has_inputs;
            is_any_length = may_be_the_last && self.has_none_past(count, None);
            if is_any_length {
                break;
            }
        }
        if !self.search.aims.is_empty() {
            return Reached { bound: None, suspects };
        }
        is_any_length =
            is_any_length || proved.filter(|&it| it > self.longest()).is_some_and(|it| self.has_none_past(it, None));
        let bound = proved.and_then(|count| Some((count, self.bound(count, is_any_length)?)));
        Reached { bound: bound.filter(|it| self.replay(it.0, &mut suspects).is_some()).map(|it| it.1), suspects }
    }

    fn unit(&self) -> Unit {
        match self.options.reading {
            Reading::Tokens(_) => Unit::Numbers,
            _ if self.counts_words => Unit::Words,
            _ => Unit::Characters,
        }
    }

    /// The bytes of each input that no claim counts.
    fn framing(&self) -> usize {
        self.pattern.as_ref().and_then(|it| it.frame).map_or(0, Frame::length)
    }

    /// The size of the longest valid input, as far as it is known.
    fn longest(&self) -> usize {
        let by_pattern = self.pattern.as_ref().and_then(|it| it.hir.properties().maximum_len());
        by_pattern
            .filter(|_| self.unit() == Unit::Characters)
            .unwrap_or(self.framing() + self.search.yardstick.longest(self.unit(), self.magnitude))
    }

    /// What all the levels up to this one may cost: more while the bound covers few of the usual inputs, and while the
    /// longest input may be within reach. A level costs at least in proportion to its size.
    fn allowance(&self, count: usize, spent: u64) -> u64 {
        let budget: Budget = self.search.budget;
        let so_far = Bound {
            magnitude: self.magnitude,
            ..Bound::up_to(count.saturating_sub(1 + self.framing()) as u32, self.unit())
        };
        let to_go: f64 = self.longest() as f64 / count.max(1) as f64;
        let is_in_reach: bool = (count..=MOST_VALUES).contains(&self.longest())
            && spent as f64 * to_go.powi(2) <= budget.to_the_limits as f64;
        let yardstick = self.search.yardstick;
        let share: f64 = self.covered.max(if yardstick.is_thin(&so_far) { 0.0 } else { yardstick.share(&so_far) });
        let wanted = (budget.solving as f64 * 0.5_f64.powf((share - SLIGHT).max(0.0) / HALVING)) as u64;
        let is_short: bool = count <= SHORT && self.longest() > SHORT && self.covered == 0.0;
        let wanted: u64 = if is_short { wanted.max(budget.solving / 2) } else { wanted };
        match self.magnitude {
            None if is_in_reach && !self.examples.is_empty() => wanted.max(budget.to_the_limits),
            None => wanted,
            Some(_) => wanted / 3,
        }
    }

    /// Together they hold all the inputs of one size.
    fn levels(&mut self, count: usize) -> Option<Vec<Level>> {
        let (blank, reading): (Known, Reading) = (self.blank.clone(), self.options.reading);
        if self.counts_words {
            let level = |texts: Texts| Level::of_characters(reading, texts.length(), Some(texts), blank.clone());
            return Some(self.matches.as_mut()?.of_words(count, MOST_VALUES)?.into_iter().map(level).collect());
        }
        Some(vec![match (reading, &mut self.matches) {
            (Reading::Tokens(tokens), _) => Level::of_tokens(tokens, count, self.magnitude, blank),
            (reading, Some(matches)) => {
                // What is proved of more texts than the pattern has holds of those that it has.
                let texts: Texts = matches.of_length(count).or_else(|| {
                    *matches = Matches::new(&relaxed(&self.pattern.as_ref()?.hir).to_string())?;
                    matches.of_length(count)
                })?;
                Level::of_characters(reading, count, Some(texts), blank)
            }
            (reading, None) => Level::of_characters(reading, count, None, blank),
        }])
    }

    fn paths<'p>(&'p mut self, level: &'p Level, count: usize, budget: u64) -> Paths<'p> {
        self.goals.allow(budget);
        Paths {
            sides: &self.sides,
            level,
            compare: self.search.specification.compare,
            goals: &mut self.goals,
            most_depth: HARD_FORK * (FORKS[0] + FORKS[1] * count + self.magnitude.map_or(0, |it| 2 * it as usize)),
            wants_any_input: false,
            wants_example: self.examples.len() < MOST_EXAMPLES,
            example: None,
            has_inputs: false,
        }
    }

    /// Whether no valid input is longer than `count`, of all or of those with at most `most_values`.
    fn has_none_past(&mut self, count: usize, most_values: Option<usize>) -> bool {
        let Reading::Tokens(tokens) = self.options.reading else {
            return self
                .pattern
                .as_ref()
                .filter(|_| !self.counts_words)
                .and_then(|it| it.hir.properties().maximum_len())
                .is_some_and(|it| it <= count);
        };
        let mut level = Level::past_tokens(tokens, count, self.magnitude, self.blank.clone());
        level.relations = level.relations & most_values.map_or(Term::bool(true), |most| level.has_few_values(most));
        // A path forks about once for each token. One that reads on and on would only fill the memory.
        let most_depth: usize = count + (HARD_FORK * (count + SHORT)).min(DEEPEST_PAST);
        Paths { wants_any_input: true, most_depth, ..self.paths(&level, count, LOOKING_PAST) }.prove().is_ok()
    }

    /// The claim that is proved by the levels up to `count`.
    fn bound(&mut self, count: usize, is_any_length: bool) -> Option<Bound> {
        let reads_numbers: bool = !self.habits.integer_types.is_empty();
        let bound: Bound = match self.options.reading {
            Reading::Tokens(tokens) => {
                let are_numbers: bool = self.habits.kinds.iter().all(|it| it.is_whole() || it.is_real());
                // A directive that does not match is a token, yet with several kinds it may have taken no character.
                let are_values: bool =
                    is_any_length || !tokens.may_miss || are_numbers && tokens.kinds != Kinds::AsRead;
                let mut counts = [count, count.saturating_sub(1), count / 2].into_iter();
                let values: usize = counts.find(|&most| are_values || self.has_none_past(count, Some(most)))?;
                let unit: Unit = if are_numbers { Unit::Numbers } else { Unit::Values };
                Bound { magnitude: self.magnitude, ..Bound::up_to(values as u32, unit) }
            }
            // A number is one value, and takes a character for each digit, for its sign and for the space after it.
            _ if reads_numbers && self.pattern.is_none() => {
                let with_digits = |digits: u32| Bound {
                    magnitude: Some(10_u64.pow(digits) - 1),
                    ..Bound::up_to(count as u32 / (digits + 2).min(2 * digits), Unit::Values)
                };
                let share = |bound: &Bound| self.search.yardstick.share(bound);
                (1..=MOST_DIGITS).rev().map(with_digits).max_by(|one, other| share(one).total_cmp(&share(other)))?
            }
            _ => Bound::up_to(count.saturating_sub(self.framing()) as u32, self.unit()),
        };
        let uses_reals: bool = self.sides.iter().any(|side| side.automaton.graph.uses_reals);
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
        let mut context = Context::new(&mut self.goals.solver, &setting, u64::MAX, Precision::Linear);
        let witnesses = Replay::new(&self.sides[REFERENCE].automaton, &mut context)
            .reference(&layouts, reading, self.pattern.as_deref())
            .ok()?;
        suspects.extend(
            Replay::new(&self.sides[STUDENT].automaton, &mut context)
                .program(self.search.student, false, &witnesses)
                .ok()?,
        );
        is_admitted.then_some(())
    }

    fn world_within(&self, input: &[u8], count: usize) -> Option<World> {
        let mut world: World = subject::world(input, self.options.reading, self.pattern.as_deref())?;
        cfa::run_through(&self.sides[REFERENCE].automaton, &mut world, LONGEST_REPLAY);
        let is_small = |(place, kind): (i128, &TokenKind)| {
            !kind.is_whole() || self.magnitude.is_none_or(|it| integer(&world, place).abs() <= it.into())
        };
        let fits: bool = self.size(&world) <= count && (0..).zip(&world.kinds).all(is_small);
        fits.then_some(world)
    }

    fn size(&self, world: &World) -> usize {
        let words = world.bytes.split(|&byte| exec::is_space(byte)).filter(|word| !word.is_empty());
        if self.counts_words { words.count() } else { length(world) }
    }

    /// Whether a level of this input's size has it.
    fn admits(&mut self, world: &World) -> bool {
        let Some(levels) = self.levels(self.size(world)) else { return true };
        let Some(level) = levels.iter().find(|level| level.length() == length(world)) else { return false };
        let facts: Term = level.facts_about(|place| integer(world, place));
        evaluate(facts, &|it| world.values.get(&it).cloned()).and_then(|it| it.as_bool()) != Some(false)
    }
}

fn length(world: &World) -> usize {
    world.values.get(&input::length()).and_then(|length| length.as_int()).unwrap_or(0) as usize
}

fn integer(world: &World, place: i128) -> i128 {
    let value = evaluate(input::integers().select(&[Term::int(place)]), &|it| world.values.get(&it).cloned());
    value.and_then(|value| value.as_int()).unwrap_or(0)
}
