//! What a compared function takes and returns.

use anyhow::{Context, Result, bail, ensure};
use c::tree::{Tree, reads_input};
use c::typed::{Function, Program};
use c::types::{FloatType, IntType, Length as Size, Type};
use serde::{Deserialize, Serialize};

use super::extent::{Extent, Usage};
use super::nodes::{self, Nodes};
use super::record::Record;
use super::table::{self, Grid};
use crate::assignment::settings::{Length, Settings};

/// The most elements of an array, and characters of a string, that a function is given if its asserts do not ask for
/// more; and the most that they can ask for.
const USUAL_LONGEST: usize = 100;
const VERY_LONGEST: usize = 100_000;
/// Under `lengths`, the name of what a function returns.
pub const RESULT: &str = "return";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// `None` for `void`. Any pointer may be null.
    pub returns: Option<Shape>,
    /// The structs that it uses, each after those that it holds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub records: Vec<Record>,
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
    /// Of every number in it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<[i64; 2]>,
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
    Table(Scalar, Grid),
    /// A list or a tree, and a pointer to the pointer to one.
    Nodes(Nodes),
    Head(Nodes),
    /// A `char **` that ends in `NULL`.
    Words,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scalar {
    Bool,
    Char,
    Byte,
    Short,
    UnsignedShort,
    Int,
    Unsigned,
    Long,
    UnsignedLong,
    Float,
    Double,
    /// A struct, by its place among the signature's records.
    Record(usize),
    /// Only in a struct or an array: one word, in an array of this many characters or behind a `char *`.
    Word(u64),
    Name,
}

const SHAPES: &str = "numbers, characters, strings and structs of those, and pointers, arrays, tables, lists and trees of them. \
    Call it from a `main` under given/ instead";

impl Signature {
    /// `place` is the function's among those of the tree.
    pub fn of(tree: &Tree, place: usize, settings: &Settings) -> Result<Self> {
        let (program, written): (&Program, &c::tree::Function) = (&tree.program, &tree.functions[place]);
        let name: String = written.name.to_string();
        ensure!(name != "main", "leave `function` out of assignment.toml to compare whole programs");
        let function: Option<&Function> = program.functions.iter().find(|it| it.span == written.node.span);
        let (function, usage) = (function.with_context(|| format!("cannot find {name}"))?, Usage::of(program));
        let mut signature = Self { name, longest: USUAL_LONGEST, ..Self::default() };
        for (position, variable) in function.parameters.iter().map(|&id| program.variable(id)).enumerate() {
            let told: Vec<Extent> = told(program, function, &variable.name, settings).context("under `lengths`")?;
            let (extent, is_guess) = match (told.first(), table::declared(tree, place, position, 0)) {
                (Some(&told), _) | (None, Some(told @ Extent::Parameter(_))) => (told, false),
                (None, declared) => match (usage.extent(function, position), declared) {
                    ((_, true), Some(declared)) if !usage.has_a_length(function, position) => (declared, false),
                    (used, _) => used,
                },
            };
            let (shape, is_guess): (Shape, bool) = match table::of(tree, place, position, &told) {
                Some((element, grid, is_guess)) => {
                    signature.scalar(program, element).map(|it| (Shape::Table(it, grid), is_guess))
                }
                None if variable.ty.element().and_then(Type::element) == Some(&Type::CHAR)
                    && matches!(variable.ty.element(), Some(Type::Pointer(_)))
                    && told.is_empty()
                    && !usage.has_a_length(function, position)
                    && (extent != Extent::Fixed(1) || is_guess) =>
                {
                    Some((Shape::Words, false))
                }
                None => signature.shape(program, &variable.ty, extent).map(|it| (it, is_guess)),
            }
            .with_context(|| {
                format!("cannot make values for `{}` of {}, only {SHAPES}", variable.name, signature.name)
            })?;
            let shape: Shape = signature.ordered(shape, settings.ordered.get(&*variable.name), &variable.name)?;
            signature.has_guessed_a_length |=
                is_guess && matches!(shape, Shape::Array(..) | Shape::Fixed(..) | Shape::Cell(_) | Shape::Table(..));
            signature.parameters.push(Parameter {
                name: variable.name.to_string(),
                shape,
                range: settings.ranges.get(&*variable.name).copied(),
            });
        }
        signature.find_longest(function, &usage);
        signature.find_result(program, function, settings)?;
        signature.ensure_comparable(tree, place).map(|()| signature)
    }

