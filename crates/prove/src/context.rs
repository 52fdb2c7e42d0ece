//! The solver, with what is known of the input, and a budget.

use c::Span;
use smt::{Answer, Instances, Model, Precision, Solver, Sort, Term, Universal};

use super::invariant::is_universal;
use super::setting::Setting;
use crate::cfa::Hazard;

/// Why an attempt at a proof failed.
pub enum Gap {
    /// The outputs may differ from this state, on the way from the student's node at this place.
    Output(Model, Span),
    /// The student's program may go wrong here.
    Hazard(Hazard, Span, Option<Model>),
    /// A loop was not matched with the reference's.
    Unmatched,
    /// This loop was not shown to end.
    Endless(Span),
    Unmodelled(&'static str, Option<Span>),
    /// The proof was not borne out by a run, on this input if there was one.
    Unreplayed(Option<Vec<u8>>),
    RanOut,
}

/// The obligation on which a proof stopped, in the prover's own words.
#[derive(Clone, Debug)]
pub struct Unmet {
    pub what: String,
    /// In the student's program.
    pub place: Option<Span>,
}

impl Gap {
    pub fn unmet(&self) -> Unmet {
        let (what, place): (String, Option<Span>) = match self {
            Gap::Output(_, node) => ("the invariants do not imply equal outputs after the node".into(), Some(*node)),
            Gap::Hazard(hazard, span, _) => (format!("the hazard {hazard:?} is not ruled out"), Some(*span)),
            Gap::Unmatched => ("no schedule pairs the loops of the two programs".into(), None),
            Gap::Endless(span) => ("no ranking function shows that the loop ends".into(), Some(*span)),
            Gap::Unmodelled(what, span) => (format!("there is no formula for {what}"), *span),
            Gap::Unreplayed(_) => ("the formulas and the interpreter differ on a replayed input".into(), None),
            Gap::RanOut => ("the solver's budget ran out".into(), None),
        };
        Unmet { what, place }
    }
}

pub struct Context<'a> {
    solver: &'a mut Solver,
    /// For each scope, the facts about all indices, and which of their instances the solver has.
    scopes: Vec<Instances>,
    /// The `Solver::spent` at which to give up.
    limit: u64,
    /// Z3's units for one non-linear question.
    pub exact: Precision,
}

impl<'a> Context<'a> {
    /// Gives the solver back as it found it.
    pub fn new(solver: &'a mut Solver, setting: &Setting, limit: u64, exact: Precision) -> Self {
        let mut instances = Instances::default();
        setting.universals.iter().for_each(|fact| instances.add(fact.clone()));
        solver.push();
        let mut context = Context { solver, scopes: vec![instances], limit, exact };
        context.assume([setting.facts, !Self::never()]);
        context
    }

    /// False, but not so plainly that a formula with it in is simplified.
    pub fn never() -> Term {
        Term::fixed("never", Sort::Bool)
    }

    /// Allows this much more from now on, whatever has been spent.
    pub fn extend_limit(&mut self, budget: u64) {
        self.limit = self.solver.spent() + budget;
    }

    pub fn within<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.solver.push();
        self.scopes.extend(self.scopes.last().cloned());
        let result = work(self);
        self.scopes.pop();
        self.solver.pop();
        result
    }

    /// Those that mention `Universal::indices` hold for all values of them.
    pub fn assume(&mut self, facts: impl IntoIterator<Item = Term>) {
        let (universal, plain): (Vec<Term>, Vec<Term>) = facts.into_iter().partition(|&fact| is_universal(fact));
        if let Some(instances) = self.scopes.last_mut() {
            universal.into_iter().for_each(|fact| instances.add(Universal::new(fact)));
        }
        self.assert(Term::all(plain));
    }

    pub fn define(&mut self, (start, rest): (Term, Universal)) {
        self.scopes.last_mut().into_iter().for_each(|instances| instances.add(rest.clone()));
        self.assert(start);
    }

    fn assert(&mut self, formula: Term) {
        let instances = self.scopes.last_mut().map(|instances| instances.bearing_on(formula)).unwrap_or_default();
        self.solver.assert(Term::all(instances) & formula);
    }

    /// A state in which `goal` is false, or `None` if there is none.
    pub fn refute(&mut self, goal: Term, precision: Precision) -> Result<Option<Model>, Gap> {
        if goal.is_true() {
            return Ok(None);
        }
        if self.solver.spent() > self.limit {
            return Err(Gap::RanOut);
        }
        let answer = self.within(|this| {
            this.assert(!goal);
            this.solver.check(precision)
        });
        match answer {
            Answer::Unsat => Ok(None),
            Answer::Sat(model) => Ok(Some(model)),
            Answer::RanOut => Err(Gap::RanOut),
        }
    }

    pub fn proves(&mut self, goal: Term, precision: Precision) -> bool {
        matches!(self.refute(goal, precision), Ok(None))
    }
}

impl Drop for Context<'_> {
    fn drop(&mut self) {
        self.solver.pop();
    }
}
