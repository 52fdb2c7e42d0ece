//! How a version of the program does on each case, and what a fix changes about that.

use c::tree::Tree;
use exec::{Code, End, Ending, Machine, Options, Outcome};
use task::inputs::{Case, Subject};

use super::{Attempt, History, Seen, signs};
use crate::trace::Trace;

/// A run that outlasts the reference's by so much is taken not to end.
const SLOWNESS: u64 = 10;
const SPARE_STEPS: u64 = 30_000;

/// How far a run got.
#[derive(Clone, Copy, PartialEq)]
pub struct Standing {
    pub has_passed: bool,
    /// How many words of the expected output it gave before it went wrong.
    right_words: usize,
    pub fault: Option<Stop>,
}

/// A fault, told apart in a way that outlasts a fix elsewhere.
#[derive(Clone, Copy, PartialEq)]
pub struct Stop {
    name: &'static str,
    line: u32,
}

/// What a fix does, counted in cases.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effect {
    pub passed: usize,
    /// Those that pass now are among them.
    pub longer: usize,
    pub faults_gone: usize,
    /// Those that passed, and no longer do.
    pub broken: usize,
    pub shorter: usize,
    pub faults_added: usize,
}

/// Runs programs, and counts the work.
#[derive(Default)]
pub struct Runner {
    machine: Machine,
    /// In steps.
    pub spent: u64,
}

/// A failing run, written down.
pub struct Observation {
    pub case: usize,
    pub trace: Trace,
}

impl Stop {
    pub fn of(tree: &Tree, outcome: &Outcome) -> Option<Stop> {
        match &outcome.end {
            End::Fault(fault) if !matches!(fault.kind.name(), "endless-loop" | "stack-overflow") => {
                Some(Stop { name: fault.kind.name(), line: tree.line(fault.span) })
            }
            End::Fault(_) | End::Limit(..) => Some(Stop { name: ENDLESS, line: 0 }),
            _ => None,
        }
    }
}

const ENDLESS: &str = "endless";

impl Effect {
    pub fn between(before: &[Standing], after: &[Standing]) -> Effect {
        let mut effect = Effect::default();
        for (before, after) in before.iter().zip(after) {
            let is_new_pass: bool = after.has_passed && !before.has_passed;
            let is_moved_on: bool = before.fault.is_some()
                && after.fault != before.fault
                && after.fault.is_none_or(|stop| stop.name != ENDLESS)
                && after.right_words >= before.right_words;
            effect.passed += usize::from(is_new_pass);
            effect.longer += usize::from(is_new_pass || after.right_words > before.right_words);
            effect.faults_gone += usize::from(is_moved_on);
            effect.broken += usize::from(before.has_passed && !after.has_passed);
            effect.shorter += usize::from(after.right_words < before.right_words);
            effect.faults_added += usize::from(after.fault.is_some() && (before.fault.is_none() || is_moved_on));
        }
        effect
    }

    /// For choosing among fixes.
    pub fn gain(self) -> isize {
        let (gained, lost) =
            (3 * self.passed + 3 * self.longer + 2 * self.faults_gone, 4 * self.broken + 3 * self.shorter);
        gained as isize - (lost + self.faults_added) as isize
    }
}

impl Runner {
    pub fn standing(&mut self, tree: &Tree, code: &Code, case: &Case) -> Standing {
        let most_output: usize = 3 * case.expected.len() + 400;
        let options =
            Options { most_steps: SLOWNESS * case.steps + SPARE_STEPS, most_output, expected: None, ..case.options() };
        let outcome: Outcome = self.machine.run(code, &case.input, &options);
        self.spent += 200 + outcome.steps + 10 * outcome.output.len() as u64;
        let has_passed: bool = case.passed_by(&outcome);
        let right_words: usize = if has_passed { usize::MAX } else { right_words(case, &outcome.output) };
        Standing { has_passed, right_words, fault: Stop::of(tree, &outcome) }
    }

