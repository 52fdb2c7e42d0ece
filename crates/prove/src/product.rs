//! The product of the two automata: its places, and what is believed at each.

use std::collections::BTreeMap;
use std::rc::Rc;

use c::Span;
use exec::Space;
use rustc_hash::FxHashSet;
use smt::{Substitution, Term};

use super::context::Gap;
use super::invariant::{Detail, Invariant, Scope, Vocabulary, observe};
use super::output::Outputs;
use super::setting::Setting;
use crate::align::schedule::{Lag, Learnt, Moment, Move, REFERENCE, STUDENT, Sample, Schedule, Sides, Site};
use crate::cfa::{Edge, Obligation};

const MOST_CASES: usize = 120;

pub type CaseId = usize;

/// Some of the states at a site: those with one lag, and one value for each of the scope's keys.
pub struct Case {
    pub site: Site,
    pub lag: Lag,
    pub key: Vec<i128>,
    pub invariant: Invariant,
}

pub struct Product<'a> {
    pub sides: Sides<'a>,
    pub setting: &'a Setting,
    pub schedule: Schedule,
    /// The first is the start.
    pub cases: Vec<Case>,
    vocabulary: &'a Vocabulary<'a>,
    detail: Detail,
    scopes: BTreeMap<Site, Rc<Scope<'a>>>,
}

/// All that is known in a case, with equal cells written as one.
pub struct Premise {
    pub site: Site,
    pub facts: Vec<Term>,
    pub known: FxHashSet<Term>,
    pub values: Substitution,
    pub outputs: Outputs,
    definitions: Vec<(Term, Term)>,
}

/// One move from a case. Its formulas are over the state before it.
pub struct Transition {
    pub target: Site,
    /// Takes a term at the target to its value.
    pub after: Substitution,
    pub texts: [usize; 2],
    /// With the side that each is of.
    pub obligations: Vec<(usize, Obligation)>,
}

impl<'a> Product<'a> {
    pub fn new(sides: Sides<'a>, setting: &'a Setting, vocabulary: &'a Vocabulary<'a>, detail: Detail) -> Self {
        let lag = Lag { at_start: setting.compare.space != Space::Exact, ..Lag::default() };
        let start = Case { site: Site::default(), lag, key: Vec::new(), invariant: Invariant::default() };
        Product {
            sides,
            setting,
            schedule: Schedule::default(),
            cases: vec![start],
            vocabulary,
            detail,
            scopes: BTreeMap::new(),
        }
    }

    /// Takes the schedule, and makes a case for each kind of state that the samples show.
    pub fn adopt(&mut self, learnt: &Learnt, samples: &[Sample]) -> Result<(), Gap> {
        self.schedule = learnt.schedule.clone();
        for ((site, lag), moments) in learnt.moments.iter().filter(|it| it.0.0 != Site::default()) {
            let scope = self.scope(*site);
            let mut groups: BTreeMap<Vec<i128>, Vec<Moment>> = BTreeMap::new();
            for &moment in moments {
                let key = scope.keys.iter().map(|&term| observe(&scope, samples, moment, term)?.as_int());
                groups.entry(key.collect::<Option<_>>().ok_or(Gap::Unmatched)?).or_default().push(moment);
            }
            if self.cases.len() + groups.len() > MOST_CASES {
                return Err(Gap::Unmatched);
            }
            for (key, moments) in groups {
                let invariant = Invariant::from_samples(&scope, samples, &moments).ok_or(Gap::Unmatched)?;
                self.cases.push(Case { site: *site, lag: lag.clone(), key, invariant });
            }
        }
        Ok(())
    }

