//! Changes to the text of an input: by lines, by tokens and by bytes.

use std::ops::Range;

use exec::Preamble;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::inputs::generate::numbers::pick;
use crate::inputs::generate::{Knowledge, Random};
use crate::inputs::script::write_number;
use crate::inputs::survey::{Number, ONE};

/// A part that is longer than this does not grow.
const LONGEST: usize = 8000;

/// Two things that a program compared. If the input holds one, it may be worth putting the other there.
#[derive(Clone)]
pub enum Operands {
    Numbers([f64; 2]),
    Texts([Vec<u8>; 2]),
}

pub struct Mutator<'a> {
    pub random: &'a mut Random,
    pub knowledge: &'a Knowledge,
    pub operands: &'a [Operands],
}

impl Mutator<'_> {
    /// Changes one part of an input: its arguments, a file, or standard input. Pieces may come from `donor`.
    pub fn input(&mut self, input: &[u8], donor: &[u8]) -> Vec<u8> {
        let unpack = |input| Preamble::unpack(input).filter(|_| self.knowledge.preamble.is_some());
        let (Some((mut own, rest)), Some((other, other_rest))) = (unpack(input), unpack(donor)) else {
            return self.text(input, donor, false);
        };
        let (mut rest, part): (Vec<u8>, usize) = (rest.to_vec(), self.random.random_range(0..2 * own.files.len() + 2));
        match own.files.iter_mut().nth(part / 2) {
            Some((name, content)) => *content = self.text(content, other.files.get(name).unwrap_or(content), true),
            None if part % 2 == 0 && !rest.is_empty() => rest = self.text(&rest, other_rest, false),
            None => {
                let words: Vec<u8> = self.text(&own.arguments.join(&b' '), &other.arguments.join(&b' '), false);
                own.arguments =
                    words.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty()).map(Vec::from).collect();
            }
        }
        [own.pack(), rest].concat()
    }

    fn text(&mut self, text: &[u8], donor: &[u8], is_file: bool) -> Vec<u8> {
        let mut text: Vec<u8> = text.to_vec();
        let is_binary: bool = is_file && self.knowledge.preamble.as_ref().is_some_and(|it| it.has_binary_file);
        for _ in 0..pick(self.random, &[1, 1, 1, 2, 2, 3, 5]) {
            let has_lines: bool = lines(&text).len() > 1;
            match self.random.random_range(0..12) {
                _ if text.is_empty() => text = donor.to_vec(),
                0..4 if has_lines => self.pieces(&mut text, donor, lines),
                0 | 4 => self.pieces(&mut text, donor, words),
                5..7 if !self.operands.is_empty() => self.feed_back(&mut text, is_binary),
                1 | 5..10 if !is_binary => self.token(&mut text, donor),
                _ => self.byte(&mut text, is_binary),
            }
        }
        text
    }

    /// Drops, repeats, moves and splices whole lines or words.
    fn pieces(&mut self, text: &mut Vec<u8>, donor: &[u8], split: fn(&[u8]) -> Vec<Range<usize>>) {
        let (own, others): (Vec<Range<usize>>, Vec<Range<usize>>) = (split(text), split(donor));
        let (Some(one), Some(place), Some(given)) = (self.stretch(&own), self.stretch(&own), self.stretch(&others))
        else {
            return;
        };
        let (at, piece): (usize, Vec<u8>) = (place.start, text[one.clone()].to_vec());
        let (replaced, new): (Range<usize>, Vec<u8>) = match self.random.random_range(0..9) {
            _ if text.len() > LONGEST => (one, Vec::new()),
            0 | 1 => (one, Vec::new()),
            2 => (at..at, piece),
            3 => (one, piece.repeat(pick(self.random, &[2, 2, 3, 5, 12]))),
            4 if one.end <= at => (one.start..place.end, [&text[place], &text[one.end..at], &piece].concat()),
            5 => (at..text.len(), donor[given.start..].to_vec()),
            6 => (0..at, donor[..given.end].to_vec()),
            _ => (at..at, donor[given].to_vec()),
        };
        text.splice(replaced, new);
    }

    /// One piece, or a few in a row.
    fn stretch(&mut self, pieces: &[Range<usize>]) -> Option<Range<usize>> {
        let first: usize = self.random.random_range(0..pieces.len().max(1));
        let last: usize = first + pick(self.random, &[0, 0, 0, 1, 2, 4]);
        Some(pieces.get(first)?.start..pieces.get(last).or(pieces.last())?.end)
    }

    /// Replaces one number or name, most often by another of its kind that is in use.
    fn token(&mut self, text: &mut Vec<u8>, donor: &[u8]) {
        let own: Vec<Range<usize>> = tokens(text);
        let Some(token) = own.choose(self.random).cloned() else { return };
        let number: Option<Number> = number_in(&text[token.clone()]);
        let mut like = |source: &[u8]| {
            let mut alike: Vec<Range<usize>> = tokens(source);
            alike.retain(|other| number_in(&source[other.clone()]).is_some() == number.is_some());
            alike.choose(self.random).map(|other| source[other.clone()].to_vec())
        };
        let (from_here, from_donor) = (like(text), like(donor));
        let step: Number = pick(self.random, &[-ONE, ONE]);
        let new: Option<Vec<u8>> = match (self.random.random_range(0..8), number) {
            (0..3, _) => from_here,
            (3, _) => from_donor,
            (4, Some(number)) => Some(write_number(number + step)),
            (5, Some(number)) => Some(write_number(pick(self.random, &[0, ONE, -number, 2 * number, 10 * number]))),
            (_, Some(_)) => {
                Some(write_number(pick(self.random, &self.knowledge.constants) + pick(self.random, &[0, step])))
            }
            (4 | 5, None) => self.knowledge.survey.words().choose(self.random).map(|word| word.to_vec()).or(from_donor),
            (6, None) => Some(text[token.start..token.end - usize::from(token.len() > 1)].to_vec()),
            (_, None) => Some(text[token.clone()].repeat(2)),
        };
        new.into_iter().for_each(|new| drop(text.splice(token.clone(), new)));
    }

    fn feed_back(&mut self, text: &mut Vec<u8>, is_binary: bool) {
        let side: usize = self.random.random_range(0..2);
        match self.operands.choose(self.random) {
            Some(Operands::Texts(pair)) => {
                let (old, new): (&[u8], &[u8]) = (&pair[side], &pair[1 - side]);
                let (old, new) = if places(text, old).is_empty() { (new, old) } else { (old, new) };
                if let Some(&at) = places(text, old).choose(self.random) {
                    text.splice(at..at + old.len(), new.iter().copied());
                }
            }
            Some(Operands::Numbers(pair)) => {
                let [old, new] =
                    [side, 1 - side].map(|at| (pair[at].clamp(-1e20, 1e20) * ONE as f64).round() as Number);
                let miss: Number = pick(self.random, &[0, 0, 0, -ONE, ONE]);
                self.replace_number(text, old, new + miss, is_binary);
            }
            None => {}
        }
    }

    /// If `old` is neither a number nor a character of the text, it may be a sum, so some number moves by the gap.
    fn replace_number(&mut self, text: &mut Vec<u8>, old: Number, new: Number, is_binary: bool) {
        let numbered = |token: Range<usize>| Some((number_in(&text[token.clone()])?, token));
        let numbers: Vec<(Number, Range<usize>)> = tokens(text).into_iter().filter_map(numbered).collect();
        let equal: Vec<_> = numbers.iter().filter(|(number, _)| *number == old).collect();
        let as_byte = |number: Number| (-128..256).contains(&(number / ONE)).then_some((number / ONE) as u8);
        let bytes = as_byte(old).zip(as_byte(new)).filter(|&(_, new)| is_binary || is_typed(new));
        let place = bytes.and_then(|(old, new)| Some((*places(text, &[old]).choose(self.random)?, new)));
        match (equal.choose(self.random).copied(), place) {
            (None, Some((at, byte))) => text[at] = byte,
            (found, _) => {
                if let Some((number, token)) = found.or_else(|| numbers.choose(self.random)) {
                    text.splice(token.clone(), write_number(number + new - old));
                }
            }
        }
    }

    fn byte(&mut self, text: &mut Vec<u8>, is_binary: bool) {
        let [at, other]: [usize; 2] = [(); 2].map(|()| self.random.random_range(0..text.len()));
        let constant: u8 = (pick(self.random, &self.knowledge.constants) / ONE) as u8;
        let any: u8 = if is_binary { self.random.random() } else { b' ' };
        let choices = [text[other], text[other], constant, text[at] ^ 0x20, text[at].wrapping_add(1), any];
        let byte: u8 = Some(pick(self.random, &choices)).filter(|&byte| is_binary || is_typed(byte)).unwrap_or(b'0');
        match self.random.random_range(0..8) {
            0 | 1 => text[at] = byte,
            2 | 3 => text.insert(at, byte),
            4 => drop(text.remove(at)),
            5 => text.swap(at, other),
            6 if text.len() < LONGEST => drop(text.splice(at..at, text[at.min(other)..at.max(other)].to_vec())),
            _ if text.ends_with(b"\n") => drop(text.pop()),
            _ => text.push(if is_binary { byte } else { b'\n' }),
        }
    }
}

