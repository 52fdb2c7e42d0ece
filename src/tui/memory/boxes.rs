//! A struct as a box, and a list as a chain of boxes that share the names of their fields.

use c::typed::Name;
use exec::scene::{Address, Content, Fate, Object};
use unicode_width::UnicodeWidthStr;

use super::sheet::{Cell, Row, Sheet, stretch};
use crate::tui::theme::Role;

const ARROW: &str = "─▶";

struct Node<'a> {
    object: &'a Object,
    cells: Vec<Cell>,
    /// Inside its border.
    width: usize,
    /// The field that is drawn as the start of an arrow to the next node.
    arrow: Option<usize>,
}

/// The corners from the top left, then the level and the upright line. Each fate has its own, for a screen with no colour.
fn border(fate: Fate) -> ([&'static str; 6], Role) {
    match fate {
        Fate::Live => (["┌", "┐", "└", "┘", "─", "│"], Role::Border),
        Fate::Freed => (["┌", "┐", "└", "┘", "╌", "╎"], Role::Bad),
        Fate::Leaked => (["╔", "╗", "╚", "╝", "═", "║"], Role::Unsure),
    }
}

fn margin(fields: &[(Name, Content)]) -> usize {
    fields.iter().map(|field| field.0.width()).max().unwrap_or(0) + 1
}

impl<'a> Sheet<'a> {
    /// From this node on, up to one that is drawn already.
    pub fn list_from(&mut self, head: &'a Object) -> Vec<&'a Object> {
        let mut nodes: Vec<&Object> = Vec::new();
        let mut next: Option<&Object> = Some(head);
        while let Some(node) = next.filter(|node| self.drawn.insert(node.id)) {
            nodes.push(node);
            next = self.successors(node).first().copied();
        }
        nodes
    }

    /// Whether two lists are of one struct, and have room in one band.
    pub fn fit_side_by_side(&self, left: &[&Object], right: &[&Object]) -> bool {
        let [own, other] = [left, right].map(|list| list.first().map(|first| &*first.content));
        let (Some(Content::Struct(own, fields)), Some(Content::Struct(other, _))) = (own, other) else { return false };
        let widths =
            left.iter().chain(right).map(|object| self.node(object, fields.len(), None).width + 2 + ARROW.width());
        own == other && margin(fields) + widths.sum::<usize>() <= self.width + ARROW.width()
    }

    /// Structs of one kind, with an arrow wherever one links to the next.
    pub fn chain(&mut self, objects: &[&Object]) {
        let Some(first @ Content::Struct(_, fields)) = objects.first().map(|first| &*first.content) else { return };
        let link: Option<usize> = self.habits.links(first).first().copied();
        let margin: usize = margin(fields);
        let mut rest: &[&Object] = objects;
        while !rest.is_empty() {
            let mut band: Vec<Node> = Vec::new();
            let mut used: usize = margin;
            for (at, &object) in rest.iter().enumerate() {
                // It must fit as the last of its band, where its link is written out.
                if !band.is_empty() && used + self.node(object, fields.len(), None).width + 2 > self.width {
                    break;
                }
                let leads_on =
                    |&link: &usize| self.linked(object, link).zip(rest.get(at + 1)).is_some_and(|(a, b)| a.id == b.id);
                band.push(self.node(object, fields.len(), link.filter(leads_on)));
                used += band[band.len() - 1].width + 2 + ARROW.width();
            }
            rest = &rest[band.len()..];
            let last: usize = band.len() - 1;
            band[last] = self.node(band[last].object, fields.len(), None);
            self.edge(&band, margin, true);
            for (field, (name, _)) in fields.iter().enumerate() {
                self.field(&band, &format!("{name:margin$}"), field);
            }
            self.edge(&band, margin, false);
            self.names_under(&band, margin);
        }
    }

    fn node<'o>(&self, object: &'o Object, fields: usize, arrow: Option<usize>) -> Node<'o> {
        let cell = |field: usize| match object.content.part(field as i64) {
            Some(content) => {
                let cell: Cell = self.cell(&Address::of(object.id).part(field as i64), content);
                if Some(field) == arrow { Cell { text: "●".into(), role: Role::Key, ..cell } } else { cell }
            }
            None if field == 0 => self.fate(object, "freed".into()),
            None => Cell::plain("░░░░░", Role::Faint),
        };
        let cells: Vec<Cell> = (0..fields).map(cell).collect();
        let width: usize = cells.iter().map(Cell::width).chain([object.name.width()]).max().unwrap_or(0) + 2;
        Node { object, cells, width, arrow }
    }

    fn edge(&mut self, band: &[Node], margin: usize, is_top: bool) {
        let mut row: Row = self.row(&" ".repeat(margin), Role::Text);
        for Node { object, width, .. } in band {
            let (signs, role) = border(object.fate);
            let (label, corners, label_role): (&str, &[&str], Role) = match is_top {
                true => (&object.name, &signs[..2], Role::Text),
                false => (if self.marks_within(object.id).is_empty() { "" } else { "▲" }, &signs[2..4], Role::Key),
            };
            let [before, label, after]: [String; 3] = stretch(signs[4], label, *width);
            self.put(&mut row, &format!("{}{before}", corners[0]), role);
            self.put(&mut row, &label, label_role);
            self.put(&mut row, &format!("{after}{}  ", corners[1]), role);
        }
        row.line.spans.last_mut().into_iter().for_each(|last| last.content = last.content.trim_end().to_owned().into());
        self.rows.push(row);
    }

    fn field(&mut self, band: &[Node], name: &str, field: usize) {
        let mut row: Row = self.row(name, Role::Faint);
        for (number, Node { object, cells, width, arrow }) in band.iter().enumerate() {
            let (signs, role) = border(object.fate);
            self.put(&mut row, signs[5], role);
            if *arrow == Some(field) {
                let start: Row = self.bare(&cells[field]);
                let end: usize = row.width() + width;
                row.append(row.width() + width.saturating_sub(start.width()).div_ceil(2), start);
                let shaft: String = "─".repeat(end.saturating_sub(row.width()));
                self.put(&mut row, &format!("{shaft}┼{ARROW}"), Role::Key);
            } else {
                row.append(0, self.padded(&cells[field], *width));
                self.put(&mut row, signs[5], role);
                row.append(row.width() + if number + 1 < band.len() { ARROW.width() } else { 0 }, Row::default());
            }
        }
        self.rows.push(row);
    }

    fn names_under(&mut self, band: &[Node], margin: usize) {
        let (mut start, mut labels): (usize, Vec<(usize, Row)>) = (margin, Vec::new());
        for Node { object, width, .. } in band {
            let names: String = self.marks_within(object.id).join(",");
            labels.extend((!names.is_empty()).then(|| (start + 1 + width / 2, self.row(&names, Role::Key))));
            labels
                .extend((object.fate == Fate::Leaked).then(|| (start, self.bare(&self.fate(object, "leaked".into())))));
            start += width + 2 + ARROW.width();
        }
        self.under(labels);
    }
}
