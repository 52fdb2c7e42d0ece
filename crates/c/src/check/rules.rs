//! What the whole program means under its assignment's rules, and where those keep a formula from standing for it.

use super::{Checker, VariableFacts};
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{Expr, FunctionId, VarId, Variable};
use crate::types::Type;
use crate::{Span, runtime};

/// The first place where the program does each of these.
#[derive(Default)]
pub(super) struct Habits {
    allocates: Option<Span>,
    prints: Option<Span>,
    reads: Option<Span>,
    /// C23's words for truth, and its `nullptr`.
    pub has_newer_words: [bool; 2],
}

impl Checker<'_> {
    pub(super) fn note_library_call(&mut self, function: Library, span: Span) {
        use Library::*;
        let is_unbuffered: bool =
            [runtime::file_defining("write"), runtime::file_defining("read")].contains(&Some(span.file()));
        let habit: &mut Option<Span> = match function {
            Malloc | Calloc | Realloc | Strdup if !self.is_in_driver(span) => &mut self.habits.allocates,
            Printf | Fprintf | Vprintf | Vfprintf | Putchar | Fputc | Puts | Fputs | Fwrite if !is_unbuffered => {
                &mut self.habits.prints
            }
            Scanf | Fscanf | Getchar | Fgetc | Gets | Fgets | Fread if !is_unbuffered => &mut self.habits.reads,
            _ => return,
        };
        habit.get_or_insert(span);
    }

    pub(super) fn warn_of_waiting(&mut self, function: Library, arguments: &[Expr], span: Span) {
        let format: Option<&[u8]> = arguments.first().and_then(|format| self.program.literal(format));
        if function == Library::Scanf
            && format.is_some_and(|it| it.contains(&b'%') && it.last().is_some_and(u8::is_ascii_whitespace))
        {
            self.warn(|| {
                Problem::warning(span, "at a keyboard, this `scanf` will wait until something more is typed").advise(
                    "white space at the end of a format skips all white space, to the next thing typed: leave it out",
                )
            });
        }
    }

    fn uses(&self, function: &str) -> bool {
        self.loaded.iter().any(|loaded| Some(loaded.0) == runtime::file_defining(function))
    }

    pub(super) fn apply_rules(&mut self) -> Result<()> {
        let Some(main) = self.program.function_named("main") else { return Ok(()) };
        self.check_parameters_of(main)?;
        if let Some(span) = self.habits.reads.filter(|_| self.uses("read")) {
            return Err(Problem::unsupported(span, "reading both with `read` and through <stdio.h>"));
        }
        self.program.mixes_outputs = self.habits.prints.is_some() && self.uses("write");
        let (rules, main) = (self.program.rules, self.program.function(main));
        let unmodelled: [(bool, Option<Span>, &str); 3] = [
            (
                rules.exit_status && main.returns != Type::INT,
                Some(main.span),
                "the status of a `main` that is no `int`",
            ),
            (rules.leaks && self.program.driver_start.is_some(), self.habits.allocates, "memory that must be freed"),
            (self.program.mixes_outputs, self.habits.prints, "printing both with `write` and through <stdio.h>"),
        ];
        for (applies, span, what) in unmodelled {
            span.filter(|_| applies).into_iter().for_each(|span| self.only_interpret(what, span));
        }
        let may_change = |id: &VarId| {
            let facts: VariableFacts = self.variables[id.0 as usize];
            facts.is_changed || (self.program.variable(*id).address_taken && facts.marks.consts & 1 == 0)
        };
        if self.program.driver_start.is_some() {
            self.program.carried = self.program.statics.iter().map(|it| it.variable).filter(may_change).collect();
        }
        Ok(())
    }

    fn check_parameters_of(&mut self, main: FunctionId) -> Result<()> {
        for (at, id) in self.program.function(main).parameters.clone().into_iter().enumerate() {
            let variable: &Variable = self.program.variable(id);
            match (at, &variable.ty) {
                _ if !self.variables[id.0 as usize].is_used => {}
                (0, ty) if *ty == Type::INT => {}
                (1, ty) if ty.element().and_then(Type::element) == Some(&Type::CHAR) => {}
                _ => {
                    return Err(Problem::unsupported(
                        variable.span,
                        format!("using `{}` as this parameter of `main`", variable.name),
                    )
                    .advise("write `int main(int argc, char *argv[])`"));
                }
            }
        }
        Ok(())
    }
}
