//! Checks the model that a proof was about, by following the automaton on valid inputs.
//!
//! ```text
//!            ┌─▶ interpreter ────────────────────────────▶ output
//! an input ──┤                                               ║
//!            └─▶ node ─▶ its premises hold ─▶ one edge ─▶ output
//!                  └── with these values, Z3 can satisfy the same formulas
//! ```
//!
//! A premise that a valid input breaks, or two symbols that are one to Z3, would let an induction prove anything.

use std::cell::RefCell;

use c::typed::Program;
use exec::{End, FaultKind, Machine, Options};
use rustc_hash::{FxHashMap, FxHashSet};
use smt::{Op, Precision, Sort, Term, Value, evaluate_shared};
use task::inputs::rounds_alike;

use super::context::{Context, Gap};
use super::layouts::Layout;
use super::pattern::Pattern;
use super::subject;
use crate::cfa;
use crate::cfa::input::Reading;
use crate::cfa::{Automaton, Edge, Node, Piece, Printed, Stop, Text, World};

/// A longer run is followed only this far.
const MOST_VISITS: usize = 200;
const MOST_VISITS_TO_SPLIT: usize = 200_000;
const MOST_STEPS: u64 = 2_000_000;
/// The share by which a `float` may have drifted from the real number that stands for it.
const FLOAT_DRIFT: f64 = 1e-5;
/// How many inputs Z3 is given in full, and how long they may be.
const WHOLE_INPUTS: usize = 3;
const LONGEST_WHOLE_INPUT: usize = 40;

/// A valid input on which the reference's automaton does what the interpreter does.
pub struct Witness {
    world: World,
    expected: Vec<u8>,
}

/// Where the automaton and the interpreter part.
type Mismatch = &'static str;

type Values = RefCell<FxHashMap<Term, Option<Value>>>;

pub struct Replay<'a, 'c> {
    automaton: &'a Automaton,
    context: &'a mut Context<'c>,
    /// Over the reals the automaton rightly differs from the interpreter, now and then.
    is_approximate: bool,
    /// The edges that Z3 has been asked about, each with its node.
    asked: FxHashSet<(usize, usize)>,
}

impl<'a, 'c> Replay<'a, 'c> {
    pub fn new(automaton: &'a Automaton, context: &'a mut Context<'c>) -> Self {
        let is_approximate = automaton.graph.uses_reals;
        Self { automaton, context, is_approximate, asked: FxHashSet::default() }
    }

    pub fn reference(
        mut self,
        layouts: &[Layout],
        reading: Reading,
        pattern: Option<&Pattern>,
    ) -> Result<Vec<Witness>, Gap> {
        let mut witnesses = Vec::new();
        for Layout { input, expected } in layouts {
            let Some(mut world) = subject::world(input, reading, pattern) else { continue };
            let replayed = match cfa::run_through(self.automaton, &mut world, MOST_VISITS_TO_SPLIT) {
                None => self.admits(&world, witnesses.len()).and_then(|()| self.follow(&world, expected, true)),
                Some(Stop::Unfinished) => continue,
                Some(Stop::FalseAssumption) => Err("what is assumed of the reference is false"),
                Some(Stop::UnmetRequirement) => Err("what was proved of the reference is false"),
            };
            if self.bears_out(replayed, input)? {
                witnesses.push(Witness { world, expected: expected.clone() });
            }
        }
        if witnesses.is_empty() { Err(Gap::Unreplayed(None)) } else { Ok(witnesses) }
    }

    /// For the program that the automaton was made from. Returns the inputs on which it prints something else than
    /// the reference, or overflows, as the assumptions allow.
    pub fn program(mut self, program: &Program, is_trusted: bool, witnesses: &[Witness]) -> Result<Vec<Vec<u8>>, Gap> {
        let (code, mut machine) = (exec::compile(program), Machine::new());
        let (mut suspects, mut is_borne_out) = (Vec::new(), false);
        for Witness { world, expected } in witnesses {
            let outcome = machine.run(&code, &world.bytes, &Options { most_steps: MOST_STEPS, ..Options::default() });
            suspects.extend((outcome.output != *expected || outcome.end != End::Finished).then(|| world.bytes.clone()));
            let replayed = match &outcome.end {
                End::Finished => self.follow(world, &outcome.output, false),
                End::Fault(fault) if is_trusted || is_overflow(&fault.kind) => {
                    return Err(Gap::Unreplayed(Some(world.bytes.clone())));
                }
                End::Fault(_) => Err("the interpreter meets a fault"),
                _ => continue,
            };
            is_borne_out |= self.bears_out(replayed, &world.bytes)?;
        }
        if is_borne_out { Ok(suspects) } else { Err(Gap::Unreplayed(suspects.into_iter().next())) }
    }

    /// Whether a run counts in the model's favour. One that speaks against it is a defect of ours.
    fn bears_out(&self, replayed: Result<(), Mismatch>, input: &[u8]) -> Result<bool, Gap> {
        match replayed {
            Ok(()) => Ok(true),
            Err(_) if self.is_approximate => Ok(false),
            Err(mismatch) => {
                debug_assert!(false, "a proof is about the wrong model: on \"{}\", {mismatch}", input.escape_ascii());
                Err(Gap::Unreplayed(Some(input.to_vec())))
            }
        }
    }

