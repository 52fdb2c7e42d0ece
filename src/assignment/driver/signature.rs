//! What a compared function takes and returns.

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::record::Record;
use crate::c::typed::{FunctionId, Program};
use crate::c::types::{FloatType, IntType, Type};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// `None` for `void`; otherwise a `Value` or a `Text`.
    pub returns: Option<Shape>,
    /// The structs that it uses, each after those that it holds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub records: Vec<Record>,
    /// The given headers that the reference includes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub headers: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Value(Scalar),
    /// A `char *`.
    Text,
    /// An array, and the position of the parameter that is its length.
    Array(Scalar, usize),
    /// A pointer to one value.
    Cell(Scalar),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scalar {
    Bool,
    Char,
    Int,
    Unsigned,
    Long,
    UnsignedLong,
    Float,
    Double,
    /// A struct, by its place among the signature's records.
    Record(usize),
    /// Only in a struct: an array of this many characters, which holds one word.
    Word(u64),
}

const SHAPES: &str = "numbers, characters, strings, structs of those, pointers to a number or a struct, and arrays beside their length. Call it from a `main` under given/ instead";

impl Signature {
    pub fn of(program: &Program, id: FunctionId) -> Result<Self> {
        let function = program.function(id);
        let name = function.name.to_string();
        ensure!(name != "main", "leave `function` out of assignment.toml to compare whole programs");
        let variables: Vec<_> = function.parameters.iter().map(|&id| program.variable(id)).collect();
        let types: Vec<_> = variables.iter().map(|variable| &variable.ty).collect();
        let mut records: Vec<Record> = Vec::new();
        let parameter = |(position, variable): (usize, &&crate::c::typed::Variable)| {
            let shape = shape(program, &variable.ty, length_for(position, &types), &mut records)
                .with_context(|| format!("cannot make values for `{}` of {name}, only {SHAPES}", variable.name))?;
            Ok(Parameter { name: variable.name.to_string(), shape })
        };
        let parameters = variables.iter().enumerate().map(parameter).collect::<Result<_>>()?;
        let returns = shape(program, &function.returns, None, &mut records)
            .filter(|shape| matches!(shape, Shape::Value(_) | Shape::Text));
        ensure!(
            returns.is_some() || function.returns == Type::Void,
            "cannot compare what {name} returns; it must be a number, a character, a string, a struct or void"
        );
        Ok(Self { name, parameters, returns, records, headers: Vec::new() })
    }

    /// The parameters' positions in the order that standard input holds them.
    pub fn input_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.parameters.len()).collect();
        order.sort_by_key(|&position| match self.parameters[position].shape {
            shape if shape.is_line() => 0,
            Shape::Array(..) => 2,
            _ => 1,
        });
        order
    }
}

impl Shape {
    /// Whether it has a line of standard input to itself, taken as it stands.
    pub fn is_line(self) -> bool {
        matches!(self, Shape::Text | Shape::Value(Scalar::Char))
    }
}

impl Scalar {
    /// A struct is added to `records`.
    pub fn of(program: &Program, ty: &Type, records: &mut Vec<Record>) -> Option<Self> {
        match ty {
            Type::Struct(id) => Record::place_of(program, *id, records).map(Self::Record),
            Type::Int(IntType::Bool) => Some(Self::Bool),
            Type::Int(IntType::I8) => Some(Self::Char),
            Type::Int(IntType::I32) => Some(Self::Int),
            Type::Int(IntType::U32) => Some(Self::Unsigned),
            Type::Int(IntType::I64) => Some(Self::Long),
            Type::Int(IntType::U64) => Some(Self::UnsignedLong),
            Type::Float(FloatType::Float) => Some(Self::Float),
            Type::Float(FloatType::Double) => Some(Self::Double),
            _ => None,
        }
    }
}

fn shape(program: &Program, ty: &Type, length: Option<usize>, records: &mut Vec<Record>) -> Option<Shape> {
    let Type::Pointer(element) = ty else { return Scalar::of(program, ty, records).map(Shape::Value) };
    match (Scalar::of(program, element, records)?, length) {
        (Scalar::Char, _) => Some(Shape::Text),
        (Scalar::Bool, _) => None,
        (element, Some(length)) => Some(Shape::Array(element, length)),
        (element, None) => Some(Shape::Cell(element)),
    }
}

/// An array's length is the integer after it, or after the arrays that follow it. A function that starts with an
/// integer and an array has its lengths first instead. Any other pointer is to one value.
fn length_for(position: usize, types: &[&Type]) -> Option<usize> {
    let is_length = |&at: &usize| matches!(types[at], Type::Int(int) if int.bytes() >= 4);
    let is_value = |at: &usize| !matches!(types[*at], Type::Pointer(_));
    let lengths_first = types.len() > 1 && is_length(&0) && !is_value(&1);
    if lengths_first { (0..position).rev().find(is_value) } else { (position..types.len()).find(is_value) }
        .filter(is_length)
}
