//! When two edges print the same. The answer is a formula over the printed values, and the solver never sees text.
//!
//! Texts are compared from their ends. Each formula here is enough for the texts to match, though not always needed.

use std::rc::Rc;

use c::format::print::{Amount, Conversion, Flags};
use exec::{Compare, Space};
use rustc_hash::{FxHashMap, FxHashSet};
use smt::{Term, Value};

use crate::align::schedule::Lag;
use crate::cfa::{Piece, Text};

/// Comparing two texts stops, and fails, after this many pairs of places in them.
const MOST_PAIRS: usize = 200_000;
const WIDEST_SPELLED_FIELD: u32 = 10;

type TextId = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    /// What both programs had printed.
    Shared,
    /// Matches nothing.
    Wrong,
    After(TextId, Piece),
    Choice(Term, TextId, TextId),
}

/// The white space that may be dropped from the end of the texts being compared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Skip {
    Nothing,
    Blanks,
    All,
}

/// Compares what is printed after one `Lag`.
pub struct Outputs {
    compare: Compare,
    at_start: bool,
    starts: [TextId; 2],
    shapes: Vec<Shape>,
    ids: FxHashMap<Shape, TextId>,
    matches: FxHashMap<(TextId, TextId, Skip), Term>,
    shortened: FxHashMap<(TextId, Piece), TextId>,
    /// The leading digits of numbers that have been spelled, which need no case for a sign.
    naturals: FxHashSet<Term>,
    truth: Box<dyn Fn(Term) -> Option<bool>>,
}

const SHARED: TextId = 0;
const WRONG: TextId = 1;

fn is_space(character: Term) -> Term {
    character.within(9, 13) | is(character, b' ')
}

pub(crate) fn is(character: Term, byte: u8) -> Term {
    character.equals(Term::int(byte.into()))
}

/// What a number prints, if it is known exactly.
fn constant_text(piece: Piece) -> Option<Vec<u8>> {
    let Piece::Number(_, number) = piece else { return None };
    piece.written(&Value::Int(number.as_int()?))
}

impl Outputs {
    pub fn new(compare: Compare, lag: &Lag) -> Outputs {
        let (ids, matches, shortened, naturals) = Default::default();
        let shapes = vec![Shape::Shared, Shape::Wrong];
        let mut outputs = Outputs {
            compare,
            at_start: lag.at_start,
            starts: [SHARED; 2],
            shapes,
            ids,
            matches,
            shortened,
            naturals,
            truth: Box::new(Term::as_bool),
        };
        outputs.starts =
            [0, 1].map(|side| lag.ahead[side].iter().fold(SHARED, |text, &piece| outputs.with(text, piece)));
        outputs
    }

    /// With a way to tell which conditions hold, so that the texts are not compared under the others.
    pub fn knowing(self, truth: impl Fn(Term) -> Option<bool> + 'static) -> Outputs {
        Outputs { truth: Box::new(truth), ..self }
    }

    /// All that each side has printed, once it has added its text.
    pub fn after(&mut self, texts: [Option<&Rc<Text>>; 2], values: &mut dyn FnMut(Term) -> Term) -> [TextId; 2] {
        [0, 1].map(|side| match texts[side] {
            Some(text) => self.import(text, self.starts[side], values, &mut FxHashMap::default()),
            None => self.starts[side],
        })
    }

    /// That the texts differ by this lag and no more.
    pub fn leave(&mut self, texts: [TextId; 2], lag: &Lag) -> Term {
        let without =
            |side: usize| lag.ahead[side].iter().rev().fold(texts[side], |text, &piece| self.without(text, piece));
        let [student, reference] = [0, 1].map(without);
        if lag.at_start {
            return Term::bool(self.at_start)
                & self.same(student, SHARED, Skip::All)
                & self.same(reference, SHARED, Skip::All);
        }
        self.same(student, reference, Skip::Nothing)
    }

    /// That the texts count as the same, when nothing more is printed.
    pub fn agree(&mut self, [student, reference]: [TextId; 2]) -> Term {
        self.same(student, reference, self.at_the_end())
    }

    fn at_the_end(&self) -> Skip {
        if self.compare.space == Space::Exact { Skip::Nothing } else { Skip::All }
    }

    /// How many pairs of places have been compared.
    pub fn work(&self) -> u64 {
        (self.shapes.len() + self.matches.len()) as u64
    }

