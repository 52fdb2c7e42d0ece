//! Warnings of what gcc 12 lets by and newer compilers refuse, and of what only a newer one reads.

use super::Checker;
use super::convert::{cast, is_compatible};
use super::function::Named;
use crate::problem::Problem;
use crate::syntax::{Identifier, Specifiers};
use crate::typed::{Expr, ExprKind};
use crate::types::{IntType, Type};
use crate::{Span, glibc};

const REFUSED: &str = "which gcc 14 and later refuse";

impl Checker<'_> {
    pub(super) fn warn_if_untyped(&mut self, specifiers: &Specifiers, name: &Identifier) {
        if specifiers.span.range().is_empty() {
            self.warn(|| {
                Problem::warning(name.span, format!("`{}` has no type, {REFUSED}", name.name))
                    .advise("write its type before it, such as `int`")
            });
        }
    }

    /// For a call of the library's function. `is_declared` says that a header or the student has declared it.
    pub(super) fn warn_of_call(&mut self, name: Named, is_declared: bool) {
        if name.name == "gets" {
            self.warn(|| {
                Problem::warning(name.span, format!("`gets` is no longer a part of C, and is a call {REFUSED}"))
                    .advise("use `fgets(line, sizeof line, stdin)`, which also keeps the newline")
            });
        } else if !is_declared {
            self.warn(|| {
                Problem::warning(name.span, format!("`{}` is used without its header, {REFUSED}", name.name))
                    .help(glibc::include_advice(name.name))
            });
        }
    }

    /// For a pointer that is assigned, passed or returned as another.
    pub(super) fn warn_if_other_target(&mut self, value: &Expr, ty: &Type) {
        let fits = |(from, to): (&Type, &Type)| match (from, to) {
            (Type::Void, _) | (_, Type::Void) => true,
            (Type::Int(from), Type::Int(to)) => from.bytes() == to.bytes(),
            _ => is_compatible(from, to),
        };
        if self.warnings.is_some() && !value.ty.element().zip(ty.element()).is_none_or(fits) {
            let (from, to): (String, String) = (self.describe(&value.ty), self.describe(ty));
            let (message, advice): (String, &str) = match from == to {
                true => ("this points to another type than is wanted here".into(), "compare the two declarations"),
                false => {
                    (format!("this is `{from}`, but is used as `{to}`"), "look for a `&` or a `*` too many or too few")
                }
            };
            self.warn(|| Problem::warning(value.span, format!("{message}, {REFUSED}")).advise(advice));
        }
    }

    pub(super) fn warn_if_return_misfits(&mut self, value: Option<&Expr>, returns: &Type, span: Span) {
        let (message, advice): (&str, &str) = match (value, returns) {
            (Some(value), Type::Void) if value.ty != Type::Void => {
                ("this `return` has a value in a `void` function", "leave the value out, or give the function a type")
            }
            (Some(_), _) | (None, Type::Void) => return,
            (None, _) => ("this `return` has no value in a function that should give one", "add the value"),
        };
        self.warn(|| Problem::warning(span, format!("{message}, {REFUSED}")).advise(advice));
    }

    /// What C23 makes of a name that nothing has declared.
    pub(super) fn newer_constant(&mut self, name: &str, span: Span) -> Option<Expr> {
        let (value, ty): (i128, Type) = match name {
            "true" | "false" => ((name == "true").into(), Type::Int(IntType::Bool)),
            "nullptr" => (0, self.address_type.clone()),
            _ => return None,
        };
        self.warn_of_newer_word(name, span);
        Some(cast(Expr { kind: ExprKind::Int(value), ty: Type::INT, span }, &ty))
    }

    /// Once, as the cure for the first is the cure for all.
    pub(super) fn warn_of_newer_word(&mut self, word: &str, span: Span) {
        let is_null: bool = word == "nullptr";
        if !std::mem::replace(&mut self.habits.has_newer_words[usize::from(is_null)], true) {
            let advice: &str = if is_null { "`NULL` works everywhere" } else { "add `#include <stdbool.h>`" };
            self.warn(|| {
                Problem::warning(span, format!("only the newest compilers know `{word}` by itself")).advise(advice)
            });
        }
    }
}
