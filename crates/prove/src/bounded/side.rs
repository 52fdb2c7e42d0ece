//! An automaton, with what unrolling needs to know of each node. None of it but `has_read_all` bears on what is proved.

use rustc_hash::FxHashSet;
use smt::{Op, Term};

use crate::cfa::input::Reading;
use crate::cfa::{Automaton, Node};

pub struct Side {
    pub automaton: Automaton,
    pub nodes: Vec<Traits>,
}

pub struct Traits {
    /// The cells, and the items of the input at fixed places, that decide a later guard or index.
    pub steering: FxHashSet<Term>,
    /// Those that decide a later index.
    pub indexing: FxHashSet<Term>,
    /// Whether the loop reads.
    pub reads: bool,
    /// Whether a guard compares one number with another, as it does a counter with its bound.
    pub counts: bool,
    /// Whether all the tokens have to have been read by then.
    pub has_read_all: bool,
}

impl Side {
    pub fn new(automaton: Automaton, reading: Reading) -> Side {
        let may_read: Vec<bool> = automaton.graph.may_read();
        let guards = |node: &Node| Vec::from_iter(node.edges.iter().map(|edge| edge.guard));
        let steering = sources(&automaton, |node| [guards(node), indices(node)].concat());
        let is_order = |part: Term| *part.op() == Op::AtMostZero && part.args()[0].linear().parts.len() > 1;
        let traits = |((node, steering), indexing): ((&Node, _), _)| Traits {
            steering,
            indexing,
            reads: automaton.graph.reads_within(node.blocks.clone()),
            counts: guards(node).iter().any(|guard| !guard.subterms(is_order).is_empty()),
            has_read_all: matches!(reading, Reading::Tokens(_)) && may_read.get(node.blocks.start) == Some(&false),
        };
        let nodes = automaton.nodes.iter().zip(steering).zip(sources(&automaton, indices)).map(traits).collect();
        Side { automaton, nodes }
    }
}

fn indices(node: &Node) -> Vec<Term> {
    let effects = node.edges.iter().flat_map(|edge| edge.updates.iter().map(|it| it.1).chain(edge.text.terms()));
    let (mut found, mut seen): (Vec<Term>, FxHashSet<Term>) = Default::default();
    for term in effects.chain(node.obligations.iter().map(|it| it.condition)) {
        term.walk(&mut seen, &mut |part| {
            match part.op() {
                Op::Select => found.extend(&part.args()[1..]),
                Op::Store => found.extend(&part.args()[2..]),
                _ => {}
            }
            true
        });
    }
    found
}

/// For each node, the cells and fixed items that flow into the terms which are `used` there or later.
fn sources(automaton: &Automaton, used: impl Fn(&Node) -> Vec<Term>) -> Vec<FxHashSet<Term>> {
    let leaves =
        |term: Term| term.subterms(|it| if it.has_state() { it.is_variable() } else { *it.op() == Op::Select });
    let mut sources: Vec<FxHashSet<Term>> =
        automaton.nodes.iter().map(|node| used(node).into_iter().flat_map(leaves).collect()).collect();
    let mut has_grown: bool = true;
    while std::mem::take(&mut has_grown) {
        for (from, node) in automaton.nodes.iter().enumerate().rev() {
            for edge in &node.edges {
                let later: &FxHashSet<Term> = &sources[edge.to];
                let updates = edge.updates.iter().filter(|it| later.contains(&it.0)).flat_map(|it| leaves(it.1));
                for leaf in Vec::from_iter(updates.chain(later.iter().copied().filter(|it| !it.has_state()))) {
                    has_grown |= sources[from].insert(leaf);
                }
            }
        }
    }
    sources
}