    /// Whether what is said of every input allows this one.
    fn admits(&mut self, world: &World, admitted: usize) -> Result<(), Mismatch> {
        if admitted >= WHOLE_INPUTS || world.bytes.len() > LONGEST_WHOLE_INPUT {
            return Ok(());
        }
        self.satisfy(world.formulas())
    }

    fn satisfy(&mut self, formulas: Vec<Term>) -> Result<(), Mismatch> {
        let answer = self.context.within(|context| {
            context.assume(formulas);
            context.refute(Term::bool(false), Precision::Linear)
        });
        if matches!(answer, Ok(None)) { Err("Z3 finds that a step contradicts itself") } else { Ok(()) }
    }

    /// `fits` says whether the program is known not to overflow.
    fn follow(&mut self, world: &World, expected: &[u8], fits: bool) -> Result<(), Mismatch> {
        let fixed: FxHashMap<Term, Option<Value>> =
            world.values.iter().map(|(&it, value)| (it, Some(value.clone()))).collect();
        let (mut at, mut values, mut output) = (0, RefCell::new(fixed.clone()), Printed::default());
        for _ in 0..MOST_VISITS {
            if at == self.automaton.exit() {
                let output: Vec<u8> = output.whole();
                let agrees = output == expected || self.is_approximate && rounds_alike(&output, expected, FLOAT_DRIFT);
                return if agrees { Ok(()) } else { Err("the automaton prints something else than the interpreter") };
            }
            let node = &self.automaton.nodes[at];
            let premises = premises(node, fits);
            let Some(number) = edge_taken(node, &premises, &values)? else { break };
            let (edge, mut printed) = (&node.edges[number], Vec::new());
            if pieces(&edge.text, &values, &mut printed).is_none() {
                break;
            }
            if self.asked.insert((at, number)) {
                self.satisfy(step_formulas(premises, edge, &printed, &values))?;
            }
            if printed.iter().try_for_each(|&it| output.add(it, &evaluate_shared(it.value(), &values)?)).is_none() {
                break;
            }
            let mut next = fixed.clone();
            next.extend(edge.updates.iter().map(|&(cell, value)| (cell, evaluate_shared(value, &values))));
            (at, values) = (edge.to, RefCell::new(next));
        }
        let agrees = self.is_approximate || expected.starts_with(&output.text) || self.automaton.graph.may_hide_text;
        if agrees { Ok(()) } else { Err("the automaton begins to print something else than the interpreter") }
    }
}

fn is_overflow(fault: &FaultKind) -> bool {
    matches!(fault, FaultKind::Overflow { .. } | FaultKind::BadShift { .. })
}

fn premises(node: &Node, fits: bool) -> Vec<Term> {
    let fitting = node.fits.iter().filter(|_| fits).map(|fit| fit.condition);
    node.assumptions
        .conjuncts()
        .iter()
        .copied()
        .chain(node.obligations.iter().map(|it| it.condition))
        .chain(fitting)
        .collect()
}

/// `None` where a number is too large to work out.
fn edge_taken(node: &Node, premises: &[Term], values: &Values) -> Result<Option<usize>, Mismatch> {
    let holds = |formula: Term| evaluate_shared(formula, values)?.as_bool();
    if premises.iter().any(|&premise| holds(premise) == Some(false)) {
        return Err("a premise is false");
    }
    let Some(guards) = node.edges.iter().map(|edge| holds(edge.guard)).collect::<Option<Vec<bool>>>() else {
        return Ok(None);
    };
    match guards.iter().filter(|&&holds| holds).count() {
        1 => Ok(guards.iter().position(|&holds| holds)),
        _ => Err("not exactly one edge is taken"),
    }
}

/// Adds what a text prints, in order.
fn pieces(mut text: &Text, values: &Values, printed: &mut Vec<Piece>) -> Option<()> {
    loop {
        text = match text {
            Text::Nothing => break,
            Text::After(before, piece) => {
                printed.push(*piece);
                before
            }
            Text::Choice(condition, then, otherwise) => {
                if evaluate_shared(*condition, values)?.as_bool()? {
                    then
                } else {
                    otherwise
                }
            }
        };
    }
    printed.reverse();
    Some(())
}

/// One step's formulas with their values, and the values of all that Z3 takes as unknown in them. Reals are left out,
/// as their values here are not exact.
fn step_formulas(premises: Vec<Term>, edge: &Edge, printed: &[Piece], values: &Values) -> Vec<Term> {
    let results = edge.updates.iter().map(|update| update.1).chain(printed.iter().map(|piece| piece.value()));
    let mut terms: Vec<Term> = premises.into_iter().chain([edge.guard]).chain(results).collect();
    terms
        .retain(|term| !term.sort().is_array() && term.subterms(|part| part.sort().element() == Sort::Real).is_empty());
    let (mut seen, mut unknowns) = (FxHashSet::default(), Vec::new());
    for term in &terms {
        term.walk(&mut seen, &mut |part| {
            let is_unknown =
                !matches!(part.op(), Op::Not | Op::And | Op::Ite | Op::Sum(..) | Op::AtMostZero | Op::IsZero);
            unknowns.extend(is_unknown.then_some(part));
            !part.sort().is_array()
        });
    }
    let equation = |term: Term| Some(term.equals(evaluate_shared(term, values)?.term()?));
    terms.into_iter().chain(unknowns).filter_map(equation).collect()
}
