//! The C front end: a student's bytes to a typed tree with source positions.
//!
//! ```text
//! bytes ─▶ Source ─▶ lexer ─▶ preprocess ─▶ parse ─▶ syntax::Unit ─▶ check ─▶ typed::Program
//! ```

mod check;
pub mod conversions;
mod glibc;
pub mod lexer;
pub mod library;
mod limits;
mod literal;
mod parse;
mod patch;
mod preprocess;
mod problem;
mod source;
mod span;
mod spelling;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod typed;
pub mod types;
mod walk;

use crate::report::Diagnostic;
pub use patch::Patcher;
use preprocess::Preprocessor;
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
pub fn parse(text: &str, driver: Option<&str>) -> Result<syntax::Unit, Vec<Diagnostic>> {
    // Before the tokens, which take many times the room of the text.
    limits::FILE_BYTES.allow(text.len(), Span::default()).map_err(|problem| vec![problem.diagnostic("")])?;
    read(text, &lexer::tokens(text), driver).map(|read| read.unit).map_err(|problem| vec![problem.diagnostic(text)])
}

/// Types a unit, and stops at its first problem.
pub fn check(unit: &syntax::Unit) -> Result<typed::Program, Problem> {
    check::program(unit)
}

/// Parses and checks. A refusal is the first problem: an error, or something that is `Severity::Unsupported`.
pub fn compile(text: &str, driver: Option<&str>) -> Result<Compiled, Vec<Diagnostic>> {
    let unit = parse(text, driver)?;
    let (program, warnings) = check::program_and_warnings(&unit).map_err(|problem| vec![problem.diagnostic(text)])?;
    Ok(Compiled { unit, program, warnings: warnings.iter().map(|warning| warning.diagnostic(text)).collect() })
}

/// A parsed file, with what it takes to read more code as if it stood in that file.
struct Read {
    unit: syntax::Unit,
    preprocessor: Preprocessor,
    types: parse::TypeNames,
}

fn read(text: &str, raw: &[lexer::Token], driver: Option<&str>) -> Result<Read, Problem> {
    limits::FILE_BYTES.allow(text.len(), Span::default())?;
    if let Some(span) = lexer::first_joined(text, raw) {
        return Err(Problem::unsupported(span, "a backslash that splits a word or an operator over two lines"));
    }
    let mut preprocessor = Preprocessor::new(text);
    let tokens = preprocessor.run(raw)?;
    let mut types = parse::TypeNames { headers: preprocessor.headers, typedefs: Vec::new() };
    let mut unit = syntax::Unit {
        items: parse::file(tokens, text, &mut types)?,
        macros: std::mem::take(&mut preprocessor.defined).into(),
        headers: preprocessor.headers,
        ..Default::default()
    };
    if let Some(driver) = driver {
        let start = text.len() as u32 + 1;
        let mut raw = lexer::tokens(driver);
        raw.iter_mut()
            .for_each(|token| token.span = Span { start: token.span.start + start, end: token.span.end + start });
        let mut own = Preprocessor::new("");
        let tokens = own.run(&raw)?;
        unit.items.extend(parse::items(tokens, &parse::TypeNames { headers: own.headers, ..types.clone() })?);
        (unit.driver_start, unit.driver_headers) = (Some(start), own.headers);
    }
    Ok(Read { unit, preprocessor, types })
}
