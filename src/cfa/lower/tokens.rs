//! `scanf`, and its meaning where the input is a list of tokens.

use super::value::{Pointer, Value};
use super::{Lowered, Lowering, Role};
use crate::c::typed::Expr;
use crate::c::types::{IntType, Type};
use crate::cfa::input::{self, Kinds, Reading, TokenKind, Tokens};
use crate::cfa::{Hazard, Instruction};
use crate::exec::format::Item;
use crate::smt::{Sort, Term};

impl Lowering<'_> {
    pub(super) fn scanf(&mut self, args: &[Expr], is_used: bool) -> Lowered<Value> {
        let format = args.first().and_then(|format| input::literal(self.program, format));
        let format = format.ok_or(self.unmodelled("a format that is not written out"))?;
        let mut places = Vec::new();
        for (value, arg) in self.arguments(&args[1..])?.iter().zip(&args[1..]) {
            let mut place = self.kept_pointer(value)?;
            // `&text`, for an array, is the same address as `text`.
            if let Some(array @ Type::Array(..)) = arg.ty.element() {
                place = self.follow(&place, array).and_then(|array| self.first_element(&array))?;
            }
            places.push(place);
        }
        let must_succeed = self.options.role == Role::Reference && !is_used;
        match self.options.reading {
            Reading::Tokens(tokens) => {
                self.scan_tokens(format, &places, Tokens { may_fail: tokens.may_fail && !must_succeed, ..tokens })
            }
            Reading::Characters { .. } => self.scan_characters(format, &places, must_succeed),
        }
    }

    fn scan_tokens(&mut self, format: &[u8], places: &[Pointer], tokens: Tokens) -> Lowered<Value> {
        let wanted = input::tokens_of(format).ok_or(self.unmodelled("this format"))?;
        let (result, done, mut stored) = (self.cell("@converted", Sort::Int), self.block(), 0);
        for (kind, conversion) in wanted {
            self.emit(Instruction::Expect(kind));
            let is_there = self.position.less_than(input::length());
            if tokens.may_fail {
                let at_first = (input::ends_in_junk() & !self.read_failed).ite(Term::int(0), Term::int(-1));
                self.when(!is_there, |this| {
                    this.assign(result, if stored == 0 { at_first } else { Term::int(stored as i128) });
                    this.assign(this.read_failed, Term::bool(true));
                    this.leave(crate::cfa::graph::Exit::Jump(done));
                    Ok(())
                })?;
            } else if self.options.role == Role::Reference {
                self.assume(is_there);
            }
            let token = self.token(kind, tokens.kinds);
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

    fn token(&mut self, kind: TokenKind, kinds: Kinds) -> Term {
        let here = |array: Term| array.select(&[self.position]);
        let (integer, real) = (here(input::integers()), here(input::reals()));
        let is_kind = |array: Term| here(array).equals(Term::int(kind.code()));
        match kinds {
            // Nothing that could go on with a real, such as `.5`, can follow an integer here.
            Kinds::Only(TokenKind::Integer) if kind == TokenKind::Real => return integer.to_real(),
            Kinds::Only(only) => self.require(Term::bool(only == kind), Hazard::Input),
            Kinds::AsRead if self.options.role == Role::Reference => self.assume(is_kind(input::kinds())),
            Kinds::AsRead => self.require(is_kind(input::kinds()), Hazard::Input),
            Kinds::Guessed(guess) => self.require(is_kind(guess), Hazard::Input),
        }
        if kind == TokenKind::Real { real } else { integer }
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
        self.graph.uses_reals |= matches!(item, Item::Float(_));
        self.graph.uses_signed_arithmetic |= matches!(item, Item::Int(_));
        self.store_through(place, &ty, &Value::number(value))
    }

    pub(super) fn end_of_input(&mut self) {
        let position = self.position;
        match (self.options.reading, self.options.role) {
            (Reading::Tokens(_), Role::Reference) => self.assume(position.equals(input::length())),
            // The position only grows, so this shows that every read found its token.
            (Reading::Tokens(Tokens { may_fail: false, .. }), _) => {
                self.require(position.at_most(input::length()), Hazard::Input);
            }
            _ => {}
        }
    }
}
