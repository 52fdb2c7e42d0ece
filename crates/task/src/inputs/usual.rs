//! The ways in which an input can be unlike every one of the instructor's tests.

use crate::assignment::Assignment;

/// A number this many times the tests' largest is out of their league.
const FAR_LARGER: f64 = 1000.0;
const LEADING_WORDS: usize = 2;
/// No count of this or more is tiny, whatever the tests have.
const ORDINARY_SIZE: f64 = 3.0;
/// Fewer tests than this say too little about what is usual to outweigh a stated limit.
const TELLING_TESTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oddity {
    Empty,
    Negative,
    Zero,
    /// It starts with a smaller number or a shorter word.
    Tiny,
    Huge,
    Letters,
    Punctuation,
    NoFinalNewline,
}

/// What the tests have in them.
#[derive(Clone, Default)]
pub struct Usual {
    seen: Vec<Oddity>,
    largest: f64,
    /// For the first few words, their least `size`.
    least: Vec<f64>,
}

impl Oddity {
    pub const ALL: [Oddity; 8] = [
        Self::Empty,
        Self::Negative,
        Self::Zero,
        Self::Tiny,
        Self::Huge,
        Self::Letters,
        Self::Punctuation,
        Self::NoFinalNewline,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Empty => "nothing at all",
            Self::Negative => "a negative number",
            Self::Zero => "a zero",
            Self::Tiny => "a very small start",
            Self::Huge => "a very large number",
            Self::Letters => "letters",
            Self::Punctuation => "punctuation",
            Self::NoFinalNewline => "no final newline",
        }
    }
}

fn numbers(input: &[u8]) -> impl Iterator<Item = f64> {
    let words = input.split(|byte| !byte.is_ascii_digit() && !b"-.".contains(byte));
    words.filter_map(|word| str::from_utf8(word).ok()?.parse().ok())
}

/// Of each of the first words: the number that it is, or else its length.
fn sizes(input: &[u8]) -> impl Iterator<Item = f64> {
    let words = input.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(LEADING_WORDS);
    words.map(|word| str::from_utf8(word).ok().and_then(|it| it.parse().ok()).unwrap_or(word.len() as f64))
}

impl Usual {
    pub fn of(assignment: &Assignment) -> Usual {
        let tests = || assignment.tests.iter().map(|test| test.input.as_bytes());
        let largest: f64 = tests().flat_map(numbers).map(f64::abs).fold(1.0, f64::max);
        let least =
            (0..LEADING_WORDS).map(|at| tests().filter_map(|test| sizes(test).nth(at)).fold(ORDINARY_SIZE, f64::min));
        let blank = Usual { seen: Vec::new(), largest, least: least.collect() };
        Usual { seen: tests().flat_map(|test| blank.oddities(test)).collect(), ..blank }
    }

    /// What a failing input had best look like.
    pub fn preferred(assignment: &Assignment) -> Option<Usual> {
        let are_telling: bool = assignment.tests.len() >= TELLING_TESTS && assignment.parts.is_none();
        are_telling.then(|| Usual::of(assignment)).or_else(|| Usual::where_limits_lack(assignment))
    }

    /// Only where the instructor has tests and has stated no limit: a stated one says that its edges are meant.
    pub fn where_limits_lack(assignment: &Assignment) -> Option<Usual> {
        let texts = assignment.brief.given.iter().map(|file| &file.text).chain([&assignment.reference.text]);
        let has_limits: bool = assignment.input.is_some() || texts.into_iter().any(|text| text.contains("assert"));
        (!has_limits && !assignment.tests.is_empty()).then(|| Usual::of(assignment))
    }

    pub fn oddities(&self, input: &[u8]) -> Vec<Oddity> {
        let has = |oddity: &Oddity| match oddity {
            Oddity::Empty => input.trim_ascii().is_empty(),
            Oddity::Negative => numbers(input).any(|number| number < 0.0),
            Oddity::Zero => numbers(input).any(|number| number == 0.0),
            Oddity::Tiny => sizes(input).zip(&self.least).any(|(size, &least)| 0.0 < size && size < least),
            Oddity::Huge => numbers(input).any(|number| number.abs() > FAR_LARGER * self.largest),
            Oddity::Letters => input.iter().any(u8::is_ascii_alphabetic),
            Oddity::Punctuation => input.iter().any(|byte| byte.is_ascii_punctuation() && !b"-.".contains(byte)),
            Oddity::NoFinalNewline => !input.is_empty() && !input.ends_with(b"\n"),
        };
        Oddity::ALL.into_iter().filter(|oddity| !self.seen.contains(oddity)).filter(has).collect()
    }

    pub fn is_like_the_tests(&self, input: &[u8]) -> bool {
        self.oddities(input).is_empty()
    }
}
