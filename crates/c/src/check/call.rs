//! Calls of the program's own functions.

use std::rc::Rc;
use std::sync::Arc;

use super::Checker;
use super::convert::{cast, passed_as};
use super::function::{Callee, Named, Signature};

use super::resolve::is_variable_length;
use super::scope::Symbol;
use crate::problem::{Problem, Result};
use crate::typed::{Expr, ExprKind, PlaceKind};
use crate::types::Type;
use crate::{Span, glibc, spelling, syntax};

pub(super) fn wrong_count(name: &str, wanted: usize, given: usize, span: Span) -> Problem {
    let plural = if wanted == 1 { "" } else { "s" };
    Problem::error(span, format!("`{name}` takes {wanted} argument{plural}, but is given {given}"))
}

impl<'u> Checker<'u> {
    pub(super) fn call(&mut self, name: Named<'u>, written: &'u [Arc<syntax::Expr>], span: Span) -> Result<Expr> {
        let known = match self.scope.find(name.name) {
            Some(Symbol::Function(index)) => Some(*index),
            Some(Symbol::Variable(id))
                if matches!(self.program.variable(*id).ty.element(), Some(Type::Function(_))) =>
            {
                let pointer: Expr = self.variable_place(*id, name.span).and_then(|place| self.load(place))?;
                return self.call_pointer(pointer, written, span);
            }
            Some(_) => {
                return Err(Problem::error(name.span, format!("`{}` is not a function here", name.name)).advise(
                    "to multiply, write `*`; for an element, `[ ]`; and a variable hides a function of its name",
                ));
            }
            None => None,
        };
        let arguments = written.iter().map(|argument| self.value(argument)).collect::<Result<Vec<_>>>()?;
        self.call_with(name, known, arguments, span)
    }

    /// `known` is the callee that the name means here, if it is declared.
    pub(super) fn call_with(
        &mut self,
        name: Named<'u>,
        known: Option<usize>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        let is_own = known.map_or_else(|| self.defined(name.name).is_some(), |index| self.callees[index].id.is_some());
        if !is_own && self.is_library(name.name) {
            return self.library_call(name, known, arguments, span);
        }
        let index = known.map_or_else(|| self.declare_implicitly(name), Ok)?;
        self.callees[index].last_use = Some(name.span);
        if self.is_replaced_by_gcc(index, name.span)? {
            return self.library_call(name, known, arguments, span);
        }
        let (id, signature) = (self.callees[index].id, self.callees[index].signature.clone());
        let (arguments, ty) = match &signature.parameters {
            Some(_) => (self.arguments(name.name, &signature, arguments, span)?, signature.returns.ty.clone()),
            None => self.unprototyped(index, arguments, span)?,
        };
        let Some(id) = id else {
            // The program links only if this can never run, so any value will do.
            self.undefined_calls.push((index, name.span));
            return Ok(cast(Expr { kind: ExprKind::Int(0), ty: Type::INT, span }, &ty));
        };
        self.note_if_built_in(index, &arguments, span);
        Ok(Expr { kind: ExprKind::Call(id, arguments), ty, span })
    }

    /// A call of an undeclared name declares `int name()`, unless gcc or a header knows better.
    fn declare_implicitly(&mut self, name: Named<'u>) -> Result<usize> {
        let index = self.callee_named(name.name);
        let index = index.unwrap_or_else(|| {
            let unknown = Signature { returns: Type::INT.into(), parameters: None, is_variadic: false };
            let signature = Rc::new(self.known_signature(name.name).unwrap_or(unknown));
            self.callees.push(Callee {
                is_implicit: true,
                ..Callee::new(name, signature, self.defined(name.name), self.current)
            });
            self.callees.len() - 1
        });
        if !self.is_in_driver(name.span) {
            self.warn(|| {
                Problem::warning(
                    name.span,
                    format!("`{}` is called before it is declared, which gcc 14 and later refuse", name.name),
                )
                .advise("define it above this line, or declare its prototype there")
            });
        }
        self.scope.bind(name.name, Symbol::Function(index), name.span)?;
        Ok(index)
    }

