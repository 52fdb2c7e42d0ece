//! Sums and products that gcc never computes.
//!
//! Even without optimisation, gcc rewrites `a + 1 > b` to `a >= b` and `a + b - b` to `a`. The overflow that the text
//! seems to have then never happens, and no checker can see it. Computing such a part exactly gives gcc's answer.

use super::Compiler;
use crate::c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, PlaceKind, UnaryOp, VarId};
use crate::c::types::{IntType, Type};
use crate::exec::arithmetic::fold;
use crate::exec::code::{Op, Register};

/// An operand, as far as the rewriting cares.
#[derive(Clone, Copy, PartialEq)]
enum Leaf {
    Constant(i128),
    Variable(VarId),
    Other,
}

impl Leaf {
    fn varies(self) -> bool {
        !matches!(self, Self::Constant(_))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Leaf(Leaf),
    /// `x + 3`, or `x - 3` with -3.
    Shifted(Leaf, i128),
    /// `x * 3`, `x + x` or `-x`.
    Scaled(Leaf),
    Sum(Leaf, Leaf),
    Difference(Leaf, Leaf),
}

impl Compiler<'_> {
    /// As `value`, but if `exact`, the outermost operation on `int`s is done on `long`s.
    pub fn operand(&mut self, expr: &Expr, exact: bool) -> Register {
        let (op, (left, right)) = match &expr.kind {
            _ if !exact || expr.ty != Type::INT => return self.value(expr),
            ExprKind::Arithmetic(
                op @ (ArithmeticOp::Add | ArithmeticOp::Subtract | ArithmeticOp::Multiply),
                left,
                right,
            ) if leaf(expr).varies() => {
                (*op, self.operands(left, right, *op != ArithmeticOp::Subtract, rewrites_arithmetic(*op, left, right)))
            }
            ExprKind::Unary(UnaryOp::Negate, operand) if leaf(operand).varies() => {
                (ArithmeticOp::Subtract, (Register::ZERO, self.value(operand)))
            }
            _ => return self.value(expr),
        };
        self.compute(Op::Integer(op, IntType::I64), left, right, expr.span)
    }
}

pub fn rewrites_comparison(op: CompareOp, left: &Expr, right: &Expr) -> bool {
    let (left, right) = (shape(left), shape(right));
    let is_equality = matches!(op, CompareOp::Equal | CompareOp::NotEqual);
    // `x + 1 > y` and `x + 1 <= y` lose their 1; `x + 1 < y` keeps it.
    let drops_increase = matches!(op, CompareOp::Greater | CompareOp::LessOrEqual);
    let one_way = |own, other, drops_increase| match (own, other) {
        (Shape::Shifted(..), Shape::Leaf(Leaf::Constant(_))) => !is_equality,
        (Shape::Shifted(_, amount), _) => !is_equality && (amount > 0) == drops_increase,
        (Shape::Scaled(_), Shape::Leaf(Leaf::Constant(constant))) => is_equality || constant.abs() <= 1,
        (Shape::Difference(..), Shape::Leaf(Leaf::Constant(0))) => is_equality,
        _ => false,
    };
    one_way(left, right, drops_increase) || one_way(right, left, !drops_increase) || have_common_part(left, right)
}

/// For an expression that is tested against zero.
pub fn rewrites_test(expr: &Expr) -> bool {
    matches!(shape(expr), Shape::Scaled(_) | Shape::Difference(..))
}

pub fn rewrites_arithmetic(op: ArithmeticOp, left: &Expr, right: &Expr) -> bool {
    let (left, right) = (shape(left), shape(right));
    let joins_constants = |own, other| matches!((own, other), (Shape::Shifted(..), Shape::Leaf(Leaf::Constant(_))));
    match op {
        ArithmeticOp::Add | ArithmeticOp::Subtract => {
            joins_constants(left, right) || joins_constants(right, left) || have_common_part(left, right)
        }
        // `2 * a * b` becomes `a * b * 2`.
        ArithmeticOp::Multiply => {
            matches!((left, right), (Shape::Scaled(_), Shape::Leaf(_)) | (Shape::Leaf(_), Shape::Scaled(_)))
        }
        _ => false,
    }
}

fn have_common_part(left: Shape, right: Shape) -> bool {
    let leaves = |shape| match shape {
        Shape::Leaf(leaf) | Shape::Shifted(leaf, _) | Shape::Scaled(leaf) => [leaf, leaf],
        Shape::Sum(first, second) | Shape::Difference(first, second) => [first, second],
    };
    match (left, right) {
        (Shape::Leaf(_), Shape::Leaf(_)) => false,
        (Shape::Shifted(..), Shape::Shifted(..)) | (Shape::Scaled(_), Shape::Scaled(_)) => true,
        _ => leaves(left).iter().any(|leaf| matches!(leaf, Leaf::Variable(_)) && leaves(right).contains(leaf)),
    }
}

fn shape(expr: &Expr) -> Shape {
    use ArithmeticOp::{Add, Multiply, Subtract};
    match &expr.kind {
        ExprKind::Arithmetic(op, left, right) => match (*op, leaf(left), leaf(right)) {
            (_, Leaf::Constant(_), Leaf::Constant(_)) => Shape::Leaf(leaf(expr)),
            (Add, other, Leaf::Constant(amount)) | (Add, Leaf::Constant(amount), other) => {
                Shape::Shifted(other, amount)
            }
            (Subtract, other, Leaf::Constant(amount)) => Shape::Shifted(other, -amount),
            (Multiply, other, Leaf::Constant(_)) | (Multiply, Leaf::Constant(_), other) => Shape::Scaled(other),
            (Add, left @ Leaf::Variable(_), right) if left == right => Shape::Scaled(left),
            (Add, left, right) => Shape::Sum(left, right),
            (Subtract, left, right) => Shape::Difference(left, right),
            _ => Shape::Leaf(Leaf::Other),
        },
        ExprKind::Unary(UnaryOp::Negate, operand) if leaf(operand).varies() => Shape::Scaled(leaf(operand)),
        _ => Shape::Leaf(leaf(expr)),
    }
}

fn leaf(expr: &Expr) -> Leaf {
    match &expr.kind {
        ExprKind::Int(value) => Leaf::Constant(*value),
        ExprKind::Arithmetic(op, left, right) => match (&left.kind, &right.kind, &expr.ty) {
            (ExprKind::Int(left), ExprKind::Int(right), Type::Int(ty)) => fold(*op, *ty, *left as u64, *right as u64)
                .map_or(Leaf::Other, |bits| Leaf::Constant(ty.wrap(bits.into()))),
            _ => Leaf::Other,
        },
        ExprKind::Load(place) => match place.kind {
            PlaceKind::Variable(variable) => Leaf::Variable(variable),
            _ => Leaf::Other,
        },
        _ => Leaf::Other,
    }
}
