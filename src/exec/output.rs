//! Standard output, compared with the expected text as it is written.

use super::format::is_space;
use super::stop::Step;
use super::{Agreement, End, Limit, Options};
use crate::assignment::{Compare, Space};

pub struct Output<'a> {
    pub bytes: Vec<u8>,
    most: usize,
    matcher: Option<Matcher<'a>>,
}

impl<'a> Output<'a> {
    pub fn new(options: &Options<'a>) -> Self {
        let matcher = options.expected.map(|expected| Matcher::new(expected, options.compare));
        Self { bytes: Vec::new(), most: options.most_output, matcher }
    }

    pub fn write(&mut self, text: &[u8]) -> Step {
        let (start, room) = (self.bytes.len(), self.most - self.bytes.len());
        self.bytes.extend_from_slice(&text[..text.len().min(room)]);
        if self.matcher.as_mut().is_some_and(|matcher| !matcher.follow(&self.bytes, start)) {
            return Err(End::Departed.into());
        }
        if text.len() > room { Err(Limit::Output.into()) } else { Ok(()) }
    }

    pub fn agreement(&self) -> Agreement {
        self.matcher.as_ref().map_or_else(Agreement::default, Matcher::agreement)
    }
}

struct Matcher<'a> {
    /// Without the white space at its end, where that is ignored.
    expected: &'a [u8],
    compare: Compare,
    /// How much of the expected text is matched, and how much of the output. What lies beyond in the output is blanks
    /// that may yet turn out to end a line, or else the departure.
    matched: usize,
    settled: usize,
    /// Whether white space is still at the start of the output.
    leading: bool,
    departed: bool,
}

impl<'a> Matcher<'a> {
    fn new(mut expected: &'a [u8], compare: Compare) -> Self {
        let leading = compare.space != Space::Exact;
        let mut matched = 0;
        if leading {
            expected = &expected[..expected.iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1)];
            matched = expected.iter().take_while(|&&byte| is_space(byte)).count();
        }
        Self { expected, compare, matched, settled: 0, leading, departed: false }
    }

    /// Whether the output, which is new from `start` on, can still come to equal the expected text.
    fn follow(&mut self, output: &[u8], start: usize) -> bool {
        self.departed = !(start..output.len()).all(|at| self.accept(output, at));
        !self.departed
    }

    fn accept(&mut self, output: &[u8], at: usize) -> bool {
        let (byte, space) = (output[at], self.compare.space);
        if is_space(byte) && space != Space::Exact {
            if self.leading || space == Space::Ignored || self.matched == self.expected.len() {
                self.settled = at + 1;
                return true;
            }
            if space == Space::TrimLines {
                return byte != b'\n' || self.end_line(at);
            }
        }
        self.leading = false;
        if space == Space::Ignored {
            self.matched += self.expected[self.matched..].iter().take_while(|&&byte| is_space(byte)).count();
        }
        while self.settled <= at && self.expects(output[self.settled]) {
            self.matched += 1;
            self.settled += 1;
        }
        self.settled > at
    }

    fn end_line(&mut self, at: usize) -> bool {
        let blanks = self.expected[self.matched..].iter().take_while(|&&byte| is_space(byte) && byte != b'\n').count();
        let ends = self.expected.get(self.matched + blanks) == Some(&b'\n');
        if ends {
            self.matched += blanks + 1;
            self.settled = at + 1;
        }
        ends
    }

    fn expects(&self, byte: u8) -> bool {
        let same = |wanted: &u8| *wanted == byte || self.compare.ignore_case && wanted.eq_ignore_ascii_case(&byte);
        self.expected.get(self.matched).is_some_and(same)
    }

    fn agreement(&self) -> Agreement {
        let whole = !self.departed && self.matched == self.expected.len();
        Agreement { expected: self.matched, output: self.settled, whole }
    }
}
