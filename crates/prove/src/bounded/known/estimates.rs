//! What has been worked out about large terms. A path shares all that it had at a fork with its branches.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smt::{Range, Term};

type Layer = FxHashMap<Term, Option<Range>>;

#[derive(Clone, Default)]
pub struct Estimates {
    own: Layer,
    /// Each is at least twice as large as the next, so there are few.
    shared: Vec<Rc<Layer>>,
}

impl Estimates {
    pub fn get(&self, term: Term) -> Option<Option<Range>> {
        self.own.get(&term).or_else(|| self.shared.iter().rev().find_map(|layer| layer.get(&term))).copied()
    }

    pub fn insert(&mut self, term: Term, estimate: Option<Range>) {
        self.own.insert(term, estimate);
    }

    /// Makes it cheap to clone.
    pub fn share(&mut self) {
        if !self.own.is_empty() {
            let mut layer: Layer = std::mem::take(&mut self.own);
            while let Some(older) = self.shared.pop_if(|older| older.len() < 2 * layer.len()) {
                Term::charge(older.len());
                layer.extend(older.iter());
            }
            self.shared.push(Rc::new(layer));
        }
    }
}
