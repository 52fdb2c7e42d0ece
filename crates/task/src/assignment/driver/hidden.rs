//! What a driver's input holds that a call does not show. A bound on inputs is a smaller one on calls.

use super::signature::{Shape, Signature};
use crate::report::{Bound, Unit};

#[derive(Clone, Copy, Debug, Default)]
pub struct Hidden {
    /// The ends of strings and characters.
    line_ends: u32,
    /// The choice of a function, and the lengths of lists and trees.
    counts: u32,
    /// How many functions there are to choose from.
    functions: u32,
    has_lengths: bool,
    /// Each node comes with the way to its place, one bit for each level.
    has_ways: bool,
}

impl Hidden {
    pub(super) fn of<'a>(signatures: impl Iterator<Item = &'a Signature> + Clone) -> Self {
        let most = |counts: &dyn Fn(&Signature, Shape) -> bool| {
            signatures
                .clone()
                .map(|it| it.shapes().filter(|&shape| counts(it, shape)).count() as u32)
                .max()
                .unwrap_or(0)
        };
        let lengths: u32 = most(&|_, shape| matches!(shape, Shape::Nodes(_) | Shape::Head(_) | Shape::Words));
        let has_ways = |it: &Signature, shape: Shape| matches!(shape, Shape::Nodes(nodes) | Shape::Head(nodes) if it.has_ways(nodes));
        let functions: u32 = signatures.clone().count() as u32;
        Self {
            line_ends: most(&|_, shape| shape.is_line()),
            counts: lengths + u32::from(functions > 1),
            functions,
            has_lengths: lengths > 0,
            has_ways: most(&has_ways) > 0,
        }
    }

    fn fixed(self, unit: Unit) -> u32 {
        self.counts + if unit == Unit::Numbers { 0 } else { self.line_ends }
    }

    /// The calls that a bound on inputs covers, if any.
    pub fn on_calls(self, bound: Bound) -> Option<Bound> {
        let mut values: u32 = bound.values.saturating_sub(self.fixed(bound.unit)) >> u32::from(self.has_ways);
        if let Some(largest) = bound.magnitude {
            (largest + 1 >= self.functions.into()).then_some(())?;
            let most_nodes: u64 = if self.has_ways { u64::from((largest + 1).ilog2()) + 1 } else { largest };
            values = if self.has_lengths { values.min(most_nodes.try_into().unwrap_or(u32::MAX)) } else { values };
        }
        let is_any_length: bool = bound.is_any_length && !(self.has_lengths && bound.magnitude.is_some());
        (values > 0 || is_any_length).then_some(Bound { values, is_any_length, ..bound })
    }

    /// About the reverse.
    pub fn on_inputs(self, bound: Bound) -> Bound {
        let values: u32 =
            bound.values.saturating_mul(1 + u32::from(self.has_ways)).saturating_add(self.fixed(bound.unit));
        Bound { values, ..bound }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_on_calls_leaves_out_the_trees_whose_hidden_numbers_were_not_covered() {
        let trees = Hidden { line_ends: 0, counts: 2, functions: 4, has_lengths: true, has_ways: true };
        let within =
            |magnitude| trees.on_calls(Bound { magnitude, ..Bound::up_to(13, Unit::Numbers) }).map(|it| it.values);
        assert_eq!([None, Some(5), Some(2)].map(within), [Some(5), Some(3), None]);
    }
}
