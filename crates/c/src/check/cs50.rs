//! The functions of `cs50.h`, and the calls that programs from Windows make only to hold or clear their window or
//! to show its accents.

use super::Checker;
use super::call::wrong_count;
use super::convert::{cast, passed_as};
use super::function::Named;
use super::scope::Symbol;
use crate::Span;
use crate::library::{Library, Line};
use crate::problem::{Problem, Result};
use crate::typed::{Expr, ExprKind, FunctionId, Loop, Stmt, StmtKind, UnaryOp};
use crate::types::{FloatType, Type};

/// One of the `get_` functions.
pub(super) struct Getter {
    line: Line,
    /// How the names of its two functions in `runtime` end, and the argument of the first.
    reader: &'static str,
    argument: Option<i64>,
    returns: Type,
}

impl Getter {
    pub fn named(name: &str) -> Option<Self> {
        let (line, reader, argument, returns): (Line, &str, Option<i64>, Type) = match name {
            "get_int" => (Line::Int, "whole", Some(i32::MAX.into()), Type::INT),
            "get_long" | "get_long_long" => (Line::Long, "whole", Some(i64::MAX), Type::LONG),
            "get_float" => (Line::Decimal, "decimal", Some(1), Type::Float(FloatType::Float)),
            "get_double" => (Line::Decimal, "decimal", Some(0), Type::DOUBLE),
            "get_char" => (Line::Character, "character", None, Type::CHAR),
            "get_string" => (Line::Text, "text", None, Type::Pointer(Type::CHAR.into())),
            _ => return None,
        };
        Some(Self { line, reader, argument, returns })
    }
}

impl<'u> Checker<'u> {
    /// Each call becomes a function of its own, in which the format is still a literal:
    ///
    /// ```text
    /// get_int("Age of %s: ", name)     int get_int(char *a) { do printf("Age of %s: ", a); while (!try()); return answer(); }
    /// ```
    pub(super) fn prompted_read(
        &mut self,
        name: Named,
        getter: Getter,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        if arguments.is_empty() {
            return Err(wrong_count(name.name, 1, 0, span).advise("give it a prompt, as in `get_int(\"Number: \")`"));
        }
        let mut shown: Vec<Expr> = Vec::new();
        for argument in arguments {
            let ty: Type =
                if shown.is_empty() { Type::Pointer(self.character_type.clone()) } else { passed_as(&argument.ty) };
            shown.push(self.assign_as(argument, &ty)?);
        }
        self.check_format(Library::Printf, &shown)?;
        self.note_library_call(Library::Printf, span);
        let is_fixed: bool = matches!(shown[0].kind, ExprKind::Null) || self.literal_text(&shown[0]).is_some();
        let passed: Vec<Expr> = shown.split_off(usize::from(is_fixed));
        let types: Vec<Type> = passed.iter().map(|argument| argument.ty.clone()).collect();
        let id: FunctionId =
            self.made_function(name.name, &types, getter.returns.clone(), |checker, values, nowhere| {
                shown.extend(
                    values.into_iter().zip(&passed).map(|(value, argument)| Expr { span: argument.span, ..value }),
                );
                let has_prompt: bool = !matches!(shown[0].kind, ExprKind::Null);
                let prompt = has_prompt.then_some((Library::Printf, shown, Type::INT));
                let steps = prompt.into_iter().chain([(Library::ExpectLine(getter.line), Vec::new(), Type::Void)]).map(
                    |(function, arguments, ty)| Stmt {
                        kind: StmtKind::Expr(Expr { kind: ExprKind::Library(function, arguments), ty, span }),
                        span: nowhere,
                    },
                );
                let body: Stmt = Stmt { kind: StmtKind::Block(steps.collect()), span: nowhere };
                let argument = getter.argument.map(|value| Expr {
                    kind: ExprKind::Int(value.into()),
                    ty: Type::LONG,
                    span: nowhere,
                });
                let fits: Expr = checker.helper_call(&format!("__cs50_try_{}", getter.reader), argument, nowhere)?;
                let again: Expr =
                    Expr { kind: ExprKind::Unary(UnaryOp::Not, Box::new(fits)), ty: Type::INT, span: nowhere };
                let answer: Expr = checker.helper_call(&format!("__cs50_{}", getter.reader), None, nowhere)?;
                let asking: Loop = Loop { condition: Some(again), body, step: None, tests_first: false };
                Ok(vec![StmtKind::Loop(Box::new(asking)), StmtKind::Return(Some(cast(answer, &getter.returns)))])
            })?;
        Ok(Expr { kind: ExprKind::Call(id, passed), ty: getter.returns, span })
    }

    fn helper_call(&mut self, name: &str, argument: Option<Expr>, span: Span) -> Result<Expr> {
        let id =
            if let Some(Symbol::Function(index)) = self.runtime_symbol(name)? { self.callees[index].id } else { None };
        let id: FunctionId = id.ok_or_else(|| Problem::unsupported(span, format!("`{name}`")))?;
        Ok(Expr {
            kind: ExprKind::Call(id, argument.into_iter().collect()),
            ty: self.program.function(id).returns.clone(),
            span,
        })
    }

    /// Whether a whole statement is `system("pause")` or its kin, which do nothing here.
    pub(super) fn is_windows_habit(&mut self, name: Named, arguments: &[Expr], span: Span) -> bool {
        if let ("setlocale", [kind, locale]) = (name.name, arguments) {
            let locale: Option<bool> = self.literal_text(locale).map(|it| matches!(it, b"C" | b"POSIX"));
            let is_habit: bool = self.defined(name.name).is_none() && super::whole(kind).is_some() && locale.is_some();
            if is_habit && locale == Some(false) {
                self.warn(|| {
                    Problem::warning(span, "`setlocale` does nothing here")
                        .advise("on a machine that has this locale, decimals may be read and printed with a comma")
                });
            }
            return is_habit;
        }
        let command: Option<String> = match arguments {
            [command] => {
                self.literal_text(command).map(|text| text.escape_ascii().to_string().to_lowercase().replace(' ', ""))
            }
            _ => None,
        };
        let is_habit: bool = self.defined(name.name).is_none()
            && match name.name {
                "system" => matches!(command.as_deref(), Some("pause" | "pause>nul" | "cls")),
                "getch" | "getche" | "clrscr" => arguments.is_empty() && self.headers.declared(name.name).is_some(),
                _ => false,
            };
        if is_habit {
            self.warn(|| {
                Problem::warning(span, "this call is for Windows, and does nothing here").advise("you can leave it out")
            });
        }
        is_habit
    }
}
