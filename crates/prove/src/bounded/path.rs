//! The state of both programs on some of the inputs of a level, and how two such states become one.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smt::{Substitution, Term};

use super::known::Known;
use super::level::Level;
use super::values::{Values, choice};
use crate::align::schedule::REFERENCE;
use crate::cfa::merge::{Branch, Meeting, shared_start};
use crate::cfa::{Edge, NodeId, Text};

/// What a path was before it forked.
pub struct Fork {
    pub known: Known,
    pub depth: usize,
}

/// No input is on two paths.
#[derive(Clone)]
pub struct Path {
    pub side: usize,
    pub node: NodeId,
    pub cells: Vec<(Term, Term)>,
    pub inputs: Vec<(Term, Term)>,
    /// The input's variables that have been replaced by their values, though only in `cells` and `inputs`.
    pub settled: Vec<(Term, Term)>,
    pub texts: [Rc<Text>; 2],
    /// The student's obligations so far.
    pub goals: Vec<Term>,
    /// The branches taken and the facts assumed, in turn. Each may rest on those before it.
    pub conditions: Vec<Term>,
    /// The forks that it may come back together from, each with the number of conditions before it.
    pub forks: Vec<(usize, Rc<Fork>)>,
    pub known: Known,
    /// How far it has forked.
    pub depth: usize,
    /// How far it has come since the solver last found that an input may take it.
    pub unconfirmed: usize,
}

impl Path {
    pub fn start(level: &Level) -> Path {
        Path {
            side: REFERENCE,
            node: 0,
            cells: Vec::new(),
            inputs: level.values.clone(),
            settled: Vec::new(),
            texts: Default::default(),
            goals: Vec::new(),
            conditions: vec![level.relations],
            forks: Vec::new(),
            known: level.known.clone(),
            depth: 0,
            unconfirmed: 0,
        }
    }

    pub fn values(&self) -> Values {
        Values::new(self.cells.iter().chain(&self.inputs))
    }

    pub fn assume(&mut self, fact: Term) {
        let fact: Term = self.known.reduce(fact);
        if !fact.is_true() {
            self.conditions.push(fact);
            self.known.learn(fact);
        }
    }

    /// Puts in the values of the variables that are left with one, so that sizes become numbers. It cannot be merged
    /// with a path that is not made from it after this.
    pub fn settle(&mut self) {
        self.forks.clear();
        if !self.known.settled.is_empty() {
            let mut values = Substitution::from_iter(self.known.settled.iter().copied());
            self.cells.iter_mut().chain(&mut self.inputs).for_each(|cell| cell.1 = values.apply(cell.1));
            self.settled.append(&mut self.known.settled);
        }
    }

    pub fn take(&mut self, edge: &Edge, values: &mut Values) {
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
            Text::Nothing => return self.texts[self.side].clone(),
            Text::After(before, piece) => Rc::new(Text::After(
                self.printed(before, values, done),
                piece.map(|value| values.of(value, &self.known)),
            )),
            Text::Choice(condition, then, otherwise) => {
                let condition: Term = values.of(*condition, &self.known);
                match self.known.truth(condition) {
                    Some(holds) => self.printed(if holds { then } else { otherwise }, values, done),
                    None => {
                        Text::either(condition, self.printed(then, values, done), self.printed(otherwise, values, done))
                    }
                }
            }
        };
        done.insert(Rc::as_ptr(text), result.clone());
        result
    }
}

impl Branch for Path {
    fn conditions(&self) -> &[Term] {
        &self.conditions
    }

    fn absorb(&mut self, other: Path, meeting: Meeting) {
        let Meeting { shared, is_first: is_own, either } = meeting;
        let all = |conditions: &[Term]| Term::all(conditions.iter().copied());
        self.forks.retain(|fork| fork.0 <= shared);
        (self.known, self.depth) =
            self.forks.last().map_or((self.known.blank(), self.depth), |(_, fork)| (fork.known.branch(), fork.depth));
        meeting.widen(&mut self.conditions);
        self.unconfirmed = self.unconfirmed.min(other.unconfirmed);
        for (cell, others) in self.cells.iter_mut().zip(other.cells) {
            cell.1 = choice(is_own, cell.1, others.1, &self.known);
        }
        self.texts[self.side] = Text::either(is_own, self.texts[self.side].clone(), other.texts[self.side].clone());
        let shared: usize = shared_start(&self.goals, &other.goals);
        let goal: Term = is_own.ite(all(&self.goals.split_off(shared)), all(&other.goals[shared..]));
        self.goals.extend(Some(goal).filter(|it| !it.is_true()));
        self.known.learn(either);
    }
}
