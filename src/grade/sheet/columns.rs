//! Which row of a sheet has the headings, and which column takes the marks.

use anyhow::{Result, bail, ensure};

use super::cells::{Cell, text, words};
use super::full_marks;
use crate::grade::words::{clipped, listed};

const HEADINGS_NAMED: usize = 12;
/// As Moodle heads the column in its commonest languages, and as people do.
pub const MARK_WORDS: [&str; 10] =
    ["grade", "mark", "marks", "score", "points", "bewertung", "calificación", "valutazione", "cijfer", "ocena"];
/// Each is a mark in one language and a remark in another.
pub const MARK_OR_REMARK: [&str; 2] = ["note", "nota"];
const ID_WORDS: [&str; 10] =
    ["id", "sid", "identifier", "login", "user", "username", "name", "student", "email", "number"];

/// What is known of the column for marks before the headings are.
pub struct Wanted<'a> {
    /// From `--column`.
    pub heading: Option<&'a str>,
    /// The assignment's title and name.
    pub titles: [&'a str; 2],
    /// Tells of a column whether no student has a mark in it.
    pub is_blank: &'a dyn Fn(usize) -> bool,
}

pub fn headings_in(row: &[Cell]) -> Vec<&str> {
    row.iter().map(|cell| &*cell.text).collect()
}

/// The row with the headings, among those `above` the first student who is found. The others may be a title, further
/// headings, or students who handed nothing in. `ids` are the columns that may hold the ids.
pub fn heading_row(above: &[Vec<Cell>], ids: &[usize], wanted: &Wanted) -> Result<Option<usize>> {
    let filled = |row: usize| above[row].iter().filter(|cell| !cell.text.is_empty()).count();
    let marks = |row: usize| for_marks(&headings_in(&above[row]), wanted);
    let names_marks = |&row: &usize| match marks(row) {
        Ok(column) => filled(row) > 1 && column.is_some_and(|column| !ids.contains(&column)),
        Err(_) => wanted.heading.is_none(),
    };
    let names_ids = |&row: &usize| {
        let is_id_word = |word: &String| ID_WORDS.contains(&&**word);
        let headings = ids.iter().map(|&column| text(&above[row], column)).filter(|it| !it.ends_with(':'));
        headings.map(words).any(|words| words.last().is_some_and(is_id_word))
    };
    let mut rows = Vec::from_iter((0..above.len()).filter(|row| names_marks(row) && names_ids(row)));
    if rows.is_empty() {
        rows.extend((0..above.len()).filter(|row| names_marks(row) || names_ids(row)));
    }
    let columns = Vec::from_iter(rows.iter().map(|&row| marks(row).ok()));
    if columns.windows(2).any(|pair| pair[0] != pair[1]) {
        let shown = |&row: &usize| format!("{} (`{}`)", row + 1, clipped(&headings_in(&above[row]).join(", ")));
        let rows = Vec::from_iter(rows.iter().map(shown));
        bail!("say with --heading-row which row has the headings: {}", listed(&rows, HEADINGS_NAMED));
    }
    // No row names a column for marks, so the choice only decides where a new column's heading goes.
    let fullest = || (0..above.len()).rev().max_by_key(|&row| filled(row)).filter(|&row| filled(row) > 0);
    Ok(rows.last().copied().or_else(fullest))
}

/// `None` where the sheet has no column for marks.
pub fn for_marks(headings: &[&str], wanted: &Wanted) -> Result<Option<usize>> {
    if let Some(heading) = wanted.heading {
        return named(headings, heading, "--column").map(Some);
    }
    let titled = those(headings, &|it| wanted.titles.iter().any(|title| title.to_lowercase() == title_in(it)));
    let (mut plain, items) =
        (those(headings, &|it| MARK_WORDS.contains(&title_in(it))), those(headings, &|it| item(it).is_some()));
    let (certain, doubtful): (Vec<usize>, Vec<usize>) = those(headings, &|it| MARK_OR_REMARK.contains(&it))
        .into_iter()
        .partition(|column| headings.get(column + 1).is_some_and(|next| full_marks::is_beside_marks(next)));
    plain.extend(certain);
    let choices = match (&titled[..], &plain[..], &items[..]) {
        ([column], ..) | ([], [column], []) => return Ok(Some(*column)),
        ([], [], [column]) if (wanted.is_blank)(*column) => return Ok(Some(*column)),
        ([], [], []) if doubtful.is_empty() => return Ok(None),
        ([], ..) => [plain, items, doubtful].concat(),
        _ => titled,
    };
    bail!("say with --column which column takes the marks, or add one for them: {}", quoted(headings, &choices))
}

/// The column that the user means by `wanted`, which is its heading or some whole words of it.
pub fn named(headings: &[&str], wanted: &str, option: &str) -> Result<usize> {
    let wanted = wanted.trim().to_lowercase();
    let part = words(&wanted);
    let has_part = |it: &str| !part.is_empty() && words(it).windows(part.len()).any(|run| run == part);
    let ways = [
        those(headings, &|it| it == wanted),
        those(headings, &|it| title_in(it) == wanted),
        those(headings, &has_part),
    ];
    match ways.iter().find(|columns| !columns.is_empty()).map(Vec::as_slice) {
        Some([column]) => Ok(*column),
        Some(several) => bail!("{option} could mean {}; give more of the heading", quoted(headings, several)),
        None => {
            let all = those(headings, &|it| !it.is_empty());
            bail!("it has no column `{wanted}`; its columns are {}", quoted(headings, &all))
        }
    }
}

/// Two tables in one sheet may have their columns in different orders.
pub fn refuse_second_table(rows: &[Vec<Cell>], header: usize, [ids, marks]: [usize; 2]) -> Result<()> {
    let [id_heading, mark_heading] = [ids, marks].map(|column| text(&rows[header], column));
    for (at, row) in rows.iter().enumerate().skip(header + 1).filter(|_| !id_heading.is_empty()) {
        ensure!(
            text(row, ids) != id_heading || text(row, marks) == mark_heading,
            "rows {} and {} both have headings, and they differ; give each table as a sheet of its own",
            header + 1,
            at + 1
        );
    }
    Ok(())
}

/// Such as `` `ID`; `Partner` ``. A column with no heading goes by its number.
pub fn quoted(headings: &[&str], columns: &[usize]) -> String {
    let name = |&column: &usize| match headings.get(column).filter(|heading| !heading.is_empty()) {
        Some(heading) => format!("`{heading}`"),
        None => format!("column {}, which needs a heading", column + 1),
    };
    listed(&Vec::from_iter(columns.iter().map(name)), HEADINGS_NAMED)
}

fn those(headings: &[&str], is: &dyn Fn(&str) -> bool) -> Vec<usize> {
    (0..headings.len()).filter(|&column| is(&headings[column].to_lowercase())).collect()
}

/// A heading without the number or the full marks that follow its title.
fn title_in(heading: &str) -> &str {
    item(heading).unwrap_or_else(|| full_marks::split_heading(heading).map_or(heading, |(title, _)| title))
}

/// The title in Canvas's `Lab 1 (4821)` or Blackboard's `Lab 1 [Total Pts: 20 Score] |4821`.
fn item(heading: &str) -> Option<&str> {
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    let canvas = heading.strip_suffix(')').and_then(|it| it.rsplit_once(" (")).filter(|(_, id)| is_number(id));
    let blackboard = || heading.rsplit_once('|').filter(|(_, id)| is_number(id));
    let title = canvas.or_else(blackboard)?.0;
    Some(title.rsplit_once(" [").map_or(title, |(title, _)| title).trim())
}
