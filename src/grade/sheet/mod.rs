//! The sheet that a course system gave out, to be given back with the marks in it and nothing else changed.

mod cells;
mod columns;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::class::Class;
use super::intake::Submission;
use super::words::listed;
use crate::assignment::Brief;
use crate::c::Source;
use cells::Cell;

const LARGEST_SHEET: u64 = 64 << 20;
const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub struct Sheet {
    source: Source,
    separator: char,
    rows: Vec<Vec<Cell>>,
    header: Option<usize>,
    id_column: usize,
    /// The name of the submission that belongs in each row that has one.
    students: BTreeMap<usize, String>,
    /// `None` where a column must be added.
    mark_column: Option<usize>,
    title: String,
    /// Full marks, as the sheet writes them.
    full_marks: Option<String>,
    /// Of the copy. It keeps the sheet's extension.
    pub file_name: String,
}

/// How the marks went into the sheet.
pub struct Filled {
    pub file_name: String,
    /// The headings of the columns for ids and for marks.
    pub columns: [String; 2],
    pub marks: usize,
    /// Students who handed something in, as indices of the class's rows.
    pub not_in_sheet: Vec<usize>,
    /// The sheet's rows, by their names and ids.
    pub without_submission: Vec<String>,
}

impl Sheet {
    pub fn open(path: &Path, column: Option<&str>, brief: &Brief, class: &[Submission]) -> Result<Self> {
        Self::read(path, column, brief, class).with_context(|| format!("the sheet {} cannot be used", path.display()))
    }

    fn read(path: &Path, column: Option<&str>, brief: &Brief, class: &[Submission]) -> Result<Self> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(LARGEST_SHEET + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= LARGEST_SHEET, "it is larger than {} MB", LARGEST_SHEET >> 20);
        if [&b"PK\x03\x04"[..], b"\xD0\xCF\x11\xE0"].iter().any(|mark| bytes.starts_with(mark)) {
            bail!("it is a workbook; download or save it as CSV");
        }
        let source = Source::decode(&bytes);
        let ids: BTreeMap<String, &str> = class.iter().rev().map(|it| (key(id_of(it)), &*it.name)).collect();
        let reading = |separator: char| {
            let rows = cells::split(source.text(), separator);
            let (id_column, students) = match_students(&rows, &ids);
            (separator, rows, id_column, students)
        };
        let readings = SEPARATORS.into_iter().rev().map(reading);
        let width = |rows: &[Vec<Cell>]| rows.iter().map(Vec::len).sum::<usize>();
        let best = readings.max_by_key(|(_, rows, _, students)| (students.len(), width(rows)));
        let Some((separator, rows, id_column, students)) = best.filter(|(.., students)| !students.is_empty()) else {
            let examples: Vec<String> = class.iter().map(|it| id_of(it).to_owned()).collect();
            bail!("no column holds the students' ids ({}). Is it this assignment's sheet?", listed(&examples, 3));
        };
        // Rows above the first student's may be a title, further headings, or students who handed nothing in.
        let first = students.keys().next().copied().unwrap_or(0);
        let filled = |row: &usize| rows[*row].iter().filter(|cell| !cell.text.is_empty()).count();
        let header = (0..first).rev().max_by_key(filled).filter(|row| filled(row) > 0);
        let headings: Vec<&str> = header.iter().flat_map(|&row| &rows[row]).map(|cell| &*cell.text).collect();
        let is_blank = |column: usize| students.keys().all(|&row| number(text(&rows[row], column)).is_none());
        let mark_column = columns::for_marks(&headings, column, [&brief.title, &brief.name], is_blank)?;
        ensure!(mark_column != Some(id_column), "`{}` holds the ids; choose another --column", headings[id_column]);
        let full_marks = header
            .zip(mark_column)
            .and_then(|(row, column)| columns::full_marks(&rows, [row, first], [id_column, column]));
        let full_marks = full_marks.map(String::from);
        let extension = path.extension().map_or("csv".into(), |extension| extension.to_string_lossy().to_lowercase());
        let (title, file_name) = (brief.title.clone(), format!("marks.{extension}"));
        Ok(Self { source, separator, rows, header, id_column, students, mark_column, title, full_marks, file_name })
    }

    pub fn points(&self) -> Option<f64> {
        number(self.full_marks.as_ref()?).filter(|points| *points > 0.)
    }

    /// The copy's bytes. A student with no mark yet keeps the cell as it was.
    pub fn fill(&self, class: &Class) -> (Vec<u8>, Filled) {
        let marks: BTreeMap<&str, f64> =
            class.rows.iter().filter_map(|row| Some((&*row.name, row.score.mark()?))).collect();
        let column = self.mark_column.unwrap_or_else(|| self.rows.iter().map(Vec::len).max().unwrap_or(0));
        let (old, mut new, mut copied, mut count) = (self.source.text(), String::new(), 0, 0);
        for (index, row) in self.rows.iter().enumerate() {
            let mark = self.students.get(&index).and_then(|name| marks.get(&**name));
            count += usize::from(mark.is_some());
            let value = match (mark, self.mark_column) {
                (Some(mark), _) => mark.to_string().replace('.', self.decimal_mark()),
                (None, None) if self.header == Some(index) => self.title.clone(),
                (None, None) if row.len() == column && row.iter().any(|cell| !cell.text.is_empty()) => String::new(),
                (None, _) => continue,
            };
            let end = row.last().map_or(0, |cell| cell.place.end);
            let place = row.get(column).map_or(end..end, |cell| cell.place.clone());
            let needs_quotes = old[place.clone()].starts_with('"') || value.contains([self.separator, '"', '\n']);
            new += &old[copied..place.start];
            new.extend(std::iter::repeat_n(self.separator, (column + 1).saturating_sub(row.len())));
            new += &if needs_quotes { format!("\"{}\"", value.replace('"', "\"\"")) } else { value };
            copied = place.end;
        }
        (self.source.encode(&(new + &old[copied..])), self.outcome(class, count))
    }

    /// As the sheet's own numbers have it. Where it has none, semicolons are a sign of decimal commas.
    fn decimal_mark(&self) -> &'static str {
        let marks = self.mark_column.iter().flat_map(|&column| self.rows.iter().map(move |row| text(row, column)));
        let decimal = self
            .full_marks
            .as_deref()
            .into_iter()
            .chain(marks)
            .find(|it| number(it).is_some() && it.contains(['.', ',']));
        if decimal.map_or(self.separator == ';', |number| number.contains(',')) { "," } else { "." }
    }

    fn outcome(&self, class: &Class, marks: usize) -> Filled {
        let heading =
            |column: usize| self.header.map_or(format!("{}", column + 1), |row| text(&self.rows[row], column).into());
        let placed: BTreeSet<&String> = self.students.values().collect();
        let others = self.rows.iter().enumerate().skip(self.header.map_or(0, |row| row + 1));
        let others =
            others.filter(|(at, row)| !self.students.contains_key(at) && !text(row, self.id_column).is_empty());
        let label = |(_, row): (usize, &Vec<Cell>)| {
            let (id, name) = (text(row, self.id_column), text(row, usize::from(self.id_column == 0)));
            if name.is_empty() { id.to_owned() } else { format!("{name} ({id})") }
        };
        Filled {
            file_name: self.file_name.clone(),
            columns: [heading(self.id_column), self.mark_column.map_or(self.title.clone(), heading)],
            marks,
            not_in_sheet: (0..class.rows.len()).filter(|&row| !placed.contains(&class.rows[row].name)).collect(),
            without_submission: others.map(label).collect(),
        }
    }
}

