//! Gradescope's `results.json`. Students read it, so it holds no fix.

use serde_json::json;
use task::assignment::{Assignment, Disclosure, LAST_STEP_WITHOUT_CODE, Policy};
use task::report::{FailingInput, Places, Report, Severity};

use crate::grade::class::{Class, Row};

/// Of an input or an output. Gradescope refuses very large results.
const SHOWN_CHARACTERS: usize = 4000;

pub fn results(assignment: &Assignment, class: &Class, row: &Row) -> Vec<u8> {
    // Gradescope takes no result without a number, so the feedback says when this one is no mark.
    let score = row.mark.points().unwrap_or(0.);
    // With any hidden test, Gradescope would not show students their total.
    let parts = [json!({
        "name": "Behaves as the assignment asks",
        "score": score,
        "max_score": class.points,
        "status": if score == class.points { "passed" } else { "failed" },
        "output": feedback(assignment, class, row),
        "output_format": "text",
        "visibility": "visible",
    })];
    let extra = json!({"format": task::report::FORMAT, "verdict": row.verdict(), "review": row.mark.review()});
    format!("{:#}\n", json!({"score": score, "stdout_visibility": "hidden", "tests": parts, "extra_data": extra}))
        .into()
}

fn feedback(assignment: &Assignment, class: &Class, row: &Row) -> String {
    let file = row.path.file_name().unwrap_or_default().to_string_lossy();
    let mut parts = match &row.result {
        Ok(checked) => {
            answer(&file, &row.places(), &for_student(assignment, row, &checked.report).with_remark_on(&row.source()))
        }
        // A check's own error may quote the reference.
        Err(problem) if row.bytes.is_empty() => vec![format!("This submission could not be checked: {problem}.")],
        Err(_) => vec!["This submission could not be checked.".into()],
    };
    parts.extend(
        row.tests_passed().filter(|_| class.tests > 0).map(|_| format!("Tests passed: {}", class.test_score(row))),
    );
    let not_final = |reason| format!("This mark is not final: {reason}. Ask the course's staff to grade it by hand.");
    parts.extend(row.mark.review().map(not_final));
    parts.iter().map(|part| part.trim_end_matches('\n')).collect::<Vec<_>>().join("\n\n")
}

/// Nothing here can keep a wait, or count the code shown over many submissions. So a wait leaves only the first step,
/// and there is never any code.
fn for_student(assignment: &Assignment, row: &Row, report: &Report) -> Report {
    let policy = assignment.brief.policy;
    let furthest_step = policy.furthest_step.min(if policy.wait_seconds == 0 { LAST_STEP_WITHOUT_CODE } else { 1 });
    let policy = Policy { furthest_step, ..policy };
    Disclosure::new(policy, assignment, row.source().text(), report).view(|_| furthest_step)
}

fn answer(file: &str, places: &Places, report: &Report) -> Vec<String> {
    let mut parts = vec![format!("{file}: {}", report.summary)];
    parts.extend(report.counterexample.iter().flat_map(|failing| failing_input(failing, places)));
    for mistake in &report.hints {
        let why = mistake.explanation.as_ref().map(|why| format!(" {}", why.text)).unwrap_or_default();
        parts.extend(mistake.location.as_ref().map(|place| format!("Hint: {}{why}", place.text)));
    }
    let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Warning);
    parts.extend(errors.map(|error| error.rendered.clone()));
    parts
}

fn failing_input(failing: &FailingInput, places: &Places) -> Vec<String> {
    let shared = failing.expected.chars().zip(failing.actual.chars()).take_while(|(a, b)| a == b).count();
    let skipped = shared.saturating_sub(SHOWN_CHARACTERS / 2);
    let mut parts = vec![
        format!("Input:\n{}", excerpt(&failing.input, 0, false)),
        format!("Expected:\n{}", excerpt(&failing.expected, skipped, failing.expected_cut)),
        format!("Your program printed:\n{}", excerpt(&failing.actual, skipped, failing.actual_cut)),
    ];
    parts.extend(failing.fault.as_ref().map(|fault| format!("Line {}: {}", places.name(fault.line), fault.message)));
    parts
}

fn excerpt(text: &str, skipped: usize, is_cut: bool) -> String {
    let mut rest = text.chars().skip(skipped);
    let shown: String = rest.by_ref().take(SHOWN_CHARACTERS).collect();
    let before = if skipped > 0 {
        format!("[cut: the first {skipped} characters are the same in both]\n")
    } else {
        String::new()
    };
    format!("{before}{shown}{}", if is_cut || rest.next().is_some() { "\n[cut: there is more]" } else { "" })
}
