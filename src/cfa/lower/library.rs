//! Calls to the standard library.

use super::place::{Location, region};
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::c::library::{CharClass, Library};
use crate::c::typed::{Expr, ExprKind, Stream};
use crate::c::types::{IntType, Type};
use crate::cfa::Hazard;
use crate::exec::LARGEST_OBJECT;
use crate::smt::{Sort, Term};

/// No machine grants a request this large, such as a negative size, so `malloc` returns null.
const IMPOSSIBLE_SIZE: i128 = 1 << 47;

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
        use Library as Is;
        let file = args.iter().find_map(stream);
        match (function, args, file) {
            (Is::Printf, ..) => self.printf(args, is_used),
            (Is::Fprintf, [_, rest @ ..], Some(Stream::Output)) => self.printf(rest, is_used),
            (Is::Puts, [text], _) => self.puts(text, b"\n", is_used),
            (Is::Fputs, [text, _], Some(Stream::Output)) => self.puts(text, b"", is_used),
            (Is::Fprintf, [_, text], Some(Stream::Error)) | (Is::Fputs, [text, _], Some(Stream::Error))
                if !is_used
                    && crate::cfa::input::literal(self.program, text).is_some_and(|text| !text.contains(&b'%')) =>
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
            (Is::Exit, [status], _) => self.effect(status).map(|()| self.finish()).map(|()| Value::VOID),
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

    /// A call in a loop makes a new row of one storage each time.
    pub(super) fn allocation(&mut self, args: &[Expr], element: &Type, zeroed: bool) -> Lowered<Value> {
        let size = self.size_of(element).ok_or(self.unmodelled("memory with no type"))?;
        let (mut bytes, mut is_negative) = (Term::int(1), Term::bool(false));
        for factor in self.arguments(args)? {
            let factor = self.used(&factor)?;
            // A size that wrapped is far too large in any case.
            let plain = self
                .wrapped
                .get(&factor)
                .filter(|it| it.1 == 8 && self.interval(it.0).0 > -(1 << 60) && self.interval(it.0).1 < 1 << 60);
            let factor = plain.map_or(factor, |it| it.0);
            (bytes, is_negative) = (bytes * factor, is_negative | factor.less_than(Term::int(0)));
        }
        self.require(!(is_negative & bytes.is_zero()), Hazard::Unmodelled);
        let is_impossible =
            Term::int(IMPOSSIBLE_SIZE).at_most(bytes) & Term::bool(self.interval(bytes).1 >= IMPOSSIBLE_SIZE);
        let fails = self.keep(is_negative | is_impossible);
        // Between the two, whether it succeeds depends on the machine, and the interpreter stops.
        self.check(fails | bytes.at_most(Term::int(LARGEST_OBJECT.into())), Hazard::OutOfRange);
        let (length, calls) = (self.cell("@length", Sort::Int), self.cell("@allocations", Sort::Int));
        self.assign(length, bytes.quotient(Term::int(size)));
        let is_repeated = self.loop_depth > 0;
        let storage = self.allocate_elements("@heap", element, 1 + usize::from(is_repeated), length)?;
        self.storages[storage].is_heap = true;
        if !is_repeated {
            self.require(calls.is_zero(), Hazard::Unmodelled);
        }
        self.when(calls.is_zero(), |this| {
            this.make_mortal(storage);
            this.reset(storage, zeroed);
            Ok(())
        })?;
        let row = self.keep(calls);
        self.assign(calls, calls.plus(1));
        let region = fails.ite(Term::int(0), region(storage));
        let first = Pointer { region, row, high: length, targets: vec![storage], ..Pointer::null() };
        Ok(first.value())
    }

    fn free(&mut self, pointer: &Expr) -> Lowered<Value> {
        let pointer = self.pointer_of(pointer)?;
        let mut allowed = vec![pointer.region.is_zero()];
        let mut changes = Vec::new();
        for &target in pointer.targets.iter().filter(|&&target| self.storages[target].is_heap) {
            let (alive, is_it) = (self.storages[target].alive, pointer.region.equals(region(target)));
            if self.storages[target].depth > 1 {
                return Err(self.unmodelled("`free` of memory from a loop"));
            }
            allowed.push(is_it & alive & pointer.offset.is_zero());
            changes.push((alive, alive & !is_it));
        }
        self.require(Term::any(allowed), Hazard::BadPointer);
        self.emit(crate::cfa::Instruction::Assign(changes));
        Ok(Value::VOID)
    }

    /// A variable of the model's own, of a C type.
    pub(super) fn scratch(&mut self, ty: &Type) -> Lowered<Location> {
        self.allocate("@result", ty, 0).map(Location::whole)
    }

    pub(super) fn as_char(&mut self, character: Term) -> Value {
        Value::number(self.wrap(character, None, IntType::I8))
    }
}
