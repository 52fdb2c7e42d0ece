//! Weakens the guessed invariants until every move keeps them (Houdini), and proves the obligations from them.
//!
//! Invariants only ever get weaker, so an obligation or an output that cannot be shown now never will be.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use smt::{Model, Precision, Term, Value};

use super::context::{Context, Gap};
use super::invariant::{Invariant, Revision};
use super::product::{Case, CaseId, Premise, Product, Transition};
use super::termination;
use crate::align::EdgeResults;
use crate::align::schedule::{Lag, Move, STUDENT, Schedule};

/// How many cases may be added that no sample reached.
const MOST_NEW_CASES: usize = 12;

/// The move that was proved for each pair of edges that a case can take.
pub type Moves = BTreeMap<(CaseId, [usize; 2]), Move>;

struct Induction<'p, 'a> {
    product: &'p mut Product<'a>,
    /// The cases whose moves are still to be checked.
    stale: BTreeSet<CaseId>,
    /// The cases that some move may lead into. The others need no checking.
    reached: BTreeSet<CaseId>,
    moves: Moves,
    most_cases: usize,
    /// If it is kept, a move that cannot be proved is noted here and taken to be right.
    doubted: Option<Vec<(CaseId, [usize; 2])>>,
}

pub fn settle(product: &mut Product, context: &mut Context) -> Result<Moves, Gap> {
    Induction::run(product, context, None).map(|induction| induction.moves)
}

/// Proves each move that it can, given that those before it are right.
pub fn edge_by_edge(product: &mut Product, context: &mut Context) -> Result<EdgeResults, Gap> {
    let Induction { moves, doubted, .. } = Induction::run(product, context, Some(Vec::new()))?;
    termination::prove(product, &moves, context)?;
    let (student, mut results) = (product.sides[STUDENT], EdgeResults::default());
    for (&(case, edges), step) in &moves {
        let from = product.cases[case].site.nodes[STUDENT];
        let points = student.points_between(from, student.nodes[from].edges[edges[STUDENT]].to);
        if doubted.iter().flatten().any(|&it| it == (case, edges)) {
            results.doubted.extend(points);
        } else if step.moves(STUDENT) {
            results.proved.extend(points);
        }
    }
    Ok(results)
}

impl<'p, 'a> Induction<'p, 'a> {
    fn run(
        product: &'p mut Product<'a>,
        context: &mut Context,
        doubted: Option<Vec<(CaseId, [usize; 2])>>,
    ) -> Result<Self, Gap> {
        let (most_cases, start) = (product.cases.len() + MOST_NEW_CASES, BTreeSet::from([0]));
        let mut induction =
            Induction { product, stale: start.clone(), reached: start, moves: Moves::new(), most_cases, doubted };
        while let Some(case) = induction.stale.pop_first() {
            context.within(|context| induction.check_case(case, context))?;
        }
        Ok(induction)
    }

    fn check_case(&mut self, case: CaseId, context: &mut Context) -> Result<(), Gap> {
        let mut premise = self.product.premise(case);
        context.assume(premise.facts.iter().copied());
        // Going round again comes first, as it does the most to weaken this case.
        let (site, sides) = (premise.site, self.product.sides);
        let mut forks = self.product.forks(site);
        forks.sort_by_key(|&edges| site.after(sides, edges, Move::Both).nodes != site.nodes);
        for edges in forks {
            let guard = self.product.guard(&mut premise, edges);
            if self.stale.contains(&case) {
                break;
            }
            if !guard.is_false() {
                context.within(|context| {
                    context.assume([guard]);
                    self.check_fork(case, &mut premise, edges, context)
                })?;
            }
        }
        Ok(())
    }

    fn check_fork(
        &mut self,
        case: CaseId,
        premise: &mut Premise,
        edges: [usize; 2],
        context: &mut Context,
    ) -> Result<(), Gap> {
        let (fork, product) = ((premise.site, edges), &*self.product);
        let learnt = self.moves.get(&(case, edges)).copied().or(product.schedule.get(fork, &product.cases[case].lag));
        if learnt.is_none() && case != 0 && context.proves(Term::bool(false), context.exact) {
            return Ok(());
        }
        let step = learnt
            .unwrap_or_else(|| Schedule::improvise(product.sides, fork, |site| !product.cases_at(site).is_empty()));
        self.moves.insert((case, edges), step);
        let mut transition = product.transition(premise, edges, step);
        if transition.target.is_end(product.sides) {
            let agree = premise.outputs.agree(transition.texts);
            return self.insist((case, edges), &transition, agree, context);
        }
        loop {
            let selectors = self.selectors(premise, &mut transition);
            let goal = self.goal(premise, &mut transition, &selectors);
            let Some(model) = context.refute(goal, Precision::Linear)? else { return Ok(()) };
            let is_safe = transition.obligations.iter().all(|it| model.holds(it.1.condition));
            let selected: Vec<CaseId> = selectors.iter().filter(|it| model.holds(it.1)).map(|it| it.0).collect();
            if is_safe && !selected.is_empty() {
                self.weaken(&selected, premise, &mut transition, &model)?;
                continue;
            }
            let lags = self
                .likely_lags(case, &transition)
                .into_iter()
                .map(|lag| (premise.outputs.leave(transition.texts, &lag), lag));
            let lags: Vec<(Term, Lag)> = lags.collect();
            match lags.iter().find(|lag| is_safe && model.holds(lag.0)) {
                Some((_, lag)) => self.add_case(case, &mut transition, lag.clone(), &model)?,
                None => self.insist((case, edges), &transition, Term::any(lags.iter().map(|lag| lag.0)), context)?,
            }
        }
    }

