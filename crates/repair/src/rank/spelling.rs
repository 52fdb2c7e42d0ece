//! The features that are read from the changed tokens alone.

use c::typed::CompareOp;

use super::{Feature, Features};
use crate::change::{Change, Swap, is_name};
use crate::patch::shared_ends;

/// So many tokens of one piece of new code are `EarlyToken`s.
const EARLY_TOKENS: usize = 5;
const MOST_REORDERED: usize = 20;
const TYPES: [&str; 7] = ["int", "long", "float", "double", "char", "unsigned", "short"];

/// Of changes, each given by its tokens before and after.
pub fn features<'a>(changes: impl IntoIterator<Item = (Vec<&'a str>, Vec<&'a str>)>) -> Features {
    let whole: Vec<(Vec<&str>, Vec<&str>)> = changes.into_iter().collect();
    let changes: Vec<(&[&str], &[&str])> = whole.iter().map(|(old, new)| bare(old, new)).collect();
    let mut features = Features::default();
    if is_permutation(&changes) {
        features.count(Feature::Name, 1);
        features.count(Feature::Repeated, changes.len() - 1);
        return features;
    }
    if is_reordering(&changes) {
        features.count(Feature::Reordered, 1);
        return features;
    }
    for (index, &(old, new)) in changes.iter().enumerate().filter(|(_, change)| change.0 != change.1) {
        let is_mirror = |other: &(&[&str], &[&str])| {
            *other == (new, old) || is_moved(other.0, new) && old.is_empty() || is_moved(old, other.1) && new.is_empty()
        };
        match changes[..index].iter().filter(|&&earlier| earlier == (old, new)).count() {
            0 if old.len().max(new.len()) > 1 && changes.iter().any(is_mirror) => features.count(Feature::Moved, 1),
            0 => add_one(&mut features, old, new),
            times_made => features.flag(Feature::Repeated, times_made <= 2),
        }
    }
    features
}

/// Without the tokens that the two share at their ends.
pub fn bare<'s, 'a>(old: &'s [&'a str], new: &'s [&'a str]) -> (&'s [&'a str], &'s [&'a str]) {
    let (head, tail) = shared_ends(old, new);
    (&old[head..old.len() - tail], &new[head..new.len() - tail])
}

/// Whether some names have only changed places.
fn is_permutation(changes: &[(&[&str], &[&str])]) -> bool {
    let (mut old, mut new): (Vec<&[&str]>, Vec<&[&str]>) = changes.iter().copied().unzip();
    old.sort_unstable();
    new.sort_unstable();
    old == new
        && changes.len() > 1
        && changes.iter().all(|(old, new)| matches!(old, [word] if is_name(word)) && old != new)
}

/// Whether a few tokens within expressions are all still there, as in `a / b == c / d` and `a * d == c * b`.
fn is_reordering(changes: &[(&[&str], &[&str])]) -> bool {
    let [old, new]: [Vec<&str>; 2] = [0, 1].map(|side| {
        let words = changes.iter().flat_map(|change| [change.0, change.1][side]);
        let mut words: Vec<&str> = words.map(|&word| if word == "/" { "*" } else { word }).collect();
        words.sort_unstable();
        words
    });
    old == new
        && (3..=MOST_REORDERED).contains(&old.len())
        && old.iter().filter(|word| is_name(word)).count() > 1
        && !old.contains(&";")
        && changes.iter().all(|(old, new)| !old.is_empty() && !new.is_empty())
}

/// A first value that has become an assignment.
fn is_moved(removed: &[&str], added: &[&str]) -> bool {
    matches!(added, [_, value @ .., ";"] if value == removed && value.first() == Some(&"="))
}