    pub fn scope(&mut self, site: Site) -> Rc<Scope<'a>> {
        self.scopes.entry(site).or_insert_with(|| Rc::new(self.vocabulary.scope(site, self.detail))).clone()
    }

    /// The student's loop at a site, or nothing where it is in none.
    pub fn span(&self, site: Site) -> Span {
        self.sides[STUDENT].nodes[site.nodes[STUDENT]].span
    }

    pub fn cases_at(&self, site: Site) -> Vec<CaseId> {
        (0..self.cases.len()).filter(|&case| self.cases[case].site == site).collect()
    }

    pub fn key_formula(&mut self, case: CaseId) -> Term {
        let scope = self.scope(self.cases[case].site);
        Term::all(scope.keys.iter().zip(&self.cases[case].key).map(|(term, &value)| term.equals(Term::int(value))))
    }

    fn edge(&self, site: Site, side: usize, edge: usize) -> &'a Edge {
        &self.sides[side].nodes[site.nodes[side]].edges[edge]
    }

    /// The pairs of edges that may be next.
    pub fn forks(&self, site: Site) -> Vec<[usize; 2]> {
        let [own, others] = [0, 1].map(|side| match site.waiting[side] {
            Some(edge) => edge..edge + 1,
            None => 0..self.sides[side].nodes[site.nodes[side]].edges.len(),
        });
        own.flat_map(|own| others.clone().map(move |other| [own, other])).collect()
    }

    pub fn premise(&mut self, id: CaseId) -> Premise {
        let (key, scope) = (self.key_formula(id), self.scope(self.cases[id].site));
        let case = &self.cases[id];
        let mut definitions = case.invariant.definitions();
        for (&term, &value) in scope.keys.iter().zip(&case.key) {
            let cell =
                if term.is_variable() { (term, Term::int(value)) } else { (term.args()[0], Term::bool(value != 0)) };
            definitions.extend(Some(cell).filter(|(cell, value)| cell.is_variable() && cell.sort() == value.sort()));
        }
        // A definition may mention a cell that another one defines, inside an index.
        for _ in 0..2 {
            let mut values = Substitution::from_iter(definitions.iter().copied());
            definitions.iter_mut().for_each(|definition| definition.1 = values.apply(definition.1));
        }
        let mut values = Substitution::from_iter(definitions.iter().copied());
        // The reference goes on from here on a valid input, so its assumptions hold even while it waits.
        let facts = case.invariant.formulas().chain([key]).chain(scope.nodes.iter().map(|node| node.assumptions));
        let facts: Vec<Term> = facts.map(|fact| values.apply(fact)).filter(|fact| !fact.is_true()).collect();
        let known = facts.iter().flat_map(Term::conjuncts).copied().collect();
        Premise {
            site: case.site,
            facts,
            known,
            values,
            outputs: Outputs::new(self.setting.compare, &case.lag),
            definitions,
        }
    }

    pub fn guard(&self, premise: &mut Premise, edges: [usize; 2]) -> Term {
        Term::all(
            [STUDENT, REFERENCE].map(|side| premise.values.apply(self.edge(premise.site, side, edges[side]).guard)),
        )
    }

    pub fn transition(&self, premise: &mut Premise, edges: [usize; 2], step: Move) -> Transition {
        let site = premise.site;
        let taken = [0, 1].map(|side| step.moves(side).then(|| self.edge(site, side, edges[side])));
        let updates = taken
            .iter()
            .flatten()
            .flat_map(|edge| &edge.updates)
            .map(|&(cell, value)| (cell, premise.values.apply(value)));
        let mut after: BTreeMap<Term, Term> = premise.definitions.iter().copied().collect();
        after.extend(updates);
        let obligations = [0, 1].into_iter().filter(|&side| step.moves(side)).flat_map(|side| {
            self.sides[side].nodes[site.nodes[side]].obligations.iter().map(move |&obligation| (side, obligation))
        });
        let obligations = obligations
            .map(|(side, it)| (side, Obligation { condition: premise.values.apply(it.condition), ..it }))
            .collect();
        let texts = premise
            .outputs
            .after(taken.map(|edge| edge.map(|edge| &edge.text)), &mut |term| premise.values.apply(term));
        Transition {
            target: site.after(self.sides, edges, step),
            after: after.into_iter().collect(),
            texts,
            obligations,
        }
    }

    /// That a transition leads into this case, whatever its invariant says.
    pub fn selects(&mut self, premise: &mut Premise, transition: &mut Transition, case: CaseId) -> Term {
        let key = transition.after.apply(self.key_formula(case));
        if key.is_false() { key } else { key & premise.outputs.leave(transition.texts, &self.cases[case].lag) }
    }
}
