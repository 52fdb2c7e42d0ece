//! The type checker: a syntax tree to a typed one, refusing what gcc would not compile and link.
//!
//! The repair search runs it on every candidate, so it stops at the first problem and keeps its tables in small vectors.

mod call;
mod constant;
mod convert;
mod declare;
mod expression;
mod function;
mod initialise;
mod library;
mod operator;
mod place;
mod reach;
mod resolve;
mod scope;
mod sequence;
mod statement;
mod text;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Span;
use super::glibc::Headers;
use super::problem::{Problem, Result};
use super::syntax::{self, Item, Unit};
use super::typed::{Name, Program, Stmt, StringId, VarId, Variable};
use super::types::Type;
use function::{Body, Callee};
use resolve::{Marks, StructFacts};
use scope::Scope;

const MOST_WARNINGS: usize = 10;

struct Checker<'u> {
    unit: &'u Unit,
    program: Program,
    headers: Headers,
    scope: Scope<'u>,
    /// Beside `program.variables` and `program.structs`.
    variables: Vec<VariableFacts>,
    structs: Vec<StructFacts>,
    callees: Vec<Callee<'u>>,
    /// gcc keeps one copy of equal literals.
    literals: FxHashMap<&'u [u8], StringId>,
    /// The function being checked.
    body: Body<'u>,
    /// How many functions are defined outside any other, and how many of those have been reached.
    outermost: usize,
    definitions_seen: u32,
    labels: u32,
    /// Declarations of the hidden lengths of the type being read.
    lengths: Vec<Stmt>,
    /// A call came before its function's definition and without a prototype, so its arguments' types are a guess.
    has_guessed: bool,
    /// The functions as a first pass found them, when it had to guess.
    first_pass: Option<&'u Program>,
    /// Each call of a function that has no definition, with the function's index in `callees`.
    undefined_calls: Vec<(usize, Span)>,
    /// Something unsupported that checking could go past. An error further on is the better answer.
    postponed: Option<Problem>,
    warnings: Option<Vec<Problem>>,
    character_type: Arc<Type>,
    address_type: Type,
    hidden_name: Name,
}

#[derive(Clone, Copy, Default)]
struct VariableFacts {
    marks: Marks,
    is_register: bool,
    /// Declared `extern`, and not defined so far.
    is_external: bool,
    is_private: bool,
    is_used: bool,
    is_changed: bool,
}

pub(super) fn program(unit: &Unit) -> Result<Program> {
    run(unit, None).map(|checked| checked.0)
}

pub(super) fn program_and_warnings(unit: &Unit) -> Result<(Program, Vec<Problem>)> {
    run(unit, Some(Vec::new()))
}

/// The value of a whole-number expression that names nothing.
pub(super) fn whole_constant(expression: &syntax::Expr) -> Result<i128> {
    Checker::new(&Unit::default()).whole_constant(expression, "this condition")
}

fn run(unit: &Unit, warnings: Option<Vec<Problem>>) -> Result<(Program, Vec<Problem>)> {
    let mut first = Checker { warnings, ..Checker::new(unit) };
    first.items()?;
    let warnings = first.warnings.unwrap_or_default();
    if !first.has_guessed {
        return Ok((first.program, warnings));
    }
    let mut second = Checker { first_pass: Some(&first.program), ..Checker::new(unit) };
    second.items().map_err(|problem| {
        Problem::unsupported(problem.span(), "a call that does not fit the function as it is defined later")
            .advise("define the function above this line, or declare its prototype there")
    })?;
    Ok((second.program, warnings))
}

impl<'u> Checker<'u> {
    fn new(unit: &'u Unit) -> Self {
        Self {
            unit,
            program: Program { variables: Vec::with_capacity(16), ..Program::default() },
            headers: unit.headers,
            scope: Scope::new(),
            variables: Vec::with_capacity(16),
            structs: Vec::new(),
            callees: Vec::new(),
            literals: FxHashMap::default(),
            body: Body::default(),
            outermost: 0,
            definitions_seen: 0,
            labels: 0,
            lengths: Vec::new(),
            has_guessed: false,
            first_pass: None,
            undefined_calls: Vec::new(),
            postponed: None,
            warnings: None,
            character_type: Arc::new(Type::CHAR),
            address_type: Type::Pointer(Arc::new(Type::Void)),
            hidden_name: Name::default(),
        }
    }

