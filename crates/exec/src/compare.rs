//! When two outputs count as the same.

use std::borrow::Cow;

use c::format::is_space;
use serde::{Deserialize, Serialize};

use super::{Ending, Margin};

/// What a comparison ignores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Compare {
    pub space: Space,
    /// ASCII letters match in either case.
    pub ignore_case: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<Margin>,
}

/// The white space that a comparison ignores. White space is space, `\t`, `\n`, `\v`, `\f` and `\r`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Space {
    /// None.
    Exact,
    /// That at both ends of the output.
    #[default]
    Trim,
    /// As `Trim`, and also that before each `\n`.
    TrimLines,
    /// All of it.
    #[serde(rename = "ignore-space")]
    Ignored,
}

impl Compare {
    pub fn same(self, actual: &[u8], expected: &[u8]) -> bool {
        actual == expected || {
            let ((actual, ending), (expected, wanted)) = (Ending::split(actual), Ending::split(expected));
            let (actual, expected) = (self.normalise_text(actual), self.normalise_text(expected));
            ending == wanted
                && (actual == expected
                    || self.tolerance.is_some_and(|margin| margin.left_over(&actual, &expected) == Some(0)))
        }
    }

    /// Whether more output after `actual` could still make it the same as `expected`.
    pub fn could_become(self, actual: &[u8], expected: &[u8]) -> bool {
        let (actual, expected) = (self.normalise_text(actual), self.normalise_text(Ending::split(expected).0));
        expected.starts_with(&actual) || self.tolerance.is_some_and(|margin| margin.could_become(&actual, &expected))
    }

    /// The output without what is ignored. Two outputs are the same if these are equal.
    pub fn normalise(self, output: &[u8]) -> Cow<'_, [u8]> {
        match Ending::split(output) {
            (text, []) => self.normalise_text(text),
            (text, ending) => Cow::Owned([&self.normalise_text(text), ending].concat()),
        }
    }

    fn normalise_text(self, output: &[u8]) -> Cow<'_, [u8]> {
        let spaced = match self.space {
            Space::Exact => Cow::Borrowed(output),
            Space::Trim => Cow::Borrowed(trim(output)),
            Space::TrimLines => {
                let lines: Vec<_> = trim(output).split(|&byte| byte == b'\n').map(trim_end).collect();
                Cow::Owned(lines.join(&b'\n'))
            }
            Space::Ignored => output.iter().copied().filter(|&byte| !is_space(byte)).collect(),
        };
        if self.ignore_case { Cow::Owned(spaced.to_ascii_lowercase()) } else { spaced }
    }
}

fn trim_end(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1)]
}

fn trim(text: &[u8]) -> &[u8] {
    trim_end(&text[text.iter().position(|&byte| !is_space(byte)).unwrap_or(text.len())..])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mode(space: Space) -> Compare {
        Compare { space, ..Compare::default() }
    }

    #[test]
    fn each_mode_ignores_more_than_the_last() {
        let modes = [Space::Exact, Space::Trim, Space::TrimLines, Space::Ignored];
        let outputs = ["a b\nc", "\x0b a b\nc\n", "a b \r\nc", "ab c"];
        for (strictness, space) in modes.into_iter().enumerate() {
            for (looseness, output) in outputs.into_iter().enumerate() {
                assert_eq!(mode(space).same(output.as_bytes(), b"a b\nc"), looseness <= strictness, "{output:?}");
            }
        }
    }

    #[test]
    fn case_is_ignored_only_on_request() {
        assert!(!mode(Space::Trim).same(b"YES", b"Yes"));
        assert!(Compare { ignore_case: true, ..Compare::default() }.same(b"YES", b"Yes\n"));
    }

    #[test]
    fn a_prefix_could_still_become_the_output() {
        assert!(mode(Space::Trim).could_become(b"\n1 2 ", b"1 2 3"));
        assert!(!mode(Space::Trim).could_become(b"1 3", b"1 2 3"));
        assert!(!mode(Space::Exact).could_become(b"1\n\n", b"1\n"));
    }
}
