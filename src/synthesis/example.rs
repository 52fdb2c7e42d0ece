//! One state at a node.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::symbolic::UNSET;
use crate::smt::{Model, Op, Sort, Term, Value};

pub enum Example {
    /// Small values that follow from this seed.
    Drawn(u64),
    Solved(Model),
}

impl Example {
    /// Of a variable, or of a cell of an array variable.
    pub fn value(&self, variable: Term, indices: &[Term]) -> Value {
        let sort = variable.sort().element();
        let whole = |value: i128| if sort == Sort::Real { Value::Real(value as f64) } else { Value::Int(value) };
        let seed = match self {
            Self::Solved(model) => {
                let cell = if variable.sort().is_array() { variable.select(indices) } else { variable };
                return model.value(cell).unwrap_or(whole(0));
            }
            Self::Drawn(seed) => *seed,
        };
        let name = variable.to_string();
        let hash = FxBuildHasher.hash_one((&name, indices.iter().map(Term::to_string).collect::<Vec<_>>(), seed));
        let hash = i128::from(hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40);
        match seed % 4 {
            _ if name.starts_with(UNSET) => whole(7000 + hash % 1000),
            0 => whole(1 + hash % 9),
            1 => whole(hash % 4),
            2 => whole(hash % 15 - 5),
            _ if sort == Sort::Real => Value::Real((hash % 80) as f64 / 4.0),
            _ => whole(hash % 30),
        }
    }

    /// The values of the formula's variables and cells, for a lecture.
    pub fn describe(&self, formula: Term) -> String {
        let is_shown = |term: Term| match term.op() {
            Op::Variable { name, .. } => !term.sort().is_array() && !name.starts_with(UNSET),
            op => *op == Op::Select && term.args()[1..].iter().all(|index| index.is_constant()),
        };
        let show = |term: Term| {
            let (variable, indices) = term.args().split_first().unwrap_or((&term, &[]));
            match self.value(*variable, indices) {
                Value::Int(value) => format!("{term} = {value}"),
                value => format!("{term} = {}", value.as_real().unwrap_or_default()),
            }
        };
        formula.subterms(is_shown).into_iter().map(show).collect::<Vec<_>>().join(", ")
    }
}
