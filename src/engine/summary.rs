//! Each verdict in a student's words.

use crate::c::Lines;
use crate::prove::Open;
use crate::report::{Assumption, Bound, Diagnostic, ProofSummary, Report, Severity, Verdict, with_commas};

pub const WRONG: &str = "Your program goes wrong on a valid input.";

/// How the prover begins a reason that is no fault of the program's.
const NOT_COVERED: &str = "proofs do not cover";
const LIMIT_OF_OURS: &str = " That is a limit of the checker, and no sign of a mistake.";

pub fn refusal(diagnostics: Vec<Diagnostic>) -> Report {
    let unsupported = diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Unsupported);
    let report = match (unsupported, diagnostics.first()) {
        (Some(first), _) => Report::new(
            Verdict::Unsupported,
            format!("Your program cannot be checked. Line {}: {}.", first.line, first.message),
        ),
        (None, first) => {
            let cause = first.map_or(String::new(), |first| format!(" Line {}: {}.", first.line, first.message));
            Report::new(Verdict::Invalid, format!("Your program does not compile.{cause}"))
        }
    };
    Report { diagnostics, ..report }
}

pub fn verified(proof: &ProofSummary) -> String {
    format!("Your program is proved to give the right answer for every valid input{}.", left_out(&proof.assumptions))
}

/// What a proof's assumptions leave out, to end a sentence with.
fn left_out(assumptions: &[Assumption]) -> String {
    let condition = |assumption: &Assumption| match assumption {
        Assumption::NoOverflow => "no whole number grows too large for its type",
        Assumption::RealArithmetic => "the rounding of floating-point numbers makes no difference",
        Assumption::TrustedReference => "your instructor's second solution is right",
    };
    let conditions: Vec<&str> = assumptions.iter().map(condition).collect();
    if conditions.is_empty() { String::new() } else { format!(", as long as {}", conditions.join(" and ")) }
}

pub fn repaired(mistakes: usize, proof: &ProofSummary) -> String {
    let limit = if proof.assumptions.is_empty() {
        String::new()
    } else {
        format!(" It is right{}.", left_out(&proof.assumptions))
    };
    match mistakes {
        0 | 1 => format!("{WRONG} A proved fix is ready.{limit}"),
        _ => format!("{WRONG} A proved fix for {mistakes} mistakes is ready.{limit}"),
    }
}

pub fn suggested(bound: Option<&Bound>) -> String {
    match bound {
        None => format!("{WRONG} A suggestion passes every input tried, but is not proved."),
        Some(bound) => format!(
            "{WRONG} A fix is ready. It is proved right on {bound}{}, and passes every larger one tried.",
            left_out(&bound.assumptions)
        ),
    }
}

pub fn bounded(bound: &Bound, inputs: u64) -> String {
    format!(
        "Your program is proved right on {bound}{}. It also passed all {} inputs that were tried, small and large.",
        left_out(&bound.assumptions),
        with_commas(inputs)
    )
}

pub fn unrepaired() -> String {
    format!("{WRONG} No small fix could be proved.")
}

pub fn unproven(inputs: u64, open: Option<&Open>, text: &str) -> String {
    let tried = match inputs {
        0 => "No input could be run to its end".into(),
        1 => "Your program gave the right output on 1 input".into(),
        _ => format!("Your program gave the right output on {} inputs", with_commas(inputs)),
    };
    let Some(open) = open else { return format!("{tried}, but is not proved.") };
    let line = Lines::new(text).line(open.place.map_or(0, |place| place.start));
    let reason = open.reason.replace("{line}", &line.to_string());
    let comfort: &str = if inputs > 0 && reason.starts_with(NOT_COVERED) { LIMIT_OF_OURS } else { "" };
    format!("{tried}, but is not proved: {}.{comfort}", reason.trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Span;

    #[test]
    fn unproven_says_how_far_the_check_got() {
        let reason = "make sure that line {line} never divides by zero".into();
        let open = Open { reason, place: Some(Span::new(3, 4)), ..Open::default() };
        assert_eq!(
            unproven(4005, Some(&open), "a\nbc"),
            "Your program gave the right output on 4,005 inputs, but is not proved: make sure that line 2 never divides by zero."
        );
    }

    #[test]
    fn what_proofs_do_not_cover_is_not_laid_to_the_student() {
        let open = Open { reason: format!("{NOT_COVERED} `long double`"), ..Open::default() };
        assert!(
            unproven(9, Some(&open), "")
                .ends_with("`long double`. That is a limit of the checker, and no sign of a mistake.")
        );
    }
}
