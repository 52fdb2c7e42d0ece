//! Drawing the aligned automaton.
//!
//! Nodes run down the page in the order of the text, indented by their loops, and each edge has a row under its
//! source. An edge to the next node drops straight down; the others reach their target by a lane on the right, which
//! edges with one target share. Short lanes lie inside long ones, so nested loops do not cross.
//!
//! ```text
//!   ● start
//! » ▼ ✗ d = 1
//!   ● loop, line 4 ◀──────────┐
//!   ├ ✓ d >= n ───────────────│─┐
//! » ▼ ✓ d < n                 │ │
//!   ◆ test, line 5            │ │
//! » └ ? n % d != 0 ───────────┘ │
//!   ● after loop, line 4 ◀──────┘
//! ```

use std::ops::{Range, RangeInclusive};

use ratatui::style::{Modifier, Style};
use ratatui::text::Line;
use task::report::{Automaton, Edge, EdgeLabel, EdgeState, NodeKind};
use unicode_width::UnicodeWidthStr;

use super::paint::Paint;
use super::text::{clip, span};
use super::theme::Role;

/// Deeper loops are not indented further.
const DEEPEST: u32 = 4;
/// Of an edge's caption, where the pane has room for more.
const WIDEST_CAPTION: usize = 44;
/// Of an edge, so many statements have a row.
const MOST_ACTIONS: usize = 4;
/// For the marks of a run.
const GUTTER: usize = 2;

/// What stands out in the picture.
#[derive(Clone, Default)]
pub struct Light {
    /// The edges of one run. The others are then faint.
    pub taken: Vec<usize>,
    /// The edge that is chosen, or that a trace is on.
    pub current: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Row {
    Gap,
    /// Room above this node, to bring it level with its partner in another picture.
    Above(usize),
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
    /// An edge's statement after its first. It hangs on the stem of this node, if one passes.
    More {
        edge: usize,
        action: usize,
        stem: Option<usize>,
    },
}

struct Lane {
    target: usize,
    rows: RangeInclusive<usize>,
    column: usize,
}

pub struct Graph<'a> {
    automaton: &'a Automaton,
    /// Whether each edge has the mark of its state, and the missing ones are drawn.
    pub has_states: bool,
    rows: Vec<Row>,
    lanes: Vec<Lane>,
}

impl<'a> Graph<'a> {
    pub fn new(automaton: &'a Automaton, has_states: bool) -> Self {
        let mut graph = Self { automaton, has_states, rows: rows(automaton, has_states), lanes: Vec::new() };
        graph.lanes = graph.lay_lanes();
        graph
    }

    /// With room above a node, so that it is on this row or a later one.
    pub fn lower(&mut self, node: usize, row: usize) {
        if let Some(own) = self.row_of_node(node) {
            self.rows.splice(own..own, std::iter::repeat_n(Row::Above(node), row.saturating_sub(own)));
            self.lanes = self.lay_lanes();
        }
    }

    pub fn row_of_node(&self, node: usize) -> Option<usize> {
        self.rows.iter().position(|&row| row == Row::Node(node))
    }

    pub fn edge_at(&self, row: usize) -> Option<usize> {
        match self.rows.get(row)? {
            Row::Branch { edge, .. } | Row::Drop { edge } | Row::More { edge, .. } => Some(*edge),
            _ => None,
        }
    }

    pub fn row_of(&self, edge: usize) -> Option<usize> {
        (0..self.rows.len()).find(|&row| self.edge_at(row) == Some(edge))
    }

    /// From top to bottom.
    pub fn edges(&self) -> Vec<usize> {
        let mut edges: Vec<usize> = (0..self.rows.len()).filter_map(|row| self.edge_at(row)).collect();
        edges.dedup();
        edges
    }

    pub fn lines(&self, paint: &Paint, width: usize, light: &Light) -> Vec<Line<'static>> {
        let labels: Vec<Line> = self.rows.iter().map(|&row| self.label(row, paint, light)).collect();
        let needed = |(index, label): (usize, &Line)| label.width().min(WIDEST_CAPTION) + self.lanes_width(index);
        let gutter: usize = if light.taken.is_empty() { 0 } else { GUTTER };
        let width = labels.iter().enumerate().map(needed).max().unwrap_or(0).min(width.saturating_sub(gutter));
        let current_row: Option<usize> = light.current.and_then(|edge| self.row_of(edge));
        let draw = |(index, label): (usize, &Line)| {
            let room = width.saturating_sub(self.lanes_width(index));
            let mut line = clip(label, room);
            let gap = room.saturating_sub(line.width());
            self.draw_lanes(&mut line, index, gap, paint, current_row);
            let is_taken: bool = self.edge_at(index).is_some_and(|edge| light.taken.contains(&edge));
            let sign: &str = if current_row == Some(index) {
                "▶"
            } else if is_taken {
                "»"
            } else {
                ""
            };
            line.spans.splice(..0, (gutter > 0).then(|| paint.span(format!("{sign:GUTTER$}"), Role::Key)));
            line
        };
        labels.iter().enumerate().map(draw).collect()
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

