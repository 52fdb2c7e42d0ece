//! Work that grows faster than the reference's, measured in the interpreter's steps on a small and a large input.

use std::collections::BTreeMap;

use c::Span;
use c::tree::Tree;
use exec::{Code, End, Machine, Options, Outcome};
use task::inputs::Case;
use task::report::{Remark, RemarkKind, with_commas};

/// Of the inputs whose sizes lie within a factor of two, this many are run. A program may be slow on only some.
const RUNS_OF_A_SIZE: usize = 4;
const MOST_STEPS: u64 = 4_000_000;
const BUDGET: u64 = 16_000_000;
/// Less work than this is not worth a word, however it grows.
const LEAST_STEPS: u64 = 5_000;
/// On the large input it must take this many times the reference's steps.
const LEAST_WASTE: f64 = 4.0;
/// And that factor must have grown by this much since the small one.
const LEAST_GROWTH: f64 = 2.5;

#[derive(Clone, Copy)]
struct Measure<'a> {
    case: &'a Case,
    steps: u64,
}

impl Measure<'_> {
    fn waste(&self) -> f64 {
        self.steps as f64 / self.case.steps.max(1) as f64
    }

    /// In words and numbers, or in characters for a text.
    fn length(&self) -> f64 {
        let words: usize = self.case.input.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count();
        (if self.case.input.iter().any(u8::is_ascii_alphabetic) { self.case.input.len() } else { words }).max(1) as f64
    }
}

pub fn remark(tree: &Tree, code: &Code, cases: &[&Case]) -> Option<Remark> {
    let mut machine = Machine::new();
    let measures: Vec<Measure> = measure(&mut machine, code, cases);
    let large: Measure = *measures.iter().filter(|it| it.steps >= LEAST_STEPS).max_by_key(|it| it.steps)?;
    // The worst of the far smaller runs, so that a lucky small input is not taken for growth.
    let smaller = measures.iter().filter(|it| it.steps * 16 <= large.steps);
    let small: Measure = *smaller.max_by(|a, b| a.steps.cmp(&b.steps))?;
    let peers = measures.iter().filter(|it| it.case.steps <= small.case.steps && it.steps <= small.steps);
    let usual: f64 = peers.map(Measure::waste).fold(1.0, f64::max);
    if large.waste() < LEAST_WASTE || large.waste() < LEAST_GROWTH * usual {
        return None;
    }
    let (ours, theirs): (f64, f64) =
        (large.steps as f64 / small.steps as f64, large.case.steps as f64 / small.case.steps.max(1) as f64);
    let power = |growth: f64| growth.ln() / (large.length() / small.length()).ln();
    let lead: &str = match (1.6..2.4).contains(&power(ours)) && (0.6..1.3).contains(&power(theirs)) {
        true => "Your program takes about n * n steps where n would do.",
        false => "Your program's work grows faster than it needs to.",
    };
    let (line, times): (u32, u32) = busiest(tree, &run(&mut machine, code, large.case, true))?;
    let enough: String = if theirs < 1.5 { "about as many".into() } else { format!("{theirs:.0} times as many") };
    let text: String = format!(
        "{lead} From a small input to a large one it takes {} times as many steps, where {enough} are \
         enough. On the large one, line {line} runs {} times.",
        with_commas(ours.round() as u64),
        with_commas(times.into())
    );
    Some(Remark { kind: RemarkKind::Slow, line, text })
}

fn run(machine: &mut Machine, code: &Code, case: &Case, coverage: bool) -> Outcome {
    machine.run(code, &case.input, &Options { most_steps: MOST_STEPS, coverage, ..Options::default() })
}

/// From the smallest inputs up, until the budget is spent. Size is the reference's work, and then the size of the numbers.
fn measure<'a>(machine: &mut Machine, code: &Code, cases: &[&'a Case]) -> Vec<Measure<'a>> {
    let mut by_size: BTreeMap<(u32, u32), Vec<&Case>> = BTreeMap::new();
    for case in cases.iter().filter(|case| case.is_answered) {
        by_size.entry((case.steps.max(1).ilog2(), case.input.len().max(1).ilog2())).or_default().push(case);
    }
    let (mut measures, mut spent): (Vec<Measure>, u64) = (Vec::new(), 0);
    for alike in by_size.values() {
        for case in alike.iter().rev().step_by(alike.len().div_ceil(RUNS_OF_A_SIZE)) {
            if spent < BUDGET {
                let outcome: Outcome = run(machine, code, case, false);
                spent += outcome.steps;
                measures.extend((outcome.end == End::Finished).then_some(Measure { case, steps: outcome.steps }));
            }
        }
    }
    measures
}

/// The line that runs most often, and how often.
fn busiest(tree: &Tree, outcome: &Outcome) -> Option<(u32, u32)> {
    let own = outcome.coverage.statements.iter().filter(|(span, _)| tree.program.is_own(*span));
    own.max_by_key(|&&(span, times): &&(Span, u32)| (times, std::cmp::Reverse(span))).map(|it| (tree.line(it.0), it.1))
}
