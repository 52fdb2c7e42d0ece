//! Guesses at what holds whenever the programs stand at a site. They come from the samples, and are trusted only once
//! they are shown to be inductive.

mod arrays;
mod bounds;
mod divisors;
mod folds;
mod histories;
mod hull;
mod images;
mod observed;
mod products;
mod ranges;
mod relations;

mod sequences;
mod tables;
mod vocabulary;

use std::rc::Rc;

use smt::{Substitution, Term, Universal, Value, evaluate};

use crate::align::schedule::{Moment, Sample};
use hull::Hull;
pub use vocabulary::{Detail, Scope, Vocabulary};

/// Guesses that cost much to test are tested on this many moments.
const CLOSE_LOOKS: usize = 24;
/// The fractions of its multiples are spread evenly, and never repeat.
const GOLDEN_RATIO: f64 = 1.618_034;

const KINDS: [fn(&Evidence) -> Vec<Guess>; 8] = [
    bounds::guesses,
    relations::of_reals,
    relations::conditions,
    arrays::guesses,
    divisors::guesses,
    folds::guesses,
    histories::guesses,
    products::guesses,
];

/// A formula, and after it those to fall back on.
type Guess = Vec<Term>;

/// The states in which the samples stood at one site.
pub struct Evidence<'a> {
    pub scope: &'a Scope<'a>,
    samples: &'a [Sample<'a>],
    moments: Vec<Moment>,
    /// The value of each of the scope's numbers, at the `moments` and then at others.
    rows: Vec<Vec<i128>>,
}

/// The value of a term over a scope's live cells.
pub fn observe(scope: &Scope, samples: &[Sample], (sample, at): Moment, term: Term) -> Option<Value> {
    evaluate(term, &|variable| lookup(scope, &samples[sample], at, variable))
}

fn lookup(scope: &Scope, sample: &Sample, at: [usize; 2], variable: Term) -> Option<Value> {
    match scope.places.get(&variable) {
        Some(&(side, place)) => sample.traces[side].visits[at[side]].values.get(place).cloned(),
        None => sample.world.values.get(&variable).cloned(),
    }
}

impl Evidence<'_> {
    fn values(&self, term: Term) -> impl Iterator<Item = Option<Value>> {
        self.moments.iter().map(move |&moment| observe(self.scope, self.samples, moment, term))
    }

    fn integers(&self, term: Term) -> Option<Vec<i128>> {
        self.values(term).map(|value| value?.as_int()).collect()
    }

    fn always(&self, formula: Term) -> bool {
        !self.moments.is_empty() && self.values(formula).all(|value| value == Some(Value::Bool(true)))
    }
}

#[derive(Clone, Default)]
pub struct Invariant {
    hull: Hull,
    guesses: Vec<Guess>,
}

/// What refuting an invariant did to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Revision {
    None,
    Weakened,
    /// It now says something that it did not before.
    Replaced,
}

/// At most `count`, one from each stretch. Even steps would see only the same pass of a loop that always takes as many.
fn spread(moments: &[Moment], count: usize) -> Vec<Moment> {
    let stretches = moments.chunks(moments.len().div_ceil(count).max(1)).enumerate();
    stretches.map(|(turn, it)| it[((turn as f64 * GOLDEN_RATIO).fract() * it.len() as f64) as usize]).collect()
}

pub fn is_universal(formula: Term) -> bool {
    formula.mentions(Universal::indices()[0])
}

impl Invariant {
    pub fn from_samples(scope: &Scope, samples: &[Sample], moments: &[Moment]) -> Option<Invariant> {
        let close: Vec<Moment> = spread(moments, CLOSE_LOOKS);
        let row = |&moment: &Moment| {
            scope.numbers.iter().map(|&term| observe(scope, samples, moment, term)?.as_int()).collect()
        };
        let rest: Vec<Moment> = if close.len() < moments.len() { spread(moments, 8 * CLOSE_LOOKS) } else { Vec::new() };
        let rows = close.iter().chain(&rest).map(row).collect::<Option<_>>()?;
        Some(Invariant::from_evidence(&Evidence { scope, samples, moments: close, rows }))
    }

    /// For a place that only the solver reached: one state's numbers, and what its neighbours say.
    pub fn from_state<'a>(scope: &Scope, row: Vec<i128>, neighbours: impl Iterator<Item = &'a Invariant>) -> Invariant {
        let mut invariant =
            Invariant::from_evidence(&Evidence { scope, samples: &[], moments: Vec::new(), rows: vec![row] });
        for guess in neighbours.flat_map(|neighbour| &neighbour.guesses) {
            let guess: Guess = guess.iter().filter_map(|&formula| scope.express(formula)).collect();
            if guess
                .first()
                .is_some_and(|first| !first.is_constant() && invariant.guesses.iter().all(|known| known[0] != *first))
            {
                invariant.guesses.push(guess);
            }
        }
        invariant
    }

    fn from_evidence(evidence: &Evidence) -> Invariant {
        let mut seen = rustc_hash::FxHashSet::default();
        let guesses = KINDS.iter().flat_map(|kind| kind(evidence));
        let guesses = guesses
            .filter(|guess| guess.first().is_some_and(|&first| !first.is_constant() && seen.insert(guess.clone())));
        Invariant { hull: Hull::of(Rc::clone(&evidence.scope.numbers), &evidence.rows), guesses: guesses.collect() }
    }

    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        self.hull.equations().chain(self.guesses.iter().map(|guess| guess[0]))
    }

    /// Cells, with what they equal. Putting those in their place makes both programs' formulas look alike.
    pub fn definitions(&self) -> Vec<(Term, Term)> {
        let mut definitions: Vec<(Term, Term)> = self.hull.definitions().collect();
        for (cell, value) in self.guesses.iter().filter_map(|guess| guess[0].solved()) {
            let mut known = Substitution::from_iter(definitions.iter().copied());
            if known.apply(cell) == cell && !known.apply(value).mentions(cell) {
                definitions.push((cell, value));
            }
        }
        definitions
    }

    /// Gives up what does not hold in a state, which is known by the values that terms have in it.
    pub fn admit(&mut self, value: &mut impl FnMut(Term) -> Option<Value>) -> Revision {
        let mut change = Revision::None;
        if self.hull.equations().any(|equation| value(equation) != Some(Value::Bool(true))) {
            self.hull.admit(&mut |term| value(term)?.as_int());
            change = Revision::Weakened;
        }
        for guess in &mut self.guesses {
            let refuted = guess.iter().take_while(|&&formula| value(formula) != Some(Value::Bool(true))).count();
            if refuted > 0 {
                guess.drain(..refuted);
                change = change.max(if guess.first().is_some_and(|&next| is_universal(next)) {
                    Revision::Replaced
                } else {
                    Revision::Weakened
                });
            }
        }
        self.guesses.retain(|guess| !guess.is_empty());
        change
    }
}
