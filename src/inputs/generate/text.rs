//! Ways of choosing text: words for the reference's reads, and whole inputs from the assignment's pattern.

use rand::RngExt;
use rand::seq::SliceRandom;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::Random;
use super::numbers::pick;

/// How long a repetition with no upper limit may get.
const LONGEST: usize = 1200;

/// The ends of the ranges that programs test for, and the characters just outside them.
const EDGES: &[u8] = b"azAZ09@[`{/: ";

/// Writes the text of one input. It favours a few characters, so that they repeat, and its words resemble each other.
pub struct Writer {
    favourites: Vec<u8>,
    /// How often a character is any at all.
    freedom: f64,
    /// The most repeats of one thing, unless the pattern demands more.
    reach: usize,
    /// Whether a repetition goes as far as it may.
    is_greedy: bool,
    words: Vec<Vec<u8>>,
}

impl Writer {
    /// `constants` are characters that the programs mention.
    pub fn new(random: &mut Random, reach: usize, is_greedy: bool, constants: &[u8]) -> Self {
        let sources: [&[u8]; 5] = [b"abc", b"abcdefghijklmnopqrstuvwxyzABC", b"0123456789", EDGES, constants];
        let mut favourite = || {
            let source = pick(random, &sources);
            pick(random, source)
        };
        let favourites = std::iter::repeat_with(&mut favourite).take(6).collect();
        Self { favourites, freedom: pick(random, &[0.0, 0.0, 0.2, 0.7, 1.0]), reach, is_greedy, words: Vec::new() }
    }

    fn characters(&mut self, random: &mut Random, allowed: &[u8], count: usize) -> Vec<u8> {
        let mut liked: Vec<u8> = self.favourites.iter().copied().filter(|byte| allowed.contains(byte)).collect();
        while liked.len() < 2.min(allowed.len()) {
            liked.push(pick(random, allowed));
            self.favourites.extend(liked.last());
        }
        let mut character = || {
            let choices = if random.random_bool(self.freedom) { allowed } else { &liked };
            pick(random, choices)
        };
        (0..count).map(|_| character()).collect()
    }

    pub fn length(&self, random: &mut Random, least: usize, most: usize) -> usize {
        let most = most.min(least + self.reach).max(least);
        if self.is_greedy { most } else { random.random_range(least..=most) }
    }

    /// As `length`, but as often that of the last word.
    pub fn word_length(&self, random: &mut Random, least: usize, most: usize) -> usize {
        let last = self.words.last().map(Vec::len).filter(|length| (least..=most).contains(length));
        last.filter(|_| random.random_bool(0.5)).unwrap_or_else(|| self.length(random, least, most))
    }

    pub fn word(&mut self, random: &mut Random, allowed: &[u8], length: usize) -> Vec<u8> {
        let mut word = self.characters(random, allowed, length);
        let twin = self
            .words
            .iter()
            .rev()
            .take(3)
            .find(|other| other.len() == length && other.iter().all(|byte| allowed.contains(byte)));
        match (random.random_range(0..8), twin) {
            (0 | 1, _) => (0..length / 2).for_each(|at| word[length - 1 - at] = word[at]),
            (2 | 3, Some(twin)) => word.clone_from(twin),
            (4, Some(twin)) => {
                word.clone_from(twin);
                word.shuffle(random);
            }
            _ => {}
        }
        if length > 0 && random.random_bool(0.3) {
            word[random.random_range(0..length)] = self.characters(random, allowed, 1)[0];
        }
        self.words.push(word.clone());
        word
    }

    /// Text that matches, look-arounds aside.
    pub fn matching(&mut self, random: &mut Random, pattern: &Hir, text: &mut Vec<u8>) {
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => text.extend(&literal.0),
            HirKind::Class(class) => text.extend(self.characters(random, &members(class), 1)),
            HirKind::Capture(group) => self.matching(random, &group.sub, text),
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.matching(random, part, text)),
            HirKind::Alternation(choices) => {
                let choice = &choices[random.random_range(0..choices.len())];
                self.matching(random, choice, text);
            }
            HirKind::Repetition(repetition) => self.repeat(random, repetition, text),
        }
    }

    fn repeat(&mut self, random: &mut Random, repetition: &Repetition, text: &mut Vec<u8>) {
        let (least, most) = (repetition.min as usize, repetition.max.map_or(LONGEST, |most| most as usize));
        if let HirKind::Class(class) = repetition.sub.kind() {
            let length = self.word_length(random, least, most);
            return text.extend(self.word(random, &members(class), length));
        }
        let count = if most == 1 { random.random_range(least..=1) } else { self.length(random, least, most) };
        for round in 0..count {
            if round >= least && repetition.max.is_none() && text.len() > 2 * self.reach {
                break;
            }
            self.matching(random, &repetition.sub, text);
        }
    }
}

/// A class's characters; of those, only the ones that can be typed if it has any.
fn members(class: &Class) -> Vec<u8> {
    let mut all: Vec<u8> = match class {
        Class::Bytes(class) => class.iter().flat_map(|range| range.start()..=range.end()).collect(),
        Class::Unicode(class) => {
            class.iter().flat_map(|range| range.start()..=range.end().min('\x7F')).map(|member| member as u8).collect()
        }
    };
    let is_typed = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if all.iter().any(is_typed) {
        all.retain(is_typed);
    }
    all
}