    fn find_longest(&mut self, function: &Function, usage: &Usage) {
        let sized = |(position, shape): (usize, Shape)| match shape {
            Shape::Array(_, length) => vec![length],
            Shape::Text => vec![position],
            Shape::Table(_, grid) => [grid.rows, grid.columns].into_iter().filter_map(Extent::parameter).collect(),
            _ => Vec::new(),
        };
        let stated = |at: usize| usage.stated_most(function, function.parameters[at]);
        let sizes: Vec<Option<i128>> = self.shapes().enumerate().flat_map(sized).map(stated).collect();
        let stated: i128 = sizes.iter().flatten().copied().max().unwrap_or(0);
        self.longest = stated.clamp(USUAL_LONGEST as i128, VERY_LONGEST as i128) as usize;
        self.is_capped = sizes.iter().any(|most| most.is_none_or(|most| most > self.longest as i128));
    }

    fn find_result(&mut self, program: &Program, function: &Function, settings: &Settings) -> Result<()> {
        let told: Option<Extent> =
            told(program, function, RESULT, settings).context("under `lengths`")?.first().copied();
        let counts: Vec<usize> =
            self.shapes().enumerate().filter(|it| it.1 == Shape::Cell(Scalar::Int)).map(|it| it.0).collect();
        let extent: Option<Extent> = told.or_else(|| super::extent::of_result(function, &counts));
        self.returns = match (&function.returns, function.returns.element()) {
            (Type::Void, _) => return Ok(()),
            (_, Some(Type::Pointer(inner))) if **inner == Type::CHAR && told.is_none() => Some(Shape::Words),
            (ty, _) => self.shape(program, ty, extent.unwrap_or(Extent::Fixed(1))),
        };
        match self.returns {
            None | Some(Shape::Head(_)) => bail!("cannot compare what {} returns, only {SHAPES}", self.name),
            Some(Shape::Cell(_)) if extent.is_none() => bail!(
                "cannot tell how many elements {} returns; set `lengths`, such as lengths = {{ {RESULT} = \"n\" }}",
                self.name
            ),
            Some(_) => Ok(()),
        }
    }

    fn ensure_comparable(&self, tree: &Tree, place: usize) -> Result<()> {
        let (name, body) = (&self.name, tree.functions[place].node.body.span);
        let calls = || tree.calls(body).map(|call| call.1);
        ensure!(!calls().any(reads_input), "{name} reads input of its own. Call it from a `main` under given/ instead");
        let takes_nodes: bool = self.returns.is_none() && self.shapes().any(|it| matches!(it, Shape::Nodes(_)));
        ensure!(
            !takes_nodes || !nodes::frees_its_argument(tree, place),
            "{name} frees what it is given, which leaves nothing to compare. Call it from a `main` under given/, and set `leaks`"
        );
        Ok(())
    }

    pub fn shapes(&self) -> impl Iterator<Item = Shape> {
        self.parameters.iter().map(|parameter| parameter.shape)
    }

    /// How many values a call may have in all, if the reference would take more.
    pub fn cap(&self) -> Option<usize> {
        let has_nodes: bool = self.shapes().any(|it| matches!(it, Shape::Nodes(_) | Shape::Head(_) | Shape::Words));
        has_nodes.then_some(nodes::MOST_NODES).or(self.is_capped.then_some(self.longest))
    }

    /// Whether blocks that are to be freed go in or come out.
    pub fn shares_memory(&self) -> bool {
        self.returns.is_some_and(|it| !matches!(it, Shape::Value(_)))
            || self.shapes().any(|it| matches!(it, Shape::Nodes(_) | Shape::Head(_)))
    }

