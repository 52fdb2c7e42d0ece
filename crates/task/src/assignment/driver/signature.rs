//! What a compared function takes and returns.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use c::typed::{Function, FunctionId, Program};
use c::types::{FloatType, IntType, Type};
use serde::{Deserialize, Serialize};

use super::extent::{Extent, Usage};
use super::record::Record;
use crate::assignment::settings::Length;

/// The most elements of an array, and characters of a string, that a function is given if its asserts do not ask for
/// more; and the most that they can ask for.
const USUAL_LONGEST: usize = 100;
const VERY_LONGEST: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    /// The most elements of an array, and characters of a string, that it is given.
    pub longest: usize,
    /// The reference would take longer ones.
    pub is_capped: bool,
    pub has_guessed_a_length: bool,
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
    /// An array of this many elements.
    Fixed(Scalar, usize),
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
    pub fn of(program: &Program, id: FunctionId, lengths: &BTreeMap<String, Length>) -> Result<Self> {
        let function = program.function(id);
        let name = function.name.to_string();
        ensure!(name != "main", "leave `function` out of assignment.toml to compare whole programs");
        let (usage, told) = (Usage::of(program), told_extents(program, function, lengths).context("under `lengths`")?);
        let (mut records, mut parameters): (Vec<Record>, Vec<Parameter>) = (Vec::new(), Vec::new());
        let mut has_guessed_a_length: bool = false;
        for (position, variable) in function.parameters.iter().map(|&id| program.variable(id)).enumerate() {
            let (extent, is_guess) =
                told.get(&position).map_or_else(|| usage.extent(function, position), |&it| (it, false));
            let shape: Shape = shape(program, &variable.ty, extent, &mut records)
                .with_context(|| format!("cannot make values for `{}` of {name}, only {SHAPES}", variable.name))?;
            has_guessed_a_length |= is_guess && !matches!(shape, Shape::Value(_) | Shape::Text);
            parameters.push(Parameter { name: variable.name.to_string(), shape });
        }
        let size = |(position, parameter): (usize, &Parameter)| match parameter.shape {
            Shape::Array(_, length) => Some(usage.stated_most(function, function.parameters[length])),
            Shape::Text => Some(usage.stated_most(function, function.parameters[position])),
            _ => None,
        };
        let sizes: Vec<Option<i128>> = parameters.iter().enumerate().filter_map(size).collect();
        let stated: i128 = sizes.iter().flatten().copied().max().unwrap_or(0);
        let longest: usize = stated.clamp(USUAL_LONGEST as i128, VERY_LONGEST as i128) as usize;
        let is_capped: bool = sizes.iter().any(|most| most.is_none_or(|most| most > longest as i128));
        let returns = shape(program, &function.returns, Extent::Fixed(1), &mut records)
            .filter(|shape| matches!(shape, Shape::Value(_) | Shape::Text));
        ensure!(
            returns.is_some() || function.returns == Type::Void,
            "cannot compare what {name} returns; it must be a number, a character, a string, a struct or void"
        );
        Ok(Self { name, parameters, returns, records, headers: Vec::new(), longest, is_capped, has_guessed_a_length })
    }

    /// The parameters' positions in the order that standard input holds them.
    pub fn input_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.parameters.len()).collect();
        order.sort_by_key(|&position| match self.parameters[position].shape {
            shape if shape.is_line() => 0,
            Shape::Array(..) | Shape::Fixed(..) => 2,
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

fn shape(program: &Program, ty: &Type, extent: Extent, records: &mut Vec<Record>) -> Option<Shape> {
    let Type::Pointer(element) = ty else { return Scalar::of(program, ty, records).map(Shape::Value) };
    match (Scalar::of(program, element, records)?, extent) {
        (Scalar::Char, _) => Some(Shape::Text),
        (Scalar::Bool, _) => None,
        (element, Extent::Parameter(length)) => Some(Shape::Array(element, length)),
        (element, Extent::Fixed(1)) => Some(Shape::Cell(element)),
        (element, Extent::Fixed(count)) => (count <= VERY_LONGEST).then_some(Shape::Fixed(element, count)),
    }
}

/// By the position of each pointer.
fn told_extents(
    program: &Program,
    function: &Function,
    lengths: &BTreeMap<String, Length>,
) -> Result<BTreeMap<usize, Extent>> {
    let find = |name: &str, what: &str, fits: fn(&Type) -> bool| {
        let is_it = |&id: &_| &*program.variable(id).name == name && fits(&program.variable(id).ty);
        function
            .parameters
            .iter()
            .position(is_it)
            .with_context(|| format!("`{name}` is not {what} that {} takes", function.name))
    };
    let told = |(name, length): (&String, &Length)| {
        let pointer: usize = find(name, "an array", |ty| ty.element().is_some_and(|element| *element != Type::CHAR))?;
        Ok((
            pointer,
            match length {
                Length::Parameter(other) => Extent::Parameter(find(
                    other,
                    "a whole number",
                    |ty| matches!(ty, Type::Int(int) if int.bytes() >= 4),
                )?),
                Length::Number(count @ 1..=VERY_LONGEST) => Extent::Fixed(*count),
                Length::Number(_) => bail!("the length of `{name}` must be from 1 to {VERY_LONGEST}"),
            },
        ))
    };
    lengths.iter().map(told).collect()
}
