//! What one hunk of a difference means. It is worked out here once, and the cost of a fix, its trimming and its hints
//! all read the result.

use c::typed::CompareOp;

use crate::patch::{distance, shared_ends};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Nothing,
    Swap(Swap),
    TwoSwaps(Swap, Swap),
    /// A `-` or a `!` is added.
    Negation,
    /// A `&` is added.
    Address,
    /// A `+ 1` or a `- 1` is added or taken away.
    ByOne,
    /// A `- '0'` or a `+ '0'` is added.
    DigitShift {
        tokens: usize,
    },
    /// `= ""` is added to a declaration.
    Clearing,
    /// A statement that ends a string is added.
    Terminator,
    /// More tests are joined to a condition.
    Clauses {
        joins: usize,
        other_tokens: usize,
    },
    Removal {
        tokens: usize,
    },
    /// Any other new code. `distance` is in tokens.
    Code {
        distance: usize,
    },
}

/// One token for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swap {
    /// `<` for `<=`, and the like.
    Boundary {
        was_true_when_equal: bool,
    },
    Comparison {
        old: CompareOp,
        new: CompareOp,
    },
    /// `==` takes the place of `=`.
    ToTest,
    ToAssignment,
    /// `&&` or `||` takes the place of something else that joins.
    Joining {
        old: Join,
    },
    Operator,
    /// A string is replaced.
    Text,
    /// A digit or a letter gains single quotes, or loses them.
    Quoting {
        is_digit: bool,
        is_added: bool,
    },
    Name,
    /// `step` is the new whole number less the old one.
    Number {
        step: Option<i64>,
    },
    /// `2.0` for `2`.
    ToReal,
    NumberToName,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    And,
    Or,
    Comma,
    Bits,
}

impl Change {
    /// From the tokens before and after. Those that the two share at their ends do not count.
    pub fn of(old: &[&str], new: &[&str]) -> Change {
        let (head, tail) = shared_ends(old, new);
        let (old, new): (&[&str], &[&str]) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
        match (old, new) {
            ([], []) => Change::Nothing,
            ([old], [new]) => Change::Swap(Swap::of(old, new)),
            ([], ["-" | "!"]) => Change::Negation,
            ([], ["&"]) => Change::Address,
            ([], ["+" | "-", "1"] | ["1", "+"]) | (["+" | "-", "1"] | ["1", "+"], []) => Change::ByOne,
            (_, []) => Change::Removal { tokens: old.len() },
            ([], ["-" | "+", "'0'" | "48"] | ["-" | "+", "'0'" | "48", ")"] | ["'0'", "+"]) => {
                Change::DigitShift { tokens: new.len() }
            }
            ([], ["=", "\"\""]) => Change::Clearing,
            ([], [_, "[", _, "]", "=", "'\\0'", ";"]) => Change::Terminator,
            ([], ["&&" | "||", ..] | [.., "&&" | "||"]) => {
                let joins: usize = new.iter().filter(|word| matches!(**word, "&&" | "||")).count();
                Change::Clauses { joins, other_tokens: new.len() - joins }
            }
            ([old, other], [new, another]) => Change::TwoSwaps(Swap::of(old, new), Swap::of(other, another)),
            _ => Change::Code { distance: distance(old, new) },
        }
    }

    /// Whether it makes a value one larger or one smaller.
    pub fn is_by_one(self) -> bool {
        matches!(self, Change::ByOne | Change::Swap(Swap::Number { step: Some(1 | -1) }))
    }
}

impl Swap {
    fn of(old: &str, new: &str) -> Swap {
        let is_operator = |word: &str| word.starts_with(['+', '-', '*', '/', '%', '=', '^', '&', '|']);
        let is_made_real = || {
            !old.contains('.')
                && new.contains('.')
                && old.parse::<f64>().is_ok_and(|old| new.trim_end_matches('f').parse() == Ok(old))
        };
        match (old, new) {
            ("<", "<=") | (">", ">=") => Swap::Boundary { was_true_when_equal: false },
            ("<=", "<") | (">=", ">") => Swap::Boundary { was_true_when_equal: true },
            ("=", "==") => Swap::ToTest,
            ("==", "=") => Swap::ToAssignment,
            ("&&", "||") => Swap::Joining { old: Join::And },
            ("||", "&&") => Swap::Joining { old: Join::Or },
            (",", "&&" | "||") => Swap::Joining { old: Join::Comma },
            ("&" | "|", "&&" | "||") => Swap::Joining { old: Join::Bits },
            _ if old.starts_with('"') => Swap::Text,
            _ if old.trim_matches('\'') == new.trim_matches('\'') => Swap::Quoting {
                is_digit: old.trim_matches('\'').parse::<u8>().is_ok(),
                is_added: new.len() > old.len(),
            },
            _ if is_name(old) && is_name(new) => Swap::Name,
            _ if is_made_real() => Swap::ToReal,
            _ if is_number(old) && is_number(new) => {
                let both = old.parse::<i64>().ok().zip(new.parse::<i64>().ok());
                Swap::Number { step: both.and_then(|(old, new)| new.checked_sub(old)) }
            }
            _ if is_number(old) && is_name(new) => Swap::NumberToName,
            _ => match comparison(old).zip(comparison(new)) {
                Some((old, new)) => Swap::Comparison { old, new },
                None if is_operator(old) && is_operator(new) => Swap::Operator,
                None => Swap::Other,
            },
        }
    }
}

pub fn comparison(word: &str) -> Option<CompareOp> {
    Some(match word {
        "<" => CompareOp::Less,
        "<=" => CompareOp::LessOrEqual,
        ">" => CompareOp::Greater,
        ">=" => CompareOp::GreaterOrEqual,
        "==" => CompareOp::Equal,
        "!=" => CompareOp::NotEqual,
        _ => return None,
    })
}

pub fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// A character is one too.
pub fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || first == '\'') || word.starts_with('.') && word.len() > 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::spellings;

    #[test]
    fn a_change_is_told_by_its_tokens_whatever_stands_around_them() {
        let of = |old: &str, new: &str| Change::of(&spellings(old), &spellings(new));
        assert_eq!(of("i < n", "i <= n"), Change::Swap(Swap::Boundary { was_true_when_equal: false }));
        assert_eq!(of("c == 5", "c == '5'"), Change::Swap(Swap::Quoting { is_digit: true, is_added: true }));
        assert_eq!(of("n / 2", "n / 2.0"), Change::Swap(Swap::ToReal));
        assert_eq!(of("a", "a && b > 0"), Change::Clauses { joins: 1, other_tokens: 3 });
        assert!(
            of("a[i]", "a[i - 1]").is_by_one() && of("i = 1", "i = 0").is_by_one() && !of("i = 2", "i = 0").is_by_one()
        );
    }
}
