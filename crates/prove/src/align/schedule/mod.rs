//! Which program moves when.
//!
//! The two automata run side by side. At each step both take an edge, or one does while the other waits before its
//! own. Any schedule is sound. A good one keeps the outputs level and the variables simply related, so it is learnt
//! from sample runs: that is how loops are paired, split, merged and peeled.

mod cost;
mod learn;

use std::collections::BTreeMap;

use crate::cfa::{Automaton, NodeId, Piece};
pub use cost::Sample;
pub use learn::{Learnt, Moment, learn};

/// Indices of the pairs that are used throughout the prover.
pub const STUDENT: usize = 0;
pub const REFERENCE: usize = 1;

pub type Sides<'a> = [&'a Automaton; 2];

/// What each program has printed beyond the text that both have.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lag {
    /// The student's and the reference's. No value in them changes during a run.
    pub ahead: [Vec<Piece>; 2],
    /// Before that there is only white space, which the comparison trims.
    pub at_start: bool,
}

/// A node of the product.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    pub nodes: [NodeId; 2],
    /// The edge that a side stands before, if it did not move last.
    pub waiting: [Option<usize>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Move {
    Both,
    Student,
    Reference,
}

/// A site, and the edge that each side takes next.
pub type Fork = (Site, [usize; 2]);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    moves: BTreeMap<Fork, Vec<(Lag, Move)>>,
}

impl Move {
    pub const ALL: [Move; 3] = [Move::Both, Move::Student, Move::Reference];

    pub fn moves(self, side: usize) -> bool {
        self != [Move::Reference, Move::Student][side]
    }
}

impl Site {
    pub fn after(self, sides: Sides, edges: [usize; 2], step: Move) -> Site {
        let node = |side: usize| {
            if step.moves(side) { sides[side].nodes[self.nodes[side]].edges[edges[side]].to } else { self.nodes[side] }
        };
        Site { nodes: [0, 1].map(node), waiting: [0, 1].map(|side| (!step.moves(side)).then_some(edges[side])) }
    }

    pub fn is_end(self, sides: Sides) -> bool {
        self.nodes == sides.map(Automaton::exit)
    }

    /// A side that has ended cannot move.
    pub fn allows(self, sides: Sides, step: Move) -> bool {
        [0, 1].into_iter().all(|side| !step.moves(side) || self.nodes[side] != sides[side].exit())
    }
}

impl Schedule {
    /// What was learnt for this lag, or failing that for another.
    pub fn get(&self, fork: Fork, lag: &Lag) -> Option<Move> {
        let known = self.moves.get(&fork)?;
        known.iter().find(|(other, _)| other == lag).or(known.first()).map(|it| it.1)
    }

    /// Keeps the programs equally deep in their loops: the one that is going deeper goes alone.
    fn by_nesting(sides: Sides, (site, edges): Fork) -> Move {
        let targets = site.after(sides, edges, Move::Both).nodes;
        let depth =
            |side: usize| (0..sides[side].exit()).filter(|&outer| sides[side].is_within(targets[side], outer)).count();
        let stays =
            |side: usize| targets[side] <= site.nodes[side] || sides[side].is_within(targets[side], site.nodes[side]);
        match (depth(STUDENT), stays(STUDENT)).cmp(&(depth(REFERENCE), stays(REFERENCE))) {
            std::cmp::Ordering::Greater => Move::Student,
            std::cmp::Ordering::Less => Move::Reference,
            std::cmp::Ordering::Equal => Move::Both,
        }
    }

    /// For a fork that no sample reached: go where samples did, or else let the side that is further behind go on.
    pub fn improvise(sides: Sides, (site, edges): Fork, is_known: impl Fn(Site) -> bool) -> Move {
        let targets = site.after(sides, edges, Move::Both).nodes;
        let stays = [0, 1].map(|side| sides[side].is_within(targets[side], site.nodes[side]));
        let ends = [0, 1].map(|side| targets[side] == sides[side].exit());
        let natural = match (stays, ends) {
            (_, [false, true]) | ([true, false], _) => Move::Student,
            (_, [true, false]) | ([false, true], _) => Move::Reference,
            _ => Move::Both,
        };
        let allowed = || [Move::Both, natural].into_iter().chain(Move::ALL).filter(|&step| site.allows(sides, step));
        let known = allowed().take(2).find(|&step| is_known(site.after(sides, edges, step)));
        known.or(Some(natural).filter(|&step| site.allows(sides, step))).or(allowed().next()).unwrap_or(Move::Both)
    }
}
