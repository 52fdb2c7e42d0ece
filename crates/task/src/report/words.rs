//! Parts of an answer in words.

use std::fmt::{self, Display, Formatter};

use c::Source;

use super::{Assumption, Bound, Method, ProofSummary, Report, TestCount, Unit, Verdict, Withheld};

impl Display for Verdict {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Verified => "verified",
            Self::Repaired => "repaired",
            Self::Wrong => "wrong",
            Self::Unproven => "unproven",
            Self::Invalid => "invalid",
            Self::Unsupported => "unsupported",
        })
    }
}

impl Display for Withheld {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::TooLarge => "This fix is too large to show. Write more of the program yourself, and save again.",
            Self::AllowanceUsed => {
                "You have been shown as much code as this assignment allows. Hints still say where and why."
            }
        })
    }
}

impl Display for ProofSummary {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self.method {
            Method::Symbolic => "by following every path",
            Method::Induction => "by induction over the loops",
            Method::Exhaustive => "by running every valid input",
        })?;
        for (position, assumption) in self.assumptions.iter().enumerate() {
            out.write_str(if position == 0 { ", assuming that " } else { " and that " })?;
            out.write_str(match assumption {
                Assumption::NoOverflow => "signed arithmetic does not overflow",
                Assumption::RealArithmetic => "floating-point numbers are exact",
                Assumption::TrustedReference => "the instructor's other solution is right",
            })?;
        }
        Ok(())
    }
}

/// Such as "every input of up to 7 numbers".
impl Display for Bound {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let unit = match self.unit {
            Unit::Numbers => "number",
            Unit::Characters => "character",
            Unit::Values => "value",
            Unit::Words => "word",
        };
        let count = match self.values {
            1 => format!("one {unit}"),
            values => format!("up to {values} {unit}s"),
        };
        match (self.magnitude.map(with_commas), self.is_any_length) {
            (None, _) => write!(out, "every input of {count}"),
            (Some(largest), true) => write!(out, "every input with no number larger than {largest} in size"),
            (Some(largest), false) => write!(out, "every input of {count} with none larger than {largest} in size"),
        }
    }
}

impl Display for TestCount {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match (self.passed, self.of) {
            (0, 1) => out.write_str("It does not pass the test yet."),
            (1, 1) => out.write_str("It passes the one test."),
            (passed, of) if passed == of => write!(out, "It passes all {of} tests."),
            (passed, of) => write!(out, "It passes {passed} of the {of} tests."),
        }
    }
}

impl Report {
    pub fn limits_in_a_sentence(&self) -> Option<String> {
        (!self.limits.is_empty()).then(|| format!("A valid input keeps to these limits: {}.", self.limits.join("; ")))
    }

    /// What the student should know of how the file was saved, where that may be the cause of this answer.
    pub fn remark_on(&self, source: &Source) -> Option<String> {
        if self.verdict == Verdict::Invalid && source.text().contains('\0') {
            return Some("The file holds zero bytes. If its encoding is UTF-16, save it as UTF-8.".into());
        }
        let (encoding, failing) = (source.guessed_encoding()?, self.counterexample.as_ref()?);
        failing.actual.chars().any(|printed| !printed.is_ascii() && source.text().contains(printed)).then(|| {
            format!("The file is not UTF-8, so its text was read as {encoding}. If it looks wrong, save it as UTF-8.")
        })
    }

    /// The answer with `remark_on` in its summary.
    pub fn with_remark_on(mut self, source: &Source) -> Self {
        if let Some(remark) = self.remark_on(source).filter(|remark| !self.summary.contains(remark)) {
            self.summary = format!("{} {remark}", self.summary);
        }
        self
    }
}

pub fn with_commas(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", with_commas(number / 1000), number % 1000) }
}

/// A student's text must not steer the terminal that shows it.
pub fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | '\t' => character.to_string(),
        _ if character.is_control() => character.escape_default().to_string(),
        _ => character.to_string(),
    };
    text.replace("\r\n", "\n").chars().map(shown).collect()
}
