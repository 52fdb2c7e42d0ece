//! The inputs of one size, as formulas: a known length, and a variable for each token or character.

use super::known::Known;
use super::matches::Texts;
use crate::cfa::input::{self, Kinds, Reading, TokenKind, Tokens};
use crate::smt::{Model, Sort, Substitution, Term};

pub struct Level {
    /// What the input's own variables are here.
    pub values: Vec<(Term, Term)>,
    pub facts: Term,
    pub known: Known,
    items: Vec<Term>,
    reading: Reading,
}

impl Level {
    fn new(reading: Reading, beyond: Term, ranges: Vec<(i128, i128)>) -> Level {
        let items: Vec<Term> =
            (0..ranges.len()).map(|place| Term::fixed(&format!("input{place}"), Sort::Int)).collect();
        let array: Term =
            (0..).zip(&items).fold(beyond, |array, (place, &item)| array.store(&[Term::int(place)], item));
        let mut known = Known::default();
        items.iter().zip(&ranges).for_each(|(&item, &range)| known.limit(item, range));
        let facts: Term = Term::all(items.iter().zip(ranges).map(|(item, (low, high))| item.within(low, high)));
        let values = vec![(input::integers(), array), (input::length(), Term::int(items.len() as i128))];
        Level { values, facts, known, items, reading }
    }

    pub fn of_tokens(tokens: Tokens, count: usize, magnitude: Option<u64>) -> Level {
        let (low, high) = tokens.range();
        let largest: i128 = magnitude.map_or(high.max(-low), i128::from);
        if tokens.kinds == Kinds::Only(TokenKind::Integer) {
            return Level::new(
                Reading::Tokens(tokens),
                input::integers(),
                vec![(low.max(-largest), high.min(largest)); count],
            );
        }
        let mut level = Level::new(Reading::Tokens(tokens), input::integers(), vec![(low, high); count]);
        let limits = (0..).zip(&level.items).map(|(place, item)| {
            let is_number: Term = match tokens.kinds {
                Kinds::Only(_) => Term::bool(false),
                _ => input::kinds().select(&[Term::int(place)]).equals(Term::int(TokenKind::Integer.code())),
            };
            is_number.ite(item.within(-largest, largest), item.within(0, 255))
        });
        level.facts = level.facts & Term::all(limits);
        level
    }

    /// All inputs of more than `count` tokens.
    pub fn past_tokens(tokens: Tokens, count: usize, magnitude: Option<u64>) -> Level {
        let mut level = Level::of_tokens(tokens, count + 1, magnitude);
        level.values.retain(|value| value.0 != input::length());
        level.facts = level.facts & Term::int(count as i128).less_than(input::length());
        level.known.learn(Term::int(count as i128).less_than(input::length()));
        level
    }

    /// `texts` are those of this length that match the pattern, if there is one.
    pub fn of_characters(reading: Reading, count: usize, texts: Option<&Texts>) -> Level {
        let range = |place: usize| {
            let bytes = texts.iter().flat_map(|texts| &texts.layers[place]).flat_map(|it| &it.bytes).copied();
            (bytes.clone().min().unwrap_or(0).into(), bytes.max().unwrap_or(u8::MAX).into())
        };
        let mut level = Level::new(reading, Term::fill(Term::int(-1)), (0..count).map(range).collect());
        level.facts = level.facts & texts.map_or(Term::bool(true), |texts| texts.formula(&level.items));
        level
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
        Substitution::from_iter(items).apply(self.facts)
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
        let text: Vec<u8> = (0..).zip(&self.items).flat_map(token).chain([b'\n']).collect();
        text.strip_prefix(b" ").unwrap_or(&text).to_vec()
    }
}
