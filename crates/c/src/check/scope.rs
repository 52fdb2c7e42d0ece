//! What each name means at the place being checked.

use super::Checker;
use super::resolve::Qualified;
use crate::problem::{Problem, Result};
use crate::typed::{StructId, VarId};
use crate::types::IntType;
use crate::{Span, glibc, limits, spelling};

#[derive(Clone)]
pub(super) enum Symbol {
    Variable(VarId),
    /// An index into `Checker::callees`.
    Function(usize),
    Constant(i128),
    Typedef(Box<Qualified>),
    /// This and the next are tags, which do not clash with other names.
    Struct(StructId),
    Enum(IntType, u32),
}

pub(super) struct Scope<'u> {
    bindings: Vec<(&'u str, Symbol)>,
    /// Where the innermost block's bindings start.
    start: usize,
}

/// What `Scope::close` needs to go back to the enclosing block.
pub(super) struct Enclosing(usize);

impl Symbol {
    fn is_tag(&self) -> bool {
        matches!(self, Symbol::Struct(_) | Symbol::Enum(..))
    }
}

impl<'u> Scope<'u> {
    pub fn new() -> Self {
        Self { bindings: Vec::with_capacity(32), start: 0 }
    }

    pub fn open(&mut self) -> Enclosing {
        Enclosing(std::mem::replace(&mut self.start, self.bindings.len()))
    }

    pub fn close(&mut self, enclosing: Enclosing) {
        self.bindings.truncate(self.start);
        self.start = enclosing.0;
    }

    pub fn mark(&self) -> (usize, usize) {
        (self.start, self.bindings.len())
    }

    /// Closes every block that was opened since the `mark`.
    pub fn return_to(&mut self, (start, length): (usize, usize)) {
        self.start = start;
        self.bindings.truncate(length);
    }

    /// Steps out of the innermost block for a moment, and keeps its bindings.
    pub fn suspend(&mut self, enclosing: Enclosing) -> Vec<(&'u str, Symbol)> {
        let inside = self.bindings.split_off(self.start);
        self.start = enclosing.0;
        inside
    }

    pub fn resume(&mut self, inside: Vec<(&'u str, Symbol)>) -> Enclosing {
        let enclosing = self.open();
        self.bindings.extend(inside);
        enclosing
    }

    fn search(&self, name: &str, is_tag: bool, from: usize) -> Option<&Symbol> {
        // Most names differ in their first byte, which spares a call to compare the rest.
        let first = name.as_bytes().first();
        let is_it = |(known, symbol): &&(&str, Symbol)| {
            known.as_bytes().first() == first
                && (std::ptr::eq(*known, name) || *known == name)
                && symbol.is_tag() == is_tag
        };
        self.bindings[from..].iter().rev().find(is_it).map(|binding| &binding.1)
    }

    pub fn find(&self, name: &str) -> Option<&Symbol> {
        self.search(name, false, 0)
    }

    pub fn find_in_block(&self, name: &str) -> Option<&Symbol> {
        self.search(name, false, self.start)
    }

    pub fn find_tag(&self, name: &str, only_in_block: bool) -> Option<&Symbol> {
        self.search(name, true, if only_in_block { self.start } else { 0 })
    }

    pub fn bind(&mut self, name: &'u str, symbol: Symbol, span: Span) -> Result<()> {
        self.bindings.push((name, symbol));
        limits::NAMES.allow(self.bindings.len(), span)
    }

    /// Binds a name that its block must not have yet.
    pub fn bind_new(&mut self, name: &'u str, symbol: Symbol, span: Span) -> Result<()> {
        match self.find_in_block(name) {
            Some(_) => Err(declared_twice(name, span)),
            None => self.bind(name, symbol, span),
        }
    }
}

pub(super) fn declared_twice(name: &str, span: Span) -> Problem {
    Problem::error(span, format!("`{name}` is already declared here"))
        .advise("to use it again, leave the type out; for something new, choose another name")
}

impl Checker<'_> {
    pub(super) fn undeclared(&self, name: &str, span: Span) -> Problem {
        if name.starts_with("__") || self.headers.declared(name).is_some_and(|it| it.kind == glibc::Kind::Value) {
            return Problem::unsupported(span, format!("`{name}` here"));
        }
        let is_ended = |it: &&crate::typed::Variable| *it.name == *name && it.function.is_some();
        let ended = self.program.variables.iter().rev().find(is_ended).map(|variable| {
            let place = if variable.function == self.body.id { "a block that has ended" } else { "another function" };
            format!("the `{name}` above belongs to {place}, and is not known outside it")
        });
        let own = self.scope.bindings.iter().rev().map(|binding| binding.0);
        let macros = self.unit.macros.iter().map(|definition| &*definition.name.name);
        let help = (ended.or_else(|| {
            glibc::include_advice(name).filter(|_| name.len() > 2 && self.headers.declared(name).is_none())
        }))
        .or_else(|| {
            spelling::did_you_mean(
                name,
                own.chain(macros).chain(["break", "return"]).chain(glibc::usual_names().map(|name| -> &str { name })),
            )
        })
        .unwrap_or_else(|| {
            match name.len() == 1 && self.program.variables.iter().any(|it| it.ty == crate::types::Type::CHAR) {
                true => format!(
                    "for the character, write `'{name}'`, in single quotes; for a variable, declare it before this line"
                ),
                false => format!("declare it before this line, as in `int {name};`"),
            }
        });
        Problem::error(span, format!("`{name}` is not declared")).help(help)
    }

    /// A name at file level must not be one that an included header has taken.
    pub(super) fn check_not_taken(&self, name: &str, span: Span) -> Result<()> {
        let is_taken = |entry: &glibc::Entry| !matches!(entry.kind, glibc::Kind::Macro | glibc::Kind::FunctionMacro);
        match self.body.id.is_none() && !crate::is_in_runtime(span) && self.headers.declared(name).is_some_and(is_taken)
        {
            true => Err(taken(name, span)),
            false => Ok(()),
        }
    }
}

pub(super) fn taken(name: &str, span: Span) -> Problem {
    Problem::error(span, format!("a header that you include already declares `{name}` differently"))
        .advise("give yours another name")
}
