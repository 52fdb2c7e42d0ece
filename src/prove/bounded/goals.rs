//! Shows that a goal holds on a path: by arithmetic, then bit by bit, then case by case.

use super::known::Known;
use super::paths::{Paths, Setback, TERM_COST, VISIT_COST};
use super::values::Values;
use crate::smt::{Answer, Op, Precision, Sort, Term};

const EXACTNESS: Precision = Precision::Exact(150_000);
/// What a goal may cost bit by bit, where arithmetic gave up.
const BIT_EFFORT: u32 = 600_000;

impl Paths<'_> {
    pub(super) fn show(&mut self, goal: Term, known: &Known) -> Result<(), Setback> {
        let mut answer: Answer = if goal.is_true() { Answer::Unsat } else { self.ask(!goal, EXACTNESS)? };
        if matches!(answer, Answer::RanOut) {
            let before: u64 = self.solver.spent();
            answer = self.solver.check_in_bits(!goal, &|variable| known.range(variable), BIT_EFFORT);
            self.spend(self.solver.spent() - before)?;
        }
        match answer {
            Answer::Unsat => Ok(()),
            Answer::Sat(model) => Err(Setback::Suspect(model)),
            Answer::RanOut if first_choice(goal).is_some() => self.show_by_cases(goal, known),
            Answer::RanOut if goal.conjuncts().len() == 1 => Err(Setback::TooCostly),
            Answer::RanOut => goal.conjuncts().iter().try_for_each(|&part| self.show(part, known)),
        }
    }

    /// Makes one choice after another, as a run would. Once the order of the items is chosen, a sort is no work at all.
    fn show_by_cases(&mut self, goal: Term, known: &Known) -> Result<(), Setback> {
        let Some(choice) = first_choice(goal) else { return self.show(goal, known) };
        for (condition, ()) in self.possible(vec![(choice, ()), (!choice, ())])? {
            let (terms_before, mut known) = (Term::count(), known.clone());
            known.learn(condition);
            let holds: Term = Term::bool(condition == choice);
            let rest: Term = Values::new([(choice, holds)].iter()).of(goal, &known);
            self.spend(VISIT_COST + TERM_COST * (Term::count() - terms_before))?;
            self.assuming(condition, |this| this.show_by_cases(rest, &known))?;
        }
        Ok(())
    }
}

/// The condition of the smallest choice between numbers, which rests on no other.
fn first_choice(formula: Term) -> Option<Term> {
    let choices: Vec<Term> = formula.subterms(|term| *term.op() == Op::Ite && term.sort() == Sort::Int);
    choices.into_iter().map(|choice| choice.args()[0]).min_by_key(|condition| condition.size())
}
