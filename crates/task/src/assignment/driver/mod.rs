//! A generated `main` that reads a function's arguments, calls it and prints the result, so that every later stage
//! sees a whole program.
//!
//! Its standard input has a line for each string and character, then one for each number, then one for each
//! array, so a length always comes before its array:
//!
//! ```text
//! count({4, 5}, 2, "ab c", 'a')   <->   ab c⏎ a⏎ 2⏎ 4 5⏎
//! ```
//!
//! An input may hold several calls, with `NEXT_CALL` between them. The interpreter runs this `main` once for each, and
//! keeps the static variables from one to the next.

mod call;
mod extent;
mod record;
mod signature;
mod text;

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow};
use c::{SourceFile, Span, Surroundings};
use exec::NEXT_CALL;
use serde::{Deserialize, Serialize};

use super::settings::Length;
use super::{Solution, quoted_includes};
use crate::report::{Bound, Unit};
use signature::{Scalar, Shape, Signature};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Driver {
    signature: Signature,
    text: String,
}

impl Driver {
    pub fn new(
        function: &str,
        lengths: &BTreeMap<String, Length>,
        reference: &Solution,
        given: &[SourceFile],
    ) -> Result<Self> {
        let driver: Option<&str> = Some("int main(void) { return 0; }");
        let program = reference.compile_among(Surroundings {
            driver,
            given,
            beside: &reference.headers,
            ..Surroundings::default()
        })?;
        let id = program.function_named(function).with_context(|| {
            let names: Vec<&str> = program.functions.iter().map(|function| &*function.name).collect();
            let advice = super::settings::did_you_mean(function, &names).unwrap_or_default();
            format!("assignment.toml names the function `{function}`, but reference.c does not define it. {advice}")
        })?;
        let mut signature = Signature::of(&program, id, lengths)?;
        signature.headers = quoted_includes(&reference.text)
            .into_iter()
            .filter(|name| given.iter().any(|file| file.name == *name))
            .collect();
        Ok(Self { text: text::main(&signature), signature })
    }

    pub fn function(&self) -> &str {
        &self.signature.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn returns_text(&self) -> bool {
        self.signature.returns == Some(Shape::Text)
    }

    pub fn has_arrays(&self) -> bool {
        self.shapes().any(|shape| matches!(shape, Shape::Array(..) | Shape::Fixed(..) | Shape::Cell(_)))
    }

    pub fn has_guessed_a_length(&self) -> bool {
        self.signature.has_guessed_a_length
    }

    /// The calls that it can make, if the reference would take longer arrays or strings than those.
    pub fn cap(&self) -> Option<Bound> {
        let unit: Unit = match (self.lines(), self.shapes().all(Shape::is_line)) {
            (0, _) => Unit::Numbers,
            (_, true) => Unit::Characters,
            (_, false) => Unit::Values,
        };
        self.signature.is_capped.then(|| Bound::up_to(self.signature.longest as u32, unit))
    }

    /// How many line ends its input has for the strings and characters of one call, which a student never sees.
    pub fn lines(&self) -> usize {
        self.shapes().filter(|shape| shape.is_line()).count()
    }

    /// What it takes the arguments to be like, beyond their types.
    pub fn limits_in_words(&self) -> Vec<String> {
        let parameters = &self.signature.parameters;
        let limit = |parameter: &signature::Parameter| {
            let what: String = match parameter.shape {
                Shape::Array(_, length) => format!("has {} elements", parameters[length].name),
                Shape::Fixed(_, count) => format!("has {count} elements"),
                Shape::Text => "holds only printable ASCII characters".into(),
                Shape::Value(Scalar::Char) => "is a printable ASCII character".into(),
                Shape::Value(_) | Shape::Cell(_) => return None,
            };
            Some(format!("{} {what}", parameter.name))
        };
        parameters.iter().filter_map(limit).collect()
    }

    fn shapes(&self) -> impl Iterator<Item = Shape> {
        self.signature.parameters.iter().map(|parameter| parameter.shape)
    }

    /// The function with an empty body.
    pub fn starter(&self) -> String {
        text::starter(&self.signature)
    }

    /// The argument of one of the driver's `scanf` calls, in the function's own names: `&n` or `&values[i]`.
    pub fn argument_at(&self, program: &str, argument: Span) -> Option<String> {
        // The driver follows the program's text, after at most a line end.
        let around = self.text.get((argument.start as usize).checked_sub(program.len() + 2)?..)?;
        let written = &around[around.find('&')?..];
        Some(text::in_own_names(&self.signature, &written[..written.find(')')?]))
    }

    /// Standard input as a call; `None` if it does not hold the arguments.
    pub fn show(&self, input: &str) -> Option<String> {
        let calls: Option<Vec<String>> = input.split(NEXT_CALL).map(|one| call::show(&self.signature, one)).collect();
        Some(calls?.join("; "))
    }

    /// The standard input for a call, for its arguments alone, or for calls with `;` between them.
    pub fn read(&self, call: &str) -> Result<String> {
        let calls: Option<Vec<String>> =
            call::each(call).into_iter().map(|one| call::read(&self.signature, one)).collect();
        calls
            .map(|calls| calls.join(NEXT_CALL))
            .ok_or_else(|| anyhow!("this is not a call such as {}", call::example(&self.signature)))
    }
}
