//! A graph cut at its loop heads: each edge is all the loop-free paths from one node to another.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use c::Span;
use rustc_hash::FxHashSet;
use smt::{Substitution, Term};

use super::Text;
use super::execute::{Executor, Paths};
use super::flow::PointId;
use super::graph::{BlockId, Exit, Fit, Graph, Hazard};

/// A larger value that depends on the input alone is left in its cell.
const LARGEST_KNOWN_VALUE: u32 = 40;

pub type NodeId = usize;

/// The first node is the entry and the last the exit.
pub struct Automaton {
    pub graph: Rc<Graph>,
    pub nodes: Vec<Node>,
}

/// Its formulas are over the input and its `live` cells.
#[derive(Clone, Default)]
pub struct Node {
    /// The blocks of its loop, the head first.
    pub blocks: std::ops::Range<BlockId>,
    pub span: Span,
    /// The cells that vary here and that matter later.
    pub live: Vec<Term>,
    /// The cells whose value here is always the same formula of the input.
    pub known: BTreeMap<Term, Term>,
    /// Exactly one guard holds. The exit has one edge, to itself.
    pub edges: Vec<Edge>,
    /// What holds if the run from here is on a valid input.
    pub assumptions: Term,
    pub obligations: Vec<Obligation>,
    /// They hold of the reference, and are to be shown of a student's program. They may mention any cell.
    pub fits: Vec<Fit>,
}

#[derive(Clone)]
pub struct Edge {
    pub to: NodeId,
    /// Where the edge after it leads, if its guard settles that too.
    pub then: Option<NodeId>,
    pub guard: Term,
    /// The new value of each cell that is live there.
    pub updates: Vec<(Term, Term)>,
    pub text: Rc<Text>,
}

#[derive(Clone, Copy, Debug)]
pub struct Obligation {
    pub condition: Term,
    pub hazard: Hazard,
    pub span: Span,
}

/// The cells' values at a cut point, and the paths from there.
type Cuts = BTreeMap<BlockId, (Vec<Term>, Paths)>;

impl Automaton {
    /// With `passes`, loops are written out that many times and not cut. `None` if that gets too long.
    pub fn new(graph: Rc<Graph>, passes: Option<usize>) -> Option<Automaton> {
        Self::cut(graph, passes, false)
    }

    /// One in which a cell is also live if only `Node::fits` needs it.
    pub fn with_fits(graph: Rc<Graph>) -> Option<Automaton> {
        Self::cut(graph, None, true)
    }

    fn cut(graph: Rc<Graph>, passes: Option<usize>, keeps_fits: bool) -> Option<Automaton> {
        let loop_ends = graph.loop_ends();
        let cuts = propagate(&Executor { graph: &graph, loop_ends: &loop_ends, passes })?;
        let live = liveness(&graph, &cuts, keeps_fits);
        let numbers: BTreeMap<BlockId, NodeId> = cuts.keys().copied().zip(0..).collect();
        let node = |(block, (cells, paths)): (BlockId, (Vec<Term>, Paths))| {
            let has_choice = paths.ends.len() > 1;
            let edges = paths.ends.into_iter().map(|(end, state)| {
                let guard = Term::all(state.path.into_iter().filter(|_| has_choice));
                let live = end.iter().flat_map(|end| &live[end]);
                let updates = live.map(|&cell| (graph.cells[cell], state.cells[cell])).collect();
                Edge {
                    to: end.map_or(numbers.len(), |end| numbers[&end]),
                    then: None,
                    guard,
                    updates,
                    text: state.text,
                }
            });
            Node {
                blocks: block..loop_ends[block].map_or(block, |last| last + 1),
                span: graph.blocks[block].span,
                live: live[&block].iter().map(|&cell| graph.cells[cell]).collect(),
                known: graph.cells.iter().copied().zip(cells).filter(|(cell, value)| cell != value).collect(),
                edges: edges.collect(),
                assumptions: Term::all(paths.assumptions),
                obligations: paths.obligations,
                fits: paths.fits,
            }
        };
        let rest =
            Edge { to: numbers.len(), then: None, guard: Term::bool(true), updates: Vec::new(), text: Rc::default() };
        let exit = Node { blocks: usize::MAX..usize::MAX, edges: vec![rest], ..Node::default() };
        let nodes = cuts.into_iter().map(node).chain([exit]).collect();
        Some(Automaton { graph, nodes })
    }

    /// The same automaton with each edge split by where the next one leads, so that a schedule can see a loop's end
    /// coming.
    pub fn looking_ahead(&self) -> Automaton {
        let split = |edge: &Edge| {
            let mut after = Substitution::from_iter(edge.updates.iter().copied());
            let part =
                |next: &Edge| Edge { then: Some(next.to), guard: edge.guard & after.apply(next.guard), ..edge.clone() };
            self.nodes[edge.to].edges.iter().map(part).filter(|part| !part.guard.is_false()).collect::<Vec<Edge>>()
        };
        let nodes =
            self.nodes.iter().map(|node| Node { edges: node.edges.iter().flat_map(split).collect(), ..node.clone() });
        Automaton { graph: self.graph.clone(), nodes: nodes.collect() }
    }

