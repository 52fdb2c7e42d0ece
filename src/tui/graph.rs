//! Drawing the aligned automaton.
//!
//! Nodes run down the page in the order of the text, indented by their loops, and each edge has a row under its
//! source. An edge to the next node drops straight down; the others reach their target by a lane on the right, which
//! edges with one target share. Short lanes lie inside long ones, so nested loops do not cross.
//!
//! ```text
//! ● start
//! ▼ ✓ enter the loop
//! ● loop, line 4 ◀──────┐
//! ├ ✗ go round again ───┘
//! ├ ✓ return early ───────┐
//! ▼ ✓ leave the loop      │
//! ● end ◀─────────────────┘
//! ```

use std::ops::{Range, RangeInclusive};

use ratatui::style::{Modifier, Style};
use ratatui::text::Line;
use task::report::{Automaton, Edge};

use super::paint::Paint;
use super::text::{clip, span};
use super::theme::Role;

/// Deeper loops are not indented further.
const DEEPEST: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Row {
    Gap,
    /// The heading of this node's function.
    Function(usize),
    Node(usize),
    /// An edge that leaves by a lane; `last` if nothing more leaves its source.
    Branch {
        edge: usize,
        last: bool,
    },
    Drop {
        edge: usize,
    },
}

struct Lane {
    target: usize,
    rows: RangeInclusive<usize>,
    column: usize,
}

pub struct Graph<'a> {
    automaton: &'a Automaton,
    rows: Vec<Row>,
    lanes: Vec<Lane>,
}

impl<'a> Graph<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let mut graph = Self { automaton, rows: rows(automaton), lanes: Vec::new() };
        graph.lanes = graph.lay_lanes();
        graph
    }

    pub fn edge_at(&self, row: usize) -> Option<usize> {
        match self.rows.get(row)? {
            Row::Branch { edge, .. } | Row::Drop { edge } => Some(*edge),
            _ => None,
        }
    }

    pub fn row_of(&self, edge: usize) -> Option<usize> {
        (0..self.rows.len()).find(|&row| self.edge_at(row) == Some(edge))
    }

    /// From top to bottom.
    pub fn edges(&self) -> Vec<usize> {
        (0..self.rows.len()).filter_map(|row| self.edge_at(row)).collect()
    }

    /// The columns that it takes to cut no name.
    pub fn width(&self, paint: &Paint) -> usize {
        let width = |(index, &row): (usize, &Row)| self.label(row, paint, None).width() + self.lanes_width(index);
        self.rows.iter().enumerate().map(width).max().unwrap_or(0)
    }

    pub fn lines(&self, paint: &Paint, width: usize, chosen: Option<usize>) -> Vec<Line<'static>> {
        let width = self.width(paint).min(width);
        let draw = |(index, &row): (usize, &Row)| {
            let room = width.saturating_sub(self.lanes_width(index));
            let mut line = clip(&self.label(row, paint, chosen), room);
            let gap = room.saturating_sub(line.width());
            self.draw_lanes(&mut line, index, gap, paint, chosen);
            line
        };
        self.rows.iter().enumerate().map(draw).collect()
    }

    /// From the innermost lane that passes this row outwards. A label may reach into the columns before.
    fn columns(&self, row: usize) -> Range<usize> {
        let end = self.lanes.iter().map(|lane| lane.column + 1).max().unwrap_or(0);
        let passing = self.lanes.iter().filter(|lane| lane.rows.contains(&row));
        passing.map(|lane| lane.column).min().unwrap_or(end)..end
    }

    fn lanes_width(&self, row: usize) -> usize {
        2 * self.columns(row).len() + usize::from(self.lane_joined(row).is_some())
    }

    fn lane_joined(&self, row: usize) -> Option<&Lane> {
        self.lanes.iter().find(|lane| self.joins(row) == Some(lane.target))
    }

    /// The node whose lane this row would join.
    fn joins(&self, row: usize) -> Option<usize> {
        match self.rows[row] {
            Row::Node(node) => Some(node),
            Row::Branch { edge, .. } => Some(self.automaton.edges[edge].to),
            _ => None,
        }
    }

    fn lay_lanes(&self) -> Vec<Lane> {
        let extent = |target| {
            let mut rows = (0..self.rows.len()).filter(|&row| self.joins(row) == Some(target));
            Some((target, rows.next()?..=rows.next_back()?))
        };
        let mut extents: Vec<_> = (0..self.automaton.nodes.len()).filter_map(extent).collect();
        extents.sort_by_key(|(_, rows)| rows.end() - rows.start());
        let mut lanes: Vec<Lane> = Vec::new();
        for (target, rows) in extents {
            let overlaps = |lane: &&Lane| lane.rows.start() <= rows.end() && rows.start() <= lane.rows.end();
            let column = lanes.iter().filter(overlaps).map(|lane| lane.column + 1).max().unwrap_or(0);
            lanes.push(Lane { target, rows, column });
        }
        lanes
    }

    fn indent(&self, node: usize) -> usize {
        2 * self.automaton.nodes[node].depth.min(DEEPEST) as usize
    }

    fn label(&self, row: Row, paint: &Paint, chosen: Option<usize>) -> Line<'static> {
        let Automaton { nodes, edges, .. } = self.automaton;
        let (edge, stem) = match row {
            Row::Gap => return Line::default(),
            Row::Function(node) => return paint.span(format!("{}()", nodes[node].function), Role::Code).into(),
            Row::Node(node) => {
                let name = format!("{}● {}", " ".repeat(self.indent(node)), nodes[node].name);
                return paint.span(name, Role::Heading).into();
            }
            Row::Branch { edge, last } => {
                (edge, " ".repeat(self.indent(edges[edge].from)) + if last { "└" } else { "├" })
            }
            Row::Drop { edge } => (edge, drop_stem(self.indent(edges[edge].from), self.indent(edges[edge].to))),
        };
        let (mark, role) = paint.mark(edges[edge].state);
        let emphasis = if chosen == Some(edge) { Modifier::REVERSED } else { Modifier::empty() };
        let name_role = if role == Role::Good { Role::Text } else { role };
        Line::from(vec![
            span(stem + " ", line_style(paint, chosen == Some(edge))),
            span(format!("{mark} "), paint.style(role).add_modifier(emphasis)),
            span(&edges[edge].name, paint.style(name_role).add_modifier(emphasis)),
        ])
    }

    fn draw_lanes(&self, line: &mut Line<'static>, row: usize, gap: usize, paint: &Paint, chosen: Option<usize>) {
        // The chosen edge is lit along its lane, from its own row to its target's.
        let lit = |lane: &Lane| {
            let from = self.row_of(chosen?).filter(|&from| self.joins(from) == Some(lane.target))?;
            let to = self.rows.iter().position(|&other| other == Row::Node(lane.target))?;
            Some((from.min(to)..=from.max(to), row == from || row == to))
        };
        let (joined, columns) = (self.lane_joined(row), self.columns(row));
        let across = line_style(paint, joined.and_then(lit).is_some_and(|(_, at_an_end)| at_an_end));
        line.push_span(match (joined, self.rows[row]) {
            (Some(_), Row::Node(_)) => span(format!(" ◀{}", "─".repeat(gap)), across),
            (Some(_), _) => span(format!(" ─{}", "─".repeat(gap)), across),
            (None, _) => span(" ".repeat(gap + 1), across),
        });
        for column in columns.clone() {
            let reaches = |column| if joined.is_some_and(|lane| lane.column >= column) { "─" } else { " " };
            if column > columns.start {
                line.push_span(span(reaches(column), across));
            }
            let Some(lane) = self.lanes.iter().find(|lane| lane.column == column && lane.rows.contains(&row)) else {
                line.push_span(span(reaches(column), across));
                continue;
            };
            let symbol = match self.joins(row) == Some(lane.target) {
                false => "│",
                true if row == *lane.rows.start() => "┐",
                true if row == *lane.rows.end() => "┘",
                true => "┤",
            };
            line.push_span(span(symbol, line_style(paint, lit(lane).is_some_and(|(rows, _)| rows.contains(&row)))));
        }
    }
}

