//! The marks that a person typed into the file of marks. A later run carries them over.

use std::collections::BTreeMap;

use c::Source;
use serde::{Deserialize, Serialize};

use crate::grade::sheet::{Cell, SEPARATORS, same_value, split, text};

/// The cells of a column of marks, by the id or the name in their rows.
pub type Cells = BTreeMap<String, String>;

/// The marks that a run gave, as they stood before anything typed was carried over.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct WrittenMarks {
    pub file: String,
    /// Those of the column that tells the rows apart, and of the column of marks.
    pub headings: [String; 2],
    pub cells: Cells,
}

impl WrittenMarks {
    /// The cells in which `saved`, the file as it is now, differs. A spreadsheet may have sorted it, and saved it with
    /// another separator or encoding.
    pub fn typed_in(&self, saved: &[u8]) -> Cells {
        let source = Source::decode(saved);
        let now = SEPARATORS.into_iter().find_map(|separator| self.cells_of(&split(source.text(), separator)));
        let is_typed = |(key, cell): &(String, String)| {
            !cell.is_empty() && self.cells.get(key).is_some_and(|written| !same_value(written, cell))
        };
        now.unwrap_or_default().into_iter().filter(is_typed).collect()
    }

    fn cells_of(&self, rows: &[Vec<Cell>]) -> Option<Cells> {
        let columns = |row: &[Cell]| {
            let [keys, marks] = self.headings.each_ref().map(|heading| row.iter().position(|it| it.text == *heading));
            keys.zip(marks)
        };
        let (header, (keys, marks)) = rows.iter().enumerate().find_map(|(at, row)| Some((at, columns(row)?)))?;
        Some(rows[header + 1..].iter().map(|row| (text(row, keys).into(), text(row, marks).into())).collect())
    }
}
