//! Holding the instructor's tests against the reference and its limits.

use anyhow::Result;
use c::Lines;
use exec::{End, Ending, FaultKind, Machine, Options};
use task::assignment::{Assignment, Pattern, Test};
use task::inputs::{LONGEST_RUN, Subject};

use super::quoted;
use super::review::Finding;

/// How the report of a test that the reference fails begins.
pub const FAILS: &str = "reference.c fails";

pub fn review(assignment: &Assignment, reference: &Subject) -> Result<Vec<Finding>> {
    let pattern = assignment.pattern()?;
    let problems = assignment.tests.iter().filter_map(|test| problem(assignment, reference, pattern.as_ref(), test));
    let problems: Vec<_> = problems.map(Finding::Problem).collect();
    Ok(match assignment.tests.len() {
        0 => vec![Finding::Note(
            "there are no tests; one or two would show how failing inputs should be laid out".into(),
        )],
        _ if !problems.is_empty() => problems,
        1 => vec![Finding::Good("reference.c passes its test, which keeps to the limits".into())],
        count => vec![Finding::Good(format!("reference.c passes its {count} tests, which keep to the limits"))],
    })
}

fn problem(assignment: &Assignment, reference: &Subject, pattern: Option<&Pattern>, test: &Test) -> Option<String> {
    let options = Options { most_steps: LONGEST_RUN, most_output: 8 << 20, ..Options::default() };
    let outcome = Machine::new().run(&reference.code, test.input.as_bytes(), &options);
    let file = format!("tests/{}.in", test.name);
    let line = |span: c::Span| Lines::new(reference.text).line(span.start);
    let breaks = |why: String| Some(format!("{file} breaks the limits: {why}"));
    if let Some(call) = outcome.ignored_shortfall {
        return breaks(format!("the scanf at line {} cannot read it", line(call)));
    }
    let actual = String::from_utf8_lossy(&outcome.output);
    match (&outcome.end, &test.output) {
        (End::Fault(fault), _) if fault.kind == FaultKind::AssertFailed => {
            breaks(format!("the assert at line {} fails", line(fault.span)))
        }
        (End::Fault(_), _) => {
            reference.fault(&outcome).map(|fault| format!("{FAILS} on {file}. Line {}: {}", fault.line, fault.message))
        }
        (End::Limit(..), _) => {
            Some(format!("{FAILS} to finish {file} within verifix's limits on steps, output and memory"))
        }
        (_, Some(expected))
            if Ending::is_all_text_compared(assignment.brief.rules, &outcome.output)
                && !assignment.brief.compare.same(Ending::split(&outcome.output).0, expected.as_bytes()) =>
        {
            Some(format!("{FAILS} {file}: it prints {}, but the .out file has {}", quoted(&actual), quoted(expected)))
        }
        _ if outcome.unread_input => breaks(format!(
            "the reference leaves {} unread",
            quoted(String::from_utf8_lossy(&test.input.as_bytes()[outcome.consumed..]).trim())
        )),
        _ if assignment.parts.is_none() && pattern.is_some_and(|pattern| !pattern.matches(test.input.as_bytes())) => {
            breaks(format!("{} does not match `input`", quoted(&test.input)))
        }
        _ => None,
    }
}
