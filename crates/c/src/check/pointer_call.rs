//! Pointers to functions, and the arguments that stand for a `...`.

use std::sync::Arc;

use super::Checker;
use super::convert::passed_as;
use super::function::{Named, Signature};
use super::library::without_macro;
use super::link::Linkage;
use super::scope::Symbol;
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{Expr, ExprKind, FunctionId, Stmt, StmtKind, VarId};
use crate::types::{Length, Type};
use crate::{Span, syntax};

/// The hidden last parameter of a variadic function, which `va_start` reads.
pub(super) const EXTRA_ARGUMENTS: &str = "__arguments";

impl<'u> Checker<'u> {
    pub(super) fn call_through(
        &mut self,
        callee: &'u syntax::Expr,
        written: &'u [Arc<syntax::Expr>],
        span: Span,
    ) -> Result<Expr> {
        match &callee.without_parentheses().kind {
            // Parentheses keep a header's macro away.
            syntax::ExprKind::Name(name) => {
                self.call(Named { name, span: callee.span }, written, span).map(without_macro)
            }
            _ => self.value(callee).and_then(|pointer| self.call_pointer(pointer, written, span)),
        }
    }

    pub(super) fn call_pointer(&mut self, pointer: Expr, written: &'u [Arc<syntax::Expr>], span: Span) -> Result<Expr> {
        let Some(Type::Function(function)) = pointer.ty.element().cloned() else {
            let after: Span = Span { start: pointer.span.end, end: span.end };
            return Err(Problem::error(after, "this `(` follows something that is not a function")
                .advise("an operator such as `*`, or a `;`, is missing before it"));
        };
        let given: Vec<Expr> = written.iter().map(|argument| self.value(argument)).collect::<Result<_>>()?;
        let types: Vec<Type> =
            function.parameters.clone().unwrap_or_else(|| given.iter().map(|it| passed_as(&it.ty)).collect());
        let parameters = Some(types.into_iter().map(Into::into).collect());
        let signature =
            Signature { returns: function.returns.clone().into(), parameters, is_variadic: function.is_variadic };
        let mut operands: Vec<Expr> = self.arguments("this function", &signature, given, span)?;
        operands.insert(0, pointer);
        // The lowering has a `qsort` of its own.
        if !crate::is_in_runtime(span) {
            self.only_interpret("a pointer to a function", span);
        }
        Ok(Expr { kind: ExprKind::Library(Library::CallThrough, operands), ty: function.returns.clone(), span })
    }

    pub(super) fn function_address(&mut self, name: Named<'u>) -> Result<Expr> {
        let known: Option<usize> =
            if let Some(Symbol::Function(index)) = self.scope.find(name.name) { Some(*index) } else { None };
        let (id, ty): (FunctionId, Type) = match known.and_then(|index| Some((index, self.callees[index].id?))) {
            Some((index, id)) => {
                self.callees[index].last_use = Some(name.span);
                (id, self.callees[index].signature.to_type())
            }
            _ if self.is_library(name.name) => self.stand_in(name, known)?,
            _ => return Err(self.undefined(name.name, name.span)),
        };
        Ok(Expr {
            kind: ExprKind::Library(Library::AddressOf(id), Vec::new()),
            ty: Type::Pointer(ty.into()),
            span: name.span,
        })
    }

    /// A function of the program that only calls one of the library's, and so has an address.
    fn stand_in(&mut self, name: Named<'u>, known: Option<usize>) -> Result<(FunctionId, Type)> {
        if let Some(Symbol::Function(index)) = self.runtime_symbol(name.name)?
            && let Some(id) = self.callees[index].id
        {
            return Ok((id, self.callees[index].signature.to_type()));
        }
        let signature: Signature = self
            .library_signature(name.name)
            .filter(|signature| !signature.is_variadic)
            .ok_or_else(|| Problem::unsupported(name.span, format!("a pointer to `{}`", name.name)))?;
        let mut made = self.program.functions.iter().zip(&self.linkages);
        let own_name: String = format!("{} (library)", name.name);
        if let Some(at) =
            made.position(|(function, linkage)| *function.name == *own_name && *linkage == Linkage::Hidden)
        {
            return Ok((FunctionId(at as u32), signature.to_type()));
        }
        let types: Vec<Type> = signature.parameters.iter().flatten().map(|parameter| parameter.ty.clone()).collect();
        let id: FunctionId =
            self.made_function(&own_name, &types, signature.returns.ty.clone(), |checker, arguments, span| {
                // A pointer leads to glibc's own function, which has neither the macro's answer nor gcc's.
                let call: Expr = checker.library_call(Named { span, ..name }, known, arguments, span)?;
                Ok(vec![if call.ty == Type::Void { StmtKind::Expr(call) } else { StmtKind::Return(Some(call)) }])
            })?;
        Ok((id, signature.to_type()))
    }

    /// Adds a function that is not written anywhere. `body` gets the values of its parameters, and a span for its code.
    pub(super) fn made_function(
        &mut self,
        name: &str,
        types: &[Type],
        returns: Type,
        body: impl FnOnce(&mut Self, Vec<Expr>, Span) -> Result<Vec<StmtKind>>,
    ) -> Result<FunctionId> {
        let span: Span = crate::runtime::nowhere();
        let id: FunctionId = self.reserve(name.into(), span, Linkage::Hidden)?;
        let outer: Option<FunctionId> = self.body.id.replace(id);
        let parameters: Vec<VarId> = types.iter().map(|ty| self.hidden_variable(ty.clone(), span)).collect();
        let values = parameters.iter().map(|&id| self.variable_place(id, span).and_then(|place| self.load(place)));
        let values: Vec<Expr> = values.collect::<Result<_>>()?;
        let statements: Vec<Stmt> = body(self, values, span)?.into_iter().map(|kind| Stmt { kind, span }).collect();
        self.body.id = outer;
        let function = &mut self.program.functions[id.0 as usize];
        (function.parameters, function.returns, function.body) = (parameters, returns, statements);
        Ok(id)
    }

    /// The one argument that carries all those for a `...`.
    pub(super) fn packed(&mut self, extra: Vec<Expr>, span: Span) -> Result<Expr> {
        let words: Length = Length::Fixed(2 * extra.len() as u64 + 1);
        let holder = self.declared_hidden(Type::Array(Type::LONG.into(), words), span)?;
        let mut operands: Vec<Expr> = vec![self.load(holder)?];
        for argument in extra {
            if let Type::Struct(_) = argument.ty {
                return Err(Problem::unsupported(argument.span, "a struct as an argument for `...`"));
            }
            let ty: Type = passed_as(&argument.ty);
            operands.push(self.assign_as(argument, &ty)?);
        }
        self.only_interpret("a function with `...`", span);
        Ok(Expr { ty: operands[0].ty.clone(), kind: ExprKind::Library(Library::PackArguments, operands), span })
    }
}
