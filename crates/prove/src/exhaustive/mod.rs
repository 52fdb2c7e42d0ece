//! Proof by running every valid input, where the instructor's limits leave few.

pub mod reads;

use c::typed::Program;
use exec::{Code, Compare, End, FaultKind, Machine, Options};
use regex_syntax::hir::{Hir, HirKind};
use smt::{Op, Term};
use task::inputs::STEPS_PER_BYTE;

use super::pattern::alphabet;
use crate::cfa::input::Habits;
use crate::cfa::{Automaton, Instruction, input};

const MOST_INPUTS: usize = 200_000;
/// What starting a run costs, in steps.
pub const STEPS_PER_RUN: u64 = 100;

pub enum Verdict {
    AllAgree(Agreed),
    Differs(Vec<u8>),
    TooLong,
}

#[derive(Default)]
pub struct Agreed {
    pub valid: usize,
    /// The places of the inputs at whose end the reference looked for more.
    pub unfinished: Vec<usize>,
}

/// Runs a student's program against the reference.
pub struct Runs {
    codes: [Code; 2],
    machine: Machine,
    compare: Compare,
    /// The patterns describe the arguments and the files, and so list only inputs whose standard input is empty.
    has_free_input: bool,
    /// The steps that are left.
    pub budget: u64,
}

/// One input for each list of integers within the reference's limits, if it reads a fixed number before any loop.
/// The layout cannot matter to programs that only read integers.
pub fn all_numbers(reference: &Automaton, habits: [&Habits; 2]) -> Option<Vec<Vec<u8>>> {
    let first_loop =
        reference.graph.loop_ends().iter().position(Option::is_some).unwrap_or(reference.graph.blocks.len());
    let reads = |blocks: std::ops::Range<usize>| {
        reference.graph.blocks[blocks]
            .iter()
            .flat_map(|block| &block.instructions)
            .filter(|it| matches!(it, Instruction::Expect(_)))
            .count()
    };
    let (count, facts) = (reads(0..first_loop), reference.nodes[0].assumptions);
    let least_length = limits(facts, input::length()).0.unwrap_or(0);
    if !habits.into_iter().all(Habits::reads_only_integers)
        || habits[1].may_fail()
        || reads(first_loop..reference.graph.blocks.len()) > 0
        || least_length < count as i128
    {
        return None;
    }
    (0..count as i128).try_fold(vec![Vec::new()], |inputs, index| {
        let (low, high) = limits(facts, input::integers().select(&[Term::int(index)]));
        let words: Vec<Vec<u8>> =
            (low?..=high?).take(MOST_INPUTS + 1).map(|value| format!("{value}\n").into_bytes()).collect();
        joined(&inputs, &words)
    })
}

/// The constant bounds that the facts state outright.
fn limits(facts: Term, number: Term) -> (Option<i128>, Option<i128>) {
    let bound = |atom: Term| {
        Some(atom.args().first()?.linear())
            .filter(|it| *atom.op() == Op::AtMostZero && it.parts == [(number, 1)])
            .map(|it| -it.constant)
    };
    let denied = facts.conjuncts().iter().filter(|fact| *fact.op() == Op::Not).map(|fact| fact.args()[0]);
    (denied.filter_map(bound).map(|bound| bound + 1).max(), facts.conjuncts().iter().copied().filter_map(bound).min())
}

fn joined(starts: &[Vec<u8>], ends: &[Vec<u8>]) -> Option<Vec<Vec<u8>>> {
    let longest = |texts: &[Vec<u8>]| texts.iter().map(Vec::len).max().unwrap_or(0);
    let is_small = starts.len().saturating_mul(ends.len()) <= MOST_INPUTS && longest(starts) + longest(ends) <= 200;
    is_small.then(|| starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat())).collect())
}