    fn import(
        &mut self,
        text: &Rc<Text>,
        start: TextId,
        values: &mut dyn FnMut(Term) -> Term,
        known: &mut FxHashMap<*const Text, TextId>,
    ) -> TextId {
        if let Some(&id) = known.get(&Rc::as_ptr(text)) {
            return id;
        }
        let id = match &**text {
            Text::Nothing => start,
            Text::After(before, piece) => {
                let before = self.import(before, start, values, known);
                self.with(before, piece.map(values))
            }
            Text::Choice(condition, then, otherwise) => {
                let arms = [then, otherwise].map(|arm| self.import(arm, start, values, known));
                self.choice(values(*condition), arms[0], arms[1])
            }
        };
        known.insert(Rc::as_ptr(text), id);
        id
    }

    fn add(&mut self, shape: Shape) -> TextId {
        *self.ids.entry(shape).or_insert_with(|| {
            self.shapes.push(shape);
            self.shapes.len() - 1
        })
    }

    fn choice(&mut self, condition: Term, then: TextId, otherwise: TextId) -> TextId {
        match (self.truth)(condition) {
            Some(false) => otherwise,
            None if then != otherwise => self.add(Shape::Choice(condition, then, otherwise)),
            _ => then,
        }
    }

    fn with_bytes(&mut self, text: TextId, bytes: &[u8]) -> TextId {
        bytes.iter().fold(text, |text, &byte| self.with(text, Piece::byte(byte)))
    }

    fn with(&mut self, text: TextId, piece: Piece) -> TextId {
        match (piece, piece.value().as_int()) {
            (Piece::Char(character), constant) => {
                let mut character = constant.map_or(character, |value| Term::int(value & 0xff));
                if self.compare.ignore_case {
                    character = character.within(b'A'.into(), b'Z'.into()).ite(character.plus(32), character);
                }
                let longer = self.add(Shape::After(text, Piece::Char(character)));
                if self.compare.space == Space::Ignored {
                    self.choice(is_space(character), text, longer)
                } else {
                    longer
                }
            }
            (Piece::Number(_, number), Some(value)) if piece == Piece::decimal(number) => {
                self.with_bytes(text, value.to_string().as_bytes())
            }
            _ => self.add(Shape::After(text, piece)),
        }
    }

    /// The same text ending in a character. In a field, that is only where the number is not negative.
    fn spelled(&mut self, text: TextId, conversion: Conversion, number: Term) -> TextId {
        let natural = self.spelled_natural(text, conversion, number);
        let is_natural = Term::int(0).at_most(number);
        if Piece::Number(conversion, number) != Piece::decimal(number) || self.naturals.contains(&number) {
            return self.choice(is_natural, natural, WRONG);
        }
        let signed = self.with_bytes(text, b"-");
        let negative = self.spelled_natural(signed, conversion, -number);
        self.choice(is_natural, natural, negative)
    }

    fn spelled_natural(&mut self, text: TextId, conversion: Conversion, number: Term) -> TextId {
        let (width, filler) = match conversion {
            Conversion { letter: b'd', width: None, precision: Some(Amount::Fixed(digits @ 1..)), flags, .. }
                if flags == Flags::default() =>
            {
                (digits, b'0')
            }
            Conversion { letter: b'd', width, precision: None, flags, .. }
                if Flags { zeros: false, ..flags } == Flags::default() =>
            {
                (if let Some(Amount::Fixed(width)) = width { width } else { 0 }, if flags.zeros { b'0' } else { b' ' })
            }
            _ => return WRONG,
        };
        if width > WIDEST_SPELLED_FIELD {
            return WRONG;
        }
        let (tens, rest) = (number.floor_quotient(10), width.saturating_sub(1));
        let narrower =
            Conversion { letter: b'd', width: (rest > 1).then_some(Amount::Fixed(rest)), ..Conversion::default() };
        let narrower =
            Conversion { flags: Flags { zeros: filler == b'0' && rest > 1, ..Flags::default() }, ..narrower };
        let (long, short) =
            (self.with(text, Piece::Number(narrower, tens)), self.with_bytes(text, &vec![filler; rest as usize]));
        let front = self.choice(Term::int(10).at_most(number), long, short);
        self.naturals.insert(tens);
        self.add(Shape::After(front, Piece::Char(number.modulo(10).plus(b'0'.into()))))
    }

    /// The text before its last piece, which must be `last`.
    fn without(&mut self, text: TextId, last: Piece) -> TextId {
        if let Some(&known) = self.shortened.get(&(text, last)) {
            return known;
        }
        let result = match (self.shapes[text], last) {
            (Shape::After(before, piece), _) if piece.map(|_| last.value()) == last => {
                self.choice(piece.value().equals(last.value()), before, WRONG)
            }
            (Shape::After(before, Piece::Number(conversion, number)), Piece::Char(digit))
                if digit.within(b'0'.into(), b'9'.into()).is_true() =>
            {
                let spelled = self.spelled(before, conversion, number);
                self.without(spelled, last)
            }
            (Shape::Choice(condition, then, otherwise), _) => {
                let arms = [then, otherwise].map(|arm| self.without(arm, last));
                self.choice(condition, arms[0], arms[1])
            }
            _ => WRONG,
        };
        self.shortened.insert((text, last), result);
        result
    }

