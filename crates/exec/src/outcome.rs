//! What a run is asked to do, and what came of it.

use std::ops::Range;

use c::Span;

use super::{Fault, FaultKind, Value};
use crate::Compare;

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    /// A step is one instruction; a simple statement takes about three.
    pub most_steps: u64,
    /// In bytes.
    pub most_output: usize,
    /// The run ends with `End::Departed` as soon as its output can no longer equal this under `compare`.
    pub expected: Option<&'a [u8]>,
    pub compare: Compare,
    /// Fills `Outcome::prints` and `Outcome::reads`.
    pub record: bool,
    /// Fills `Outcome::coverage`.
    pub coverage: bool,
    /// The run ends with `End::Stopped` at an `Outcome::ignored_shortfall`.
    pub stops_at_shortfall: bool,
    /// A string that is written past the end of a struct's field is a fault, and not only a doubt.
    pub stops_at_overrun: bool,
    /// Fills `Moment::events`.
    pub notes_events: bool,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            most_steps: 50_000_000,
            most_output: 1 << 20,
            expected: None,
            compare: Compare::default(),
            record: false,
            coverage: false,
            stops_at_shortfall: false,
            stops_at_overrun: false,
            notes_events: false,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    pub end: End,
    /// Standard output, without the prompts that are ignored; and after it the `Ending`, if the run finished.
    pub output: Vec<u8>,
    pub steps: u64,
    /// How the output stands to `Options::expected`.
    pub agreement: Agreement,
    /// How many bytes of the input were read.
    pub consumed: usize,
    /// Whether a read looked past the end of standard input.
    pub met_end: bool,
    /// Whether more than white space was left.
    pub unread_input: bool,
    /// The first `scanf` that did not convert all its items and whose result is ignored.
    pub ignored_shortfall: Option<Span>,
    /// Whether `scanf` was given a number that the type it stores cannot hold. That is undefined, but the run goes on as
    /// gcc's build does.
    pub read_too_large: bool,
    /// Another run on the same input could go otherwise: something rested on a made-up address or register, or a compared
    /// function may keep state between calls. Such a run is no part of a proof.
    pub is_inconclusive: bool,
    /// Something undefined or left open happened, of which gcc's build may show no sign. Such a run is no part of a
    /// proof. If the run ended in this very fault, it does not show that the program is wrong either.
    pub doubt: Option<Fault>,
    /// The same run as it could also go: with gcc's other choices, and where an address was cut down to an `int`, with
    /// other such numbers. A program has failed only if it fails in all of them.
    pub alternatives: Vec<Outcome>,
    /// The first conversion of a floating-point number to an integer type that cannot hold it. That is undefined, but the
    /// run goes on as gcc's build does.
    pub bad_conversion: Option<Span>,
    pub prints: Vec<Print>,
    pub reads: Vec<Read>,
    /// For a program from `compile_noting`: the first few hundred numbers that it stored.
    pub notes: Vec<Note>,
    pub coverage: Coverage,
}

impl Outcome {
    pub fn fault(&self) -> Option<&Fault> {
        match &self.end {
            End::Fault(fault) => Some(fault),
            _ => None,
        }
    }

    /// Whether the program finished and printed what was expected, with nothing undefined or made up on the way.
    pub fn passed(&self) -> bool {
        let is_sure: bool = !self.is_inconclusive && self.bad_conversion.is_none() && self.doubt.is_none();
        self.end == End::Finished && self.agreement.whole && is_sure
    }

    /// Whether a choice of the compiler's changes what comes of the run.
    pub fn depends_on_a_choice(&self) -> bool {
        self.doubt.as_ref().is_some_and(|doubt| matches!(doubt.kind, FaultKind::OpenChoice(_)))
    }

    /// For a run of the reference: whether that makes the input valid, the assignment's pattern aside.
    pub fn accepts_input(&self) -> bool {
        self.end == End::Finished
            && !self.unread_input
            && self.ignored_shortfall.is_none()
            && !self.read_too_large
            && self.bad_conversion.is_none()
            && !self.depends_on_a_choice()
    }
}

/// Why a run ended.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum End {
    /// `main` returned, or `exit` was called.
    #[default]
    Finished,
    /// Undefined behaviour, a failed `assert` or a loop that is proved endless.
    Fault(Fault),
    /// The output left the expected text.
    Departed,
    /// The program may be right or wrong. The span is where it was.
    Limit(Limit, Span),
    /// The observer asked for it.
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Output,
    Memory,
    /// The run ended, but had come so near the end of the stack that gcc's build may not.
    Stack,
    /// It asked the library for something that is not modelled.
    Unmodelled,
}

/// How far the output agrees with the expected text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Agreement {
    /// The bytes of the expected text that were matched.
    pub expected: usize,
    /// The bytes of the output that matched them: the first wrong byte is at this offset.
    pub output: usize,
    /// Whether the two count as the same.
    pub whole: bool,
}

/// One call that wrote to standard output.
#[derive(Clone, Debug, PartialEq)]
pub struct Print {
    pub span: Span,
    pub output: Range<usize>,
    /// The arguments that it printed, in order.
    pub arguments: Vec<Printed>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Printed {
    pub span: Span,
    pub value: Value,
    pub output: Range<usize>,
}

/// One value, character or line taken from standard input.
#[derive(Clone, Debug, PartialEq)]
pub struct Read {
    /// The argument that received it, or else the call.
    pub span: Span,
    pub call: Span,
    /// Without white space that was skipped.
    pub input: Range<usize>,
    pub value: Value,
}

/// A number that was stored in a variable, or in a part of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// Where the variable's name is declared. That is the same in every edited version of a program.
    pub declared: u32,
    pub value: f64,
    pub span: Span,
}

/// Every statement and test of the program, run or not, in the same order for each run of one `Code`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// How often each began. Blocks are left out; a loop stands as its condition and its step.
    pub statements: Vec<(Span, u32)>,
    /// Each operand of `&&` and `||` is a test of its own, and so is each `case`.
    pub branches: Vec<Branch>,
    /// The first few pairs of strings that the library found to differ.
    pub unequal_texts: Vec<[Vec<u8>; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Branch {
    pub span: Span,
    pub times_true: u32,
    pub times_false: u32,
    pub operands: Operands,
}

/// What one test has compared, over a whole run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Operands {
    /// A bit for each way in which the left has stood to the right: far below, one below, equal, one above, far above.
    pub standings: u8,
    /// The pair that came closest without being equal.
    pub nearest: Option<[f64; 2]>,
}

impl Operands {
    #[inline(always)]
    pub(super) fn note(&mut self, left: f64, right: f64) {
        let gap: f64 = left - right;
        self.standings |=
            1 << (u8::from(gap >= -1.0) + u8::from(gap >= 0.0) + u8::from(gap > 0.0) + u8::from(gap > 1.0));
        if gap != 0.0 && self.nearest.is_none_or(|[left, right]| gap.abs() < (left - right).abs()) {
            self.nearest = Some([left, right]);
        }
    }
}
