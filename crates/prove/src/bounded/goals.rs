//! Shows that a goal holds on a path: by arithmetic, bit by bit or case by case, whichever has been doing best.

use rustc_hash::FxHashMap;
use smt::{Answer, EFFORT_PER_UNIT, Model, Op, Precision, Solver, Sort, Term};

use super::known::Known;
use super::level::Level;
use super::path::Path;
use super::question::Question;
use super::values::Values;

/// In `Solver::spent`: what passing a node costs, and making a term.
pub const VISIT_COST: u64 = 12;
pub const TERM_COST: u64 = 3;
/// What Z3 does with each part of a question and does not count.
const PART_COST: u64 = 30;
/// What each method may spend on a question at first, and how much more each time that all have given up.
const FIRST_ALLOWANCE: u64 = 30_000;
const GROWTH: u64 = 3;
/// The method that did best last time may spend this many times what the others may.
const HEAD_START: u64 = 4;
/// Arithmetic has a short turn first on a question of at most so many parts, as it is the quickest to set up. Z3 needs
/// too much memory for one of more than the second.
const PARTS: [usize; 2] = [150, 12_000];
/// What a question may cost that is not a goal's own.
const SIDE_QUESTION: u32 = 60_000;

/// Why there is no proof for a level.
pub enum Setback {
    /// The programs may differ on this model's input.
    Suspect(Model),
    TooCostly,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    Arithmetic,
    /// Suits characters, parities and remainders.
    Bits,
    /// Suits sorts.
    Cases,
}

pub struct Goals {
    pub solver: Solver,
    /// What is left to spend.
    pub budget: u64,
    /// The `Term::effort` that has been paid for.
    effort: u64,
    /// The `Term::count` at which to give up. Terms are never freed.
    most_terms: u64,
    /// The last to give an answer comes first.
    methods: [Method; 3],
    allowance: u64,
    /// For each question's facts and goal, whether it follows.
    answers: FxHashMap<[Term; 2], bool>,
}

impl Goals {
    pub fn new(most_terms: u64) -> Goals {
        Goals {
            solver: Solver::new(),
            budget: 0,
            effort: 0,
            most_terms,
            methods: [Method::Arithmetic, Method::Bits, Method::Cases],
            allowance: FIRST_ALLOWANCE,
            answers: FxHashMap::default(),
        }
    }

    pub fn allow(&mut self, budget: u64) {
        (self.budget, self.effort) = (budget, Term::effort());
    }

    pub fn spend(&mut self, cost: u64) -> Result<(), Setback> {
        let units: u64 = (Term::effort() - self.effort) / EFFORT_PER_UNIT;
        (self.effort, self.budget) = (self.effort + units * EFFORT_PER_UNIT, self.budget.saturating_sub(cost + units));
        if self.budget == 0 || Term::count() > self.most_terms { Err(Setback::TooCostly) } else { Ok(()) }
    }

    pub fn show(&mut self, goal: Term, path: &Path, level: &Level) -> Result<(), Setback> {
        if goal.is_true() {
            return Ok(());
        }
        let question = Question::new(goal, path);
        let key: [Term; 2] = [question.facts, question.goal];
        if self.answers.get(&key) == Some(&true) || self.refute(&question)?.is_none() {
            self.answers.insert(key, true);
            return Ok(());
        }
        self.refute(&Question::whole(goal, path, level))?.map_or(Ok(()), |model| Err(Setback::Suspect(model)))
    }

    /// False only if no valid input takes the path.
    pub fn may_be_taken(&mut self, path: &mut Path) -> Result<bool, Setback> {
        path.unconfirmed = 0;
        let Question { facts, goal, known } = Question::new(Term::bool(false), path);
        if known.is_impossible || facts.is_true() {
            return Ok(!known.is_impossible);
        }
        if !self.answers.contains_key(&[facts, goal]) {
            let parts: usize = facts.subterms(|_| true).len();
            self.spend(PART_COST * parts.saturating_sub(PARTS[0]) as u64)?;
            if parts > PARTS[1] {
                return Ok(true);
            }
            let answer: Answer = self.paying(|solver| solver.check_within(facts, Precision::Linear, SIDE_QUESTION))?;
            self.answers.insert([facts, goal], matches!(answer, Answer::Unsat));
        }
        Ok(!self.answers[&[facts, goal]])
    }

