//! Functions' declarations and definitions.

use std::rc::Rc;
use std::sync::Arc;

use super::convert::{is_compatible, passed_as};
use super::link::Linkage;
use super::pointer_call::EXTRA_ARGUMENTS;
use super::resolve::{Marks, Qualified};
use super::scope::{Symbol, declared_twice};
use super::statement::{Label, OpenSwitch};
use super::{Checker, VariableFacts};
use crate::problem::{Problem, Result};
use crate::syntax::{Declarator, Derived, Identifier, Parameters, Specifiers, Storage};
use crate::typed::{FunctionId, REPLACED_MAIN, VarId};
use crate::types::{FunctionType, Type};
use crate::{Span, limits, syntax};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Signature {
    pub returns: Qualified,
    /// `None` without a prototype.
    pub parameters: Option<Vec<Qualified>>,
    pub is_variadic: bool,
}

/// A function's name where it is written.
#[derive(Clone, Copy)]
pub(super) struct Named<'u> {
    pub name: &'u str,
    pub span: Span,
}

impl<'u> From<&'u Identifier> for Named<'u> {
    fn from(identifier: &'u Identifier) -> Self {
        Self { name: &identifier.name, span: identifier.span }
    }
}

/// A function that has been declared or called.
pub(super) struct Callee<'u> {
    pub name: &'u str,
    pub span: Span,
    pub signature: Rc<Signature>,
    /// Its definition, wherever in the file that is.
    pub id: Option<FunctionId>,
    pub last_use: Option<Span>,
    pub unit: u32,
    pub is_defined: bool,
    pub is_implicit: bool,
    pub is_nested: bool,
    pub is_private: bool,
    pub is_only_inline: bool,
}

/// What is known of the function being checked.
#[derive(Default)]
pub(super) struct Body<'u> {
    pub id: Option<FunctionId>,
    pub labels: Vec<Label<'u>>,
    pub switches: Vec<OpenSwitch>,
    pub open_loops: usize,
    /// The variable-length arrays in scope, as no jump may pass the declaration of one.
    pub sized_later: Vec<VarId>,
}

impl Signature {
    pub fn to_type(&self) -> Type {
        let parameters = self.parameters.as_ref().map(|parameters| parameters.iter().map(|it| it.ty.clone()).collect());
        Type::Function(Arc::new(FunctionType {
            returns: self.returns.ty.clone(),
            parameters,
            is_variadic: self.is_variadic,
        }))
    }

    pub fn agrees_with(&self, other: &Signature) -> bool {
        let same = |left: &Qualified, right: &Qualified| {
            let inner = |marks: Marks| Marks { consts: marks.consts >> 1, ..marks };
            is_compatible(&left.ty, &right.ty) && inner(left.marks).agree_with(inner(right.marks))
        };
        same(&self.returns, &other.returns)
            && match (&self.parameters, &other.parameters) {
                (Some(left), Some(right)) => {
                    (left.len(), self.is_variadic) == (right.len(), other.is_variadic)
                        && left.iter().zip(right).all(|(left, right)| same(left, right))
                }
                (Some(only), None) | (None, Some(only)) => only.iter().all(|it| passed_as(&it.ty) == it.ty),
                (None, None) => true,
            }
    }
}

impl<'u> Callee<'u> {
    pub fn new(name: Named<'u>, signature: Rc<Signature>, id: Option<FunctionId>, unit: u32) -> Self {
        Self {
            name: name.name,
            span: name.span,
            signature,
            id,
            last_use: None,
            unit,
            is_defined: false,
            is_implicit: false,
            is_nested: false,
            is_private: false,
            is_only_inline: false,
        }
    }
}

pub(super) fn parts(declarator: &Declarator) -> Result<(&Identifier, &Parameters)> {
    match (&declarator.name, declarator.derived.first()) {
        (Some(name), Some(Derived::Function(parameters))) => Ok((name, parameters)),
        _ => Err(Problem::error(declarator.span, "a function needs a name and parentheses")),
    }
}

impl<'u> Checker<'u> {
    pub(super) fn prototype(
        &mut self,
        specifiers: &Specifiers,
        base: Qualified,
        declarator: &'u Declarator,
    ) -> Result<()> {
        let (name, parameters) = parts(declarator)?;
        if specifiers.storage == Storage::Static && self.body.id.is_some() {
            return Err(Problem::error(name.span, "a function cannot be declared `static` inside another"));
        }
        let returns: Qualified = self.derive(base, &declarator.derived[1..], declarator.span)?;
        let signature: Signature = self.signature_alone(returns, parameters, declarator.span)?;
        self.declare_function(name, specifiers, signature, None).map(drop)
    }

