//! Gradescope's `results.json`. Students read it, so the fix is in a part that only staff see.

use serde_json::json;

use super::patch;
use crate::grade::class::Row;
use crate::report::{Severity, Verdict};

pub fn results(row: &Row, tests: usize, points: f64) -> Vec<u8> {
    // A proof is not asked for, but a program that is too slow to finish a test has not passed it.
    let passed = row.tests_passed() == Some(tests) && row.failing_input().is_none();
    let score = if passed { points } else { 0. };
    let mut parts = vec![json!({
        "name": "Behaves as the assignment asks",
        "score": score,
        "max_score": points,
        "status": if passed { "passed" } else { "failed" },
        "output": feedback(row),
        "output_format": "text",
        "visibility": "visible",
    })];
    if let Some(fixed) = row.repair().and_then(|repair| repair.source.as_ref()) {
        let diff =
            patch::unified(row.path.file_name().unwrap_or_default(), row.source().text().as_bytes(), fixed.as_bytes());
        parts.push(json!({
            "name": format!("Proved fix: {}", row.fix_size()),
            "output": format!("{}\n\n{}", row.note(), String::from_utf8_lossy(&diff)),
            "output_format": "text",
            "visibility": "hidden",
        }));
    }
    let extra = json!({"format": crate::report::FORMAT, "verdict": row.mark()});
    format!("{:#}\n", json!({"score": score, "stdout_visibility": "hidden", "tests": parts, "extra_data": extra}))
        .into()
}

fn feedback(row: &Row) -> String {
    const BY_HAND: &str = "Ask the course's staff to grade it by hand.";
    let Some(report) = row.report() else {
        return format!("This submission could not be checked. {BY_HAND}");
    };
    let mut parts = vec![report.summary.clone()];
    if let Some(failing) = &report.counterexample {
        parts.push(format!("Input:\n{}", failing.input));
        parts.push(format!("Expected:\n{}", failing.expected));
        parts.push(format!("Your program printed:\n{}", failing.actual));
        parts.extend(failing.fault.as_ref().map(|fault| format!("Line {}: {}", fault.line, fault.message)));
    }
    let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Warning);
    parts.extend(errors.map(|error| error.rendered.clone()));
    if report.verdict == Verdict::Unsupported {
        parts.push(BY_HAND.into());
    }
    parts.iter().map(|part| part.trim_end_matches('\n')).collect::<Vec<_>>().join("\n\n")
}
