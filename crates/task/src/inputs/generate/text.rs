//! Ways of choosing text: words for the reference's reads, and whole inputs from the assignment's pattern.

use exec::Preamble;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::Random;
use super::numbers::pick;
use crate::assignment::{Pattern, PreamblePatterns};

/// How long a repetition with no upper limit may get.
const LONGEST: usize = 1200;

/// Past this length, a text repeats nothing more than it must.
pub const MOST_BYTES: usize = 200_000;

const MOST_GROUPS: usize = 12;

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
    is_writing_a_file: bool,
    /// What the groups of a pattern have been so far. A number or a name that comes again is looked up, and found.
    groups: Vec<(Hir, Vec<u8>)>,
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
        Self {
            favourites,
            freedom: pick(random, &[0.0, 0.0, 0.2, 0.7, 1.0]),
            reach,
            is_greedy,
            words: Vec::new(),
            is_writing_a_file: false,
            groups: Vec::new(),
        }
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
            // No character twice, as in a key or a permutation.
            (5, _) if length <= allowed.len() => word = allowed.sample(random, length).copied().collect(),
            _ => {}
        }
        if length > 0 && random.random_bool(0.3) {
            word[random.random_range(0..length)] = self.characters(random, allowed, 1)[0];
        }
        self.words.push(word.clone());
        word
    }

    /// A whole input.
    pub fn input(&mut self, random: &mut Random, pattern: &Pattern) -> Vec<u8> {
        let mut text: Vec<u8> = pattern.preamble().map_or(Vec::new(), |patterns| self.preamble(random, patterns));
        self.matching(random, pattern.hir(), &mut text);
        text
    }

    /// Arguments and files, packed.
    pub fn preamble(&mut self, random: &mut Random, patterns: &PreamblePatterns) -> Vec<u8> {
        let mut part = |pattern: &Pattern, is_file: bool| {
            let mut text: Vec<u8> = Vec::new();
            self.is_writing_a_file = is_file;
            self.matching(random, pattern.hir(), &mut text);
            self.is_writing_a_file = false;
            text
        };
        let line: Vec<u8> = part(&patterns.arguments, false);
        let arguments = line.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).map(Vec::from).collect();
        let files = patterns.files.iter().map(|(name, pattern)| (name.clone(), part(pattern, true))).collect();
        Preamble { arguments, files }.pack()
    }

    /// Text that matches, look-arounds aside.
    fn matching(&mut self, random: &mut Random, pattern: &Hir, text: &mut Vec<u8>) {
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => text.extend(&literal.0),
            HirKind::Class(class) => text.extend(self.characters(random, &members(class, self.is_writing_a_file), 1)),
            HirKind::Capture(group) => self.group(random, &group.sub, text),
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.matching(random, part, text)),
            HirKind::Alternation(choices) => {
                let choice = &choices[random.random_range(0..choices.len())];
                self.matching(random, choice, text);
            }
            HirKind::Repetition(repetition) => self.repeat(random, repetition, text),
        }
    }

    fn group(&mut self, random: &mut Random, pattern: &Hir, text: &mut Vec<u8>) {
        let earlier: Vec<&Vec<u8>> = self.groups.iter().filter(|it| it.0 == *pattern).map(|it| &it.1).collect();
        if let Some(again) = earlier.choose(random).filter(|_| random.random_bool(0.3)) {
            return text.extend(*again);
        }
        let start: usize = text.len();
        self.matching(random, pattern, text);
        let is_value: bool = text.len() > start + 1 && text[start..].iter().all(u8::is_ascii_alphanumeric);
        if is_value && self.groups.len() < MOST_GROUPS {
            self.groups.push((pattern.clone(), text[start..].to_vec()));
        }
    }

    fn repeat(&mut self, random: &mut Random, repetition: &Repetition, text: &mut Vec<u8>) {
        let (least, most) = (repetition.min as usize, repetition.max.map_or(LONGEST, |most| most as usize));
        if let HirKind::Class(class) = repetition.sub.kind() {
            let length = self.word_length(random, least, most);
            return text.extend(self.word(random, &members(class, self.is_writing_a_file), length));
        }
        let count = if most == 1 { random.random_range(least..=1) } else { self.length(random, least, most) };
        for round in 0..count {
            if round >= least && text.len() > repetition.max.map_or(2 * self.reach.min(LONGEST), |_| MOST_BYTES) {
                break;
            }
            self.matching(random, &repetition.sub, text);
        }
    }
}

/// A class's characters; of those, only the ones that can be typed if it has any, unless it is any byte of a file.
fn members(class: &Class, is_in_file: bool) -> Vec<u8> {
    let mut all: Vec<u8> = match class {
        Class::Bytes(class) => class.iter().flat_map(|range| range.start()..=range.end()).collect(),
        Class::Unicode(class) => {
            class.iter().flat_map(|range| range.start()..=range.end().min('\x7F')).map(|member| member as u8).collect()
        }
    };
    let is_typed = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if all.iter().any(is_typed) && !(is_in_file && all.len() == 256) {
        all.retain(is_typed);
    }
    all
}