fn add_one(features: &mut Features, old: &[&str], new: &[&str]) {
    let all = || old.iter().chain(new);
    if all().all(|word| TYPES.contains(word)) {
        return features.count(Feature::Type, 1);
    }
    if all().all(|word| matches!(*word, "(" | ")" | "{" | "}")) {
        return features.count(Feature::Bracket, old.len().max(new.len()));
    }
    match Change::of(old, new) {
        Change::Nothing => {}
        Change::Swap(swap) => features.count(of_swap(swap), 1),
        Change::TwoSwaps(one, other) => [one, other].into_iter().for_each(|swap| features.count(of_swap(swap), 1)),
        Change::Negation => features.count(Feature::Negation, 1),
        Change::Address => features.count(Feature::Address, 1),
        Change::ByOne => features.count(Feature::ByOne, 1),
        Change::Clearing => features.count(Feature::Clearing, 1),
        Change::Terminator => features.count(Feature::Terminator, 1),
        Change::DigitShift { .. } => features.count(Feature::DigitShift, 1),
        Change::Removal { tokens } => {
            features.count(Feature::Removal, 1);
            features.count(Feature::RemovedToken, tokens - 1);
        }
        Change::Clauses { joins, other_tokens } => {
            features.count(Feature::Clause, joins);
            features.count(Feature::ClauseToken, other_tokens);
        }
        Change::Code { .. } if old.is_empty() && matches!(new, ["=", _] | ["=", "-", _]) => {
            features.count(Feature::FirstValue, 1);
        }
        Change::Code { distance } => {
            features.count(Feature::Code, 1);
            features.count(Feature::EarlyToken, distance.min(EARLY_TOKENS));
            features.count(Feature::LateToken, distance.saturating_sub(EARLY_TOKENS));
            new_statement(new).filter(|_| old.is_empty()).into_iter().for_each(|kind| features.count(kind, 1));
        }
    }
}

fn new_statement(new: &[&str]) -> Option<Feature> {
    match new {
        ["if", ..] | ["else", ..] => Some(Feature::NewIf),
        ["break" | "continue" | "return", ..] => Some(Feature::NewJump),
        [callee, ..] if c::tree::writes_output(callee) => Some(Feature::NewPrint),
        [.., ";"] => Some(Feature::NewAssignment),
        _ => None,
    }
}

fn of_swap(swap: Swap) -> Feature {
    let is_order = |op: CompareOp| !matches!(op, CompareOp::Equal | CompareOp::NotEqual);
    match swap {
        Swap::Boundary { .. } => Feature::Boundary,
        Swap::ToTest | Swap::ToAssignment => Feature::Equals,
        Swap::Text => Feature::Text,
        Swap::Quoting { .. } => Feature::Quoting,
        Swap::Name => Feature::Name,
        Swap::Number { step: Some(1 | -1) } => Feature::NumberByOne,
        Swap::Number { .. } => Feature::Number,
        Swap::ToReal => Feature::ToReal,
        Swap::Comparison { old, new } if is_order(old) != is_order(new) => Feature::OtherComparison,
        Swap::Comparison { .. } => Feature::Opposite,
        Swap::Joining { .. } => Feature::Joining,
        Swap::Operator => Feature::Operator,
        Swap::NumberToName => Feature::NumberToName,
        Swap::Other => Feature::OtherSwap,
    }
}

#[cfg(test)]
mod tests {
    use super::Feature::*;
    use super::*;
    use crate::patch::spellings;

    fn of(changes: &[(&str, &str)]) -> Vec<(Feature, f32)> {
        features(changes.iter().map(|(old, new)| (spellings(old), spellings(new)))).0
    }

    #[test]
    fn a_change_counts_by_its_kind_and_not_by_its_size() {
        assert_eq!(of(&[("i < n", "i <= n"), ("0", "'0'")]), [(Boundary, 1.0), (Quoting, 1.0)]);
        assert_eq!(of(&[("", "total += a[i];"), ("total += a[i];", "")]), [(Moved, 2.0)]);
        assert_eq!(of(&[("= a * b + c", ""), ("", "sum = a * b + c;")]), [(Moved, 2.0)]);
        assert_eq!(of(&[("", "|| word[i] == 'y'")]), [(Clause, 1.0), (ClauseToken, 6.0)]);
    }

    #[test]
    fn a_habit_is_free_after_its_third_time() {
        assert_eq!(of(&[("-", "+"); 5]), [(Operator, 1.0), (Repeated, 2.0)]);
    }
}
