//! An array as a row of cells under their indices, and an array of arrays or of structs as a grid.

use exec::Value;
use exec::scene::{Address, Content, Fate, Object};
use unicode_width::UnicodeWidthStr;

use super::sheet::{Cell, Mark, Row, Sheet, stretch};
use crate::tui::theme::Role;

/// A tail that is all unset or all zero is left out, unless it is shorter than this.
const SHORTEST_TAIL: usize = 4;

/// Its heading, its cell in each row, and the variables that point at it.
struct Column {
    heading: String,
    cells: Vec<Cell>,
    marks: Vec<String>,
}

impl Column {
    fn width(&self) -> usize {
        self.cells.iter().map(Cell::width).chain([self.heading.width()]).max().unwrap_or(0) + 2
    }
}

impl Sheet<'_> {
    pub fn array(&mut self, object: &Object) {
        let Content::Array { elements, length } = &*object.content else { return };
        let whole = Address::of(object.id);
        let index_of =
            |mark: &Mark| mark.at.path.first().copied().filter(|_| mark.at.object == object.id && !mark.is_column);
        let marked: Vec<(i64, String)> =
            self.marks.iter().filter_map(|it| Some((index_of(it)?, it.name.clone()))).collect();
        let names_at =
            |index: usize| Vec::from_iter(marked.iter().filter(|it| it.0 == index as i64).map(|it| it.1.clone()));
        let shown: usize = worth_showing(&Vec::from_iter(elements), marked.iter().map(|it| it.0));
        let mut notes: Vec<Cell> = Vec::new();
        let is_grid: bool = matches!(elements.first(), Some(Content::Array { .. } | Content::Struct(..)));
        if is_grid {
            let labels: Vec<String> = (0..shown).map(|index| index.to_string()).collect();
            let (columns, all): (Vec<Column>, u64) = self.columns(&whole, &elements[..shown]);
            let beside: Vec<Vec<String>> = (0..shown).map(names_at).collect();
            let left_out: u64 = all - columns.len() as u64;
            self.grid(&object.name, &labels, columns, &beside);
            notes.extend((left_out > 0).then(|| faint(format!("{all} columns"))));
        } else {
            let column = |(index, element): (usize, &Content)| Column {
                heading: index.to_string(),
                cells: vec![self.element(&whole.part(index as i64), element)],
                marks: names_at(index),
            };
            self.grid("", &[object.name.to_string()], elements[..shown].iter().enumerate().map(column).collect(), &[]);
        }
        if (shown as u64) < *length {
            let tail: Cell = faint(format!("… to {}[{}]", object.name, length - 1));
            let (text, width): (Row, usize) = (self.bare(&tail), self.width);
            let last = self.rows.iter_mut().rfind(|row| row.line.spans.last().is_some_and(|end| end.content == "│"));
            match last.filter(|row| !is_grid && shown > 0 && row.width() + text.width() < width) {
                Some(row) => row.append(row.width() + 1, text),
                None => notes.push(tail),
            }
        }
        for (index, name) in marked.iter().filter(|it| !(0..shown as i64).contains(&it.0)) {
            notes.push(match u64::try_from(*index) {
                Ok(index) if index < *length => faint(format!("{name} is at {index}")),
                _ => Cell::plain(format!("{name} is outside, at {index}"), Role::Unsure),
            });
        }
        notes.extend((object.fate == Fate::Leaked).then(|| self.fate(object, "leaked".into())));
        self.flow(notes.iter().map(|note| self.bare(note)).collect());
    }

    /// A character goes without its quotes, but for a space.
    fn element(&self, address: &Address, content: &Content) -> Cell {
        let cell: Cell = self.cell(address, content);
        match content {
            Content::Plain(Value::Char(byte)) if !b" ?".contains(byte) => {
                Cell { text: cell.text[1..cell.text.len() - 1].into(), ..cell }
            }
            _ => cell,
        }
    }

    /// Those that are worth showing, and how many there are.
    fn columns(&self, whole: &Address, rows: &[Content]) -> (Vec<Column>, u64) {
        let column_of = |mark: &Mark| mark.at.path.get(1).copied().filter(|_| mark.at.object == whole.object);
        let (headings, all): (Vec<String>, u64) = match rows.first() {
            Some(Content::Struct(_, fields)) => {
                (fields.iter().map(|it| it.0.to_string()).collect(), fields.len() as u64)
            }
            Some(Content::Array { length, .. }) => {
                let marked = || self.marks.iter().filter_map(column_of);
                let shown = rows.iter().map(|row| worth_showing(&Vec::from_iter(row.parts()), marked())).max();
                ((0..shown.unwrap_or(0)).map(|index| index.to_string()).collect(), *length)
            }
            _ => (Vec::new(), 0),
        };
        let column = |(at, heading): (i64, String)| {
            let cell = |(index, row): (i64, &Content)| match row.part(at) {
                Some(content) => self.element(&whole.part(index).part(at), content),
                None => faint("…".into()),
            };
            let marks = self.marks.iter().filter(|mark| column_of(mark) == Some(at)).map(|mark| mark.name.clone());
            Column { heading, cells: (0..).zip(rows).map(cell).collect(), marks: marks.collect() }
        };
        ((0..).zip(headings).map(column).collect(), all)
    }

    /// Columns that do not fit go on in another band. Each row has a label, and may have names `beside` it.
    fn grid(&mut self, title: &str, labels: &[String], columns: Vec<Column>, beside: &[Vec<String>]) {
        let margin: usize = labels.iter().map(|label| label.width()).chain([title.width()]).max().unwrap_or(0) + 1;
        let arrows: usize =
            beside.iter().filter(|it| !it.is_empty()).map(|it| it.join(", ").width() + 3).max().unwrap_or(0);
        let mut rest: &[Column] = &columns;
        while !rest.is_empty() {
            let mut used: usize = margin + 1 + arrows;
            let fits = |column: &&Column| {
                used += column.width() + 1;
                used <= self.width
            };
            let band: &[Column];
            (band, rest) = rest.split_at(rest.iter().take_while(fits).count().max(1));
            self.border(title, margin, band, ["┌", "┬", "┐"], |column| (&column.heading, Role::Faint));
            for (index, label) in labels.iter().enumerate() {
                let role: Role = if title.is_empty() { Role::Text } else { Role::Faint };
                let mut row: Row = self.row(&format!("{label:>0$} ", margin - 1), role);
                for column in band {
                    self.put(&mut row, "│", Role::Border);
                    row.append(0, self.padded(&column.cells[index], column.width()));
                }
                self.put(&mut row, "│", Role::Border);
                self.point_at(&mut row, &Vec::from_iter(beside.get(index).into_iter().flatten().map(String::as_str)));
                self.rows.push(row);
            }
            self.border("", margin, band, ["└", "┴", "┘"], |it| {
                (if it.marks.is_empty() { "" } else { "▲" }, Role::Key)
            });
            let (mut start, mut names): (usize, Vec<(usize, Row)>) = (margin + 1, Vec::new());
            for column in band {
                let label = (start + column.width() / 2, self.row(&column.marks.join(","), Role::Key));
                names.extend((!column.marks.is_empty()).then_some(label));
                start += column.width() + 1;
            }
            self.under(names);
        }
    }

    fn border(
        &mut self,
        title: &str,
        margin: usize,
        band: &[Column],
        joints: [&str; 3],
        label: fn(&Column) -> (&str, Role),
    ) {
        let mut row: Row = self.row(&format!("{title:margin$}"), Role::Text);
        for (number, column) in band.iter().enumerate() {
            let (text, role): (&str, Role) = label(column);
            let [before, text, after]: [String; 3] = stretch("─", text, column.width());
            self.put(&mut row, &format!("{}{before}", joints[usize::from(number > 0)]), Role::Border);
            self.put(&mut row, &text, role);
            self.put(&mut row, &after, Role::Border);
        }
        self.put(&mut row, joints[2], Role::Border);
        self.rows.push(row);
    }
}

fn faint(text: String) -> Cell {
    Cell::plain(text, Role::Faint)
}

/// How many elements to draw: up to the last that holds something or is pointed at, and one more.
fn worth_showing(elements: &[&Content], marked: impl Iterator<Item = i64>) -> usize {
    fn is_zero(content: &Content) -> bool {
        match content {
            Content::Plain(value) => {
                matches!(value, Value::Int(0) | Value::Char(0) | Value::Float(0.0)) || content.is_null()
            }
            Content::Pointer(_) => false,
            _ => content.parts().all(is_zero),
        }
    }
    let is_filler: fn(&Content) -> bool =
        if elements.last().is_some_and(|last| last.is_unset()) { Content::is_unset } else { is_zero };
    let held: usize = elements.iter().rposition(|element| !is_filler(element)).map_or(0, |last| last + 1);
    let marked = marked.filter_map(|index| usize::try_from(index).ok()).filter(|&index| index < elements.len());
    let shown: usize = marked.map(|index| index + 1).fold(held + 1, usize::max);
    if shown + SHORTEST_TAIL > elements.len() { elements.len() } else { shown }
}