fn line_style(paint: &Paint, lit: bool) -> Style {
    paint.style(if lit { Role::Focus } else { Role::Text })
}

fn drop_stem(from: usize, to: usize) -> String {
    let (margin, run) = (" ".repeat(from.min(to)), "─".repeat(from.abs_diff(to).saturating_sub(1)));
    match from.cmp(&to) {
        std::cmp::Ordering::Equal => format!("{margin}▼"),
        std::cmp::Ordering::Less => format!("{margin}└{run}┐"),
        std::cmp::Ordering::Greater => format!("{margin}┌{run}┘"),
    }
}

fn rows(automaton: &Automaton) -> Vec<Row> {
    let nodes = &automaton.nodes;
    let several_functions = nodes.iter().any(|node| node.function != nodes[0].function);
    let mut rows = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        if several_functions && (index == 0 || nodes[index - 1].function != node.function) {
            rows.extend((index > 0).then_some(Row::Gap));
            rows.push(Row::Function(index));
        }
        rows.push(Row::Node(index));
        let leaves = |(_, edge): &(usize, &Edge)| edge.from == index && edge.to < nodes.len();
        let mut leaving: Vec<_> = automaton.edges.iter().enumerate().filter(leaves).collect();
        leaving.sort_by_key(|(_, edge)| (edge.to > index, std::cmp::Reverse(edge.to)));
        let drops = |edge: &Edge| edge.to == index + 1 && nodes[edge.to].function == node.function;
        for (position, &(number, edge)) in leaving.iter().enumerate() {
            let last = position + 1 == leaving.len();
            rows.push(if last && drops(edge) {
                Row::Drop { edge: number }
            } else {
                Row::Branch { edge: number, last }
            });
        }
    }
    rows
}
