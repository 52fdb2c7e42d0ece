//! Each verdict in a student's words.

use c::Lines;
use prove::Open;
use task::report::{Assumption, Bound, Diagnostic, ProofSummary, Report, Severity, Verdict, with_commas};

pub const WRONG: &str = "Your program goes wrong on a valid input.";

/// How the prover begins a reason that is no fault of the program's.
const NOT_COVERED: &str = "proofs do not cover";
const LIMIT_OF_OURS: &str = " That is a limit of the checker, and no sign of a mistake.";
const LONGEST_QUOTE: usize = 40;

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

pub fn unrepaired() -> String {
    format!("{WRONG} No small fix could be proved.")
}

/// For an answer with no failing input and no whole proof. `open` is why there is none, once a proof has been tried.
pub fn unproven(report: &Report, open: Option<&Open>, text: &str) -> String {
    let inputs: String = with_commas(report.inputs_tried);
    let claim: String = match (&report.bounded, report.inputs_tried) {
        (Some(bound), _) => {
            let proved: String = format!("Your program is proved right on {bound}{}.", left_out(&bound.assumptions));
            return match (reservation(report), &report.unfinished) {
                (None, _) => format!("{proved} It also passed all {inputs} inputs that were tried, small and large."),
                (Some(reservation), None) => format!("{proved} It also passed {inputs} inputs. {reservation}"),
                (Some(reservation), Some(_)) => format!("{proved} {reservation}"),
            };
        }
        (None, 0) => "Your program has not yet failed or passed on any input".into(),
        (None, 1) => "Your program gave the right output on 1 input".into(),
        (None, _) => format!("Your program gave the right output on {inputs} inputs"),
    };
    let claim: String = format!("{claim}, {} is not proved", if report.inputs_tried == 0 { "and" } else { "but" });
    let Some(open) = open else {
        return format!("{claim}.{}", reservation(report).map_or(String::new(), |it| format!(" {it}")));
    };
    let line = Lines::new(text).line(open.place.map_or(0, |place| place.start));
    let reason = open.reason.replace("{line}", &line.to_string());
    let is_our_limit: bool = report.inputs_tried > 0 && reason.starts_with(NOT_COVERED);
    let ending: String =
        reservation(report).map_or(if is_our_limit { LIMIT_OF_OURS } else { "" }.into(), |it| format!(" {it}"));
    format!("{claim}: {}.{ending}", reason.trim_end_matches('.'))
}

/// Why the inputs that were passed say less than they seem to.
fn reservation(report: &Report) -> Option<String> {
    match (&report.unfinished, report.coverage) {
        _ if report.is_well_tested() => None,
        (Some(input), _) => Some(format!(
            "On the input {} it was still running when it was stopped, so it never ends there, or needs too much time or memory.",
            brief_input(input)
        )),
        // The reason names the doubt.
        (None, _) if report.doubted.is_some() => None,
        (None, coverage) => Some(format!(
            "The inputs that were tried reach only {:.0}% of the task's cases, so a mistake may lie in the rest.",
            100.0 * coverage?.reference
        )),
    }
}

/// An input as a part of a sentence.
pub fn brief_input(input: &str) -> String {
    let words: String = input.split_whitespace().collect::<Vec<&str>>().join(" ");
    match words.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => format!("that starts `{}`", &words[..cut]),
        None if words.is_empty() => "that is empty".into(),
        None => format!("`{words}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use c::Span;
    use task::report::{Coverage, Unit};

    fn passed(inputs_tried: u64, reference: f64) -> Report {
        let coverage = Some(Coverage { reference, student: 1.0 });
        Report { inputs_tried, coverage, ..Report::new(Verdict::Unproven, "") }
    }

    #[test]
    fn passing_all_is_said_only_with_the_evidence() {
        let bounded = |report: Report| Report { bounded: Some(Bound::up_to(3, Unit::Numbers)), ..report };
        assert!(unproven(&bounded(passed(9, 0.9)), None, "").contains("passed all 9 inputs"));
        let thin = unproven(&bounded(passed(9, 0.5)), None, "");
        assert!(!thin.contains("passed all") && thin.contains("only 50%"), "{thin}");
        let slow = unproven(&bounded(Report { unfinished: Some("50\n".into()), ..passed(9, 1.0) }), None, "");
        assert!(!slow.contains("passed") && slow.contains("input `50` it was still running"), "{slow}");
    }

    #[test]
    fn unproven_says_how_far_the_check_got() {
        let reason = "make sure that line {line} never divides by zero".into();
        let open = Open { reason, place: Some(Span::new(3, 4)), ..Open::default() };
        assert_eq!(
            unproven(&passed(4005, 1.0), Some(&open), "a\nbc"),
            "Your program gave the right output on 4,005 inputs, but is not proved: make sure that line 2 never divides by zero."
        );
    }

    #[test]
    fn a_stopped_run_is_named_before_any_proof_is_tried() {
        let summary = unproven(&Report { unfinished: Some("3\n".into()), ..passed(0, 1.0) }, None, "");
        assert!(summary.contains("any input, and is not proved. On the input `3` it was still running"), "{summary}");
    }

    #[test]
    fn what_proofs_do_not_cover_is_not_laid_to_the_student() {
        let open = Open { reason: format!("{NOT_COVERED} `long double`"), ..Open::default() };
        assert!(
            unproven(&passed(9, 1.0), Some(&open), "")
                .ends_with("`long double`. That is a limit of the checker, and no sign of a mistake.")
        );
    }
}
