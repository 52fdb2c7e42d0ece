//! Asking Z3, within counted budgets.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use z3::ast::Bool;
use z3::{SatResult, StatisticsValue};

use super::bits::{Bits, Range};
use super::lemmas::{beside_square, lemmas};
use super::translate::Translator;
use super::{Op, Sort, Term, Value, dump};

/// Z3's resource units for one linear question.
const LINEAR_BUDGET: u32 = 150_000;
/// Z3 does not count all of its work on non-linear questions, so the clock is a backstop.
const BACKSTOP_MILLISECONDS: u32 = 1000;
/// Z3 gives up on a question when it holds more than this, well before the check would be killed.
const MOST_MEGABYTES: &str = "140";
const MOST_SQUARES: usize = 6;
/// This much `Term::effort` takes as long as one of Z3's units.
pub const EFFORT_PER_UNIT: u64 = 16;
/// What any question costs beyond the units that Z3 counts.
const UNITS_PER_QUESTION: u64 = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// Products and quotients of variables are known only through a few lemmas. This is quick and `Unsat` is sound,
    /// but a model may get them wrong.
    Linear,
    /// Goes on, where that finds a model, with true non-linear arithmetic and this many of Z3's resource units.
    Exact(u32),
}

pub enum Answer {
    Unsat,
    Sat(Model),
    RanOut,
}

pub struct Model {
    model: z3::Model,
    translator: Rc<RefCell<Translator>>,
}

impl Model {
    pub fn value(&self, term: Term) -> Option<Value> {
        let value = self.model.eval(&self.translator.borrow_mut().term(term)?, true)?;
        match term.sort() {
            Sort::Bool => value.as_bool()?.as_bool().map(Value::Bool),
            Sort::Int => value
                .as_int()
                .and_then(|value| value.as_i64().map(i128::from).or_else(|| value.as_i128()))
                .map(Value::Int),
            _ => value.as_real()?.approx(12).trim_end_matches('?').parse().ok().map(Value::Real),
        }
    }

    pub fn int(&self, term: Term) -> Option<i128> {
        term.as_int().or_else(|| self.value(term)?.as_int())
    }

    pub fn holds(&self, term: Term) -> bool {
        term.as_bool().or_else(|| self.value(term)?.as_bool()).unwrap_or(false)
    }
}

#[derive(Default)]
struct Scope {
    assertions: Vec<Term>,
    /// The subterms whose lemmas this scope holds.
    explained: Vec<Term>,
}

pub struct Solver {
    solver: z3::Solver,
    translator: Rc<RefCell<Translator>>,
    scopes: Vec<Scope>,
    explained: FxHashSet<Term>,
    questions: u64,
    /// Z3's resource units for the next linear question.
    budget: u32,
}

fn limits(budget: u32) -> z3::Params {
    let mut params = z3::Params::new();
    params.set_u32("rlimit", budget);
    params
}

fn limited(solver: z3::Solver, budget: u32) -> z3::Solver {
    let mut params: z3::Params = limits(budget);
    params.set_u32("timeout", BACKSTOP_MILLISECONDS);
    solver.set_params(&params);
    solver
}

