//! Follows the reference's automaton to its exit, and then the student's, on all the inputs of one `Level`.
//!
//! An edge holds all the ways through a loop's body, so a path forks only where a loop may go on or end. A path is
//! dropped only when no valid input takes it. So if every path comes to an end, the unrolling was enough.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::known::Known;
use super::level::Level;
use super::values::Values;
use crate::align::schedule::{Lag, REFERENCE, STUDENT, Sides};
use crate::base::{Compare, Space};
use crate::cfa::input;
use crate::cfa::{Automaton, Edge, NodeId, Text};
use crate::prove::output::Outputs;
use crate::smt::{Answer, Model, Precision, Solver, Substitution, Term};

/// In `Solver::spent`: what passing a node costs, and making a term.
pub const VISIT_COST: u64 = 12;
pub const TERM_COST: u64 = 3;
/// This much `Term::effort` takes as long as one of those units.
const EFFORT_PER_UNIT: u64 = 16;
/// A position in the input is made known by trying each of up to this many.
const MOST_POSITIONS: i128 = 8;

/// Why there is no proof for a level.
pub enum Setback {
    /// The programs may differ on this model's input.
    Suspect(Model),
    TooCostly,
}

#[derive(Clone)]
struct Path {
    side: usize,
    node: NodeId,
    cells: Vec<(Term, Term)>,
    inputs: Vec<(Term, Term)>,
    /// The input's variables that have been replaced by their values, though not yet in `texts`.
    settled: Vec<(Term, Term)>,
    texts: [Rc<Text>; 2],
    /// The student's obligations so far.
    goals: Vec<Term>,
    known: Known,
    forks: usize,
}

pub struct Paths<'a> {
    pub sides: Sides<'a>,
    /// For each node of the reference's, whether all of the input has to have been read there.
    pub has_read_all: &'a [bool],
    pub compare: Compare,
    pub solver: &'a mut Solver,
    /// What is left to spend.
    pub budget: u64,
    /// The `Term::effort` that has been paid for.
    pub effort: u64,
    /// The `Term::count` at which to give up. Terms are never freed.
    pub most_terms: u64,
    /// A path that forks more often has a loop that goes by a value, not by the input's size.
    pub most_forks: usize,
    /// The first valid input is given as a `Suspect`, and the student's program is not looked at.
    pub wants_any_input: bool,
    /// The first and the last valid input that were met.
    pub examples: Vec<Model>,
}