    /// Leaves no trace of the parameters.
    pub(super) fn signature_alone(
        &mut self,
        returns: Qualified,
        parameters: &'u Parameters,
        span: Span,
    ) -> Result<Signature> {
        let (variables, lengths, enclosing) = (self.variables.len(), self.lengths.len(), self.scope.open());
        let lasting =
            |checker: &Self| (checker.program.functions.len(), checker.program.statics.len(), checker.hidden.len());
        let before: (usize, usize, usize) = lasting(self);
        let signature = self.signature(returns, span, parameters, &[])?.0;
        self.scope.close(enclosing);
        self.lengths.truncate(lengths);
        if lasting(self) == before {
            self.variables.truncate(variables);
            self.program.variables.truncate(variables);
        }
        Ok(signature)
    }

    /// Declares the parameters in the open scope.
    fn signature(
        &mut self,
        returns: Qualified,
        span: Span,
        parameters: &'u Parameters,
        old_style: &'u [syntax::Declaration],
    ) -> Result<(Signature, Vec<VarId>)> {
        if matches!(returns.ty, Type::Array(..) | Type::Function(_)) {
            return Err(Problem::error(span, "a function cannot return an array or a function"));
        }
        let later = || old_style.iter().flat_map(|it| it.declared.iter().map(move |declared| (it, declared)));
        let same_name = |left: &Declarator, right: &Declarator| {
            left.name.as_ref().zip(right.name.as_ref()).is_some_and(|(left, right)| left.name == right.name)
        };
        limits::CASES.allow(later().count() * parameters.list.len(), span)?;
        let is_stray = |declared: &syntax::Declared| {
            let is_listed = parameters.list.iter().any(|listed| same_name(&listed.declarator, &declared.declarator));
            parameters.is_prototype || declared.initialiser.is_some() || !is_listed
        };
        if later().any(|(_, declared)| is_stray(declared)) {
            return Err(Problem::error(span, "a `;` or a `{` is missing after this"));
        }
        let (mut types, mut ids) = (Vec::with_capacity(parameters.list.len()), Vec::new());
        for listed in &parameters.list {
            let (specifiers, declarator) = later()
                .find(|(_, declared)| same_name(&declared.declarator, &listed.declarator))
                .map_or((&listed.specifiers, &listed.declarator), |found| (&found.0.specifiers, &found.1.declarator));
            let (ty, id) = self.parameter(specifiers, declarator, listed.span)?;
            types.push(ty);
            ids.push(id);
        }
        let types = parameters.is_prototype.then_some(types);
        Ok((Signature { returns, parameters: types, is_variadic: parameters.is_variadic }, ids))
    }

    fn parameter(
        &mut self,
        specifiers: &'u Specifiers,
        declarator: &'u Declarator,
        span: Span,
    ) -> Result<(Qualified, VarId)> {
        if !matches!(specifiers.storage, Storage::Default | Storage::Register) {
            return Err(Problem::error(span, "a parameter can have only a type and a name"));
        }
        let base = self.base_type(specifiers)?;
        let mut whole = self.derive(base, &declarator.derived, span)?;
        if let Type::Array(element, length) = whole.ty {
            if matches!(length, crate::types::Length::Variable(_)) && !declarator.derived.is_empty() {
                self.lengths.pop();
            }
            (whole.ty, whole.is_unsized) = (Type::Pointer(element), false);
            whole.marks.consts <<= 1;
        }
        if let Type::Function(_) = whole.ty {
            whole = Type::Pointer(whole.ty.into()).into();
        }
        let facts = VariableFacts {
            marks: whole.marks,
            is_register: specifiers.storage == Storage::Register,
            ..Default::default()
        };
        let id = match &declarator.name {
            Some(name) => self.local_variable(name, whole.ty.clone(), facts)?,
            None => self.hidden_variable(whole.ty.clone(), span),
        };
        Ok((whole, id))
    }

    /// `defined` is how many parameters its definition has, if this is it.
    fn declare_function(
        &mut self,
        name: &'u Identifier,
        specifiers: &Specifiers,
        mut signature: Signature,
        defined: Option<usize>,
    ) -> Result<usize> {
        self.check_against_headers(name, &signature)?;
        let is_variable = |variable: &crate::typed::Variable| variable.function.is_none() && variable.name == name.name;
        if self.scope.find_in_block(&name.name).is_some_and(|symbol| !matches!(symbol, Symbol::Function(_)))
            || (self.body.id.is_some()
                && self
                    .program
                    .variables
                    .iter()
                    .zip(&self.variables)
                    .any(|(it, facts)| it.is_static && is_variable(it) && facts.unit == self.current))
        {
            return Err(declared_twice(&name.name, name.span));
        }
        let is_private = specifiers.storage == Storage::Static;
        let is_only_inline = specifiers.is_inline && specifiers.storage == Storage::Default;
        let index = self.callee_named(&name.name);
        if let Some(earlier) = index.map(|index| &mut self.callees[index]) {
            check_redeclaration(earlier, name, specifiers, &mut signature, defined)?;
            if signature.parameters.is_some() || earlier.signature.parameters.is_none() {
                earlier.signature = Rc::new(signature);
            }
            earlier.is_only_inline &= is_only_inline;
            earlier.is_implicit = false;
        } else {
            let callee = Callee::new(name.into(), Rc::new(signature), self.defined(&name.name), self.current);
            self.callees.push(Callee { is_private, is_only_inline, ..callee });
        }
        let index = index.unwrap_or(self.callees.len() - 1);
        self.scope.bind(&name.name, Symbol::Function(index), name.span).map(|()| index)
    }

