//! A generated `main` that reads a function's arguments, calls it and prints the result, so that every later stage
//! sees a whole program.
//!
//! Its standard input has a line for each string and character, then one for each number, then one for each
//! array, list or tree, so a length always comes before its array:
//!
//! ```text
//! count({4, 5}, 2, "ab c", 'a')   <->   ab c⏎ a⏎ 2⏎ 4 5⏎
//! ```
//!
//! Where several functions are compared, a line before all those says which. An input may hold several calls, with
//! `NEXT_CALL` between them. The interpreter runs this `main` once for each, and keeps the static variables from one to
//! the next.

mod call;
mod extent;
mod hidden;
mod nodes;
mod order;
mod record;
mod signature;
mod starter;
mod table;
mod text;

use anyhow::{Context, Result, anyhow, bail, ensure};
use c::tree::Tree;
use c::{SourceFile, Span, Surroundings};
use exec::NEXT_CALL;
use serde::{Deserialize, Serialize};

use super::Solution;
use super::settings::{Settings, did_you_mean};
use crate::report::{Bound, Unit};
use extent::Extent;
pub use hidden::Hidden;
use signature::{Parameter, Scalar, Shape, Signature};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Driver {
    /// That of the first function.
    signature: Signature,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    others: Vec<Signature>,
    text: String,
}

/// What `assignment new` can make of one function of a solution.
pub struct Offer {
    pub name: String,
    /// Each list or tree that it seems to need in order, with the field that orders it. Or why it cannot be compared.
    pub orders: Result<Vec<(String, String)>>,
}

/// A parameter of a compared function.
pub struct Argument<'a> {
    pub function: &'a str,
    pub name: &'a str,
    /// Otherwise it holds numbers, or points to some.
    pub is_number: bool,
    /// For an array, the parameter that is its length.
    pub length: Option<&'a str>,
}

/// The solution with a `main` that calls nothing.
fn tree_of(reference: &Solution, given: &[SourceFile]) -> Result<Tree> {
    let driver: Option<&str> = Some("int main(void) { return 0; }");
    let surroundings = Surroundings { driver, given, beside: &reference.headers, ..Surroundings::default() };
    let c::Compiled { unit, program, .. } = reference.compile_among(surroundings)?;
    Ok(Tree::new(reference.text.clone(), unit, program))
}

/// The starter where `main` is given: the solution's other functions that are not `static`, with empty bodies.
pub(super) fn starter_for_harness(reference: &Solution, given: &[SourceFile]) -> Option<String> {
    given.iter().find(|file| file.name.ends_with(".c"))?;
    let c::Compiled { unit, program, .. } =
        reference.compile_among(Surroundings { given, beside: &reference.headers, ..Surroundings::default() }).ok()?;
    program.function_named("main").filter(|&main| !program.is_own(program.function(main).span))?;
    let tree = Tree::new(reference.text.clone(), unit, program);
    let is_wanted =
        |it: &c::tree::Function| it.node.specifiers.storage != c::syntax::Storage::Static && &*it.name != "main";
    let functions: Vec<usize> = (0..tree.functions.len()).filter(|&at| is_wanted(&tree.functions[at])).collect();
    Some(starter::of(&tree, &functions, given))
}

impl Driver {
    /// Also gives the starter: the functions with empty bodies.
    pub(super) fn new(settings: &Settings, reference: &Solution, given: &[SourceFile]) -> Result<(Self, String)> {
        let tree: Tree = tree_of(reference, given)?;
        let find = |name: &String| {
            tree.function_named(name).with_context(|| {
                let names: Vec<&str> = tree.functions.iter().map(|function| &*function.name).collect();
                let (file, advice) = (&reference.file, did_you_mean(name, &names).unwrap_or_default());
                format!("assignment.toml names the function `{name}`, but {file} does not define it. {advice}")
            })
        };
        let functions: Vec<usize> = settings.function.iter().map(find).collect::<Result<_>>()?;
        let mut all: Vec<Signature> =
            functions.iter().map(|&it| Signature::of(&tree, it, settings)).collect::<Result<_>>()?;
        let is_known = |name: &&String| all.iter().flat_map(|it| &it.parameters).any(|it| it.name == **name);
        let lengths = settings.lengths.keys().filter(|name| *name != signature::RESULT).map(|name| ("lengths", name));
        let mut named = lengths
            .chain(settings.ordered.keys().map(|name| ("ordered", name)))
            .chain(settings.ranges.keys().map(|name| ("ranges", name)));
        if let Some((key, name)) = named.find(|it| !is_known(&it.1)) {
            bail!("under `{key}`: `{name}` is not a parameter of {}", settings.function.join(" or "));
        }
        let text: String = text::main(&all);
        let driver = Self { signature: all.remove(0), others: all, text };
        ensure!(
            !settings.leaks || !driver.signatures().any(Signature::shares_memory),
            "`leaks` cannot tell who should free what `function` takes or returns; call it from a `main` under given/"
        );
        Ok((driver, starter::of(&tree, &functions, given)))
    }

