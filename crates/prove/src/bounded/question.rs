//! A goal on a path, cut down to what it needs and written so that many paths and levels ask the same question.
//!
//! Each step only forgets something, so a goal that follows here follows on the path.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smt::{Op, Sort, Substitution, Term};

use super::known::Known;
use super::level;
use super::path::Path;

/// So many parts that are only ever added together are taken as one unknown.
const SHORTEST_SUM: usize = 4;

/// The sums that a term is a part of, each with its factor there.
type Uses = Vec<(Term, i128)>;

pub struct Question {
    pub facts: Term,
    pub goal: Term,
    /// What the facts say outright.
    pub known: Known,
}

impl Question {
    pub fn new(goal: Term, path: &Path) -> Question {
        let (mut alone, mut settled) =
            (path.known.of_variables(), Substitution::from_iter(path.settled.iter().copied()));
        let relations: Term = alone.reduce(settled.apply(Term::all(path.conditions.iter().copied())));
        let goal: Term = settled.apply(goal);
        let mut sums: Substitution = whole_sums([relations, goal], &mut alone);
        let [relations, goal] = [relations, goal].map(|formula| sums.apply(formula));

        let mut variables: Vec<Term> = [relations, goal].into_iter().flat_map(Term::variables).collect();
        variables.retain(|variable| variable.sort() == Sort::Int);
        variables.sort_unstable();
        variables.dedup();
        let (mut known, mut facts): (Known, Vec<Term>) = (alone.blank(), Vec::new());
        let names = variables.iter().enumerate().map(|(place, &variable)| {
            let name: Term = level::item(place);
            alone.range(variable).into_iter().for_each(|range| known.limit(name, range));
            alone.domain(variable).into_iter().for_each(|domain| known.restrict(name, domain));
            facts.push(known.formula_of(name));
            (variable, name)
        });
        let mut names = Substitution::from_iter(names);
        let [relations, goal] = [relations, goal].map(|formula| names.apply(formula));
        known.learn(relations);
        Question { facts: Term::all(facts) & relations, goal, known }
    }

    /// With nothing left out, so that a model is an input.
    pub fn whole(goal: Term, path: &Path, level: &level::Level) -> Question {
        Question { facts: level.facts() & Term::all(path.conditions.iter().copied()), goal, known: path.known.branch() }
    }
}

/// Takes one part of each long sum to a new variable for all of it, and the others to zero. `known` gets its range.
fn whole_sums(formulas: [Term; 2], known: &mut Known) -> Substitution {
    let (mut uses, mut elsewhere): (BTreeMap<Term, Uses>, FxHashSet<Term>) = Default::default();
    let mut seen = FxHashSet::default();
    for formula in formulas {
        formula.walk(&mut seen, &mut |term| {
            match term.op() {
                Op::Sum(_, factors) => {
                    term.args()
                        .iter()
                        .zip(factors)
                        .for_each(|(&part, &factor)| uses.entry(part).or_default().push((term, factor)));
                }
                _ => elsewhere.extend(term.args()),
            }
            true
        });
    }
    let (mut sums, mut places): (Vec<Vec<Term>>, FxHashMap<Uses, usize>) = Default::default();
    for (part, uses) in uses.into_iter().filter(|it| !elsewhere.contains(&it.0) && is_of_one_variable(it.0)) {
        let place: usize = *places.entry(uses).or_insert(sums.len());
        sums.resize(sums.len().max(place + 1), Vec::new());
        sums[place].push(part);
    }
    let mut changes: Vec<(Term, Term)> = Vec::new();
    for (place, parts) in sums.into_iter().filter(|parts| parts.len() >= SHORTEST_SUM).enumerate() {
        let whole: Term = Term::fixed(&format!("sum{place}"), Sort::Int);
        known
            .range(Term::sum(0, parts.iter().map(|&part| (part, 1))))
            .into_iter()
            .for_each(|range| known.limit(whole, range));
        changes.extend(parts.iter().map(|&part| (part, if part == parts[0] { whole } else { Term::int(0) })));
    }
    Substitution::from_iter(changes)
}

/// A part with several variables mostly has to do with another, which a new variable would hide.
fn is_of_one_variable(part: Term) -> bool {
    part.may_have_one_variable() && !part.has_arrays()
}
