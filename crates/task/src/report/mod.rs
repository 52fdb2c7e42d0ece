//! The answer to a check, and the events that lead up to it. Every view reads these and nothing else of the engine.
//!
//! Lines and columns count from 1. Spans are byte ranges of the student's decoded text.

mod automaton;
mod event;
mod places;
mod run;
mod words;

use c::Span;
use serde::{Deserialize, Serialize};

pub use automaton::*;
pub use c::{Diagnostic, Severity};
pub use event::*;
pub use exec::FaultSummary;
pub use places::Places;
pub use run::WholeRun;
pub use words::{printable, with_commas};

/// The version of the JSON that `Report` becomes.
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub format: u32,
    pub verdict: Verdict,
    /// The verdict in a student's words. For `unproven`: what was tried, and what stayed open.
    pub summary: String,
    pub counterexample: Option<FailingInput>,
    pub repair: Option<Repair>,
    /// A small fix that passes every input tried but is not proved. Only with `wrong`.
    pub suggestion: Option<Repair>,
    pub proof: Option<ProofSummary>,
    /// With `unproven`: the inputs on which the program is proved right. With `wrong`: the same of the suggestion.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bounded: Option<Bound>,
    /// The mistakes that the repair or the suggestion mends, or with neither, each that can be shown. They are in the
    /// order to take them.
    pub hints: Vec<Mistake>,
    /// `None` where the program was not run, or the assignment has no tests.
    #[serde(default)]
    pub tests: Option<TestCount>,
    /// For a wrong program with no whole fix: each function that could be compared alone with the reference's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub functions: Vec<FunctionStanding>,
    /// For a program that is only begun: the instructor's steps towards a solution.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<String>,
    /// At most three remarks on a program that works.
    #[serde(default)]
    pub advice: Vec<Remark>,
    #[serde(flatten)]
    pub automaton: Automaton,
    pub diagnostics: Vec<Diagnostic>,
    pub inputs_tried: u64,
    /// `None` where the program was not run.
    #[serde(default)]
    pub coverage: Option<Coverage>,
    /// A valid input on which the reference ended and the student's program was stopped, as a student would type it.
    #[serde(default)]
    pub unfinished: Option<String>,
    /// A valid input on which the program does something undefined, of which gcc's build may show no sign.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub doubted: Option<String>,
    /// The limits that a proof holds within, in a student's words, such as "n is 1 to 99".
    #[serde(default)]
    pub limits: Vec<String>,
    /// The time or memory limit ended the search, so another run may answer better.
    pub cut_short: bool,
    /// Why a hint policy stops the hints before the fix's code, where it would otherwise show that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub withheld: Option<Withheld>,
    /// With a fix that is not tiny: how many of the student's tokens can run, and matter to the output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub working_tokens: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remark {
    pub kind: RemarkKind,
    pub line: u32,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RemarkKind {
    Slow,
    Unreached,
    Repeated,
}

/// How many of the instructor's tests a program passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TestCount {
    pub passed: usize,
    pub of: usize,
}

/// How one function does on the calls that the reference makes of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionStanding {
    pub name: String,
    /// On every call that was tried. That is no proof.
    pub is_right: bool,
    /// A call that goes wrong, such as `count({4, 7}, 2)`.
    pub failing_call: Option<String>,
    /// All of this in a sentence.
    pub text: String,
}

/// The share of each program's branches that some valid input took.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coverage {
    pub reference: f64,
    pub student: f64,
}

