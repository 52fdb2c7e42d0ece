//! The type checker: a syntax tree to a typed one, refusing what gcc would not compile and link.
//!
//! The repair search runs it on every candidate, so it stops at the first problem and keeps its tables in small vectors.

mod built_in;
mod call;
mod compound;
mod constant;
mod convert;
mod cs50;
mod declare;
mod expression;
mod function;
mod initialise;
mod library;
mod link;
mod operator;
mod place;
mod pointer_call;
pub(super) mod reach;
mod required;
mod resolve;
mod rules;
mod scope;
mod selected;
mod statement;
mod structure;
mod text;
mod warnings;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::effects;
use super::glibc::Headers;
use super::problem::{Problem, Result};
use super::syntax::{self, Item, Unit};
use super::typed::{Choice, Name, Program, Question, Stmt, StringId, StructId};
use super::types::Type;
use crate::Span;
pub use constant::whole;
use function::{Body, Callee};
use link::Linkage;
use resolve::Marks;
use rules::Habits;
use scope::Scope;
use structure::StructFacts;

const MOST_WARNINGS: usize = 10;

struct Checker<'u> {
    unit: &'u Unit,
    program: Program,
    headers: Headers,
    scope: Scope<'u>,
    /// Beside `program.variables` and `program.structs`.
    variables: Vec<VariableFacts>,
    structs: Vec<StructFacts>,
    /// Each struct whose fields have been met, with the translation unit that they were in.
    defined_structs: Vec<(StructId, u32)>,
    callees: Vec<Callee<'u>>,
    /// gcc keeps one copy of equal literals.
    literals: FxHashMap<&'u [u8], StringId>,
    /// The function being checked.
    body: Body<'u>,
    /// Beside `program.functions`.
    linkages: Vec<Linkage>,
    /// The number of the translation unit being checked: one of `own_units`, a given one's, or a library file's.
    current: u32,
    /// The id of its next definition outside any function.
    next_definition: u32,
    /// The library's files that are in the program, each with the names that it defines.
    loaded: Vec<(u32, Scope<'u>)>,
    habits: Habits,
    /// Declarations of the hidden variables of the statement being read.
    hidden: Vec<Stmt>,
    labels: u32,
    /// Declarations of the hidden lengths of the type being read.
    lengths: Vec<Stmt>,
    /// A call came before its function's definition and without a prototype, so its arguments' types are a guess.
    has_guessed: bool,
    /// The functions as a first pass found them, when it had to guess.
    first_pass: Option<&'u Program>,
    /// Each call of a function that has no definition, with the function's index in `callees`.
    undefined_calls: Vec<(usize, Span)>,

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
    /// The translation unit that declared it; once it is defined, the one that did that.
    unit: u32,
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
            program: Program {
                variables: Vec::with_capacity(16),
                rules: unit.rules,
                driver_start: unit.driver_start,
                ..Program::default()
            },
            headers: unit.files.first().map(|first| first.1).unwrap_or_default(),
            scope: Scope::new(),
            variables: Vec::with_capacity(16),
            structs: Vec::new(),
            defined_structs: Vec::new(),
            callees: Vec::new(),
            literals: FxHashMap::default(),
            body: Body::default(),
            linkages: Vec::new(),
            current: 0,
            next_definition: 0,
            loaded: Vec::new(),
            habits: Habits::default(),
            hidden: Vec::new(),
            labels: 0,
            lengths: Vec::new(),
            has_guessed: false,
            first_pass: None,
            undefined_calls: Vec::new(),

            warnings: None,
            character_type: Arc::new(Type::CHAR),
            address_type: Type::Pointer(Arc::new(Type::Void)),
            hidden_name: Name::default(),
        }
    }

    fn items(&mut self) -> Result<()> {
        let unit = self.unit;
        let own = || link::own_units(unit);
        let given = || (1..).zip(&*unit.given).map(|(number, given)| (number, &given.items[..], given.headers));
        own().chain(given()).try_for_each(|(number, items, _)| self.reserve_all(items, number))?;
        for (number, items, headers) in own().chain(given()) {
            if number == 0 { self.check_items(items)? } else { drop(self.check_separate(items, headers, number)?) }
        }
        self.keep_last_main();
        self.link()?;
        self.refuse_taken_over()?;
        self.check_required()?;
        let orders = effects::open_orders(&self.program)?.into_iter();
        self.program.choices.extend(orders.map(|span| Choice { span, question: Question::Order }));
        self.apply_rules()
    }

    fn check_items(&mut self, items: &'u [Item]) -> Result<()> {
        for item in items {
            if self.is_in_driver(item.span()) {
                self.headers = self.unit.driver_headers;
            }
            match item {
                Item::Function(function) => self.function(function).map_err(|it| self.blame_outside_driver(it))?,
                Item::Declaration(declaration) => self.declaration(declaration, &mut Vec::new())?,
            }
        }
        Ok(())
    }

    /// Notes something that no formula describes.
    fn only_interpret(&mut self, what: &'static str, span: Span) {
        self.program.interpreted_only.get_or_insert((what, span));
    }

    fn is_in_driver(&self, span: Span) -> bool {
        span.file() == 0 && !self.program.is_own(span)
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

    fn warn(&mut self, warning: impl FnOnce() -> Problem) {
        if let Some(warnings) = self.warnings.as_mut().filter(|warnings| warnings.len() < MOST_WARNINGS) {
            warnings.extend(Some(warning()).filter(|warning| self.program.is_own(warning.span())));
        }
    }
}
