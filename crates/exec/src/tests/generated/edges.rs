//! Arithmetic and comparisons on values at the ends of each type, with the result that exact arithmetic gives.

use c::types::IntType;
use c::types::IntType::{I8, I16, I32, I64, U32};
use rand::prelude::*;

const VARIABLES: [(&str, IntType); 9] =
    [("a", I32), ("b", I32), ("c", I32), ("t[1]", I32), ("l", I64), ("m", I64), ("s", I16), ("k", I8), ("u", U32)];
const CONSTANTS: &[i128] =
    &[1, 1, 2, 2, 2, 3, 4, 5, 8, 9, 10, 10, 32, 60, 100, 1000, 86_400, 1_000_000_007, 0, 2_147_483_647];

#[derive(Clone)]
struct Value {
    text: String,
    ty: IntType,
    /// `None` once it is too large even for this, or undefined in another way.
    exact: Option<i128>,
}

fn name(ty: IntType) -> &'static str {
    match ty {
        I8 => "char",
        I16 => "short",
        U32 => "unsigned",
        I64 => "long",
        _ => "int",
    }
}

/// A value that has overflowed stays exact for as long as nothing narrows it.
fn converted(value: &Value, to: IntType) -> Option<i128> {
    let widens = to.is_signed() && to.highest() >= value.ty.highest();
    value.exact.map(|exact| if widens { exact } else { to.wrap(exact) })
}

fn binary(op: &str, left: &Value, right: &Value) -> Value {
    let ty = [I64, U32].into_iter().find(|ty| [left.ty, right.ty].contains(ty)).unwrap_or(I32);
    let exact = converted(left, ty).zip(converted(right, ty)).and_then(|(left, right)| match op {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        "%" => left.checked_rem(right),
        "&" => Some(left & right),
        "<" => Some((left < right).into()),
        "<=" => Some((left <= right).into()),
        ">" => Some((left > right).into()),
        ">=" => Some((left >= right).into()),
        "==" => Some((left == right).into()),
        _ => Some((left != right).into()),
    });
    let ty = if "+-*/%&".contains(op) { ty } else { I32 };
    let exact = exact.map(|exact| if ty.is_signed() { exact } else { ty.wrap(exact) });
    Value { text: format!("({} {op} {})", left.text, right.text), ty, exact }
}

struct Generator<'a> {
    random: &'a mut StdRng,
    values: Vec<Value>,
}

impl Generator<'_> {
    fn variable(&mut self) -> Value {
        let among = if self.random.random_bool(0.7) { 4 } else { VARIABLES.len() };
        self.values[..among].choose(self.random).unwrap().clone()
    }

    fn constant(&mut self) -> Value {
        let exact = *CONSTANTS.choose(self.random).unwrap();
        let (suffix, ty) = if self.random.random_bool(0.08) { ("L", I64) } else { ("", I32) };
        Value { text: format!("{exact}{suffix}"), ty, exact: Some(exact) }
    }

    /// Always with a variable in it.
    fn number(&mut self, depth: u32) -> Value {
        let Some(depth) = depth.checked_sub(1) else { return self.variable() };
        let (left, right) = (self.number(depth), self.operand(depth));
        let promoted = if left.ty.bytes() < 4 { I32 } else { left.ty };
        match self.random.random_range(0..24) {
            0..12 => {
                let op = ["+", "+", "-", "-", "*", "*"].choose(self.random).unwrap();
                if self.random.random_bool(0.75) { binary(op, &left, &right) } else { binary(op, &right, &left) }
            }
            12..15 if right.exact != Some(0) => binary(["/", "/", "%"].choose(self.random).unwrap(), &left, &right),
            15 if left.ty.is_signed() => {
                Value { text: format!("(-{})", left.text), ty: promoted, exact: left.exact.map(|it| -it) }
            }
            16 => {
                let ty = *[I64, I64, I32, I16, U32].choose(self.random).unwrap();
                Value { text: format!("({}){}", name(ty), left.text), ty, exact: converted(&left, ty) }
            }
            17 if promoted == I32 => {
                Value { text: format!("abs({})", left.text), ty: I32, exact: left.exact.map(i128::abs) }
            }
            18 => binary("&", &left, &self.constant()),
            _ => left,
        }
    }

    fn operand(&mut self, depth: u32) -> Value {
        let depth = self.random.random_range(0..=depth);
        if self.random.random_bool(0.4) { self.constant() } else { self.number(depth) }
    }
}

/// A body that prints one number, and what it would print if nothing overflowed.
pub fn case(random: &mut StdRng) -> (String, String) {
    let mut value = |(text, ty): (&str, IntType)| {
        let (low, high) = (ty.lowest(), ty.highest());
        let ends = [high, high - 1, high / 2 + 1, high / 3, high.isqrt() + 1, low + 1, low / 2 - 1, low, 70_000];
        let exact =
            *if random.random_bool(0.55) { &ends[..] } else { &[1, 2, 3, -1, -7, 100, 0][..] }.choose(random).unwrap();
        Value { text: text.into(), ty, exact: Some(ty.wrap(exact)) }
    };
    let values: Vec<Value> = VARIABLES.map(&mut value).into();
    let set = |it: &Value| {
        format!("{} = {}L - 1; ", it.text, it.exact.unwrap() + 1).replace("9223372036854775808L - 1", "LONG_MAX")
    };
    let start: String = values.iter().map(set).collect();
    let mut generator = Generator { random, values };
    let depth = generator.random.random_range(1..4);
    let (left, right) = (generator.number(depth), generator.operand(2));
    let order = ["<", "<=", ">", ">=", "==", "!="].choose(generator.random).unwrap();
    let (statement, exact) = match generator.random.random_range(0..8) {
        0..3 => {
            let test = binary(order, &left, &right);
            (format!("if {} r = 1;", test.text), test.exact)
        }
        3 => {
            let test = binary(order, &right, &left);
            (format!("r = {};", test.text), test.exact)
        }
        4 => (format!("r = {} ? 1 : 2;", left.text), left.exact.map(|it| if it != 0 { 1 } else { 2 })),
        5 => {
            let op = ["+", "-", "*"].choose(generator.random).unwrap();
            (format!("a {op}= {}; r = a;", left.text), converted(&binary(op, &generator.values[0], &left), I32))
        }
        _ => (format!("r = {};", left.text), left.exact),
    };
    let declarations = "int a, b, c, t[2]; long l, m, r = 0; short s; char k; unsigned u;";
    (
        format!("{declarations} {start}\n  {statement} printf(\"%ld\", r);"),
        exact.map(|it| it.to_string()).unwrap_or_default(),
    )
}
