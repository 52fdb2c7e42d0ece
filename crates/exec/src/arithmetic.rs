//! C's operators and conversions on cells.

use std::cmp::Ordering;

use c::typed::{ArithmeticOp, CompareOp};
use c::types::IntType;

use super::FaultKind;
use super::cell::{Cell, Junk, Scalar};
use super::code::Order;
use super::stop::{Step, Stop};

/// `None` where C leaves the result undefined. The type is `int` or wider.
#[inline(always)]
pub fn integer(op: ArithmeticOp, ty: IntType, left: u64, right: u64) -> Option<u64> {
    let wrap = |bits| Scalar::of_int(ty).decode(bits);
    let is_shift = matches!(op, ArithmeticOp::ShiftLeft | ArithmeticOp::ShiftRight);
    if is_shift && right >= u64::from(ty.bytes() * 8) {
        return None;
    }
    if ty.is_signed() {
        signed(op, left as i64, right as i64, ty).map(|result| result as u64).filter(|&bits| wrap(bits) == bits)
    } else {
        unsigned(op, left, right).map(wrap)
    }
}

#[inline(always)]
fn signed(op: ArithmeticOp, left: i64, right: i64, ty: IntType) -> Option<i64> {
    match op {
        ArithmeticOp::Add => left.checked_add(right),
        ArithmeticOp::Subtract => left.checked_sub(right),
        ArithmeticOp::Multiply => left.checked_mul(right),
        ArithmeticOp::Divide if ty == IntType::I32 => (left as i32).checked_div(right as i32).map(i64::from),
        ArithmeticOp::Divide => left.checked_div(right),
        ArithmeticOp::Remainder if ty == IntType::I32 => (left as i32).checked_rem(right as i32).map(i64::from),
        ArithmeticOp::Remainder => left.checked_rem(right),
        ArithmeticOp::ShiftLeft => (left >= 0 && left <= i64::MAX >> right).then(|| left << right),
        ArithmeticOp::ShiftRight => Some(left >> right),
        ArithmeticOp::BitAnd => Some(left & right),
        ArithmeticOp::BitOr => Some(left | right),
        ArithmeticOp::BitXor => Some(left ^ right),
    }
}

#[inline(always)]
fn unsigned(op: ArithmeticOp, left: u64, right: u64) -> Option<u64> {
    match op {
        ArithmeticOp::Add => Some(left.wrapping_add(right)),
        ArithmeticOp::Subtract => Some(left.wrapping_sub(right)),
        ArithmeticOp::Multiply => Some(left.wrapping_mul(right)),
        ArithmeticOp::Divide => left.checked_div(right),
        ArithmeticOp::Remainder => left.checked_rem(right),
        ArithmeticOp::ShiftLeft => Some(left << right),
        ArithmeticOp::ShiftRight => Some(left >> right),
        ArithmeticOp::BitAnd => Some(left & right),
        ArithmeticOp::BitOr => Some(left | right),
        ArithmeticOp::BitXor => Some(left ^ right),
    }
}

/// Why `integer` gave no result.
#[cold]
#[inline(never)]
fn undefined(op: ArithmeticOp, ty: IntType, left: i64, right: i64, junk: Junk) -> Stop {
    let divides = matches!(op, ArithmeticOp::Divide | ArithmeticOp::Remainder);
    let kind = match op {
        _ if junk.is_some() => junk.fault(),
        _ if divides && right == 0 => FaultKind::DivisionByZero { dividend: ty.wrap(i128::from(left)) },
        ArithmeticOp::ShiftLeft | ArithmeticOp::ShiftRight => FaultKind::BadShift { value: left, count: right, ty },
        _ => FaultKind::Overflow { op, left, right, ty },
    };
    kind.into()
}

#[inline(always)]
pub fn checked(op: ArithmeticOp, ty: IntType, left: Cell, right: Cell) -> Step<u64> {
    match integer(op, ty, left.bits, right.bits) {
        Some(bits) => Ok(bits),
        None => Err(undefined(op, ty, left.bits as i64, right.bits as i64, left.junk.or(right.junk))),
    }
}

/// A `double` has so many more digits than a `float` that rounding twice gives what `float` arithmetic gives.
#[inline(always)]
pub fn real(op: ArithmeticOp, single: bool, left: f64, right: f64) -> f64 {
    let result = match op {
        ArithmeticOp::Add => left + right,
        ArithmeticOp::Subtract => left - right,
        ArithmeticOp::Multiply => left * right,
        _ => left / right,
    };
    if single { round_to_single(result) } else { result }
}

#[inline(always)]
pub fn round_to_single(value: f64) -> f64 {
    f64::from(value as f32)
}

#[inline(always)]
pub fn compare(op: CompareOp, order: Order, left: u64, right: u64) -> bool {
    let ordering = match order {
        Order::Signed => Some((left as i64).cmp(&(right as i64))),
        Order::Unsigned => Some(left.cmp(&right)),
        Order::Real => f64::from_bits(left).partial_cmp(&f64::from_bits(right)),
    };
    match op {
        CompareOp::Equal => ordering.is_some_and(Ordering::is_eq),
        CompareOp::NotEqual => !ordering.is_some_and(Ordering::is_eq),
        CompareOp::Less => ordering.is_some_and(Ordering::is_lt),
        CompareOp::LessOrEqual => ordering.is_some_and(Ordering::is_le),
        CompareOp::Greater => ordering.is_some_and(Ordering::is_gt),
        CompareOp::GreaterOrEqual => ordering.is_some_and(Ordering::is_ge),
    }
}

pub fn int_to_real(bits: u64, unsigned: bool, single: bool) -> f64 {
    match (unsigned, single) {
        (false, false) => bits as i64 as f64,
        (false, true) => f64::from(bits as i64 as f32),
        (true, false) => bits as f64,
        (true, true) => f64::from(bits as f32),
    }
}

/// Whether converting `value` to `ty` is defined.
#[inline]
pub fn holds_real(ty: IntType, value: f64) -> bool {
    (ty.lowest() as f64..(ty.highest() + 1) as f64).contains(&value.trunc())
}

/// Out of range this is undefined, but no usual checker sees it, so it gives what x86-64 gives: the lowest number.
pub fn real_to_int(value: f64, ty: IntType) -> u64 {
    const TWO_TO_63: f64 = (1u64 << 63) as f64;
    let to_long = |value: f64| if value < TWO_TO_63 { value as i64 } else { i64::MIN } as u64;
    let bits = match ty {
        IntType::U64 if value >= TWO_TO_63 => to_long(value - TWO_TO_63) ^ 1 << 63,
        IntType::U64 | IntType::I64 | IntType::U32 => to_long(value),
        _ if value < -f64::from(i32::MIN) => value as i32 as u64,
        _ => i32::MIN as u64,
    };
    Scalar::of_int(ty).decode(bits)
}

/// Arithmetic on constants. gcc does it while compiling, where overflow only wraps.
pub fn fold(op: ArithmeticOp, ty: IntType, left: u64, right: u64) -> Option<u64> {
    match op {
        ArithmeticOp::Add | ArithmeticOp::Subtract | ArithmeticOp::Multiply => {
            unsigned(op, left, right).map(|bits| Scalar::of_int(ty).decode(bits))
        }
        _ => integer(op, ty, left, right),
    }
}
