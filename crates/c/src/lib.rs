//! The C front end: a student's bytes to a typed tree with source positions.
//!
//! ```text
//! bytes ─▶ Source ─▶ lexer ─▶ preprocess ─▶ parse ─▶ syntax::Unit ─▶ check ─▶ typed::Program
//! ```
//!
//! It owns spans and diagnostics, the index over a program ([`tree::Tree`]) and the reading of `printf` and `scanf` formats.
//! No other crate names tree-sitter.
//!
//! ```
//! let compiled = verifix_c::compile("int twice(int n) { return 2 * n; } int main(void) { return twice(0); }", None);
//! assert!(compiled.unwrap().program.function_named("twice").is_some());
//!
//! let errors = verifix_c::compile("int main(void) {\n    return total;\n}", None).unwrap_err();
//! assert_eq!(errors[0].line, 2);
//! ```
#![forbid(unsafe_code)]

mod alternatives;
mod check;
mod diagnostic;
pub mod effects;
pub mod format;
mod further;
mod glibc;
pub mod joined;
pub mod lexer;
pub mod library;
mod limits;
mod lint;
mod literal;
mod math;
mod parse;
mod patch;
mod preprocess;
mod problem;
mod read;
mod runtime;
mod source;
mod span;
mod spelling;
mod surroundings;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod tree;
pub mod typed;
pub mod types;
mod vocabulary;
pub mod walk;

pub use alternatives::{Alternative, Alternatives};
pub use check::reach::dead_code;
pub use check::whole as whole_constant_of;
pub use diagnostic::{Diagnostic, Severity};
pub use math::Math;
pub use patch::Patcher;
pub use problem::Problem;
pub use runtime::{is_in_runtime, is_owned_by_runtime};
pub use source::{Lines, Source, line_end};
pub use span::Span;
pub use surroundings::{Rules, SourceFile, Surroundings};
pub use vocabulary::is_standard_word;

/// A program that gcc compiles and links, and that uses only what is modelled.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub unit: syntax::Unit,
    pub program: typed::Program,
    pub warnings: Vec<Diagnostic>,
}

pub fn parse<'a>(text: &str, surroundings: impl Into<Surroundings<'a>>) -> Result<syntax::Unit, Vec<Diagnostic>> {
    // Before the tokens, which take many times the room of the text.
    limits::FILE_BYTES.allow(text.len(), Span::default()).map_err(|problem| vec![problem.diagnostic("")])?;
    let surroundings: Surroundings = surroundings.into();
    let read: Result<read::Read, Problem> = read::program(text, surroundings);
    read.map(|read| read.unit).map_err(|problem| vec![problem.diagnostic_among(text, surroundings)])
}

/// Types a unit, and stops at its first problem.
pub fn check(unit: &syntax::Unit) -> Result<typed::Program, Problem> {
    check::program(unit)
}

/// Parses and checks. A refusal is the first problem: an error, or something that is `Severity::Unsupported`.
pub fn compile<'a>(text: &str, surroundings: impl Into<Surroundings<'a>>) -> Result<Compiled, Vec<Diagnostic>> {
    let surroundings: Surroundings = surroundings.into();
    let unit = parse(text, surroundings)?;
    let (program, warnings) =
        check::program_and_warnings(&unit).map_err(|problem| vec![problem.diagnostic_among(text, surroundings)])?;
    Ok(Compiled { unit, program, warnings: warnings.iter().map(|warning| warning.diagnostic(text)).collect() })
}

/// As `compile`, with all that a student is told: each error that does not follow from another, or else the warnings of
/// `gcc -Wall` too.
pub fn review<'a>(text: &str, surroundings: impl Into<Surroundings<'a>>) -> Result<Compiled, Vec<Diagnostic>> {
    let surroundings: Surroundings = surroundings.into();
    match compile(text, surroundings) {
        Ok(compiled) => Ok(Compiled { warnings: lint::warnings(text, &compiled), ..compiled }),
        Err(first) => Err(first.into_iter().flat_map(|first| further::errors(text, surroundings, first)).collect()),
    }
}
