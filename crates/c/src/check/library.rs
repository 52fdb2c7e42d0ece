//! Calls of the standard library, and the student's own declarations of its names.

use std::sync::Arc;

use super::Checker;
use super::call::wrong_count;
use super::convert::{cast, passed_as};
use super::cs50::Getter;
use super::function::{Named, Signature};
use super::resolve::{Marks, Qualified};
use super::scope::Symbol;
use crate::glibc::Kind;
use crate::library::{CharClass, Library};
use crate::problem::{Problem, Result};
use crate::syntax::Identifier;
use crate::typed::{CompareOp, Expr, ExprKind};
use crate::types::{FloatType, IntType, Type};
use crate::{Math, Span, format, glibc};

/// A prototype in the letters of `names.txt`.
fn letters(name: &str) -> &'static str {
    // C11 took `gets` out of the header, but it still links.
    if name == "gets" { "ss" } else { glibc::entry(name).map_or("", |entry| entry.signature) }
}

fn unsupported(name: Named, how: &str) -> Problem {
    Problem::unsupported(name.span, format!("`{}`{how}", name.name))
}

/// An undeclared function is taken as `int name()`. Only where that cannot be right does gcc use what it knows of it.
fn gets_prototype(name: &str) -> bool {
    let fits_guess = letters(name).starts_with('i') && !letters(name).ends_with('.');
    !fits_guess && glibc::function(name).is_some_and(glibc::is_built_in)
}

/// Without the header's macro, gcc turns `isdigit` into a comparison.
pub(super) fn without_macro(call: Expr) -> Expr {
    let ExprKind::Library(Library::Is(CharClass::Digit), _) = call.kind else { return call };
    let span: Span = call.span;
    let zero: Expr = Expr { kind: ExprKind::Int(0), ty: Type::INT, span };
    Expr { kind: ExprKind::Compare(CompareOp::NotEqual, Box::new(call), Box::new(zero)), ty: Type::INT, span }
}

