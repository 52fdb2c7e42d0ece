//! What the edges out of a node must satisfy: the paper's {φu} ψs ; ψr {φv}.
//!
//! From equal partners at the node, both programs must take their edges *together*, to aligned nodes, reading and
//! printing the same, and arrive with equal partners. Only variables that the reference will still read count.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::borrow::Names;
use super::live::live_variables;
use super::sketch::Sketch;
use super::symbolic::{Exit, Role, Run, Slot, probe, sort_of, symbol};
use crate::align::{AlignedAutomaton, NodeId};
use crate::base::{Compare, Space};
use crate::c::typed::VarId;
use crate::report::NodeKind;
use crate::smt::Term;

/// A region with more points than this is left alone.
const LARGEST_REGION: usize = 400;

/// What the formulas of all nodes share.
pub struct Formulas<'a> {
    pub names: Names<'a>,
    /// For each of the reference's nodes.
    live: Vec<BTreeSet<VarId>>,
    compare: Compare,
}

pub struct NodeFormula {
    /// The reference's assertions hold, and it does nothing undefined.
    pub assumed: Term,
    /// Each of the student's ways out, with what must hold when it is taken.
    pub exits: Vec<(Exit, Term)>,
    pub reference_exits: Vec<Exit>,
    /// What must hold on all of them.
    pub always: Term,
}

impl NodeFormula {
    /// That all the edges are right.
    pub fn holds(&self) -> Term {
        self.assumed.implies(Term::all(self.exits.iter().map(|(exit, goal)| exit.guard.implies(*goal))) & self.always)
    }
}

impl<'a> Formulas<'a> {
    pub fn new(aligned: &'a AlignedAutomaton<'a>, compare: Compare) -> Self {
        Self { names: Names::new(aligned), live: live_variables(&aligned.reference), compare }
    }

    /// The student's nodes that have edges and a partner, each with that partner.
    pub fn nodes(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        let aligned = self.names.aligned;
        let nodes = (0..aligned.student.nodes.len()).filter(|&node| !aligned.student.edges_from(node).is_empty());
        let is_modelled =
            [&aligned.student, &aligned.reference].iter().all(|side| side.side.program.interpreted_only.is_none());
        let pairs =
            nodes.filter(move |_| is_modelled).filter_map(|node| Some((node, aligned.nodes.reference_of(node)?)));
        pairs.filter(|&(node, partner)| {
            aligned.student.region(node).len().max(aligned.reference.region(partner).len()) <= LARGEST_REGION
        })
    }

    /// `None` where the reference's edges use C that is not modelled.
    pub fn at(&self, (node, partner): (NodeId, NodeId), sketch: &Sketch<'a>) -> Option<NodeFormula> {
        let aligned = self.names.aligned;
        let program = aligned.reference.side.program;
        let is_main = &*program.function(aligned.reference.nodes[partner].function).name == "main";
        let is_entry = aligned.reference.nodes[partner].kind == NodeKind::FunctionEntry;
        let known =
            self.live[partner].iter().copied().filter(|&variable| !is_entry || self.comes_from_caller(variable));
        let shared =
            known.filter_map(|variable| Some((self.slot(variable), symbol(program, variable, Role::Reference)?)));
        let mut reference = Run::new(&self.names, Role::Reference, sketch, FxHashMap::default());
        let mut student = Run::new(&self.names, Role::Student, sketch, shared.collect());
        if is_main && is_entry {
            reference.start_program();
            student.start_program();
        }
        let reference_exits = reference.leave(partner);
        if !Term::any(reference.unmodelled.iter().copied()).is_false() {
            return None;
        }
        let mut goals = FxHashMap::default();
        let exits = student.leave(node).into_iter().map(|exit| {
            let goal = || self.goal(exit.target, &student, (&reference, &reference_exits), is_main);
            (exit, *goals.entry(exit.target).or_insert_with(|| goal().unwrap_or(Term::bool(false))))
        });
        let exits = exits.collect();
        let ends =
            reference_exits.iter().filter(|exit| aligned.reference.nodes[exit.target].kind == NodeKind::FunctionExit);
        let trimmed =
            Term::bool(is_main && self.compare.space != Space::Exact) & Term::any(ends.map(|exit| exit.guard));
        let always = Term::all([
            student.effects.equals(&reference.effects, Term::bool(false))?,
            student.output.equals(&reference.output, trimmed)?,
            !Term::any(student.faults.iter().chain(&student.unmodelled).copied()),
        ]);
        let assumed = Term::all(reference.assumed.iter().copied()) & !Term::any(reference.faults.iter().copied());
        Some(NodeFormula { assumed, exits, reference_exits, always })
    }

    fn comes_from_caller(&self, variable: VarId) -> bool {
        let program = self.names.aligned.reference.side.program;
        program.variable(variable).is_static
            || program.functions.iter().any(|function| function.parameters.contains(&variable))
    }

    fn slot(&self, reference: VarId) -> Slot {
        self.names.partner(reference).map_or(Slot::Fresh(reference), Slot::Own)
    }

    /// What must hold when the student's program goes to `target`.
    fn goal(&self, target: NodeId, student: &Run, (reference, exits): (&Run, &[Exit]), is_main: bool) -> Option<Term> {
        let aligned = self.names.aligned;
        let partner = aligned.nodes.reference_of(target)?;
        let mut parts = vec![Term::any(exits.iter().filter(|exit| exit.target == partner).map(|exit| exit.guard))];
        // What the reference has not set, it will not read, so the student's may hold anything.
        let agree = |ours: Term, theirs: Term| {
            let unset = reference.unset(theirs.sort());
            (ours.sort() == theirs.sort())
                .then(|| ours.equals(theirs) | Term::bool(theirs.mentions(unset)) & theirs.equals(unset))
        };
        for &variable in &self.live[partner] {
            let rank = sort_of(&aligned.reference.side.program.variable(variable).ty)?.1;
            let (ours, theirs) = (student.contents(self.slot(variable))?, reference.contents(Slot::Own(variable))?);
            parts.push(agree(probe(ours, rank), probe(theirs, rank))?);
        }
        let returns = !is_main && aligned.reference.nodes[partner].kind == NodeKind::FunctionExit;
        if let Some(theirs) = reference.returned.filter(|_| returns) {
            parts.push(agree(student.returned?, theirs)?);
        }
        Some(Term::all(parts))
    }
}
