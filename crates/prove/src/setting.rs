//! How the input is modelled for one pair of programs, and what is known of it.

use std::rc::Rc;

use c::types::{FloatType, IntType};
use exec::{Compare, is_space};
use smt::{Term, Universal};

use super::pattern::{Pattern, alphabet};
use crate::cfa::input::{Habits, Kinds, Reading, TokenKind, Tokens};
use crate::cfa::{Floats, Frame, Options, World, input};

/// `scanf` is taken to skip no more than this much white space, if no sample has more.
const SHORT_GAP: usize = 2;

pub struct Setting {
    pub compare: Compare,
    pub pattern: Option<Rc<Pattern>>,
    /// The input's arrays that are in use.
    pub inputs: Vec<Term>,
    /// Numbers that positions in the input are worth comparing with.
    pub landmarks: Vec<Term>,
    /// Whether the programs can tell where the input ends.
    pub tests_length: bool,
    /// Whether it is a list of characters, and not of tokens.
    pub is_text: bool,
    pub facts: Term,
    pub universals: Vec<Universal>,
}

/// Tokens where they are sound, as they make much the smaller proofs.
pub fn choose_reading(
    reference: &Habits,
    others: &[&Habits],
    pattern: Option<&Pattern>,
    samples: &[Vec<u8>],
) -> Reading {
    let reads_single_characters = reference.kinds.iter().any(|kind| matches!(kind, TokenKind::Char { .. }));
    let reads_text = reads_single_characters && !reference.kinds.iter().any(|kind| kind.is_real());
    let has_tokens = !reference.reads_characters
        && others.iter().all(|other| other.splits_like(reference))
        && !reference.drops_characters
        && !(reads_text && (pattern.is_some() || reference.tests_results));
    if !has_tokens {
        return characters(pattern, samples);
    }
    let kinds = if let [only] = reference.kinds[..] { Kinds::Only(only) } else { Kinds::AsRead };
    let integer = match &reference.integer_types[..] {
        types if types.iter().all(|&ty| ty == IntType::I32) => IntType::I32,
        types if types.contains(&IntType::U64) => IntType::U64,
        _ => IntType::I64,
    };
    Reading::Tokens(Tokens { kinds, integer, may_miss: reference.may_fail(), may_fail: reference.may_fail() })
}

pub fn characters(pattern: Option<&Pattern>, samples: &[Vec<u8>]) -> Reading {
    let gaps = samples.iter().flat_map(|sample| sample.split(|&byte| !is_space(byte)).map(<[u8]>::len));
    let frame: Option<Frame> = pattern.and_then(|pattern| pattern.frame);
    let is_short = |&gap: &usize| gap <= SHORT_GAP && frame.is_none();
    Reading::Characters {
        frame,
        ascii: pattern.is_some_and(|pattern| !alphabet(&pattern.hir)[128..].contains(&true)),
        longest_gap: pattern.and(gaps.max()).filter(is_short).map(|_| SHORT_GAP),
    }
}

/// A few tokens of any kinds, and then all of one, if the samples bear that out.
pub fn guess_kinds<'a>(worlds: impl Iterator<Item = &'a World> + Clone) -> Option<Term> {
    let longest = &worlds.clone().max_by_key(|world| world.kinds.len())?.kinds;
    let rest = *longest.last()?;
    let start = &longest[..longest.iter().rposition(|&kind| kind != rest).map_or(0, |last| last + 1)];
    let fits = start.len() <= 4
        && start.len() + 2 < longest.len()
        && worlds.into_iter().all(|world| longest.starts_with(&world.kinds));
    let store =
        |array: Term, (index, kind): (i128, &TokenKind)| array.store(&[Term::int(index)], Term::int(kind.code()));
    fits.then(|| (0..).zip(start).fold(Term::fill(Term::int(rest.code())), store))
}

impl Setting {
    pub fn new(compare: Compare, options: Options, reference: &Habits, pattern: Option<Rc<Pattern>>) -> Setting {
        let index = Universal::indices()[0];
        let (element, length) = (input::integers().select(&[index]), input::length());
        let mut setting = Setting {
            compare,
            pattern: None,
            inputs: vec![input::integers()],
            landmarks: Vec::new(),
            tests_length: true,
            is_text: matches!(options.reading, Reading::Characters { .. }),
            facts: Term::int(0).at_most(length),
            universals: Vec::new(),
        };
        if let Reading::Tokens(tokens) = options.reading {
            let reals = match options.floats {
                Floats::Real => vec![input::reals()],
                Floats::Rounded => {
                    reference.float_types.iter().map(|&ty| input::floats(ty == FloatType::Float)).collect()
                }
            };
            setting.inputs.retain(|_| reference.kinds.iter().any(|kind| !kind.is_real()));
            setting.inputs.extend(reals.into_iter().filter(|_| reference.kinds.iter().any(|kind| kind.is_real())));
            setting.tests_length = tokens.may_fail;
            setting.universals.push(Universal::new(element.within(tokens.range().0, tokens.range().1)));
            return setting;
        }
        let is_inside = Term::int(0).at_most(index) & index.less_than(length);
        setting.universals.push(Universal::new(is_inside.ite(element.within(0, 255), element.equals(Term::int(-1)))));
        if let Some(pattern) = &pattern {
            let (lengths, characters) = pattern.facts();
            setting.facts = setting.facts & lengths;
            setting.universals.push(characters);
            setting.landmarks = pattern.landmarks();
        }
        Setting { pattern, ..setting }
    }
}
