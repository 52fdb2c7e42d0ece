//! Files. One that is read is a stretch of the input, with a position for each stream. What is written to one is
//! printed, in pieces that match no other text.

use c::format::Item;
use c::format::scan::{self, Directive};
use c::library::Library;
use c::typed::Expr;
use c::types::Type;
use exec::preamble::PART_END;
use smt::{Sort, Term};

use super::characters::is_end;
use super::place::region;
use super::print::Sink;
use super::storage::StorageId;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering};
use crate::cfa::effects::is_pure;
use crate::cfa::{FilePart, Frame, Hazard, Instruction, Piece};
use crate::output::is;

/// Whether a read has met the end, as `feof` tells.
const NOT_ENDED: i128 = 0;
const ENDED: i128 = 1;
const UNKNOWN: i128 = 2;

/// The cells of one `fopen` in the text.
#[derive(Clone, Copy)]
struct Stream {
    storage: StorageId,
    is_for_writing: bool,
    /// How often it was opened, which a pointer holds as its row.
    openings: Term,
    is_open: Term,
    start: Term,
    position: Term,
    ending: Term,
}

#[derive(Default)]
pub(super) struct Files {
    /// The given ones, each with the position of its first byte.
    given: Vec<(&'static [u8], Term)>,
    streams: Vec<Stream>,
    /// The cell that says whether a file has been made. A run has formulas for one.
    has_made: Option<Term>,
    /// Whether the read that is being lowered goes to a file.
    pub is_reading: bool,
}

impl Files {
    /// Whether an `fopen` has been lowered since this storage was made.
    pub fn opens_from(&self, first: StorageId) -> bool {
        self.streams.iter().any(|stream| stream.storage >= first)
    }
}

/// Whether the last directive always looks at the character after what it takes.
fn looks_ahead(format: &[u8]) -> bool {
    match scan::directives(format).last() {
        Some((_, Directive::Space)) => true,
        Some((_, Directive::Conversion(last))) => last.item != Item::Char && last.width.is_none(),
        _ => false,
    }
}

impl Lowering<'_> {
    /// From the end of the arguments to the start of standard input.
    pub(super) fn find_files(&mut self, frame: Frame) -> Lowered<()> {
        let next: Term = self.next_character();
        for (number, name) in frame.files.iter().enumerate() {
            self.advance(Term::int(name.len() as i128 + 2));
            let start: Term = self.keep(self.position);
            self.files.given.push((name, start));
            if number + 1 < frame.files.len() || self.program.rules.has_input_pattern {
                self.skip_while(!is(next, PART_END) & !is_end(next))?;
            }
        }
        self.advance(Term::int(2));
        Ok(())
    }

    fn has_made_a_file(&mut self) -> Term {
        let cell: Term = self.files.has_made.unwrap_or_else(|| self.cell("@made", Sort::Bool));
        *self.files.has_made.insert(cell)
    }

    fn is_spelt(&mut self, text: &Pointer, name: &[u8]) -> Lowered<Term> {
        (0..).zip(name.iter().chain(&[0])).try_fold(Term::bool(true), |so_far: Term, (index, &byte)| {
            let character: Term = self.guarded(so_far, |this| this.character_at(text, Term::int(index)))?;
            Ok(so_far & character.equals(Term::int((byte as i8).into())))
        })
    }

    pub(super) fn fopen(&mut self, args: &[Expr]) -> Lowered<Value> {
        let is_for_writing: bool = match args.get(1).and_then(|mode| self.program.literal(mode)) {
            Some(b"r" | b"rb" | b"rt") => false,
            Some(b"w" | b"wb" | b"wt" | b"a" | b"ab") => true,
            _ => return Err(self.unmodelled("this way of opening a file")),
        };
        let path: Pointer = self.value(&args[0]).and_then(|path| self.kept_pointer(&path))?;
        let written: Option<&[u8]> = self.program.literal(&args[0]).filter(|name| !name.contains(&0));
        let (mut is_given, mut start): (Term, Term) = (Term::bool(false), Term::int(0));
        for (name, first) in self.files.given.clone() {
            let is_it: Term = written.map_or_else(|| self.is_spelt(&path, name), |it| Ok(Term::bool(it == name)))?;
            (is_given, start) = (is_given | is_it, is_it.ite(first, start));
        }
        let (first, has_made): (Term, Term) = (self.character_at(&path, Term::int(0))?, self.has_made_a_file());
        self.require(!is(first, b'.') & !is(first, b'/'), Hazard::Unmodelled);
        self.string_length(&path)?;
        if is_for_writing {
            self.require(!is_given & !has_made & !first.is_zero(), Hazard::Unmodelled);
            self.assign(has_made, Term::bool(true));
            self.name_file(&path, written)?;
        } else {
            self.require(is_given | !has_made, Hazard::Unmodelled);
        }
        let stream = Stream {
            storage: self.allocate("@file", &Type::Void, 0)?,
            is_for_writing,
            openings: self.cell("@openings", Sort::Int),
            is_open: self.cell("@open", Sort::Bool),
            start: self.cell("@start", Sort::Int),
            position: self.cell("@place", Sort::Int),
            ending: self.cell("@ended", Sort::Int),
        };
        self.files.streams.push(stream);
        self.require(!stream.is_open, Hazard::Unmodelled);
        let exists: Term = self.keep(is_given | Term::bool(is_for_writing));
        self.emit(Instruction::Assign(vec![
            (stream.openings, stream.openings.plus(1)),
            (stream.is_open, exists),
            (stream.start, start),
            (stream.position, start),
            (stream.ending, Term::int(NOT_ENDED)),
        ]));
        let (region, row): (Term, Term) =
            (exists.ite(region(stream.storage), Term::int(0)), self.keep(stream.openings));
        Ok(Pointer { region, row, targets: vec![stream.storage], ..Pointer::null() }.value())
    }

