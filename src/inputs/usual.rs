//! The ways in which an input can be unlike every one of the instructor's tests.

use crate::assignment::Assignment;

/// A number this many times the tests' largest is out of their league.
const FAR_LARGER: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oddity {
    Empty,
    Negative,
    Zero,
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
}

impl Oddity {
    pub const ALL: [Oddity; 7] =
        [Self::Empty, Self::Negative, Self::Zero, Self::Huge, Self::Letters, Self::Punctuation, Self::NoFinalNewline];

    pub fn name(self) -> &'static str {
        match self {
            Self::Empty => "nothing at all",
            Self::Negative => "a negative number",
            Self::Zero => "a zero",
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

impl Usual {
    pub fn of(assignment: &Assignment) -> Usual {
        let tests = || assignment.tests.iter().map(|test| test.input.as_bytes());
        let largest: f64 = tests().flat_map(numbers).map(f64::abs).fold(1.0, f64::max);
        let blank = Usual { seen: Vec::new(), largest };
        Usual { seen: tests().flat_map(|test| blank.oddities(test)).collect(), largest }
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