fn is_typed(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\n')
}

fn places(text: &[u8], part: &[u8]) -> Vec<usize> {
    (0..text.len()).filter(|&at| !part.is_empty() && text[at..].starts_with(part)).collect()
}

fn ranges<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> impl Iterator<Item = Range<usize>> {
    pieces.scan(0, |start, piece| Some(std::mem::replace(start, *start + piece.len())..*start))
}

/// Each with its line end.
fn lines(text: &[u8]) -> Vec<Range<usize>> {
    ranges(text.split_inclusive(|&byte| byte == b'\n')).collect()
}

/// Each with the white space after it.
fn words(text: &[u8]) -> Vec<Range<usize>> {
    ranges(text.chunk_by(|byte, next| !byte.is_ascii_whitespace() || next.is_ascii_whitespace())).collect()
}

/// The numbers and the runs of letters.
fn tokens(text: &[u8]) -> Vec<Range<usize>> {
    let continues = |byte: &u8, next: &u8| match (byte, next) {
        (b'0'..=b'9' | b'-' | b'.', b'0'..=b'9') | (b'0'..=b'9', b'.') => true,
        _ => byte.is_ascii_alphabetic() && next.is_ascii_alphabetic(),
    };
    ranges(text.chunk_by(continues)).filter(|token| text[token.clone()].iter().any(u8::is_ascii_alphanumeric)).collect()
}

fn number_in(token: &[u8]) -> Option<Number> {
    let text: &str = str::from_utf8(token).ok().filter(|text| text.len() < 24 && !token[0].is_ascii_alphabetic())?;
    text.parse::<Number>()
        .ok()
        .map(|whole| whole * ONE)
        .or_else(|| Some((text.parse::<f64>().ok()? * ONE as f64).round() as Number))
}
