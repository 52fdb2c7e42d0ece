//! Facts about every index, used at the indices that a question mentions. The solver never sees a quantifier.

use rustc_hash::FxHashSet;

use super::lemmas::cofactor;
use super::{Op, Sort, Substitution, Term};

/// Each round uses the facts at the indices that the round before brought in.
const ROUNDS: usize = 3;
const MOST_INSTANCES: usize = 600;

/// A formula that holds for all values of `Universal::indices`.
///
/// As a goal it needs nothing more: a formula proved with those variables free holds for all of their values.
#[derive(Clone, Debug)]
pub struct Universal {
    body: Term,
    /// The reads in the body whose indices give the variables away. `n % k` counts as a read of `n` at `k`.
    triggers: Vec<Term>,
    /// Values at which to use it in any case.
    points: Vec<Term>,
}

impl Universal {
    pub fn indices() -> [Term; 2] {
        ["@k", "@m"].map(|name| Term::variable(name, Sort::Int))
    }

    pub fn new(body: Term) -> Self {
        let index = Self::indices()[0];
        let is_trigger = |term: Term| matches!(term.op(), Op::Select | Op::Remainder) && term.mentions(index);
        let writes = body.subterms(|term| *term.op() == Op::IsZero && term.mentions(index)).into_iter();
        let points =
            writes.filter_map(|test| solve(test.args()[0], Term::int(0), index)).filter(|it| !it.mentions(index));
        Self { body, triggers: body.subterms(is_trigger), points: points.collect() }
    }

    /// Whether it speaks of two elements of one array, so that each instance calls for the next.
    fn is_chain(&self) -> bool {
        let reads = || self.triggers.iter().filter(|trigger| *trigger.op() == Op::Select && trigger.has_state());
        let is_next = |one: &Term, other: &Term| (one.args()[1] - other.args()[1]).as_int() == Some(1);
        reads().any(|one| reads().any(|other| one.args()[0] == other.args()[0] && is_next(one, other)))
    }

    /// Uses it only where a read matches this one of its own.
    pub fn only_for(mut self, read: Term) -> Self {
        self.triggers.retain(|&trigger| trigger == read);
        self
    }

    /// The values of the variables that make `trigger` the same as `read`.
    fn matches(trigger: Term, read: Term) -> Option<Vec<(Term, Term)>> {
        if trigger.op() != read.op() || *read.op() == Op::Select && trigger.args()[0] != read.args()[0] {
            return None;
        }
        let solution = |variable: Term| {
            let mut indices = trigger.args()[1..].iter().zip(&read.args()[1..]);
            indices.find_map(|(&pattern, &index)| Some((variable, solve(pattern, index, variable)?)))
        };
        Some(Self::indices().into_iter().filter_map(solution).collect()).filter(|values: &Vec<_>| !values.is_empty())
    }
}

/// The value of `variable` at which `pattern` equals `value`.
fn solve(pattern: Term, value: Term, variable: Term) -> Option<Term> {
    let sign = pattern.linear().coefficient(variable);
    (sign.abs() == 1).then(|| Term::sum(0, [(value, sign), (pattern, -sign), (variable, 1)]))
}

/// Finds the instances that formulas call for, each once. A clone goes on from where this stands.
#[derive(Clone, Debug, Default)]
pub struct Instances {
    facts: Vec<Universal>,
    /// Each with whether a chain brought it in. No chain is followed further from there.
    reads: Vec<(Term, bool)>,
    /// How many of the facts have met how many of the reads.
    done: (usize, usize),
    seen: FxHashSet<Term>,
    /// The instances so far. One may have been `seen` before, as part of a goal.
    given: FxHashSet<Term>,
}

impl Instances {
    pub fn add(&mut self, fact: Universal) {
        self.facts.push(fact);
    }

    /// Consequences of the facts, and of what a `Term::terminator` is, that bear on `formula`.
    pub fn bearing_on(&mut self, formula: Term) -> Vec<Term> {
        let mut found = Vec::new();
        self.scan((formula, false), &mut found);
        let mut scanned = 0;
        for _ in 0..ROUNDS {
            self.instantiate(&mut found);
            while scanned < found.len() && found.len() < MOST_INSTANCES {
                self.scan(found[scanned], &mut found);
                scanned += 1;
            }
        }
        found.into_iter().map(|instance| instance.0).collect()
    }

    fn scan(&mut self, (formula, is_chained): (Term, bool), found: &mut Vec<(Term, bool)>) {
        let mut ends = Vec::new();
        formula.walk(&mut self.seen, &mut |term| {
            match term.op() {
                Op::Select | Op::Remainder => self.reads.push((term, is_chained)),
                Op::Terminator => ends.push(term),
                _ => {}
            }
            term.has_arrays() || term.is_nonlinear()
        });
        for end in ends {
            let (from, index) = (end.args()[2], Universal::indices()[0]);
            let definition = from.at_most(end) & end.stops_at(end);
            found.push((definition, false));
            self.scan((definition, false), found);
            self.add(Universal::new((from.at_most(index) & index.less_than(end)).implies(!end.stops_at(index))));
        }
    }

    fn instantiate(&mut self, found: &mut Vec<(Term, bool)>) {
        let index = Universal::indices()[0];
        for (place, fact) in self.facts.iter().enumerate() {
            let (is_new, is_chain) = (place >= self.done.0, fact.is_chain());
            let reads = self.reads[if is_new { 0 } else { self.done.1 }..].iter().filter(|read| !(is_chain && read.1));
            let matches = fact.triggers.iter().flat_map(|&trigger| {
                reads.clone().filter_map(move |read| Some((Universal::matches(trigger, read.0)?, read.1)))
            });
            let is_about_divisors = fact.triggers.iter().any(|trigger| *trigger.op() == Op::Remainder);
            let remainders = reads.clone().map(|read| read.0).filter(|read| *read.op() == Op::Remainder);
            let cofactors: Vec<(Term, Term)> =
                remainders.filter(|read| is_about_divisors && !read.args()[1].is_nonlinear()).map(cofactor).collect();
            found.extend(cofactors.iter().map(|it| (it.1, false)));
            let points = fact.points.iter().copied().filter(|_| is_new).chain(cofactors.iter().map(|it| it.0));
            for (values, is_chained) in
                points.map(|point| (vec![(index, point)], false)).chain(matches).take(MOST_INSTANCES)
            {
                let instance = Substitution::from_iter(values).apply(fact.body);
                if !instance.is_true() && self.given.insert(instance) {
                    found.push((instance, is_chain || is_chained));
                }
            }
        }
        self.done = (self.facts.len(), self.reads.len());
    }
}
