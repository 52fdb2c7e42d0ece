//! What the parts of the picture share: rows that are written from left to right, cells, and the marks of pointers.

use exec::Value;
use exec::scene::{Address, Content, Fate, Object, ObjectId, Scene};
use ratatui::style::Modifier;
use ratatui::text::Line;
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use crate::tui::paint::Paint;
use crate::tui::text::span;
use crate::tui::theme::Role;
use crate::tutor::trace::{Habits, Subscript, Trace, words};

const LONGEST_CELL: usize = 24;

pub struct Sheet<'a> {
    pub scene: &'a Scene,
    before: Option<&'a Scene>,
    pub habits: &'a Habits,
    pub paint: &'a Paint,
    pub width: usize,
    pub rows: Vec<Row>,
    pub drawn: FxHashSet<ObjectId>,
    pub marks: Vec<Mark>,
}

#[derive(Default)]
pub struct Row {
    pub line: Line<'static>,
    pub has_change: bool,
}

#[derive(Clone)]
pub struct Cell {
    pub text: String,
    pub role: Role,
    pub is_changed: bool,
}

/// A variable of the innermost call, or a global, that points at something or is its index.
pub struct Mark {
    pub name: String,
    pub at: Address,
    /// The last index of `at` is a table's column, in whichever row.
    pub is_column: bool,
}

impl Row {
    pub fn width(&self) -> usize {
        self.line.width()
    }

    /// At this column, or else straight after what is there.
    pub fn append(&mut self, column: usize, other: Row) {
        self.line.push_span(" ".repeat(column.saturating_sub(self.width())));
        self.line.spans.extend(other.line.spans);
        self.has_change |= other.has_change;
    }
}

impl Cell {
    pub fn plain(text: impl Into<String>, role: Role) -> Self {
        Self { text: text.into(), role, is_changed: false }
    }

    pub fn width(&self) -> usize {
        self.text.width()
    }
}

impl<'a> Sheet<'a> {
    pub fn new(trace: &'a Trace, position: usize, paint: &'a Paint, width: usize) -> Self {
        let (scene, before, habits) = (&trace.steps[position].scene, trace.scene_before(position), &trace.habits);
        Self {
            scene,
            before,
            habits,
            paint,
            width,
            rows: Vec::new(),
            drawn: FxHashSet::default(),
            marks: marks(scene, habits),
        }
    }

    pub fn row(&self, text: &str, role: Role) -> Row {
        Row { line: self.paint.span(text, role).into(), has_change: false }
    }

    pub fn put(&self, row: &mut Row, text: &str, role: Role) {
        row.line.push_span(self.paint.span(text, role));
    }

    pub fn cell(&self, address: &Address, content: &Content) -> Cell {
        let (text, role): (String, Role) = match content {
            _ if content.is_unset() => ("?".into(), Role::Faint),
            Content::Pointer(target) if words::is_freed(self.scene, target) => {
                (format!("▶░{}░", words::name(self.scene, target)), Role::Bad)
            }
            Content::Pointer(target) => (format!("▶{}", words::name(self.scene, target)), Role::Key),
            _ => (words::value(self.scene, content).to_string(), Role::Text),
        };
        let cut: Option<usize> = text.char_indices().nth(LONGEST_CELL).map(|(cut, _)| cut);
        let is_changed: bool = self.before.is_some_and(|before| match before.at(address) {
            Some(old) => old != content && !is_same_nan(old, content),
            None => !content.is_unset(),
        });
        Cell { text: cut.map_or(text.clone(), |cut| format!("{}…", &text[..cut])), role, is_changed }
    }

    /// Words on a block that is freed or leaked. They are marked at the step where that has just happened.
    pub fn fate(&self, block: &Object, text: String) -> Cell {
        let is_changed: bool =
            self.before.is_some_and(|it| it.object(block.id).is_none_or(|old| old.fate != block.fate));
        Cell { text, role: if block.fate == Fate::Leaked { Role::Unsure } else { Role::Bad }, is_changed }
    }

    /// With brackets only if it has changed.
    pub fn bare(&self, cell: &Cell) -> Row {
        if !cell.is_changed {
            return self.row(&cell.text, cell.role);
        }
        let style = self.paint.style(if cell.role == Role::Bad { Role::Bad } else { Role::Unsure });
        Row { line: span(format!("«{}»", cell.text), style.add_modifier(Modifier::BOLD)).into(), has_change: true }
    }

