//! `scanf`, and its meaning where the input is a list of tokens.

use c::format::Item;
use c::library::CharClass;
use c::typed::Expr;
use c::types::{FloatType, IntType, Type};
use smt::{Sort, Term};

use super::characters::is_end;
use super::library::is_in;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering, Party};
use crate::cfa::answers::Question;
use crate::cfa::graph::Exit;
use crate::cfa::input::{Kinds, Reading, TokenKind, Tokens};
use crate::cfa::{Hazard, Instruction, Piece, input};

/// What `strtol` or `strtoul` makes of a number, modulo 2 to the 64th.
pub(super) fn saturated(number: Term, is_signed: bool) -> Term {
    let (lowest, highest) = (Term::int(IntType::I64.lowest()), Term::int(IntType::I64.highest()));
    if is_signed {
        return number.at_most(highest).ite(lowest.at_most(number).ite(number, lowest), highest);
    }
    number.within(-IntType::U64.highest(), IntType::U64.highest()).ite(number, Term::int(IntType::U64.highest()))
}

impl<'a> Lowering<'a> {
    pub(super) fn scan_format(&self, args: &[Expr]) -> Lowered<&'a [u8]> {
        let format: Option<&[u8]> = args.first().and_then(|format| self.program.literal(format));
        format.ok_or(self.unmodelled("a format that is not written out"))
    }

    pub(super) fn scan_places(&mut self, args: &[Expr]) -> Lowered<Vec<Pointer>> {
        let mut places: Vec<Pointer> = Vec::new();
        for (value, arg) in self.arguments(args)?.iter().zip(args) {
            let mut place = self.kept_pointer(value)?;
            // `&text`, for an array, is the same address as `text`.
            if let Some(array @ Type::Array(..)) = arg.ty.element() {
                place = self.follow(&place, array).and_then(|array| self.first_element(&array))?;
            }
            places.push(place);
        }
        Ok(places)
    }

    pub(super) fn must_succeed(&self, is_used: bool) -> bool {
        self.options.party == Party::Reference && !is_used
    }

    pub(super) fn scanf(&mut self, args: &[Expr], is_used: bool) -> Lowered<Value> {
        let (format, places): (&[u8], Vec<Pointer>) = (self.scan_format(args)?, self.scan_places(&args[1..])?);
        match self.options.reading {
            Reading::Tokens(tokens) => self.scan_tokens(format, &places, tokens, is_used),
            Reading::Characters { .. } => self.scan_characters(format, &places, self.must_succeed(is_used)),
        }
    }

    fn scan_tokens(&mut self, format: &[u8], places: &[Pointer], tokens: Tokens, is_used: bool) -> Lowered<Value> {
        let wanted = input::tokens_of(format).ok_or(self.unmodelled("this format"))?;
        let is_reference = self.options.party == Party::Reference;
        let last_stored = wanted.iter().rposition(|token| input::is_stored(token.1));
        let (result, done, mut stored) = (self.cell("@converted", Sort::Int), self.block(), 0);
        for (place, (kind, conversion)) in wanted.into_iter().enumerate() {
            self.emit(Instruction::Expect(kind));
            let is_there = self.position.less_than(input::length());
            let is_missed = input::misses().select(&[self.position]) & Term::bool(tokens.may_miss);
            let fail = |this: &mut Self, returned: i128| {
                this.assign(result, Term::int(returned));
                this.leave(Exit::Jump(done));
                Ok(())
            };
            let must_match = is_reference && !is_used && last_stored.is_some_and(|last| place <= last);
            if must_match {
                self.assume(is_there & !is_missed);
            } else if tokens.may_fail {
                // The white space after the last token is not modelled, so no other program may depend on it.
                let sees_space =
                    !is_reference && kind.minds_space() && (input::is_stored(conversion) || is_used && stored == 0);
                self.require(is_there | Term::bool(!sees_space), Hazard::Input);
                self.when(!is_there, |this| fail(this, if stored == 0 { -1 } else { stored as i128 }))?;
            }
            let token = self.token(kind, conversion.map(|conversion| conversion.item), tokens.kinds);
            if !must_match && tokens.may_miss {
                self.when(is_missed, |this| {
                    this.assign(this.position, this.position.plus(1));
                    fail(this, stored as i128)
                })?;
            }
            if let Some(conversion) = conversion.filter(|conversion| !conversion.suppressed) {
                let place = places.get(stored).ok_or(self.unmodelled("a `scanf` that lacks an argument"))?;
                self.store_token(place, conversion.item, token)?;
                stored += 1;
            }
            self.assign(self.position, self.position.plus(1));
        }
        self.assign(result, Term::int(stored as i128));
        self.fall_into(done);
        Ok(Value::number(result))
    }

    /// A call such as `get_int`. It leaves no trace of the lines that it refuses, so it takes one token.
    pub(super) fn answer(&mut self, question: Question, args: &[Expr], tokens: Tokens) -> Lowered<Value> {
        self.arguments(args)?.iter().try_for_each(|shown| self.acted_on(shown).map(drop))?;
        if question.has_prompt {
            self.emit(Instruction::Print(Piece::byte(b':')));
        }
        self.note_read();
        let (kind, item): (TokenKind, Item) = (TokenKind::Answer(question.answer), question.answer.item());
        self.emit(Instruction::Expect(kind));
        let is_there: Term = self.position.less_than(input::length());
        match self.options.party {
            Party::Reference => self.assume(is_there),
            _ => self.require(is_there | Term::bool(!tokens.may_fail), Hazard::Input),
        }
        let token: Term = self.token(kind, Some(item), tokens.kinds);
        let value: Term = if let Item::Int(ty) = item { self.wrap(token, None, ty) } else { token };
        let value: Term = self.keep(value);
        self.meet_type(&question.answer.ty())?;
        self.assign(self.position, self.position.plus(1));
        Ok(Value::number(value))
    }

    fn token(&mut self, kind: TokenKind, item: Option<Item>, kinds: Kinds) -> Term {
        let here = |array: Term| array.select(&[self.position]);
        let is_single = item == Some(Item::Float(FloatType::Float));
        let reals = if self.is_rounded() { input::floats(is_single) } else { input::reals() };
        let (integer, real) = (here(input::integers()), here(reals));
        let is_kind = |array: Term| here(array).equals(Term::int(kind.code()));
        match kinds {
            // Nothing that could go on with a real, such as `.5`, can follow an integer here.
            Kinds::Only(TokenKind::Integer) if kind == TokenKind::Real && !self.is_rounded() => {
                return integer.to_real();
            }
            Kinds::Only(only) => self.require(Term::bool(only == kind), Hazard::Input),
            Kinds::AsRead if self.options.party == Party::Reference => self.assume(is_kind(input::kinds())),
            Kinds::AsRead => self.require(is_kind(input::kinds()), Hazard::Input),
            Kinds::Guessed(guess) => self.require(is_kind(guess), Hazard::Input),
        }
        match (item, self.interval(integer).1 > IntType::I64.highest()) {
            (Some(Item::Float(_)), _) => real,
            (Some(Item::Int(ty)), true) => saturated(integer, ty.is_signed()),
            _ => integer,
        }
    }

    pub(super) fn store_token(&mut self, place: &Pointer, item: Item, token: Term) -> Lowered<()> {
        let (ty, value) = match item {
            Item::Float(float) => (Type::Float(float), token),
            Item::Int(read) => {
                let held = place.targets.first().map(|&target| &self.storages[target].ty);
                let held = match held {
                    Some(&Type::Int(held)) if held.bytes() == read.bytes() && held != IntType::Bool => held,
                    _ => read,
                };
                (Type::Int(held), self.wrap(token, None, held))
            }
            _ => (Type::CHAR, self.wrap(token, None, IntType::I8)),
        };
        self.meet_type(&ty)?;
        self.store_through(place, &ty, &Value::number(value))
    }

    pub(super) fn end_of_input(&mut self) {
        let (position, rules): (Term, c::Rules) = (self.position, self.program.rules);
        match (self.options.reading, self.options.party) {
            (Reading::Tokens(_), Party::Reference) => self.assume(position.equals(input::length())),
            // Only white space is left unread. Without a pattern for it, the position is not that of standard input.
            (Reading::Characters { .. }, Party::Reference)
                if self.options.states_rest && !rules.has_only_a_preamble() =>
            {
                for next in [0, 1].map(|ahead| input::integers().select(&[position.plus(ahead)])) {
                    self.assume(is_end(next) | is_in(CharClass::Space, next));
                }
            }
            // The position only grows, so this shows that every read found its token.
            (Reading::Tokens(Tokens { may_fail: false, .. }), _) => {
                self.require(position.at_most(input::length()), Hazard::Input);
            }
            _ => {}
        }
    }
}
