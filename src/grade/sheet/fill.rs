//! Putting the marks into a copy of the sheet. Only a final mark goes in, and only into a cell that is free.

use std::collections::{BTreeMap, BTreeSet};

use super::Sheet;
use super::cells::{Cell, number, same_value, text};
use crate::grade::class::Class;
use crate::grade::mark::Final;
use crate::grade::output::Cells;

pub const CANVAS_GROUPS: &str = "Canvas exports a group's work once, under one member's id. If this is a group \
    assignment, the other members get no mark here: give them that member's.";

/// Blackboard writes this itself in the cell of work that has no mark yet.
const AWAITS_A_MARK: &str = "Needs Grading";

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
    /// Each student whose cell holds something other than their mark, with both.
    pub occupied: Vec<String>,
    pub notes: Vec<&'static str>,
}

impl Sheet {
    /// Those of the columns for ids and for marks.
    pub fn headings(&self) -> [String; 2] {
        [self.heading(self.id_column), self.mark_column.map_or(self.title.clone(), |column| self.heading(column))]
    }

    /// What `fill` leaves in the column of marks if nothing is carried over, for each id that only one row has.
    pub fn cells(&self, class: &Class) -> Cells {
        let (marks, mut cells, mut repeated) = (self.marks(class), Cells::new(), BTreeSet::new());
        for (index, row) in self.body() {
            let (id, own) = (text(row, self.id_column), self.own_cell(index));
            let cell = marks.get(&index).filter(|_| self.is_free(own)).map_or(own.into(), |mark| self.written(*mark));
            repeated.extend(cells.insert(id.into(), cell).map(|_| id));
        }
        cells.retain(|id, _| !repeated.contains(&**id));
        cells
    }

    /// The copy's bytes. What was `typed` into an earlier copy goes before a mark. Only what went in is left there.
    pub fn fill(&self, class: &Class, typed: &mut Cells) -> (Vec<u8>, Filled) {
        let (marks, offered) = (self.marks(class), std::mem::take(typed));
        let (mut values, mut filled) = (BTreeMap::new(), self.outcome(class));
        let mut has_other_numbers = false;
        for (index, row) in self.body() {
            let (id, own) = (text(row, self.id_column), self.own_cell(index));
            match (offered.get(id), marks.get(&index).map(|mark| self.written(*mark))) {
                (Some(cell), _) if self.is_free(own) => {
                    typed.insert(id.into(), cell.clone());
                    values.insert(index, cell.clone());
                }
                (_, Some(mark)) if same_value(own, &mark) => filled.marks += 1,
                (_, Some(mark)) if self.is_free(own) => {
                    filled.marks += 1;
                    values.insert(index, mark);
                }
                (_, Some(mark)) => {
                    has_other_numbers |= number(own).is_some();
                    filled.occupied.push(format!("{} has `{own}`, and earned {mark}", self.label(row)));
                }
                (_, None) => {}
            }
        }
        filled.notes.extend(has_other_numbers.then_some("To replace the numbers among those, add --replace-numbers."));
        (self.with(values), filled)
    }

    /// The sheet's bytes, with these values in the column of marks, by their rows.
    fn with(&self, mut values: BTreeMap<usize, String>) -> Vec<u8> {
        let column = self.mark_column.unwrap_or_else(|| self.rows.iter().map(Vec::len).max().unwrap_or(0));
        let (old, mut new, mut copied) = (self.source.text(), String::new(), 0);
        for (index, row) in self.rows.iter().enumerate() {
            let value = match (values.remove(&index), self.mark_column) {
                (Some(value), _) => value,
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
        self.source.encode(&(new + &old[copied..]))
    }

    /// By the sheet's rows.
    fn marks(&self, class: &Class) -> BTreeMap<usize, Final> {
        let by_name: BTreeMap<&String, Final> =
            class.rows.iter().filter_map(|row| Some((&row.name, row.mark.settled()?))).collect();
        self.students.iter().filter_map(|(&row, name)| Some((row, *by_name.get(name)?))).collect()
    }

    /// The rows that stand for a student, with their indices.
    fn body(&self) -> impl Iterator<Item = (usize, &Vec<Cell>)> {
        let rows = self.rows.iter().enumerate().skip(self.header.map_or(0, |row| row + 1));
        rows.filter(|(at, row)| self.students.contains_key(at) || !text(row, self.id_column).is_empty())
    }

    fn own_cell(&self, row: usize) -> &str {
        self.mark_column.map_or("", |column| text(&self.rows[row], column))
    }

    fn is_free(&self, cell: &str) -> bool {
        cell.is_empty() || cell == AWAITS_A_MARK || self.replaces_numbers && number(cell).is_some()
    }

    fn written(&self, mark: Final) -> String {
        mark.points().to_string().replace('.', self.decimal_mark)
    }

    /// As the sheet's own numbers have it. Where it has none, semicolons are a sign of decimal commas.
    pub(super) fn find_decimal_mark(&self) -> &'static str {
        let stated = self.full_marks.iter().flatten().map(String::as_str);
        let mut numbers = stated.chain((0..self.rows.len()).map(|row| self.own_cell(row)));
        let decimal = numbers.find(|it| number(it).is_some() && it.contains(['.', ',']));
        if decimal.map_or(self.separator == ';', |number| number.contains(',')) { "," } else { "." }
    }

    fn heading(&self, column: usize) -> String {
        self.header.map_or(format!("{}", column + 1), |row| text(&self.rows[row], column).into())
    }

    fn label(&self, row: &[Cell]) -> String {
        let name_column = Some(usize::from(self.id_column == 0)).filter(|&column| Some(column) != self.mark_column);
        let (id, name) = (text(row, self.id_column), name_column.map_or("", |column| text(row, column)));
        if name.is_empty() { id.to_owned() } else { format!("{name} ({id})") }
    }

    fn outcome(&self, class: &Class) -> Filled {
        let placed: BTreeSet<&String> = self.students.values().collect();
        let others = self.body().filter(|(at, _)| !self.students.contains_key(at));
        let without_submission: Vec<String> = others.map(|(_, row)| self.label(row)).collect();
        let [ids, marks] = self.headings();
        Filled {
            file_name: self.file_name.clone(),
            columns: [self.group_column.map_or(ids, |column| self.heading(column)), marks],
            marks: 0,
            not_in_sheet: (0..class.rows.len()).filter(|&row| !placed.contains(&class.rows[row].name)).collect(),
            occupied: Vec::new(),
            notes: Vec::from_iter((self.is_for_canvas && !without_submission.is_empty()).then_some(CANVAS_GROUPS)),
            without_submission,
        }
    }
}
