//! Calls to the standard library.

use c::library::{CharClass, Library};
use c::typed::{Expr, ExprKind, Stream};
use c::types::{IntType, Type};
use smt::Term;

use super::place::Location;
use super::value::Value;
use super::{Lowered, Lowering};
use crate::cfa::Hazard;

pub(super) fn is_in(class: CharClass, character: Term) -> Term {
    Term::any(class.ranges().iter().map(|&(low, high)| character.within(low.into(), high.into())))
}

fn stream(expr: &Expr) -> Option<Stream> {
    match &expr.kind {
        ExprKind::Stream(stream) => Some(*stream),
        ExprKind::Convert(inner) => stream(inner),
        _ => None,
    }
}

impl Lowering<'_> {
    pub(super) fn library(&mut self, function: Library, args: &[Expr], ty: &Type, is_used: bool) -> Lowered<Value> {
        use Library::{Fgetc, Fgets, Fscanf, Getchar, Gets, Scanf};
        let result: Value = self.library_call(function, args, ty, is_used)?;
        if matches!(function, Scanf | Fscanf | Getchar | Fgetc | Gets | Fgets) {
            self.note_read();
        }
        Ok(result)
    }

    fn library_call(&mut self, function: Library, args: &[Expr], ty: &Type, is_used: bool) -> Lowered<Value> {
        use Library as Is;
        let file = args.iter().find_map(stream);
        match (function, args, file) {
            (Is::Printf, ..) => self.printf(args, is_used),
            (Is::Fprintf, [_, rest @ ..], Some(Stream::Output)) => self.printf(rest, is_used),
            (Is::Puts, [text], _) => self.puts(text, b"\n", is_used),
            (Is::Fputs, [text, _], Some(Stream::Output)) => self.puts(text, b"", is_used),
            (Is::Fprintf, [_, text], Some(Stream::Error)) | (Is::Fputs, [text, _], Some(Stream::Error))
                if !is_used && self.program.literal(text).is_some_and(|text| !text.contains(&b'%')) =>
            {
                Ok(Value::VOID)
            }
            (Is::Putchar, [character], _) | (Is::Fputc, [character, _], Some(Stream::Output)) => {
                self.putchar(character)
            }
            (Is::ExpectLine(_), ..) => Ok(Value::VOID),
            (Is::Fflush, _, Some(_)) => Ok(Value::number(Term::int(0))),
            (Is::Scanf, ..) => self.scanf(args, is_used),
            (Is::Fscanf, [_, rest @ ..], Some(Stream::Input)) => self.scanf(rest, is_used),
            (Is::Getchar, ..) | (Is::Fgetc, _, Some(Stream::Input)) => self.getchar(is_used),
            (Is::Ungetc, [character, _], Some(Stream::Input)) => self.ungetc(character),
            (Is::Gets, [line], _) => self.read_line(line, None),
            (Is::Fgets, [line, size, _], Some(Stream::Input)) => self.read_line(line, Some(size)),
            (Is::Assert, [condition], _) => {
                self.condition(condition).map(|holds| self.check(holds, Hazard::Abort)).map(|()| Value::VOID)
            }
            (Is::Abort, ..) => {
                self.check(Term::bool(false), Hazard::Abort);
                Ok(Value::VOID)
            }
            (Is::Exit, [status], _) => self.set_status(Some(status)).map(|()| self.finish()).map(|()| Value::VOID),
            (Is::Free, [pointer], _) => self.free(pointer),
            (Is::Is(class), [character], _) => {
                let character = self.classifiable(character)?;
                Ok(Value::number(is_in(class, character).ite(Term::int(class.bit().into()), Term::int(0))))
            }
            (Is::Tolower, [character], _) => self.change_case(character, CharClass::Upper, 32),
            (Is::Toupper, [character], _) => self.change_case(character, CharClass::Lower, -32),
            (Is::Abs, [value], _) => {
                let (value, &Type::Int(ty)) = (self.value(value)?, ty) else {
                    return Err(self.unmodelled("this call"));
                };
                let (term, defined) = self.operand(&value)?;
                self.fits(Term::int(ty.lowest()).less_than(term), defined, ty);
                Ok(Value::partial(term.absolute(), defined))
            }
            (Is::Math(function), ..) => self.math(function, args, ty),
            (Is::AddressOf(_) | Is::CallThrough, ..) => Err(self.unmodelled("a pointer to a function")),
            _ => self.string_function(function, args, ty),
        }
    }

    /// glibc's tables go from -128 to 255.
    fn classifiable(&mut self, character: &Expr) -> Lowered<Term> {
        let character = self.number(character)?;
        if !matches!(self.interval(character), (-128.., ..=255)) {
            self.require(character.within(-128, 255), Hazard::OutOfRange);
        }
        Ok(character)
    }

    fn change_case(&mut self, character: &Expr, from: CharClass, shift: i128) -> Lowered<Value> {
        let character = self.classifiable(character)?;
        let unchanged = character.within(-128, -2).ite(character.plus(256), character);
        Ok(Value::number(is_in(from, character).ite(character.plus(shift), unchanged)))
    }

    /// A variable of the model's own, of a C type.
    pub(super) fn scratch(&mut self, ty: &Type) -> Lowered<Location> {
        self.allocate("@result", ty, 0).map(Location::whole)
    }

    pub(super) fn as_char(&mut self, character: Term) -> Value {
        Value::number(self.wrap(character, None, IntType::I8))
    }
}
