//! The `unproven` programs, grouped by how they go about the task. One of a group, adopted as a second solution, is
//! likely to get the others proved.

use std::collections::BTreeMap;

use c::lexer;
use task::class::outline;
use task::report::Verdict;

use crate::grade::class::Class;

pub struct Approach {
    /// For its file.
    pub name: String,
    /// Such as "2 loops nested 2 deep, arrays, `sqrt`".
    pub description: String,
    /// As indices of the class's rows.
    pub rows: Vec<usize>,
    /// The shortest of them, which is the quickest to check by eye.
    pub example: usize,
}

impl Approach {
    pub const PREFIX: &str = "approach-";
}

/// The largest group first. Only programs that pass every test are taken.
pub fn group(class: &Class) -> Vec<Approach> {
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, row) in class.rows.iter().enumerate().filter(|(_, row)| row.tests_passed() == Some(class.tests)) {
        if let Some(report) = row.report().filter(|report| report.verdict == Verdict::Unproven) {
            groups.entry(outline(row.source().text(), report)).or_default().push(index);
        }
    }
    let mut groups: Vec<(String, Vec<usize>)> = groups.into_iter().collect();
    groups.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
    let length = |row: &usize| lexer::tokens(class.rows[*row].source().text()).len();
    let approach = |((description, rows), number): ((String, Vec<usize>), usize)| {
        let example = rows.iter().copied().min_by_key(length)?;
        Some(Approach { name: format!("{}{number}", Approach::PREFIX), description, rows, example })
    };
    groups.into_iter().zip(1..).filter_map(approach).collect()
}
