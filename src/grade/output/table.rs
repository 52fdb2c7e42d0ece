//! The class as a table for the terminal, and what was learnt of it.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{MAY_PASS_BY_LUCK, MarksFile, OCCUPIED, PASSES_BUT_WRONG};
use crate::grade::class::{Class, Row, VERDICTS};
use crate::grade::insight::Insights;
use crate::grade::sheet::Filled;
use crate::grade::words::{clipped, counted, one_line};

const MISTAKES_SHOWN: usize = 5;
const PASSED_OVER_SHOWN: usize = 8;
const NAMES_SHOWN: usize = 12;

pub fn rows(class: &Class) -> String {
    let cells = |row: &Row| {
        let score = row.mark.cell() + if row.mark.review().is_some() { "?" } else { "" };
        [one_line(&row.name), row.verdict().into(), score, class.test_score(row), row.fix_size(), clipped(&row.note())]
    };
    let mut lines = vec![["name", "verdict", "score", "tests", "fix", "note"].map(String::from)];
    lines.extend(class.rows.iter().map(cells));
    let widths: [usize; 6] = std::array::from_fn(|at| lines.iter().map(|line| line[at].width()).max().unwrap_or(0));
    let mut table = String::new();
    for line in &lines {
        let padded = line.iter().zip(widths).map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width() + 2));
        let _ = writeln!(table, "{}", padded.collect::<String>().trim_end());
    }
    let counts = VERDICTS.iter().map(|(mark, _)| (class.count(mark), mark)).filter(|(count, _)| *count > 0);
    let counts: Vec<String> = counts.map(|(count, mark)| format!(", {count} {mark}")).collect();
    let _ = writeln!(table, "\n{}{}.", counted(class.rows.len(), "submission"), counts.concat().replacen(',', ":", 1));
    table
}

pub fn insights(class: &Class, insights: &Insights) -> String {
    let mut text = String::new();
    if !insights.mistakes.is_empty() {
        text += "\nMost common mistakes:\n";
    }
    for mistake in insights.mistakes.iter().take(MISTAKES_SHOWN) {
        let _ = writeln!(text, "{:>5}  {}", mistake.rows.len(), one_line(&mistake.title));
    }
    let missed: Vec<&Row> = class.rows.iter().filter(|row| class.passes_tests_but_wrong(row)).collect();
    if !missed.is_empty() {
        let _ = writeln!(text, "\n{PASSES_BUT_WRONG} ({}): {}", missed.len(), names(&missed));
    }
    let lucky: Vec<&Row> = class.rows.iter().filter(|row| class.may_pass_by_luck(row)).collect();
    if !lucky.is_empty() {
        let _ = writeln!(text, "\n{MAY_PASS_BY_LUCK} ({}): {}", lucky.len(), names(&lucky));
    }
    if !insights.new_tests.is_empty() {
        text += "\nNew tests that catch what yours miss:\n";
    }
    for test in &insights.new_tests {
        let _ = writeln!(text, "  {} catches {}: {}", test.name, test.catches.len(), clipped(&test.example.input));
    }
    if !insights.approaches.is_empty() {
        text += "\nUnproven programs by approach, with one of each in approaches/:\n";
    }
    for approach in &insights.approaches {
        let _ = writeln!(text, "{:>5}  {}: {}", approach.rows.len(), approach.name, one_line(&approach.description));
    }
    if let Some(doubt) = &insights.doubt {
        let _ = writeln!(text, "\nThe reference may be the one at fault. {}", doubt.evidence());
        let _ = writeln!(text, "  input      {}", clipped(&doubt.example.input));
        let _ = writeln!(text, "  reference  {}", clipped(&doubt.example.expected));
        let _ = writeln!(text, "  they       {}", clipped(&doubt.their_output));
        text += "Work it out by hand before you give marks or adopt the new tests.\n";
    }
    text
}

/// Last, where it is seen. Nobody who needs a mark is left out of these lists.
pub fn attention(class: &Class, file: &MarksFile) -> String {
    let mut text = String::new();
    let all = |rows: &[usize]| one_line(&Vec::from_iter(rows.iter().map(|&row| &*class.rows[row].name)).join(", "));
    if !class.passed_over.is_empty() {
        let count = counted(class.files_passed_over(), "file");
        let _ = writeln!(text, "\nPassed over {count}, all listed in passed-over.csv:");
    }
    // What belongs to no student comes first, as it may be somebody's whole work.
    let mut passed_over = Vec::from_iter(&class.passed_over);
    passed_over.sort_by_key(|it| (it.student.is_some(), it.is_hidden()));
    for it in passed_over.iter().take(PASSED_OVER_SHOWN) {
        let _ = writeln!(text, "  {} {}", one_line(&it.path.to_string_lossy()), one_line(&it.reason));
    }
    text += if passed_over.len() > PASSED_OVER_SHOWN { "  ...\n" } else { "" };
    for (reason, rows) in class.for_review() {
        let _ = writeln!(text, "\nMark by hand, {reason} ({}): {}", rows.len(), all(&rows));
    }
    if let Some(Filled { file_name, columns, marks, not_in_sheet, without_submission, occupied, notes }) = &file.sheet {
        let ([ids, column], marks) = (columns.each_ref().map(|it| one_line(it)), counted(*marks, "mark"));
        let _ =
            writeln!(text, "\n{file_name} has {marks} out of {} under `{column}`, matched by `{ids}`.", class.points);
        if !not_in_sheet.is_empty() {
            let _ = writeln!(text, "Not in the sheet ({}): {}", not_in_sheet.len(), all(not_in_sheet));
        }
        if !without_submission.is_empty() {
            let names = one_line(&without_submission.join("; "));
            let _ = writeln!(text, "In the sheet, with no submission ({}): {names}", without_submission.len());
        }
        if !occupied.is_empty() {
            let _ = writeln!(text, "{OCCUPIED} ({}): {}", occupied.len(), one_line(&occupied.join("; ")));
        }
        text.extend(notes.iter().map(|note| format!("{note}\n")));
    }
    if !file.carried.is_empty() {
        let cells = Vec::from_iter(file.carried.iter().map(|(student, cell)| format!("{student} has `{cell}`")));
        let _ = writeln!(
            text,
            "\nKept as typed into the last run's marks ({}): {}",
            cells.len(),
            one_line(&cells.join("; "))
        );
    }
    text
}

fn names(rows: &[&Row]) -> String {
    let shown: Vec<String> = rows.iter().take(NAMES_SHOWN).map(|row| one_line(&row.name)).collect();
    match rows.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
