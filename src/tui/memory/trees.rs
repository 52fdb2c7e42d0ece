//! Nodes with several links as a tree: from the top down where it fits, and otherwise on its side.

use exec::scene::{Address, Content, Fate, Object};

use super::sheet::{Cell, Row, Sheet};
use crate::tui::theme::Role;

/// The room that a missing child leaves, so that an only child still hangs to its side.
const STUB: usize = 3;

struct Branch {
    label: Vec<Cell>,
    /// One for each link, with its name.
    children: Vec<(String, Option<Branch>)>,
}

/// Pieces, each with its row and its column.
struct Laid {
    pieces: Vec<(usize, usize, Row)>,
    width: usize,
    centre: usize,
}

impl Laid {
    fn moved(self, down: usize, right: usize) -> impl Iterator<Item = (usize, usize, Row)> {
        self.pieces.into_iter().map(move |(row, column, piece)| (row + down, column + right, piece))
    }
}

impl Sheet<'_> {
    pub fn tree(&mut self, root: &Object) {
        // A root straight under a leaf would look like its child.
        self.rows.extend((!self.drawn.is_empty()).then(Row::default));
        let tree: Branch = self.branch(root, false);
        let Some(mut laid) = self.lay(&tree) else { return self.sideways(&tree, "", "") };
        laid.pieces.sort_by_key(|piece| (piece.0, piece.1));
        let first: usize = self.rows.len();
        for (row, column, piece) in laid.pieces {
            self.rows.resize_with(self.rows.len().max(first + row + 1), Row::default);
            self.rows[first + row].append(column, piece);
        }
    }

    /// `is_new` says that the link to it has just been made.
    fn branch(&mut self, node: &Object, is_new: bool) -> Branch {
        self.drawn.insert(node.id);
        let (whole, links): (Address, &[usize]) = (Address::of(node.id), self.habits.links(&node.content));
        let mut label: Vec<Cell> = vec![Cell { is_changed: is_new, ..Cell::plain(&*node.name, Role::Faint) }];
        let mut children: Vec<(String, Option<Branch>)> = Vec::new();
        let fields: &[_] = if let Content::Struct(_, fields) = &*node.content { fields } else { &[] };
        for (field, (name, content)) in fields.iter().enumerate() {
            let cell: Cell = self.cell(&whole.part(field as i64), content);
            if !links.contains(&field) {
                label.extend([Cell::plain(if label.len() == 1 { "[" } else { "," }, Role::Border), cell]);
                continue;
            }
            let child: Option<Branch> = match self.linked(node, field).filter(|it| !self.drawn.contains(&it.id)) {
                Some(child) => Some(self.branch(child, cell.is_changed)),
                None if content.is_null() && !cell.is_changed => None,
                None => Some(Branch { label: vec![cell], children: Vec::new() }),
            };
            children.push((name.to_string(), child));
        }
        label.extend((label.len() > 1).then(|| Cell::plain("]", Role::Border)));
        match node.fate {
            Fate::Live => {}
            Fate::Freed => label.push(self.fate(node, "░freed░".into())),
            Fate::Leaked => label.extend([Cell::plain(" ", Role::Text), self.fate(node, "leaked".into())]),
        }
        let names: String = self.marks_within(node.id).join(",");
        label.extend((!names.is_empty()).then(|| Cell::plain(format!("◀{names}"), Role::Key)));
        Branch { label, children }
    }

    fn label(&self, branch: &Branch) -> Row {
        let mut row = Row::default();
        branch.label.iter().for_each(|cell| row.append(0, self.bare(cell)));
        row
    }

    /// `None` unless it is a binary tree that fits.
    fn lay(&self, branch: &Branch) -> Option<Laid> {
        let label: Row = self.label(branch);
        let (length, half): (usize, usize) = (label.width(), label.width() / 2);
        let (left, right): (&Option<Branch>, &Option<Branch>) = match &branch.children[..] {
            all if all.iter().all(|child| child.1.is_none()) => {
                return Some(Laid { pieces: vec![(0, 0, label)], width: length, centre: half });
            }
            [left, right] => (&left.1, &right.1),
            _ => return None,
        };
        let side = |child: &Option<Branch>| match child {
            Some(child) => self.lay(child),
            None => Some(Laid { pieces: Vec::new(), width: STUB, centre: STUB / 2 }),
        };
        let (has, [left, right]): ([bool; 2], [Laid; 2]) =
            ([left.is_some(), right.is_some()], [side(left)?, side(right)?]);
        let (from, to): (usize, usize) = (left.centre, left.width + 1 + right.centre);
        let (middle, line) = ((from + to) / 2, |from: usize, to: usize| "─".repeat(to - from - 1));
        let (start, fork): (usize, String) = match has {
            [true, true] => (from, format!("┌{}┴{}┐", line(from, middle), line(middle, to))),
            [true, false] => (from, format!("┌{}┘", line(from, middle))),
            _ => (middle, format!("└{}┐", line(middle, to))),
        };
        let (shift, beside): (usize, usize) = (half.saturating_sub(middle), left.width + 1);
        let width: usize = (shift + beside + right.width).max(shift + middle - half + length);
        let own = [(0, shift + middle - half, label), (1, shift + start, self.row(&fork, Role::Key))];
        let pieces = own.into_iter().chain(left.moved(2, shift)).chain(right.moved(2, shift + beside)).collect();
        (width <= self.width).then_some(Laid { pieces, width, centre: shift + middle })
    }

    fn sideways(&mut self, branch: &Branch, stem: &str, margin: &str) {
        let mut row: Row = self.row(stem, Role::Key);
        row.append(0, self.label(branch));
        self.rows.push(row);
        let mut children = branch.children.iter().filter_map(|(name, child)| Some((name, child.as_ref()?))).peekable();
        while let Some((name, child)) = children.next() {
            let (joint, onward): (&str, &str) = if children.peek().is_some() { ("├", "│") } else { ("└", " ") };
            self.sideways(child, &format!("{margin}{joint}{name}▶ "), &format!("{margin}{onward} "));
        }
    }
}