    /// Proves the obligations and `output` with all the solver's power, and keeps them as known.
    fn insist(
        &mut self,
        fork: (CaseId, [usize; 2]),
        transition: &Transition,
        output: Term,
        context: &mut Context,
    ) -> Result<(), Gap> {
        let goal = Term::all(transition.obligations.iter().map(|it| it.1.condition)) & output;
        let mut model: Option<Model> = context.refute(goal, context.exact)?;
        if let Some(doubted) = &mut self.doubted {
            doubted.extend(model.take().map(|_| fork));
        }
        let Some(model) = model else {
            context.assume([goal]);
            return Ok(());
        };
        let broken = transition.obligations.iter().find(|it| !model.holds(it.1.condition));
        tracing::trace!("this does not follow: {}", broken.map_or(output, |(_, obligation)| obligation.condition));
        let node: usize = self.product.cases[fork.0].site.nodes[STUDENT];
        Err(match broken {
            Some(&(STUDENT, broken)) => Gap::Hazard(broken.hazard, broken.span, Some(model)),
            Some(_) => Gap::Unmodelled("something that the reference does", None),
            None => Gap::Output(model, self.product.sides[STUDENT].nodes[node].span),
        })
    }

    fn selectors(&mut self, premise: &mut Premise, transition: &mut Transition) -> Vec<(CaseId, Term)> {
        let cases = self.product.cases_at(transition.target).into_iter();
        cases
            .map(|case| (case, self.product.selects(premise, transition, case)))
            .filter(|it| !it.1.is_false())
            .collect()
    }

    /// The move is safe, it leads into a case, and that case's invariant holds. One not yet reached is taken as false.
    fn goal(&self, premise: &Premise, transition: &mut Transition, selectors: &[(CaseId, Term)]) -> Term {
        let mut parts: Vec<Term> = transition.obligations.iter().map(|it| it.1.condition).collect();
        parts.push(Term::any(selectors.iter().map(|it| it.1)));
        for &(case, selector) in selectors {
            let formulas = self.product.cases[case].invariant.formulas().map(|formula| transition.after.apply(formula));
            // A plain `false` would swallow the others, and the model would then refute them for want of facts.
            let formulas = formulas.map(|formula| if formula.is_false() { Context::never() } else { formula });
            let holds = self
                .reached
                .contains(&case)
                .then(|| Term::all(formulas.filter(|formula| !premise.known.contains(formula))));
            parts.push(selector.implies(holds.unwrap_or(Term::bool(false))));
        }
        Term::all(parts)
    }

    fn weaken(
        &mut self,
        selected: &[CaseId],
        premise: &Premise,
        transition: &mut Transition,
        model: &Model,
    ) -> Result<(), Gap> {
        let (mut values, mut has_changed) = (FxHashMap::default(), false);
        for &case in selected {
            let is_new = self.reached.insert(case);
            let mut value = |term: Term| {
                let term = transition.after.apply(term);
                let is_known = term.is_true() || premise.known.contains(&term);
                if is_known {
                    Some(Value::Bool(true))
                } else {
                    values.entry(term).or_insert_with(|| model.value(term)).clone()
                }
            };
            // The model knows nothing of formulas that were not in the goal.
            let change = if is_new { Revision::Weakened } else { self.product.cases[case].invariant.admit(&mut value) };
            has_changed |= change != Revision::None;
            if change != Revision::None {
                self.stale.insert(case);
            }
            if change == Revision::Replaced {
                let product = &*self.product;
                let leads_here = |(&(from, edges), &step): (&(CaseId, [usize; 2]), &Move)| {
                    (product.cases[from].site.after(product.sides, edges, step) == transition.target).then_some(from)
                };
                self.stale.extend(self.moves.iter().filter_map(leads_here));
            }
        }
        if has_changed { Ok(()) } else { Err(Gap::RanOut) }
    }

    fn likely_lags(&self, source: CaseId, transition: &Transition) -> Vec<Lag> {
        let cases = self.product.cases.iter().enumerate();
        let near = cases.filter(|(id, case)| *id == source || case.site.nodes == transition.target.nodes);
        near.map(|(_, case)| case.lag.clone()).filter(|lag| !lag.at_start).chain([Lag::default()]).collect()
    }

    fn add_case(&mut self, source: CaseId, transition: &mut Transition, lag: Lag, model: &Model) -> Result<(), Gap> {
        let (site, scope) = (transition.target, self.product.scope(transition.target));
        let mut values = |terms: &[Term]| {
            terms.iter().map(|&term| model.int(transition.after.apply(term))).collect::<Option<Vec<i128>>>()
        };
        let state =
            values(&scope.keys).zip(values(&scope.numbers)).filter(|_| self.product.cases.len() < self.most_cases);
        let (key, row) = state.ok_or(Gap::Unmatched)?;
        let cases = self.product.cases.iter().enumerate();
        let neighbours =
            cases.filter(|(id, case)| *id == source || case.site.nodes == site.nodes).map(|it| &it.1.invariant);
        let invariant = Invariant::from_state(&scope, row, neighbours);
        self.product.cases.push(Case { site, lag, key, invariant });
        Ok(())
    }
}