    fn same(&mut self, first: TextId, second: TextId, skip: Skip) -> Term {
        if first == WRONG || second == WRONG || self.matches.len() > MOST_PAIRS {
            return Term::bool(false);
        }
        let key = (first.min(second), first.max(second), skip);
        if let Some(known) = self.matches.get(&key).copied().or((first == second).then_some(Term::bool(true))) {
            return known;
        }
        let is_trimmed = self.at_start && key.0 == SHARED;
        let result = self.compare_ends(key.1, key.0, if is_trimmed { Skip::All } else { skip });
        self.matches.insert(key, result);
        result
    }

    fn either(
        &mut self,
        condition: Term,
        then: impl FnOnce(&mut Self) -> Term,
        otherwise: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        match (self.truth)(condition) {
            Some(true) => then(self),
            Some(false) => otherwise(self),
            None => condition.ite(then(self), otherwise(self)),
        }
    }

    fn compare_ends(&mut self, first: TextId, second: TextId, skip: Skip) -> Term {
        match (self.shapes[first], self.shapes[second]) {
            (Shape::Choice(condition, a, b), Shape::Choice(other, c, d)) if condition == other => {
                condition.ite(self.same(a, c, skip), self.same(b, d, skip))
            }
            (Shape::Choice(condition, then, otherwise), _) => {
                condition.ite(self.same(then, second, skip), self.same(otherwise, second, skip))
            }
            (_, Shape::Choice(..)) => self.compare_ends(second, first, skip),
            (one, other) => {
                let droppable = |shape: Shape| match (shape, skip) {
                    (Shape::After(before, Piece::Char(last)), Skip::All) => (is_space(last), before),
                    (Shape::After(before, Piece::Char(last)), Skip::Blanks) => {
                        (is_space(last) & !is(last, b'\n'), before)
                    }
                    _ => (Term::bool(false), WRONG),
                };
                let ((drops_one, shorter), (drops_other, other_shorter)) = (droppable(one), droppable(other));
                self.either(
                    drops_one,
                    |this| this.same(shorter, second, skip),
                    |this| {
                        this.either(
                            drops_other,
                            |this| this.same(first, other_shorter, skip),
                            |this| this.compare_pieces(first, second),
                        )
                    },
                )
            }
        }
    }

    fn compare_pieces(&mut self, first: TextId, second: TextId) -> Term {
        let (Shape::After(before, one), Shape::After(other_before, other)) = (self.shapes[first], self.shapes[second])
        else {
            return Term::bool(false);
        };
        let never = |_: &mut Self| Term::bool(false);
        let rest = |this: &mut Self| this.same(before, other_before, Skip::Nothing);
        match (one, other) {
            (Piece::Status { status, hides_text }, Piece::Status { status: other, .. }) => {
                let is_hidden: Term = Term::bool(hides_text) & !is(status, 0);
                let text = |this: &mut Self| this.same(before, other_before, this.at_the_end());
                self.either(status.equals(other), |this| this.either(is_hidden, |_| Term::bool(true), text), never)
            }
            (Piece::Filed(part, one), Piece::Filed(other_part, other)) if part == other_part => {
                self.either(one.equals(other), rest, never)
            }
            (Piece::Status { .. } | Piece::Filed(..), _) | (_, Piece::Status { .. } | Piece::Filed(..)) => {
                Term::bool(false)
            }
            (Piece::Char(one), Piece::Char(other)) => {
                let ends_line = is(one, b'\n') & Term::bool(self.compare.space == Space::TrimLines);
                let trimmed = |this: &mut Self| this.same(before, other_before, Skip::Blanks);
                self.either(one.equals(other), |this| this.either(ends_line, trimmed, rest), never)
            }
            (Piece::Number(form, one), Piece::Number(other_form, other)) if form == other_form => {
                self.either(one.equals(other), rest, never)
            }
            _ if constant_text(one).is_some() => {
                let spelled = self.with_bytes(before, &constant_text(one).unwrap_or_default());
                self.same(spelled, second, Skip::Nothing)
            }
            _ if constant_text(other).is_some() => self.compare_pieces(second, first),
            (Piece::Number(..), Piece::Char(last)) if last.within(b'0'.into(), b'9'.into()).is_false() => {
                Term::bool(false)
            }
            (Piece::Number(form, number), _) if matches!(other, Piece::Char(_)) || one != Piece::decimal(number) => {
                let spelled = self.spelled(before, form, number);
                self.same(spelled, second, Skip::Nothing)
            }
            _ => self.compare_pieces(second, first),
        }
    }
}
