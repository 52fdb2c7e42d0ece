//! Where two outputs first differ, not counting what the assignment's comparison ignores.

use exec::{Compare, Space, is_space};

use super::visible::spoken;

/// Byte offsets, each of which may be its text's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub expected: usize,
    pub actual: usize,
}

impl Difference {
    pub fn find(expected: &str, actual: &str, compare: Compare) -> Option<Self> {
        let (wanted, got) = (significant(expected, compare.space), significant(actual, compare.space));
        let same = |a: char, b: char| a == b || (compare.ignore_case && a.eq_ignore_ascii_case(&b));
        let agreed = wanted.iter().zip(&got).take_while(|((_, a), (_, b))| same(*a, *b)).count();
        if agreed == wanted.len().max(got.len()) {
            return None;
        }
        let offset = |characters: &[(usize, char)]| match (characters.get(agreed), characters.last()) {
            (Some(&(at, _)), _) => at,
            (None, last) => last.map_or(0, |(at, character)| at + character.len_utf8()),
        };
        let (expected_at, actual_at) = (offset(&wanted), offset(&got));
        // Space at the end of one output does not count, but it is no difference where the other has it too.
        let both = expected[expected_at..].bytes().zip(actual[actual_at..].bytes());
        let shared = both.take_while(|&(a, b)| a == b && is_space(a)).count();
        Some(Self { expected: expected_at + shared, actual: actual_at + shared })
    }

    pub fn describe(self, expected: &str, actual: &str) -> String {
        let [wanted, got] =
            [&expected[self.expected..], &actual[self.actual..]].map(|rest| spoken(rest.chars().next()));
        if !expected.trim().contains('\n') && !actual.trim().contains('\n') {
            return format!("Expected {wanted}, but yours has {got}.");
        }
        let line = actual[..self.actual].matches('\n').count() + 1;
        format!("In output line {line}: expected {wanted}, but yours has {got}.")
    }

    /// In its line of the student's output, counting from 1.
    pub fn column(self, actual: &str) -> usize {
        actual[..self.actual].chars().rev().take_while(|&character| character != '\n').count() + 1
    }
}

fn significant(text: &str, space: Space) -> Vec<(usize, char)> {
    let blank = |character: char| character.is_ascii() && is_space(character as u8);
    let inner = text.len() - text.trim_start_matches(blank).len()..text.trim_end_matches(blank).len();
    let mut at_line_end = true;
    let counts = |&(at, character): &(usize, char)| {
        at_line_end = character == '\n' || (at_line_end && blank(character));
        match space {
            Space::Exact => true,
            Space::Trim => inner.contains(&at),
            Space::TrimLines => inner.contains(&at) && (character == '\n' || !at_line_end),
            Space::Ignored => !blank(character),
        }
    };
    let mut characters: Vec<_> = text.char_indices().rev().filter(counts).collect();
    characters.reverse();
    characters
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn described(expected: &str, actual: &str) -> String {
        Difference::find(expected, actual, Compare::default()).unwrap().describe(expected, actual)
    }

    #[test]
    fn the_first_character_that_counts_is_named() {
        assert_eq!(described("1 2 3", "\n1 2\t3"), "Expected a space, but yours has a tab.");
        assert_eq!(described("1 2 3", "1 2 "), "Expected `3`, but yours has nothing more.");
        assert_eq!(described("é", "è"), "Expected `é`, but yours has `è`.");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn there_is_a_difference_exactly_when_the_comparison_fails(a in "[aA \n]{0,4}", b in "[aA \n]{0,4}", ignore_case: bool) {
            for space in [Space::Exact, Space::Trim, Space::TrimLines, Space::Ignored] {
                let compare = Compare { space, ignore_case, tolerance: None };
                prop_assert_eq!(Difference::find(&a, &b, compare).is_none(), compare.same(b.as_bytes(), a.as_bytes()));
            }
        }
    }
}
