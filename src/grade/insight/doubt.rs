//! When the class agrees against the reference.
//!
//! Students who go wrong mostly go wrong in different ways, and leave some classmates right. So an input is evidence
//! against the reference when most of the programs that pass the tests print one and the same other output for it.
//! A test may itself have been made from a faulty reference, so each is put to the programs that pass the others.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::grid::{Behaviour, Example, Grid, NearMiss};

/// Distinct files: copies have one voice.
const FEWEST_AGAINST: usize = 3;

pub struct Doubt {
    pub example: Example,
    pub their_output: String,
    /// Who prints it, as indices of the class's rows.
    pub against: Vec<usize>,
    votes: Votes,
}

#[derive(Clone, Copy)]
struct Votes {
    against: usize,
    with_reference: usize,
    all: usize,
}

impl Doubt {
    pub fn evidence(&self) -> String {
        let Votes { against, with_reference, all } = self.votes;
        format!(
            "Of the {all} distinct programs that pass the tests, this input aside, {against} print the same other output \
             for it, and {with_reference} the reference's."
        )
    }
}

/// One distinct program's rows in the class, and its run on the input in question.
type Voter<'a> = (&'a [usize], &'a Behaviour);

/// The strongest evidence, if any is strong enough.
pub fn raise(grid: &Grid) -> Option<Doubt> {
    let on_examples = grid.examples.iter().enumerate().filter_map(|(at, example)| {
        vote(grid, example, grid.programs.iter().map(|program| (&program.rows[..], &program.runs[at])).collect())
    });
    let on_tests = grid.near_misses.iter().filter_map(|NearMiss { test, .. }| {
        let failing = grid.near_misses.iter().filter(|miss| miss.test == *test).map(|miss| (&miss.rows[..], &miss.run));
        vote(
            grid,
            test,
            grid.programs.iter().map(|program| (&program.rows[..], &Behaviour::Right)).chain(failing).collect(),
        )
    });
    // The instructor has seen the tests, and they aim at common mistakes, so it takes more to doubt one.
    let on_tests = on_tests.filter(|doubt| 2 * doubt.votes.against > grid.runnable);
    let is_strong = |Votes { against, all, .. }| against >= FEWEST_AGAINST && 2 * against > all;
    (on_examples.chain(on_tests))
        .filter(|doubt| is_strong(doubt.votes))
        .min_by_key(|doubt| (std::cmp::Reverse(doubt.votes.against), doubt.example.input.len()))
}

/// Finds the largest group of voters that print the same wrong output.
fn vote(grid: &Grid, example: &Example, voters: Vec<Voter>) -> Option<Doubt> {
    /// An output, and the rows of each program that prints it.
    type Group<'a> = (&'a str, Vec<&'a [usize]>);
    let mut groups: BTreeMap<Cow<[u8]>, Group> = BTreeMap::new();
    for (rows, run) in &voters {
        if let Behaviour::Prints(output) = run {
            groups.entry(grid.compare.normalise(output.as_bytes())).or_insert((output, Vec::new())).1.push(rows);
        }
    }
    let (output, group) = groups.into_values().max_by_key(|(_, group)| group.len())?;
    let mut against = group.concat();
    against.sort_unstable();
    let with_reference = voters.iter().filter(|(_, run)| **run == Behaviour::Right).count();
    let votes = Votes { against: group.len(), with_reference, all: voters.len() };
    Some(Doubt { example: example.clone(), their_output: output.into(), against, votes })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn doubted(programs: &[&str]) -> Option<String> {
        raise(&Grid::sketch(programs)).map(|doubt| doubt.example.input)
    }

    #[test]
    fn a_class_that_agrees_raises_doubt() {
        assert_eq!(doubted(&["ax", ".x", "bx", "ax", ".."]), Some("1".into()));
    }

    #[test]
    fn so_does_a_test_that_nearly_all_fail_alike() {
        let test = Example { input: "test".into(), expected: String::new() };
        let near_miss = |row| NearMiss { rows: vec![row], test: test.clone(), run: Behaviour::Prints("x".into()) };
        let grid = |passing, runnable| Grid {
            near_misses: (5..8).map(near_miss).collect(),
            runnable,
            ..Grid::sketch(passing)
        };
        assert_eq!(raise(&grid(&["."], 5)).unwrap().against, [5, 6, 7]);
        assert!(raise(&grid(&["."], 6)).is_none());
    }

    #[test]
    fn a_few_voices_a_split_class_or_a_common_slip_do_not() {
        assert_eq!(doubted(&["x", "x"]), None);
        assert_eq!(doubted(&["x", "x", "x", "y", "z", "!"]), None);
        assert_eq!(doubted(&["x", "x", "x", ".", ".", ".", "."]), None);
    }
}
