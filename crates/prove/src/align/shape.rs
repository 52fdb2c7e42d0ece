//! What code does, as a bag of its operators, constants and calls. No name of a variable is in it.

use std::hash::{BuildHasher, Hash};
use std::mem::discriminant;

use c::typed::{Expr, ExprKind, Program};
use c::walk::subexpressions;
use rustc_hash::FxBuildHasher;

use super::Outline;
use crate::cfa::flow::PointId;

/// The similarity of two equal shapes.
pub const SAME: i64 = 1000;

pub fn feature(parts: impl Hash) -> u64 {
    FxBuildHasher.hash_one(parts)
}

/// Sorted.
pub struct Shape(Vec<u64>);

impl Shape {
    pub fn of(outline: &Outline, points: impl IntoIterator<Item = PointId>) -> Self {
        let roots = points.into_iter().flat_map(|point| outline.flow.points[point].step.expressions());
        let mut heads: Vec<u64> =
            roots.flat_map(subexpressions).filter_map(|expr| head(outline.side.program, expr)).collect();
        heads.sort_unstable();
        Self(heads)
    }

    /// From 0 to `SAME`: the share of the features that both have.
    pub fn similarity(&self, other: &Shape) -> i64 {
        let (mut left, mut right, mut shared) = (0, 0, 0);
        while let (Some(mine), Some(theirs)) = (self.0.get(left), other.0.get(right)) {
            shared += i64::from(mine == theirs);
            left += usize::from(mine <= theirs);
            right += usize::from(theirs <= mine);
        }
        2 * SAME * shared / (self.0.len() + other.0.len()).max(1) as i64
    }
}

fn head(program: &Program, expr: &Expr) -> Option<u64> {
    Some(match &expr.kind {
        ExprKind::Convert(_) => return None,
        ExprKind::Int(value) => feature((*value as f64).to_bits()),
        ExprKind::Float(value) => feature(value.to_bits()),
        ExprKind::Unary(operator, _) => feature(("unary", operator)),
        ExprKind::Arithmetic(operator, ..) => feature(("arithmetic", operator)),
        ExprKind::Library(function, _) => feature(("library", function)),
        ExprKind::Update { .. } | ExprKind::Assign(..) => feature("assignment"),
        ExprKind::Current | ExprKind::Load(_) => feature("variable"),
        kind => feature((discriminant(kind), program.literal(expr))),
    })
}
