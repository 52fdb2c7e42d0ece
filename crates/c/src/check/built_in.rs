//! A student's own function under the name of one that gcc has built in. gcc may work such a call out by itself, with
//! the library's meaning, and may call the student's function from code that never names it.

use super::function::Callee;
use super::{Checker, constant};
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{Choice, Expr, Question};
use crate::types::Type;
use crate::{Span, glibc};

/// gcc works every call of these out itself.
const ALWAYS_WORKED_OUT: [&str; 6] = ["abs", "labs", "llabs", "fabs", "fabsf", "isdigit"];

/// gcc works these out too, and they are not modelled; or it turns other calls into calls of these, as `printf` into
/// `puts`; or the library calls them.
const TAKEN_OVER: [&str; 11] =
    ["isascii", "toascii", "putchar", "puts", "fputc", "fputs", "fwrite", "malloc", "calloc", "realloc", "free"];

impl Checker<'_> {
    /// gcc forgets what it knows of a name once that is declared `static`, or with types of other sizes.
    fn is_built_in(&self, callee: &Callee) -> bool {
        let is_alike = |theirs: &Type, own: &Type| match (theirs, own) {
            (Type::Int(theirs), Type::Int(own)) => theirs.bytes() == own.bytes(),
            (Type::Pointer(_), Type::Pointer(_)) => true,
            _ => theirs == own,
        };
        let own = &callee.signature;
        !callee.is_private
            && !callee.is_nested
            && self.library_signature(callee.name).is_some_and(|theirs| {
                let lists = theirs.parameters.as_ref().zip(own.parameters.as_ref());
                is_alike(&theirs.returns.ty, &own.returns.ty)
                    && lists.is_none_or(|(theirs, own)| {
                        theirs.len() == own.len() && theirs.iter().zip(own).all(|(it, own)| is_alike(&it.ty, &own.ty))
                    })
            })
    }

    /// Whether gcc never calls this function of the student's. The student is told so.
    pub(super) fn is_replaced_by_gcc(&mut self, index: usize, span: Span) -> Result<bool> {
        let callee: &Callee = &self.callees[index];
        if !ALWAYS_WORKED_OUT.contains(&callee.name) || !self.is_built_in(callee) {
            return Ok(false);
        }
        let name: &str = callee.name;
        if !self.library_signature(name).is_some_and(|theirs| theirs.agrees_with(&callee.signature)) {
            return Err(taken(name, span));
        }
        self.warn(|| {
            Problem::warning(span, format!("gcc works `{name}` out itself here, and never calls your function"))
                .advise("give yours another name")
        });
        Ok(true)
    }

    /// With a constant among its arguments, gcc may or may not make the call.
    pub(super) fn note_if_built_in(&mut self, index: usize, arguments: &[Expr], span: Span) {
        let callee: &Callee = &self.callees[index];
        let is_constant =
            |argument: &Expr| constant::truth(argument).is_some() || self.literal_text(argument).is_some();
        let known: Option<Library> = glibc::function(callee.name).filter(|&function| glibc::is_built_in(function));
        if let Some(function) = known.filter(|_| self.is_built_in(callee) && arguments.iter().any(is_constant)) {
            self.program.choices.push(Choice { span, question: Question::BuiltIn(function) });
        }
    }

    pub(super) fn refuse_taken_over(&self) -> Result<()> {
        let is_taken = |callee: &&Callee| {
            callee.is_defined
                && super::link::is_own_unit(callee.unit)
                && TAKEN_OVER.contains(&callee.name)
                && self.is_built_in(callee)
        };
        self.callees.iter().find(is_taken).map_or(Ok(()), |callee| Err(taken(callee.name, callee.span)))
    }
}

fn taken(name: &str, span: Span) -> Problem {
    Problem::unsupported(span, format!("a function of your own called `{name}`, a name that gcc gives a meaning to"))
        .advise("give yours another name")
}
