//! Which column of a sheet takes the marks, and what the sheet says of full marks.

use anyhow::{Result, bail};

use super::cells::Cell;
use crate::grade::words::listed;

const HEADINGS_NAMED: usize = 12;
/// As Moodle heads the column in its commonest languages, and as people do.
const MARK_WORDS: [&str; 12] = [
    "grade",
    "mark",
    "marks",
    "score",
    "points",
    "bewertung",
    "note",
    "nota",
    "calificación",
    "valutazione",
    "cijfer",
    "ocena",
];

/// `None` where the sheet has no column for marks. `is_blank` tells of a column whether no student has a mark in it.
pub fn for_marks(
    headings: &[&str],
    wanted: Option<&str>,
    titles: [&str; 2],
    is_blank: impl Fn(usize) -> bool,
) -> Result<Option<usize>> {
    let those = |is: &dyn Fn(&str) -> bool| {
        Vec::from_iter((0..headings.len()).filter(|&column| is(&headings[column].to_lowercase())))
    };
    let names = |columns: &[usize]| {
        listed(&Vec::from_iter(columns.iter().map(|&column| format!("`{}`", headings[column]))), HEADINGS_NAMED)
    };
    if let Some(wanted) = wanted.map(|wanted| wanted.trim().to_lowercase()) {
        let ways =
            [those(&|it| it == wanted), those(&|it| item(it) == Some(&wanted)), those(&|it| it.contains(&wanted))];
        return match ways.iter().find(|columns| !columns.is_empty()).map(Vec::as_slice) {
            Some([column]) => Ok(Some(*column)),
            Some(several) => bail!("--column could mean {}; give more of the heading", names(several)),
            None => bail!("it has no column `{wanted}`; its columns are {}", names(&those(&|it| !it.is_empty()))),
        };
    }
    let titled = those(&|it| titles.iter().any(|title| title.to_lowercase() == item(it).unwrap_or(it)));
    let (plain, items) = (those(&|it| MARK_WORDS.contains(&it)), those(&|it| item(it).is_some()));
    match (&titled[..], &plain[..], &items[..]) {
        ([column], ..) | ([], [column], []) => Ok(Some(*column)),
        ([], [], [column]) if is_blank(*column) => Ok(Some(*column)),
        ([], [], []) => Ok(None),
        _ => bail!("say with --column which column takes the marks: {}", names(&[plain, items].concat())),
    }
}

/// The title in Canvas's `Lab 1 (4821)` or Blackboard's `Lab 1 [Total Pts: 20 Score] |4821`.
fn item(heading: &str) -> Option<&str> {
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    let canvas = heading.strip_suffix(')').and_then(|it| it.rsplit_once(" (")).filter(|(_, id)| is_number(id));
    let blackboard = || heading.rsplit_once('|').filter(|(_, id)| is_number(id));
    let title = canvas.or_else(blackboard)?.0;
    Some(title.rsplit_once(" [").map_or(title, |(title, _)| title).trim())
}

/// As it is written: in Blackboard's heading, in Canvas's row of `Points Possible`, which has no id, or in Moodle's
/// next column.
pub fn full_marks(rows: &[Vec<Cell>], [header, first_student]: [usize; 2], [ids, column]: [usize; 2]) -> Option<&str> {
    let text = |row: usize, column: usize| rows[row].get(column).map(|cell| &*cell.text);
    let blackboard = text(header, column)?.split_once("Total Pts:").and_then(|(_, rest)| rest.split([' ', ']']).nth(1));
    let above = (header + 1..first_student).filter(|&row| text(row, ids).is_none_or(str::is_empty));
    let canvas = || above.filter_map(|row| text(row, column)).find(|cell| super::number(cell).is_some());
    let moodle = || {
        let heading = text(header, column + 1)?.to_lowercase();
        ["max", "máx", "mass", "best"]
            .iter()
            .any(|word| heading.contains(word))
            .then(|| text(first_student, column + 1))?
    };
    blackboard.or_else(canvas).or_else(moodle)
}
