//! Several translation units as one program: the student's, the given ones, and the library's files that they use.

use super::convert::is_compatible;
use super::function::{Body, Callee, parts};
use super::scope::{Scope, Symbol};
use super::{Checker, reach};
use crate::glibc::Headers;
use crate::problem::{Problem, Result};
use crate::syntax::{Item, Separate, Storage};
use crate::typed::{Function, FunctionId, Name, REPLACED_MAIN};
use crate::types::Type;
use crate::{Span, glibc, limits, runtime, spelling, syntax};

/// Who can call a function by its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Linkage {
    /// Nobody: it is nested, or made by the checker.
    Hidden,
    /// These two hold its translation unit.
    Private(u32),
    Public(u32),
}

impl Linkage {
    fn unit(self) -> Option<u32> {
        match self {
            Self::Hidden => None,
            Self::Private(unit) | Self::Public(unit) => Some(unit),
        }
    }
}

/// The student's first file is unit 0, and the later ones come after every given one.
const LATER_UNITS: u32 = 512;

pub(super) fn is_own_unit(unit: u32) -> bool {
    unit == 0 || unit >= LATER_UNITS && !runtime::is_runtime_file(unit)
}

/// The student's files, each with its number. A driver is a part of the last.
pub(super) fn own_units(unit: &syntax::Unit) -> impl Iterator<Item = (u32, &[Item], Headers)> {
    unit.files.iter().enumerate().map(|(at, &(start, headers))| {
        let end: usize = unit.files.get(at + 1).map_or(unit.items.len(), |next| next.0);
        (if at == 0 { 0 } else { LATER_UNITS + at as u32 }, &unit.items[start..end], headers)
    })
}

/// Of a name that the student's program defines, and the unit being checked too.
pub(super) fn defined_again(name: &str, span: Span, unit: u32) -> Problem {
    match is_own_unit(unit) {
        true => Problem::error(span, format!("`{name}` is also defined in another of your files"))
            .advise("define it in one file, and only declare it in the others"),
        false => Problem::error(span, format!("`{name}` is also defined in a file that comes with the assignment"))
            .advise("remove this one, or give it another name"),
    }
}

fn is_declared_static(items: &[Item], name: &Name) -> bool {
    let is_it = |declarator: &syntax::Declarator| declarator.name.as_ref().is_some_and(|own| own.name == *name);
    items.iter().any(|item| match item {
        Item::Function(it) => it.specifiers.storage == Storage::Static && is_it(&it.declarator),
        Item::Declaration(it) => {
            it.specifiers.storage == Storage::Static && it.declared.iter().any(|it| is_it(&it.declarator))
        }
    })
}

impl<'u> Checker<'u> {
    /// Numbers a unit's definitions, so that calls above them and in other units can name them.
    pub(super) fn reserve_all(&mut self, items: &[Item], unit: u32) -> Result<()> {
        let is_alone: bool = self.unit.given.is_empty() && self.unit.files.len() == 1 || runtime::is_runtime_file(unit);
        for item in items {
            let Item::Function(function) = item else { continue };
            let name = parts(&function.declarator)?.0;
            let is_private: bool = is_alone || is_declared_static(items, &name.name);
            if let Some(other) = self.defined_publicly(&name.name).filter(|_| !is_private)
                && let Some(others) = self.linkages[other.0 as usize].unit().filter(|others| *others != unit)
                && !(&*name.name == "main"
                    && is_own_unit(others)
                    && (!is_own_unit(unit) || self.is_in_driver(name.span)))
            {
                return Err(defined_again(&name.name, self.program.function(other).span, unit));
            }
            let linkage: Linkage = if is_private { Linkage::Private(unit) } else { Linkage::Public(unit) };
            self.reserve(name.name.clone(), function.span, linkage)?;
        }
        Ok(())
    }

    pub(super) fn reserve(&mut self, name: Name, span: Span, linkage: Linkage) -> Result<FunctionId> {
        let id = FunctionId(self.program.functions.len() as u32);
        self.program.functions.push(Function {
            name,
            parameters: Vec::new(),
            returns: Type::INT,
            body: Vec::new(),
            span,
        });
        self.linkages.push(linkage);
        limits::NAMES.allow(self.program.functions.len(), span).map(|()| id)
    }

    fn definitions(&self, name: &str) -> impl DoubleEndedIterator<Item = (FunctionId, Linkage)> {
        let all = self.program.functions.iter().zip(&self.linkages).enumerate();
        all.filter(move |(_, (function, _))| *function.name == *name)
            .map(|(at, (_, linkage))| (FunctionId(at as u32), *linkage))
    }

    fn defined_publicly(&self, name: &str) -> Option<FunctionId> {
        self.definitions(name).rfind(|found| matches!(found.1, Linkage::Public(_))).map(|found| found.0)
    }

    /// The definition that a name leads to from the unit being checked.
    pub(super) fn defined(&self, name: &str) -> Option<FunctionId> {
        let own = self.definitions(name).find(|found| found.1.unit() == Some(self.current)).map(|found| found.0);
        own.or_else(|| self.defined_publicly(name).filter(|_| !runtime::is_runtime_file(self.current)))
    }

    /// The index of this unit's entry for a function outside any other.
    pub(super) fn callee_named(&self, name: &str) -> Option<usize> {
        self.callees.iter().position(|callee| callee.name == name && !callee.is_nested && callee.unit == self.current)
    }