    /// `None` for a solution with a `main` of its own. Otherwise, its functions that are not `static`.
    pub fn offers(reference: &Solution, given: &[SourceFile], wanted: &[String]) -> Result<Option<Vec<Offer>>> {
        let tree: Tree = tree_of(reference, given)?;
        let is_wanted = |function: &c::tree::Function| match wanted {
            [] => function.node.specifiers.storage != c::syntax::Storage::Static,
            _ => wanted.iter().any(|name| **name == *function.name),
        };
        let offer = |(at, function): (usize, &c::tree::Function)| Offer {
            name: function.name.to_string(),
            orders: Signature::of(&tree, at, &Settings::default()).map(|it| order::needed(&tree, at, &it)),
        };
        let has_main: bool = tree.program.function_named(c::typed::REPLACED_MAIN).is_some();
        let offers = tree.functions.iter().enumerate().filter(|it| is_wanted(it.1)).map(offer);
        Ok((!has_main || !wanted.is_empty()).then(|| offers.collect()))
    }

    fn signatures(&self) -> impl Iterator<Item = &Signature> + Clone {
        std::iter::once(&self.signature).chain(&self.others)
    }

    fn shapes(&self) -> impl Iterator<Item = Shape> {
        self.signatures().flat_map(Signature::shapes)
    }