    pub(super) fn function(&mut self, written: &'u syntax::Function) -> Result<()> {
        let (name, parameters) = parts(&written.declarator)?;
        let replaces_main = self.is_in_driver(written.span) && &*name.name == "main";
        let is_nested = self.body.id.is_some();
        let id = if is_nested {
            self.reserve(name.name.clone(), written.span, Linkage::Hidden)?
        } else {
            FunctionId(self.next_definition)
        };
        self.next_definition += u32::from(!is_nested);
        let storage = written.specifiers.storage;
        if matches!(storage, Storage::Typedef | Storage::Register) || (is_nested && storage != Storage::Default) {
            return Err(Problem::error(name.span, "only a type can stand before this function's name"));
        }
        self.warn_if_untyped(&written.specifiers, name);
        let base = self.base_type(&written.specifiers)?;
        let outer = std::mem::replace(&mut self.body, Body { id: Some(id), ..Body::default() });
        let enclosing = self.scope.open();
        let returns: Qualified = self.derive(base, &written.declarator.derived[1..], written.declarator.span)?;
        let (signature, mut ids) = self.signature(returns, written.declarator.span, parameters, &written.old_style)?;
        ids.iter().map(|id| self.program.variable(*id)).try_for_each(|it| self.check_complete(&it.ty, it.span))?;

        // The function's own name belongs outside the scope of its parameters.
        let inside = self.scope.suspend(enclosing);
        let index = if is_nested || replaces_main {
            if let Some(own) = self.defined("main").filter(|own| replaces_main && *own != id) {
                self.program.functions[own.0 as usize].name = REPLACED_MAIN.into();
            }
            self.callees.push(Callee {
                is_nested: true,
                ..Callee::new(name.into(), Rc::new(signature), Some(id), self.current)
            });
            let bind = if is_nested { super::scope::Scope::bind_new } else { super::scope::Scope::bind };
            bind(&mut self.scope, &name.name, Symbol::Function(self.callees.len() - 1), name.span)?;
            self.callees.len() - 1
        } else {
            self.declare_function(name, &written.specifiers, signature, Some(ids.len()))?
        };
        let enclosing = self.scope.resume(inside);
        if parameters.is_variadic {
            let extra: VarId = self.hidden_variable(Type::Pointer(Type::LONG.into()), parameters.span);
            self.scope.bind(EXTRA_ARGUMENTS, Symbol::Variable(extra), parameters.span)?;
            ids.push(extra);
        }
        let callee = &mut self.callees[index];
        (callee.is_defined, callee.span) = (true, name.span);
        let function = &mut self.program.functions[id.0 as usize];
        (function.parameters, function.returns) = (ids, callee.signature.returns.ty.clone());

        let mut body = std::mem::take(&mut self.lengths);
        if let syntax::StmtKind::Block(statements) = &written.body.kind {
            self.statements(statements, &mut body)?;
        }
        self.check_jumps()?;
        self.scope.close(enclosing);
        self.program.functions[id.0 as usize].body = body;
        self.body = outer;
        Ok(())
    }
}

fn check_redeclaration(
    earlier: &Callee,
    name: &Identifier,
    specifiers: &Specifiers,
    signature: &mut Signature,
    defined: Option<usize>,
) -> Result<()> {
    let error = |message: &str| Problem::error(name.span, format!("`{}` {message}", name.name));
    if earlier.is_defined && defined.is_some() {
        return Err(error("is defined twice").advise("remove one of them, or give it another name"));
    }
    if specifiers.storage == Storage::Static && !earlier.is_private {
        return Err(error("is `static` here, but not where it is first declared or called"));
    }
    let before = &*earlier.signature;
    // gcc lets `void` stand in for an `int` that was only assumed.
    if earlier.is_implicit && before.returns.ty == Type::INT && signature.returns.ty == Type::Void {
        return Ok(());
    }
    if defined.is_some() && specifiers.span.range().is_empty() && before.returns.ty == Type::Void {
        signature.returns = before.returns.clone();
        return Ok(());
    }
    let counts_differ = before.parameters.as_ref().zip(defined).is_some_and(|(before, now)| before.len() != now);
    let is_old_definition = defined.is_some() && signature.parameters.is_none();
    let agrees =
        if is_old_definition { before.returns.ty == signature.returns.ty } else { before.agrees_with(signature) };
    match (agrees && !counts_differ, earlier.is_implicit) {
        (true, _) => Ok(()),
        (false, true) => Err(error("does not match what C assumed when it was called above")
            .advise("move this function above its first call, or declare its prototype there")),
        (false, false) => Err(error("does not match its earlier declaration")
            .advise("the result and the parameters must have the same types in both")),
    }
}
