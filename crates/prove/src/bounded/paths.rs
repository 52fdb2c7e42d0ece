//! Follows the reference's automaton to its exit, and then the student's, on all the inputs of one `Level`.
//!
//! An edge holds all the ways through a loop's body, so a path forks only where a loop may go on or end. The forks of the
//! reference's reading give the input its shape, and each shape is followed by itself. Paths that fork elsewhere are
//! merged again. A path is dropped only when no valid input takes it. So if every path comes to an end, the unrolling
//! was enough.

use std::rc::Rc;

use exec::{Compare, Space};
use smt::{Model, Sort, Term};

use super::frontier::Frontier;
use super::goals::{Goals, Setback, TERM_COST, VISIT_COST};
use super::known::Known;
use super::level::Level;
use super::path::{Fork, Path};
use super::side::{Side, Traits};
use super::values::Values;
use crate::align::schedule::{Lag, REFERENCE, STUDENT};
use crate::cfa::{Edge, Node, input};
use crate::output::Outputs;

/// An index or a position in the input is made known by trying each of up to this many values.
const MOST_INDICES: i128 = 8;
/// A fork that `Known` cannot follow counts as this many that it can, towards a path's depth.
pub const HARD_FORK: usize = 8;
/// And as this many visits, towards asking whether any input takes the path.
const VISITS_PER_FORK: usize = 200;
const MOST_UNCONFIRMED: usize = 2400;

/// One way on from a fork.
enum Way<'a> {
    Edge(&'a Edge),
    /// The cells that hold this term have this value.
    Value(Term, Term),
}

pub struct Paths<'a> {
    pub sides: &'a [Side; 2],
    pub level: &'a Level,
    pub compare: Compare,
    pub goals: &'a mut Goals,
    /// A path that goes deeper has a loop that goes by a value, not by the input's size.
    pub most_depth: usize,
    /// The first valid input is given as a `Suspect`, and the student's program is not looked at.
    pub wants_any_input: bool,
    /// Whether to find a valid input, and the one that was found.
    pub wants_example: bool,
    pub example: Option<Model>,
    /// Whether some input may be valid.
    pub has_inputs: bool,
}

impl<'a> Paths<'a> {
    pub fn prove(&mut self) -> Result<(), Setback> {
        self.follow(Path::start(self.level))
    }

    /// Follows a path and all that it forks into, which are merged with no others.
    fn follow(&mut self, path: Path) -> Result<(), Setback> {
        let side: &Side = &self.sides[path.side];
        let (mut frontier, mut next) = (Frontier::new(side), Some(path));
        while let Some(mut path) = next.or_else(|| frontier.pop()) {
            let terms_before: u64 = Term::count();
            if frontier.is_empty() {
                path.settle();
            }
            next = match path.node {
                _ if path.known.is_impossible => None,
                node if node != side.automaton.exit() => self.step(path, &mut frontier)?,
                _ if path.side == STUDENT => self.conclude(path).map(|()| None)?,
                _ => self.turn_to_student(path).map(|()| None)?,
            };
            // A path that was followed by itself has paid for its own terms.
            let is_single: bool = next.is_some() || !frontier.is_empty();
            self.goals.spend(VISIT_COST + if is_single { TERM_COST * (Term::count() - terms_before) } else { 0 })?;
        }
        Ok(())
    }