    pub fn exit(&self) -> NodeId {
        self.nodes.len() - 1
    }

    pub fn has_loops(&self) -> bool {
        self.nodes.len() > 2
    }

    /// The points of the `Flow` on the edge from one node to another.
    pub fn points_between(&self, from: NodeId, to: NodeId) -> Vec<PointId> {
        let (blocks, loop_ends) = (&self.graph.blocks, self.graph.loop_ends());
        let [first, last]: [BlockId; 2] = [from, to].map(|node| self.nodes[node].blocks.start);
        // Every jump that is not forward goes to a loop's head, and so ends an edge.
        let mut arrives: Vec<bool> = vec![false; blocks.len()];
        for block in (first..blocks.len()).rev() {
            let leads_there = |next: BlockId| next == last || loop_ends[next].is_none() && arrives[next];
            arrives[block] = match blocks[block].exit {
                Exit::Finish => to == self.exit(),
                exit => exit.targets().into_iter().any(leads_there),
            };
        }
        let (mut points, mut pending): (Vec<PointId>, BTreeSet<BlockId>) = (Vec::new(), BTreeSet::from([first]));
        while let Some(block) = pending.pop_first().filter(|&block| block < blocks.len()) {
            points.extend(&blocks[block].points);
            pending
                .extend(blocks[block].exit.targets().into_iter().filter(|&it| loop_ends[it].is_none() && arrives[it]));
        }
        points
    }

    /// Whether `inner` is the loop `outer` or lies in it.
    pub fn is_within(&self, inner: NodeId, outer: NodeId) -> bool {
        self.nodes[outer].blocks.contains(&self.nodes[inner].blocks.start)
    }
}

/// Finds which cells are the same on every way to each cut point, taking all to be until a way is found on which one
/// is not.
fn propagate(executor: &Executor) -> Option<Cuts> {
    let cells = &executor.graph.cells;
    let mut values = BTreeMap::from([(0, cells.iter().map(|cell| Term::zero(cell.sort())).collect::<Vec<_>>())]);
    let (mut cuts, mut stale) = (Cuts::new(), BTreeSet::from([0]));
    while let Some(block) = stale.pop_first() {
        let paths = executor.run(block, values[&block].clone()).filter(|paths| !paths.ends.is_empty())?;
        let here = values[&block].clone();
        for (end, state) in paths.ends.iter().filter_map(|(end, state)| Some(((*end)?, state))) {
            let old = values.get(&end);
            let joined = state.cells.iter().enumerate().map(|(number, &value)| {
                let is_known = !value.has_state() && (value.size() <= LARGEST_KNOWN_VALUE || value.sort().is_array());
                if is_known && old.is_none_or(|old| old[number] == value) { value } else { cells[number] }
            });
            let joined: Vec<Term> = joined.collect();
            if old != Some(&joined) {
                values.insert(end, joined);
                stale.insert(end);
            }
        }
        cuts.insert(block, (here, paths));
    }
    Some(cuts)
}

fn liveness(graph: &Graph, cuts: &Cuts, keeps_fits: bool) -> BTreeMap<BlockId, BTreeSet<usize>> {
    let mut live: BTreeMap<BlockId, BTreeSet<usize>> = cuts.keys().map(|&block| (block, BTreeSet::new())).collect();
    let mut seen: BTreeMap<BlockId, FxHashSet<Term>> = BTreeMap::new();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (block, (_, paths)) in cuts.iter().rev() {
            let mut needed: Vec<Term> =
                paths.obligations.iter().map(|it| it.condition).chain(paths.assumptions.clone()).collect();
            needed.extend(paths.fits.iter().filter(|_| keeps_fits).map(|fit| fit.condition));
            for (end, state) in &paths.ends {
                needed.extend(state.path.iter().copied().filter(|_| paths.ends.len() > 1).chain(state.text.terms()));
                needed.extend(end.iter().flat_map(|end| &live[end]).map(|&cell| state.cells[cell]));
            }
            // Where an array's values matter, so does which of them are set.
            let arrays = graph.arrays.iter().filter(|array| live[block].contains(&graph.cell_numbers[&array.values]));
            needed.extend(arrays.map(|array| cuts[block].0[graph.cell_numbers[&array.defined]]));
            let (seen, live) = (seen.entry(*block).or_default(), live.entry(*block).or_default());
            for term in needed {
                term.walk(seen, &mut |part| {
                    changed |= graph.cell_numbers.get(&part).is_some_and(|&number| live.insert(number));
                    part.has_state()
                });
            }
        }
    }
    live
}
