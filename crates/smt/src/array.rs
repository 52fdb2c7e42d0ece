//! Arrays with any number of indices. Reads are pushed through writes, so the solver sees only array variables.

use rustc_hash::FxHashMap;

use super::{Op, Sort, Term};

impl Term {
    pub fn fill(value: Term) -> Term {
        Term::node(Op::Fill, &[value], value.sort().array())
    }

    pub fn store(self, indices: &[Term], value: Term) -> Term {
        if *self.op() == Op::Fill && self.args()[0] == value {
            return self;
        }
        let overwritten = *self.op() == Op::Store && self.args()[2..] == *indices;
        let base = if overwritten { self.args()[0] } else { self };
        Term::node(Op::Store, &[&[base, value], indices].concat(), self.sort())
    }

    pub fn select(self, indices: &[Term]) -> Term {
        self.select_once(indices, &mut FxHashMap::default())
    }

    fn select_once(mut self, indices: &[Term], known: &mut FxHashMap<Term, Term>) -> Term {
        let differ = |(stored, read): (&Term, &Term)| stored != read && stored.is_constant() && read.is_constant();
        while *self.op() == Op::Store && self.args()[2..].iter().zip(indices).any(differ) {
            Term::charge(1);
            self = self.args()[0];
        }
        if let Some(&value) = known.get(&self) {
            return value;
        }
        let value = match (self.op(), self.args()) {
            (Op::Fill, [value]) => *value,
            (Op::Store, [base, value, at @ ..]) => {
                let hit = Term::all(at.iter().zip(indices).map(|(stored, read)| stored.equals(*read)));
                if hit.is_true() { *value } else { hit.ite(*value, base.select_once(indices, known)) }
            }
            (Op::Ite, [condition, then, otherwise]) => {
                condition.ite(then.select_once(indices, known), otherwise.select_once(indices, known))
            }
            _ => return Term::node(Op::Select, &[&[self], indices].concat(), self.sort().element()),
        };
        known.insert(self, value);
        value
    }

    /// The first index from `from` on at which a string ends: its character is zero or not `defined`, or the index
    /// has reached `size`.
    pub fn terminator(characters: Term, defined: Term, from: Term, size: Term) -> Term {
        Term::node(Op::Terminator, &[characters, defined, from, size], Sort::Int)
    }

    /// Whether the string of this `terminator` could end at `index`.
    pub fn stops_at(self, index: Term) -> Term {
        let args = self.args();
        Term::any([args[0].select(&[index]).is_zero(), !args[1].select(&[index]), args[3].at_most(index)])
    }
}
