//! The inputs of one size, as formulas: a known length, and a variable for each token or character.

use smt::{Model, Range, Sort, Substitution, Term};

use super::domain::Domain;
use super::known::Known;
use super::matches::Texts;
use crate::cfa::input;
use crate::cfa::input::{Kinds, Reading, TokenKind, Tokens};

pub struct Level {
    /// What the input's own variables are here.
    pub values: Vec<(Term, Term)>,
    /// The values that each item may have by itself.
    pub known: Known,
    /// What else holds of them, apart from the pattern.
    pub relations: Term,
    texts: Option<Texts>,
    items: Vec<Term>,
    reading: Reading,
}

/// The variable for the token or character at a place.
pub fn item(place: usize) -> Term {
    Term::fixed(&format!("input{place}"), Sort::Int)
}

impl Level {
    fn new(reading: Reading, beyond: Term, count: usize, range: Range, mut known: Known) -> Level {
        let items: Vec<Term> = (0..count).map(item).collect();
        let array: Term =
            (0..).zip(&items).fold(beyond, |array, (place, &item)| array.store(&[Term::int(place)], item));
        items.iter().for_each(|&item| known.limit(item, range));
        let values = vec![(input::integers(), array), (input::length(), Term::int(items.len() as i128))];
        Level { values, known, relations: Term::bool(true), texts: None, items, reading }
    }

    /// `blank` knows nothing yet.
    pub fn of_tokens(tokens: Tokens, count: usize, magnitude: Option<u64>, blank: Known) -> Level {
        let ((low, high), reading) = (tokens.range(), Reading::Tokens(tokens));
        let largest: i128 = magnitude.map_or(high.max(-low), i128::from);
        if matches!(tokens.kinds, Kinds::Only(kind) if kind.is_whole()) {
            return Level::new(reading, input::integers(), count, (low.max(-largest), high.min(largest)), blank);
        }
        let level = Level::new(reading, input::integers(), count, (low, high), blank);
        let limits = (0..).zip(&level.items).map(|(place, item)| {
            let is_number: Term = match tokens.kinds {
                Kinds::Only(_) => Term::bool(false),
                _ => Term::any(
                    TokenKind::WHOLE.map(|it| input::kinds().select(&[Term::int(place)]).equals(Term::int(it.code()))),
                ),
            };
            is_number.ite(item.within(-largest, largest), item.within(0, 255))
        });
        Level { relations: Term::all(limits), ..level }
    }

    /// All inputs of more than `count` tokens.
    pub fn past_tokens(tokens: Tokens, count: usize, magnitude: Option<u64>, blank: Known) -> Level {
        let mut level = Level::of_tokens(tokens, count + 1, magnitude, blank);
        level.values.retain(|value| value.0 != input::length());
        level.known.limit(input::length(), (count as i128 + 1, u64::MAX.into()));
        level
    }

    /// `texts` are those of this length that match the pattern, if there is one.
    pub fn of_characters(reading: Reading, count: usize, texts: Option<Texts>, blank: Known) -> Level {
        let mut level = Level::new(reading, Term::fill(Term::int(-1)), count, (0, u8::MAX.into()), blank);
        let mut known: Known = std::mem::take(&mut level.known);
        known.is_impossible = texts.as_ref().is_some_and(|texts| texts.is_empty);
        level.texts = texts;
        level.apply_pattern(&mut known);
        Level { known, ..level }
    }

    /// In tokens or characters.
    pub fn length(&self) -> usize {
        self.items.len()
    }

    /// Draws what follows for each character from what is known of the others.
    pub fn apply_pattern(&self, known: &mut Known) {
        let Some(texts) = &self.texts else { return };
        let allowed: Vec<Domain> = self.items.iter().map(|&item| known.domain(item).unwrap_or_default()).collect();
        for ((&item, old), new) in self.items.iter().zip(&allowed).zip(texts.narrowed(&allowed)) {
            if *old != new {
                known.restrict(item, new);
            }
        }
    }

    /// All that holds of its inputs.
    pub fn facts(&self) -> Term {
        let each = self.items.iter().copied().chain([input::length()]).map(|item| self.known.formula_of(item));
        Term::all(each.chain(self.texts.as_ref().map(|texts| texts.formula(&self.items))).chain([self.relations]))
    }

    /// That no more than `most` of the tokens match.
    pub fn has_few_values(&self, most: usize) -> Term {
        let matching =
            (0..self.items.len() as i128).map(|place| (!input::misses().select(&[Term::int(place)])).to_int());
        Term::sum(0, matching.map(|one| (one, 1))).at_most(Term::int(most as i128))
    }

    /// Its facts about one input, whose variables have these values.
    pub fn facts_about(&self, integer: impl Fn(i128) -> i128) -> Term {
        let items = (0..).zip(&self.items).map(|(place, &item)| (item, Term::int(integer(place))));
        Substitution::from_iter(items).apply(self.facts())
    }

    /// The input that a model stands for.
    pub fn input(&self, model: &Model) -> Vec<u8> {
        let integer = |item: Term| model.int(item).unwrap_or(0);
        let Reading::Tokens(tokens) = self.reading else {
            return self.items.iter().map(|&item| integer(item) as u8).collect();
        };
        let token = |(place, &item): (i128, &Term)| {
            let here = |array: Term| array.select(&[Term::int(place)]);
            let kind: TokenKind = match tokens.kinds {
                Kinds::Only(kind) => kind,
                _ => TokenKind::from_code(integer(here(input::kinds()))),
            };
            let real = model.value(here(input::reals())).and_then(|value| value.as_real());
            kind.spelling(
                Some((integer(item), real.unwrap_or(0.0)))
                    .filter(|_| !(tokens.may_miss && model.holds(here(input::misses())))),
            )
        };
        let is_asked: bool = matches!(tokens.kinds, Kinds::Only(TokenKind::Answer(_)));
        let text: Vec<u8> = (0..).zip(&self.items).flat_map(token).chain([b'\n']).collect();
        text.strip_prefix(b" ").or(text.strip_prefix(b"\n").filter(|_| is_asked)).unwrap_or(&text).to_vec()
    }
}
