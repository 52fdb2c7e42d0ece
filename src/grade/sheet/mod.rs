//! The sheet that a course system gave out, to be given back with the marks in it and nothing else changed.

mod cells;
mod columns;
mod fill;
mod full_marks;
mod students;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use c::Source;
use task::assignment::Brief;

use super::intake::{Submission, System};
use super::words::listed;
pub use cells::{Cell, SEPARATORS, normalised, same_value, split, text};
use columns::Wanted;
pub use fill::{CANVAS_GROUPS, Filled};
use full_marks::Layout;
use students::Matching;

const LARGEST_SHEET: u64 = 64 << 20;

// What the user says of a sheet that could be read in more than one way. Clap would take a doc comment for `grade`'s.
#[derive(Debug, clap::Args)]
pub struct Choices {
    /// The heading of the sheet's column for the marks, where that is not plain
    #[arg(long, value_name = "HEADING", requires = "sheet")]
    column: Option<String>,
    /// The heading of the sheet's column of students' ids, where that is not plain
    #[arg(long, value_name = "HEADING", requires = "sheet")]
    id_column: Option<String>,
    /// The sheet's row of headings, counting from 1, where that is not plain
    #[arg(long, value_name = "N", requires = "sheet")]
    heading_row: Option<NonZeroUsize>,
    /// Replace the numbers that the sheet's column holds already; text, such as EX, always stays
    #[arg(long, requires = "sheet")]
    replace_numbers: bool,
}

pub struct Sheet {
    source: Source,
    separator: char,
    rows: Vec<Vec<Cell>>,
    header: Option<usize>,
    id_column: usize,
    /// Where some students are found by their group.
    group_column: Option<usize>,
    /// The name of the submission that belongs in each row that has one.
    students: BTreeMap<usize, String>,
    /// `None` where a column must be added.
    mark_column: Option<usize>,
    title: String,
    /// Full marks as the sheet writes them, or what they could be.
    full_marks: Result<Option<String>, String>,
    decimal_mark: &'static str,
    replaces_numbers: bool,
    is_for_canvas: bool,
    /// Of the copy. It keeps the sheet's extension.
    pub file_name: String,
}

/// The sheet as one separator divides it, and the students who are then found.
struct Reading {
    separator: char,
    rows: Vec<Vec<Cell>>,
    group_column: Option<usize>,
    /// The index of the submission for each row whose group handed one in.
    members: BTreeMap<usize, usize>,
    matchings: Vec<Matching>,
}

impl Reading {
    fn new(text: &str, separator: char, class: &[Submission]) -> Result<Self> {
        let rows = split(text, separator);
        let groups = students::group_column(&rows, class);
        let members = groups.map(|place| students::by_group(&rows, place, class)).transpose()?.unwrap_or_default();
        let matchings = students::matchings(&rows, class, &members.values().copied().collect());
        let group_column = groups.filter(|_| !members.is_empty()).map(|(_, column)| column);
        Ok(Self { separator, rows, group_column, members, matchings })
    }

    fn most_found(&self) -> usize {
        self.matchings.iter().map(Matching::found).max().unwrap_or(0)
    }

    /// By the students found, and then by the cells.
    fn worth(&self) -> (usize, usize) {
        (self.members.len() + self.most_found(), self.rows.iter().map(Vec::len).sum())
    }

    fn heading_row(&self, given: Option<NonZeroUsize>, wanted: &Wanted) -> Result<Option<usize>> {
        let likeliest = Vec::from_iter(self.matchings.iter().filter(|it| it.found() == self.most_found()));
        let found = likeliest.iter().flat_map(|it| it.students.keys()).chain(self.members.keys());
        let first = found.min().copied().unwrap_or(self.rows.len().min(1));
        match given.map(|row| row.get() - 1) {
            Some(row) if row >= first => bail!("--heading-row must be above row {}, which is a student's", first + 1),
            Some(row) => Ok(Some(row)),
            None => {
                columns::heading_row(&self.rows[..first], &Vec::from_iter(likeliest.iter().map(|it| it.column)), wanted)
            }
        }
    }
}

impl Sheet {
    pub fn open(path: &Path, choices: &Choices, brief: &Brief, class: &[Submission]) -> Result<Self> {
        Self::read(path, choices, brief, class).with_context(|| format!("the sheet {} cannot be used", path.display()))
    }