/// In a plain folder, files are named after whatever the instructor knows students by.
fn id_of(submission: &Submission) -> &str {
    submission.student_id.as_ref().unwrap_or(&submission.name)
}

fn text(row: &[Cell], column: usize) -> &str {
    row.get(column).map_or("", |cell| &cell.text)
}

fn number(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// Spreadsheets drop leading zeros and add `.0`, and systems differ on capitals.
fn key(id: &str) -> String {
    id.trim().trim_end_matches(".0").trim_start_matches('0').to_lowercase()
}

/// The column in which most students are found, and who is in which row. A column holds bare ids, or else ids behind
/// a word, as Moodle's `Participant 5200`.
fn match_students(rows: &[Vec<Cell>], ids: &BTreeMap<String, &str>) -> (usize, BTreeMap<usize, String>) {
    let found = |(column, has_word): (usize, bool)| {
        let student = |(index, row): (usize, &Vec<Cell>)| {
            let id = text(row, column).trim_start_matches(|it: char| has_word && !it.is_ascii_digit());
            Some((index, ids.get(&key(id)).filter(|_| !id.is_empty())?.to_string()))
        };
        (column, rows.iter().enumerate().filter_map(student).collect::<BTreeMap<usize, String>>())
    };
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    // Of equals the last wins, which is the leftmost column with bare ids.
    let ways = [true, false].into_iter().flat_map(|has_word| (0..width).rev().map(move |column| (column, has_word)));
    ways.map(found).max_by_key(|(_, students)| students.values().collect::<BTreeSet<_>>().len()).unwrap_or_default()
}
