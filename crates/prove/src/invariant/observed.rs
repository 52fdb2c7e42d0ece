//! Arrays as the samples show them.

use std::rc::Rc;

use smt::{ArrayValue, Term, Value};

use super::Evidence;
use super::ranges::{Mask, WINDOW};
use crate::cfa::Array;

/// An array, and at each moment its values and which of them are set.
pub struct Observed {
    pub array: Array,
    moments: Vec<(Rc<ArrayValue>, Rc<ArrayValue>)>,
}

impl Observed {
    pub fn new(evidence: &Evidence, array: Array) -> Option<Observed> {
        let contents =
            |value: Option<Value>| if let Some(Value::Array(contents)) = value { Some(contents) } else { None };
        let moments = evidence.values(array.values).zip(evidence.values(array.defined));
        Some(Observed {
            array,
            moments: moments.map(|(values, defined)| contents(values).zip(contents(defined))).collect::<Option<_>>()?,
        })
    }

    pub fn moments(&self) -> usize {
        self.moments.len()
    }

    pub fn get(&self, moment: usize, index: [i128; 2]) -> Option<&Value> {
        let (index, (values, defined)) = ([index[0] as i64, index[1] as i64, 0], &self.moments[moment]);
        (*defined.get(index) == Value::Bool(true)).then(|| values.get(index))
    }

    /// The indices that were written to.
    pub fn written(&self, moment: usize) -> impl Iterator<Item = [i128; 2]> {
        let (values, defined) = &self.moments[moment];
        let cells = if defined.elsewhere == Value::Bool(true) { &values.cells } else { &defined.cells };
        cells
            .keys()
            .map(|index| [index[0].into(), index[1].into()])
            .filter(move |&index| self.get(moment, index).is_some())
    }

    pub fn masks(&self, holds: impl Fn(usize, i128, &Value) -> bool) -> Vec<Mask> {
        let mask = |moment: usize| {
            let is_full = self.moments[moment].1.elsewhere == Value::Bool(true);
            let indices: Vec<i128> =
                if is_full { (0..WINDOW).collect() } else { self.written(moment).map(|index| index[0]).collect() };
            let indices = indices.into_iter().filter(|index| (0..WINDOW).contains(index));
            indices
                .filter(|&index| self.get(moment, [index, 0]).is_some_and(|value| holds(moment, index, value)))
                .fold(0, |mask, index| mask | 1 << index)
        };
        (0..self.moments.len()).map(mask).collect()
    }

    pub fn at(&self, indices: &[Term]) -> (Term, Term) {
        (self.array.values.select(indices), self.array.defined.select(indices))
    }
}
