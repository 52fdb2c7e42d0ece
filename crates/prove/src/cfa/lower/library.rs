//! Calls to the standard library.

use c::library::{CharClass, Library};
use c::typed::{Expr, ExprKind, Stream};
use c::types::{IntType, Type};
use smt::Term;

use super::place::Location;
use super::print::Sink;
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

/// The place of the argument that is a stream, unless it is a standard one.
fn file_argument(function: Library, args: &[Expr]) -> Option<usize> {
    use Library as Is;
    let place: usize = match function {
        Is::Fprintf | Is::Fscanf | Is::Fgetc | Is::Fclose | Is::Fflush | Is::Feof | Is::Ferror => 0,
        Is::Clearerr | Is::Fseek => 0,
        Is::Fputs | Is::Fputc => 1,
        Is::Fgets => 2,
        _ => return None,
    };
    stream(args.get(place)?).is_none().then_some(place)
}

impl Lowering<'_> {
    pub(super) fn library(&mut self, function: Library, args: &[Expr], ty: &Type, is_used: bool) -> Lowered<Value> {
        use Library::{Fgetc, Fgets, Fscanf, Getchar, Gets, Scanf};
        let reads: bool = matches!(function, Scanf | Fscanf | Getchar | Fgetc | Gets | Fgets)
            && file_argument(function, args).is_none();
        // With no pattern of its own, the input's pattern has standard input empty, though any is valid.
        if (reads || function == Library::Ungetc) && self.program.rules.has_only_a_preamble() {
            return Err(self.unmodelled("standard input, which has no pattern"));
        }
        let result: Value = self.library_call(function, args, ty, is_used)?;
        if reads {
            self.note_read();
        }
        Ok(result)
    }

    fn library_call(&mut self, function: Library, args: &[Expr], ty: &Type, is_used: bool) -> Lowered<Value> {
        use Library as Is;
        let file = args.iter().find_map(stream);
        let sink: Sink = if file == Some(Stream::Error) { Sink::Nowhere } else { Sink::Output };
        if let Some(place) = file_argument(function, args) {
            return self.file_call(function, args, place, is_used);
        }
        match (function, args, file) {
            (Is::Printf | Is::Puts | Is::Putchar, ..) => self.print_call(function, args, Sink::Output, is_used),
            (Is::Fprintf, [_, shown @ ..], Some(Stream::Output | Stream::Error))
            | (Is::Fputs | Is::Fputc, [shown @ .., _], Some(Stream::Output | Stream::Error)) => {
                self.print_call(function, shown, sink, is_used)
            }
            (Is::Fopen, [_, _], _) => self.fopen(args),
            (Is::Atoi | Is::Strtol, ..) => self.parse_number(function, args, ty),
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