    /// That of a harness or a driver replaces the student's.
    pub(super) fn keep_last_main(&mut self) {
        let linked = self.definitions("main").rev().filter(|found| found.1 != Linkage::Hidden);
        for (replaced, _) in linked.skip(1).collect::<Vec<(FunctionId, Linkage)>>() {
            self.program.functions[replaced.0 as usize].name = REPLACED_MAIN.into();
        }
    }

    /// Checks a unit in a scope of its own, which it returns. That may be in the middle of another unit's function.
    pub(super) fn check_separate(&mut self, items: &'u [Item], headers: Headers, unit: u32) -> Result<Scope<'u>> {
        use std::mem::{replace, take};
        let first = self.linkages.iter().position(|linkage| linkage.unit() == Some(unit)).unwrap_or(0);
        let names =
            (replace(&mut self.scope, Scope::new()), replace(&mut self.headers, headers), take(&mut self.literals));
        let place = (replace(&mut self.current, unit), replace(&mut self.next_definition, first as u32));
        let open: (Body, _, _) = (take(&mut self.body), take(&mut self.lengths), take(&mut self.hidden));
        self.check_items(items)?;
        let scope: Scope = replace(&mut self.scope, names.0);
        (self.headers, self.literals) = (names.1, names.2);
        (self.current, self.next_definition) = place;
        (self.body, self.lengths, self.hidden) = open;
        Ok(scope)
    }

    /// What a name means in the library's files. The file that defines it becomes a part of the program.
    pub(super) fn runtime_symbol(&mut self, name: &str) -> Result<Option<Symbol>> {
        let Some(file) = runtime::file_defining(name) else { return Ok(None) };
        if !self.loaded.iter().any(|loaded| loaded.0 == file) {
            let separate: &Separate = runtime::unit(file)?;
            self.reserve_all(&separate.items, file)?;
            let scope: Scope = self.check_separate(&separate.items, separate.headers, file)?;
            self.loaded.push((file, scope));
        }
        let scope: Option<&Scope> = self.loaded.iter().find(|loaded| loaded.0 == file).map(|loaded| &loaded.1);
        let found = scope
            .and_then(|scope| name.strip_prefix("struct ").map_or(scope.find(name), |tag| scope.find_tag(tag, false)));
        Ok(found.cloned())
    }

    /// The linker does not compare a prototype with the definition in another unit, and a call then reads junk.
    fn check_calls_between_units(&self) -> Result<()> {
        for callee in self.callees.iter().filter(|callee| callee.last_use.is_some()) {
            let is_elsewhere = |other: &&Callee| other.is_defined && other.id == callee.id && other.unit != callee.unit;
            let Some(definition) = self.callees.iter().find(is_elsewhere).filter(|_| !callee.is_defined) else {
                continue;
            };
            let (wanted, found) = (&callee.signature, &definition.signature);
            let types = definition.id.into_iter().flat_map(|id| &self.program.function(id).parameters);
            let types: Vec<&Type> = types.map(|id| &self.program.variable(*id).ty).collect();
            let takes_the_same: bool = wanted.parameters.as_ref().is_none_or(|wanted| {
                wanted.len() + usize::from(found.is_variadic) == types.len()
                    && wanted.iter().zip(&types).all(|(wanted, found)| is_compatible(&wanted.ty, found))
            });
            let is_dropped: bool = callee.is_implicit && found.returns.ty == Type::Void;
            if !takes_the_same || !(is_dropped || is_compatible(&wanted.returns.ty, &found.returns.ty)) {
                if is_own_unit(definition.unit) && is_own_unit(callee.unit) {
                    let what: String = format!("a `{}` whose types differ from one file to another", callee.name);
                    return Err(Problem::unsupported(callee.span, what)
                        .advise("put its prototype in a header, and include that in both files"));
                }
                let span: Span = if self.program.is_own(definition.span) { definition.span } else { callee.span };
                return Err(Problem::unsupported(
                    span,
                    format!("a `{}` whose types are not those in the assignment's files", callee.name),
                )
                .advise("keep its first line as the assignment gives it, and include the assignment's header"));
            }
        }
        Ok(())
    }

    /// What the linker would refuse.
    pub(super) fn link(&self) -> Result<()> {
        self.check_calls_between_units()?;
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
            return Err(match glibc::entry(&variable.name) {
                Some(_) => Problem::unsupported(variable.span, format!("`{}`", variable.name)),
                None => Problem::error(variable.span, format!("`{}` is `extern`, but never defined", variable.name)),
            });
        }
        let mut static_bytes: usize = 0;
        for variable in self.program.statics.iter().map(|declaration| self.program.variable(declaration.variable)) {
            static_bytes += self.size_of(&variable.ty).unwrap_or(0) as usize;
            limits::STATIC_BYTES.allow(static_bytes, variable.span)?;
        }
        if let Some(main) = self.callees.iter().rfind(|callee| {
            callee.name == "main" && callee.is_defined && callee.id == self.program.function_named("main")
        }) {
            let is_hidden = main.is_private || main.is_only_inline;
            return if is_hidden {
                Err(Problem::error(main.span, "`main` cannot be `static` or `inline`"))
            } else {
                Ok(())
            };
        }
        let near = spelling::nearest("main", self.callees.iter().map(|callee| callee.name));
        let span = self.callees.iter().find(|callee| Some(callee.name) == near).map(|callee| callee.span);
        Err(Problem::error(span.unwrap_or_default(), "the program has no `main` function")
            .advise("every program starts at `int main(void) { ... }`"))
    }
}
