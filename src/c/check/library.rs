//! Calls of the standard library, and the student's own declarations of its names.

use std::sync::Arc;

use super::Checker;
use super::call::wrong_count;
use super::convert::passed_as;
use super::function::{Callee, Signature};
use super::resolve::{Marks, Qualified};
use crate::c::Span;
use crate::c::glibc::{self, Kind};
use crate::c::library::{CharClass, Library};
use crate::c::problem::{Problem, Result};
use crate::c::syntax::Identifier;
use crate::c::typed::{CompareOp, Expr, ExprKind};
use crate::c::types::{FloatType, IntType, Type};

/// A prototype in the letters of `names.txt`.
fn letters(name: &str) -> &'static str {
    // C11 took `gets` out of the header, but it still links.
    if name == "gets" { "ss" } else { glibc::entry(name).map_or("", |entry| entry.signature) }
}

impl Checker<'_> {
    pub(super) fn is_library(&self, name: &str) -> bool {
        name.starts_with('_') && name.len() > 2 && !name.as_bytes()[1].is_ascii_lowercase()
            || glibc::entry(name).is_some_and(|entry| {
                matches!(entry.kind, Kind::Function | Kind::Linked) || entry.is_declared_by(self.headers)
            })
    }

    fn lettered(&self, letter: u8) -> Option<Qualified> {
        let ty = match letter {
            b'v' => Type::Void,
            b'i' => Type::INT,
            b'u' => Type::Int(IntType::U32),
            b'l' | b'q' => Type::LONG,
            b'z' => Type::Int(IntType::U64),
            b'f' => Type::Float(FloatType::Float),
            b'd' => Type::DOUBLE,
            b'D' => Type::Float(FloatType::LongDouble),
            b's' | b'S' => Type::Pointer(self.character_type.clone()),
            b'p' | b'P' => self.address_type.clone(),
            b't' => Type::Pointer(Arc::new(Type::Pointer(self.character_type.clone()))),
            _ => return None,
        };
        let marks = Marks { consts: if matches!(letter, b'S' | b'P') { 2 } else { 0 }, is_twin: letter == b'q' };
        Some(Qualified { ty, marks, is_unsized: false })
    }

    fn library_signature(&self, name: &str) -> Option<Signature> {
        let letters = letters(name);
        let mut types = letters.trim_end_matches('.').bytes().map(|letter| self.lettered(letter));
        let returns = types.next()??;
        Some(Signature {
            returns,
            parameters: Some(types.collect::<Option<_>>()?),
            is_variadic: letters.ends_with('.'),
        })
    }

    /// The prototype that gcc has for a name before the program declares it.
    pub(super) fn known_signature(&self, name: &str) -> Option<Signature> {
        let is_known = self.headers.declared(name).is_some() || glibc::function(name).is_some_and(glibc::is_built_in);
        self.library_signature(name).filter(|_| is_known)
    }

    /// A function of the student's must agree with any that an included header declares under its name.
    pub(super) fn check_against_headers(&self, name: &Identifier, own: &Signature) -> Result<()> {
        let Some(entry) = self.headers.declared(&name.name).filter(|entry| entry.kind != Kind::Macro) else {
            return Ok(());
        };
        let is_macro = matches!(glibc::function(&name.name), Some(Library::Is(_)));
        let count = own.parameters.as_ref().map(|parameters| parameters.len() + 1);
        match self.library_signature(&name.name) {
            Some(theirs) if theirs.agrees_with(own) && !is_macro => Ok(()),
            None if entry.kind == Kind::Function && count.is_none_or(|count| count == entry.signature.len()) => {
                Err(Problem::unsupported(name.span, format!("declaring `{}`, which a header declares too", name.name)))
            }
            _ => Err(super::scope::taken(&name.name, name.span)),
        }
    }

    /// gcc works these out itself, and never calls a function of the student's that has their prototype.
    pub(super) fn is_replaced_by_gcc(&self, callee: &Callee) -> bool {
        matches!(callee.name, "abs" | "labs" | "llabs" | "fabs" | "fabsf")
            && !callee.is_private
            && self.library_signature(callee.name).is_some_and(|theirs| theirs == *callee.signature)
    }

    /// `declared` is the student's own declaration of it.
    pub(super) fn library_call(
        &mut self,
        name: &Identifier,
        declared: Option<usize>,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        if &*name.name == "assert" {
            return self.assertion(arguments, span);
        }
        let unsupported = |what: &str| Problem::unsupported(name.span, format!("`{}`{what}", name.name));
        let function = glibc::function(&name.name).ok_or_else(|| unsupported(""))?;
        let is_included = self.headers.declared(&name.name).is_some();
        let is_checked = is_included || glibc::is_built_in(function);
        let letters = letters(&name.name).as_bytes();
        let (fixed, is_variadic) = letters.strip_suffix(b".").map_or((letters, false), |fixed| (fixed, true));
        let type_at = |checker: &Self, at: usize| fixed.get(at).and_then(|letter| checker.lettered(*letter));
        let ty = type_at(self, 0).ok_or_else(|| unsupported(""))?.ty;
        if let Some(own) = declared.map(|index| &self.callees[index].signature) {
            if !self.library_signature(&name.name).is_some_and(|theirs| theirs.agrees_with(own)) {
                return Err(unsupported(" with a prototype that is not the library's"));
            }
        } else if !is_included && function != Library::Gets {
            let advice = glibc::include_advice(&name.name);
            if !is_checked && ty != Type::INT {
                return Err(unsupported(" without its header").help(advice));
            }
            self.warn(|| {
                Problem::warning(name.span, format!("`{}` is used without its header", name.name)).help(advice)
            });
        }
        let wanted = fixed.len() - 1;
        if arguments.len() < wanted || (arguments.len() > wanted && !is_variadic) {
            let count = wrong_count(&name.name, wanted, arguments.len(), span);
            return Err(if is_checked { count } else { unsupported(" with these arguments") });
        }
        for (at, slot) in arguments.iter_mut().enumerate() {
            let argument = std::mem::replace(slot, Expr { kind: ExprKind::Null, ty: Type::Void, span });
            let ty = type_at(self, at + 1).map_or_else(|| passed_as(&argument.ty), |parameter| parameter.ty);
            *slot = match self.assign_as(argument, &ty) {
                Err(_) if !is_checked => return Err(unsupported(" with these arguments")),
                converted => converted?,
            };
        }
        let call = Expr { kind: ExprKind::Library(function, arguments), ty, span };
        // Without the header's macro, gcc turns `isdigit` into a comparison.
        if function == Library::Is(CharClass::Digit) && !is_included {
            let zero = Expr { kind: ExprKind::Int(0), ty: Type::INT, span };
            let kind = ExprKind::Compare(CompareOp::NotEqual, Box::new(call), Box::new(zero));
            return Ok(Expr { kind, ty: Type::INT, span });
        }
        Ok(call)
    }

    fn assertion(&self, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        match &arguments[..] {
            [condition] if condition.ty.is_scalar() => {
                Ok(Expr { kind: ExprKind::Library(Library::Assert, arguments), ty: Type::Void, span })
            }
            [other] => Err(self.misfit(other, "a condition")),
            _ => Err(wrong_count("assert", 1, arguments.len(), span)),
        }
    }
}
