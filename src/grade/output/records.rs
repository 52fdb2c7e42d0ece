//! One record for each submission: CSV for spreadsheets, JSON Lines for scripts.

use anyhow::Result;
use serde_json::{Map, Value, json};
use task::report::FORMAT;

use super::Cells;
use crate::grade::class::{Class, Row};
use crate::grade::intake::PassedOver;
use crate::grade::mark::Evidence;
use crate::grade::sheet::normalised;
use crate::grade::words::one_line;

const COLUMNS: [&str; 15] = [
    "name",
    "file",
    "verdict",
    "tests_passed",
    "tests",
    "passes_tests_but_wrong",
    "mistakes",
    "fix_tokens",
    "fix_size",
    "failing_input",
    "note",
    "same_as",
    "cut_short",
    "score",
    "student_id",
];

pub fn csv(class: &Class) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    for row in &class.rows {
        let mistakes = row.report().filter(|_| row.repair().is_some()).map(|report| report.hints.len());
        writer.write_record([
            text_cell(&row.name),
            text_cell(&row.path.to_string_lossy()),
            row.verdict().into(),
            optional(row.tests_passed()),
            class.tests.to_string(),
            class.passes_tests_but_wrong(row).to_string(),
            optional(mistakes),
            optional(row.repair().map(|repair| repair.tokens_changed)),
            optional(row.repair().map(|repair| format!("{:.3}", repair.size))),
            optional(row.failing_input().map(|failing| text_cell(&failing.input))),
            text_cell(&row.note()),
            optional(row.same_as.as_deref().map(text_cell)),
            optional(row.report().map(|report| report.cut_short)),
            row.mark.cell(),
            optional(row.student_id.as_deref().map(text_cell)),
        ])?;
    }
    Ok(writer.into_inner()?)
}

pub fn mark_cells(class: &Class) -> Cells {
    class.rows.iter().map(|row| (normalised(&text_cell(&row.name)), row.mark.cell())).collect()
}

/// What a person has `typed` stands in place of a mark.
pub fn marks(class: &Class, typed: &Cells) -> Result<Vec<u8>> {
    let record = |row: &Row| {
        let (id, name) = (optional(row.student_id.as_deref().map(text_cell)), text_cell(&row.name));
        let score = typed.get(&normalised(&name)).cloned().unwrap_or_else(|| row.mark.cell());
        [id, name, score, optional(row.mark.review())]
    };
    for_excel(["student_id", "name", "score", "review"], class.rows.iter().map(record))
}

pub fn passed_over(class: &Class) -> Result<Vec<u8>> {
    let record = |it: &PassedOver| {
        let student = optional(it.student.as_deref().map(text_cell));
        [text_cell(&it.path.to_string_lossy()), student, it.files.to_string(), text_cell(&it.reason)]
    };
    for_excel(["path", "student", "files", "reason"], class.passed_over.iter().map(record))
}

/// Excel takes a file for UTF-8 only if it starts with a byte-order mark.
fn for_excel(headings: [&str; 4], mut records: impl Iterator<Item = [String; 4]>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
    writer.write_record(headings)?;
    records.try_for_each(|record| writer.write_record(record))?;
    Ok(writer.into_inner()?)
}

fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Puts a `'` wherever a spreadsheet could start a formula: at the front, and after a `;`, where the spreadsheets
/// of many countries split cells.
fn text_cell(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    one_line(text).split(';').map(guarded).collect::<Vec<_>>().join(";")
}

/// Each line is the answer of `check --json`, with the fields that say whose it is.
pub fn json_lines(class: &Class) -> Result<Vec<u8>> {
    let mut lines = Vec::new();
    for row in &class.rows {
        let mut answer = match &row.result {
            Ok(checked) => row.places().json(&checked.report)?,
            Err(problem) => json!({"format": FORMAT, "verdict": row.verdict(), "summary": problem}),
        };
        // Here `tests` is a number, with `tests_passed` beside it.
        answer.as_object_mut().map(|fields| fields.remove("tests"));
        let about = json!({
            "name": row.name,
            "file": row.path.to_string_lossy(),
            "tests_passed": row.tests_passed(),
            "tests": class.tests,
            "passes_tests_but_wrong": class.passes_tests_but_wrong(row),
            "same_as": row.same_as,
            "score": row.mark.points(),
            "student_id": row.student_id,
            "evidence": row.mark.evidence().map(Evidence::name),
            "review": row.mark.review(),
            "late": row.is_late,
        });
        let fields: Map<String, Value> =
            [about, answer].iter().filter_map(Value::as_object).flatten().map(owned).collect();
        serde_json::to_writer(&mut lines, &fields)?;
        lines.push(b'\n');
    }
    Ok(lines)
}

fn owned((key, value): (&String, &Value)) -> (String, Value) {
    (key.clone(), value.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_starts_a_formula() {
        assert_eq!(text_cell("=SUM(1)"), "'=SUM(1)");
        assert_eq!(text_cell(" @cmd"), "' @cmd");
        assert_eq!(text_cell("\t+1\r"), "\\t+1␍");
        assert_eq!(text_cell("a;-1"), "a;'-1");
        assert_eq!(text_cell("ann-marie"), "ann-marie");
    }
}