    fn label(&self, row: Row, paint: &Paint, light: &Light) -> Line<'static> {
        let Automaton { nodes, edges, .. } = self.automaton;
        let (edge, stem) = match row {
            Row::Gap => return Line::default(),
            Row::Above(node) => {
                let drops_to_it = |row: &Row| matches!(*row, Row::Drop { edge } if edges[edge].to == node);
                let stem: &str = if self.rows.iter().any(drops_to_it) { "│" } else { "" };
                return paint.span(" ".repeat(self.indent(node)) + stem, Role::Text).into();
            }
            Row::Function(node) => return paint.span(format!("{}()", nodes[node].function), Role::Code).into(),
            Row::Node(node) => {
                let (sign, role): (&str, Role) = match nodes[node].kind {
                    NodeKind::Branch => ("◆", Role::Faint),
                    NodeKind::Join => ("○", Role::Faint),
                    _ => ("●", Role::Heading),
                };
                return paint
                    .span(format!("{}{sign} {}", " ".repeat(self.indent(node)), nodes[node].name), role)
                    .into();
            }
            Row::Branch { edge, last } => {
                (edge, " ".repeat(self.indent(edges[edge].from)) + if last { "└" } else { "├" })
            }
            Row::Drop { edge } => (edge, drop_stem(self.indent(edges[edge].from), self.indent(edges[edge].to))),
            Row::More { edge, stem: Some(node), .. } => (edge, " ".repeat(self.indent(node)) + "│"),
            Row::More { edge, .. } => (edge, " ".repeat(self.indent(edges[edge].from) + 1)),
        };
        let (mark, role) = paint.mark(edges[edge].state);
        let (is_current, is_taken): (bool, bool) = (light.current == Some(edge), light.taken.contains(&edge));
        let emphasis = if is_current { Modifier::REVERSED } else { Modifier::empty() };
        let caption_role: Role = match role {
            Role::Bad | Role::Unsure if self.has_states => role,
            _ if is_taken => Role::Key,
            _ if light.taken.is_empty() => Role::Text,
            _ => Role::Faint,
        };
        let mut line = Line::from(span(stem + " ", line_style(paint, is_current || is_taken)));
        let EdgeLabel { guard, actions, .. } = &edges[edge].student;
        let (mark, text): (String, String) = match row {
            Row::More { action, .. } if action + 1 == MOST_ACTIONS && actions.len() > MOST_ACTIONS => {
                (" ".repeat(mark.width()), format!("and {} more", actions.len() - action))
            }
            Row::More { action, .. } => (" ".repeat(mark.width()), actions[action].clone()),
            _ if actions.len() < 2 => (mark.into(), edges[edge].caption()),
            _ if guard.is_empty() => (mark.into(), actions[0].clone()),
            _ => (mark.into(), format!("{guard}: {}", actions[0])),
        };
        line.extend(self.has_states.then(|| span(format!("{mark} "), paint.style(role).add_modifier(emphasis))));
        line.push_span(span(text, paint.style(caption_role).add_modifier(emphasis)));
        line
    }

    fn draw_lanes(&self, line: &mut Line<'static>, row: usize, gap: usize, paint: &Paint, current: Option<usize>) {
        // The edge on the `current` row is lit along its lane, from its own row to its target's.
        let lit = |lane: &Lane| {
            let from = current.filter(|&from| self.joins(from) == Some(lane.target))?;
            let to = self.row_of_node(lane.target)?;
            Some((from.min(to)..=from.max(to), row == from || row == to))
        };
        let (joined, columns) = (self.lane_joined(row), self.columns(row));
        let across = line_style(paint, joined.and_then(lit).is_some_and(|(_, at_an_end)| at_an_end));
        line.push_span(match (joined, self.rows[row]) {
            (Some(_), Row::Node(_)) => span(format!(" ◀{}", "─".repeat(gap)), across),
            (Some(_), _) => span(format!(" ─{}", "─".repeat(gap)), across),
            (None, _) => span(" ".repeat(gap + usize::from(!columns.is_empty())), across),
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

fn rows(automaton: &Automaton, has_states: bool) -> Vec<Row> {
    let nodes = &automaton.nodes;
    let several_functions = nodes.iter().any(|node| node.function != nodes[0].function);
    let mut rows = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        if several_functions && (index == 0 || nodes[index - 1].function != node.function) {
            rows.extend((index > 0).then_some(Row::Gap));
            rows.push(Row::Function(index));
        }
        rows.push(Row::Node(index));
        let leaves = |(_, edge): &(usize, &Edge)| {
            edge.from == index && edge.to < nodes.len() && (has_states || edge.state != EdgeState::Inserted)
        };
        let mut leaving: Vec<_> = automaton.edges.iter().enumerate().filter(leaves).collect();
        leaving.sort_by_key(|(_, edge)| (edge.to > index, std::cmp::Reverse(edge.to)));
        let drops = |edge: &Edge| edge.to == index + 1 && nodes[edge.to].function == node.function;
        for (position, &(number, edge)) in leaving.iter().enumerate() {
            let last = position + 1 == leaving.len();
            let (first, stem): (Row, Option<usize>) = match last && drops(edge) {
                true => (Row::Drop { edge: number }, Some(edge.to)),
                false => (Row::Branch { edge: number, last }, (!last).then_some(index)),
            };
            let more = (1..edge.student.actions.len().min(MOST_ACTIONS)).map(|action| Row::More {
                edge: number,
                action,
                stem,
            });
            rows.extend([first].into_iter().chain(more));
        }
    }
    rows
}
