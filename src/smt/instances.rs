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
        let is_write = |term: Term| *term.op() == Op::IsZero && !term.has_arrays();
        let points = body.subterms(is_write).into_iter().filter_map(|test| solve(test.args()[0], Term::int(0), index));
        Self { body, triggers: body.subterms(is_trigger), points: points.collect() }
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
    reads: Vec<Term>,
    /// How many of the facts have met how many of the reads.
    done: (usize, usize),
    seen: FxHashSet<Term>,
}

impl Instances {
    pub fn add(&mut self, fact: Universal) {
        self.facts.push(fact);
    }

    /// Consequences of the facts, and of what a `Term::terminator` is, that bear on `formula`.
    pub fn bearing_on(&mut self, formula: Term) -> Vec<Term> {
        let mut found = Vec::new();
        self.scan(formula, &mut found);
        let mut scanned = 0;
        for _ in 0..ROUNDS {
            self.instantiate(&mut found);
            while scanned < found.len() && found.len() < MOST_INSTANCES {
                self.scan(found[scanned], &mut found);
                scanned += 1;
            }
        }
        found
    }

    fn scan(&mut self, formula: Term, found: &mut Vec<Term>) {
        let mut ends = Vec::new();
        formula.walk(&mut self.seen, &mut |term| {
            match term.op() {
                Op::Select | Op::Remainder => self.reads.push(term),
                Op::Terminator => ends.push(term),
                _ => {}
            }
            term.has_arrays() || term.is_nonlinear()
        });
        for end in ends {
            let (from, index) = (end.args()[2], Universal::indices()[0]);
            let definition = from.at_most(end) & end.stops_at(end);
            found.push(definition);
            self.scan(definition, found);
            self.add(Universal::new((from.at_most(index) & index.less_than(end)).implies(!end.stops_at(index))));
        }
    }

    fn instantiate(&mut self, found: &mut Vec<Term>) {
        for (place, fact) in self.facts.iter().enumerate() {
            let is_new = place >= self.done.0;
            let reads = &self.reads[if is_new { 0 } else { self.done.1 }..];
            let points = fact.points.iter().filter(|_| is_new).map(|&point| vec![(Universal::indices()[0], point)]);
            let matches = fact
                .triggers
                .iter()
                .flat_map(|&trigger| reads.iter().filter_map(move |&read| Universal::matches(trigger, read)));
            let is_about_divisors = fact.triggers.iter().any(|trigger| *trigger.op() == Op::Remainder);
            let cofactors = reads
                .iter()
                .filter(|read| is_about_divisors && *read.op() == Op::Remainder && !read.args()[1].is_nonlinear());
            let cofactors: Vec<(Term, Term)> = cofactors.map(|&read| cofactor(read)).collect();
            found.extend(cofactors.iter().map(|it| it.1));
            let points = points.chain(cofactors.iter().map(|it| vec![(Universal::indices()[0], it.0)]));
            for values in points.chain(matches).take(MOST_INSTANCES) {
                let instance = Substitution::from_iter(values).apply(fact.body);
                if !instance.is_true() && !self.seen.contains(&instance) && !found.contains(&instance) {
                    found.push(instance);
                }
            }
        }
        self.done = (self.facts.len(), self.reads.len());
    }
}