fn answer(solver: &z3::Solver, translator: &Rc<RefCell<Translator>>) -> Answer {
    match (dump::check(solver), translator.clone()) {
        (SatResult::Unsat, _) => Answer::Unsat,
        (SatResult::Sat, translator) => {
            solver.get_model().map_or(Answer::RanOut, |model| Answer::Sat(Model { model, translator }))
        }
        (SatResult::Unknown, _) => Answer::RanOut,
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    pub fn new() -> Self {
        z3::set_global_param("memory_high_watermark_mb", MOST_MEGABYTES);
        let solver = z3::Solver::new();
        let mut params: z3::Params = limits(LINEAR_BUDGET);
        // The older simplex is quicker on questions as small as these.
        params.set_u32("smt.arith.solver", 2);
        // Terms come simplified, and Z3 would do it again at every scope.
        for step in ["smt.propagate_values", "smt.solve_eqs", "smt.elim_unconstrained"] {
            params.set_bool(step, false);
        }
        solver.set_params(&params);
        solver.push();
        let translator = Rc::new(RefCell::new(Translator::new(Precision::Linear)));
        Self {
            solver,
            translator,
            scopes: vec![Scope::default()],
            explained: FxHashSet::default(),
            questions: 0,
            budget: LINEAR_BUDGET,
        }
    }

    /// A count of the work done, in Z3's resource units.
    pub fn spent(&self) -> u64 {
        let counted = match self.solver.get_statistics().value("rlimit count") {
            Some(StatisticsValue::UInt(units)) => units.into(),
            Some(StatisticsValue::Double(units)) => units as u64,
            None => 0,
        };
        counted + self.questions * UNITS_PER_QUESTION
    }

    pub fn push(&mut self) {
        self.solver.push();
        self.scopes.push(Scope::default());
    }

    pub fn pop(&mut self) {
        if self.scopes.len() > 1 {
            self.solver.pop(1);
            for term in self.scopes.pop().unwrap_or_default().explained {
                self.explained.remove(&term);
            }
        }
    }

    pub fn assert(&mut self, formula: Term) {
        if !formula.is_true() {
            self.scopes.last_mut().into_iter().for_each(|scope| scope.assertions.push(formula));
            self.assert_with_lemmas(formula);
        }
    }

    /// The weights of the formulas that hold add up to at most `bound`. Only linear questions heed it.
    pub fn assert_at_most(&mut self, weights: &[(Term, u32)], bound: u32) {
        let translate = |&(formula, weight): &(Term, u32)| Some((self.translator.borrow_mut().bool(formula)?, weight));
        let weights: Vec<(Bool, u32)> = weights.iter().filter_map(translate).collect();
        let weights: Vec<(&Bool, i32)> = weights.iter().map(|(formula, weight)| (formula, *weight as i32)).collect();
        self.solver.assert(Bool::pb_le(&weights, bound as i32));
    }

    fn assert_with_lemmas(&mut self, formula: Term) {
        // Leaving a formula out can only turn `Unsat` into `Sat`.
        if let Some(translated) = self.translator.borrow_mut().bool(formula) {
            self.solver.assert(translated);
        }
        let mut new = Vec::new();
        formula.walk(&mut self.explained, &mut |term| {
            new.push(term);
            term.is_nonlinear()
        });
        let is_product = |term: &Term| *term.op() == Op::Product;
        let mut products: Vec<Term> =
            self.scopes.iter().flat_map(|scope| &scope.explained).copied().filter(is_product).collect();
        self.scopes.last_mut().into_iter().for_each(|scope| scope.explained.extend(&new));
        for product in new.iter().copied().filter(is_product) {
            let pairs = products
                .iter()
                .filter_map(|&other| beside_square(product, other).or_else(|| beside_square(other, product)));
            for lemma in pairs.take(MOST_SQUARES).collect::<Vec<Term>>() {
                self.assert_with_lemmas(lemma);
            }
            products.push(product);
        }
        for lemma in new.into_iter().filter(|term| term.is_nonlinear()).flat_map(lemmas) {
            self.assert_with_lemmas(lemma);
        }
    }

    pub fn check(&mut self, precision: Precision) -> Answer {
        let mut linear = answer(&self.solver, &self.translator);
        self.questions += 1;
        if matches!(linear, Answer::RanOut) {
            let stronger = limited(z3::Solver::new(), 2 * self.budget);
            self.solver.get_assertions().into_iter().for_each(|formula| stronger.assert(formula));
            linear = answer(&stronger, &self.translator);
        }
        let is_nonlinear = || self.scopes.iter().flat_map(|scope| &scope.assertions).any(|term| term.is_nonlinear());
        match (precision, linear) {
            (Precision::Exact(budget), Answer::Sat(_) | Answer::RanOut) if is_nonlinear() => self.check_exactly(budget),
            (_, linear) => linear,
        }
    }

    /// Whether `formula` can hold as well. It is not kept.
    pub fn check_with(&mut self, formula: Term, precision: Precision) -> Answer {
        if formula.is_false() {
            return Answer::Unsat;
        }
        self.push();
        self.assert(formula);
        let answer = self.check(precision);
        self.pop();
        answer
    }

    /// As `check_with`, with this many of Z3's units for it and for later linear questions.
    pub fn check_within(&mut self, formula: Term, precision: Precision, budget: u32) -> Answer {
        if std::mem::replace(&mut self.budget, budget) != budget {
            self.solver.set_params(&limits(budget));
        }
        self.check_with(formula, precision)
    }

    /// As `check_with`, but bit by bit. `range_of` tells what the assertions imply of a variable.
    pub fn check_in_bits(&mut self, formula: Term, range_of: &dyn Fn(Term) -> Option<Range>, budget: u32) -> Answer {
        let (mut bits, Some(solver)) = (Bits::new(range_of), z3::Solver::new_for_logic("QF_BV")) else {
            return Answer::RanOut;
        };
        solver.set_params(&limits(budget));
        let formulas = self.scopes.iter().flat_map(|scope| &scope.assertions).chain([&formula]);
        formulas.for_each(|&formula| solver.assert(bits.truth(formula)));
        bits.limits.iter().for_each(|limit| solver.assert(limit));
        self.questions += 20;
        let values: Option<Term> = match dump::check(&solver) {
            SatResult::Unsat => return Answer::Unsat,
            SatResult::Sat => solver.get_model().map(|model| bits.values_in(&model)),
            SatResult::Unknown => None,
        };
        match values.map(|values| self.check_with(formula & values, Precision::Linear)) {
            Some(Answer::Sat(model)) => Answer::Sat(model),
            _ => Answer::RanOut,
        }
    }

    /// A solver of its own, with no scopes, is free to use Z3's complete methods.
    fn check_exactly(&mut self, budget: u32) -> Answer {
        let all = Term::all(self.scopes.iter().flat_map(|scope| scope.assertions.iter().copied()));
        let mut translator = Translator::new(Precision::Exact(budget));
        let reads = all.subterms(|term| *term.op() == Op::Select);
        translator.names_reads = reads.iter().all(|read| read.args()[1..].iter().all(|index| index.is_constant()));
        let roots = all
            .subterms(|term| matches!(term.op(), Op::Sqrt | Op::Floor | Op::Reciprocal))
            .into_iter()
            .flat_map(lemmas);
        let solver = limited(z3::Solver::new(), budget);
        roots.chain([all]).filter_map(|formula| translator.bool(formula)).for_each(|formula| solver.assert(formula));
        let answer = answer(&solver, &Rc::new(RefCell::new(translator)));
        self.questions += 20;
        answer
    }
}
