//! The few inputs that catch every wrong program that the tests let through: a greedy set cover.

use std::cmp::Reverse;

use task::inputs::{Oddity, Usual};

use super::grid::{Behaviour, Example, Grid, Program};

pub struct NewTest {
    /// For its files.
    pub name: String,
    pub example: Example,
    /// Who fails it and no new test before it, as indices of the class's rows.
    pub catches: Vec<usize>,
    /// How many of those fail it by a fault, and perhaps not by what they print.
    pub by_fault: usize,
}

impl NewTest {
    pub const PREFIX: &str = "new-";
}

/// A wrong output is chosen over a fault wherever there is one, since it shows in any test harness.
/// With `usual`, an input that is unlike the tests is passed over.
pub fn choose(grid: &Grid, usual: Option<&Usual>) -> Vec<NewTest> {
    let mut free: Vec<&Program> = grid.programs.iter().collect();
    let mut tests = Vec::new();
    let is_sensible = |&at: &usize| {
        usual
            .is_none_or(|usual| usual.oddities(grid.examples[at].input.as_bytes()).iter().all(|it| *it == Oddity::Tiny))
    };
    loop {
        let score = |&at: &usize| {
            let caught = free.iter().filter(|program| catches(program, at)).map(|program| program.rows.len());
            (caught.sum::<usize>(), Reverse((grid.examples[at].input.len(), at)))
        };
        let Some(best) =
            (0..grid.examples.len()).filter(is_sensible).max_by_key(score).filter(|best| score(best).0 > 0)
        else {
            return tests;
        };
        let caught: Vec<&Program> = free.extract_if(.., |program| catches(program, best)).collect();
        let mut rows: Vec<usize> = caught.iter().flat_map(|program| program.rows.clone()).collect();
        rows.sort_unstable();
        tests.push(NewTest {
            name: format!("{}{}", NewTest::PREFIX, tests.len() + 1),
            example: grid.examples[best].clone(),
            catches: rows,
            by_fault: caught.iter().filter(|it| it.runs[best] == Behaviour::Faults).map(|it| it.rows.len()).sum(),
        });
    }
}

fn catches(program: &Program, example: usize) -> bool {
    let misprints = |run: &Behaviour| matches!(run, Behaviour::Prints(_));
    misprints(&program.runs[example])
        || program.runs[example] == Behaviour::Faults && !program.runs.iter().any(misprints)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(programs: &[&str]) -> Vec<(String, Vec<usize>, usize)> {
        let tests = choose(&Grid::sketch(programs), None);
        tests.into_iter().map(|test| (test.example.input, test.catches, test.by_fault)).collect()
    }

    #[test]
    fn few_inputs_catch_all() {
        let expected = [("1".into(), vec![0, 1, 2], 0), ("3".into(), vec![3], 1)];
        assert_eq!(chosen(&["ab..", ".c..", ".de.", "...!", "...."]), expected);
    }

    #[test]
    fn a_wrong_output_beats_a_fault() {
        assert_eq!(chosen(&["!a"]), [("1".into(), vec![0], 0)]);
    }
}