    /// The parameters' positions in the order that standard input holds them.
    pub fn input_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.parameters.len()).collect();
        order.sort_by_key(|&position| match self.parameters[position].shape {
            shape if shape.is_line() => 0,
            Shape::Value(_) | Shape::Cell(_) => 1,
            _ => 2,
        });
        order
    }

    /// A struct is added to the records.
    pub fn scalar(&mut self, program: &Program, ty: &Type) -> Option<Scalar> {
        Some(match ty {
            Type::Struct(id) => {
                Scalar::Record(self.record(program, *id).filter(|&it| self.records[it].links.is_empty())?)
            }
            Type::Int(IntType::Bool) => Scalar::Bool,
            Type::Int(IntType::I8) => Scalar::Char,
            Type::Int(IntType::U8) => Scalar::Byte,
            Type::Int(IntType::I16) => Scalar::Short,
            Type::Int(IntType::U16) => Scalar::UnsignedShort,
            Type::Int(IntType::I32) => Scalar::Int,
            Type::Int(IntType::U32) => Scalar::Unsigned,
            Type::Int(IntType::I64) => Scalar::Long,
            Type::Int(IntType::U64) => Scalar::UnsignedLong,
            Type::Float(FloatType::Float) => Scalar::Float,
            Type::Float(FloatType::Double) => Scalar::Double,
            Type::Array(element, Size::Fixed(room @ 2..)) if **element == Type::CHAR => Scalar::Word(*room),
            Type::Pointer(element) if **element == Type::CHAR => Scalar::Name,
            _ => return None,
        })
    }

    fn shape(&mut self, program: &Program, ty: &Type, extent: Extent) -> Option<Shape> {
        let Type::Pointer(element) = ty else { return self.scalar(program, ty).map(Shape::Value) };
        if let Some(nodes) = self.nodes(program, ty) {
            return Some(Shape::Nodes(nodes));
        }
        if let Some(nodes) = self.nodes(program, element) {
            return (extent == Extent::Fixed(1)).then_some(Shape::Head(nodes));
        }
        match (self.scalar(program, element)?, extent) {
            (Scalar::Char, _) => Some(Shape::Text),
            (element, Extent::Parameter(length)) => Some(Shape::Array(element, length)),
            (element, Extent::Fixed(1)) if !matches!(element, Scalar::Word(_)) => Some(Shape::Cell(element)),
            (element, Extent::Fixed(count)) => (count <= VERY_LONGEST).then_some(Shape::Fixed(element, count)),
        }
    }
}

impl Shape {
    /// Whether it has a line of standard input to itself, taken as it stands.
    pub fn is_line(self) -> bool {
        matches!(self, Shape::Text | Shape::Value(Scalar::Char))
    }
}

/// What `lengths` says of a parameter or of the result: one extent, two for a table, or none.
fn told(program: &Program, function: &Function, name: &str, settings: &Settings) -> Result<Vec<Extent>> {
    let parameter = |name: &str| {
        function.parameters.iter().map(|&id| program.variable(id)).enumerate().find(|it| &*it.1.name == name)
    };
    let ty: &Type = parameter(name).map_or(&function.returns, |it| &it.1.ty);
    let Some(length) = settings.lengths.get(name) else { return Ok(Vec::new()) };
    // Of several functions, another may have an array by this name.
    if ty.element().is_none_or(|element| *element == Type::CHAR) {
        ensure!(settings.function.len() > 1, "`{name}` is not an array that {} takes", function.name);
        return Ok(Vec::new());
    }
    let is_whole = |ty: &Type| matches!(ty, Type::Int(int) if int.bytes() >= 4);
    let extent = |length: &Length| match length {
        Length::Parameter(other) => {
            let counts = |ty: &Type| is_whole(ty) || name == RESULT && ty.element().is_some_and(is_whole);
            let found = parameter(other).filter(|it| counts(&it.1.ty)).map(|it| Extent::Parameter(it.0));
            found.with_context(|| format!("`{other}` is not a whole number that {} takes", function.name))
        }
        Length::Number(count @ 1..=VERY_LONGEST) => Ok(Extent::Fixed(*count)),
        _ => bail!("the length of `{name}` must be from 1 to {VERY_LONGEST}"),
    };
    if let Length::Table(sides) = length { sides.iter().map(extent).collect() } else { Ok(vec![extent(length)?]) }
}