impl<'u> Checker<'u> {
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
            b'z' | b'Q' => Type::Int(IntType::U64),
            b'f' => Type::Float(FloatType::Float),
            b'd' => Type::DOUBLE,
            b'D' => Type::Float(FloatType::LongDouble),
            b's' | b'S' => Type::Pointer(self.character_type.clone()),
            b'p' | b'P' => self.address_type.clone(),
            b't' => Type::Pointer(Arc::new(Type::Pointer(self.character_type.clone()))),
            _ => return None,
        };
        let marks = Marks {
            consts: if matches!(letter, b'S' | b'P') { 2 } else { 0 },
            is_twin: matches!(letter, b'q' | b'Q'),
            enumeration: 0,
        };
        Some(Qualified { ty, marks, is_unsized: false })
    }

    pub(super) fn library_signature(&self, name: &str) -> Option<Signature> {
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
        self.library_signature(name).filter(|_| self.headers.declared(name).is_some() || gets_prototype(name))
    }

    /// A function of the student's must agree with any that an included header declares under its name.
    pub(super) fn check_against_headers(&self, name: &Identifier, own: &Signature) -> Result<()> {
        let Some(entry) = self.headers.declared(&name.name).filter(|entry| entry.kind != Kind::Macro) else {
            return Ok(());
        };
        let is_macro = matches!(glibc::function(&name.name), Some(Library::Is(_)));
        let count = own.parameters.as_ref().map(|parameters| parameters.len() + 1);
        match self.library_signature(&name.name) {
            // The library's own files define what their headers declare.
            _ if crate::is_in_runtime(name.span) => Ok(()),
            Some(theirs) if theirs.agrees_with(own) && !is_macro => Ok(()),
            None if entry.kind == Kind::Function && count.is_none_or(|count| count == entry.signature.len()) => {
                Err(Problem::unsupported(name.span, format!("declaring `{}`, which a header declares too", name.name)))
            }
            _ => Err(super::scope::taken(&name.name, name.span)),
        }
    }

    /// `declared` is the student's own declaration of it.
    pub(super) fn library_call(
        &mut self,
        name: Named,
        declared: Option<usize>,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        if name.name == "assert" {
            return self.assertion(arguments, span);
        }
        if matches!(
            (name.name, arguments.first()),
            ("fseek" | "ftell" | "rewind", Some(Expr { kind: ExprKind::Stream(_), .. }))
        ) {
            return Err(unsupported(name, " on a standard stream"));
        }
        if let Some(getter) = Getter::named(name.name).filter(|_| self.headers.declared(name.name).is_some()) {
            return self.prompted_read(name, getter, arguments, span);
        }
        if let Some(Symbol::Function(index)) = self.runtime_symbol(name.name)? {
            return self.runtime_call(name, index, declared, arguments, span);
        }
        let function = glibc::function(name.name).ok_or_else(|| unsupported(name, ""))?;
        let letters = letters(name.name).as_bytes();
        if letters.contains(&b'D') {
            use Math::{Ceil, Fabs, Floor, Fmod, Pow, Round, Sqrt, Trunc};
            if !matches!(function, Library::Math(Sqrt | Fabs | Floor | Ceil | Round | Trunc | Fmod | Pow)) {
                return Err(
                    unsupported(name, "").advise("use the function for a `double`, whose name lacks the last `l`")
                );
            }
            self.only_interpret("`long double`", span);
        }
        let ty = letters.first().and_then(|letter| self.lettered(*letter)).ok_or_else(|| unsupported(name, ""))?.ty;
        let is_included = self.headers.declared(name.name).is_some() || name.name.starts_with("__");
        if is_included || self.has_prototype_anyway(name, declared, &ty)? {
            self.convert_arguments(name, &letters[1..], &mut arguments, span)?;
        } else {
            // Nothing converts a floating-point argument, so the function would read junk from another register.
            let is_real = arguments.iter().any(|argument| matches!(argument.ty, Type::Float(_)));
            if is_real && name.name == "abs" && arguments.len() == 1 {
                self.warn(|| {
                    Problem::warning(name.span, "`abs` is for whole numbers, and gives nonsense here")
                        .help(String::from("use `fabs`, from <math.h>"))
                });
                return Ok(Expr { kind: ExprKind::Library(Library::GarbledAbs, arguments), ty, span });
            }
            if is_real || self.convert_arguments(name, &letters[1..], &mut arguments, span).is_err() {
                let what = " without its header, on arguments that are not those it takes";
                return Err(unsupported(name, what).help(glibc::include_advice(name.name)));
            }
        }
        self.check_format(function, &arguments)?;
        self.note_library_call(function, span);
        self.warn_of_call(name, is_included || declared.is_some());
        self.warn_of_waiting(function, &arguments, span);
        if let Library::Math(Math::Sinh | Math::Cosh | Math::Tanh | Math::Exp2 | Math::Rint | Math::Copysign) = function
        {
            self.only_interpret("this function of <math.h>", span);
        }
        let kind: ExprKind = match self.folded_comparison(function, &arguments, span)? {
            Some(sign) => ExprKind::Int(sign),
            None => ExprKind::Library(function, arguments),
        };
        let call: Expr = Expr { kind, ty, span };
        Ok(if is_included { call } else { without_macro(call) })
    }

    /// `index` is the function's callee in its file of `runtime`.
    fn runtime_call(
        &mut self,
        name: Named,
        index: usize,
        declared: Option<usize>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        let (id, signature) =
            (self.callees[index].id.ok_or_else(|| unsupported(name, ""))?, self.callees[index].signature.clone());
        if declared.is_some_and(|own| !self.callees[own].signature.agrees_with(&signature)) {
            return Err(unsupported(name, " with a prototype that is not the library's"));
        }
        let (mut ty, advice) = (signature.returns.ty.clone(), || glibc::include_advice(name.name));
        let is_real = |argument: &Expr| matches!(argument.ty, Type::Float(_));
        if declared.is_none() && self.headers.declared(name.name).is_none() {
            // It is then taken to give an `int`, and nothing converts its arguments.
            if !matches!(ty, Type::Void | Type::Int(_)) || (arguments.iter().any(is_real) && !signature.is_variadic) {
                return Err(unsupported(name, " without its header").help(advice()));
            }
            if ty != Type::Void {
                ty = Type::INT;
            }
            self.warn_of_call(name, false);
        }
        let arguments: Vec<Expr> = self.arguments(name.name, &signature, arguments, span)?;
        Ok(cast(Expr { kind: ExprKind::Call(id, arguments), ty: signature.returns.ty.clone(), span }, &ty))
    }

    pub(super) fn check_format(&self, function: Library, arguments: &[Expr]) -> Result<()> {
        let Some(format::Use { at, is_for_reading, .. }) = format::Use::by(function) else { return Ok(()) };
        match self.literal_text(&arguments[at]).and_then(|format| format::unmodelled(format, is_for_reading)) {
            Some(written) => {
                Err(Problem::unsupported(arguments[at].span, format!("`{}` in a format", written.escape_ascii())))
            }
            None => Ok(()),
        }
    }

    /// For a library function whose header is not included.
    fn has_prototype_anyway(&mut self, name: Named, declared: Option<usize>, returns: &Type) -> Result<bool> {
        if let Some(own) = declared.map(|index| &self.callees[index].signature) {
            return match self.library_signature(name.name).is_some_and(|theirs| theirs.agrees_with(own)) {
                true => Ok(own.parameters.is_some()),
                false => Err(unsupported(name, " with a prototype that is not the library's")),
            };
        }
        let has_prototype: bool = gets_prototype(name.name);
        if name.name != "gets" && !has_prototype && ![Type::INT, Type::Void].contains(returns) {
            return Err(unsupported(name, " without its header").help(glibc::include_advice(name.name)));
        }
        Ok(has_prototype)
    }

    fn convert_arguments(&mut self, name: Named, letters: &[u8], arguments: &mut [Expr], span: Span) -> Result<()> {
        let fixed = letters.strip_suffix(b".").unwrap_or(letters);
        if arguments.len() < fixed.len() || (arguments.len() > fixed.len() && fixed == letters) {
            return Err(wrong_count(name.name, fixed.len(), arguments.len(), span));
        }
        for (at, slot) in arguments.iter_mut().enumerate() {
            let argument = std::mem::replace(slot, Expr { kind: ExprKind::Null, ty: Type::Void, span });
            let parameter = fixed.get(at).and_then(|letter| self.lettered(*letter));
            let ty = parameter.map_or_else(|| passed_as(&argument.ty), |parameter| parameter.ty);
            *slot = self.assign_as(argument, &ty)?;
        }
        Ok(())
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
