//! The programs that pass the tests, each run on the class's failing inputs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::Result;
use engine::{Trial, Worker};
use exec::Compare;
use task::report::{FailingInput, Verdict};

use crate::grade::class::{Class, Row};
use crate::grade::pool::WorkerPool;

/// Every program is run on this many inputs, and on its own.
const SHARED_INPUTS: usize = 60;
const INPUTS_AT_ONCE: usize = 10;

pub struct Grid {
    /// None is one of the tests. Those that caught the most programs that pass the tests come first, then the shortest.
    pub examples: Vec<Example>,
    pub programs: Vec<Program>,
    pub near_misses: Vec<NearMiss>,
    /// How many distinct files could be run at all.
    pub runnable: usize,
    pub compare: Compare,
}

/// A valid input, and the reference's output.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Example {
    /// As people see it, and as a test's file may hold it.
    pub input: String,

    pub expected: String,
}

/// A distinct file that passes every test, or may by luck.
pub struct Program {
    /// Who handed it in, as indices of the class's rows.
    pub rows: Vec<usize>,
    /// One for each example.
    pub runs: Vec<Behaviour>,
}

/// A distinct file that passes every test but one.
pub struct NearMiss {
    pub rows: Vec<usize>,
    pub test: Example,
    pub run: Behaviour,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Behaviour {
    Right,
    Prints(String),
    /// Undefined behaviour or an endless loop.
    Faults,
    Unknown,
}

impl Grid {
    pub fn run(pool: &WorkerPool, class: &Class) -> Result<Self> {
        let passes = |row: &Row| row.tests_passed() == Some(class.tests) || class.may_pass_by_luck(row);
        let copies = class.distinct_files();
        let runnable = copies.iter().filter(|rows| class.rows[rows[0]].tests().is_some()).count();
        let near_miss = |rows: &Vec<usize>| {
            let failing = class.rows[rows[0]].tests()?.near_miss.as_ref()?;
            Some(NearMiss { rows: rows.clone(), test: failing.into(), run: Behaviour::Prints(failing.actual.clone()) })
        };
        let near_misses = copies.iter().filter_map(near_miss).collect();
        let copies: Vec<Vec<usize>> = copies.into_iter().filter(|rows| passes(&class.rows[rows[0]])).collect();
        let examples = examples(&pool.test_inputs(), class, passes);
        let programs = pool.map("Comparing", &copies, |worker, rows| {
            Ok(Program { rows: rows.clone(), runs: runs(pool, worker, &class.rows[rows[0]], &examples) })
        })?;
        Ok(Self { examples, programs, near_misses, runnable, compare: pool.assignment.brief.compare })
    }
}

fn examples(tests: &[String], class: &Class, passes: impl Fn(&Row) -> bool) -> Vec<Example> {
    let mut found: BTreeMap<&str, (&FailingInput, usize)> = BTreeMap::new();
    for row in &class.rows {
        let of_mistakes =
            row.report().into_iter().flat_map(|report| &report.hints).flat_map(|hint| &hint.failing_input);
        for failing in row.failing_input().into_iter().chain(of_mistakes).filter(|it| !tests.contains(&it.input)) {
            found.entry(&failing.input).or_insert((failing, 0)).1 += usize::from(passes(row));
        }
    }
    let mut found: Vec<(&FailingInput, usize)> = found.into_values().collect();
    found.sort_by_key(|(failing, caught)| (Reverse(*caught), failing.input.len()));
    found.into_iter().map(|(failing, _)| failing.into()).collect()
}

fn runs(pool: &WorkerPool, worker: &mut Worker, row: &Row, examples: &[Example]) -> Vec<Behaviour> {
    if row.report().is_some_and(|report| report.verdict == Verdict::Verified) {
        return vec![Behaviour::Right; examples.len()];
    }
    let request = pool.request_to_run(row.source().text());
    let mut runs = Vec::new();
    for batch in examples[..examples.len().min(SHARED_INPUTS)].chunks(INPUTS_AT_ONCE) {
        let inputs: Vec<String> = batch.iter().map(|example| example.input.clone()).collect();
        // A program that uses up its time on one batch would do so on the next.
        let Ok(trials) = worker.run(pool.assignment, &request, &inputs) else { break };
        runs.extend(trials.into_iter().map(Behaviour::from));
    }
    runs.resize(examples.len(), Behaviour::Unknown);
    if let Some(own) = row.failing_input()
        && let Some(index) = examples.iter().position(|example| example.input == own.input)
    {
        runs[index] = if own.fault.is_some() { Behaviour::Faults } else { Behaviour::Prints(own.actual.clone()) };
    }
    runs
}

impl From<&FailingInput> for Example {
    fn from(failing: &FailingInput) -> Self {
        Self { input: failing.input.clone(), expected: failing.expected.clone() }
    }
}

impl From<Trial> for Behaviour {
    fn from(trial: Trial) -> Self {
        match trial {
            Trial { passes: true, .. } => Self::Right,
            Trial { fails: false, .. } => Self::Unknown,
            Trial { fault: Some(_), .. } => Self::Faults,
            Trial { actual, .. } => Self::Prints(actual),
        }
    }
}

#[cfg(test)]
impl Grid {
    /// A string for each program, and in it a character for each input: `.` right, `!` a fault, else its output.
    pub fn sketch(programs: &[&str]) -> Self {
        let run = |mark| match mark {
            '.' => Behaviour::Right,
            '!' => Behaviour::Faults,
            output => Behaviour::Prints(output.into()),
        };
        let program =
            |(row, marks): (usize, &&str)| Program { rows: vec![row], runs: marks.chars().map(run).collect() };
        Self {
            examples: (0..programs[0].len())
                .map(|at| Example { input: at.to_string(), ..Example::default() })
                .collect(),
            programs: programs.iter().enumerate().map(program).collect(),
            near_misses: Vec::new(),
            runnable: programs.len(),
            compare: Compare::default(),
        }
    }
}
