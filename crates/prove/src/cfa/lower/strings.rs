//! `string.h`, as the loops that a student would write.

use c::library::Library;
use c::typed::Expr;
use c::types::{IntType, Type};
use smt::Term;

use super::place::Location;
use super::storage::{LITERALS, Shape, StorageId};
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::Hazard;
use crate::cfa::graph::BlockId;

impl Lowering<'_> {
    pub(super) fn string_function(&mut self, function: Library, args: &[Expr], ty: &Type) -> Lowered<Value> {
        let values = self.arguments(args)?;
        match (function, &values[..]) {
            (Library::Strlen, [text]) => {
                let length = self.pointer(text).and_then(|text| self.string_length(&text))?;
                self.convert(Value::number(length), &Type::Int(IntType::U32), ty)
            }
            (Library::Strcpy | Library::Strcat, [to, from]) => {
                let (start, from) = (self.kept_pointer(to)?, self.kept_pointer(from)?);
                let skipped = if function == Library::Strcat { self.string_length(&start)? } else { Term::int(0) };
                let to = start.moved(self.keep(skipped));
                self.copy_string(&to, &from, self.program.literal(&args[1])).map(|()| start.value())
            }
            (Library::Strcmp, [left, right]) => self.compare_strings(left, right),
            (Library::Strchr, [text, wanted]) => {
                let (text, wanted): (Pointer, Term) = (self.kept_pointer(text)?, self.used(wanted)?);
                let wanted: Term = self.wrap(wanted, None, IntType::I8);
                let wanted: Term = self.keep(wanted);
                let index: Term = self.over_string(&text, |this, _, character, after| {
                    this.jump_if(character.equals(wanted), after);
                    Ok(())
                })?;
                let is_found: Term = self.character_at(&text, index)?.equals(wanted);
                Ok(self.keep_value(Value::choose(is_found, text.moved(index).value(), Pointer::null().value())))
            }
            (Library::Strcspn, [text, _]) => {
                let stops = self.program.literal(&args[1]).ok_or(self.unmodelled("this call"))?;
                let text = self.pointer(text)?;
                let length = self.over_string(&text, |this, _, character, after| {
                    this.jump_if(
                        Term::any(stops.iter().map(|&stop| character.equals(Term::int((stop as i8).into())))),
                        after,
                    );
                    Ok(())
                })?;
                Ok(Value::number(length))
            }
            (Library::Memset, [to, byte, size]) => self.fill_memory(to, byte, size),
            _ => Err(self.unmodelled("this library function")),
        }
    }

    pub(super) fn kept_pointer(&mut self, value: &Value) -> Lowered<Pointer> {
        self.pointer(value).and_then(|pointer| self.keep_pointer(pointer))
    }

    pub(super) fn character_at(&mut self, text: &Pointer, index: Term) -> Lowered<Term> {
        let value = self.load_through(&text.moved(index), &Type::CHAR)?;
        self.acted_on(&value)
    }

    pub(super) fn put_character(&mut self, text: &Pointer, index: Term, character: Term) -> Lowered<()> {
        let value = self.as_char(character);
        self.store_through(&text.moved(index), &Type::CHAR, &value)
    }

    /// For a string that is being made, and has no size yet.
    pub(super) fn set_character(&mut self, storage: StorageId, indices: [Term; 2], character: Term) -> Lowered<()> {
        let value: Value = self.as_char(character);
        self.store(&Location { indices, ..Location::whole(storage) }, &value)
    }

    /// `body` gets each index and character before the NUL, and the block after the loop. Returns the last index.
    pub(super) fn over_string(
        &mut self,
        text: &Pointer,
        body: impl FnOnce(&mut Self, Term, Term, BlockId) -> Lowered<()>,
    ) -> Lowered<Term> {
        self.repeat(|this, index, after| {
            let character = this.character_at(text, index)?;
            this.jump_if(character.is_zero(), after);
            body(this, index, character, after)
        })
    }

    /// Except for a row of a table it adds no loop, as it often stands in another loop's condition.
    pub(super) fn string_length(&mut self, text: &Pointer) -> Lowered<Term> {
        let location = self.follow(text, &Type::CHAR)?;
        let mut end = None;
        for &(condition, storage) in &location.choices {
            let (Shape::Scalar(cells), 1) = (&self.storages[storage].shape, self.storages[storage].depth) else {
                return self.over_string(text, |_, _, _, _| Ok(()));
            };
            let known = text.offset.as_int().filter(|_| storage == LITERALS).and_then(|from| {
                (from..text.high.as_int()?).find(|&at| cells.terms[0].select(&[Term::int(at)]).as_int() == Some(0))
            });
            let here = known
                .map_or_else(|| Term::terminator(cells.terms[0], cells.defined, text.offset, text.high), Term::int);
            end = Some(end.map_or(here, |others| condition.ite(here, others)));
        }
        let length = end.unwrap_or(text.offset) - text.offset;
        self.character_at(text, length)?;
        Ok(length)
    }

    fn copy_string(&mut self, to: &Pointer, from: &Pointer, known: Option<&[u8]>) -> Lowered<()> {
        self.require(!(to.region.equals(from.region) & to.row.equals(from.row)), Hazard::Unmodelled);
        let length = match known {
            Some(text) => {
                let mut characters = (0..).zip(text);
                characters.try_for_each(|(at, &byte)| self.put_character(to, Term::int(at), Term::int(byte.into())))?;
                Term::int(text.len() as i128)
            }
            None => self.over_string(from, |this, index, character, _| this.put_character(to, index, character))?,
        };
        self.put_character(to, length, Term::int(0))
    }

    /// glibc gives the difference of the first bytes that differ.
    fn compare_strings(&mut self, left: &Value, right: &Value) -> Lowered<Value> {
        let (left, right) = (self.pointer(left)?, self.pointer(right)?);
        let index = self.over_string(&left, |this, index, character, after| {
            this.character_at(&right, index).map(|other| this.jump_if(!character.equals(other), after))
        })?;
        let (first, second) = (self.character_at(&left, index)?, self.character_at(&right, index)?);
        let difference =
            self.wrap(first, Some(IntType::I8), IntType::U8) - self.wrap(second, Some(IntType::I8), IntType::U8);
        Ok(Value::number(self.keep(difference)))
    }

    fn fill_memory(&mut self, to: &Value, byte: &Value, size: &Value) -> Lowered<Value> {
        let (start, byte, size) = (self.kept_pointer(to)?, self.used(byte)?, self.used(size)?);
        let odd = self.unmodelled("this `memset`");
        let [target] = start.targets[..] else { return Err(odd) };
        if self.argument_list == Some(target) {
            return Err(odd);
        }
        let (ty, size) = (self.storages[target].ty.clone(), self.keep(size));
        let each: i128 = self.size_of(&ty).ok_or(odd.clone())?;
        let whole = self.storages.iter().find_map(|storage| match storage.shape {
            Shape::Array { element, length } if element == target && storage.depth == 0 => Some(length),
            _ => None,
        });
        let is_whole: Term = whole.map_or(Term::bool(false), |length| size.equals(length * Term::int(each)));
        let (Type::Int(integer), false) = (&ty, is_whole.is_true() && byte.as_int() == Some(0)) else {
            self.follow(&start, &ty)?;
            self.check(Term::bool(!self.storages[target].is_read_only), Hazard::BadPointer);
            self.require(byte.is_zero() & start.offset.is_zero() & is_whole, Hazard::Unmodelled);
            self.reset(target, true);
            return Ok(start.value());
        };
        let repeated: i128 = (0..each).map(|place| 1 << (8 * place)).sum();
        let element: Term = (byte.modulo(256) * Term::int(repeated)).wrapped(integer.lowest(), integer.highest());
        let element = Value::number(self.keep(element));
        self.require(
            size.modulo(each).is_zero() & (byte.within(0, 1) | Term::bool(*integer != IntType::Bool)),
            Hazard::Unmodelled,
        );
        self.repeat(|this, index, after| {
            this.jump_if(size.at_most(index * Term::int(each)), after);
            this.store_through(&start.moved(index), &ty, &element)
        })?;
        Ok(start.value())
    }
}
