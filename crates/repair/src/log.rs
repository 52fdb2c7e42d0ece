//! A candidate as one line of the log.

use similar::{ChangeTag, TextDiff};

/// The lines that differ from the student's, such as `-7 "i < n" +7 "i <= n"`.
pub fn changes(student: &str, candidate: &str) -> String {
    let diff = TextDiff::from_lines(student, candidate);
    let changed = diff.iter_all_changes().filter_map(|change| {
        let (sign, index): (char, usize) = match change.tag() {
            ChangeTag::Equal => return None,
            ChangeTag::Delete => ('-', change.old_index()?),
            ChangeTag::Insert => ('+', change.new_index()?),
        };
        Some(format!("{sign}{} {:?}", index + 1, change.value().trim()))
    });
    changed.collect::<Vec<String>>().join(" ")
}