    /// In the middle of `width` columns, which leave room for the brackets, so that a change moves nothing.
    pub fn padded(&self, cell: &Cell, width: usize) -> Row {
        let (mut row, text): (Row, Row) = (Row::default(), self.bare(cell));
        row.append(width.saturating_sub(text.width()).div_ceil(2), text);
        row.append(width, Row::default());
        row
    }

    pub fn marks_at(&self, address: &Address) -> Vec<&str> {
        self.marks.iter().filter(|mark| mark.at == *address && !mark.is_column).map(|mark| &*mark.name).collect()
    }

    pub fn marks_within(&self, object: ObjectId) -> Vec<&str> {
        self.marks.iter().filter(|mark| mark.at.object == object).map(|mark| &*mark.name).collect()
    }

    /// An arrow from these names, on the right of what the row holds.
    pub fn point_at(&self, row: &mut Row, names: &[&str]) {
        if !names.is_empty() {
            self.put(row, &format!(" ◀ {}", names.join(", ")), Role::Key);
        }
    }

    /// Writes each label from its column, on as few rows as keep them apart.
    pub fn under(&mut self, labels: Vec<(usize, Row)>) {
        let first: usize = self.rows.len();
        for (column, label) in labels {
            let column: usize = column.min(self.width.saturating_sub(label.width()));
            match self.rows[first..].iter_mut().find(|row| row.width() < column) {
                Some(row) => row.append(column, label),
                None => {
                    let mut row = Row::default();
                    row.append(column, label);
                    self.rows.push(row);
                }
            }
        }
    }

    /// The blocks that a node's links lead to.
    pub fn successors(&self, node: &Object) -> Vec<&'a Object> {
        self.habits.links(&node.content).iter().filter_map(|&field| self.linked(node, field)).collect()
    }

    /// Only a whole block is a node. A link to any other struct is drawn as a pointer.
    pub fn linked(&self, node: &Object, field: usize) -> Option<&'a Object> {
        match node.content.part(field as i64)? {
            Content::Pointer(Address { object: id @ ObjectId::Block(_), path }) if path.is_empty() => {
                let is_alike = |next: &&Object| match (&*node.content, &*next.content) {
                    (Content::Struct(own, _), Content::Struct(other, _)) => own == other,
                    _ => next.fate == Fate::Freed,
                };
                self.scene.object(*id).filter(is_alike)
            }
            _ => None,
        }
    }
}

fn is_same_nan(old: &Content, new: &Content) -> bool {
    [old, new].iter().all(|it| matches!(it, Content::Plain(Value::Float(number)) if number.is_nan()))
}

/// A stretch of border with a label in its middle.
pub fn stretch(line: &str, label: &str, width: usize) -> [String; 3] {
    let spare: usize = width.saturating_sub(label.width());
    [line.repeat(spare.div_ceil(2)), label.into(), line.repeat(spare / 2)]
}

fn marks(scene: &Scene, habits: &Habits) -> Vec<Mark> {
    let in_sight: Vec<&Object> =
        scene.calls.last().into_iter().flat_map(|it| &it.variables).chain(&scene.globals).collect();
    let pointer = |variable: &&Object| match &*variable.content {
        Content::Pointer(at) => Some(Mark { name: variable.name.to_string(), at: at.clone(), is_column: false }),
        _ => None,
    };
    let find = |wanted| in_sight.iter().find(|it| matches!(it.id, ObjectId::Variable(id, _) if id == wanted));
    let index = |&Subscript { index, array, dimension }: &Subscript| {
        let (index, array): (&Object, &Object) = (find(index)?, find(array)?);
        let Content::Plain(Value::Int(number)) = *index.content else { return None };
        let first: Address = match &*array.content {
            Content::Pointer(first) => first.clone(),
            _ => Address::of(array.id).part(0),
        };
        let number: i64 = number.try_into().ok()?;
        let at: Address = match dimension {
            0 => first.moved(number)?,
            1 => first.part(number),
            _ => return None,
        };
        Some(Mark { name: index.name.to_string(), at, is_column: dimension == 1 })
    };
    in_sight.iter().filter_map(pointer).chain(habits.subscripts.iter().filter_map(index)).collect()
}