    fn read(path: &Path, choices: &Choices, brief: &Brief, class: &[Submission]) -> Result<Self> {
        let source = Source::decode(&bytes_of(path)?);
        let readings = SEPARATORS.into_iter().rev().map(|separator| Reading::new(source.text(), separator, class));
        let best = readings.collect::<Result<Vec<_>>>()?.into_iter().max_by_key(Reading::worth);
        let Some(reading) = best.filter(|reading| reading.worth().0 > 0) else { return Err(no_ids(class)) };

        let found = reading.matchings.iter().flat_map(|it| it.students.keys()).chain(reading.members.keys());
        let found: BTreeSet<usize> = found.copied().collect();
        let is_blank =
            |column: usize| found.iter().all(|&row| cells::number(text(&reading.rows[row], column)).is_none());
        let wanted =
            Wanted { heading: choices.column.as_deref(), titles: [&brief.title, &brief.name], is_blank: &is_blank };
        let header = reading.heading_row(choices.heading_row, &wanted)?;
        let headings = header.map(|row| columns::headings_in(&reading.rows[row])).unwrap_or_default();
        let mark_column = columns::for_marks(&headings, &wanted)?;

        let mut matchings = reading.matchings;
        // The column of marks is no rival to that of the ids, whatever numbers it holds.
        if matchings.iter().any(|it| Some(it.column) != mark_column) {
            matchings.retain(|it| Some(it.column) != mark_column);
        }
        let matching = match matchings.is_empty() {
            true => Matching::of_nobody(),
            false => students::choose(matchings, &headings, choices.id_column.as_deref(), class)?,
        };
        students::confirm_names(&reading.rows, &headings, &matching, class)?;
        let id_column = matching.column;
        ensure!(mark_column != Some(id_column), "`{}` holds the ids; choose another --column", headings[id_column]);
        let students = reading.members.into_iter().chain(matching.students);
        let students: BTreeMap<usize, String> = students.map(|(row, at)| (row, class[at].name.clone())).collect();

        let mut full_marks = Ok(None);
        if let Some((header, column)) = header.zip(mark_column) {
            let student_rows = &Vec::from_iter(students.keys().copied());
            let layout = Layout { rows: &reading.rows, header, column, id_column, student_rows };
            columns::refuse_second_table(&reading.rows, header, [id_column, column])?;
            layout.refuse_scale()?;
            full_marks = layout.full_marks();
        }
        let extension = path.extension().map_or("csv".into(), |extension| extension.to_string_lossy().to_lowercase());
        let sheet = Self {
            source,
            separator: reading.separator,
            rows: reading.rows,
            header,
            id_column,
            group_column: reading.group_column,
            students,
            mark_column,
            title: brief.title.clone(),
            full_marks,
            decimal_mark: ".",
            replaces_numbers: choices.replace_numbers,
            is_for_canvas: class.iter().any(|it| it.system == Some(System::Canvas)),
            file_name: format!("marks.{extension}"),
        };
        Ok(Self { decimal_mark: sheet.find_decimal_mark(), ..sheet })
    }

    /// Full marks, if the sheet gives them. It is an error if they could be more than one number.
    pub fn points(&self) -> Result<Option<f64>> {
        match &self.full_marks {
            Ok(stated) => Ok(stated.as_deref().and_then(|stated| full_marks::readings(stated).pop())),
            Err(choices) => bail!("the sheet's full marks are not plain (it has {choices}); give them with --points"),
        }
    }
}

fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(LARGEST_SHEET + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= LARGEST_SHEET, "it is larger than {} MB", LARGEST_SHEET >> 20);
    if [&b"PK\x03\x04"[..], b"\xD0\xCF\x11\xE0"].iter().any(|mark| bytes.starts_with(mark)) {
        bail!("it is a workbook; download or save it as CSV");
    }
    Ok(bytes)
}

fn no_ids(class: &[Submission]) -> anyhow::Error {
    let examples = listed(&Vec::from_iter(class.iter().map(|it| students::id_of(it).to_owned())), 3);
    let advice = match class.iter().any(|it| it.system == Some(System::Canvas) && it.known_as.starts_with("anon_")) {
        true => "The export is anonymous, and a gradebook has no anonymous ids: grade without --sheet",
        false => "Is it this assignment's sheet?",
    };
    anyhow!("no column holds the students' ids ({examples}). {advice}")
}