    /// Gives the path back if it is the only one.
    fn step(&mut self, mut path: Path, frontier: &mut Frontier) -> Result<Option<Path>, Setback> {
        let (side, from): (&'a Side, usize) = (&self.sides[path.side], path.node);
        let node: &Node = &side.automaton.nodes[from];
        path.unconfirmed += 1;
        if path.unconfirmed > MOST_UNCONFIRMED && !self.goals.may_be_taken(&mut path)? {
            return Ok(None);
        }
        let is_open = |&&(cell, value): &&(Term, Term)| match Some(cell) == side.automaton.graph.position {
            true => !value.is_constant(),
            false => value.is_table() && side.nodes[from].indexing.contains(&cell),
        };
        let narrow = |&(_, value): &(Term, Term)| {
            Some(value).zip(path.known.range(value).filter(|it| it.1 - it.0 < MOST_INDICES))
        };
        if let Some((index, (low, high))) = path.cells.iter().filter(is_open).find_map(narrow) {
            let ways = (low..=high).map(Term::int).map(|value| (index.equals(value), Way::Value(index, value)));
            let ways: Vec<(Term, Way)> = ways.filter(|way| path.known.truth(way.0) != Some(false)).collect();
            return self.fork(path, ways, frontier).map(|()| None);
        }
        let mut values: Values = self.assume_limits(&mut path);
        let guards = node.edges.iter().map(|edge| (path.known.reduce(values.of(edge.guard, &path.known)), edge));
        let ways: Vec<(Term, Way)> =
            guards.filter(|way| !way.0.is_false()).map(|way| (way.0, Way::Edge(way.1))).collect();
        let [(guard, Way::Edge(edge))] = ways[..] else { return self.fork(path, ways, frontier).map(|()| None) };
        path.known.learn(guard);
        match self.take(&mut path, edge, values)? {
            true if frontier.is_empty() => return Ok(Some(path)),
            true => frontier.push(from, path),
            false => {}
        }
        Ok(None)
    }

    /// Assumes what the reference's node says of a valid input, and gives the node's values with that known.
    fn assume_limits(&self, path: &mut Path) -> Values {
        let (side, mut values) = (&self.sides[path.side], path.values());
        if path.side == STUDENT {
            return values;
        }
        let node: &Node = &side.automaton.nodes[path.node];
        if let Some(position) = side.automaton.graph.position.filter(|_| side.nodes[path.node].has_read_all) {
            path.assume(values.of(node.known.get(&position).unwrap_or(&position).equals(input::length()), &path.known));
        }
        let facts: Term = values.of(node.assumptions, &path.known);
        path.assume(facts);
        if facts.is_true() { values } else { path.values() }
    }

    /// Deals with what the node requires, takes the edge, and says whether the path goes on.
    fn take(&mut self, path: &mut Path, edge: &Edge, mut values: Values) -> Result<bool, Setback> {
        if path.known.is_impossible {
            return Ok(false);
        }
        let node: &Node = &self.sides[path.side].automaton.nodes[path.node];
        let mut required: Term = Term::all(node.obligations.iter().map(|it| values.of(it.condition, &path.known)));
        let fits: Term = Term::all(node.fits.iter().map(|it| values.of(it.condition, &path.known)));
        if path.side == REFERENCE {
            self.goals.show(required, path, self.level)?;
            path.assume(fits);
        } else {
            required = required & fits;
            path.goals.extend(Some(required).filter(|goal| !goal.is_true()));
            // Past an obligation that fails, the formulas no longer describe the run.
            let facts: Term = values.of(node.assumptions, &path.known);
            if required.is_false() {
                self.goals.show(required, path, self.level)?;
            } else if !facts.is_true() {
                path.assume(Term::all(path.goals.clone()).implies(facts));
            }
        }
        path.take(edge, &mut values);
        Ok(!required.is_false())
    }

    /// Exactly one of the ways' conditions holds.
    fn fork(&mut self, mut path: Path, ways: Vec<(Term, Way)>, frontier: &mut Frontier) -> Result<(), Setback> {
        let is_plain: bool = ways.iter().all(|way| path.known.follows(way.0));
        let traits: &Traits = &self.sides[path.side].nodes[path.node];
        let is_shape: bool = path.side == REFERENCE && traits.reads && matches!(ways.first(), Some((_, Way::Edge(_))));
        if path.depth > self.most_depth {
            return if self.goals.may_be_taken(&mut path)? { Err(Setback::TooCostly) } else { Ok(()) };
        }
        let before: Option<Rc<Fork>> =
            (!is_shape).then(|| Rc::new(Fork { known: path.known.branch(), depth: path.depth }));
        path.forks.extend(before.map(|fork| (path.conditions.len(), fork)));
        path.depth += if is_plain { 1 } else { HARD_FORK };
        path.unconfirmed += if is_plain { 0 } else { VISITS_PER_FORK };
        let known: Known = std::mem::take(&mut path.known);
        for (place, (condition, way)) in ways.iter().enumerate() {
            // The last is left with no condition of its own, so that all together plainly say nothing.
            let is_last: bool = place + 1 == ways.len();
            let mut branch: Path = Path { known: known.branch(), ..path.clone() };
            path.conditions.push(!*condition);
            branch.conditions.extend(Some(*condition).filter(|_| !is_last));
            branch.known.learn(*condition);
            if is_shape {
                self.level.apply_pattern(&mut branch.known);
            }
            if branch.known.is_impossible || is_shape && !is_plain && !self.goals.may_be_taken(&mut branch)? {
                continue;
            }
            match *way {
                Way::Edge(edge) => {
                    // Limits that hold only if the loop goes on can be learnt now.
                    let values: Values = self.assume_limits(&mut branch);
                    if !self.take(&mut branch, edge, values)? {
                        continue;
                    }
                }
                Way::Value(term, value) => {
                    branch.cells.iter_mut().filter(|cell| cell.1 == term).for_each(|cell| cell.1 = value);
                }
            }
            let is_apart: bool = is_shape || traits.counts && self.has_new_size(&branch, &known);
            if is_apart { self.follow(branch)? } else { frontier.push(path.node, branch) }
        }
        Ok(())
    }

    /// Whether the end of a loop has given its value to an item of the input that later loops or indices go by.
    fn has_new_size(&self, path: &Path, before: &Known) -> bool {
        let Some(&(item, _)) = path.known.settled.get(before.settled.len()) else { return false };
        let mut values: Values = path.values();
        let steering = self.sides[path.side].nodes[path.node].steering.iter().filter(|it| it.sort() == Sort::Int);
        let mut steering: Vec<Term> = steering.copied().collect();
        steering.sort_unstable();
        steering.into_iter().any(|term| values.of(term, before).mentions(item))
    }

    /// At the reference's exit.
    fn turn_to_student(&mut self, mut path: Path) -> Result<(), Setback> {
        self.level.apply_pattern(&mut path.known);
        if path.known.is_impossible || !self.goals.may_be_taken(&mut path)? {
            return Ok(());
        }
        if self.wants_any_input {
            return self.goals.show(Term::bool(false), &path, self.level);
        }
        if self.wants_example && self.example.is_none() {
            self.example = self.goals.example(&path, self.level);
        }
        self.has_inputs = true;
        self.follow(Path { side: STUDENT, node: 0, depth: 0, ..path })
    }

    fn conclude(&mut self, path: Path) -> Result<(), Setback> {
        let (terms_before, known) = (Term::count(), path.known.branch());
        let lag = Lag { at_start: self.compare.space != Space::Exact, ..Lag::default() };
        let mut outputs = Outputs::new(self.compare, &lag).knowing(move |condition| known.truth(condition));
        let mut values = Values::new(path.settled.iter());
        let texts = outputs.after(path.texts.each_ref().map(Some), &mut |term| values.of(term, &path.known));
        let goal: Term = outputs.agree(texts) & values.of(Term::all(path.goals.clone()), &path.known);
        self.goals.spend(TERM_COST * (Term::count() - terms_before + outputs.work()))?;
        self.goals.show(Values::new([].iter()).of(goal, &path.known), &path, self.level)
    }
}
