//! The memory of one step of a trace, drawn: a frame for each call, and under them the blocks.
//!
//! ```text
//! ┌ main, line 12 ───────────────────
//! │ i = «2»   head ●─▶ #2
//! │   ┌─0─┬─1─┬─2─┐
//! │ a │ 4 │ 1 │ ? │
//! │   └───┴───┴─▲─┘
//! │             i
//! └ blocks ──────────────────────────
//!      ┌─#2─┐  ┌──#1──┐
//! key  │ 20 │  │  30  │
//! next │  ●─┼─▶│ NULL │
//!      └─▲──┘  └──────┘
//!        head
//! ```

mod arrays;
mod boxes;
mod sheet;
#[cfg(test)]
mod tests;
mod trees;

use exec::scene::{Address, Content, Fate, Object, ObjectId};
use ratatui::text::Line;
use rustc_hash::FxHashSet;
use task::report::Places;

use super::paint::Paint;
use super::panel::Panel;
use super::theme::Role;
use crate::tutor::passage::count;
use crate::tutor::trace::{Step, Trace, words};
use sheet::{Row, Sheet};

/// Between two variables on one row.
const GAP: usize = 3;

pub fn panel(trace: &Trace, position: usize, places: &Places, paint: &Paint, width: usize) -> Panel {
    let Step { scene, lines, .. } = &trace.steps[position];
    let mut sheet = Sheet::new(trace, position, paint, width);
    let mut innermost: usize = 0;
    if !scene.globals.is_empty() {
        sheet.frame("globals", Role::Faint, &scene.globals);
    }
    for (number, (call, &line)) in scene.calls.iter().zip(lines).enumerate() {
        let role: Role = if number + 1 == scene.calls.len() { Role::Heading } else { Role::Faint };
        innermost = sheet.rows.len();
        sheet.frame(&format!("{}, line {}", call.function, places.name(line)), role, &call.variables);
        if number == 0 && scene.hidden_calls > 0 {
            sheet.frame(&count(scene.hidden_calls, "more call"), Role::Faint, &[]);
        }
    }
    sheet.rule("└", if scene.blocks.is_empty() { "" } else { "blocks" }, Role::Faint);
    sheet.blocks();
    let changed = || (0..sheet.rows.len()).filter(|&row| sheet.rows[row].has_change);
    // A box's borders and the names under it belong with a change inside.
    let around =
        |(first, last): (usize, usize)| first.saturating_sub(1).min(innermost.max(first.saturating_sub(4)))..last + 3;
    let anchor = changed().next().zip(changed().next_back()).map_or(innermost..sheet.rows.len(), around);
    let lines: Vec<Line> = sheet.rows.into_iter().map(|row| row.line).collect();
    Panel { anchor: Some(anchor), caption: Some("«new»  ? not set".into()), ..Panel::new("Memory", lines) }
}

impl Sheet<'_> {
    fn rule(&mut self, corner: &str, title: &str, role: Role) {
        let mut row: Row = self.row(corner, Role::Border);
        if !title.is_empty() {
            self.put(&mut row, &format!(" {title} "), role);
        }
        let rest: String = "─".repeat(self.width.saturating_sub(row.width()));
        self.put(&mut row, &rest, Role::Border);
        self.rows.push(row);
    }

    fn frame(&mut self, title: &str, role: Role, variables: &[Object]) {
        self.rule(if self.rows.is_empty() { "┌" } else { "├" }, title, role);
        let (first, whole_width): (usize, usize) = (self.rows.len(), self.width);
        self.width = whole_width.saturating_sub("│ ".chars().count());
        let is_scalar = |it: &&Object| matches!(*it.content, Content::Plain(_) | Content::Pointer(_));
        let scalars: Vec<Row> = variables.iter().filter(is_scalar).map(|variable| self.scalar(variable)).collect();
        self.flow(scalars);
        variables.iter().filter(|it| !is_scalar(it)).for_each(|variable| self.whole(variable));
        self.width = whole_width;
        self.rows[first..].iter_mut().for_each(|row| row.line.spans.insert(0, self.paint.span("│ ", Role::Border)));
    }

    /// As many on a row as fit.
    fn flow(&mut self, items: Vec<Row>) {
        for (number, item) in items.into_iter().enumerate() {
            match self.rows.last_mut().filter(|row| number > 0 && row.width() + GAP + item.width() <= self.width) {
                Some(row) => row.append(row.width() + GAP, item),
                None => self.rows.push(item),
            }
        }
    }

    fn scalar(&self, variable: &Object) -> Row {
        let address = Address::of(variable.id);
        let depth: usize = if let ObjectId::Variable(_, depth) = variable.id { depth } else { 0 };
        let mut cell = self.cell(&address, &variable.content);
        let mut row: Row = self.row(&variable.name, Role::Text);
        if let Content::Pointer(target) = &*variable.content {
            cell.text = words::name_in(depth, self.scene, target)
                + if words::is_freed(self.scene, target) { " (freed)" } else { "" };
            self.put(&mut row, " ●─▶ ", Role::Key);
        } else {
            self.put(&mut row, " = ", Role::Faint);
        }
        row.append(row.width(), self.bare(&cell));
        self.point_at(&mut row, &self.marks_at(&address));
        row
    }

    /// An array or a struct.
    fn whole(&mut self, object: &Object) {
        match &*object.content {
            Content::Struct(..) => self.chain(&[object]),
            _ => self.array(object),
        }
    }

    /// Each list from its head and each tree from its root, then what only a ring leads to, and last what is freed.
    fn blocks(&mut self) {
        let blocks: &[Object] = &self.scene.blocks;
        let led_to: FxHashSet<ObjectId> =
            blocks.iter().flat_map(|node| self.successors(node)).map(|it| it.id).collect();
        let live = || blocks.iter().filter(|block| block.fate != Fate::Freed);
        let mut starts: Vec<&Object> = live().filter(|block| !led_to.contains(&block.id)).collect();
        starts.sort_by_key(|block| block.fate == Fate::Leaked);
        let mut boxes: Vec<&Object> = Vec::new();
        for block in starts.into_iter().chain(live()) {
            if self.drawn.contains(&block.id) {
                continue;
            }
            let links: usize = self.habits.links(&block.content).len();
            let is_boxed: bool = links < 2 && matches!(*block.content, Content::Struct(..));
            let list: Vec<&Object> = if is_boxed { self.list_from(block) } else { Vec::new() };
            if !is_boxed || !self.fit_side_by_side(&boxes, &list) {
                self.chain(&std::mem::take(&mut boxes));
            }
            match links {
                _ if is_boxed => boxes.extend(list),
                0 => self.array(block),
                _ => self.tree(block),
            }
            self.drawn.insert(block.id);
        }
        self.chain(&boxes);
        let freed = |block: &Object| {
            let mut row: Row = self.bare(&self.fate(block, format!("░{} freed░", block.name)));
            self.point_at(&mut row, &self.marks_within(block.id));
            row
        };
        self.flow(blocks.iter().filter(|block| !self.drawn.contains(&block.id)).map(freed).collect());
        if self.scene.has_more_blocks {
            self.rows.push(self.row("… and more blocks", Role::Faint));
        }
    }
}
