//! The bundled assignments, through the binary. Each passes `verifix assignment check`, and each of its `samples/`
//! gets the verdict that its first line names: `// expect: repaired`.

use std::fs;
use std::path::Path;

use serde_json::Value;
use support::entries;

use crate::binary::{answer, said, verifix};
use crate::snapshot::assert_same_help;

fn expected_verdict(sample: &Path) -> String {
    let text = fs::read_to_string(sample).unwrap();
    let verdict = text.lines().next().and_then(|line| line.strip_prefix("// expect: "));
    verdict.unwrap_or_else(|| panic!("{} does not start with `// expect: `", sample.display())).into()
}

pub fn is_whole_and_ready(folder: &Path) -> Result<(), String> {
    for part in ["assignment.toml", "statement.md", "starter.c", "reference.c", "tests"] {
        assert!(folder.join(part).exists(), "it has no {part}");
    }
    let verdicts: Vec<_> = entries(&folder.join("samples")).iter().map(|sample| expected_verdict(sample)).collect();
    let has = |wanted: [&str; 2]| verdicts.iter().any(|verdict| wanted.contains(&verdict.as_str()));
    assert!(has(["verified", "unproven"]) && has(["repaired", "wrong"]), "its samples are {verdicts:?}");
    let output = verifix().args(["assignment", "check", "--time-limit", "300"]).arg(folder).output().unwrap();
    if output.status.success() { Ok(()) } else { Err(said(&output)) }
}

/// A verified program has only proved edges, and a wrong one shows where it goes wrong, with the input that does so.
fn picture_agrees(answer: &Value) -> bool {
    let edges = answer["edges"].as_array().map_or(&[][..], Vec::as_slice);
    let is_blamed = |edge: &Value| {
        edge["state"] == "inserted" || edge["state"] == "failing" && edge["failing_input"]["input"].is_string()
    };
    match answer["verdict"].as_str() {
        Some("verified") => !edges.is_empty() && edges.iter().all(|edge| edge["state"] == "proved"),
        Some("repaired" | "wrong") => edges.iter().any(is_blamed),
        Some("unproven") => edges.iter().any(|edge| edge["state"] == "open") && !edges.iter().any(is_blamed),
        _ => edges.is_empty(),
    }
}

pub fn gets_its_verdict_and_a_picture_that_agrees(sample: &Path) -> Result<(), String> {
    let answer: Value = answer(sample, sample.ancestors().nth(2).unwrap());
    let (expected, found) = (expected_verdict(sample), &answer["verdict"]);
    if *found != expected {
        return Err(format!("expected {expected}, found {found}. {}", answer["summary"]));
    }
    if !picture_agrees(&answer) {
        return Err(format!("{found}, with {}", answer["edges"]));
    }
    assert_same_help(sample, &answer);
    Ok(())
}