impl Coverage {
    /// With less of the reference than this, passing every input says little.
    pub const WELL_TESTED: f64 = 0.9;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Withheld {
    /// With what this student has been shown before, it would be too much of the solution.
    AllowanceUsed,
    #[serde(other)]
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Verified,
    Repaired,
    Wrong,
    Unproven,
    Invalid,
    Unsupported,
}

/// A whole valid input on which both programs were run and differed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct FailingInput {
    /// Standard input; or the call, such as `is_prime(2)`; or with arguments or files, the command.
    pub input: String,
    pub expected: String,
    pub actual: String,
    /// The output goes on past what is given here, or a limit stopped the run that printed it.
    #[serde(default)]
    pub expected_cut: bool,
    #[serde(default)]
    pub actual_cut: bool,
    pub fault: Option<FaultSummary>,
    /// The instructor's test that this input is, if it is one.
    pub test: Option<String>,
    /// Where the run took arguments or files, or gave a status or a file.
    #[serde(flatten)]
    pub whole_run: Option<Box<WholeRun>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repair {
    /// The whole repaired text; `None` where a hint policy withholds it.
    pub source: Option<String>,
    /// In order, and not overlapping.
    pub edits: Vec<Edit>,
    /// Tokens changed, and that as a share of the student's tokens.
    pub tokens_changed: u32,
    pub size: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edit {
    #[serde(flatten)]
    pub span: Span,
    pub line: u32,
    pub replacement: String,
    /// The program is right on every input tried without this edit; only the proof needs it.
    pub proof_only: bool,
}

impl Edit {
    /// Whether it changes nothing of `text` but white space.
    pub fn only_indents(&self, text: &str) -> bool {
        self.replacement.trim().is_empty() && text.get(self.span.range()).is_some_and(|old| old.trim().is_empty())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProofSummary {
    pub method: Method,
    pub assumptions: Vec<Assumption>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Symbolic,
    Induction,
    Exhaustive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Assumption {
    NoOverflow,
    RealArithmetic,
    TrustedReference,
}

/// The valid inputs that a bounded proof covers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    /// The most numbers and characters that they hold.
    pub values: u32,
    /// The largest size of a number in them, if that is limited.
    pub magnitude: Option<u64>,
    pub unit: Unit,
    /// No valid input within the magnitude has more values.
    pub is_any_length: bool,
    pub assumptions: Vec<Assumption>,
}

/// What the values of an input are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Numbers,
    /// Each digit counts.
    Characters,
    /// Some are numbers and some characters.
    Values,
    /// What white space separates, whatever its length.
    Words,
}

impl Bound {
    pub fn up_to(values: u32, unit: Unit) -> Self {
        Self { values, magnitude: None, unit, is_any_length: false, assumptions: Vec::new() }
    }

    /// Whether it takes in every valid input.
    pub fn is_whole(&self) -> bool {
        self.is_any_length && self.magnitude.is_none()
    }
}

/// One mistake and its five steps of help. A step that a hint policy withholds is `None`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mistake {
    /// Names this mistake across saves, while the code that it is in stays as it is. It reveals nothing.
    pub id: String,
    /// Step 1.
    pub failing_input: Option<FailingInput>,
    /// Step 2.
    pub location: Option<Location>,
    /// Step 3.
    pub explanation: Option<Explanation>,
    /// Step 4: the edits of step 5 with the new code blanked out by `BLANK`.
    pub blanked: Option<Change>,
    /// Step 5.
    pub fix: Option<Change>,
    /// Whether steps 4 and 5 mend this one mistake only, and are no part of a whole fix.
    #[serde(default)]
    pub is_local: bool,
}

/// Stands for hidden code in step 4.
pub const BLANK: &str = "░░░";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Location {
    pub lines: Vec<u32>,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    /// Such as `loop-bound`: the same for the same kind of mistake in any program.
    pub kind: String,
    /// The kind as a heading, such as "A loop stops at the wrong point".
    pub title: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub text: String,
    pub edits: Vec<Edit>,
    /// In step 5, the changed lines as they read once the edits are made.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<String>,
}

impl Report {
    pub fn new(verdict: Verdict, summary: impl Into<String>) -> Self {
        Self {
            format: FORMAT,
            verdict,
            summary: summary.into(),
            counterexample: None,
            repair: None,
            suggestion: None,
            proof: None,
            bounded: None,
            hints: Vec::new(),
            tests: None,
            functions: Vec::new(),
            goals: Vec::new(),
            advice: Vec::new(),
            automaton: Automaton::default(),
            diagnostics: Vec::new(),
            inputs_tried: 0,
            coverage: None,
            unfinished: None,
            doubted: None,
            limits: Vec::new(),
            cut_short: false,
            withheld: None,
            working_tokens: None,
        }
    }

    /// The fix for the whole program, proved or not.
    pub fn whole_fix(&self) -> Option<&Repair> {
        self.repair.as_ref().or(self.suggestion.as_ref())
    }

    /// Whether the inputs tried are evidence enough to call a program with no failing input "very likely right".
    pub fn is_well_tested(&self) -> bool {
        self.unfinished.is_none()
            && self.doubted.is_none()
            && self.coverage.is_some_and(|coverage| coverage.reference >= Coverage::WELL_TESTED)
    }
}
