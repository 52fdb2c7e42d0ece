//! The files that grading leaves in its folder, and the table that it prints.

mod folder;
mod gradescope;
mod html;
mod markup;
mod overview;
mod patch;
mod records;
pub mod table;
mod typed;

use std::collections::HashSet;

use anyhow::Result;
use task::assignment::Assignment;

use super::class::{Class, Row};
use super::insight::{Approach, Insights, NewTest};
use super::sheet::{Filled, Sheet};
pub use folder::{Owner, Results};
pub use typed::Cells;
use typed::WrittenMarks;

const PLAIN_MARKS: &str = "marks.csv";
const OCCUPIED: &str = "Not filled in, as the cell holds something else";
const PASSES_BUT_WRONG: &str = "Wrong, but passing every test";
const MAY_PASS_BY_LUCK: &str = "Undefined behaviour on a test, which a compiled build may pass by luck";

/// What became of the marks on their way into their file.
pub struct MarksFile {
    pub sheet: Option<Filled>,
    /// The marks that a person had typed into the last run's file, and that are in this run's too.
    pub carried: Cells,
}

/// Each student's patch and Gradescope result. Shards write these side by side.
pub fn write_students(out: &mut Results, assignment: &Assignment, class: &Class) -> Result<()> {
    for row in &class.rows {
        let [results, path] = files_of(row);
        out.write(&results, &gradescope::results(assignment, class, row))?;
        match (row.repair().and_then(|repair| repair.source.as_ref()), row.path.file_name()) {
            (Some(fixed), Some(file)) => {
                out.write(&path, &patch::of_program(file, &row.bytes, &row.source().encode(fixed)))?
            }
            _ => out.remove(&path)?,
        }
    }
    Ok(())
}

fn files_of(row: &Row) -> [String; 2] {
    [format!("gradescope/{}/results.json", row.name), format!("patches/{}.patch", row.name)]
}

/// Where the last run had students that this one has not, its tables are the only record of their marks.
pub fn keep_tables_of_others(out: &mut Results, class: &Class) {
    let names: HashSet<&String> = class.rows.iter().map(|row| &row.name).collect();
    if out.earlier_names().iter().any(|name| !names.contains(name)) {
        let marks = out.marks().as_ref().map_or(PLAIN_MARKS.into(), |marks| marks.file.clone());
        [&marks, "grades.csv", "grades.jsonl", "report.html"].into_iter().for_each(|file| out.disown(file));
    }
}

/// The marks for a gradebook: in a copy of its own sheet, or else in a plain one.
pub fn write_marks(out: &mut Results, class: &Class, sheet: Option<&Sheet>) -> Result<MarksFile> {
    let (file, headings, cells) = match sheet {
        Some(sheet) => (sheet.file_name.clone(), sheet.headings(), sheet.cells(class)),
        None => (PLAIN_MARKS.into(), ["name", "score"].map(String::from), records::mark_cells(class)),
    };
    let earlier = out.marks().take().filter(|earlier| earlier.headings == headings);
    let mut carried = earlier.and_then(|it| Some(it.typed_in(&out.read(&it.file)?))).unwrap_or_default();
    carried.retain(|key, _| cells.contains_key(key));
    let (bytes, filled) = match sheet {
        Some(sheet) => {
            let (bytes, filled) = sheet.fill(class, &mut carried);
            (bytes, Some(filled))
        }
        None => (records::marks(class, &carried)?, None),
    };
    out.write(&file, &bytes)?;
    // What was carried over is still a person's, so a run that cannot carry it further must keep a copy.
    if !carried.is_empty() {
        out.disown(&file);
    }
    *out.marks() = Some(WrittenMarks { file, headings, cells });
    Ok(MarksFile { sheet: filled, carried })
}

/// `STEM.csv` and `STEM.jsonl`.
pub fn write_records(out: &mut Results, stem: &str, class: &Class) -> Result<()> {
    out.write(&format!("{stem}.csv"), &records::csv(class)?)?;
    out.write(&format!("{stem}.jsonl"), &records::json_lines(class)?)
}

/// All that needs the whole class. What an earlier run wrote and this one would not is removed.
pub fn write_overview(out: &mut Results, class: &Class, insights: &Insights, sheet: Option<&Filled>) -> Result<()> {
    let mut files: Vec<(String, &[u8])> = Vec::new();
    for NewTest { name, example, .. } in &insights.new_tests {
        files.push((format!("new-tests/{name}.in"), example.input.as_bytes()));
        files.push((format!("new-tests/{name}.out"), example.expected.as_bytes()));
    }
    for Approach { name, example, .. } in &insights.approaches {
        files.push((format!("approaches/{name}.c"), &class.rows[*example].bytes));
    }
    let current: HashSet<String> =
        class.rows.iter().flat_map(files_of).chain(files.iter().map(|(file, _)| file.clone())).collect();
    out.sweep("gradescope", &|file| file.ends_with("/results.json") && !current.contains(file))?;
    out.sweep("patches", &|file| file.ends_with(".patch") && !current.contains(file))?;
    for (folder, prefix) in [("new-tests", NewTest::PREFIX), ("approaches", Approach::PREFIX)] {
        out.sweep(folder, &|file| file.starts_with(&format!("{folder}/{prefix}")) && !current.contains(file))?;
    }
    files.iter().try_for_each(|(file, bytes)| out.write(file, bytes))?;
    out.write("passed-over.csv", &records::passed_over(class)?)?;
    out.write("report.html", html::page(class, insights, sheet).as_bytes())
}