impl Paths<'_> {
    pub fn prove(&mut self, level: &Level) -> Result<(), Setback> {
        let path = Path {
            side: REFERENCE,
            node: 0,
            cells: Vec::new(),
            inputs: level.values.clone(),
            settled: Vec::new(),
            texts: Default::default(),
            goals: Vec::new(),
            known: level.known.clone(),
            forks: 0,
        };
        self.assuming(level.facts, |this| this.follow(path))
    }

    pub(super) fn assuming<T>(&mut self, fact: Term, work: impl FnOnce(&mut Self) -> T) -> T {
        self.solver.push();
        self.solver.assert(fact);
        let result: T = work(self);
        self.solver.pop();
        result
    }

    pub(super) fn spend(&mut self, cost: u64) -> Result<(), Setback> {
        let units: u64 = (Term::effort() - self.effort) / EFFORT_PER_UNIT;
        (self.effort, self.budget) = (self.effort + units * EFFORT_PER_UNIT, self.budget.saturating_sub(cost + units));
        if self.budget == 0 || Term::count() > self.most_terms { Err(Setback::TooCostly) } else { Ok(()) }
    }

    pub(super) fn ask(&mut self, formula: Term, precision: Precision) -> Result<Answer, Setback> {
        let before: u64 = self.solver.spent();
        let answer: Answer = self.solver.check_with(formula, precision);
        self.spend(self.solver.spent() - before).map(|()| answer)
    }

    /// Whether the path goes on.
    fn assume(&mut self, path: &mut Path, fact: Term) -> bool {
        let fact: Term = path.known.reduce(fact);
        if !fact.is_false() {
            self.solver.assert(fact);
            path.known.learn(fact);
        }
        !fact.is_false()
    }

    fn follow(&mut self, mut path: Path) -> Result<(), Setback> {
        loop {
            path.settle();
            let automaton: &Automaton = self.sides[path.side];
            if path.node == automaton.exit() {
                if path.side == STUDENT {
                    return self.conclude(path);
                }
                if !self.is_valid()? {
                    return Ok(());
                }
                (path.side, path.node, path.forks) = (STUDENT, 0, 0);
                continue;
            }
            let (terms_before, node) = (Term::count(), &automaton.nodes[path.node]);
            let mut values = Values::new(path.cells.iter().chain(&path.inputs));
            let position: Term = automaton
                .graph
                .position
                .filter(|it| node.live.contains(it))
                .map_or(Term::int(0), |it| values.of(it, &path.known));
            if let Some((low, high)) =
                path.known.range(position).filter(|it| !position.is_constant() && it.1 - it.0 < MOST_POSITIONS)
            {
                let options = (low..=high).map(|value| (position.equals(Term::int(value)), Term::int(value)));
                return self.fork(&path, options.collect(), |path, &value| {
                    path.cells.iter_mut().filter(|cell| cell.1 == position).for_each(|cell| cell.1 = value);
                });
            }
            if !self.pass_node(&mut path, &mut values)? {
                return Ok(());
            }
            let guards = node.edges.iter().map(|edge| (path.known.reduce(values.of(edge.guard, &path.known)), edge));
            let guards: Vec<(Term, &Edge)> = guards.filter(|option| !option.0.is_false()).collect();
            let options: Vec<(Term, &Edge)> = self.possible(guards)?;
            if let [(guard, edge)] = options[..] {
                path.known.learn(guard);
                path.take(edge, &mut values);
                self.spend(VISIT_COST + TERM_COST * (Term::count() - terms_before))?;
            } else {
                // What one branch knows is false on the others.
                return self.each(&path, options, |path, edge| path.take(edge, &mut values.clone()));
            }
        }
    }

    /// Deals with what the node assumes and requires, and says whether the path goes on.
    fn pass_node(&mut self, path: &mut Path, values: &mut Values) -> Result<bool, Setback> {
        let automaton: &Automaton = self.sides[path.side];
        let node = &automaton.nodes[path.node];
        let facts: Term = values.of(node.assumptions, &path.known);
        let obligations: Term = Term::all(node.obligations.iter().map(|it| values.of(it.condition, &path.known)));
        let fits: Term = Term::all(node.fits.iter().map(|it| values.of(it.condition, &path.known)));
        if path.side == STUDENT {
            let goal: Term = path.known.reduce(obligations & fits);
            if goal.is_false() {
                return self.show(goal, &path.known).map(|()| false);
            }
            path.goals.extend(Some(goal).filter(|goal| !goal.is_true()));
            // Past an obligation that fails, the formulas no longer describe the run.
            let facts: Term = path.known.reduce(facts);
            return Ok(facts.is_true() || self.assume(path, Term::all(path.goals.clone()).implies(facts)));
        }
        let position: Option<Term> = automaton.graph.position.filter(|_| self.has_read_all[path.node]);
        let has_read_all =
            position.map(|it| values.of(node.known.get(&it).unwrap_or(&it).equals(input::length()), &path.known));
        if !self.assume(path, facts) {
            return Ok(false);
        }
        self.show(path.known.reduce(obligations), &path.known)?;
        Ok(self.assume(path, has_read_all.unwrap_or_default()) && self.assume(path, fits))
    }

    /// Exactly one of the options' conditions holds.
    pub(super) fn possible<T>(&mut self, options: Vec<(Term, T)>) -> Result<Vec<(Term, T)>, Setback> {
        let (mut possible, is_settled) = (Vec::new(), options.len() == 1);
        for option in options {
            if is_settled || !matches!(self.ask(option.0, Precision::Linear)?, Answer::Unsat) {
                possible.push(option);
            }
        }
        Ok(possible)
    }

    fn fork<T>(
        &mut self,
        path: &Path,
        options: Vec<(Term, T)>,
        take: impl FnMut(&mut Path, &T),
    ) -> Result<(), Setback> {
        let options: Vec<(Term, T)> = self.possible(options)?;
        self.each(path, options, take)
    }

    fn each<T>(
        &mut self,
        path: &Path,
        options: Vec<(Term, T)>,
        mut take: impl FnMut(&mut Path, &T),
    ) -> Result<(), Setback> {
        if path.forks >= self.most_forks {
            return Err(Setback::TooCostly);
        }
        for (condition, option) in &options {
            let (terms_before, mut path) = (Term::count(), path.clone());
            path.forks += usize::from(options.len() > 1);
            path.known.learn(*condition);
            take(&mut path, option);
            self.spend(VISIT_COST + TERM_COST * (Term::count() - terms_before))?;
            self.assuming(*condition, |this| this.follow(path))?;
        }
        Ok(())
    }

    /// At the reference's exit: whether an input may come here.
    fn is_valid(&mut self) -> Result<bool, Setback> {
        match self.ask(Term::bool(true), Precision::Linear)? {
            Answer::Unsat => return Ok(false),
            Answer::Sat(model) if self.wants_any_input => return Err(Setback::Suspect(model)),
            Answer::RanOut if self.wants_any_input => return Err(Setback::TooCostly),
            Answer::Sat(model) => {
                self.examples.truncate(1);
                self.examples.push(model);
            }
            Answer::RanOut => {}
        }
        Ok(true)
    }

    fn conclude(&mut self, path: Path) -> Result<(), Setback> {
        let (terms_before, mut values) = (Term::count(), Substitution::from_iter(path.settled));
        let mut outputs =
            Outputs::new(self.compare, &Lag { at_start: self.compare.space != Space::Exact, ..Lag::default() });
        let texts = outputs.after(path.texts.each_ref().map(Some), &mut values);
        let goal: Term = path.known.reduce(outputs.agree(texts) & values.apply(Term::all(path.goals)));
        self.spend(TERM_COST * (Term::count() - terms_before + outputs.work()))?;
        self.show(goal, &path.known)
    }
}

