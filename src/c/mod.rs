//! The C front end: a student's bytes to a typed tree with source positions.
//!
//! ```text
//! bytes ─▶ Source ─▶ lexer ─▶ preprocess ─▶ parse ─▶ syntax::Unit ─▶ check ─▶ typed::Program
//! ```

mod headers;
pub mod lexer;
pub mod library;
mod problem;
mod source;
mod span;
pub mod syntax;
pub mod typed;
pub mod types;

use crate::report::Diagnostic;
pub use problem::Problem;
pub use source::{Lines, Source, line_end};
pub use span::Span;

/// A program that gcc compiles and links, and that uses only what is modelled.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub unit: syntax::Unit,
    pub program: typed::Program,
    pub warnings: Vec<Diagnostic>,
}

/// Reads `text`. A `driver` is C text that follows it, and whose `main` replaces the file's own.
pub fn parse(text: &str, _driver: Option<&str>) -> Result<syntax::Unit, Vec<Diagnostic>> {
    Err(vec![Problem::unsupported(Span::default(), "parsing yet").diagnostic(text)])
}

/// Types a unit, and stops at its first problem.
pub fn check(_unit: &syntax::Unit) -> Result<typed::Program, Problem> {
    Err(Problem::unsupported(Span::default(), "checking yet"))
}

/// Parses and checks. A refusal is never empty, and is either all errors or all `Severity::Unsupported`.
pub fn compile(text: &str, driver: Option<&str>) -> Result<Compiled, Vec<Diagnostic>> {
    let unit = parse(text, driver)?;
    let program = check(&unit).map_err(|problem| vec![problem.diagnostic(text)])?;
    Ok(Compiled { unit, program, warnings: Vec::new() })
}