    pub fn standings(&mut self, tree: &Tree, cases: &[Case]) -> Vec<Standing> {
        let code: Code = exec::compile(&tree.program);
        cases.iter().map(|case| self.standing(tree, &code, case)).collect()
    }

    /// The first failing case of each symptom: a fault, or the shape of the word that is expected and does not come.
    pub fn observe(&mut self, tree: &Tree, cases: &[Case], standings: &[Standing], most: usize) -> Vec<Observation> {
        let subject = Subject::new(&tree.text, &tree.program);
        let mut failing: Vec<usize> = (0..cases.len()).filter(|&case| !standings[case].has_passed).collect();
        let mut symptoms: Vec<(Option<Stop>, Vec<u8>)> = Vec::new();
        failing.retain(|&case| {
            let Standing { fault, right_words, .. } = standings[case];
            let word: &[u8] =
                words_of(&cases[case].expected).nth(right_words).filter(|_| fault.is_none()).unwrap_or_default();
            let symptom = (fault, word.iter().copied().filter(|byte| !byte.is_ascii_digit()).collect());
            !symptoms.contains(&symptom) && {
                symptoms.push(symptom);
                true
            }
        });
        let observe = |case: usize| {
            let trace: Trace = Trace::of(&mut self.machine, &subject, &cases[case]);
            self.spent += 2 * trace.outcome.steps + 200 * trace.snapshots.len() as u64;
            Observation { case, trace }
        };
        failing.into_iter().take(most).map(observe).collect()
    }
}

/// Each with the white space after it.
fn words_of(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.chunk_by(|byte, next| !byte.is_ascii_whitespace() || next.is_ascii_whitespace())
}

fn right_words(case: &Case, output: &[u8]) -> usize {
    let compare = case.options().compare;
    let [ours, theirs] = [output, &case.expected].map(|text| compare.normalise(Ending::split(text).0).into_owned());
    let shared: usize = ours.iter().zip(&theirs).take_while(|(ours, theirs)| ours == theirs).count();
    let mut end: usize = 0;
    let is_given = |word: &&[u8]| {
        let visible: usize = end + word.trim_ascii_end().len();
        end += word.len();
        visible <= shared && ours.get(visible).is_none_or(u8::is_ascii_whitespace)
    };
    words_of(&theirs).take_while(is_given).count()
}

/// Each sign once, with the strongest evidence that any of the runs gives for it, and with that run.
pub fn signs_of<'o>(
    tree: &Tree,
    history: Option<&History>,
    cases: &[Case],
    observations: &'o [Observation],
) -> Vec<(Seen, &'o Observation)> {
    let mut found: Vec<(Seen, &Observation)> = Vec::new();
    for observation in observations {
        let attempt = Attempt { tree, case: &cases[observation.case], trace: &observation.trace, cases, history };
        for seen in signs(attempt) {
            let is_same = |known: &Seen| std::ptr::eq(known.rule, seen.rule) && known.sign.span == seen.sign.span;
            match found.iter_mut().find(|known| is_same(&known.0)) {
                Some(known) if known.0.sign.evidence < seen.sign.evidence => *known = (seen, observation),
                Some(_) => {}
                None => found.push((seen, observation)),
            }
        }
    }
    found.sort_by_key(|(seen, _)| super::rules::ALL.iter().position(|&rule| std::ptr::eq(rule, seen.rule)));
    found
}

/// The signs in up to `most` failing runs of a program.
pub fn signs_in(tree: &Tree, cases: &[Case], most: usize) -> Vec<Seen> {
    let mut runner = Runner::default();
    let standings: Vec<Standing> = runner.standings(tree, cases);
    let observations: Vec<Observation> = runner.observe(tree, cases, &standings, most);
    signs_of(tree, None, cases, &observations).into_iter().map(|(seen, _)| seen).collect()
}