    pub fn functions(&self) -> Vec<&str> {
        self.signatures().map(|it| it.name.as_str()).collect()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A call as someone could type it.
    pub fn example(&self) -> String {
        call::example(&self.signature)
    }

    pub fn has_arrays(&self) -> bool {
        self.shapes()
            .any(|shape| matches!(shape, Shape::Array(..) | Shape::Fixed(..) | Shape::Cell(_) | Shape::Table(..)))
    }

    pub fn has_nodes(&self) -> bool {
        self.shapes().any(|shape| matches!(shape, Shape::Nodes(_) | Shape::Head(_) | Shape::Words))
    }

    pub fn has_guessed_a_length(&self) -> bool {
        self.signatures().any(|it| it.has_guessed_a_length)
    }

    /// The calls that it can make, if the reference would take longer arrays or strings than those.
    pub fn cap(&self) -> Option<Bound> {
        let unit: Unit = match (self.shapes().any(Shape::is_line), self.shapes().all(Shape::is_line)) {
            (false, _) => Unit::Numbers,
            (_, true) => Unit::Characters,
            (_, false) => Unit::Values,
        };
        Some(Bound::up_to(self.signatures().filter_map(Signature::cap).min()? as u32, unit))
    }

    pub fn hidden(&self) -> Hidden {
        Hidden::of(self.signatures())
    }

    /// What it takes the arguments to be like, beyond their types.
    pub fn limits_in_words(&self) -> Vec<String> {
        let limit = |signature: &Signature, Parameter { name, shape, .. }: &Parameter| {
            let length = |extent: Extent| match extent {
                Extent::Fixed(count) => count.to_string(),
                Extent::Parameter(length) => signature.parameters[length].name.clone(),
            };
            let what: String = match *shape {
                Shape::Array(_, count) => format!("has {} elements", length(Extent::Parameter(count))),
                Shape::Fixed(_, count) => format!("has {count} elements"),
                Shape::Table(_, grid) => {
                    format!("has {} rows of {}, and is not empty", length(grid.rows), length(grid.columns))
                }
                Shape::Text => "holds only printable ASCII characters".into(),
                Shape::Value(Scalar::Char) => "is a printable ASCII character".into(),
                Shape::Words => format!("holds words of up to {} characters", text::LONGEST_WORD),
                Shape::Nodes(nodes) | Shape::Head(nodes) => signature.order_in_words(nodes)?,
                Shape::Value(_) | Shape::Cell(_) => return None,
            };
            Some(format!("{name} {what}"))
        };
        let mut limits: Vec<String> = Vec::new();
        let range =
            |it: &Parameter| it.range.map(|[least, most]| format!("the numbers in {} are {least} to {most}", it.name));
        let each = self
            .signatures()
            .flat_map(|it| it.parameters.iter().flat_map(|parameter| [limit(it, parameter), range(parameter)]));
        for new in each.flatten() {
            limits.extend((!limits.contains(&new)).then_some(new));
        }
        limits
    }

    /// What an argument of one of the driver's `scanf` calls is a part of. `None` for a number that no call shows.
    pub fn argument_at(&self, program: &str, argument: Span) -> Option<Argument<'_>> {
        // The driver follows the program's text, after a line end.
        let (before, rest) = self.text.split_at_checked((argument.start as usize).checked_sub(program.len() + 1)?)?;
        let signature: &Signature = self.signatures().nth(text::calls_in(before))?;
        let Parameter { name, shape, .. } = signature.parameters.get(text::parameter_read(rest)?)?;
        let is_hidden: bool = ["&verifix_n)", "&verifix_way)"].iter().any(|it| rest.starts_with(it));
        let length: Option<&str> =
            if let Shape::Array(_, length) = *shape { Some(&signature.parameters[length].name) } else { None };
        let is_number: bool = matches!(shape, Shape::Value(scalar) if !matches!(scalar, Scalar::Record(_)));
        (!is_hidden).then_some(Argument { function: &signature.name, name, is_number, length })
    }

    /// The strings of the first call in an input, each with its length.
    pub fn strings_in(&self, input: &str) -> Vec<(Argument<'_>, usize)> {
        let mut lines = input.lines();
        let number: Option<usize> =
            if self.others.is_empty() { Some(0) } else { lines.next().and_then(|it| it.parse().ok()) };
        let Some(signature) = number.and_then(|number| self.signatures().nth(number)) else { return Vec::new() };
        let strings = signature
            .parameters
            .iter()
            .filter(|it| it.shape.is_line())
            .zip(lines)
            .filter(|it| it.0.shape == Shape::Text);
        strings
            .map(|(it, line)| {
                (Argument { function: &signature.name, name: &it.name, is_number: false, length: None }, line.len())
            })
            .collect()
    }

    /// Standard input as a call; `None` if it does not hold the arguments.
    pub fn show(&self, input: &str) -> Option<String> {
        let show = |one: &str| {
            let (number, rest) = if self.others.is_empty() { ("0", one) } else { one.split_once(char::is_whitespace)? };
            call::show(self.signatures().nth(number.parse().ok()?)?, rest)
        };
        Some(input.split(NEXT_CALL).map(show).collect::<Option<Vec<String>>>()?.join("; "))
    }

    /// The standard input for a call, for the arguments alone of an only function, or for calls with `;` between them.
    pub fn read(&self, calls: &str) -> Result<String> {
        let read = |one: &str| {
            let name: &str = one.split('(').next().unwrap_or_default().trim();
            let found = self.signatures().enumerate().find(|it| it.1.name == name || self.others.is_empty());
            let (number, signature) =
                found.with_context(|| format!("this is not a call of {}", self.functions().join(" or ")))?;
            let choice: String = if self.others.is_empty() { String::new() } else { format!("{number}\n") };
            let input: Option<String> = call::read(signature, one).map(|arguments| choice + &arguments);
            input
                .ok_or_else(|| anyhow!("this is not a call such as {}{}", call::example(signature), signature.orders()))
        };
        Ok(call::each(calls).into_iter().map(read).collect::<Result<Vec<String>>>()?.join(NEXT_CALL))
    }
}
