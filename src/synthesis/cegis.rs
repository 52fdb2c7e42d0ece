//! The paper's edge repair: the cheapest filling that is right on the counterexamples so far, until none is left.
//!
//! MaxSMT is a bound on the cost, raised from 1. More counterexamples never make a filling cheaper, so the bound only
//! rises, and the first filling that verifies is a cheapest one.

use super::example::Example;
use super::sketch::{Filling, Sketch};
use crate::smt::{Answer, Precision, Solver, Substitution, Term};

/// The dearest filling that is sought: about three new statements, or eight changed tokens.
const MOST_COST: u32 = 8;
/// Drawn states are tried before the solver, as they cost less and give smaller counterexamples.
const DRAWN_EXAMPLES: u64 = 24;

/// What happens during a repair.
pub enum Progress<'p> {
    /// With the formula that it falsifies.
    Counterexample(&'p Example, Term),
    Candidate(&'p Filling),
}

/// One for all the nodes of a program, as is the budget.
pub struct Synthesiser {
    /// Starting Z3 takes milliseconds, which an edge that is plainly right does not need.
    solver: Option<Solver>,
    budget: u64,
}

impl Synthesiser {
    /// `budget` is in the units of `Solver::spent`.
    pub fn new(budget: u64) -> Self {
        Self { solver: None, budget }
    }

    fn solver(&mut self) -> &mut Solver {
        self.solver.get_or_insert_with(Solver::new)
    }

    pub fn is_spent(&self) -> bool {
        self.solver.as_ref().is_some_and(|solver| solver.spent() >= self.budget)
    }

    /// A state in which a formula without holes is false. `None` is no proof: the solver may have run out.
    pub fn counterexample(&mut self, formula: Term) -> Option<Example> {
        if formula.is_true() {
            return None;
        }
        let falsifies = |example: &Example| example.constraint(!formula).is_true();
        (0..DRAWN_EXAMPLES).map(Example::Drawn).find(falsifies).or_else(|| {
            let Answer::Sat(model) = self.solver().check_with(!formula, Precision::Linear) else { return None };
            Some(Example::Solved(model)).filter(falsifies)
        })
    }

    /// The cheapest filling that makes `formula` hold, given a first counterexample.
    pub fn repair(
        &mut self,
        sketch: &Sketch,
        formula: Term,
        first: Example,
        observe: &mut dyn FnMut(Progress),
    ) -> Option<Filling> {
        self.solver().push();
        for hole in sketch.holes.iter().filter(|hole| hole.selectors.len() > 1) {
            self.solver().assert_at_most(&hole.selectors.iter().map(|&selector| (selector, 1)).collect::<Vec<_>>(), 1);
        }
        let filling = self.refine(sketch, formula, first, observe);
        self.solver().pop();
        filling
    }

    fn refine(
        &mut self,
        sketch: &Sketch,
        formula: Term,
        mut example: Example,
        observe: &mut dyn FnMut(Progress),
    ) -> Option<Filling> {
        let mut bound = 1;
        loop {
            let constraint = Some(example.constraint(formula)).filter(|constraint| !constraint.is_false())?;
            self.solver().assert(constraint);
            let filling = self.cheapest(sketch, &mut bound)?;
            observe(Progress::Candidate(&filling));
            let filled = fill(sketch, &filling, formula);
            let Some(next) = self.counterexample(filled) else { return Some(filling) };
            observe(Progress::Counterexample(&next, filled));
            example = next;
        }
    }

    fn cheapest(&mut self, sketch: &Sketch, bound: &mut u32) -> Option<Filling> {
        let costs = sketch
            .holes
            .iter()
            .flat_map(|hole| hole.selectors.iter().copied().zip(hole.choices.iter().map(|choice| choice.cost)));
        let costs: Vec<(Term, u32)> = costs.collect();
        while *bound <= MOST_COST && !self.is_spent() {
            let solver = self.solver();
            solver.push();
            solver.assert_at_most(&costs, *bound);
            let answer = solver.check(Precision::Linear);
            solver.pop();
            match answer {
                Answer::Sat(model) => {
                    return Some(
                        sketch
                            .holes
                            .iter()
                            .map(|hole| hole.selectors.iter().position(|&selector| model.holds(selector)))
                            .collect(),
                    );
                }
                Answer::Unsat => *bound += 1,
                Answer::RanOut => break,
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