    fn name_file(&mut self, path: &Pointer, written: Option<&[u8]>) -> Lowered<()> {
        let add = |this: &mut Self, character: Term| {
            this.require(character.within(32, 126) & !is(character, b'/'), Hazard::Unmodelled);
            this.emit(Instruction::Print(Piece::Filed(FilePart::Name, character)));
        };
        match written {
            Some(name) => name.iter().for_each(|&byte| add(self, Term::int(byte.into()))),
            None => drop(self.over_string(path, |this, _, character, _| {
                add(this, character);
                Ok(())
            })?),
        }
        Ok(())
    }

    /// The open stream that an expression stands for. It must come from one `fopen`.
    fn stream_of(&mut self, file: &Expr) -> Lowered<Stream> {
        let file: Pointer = self.pointer_of(file)?;
        let stream: Option<&Stream> = self.files.streams.iter().find(|stream| file.targets == [stream.storage]);
        let stream: Stream = *stream.ok_or(self.unmodelled("this file"))?;
        self.check(file.region.truth(), Hazard::BadPointer);
        let is_it: Term = file.region.equals(region(stream.storage)) & file.row.equals(stream.openings);
        self.require(is_it & stream.is_open & file.offset.is_zero(), Hazard::Unmodelled);
        Ok(stream)
    }

    /// A call whose argument `file` is none of the standard streams.
    pub(super) fn file_call(&mut self, function: Library, args: &[Expr], file: usize, is_used: bool) -> Lowered<Value> {
        use Library as Is;
        // The arguments of the others are worked out twice, or while the position is the file's.
        if !matches!(function, Is::Fprintf | Is::Fputc | Is::Fscanf) && !args.iter().all(is_pure) {
            return Err(self.unmodelled("this call"));
        }
        let stream: Stream = self.stream_of(&args[file])?;
        let zero: Value = Value::number(Term::int(0));
        match (function, args, stream.is_for_writing) {
            (Is::Fclose, ..) => self.assign(stream.is_open, Term::bool(false)),
            (Is::Ferror, ..) | (Is::Fflush, _, true) => {}
            (Is::Fprintf | Is::Fputs | Is::Fputc, _, true) => {
                let shown: &[Expr] = if file == 0 { &args[1..] } else { &args[..1] };
                let result: Value = self.print_call(function, shown, Sink::File, is_used)?;
                // A call among the arguments may have closed it.
                self.require(stream.is_open, Hazard::Unmodelled);
                return Ok(result);
            }
            (Is::Feof, _, false) => {
                self.require(!stream.ending.equals(Term::int(UNKNOWN)), Hazard::Unmodelled);
                return Ok(Value::number(stream.ending));
            }
            (Is::Clearerr, ..) => self.assign(stream.ending, Term::int(NOT_ENDED)),
            (Is::Fseek, [_, offset, from], false) => {
                let is_start: Term = self.number(offset)?.is_zero() & self.number(from)?.is_zero();
                self.require(is_start, Hazard::Unmodelled);
                self.emit(Instruction::Assign(vec![
                    (stream.position, stream.start),
                    (stream.ending, Term::int(NOT_ENDED)),
                ]));
            }
            (Is::Fgetc | Is::Fgets | Is::Fscanf, _, false) => return self.read_file(function, args, stream, is_used),
            _ => return Err(self.unmodelled("this use of a file")),
        }
        Ok(zero)
    }

    fn read_file(&mut self, function: Library, args: &[Expr], stream: Stream, is_used: bool) -> Lowered<Value> {
        let openings: Term = self.keep(stream.openings);
        let places: Vec<Pointer> = if function == Library::Fscanf { self.scan_places(&args[2..])? } else { Vec::new() };
        self.require(stream.is_open & openings.equals(stream.openings), Hazard::Unmodelled);
        let outer: Term = self.cell("@outer", Sort::Int);
        self.emit(Instruction::Assign(vec![(outer, self.position), (self.position, stream.position)]));
        self.files.is_reading = true;
        let next: Term = self.next_character();
        let (result, is_sure, looks): (Value, bool, Term) = match (function, args) {
            (Library::Fgetc, _) => {
                let character: Term = self.keep(next);
                self.advance((!is_end(character)).to_int());
                (Value::number(character), true, is_end(character))
            }
            (Library::Fgets, [line, size, _]) => {
                let (first, room): (Term, Term) = (self.keep(self.position), self.number(size)?);
                let room: Term = self.keep(room.plus(-1));
                let result: Value = self.read_line(line, Some(size))?;
                let has_newline: Term =
                    first.less_than(self.position) & is(next.replace(self.position, self.position.plus(-1)), b'\n');
                (result, true, !has_newline & (self.position - first).less_than(room))
            }
            _ => {
                let format: &[u8] = self.scan_format(&args[1..])?;
                let result: Value = self.scan_characters(format, &places, self.must_succeed(is_used))?;
                (result, looks_ahead(format), Term::bool(true))
            }
        };
        let ending: Term = (is_end(next) & looks).ite(Term::int(if is_sure { ENDED } else { UNKNOWN }), stream.ending);
        self.files.is_reading = false;
        self.emit(Instruction::Assign(vec![
            (stream.ending, ending),
            (stream.position, self.position),
            (self.position, outer),
        ]));
        Ok(result)
    }
}
