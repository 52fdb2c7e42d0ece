//! Standard output, compared with the expected text as it is written.

use c::Rules;

use super::stop::Step;
use super::{Agreement, End, Limit, Options};
use crate::{Compare, Ending, Space, is_space};

pub struct Output<'a> {
    pub bytes: Vec<u8>,
    most: usize,
    matcher: Option<Matcher<'a>>,
    expected: Option<&'a [u8]>,
    compare: Compare,
    /// Whether the first wrong byte settles it. A prompt or an error may yet be taken back, and a decimal may be near enough.
    stops_early: bool,
    /// How long the output was after the latest read; `None` before the first.
    length_at_read: Option<usize>,
    /// Once the run has finished, whether it gave what was expected.
    is_right: Option<bool>,
}

impl<'a> Output<'a> {
    pub fn new(options: &Options<'a>, rules: Rules) -> Self {
        let Options { expected, compare, most_output: most, .. } = *options;
        let matcher = expected.map(|expected| Matcher::new(Ending::split(expected).0, compare));
        let stops_early: bool = !rules.ignore_prompts && !rules.ignore_error_text && compare.tolerance.is_none();
        Self { bytes: Vec::new(), most, matcher, expected, compare, stops_early, length_at_read: None, is_right: None }
    }

    pub fn write(&mut self, text: &[u8]) -> Step {
        let (start, room) = (self.bytes.len(), self.most - self.bytes.len());
        self.bytes.extend_from_slice(&text[..text.len().min(room)]);
        if self.stops_early && self.matcher.as_mut().is_some_and(|matcher| !matcher.follow(&self.bytes, start)) {
            return Err(End::Departed.into());
        }
        if text.len() > room { Err(Limit::Output.into()) } else { Ok(()) }
    }

    /// Takes back what is a prompt if a read comes now.
    pub fn drop_prompt(&mut self) {
        let start: usize = match self.length_at_read {
            None => 0,
            Some(length) if length == self.bytes.len() => length,
            Some(_) => prompt_start(&self.bytes),
        };
        self.bytes.truncate(start);
        self.length_at_read = Some(start);
    }

    pub fn finish(&mut self, ending: &Ending) {
        self.catch_up();
        let length: usize = self.bytes.len();
        ending.append_to(&mut self.bytes);
        self.is_right =
            self.expected.zip(self.matcher.as_ref()).map(|(expected, matcher)| match self.compare.tolerance {
                Some(_) => self.compare.same(&self.bytes, expected),
                None => matcher.agreement().whole && self.bytes[length..] == *Ending::split(expected).1,
            });
    }

    /// Whether the run that it is held against ended with a status other than 0.
    pub fn expects_failure(&self) -> bool {
        self.expected.and_then(Ending::status_in).is_some_and(|status| status != 0)
    }

    fn catch_up(&mut self) {
        if !std::mem::replace(&mut self.stops_early, true) {
            self.matcher.iter_mut().for_each(|matcher| _ = matcher.follow(&self.bytes, 0));
        }
    }

    pub fn agreement(&mut self) -> Agreement {
        self.catch_up();
        let agreement: Agreement = self.matcher.as_ref().map_or_else(Agreement::default, Matcher::agreement);
        Agreement { whole: self.is_right.unwrap_or(agreement.whole), ..agreement }
    }
}

/// A prompt is the unfinished line, or else the last line, if that ends in `:`, `?` or `>`.
fn prompt_start(output: &[u8]) -> usize {
    let line_start = |end: usize| output[..end].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let unfinished: usize = line_start(output.len());
    let is_blank: bool = output[unfinished..].iter().all(|&byte| is_space(byte));
    let start: usize = if is_blank { line_start(unfinished.saturating_sub(1)) } else { unfinished };
    let last: Option<&u8> = output[start..].iter().rfind(|&&byte| !is_space(byte));
    if matches!(last, Some(b':' | b'?' | b'>')) { start } else { output.len() }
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
