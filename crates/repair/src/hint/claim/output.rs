//! How an output differs from the expected one.

use exec::{Agreement, Ending};
use task::inputs::Case;

/// A line of the output, and the one that is expected there. Each has its line break, and is empty past the end.
#[derive(Clone, Debug)]
pub struct Row {
    pub printed: Vec<u8>,
    pub wanted: Vec<u8>,
}

/// The white space between two visible characters, or at one end of the output.
#[derive(Clone, Debug, PartialEq)]
pub struct Gap {
    pub printed: Vec<u8>,
    pub wanted: Vec<u8>,
    pub is_first: bool,
    pub is_last: bool,
}

fn rows(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    Ending::split(output).0.split_inclusive(|byte| *byte == b'\n')
}

impl Row {
    pub fn first_wrong(output: &[u8], case: &Case, agreement: Agreement) -> Self {
        let holding = |text: &[u8], offset: usize| {
            let mut end: usize = 0;
            let found = rows(text).find(|row| {
                end += row.len();
                // Past the end of an unfinished line, that line is still the one that falls short.
                offset < end || !row.ends_with(b"\n")
            });
            found.unwrap_or_default().to_vec()
        };
        Self { printed: holding(output, agreement.output), wanted: holding(&case.expected, agreement.expected) }
    }

    pub(super) fn is_in(&self, output: &[u8], case: &Case) -> bool {
        let has = |text: &[u8], other: &[u8], row: &[u8]| match row {
            [] => rows(text).count() <= rows(other).count() || text.trim_ascii().len() < other.trim_ascii().len(),
            _ => rows(text).any(|it| it == row),
        };
        self.printed != self.wanted
            && !case.accepts(output)
            && has(output, &case.expected, &self.printed)
            && has(&case.expected, output, &self.wanted)
    }
}

impl Gap {
    /// `None` unless the output is wrong, and in nothing but white space that the comparison counts.
    pub fn first_wrong(output: &[u8], case: &Case) -> Option<Self> {
        let [ours, theirs] = [output, &case.expected].map(|text| case.options().compare.normalise(text).into_owned());
        let is_visible = |byte: &u8| !byte.is_ascii_whitespace();
        ours.iter().copied().filter(is_visible).eq(theirs.iter().copied().filter(is_visible)).then_some(())?;
        let gaps: Vec<(&[u8], &[u8])> = ours.split(is_visible).zip(theirs.split(is_visible)).collect();
        let at: usize = gaps.iter().position(|(printed, wanted)| printed != wanted)?;
        Some(Self {
            printed: gaps[at].0.into(),
            wanted: gaps[at].1.into(),
            is_first: at == 0,
            is_last: at + 1 == gaps.len(),
        })
    }

    pub(super) fn is_in(&self, output: &[u8], case: &Case) -> bool {
        Self::first_wrong(output, case).as_ref() == Some(self)
    }

    /// What the two share at the start, what only the output has, what only the expected one has, and the shared end.
    pub(super) fn parts(&self) -> [&[u8]; 4] {
        let (printed, wanted): (&[u8], &[u8]) = (&self.printed, &self.wanted);
        let tail: usize = printed.iter().rev().zip(wanted.iter().rev()).take_while(|(a, b)| a == b).count();
        let [printed, wanted] = [printed, wanted].map(|text| &text[..text.len() - tail]);
        let head: usize = printed.iter().zip(wanted).take_while(|(a, b)| a == b).count();
        [&printed[..head], &printed[head..], &wanted[head..], &self.printed[printed.len()..]]
    }

    /// Whether a line ends in blanks that should not be there.
    pub fn is_trailing(&self) -> bool {
        let [_, extra, missing, after] = self.parts();
        !extra.is_empty() && !extra.contains(&b'\n') && missing.is_empty() && (after.starts_with(b"\n") || self.is_last)
    }
}
