//! Runs the edges out of one node on symbolic values, all at once.
//!
//! Nothing forks. Each point has a guard, and an action takes effect only under it: `if (x > 1) x++;` makes `x`
//! `(x > 1 ? x + 1 : x)`. A hole is one more guard, on its selectors, so one run covers every way to fill the sketch.

mod calls;
mod expression;
mod holes;
mod memory;
mod streams;
mod trace;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::borrow::Names;
use super::sketch::Sketch;
use crate::align::{Cfa, NodeId, PointId, Step};
use crate::c::typed::{Program, VarId};
use crate::c::types::Type;
use crate::smt::{Sort, Term};
use memory::Location;
pub use memory::{Slot, UNSET, probe, sort_of, symbol};
pub use trace::Trace;

#[derive(Clone)]
enum Value {
    Number(Term),
    Truth(Term),
    Pointer(Location),
    /// One of these string literals, each under its guard.
    Text(Vec<(Term, Rc<[u8]>)>),
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Student,
    Reference,
}

/// A way to the next node.
#[derive(Clone, Copy)]
pub struct Exit {
    pub guard: Term,
    pub target: NodeId,
    /// The edge's `End`, or the gap that an inserted edge starts from.
    pub point: PointId,
}

/// Methods give `None` for C that is not modelled.
pub struct Run<'a, 's> {
    names: &'s Names<'a>,
    role: Role,
    /// Whose code is running: the reference's while the student's borrows from it.
    author: Role,
    sketch: &'s Sketch<'a>,
    /// The guard of the code that is running.
    active: Term,
    /// What has been written, and the values that the student's program shares with the reference at the start.
    memory: FxHashMap<Slot, Term>,
    /// What the pointer parameters of inlined calls point at.
    pointers: FxHashMap<VarId, Location>,
    /// What the place of the innermost `+=` holds.
    current: Option<Term>,
    inlined: usize,
    /// Counts the `effects` so far.
    clock: Term,
    /// Counts those in the text so far that write to an array.
    writers: i128,
    pub returned: Option<Term>,
    pub output: Trace,
    /// Reads and calls. Two runs that agree on them get the same values from them.
    pub effects: Trace,
    /// What assertions and the library promise.
    pub assumed: Vec<Term>,
    /// When it divides by zero or misuses a format.
    pub faults: Vec<Term>,
    /// When it meets C that is not modelled.
    pub unmodelled: Vec<Term>,
}

impl<'a, 's> Run<'a, 's> {
    pub fn new(names: &'s Names<'a>, role: Role, sketch: &'s Sketch<'a>, shared: FxHashMap<Slot, Term>) -> Self {
        Self {
            names,
            role,
            author: role,
            sketch,
            active: Term::bool(true),
            memory: shared,
            pointers: FxHashMap::default(),
            current: None,
            inlined: 0,
            clock: Term::int(0),
            writers: 0,
            returned: None,
            output: Trace::default(),
            effects: Trace::default(),
            assumed: Vec::new(),
            faults: Vec::new(),
            unmodelled: Vec::new(),
        }
    }

    fn automaton(&self) -> &'a Cfa<'a> {
        match self.author {
            Role::Student => &self.names.aligned.student,
            Role::Reference => &self.names.aligned.reference,
        }
    }

    fn program(&self) -> &'a Program {
        self.automaton().side.program
    }

    /// Gives the globals their first values.
    pub fn start_program(&mut self) {
        for declaration in &self.program().statics {
            self.attempt(|run| run.declare(declaration, true));
        }
    }

    pub fn leave(&mut self, node: NodeId) -> Vec<Exit> {
        let (automaton, outer) = (self.automaton(), self.active);
        let mut arriving = BTreeMap::from([(automaton.nodes[node].start, vec![outer])]);
        let mut exits = Vec::new();
        while let Some((id, guards)) = arriving.pop_first() {
            let point = &automaton.points[id];
            self.active = join(guards);
            if let Step::End(target, _) = point.step {
                exits.push(Exit { guard: self.active, target, point: id });
            }
            let ways = self.attempt(|run| run.step_with_holes(id, &mut exits));
            for (way, &next) in point.next.iter().enumerate() {
                let taken = ways.as_ref().and_then(|ways| ways.get(way)).copied().unwrap_or(Term::bool(way == 0));
                match self.active & taken {
                    guard if guard.is_false() => {}
                    guard if next <= id => self.unmodelled.push(guard),
                    guard => arriving.entry(next).or_default().push(guard),
                }
            }
        }
        self.active = outer;
        exits
    }

    /// When each way out is taken; nothing where there is only one.
    fn step(&mut self, step: Step<'a>) -> Option<Vec<Term>> {
        match step {
            Step::Evaluate(expr) => _ = self.value(expr)?,
            Step::Declare(declaration) => self.declare(declaration, false)?,
            Step::Return(Some(expr)) if expr.ty != Type::Void => {
                let value = self.number(expr)?;
                let old = self.returned.unwrap_or_else(|| self.unset(value.sort()));
                self.returned = Some(self.active.ite(expression::to_sort(value, old.sort()), old));
            }
            Step::Return(Some(expr)) => _ = self.value(expr)?,
            Step::Branch(expr) => return self.test(expr).map(|holds| vec![holds, !holds]),
            Step::Switch(switch) => {
                let value = self.number(&switch.value)?;
                let mut ways: Vec<Term> = switch.cases.iter().map(|&(case, _)| value.equals(Term::int(case))).collect();
                ways.push(!Term::any(ways.iter().copied()));
                return Some(ways);
            }
            Step::Pass | Step::Gap(_) | Step::Return(None) | Step::End(..) => {}
        }
        Some(Vec::new())
    }

    fn attempt<T>(&mut self, action: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let result = action(self);
        if result.is_none() {
            self.unmodelled.push(self.active);
        }
        result
    }

    fn under<T>(&mut self, guard: Term, action: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.active;
        self.active = outer & guard;
        let result = action(self);
        self.active = outer;
        result
    }

    fn assume(&mut self, fact: Term) {
        self.assumed.push(self.active.implies(fact));
    }

    fn fault_if(&mut self, condition: Term) {
        self.faults.push(self.active & condition);
    }

    /// The value of what was never set, which is not the same in the two programs.
    pub fn unset(&self, sort: Sort) -> Term {
        let mark = if self.role == Role::Student { "'" } else { "" };
        let value = Term::variable(&format!("{UNSET}{mark}"), sort.element());
        if sort.is_array() { Term::fill(value) } else { value }
    }
}

/// Any of the guards. What they share is taken out, so that a branch's two arms give back its own guard.
fn join(guards: Vec<Term>) -> Term {
    let is_shared = |part: &Term| guards.iter().all(|guard| guard.conjuncts().contains(part));
    let rests = guards.iter().map(|guard| Term::all(guard.conjuncts().iter().copied().filter(|part| !is_shared(part))));
    Term::all(guards[0].conjuncts().iter().copied().filter(is_shared)) & Term::any(rests)
}