    fn items(&mut self) -> Result<()> {
        let unit = self.unit;
        for item in &unit.items {
            if let Item::Function(function) = item {
                self.reserve(function)?;
                self.outermost += 1;
            }
        }
        for item in &unit.items {
            if self.is_in_driver(item.span()) {
                self.headers = unit.driver_headers;
            }
            match item {
                Item::Function(function) => self.function(function).map_err(|it| self.blame_outside_driver(it))?,
                Item::Declaration(declaration) => self.declaration(declaration, &mut Vec::new())?,
            }
        }
        self.link()?;
        self.note_how_main_runs()?;
        self.postponed.take().map_or(Ok(()), Err)
    }

    fn note_how_main_runs(&mut self) -> Result<()> {
        let Some(main) = self.program.function_named("main") else { return Ok(()) };
        let mut found: Option<(&str, Span)> = self.program.interpreted_only;
        let parameters: &[VarId] = &self.program.function(main).parameters;
        let takes_arguments = |at: usize, ty: &Type| match at {
            0 => *ty == Type::INT,
            _ => at == 1 && ty.element().and_then(Type::element) == Some(&Type::CHAR),
        };
        for (at, &id) in parameters.iter().enumerate().filter(|(_, id)| self.variables[id.0 as usize].is_used) {
            let variable: &Variable = self.program.variable(id);
            if !takes_arguments(at, &variable.ty) {
                return Err(Problem::unsupported(
                    variable.span,
                    format!("using `{}` as this parameter of `main`", variable.name),
                )
                .advise("write `int main(int argc, char *argv[])`"));
            }
            found = found.or((at == 1).then_some(("the arguments of `main`", variable.span)));
        }
        self.program.interpreted_only = found;
        self.program.repeats_main = self.unit.driver_start.is_some();
        let may_change = |id: &VarId| {
            let facts: VariableFacts = self.variables[id.0 as usize];
            facts.is_changed || (self.program.variable(*id).address_taken && facts.marks.consts & 1 == 0)
        };
        if self.program.repeats_main {
            self.program.carried = self.program.statics.iter().map(|it| it.variable).filter(may_change).collect();
        }
        Ok(())
    }

    fn is_in_driver(&self, span: Span) -> bool {
        self.unit.driver_start.is_some_and(|start| span.start >= start)
    }

    /// The driver is right, so an error in it is in the student's function that it calls.
    fn blame_outside_driver(&self, problem: Problem) -> Problem {
        let is_called = |callee: &&Callee| callee.last_use.is_some_and(|used| self.is_in_driver(used));
        match self.callees.iter().filter(is_called).find(|callee| !self.is_in_driver(callee.span)) {
            Some(callee) if self.is_in_driver(problem.span()) => {
                let message = format!("`{}` does not have the parameters and the result that it should", callee.name);
                Problem::error(callee.span, message).advise("keep its first line as the assignment gives it")
            }
            _ => problem,
        }
    }

    /// What the linker would refuse.
    fn link(&self) -> Result<()> {
        if !self.undefined_calls.is_empty() {
            let dead = reach::dead_code(&self.program);
            let is_live = |call: &&(usize, Span)| !dead.iter().any(|dead| dead.contains(call.1));
            if let Some((index, span)) = self.undefined_calls.iter().find(is_live) {
                return Err(self.undefined(self.callees[*index].name, *span));
            }
        }
        if let Some(callee) = self.callees.iter().find(|callee| callee.is_only_inline && callee.last_use.is_some()) {
            let message = format!("`{}` is only `inline`, so the program does not link", callee.name);
            return Err(Problem::error(callee.span, message).advise("remove `inline`"));
        }
        if let Some(at) = self.variables.iter().position(|facts| facts.is_external && facts.is_used) {
            let variable = &self.program.variables[at];
            return Err(match super::glibc::entry(&variable.name) {
                Some(_) => Problem::unsupported(variable.span, format!("`{}`", variable.name)),
                None => Problem::error(variable.span, format!("`{}` is `extern`, but never defined", variable.name)),
            });
        }
        if let Some(main) = self
            .callees
            .iter()
            .rfind(|callee| callee.name == "main" && callee.is_defined && callee.id == self.defined("main"))
        {
            let is_hidden = main.is_private || main.is_only_inline;
            return if is_hidden {
                Err(Problem::error(main.span, "`main` cannot be `static` or `inline`"))
            } else {
                Ok(())
            };
        }
        let near = super::spelling::nearest("main", self.callees.iter().map(|callee| callee.name));
        let span = self.callees.iter().find(|callee| Some(callee.name) == near).map(|callee| callee.span);
        Err(Problem::error(span.unwrap_or_default(), "the program has no `main` function")
            .advise("every program starts at `int main(void) { ... }`"))
    }

    fn warn(&mut self, warning: impl FnOnce() -> Problem) {
        if let Some(warnings) = self.warnings.as_mut().filter(|warnings| warnings.len() < MOST_WARNINGS) {
            warnings.push(warning());
        }
    }
}