    /// An input that takes the path. It is not paid for, as few are asked for.
    pub fn example(&mut self, path: &Path, level: &Level) -> Option<Model> {
        let facts: Term = Question::whole(Term::bool(false), path, level).facts;
        let Answer::Sat(model) = self.solver.check_within(facts, Precision::Linear, SIDE_QUESTION) else { return None };
        Some(model)
    }

    fn paying(&mut self, ask: impl FnOnce(&mut Solver) -> Answer) -> Result<Answer, Setback> {
        let before: u64 = self.solver.spent();
        let answer: Answer = ask(&mut self.solver);
        self.spend(self.solver.spent() - before).map(|()| answer)
    }

    /// A model of the facts in which the goal fails, or `None` if there is none.
    fn refute(&mut self, question: &Question) -> Result<Option<Model>, Setback> {
        let Question { facts, goal, known } = question;
        if known.is_impossible || known.truth(*goal) == Some(true) {
            return Ok(None);
        }
        let denial: Term = *facts & !*goal;
        let parts: usize = denial.subterms(|_| true).len();
        self.spend(PART_COST * parts as u64)?;
        if parts > PARTS[1] {
            return Err(Setback::TooCostly);
        }
        if parts <= PARTS[0] && !denial.is_nonlinear() {
            match self.paying(|it| it.check_within(denial, Precision::Linear, FIRST_ALLOWANCE as u32 / 3))? {
                Answer::Unsat => return Ok(None),
                Answer::Sat(model) => return Ok(Some(model)),
                Answer::RanOut => {}
            }
        }
        loop {
            for place in 0..self.methods.len() {
                let allowance: u64 = (self.allowance * if place == 0 { HEAD_START } else { 1 }).min(self.budget);
                let answer: Answer = match self.methods[place] {
                    Method::Arithmetic => self.paying(|it| {
                        it.check_within(denial, Precision::Exact(allowance as u32), allowance as u32 * 2 / 3)
                    })?,
                    Method::Bits => {
                        self.paying(|it| it.check_in_bits(denial, &|it| known.range(it), 2 * allowance as u32))?
                    }
                    Method::Cases => self.by_cases(*facts, *goal, known, self.budget.saturating_sub(2 * allowance))?,
                };
                if !matches!(answer, Answer::RanOut) {
                    self.methods[..=place].rotate_right(1);
                    return Ok(if let Answer::Sat(model) = answer { Some(model) } else { None });
                }
            }
            if self.allowance >= self.budget {
                return Err(Setback::TooCostly);
            }
            self.allowance *= GROWTH;
        }
    }

    /// Makes one choice after another, as a run would. Once the order of the items is chosen, a sort is no work at all.
    /// It gives up when the budget is down to `floor`.
    fn by_cases(&mut self, facts: Term, goal: Term, known: &Known, floor: u64) -> Result<Answer, Setback> {
        if known.is_impossible || goal.is_true() {
            return Ok(Answer::Unsat);
        }
        if self.budget <= floor {
            return Ok(Answer::RanOut);
        }
        let Some(choice) = first_choice(goal) else {
            return self.paying(|it| it.check_within(facts & !goal, Precision::Exact(SIDE_QUESTION), SIDE_QUESTION));
        };
        for condition in [choice, !choice] {
            let (terms_before, mut known) = (Term::count(), known.branch());
            known.forget_estimates();
            known.learn(condition);
            let rest: Term = Values::new([(choice, Term::bool(condition == choice))].iter()).of(goal, &known);
            self.spend(VISIT_COST + TERM_COST * (Term::count() - terms_before))?;
            match self.by_cases(facts & condition, rest, &known, floor)? {
                Answer::Unsat => {}
                other => return Ok(other),
            }
        }
        Ok(Answer::Unsat)
    }
}

/// The smallest comparison in the condition of a choice between numbers, which rests on no other.
fn first_choice(formula: Term) -> Option<Term> {
    let choices: Vec<Term> = formula.subterms(|term| *term.op() == Op::Ite && term.sort() == Sort::Int);
    Term::charge(4 * choices.len());
    let condition: Term =
        choices.into_iter().map(|choice| choice.args()[0]).min_by_key(|condition| condition.size())?;
    let is_atom = |part: Term| part.sort() == Sort::Bool && !matches!(part.op(), Op::And | Op::Not | Op::Ite);
    condition.subterms(is_atom).into_iter().min_by_key(|atom| atom.size())
}
