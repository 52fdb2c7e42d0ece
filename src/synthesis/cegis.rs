//! The paper's edge repair: the cheapest filling that is right on the counterexamples so far, until none is left.
//!
//! MaxSMT is a bound on the cost, raised from 1. More counterexamples never make a filling cheaper, so the bound only
//! rises, and the first filling that verifies is a cheapest one.

use super::example::Example;
use super::ground::constraint;
use super::sketch::{Filling, Sketch};
use crate::smt::{Answer, Assignment, Circuit, CircuitSolver, Precision, Solver, Substitution, Term, Wire};

/// The dearest filling that is sought: two new statements and two changed tokens, say.
const MOST_COST: u32 = 8;
/// Drawn states are tried before the solver, as they cost less and give smaller counterexamples.
const DRAWN_EXAMPLES: u64 = 32;
/// Work is counted in gates. This much is for the whole program, and half of it for one search.
const BUDGET: usize = 24_000;
/// A question to a solver counts as this many gates.
const QUESTION: usize = 100;

/// What happens during a repair.
pub enum Progress<'p> {
    /// With the formula that it falsifies.
    Counterexample(&'p Example, Term),
    Candidate(&'p Filling),
}

/// One for all the nodes of a program, as is the budget.
#[derive(Default)]
pub struct Synthesiser {
    /// Starting Z3 takes milliseconds, which an edge that is plainly right does not need.
    solver: Option<Solver>,
    spent: usize,
}

impl Synthesiser {
    pub fn is_spent(&self) -> bool {
        self.spent >= BUDGET
    }

    /// A state in which a formula without holes is false. `None` is no proof: the solver may have run out.
    pub fn counterexample(&mut self, formula: Term) -> Option<Example> {
        if formula.is_true() {
            return None;
        }
        let falsifies = |example: &Example| constraint(!formula, example, &mut Circuit::default()) == Wire::TRUE;
        (0..DRAWN_EXAMPLES).map(Example::Drawn).find(falsifies).or_else(|| {
            self.spent += QUESTION;
            let answer = self.solver.get_or_insert_with(Solver::new).check_with(!formula, Precision::Linear);
            let Answer::Sat(model) = answer else { return None };
            Some(Example::Solved(model)).filter(falsifies)
        })
    }

    /// The cheapest filling that makes `formula` hold, given a first counterexample.
    pub fn repair(
        &mut self,
        sketch: &Sketch,
        formula: Term,
        first: &Example,
        observe: &mut dyn FnMut(Progress),
    ) -> Option<Filling> {
        let limit = BUDGET.min(self.spent + BUDGET / 2);
        let (mut search, mut example) = (MaxSat::new(sketch), None);
        loop {
            let filling = search.cheapest(formula, example.as_ref().unwrap_or(first), &mut self.spent, limit)?;
            observe(Progress::Candidate(&filling));
            let filled = fill(sketch, &filling, formula);
            let Some(next) = self.counterexample(filled) else { return Some(filling) };
            observe(Progress::Counterexample(&next, filled));
            example = Some(next);
        }
    }
}

struct MaxSat<'s> {
    sketch: &'s Sketch<'s>,
    circuit: Circuit,
    solver: CircuitSolver,
    /// Every hole's selectors in turn, with their costs.
    costs: Vec<(Wire, u32)>,
    bound: u32,
}

impl<'s> MaxSat<'s> {
    fn new(sketch: &'s Sketch<'s>) -> Self {
        let (mut circuit, mut solver, mut costs) = (Circuit::default(), CircuitSolver::new(), Vec::new());
        for hole in &sketch.holes {
            let selectors: Vec<(Wire, u32)> =
                hole.selectors.iter().map(|&selector| (circuit.input(selector), 1)).collect();
            if selectors.len() > 1 {
                solver.require_at_most(&selectors, 1);
            }
            costs.extend(selectors.iter().zip(&hole.choices).map(|(selector, choice)| (selector.0, choice.cost)));
        }
        Self { sketch, circuit, solver, costs, bound: 1 }
    }

    /// The cheapest filling for which `formula` holds in this example and in the earlier ones.
    fn cheapest(&mut self, formula: Term, example: &Example, spent: &mut usize, limit: usize) -> Option<Filling> {
        let before = self.circuit.size();
        let holds = constraint(formula, example, &mut self.circuit);
        // Gates that the solver never gets cost little, so they do not use up the next search's share.
        *spent = limit.min(*spent + self.circuit.size() - before);
        if holds == Wire::FALSE || *spent >= limit {
            return None;
        }
        self.solver.require(&self.circuit, holds);
        while self.bound <= MOST_COST && *spent < limit {
            *spent += QUESTION;
            match self.solver.solve_within(&self.costs, self.bound) {
                Assignment::Sat(taken) => {
                    let mut rest = &taken[..];
                    let choice = |count: usize| rest.split_off(..count)?.iter().position(|&is_taken| is_taken);
                    return Some(self.sketch.holes.iter().map(|hole| hole.choices.len()).map(choice).collect());
                }
                Assignment::Unsat => self.bound += 1,
                Assignment::RanOut => break,
            }
        }
        None
    }
}

/// The formula of the program that a filling gives.
pub fn fill(sketch: &Sketch, filling: &Filling, formula: Term) -> Term {
    let values = sketch.holes.iter().zip(filling).flat_map(|(hole, &chosen)| {
        hole.selectors.iter().enumerate().map(move |(choice, &selector)| (selector, Term::bool(chosen == Some(choice))))
    });
    Substitution::from_iter(values).apply(formula)
}
