//! Replacing variables by terms.

use rustc_hash::FxHashMap;

use super::{Op, Term};

/// Replaces all its variables at once, and remembers its results.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    results: FxHashMap<Term, Term>,
    variable_bits: u64,
}

impl FromIterator<(Term, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Self {
        let results: FxHashMap<Term, Term> = pairs.into_iter().filter(|(from, to)| from != to).collect();
        let variable_bits = results.keys().fold(0, |bits, variable| bits | variable.variable_bits());
        Self { results, variable_bits }
    }
}

impl Substitution {
    pub fn apply(&mut self, term: Term) -> Term {
        if term.variable_bits() & self.variable_bits == 0 {
            return term;
        }
        if let Some(&result) = self.results.get(&term) {
            return result;
        }
        let result = term.map_args(&mut |arg| self.apply(arg));
        self.results.insert(term, result);
        result
    }
}

impl Term {
    pub fn replace(self, variable: Term, value: Term) -> Term {
        Substitution::from_iter([(variable, value)]).apply(self)
    }

    /// For a small term: shared parts are done once for each use.
    pub fn with_values(self, value_of: &impl Fn(Term) -> Term) -> Term {
        match self.op() {
            _ if !self.has_state() => self,
            Op::Variable { .. } => value_of(self),
            _ => self.map_args(&mut |arg| arg.with_values(value_of)),
        }
    }

    /// The same operation on changed arguments, simplified.
    pub fn map_args(self, change: &mut impl FnMut(Term) -> Term) -> Term {
        let args: Vec<Term> = self.args().iter().map(|&arg| change(arg)).collect();
        if args == self.args() {
            return self;
        }
        match self.op() {
            Op::Bool(_) | Op::Int(_) | Op::Real(_) | Op::Variable { .. } => self,
            Op::Not => !args[0],
            Op::And => Term::all(args),
            Op::Ite => args[0].ite(args[1], args[2]),
            Op::Sum(constant, coefficients) => Term::sum(*constant, args.into_iter().zip(coefficients.iter().copied())),
            Op::AtMostZero => args[0].at_most_zero(),
            Op::IsZero => args[0].is_zero(),
            Op::Product => args[1..].iter().fold(args[0], |product, &factor| product * factor),
            Op::Quotient => args[0].quotient(args[1]),
            Op::Remainder => args[0].remainder(args[1]),
            Op::FloorQuotient(divisor) => args[0].floor_quotient(*divisor),
            Op::RealSum(coefficients) => Term::real_sum(coefficients, &args),
            Op::Reciprocal => args[0].reciprocal(),
            Op::RealAtMost => args[0].at_most(args[1]),
            Op::RealEqual => args[0].equals(args[1]),
            Op::ToReal => args[0].to_real(),
            Op::Floor => args[0].floor(),
            Op::Sqrt => args[0].sqrt(),
            Op::Apply(function) => Term::apply(*function, &args),
            Op::Select => args[0].select(&args[1..]),
            Op::Store => args[0].store(&args[2..], args[1]),
            Op::Fill => Term::fill(args[0]),
            Op::Terminator => Term::terminator(args[0], args[1], args[2], args[3]),
        }
    }
}
