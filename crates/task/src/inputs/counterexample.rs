//! The evidence that a program is wrong.

use c::typed::Program;
use exec::{Code, End, Ending, Machine, Options, Outcome, Preamble};

use super::case::{Case, Finding};
use super::oracle::{LONGEST_RUN, Oracle};
use super::runaway::runaway;
use crate::assignment::Brief;
use crate::report::{FailingInput, FaultSummary, WholeRun};

/// How much output is reported beyond the point where the two outputs part.
const SHOWN_BYTES: usize = 16 << 10;

/// A program under test.
pub struct Subject<'a> {
    pub text: &'a str,
    pub program: &'a Program,
    pub code: Code,
}

impl<'a> Subject<'a> {
    pub fn new(text: &'a str, program: &'a Program) -> Self {
        Self { text, program, code: exec::compile(program) }
    }

    pub fn fault(&self, outcome: &Outcome) -> Option<FaultSummary> {
        outcome.fault().map(|fault| fault.summary(self.program, self.text))
    }
}

/// A valid input on which both programs were run and differed. Only `replay` makes one.
#[derive(Clone, Debug)]
pub struct Counterexample {
    case: Case,
    actual: Vec<u8>,
    /// A limit ended the run, so it may have had more to print.
    is_stopped: bool,
    fault: Option<FaultSummary>,
}

impl Counterexample {
    /// `patience` is how many steps a run may take that outlasts the case's own limit.
    pub(super) fn replay(
        oracle: &mut Oracle,
        machine: &mut Machine,
        subject: &Subject,
        input: &[u8],
        patience: u64,
    ) -> Option<Self> {
        let case = oracle.case(input, LONGEST_RUN)?;
        let options = case.options();
        let judged = machine.run(&subject.code, input, &options);
        let judged = match case.finding(&judged) {
            Finding::Unfinished => match runaway(machine, subject, input) {
                Some(fault) => return Some(Self { fault: Some(fault), actual: judged.output, is_stopped: true, case }),
                None => machine.run(
                    &subject.code,
                    input,
                    &Options { most_steps: options.most_steps.max(patience), ..options },
                ),
            },
            _ => judged,
        };
        if !case.is_failed_by(&judged) {
            return None;
        }
        // That run stopped at the first wrong byte, and the student should see what followed.
        let most_steps = 2 * judged.steps + case.options().most_steps;
        let whole = machine.run(&subject.code, input, &Options { expected: None, most_steps, ..options });
        let is_stopped = matches!(whole.end, End::Limit(..));
        let runs_away = || is_stopped.then(|| runaway(machine, subject, input))?;
        let doubt = || {
            whole
                .doubt
                .as_ref()
                .filter(|_| !whole.depends_on_a_choice())
                .map(|it| it.summary(subject.program, subject.text))
        };
        Some(Self {
            fault: subject.fault(&whole).or_else(runs_away).or_else(doubt),
            actual: whole.output,
            is_stopped,
            case,
        })
    }

    pub fn case(&self) -> &Case {
        &self.case
    }

    pub fn report(&self, brief: &Brief) -> FailingInput {
        let shared = self.actual.iter().zip(&self.case.expected).take_while(|(ours, theirs)| ours == theirs).count();
        let shown = |output: &[u8]| Ending::show(&output[..output.len().min(shared + SHOWN_BYTES)]);
        FailingInput {
            input: brief.show_input(&self.case.input),
            expected: shown(&self.case.expected),
            actual: shown(&self.actual),
            expected_cut: !self.case.is_answered || self.case.expected.len() > shared + SHOWN_BYTES,
            actual_cut: self.is_stopped || self.actual.len() > shared + SHOWN_BYTES,
            fault: self.fault.clone(),
            test: self.case.test.clone(),
            whole_run: self.whole_run(brief, shared + SHOWN_BYTES),
        }
    }

    fn whole_run(&self, brief: &Brief, most_shown: usize) -> Option<Box<WholeRun>> {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let [expected, actual] = [&self.case.expected, &self.actual].map(|output| Ending::split(output));
        let (preamble, input) = Preamble::unpack(&self.case.input).filter(|_| brief.rules.has_preamble).unzip();
        let run = WholeRun {
            standard_input: input.map(text),
            expected_output: text(&expected.0[..expected.0.len().min(most_shown)]),
            actual_output: text(&actual.0[..actual.0.len().min(most_shown)]),
            arguments: preamble.as_ref().map(|preamble| preamble.arguments.iter().map(|word| text(word)).collect()),
            files: preamble
                .map(|preamble| preamble.files.into_iter().map(|(name, content)| (name, text(&content))).collect()),
            expected_status: Ending::status_in(&self.case.expected),
            actual_status: Ending::status_in(&self.actual),
        };
        (input.is_some() || !expected.1.is_empty() || !actual.1.is_empty()).then(|| Box::new(run))
    }
}
