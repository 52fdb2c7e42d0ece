//! How paths that meet become one. An edge of the automaton and a bounded proof both merge in this way.
//!
//! ```text
//! a, b, c  ─┐
//!           ├─▶ a, (b ? c : d)     and each value x becomes (b ? x₁ : x₂)
//! a, ¬b, d ─┘
//! ```

use smt::Term;

/// A path, with the state that it leads to. No input takes two paths of one merger.
pub trait Branch: Sized {
    /// What an input must meet to take the path, outermost first.
    fn conditions(&self) -> &[Term];

    /// Makes this the path of both.
    fn absorb(&mut self, other: Self, meeting: Meeting);
}

/// How the conditions of two paths differ.
#[derive(Clone, Copy)]
pub struct Meeting {
    /// How many conditions they start with in common.
    pub shared: usize,
    /// Of an input that takes one of the two, whether it takes the first.
    pub is_first: Term,
    /// What stands for the conditions of both after the shared ones.
    pub either: Term,
}

impl Meeting {
    fn of(first: &[Term], second: &[Term]) -> Self {
        let shared: usize = shared_start(first, second);
        let all = |conditions: &[Term]| Term::all(conditions.iter().copied());
        let (is_first, either): (Term, Term) = match (&first[shared..], &second[shared..]) {
            ([fork, first @ ..], [opposite, second @ ..]) if *fork == !*opposite => {
                (*fork, fork.ite(all(first), all(second)))
            }
            (first, second) => (all(first), all(first) | all(second)),
        };
        Self { shared, is_first, either }
    }

    /// Turns the conditions of the first path into those of both.
    pub fn widen(self, conditions: &mut Vec<Term>) {
        conditions.truncate(self.shared);
        conditions.extend(Some(self.either).filter(|either| !either.is_true()));
    }
}

pub fn shared_start(one: &[Term], other: &[Term]) -> usize {
    one.iter().zip(other).take_while(|(own, others)| own == others).count()
}

/// Neighbours that parted last meet first, so that the two arms of each fork cancel.
pub fn merge_all<B: Branch>(mut paths: Vec<B>) -> Option<B> {
    let mut shared: Vec<usize> =
        paths.windows(2).map(|pair| shared_start(pair[0].conditions(), pair[1].conditions())).collect();
    while let Some(closest) = (0..shared.len()).max_by_key(|&at| shared[at]) {
        let second: B = paths.remove(closest + 1);
        let meeting = Meeting::of(paths[closest].conditions(), second.conditions());
        paths[closest].absorb(second, meeting);
        shared.remove(closest);
    }
    paths.pop()
}
