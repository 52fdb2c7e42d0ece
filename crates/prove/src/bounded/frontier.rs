//! The paths that wait to be followed. One that has left a loop waits for those still in it, and is then merged with
//! them, unless that would make an unknown of a counter or an index. So a loop with a `break` costs its passes, not the
//! product of all such loops' passes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use smt::Term;

use super::path::Path;
use super::side::Side;
use crate::cfa::NodeId;
use crate::cfa::merge::merge_all;

/// Paths with the same turn are merged.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    /// How much has been read, if there is more to read.
    position: i128,
    /// In the order of the text. The next pass of a loop comes after all of its body.
    block: usize,
    node: Reverse<NodeId>,
    /// The values of the steering cells that are known.
    constants: Vec<Option<(Option<i128>, Term)>>,
}

pub struct Frontier<'a> {
    side: &'a Side,
    waiting: BTreeMap<Turn, Vec<Path>>,
}

impl<'a> Frontier<'a> {
    pub fn new(side: &'a Side) -> Self {
        Self { side, waiting: BTreeMap::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// For a path that has come from this node.
    pub fn push(&mut self, from: NodeId, path: Path) {
        let blocks = &self.side.automaton.nodes[path.node].blocks;
        let position = path.cells.iter().find(|cell| Some(cell.0) == self.side.automaton.graph.position);
        let steering = path.cells.iter().filter(|cell| self.side.nodes[path.node].steering.contains(&cell.0));
        let turn = Turn {
            position: position.and_then(|cell| cell.1.as_int()).unwrap_or(i128::MAX),
            block: if path.node <= from { 2 * blocks.end - 1 } else { blocks.start.saturating_mul(2) },
            node: Reverse(path.node),
            constants: steering.map(|&(_, value)| (!value.has_variables()).then(|| (value.as_int(), value))).collect(),
        };
        self.waiting.entry(turn).or_default().push(path);
    }

    pub fn pop(&mut self) -> Option<Path> {
        let (_, mut paths) = self.waiting.pop_first()?;
        paths.sort_by(|one, other| one.conditions.cmp(&other.conditions));
        merge_all(paths)
    }
}
