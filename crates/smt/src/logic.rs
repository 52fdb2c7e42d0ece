//! Truth values, choices and comparisons.

use std::ops::{BitAnd, BitOr, Not};

use super::{Op, Sort, Term};

/// Up to this size, an operation on a choice among constants becomes a choice among its results.
const LARGEST_TABLE: u32 = 400;

impl Term {
    pub fn bool(value: bool) -> Term {
        Term::node(Op::Bool(value), &[], Sort::Bool)
    }

    pub fn as_bool(self) -> Option<bool> {
        if let Op::Bool(value) = self.op() { Some(*value) } else { None }
    }

    pub fn is_true(self) -> bool {
        self.as_bool() == Some(true)
    }

    pub fn is_false(self) -> bool {
        self.as_bool() == Some(false)
    }

    pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
        let mut parts = Vec::new();
        for term in terms {
            match term.op() {
                Op::Bool(true) => {}
                Op::Bool(false) => return term,
                Op::And => parts.extend(term.args()),
                _ => parts.push(term),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        let holds = |part: &Term| parts.binary_search(part).is_ok();
        let is_denied = |part: &Term| *part.op() == Op::Not && part.args()[0].conjuncts().iter().all(holds);
        match parts[..] {
            [] => Term::bool(true),
            [only] => only,
            _ if parts.iter().any(is_denied) => Term::bool(false),
            _ => Term::node(Op::And, &parts, Sort::Bool),
        }
    }

    pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
        !Term::all(terms.into_iter().map(Term::not))
    }

    pub fn conjuncts(&self) -> &[Term] {
        match self.op() {
            Op::And => self.args(),
            Op::Bool(true) => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn implies(self, other: Term) -> Term {
        !(self & !other)
    }

    /// `then` where this holds, else `otherwise`.
    pub fn ite(self, then: Term, otherwise: Term) -> Term {
        match (self.op(), then.as_bool(), otherwise.as_bool()) {
            _ if then == otherwise => then,
            (Op::Bool(holds), ..) => *(if *holds { &then } else { &otherwise }),
            (Op::Not, ..) => self.args()[0].ite(otherwise, then),
            (_, Some(true), _) => self | otherwise,
            (_, Some(false), _) => !self & otherwise,
            (.., Some(true)) => !self | then,
            (.., Some(false)) => self & then,
            _ if *then.op() == Op::Ite && then.args()[0] == self => self.ite(then.args()[1], otherwise),
            _ if *otherwise.op() == Op::Ite && otherwise.args()[0] == self => self.ite(then, otherwise.args()[2]),
            _ => Term::node(Op::Ite, &[self, then, otherwise], then.sort()),
        }
    }

    /// Whether this is a choice among constants, as a flag is after an `if`.
    pub fn is_table(self) -> bool {
        let is_entry = |term: &Term| term.is_constant() || term.is_table();
        *self.op() == Op::Ite && self.size() <= LARGEST_TABLE && self.args()[1..].iter().all(is_entry)
    }

    pub(super) fn map_choices(self, change: impl Fn(Term) -> Term) -> Term {
        self.args()[0].ite(change(self.args()[1]), change(self.args()[2]))
    }

    /// Both have one sort, which is not an array's.
    pub fn equals(self, other: Term) -> Term {
        match self.sort() {
            _ if self == other => Term::bool(true),
            Sort::Int => (self - other).is_zero(),
            Sort::Real => self.real_equals(other),
            _ => self.ite(other, !other),
        }
    }

    pub fn at_most(self, other: Term) -> Term {
        if self.sort() == Sort::Real { self.real_at_most(other) } else { (self - other).at_most_zero() }
    }

    pub fn less_than(self, other: Term) -> Term {
        !other.at_most(self)
    }

    /// Both ends are included.
    pub fn within(self, low: i128, high: i128) -> Term {
        Term::int(low).at_most(self) & self.at_most(Term::int(high))
    }

    /// A number as C's condition.
    pub fn truth(self) -> Term {
        !self.equals(Term::zero(self.sort()))
    }

    /// A condition as C's 0 or 1.
    pub fn to_int(self) -> Term {
        self.ite(Term::int(1), Term::int(0))
    }
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        match self.op() {
            Op::Bool(value) => Term::bool(!value),
            Op::Not => self.args()[0],
            _ => Term::node(Op::Not, &[self], Sort::Bool),
        }
    }
}

impl BitAnd for Term {
    type Output = Term;

    fn bitand(self, other: Term) -> Term {
        Term::all([self, other])
    }
}

impl BitOr for Term {
    type Output = Term;

    fn bitor(self, other: Term) -> Term {
        Term::any([self, other])
    }
}

/// The formula that says nothing.
impl Default for Term {
    fn default() -> Term {
        Term::bool(true)
    }
}
