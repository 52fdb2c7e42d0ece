//! Reading, where the input is its characters.

use c::format::scan::{Conversion, Directive};
use c::format::{Item, scan};
use c::library::CharClass;
use c::typed::Expr;
use c::types::{IntType, Type};
use exec::preamble::{PART_END, PREAMBLE_END};
use smt::{Sort, Term};

use super::library::is_in;
use super::place::region;
use super::storage::StorageId;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::graph::{BlockId, Exit};
use crate::cfa::input::Reading;
use crate::cfa::{Hazard, input};
use crate::output::is;

/// One call of `scanf`.
struct Scan {
    result: Term,
    done: BlockId,
    stored: usize,
    must_succeed: bool,
}

pub(super) fn is_end(character: Term) -> Term {
    character.less_than(Term::int(0))
}

fn is_accepted(conversion: Conversion, character: Term) -> Term {
    let bytes: Vec<u8> = (0..=255).filter(|&byte| conversion.accepts(byte)).collect();
    let runs = bytes.chunk_by(|&byte, &next| byte + 1 == next);
    Term::any(runs.map(|run| character.within(run[0].into(), run[run.len() - 1].into())))
}

impl Lowering<'_> {
    pub(super) fn next_character(&self) -> Term {
        let next: Term = input::integers().select(&[self.position]);
        if self.files.is_reading { is(next, PART_END).ite(Term::int(-1), next) } else { next }
    }

    pub(super) fn advance(&mut self, distance: Term) {
        self.assign(self.position, self.position + distance);
    }

    /// The position moves on at the end of the input too, which keeps it in step with counters.
    pub(super) fn getchar(&mut self, is_used: bool) -> Lowered<Value> {
        if let Reading::Tokens(_) = self.options.reading {
            self.require(input::length().at_most(self.position), Hazard::Input);
            return if is_used { Err(self.unmodelled("`getchar` among numbers")) } else { Ok(Value::VOID) };
        }
        let character = self.keep(self.next_character());
        self.advance(Term::int(1));
        Ok(Value::number(character))
    }

    pub(super) fn ungetc(&mut self, character: &Expr) -> Lowered<Value> {
        let (character, last) = (self.number(character)?, self.position.plus(-1));
        // What lies before standard input was never read from it.
        self.require(!(Term::bool(self.program.rules.has_preamble) & is(character, PREAMBLE_END)), Hazard::Unmodelled);
        self.require(
            Term::int(0).at_most(last) & character.equals(input::integers().select(&[last])),
            Hazard::Unmodelled,
        );
        self.assign(self.position, last);
        Ok(Value::number(character))
    }

    /// `fgets`, or without a size `gets`.
    pub(super) fn read_line(&mut self, line: &Expr, size: Option<&Expr>) -> Lowered<Value> {
        let size = size.map(|size| self.number(size).map(|size| self.keep(size))).transpose()?;
        let line = self.value(line).and_then(|line| self.kept_pointer(&line))?;
        self.require(size.map_or(Term::bool(true), |size| Term::int(2).at_most(size)), Hazard::Unmodelled);
        let (next, result) = (self.next_character(), self.scratch(&Type::Pointer(Type::CHAR.into()))?);
        let has_room = |count: Term| size.map_or(Term::bool(true), |size| count.plus(1).less_than(size));
        self.store(&result, &Pointer::null().value())?;
        self.when(!is_end(next), |this| {
            let count = this.copy_while(&line, |count| !is_end(next) & !is(next, b'\n') & has_room(count))?;
            this.when(is(next, b'\n') & has_room(count), |this| {
                if size.is_some() {
                    this.put_character(&line, count, Term::int(b'\n'.into()))?;
                    this.assign(count, count.plus(1));
                }
                this.advance(Term::int(1));
                Ok(())
            })?;
            this.put_character(&line, count, Term::int(0))?;
            this.store(&result, &line.clone().value())
        })?;
        self.load(&result)
    }

    /// CS50's `get_string`: a line up to its first CR or NUL, in memory that the library keeps.
    pub(super) fn ask_for_string(&mut self) -> Lowered<Value> {
        let (next, is_repeated): (Term, bool) = (self.next_character(), self.loop_depth > 0);
        let (size, calls): (Term, Term) = (self.cell("@size", Sort::Int), self.cell("@allocations", Sort::Int));
        let storage: StorageId = self.allocate_elements("@line", &Type::CHAR, 1 + usize::from(is_repeated), size)?;
        self.require(Term::bool(is_repeated) | calls.is_zero(), Hazard::Unmodelled);
        self.when(calls.is_zero(), |this| {
            this.reset(storage, true);
            Ok(())
        })?;
        let row: Term = if is_repeated { self.keep(calls) } else { Term::int(0) };
        let region: Term = self.keep(is_end(next).ite(Term::int(0), region(storage)));
        self.assign(calls, calls.plus(1));
        let length: Term = self.repeat(|this, index, after| {
            this.jump_if(is_end(next) | is(next, b'\n') | is(next, b'\r') | is(next, 0), after);
            this.set_character(storage, [row, index], next).map(|()| this.advance(Term::int(1)))
        })?;
        self.set_character(storage, [row, length], Term::int(0))?;
        self.assign(size, length.plus(1));
        self.skip_while(!is_end(next) & !is(next, b'\n'))?;
        self.advance(is(next, b'\n').to_int());
        Ok(self.keep_value(Pointer { region, row, high: size, targets: vec![storage], ..Pointer::null() }.value()))
    }

    fn copy_while(&mut self, to: &Pointer, goes_on: impl FnOnce(Term) -> Term) -> Lowered<Term> {
        self.repeat(|this, count, after| {
            this.jump_if(!goes_on(count), after);
            this.put_character(to, count, this.next_character())?;
            this.advance(Term::int(1));
            Ok(())
        })
    }

    pub(super) fn skip_while(&mut self, condition: Term) -> Lowered<()> {
        self.repeat(|this, _, after| {
            this.jump_if(!condition, after);
            this.advance(Term::int(1));
            Ok(())
        })
        .map(drop)
    }

    fn skip_space(&mut self) -> Lowered<()> {
        let is_space = is_in(CharClass::Space, self.next_character());
        let Reading::Characters { longest_gap: Some(longest), .. } = self.options.reading else {
            return self.skip_while(is_space);
        };
        let is_space_at = |distance: usize| is_space.replace(self.position, self.position.plus(distance as i128));
        let skip = |rest: Term, distance: usize| is_space_at(distance).ite(rest, Term::int(distance as i128));
        self.assign(self.position, self.position + (0..longest).rev().fold(Term::int(longest as i128), skip));
        self.require(!is_space, Hazard::Unmodelled);
        Ok(())
    }

    fn fail_unless(&mut self, condition: Term, scan: &Scan, at_end: Term) -> Lowered<()> {
        let result = (at_end & Term::bool(scan.stored == 0)).ite(Term::int(-1), Term::int(scan.stored as i128));
        self.when(!condition, |this| {
            this.assign(scan.result, result);
            this.leave(Exit::Jump(scan.done));
            Ok(())
        })
    }

    pub(super) fn scan_characters(&mut self, format: &[u8], places: &[Pointer], must_succeed: bool) -> Lowered<Value> {
        let mut scan = Scan { result: self.cell("@converted", Sort::Int), done: self.block(), stored: 0, must_succeed };
        let next = self.next_character();
        for (_, directive) in scan::directives(format) {
            match directive {
                Directive::Space => self.skip_space()?,
                Directive::Literal(byte) => {
                    self.fail_unless(is(next, byte), &scan, is_end(next)).map(|()| self.advance(Term::int(1)))?
                }
                Directive::Conversion(conversion) => {
                    let place = places.get(scan.stored).filter(|_| !conversion.suppressed);
                    if place.is_none() && !conversion.suppressed {
                        return Err(self.unmodelled("a `scanf` that lacks an argument"));
                    }
                    self.scan_conversion(conversion, place, &scan)?;
                    scan.stored += usize::from(place.is_some());
                }
                Directive::Invalid => return Err(self.unmodelled("this format")),
            }
        }
        self.assign(scan.result, Term::int(scan.stored as i128));
        self.fall_into(scan.done);
        Ok(Value::number(scan.result))
    }

    fn expect(&mut self, condition: Term, place: Option<&Pointer>, scan: &Scan, at_end: Term) -> Lowered<()> {
        if scan.must_succeed && place.is_some() {
            self.assume(condition);
            return Ok(());
        }
        self.fail_unless(condition, scan, at_end)
    }

    fn scan_conversion(&mut self, conversion: Conversion, place: Option<&Pointer>, scan: &Scan) -> Lowered<()> {
        if conversion.skips_space() {
            self.skip_space()?;
        }
        let next = self.next_character();
        match (conversion.item, conversion.width, place) {
            (Item::Char, None | Some(1), _) => {
                self.expect(!is_end(next), place, scan, Term::bool(true))?;
                place.into_iter().try_for_each(|place| self.put_character(place, Term::int(0), next))?;
                self.advance(Term::int(1));
                Ok(())
            }
            (Item::String, width, Some(text)) => {
                let accepted = is_accepted(conversion, next);
                self.expect(accepted, place, scan, is_end(next))?;
                let has_room =
                    |count: Term| width.map_or(Term::bool(true), |width| count.less_than(Term::int(width.into())));
                let count = self.copy_while(text, |count| accepted & has_room(count))?;
                self.put_character(text, count, Term::int(0))
            }
            (Item::String, None, None) => {
                self.expect(is_accepted(conversion, next), place, scan, is_end(next))?;
                self.skip_while(is_accepted(conversion, next))
            }
            (Item::Int(ty), None | Some(1), _) if b"du".contains(&conversion.letter) => {
                self.scan_integer(conversion, ty, place, scan)
            }
            _ => Err(self.unmodelled("this format, in a program that also reads characters")),
        }
    }

    fn scan_integer(
        &mut self,
        conversion: Conversion,
        ty: IntType,
        place: Option<&Pointer>,
        scan: &Scan,
    ) -> Lowered<()> {
        let next = self.next_character();
        let (is_digit, digit) = (is_in(CharClass::Digit, next), next.plus(-i128::from(b'0')));
        let (at_end, is_negative, number) =
            (self.keep(is_end(next)), self.keep(is(next, b'-')), self.cell("@number", Sort::Int));
        let is_signed = is_negative | is(next, b'+');
        if conversion.width.is_some() {
            self.require(!is_signed, Hazard::Unmodelled);
            self.expect(is_digit, place, scan, at_end)?;
            self.assign(number, digit);
            self.advance(Term::int(1));
        } else {
            self.advance(is_signed.to_int());
            self.expect(is_digit, place, scan, at_end)?;
            self.assign(number, Term::int(0));
            self.repeat(|this, _, after| {
                this.jump_if(!is_digit, after);
                this.assign(number, number * Term::int(10) + digit);
                this.advance(Term::int(1));
                Ok(())
            })?;
        }
        let Some(place) = place else { return Ok(()) };
        // A number that does not fit its type is an overflow.
        let value = self.keep(is_negative.ite(-number, number));
        let (lowest, highest) = (if ty.is_signed() { ty.lowest() } else { -ty.highest() }, ty.highest());
        self.fits(value.within(lowest, highest), Term::bool(true), ty);
        self.ranges.insert(value, (lowest, highest));
        self.store_token(place, conversion.item, value)
    }
}
