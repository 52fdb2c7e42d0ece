//! When the class agrees against the reference.
//!
//! Students who go wrong mostly go wrong in different ways, and leave some classmates right. So an input is evidence
//! against the reference when most of the programs that pass the tests print one and the same other output for it.

use std::collections::BTreeMap;

use super::grid::{Example, Grid, Program, Run};

/// Distinct files: copies have one voice.
const FEWEST_AGAINST: usize = 3;
/// They must outnumber all other programs by this factor.
const MAJORITY: usize = 3;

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
            "Of the {all} distinct programs that pass every test, {against} print the same other output for this \
             input, and {with_reference} the reference's."
        )
    }
}

/// The strongest evidence, if any is strong enough.
pub fn raise(grid: &Grid) -> Option<Doubt> {
    let is_strong = |Votes { against, all, .. }| against >= FEWEST_AGAINST && against >= MAJORITY * (all - against);
    let doubts = (0..grid.examples.len()).filter_map(|example| dissent(grid, example));
    doubts
        .filter(|doubt| is_strong(doubt.votes))
        .min_by_key(|doubt| (std::cmp::Reverse(doubt.votes.against), doubt.example.input.len()))
}

/// The largest group of programs that print the same wrong output for one example.
fn dissent(grid: &Grid, example: usize) -> Option<Doubt> {
    let mut groups: BTreeMap<Vec<u8>, (&str, Vec<&Program>)> = BTreeMap::new();
    for program in &grid.programs {
        if let Run::Prints(output) = &program.runs[example] {
            let same = grid.compare.normalise(output.as_bytes()).into_owned();
            groups.entry(same).or_insert((output, Vec::new())).1.push(program);
        }
    }
    let (output, group) = groups.into_values().max_by_key(|(_, group)| group.len())?;
    let mut against: Vec<usize> = group.iter().flat_map(|program| program.rows.clone()).collect();
    against.sort_unstable();
    let with_reference = grid.programs.iter().filter(|program| program.runs[example] == Run::Right).count();
    let votes = Votes { against: group.len(), with_reference, all: grid.programs.len() };
    Some(Doubt { example: grid.examples[example].clone(), their_output: output.into(), against, votes })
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
    fn a_few_voices_a_split_class_or_a_common_slip_do_not() {
        assert_eq!(doubted(&["x", "x"]), None);
        assert_eq!(doubted(&["x", "x", "x", "y", "z", "!"]), None);
        assert_eq!(doubted(&["x", "x", "x", "x", ".", ".", "."]), None);
    }
}