    pub(super) fn arguments(
        &mut self,
        name: &str,
        signature: &Signature,
        mut given: Vec<Expr>,
        span: Span,
    ) -> Result<Vec<Expr>> {
        let parameters = signature.parameters.as_deref().unwrap_or_default();
        if given.len() < parameters.len() || (given.len() > parameters.len() && !signature.is_variadic) {
            return Err(wrong_count(name, parameters.len(), given.len(), span));
        }
        let extra: Vec<Expr> = given.split_off(parameters.len());
        let fixed = given.into_iter().zip(parameters).map(|(argument, parameter)| self.pass(argument, &parameter.ty));
        let mut passed: Vec<Expr> = fixed.collect::<Result<_>>()?;
        if signature.is_variadic {
            passed.push(self.packed(extra, span)?);
        }
        Ok(passed)
    }

    fn pass(&mut self, argument: Expr, ty: &Type) -> Result<Expr> {
        match &argument.ty {
            // The lengths in such a type belong to the callee, and mean nothing at the call.
            Type::Pointer(_) if is_variable_length(ty) => Ok(argument),
            Type::Int(_) if is_variable_length(ty) => Ok(cast(argument, &self.address_type)),
            _ => self.assign_as(argument, ty),
        }
    }

    /// gcc checks nothing in such a call. It works if each argument travels in the register that its parameter reads.
    fn unprototyped(&mut self, index: usize, given: Vec<Expr>, span: Span) -> Result<(Vec<Expr>, Type)> {
        if let Some(nothing) = given.iter().find(|argument| argument.ty == Type::Void) {
            return Err(self.misfit(nothing, "a value"));
        }
        let callee = &self.callees[index];
        let program = if callee.is_defined { Some(&self.program) } else { self.first_pass };
        let Some((program, id)) = program.zip(callee.id) else {
            self.has_guessed = true;
            return Ok((given, callee.signature.returns.ty.clone()));
        };
        let function = program.function(id);
        let types: Vec<Type> = function.parameters.iter().map(|id| program.variable(*id).ty.clone()).collect();
        let returns = function.returns.clone();
        let travels_alike = |(argument, ty): (&Expr, &Type)| match (passed_as(&argument.ty), passed_as(ty)) {
            (Type::Int(from), Type::Int(to)) => {
                from.bytes() >= to.bytes() || matches!(argument.kind, ExprKind::Int(0..))
            }
            (Type::Pointer(_) | Type::Int(_), Type::Pointer(_) | Type::Int(_)) => true,
            (from, to) => from == to,
        };
        let is_variadic: bool = function.parameters.last().is_some_and(|id| program.variable(*id).name.is_empty());
        if is_variadic || !given.iter().zip(&types).all(travels_alike) || !given.iter().skip(types.len()).all(is_inert)
        {
            return Err(Problem::unsupported(span, "a call whose arguments do not fit the function's parameters"));
        }
        let arguments = given.into_iter().zip(&types).map(|(argument, ty)| self.pass(argument, ty));
        Ok((arguments.collect::<Result<_>>()?, returns))
    }

    pub(super) fn undefined(&self, name: &str, used: Span) -> Problem {
        let own = self.program.functions.iter().map(|function| &*function.name).filter(|own| *own != "main");
        if !self.program.is_own(used) {
            let near = spelling::nearest(name, own)
                .and_then(|near| self.callees.iter().find(|it| it.name == near && self.program.is_own(it.span)));
            let message = format!("the assignment asks for a function called `{name}`, but there is none");
            return Problem::error(near.map_or(Span::default(), |near| near.span), message);
        }
        let library = glibc::usual_names().chain(["if", "while", "return", "sizeof"]).map(|name| -> &str { name });
        let help = glibc::include_advice(name).or_else(|| spelling::did_you_mean(name, own.chain(library)));
        let help = help.unwrap_or_else(|| "C has no function of this name, so the program must define it".to_owned());
        Problem::error(used, format!("the function `{name}` is not defined anywhere")).help(help)
    }
}

/// Whether leaving an argument out changes nothing.
fn is_inert(argument: &Expr) -> bool {
    match &argument.kind {
        ExprKind::Int(_) | ExprKind::Float(_) => true,
        ExprKind::Load(place) | ExprKind::Decay(place) | ExprKind::Address(place) => {
            matches!(place.kind, PlaceKind::Variable(_) | PlaceKind::String(_))
        }
        _ => false,
    }
}
