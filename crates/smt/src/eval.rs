//! The value of a term, given those of its variables. Reals are approximate; all else is exact.

use std::cell::RefCell;
use std::rc::Rc;

use c::Math;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::{Function, Op, Term};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i128),
    Real(f64),
    Array(Rc<ArrayValue>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ArrayValue {
    pub elsewhere: Value,
    /// Indices that an array does not have are zero.
    pub cells: FxHashMap<[i64; 3], Value>,
}

impl ArrayValue {
    pub fn get(&self, index: [i64; 3]) -> &Value {
        self.cells.get(&index).unwrap_or(&self.elsewhere)
    }
}

impl Value {
    pub fn as_bool(&self) -> Option<bool> {
        if let Value::Bool(value) = self { Some(*value) } else { None }
    }

    pub fn as_int(&self) -> Option<i128> {
        if let Value::Int(value) = self { Some(*value) } else { None }
    }

    pub fn as_real(&self) -> Option<f64> {
        if let Value::Real(value) = self { Some(*value) } else { None }
    }

    pub fn as_array(&self) -> Option<&ArrayValue> {
        if let Value::Array(value) = self { Some(value) } else { None }
    }

    /// The constant that a truth value or an integer is.
    pub fn term(&self) -> Option<Term> {
        self.as_bool().map(Term::bool).or(self.as_int().map(Term::int))
    }

    pub fn list(items: impl IntoIterator<Item = Value>, elsewhere: Value) -> Value {
        let cells = (0..).zip(items).map(|(index, item)| ([index, 0, 0], item)).collect();
        Value::Array(Rc::new(ArrayValue { elsewhere, cells }))
    }

    /// Writes in place where the array is not shared.
    pub fn store(&mut self, indices: &[Value], value: Value) -> Option<()> {
        let Value::Array(array) = self else { return None };
        let index = index(indices.iter().map(Value::as_int))?;
        if *array.get(index) != value || !array.cells.contains_key(&index) && value.as_bool().is_none() {
            Rc::make_mut(array).cells.insert(index, value);
        }
        Some(())
    }
}

fn index(indices: impl Iterator<Item = Option<i128>>) -> Option<[i64; 3]> {
    let mut index = [0; 3];
    for (place, value) in indices.enumerate() {
        *index.get_mut(place)? = value?.try_into().ok()?;
    }
    Some(index)
}

fn are_close(left: f64, right: f64) -> bool {
    (left - right).abs() <= 1e-11 * left.abs().max(right.abs())
}

/// `None` where a variable has no value or a number gets too large. Shared parts are done once for each use.
pub fn evaluate(term: Term, lookup: &impl Fn(Term) -> Option<Value>) -> Option<Value> {
    if term.is_variable() { lookup(term) } else { operate(term, &|place| evaluate(term.args()[place], lookup)) }
}

/// As `evaluate`, with each shared part done once. `known` holds the values of the variables, and is added to.
pub fn evaluate_shared(term: Term, known: &RefCell<FxHashMap<Term, Option<Value>>>) -> Option<Value> {
    if let Some(value) = known.borrow().get(&term) {
        return value.clone();
    }
    let value = operate(term, &|place| evaluate_shared(term.args()[place], known));
    known.borrow_mut().insert(term, value.clone());
    value
}

/// The term's own operation, given the `value` of the argument at each place.
pub fn operate(term: Term, value: &impl Fn(usize) -> Option<Value>) -> Option<Value> {
    let args = term.args();
    let int = |place: usize| value(place)?.as_int();
    let real = |place: usize| value(place)?.as_real();
    Some(match term.op() {
        Op::Bool(value) => Value::Bool(*value),
        Op::Int(value) => Value::Int(*value),
        Op::Real(value) => Value::Real(value.to_f64()?),
        Op::Variable { .. } => return None,
        Op::Not => Value::Bool(!value(0)?.as_bool()?),
        Op::And => Value::Bool((0..args.len()).try_fold(true, |holds, at| Some(holds && value(at)?.as_bool()?))?),
        Op::Ite => value(if value(0)?.as_bool()? { 1 } else { 2 })?,
        Op::Sum(constant, coefficients) => {
            let add = |sum: i128, at: usize| sum.checked_add(int(at)?.checked_mul(coefficients[at])?);
            Value::Int((0..args.len()).try_fold(*constant, add)?)
        }
        Op::AtMostZero => Value::Bool(int(0)? <= 0),
        Op::IsZero => Value::Bool(int(0)? == 0),
        Op::Product => match value(0)? {
            Value::Int(first) => {
                Value::Int((1..args.len()).try_fold(first, |product, at| product.checked_mul(int(at)?))?)
            }
            first => Value::Real((1..args.len()).try_fold(first.as_real()?, |product, at| Some(product * real(at)?))?),
        },
        Op::Quotient => Value::Int(int(0)?.checked_div(int(1)?).unwrap_or(0)),
        Op::Remainder => Value::Int(int(0)?.checked_rem(int(1)?).unwrap_or(0)),
        Op::FloorQuotient(divisor) => Value::Int(int(0)?.div_euclid(*divisor)),
        Op::RealSum(coefficients) => {
            let add = |(sum, size): (f64, f64), at: usize| {
                Some(real(at)? * coefficients[at + 1].to_f64()?).map(|part| (sum + part, size.max(part.abs())))
            };
            let (sum, size) = (0..args.len()).try_fold((coefficients[0].to_f64()?, 0.0), add)?;
            Value::Real(if are_close(size, size + sum) { 0.0 } else { sum })
        }
        Op::Reciprocal => Value::Real(Some(real(0)?.recip()).filter(|value| value.is_finite()).unwrap_or(0.0)),
        Op::RealAtMost => Value::Bool(real(0).zip(real(1)).map(|(low, high)| low <= high || are_close(low, high))?),
        Op::RealEqual => Value::Bool(are_close(real(0)?, real(1)?)),
        Op::ToReal => Value::Real(int(0)? as f64),
        Op::Floor => Value::Int(real(0)?.floor().to_i128().unwrap_or(0)),
        Op::Sqrt => Value::Real(real(0)?.max(0.0).sqrt()),
        Op::Apply(Function::Math(function)) => Value::Real(math(*function, real(0)?, real(args.len() - 1)?)),
        Op::Apply(function) => {
            Value::Int(function.of_integers(&(0..args.len()).map(int).collect::<Option<Vec<_>>>()?)?)
        }
        Op::Select => value(0)?.as_array()?.get(index((1..args.len()).map(int))?).clone(),
        Op::Store => {
            let mut array = value(0)?;
            array.store(&(2..args.len()).map(value).collect::<Option<Vec<_>>>()?, value(1)?)?;
            array
        }
        Op::Fill => Value::Array(Rc::new(ArrayValue { elsewhere: value(0)?, cells: FxHashMap::default() })),
        Op::Terminator => Value::Int(terminator(value(0)?.as_array()?, value(1)?.as_array()?, int(2)?, int(3)?)?),
    })
}

fn terminator(characters: &ArrayValue, defined: &ArrayValue, from: i128, size: i128) -> Option<i128> {
    let stops =
        |at: i64| *characters.get([at, 0, 0]) == Value::Int(0) || *defined.get([at, 0, 0]) == Value::Bool(false);
    (i64::try_from(from).ok()?..).take(1 << 16).find(|&at| i128::from(at) >= size || stops(at)).map(i128::from)
}

pub(super) fn math(function: Math, first: f64, last: f64) -> f64 {
    match function {
        Math::Sqrt => first.sqrt(),
        Math::Fabs => first.abs(),
        Math::Floor => first.floor(),
        Math::Ceil => first.ceil(),
        Math::Round => first.round(),
        Math::Trunc => first.trunc(),
        Math::Fmod => first % last,
        Math::Fmin => first.min(last),
        Math::Fmax => first.max(last),
        Math::Hypot => first.hypot(last),
        Math::Pow => first.powf(last),
        Math::Cbrt => first.cbrt(),
        Math::Exp => first.exp(),
        Math::Log => first.ln(),
        Math::Log2 => first.log2(),
        Math::Log10 => first.log10(),
        Math::Sin => first.sin(),
        Math::Cos => first.cos(),
        Math::Tan => first.tan(),
        Math::Asin => first.asin(),
        Math::Acos => first.acos(),
        Math::Atan => first.atan(),
        Math::Atan2 => first.atan2(last),
        Math::Sinh => first.sinh(),
        Math::Cosh => first.cosh(),
        Math::Tanh => first.tanh(),
        Math::Exp2 => first.exp2(),
        Math::Rint => first.round_ties_even(),
        Math::Copysign => first.copysign(last),
    }
}