impl Path {
    /// Puts in the values of the variables that are left with one, so that sizes become numbers.
    fn settle(&mut self) {
        if !self.known.settled.is_empty() {
            let mut values = Substitution::from_iter(self.known.settled.iter().copied());
            self.cells.iter_mut().chain(&mut self.inputs).for_each(|cell| cell.1 = values.apply(cell.1));
            self.settled.append(&mut self.known.settled);
        }
    }

    fn take(&mut self, edge: &Edge, values: &mut Values) {
        self.cells = edge.updates.iter().map(|&(cell, value)| (cell, values.of(value, &self.known))).collect();
        self.texts[self.side] = self.printed(&edge.text, values, &mut FxHashMap::default());
        self.node = edge.to;
    }

    /// What has been printed so far, and then `text`.
    fn printed(&self, text: &Rc<Text>, values: &mut Values, done: &mut FxHashMap<*const Text, Rc<Text>>) -> Rc<Text> {
        if let Some(known) = done.get(&Rc::as_ptr(text)) {
            return known.clone();
        }
        let result: Rc<Text> = match &**text {
            Text::Nothing => self.texts[self.side].clone(),
            Text::After(before, piece) => Rc::new(Text::After(
                self.printed(before, values, done),
                piece.map(|value| values.of(value, &self.known)),
            )),
            Text::Choice(condition, then, otherwise) => {
                let condition: Term = values.of(*condition, &self.known);
                match self.known.truth(condition) {
                    Some(holds) => self.printed(if holds { then } else { otherwise }, values, done),
                    None => Rc::new(Text::Choice(
                        condition,
                        self.printed(then, values, done),
                        self.printed(otherwise, values, done),
                    )),
                }
            }
        };
        done.insert(Rc::as_ptr(text), result.clone());
        result
    }
}