/// Every text that the pattern matches.
pub fn all_matches(hir: &Hir) -> Option<Vec<Vec<u8>>> {
    match hir.kind() {
        HirKind::Empty => Some(vec![Vec::new()]),
        HirKind::Literal(text) => Some(vec![text.0.to_vec()]),
        HirKind::Class(_) if hir.properties().maximum_len() == Some(1) => {
            Some((0..=255).zip(alphabet(hir)).filter(|it| it.1).map(|it| vec![it.0]).collect())
        }
        HirKind::Class(_) | HirKind::Look(_) => None,
        HirKind::Capture(group) => all_matches(&group.sub),
        HirKind::Concat(parts) => {
            parts.iter().try_fold(vec![Vec::new()], |starts, part| joined(&starts, &all_matches(part)?))
        }
        HirKind::Alternation(parts) => {
            parts.iter().map(all_matches).collect::<Option<Vec<_>>>().map(|each| each.concat())
        }
        HirKind::Repetition(repeated) => {
            let (once, mut longest, mut all) = (all_matches(&repeated.sub)?, vec![Vec::new()], Vec::new());
            for times in 0..=repeated.max.filter(|&most| most <= 200)? {
                longest = if times == 0 { longest } else { joined(&longest, &once)? };
                all.extend(longest.iter().filter(|_| times >= repeated.min).cloned());
            }
            (all.len() <= MOST_INPUTS).then_some(all)
        }
    }
}

impl Runs {
    pub fn new(programs: [&Program; 2], compare: Compare) -> Runs {
        let has_free_input: bool = programs[1].rules.has_only_a_preamble();
        Runs { codes: programs.map(exec::compile), machine: Machine::new(), compare, has_free_input, budget: 0 }
    }

    /// Inputs that are not valid are passed over.
    pub fn all(&mut self, inputs: &[Vec<u8>]) -> Verdict {
        let ([student, reference], budget, mut agreed) = (&self.codes, self.budget, Agreed::default());
        // Striding through the inputs, from the largest, makes those that were run a fair sample of the cost.
        let order = (0..64).flat_map(|start| (0..inputs.len()).rev().skip(start).step_by(64));
        let most_steps = (16 * budget / inputs.len().max(1) as u64).clamp(budget / 400, budget / 8);
        for (done, place) in (1..).zip(order) {
            let (input, options) =
                (&inputs[place], Options { most_steps, compare: self.compare, ..Options::default() });
            let expected = self.machine.run(reference, input, &Options { stops_at_shortfall: true, ..options });
            let printing: u64 = 2 * STEPS_PER_BYTE * expected.output.len() as u64;
            self.budget = self.budget.saturating_sub(expected.steps + STEPS_PER_RUN.max(printing));
            let is_hopeless =
                self.budget == 0 || done >= 8 && (budget - self.budget) / done * inputs.len() as u64 > 2 * budget;
            // An overflow makes the input invalid, whatever gcc does. Any other doubt leaves its answer unknown.
            let is_unknown: bool = expected
                .doubt
                .as_ref()
                .is_some_and(|doubt| matches!(doubt.kind, FaultKind::OpenChoice(_) | FaultKind::Overlap));
            let reads_more: bool = self.has_free_input && expected.met_end;
            if is_hopeless
                || is_unknown
                || reads_more
                || expected.is_inconclusive
                || matches!(expected.end, End::Limit(..))
            {
                return Verdict::TooLong;
            }
            agreed.unfinished.extend(expected.met_end.then_some(place));
            if expected.accepts_input() {
                let actual = self.machine.run(student, input, &Options { expected: Some(&expected.output), ..options });
                (self.budget, agreed.valid) = (self.budget.saturating_sub(actual.steps), agreed.valid + 1);
                if !actual.passed() {
                    return if matches!(actual.end, End::Limit(..)) {
                        Verdict::TooLong
                    } else {
                        Verdict::Differs(input.clone())
                    };
                }
            }
        }
        Verdict::AllAgree(agreed)
    }
}
